//! The core, for the page. Workers plan in a [`Session`]; the page itself calls only [`form`].
//!
//! Small data crosses as plain objects and bulk data as typed arrays. [`types`] lists their types.
//! A refusal is thrown as a [`host::Refused`].
#![cfg(target_arch = "wasm32")]

#[macro_use(message)]
extern crate meltpath;

mod beads;
mod compensate;
mod drawing;
mod form;
mod host;
mod item;
mod machine;
mod package;
mod path;
mod session;
mod sharing;
mod stored;
mod types;

pub use session::Session;
