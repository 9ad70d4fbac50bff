//! What a planner is given: settings, opened files, and places for progress and warnings.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;

use crate::base::progress::Progress;
use crate::geometry::statistics::median;
use crate::geometry::{Model, Point3, Vector3};
use crate::model::import::ImportSettings;
use crate::model::measured::spacing_doubt;
use crate::model::memo::{Kept, Memo};
use crate::model::nozzle::Head;
use crate::model::outcome::Planned;
use crate::model::process::{Process, ProcessSettings};
use crate::model::report::{Fix, Warning};
use crate::model::stock::Stock;
use crate::model::{Files, Opened, Settings};
use crate::{Error, Message, Result};

pub struct Request<'a> {
    settings: &'a Settings,
    files: &'a dyn Files,
    /// What the page's worker remembers of its last plan.
    pub memo: Option<&'a Memo>,
    /// What earlier operations leave. None for the first.
    pub earlier: Option<&'a Stock>,
    pub before: &'a [Planned],
    /// The cell's, or else the usual one.
    pub head: Head,
    pub progress: Progress<'a>,
    pub warnings: Vec<Warning>,
    /// How far the planner has moved its part up, to stand it on the plate.
    pub rise: f64,
    /// By role, the size of each file that was read, in mm.
    pub sizes: BTreeMap<String, [f64; 3]>,
    /// By key, what the planner takes for settings of its own that are unset.
    pub chosen: serde_json::Map<String, serde_json::Value>,
}

impl<'a> Request<'a> {
    pub fn new(
        settings: &'a Settings,
        files: &'a dyn Files,
        earlier: Option<&'a Stock>,
        memo: Option<&'a Memo>,
        progress: Progress<'a>,
    ) -> Self {
        let (before, head) = (&[], Head::default());
        let (sizes, chosen) = Default::default();
        Self { settings, files, memo, earlier, before, head, progress, warnings: Vec::new(), rise: 0.0, sizes, chosen }
    }

    /// The job's settings as one of the structs that declare them.
    pub fn settings<T: DeserializeOwned>(&self) -> Result<T> {
        self.settings.group()
    }

    /// For a planner whose spacing is a setting.
    pub fn process(&mut self) -> Result<Process> {
        let process = self.settings::<ProcessSettings>()?.resolve(&mut self.warnings)?;
        self.warnings.extend(process.fit.and_then(|_| spacing_doubt(process.spacing, process.width)));
        Ok(process)
    }

    /// What `stage` makes of `key`. In the page it is not made again while the key stays the same.
    pub fn keep<Key, Value, Stage>(&mut self, key: Key, stage: Stage) -> Result<Kept<Value>>
    where
        Key: PartialEq + Send + 'static,
        Value: Send + Sync + 'static,
        Stage: Fn(&Key, Progress, &mut Vec<Warning>) -> Result<Value> + 'static,
    {
        self.memo.unwrap_or(&Memo::default()).keep(key, stage, self.progress, &mut self.warnings)
    }

    /// How far to move a shape that has no height of its own, such as a drawing or a loft, whose foot has
    /// these corners. In a later operation it stands on the metal under it, unless the origin places it.
    pub fn footing(&self, foot: impl Iterator<Item = Point3>) -> Result<Vector3> {
        let Some(earlier) = self.earlier else { return Ok(Vector3::zeros()) };
        // The median passes over a wall that it touches, and a hole that it spans.
        let under = || median(foot.map(|corner| earlier.whole().top_under(corner).unwrap_or(0.0)));
        Ok(self.settings::<ImportSettings>()?.origin.map_or_else(|| Vector3::z() * under(), Vector3::from))
    }

    /// The name of the file in this role, if there is one.
    pub fn input(&self, role: &str) -> Option<&'a str> {
        self.files.name(role)
    }

    /// Whether this role has a file that reads as a mesh.
    pub fn holds_mesh(&self, role: &str) -> bool {
        let opened = self.settings().ok().and_then(|import| self.files.open(role, &import)?.ok());
        opened.is_some_and(|opened| matches!(opened.model, Model::Mesh(_)))
    }

    /// Reads the file in this role, and passes on the reader's warnings.
    pub fn open(&mut self, role: &str) -> Result<Kept<Opened>> {
        self.open_with(role, &self.settings()?)
    }

    /// For a second file, to which the job's import settings apply only in part.
    pub fn open_with(&mut self, role: &str, import: &ImportSettings) -> Result<Kept<Opened>> {
        let missing =
            || Error::new(message!("input-missing", "No file was given as the {role}.", role = Message::key(role)));
        let name = self.input(role).ok_or_else(missing)?;
        self.progress.report("Reading", 0.0)?;
        let opened = self.files.open(role, import).ok_or_else(missing)??;
        self.sizes.extend(opened.notes.size.map(|size| (role.to_owned(), size)));
        // Beside a scan, a part has a unit of its own, and the scale is the scan's.
        let is_beside_scan = role == "part" && self.settings.values().contains_key("part_unit");
        let own = |fix: &Fix| match fix.setting {
            "unit" if is_beside_scan => Some(Fix { setting: "part_unit", ..fix.clone() }),
            "scale" if is_beside_scan => None,
            _ => Some(fix.clone()),
        };
        let named = |warning: &Warning| {
            let fixes: Vec<Fix> = warning.fixes.iter().filter_map(own).collect();
            // Advice goes with the fix that it words.
            let kept =
                if fixes.len() < warning.fixes.len() { warning.message.first_sentence() } else { &warning.message };
            Warning { fixes, message: kept.clone().within(Message::verbatim(name)), ..warning.clone() }
        };
        let has_scans_unit = is_beside_scan && self.settings.values()["part_unit"].is_null();
        let applies = |warning: &&Warning| !(has_scans_unit && warning.message.holds_any(&["unit-setting-unused"]));
        self.warnings.extend(opened.warnings.iter().filter(applies).map(named));
        Ok(opened)
    }
}
