//! What every other room stands on: messages, errors, progress, threads and bytes.

#[macro_use]
pub mod message;

pub mod error;
pub mod json;
pub mod order;
pub mod pack;
pub mod parallel;
pub mod progress;
pub mod wire;

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
