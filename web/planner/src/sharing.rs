//! A paused plan's tasks and their results, as they cross between workers.
//!
//! Both travel in batches: records one after another, each after its length.

use meltpath::shell::{self, Pause};
use schemars::JsonSchema;
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::host::{Answer, Bulk, Refusal, to_js};
use crate::{Session, drawing};

fn append(batch: &mut Vec<u8>, record: &[u8]) {
    batch.extend((record.len() as u32).to_le_bytes());
    batch.extend(record);
}

fn records(mut batch: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = batch.split_first_chunk()?;
        let (record, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        batch = rest;
        Some(record)
    })
}

#[derive(Serialize, JsonSchema)]
pub struct Paused {
    stage: &'static str,
    tasks: Bulk<u8>,
    /// Task n is `tasks[starts[n]..starts[n + 1]]`.
    starts: Bulk<u32>,
    sketch: Option<Sketch>,
}

#[derive(Serialize, JsonSchema)]
struct Sketch {
    layer: u32,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[schemars(with = "drawing::Drawing")]
    drawing: JsValue,
}

pub fn of_pause(pause: Pause) -> Answer {
    let (mut tasks, mut starts) = (Vec::new(), vec![0]);
    for task in pause.tasks {
        append(&mut tasks, &task);
        starts.push(tasks.len() as u32);
    }
    let sketch =
        pause.sketch.map(|(layer, sketch)| drawing::of_preview(&sketch, None).map(|drawing| Sketch { layer, drawing }));
    to_js(&Paused { stage: pause.stage, tasks: Bulk(tasks), starts: Bulk(starts), sketch: sketch.transpose()? })
}

/// The results of a batch of tasks. It needs no session, job or file.
#[wasm_bindgen]
pub fn perform(tasks: &[u8]) -> Answer<Vec<u8>> {
    let mut results = Vec::new();
    for task in records(tasks) {
        // Nobody reads this refusal: the plan meets the same task, and gives the reason.
        append(&mut results, &shell::perform(task).ok_or_else(|| Refusal::new(Default::default()))?);
    }
    Ok(results)
}

#[wasm_bindgen]
impl Session {
    pub fn accept(&self, results: &[u8]) {
        records(results).for_each(|result| self.memo.accept(result));
    }
}
