//! A planned job.

use std::sync::{Arc, OnceLock};

use super::heat::{self, Heat, Wanted};
use super::run::Build;
use super::summary;
use crate::base::message::in_english;
use crate::base::progress::Progress;
use crate::machine::{Cell, Stretch, Study, Work};
use crate::model::outcome::Planned;
use crate::model::report::{Report, Warning};
use crate::model::scene::{Item, Scene};
use crate::model::stock::Stock;
use crate::{Job, Message, Observer, Result, Toolpath};

/// A toolpath with everything known about it.
pub struct Plan {
    pub(super) job: Job,
    /// Never empty.
    operations: Vec<Planned>,
    /// For each, its heat, once that has been needed.
    heats: Vec<Option<Heat>>,
    toolpath: Arc<Toolpath>,
    report: Report,
    /// Of all operations, if the job has several.
    scene: Option<Scene>,
    /// How many of the report's warnings are the planners'. The cell's follows them.
    own_warnings: usize,
    /// With every bead. It is made when a check first asks for it.
    stock: OnceLock<Stock>,
    /// The plan in its job's cell. With no cell, it is made when first asked for.
    study: OnceLock<Result<Study>>,
}

impl Plan {
    pub(super) fn new(job: Job, Build { operations, transfers, heats, .. }: Build) -> Result<Self> {
        let toolpath = match &operations[..] {
            [only] => only.outcome.toolpath.clone(),
            all => Arc::new(summary::toolpath(all, &transfers)?),
        };
        let (report, scene) = summed_up(&job, &operations, &toolpath);
        let (own_warnings, stock, study) = (report.warnings.len(), OnceLock::new(), OnceLock::new());
        Ok(Self { job, toolpath, scene, own_warnings, operations, heats, report, stock, study })
    }

    /// Adds the heat of each operation that asks for it, or with `of_all` of every one, if it is not there yet.
    /// The toolpath stays as it is.
    #[doc(hidden)]
    pub fn add_heat(&mut self, of_all: bool, observer: Observer) -> Result<()> {
        let which = if of_all { Wanted::All } else { Wanted::AskedFor };
        if heat::report(&mut self.operations, &mut self.heats, which, Progress(observer))? {
            let (mut report, scene) = summed_up(&self.job, &self.operations, &self.toolpath);
            let own_warnings = report.warnings.len();
            report.warnings.extend(self.report.warnings.drain(self.own_warnings..));
            report.details.extend(self.report.details.remove_entry("machine"));
            (self.report, self.scene, self.own_warnings) = (report, scene, own_warnings);
        }
        Ok(())
    }

    /// The moves to run.
    pub fn toolpath(&self) -> &Toolpath {
        &self.toolpath
    }

    /// Those that are switched on, in order.
    #[doc(hidden)]
    pub fn operations(&self) -> &[Planned] {
        &self.operations
    }

    pub(super) fn work<'a>(&'a self) -> Work<'a> {
        let all = &self.operations;
        let stretch = |(number, operation): (usize, &'a Planned)| {
            let changes = number.checked_sub(1).map_or_else(Vec::new, |before| operation.changes_from(&all[before]));
            Stretch { changes, ..Stretch::new(operation.moves.start, &operation.outcome) }
        };
        let stock = self.stock.get_or_init(|| all[all.len() - 1].stock_after());
        Work { toolpath: &self.toolpath, stock, stretches: all.iter().enumerate().map(stretch).collect() }
    }

    /// What the report is titled by.
    #[doc(hidden)]
    pub fn part_name(&self) -> &str {
        crate::write::html::part_name(&self.operations)
    }

    /// A hash of the toolpath, the same natively and in wasm.
    pub fn digest(&self) -> &str {
        &self.report.digest
    }

    /// What the engineer should know before running the path.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.report.warnings.iter().map(|warning| warning.message.as_str())
    }

    /// Checks the same toolpath in another cell, or in none, and puts the findings in the report.
    /// A cell that cannot run it is a warning here, and a refusal when a program is asked for.
    #[doc(hidden)]
    pub fn replace_cell(&mut self, cell: Option<Cell>, observer: Observer) -> Result<()> {
        let study = cell.as_ref().map(|cell| Study::new(&self.work(), Some(cell), Progress(observer)));
        let findings = study.as_ref().map(|study| study.as_ref().map(|study| &study.findings));
        let warning = match findings {
            Some(Err(error)) if error.is_cancelled() => return Err(error.clone()),
            Some(Err(error)) => Some(error.message().clone()),
            Some(Ok(findings)) => findings.summary(),
            None => None,
        };
        self.report.warnings.truncate(self.own_warnings);
        self.report
            .warnings
            .extend(warning.map(|told| Warning::new(told).fault(message!("gist-in-the-cell", "faults in the cell"))));
        for operation in &self.operations {
            let told = cell.as_ref().and_then(|cell| cell.check_blend(&operation.outcome.process.motion));
            let is_alone = self.job.operations().len() == 1;
            self.report
                .warnings
                .extend(told.map(|told| if is_alone { told } else { summary::placed(&told, operation) }));
        }
        self.report.details.shift_remove("machine");
        if let Some(Ok(findings)) = findings {
            self.report.details.insert("machine".to_owned(), in_english(findings));
        }
        self.job.replace_cell(cell);
        self.study = study.map_or_else(OnceLock::new, OnceLock::from);
        Ok(())
    }

    #[doc(hidden)]
    pub fn cell(&self) -> Option<&Cell> {
        self.job.cell()
    }

    pub(crate) fn study(&self) -> Result<&Study> {
        let without_cell = || Study::new(&self.work(), None, Progress(&|_, _| true));
        self.study.get_or_init(without_cell).as_ref().map_err(Clone::clone)
    }

    /// Adds what an export had to say to the report, once.
    #[doc(hidden)]
    pub fn warn(&mut self, message: Message) {
        if self.warnings().all(|known| known != message.as_str()) {
            self.report.warnings.push(Warning::new(message));
        }
    }

    #[doc(hidden)]
    pub fn report(&self) -> &Report {
        &self.report
    }

    #[doc(hidden)]
    pub fn scene(&self) -> &Scene {
        self.scene.as_ref().unwrap_or(&self.operations[0].outcome.scene)
    }

    /// Further scene items for one layer, such as its predicted thickness, made when asked for.
    #[doc(hidden)]
    pub fn layer_items(&self, layer: u32, is_asked: &dyn Fn(&str) -> bool) -> Vec<Item> {
        let Some(operation) = self.operations.iter().find(|operation| operation.layers.contains(&layer)) else {
            return Vec::new();
        };
        let items = operation.outcome.layer_items(layer - operation.layers.start, is_asked).into_iter();
        items.map(|item| if self.scene.is_some() { summary::shown(item, operation) } else { item }).collect()
    }

    /// The width and height of the first operation's bead at nominal speed, and that speed.
    #[doc(hidden)]
    pub fn bead(&self) -> [f64; 3] {
        self.operations[0].bead
    }
}

/// The report, and the scene if the job has several operations.
fn summed_up(job: &Job, operations: &[Planned], toolpath: &Toolpath) -> (Report, Option<Scene>) {
    let mut report = match operations {
        [only] => only.report.clone(),
        all => summary::of_all(all, toolpath),
    };
    if job.operations().len() == 1 {
        return (report, None);
    }
    let placed = operations.iter().flat_map(|own| own.report.warnings.iter().map(|told| summary::placed(told, own)));
    report.warnings = placed.collect();
    (report, Some(summary::scene(operations)))
}
