//! Says which point of one curve faces which point of a neighbour: the next layer, or a wall's other face.
//!
//! Where the two run parallel, a point is paired with the foot of its perpendicular. Between such
//! places both curves are walked in step, with each corner counted as a length of its own, so that
//! corner meets corner. The pairs never go backward on either curve, and hold every vertex of both.

use super::sampling::{least, look_up};
use super::strand::Strand;

/// Turns up to this angle, in radians, are a smooth curve's facets.
pub const FACET: f64 = 0.17;

/// Distances along the first and the second curve.
pub type Pair = [f64; 2];

pub struct Pairing {
    pairs: Vec<Pair>,
    /// The curves' lengths, if they are closed.
    laps: Option<Pair>,
}

impl Pairing {
    /// The curves must run the same way.
    pub fn new(curves: [&Strand; 2]) -> Self {
        let count = (curves[0].length() / 3.0).clamp(32.0, 192.0) as usize;
        let anchors = anchors(curves, count);
        let corner_length = 3.0 * curves[0].length() / count as f64;
        let (mut pairs, mut walks, mut stops) = (vec![anchors[0]], [Vec::new(), Vec::new()], Vec::new());
        for span in anchors.windows(2) {
            (0..2).for_each(|side| walk(curves[side], span[0][side], span[1][side], corner_length, &mut walks[side]));
            stops.extend(walks.iter().flatten().map(|row| row[0]).filter(|&stop| stop > 0.0));
            stops.sort_by(f64::total_cmp);
            stops.dedup();
            pairs.extend(stops.drain(..).map(|stop| [0, 1].map(|side| look_up(&walks[side], 0, stop))));
        }
        Self { pairs, laps: curves[0].is_closed().then(|| curves.map(Strand::length)) }
    }

    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The pair at a distance along the curve `side`.
    pub fn at(&self, side: usize, distance: f64) -> Pair {
        let shift = self.shift(self.lap_of(side, distance));
        let mut pair = [distance; 2];
        pair[1 - side] = look_up(&self.pairs, side, distance - shift[side]) + shift[1 - side];
        pair
    }

    /// The pairs from one distance along the curve `side` to another, both included.
    pub fn between(&self, side: usize, from: f64, to: f64) -> Vec<Pair> {
        let mut pairs = vec![self.at(side, from)];
        for lap in self.lap_of(side, from)..=self.lap_of(side, to) {
            let shift = self.shift(lap);
            let shifted = self.pairs.iter().map(|pair| [pair[0] + shift[0], pair[1] + shift[1]]);
            pairs.extend(shifted.filter(|pair| from < pair[side] && pair[side] < to));
        }
        pairs.push(self.at(side, to));
        pairs
    }

    fn lap_of(&self, side: usize, distance: f64) -> i32 {
        self.laps.map_or(0, |laps| ((distance - self.pairs[0][side]) / laps[side]).floor() as i32)
    }

    fn shift(&self, lap: i32) -> Pair {
        self.laps.unwrap_or_default().map(|length| length * f64::from(lap))
    }
}

/// Sure pairs, ascending, from one end to the other or once round.
fn anchors([one, other]: [&Strand; 2], count: usize) -> Vec<Pair> {
    let mut guess = 0.0;
    let foot = |step: usize| {
        let distance = (step as f64 + 0.5) / count as f64 * one.length();
        let (point, tangent) = (one.at(distance), one.tangent(distance));
        // The far side of a slim section may be nearer than the near side is.
        let found = other.nearest_among(point, guess, |segment| other.direction(segment).dot(&tangent) > 0.0)?;
        guess = found + other.length() / count as f64;
        let (reach, along) = (other.at(found) - point, other.tangent(found));
        (along.dot(&tangent) > 0.95 && reach.dot(&along).abs() <= 0.1 * reach.norm() + 1e-9)
            .then_some([distance, found])
    };
    let mut feet: Vec<Pair> = (0..count).filter_map(foot).collect();
    let lengths = [one.length(), other.length()];
    let mut first = [0.0; 2];
    if one.is_closed() {
        first = least(feet.iter().copied(), |pair| (one.at(pair[0]) - other.at(pair[1])).norm())
            .unwrap_or_else(|| [0.0, other.nearest_among(one.at(0.0), 0.0, |_| true).unwrap_or(0.0)]);
        for pair in &mut feet {
            *pair = [first[0] + one.wrapped(pair[0] - first[0]), first[1] + other.wrapped(pair[1] - first[1])];
        }
        feet.sort_by(|one, other| one[0].total_cmp(&other[0]));
    }
    let last = [first[0] + lengths[0], first[1] + lengths[1]];
    let mut anchors = vec![first];
    for pair in feet {
        let before = anchors[anchors.len() - 1];
        let advance = [0, 1].map(|side| (pair[side] - before[side]) / lengths[side]);
        if advance[0] > 0.0 && advance[1] > 0.0 && advance[1] < advance[0] + 0.25 && pair[1] < last[1] {
            anchors.push(pair);
        }
    }
    anchors.push(last);
    anchors
}

/// Replaces the rows by ones of [share of the walk, distance], in which the walk halts at each corner.
fn walk(curve: &Strand, from: f64, to: f64, corner_length: f64, rows: &mut Vec<[f64; 2]>) {
    let mut halted = 0.0;
    rows.clear();
    rows.push([0.0, from]);
    for (vertex, distance) in curve.vertices_between(from, to) {
        rows.push([distance - from + halted, distance]);
        // Most turns are told to be facets by their cosine, which is far quicker to find than their angle.
        let [before, after] = curve.directions_at(vertex);
        let corner = if before.dot(&after) > 1.0 - 0.49 * FACET * FACET { 0.0 } else { curve.turn(vertex) - FACET };
        if corner > 0.0 {
            halted += corner * corner_length;
            rows.push([distance - from + halted, distance]);
        }
    }
    let whole = to - from + halted;
    rows.push([whole, to]);
    rows.iter_mut().for_each(|row| row[0] /= whole);
}
