//! One bead that winds up a closed wall, and starts and ends flat.
//!
//! Turn k is centred on course k, and rises by its pitch on the way round. A helix that took its
//! whole pitch at once would have to start from no height, at no finite speed. So the pitch grows
//! from 0 to one layer over the first turns and falls again over the last. What a turn has not
//! risen, the next climbs in its first few millimetres, onto the start of the bead below.

use super::check::Survey;
use super::pairing::Pair;
use super::pass::{Entry, Pass, Stop, thinned};
use super::path::Layout;

/// At this many, the ramps change a unit's height by 8% at most, and by 1.4% from one turn to the next.
const RAMP_TURNS: f64 = 12.0;

/// The climb's length, in layer heights.
const CLIMB: f64 = 4.0;

impl Layout<'_> {
    pub fn turn(&self, turn: usize) -> Vec<Pass> {
        let (seam, round) = (self.seams[turn], self.stack.courses[turn].middle.length());
        let creep = if turn == self.last { 0.0 } else { seam.creep };
        let length = round + creep;
        let climb = (CLIMB * self.process.layer_height).min(length / 8.0);
        let pitch = self.pitch(turn);
        let shortfall = turn.checked_sub(1).map_or(0.0, |before| 1.0 - (self.pitch(before) + pitch) / 2.0);
        let gain = self.pitch(turn + 1) - pitch;

        let leg = |wedge: usize, from: f64, to: f64| {
            let side = turn - wedge;
            let stop = |pair: Pair| {
                let gone = pair[side] - seam.start;
                let past_half = gone / length - 0.5;
                let level = side as f64 + pitch * past_half - shortfall * (1.0 - gone / climb).max(0.0);
                self.stop(wedge, pair, level, 1.0 + gain * past_half - pitch * creep / length)
            };
            let pairs = self.stack.wedges[wedge].between(side, seam.start + from, seam.start + to);
            pairs.into_iter().map(stop).collect::<Vec<Stop>>()
        };
        let (below, above) = (turn.saturating_sub(1), turn.min(self.stack.wedges.len() - 1));
        let climbing = leg(below, 0.0, climb);
        let rest = [leg(below, climb, length / 2.0), leg(above, length / 2.0, length)].concat();
        let pass = |layer: usize, stops: Vec<Stop>| Pass {
            layer: layer as u32,
            bead: 0,
            entry: if turn == 0 { Entry::Travel } else { Entry::Onward },
            stops: thinned(stops, self.chord(layer)),
        };
        if turn == self.last {
            // The last layer is the flat part alone.
            vec![pass(below, climbing), pass(turn, rest)]
        } else {
            vec![pass(turn, [climbing, rest].concat())]
        }
    }

    /// In layers. A short duct never reaches the whole pitch.
    fn pitch(&self, turn: usize) -> f64 {
        let ramp = RAMP_TURNS.min(self.last as f64 / 2.0);
        let share = (turn.min(self.last.saturating_sub(turn)) as f64 / ramp).min(1.0);
        let eased = if share < 0.5 { 2.0 * share * share } else { 1.0 - 2.0 * (1.0 - share) * (1.0 - share) };
        eased * (ramp * ramp) / (RAMP_TURNS * RAMP_TURNS)
    }

    /// At `level` through the wedge. The bead reaches as far into the next wedge, and `scale` times that.
    fn stop(&self, wedge: usize, pair: Pair, level: f64, scale: f64) -> Stop {
        let unit = self.stack.unit(wedge, pair);
        let above = |survey: &Survey| survey.height_at(&self.stack.courses[wedge + 1].middle, pair[1]);
        let next = self.surveys.get(wedge + 1).map_or(unit.height, above);
        let height = scale * (unit.height + level * (next - unit.height));
        Stop { pose: unit.pose(level), height, volume: height / self.process.layer_height, step: unit.step }
    }
}
