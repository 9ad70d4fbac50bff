//! The fill planner, through the public interface.

mod build;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod measure;
mod memo;
mod open;
mod parts;
mod patterns;
mod settings;
