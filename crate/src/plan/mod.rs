//! Runs a job's planner, and completes what it returns into a [`Plan`].

mod clad;
pub(crate) mod compensate;
pub(crate) mod fill;
pub(crate) mod islands;
mod request;
mod size;
pub(crate) mod suggest;
mod sweep;

use std::sync::OnceLock;

use serde_json::{Map, Value};

pub(crate) use request::Request;

use crate::geometry::Slices;
use crate::job::PlannerForm;
use crate::job::process::Process;
use crate::machine::{Cell, Study, Work};
use crate::memo::{self, Memo};
use crate::progress::Progress;
use crate::report::{Basis, Figure, Report, Warning, rounded};
use crate::scene::{Item, Scene};
use crate::toolpath::move_time;
use crate::{Inputs, Job, Observer, Planner, Result, Toolpath};

/// A toolpath with everything known about it.
pub struct Plan {
    pub(crate) job: Job,
    pub(crate) outcome: Outcome,
    pub(crate) report: Report,
    /// The bytes in each of the job's inputs, in their order.
    pub(crate) input_sizes: Vec<usize>,
    /// How many of the report's warnings are the planner's. The cell's follow them.
    own_warnings: usize,
    /// The plan in its job's cell. With no cell, it is made when first asked for.
    study: OnceLock<Result<Study>>,
}

/// Scene items for one layer that cost too much to make for all layers at once.
pub(crate) type LayerView = Box<dyn Fn(&Toolpath, u32) -> Vec<Item> + Send + Sync>;

/// What a planner returns. Its warnings go to the [`Request`].
pub(crate) struct Outcome {
    pub toolpath: Toolpath,
    pub process: Process,
    pub figures: Vec<Figure>,
    /// Added to `report.json` at its top level.
    pub details: Map<String, Value>,
    pub scene: Scene,
    pub layer_view: Option<LayerView>,
    /// The outlines that an SLC file holds, if the plan has flat ones.
    pub slices: Option<Slices>,
    /// Whether the layers are flat enough to be written as CLI.
    pub planar: bool,
    /// The path of a pivot that is not at the working point, if the planner has one.
    pub pivot: Option<Toolpath>,
}

impl Outcome {
    pub fn new(toolpath: Toolpath, process: Process) -> Self {
        Self {
            toolpath,
            process,
            figures: Vec::new(),
            details: Map::new(),
            scene: Scene::default(),
            layer_view: None,
            slices: None,
            planar: false,
            pivot: None,
        }
    }
}

pub(crate) fn form(planner: Planner) -> PlannerForm {
    match planner {
        Planner::Fill => fill::form(),
        Planner::Islands => islands::form(),
        Planner::Compensate => compensate::form(),
        Planner::Clad => clad::form(),
        Planner::Sweep => sweep::form(),
    }
}

/// Plans a job on its inputs, or says why it cannot be done.
pub fn plan(job: &Job, inputs: &Inputs, observer: Observer) -> Result<Plan> {
    plan_with(job, inputs, None, observer)
}

/// The same plan as [`plan`] gives, without redoing the stages that `memo` holds.
///
/// Given the layer that the user is looking at, it does that one and then pauses, as if cancelled,
/// where the others could be shared out. [`Memo::take_pause`] then has them.
pub fn replan(job: &Job, inputs: &Inputs, memo: &Memo, visible_layer: Option<u32>, observer: Observer) -> Result<Plan> {
    memo.during(visible_layer, || plan_with(job, inputs, Some(memo), observer))
}

/// Does one task of a paused plan. One that is refused gives nothing: the plan then says why.
pub fn perform(task: &[u8]) -> Option<Vec<u8>> {
    memo::perform::<fill::SectionTask>(task).or_else(|| memo::perform::<islands::LayerTask>(task))
}

fn plan_with(job: &Job, inputs: &Inputs, memo: Option<&Memo>, observer: Observer) -> Result<Plan> {
    job.cell().map(Cell::validate).transpose()?;
    let mut request = Request::new(job, inputs, memo, Progress(observer))?;
    let mut outcome = match job.planner() {
        Planner::Fill => fill::plan(&mut request),
        Planner::Islands => islands::plan(&mut request),
        Planner::Compensate => compensate::plan(&mut request),
        Planner::Clad => clad::plan(&mut request),
        Planner::Sweep => sweep::plan(&mut request),
    }?;
    let (toolpath, process) = (&outcome.toolpath, &outcome.process);
    let time = move_time(toolpath.moves(), process.acceleration);
    let mut figures = std::mem::take(&mut outcome.figures);
    figures.extend([
        Figure::new("layer_height", "Layer height", process.layer_height, "mm", Basis::Geometric),
        Figure::new("feed", "Powder feed", process.feed, "g/min", Basis::Simulated),
        Figure::new("catchment", "Catchment", 100.0 * process.catchment, "%", Basis::Simulated),
        // The feeder lags too much to stop for travel.
        Figure::new("powder", "Powder used", process.feed * time / 60.0, "g", Basis::Simulated),
    ]);
    let report = Report {
        version: Report::VERSION,
        planner: job.planner().name(),
        digest: toolpath.digest(),
        layers: toolpath.layers().len(),
        laser_starts: toolpath.laser_starts(),
        deposit_length: rounded(toolpath.length(true)),
        travel_length: rounded(toolpath.length(false)),
        time_s: rounded(time),
        warnings: request.warnings,
        figures,
        note: Report::NOTE,
        details: std::mem::take(&mut outcome.details),
    };
    let mut job = job.clone();
    let paths = job.references().clone();
    job.refer_to(inputs, |role| paths.get(role)?.path.clone());
    let cell = job.cell().cloned();
    let (input_sizes, own_warnings) =
        (inputs.values().map(|input| input.bytes().len()).collect(), report.warnings.len());
    let mut plan = Plan { job, outcome, input_sizes, own_warnings, report, study: OnceLock::new() };
    plan.replace_cell(cell, observer)?;
    Ok(plan)
}

impl Plan {
    /// The moves to run.
    pub fn toolpath(&self) -> &Toolpath {
        &self.outcome.toolpath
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
        let study = cell.as_ref().map(|cell| Study::new(&Work::of(self), Some(cell), Progress(observer)));
        let findings = study.as_ref().map(|study| study.as_ref().map(|study| &study.findings));
        let warning = match findings {
            Some(Err(error)) if error.is_cancelled() => return Err(error.clone()),
            Some(Err(error)) => Some(error.to_string()),
            Some(Ok(findings)) => findings.summary(),
            None => None,
        };
        self.report.warnings.truncate(self.own_warnings);
        self.report.warnings.extend(warning.map(Warning::new));
        self.report.details.shift_remove("machine");
        if let Some(Ok(findings)) = findings {
            self.report.details.insert("machine".to_owned(), serde_json::json!(findings));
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
        let without_cell = || Study::new(&Work::of(self), None, Progress(&|_, _| true));
        self.study.get_or_init(without_cell).as_ref().map_err(Clone::clone)
    }

    /// Adds what an export had to say to the report, once.
    #[doc(hidden)]
    pub fn warn(&mut self, message: String) {
        if self.warnings().all(|known| known != message) {
            self.report.warnings.push(Warning::new(message));
        }
    }

    #[doc(hidden)]
    pub fn report(&self) -> &Report {
        &self.report
    }

    #[doc(hidden)]
    pub fn scene(&self) -> &Scene {
        &self.outcome.scene
    }

    /// Further scene items for one layer, such as its predicted thickness, made when asked for.
    #[doc(hidden)]
    pub fn layer_items(&self, layer: u32) -> Vec<Item> {
        self.outcome.layer_view.as_ref().map_or_else(Vec::new, |view| view(self.toolpath(), layer))
    }

    /// The width and height of a bead at nominal speed, and that speed.
    #[doc(hidden)]
    pub fn bead(&self) -> [f64; 3] {
        let process = &self.outcome.process;
        [process.width, process.layer_height, process.speed]
    }
}
