//! All integration tests. They are one program, since each further one is compiled and linked anew.

#[path = "../common/mod.rs"]
mod common;
mod compare;
mod files;
mod genotyping;
mod project;
mod repeats;
mod terminal;
