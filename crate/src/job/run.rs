//! Runs a job: each operation is planned and refined on the stock that the earlier ones leave.

use super::Operation;
use super::heat::{self, Conditions, Heat, Wanted};
use super::summary;
use crate::base::progress::Progress;
use crate::geometry::Mesh;
use crate::machine::Cell;
use crate::model::memo::Memo;
use crate::model::nozzle::Head;
use crate::model::outcome::{Outcome, Planned, UsedFile};
use crate::model::report::Warning;
use crate::model::scene::{Item, Shape, Tone};
use crate::model::stock::{Body, Stock};
use crate::plan::{self, Drafted, Request};
use crate::refine::{self, Site};
use crate::{Error, Inputs, Job, Move, Observer, Plan, Result};

/// Plans a job on its inputs, or says why it cannot be done.
pub fn plan(job: &Job, inputs: &Inputs, observer: Observer) -> Result<Plan> {
    job.cell().map(Cell::validate).transpose()?;
    let mut plan = plan_with(job, inputs, None, observer)?;
    plan.add_heat(false, observer)?;
    plan.replace_cell(job.cell().cloned(), observer)?;
    Ok(plan)
}

/// The same plan as [`plan`] gives, without redoing the stages that `memo` holds, and not yet checked in its cell.
///
/// Given the layer that the user is looking at, it does that one and then pauses, as if cancelled,
/// where the others could be shared out. [`Memo::take_pause`] then has them.
pub fn replan(job: &Job, inputs: &Inputs, memo: &Memo, visible_layer: Option<u32>, observer: Observer) -> Result<Plan> {
    let mut plan = replan_path(job, inputs, memo, visible_layer, observer)?;
    plan.add_heat(false, observer).map(|()| plan)
}

/// The same, but heat that the path does not depend on is left to [`Plan::add_heat`].
pub fn replan_path(
    job: &Job,
    inputs: &Inputs,
    memo: &Memo,
    visible_layer: Option<u32>,
    observer: Observer,
) -> Result<Plan> {
    memo.during(visible_layer, || plan_with(job, inputs, Some(memo), observer))
}

/// The operations that have been planned so far.
#[derive(Default)]
pub(super) struct Build {
    pub operations: Vec<Planned>,
    /// For each, the travel from the one before.
    pub transfers: Vec<Vec<Move>>,
    /// For each, its heat, once that has been needed.
    pub heats: Vec<Option<Heat>>,
    head: Head,
    fixtures: Stock,
    /// How far the first one's part was moved up.
    rise: f64,
}

fn plan_with(job: &Job, inputs: &Inputs, memo: Option<&Memo>, observer: Observer) -> Result<Plan> {
    let enabled: Vec<(usize, &Operation)> =
        job.operations().iter().enumerate().filter(|(_, each)| each.is_enabled()).collect();
    if enabled.is_empty() {
        return Err(Error::new(message!(
            "all-switched-off",
            "Every operation is switched off, so there is nothing to plan."
        )));
    }
    let in_operation = |index: usize| {
        move |error: Error| {
            if job.operations().len() > 1 && !error.is_cancelled() { error.in_operation(index) } else { error }
        }
    };
    // A missing file is told before the work on earlier operations, not after it.
    let files = enabled.iter().map(|&(index, _)| job.inputs_of(index, inputs).map_err(in_operation(index)));
    let files: Vec<Inputs> = files.collect::<Result<_>>()?;
    let meshes = job.cell().map(Cell::fixtures).transpose()?.unwrap_or_default();
    let fixtures = meshes.into_iter().map(Body::fixture).fold(Stock::default(), Stock::with);
    let mut build = Build { head: job.cell().map(Cell::head).unwrap_or_default(), fixtures, ..Build::default() };
    for (number, (&(index, operation), files)) in enabled.iter().zip(&files).enumerate() {
        let count = enabled.len() as f64;
        let of_all = |stage: &str, share: f64| observer(stage, (number as f64 + share) / count);
        let goes_on = number + 1 < enabled.len();
        build.add(index, operation, files, goes_on, memo, Progress(&of_all)).map_err(in_operation(index))?;
    }

    heat::report(&mut build.operations, &mut build.heats, Wanted::Steering, Progress(observer))?;

    let mut job = job.clone();
    let paths = job.references();
    job.refer_to(inputs, |role| paths.get(role)?.path.clone());
    job.replace_cell(None);
    Plan::new(job, build)
}

impl Build {
    fn add(
        &mut self,
        index: usize,
        operation: &Operation,
        files: &Inputs,
        goes_on: bool,
        memo: Option<&Memo>,
        progress: Progress,
    ) -> Result<()> {
        if heat::steers(operation.settings())? {
            heat::predict(&self.operations, &mut self.heats, progress)?;
        }
        let (planner, before) = (operation.planner(), self.operations.last());
        let (first_move, first_layer) = before.map_or((0, 0), |before| (before.moves.end, before.layers.end));
        let earlier = before.map(Planned::stock_after);
        let mut request = Request::new(operation.settings(), files, earlier.as_ref(), memo, progress);
        (request.before, request.head) = (&self.operations, self.head);
        if index > 0 && before.is_none() {
            request.warnings.push(Warning::new(message!(
                "planned-as-first",
                "The operations before this one are switched off, so it is planned as the first, with nothing of theirs under it."
            )));
        }
        let Drafted { draft, review } = plan::run(planner, &mut request)?;

        let stock =
            earlier.as_ref().map_or(draft.found.clone(), |earlier| earlier.joined(&draft.found, first_move as u32));
        if before.is_none() {
            self.rise = request.rise;
        }
        let (process, raised) = (draft.process.clone(), draft.raised);
        let mut site = Site {
            run: request.settings()?,
            aim: request.settings()?,
            head: self.head,
            earlier: earlier.as_ref(),
            metal: &stock,
            stock: &stock.joined(&self.fixtures, 0),
            goes_on,
            rise: self.rise,
            progress,
        };
        let conditions = Conditions::new(operation.settings(), &process, &stock, &self.operations, &self.heats)?;
        let (refined, heat) = heat::refine(draft, &mut site, operation.settings(), &conditions)?;
        let mut transfer = Vec::new();
        if let Some(from) = before.and_then(|before| before.outcome.toolpath.motion().last()) {
            transfer = refine::transfer(from, &refined, &site, &process, raised)?;
        }

        let mut outcome = Outcome::new(refined.toolpath, process, raised);
        review(&mut request, &mut outcome, &refined.sources)?;
        request.warnings.extend(refined.findings.warnings);
        outcome.figures.extend(refined.findings.figures);
        // CLI has no place for an axis.
        outcome.planar &= !refined.findings.leans;
        outcome.scene.items.extend(refined.findings.items);
        if before.is_none() {
            self.show_fixtures(&mut outcome, &mut request.warnings);
        }
        let (moves, process) = (outcome.toolpath.motion(), &outcome.process);
        let used = planner.inputs().iter().filter_map(|role| {
            let file = files.get(role.key)?;
            let (name, sha256) = (file.name().to_owned(), file.sha256().to_owned());
            let size = request.sizes.get(role.key).copied();
            Some(UsedFile { role: role.key, label: role.label, name, sha256, bytes: file.bytes().len(), size })
        });
        self.operations.push(Planned {
            index,
            moves: first_move..first_move + transfer.len() + moves.len(),
            layers: first_layer..first_layer + moves[moves.len() - 1].layer + 1,
            bead: [process.width, process.layer_height, process.speed],
            planner: planner.name(),
            summary: planner.summary(),
            settings: operation.settings().clone(),
            files: used.collect(),
            chosen: request.chosen,
            report: summary::of_operation(planner.name(), &mut outcome, request.warnings),
            outcome,
            stock,
        });
        self.transfers.push(transfer);
        self.heats.push(heat);
        Ok(())
    }

    fn show_fixtures(&self, outcome: &mut Outcome, warnings: &mut Vec<Warning>) {
        let item = |mesh: &Mesh| Item::new("Fixtures", Shape::Mesh(mesh.clone()), Tone::Muted);
        outcome.scene.items.extend(self.fixtures.whole().surfaces().map(item));
        if !self.fixtures.is_bare() && self.rise.abs() > 0.01 {
            warnings.push(Warning::new(message!(
                "fixtures-not-lowered",
                "The part was moved by {rise:.2} mm in z to stand on the plate. If the fixtures were drawn round it where it was, give the cell's fixture frame that z too.",
                rise = self.rise
            )));
        }
    }
}
