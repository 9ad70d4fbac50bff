//! The compensate planner's own calls.

use meltpath::shell::compensate;
use wasm_bindgen::prelude::*;

use crate::host::{Answer, observer};
use crate::{Session, drawing};

#[wasm_bindgen]
pub fn compensate_flatness(session: &Session) -> Answer {
    drawing::of_preview(&compensate::flatness(session.input("scan")?, session.job.settings(), &observer)?, None)
}
