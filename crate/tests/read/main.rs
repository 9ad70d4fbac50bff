//! Every reader, on files written here from the formats' definitions, against closed forms.

mod columns;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod damage;
mod drawings;
mod files;
mod formats;
mod frames;
mod matrices;
mod meshes;
mod scans;
mod slices;
mod tables;

use meltpath::shell::{Preview, Settings, read};
use meltpath::{Input, Result};
use serde_json::{Value, json};

fn settings(values: &Value) -> Settings {
    let mut settings = read::settings();
    for (key, value) in values.as_object().unwrap() {
        settings.set(key, value.clone()).unwrap();
    }
    settings
}

fn preview(bytes: impl AsRef<[u8]>, values: Value) -> Result<Preview> {
    read::inspect(&Input::new("file", bytes.as_ref().to_vec()), &settings(&values))
}

#[track_caller]
fn inspect_with(bytes: impl AsRef<[u8]>, values: Value) -> Value {
    preview(bytes, values).unwrap().details.into()
}

#[track_caller]
fn inspect(bytes: impl AsRef<[u8]>) -> Value {
    inspect_with(bytes, json!({}))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, words: &[&str]) -> meltpath::Error {
    let error = common::refusal(preview(bytes, json!({})));
    let message = error.to_string();
    assert!(message.starts_with("file: ") && words.iter().all(|word| message.contains(word)), "{message}");
    error
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[track_caller]
fn assert_bounds(details: &Value, expected: [[f64; 3]; 2], tolerance: f64) {
    let found: [[f64; 3]; 2] = serde_json::from_value(details["bounds"].clone()).unwrap();
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(pairs.all(|(found, expected)| (found - expected).abs() <= tolerance), "{found:?} is not {expected:?}");
}

fn warns(details: &Value, words: &str) -> bool {
    details["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

/// The settings of a preview's first one-click fix.
fn first_fix(preview: &Preview) -> Value {
    let fix = preview.warnings.iter().flat_map(|warning| &warning.fixes).next().expect("a fix is offered");
    json!({ fix.setting: fix.value })
}
