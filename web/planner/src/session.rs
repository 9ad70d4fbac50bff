//! One worker's state: the page's job and files, the last good plan, and what is remembered
//! for the next.

use std::collections::BTreeMap;

use meltpath::shell::{self, Memo, Settings};
use meltpath::{Format, Input, Inputs, Job, Message, Plan, Planner};
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

use crate::drawing::{self, Frame};
use crate::host::{Answer, File, Refusal, from_js, observer, to_js};
use crate::{form, sharing};

#[wasm_bindgen]
pub struct Session {
    pub(crate) job: Job,
    pub(crate) inputs: Inputs,
    pub(crate) plan: Option<Plan>,
    /// A plan that the page has not yet taken in its place, and may never.
    offered: Option<Plan>,
    pub(crate) memo: Memo,
    /// By the page's number for each. They keep what was parsed from them.
    files: BTreeMap<u32, Input>,
}

pub fn import_settings(values: JsValue) -> Answer<Settings> {
    let mut settings = shell::read::settings();
    for (key, value) in from_js::<Map<String, Value>>(values)? {
        settings.set(&key, value)?;
    }
    Ok(settings)
}

impl Session {
    /// The first operation's file in this role.
    pub(crate) fn input(&self, role: &str) -> Answer<&Input> {
        self.inputs.get(role).ok_or_else(|| {
            Refusal::new(message!("input-missing", "No file was given as the {role}.", role = Message::key(role)))
        })
    }

    pub(crate) fn last_plan(&self) -> Answer<&Plan> {
        self.plan.as_ref().ok_or_else(|| {
            Refusal::new(message!("plan-lost", "The plan was lost when its worker stopped. Plan again."))
        })
    }

    pub(crate) fn file(&self, number: u32) -> Answer<&Input> {
        self.files
            .get(&number)
            .ok_or_else(|| Refusal::new(message!("file-not-sent", "The file has not reached the worker.")))
    }
}

#[wasm_bindgen]
impl Session {
    pub fn create() -> Self {
        Self {
            job: Job::new(Planner::Fill),
            inputs: Inputs::new(),
            plan: None,
            offered: None,
            memo: Memo::default(),
            files: BTreeMap::new(),
        }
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

    /// Takes the page's job, with a file's number for each key, and forgets all other files.
    pub fn set_job(&mut self, operations: JsValue, numbers: JsValue, cell: JsValue) -> Answer<()> {
        let numbers: BTreeMap<String, u32> = from_js(numbers)?;
        let mut job = form::job_of(operations)?;
        job.replace_cell(crate::machine::cell(cell)?);
        self.files.retain(|number, _| numbers.values().any(|used| used == number));
        let inputs = numbers.into_iter().map(|(key, number)| Ok((key, self.file(number)?.clone())));
        let inputs: Inputs = inputs.collect::<Answer<_>>()?;
        let stays = |old: &Input| inputs.values().any(|new| new.sha256() == old.sha256());
        if !self.inputs.values().all(stays) {
            // Only to make room: it holds what was read from the old file.
            self.memo = Memo::default();
        }
        (self.job, self.inputs) = (job, inputs);
        Ok(())
    }

    /// How a file is understood under these import settings.
    pub fn inspect(&self, number: u32, import: JsValue) -> Answer {
        observer("Reading", 0.0);
        let (file, import) = (self.file(number)?, import_settings(import)?);
        drawing::of_preview(&shell::read::inspect(file, &import)?, Some(shell::advise(file, &import)?))
    }

    /// The settings that leave out the drawing's outline nearest to a point, as these settings show it.
    pub fn leave_out(&self, number: u32, import: JsValue, x: f64, y: f64) -> Answer {
        to_js(&shell::read::leave_out(self.file(number)?, &import_settings(import)?, [x, y])?)
    }

    /// What a file looks like, to choose a planner by.
    pub fn guess(&self, number: u32) -> Answer {
        to_js(&shell::guess(self.file(number)?)?)
    }

    /// A file for each of a file's bodies, from the plate up.
    pub fn split(&self, number: u32, import: JsValue, begins_job: bool) -> Answer {
        let bodies = shell::split(self.file(number)?, &import_settings(import)?, begins_job)?;
        to_js(&bodies.iter().map(|body| File::new(body.name(), body.bytes())).collect::<Vec<_>>())
    }

    /// The plan's drawing. Given a layer to do first, it may give a paused plan's tasks instead.
    pub fn plan(&mut self, visible_layer: Option<u32>) -> Answer {
        self.offered = None;
        let plan = shell::replan_path(&self.job, &self.inputs, &self.memo, visible_layer, &observer);
        if let Some(pause) = self.memo.take_pause() {
            return sharing::of_pause(pause);
        }
        let plan = self.offered.insert(plan?);
        observer("Drawing", 1.0);
        drawing::of_plan(plan)
    }

    /// Plans, predicts every operation's heat, and keeps that plan. `digest` is of the one that the page shows.
    pub fn heat(&mut self, digest: &str) -> Answer {
        self.plan = None;
        let mut plan = shell::replan_path(&self.job, &self.inputs, &self.memo, None, &|_, _| true)?;
        if plan.digest() != digest {
            return Err(Refusal::new(message!("plan-lost", "The plan was lost when its worker stopped. Plan again.")));
        }
        plan.add_heat(true, &|_, _| true)?;
        drawing::without_shapes(self.plan.insert(plan))
    }

    /// Makes the plan just made the last good one, if it is the one that the page shows.
    pub fn keep_plan(&mut self, digest: Option<String>) {
        self.plan = self.offered.take().filter(|plan| Some(plan.digest()) == digest.as_deref());
    }

    /// The last plan's further items for one layer, measured from its drawing's origin. Hidden ones come whole only if
    /// their names are `asked` for.
    pub fn layer_items(&self, layer: u32, origin: JsValue, asked: Vec<String>) -> Answer {
        let frame = Frame { origin: from_js(origin)? };
        let items = self.last_plan()?.layer_items(layer, &|name| asked.iter().any(|own| own == name));
        let items = items.into_iter().map(|item| item.in_layer(layer));
        to_js(&items.map(|item| crate::item::Item::new(&item, frame)).collect::<Vec<_>>())
    }

    pub fn write(&mut self, format: &str) -> Answer {
        let known = Format::ALL.iter().find(|known| known.name() == format);
        let format = known
            .ok_or_else(|| Refusal::new(message!("no-such-format", "There is no format named {format:?}.", format)))?;
        if let Some(plan) = self.plan.as_mut().filter(|_| matches!(format, Format::Report | Format::Html)) {
            plan.add_heat(false, &observer)?;
        }
        let plan = self.last_plan()?;
        let mut files = plan.write(*format)?;
        if *format == Format::Html {
            // The command line's reports lie each in its own folder, but downloads all in one.
            files[0].name = format!("{}-{}", plan.part_name(), files[0].name);
        }
        to_js(&files.iter().map(|file| File::new(&file.name, &file.bytes)).collect::<Vec<_>>())
    }
}
