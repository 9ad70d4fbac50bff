//! Compensation and flatness, on deposits whose true surface is known in closed form.

mod alignment;
#[path = "../common/mod.rs"]
mod common;
mod deposit;
mod deviation;
mod flatness;
mod levelling;
#[allow(dead_code, reason = "shared with the fill tests")]
#[path = "../fill/measure.rs"]
mod measure;
mod mismatch;
#[allow(dead_code, reason = "shared with the fill tests")]
#[path = "../fill/parts.rs"]
mod parts;
mod real_scans;
mod score;
