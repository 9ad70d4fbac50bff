//! Gives a pass the speeds that lay what is asked of it, on a machine that slows for corners and short moves.

use crate::Move;
use crate::geometry::curve;
use crate::model::draft::Pass;
use crate::model::process::Process;
use crate::model::running::RunSettings;
use crate::simulate::motion::Leg;
use crate::simulate::top::{self, Cell, Surplus};

/// The most that a bead's metal is changed for the layers under it, so that its own layer stays even.
const MOST_CHANGE: f64 = 0.2;
/// What a change of speed must save, as the square of a share over a spacing: at a move's end, and where it takes a new
/// move. The second is a bead 3.5% off over a bead's width.
const CHANGE_COSTS: [f64; 2] = [0.0003, 0.002];
/// More than any error that a stretch which is too short could save.
const TOO_SHORT: f64 = 1e3;
/// A move is not divided into one of fewer spacings.
const SHORTEST_PART: f64 = 0.5;
/// A speed need not hold for more spacings than this, however wide the bead.
const LONGEST_HOLD: f64 = 6.0;

pub struct Runner<'a> {
    pub process: &'a Process,
    pub run: &'a RunSettings,
    /// How far the path lies off the work.
    pub raised: f64,
}

/// What a move is planned to lay, and can.
#[derive(Clone, Copy)]
struct Allowed {
    /// In nominal beads: as planned, and the least that it has the length for.
    planned: f64,
    least: f64,
    /// Of the nozzle's way, and that over the spot's.
    length: f64,
    ratio: f64,
}

impl Runner<'_> {
    /// As the pass will be run: from its lead or else from above, and out the same way.
    pub fn legs(&self, pass: &Pass) -> Vec<Leg> {
        let (moves, &Process { lift, travel_speed, motion, .. }) = (&pass.moves, self.process);
        let way = |pair: &[Move]| (pair[1].point() - pair[0].point(), pair[1].speed);
        let lead =
            |pair: &[Move], length: f64| (way(pair).0.try_normalize(1e-9).unwrap_or_default() * length, pair[1].speed);
        let last = moves.len() - 1;
        let before = [(moves[0].pose().axis * -lift, travel_speed), lead(&moves[..2], self.run.lead_in)];
        let after = [lead(&moves[last - 1..], self.run.lead_out), (moves[last].pose().axis * lift, travel_speed)];
        let mut legs = motion.run_along(before.into_iter().chain(moves.windows(2).map(way)).chain(after));
        legs.truncate(last + 2);
        legs.split_off(2)
    }

    fn allowed(&self, from: &Move, to: &Move) -> Allowed {
        let (process, length) = (self.process, (to.point() - from.point()).norm());
        let ratio = to.way_over_spots(from, self.raised);
        let planned = process.share_at(to.speed / ratio);
        let least = process.share_at((process.motion.fastest_on(length) / ratio).min(process.max_speed));
        // A move that is too short even at nominal speed keeps that, so that it is told of and not hidden.
        Allowed { planned, least: least.min(planned.max(1.0)), length, ratio }
    }

    /// Asks no move for a speed over nominal that it is too short for. Says whether it changed any.
    pub fn restrain(&self, pass: &mut Pass) -> bool {
        let mut has_changed = false;
        for at in 1..pass.moves.len() {
            let Allowed { planned, least, ratio, .. } = self.allowed(&pass.moves[at - 1], &pass.moves[at]);
            if least > planned + 1e-9 {
                (pass.moves[at].speed, has_changed) = (ratio * self.process.speed_for(least), true);
            }
        }
        has_changed
    }

    /// Speeds each move up by as much as the machine would linger on it. Says whether it changed any.
    pub fn hurry(&self, pass: &mut Pass) -> bool {
        let mut has_changed = false;
        for (at, leg) in (1..).zip(self.legs(pass)) {
            let (from, to) = (pass.moves[at - 1], &mut pass.moves[at]);
            if leg.length > 0.0 && leg.length < (1.0 - 1e-6) * to.speed * leg.seconds() {
                let Allowed { planned, least, ratio, .. } = self.allowed(&from, to);
                let laid = self.process.share_at(leg.length / leg.seconds() / ratio);
                to.speed = ratio * self.process.speed_for((planned * planned / laid).max(least));
                has_changed = true;
            }
        }
        has_changed
    }

    /// Gives the pass speeds that each hold for a bead's width or more, and its cells the numbers of its new moves.
    pub fn level(&self, pass: &mut Pass, cells: &mut [Cell], surplus: &[Surplus]) {
        let process = self.process;
        top::lay(cells, &self.legs(pass), process);
        let allowed: Vec<Allowed> = pass.moves.windows(2).map(|pair| self.allowed(&pair[0], &pair[1])).collect();
        let stretches = self.stretches(cells, surplus, &allowed);

        let (mut new, mut at) = (Pass { moves: vec![pass.moves[0]], sources: vec![None] }, 0);
        let mut stretches = stretches.into_iter().peekable();
        for own in cells.chunk_by_mut(|one, other| one.leg == other.leg) {
            let (leg, count) = (own[0].leg, own.len());
            for (cell, part) in own.iter_mut().zip(1..) {
                let Some(&(end, speed)) = stretches.peek() else { break };
                (cell.leg, at) = (new.moves.len() - 1, at + 1);
                if part == count || at == end {
                    let step = Move { speed: speed * allowed[leg].ratio, ..pass.moves[leg + 1] };
                    let cut = || step.at(pass.moves[leg].pose().toward(step.pose(), part as f64 / count as f64));
                    new.moves.push(if part == count { step } else { cut() });
                    new.sources.push(pass.sources[leg + 1]);
                }
                stretches.next_if(|_| at == end);
            }
        }
        *pass = new;
    }

    /// Each as the count of cells up to its end, and the spot's speed.
    fn stretches(&self, cells: &[Cell], surplus: &[Surplus], allowed: &[Allowed]) -> Vec<(usize, f64)> {
        let (process, [lowest, highest]) = (self.process, self.process.share_limits());
        // Up to each cell: the length in spacings, and along it the sums of the share asked for and of its square.
        let (mut sums, mut costs) = (vec![[0.0; 3]], Vec::with_capacity(cells.len() + 1));
        // The least shares that short moves allow, and how many of them have begun by the end of each cell.
        let (mut floors, mut begun) = (Vec::new(), vec![0]);
        for own in cells.chunk_by(|one, other| one.leg == other.leg) {
            let Allowed { planned, least, length, ratio } = allowed[own[0].leg];
            let shortest =
                (process.motion.shortest_move * process.max_speed * ratio).max(SHORTEST_PART * process.spacing);
            let margin = (shortest / length * own.len() as f64).ceil().min(1e9) as usize;
            floors.extend((least > lowest).then_some(least));
            for (part, cell) in own.iter().enumerate() {
                let change = surplus[costs.len()].share.clamp(-MOST_CHANGE, MOST_CHANGE);
                let share = (planned * (planned / cell.share - change)).max(least).min(highest);
                let ([way, metal, square], own_way) = (sums[sums.len() - 1], cell.length / process.spacing);
                sums.push([way + own_way, metal + own_way * share, square + own_way * share * share]);
                let within = if part.min(own.len() - part) < margin { f64::INFINITY } else { CHANGE_COSTS[1] };
                costs.push(if part == 0 { CHANGE_COSTS[0] } else { within });
                begun.push(floors.len());
            }
        }
        costs.push(0.0);

        // No cell is much under a quarter of a spacing, so this many reach back past the shortest stretch.
        let hold = (process.width / process.spacing).min(LONGEST_HOLD);
        let window = (4.0 * hold + 4.5) as usize;
        // One short move holds back its whole stretch. Of a long row of them, the last few stand for all.
        let held = |from: usize, to: usize, mean: f64, most: usize| {
            floors[begun[from].max(begun[to].saturating_sub(most))..begun[to]]
                .iter()
                .fold(mean, |all, &own| all.max(own))
        };
        let between = |from: usize, to: usize| [sums[to][0] - sums[from][0], sums[to][1] - sums[from][1]];
        let cost = |from: usize, to: usize, _| {
            let [way, metal] = between(from, to);
            if way < hold {
                return TOO_SHORT;
            }
            let share = held(from, to, metal / way, window);
            costs[to] + (sums[to][2] - sums[from][2]) + share * (share * way - 2.0 * metal)
        };
        let ends = curve::cheapest_split(sums.len(), window, |at| costs[at].is_finite(), cost);
        let stretch = |span: &[usize]| {
            let [way, metal] = between(span[0], span[1]);
            (span[1], process.speed_for(held(span[0], span[1], metal / way, usize::MAX)))
        };
        ends.windows(2).map(stretch).collect()
    }
}
