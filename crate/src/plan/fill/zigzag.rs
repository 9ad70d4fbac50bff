//! Scan lines parallel to x across one monotone area. Lengths are in spacings.

use super::bead::{Bead, Knot};
use crate::Role;
use crate::geometry::Point2;

/// A turn that runs back along its own scan line keeps this share of the pitch away from it.
const TURN_CLEARANCE: f64 = 0.45;
/// The farthest inside that the outermost lines may lie.
const DEEPEST_INSET: f64 = 0.4;

/// The area that the centres of the scan lines may cover.
pub struct Monotone {
    /// The left and the right edge, both from bottom to top.
    sides: [Vec<Point2>; 2],
    /// The y of the first scan line and of the last.
    span: [f64; 2],
}

impl Monotone {
    /// `outline` is a closed counter-clockwise loop. Small dips in its sides are flattened.
    pub fn new(outline: &Bead) -> Self {
        let ring = &outline.points()[1..];
        let by_height = |one: &usize, other: &usize| ring[*one].y.total_cmp(&ring[*other].y);
        let bottom = (0..ring.len()).min_by(by_height).unwrap_or(0);
        let top = (0..ring.len()).max_by(by_height).unwrap_or(0);
        let side = |step: usize| {
            let (mut index, mut side) = (bottom, vec![ring[bottom]]);
            while index != top {
                index = (index + step) % ring.len();
                side.push(Point2::new(ring[index].x, ring[index].y.max(side[side.len() - 1].y)));
            }
            side
        };
        let (low, high) = (ring[bottom].y, ring[top].y);
        let area = Self { sides: [side(ring.len() - 1), side(1)], span: [low, high] };
        Self { span: [area.outermost(low, high), area.outermost(high, low)], ..area }
    }

    /// The distance from the first scan line to the last.
    pub fn height(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    /// The left and right ends of the first scan line, and of the last.
    pub fn outermost_lines(&self) -> [[Point2; 2]; 2] {
        self.span.map(|y| self.line(y))
    }

    /// The ends of `count` lines, at least two, spread evenly from bottom to top, and their pitch.
    fn lines(&self, count: usize) -> (Vec<[Point2; 2]>, f64) {
        let pitch = self.height() / (count - 1) as f64;
        ((0..count).map(|number| self.line(self.span[0] + number as f64 * pitch)).collect(), pitch)
    }

    fn line(&self, y: f64) -> [Point2; 2] {
        self.sides.each_ref().map(|side| {
            let above = side.partition_point(|point| point.y < y).clamp(1, side.len() - 1);
            let (low, high) = (side[above - 1], side[above]);
            Point2::new(low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y).max(1e-12), y)
        })
    }

    /// Where the outermost line lies, going from the extreme `from` toward `to`. On an edge that is
    /// nearly flat, a line at the very extreme would be a stub and leave a groove beside it.
    fn outermost(&self, from: f64, to: f64) -> f64 {
        let deepest = (to - from).signum() * DEEPEST_INSET.min((to - from).abs() / 4.0);
        let width = |y: f64| (self.line(y)[1] - self.line(y)[0]).x;
        let enough = 0.9 * width(from + deepest) - 1.5;
        (1..10)
            .map(|step| from + deepest * f64::from(step) / 10.0)
            .find(|&y| width(y) >= enough)
            .unwrap_or(from + deepest)
    }

    fn turn(&self, side: usize, from: Point2, to: Point2) -> Vec<Point2> {
        let edge = &self.sides[side];
        let between =
            &edge[edge.partition_point(|point| point.y <= from.y)..edge.partition_point(|point| point.y < to.y)];
        turn(from, between, to, if side == 0 { -1.0 } else { 1.0 })
    }

    /// One zigzag from bottom to top, whose first line starts on the left (0) or the right (1).
    pub fn zigzag(&self, count: usize, first_side: usize) -> Bead {
        let (lines, pitch) = self.lines(count);
        let mut knots = vec![Knot::new(lines[0][first_side], pitch, Role::Fill)];
        for (number, line) in lines.iter().enumerate() {
            let side = (first_side + number + 1) % 2;
            knots.push(Knot::new(line[side], pitch, Role::Fill));
            if let Some(next) = lines.get(number + 1) {
                knots.extend(
                    self.turn(side, line[side], next[side]).into_iter().map(|point| Knot::new(point, 1.0, Role::Fill)),
                );
            }
        }
        Bead { knots }
    }

    /// An even number of lines, closed in pairs. Spliced together they zigzag out and back.
    pub fn closed_pairs(&self) -> Vec<Bead> {
        let (lines, pitch) = self.lines(2 * ((self.height() + 1.0) / 2.0 + 0.6).max(1.0) as usize);
        let pair = |pair: &[[Point2; 2]]| {
            let mut left = self.turn(0, pair[0][0], pair[1][0]);
            left.reverse();
            let right = self.turn(1, pair[0][1], pair[1][1]);
            Bead::through(pair[0].into_iter().chain(right).chain(left).chain([pair[0][0]]), pitch, Role::Fill)
        };
        lines.chunks_exact(2).map(pair).collect()
    }
}

/// The way from the end of one scan line to the start of the next one up, `to` included. It follows
/// the `edge` between them, but never closely along either line. `outward` is the sign of x away
/// from the lines.
pub fn turn(from: Point2, edge: &[Point2], to: Point2, outward: f64) -> Vec<Point2> {
    let clearance = TURN_CLEARANCE * (to.y - from.y);
    let mut points = vec![from];
    for &point in edge.iter().chain([&to]) {
        // Extra corners where the edge leaves and enters the bands beside the lines.
        let last = points[points.len() - 1];
        let bands = [from.y + clearance, to.y - clearance].into_iter().filter(|&y| last.y < y && y < point.y);
        points.extend(bands.map(|y| last.lerp(&point, (y - last.y) / (point.y - last.y))));
        points.push(point);
    }
    let runs_along = |end: Point2| {
        points.iter().any(|point| {
            (point.y - end.y).abs() <= clearance + 1e-9
                && (end.x - point.x) * outward > 1.5 * (point.y - end.y).abs() + 0.05
        })
    };
    let lowest = from.y + if runs_along(from) { clearance } else { clearance / 10.0 };
    let highest = to.y - if runs_along(to) { clearance } else { clearance / 10.0 };
    let clear = points.iter().filter(|point| (lowest - 1e-9..=highest + 1e-9).contains(&point.y));
    let step_up = runs_along(from).then(|| Point2::new(from.x, lowest));
    let step_in = runs_along(to).then(|| Point2::new(to.x, highest));
    let mut way: Vec<Point2> =
        [from].into_iter().chain(step_up).chain(clear.copied()).chain(step_in).chain([to]).collect();
    way.dedup();
    crate::geometry::curve::simplified(&way, super::bead::POSITION_TOLERANCE).split_off(1)
}
