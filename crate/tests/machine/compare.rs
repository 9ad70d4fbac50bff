//! Holds a program that was read back against the toolpath, each way.

use meltpath::{Format, Plan};

use crate::controller::{Controller, Step};

/// Position in mm, the axis in degrees, and speed as a share.
#[derive(Debug, Clone, Copy)]
pub struct Tolerances(pub [f64; 3]);

pub const USUAL: Tolerances = Tolerances([0.05, 0.5, 0.02]);

/// A coarse speed word adds up to one of its steps, which is this much of the slowest sample's speed.
pub fn tolerances(format: Format) -> Tolerances {
    match format {
        Format::Ls => Tolerances([0.05, 0.5, 0.02 + 1.0 / 6.0 / 2.5]),
        Format::Jbi => Tolerances([0.05, 0.5, 0.02 + 0.1 / 2.5]),
        _ => USUAL,
    }
}

pub fn planned(plan: &Plan) -> Vec<Step> {
    let step = |step: &meltpath::Move| Step {
        to: step.position.into(),
        axis: step.axis.into(),
        speed: step.speed,
        power: step.laser().then_some(step.power / 4000.0),
        ..Step::default()
    };
    plan.toolpath().moves().iter().map(step).collect()
}

/// How far the point `share` along one move is from another move, by each measure.
fn errors(one: &[Step], share: f64, other: &[Step]) -> Option<[f64; 3]> {
    let same_beam = match (one[1].power, other[1].power) {
        // Half of the coarsest analog step, which is INFORM's 0.01 V.
        (Some(one), Some(other)) => (one - other).abs() < 5.1e-4,
        (one, other) => one == other,
    };
    let (place, along) = (one[0].to.lerp(&one[1].to, share), other[1].to - other[0].to);
    let nearest = ((place - other[0].to).dot(&along) / along.norm_squared().max(1e-18)).clamp(0.0, 1.0);
    let axis = |pair: &[Step], share: f64| pair[0].axis.slerp(&pair[1].axis, share);
    // Travel may wait for the wrist or the table, and a wait becomes a dwell.
    let speed = if one[1].power.is_some() {
        (one[1].speed - other[1].speed).abs() / one[1].speed.max(other[1].speed)
    } else {
        0.0
    };
    let turns_on_the_spot = along.norm() < 1e-3;
    let angle = if turns_on_the_spot { 0.0 } else { (axis(one, share) - axis(other, nearest)).norm().to_degrees() };
    same_beam.then(|| [(other[0].to + along * nearest - place).norm(), angle, speed])
}

/// Finds three points of each of `one`'s moves on `other`, in order.
pub fn follows(one: &[Step], other: &[Step], Tolerances(most): Tolerances) {
    let mut at = 0;
    for (index, pair) in one.windows(2).enumerate() {
        for share in [0.02, 0.5, 0.98] {
            let fits = |found: &[f64; 3]| (0..3).all(|measure| found[measure] <= most[measure]);
            let mut candidates = other.windows(2).enumerate().skip(at).take(2000);
            let found = candidates.find_map(|(at, other)| Some((at, errors(pair, share, other).filter(fits)?)));
            let Some((next, _)) = found else {
                panic!("move {index}, {pair:?}, is not among {:#?}", &other[at..other.len().min(at + 4)]);
            };
            at = next;
        }
    }
}

pub fn beam_seconds(steps: &[Step]) -> f64 {
    let beads = steps.windows(2).filter(|pair| pair[1].power.is_some());
    beads.map(|pair| (pair[1].to - pair[0].to).norm() / pair[1].speed).sum()
}

/// The whole toolpath is in the program, and the program has nothing else between its first bead
/// and its last.
pub fn recovers(plan: &Plan, controller: &Controller, tolerances: Tolerances) {
    let (planned, steps) = (planned(plan), &controller.steps);
    follows(&planned, steps, tolerances);
    let is_bead = |step: &Step| step.power.is_some();
    let [first, last] = [steps.iter().position(is_bead), steps.iter().rposition(is_bead)].map(Option::unwrap);
    follows(&steps[first - 1..=last], &planned, tolerances);
    let starts = steps.windows(2).filter(|pair| !is_bead(&pair[0]) && is_bead(&pair[1])).count();
    assert_eq!(starts, plan.report().laser_starts);
    // Feed is constant, so this is the volume.
    assert!((beam_seconds(steps) / beam_seconds(&planned) - 1.0).abs() < tolerances.0[2] / 4.0);
    assert!(controller.leads[0] > controller.leads[1] && controller.leads[1] > 0.0);
}
