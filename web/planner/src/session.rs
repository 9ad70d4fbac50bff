//! One worker's state: the page's job and files, and the last plan made here.

use std::collections::BTreeMap;

use meltpath::shell;
use meltpath::{Format, Input, Inputs, Job, Plan, Planner};
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::drawing::{self, Frame};
use crate::form;
use crate::host::{Answer, File, Refusal, from_js, observer, to_js};

#[wasm_bindgen]
pub struct Session {
    pub(crate) job: Job,
    pub(crate) inputs: Inputs,
    pub(crate) plan: Option<Plan>,
    /// By the page's number for each. They keep what was parsed from them.
    files: BTreeMap<u32, Input>,
}

impl Session {
    /// The job's file in this role.
    pub(crate) fn input(&self, role: &str) -> Answer<&Input> {
        self.inputs.get(role).ok_or_else(|| Refusal::new(format!("No file was given as the {role}.")))
    }

    pub(crate) fn last_plan(&self) -> Answer<&Plan> {
        self.plan.as_ref().ok_or_else(|| Refusal::new("The plan was lost when its worker stopped. Plan again."))
    }

    fn file(&self, number: u32) -> Answer<&Input> {
        self.files.get(&number).ok_or_else(|| Refusal::new("The file has not reached the worker."))
    }
}

#[wasm_bindgen]
impl Session {
    pub fn create() -> Self {
        Self { job: Job::new(Planner::Fill), inputs: Inputs::new(), plan: None, files: BTreeMap::new() }
    }

    pub fn has_file(&self, number: u32) -> bool {
        self.files.contains_key(&number)
    }

    pub fn add_file(&mut self, number: u32, name: &str, bytes: Vec<u8>) {
        self.files.insert(number, Input::new(name, bytes));
    }

    pub fn sha256(&self, number: u32) -> Answer<String> {
        Ok(self.file(number)?.sha256().to_owned())
    }

    /// Takes the page's job, with a file's number for each role, and forgets all other files.
    pub fn set_job(&mut self, planner: &str, settings: JsValue, roles: JsValue) -> Answer<()> {
        let roles: BTreeMap<String, u32> = from_js(roles)?;
        self.job = form::job(planner, settings)?;
        self.files.retain(|number, _| roles.values().any(|used| used == number));
        let inputs = roles.into_iter().map(|(role, number)| Ok((role, self.file(number)?.clone())));
        self.inputs = inputs.collect::<Answer<_>>()?;
        Ok(())
    }

    /// How a file is understood under these import settings.
    pub fn inspect(&self, number: u32, import: JsValue) -> Answer {
        let mut settings = shell::read::settings();
        for (key, value) in from_js::<Map<String, Value>>(import)? {
            settings.set(&key, value)?;
        }
        observer("Reading", 0.0);
        drawing::of_preview(&shell::read::inspect(self.file(number)?, &settings)?)
    }

    pub fn plan(&mut self) -> Answer {
        self.plan = None;
        let plan = meltpath::plan(&self.job, &self.inputs, &observer)?;
        observer("Drawing", 1.0);
        drawing::of_plan(self.plan.insert(plan))
    }

    pub fn forget_plan(&mut self) {
        self.plan = None;
    }

    /// The last plan's further items for one layer, measured from its drawing's origin.
    pub fn layer_items(&self, layer: u32, origin: JsValue) -> Answer {
        let frame = Frame { origin: from_js(origin)? };
        let items = self.last_plan()?.layer_items(layer);
        let items = items.into_iter().map(|item| item.in_layer(layer));
        to_js(&items.map(|item| crate::item::Item::new(&item, frame)).collect::<Vec<_>>())
    }

    pub fn write(&self, format: &str) -> Answer {
        let known = Format::ALL.iter().find(|known| known.name() == format);
        let format = known.ok_or_else(|| Refusal::new(format!("There is no format named {format:?}.")))?;
        let files = self.last_plan()?.write(*format)?;
        to_js(&files.iter().map(|file| File::new(&file.name, &file.bytes)).collect::<Vec<_>>())
    }
}
