//! Follows a toolpath through the model, and chooses waits and powers on the way if asked.

use std::ops::Range;

use super::lattice::Laid;
use super::metal::{Metal, Piece, Probe, mean};
use super::snapshot::Snapshot;
use super::{Model, pace, seconds};
use crate::base::progress::Progress;
use crate::model::process::Process;
use crate::model::toolpath::Wait;
use crate::{Move, Result, Toolpath};

/// In seconds. A limit that takes longer to reach is refused.
pub const LONGEST_WAIT: f64 = 7200.0;
/// How finely the cut follows the heat.
const SHARES: f64 = 180.0;
/// A wait magnifies an error of temperature, so with a limit the cut is finer, in builds of up to so many seconds.
const FINER: (f64, f64) = (450.0, 3600.0);
/// On a cold plate a rise is small and steep. So the first layers get a cut at least this fine, and steps of half the
/// length, until this share of the build has passed.
const OPENING: (f64, f64) = (330.0, 0.15);
const OPENING_LAYERS: usize = 5;
/// In bead widths. Where a bead turns back it meets its own pool, so the hottest metal is a mean over this much of it.
const STRETCH: f64 = 15.0;
/// The schedule changes the power only by this share of the first, or more.
const POWER_STEP: f64 = 0.02;

#[derive(Clone, Copy, Default)]
pub struct Control {
    /// In °C: no layer begins until the one below has cooled to it.
    pub limit: Option<f64>,
    /// For a schedule: what the path's power is multiplied by on cold metal, and the least W.
    pub schedule: Option<[f64; 2]>,
    /// Nothing after this layer is wanted.
    pub last_layer: Option<u32>,
}

/// Temperatures are in °C.
#[derive(Clone)]
pub struct LayerHeat {
    pub layer: u32,
    /// The mean of the layer below as this one begins. If layers are not flat, of what this one is laid on.
    pub interpass: f64,
    /// The hottest that the metal ahead of the beam is over a stretch of bead, and the move in the middle of that.
    pub hottest: (f64, usize),
    /// What the limit adds before it, in seconds.
    pub wait: f64,
    /// The mean W with the laser on.
    pub power: f64,
    /// As its last bead ends.
    pub end: Snapshot,
}

#[derive(Default)]
pub struct Forecast {
    pub layers: Vec<LayerHeat>,
    /// For each move, the °C of what it is laid on. NaN in travel.
    pub grounds: Vec<f32>,
    /// To be added to the path's own.
    pub waits: Vec<Wait>,
    /// For each move, if there is a schedule.
    pub powers: Vec<f64>,
}

pub enum Followed {
    Done(Forecast),
    /// This layer must wait, but the laser is on from the one before.
    Unbroken(u32),
    /// This layer would wait too long.
    NeverCools(u32),
}

/// Each layer's moves, from its first bead to its last.
fn layers(moves: &[Move]) -> Vec<Range<usize>> {
    let mut layers: Vec<Range<usize>> = Vec::new();
    for (index, step) in moves.iter().enumerate().filter(|(_, step)| step.laser()) {
        match layers.last_mut().filter(|last| moves[last.start].layer == step.layer) {
            Some(last) => last.end = index + 1,
            None => layers.push(index..index + 1),
        }
    }
    layers
}

/// The move of a gap between beads after which the machine can stand: one that it waits at already, or else the first
/// that has backed off by half the lift. Not the last, which ends on the work.
fn stand(toolpath: &Toolpath, gap: Range<usize>, lift: f64) -> Option<usize> {
    let (moves, waits) = (toolpath.motion(), toolpath.waits());
    let waiting = waits.get(waits.partition_point(|wait| wait.step < gap.start)).filter(|wait| wait.step < gap.end);
    let (left, mut places) = (moves[gap.start - 1].pose(), gap.start..gap.end.saturating_sub(1));
    let risen = places.clone().find(|&index| (moves[index].point() - left.point).dot(&left.axis) > lift / 2.0);
    waiting.map(|wait| wait.step).or(risen).or(places.next())
}

pub fn follow(
    model: &Model,
    toolpath: &Toolpath,
    process: &Process,
    raised: f64,
    control: Control,
    progress: Progress,
) -> Result<Followed> {
    let moves = toolpath.motion();
    let mut seconds = seconds(moves, &process.motion.run_path(toolpath));
    let build: f64 = seconds.iter().sum();
    toolpath.waits().iter().for_each(|wait| seconds[wait.step] += wait.seconds);

    let shares = if control.limit.is_some() && build <= FINER.1 { FINER.0 } else { SHARES };
    let (mut metal, ambient) = (model.metal(shares), model.alloy.ambient);
    let mut forecast = Forecast { grounds: vec![f32::NAN; moves.len()], ..Forecast::default() };
    let mut schedule = control.schedule.map(|bounds| Schedule { bounds, share: f64::NAN, next: 0 });
    if schedule.is_some() {
        forecast.powers = moves.iter().map(|step| step.power).collect();
    }
    // A pool reaches into the layer below, but here its heat is put in the new layer alone. So a layer that follows
    // with no break is read once that heat has had the time to get there.
    let settling = process.layer_height.powi(2) / (4.0 * model.alloy.diffusivity());
    let (mut below, mut done, mut passed) = (Probe::new(), 1, 0.0);
    for own in layers(moves) {
        let (layer, first) = (moves[own.start].layer, own.start - 1);
        if control.last_layer.is_some_and(|last| layer > last) {
            break;
        }
        metal.cool(seconds[done..own.start].iter().sum::<f64>().max(settling));
        let lasts: f64 = seconds[own.clone()].iter().sum();
        passed += lasts;
        if passed < OPENING.1 * build && forecast.layers.len() < OPENING_LAYERS {
            metal.set_shares(shares.max(OPENING.0));
            metal.set_pace(pace(lasts, build) / 2.0);
        } else {
            metal.set_shares(shares);
            metal.set_pace(pace(lasts, build));
        }
        let pieces =
            metal.pieces(Laid { moves: &moves[first..own.end], process, raised }, &seconds[first..own.end], true);

        let is_flat = model.lattice.first_layer.is_some();
        let interpass = |metal: &Metal| {
            let under = || metal.under(pieces.iter().step_by(1 + pieces.len() / 4096));
            if is_flat { metal.rise_of(&below).or_else(under) } else { under().or_else(|| metal.rise_of(&below)) }
                .unwrap_or(0.0)
        };
        let mut wait = 0.0;
        if let Some(limit) = control.limit.filter(|limit| ambient + interpass(&metal) > *limit) {
            let Some(step) = stand(toolpath, done..own.start, process.lift) else {
                return Ok(Followed::Unbroken(layer));
            };
            let Some(needed) = metal.cool_until(interpass, limit - ambient, LONGEST_WAIT) else {
                return Ok(Followed::NeverCools(layer));
            };
            // Pendants take a wait in hundredths.
            wait = (needed * 100.0).ceil() / 100.0;
            forecast.waits.extend((wait > 0.0).then_some(Wait { step, seconds: wait }));
        }
        let interpass = ambient + interpass(&metal);

        below.clear();
        let (mut ahead, mut sums, mut joules) = (Vec::new(), vec![[0.0; 2]; own.len() + 1], [0.0; 2]);
        for step in metal.steps(&pieces) {
            progress.report("Predicting heat", (first + step[0].step) as f64 / moves.len() as f64)?;
            let grounds = metal.grounds(step);
            let known = || step.iter().zip(&grounds).filter(|(_, ground)| !ground.is_nan());
            known().for_each(|(piece, &ground)| {
                sums[piece.step] = [sums[piece.step][0] + ground, sums[piece.step][1] + 1.0]
            });
            let ground = mean(known().map(|(piece, &ground)| (f64::from(ground), piece.volume)));
            if let (Some(ground), Some((middle, _))) = (ground, known().nth(known().count() / 2)) {
                ahead.push((ground, known().map(|(piece, _)| piece.seconds).sum(), first + middle.step));
            }
            if let Some(schedule) = &mut schedule {
                let end = first + step[step.len() - 1].step + 1;
                schedule.set(&mut forecast.powers[..end], ground.map(|ground| 1.0 - ground / model.alloy.solidus));
            }
            let watts = |step: usize| forecast.powers.get(first + step).copied().unwrap_or(moves[first + step].power);
            for Piece { step, seconds, .. } in step.iter().filter(|piece| piece.volume > 0.0) {
                joules = [joules[0] + watts(*step) * seconds, joules[1] + seconds];
            }
            metal.lay(step, watts, &mut below);
        }
        for (ground, [sum, count]) in forecast.grounds[own.clone()].iter_mut().zip(&sums[1..]) {
            *ground = if *count > 0.0 { ambient as f32 + sum / count } else { f32::NAN };
        }
        let hottest = hottest(&ahead, STRETCH * process.width / process.speed).unwrap_or((0.0, own.start));
        let (hottest, power) = ((ambient + hottest.0, hottest.1), joules[0] / joules[1].max(1e-9));
        forecast.layers.push(LayerHeat { layer, interpass, hottest, wait, power, end: metal.snapshot() });
        done = own.end;
    }
    Ok(Followed::Done(forecast))
}

/// The highest mean over `window` seconds, with the move at its middle. Each step has its rise, seconds and move.
fn hottest(steps: &[(f64, f64, usize)], window: f64) -> Option<(f64, usize)> {
    let each = steps.iter().map(|step| step.1).sum::<f64>() / steps.len() as f64;
    let count = ((window / each).round() as usize).min(steps.len()).max(1);
    let means =
        steps.windows(count).filter_map(|own| Some((mean(own.iter().map(|step| (step.0, step.1)))?, own[count / 2].2)));
    means.max_by(|one, other| one.0.total_cmp(&other.0))
}

/// In Rosenthal's solution every rise goes as the power. So the pool, which is where the metal passes its solidus,
/// keeps its size if the power goes as what the metal lacks of that.
struct Schedule {
    bounds: [f64; 2],
    /// Of the power for cold metal, as it was last set.
    share: f64,
    /// The first move whose power is still the path's.
    next: usize,
}

impl Schedule {
    /// Sets the powers of the moves that begin in a step, which are the last of these.
    fn set(&mut self, powers: &mut [f64], wanted: Option<f64>) {
        let [cold, least] = self.bounds;
        let wanted = wanted.unwrap_or(self.share.min(1.0)).min(1.0);
        if self.share.is_nan() || (wanted - self.share).abs() >= POWER_STEP {
            self.share = wanted;
        }
        for power in powers[self.next..].iter_mut().filter(|power| **power > 0.0) {
            let most = *power * cold;
            *power = (most * self.share).round().max(least).min(most);
        }
        self.next = powers.len();
    }
}
