//! Sets each bead's power, once its speed is final.
//!
//! The planner's power is ramped from the first layer's, scaled on contours, and then made to follow speed as
//! far as the energy band needs.

use super::Findings;
use crate::Role;
use crate::model::draft::Draft;
use crate::model::process::Process;
use crate::model::report::{Basis, Figure};
use crate::model::running::RunSettings;

/// Power follows speed in steps of this share, since no program can merge moves whose power differs.
const STEP: f64 = 0.02;

pub fn set(draft: &mut Draft, run: &RunSettings, findings: &mut Findings) {
    ramp(draft, run);
    if let Some(contour) = draft.process.contour_power {
        let ratio = contour / draft.process.power;
        let moves = draft.passes.iter_mut().flat_map(|pass| &mut pass.moves);
        moves.filter(|step| step.role == Role::Contour).for_each(|step| step.power *= ratio);
    }
    super::fitted::check(draft, findings);
    if draft.process.law.band.is_some() {
        follow_speed(draft);
    }
    if draft.process.contour_power.or(draft.process.law.band).is_some() {
        let [lowest, highest] = draft.range(|step| step.power);
        findings.figures.push(Figure::new("lowest_power", "Lowest power", lowest, "W", Basis::Geometric));
        findings.figures.push(Figure::new("highest_power", "Highest power", highest, "W", Basis::Geometric));
    }
}

fn ramp(draft: &mut Draft, run: &RunSettings) {
    let Some(start) = run.start_power.or(draft.start_power) else { return };
    for step in draft.passes.iter_mut().flat_map(|pass| &mut pass.moves).filter(|step| step.laser()) {
        let remaining = f64::from(run.ramp_layers.saturating_sub(step.layer)) / f64::from(run.ramp_layers);
        step.power += (start - step.power) * remaining;
    }
}

fn follow_speed(draft: &mut Draft) {
    for pass in &mut draft.passes {
        for index in 1..pass.moves.len() {
            let speed =
                pass.moves[index].speed / pass.moves[index].way_over_spots(&pass.moves[index - 1], draft.raised);
            pass.moves[index].power *= stepped(&draft.process, speed);
        }
    }
}

/// The ratio of power at this speed: the step nearest to 1 that is within the band.
fn stepped(process: &Process, speed: f64) -> f64 {
    let ratio = speed / process.speed;
    let (steps, [least, most]) = ((process.law.power_at(ratio) - 1.0) / STEP, process.law.powers_for(ratio));
    (1.0 + STEP * (steps.abs() - 1e-6).ceil().copysign(steps)).clamp(least, most)
}
