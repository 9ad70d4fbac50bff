//! Joins moves that are too short for the machine to run at their speed, and tells of those that are left.

use crate::Move;
use crate::base::parallel;
use crate::geometry::curve;
use crate::geometry::direction::angle_between;
use crate::model::draft::{Draft, Leeway, Pass};
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::simulate::motion::Leg;

/// How far a joined move's axis may be from what it was, in degrees.
const AXIS_STRAY: f64 = 2.0;
/// The machine has lost a bead's speed if it runs it at under this share, and that is told if so much of the bead is.
const SLOWED: f64 = 0.85;
const NOTABLE: f64 = 0.03;
/// With this much, every layer is too thick and too hot.
const RUINOUS: f64 = 0.5;

pub fn join(draft: &mut Draft) {
    let (shortest, leeway) = (draft.process.motion.shortest_move, draft.leeway);
    parallel::map_mut(&mut draft.passes, |pass| {
        if let Some(joined) = joined(pass, shortest, leeway) {
            *pass = joined;
        }
    });
}

/// None if no move takes under `shortest` seconds.
fn joined(pass: &Pass, shortest: f64, leeway: Leeway) -> Option<Pass> {
    let moves = &pass.moves;
    let length = |from: usize, to: usize| (moves[to].point() - moves[from].point()).norm();
    let own_seconds = |at: usize| length(at - 1, at) / moves[at].speed;
    if (1..moves.len()).all(|at| own_seconds(at) >= shortest) {
        return None;
    }
    let seconds = |from: usize, to: usize| (from + 1..=to).map(own_seconds).sum::<f64>();
    let may_join = |from: usize, to: usize| {
        let (start, end) = (moves[from], moves[to]);
        let is_near = |between: &Move| {
            let along = curve::nearest_share([start.point(), end.point()], between.point());
            let passed = start.pose().toward(end.pose(), along);
            (between.layer, between.power) == (end.layer, end.power)
                && (passed.point - between.point()).norm() <= leeway.stray
                && angle_between(passed.axis, between.pose().axis) <= AXIS_STRAY
        };
        (1e-3..=leeway.longest).contains(&length(from, to)) && moves[from + 1..to].iter().all(is_near)
    };
    let mut kept = vec![0];
    for at in 1..moves.len() {
        // A short move goes into the next if it can, and else into the one before.
        let last = kept[kept.len() - 1];
        let is_short = seconds(last, at) < shortest;
        if is_short && at + 1 < moves.len() && may_join(last, at + 1) {
            continue;
        }
        if is_short && kept.len() > 1 && may_join(kept[kept.len() - 2], at) {
            kept.pop();
        }
        kept.push(at);
    }

    let mut new = Pass { moves: vec![moves[0]], sources: vec![None] };
    for span in kept.windows(2) {
        let (from, to) = (span[0], span[1]);
        let longest = curve::worst((from + 1..=to).map(|at| (at, length(at - 1, at))), -1.0).unwrap_or(to);
        // The mean speed, so that it holds the same metal and stays within the limits.
        let way: f64 = (from + 1..=to).map(|at| length(at - 1, at)).sum();
        let speed = if to == from + 1 { moves[to].speed } else { way / seconds(from, to) };
        new.moves.push(Move { speed, ..moves[longest].at(moves[to].pose()) });
        new.sources.push(pass.sources[longest]);
    }
    Some(new)
}

/// A warning, if the machine cannot keep to the speed on much of the bead. Each move is run as its leg.
pub fn slowed(moves: &[Move], legs: &[Leg], process: &Process) -> Option<Warning> {
    let beads = moves.iter().zip(legs).filter(|(step, leg)| step.laser() && leg.length > 0.0);
    // One that is only kept from hurrying lays no more than a nominal bead, and the predicted top has that.
    let slow: Vec<_> =
        beads.clone().filter(|(step, leg)| leg.mean_speed() < SLOWED * step.speed.min(process.speed)).collect();
    let held = |(step, leg): &&(&Move, &Leg)| leg.mean_speed() / step.speed;
    let (worst, slowest) = slow.iter().min_by(|one, other| held(one).total_cmp(&held(other)))?;
    let percent =
        100.0 * slow.iter().map(|(_, leg)| leg.length).sum::<f64>() / beads.map(|(_, leg)| leg.length).sum::<f64>();
    let message = message!(
        "speed-not-held",
        "On {percent:.0}% of the bead the machine cannot hold its speed, and lays too much: it slows to {slowest:.1} mm/s (simulated). Lower the speed, or check the acceleration of {acceleration} mm/s², the corner blend and the shortest move.",
        percent,
        slowest = slowest.mean_speed(),
        acceleration = process.motion.acceleration
    );
    let warning = Warning::new(message).in_layer(worst.layer).with_place(worst.position);
    if percent > 100.0 * RUINOUS {
        return Some(warning.fault(message!("gist-speed-not-held", "the machine cannot hold the speed")));
    }
    (percent > 100.0 * NOTABLE).then_some(warning)
}
