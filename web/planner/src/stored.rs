//! Jobs on their way to and from samples, files and links.

use std::collections::BTreeMap;

use meltpath::shell::InputReference;
use meltpath::{Inputs, Job};
use serde::Serialize;
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::Session;
use crate::host::{Answer, File, to_js};

/// A job with those of its files that came with it.
#[derive(Serialize)]
struct StoredJob<'a> {
    planner: &'a str,
    settings: &'a Map<String, Value>,
    cell: Option<&'a Map<String, Value>>,
    references: &'a BTreeMap<String, InputReference>,
    files: BTreeMap<&'a str, File<'a>>,
}

fn stored((job, inputs): (Job, Inputs)) -> Answer {
    to_js(&StoredJob {
        planner: job.planner().name(),
        settings: job.settings().values(),
        cell: job.cell().map(|cell| cell.settings().values()),
        references: job.references(),
        files: inputs.iter().map(|(role, input)| (role.as_str(), File::new(input.name(), input.bytes()))).collect(),
    })
}

#[wasm_bindgen]
pub fn to_project(session: &mut Session, cell: JsValue) -> Answer<Vec<u8>> {
    session.job.replace_cell(crate::machine::cell(cell)?);
    Ok(session.job.to_project(&session.inputs)?)
}

#[wasm_bindgen]
pub fn open_sample(planner: &str) -> Answer {
    stored(meltpath::sample(planner.parse()?)?)
}

#[wasm_bindgen]
pub fn open_project(bytes: &[u8]) -> Answer {
    stored(Job::from_project(bytes)?)
}

/// A `job.json` brings no files, but those of a sample can be made again.
#[wasm_bindgen]
pub fn open_job(text: &str) -> Answer {
    let job = Job::from_json(text)?;
    let mut inputs = meltpath::sample(job.planner()).map(|(_, inputs)| inputs).unwrap_or_default();
    inputs.retain(|role, input| job.references().get(role).is_some_and(|named| named.sha256 == input.sha256()));
    stored((job, inputs))
}
