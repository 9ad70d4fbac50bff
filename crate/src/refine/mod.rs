//! Makes a toolpath of a planner's draft, by small stages that every planner gets.
//!
//! Only `short` and `carry` move a bead's line, and only a little. One that cannot be laid is left out and reported.
//! `tests/pipeline/stages.rs` holds each stage to its promise on every planner.

mod aim;
mod bare;
mod carry;
mod clearance;
mod fitted;
mod hanging;
mod leads;
mod order;
mod power;
mod regions;
mod route;
mod short;
mod starts;
mod support;
mod top;
mod travel;
mod waits;

pub use regions::Grouping;
pub use travel::transfer;
pub use waits::{break_from, climbs};

use crate::base::progress::Progress;
use crate::geometry::cloud::Plane;
use crate::model::draft::Draft;
use crate::model::nozzle::Head;
use crate::model::report::{Figure, Warning};
use crate::model::running::{AimSettings, RunSettings};
use crate::model::scene::Item;
use crate::model::stock::Stock;
use crate::simulate::top::Top;
use crate::{Result, Toolpath, simulate};

/// An operation's own moves are counted from here, after those of all that is there already.
const OWN_BEADS: u32 = 1 << 31;

/// Where and how an operation is run.
pub struct Site<'a> {
    pub run: RunSettings,
    pub aim: AimSettings,
    pub head: Head,
    /// What earlier operations leave. None for the first.
    pub earlier: Option<&'a Stock>,
    /// That, and what the operation's own files show.
    pub metal: &'a Stock,
    /// That, and the cell's fixtures: all that the nozzle must keep clear of.
    pub stock: &'a Stock,
    /// Whether another operation follows.
    pub goes_on: bool,
    /// How far the first operation's part was moved up, to stand on the plate.
    pub rise: f64,
    pub progress: Progress<'a>,
}

impl Site<'_> {
    fn most_lean(&self) -> f64 {
        if self.head.leans { self.aim.max_lean } else { 0.0 }
    }

    fn turn_rate(&self) -> f64 {
        self.aim.max_turn_rate.min(self.head.turn_rate)
    }
}

pub struct Refined {
    pub toolpath: Toolpath,
    /// For each move, which of the planner's deposits it comes from.
    pub sources: Vec<Option<u32>>,
    pub findings: Findings,
    /// The plate that the nozzle was kept clear of.
    plate: Option<Plane>,
}

#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Warning>,
    pub figures: Vec<Figure>,
    pub items: Vec<Item>,
    /// Whether any axis is no longer the planner's.
    pub leans: bool,
}

pub fn refine(mut draft: Draft, site: &Site) -> Result<Refined> {
    site.progress.report("Planning travel", 0.0)?;
    draft.passes.retain(|pass| pass.moves.len() > 1);
    if let Some(earlier) = site.earlier {
        support::check(&draft, earlier, site.rise, site.progress)?;
    }
    starts::spread(&mut draft);
    short::join(&mut draft);
    waits::break_quick_layers(&mut draft, &site.run);
    let levelled = carry::carry(&mut draft, site)?;

    let (envelope, mut findings) = (clearance::Envelope::new(&draft, site.metal, &site.head), Findings::default());
    let mut bare = aim::aim(&mut draft, &envelope, site, &mut findings)?;
    bare::carry_up(&mut draft, &mut bare);
    if let Some(refusal) = bare::refusal(&bare, site).filter(|_| draft.passes.is_empty()) {
        return Err(refusal);
    }
    power::set(&mut draft, &site.run, &mut findings);
    leads::add(&mut draft, &site.run, site.stock, &envelope);
    let (toolpath, sources) = travel::join(&mut draft, site, envelope.plate, &mut bare)?;
    bare::tell(&bare, toolpath.length(true), site, &mut findings);
    hanging::check(&toolpath, &draft, site, &mut findings)?;
    predict(&toolpath, &draft, levelled, site, &mut findings)?;
    Ok(Refined { toolpath, sources, findings, plate: envelope.plate })
}

/// `levelled` is the top as the carry left it, with its seconds of laser. That stands unless a later stage has
/// left out or slowed a bead.
fn predict(
    toolpath: &Toolpath,
    draft: &Draft,
    levelled: Option<(Top, f64)>,
    site: &Site,
    findings: &mut Findings,
) -> Result<()> {
    let (process, moves, legs) = (&draft.process, toolpath.motion(), draft.process.motion.run_path(toolpath));
    findings.warnings.extend(short::slowed(&moves[1..], &legs, process));
    let seconds: f64 =
        moves[1..].iter().zip(&legs).filter(|(step, _)| step.laser()).map(|(_, leg)| leg.seconds()).sum();
    let top = match levelled {
        Some((top, then)) if (seconds / then - 1.0).abs() < 1e-4 => Some(top),
        _ => simulate::top::of_path(moves, &legs, draft, site.progress)?,
    };
    if let Some(top) = top {
        top::tell(top, process, site.head.stand_off, findings);
    }
    Ok(())
}
