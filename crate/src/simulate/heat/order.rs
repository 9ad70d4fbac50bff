//! Rehearses a build with each layer's regions in some order, with travel that is only estimated.

use super::follow::LONGEST_WAIT;
use super::lattice::Laid;
use super::metal::{Metal, Piece, Probe, mean};
use super::{Model, pace};
use crate::base::progress::Progress;
use crate::model::process::Process;
use crate::{Move, Result, Role};

/// Only whole regions' means are wanted, so the cut is coarser, and steps are longer, than for a forecast.
const SHARES: f64 = 50.0;
const LONGER: f64 = 2.0;
/// A region's temperature is the mean under about this many of its pieces.
const PROBES: usize = 24;
/// In K. Regions that are within this of the coolest keep their order.
const ALIKE: f64 = 2.0;

/// One layer's regions, each as its passes. A pass's first move is its start.
pub type Regions<'a> = Vec<Vec<&'a [Move]>>;

#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    AsGiven,
    /// The coolest goes next whenever the one that is due is over so many °C.
    CoolestOver(f64),
}

/// Temperatures are of the metal under each region as it is begun, in °C.
#[derive(Default)]
pub struct Rehearsal {
    /// For each layer, its regions as they were taken.
    pub orders: Vec<Vec<usize>>,
    pub peak: f64,
    /// The standard deviation among a layer's regions, as the root mean square of all layers.
    pub spread: f64,
    /// For the limit, in seconds.
    pub waits: f64,
}

/// `limit` and `least_time` are the interpass limit and the minimum layer time.
pub fn rehearse(
    model: &Model,
    layers: &[Regions],
    (process, raised): (&Process, f64),
    choice: Choice,
    (limit, least_time): (Option<f64>, f64),
    progress: Progress,
) -> Result<Rehearsal> {
    let seconds_of = |regions: &Regions| {
        let steps = regions.iter().flatten().flat_map(|pass| pass.windows(2));
        steps.map(|pair| (pair[1].point() - pair[0].point()).norm() / pair[1].speed).sum::<f64>()
    };
    let (build, ambient) = (layers.iter().map(seconds_of).sum::<f64>(), model.alloy.ambient);
    let (mut metal, mut rehearsal) = (model.metal(SHARES), Rehearsal { peak: ambient, ..Rehearsal::default() });
    let (mut below, mut nozzle, mut variances) = (Probe::new(), None::<Move>, Vec::new());
    for (number, regions) in layers.iter().enumerate() {
        progress.report("Ordering by heat", number as f64 / layers.len() as f64)?;
        let seconds = seconds_of(regions);
        let step = LONGER * pace(seconds / LONGER, build);
        metal.set_pace(step);
        if let Some(limit) = limit {
            let rise = |metal: &Metal| metal.rise_of(&below).unwrap_or(0.0);
            rehearsal.waits += metal.cool_until(rise, limit - ambient, LONGEST_WAIT).unwrap_or(f64::INFINITY);
            if rehearsal.waits.is_infinite() {
                return Ok(rehearsal);
            }
        }
        below.clear();

        let cut_up = |passes: &Vec<&[Move]>| {
            let moves = joined(passes, process);
            let seconds = super::seconds(&moves, &process.motion.run(&moves));
            (metal.pieces(Laid { moves: &moves, process, raised }, &seconds, true), moves)
        };
        let mut left: Vec<(usize, (Vec<Piece>, _))> = regions.iter().map(cut_up).enumerate().collect();
        let (mut order, mut begun, mut passed) = (Vec::new(), Vec::new(), 0.0);
        while !left.is_empty() {
            let under = |pieces: &[Piece]| {
                ambient + metal.under(pieces.iter().step_by(1 + pieces.len() / PROBES)).unwrap_or(0.0)
            };
            // Regions that are too small for a step of their own are taken several at once.
            let (mut batch, mut powers, mut length, mut known) = (Vec::new(), Vec::new(), 0.0, Vec::<f64>::new());
            while length < step / 2.0 && !left.is_empty() {
                let mut next = 0;
                if matches!(choice, Choice::CoolestOver(most) if under(&left[0].1.0) > most) {
                    if known.is_empty() {
                        known = left.iter().map(|(_, (pieces, _))| under(pieces)).collect();
                    }
                    let coolest = known.iter().copied().fold(f64::INFINITY, f64::min);
                    next = known.iter().position(|&own| own <= coolest + ALIKE).unwrap_or(0);
                }
                let (region, (pieces, moves)) = left.remove(next);
                if !known.is_empty() {
                    known.remove(next);
                }
                order.push(region);
                begun.push(under(&pieces));
                let travel = nozzle.map_or(0.0, |end| {
                    ((moves[0].point() - end.point()).norm() + 2.0 * process.lift) / process.travel_speed
                });
                length += travel + pieces.iter().map(|piece| piece.seconds).sum::<f64>();
                batch.push(Piece::dark(travel));
                batch.extend(pieces.into_iter().map(|piece| piece.counted_on(powers.len())));
                powers.extend(moves.iter().map(|step| step.power));
                nozzle = moves.last().copied();
            }
            metal.steps(&batch).into_iter().for_each(|pieces| metal.lay(pieces, |step| powers[step], &mut below));
            passed += length;
        }
        metal.cool(least_time - passed);
        let middle = mean(begun.iter().map(|&own| (own, 1.0))).unwrap_or(0.0);
        variances.extend(mean(begun.iter().map(|own| ((own - middle).powi(2), 1.0))));
        rehearsal.peak = begun.into_iter().fold(rehearsal.peak, f64::max);
        rehearsal.orders.push(order);
    }
    rehearsal.spread = mean(variances.into_iter().map(|variance| (variance, 1.0))).unwrap_or(0.0).sqrt();
    Ok(rehearsal)
}

/// The passes as one path that lifts between them.
fn joined(passes: &[&[Move]], process: &Process) -> Vec<Move> {
    let mut moves: Vec<Move> = Vec::new();
    let travel = |step: &Move, lift: f64| Move {
        role: Role::Travel,
        speed: process.travel_speed,
        power: 0.0,
        ..step.at(step.pose().backed_off(lift))
    };
    for pass in passes {
        let over = moves.last().map(|end| [travel(end, process.lift), travel(&pass[0], process.lift)]);
        moves.extend(over.into_iter().flatten().chain([travel(&pass[0], 0.0)]).chain(pass[1..].iter().copied()));
    }
    moves
}
