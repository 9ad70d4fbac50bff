//! Measured beads, and the plate of test beads. The page makes all calls directly but the one that writes programs.

use meltpath::shell::beads::{self, SingleBead, TestPlate};
use meltpath::shell::machine::{self, Options};
use meltpath::shell::{self, Warning};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::host::{Answer, from_js, observer, to_js};
use crate::machine::{Exported, cell};
use crate::{Session, form};

#[derive(Serialize, JsonSchema)]
pub struct BeadTable {
    beads: Vec<SingleBead>,
    warnings: Vec<Warning>,
}

#[wasm_bindgen]
pub fn is_bead_table(bytes: &[u8]) -> bool {
    beads::is_table(bytes)
}

#[wasm_bindgen]
pub fn read_beads(bytes: &[u8]) -> Answer {
    let table = beads::read(bytes, None)?;
    to_js(&BeadTable { beads: table.beads, warnings: table.warnings })
}

/// The setting's value as a table to edit. What is no list of beads gives the header alone.
#[wasm_bindgen]
pub fn beads_text(value: JsValue) -> String {
    beads::as_text(&from_js::<Vec<SingleBead>>(value).unwrap_or_default())
}

#[wasm_bindgen]
pub fn calibration(planner: &str, settings: JsValue) -> Answer {
    to_js(&beads::calibration(form::job(planner, settings)?.settings())?)
}

#[derive(Serialize, JsonSchema)]
pub struct PlateView {
    table: String,
    lines: Vec<Vec<[f64; 2]>>,
    size: [f64; 2],
    formats: Vec<&'static str>,
}

fn plate(planner: &str, settings: JsValue, values: JsValue) -> Answer<TestPlate> {
    Ok(beads::test_plate(form::job(planner, settings)?.settings(), cell(values)?)?)
}

#[wasm_bindgen]
pub fn test_plate(planner: &str, settings: JsValue, values: JsValue) -> Answer {
    let TestPlate { table, lines, size, formats, .. } = plate(planner, settings, values)?;
    let formats = formats.iter().map(|format| format.name()).collect();
    to_js(&PlateView { table: shell::read::saved_text(&table.bytes), lines, size, formats })
}

#[derive(Deserialize)]
struct Order {
    planner: String,
    settings: Map<String, Value>,
    cell: Option<Map<String, Value>>,
    format: String,
    dry_run: bool,
}

/// The plate's program and its table, as one file. It leaves the session's own plan alone.
#[wasm_bindgen]
pub fn test_plate_export(_: &Session, order: JsValue) -> Answer {
    let order: Order = from_js(order)?;
    let TestPlate { job, table, .. } = plate(&order.planner, to_js(&order.settings)?, to_js(&order.cell)?)?;
    let plan = meltpath::plan(&job, &Default::default(), &observer)?;
    let mut export =
        machine::export(&plan, order.format.parse()?, Options { dry_run: order.dry_run, ..Options::default() })?;
    export.files.push(table);
    export.warnings.extend(plan.report().warnings.iter().map(|warning| warning.message.clone()));
    to_js(&Exported::new(export)?)
}
