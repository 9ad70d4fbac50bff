//! Recognises a file by its content and reads it.
//!
//! A reader gives the model in the file's own unit and frame, and notes what else it learns in a
//! [`Reading`]. `place` then brings the model to millimetres and stands it up. No reader allocates
//! from a count that it has not checked against the bytes that are there, or against `limits`.

pub mod api;
mod archive;
pub mod beads;
mod bytes;
mod chain;
mod cli;
mod curves;
mod describe;
mod dxf;
mod e57;
mod faces;
mod foreign;
mod format;
mod frames;
mod heights;
mod image;
mod input;
mod las;
mod limits;
mod network;
mod obj;
mod outlines;
mod pcd;
mod place;
mod ply;
mod ptx;
mod reading;
mod scale;
mod sdf;
mod slc;
mod step;
mod stl;
mod svg;
mod table;
mod text;
mod threemf;
mod units;
mod words;
mod xlsx;
mod xml;

pub use input::{Input, Inputs};
use reading::Reading;

use crate::Result;
use crate::model::Opened;
use crate::model::import::ImportSettings;

/// Reads a file as far as it can be understood. Check `obstacle` before planning on it.
pub fn open(name: &str, bytes: &[u8], settings: &ImportSettings) -> Result<Opened> {
    let mut reading = Reading::new(settings);
    let model = format::read(name, bytes, &mut reading)?;
    place::place(model, reading)
}
