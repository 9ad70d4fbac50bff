//! Divides webs and bosses, which have no skeleton to follow.
//!
//! A piece is halved until it is near the island size. Each cut is the best of many lines near the
//! even division: square to the walls that it meets, and clear of the walls that it passes.

use super::cuts::{self, Cut, OVERSHOOT};
use super::island::{Feature, Island, bearing};
use crate::base::order::Order;
use crate::geometry::{Point2, Region, Vector2, bounds, planar};

/// A piece longer than this many island sizes is divided.
const LONGEST: f64 = 1.4;
/// The least area of a piece, in square island sizes.
const LEAST_AREA: f64 = 0.12;
/// In degrees from the piece's own axes.
const TILTS: [f64; 11] = [0.0, 10.0, -10.0, 20.0, -20.0, 30.0, -30.0, 40.0, -40.0, 50.0, -50.0];
/// The cost of grazing a wall, and the most that one oblique meeting costs.
const GRAZE: f64 = 12.0;
/// The cost of a cut as long as its piece is broad. A longer one may run lengthwise along an arm.
const LENGTHWISE: f64 = 6.0;
/// How far to each side of a cut the walls are probed, in island sizes, and how much that counts.
const PROBES: [(f64, f64); 2] = [(0.04, 1.0), (0.1, 0.25)];
const MOST_TRIED: usize = 8;

pub struct Divider {
    pub size: f64,
    /// How far seams move between layers, and how many times that this layer's do.
    pub stagger: f64,
    pub phase: f64,
}

#[derive(Clone, Copy)]
struct Line {
    through: Point2,
    normal: Vector2,
}

impl Line {
    fn moved(self, distance: f64) -> Self {
        Self { through: self.through + self.normal * distance, ..self }
    }

    fn point(self, along: f64) -> Point2 {
        self.through + planar::left_of(self.normal) * along
    }

    /// How far along it enters and leaves the region, in order.
    fn crossings(self, region: &Region) -> Vec<f64> {
        let crossing = |edge: [Point2; 2]| {
            let [before, after] = edge.map(|point| (point - self.through).dot(&self.normal));
            let point = || edge[0].lerp(&edge[1], before / (before - after));
            ((before > 0.0) != (after > 0.0)).then(|| self.normal.perp(&(point() - self.through)))
        };
        let mut crossings: Vec<f64> = region.edges().filter_map(crossing).collect();
        crossings.sort_by(f64::total_cmp);
        crossings
    }

    fn cuts(self, region: &Region) -> Vec<Cut> {
        let cut = |span: &[f64]| [self.point(span[0] - OVERSHOOT), self.point(span[1] + OVERSHOOT)];
        self.crossings(region).chunks_exact(2).map(cut).collect()
    }

    /// A wall that it meets squarely is met at the same place by the lines to either side, and one
    /// that it grazes is met by only some of them.
    fn penalty(self, region: &Region, size: f64, breadth: f64) -> f64 {
        let own = self.crossings(region);
        let beside = |offset: f64| {
            let other = self.moved(offset).crossings(region);
            let slant = |along: &f64| {
                let nearest = other.iter().map(|other| (other - along).abs()).fold(f64::INFINITY, f64::min);
                let slope = (nearest / offset).powi(2);
                (slope * (2.0 + slope)).min(GRAZE)
            };
            own.iter().map(slant).sum::<f64>() + GRAZE * own.len().abs_diff(other.len()) as f64 / 2.0
        };
        let length: f64 = own.chunks_exact(2).map(|span| span[1] - span[0]).sum();
        let walls: f64 =
            PROBES.iter().map(|&(share, weight)| weight * (beside(share * size) + beside(-share * size))).sum();
        if own.is_empty() { f64::INFINITY } else { walls + LENGTHWISE * length / breadth.max(size) }
    }
}

impl Divider {
    pub fn divide(&self, region: Region) -> Vec<Island> {
        let (mut pending, mut islands) = (vec![region], Vec::new());
        while let Some(shape) = pending.pop() {
            let axis = main_axis(&shape);
            match self.halves(&shape, axis) {
                Some(halves) => pending.extend(halves),
                None => {
                    islands.push(Island { feature: Feature::bulk(inner_point(&shape), bearing(axis) % 90.0), shape })
                }
            }
        }
        islands
    }

    fn halves(&self, region: &Region, axis: Vector2) -> Option<Vec<Region>> {
        let evens = [axis, planar::left_of(axis)].into_iter().filter_map(|normal| self.even_line(region, normal));
        let mut lines: Vec<(f64, Line)> = evens.flat_map(|even| self.lines_near(even)).collect();
        let breadth = 4.0 * region.area() / region.perimeter();
        for (cost, line) in &mut lines {
            // Rounded, so that noise does not choose between the sides of a square.
            *cost = ((*cost + line.penalty(region, self.size, breadth)) * 1e3).round();
        }
        lines.order_by(|one, other| one.0.total_cmp(&other.0));
        let least_area = (LEAST_AREA * self.size * self.size).min(region.area() / 6.0);
        let pieces = |(_, line): &(f64, Line)| cuts::slice_without_slivers(region, line.cuts(region), least_area);
        lines.iter().take(MOST_TRIED).map(pieces).find(|pieces| pieces.len() > 1)
    }

    /// The line that leaves a whole number of islands on each side, if the region is long that way.
    fn even_line(&self, region: &Region, normal: Vector2) -> Option<Line> {
        let across = planar::left_of(normal);
        let turned = |point: &Point2| Point2::new(point.coords.dot(&normal), point.coords.dot(&across));
        let [low, high] = bounds(region.rings[0].iter().map(turned))?;
        let length = high.x - low.x;
        let count = (length / self.size).round().max(2.0);
        let even = low.x + length * (count / 2.0).floor() / count;
        let through = (normal * even + across * (low.y + high.y) / 2.0).into();
        (length > LONGEST * self.size).then_some(Line { through, normal })
    }

    /// Each with the cost of straying from the even line.
    fn lines_near(&self, even: Line) -> impl Iterator<Item = (f64, Line)> {
        // Strides of three staggers keep the seams of different layers apart.
        let (least, cycle) = (self.size / 16.0, 3.0 * self.stagger);
        let stride = if cycle > 1e-3 { cycle * (least / cycle).ceil() } else { least };
        let steps = (0.4 * self.size / stride).ceil() as i32;
        let line = move |(offset, tilt): (f64, f64)| {
            let turn = planar::direction(tilt);
            let normal = even.normal * turn.x + planar::left_of(even.normal) * turn.y;
            let cost = 12.0 * (offset / self.size).powi(2) + tilt.abs() / 15.0;
            (cost, Line { normal, ..even.moved(offset + self.phase * self.stagger) })
        };
        (-steps..=steps).flat_map(move |step| TILTS.map(|tilt| (f64::from(step) * stride, tilt))).map(line)
    }
}

/// The direction that most of the outline runs along or square to.
fn main_axis(region: &Region) -> Vector2 {
    let mut lengths = [(0.0, Vector2::zeros(), 0.0); 90];
    for along in planar::edges(&region.rings[0]).map(|[start, end]| end - start) {
        let (total, longest, record) = &mut lengths[bearing(along).round() as usize % 90];
        *total += along.norm();
        if along.norm() > *record {
            (*longest, *record) = (along, along.norm());
        }
    }
    let most = lengths.iter().max_by(|one, other| one.0.total_cmp(&other.0));
    most.map_or(Vector2::x(), |most| planar::direction(bearing(most.1) % 90.0))
}

/// A point well inside: the middle of the longest of three level chords.
pub fn inner_point(region: &Region) -> Point2 {
    let [low, high] = region.bounds();
    let chords = [(0.3, 0.5), (0.7, 0.5), (0.5, 1.0)].into_iter().flat_map(|(share, weight)| {
        let cuts = Line { through: low.lerp(&high, share), normal: Vector2::y() }.cuts(region);
        cuts.into_iter().map(move |[start, end]| (weight * (end - start).norm(), nalgebra::center(&start, &end)))
    });
    chords.max_by(|one, other| one.0.total_cmp(&other.0)).map_or(low, |(_, middle)| middle)
}
