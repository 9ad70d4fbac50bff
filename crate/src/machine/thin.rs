//! Leaves out the points that a controller's own interpolation makes good.
//!
//! Each move is stretched as far as it stays within the tolerances at every point that it replaces.
//! Points are compared at the same share of the way, so a path that doubles back is kept. No move
//! spans a change of laser or power, or a dwell. A merged move takes as long as those it replaces,
//! but for the rounding of its speed, so it lays the same volume.

use std::collections::BTreeMap;

use super::circle::middle_of_arc;
use super::{Point, Setup};
use crate::geometry::Point3;
use crate::geometry::statistics::significant;

/// The middle of each circular move, by the index of its end.
pub type Vias = BTreeMap<usize, Point3>;

/// Short of a half turn by enough that no controller can go round the other way.
const MOST_TURN: f64 = 45.0;
/// What writing three decimals may add to a position's error.
const ROUNDING: f64 = 0.001;
/// An arc is tried over up to this many moves, and given up after so many misses in a row.
const LONGEST_ARC: usize = 100;
const MOST_MISSES: usize = 3;

struct Thinner<'a> {
    points: &'a [Point],
    setup: &'a Setup,
    /// Speeds that are written as they are.
    nominal: &'a [f64],
    /// As a share.
    speed_tolerance: f64,
    /// The way and the time from the first point to each.
    ways: Vec<f64>,
    times: Vec<f64>,
    position: f64,
    /// In radians.
    angle: f64,
}

pub fn thinned(points: &[Point], setup: &Setup, nominal: &[f64]) -> Vec<Point> {
    let thinner = Thinner::new(points, setup, nominal);
    let (mut kept, mut first) = (vec![points[0]], 0);
    while first + 1 < points.len() {
        let (last, speed) = thinner.farthest(first);
        kept.push(Point { speed, ..points[last] });
        first = last;
    }
    kept
}

/// Within the same tolerances in fewer words: a bead keeps its speed round corners, and runs in arcs where it can.
pub fn compacted(points: &[Point], setup: &Setup) -> (Vec<Point>, Vias) {
    let steady = Thinner::new(points, setup, &[]).steadied();
    let thinner = Thinner { speed_tolerance: 0.0, ..Thinner::new(&steady, setup, &[]) };
    let (mut kept, mut vias, mut first) = (vec![points[0]], Vias::new(), 0);
    while first + 1 < points.len() {
        let mut last = thinner.farthest(first).0;
        // An arc has two points, so it must go as far as two lines.
        let pays = |arc: &(usize, Point3)| arc.0 > last && arc.0 >= thinner.farthest(last).0;
        if let Some((end, via)) = thinner.longest_arc(first).filter(pays) {
            vias.insert(kept.len(), via);
            last = end;
        }
        kept.push(steady[last]);
        first = last;
    }
    (kept, vias)
}

impl<'a> Thinner<'a> {
    fn new(points: &'a [Point], setup: &'a Setup, nominal: &'a [f64]) -> Self {
        let (mut ways, mut times) = (vec![0.0], vec![0.0]);
        for (index, pair) in points.windows(2).enumerate() {
            // A turn on the spot has a little length, to give it shares.
            let way = pair[0].distance(&pair[1]).max(1e-5 * (pair[1].axis() - pair[0].axis()).norm()).max(1e-9);
            ways.push(ways[index] + way);
            times.push(times[index] + way / pair[1].speed);
        }
        // A table takes half of the angle at its pole, and some of each tolerance goes between the points.
        let angle = setup.program.angle_tolerance.to_radians() * if setup.has_table() { 0.45 } else { 0.9 };
        let share = if setup.moves_in_machine_axes() { 0.9 } else { 1.0 };
        let position = share * setup.program.position_tolerance - ROUNDING;
        let speed_tolerance = 0.0098 * setup.program.speed_tolerance;
        Self { points, setup, nominal, speed_tolerance, ways, times, position, angle }
    }

    /// The points, with one speed for each run of moves that may share one.
    fn steadied(&self) -> Vec<Point> {
        let (mut steady, mut first) = (self.points.to_vec(), 0);
        while first + 1 < steady.len() {
            let (last, speed) = self.stretched(first, |_| true);
            steady[first + 1..=last].iter_mut().for_each(|point| point.speed = speed);
            first = last;
        }
        steady
    }

    /// Its end and its middle. The nozzle and the table hold still on an arc.
    fn longest_arc(&self, first: usize) -> Option<(usize, Point3)> {
        let (from, lead) = (&self.points[first], &self.points[first + 1]);
        let belongs = |point: &&Point| {
            point.power.is_some()
                && (point.power, point.speed, point.table) == (lead.power, lead.speed, from.table)
                && from.turn(point) < 1e-4
        };
        let (mut places, mut best) = (vec![from.position], None::<(usize, Point3)>);
        for (point, last) in self.points[first + 1..].iter().take(LONGEST_ARC).take_while(belongs).zip(first + 1..) {
            places.push(point.position);
            // The rounding of all three points moves the arc.
            match (places.len() > 2).then(|| middle_of_arc(&places, self.position - ROUNDING)).flatten() {
                Some(via) => best = Some((last, via)),
                None if best.is_some_and(|(end, _)| last >= end + MOST_MISSES) => break,
                None => {}
            }
        }
        best
    }

    fn farthest(&self, first: usize) -> (usize, f64) {
        self.stretched(first, |last| self.follows(first, last))
    }

    /// A far end that `suits` for the move from `first`, found by doubling and then halving, with its speed.
    fn stretched(&self, first: usize, suits: impl Fn(usize) -> bool) -> (usize, f64) {
        let own = self.points[first + 1].speed;
        let mut best = (first + 1, self.speed(first, first + 1).unwrap_or(own));
        let mut refused = self.points.len();
        let mut doubling = true;
        while best.0 + 1 < refused {
            let last = if doubling { (2 * best.0 - first).min(refused - 1) } else { best.0.midpoint(refused) };
            match self.speed(first, last).filter(|_| suits(last)) {
                Some(speed) => best = (last, speed),
                None => (refused, doubling) = (last, false),
            }
        }
        best
    }

    /// One speed for the moves up to `last`, if they may be one move. Few digits keep programs short.
    fn speed(&self, first: usize, last: usize) -> Option<f64> {
        let moves = &self.points[first + 1..=last];
        if moves.windows(2).any(|pair| pair[0].power != pair[1].power || pair[0].stands()) {
            return None;
        }
        let is_kept = self.speed_tolerance == 0.0 || self.nominal.contains(&moves[0].speed);
        if is_kept && moves.iter().all(|step| step.speed == moves[0].speed) {
            return Some(moves[0].speed);
        }
        let mean = (self.ways[last] - self.ways[first]) / (self.times[last] - self.times[first]);
        let fits = |speed: &f64| moves.iter().all(|step| (speed / step.speed - 1.0).abs() <= self.speed_tolerance);
        [3, 4].into_iter().map(|digits| significant(mean, digits)).find(fits)
    }

    fn follows(&self, first: usize, last: usize) -> bool {
        let (from, to) = (&self.points[first], &self.points[last]);
        if from.turn(to) > MOST_TURN || from.table_travel(to).iter().any(|&travel| travel > MOST_TURN) {
            return false;
        }
        (first + 1..last).all(|index| {
            let share = (self.ways[index] - self.ways[first]) / (self.ways[last] - self.ways[first]);
            let (wanted, mut reached) = (&self.points[index], from.toward(to, share));
            if self.setup.moves_in_machine_axes() {
                let [start, end] = [from, to].map(|end| self.setup.part_on_table(end.table) * end.position);
                reached.position =
                    self.setup.part_on_table(reached.table).inverse_transform_point(&start.lerp(&end, share));
            }
            let [tilt, turn] = reached.table_travel(wanted).map(f64::to_radians);
            reached.distance(wanted) <= self.position
                && (reached.axis() - wanted.axis()).norm() <= self.angle
                && libm::hypot(tilt, turn * libm::sin(wanted.table[0].to_radians())) <= self.angle
        })
    }
}
