//! Redraws beads in few moves, none of them short, and with no sharp tip. Lengths are in spacings.
//!
//! A controller spends some least time on every move, and an arm all but stops to turn back. Powder keeps coming
//! meanwhile, so either leaves a lump.

use super::bead::{Bead, Knot};
use super::join::GOLDEN;
use super::untangle::near_crossings;
use crate::Role;
use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Region, Vector2, curve, planar};

/// It is worth a move to stray less than this from a contour, or from another bead. Levelling follows.
const STRAYS: [f64; 2] = [0.076, 0.2];
/// The same for the metal that is shifted along a bead, in spacings of nominal bead.
const SHIFTED: f64 = 0.12;
/// In moves: the least cost of one that is too short, that of one over pieces of two roles, and the most that a
/// variant's liking for a knot counts.
const SHORT_COST: f64 = 20.0;
const MIXED_COST: f64 = 3.0;
const LIKING: f64 = 0.3;
/// The farthest that a mitre may stand off the move that it replaces, but on a contour.
const MITRE: f64 = 0.25;
/// A contour's way round a square corner of the outline, and how far from the outline a mitre in its place may lie.
const ROUND_A_CORNER: f64 = 0.7;
const MITRE_DEPTHS: [f64; 2] = [0.4, 0.65];
/// How many knots back a move is tried from.
const WINDOW: usize = 7;
/// A turn with a lower cosine, which is one of over 115°, is made in two.
const SHARP: f64 = -0.42;
/// The most that is cut from a tip.
const BLUNTING: f64 = 0.6;

/// No move is under `shortest` long, unless a longer one would be far off its line or cross another.
pub fn runnable(beads: &[Bead], region: &Region, shortest: f64, variant: u32) -> Vec<Bead> {
    let outline = SegmentIndex::new(region.edges().collect(), 2.0);
    let redrawn = |is_tight: &dyn Fn(Point2) -> bool| -> Vec<Bead> {
        beads
            .iter()
            .map(|bead| {
                blunted(
                    mitred(coarsened(bead, shortest, variant, is_tight), &outline, shortest, is_tight),
                    shortest,
                    is_tight,
                )
            })
            .collect()
    };
    let crossings =
        |beads: &[Bead]| near_crossings(beads.iter().flat_map(Bead::segments).chain(region.edges()).collect());
    let (mut drawn, mut tight) = (redrawn(&|_| false), Vec::new());
    while let Some(is_near) = crossings(&drawn) {
        if tight.len() == 3 {
            return beads.to_vec();
        }
        tight.push(is_near);
        drawn = redrawn(&|point| tight.iter().any(|is_near| is_near(point)));
    }
    drawn
}

/// What a straight move between two knots makes of the bead between them.
struct Shortcut {
    length: f64,
    /// The farthest that the bead is from it, and the area on its left.
    stray: f64,
    area: f64,
    volume: f64,
    /// The most volume that it shifts along the bead.
    shifted: f64,
    /// The knot that ends the longest of its pieces.
    longest: Knot,
    is_mixed: bool,
}

impl Shortcut {
    fn new(knots: &[Knot], lengths: &[f64]) -> Self {
        let (start, end) = (knots[0].point, knots[knots.len() - 1].point);
        let (chord, way) = (curve::Chord::new(start, end), lengths[1..].iter().sum::<f64>());
        let volume: f64 = knots.iter().zip(lengths).skip(1).map(|(knot, length)| knot.share * length).sum();
        let (mut stray, mut area, mut ahead, mut shifted, mut longest) = (0.0f64, 0.0, 0.0f64, 0.0f64, 1);
        for at in 1..knots.len() {
            stray = stray.max(chord.squared_distance(knots[at].point));
            area += (knots[at].point - start).perp(&(knots[at - 1].point - start)) / 2.0;
            ahead += lengths[at] * (knots[at].share - volume / way);
            shifted = shifted.max(ahead.abs());
            longest = if lengths[at] > lengths[longest] { at } else { longest };
        }
        let longest = knots[longest];
        let is_mixed = knots[1..].iter().any(|knot| (knot.role, knot.region) != (longest.role, longest.region));
        Self { length: (end - start).norm(), stray: stray.sqrt(), area, volume, shifted, longest, is_mixed }
    }

    /// In moves. Straying costs little up to its tolerance, and then soon more than anything.
    fn cost(&self, shortest: f64) -> f64 {
        let tolerance = STRAYS[usize::from(self.longest.role != Role::Contour)];
        let short = if self.length < shortest { SHORT_COST * (2.0 - self.length / shortest) } else { 0.0 };
        let (steep, mixed) = (|share: f64| (share * share) * (share * share), f64::from(self.is_mixed) * MIXED_COST);
        1.0 + steep(self.stray / tolerance) + steep(self.shifted / SHIFTED) + short + mixed
    }
}

/// Knots where it `is_tight` stay as they are.
fn coarsened(bead: &Bead, shortest: f64, variant: u32, is_tight: &dyn Fn(Point2) -> bool) -> Bead {
    let knots = &bead.knots;
    let lengths: Vec<f64> = [0.0].into_iter().chain(bead.segments().map(|[start, end]| (end - start).norm())).collect();
    let pinned: Vec<bool> = knots.iter().map(|knot| is_tight(knot.point)).collect();
    let shortcut = |from: usize, to: usize| Shortcut::new(&knots[from..=to], &lengths[from..=to]);
    // Each variant likes other knots, or the facets round a hole would stand on each other.
    let liking = |knot: usize| LIKING * (knot as f64 * (GOLDEN + 0.29 * f64::from(variant))).fract();
    let liking: Vec<f64> = (0..knots.len()).map(liking).collect();
    let cost = |from: usize, to: usize, most: f64| {
        // Most shortcuts are ruled out by their middle knot alone.
        let middle =
            curve::Chord::new(knots[from].point, knots[to].point).squared_distance(knots[(from + to) / 2].point);
        let least = 1.0 + liking[to] + (middle / (STRAYS[1] * STRAYS[1])).powi(2);
        if least > most || pinned[from + 1..to].contains(&true) {
            f64::INFINITY
        } else {
            shortcut(from, to).cost(shortest) + liking[to]
        }
    };
    let kept = curve::cheapest_split(knots.len(), WINDOW, |_| true, cost);
    if kept.len() < if bead.is_closed() { 4 } else { 2 } {
        return bead.clone();
    }
    let moves: Vec<Shortcut> = kept.windows(2).map(|span| shortcut(span[0], span[1])).collect();
    // A chord lies inside its arc. Each knot moves out so far that the bead stays where it was on the whole.
    let place = |at: usize| {
        let (count, point) = (moves.len(), knots[kept[at]].point);
        if pinned[kept[at]] || !bead.is_closed() && (at == 0 || at == count) {
            return point;
        }
        let [before, after] = [(at + count - 1) % count, at % count];
        let across = planar::left_of(knots[kept[after + 1]].point - knots[kept[before]].point);
        let shift = (moves[before].area + moves[after].area) / (moves[before].length + moves[after].length);
        point + across.try_normalize(1e-9).unwrap_or_default() * shift
    };
    let mut coarse = vec![knots[0].moved_to(place(0))];
    for (shortcut, at) in moves.iter().zip(1..) {
        let share = shortcut.volume / (place(at) - place(at - 1)).norm().max(1e-9);
        coarse.push(Knot { share, ..shortcut.longest.moved_to(place(at)) });
    }
    Bead { knots: coarse }
}

/// Without the short moves that only cut a corner. Round a corner of the outline, that also keeps a contour clear.
fn mitred(bead: Bead, outline: &SegmentIndex, shortest: f64, is_tight: &dyn Fn(Point2) -> bool) -> Bead {
    let mut knots: Vec<Knot> = Vec::with_capacity(bead.knots.len());
    for &next in &bead.knots {
        if let [.., before, from, to] = knots[..] {
            let (into, onward, cut) = (from.point - before.point, next.point - to.point, to.point - from.point);
            let [ahead, back] = [cut.perp(&onward), into.perp(&cut)].map(|own| own / into.perp(&onward));
            let corner = from.point + into * ahead;
            let fits = |depths: [f64; 2]| {
                let depth = outline.near(corner, 1.0).map(|(_, distance)| distance).fold(1.0, f64::min);
                (depths[0]..depths[1]).contains(&depth)
            };
            let is_contour = to.role == Role::Contour;
            if cut.norm() < if is_contour { shortest.max(ROUND_A_CORNER) } else { shortest }
                && ahead > 0.0
                && back > 0.0
                && into.dot(&onward) > -0.2 * into.norm() * onward.norm()
                && !is_tight(corner)
                && if is_contour {
                    fits(MITRE_DEPTHS)
                } else {
                    curve::distance_to_segment([from.point, to.point], corner) < MITRE
                }
            {
                // The two moves hold what the three did.
                let share = |knot: Knot, way: Vector2, gained: f64| {
                    (knot.share + to.share * cut.norm() / way.norm() / 2.0) / (1.0 + gained)
                };
                knots.truncate(knots.len() - 2);
                knots.push(Knot { share: share(from, into, ahead), ..from.moved_to(corner) });
                knots.push(Knot { share: share(next, onward, back), ..next });
                continue;
            }
        }
        knots.push(next);
    }
    Bead { knots }
}

/// With a move of length `width` across each sharp tip.
fn blunted(bead: Bead, width: f64, is_tight: &dyn Fn(Point2) -> bool) -> Bead {
    let (old, last) = (&bead.knots, bead.knots.len() - 1);
    let mut knots = vec![old[0]];
    for (at, &tip) in old.iter().enumerate().skip(1) {
        let next = if at < last { old[at + 1] } else { old[1] };
        let next = if at < last { next } else { next.moved_to(knots[1.min(knots.len() - 1)].point) };
        let legs: [Vector2; 2] = [knots[knots.len() - 1].point - tip.point, next.point - tip.point];
        let [back, on] = legs.map(|leg| leg.try_normalize(1e-9).unwrap_or_default());
        if -back.dot(&on) > SHARP || at == last && !bead.is_closed() || is_tight(tip.point) {
            knots.push(tip);
            continue;
        }
        let (opening, spare) = ((on - back).norm().max(1e-9), legs[0].norm().min(legs[1].norm()) - width);
        let cut = (width / opening).min(spare).clamp(0.0, BLUNTING);
        let aside = (on - back) / opening * (width - cut * opening).max(0.0) / 2.0;
        knots.push(tip.moved_to(tip.point + back * cut - aside));
        let share = cut * (tip.share + next.share) / width;
        knots.push(Knot { share, ..tip.moved_to(tip.point + on * cut + aside) });
        if at == last {
            knots[0].point = knots[knots.len() - 1].point;
        }
    }
    Bead { knots }
}
