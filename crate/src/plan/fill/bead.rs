//! A bead in the plane: what the patterns make, and the leveller adjusts.

use crate::Role;
use crate::geometry::{Point2, curve};

/// The end of one straight piece of a bead, with that piece's settings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Knot {
    pub point: Point2,
    /// Volume per length, as a share of a nominal bead's.
    pub share: f64,
    pub role: Role,
    pub region: u32,
}

impl Knot {
    pub fn new(point: Point2, share: f64, role: Role) -> Self {
        Self { point, share, role, region: 0 }
    }

    pub fn moved_to(self, point: Point2) -> Self {
        Self { point, ..self }
    }
}

/// One laser-on run of at least two knots. The first knot's settings mean nothing.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Bead {
    pub knots: Vec<Knot>,
}

/// How far thinning may move a contour, in spacings. Other beads may move twice as far.
pub const POSITION_TOLERANCE: f64 = 0.02;
/// How much volume thinning may shift along a bead, in spacings of nominal bead.
const VOLUME_TOLERANCE: f64 = 0.06;
/// A piece shorter than this is dropped, if that moves the bead by less than the second figure.
const STUB: [f64; 2] = [0.3, 0.045];

impl Bead {
    pub fn through(points: impl IntoIterator<Item = Point2>, share: f64, role: Role) -> Self {
        Self { knots: points.into_iter().map(|point| Knot::new(point, share, role)).collect() }
    }

    pub fn start(&self) -> Point2 {
        self.knots[0].point
    }

    pub fn end(&self) -> Point2 {
        self.knots[self.knots.len() - 1].point
    }

    pub fn is_closed(&self) -> bool {
        self.start() == self.end()
    }

    pub fn points(&self) -> Vec<Point2> {
        self.knots.iter().map(|knot| knot.point).collect()
    }

    pub fn segments(&self) -> impl Iterator<Item = [Point2; 2]> + '_ {
        self.knots.windows(2).map(|pair| [pair[0].point, pair[1].point])
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|[start, end]| (end - start).norm()).sum()
    }

    pub fn in_region(mut self, region: u32) -> Self {
        self.knots.iter_mut().for_each(|knot| knot.region = region);
        self
    }

    pub fn reversed(&self) -> Self {
        let last = self.knots.len() - 1;
        let knot = |index: usize| self.knots[(index + 1).min(last)].moved_to(self.knots[index].point);
        Self { knots: (0..=last).rev().map(knot).collect() }
    }

    /// Goes on along `other`, by a link if it does not start where this ends.
    pub fn extend(&mut self, other: &Self) {
        if self.knots.last().is_none_or(|last| last.point != other.start()) {
            self.knots.push(Knot { role: Role::Link, share: 1.0, ..other.knots[1] }.moved_to(other.start()));
        }
        self.knots.extend(&other.knots[1..]);
    }

    /// With as few knots as keep its shape and the spread of its volume. Lengths are in spacings.
    pub fn thinned(&self) -> Self {
        let (knots, points) = (&self.knots, self.points());
        let along = Measured::new(self).along;
        let mut volume = vec![0.0; knots.len()];
        (1..knots.len()).for_each(|index| {
            volume[index] = volume[index - 1] + (along[index] - along[index - 1]) * knots[index].share
        });
        let mut kept = vec![0];
        for run in knots[1..].chunk_by(|one, other| (one.role, one.region) == (other.role, other.region)) {
            let base = kept[kept.len() - 1];
            let tolerance = if run[0].role == Role::Contour { POSITION_TOLERANCE } else { 2.0 * POSITION_TOLERANCE };
            // Corners come first, so that a change of speed adds no knot just beside one.
            let stray = |first: usize, last: usize| {
                curve::farthest(&points, first, last, tolerance).or_else(|| {
                    let share = (volume[last] - volume[first]) / (along[last] - along[first]).max(1e-12);
                    let shifted = |at: usize| (volume[at] - volume[first] - share * (along[at] - along[first])).abs();
                    curve::worst((first + 1..last).map(|at| (at, shifted(at))), VOLUME_TOLERANCE)
                })
            };
            let is_needless = |before: usize, at: usize, after: usize| {
                curve::Chord::new(points[before], points[after]).squared_distance(points[at]) <= tolerance * tolerance
                    && stray(before, after).is_none()
            };
            let found = curve::split(base..base + run.len() + 1, |at| curve::is_corner(&points, at, tolerance), stray);
            kept.extend(&curve::without_needless(&found, is_needless)[1..]);
        }
        let mut thinned = vec![knots[0]];
        let kept = self.without_stubs(&kept);
        for pair in kept.windows(2).filter(|pair| knots[pair[0]].point != knots[pair[1]].point) {
            let share = (volume[pair[1]] - volume[pair[0]]) / (along[pair[1]] - along[pair[0]]);
            thinned.push(Knot { share, ..knots[pair[1]] });
        }
        if thinned.len() < 2 { self.clone() } else { Self { knots: thinned } }
    }

    fn without_stubs(&self, kept: &[usize]) -> Vec<usize> {
        let point = |index: usize| self.knots[index].point;
        let mut needed: Vec<usize> = Vec::with_capacity(kept.len());
        for (position, &index) in kept.iter().enumerate() {
            let is_stub = |(&before, &after): (&usize, &usize)| {
                let (here, ahead) = (self.knots[index], self.knots[after]);
                let shortest = (here.point - point(before)).norm().min((ahead.point - here.point).norm());
                let strays =
                    |between: usize| curve::distance_to_segment([point(before), ahead.point], point(between)) > STUB[1];
                shortest < STUB[0]
                    && (here.role, here.region) == (ahead.role, ahead.region)
                    && !(before + 1..after).any(strays)
            };
            if !needed.last().zip(kept.get(position + 1)).is_some_and(is_stub) {
                needed.push(index);
            }
        }
        needed
    }
}

/// A bead with the distance along it to each knot. On a closed bead, distances wrap round.
pub struct Measured<'a> {
    pub bead: &'a Bead,
    pub along: Vec<f64>,
}

impl<'a> Measured<'a> {
    pub fn new(bead: &'a Bead) -> Self {
        let mut along = Vec::with_capacity(bead.knots.len());
        along.push(0.0);
        bead.segments().for_each(|[start, end]| along.push(along[along.len() - 1] + (end - start).norm()));
        Self { bead, along }
    }

    pub fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    pub fn wrapped(&self, distance: f64) -> f64 {
        if (0.0..self.length()).contains(&distance) {
            distance
        } else if self.bead.is_closed() {
            distance.rem_euclid(self.length())
        } else {
            distance.clamp(0.0, self.length())
        }
    }

    /// The index of the knot that ends the piece at this wrapped distance.
    fn piece(&self, distance: f64) -> usize {
        self.along.partition_point(|&along| along < distance).clamp(1, self.along.len() - 1)
    }

    pub fn at(&self, distance: f64) -> Knot {
        let distance = self.wrapped(distance);
        let index = self.piece(distance);
        let share = (distance - self.along[index - 1]) / (self.along[index] - self.along[index - 1]).max(1e-300);
        let end = self.bead.knots[index];
        end.moved_to(self.bead.knots[index - 1].point.lerp(&end.point, share))
    }

    /// The distance along the bead to where its `piece`th segment comes nearest to the point.
    pub fn project_on(&self, piece: usize, point: Point2) -> f64 {
        let share = curve::nearest_share([self.bead.knots[piece].point, self.bead.knots[piece + 1].point], point);
        self.along[piece] + share * (self.along[piece + 1] - self.along[piece])
    }

    pub fn project(&self, point: Point2) -> f64 {
        let distances = self.bead.segments().map(|segment| curve::distance_to_segment(segment, point));
        let nearest = distances.enumerate().min_by(|one, other| one.1.total_cmp(&other.1));
        self.project_on(nearest.map_or(0, |(piece, _)| piece), point)
    }

    /// How nearly straight it runs within `reach` of this place: chord over arc, 1 at most.
    pub fn straightness(&self, distance: f64, reach: f64) -> f64 {
        (self.at(distance + reach).point - self.at(distance - reach).point).norm() / (2.0 * reach)
    }

    /// The stretch that starts at `from` and runs forward for `length`.
    pub fn stretch(&self, from: f64, length: f64) -> Bead {
        let from = self.wrapped(from);
        let count = self.along.len() - 1;
        let mut knots = vec![self.at(from)];
        for unwrapped in self.piece(from).. {
            let (laps, index) = ((unwrapped - 1) / count, (unwrapped - 1) % count + 1);
            let gone = laps as f64 * self.length() + self.along[index] - from;
            if gone > length - 1e-6 || laps > 1 {
                knots.push(self.bead.knots[index].moved_to(self.at(from + length).point));
                break;
            } else if gone > 1e-6 {
                knots.push(self.bead.knots[index]);
            }
        }
        Bead { knots }
    }
}
