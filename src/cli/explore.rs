//! `repscope FILE...`: the explorer.
