//! The values that cross to and from the page, from which the build makes TypeScript's types.

use meltpath::shell::{self, islands};
use schemars::generate::SchemaSettings;
use serde_json::Value;
use wasm_bindgen::prelude::*;

use crate::{beads, drawing, form, host, machine, sharing, stored};

/// As JSON, the schema of each type listed here and of each that it holds, by name.
#[wasm_bindgen]
pub fn types() -> String {
    let mut sent = SchemaSettings::default().for_serialize().into_generator();
    sent.subschema_for::<(form::Catalogue, drawing::Drawing, sharing::Paused, host::Refused)>();
    sent.subschema_for::<(stored::StoredJob, stored::PackedLink, shell::Guess)>();
    sent.subschema_for::<(machine::CellForm, shell::machine::Overview, machine::Drawn, machine::Exported)>();
    sent.subschema_for::<(machine::ProgramSize, shell::machine::TouchOff, islands::Record, islands::LayerSummary)>();
    sent.subschema_for::<(beads::BeadTable, beads::PlateView, shell::beads::Calibration)>();

    let mut taken = SchemaSettings::default().for_deserialize().into_generator();
    taken.subschema_for::<(shell::Zone, islands::Changes, islands::Edit)>();

    Value::from_iter(taken.take_definitions(false).into_iter().chain(sent.take_definitions(false))).to_string()
}
