//! Lays the compensation layers, each on the surface that the last is predicted to leave.

use super::drape::Draper;
use super::filled::Filled;
use super::settings::{CompensateSettings, Method};
use super::survey::Survey;
use crate::geometry::statistics::median;
use crate::geometry::{Grid, Point2, Region, cells};
use crate::model::draft::Draft;
use crate::model::process::Process;
use crate::plan::Request;
use crate::plan::fill::{Run, lay};
use crate::prepare::scan;
use crate::simulate::motion::limit_acceleration;
use crate::{Error, Move, Result, Toolpath, simulate};

pub struct Levelled {
    pub draft: Draft,
    pub layers: u32,
    /// The predicted top, on the survey's grid.
    pub after: Grid,
    /// The section of the last layer.
    pub section: Vec<Region>,
}

impl Levelled {
    pub fn new(
        request: &mut Request,
        filled: &Filled,
        survey: &Survey,
        settings: &CompensateSettings,
        process: &Process,
    ) -> Result<Self> {
        let mut draper = Draper::new(survey, settings, process);
        let mut done = Self {
            draft: Draft::new(process, survey.stock()),
            layers: 0,
            after: survey.whole_top.clone(),
            section: Vec::new(),
        };
        // The paper's method runs at one speed.
        (done.draft.is_measured, done.draft.levels) = (true, settings.method == Method::Volume);
        for (section, runs) in filled.sections.iter().zip(&filled.runs).filter(|(_, runs)| !runs.is_empty()) {
            request.progress.report("Predicting", f64::from(done.layers) / f64::from(filled.schedule.layers))?;
            done.section.clone_from(section);
            let begun = done.draft.passes.len();
            done.lay(runs.clone(), &mut draper, settings.flat_layers, process)?;
            done.raise(begun, process);
        }
        if done.layers == 0 {
            let (message, setting) = if settings.patch_only {
                (
                    message!(
                        "nothing-to-patch",
                        "No dent is deeper than the threshold and wide enough for a bead, so there is nothing to patch."
                    ),
                    "patch_only",
                )
            } else {
                (
                    message!(
                        "section-too-narrow",
                        "The section holds nothing wide enough for a bead. Check the unit, or lower the spacing."
                    ),
                    "spacing",
                )
            };
            return Err(Error::new(message).with_setting(setting));
        }
        request.warnings.extend(draper.warning());
        Ok(done)
    }

    fn lay(&mut self, mut runs: Vec<Run>, draper: &mut Draper, flat: bool, process: &Process) -> Result<()> {
        let surface = &self.after;
        let level = flat.then(|| {
            let samples = runs.iter().flat_map(|run| run.bead.segments()).flat_map(|[start, end]| {
                let count = ((end - start).norm() / process.spacing).ceil();
                (0..count as usize).map(move |step| surface.sample(start.lerp(&end, step as f64 / count)))
            });
            median(samples)
        });
        let height = |point: Point2| level.unwrap_or_else(|| surface.sample(point));
        for run in &mut runs {
            run.bead = draper.divided(&run.bead, height)?;
        }
        self.draft.layer = self.layers;
        lay(&mut self.draft, &runs, &|point| draper.working_height(point, height(point)));
        self.layers += 1;
        Ok(())
    }

    /// Adds what the passes from `begun` on lay to the predicted top.
    fn raise(&mut self, begun: usize, process: &Process) {
        let mut moves = Vec::new();
        for pass in &self.draft.passes[begun..] {
            let first = moves.len();
            moves.extend_from_slice(&pass.moves);
            limit_acceleration(&mut moves[first..], process.motion.acceleration);
        }
        raise(&mut self.after, &moves, &self.section, process);
    }
}

/// The top that the levelling layers of a finished path leave, as the machine runs them.
pub fn top_as_run(toolpath: &Toolpath, filled: &Filled, survey: &Survey, process: &Process) -> Grid {
    let mut top = survey.whole_top.clone();
    let sections = filled.sections.iter().zip(&filled.runs).filter(|(_, runs)| !runs.is_empty());
    for ((section, _), layer) in sections.zip(0..) {
        raise(&mut top, &process.motion.as_run(toolpath.layer(layer)), section, process);
    }
    top
}

fn raise(top: &mut Grid, moves: &[Move], section: &[Region], process: &Process) {
    let laid = scan::extended(&simulate::thickness(moves, section, process));
    let mut after = cells::only(top, &cells::inside(top, section));
    for (index, z) in after.values.iter_mut().enumerate().filter(|(_, z)| z.is_finite()) {
        *z += process.layer_height * laid.sample(top.position(index)).max(0.0);
    }
    if after.points().next().is_some() {
        // The next layer may overhang this one, and is laid level with it.
        *top = scan::extended(&after);
    }
}
