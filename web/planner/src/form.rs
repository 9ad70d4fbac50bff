//! What the form needs. These calls are quick and touch no file, so the page makes them directly.

use meltpath::shell::{self, InputRole, PRESETS, Preset, Setting};
use meltpath::{Job, Planner};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::host::{Answer, Refusal, from_js, to_js};

/// A job with these settings, and defaults for the rest.
pub fn job(planner: &str, settings: JsValue) -> Answer<Job> {
    let mut job = Job::new(planner.parse()?);
    for (key, value) in from_js::<Map<String, Value>>(settings)? {
        job.set(&key, value)?;
    }
    Ok(job)
}

/// A job of these operations, each as in `job.json`.
pub fn job_of(operations: JsValue) -> Answer<Job> {
    Ok(Job::from_value(serde_json::json!({ "version": 2, "operations": from_js::<Value>(operations)? }))?)
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Catalogue {
    planners: Vec<PlannerForm>,
    presets: &'static [Preset],
    most_operations: usize,
}

#[derive(Serialize, JsonSchema)]
struct PlannerForm {
    name: &'static str,
    summary: &'static str,
    inputs: &'static [InputRole],
    settings: &'static [Setting],
}

/// Every planner with its inputs and settings, and every preset.
#[wasm_bindgen]
pub fn catalogue() -> Answer {
    let planner = |&planner: &Planner| PlannerForm {
        name: planner.name(),
        summary: planner.summary(),
        inputs: planner.inputs(),
        settings: Job::new(planner).settings().declared(),
    };
    to_js(&Catalogue {
        planners: Planner::ALL.iter().map(planner).collect(),
        presets: PRESETS,
        most_operations: shell::MOST_OPERATIONS,
    })
}

/// The value that a user's text stands for. It is not yet checked.
#[wasm_bindgen]
pub fn parse_setting(planner: &str, key: &str, typed: &str) -> Answer {
    let declared = Job::new(planner.parse()?).settings().declared();
    let setting = declared.iter().find(|setting| setting.key == key);
    to_js(
        &setting
            .ok_or_else(|| Refusal::new(message!("unknown-setting", "There is no setting named {key:?} here.", key)))?
            .parse(typed),
    )
}

/// All of a planner's settings in their stored form, if the given ones are allowed.
#[wasm_bindgen]
pub fn check_settings(planner: &str, settings: JsValue) -> Answer {
    to_js(job(planner, settings)?.settings().values())
}

/// The keys of the settings that mean nothing beside these values of the others.
#[wasm_bindgen]
pub fn idle_settings(planner: &str, settings: JsValue) -> Answer {
    let (declared, values) = (Job::new(planner.parse()?).settings().declared(), from_js(settings)?);
    to_js(&Vec::from_iter(declared.iter().filter(|setting| !setting.applies(&values)).map(|setting| &setting.key)))
}

#[wasm_bindgen]
pub fn apply_preset(planner: &str, settings: JsValue, name: &str) -> Answer {
    let mut job = job(planner, settings)?;
    let preset = PRESETS.iter().find(|preset| preset.name == name);
    preset
        .ok_or_else(|| Refusal::new(message!("unknown-preset", "There is no preset named {name:?}.", name)))?
        .apply(&mut job)?;
    to_js(job.settings().values())
}

/// The settings that lay a face on the plate, from its normal as these settings show it.
#[wasm_bindgen]
pub fn lay_flat(planner: &str, settings: JsValue, normal: JsValue) -> Answer {
    to_js(&shell::read::lay_flat(job(planner, settings)?.settings(), from_js(normal)?)?)
}

/// A job or a cell, however an editor saved it.
#[wasm_bindgen]
pub fn saved_text(bytes: &[u8]) -> String {
    shell::read::saved_text(bytes)
}
