//! What the project promises: its released API, its layers and its manual.

mod api;
mod layers;
mod manual;
