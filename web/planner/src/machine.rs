//! The machine layer's calls. Only a cell's head and fixtures change the path, so the rest of it is checked on the plan
//! that a worker already holds.

use meltpath::shell::Setting;
use meltpath::shell::machine::{self, Cell, Export, Moment, Options};
use meltpath::{Format, Message};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::Session;
use crate::host::{Answer, Bulk, Refusal, Refused, from_js, observer, to_js};
use crate::session::import_settings;

/// A cell from its settings, or none from `undefined`.
pub fn cell(values: JsValue) -> Answer<Option<Cell>> {
    Ok(from_js::<Option<Map<String, Value>>>(values)?.map(Cell::from_values).transpose()?)
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CellForm<'a> {
    values: &'a Map<String, Value>,
    settings: Vec<Setting>,
    /// The keys that mean something for this machine.
    relevant: Vec<&'a str>,
    /// All the machine code that the cell's author typed.
    own_code: Vec<OwnCode<'a>>,
    /// Equal for cells that give the same path.
    head: String,
    /// Why the settings do not fit together.
    refusal: Option<Refused<'a>>,
}

#[derive(Serialize, JsonSchema)]
struct OwnCode<'a> {
    label: &'a str,
    lines: Vec<&'a str>,
}

/// A cell's settings in their stored form, with what its form shows. The page calls this directly.
#[wasm_bindgen]
pub fn cell_form(values: JsValue) -> Answer {
    let cell = cell(values)?.unwrap_or_default();
    let code = cell.own_code().into_iter().map(|(setting, lines)| OwnCode { label: &setting.label, lines });
    to_js(&CellForm {
        values: cell.settings().values(),
        settings: cell.form(),
        relevant: cell.relevant().iter().map(|setting| setting.key.as_str()).collect(),
        own_code: code.collect(),
        head: cell.path_key(),
        refusal: cell.validate().err().as_ref().map(Refused::from),
    })
}

/// The value that a user's text stands for. It is not yet checked.
#[wasm_bindgen]
pub fn parse_cell_setting(key: &str, typed: &str) -> Answer {
    let setting = Cell::default().settings().declared().iter().find(|setting| setting.key == key);
    to_js(
        &setting
            .ok_or_else(|| Refusal::new(message!("unknown-setting", "There is no setting named {key:?} here.", key)))?
            .parse(typed),
    )
}

#[wasm_bindgen]
pub fn open_cell(text: &str) -> Answer {
    to_js(Cell::from_json(text)?.settings().values())
}

#[wasm_bindgen]
pub fn cell_file(values: JsValue) -> Answer<String> {
    Ok(cell(values)?.unwrap_or_default().to_json())
}

/// The base frame for rows of a picked and a probed point. The page calls this directly.
#[wasm_bindgen]
pub fn touch_off(values: JsValue, rows: JsValue) -> Answer {
    to_js(&machine::touch_off(&cell(values)?.unwrap_or_default(), &from_js::<Vec<[f64; 6]>>(rows)?)?)
}

#[wasm_bindgen]
impl Session {
    /// The cell's `fixtures`, with this file among them.
    pub fn add_fixture(&self, number: u32, values: JsValue, import: JsValue) -> Answer {
        let mut cell = cell(values)?.unwrap_or_default();
        machine::add_fixture(&mut cell, self.file(number)?, &import_settings(import)?)?;
        to_js(&cell.settings().values()["fixtures"])
    }

    /// Checks the last plan in this cell, unless that is the cell it has.
    pub fn use_cell(&mut self, values: JsValue) -> Answer<()> {
        let cell = cell(values)?;
        let text = |cell: Option<&Cell>| cell.map(Cell::to_json);
        match &mut self.plan {
            Some(plan) if text(plan.cell()) != text(cell.as_ref()) => Ok(plan.replace_cell(cell, &observer)?),
            _ => Ok(()),
        }
    }
}

#[wasm_bindgen]
pub fn machine_overview(session: &mut Session, cell: JsValue) -> Answer {
    session.use_cell(cell)?;
    to_js(&machine::overview(session.last_plan()?)?)
}

#[derive(Serialize, JsonSchema)]
pub struct Drawn<'a> {
    moment: &'a Moment,
    corners: Vec<[f64; 3]>,
    triangles: Vec<u32>,
}

/// The machine at a time, in the cell of the last overview.
#[wasm_bindgen]
pub fn machine_moment(session: &Session, time: JsValue) -> Answer {
    let moment = machine::moment(session.last_plan()?, from_js(time)?)?;
    let corners = moment.nozzle.vertices.iter().map(|&corner| corner.into()).collect();
    to_js(&Drawn { moment: &moment, corners, triangles: moment.nozzle.triangles.concat() })
}

#[derive(Deserialize)]
struct Order {
    format: String,
    cell: Option<Map<String, Value>>,
    options: Options,
}

#[derive(Serialize, JsonSchema)]
pub struct Exported {
    name: String,
    bytes: Bulk<u8>,
    warnings: Vec<Message>,
}

impl Exported {
    pub fn new(export: Export) -> Answer<Self> {
        let file = machine::bundled(export.files)?;
        Ok(Self { name: file.name, bytes: Bulk(file.bytes), warnings: export.warnings })
    }
}

/// In MB: the most that the controller must hold at once, and what it can.
#[derive(Serialize, JsonSchema)]
pub struct ProgramSize {
    size: f64,
    budget: Option<f64>,
    programs: usize,
}

fn written(session: &mut Session, order: JsValue) -> Answer<Export> {
    let order: Order = from_js(order)?;
    let format: Format = order.format.parse()?;
    session.use_cell(to_js(&order.cell)?)?;
    Ok(machine::export(session.last_plan()?, format, order.options)?)
}

/// A program as one file, with its warnings.
#[wasm_bindgen]
pub fn machine_export(session: &mut Session, order: JsValue) -> Answer {
    to_js(&Exported::new(written(session, order)?)?)
}

#[wasm_bindgen]
pub fn machine_size(session: &mut Session, order: JsValue) -> Answer {
    let Export { size, budget, programs, .. } = written(session, order)?;
    to_js(&ProgramSize { size, budget, programs })
}
