//! Plans the nozzle's axis: the planner's own where that is clear, and else the least lean that is.
//!
//! The nozzle's cone and its beam keep clear of the plate and of the stock as it stands at each move, and the
//! axis turns no faster than allowed. Where no axis will do, the pass ends, and what it cannot reach is left bare.

mod station;
mod steer;

use std::sync::OnceLock;

use station::{Limits, Station};

use super::bare::{self, Bare, Cause};
use super::clearance::Envelope;
use super::{Findings, OWN_BEADS, Site, order};
use crate::geometry::direction::{angle, angle_between, cosine_of};
use crate::geometry::{Point3, Vector3};
use crate::model::draft::{Draft, Pass};
use crate::model::report::{Basis, Figure, Warning};
use crate::model::stock::{Body, Stock};
use crate::simulate::motion::limit_acceleration;
use crate::{Move, Result};

const MOVES_A_TASK: usize = 2048;
/// The share of the turn rate that is used. The rest is for the changes of speed that follow.
const RATE_SHARE: f64 = 0.95;
/// The most that two axes that are planned lie apart, in mm.
const PITCH: f64 = 1.0;
/// Past this angle from upright, in degrees, the pool hangs under the work.
const OVERHEAD: f64 = 100.0;

#[derive(Default)]
struct Aimed {
    passes: Vec<Pass>,
    bare: Vec<Bare>,
    /// Where the pass was ended to turn the nozzle.
    breaks: Vec<Point3>,
    /// The most that the axis was moved, in degrees, and where.
    lean: (f64, Point3),
}

pub fn aim(draft: &mut Draft, envelope: &Envelope, site: &Site, findings: &mut Findings) -> Result<Vec<Bare>> {
    let was_upright = draft.passes.iter().flat_map(|pass| &pass.moves).all(Move::is_upright);
    let mut all = Aimed::default();
    aim_each(draft, envelope, site, &mut all)?;
    // In another order, other beads are in the way. Only with normals does a second lean count from the same axis.
    if !all.bare.is_empty() && !draft.normals.is_empty() && order::shorten_travel(draft) {
        aim_each(draft, envelope, site, &mut all)?;
    }
    tell(all.lean, was_upright, &all.breaks, site, findings);
    findings.warnings.extend(overhead(draft, site));
    Ok(all.bare)
}

/// Changes the draft's passes, and adds to `all` what else came of it.
fn aim_each(draft: &mut Draft, envelope: &Envelope, site: &Site, all: &mut Aimed) -> Result<()> {
    let limits = Limits {
        envelope,
        lean: site.most_lean().to_radians(),
        rate: RATE_SHARE * site.turn_rate().to_radians(),
        stride: draft.process.width,
        tilt: draft.tilt,
    };
    // A flat build on a bare plate never asks for its own beads.
    let with_beads = OnceLock::new();
    let moves = || draft.passes.iter().flat_map(|pass| &pass.moves);
    let beads = || Body::beads(moves(), &draft.process, draft.raised);
    let stock = || with_beads.get_or_init(|| site.stock.clone().with_from(beads(), OWN_BEADS));

    let doubtful = doubtful(draft, envelope, site.stock);
    let tasks: Vec<(usize, u32, usize)> = (doubtful.iter())
        .flat_map(|&(pass, step)| {
            (0..draft.passes[pass].moves.len()).step_by(MOVES_A_TASK).map(move |first| (pass, step, first))
        })
        .collect();
    let are_fine = site.progress.map("Checking the nozzle", &tasks, |&(pass, step, first)| {
        let moves = &draft.passes[pass].moves;
        let moves = &moves[first..moves.len().min(first + MOVES_A_TASK + 1)];
        let is_calm = |pair: &[Move]| angle(pair[0].axis.into(), pair[1].axis.into()) <= limits.rate * seconds(pair);
        let poses = moves.iter().zip(step + first as u32..).map(|(own, step)| (draft.foot(own), stock().at(step)));
        Ok(moves.windows(2).all(is_calm) && envelope.all_clear(poses))
    })?;
    let mut troubled: Vec<(usize, u32)> =
        tasks.iter().zip(are_fine).filter(|(_, is_fine)| !is_fine).map(|(task, _)| (task.0, task.1)).collect();
    troubled.dedup();
    let aimed = site.progress.map("Aiming the nozzle", &troubled, |&(pass, step)| {
        Ok(aimed(&draft.passes[pass], step, draft, stock(), &limits))
    })?;

    let mut changes = troubled.iter().zip(aimed).peekable();
    for (number, pass) in std::mem::take(&mut draft.passes).into_iter().enumerate() {
        let Some((_, aimed)) = changes.next_if(|((changed, _), _)| *changed == number) else {
            draft.passes.push(pass);
            continue;
        };
        draft.passes.extend(aimed.passes);
        all.bare.extend(aimed.bare);
        all.breaks.extend(aimed.breaks);
        all.lean = if aimed.lean.0 > all.lean.0 { aimed.lean } else { all.lean };
    }
    Ok(())
}

fn seconds(pair: &[Move]) -> f64 {
    (pair[1].point() - pair[0].point()).norm() / pair[1].speed
}

/// Each with the number of its first move: all passes but the upright ones that run over everything.
fn doubtful(draft: &Draft, envelope: &Envelope, stock: &Stock) -> Vec<(usize, u32)> {
    let (mut top, mut step, mut doubtful) = (stock.whole().extent(Vector3::z()), OWN_BEADS, Vec::new());
    let crest = |own: &Move| draft.process.layer_height * draft.process.share_at(own.speed);
    for (number, pass) in draft.passes.iter().enumerate() {
        let mut is_over_all = stock.up.z == 1.0;
        for own in &pass.moves {
            let z = own.position[2] - draft.raised;
            top = top.max(if own.laser() { z + crest(own) } else { z });
            is_over_all &= own.is_upright() && top < z + envelope.headroom();
        }
        doubtful.extend((!is_over_all).then_some((number, step)));
        step += pass.moves.len() as u32;
    }
    doubtful
}

/// `first` is the number of the pass's first move.
fn aimed(pass: &Pass, first: u32, draft: &Draft, stock: &Stock, limits: &Limits) -> Aimed {
    let (mut pass, owners) = pass.divided(PITCH);
    let mut stations: Vec<Station> = Vec::with_capacity(owners.len());
    for (index, owner) in owners.into_iter().enumerate() {
        let foot = draft.foot(&pass.moves[index]);
        let normal = pass.sources[index.max(1)].and_then(|source| draft.normals.get(source as usize));
        let time = stations.last().map_or(0.0, |last| last.time + seconds(&pass.moves[index - 1..=index]));
        stations.push(Station::new(foot, normal.copied(), time, stock.at(first + owner as u32), limits));
    }
    let runs = steer::runs(&mut stations, limits);

    let mut aimed = Aimed::default();
    let (mut is_laid, mut last_end) = (vec![false; stations.len()], None);
    for (start, axes) in runs {
        let range = start..start + axes.len();
        let mut piece = pass.part(range.clone());
        if axes.len() < stations.len() && bare::is_scrap(&piece, &draft.process) {
            continue;
        }
        for (index, (station, &axis)) in stations[range.clone()].iter().zip(&axes).enumerate() {
            piece.moves[index].position = (station.foot.point + axis * draft.raised).into();
            piece.moves[index].axis = axis.into();
            if index > 0 && draft.raised > 0.0 {
                // The spot keeps its speed, though the raised point takes another way.
                let way = (piece.moves[index].point() - piece.moves[index - 1].point()).norm();
                piece.moves[index].speed = way.max(1e-3) / (station.time - stations[start + index - 1].time).max(1e-9);
            }
            let lean = angle_between(axis, station.foot.axis).min(angle_between(axis, station.normal));
            aimed.lean = if lean > aimed.lean.0 { (lean, station.foot.point) } else { aimed.lean };
        }
        limit_acceleration(&mut piece.moves, draft.process.motion.acceleration);
        aimed.breaks.extend((last_end == Some(start)).then_some(stations[start].foot.point));
        is_laid[start + 1..range.end].fill(true);
        last_end = Some(range.end - 1);
        aimed.passes.push(piece);
    }
    pass.moves.iter_mut().for_each(|step| *step = step.at(draft.foot(step)));
    for range in bare::stretches(&is_laid, false) {
        let is_blocked = stations[range.clone()].iter().any(Station::is_blocked);
        aimed.bare.extend(Bare::of(&pass.moves[range], if is_blocked { Cause::Blocked } else { Cause::TooFast }));
    }
    aimed
}

fn tell((lean, place): (f64, Point3), was_upright: bool, breaks: &[Point3], site: &Site, findings: &mut Findings) {
    if lean > 0.0 {
        findings.figures.push(Figure::new("lean", "Largest nozzle lean", lean, "°", Basis::Geometric));
        findings.leans = true;
    }
    if lean > 0.0 && was_upright {
        let message = message!(
            "nozzle-leans",
            "To clear what stands beside the work, the nozzle leans by up to {lean:.0}°. That takes an arm or five axes.",
            lean = lean.ceil()
        );
        let upright = message!("keep-upright", "Keep it upright");
        findings.warnings.push(Warning::new(message).with_place(place).with_fix(upright, "max_lean", 0));
    }
    if let Some(&place) = breaks.first() {
        let message = message!(
            "tracks-ended-to-turn",
            "Where the nozzle would turn faster than {rate}°/s, the bead ends and starts again ({count} in all). A lower speed needs fewer starts.",
            rate = site.turn_rate(),
            count = breaks.len()
        );
        findings.warnings.push(Warning::new(message).with_place(place));
    }
}

fn overhead(draft: &Draft, site: &Site) -> Option<Warning> {
    let (up, least) = (site.stock.up, cosine_of(OVERHEAD));
    let rise = |pair: &[Move]| pair[1].pose().axis.dot(&up);
    let under = || draft.passes.iter().flat_map(|pass| pass.moves.windows(2)).filter(|pair| rise(pair) < least);
    let worst = under().min_by(|one, other| rise(one).total_cmp(&rise(other))).filter(|_| !site.head.holds_level)?[1];
    let message = message!(
        "nozzle-overhead",
        "Over {length:.0} mm of bead the nozzle works from below, up to {angle:.0}° from upright. The pool may drip into it. Turn the part on a positioner, or build that side in another set-up.",
        length = under().map(|pair| (pair[1].point() - pair[0].point()).norm()).sum::<f64>().ceil(),
        angle = angle_between(worst.axis.into(), up)
    );
    let warning = Warning::new(message).in_layer(worst.layer).with_place(worst.position);
    let label = message!("limit-tilt", "Limit the tilt to 90°");
    Some(if draft.tilt.is_some() { warning.with_fix(label, "max_tilt", 90) } else { warning })
}
