//! A grid of segments in the plane, for short-range queries.
//!
//! On 20,000 segments, rstar took 4 times as long to find those near each, and geo's sweep 13 times to find crossings.

use std::ops::Range;

use super::buckets::Buckets;
use super::{Point2, Vector2, bounds, curve, planar};

/// Far more than the rounding error of a place.
const SLACK: f64 = 1e-9;

pub struct SegmentIndex {
    pub segments: Vec<[Point2; 2]>,
    origin: Point2,
    /// A cell's side, and one over that.
    cell: f64,
    per_length: f64,
    size: [usize; 2],
    /// The segments in each cell, row by row.
    members: Buckets<u32>,
}

impl SegmentIndex {
    /// `cell` should be about the reach of the queries.
    pub fn new(segments: Vec<[Point2; 2]>, cell: f64) -> Self {
        let [low, high] = bounds(segments.iter().flatten().copied()).unwrap_or_default();
        let size = [0, 1].map(|axis| ((high[axis] - low[axis]) / cell) as usize + 1);
        let mut index = Self { segments, origin: low, cell, per_length: 1.0 / cell, size, members: Buckets::default() };
        let mut placed: Vec<(u32, u32)> = Vec::with_capacity(3 * index.segments.len());
        for (number, &segment) in index.segments.iter().enumerate() {
            index.cells_along(segment).for_each(|row| placed.extend(row.map(|cell| (cell as u32, number as u32))));
        }
        index.members = Buckets::new(size[0] * size[1], placed.iter().map(|&(cell, number)| (cell as usize, number)));
        index
    }

    /// The cells along one axis that the stretch between these two places touches.
    #[inline]
    fn span(&self, axis: usize, one: f64, other: f64) -> Range<usize> {
        let cell = |at: f64| (((at - self.origin[axis]) * self.per_length) as u32 as usize).min(self.size[axis] - 1);
        let (one, other) = (cell(one), cell(other));
        one.min(other)..one.max(other) + 1
    }

    /// The cells that the box with these two corners touches, as a range for each row.
    fn cells(&self, one: Point2, other: Point2) -> impl Iterator<Item = Range<usize>> + use<> {
        let (columns, width) = (self.span(0, one.x, other.x), self.size[0]);
        self.span(1, one.y, other.y).map(move |row| row * width + columns.start..row * width + columns.end)
    }

    /// The same for the cells that a segment passes through, or misses by a rounding error.
    #[inline]
    fn cells_along(&self, [one, other]: [Point2; 2]) -> impl Iterator<Item = Range<usize>> {
        let [low, high] = if one.y <= other.y { [one, other] } else { [other, one] };
        let (rows, run) = (self.span(1, low.y, high.y), (high.x - low.x) / (high.y - low.y));
        let (last, slack) = (rows.end - 1, SLACK.copysign(high.x - low.x));
        let mut entry = low.x;
        rows.map(move |row| {
            let top = self.origin.y + (row + 1) as f64 * self.cell;
            let exit = if row == last { high.x } else { low.x + (top - low.y) * run };
            let columns = self.span(0, std::mem::replace(&mut entry, exit) - slack, exit + slack);
            row * self.size[0] + columns.start..row * self.size[0] + columns.end
        })
    }

    /// The segments that may touch the box with these two corners. Some come more than once.
    pub fn within(&self, one: Point2, other: Point2) -> impl Iterator<Item = usize> + '_ {
        self.cells(one, other).flat_map(|row| self.members.span(row)).map(|&number| number as usize)
    }

    /// The segments within `radius` of the point, each with its distance. Some come more than once.
    pub fn near(&self, point: Point2, radius: f64) -> impl Iterator<Item = (usize, f64)> + '_ {
        let reach = Vector2::repeat(radius);
        self.within(point - reach, point + reach)
            .map(move |number| (number, curve::distance_to_segment(self.segments[number], point)))
            .filter(move |(_, distance)| *distance <= radius)
    }

    /// The segments that `probe` meets, each with the share of the way along `probe`.
    pub fn hits(&self, probe: [Point2; 2]) -> impl Iterator<Item = (usize, f64)> + '_ {
        let members = self.cells_along(probe).flat_map(|row| self.members.span(row)).map(|&number| number as usize);
        members.filter_map(move |number| Some((number, planar::crossing(probe, self.segments[number])?)))
    }

    /// The first segment that `probe` meets after leaving its start.
    pub fn first_hit(&self, probe: [Point2; 2]) -> Option<(usize, f64)> {
        let mut first = (0, f64::INFINITY);
        for row in self.cells_along(probe) {
            for &number in self.members.span(row) {
                match planar::crossing(probe, self.segments[number as usize]) {
                    Some(share) if share > 1e-6 && share < first.1 => first = (number as usize, share),
                    _ => {}
                }
            }
        }
        first.1.is_finite().then_some(first)
    }

    /// Every pair of segments that meet, other than at an end that they share.
    pub fn crossings(&self) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        for members in self.members.iter() {
            for (position, &first) in members.iter().enumerate() {
                for &second in &members[..position] {
                    let (one, other) = (self.segments[first as usize], self.segments[second as usize]);
                    if planar::crossing(one, other).is_some() && !one.iter().any(|end| other.contains(end)) {
                        pairs.push([second as usize, first as usize]);
                    }
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trying_every_pair_also_along_the_cells_own_lines() {
        // Ends on a lattice of half cells, so that many lie on a cell's side, and some off it.
        let end = |number: u32| {
            let own = Point2::new(f64::from(number * 37 % 23), f64::from(number * number % 19)) / 2.0;
            own + Vector2::new(0.31, 0.17) * f64::from(number % 3 / 2)
        };
        let segments: Vec<_> = (0..150).map(|number| [end(number), end(7 * number + 1000)]).collect();
        let index = SegmentIndex::new(segments.clone(), 1.0);
        for probe in (200..400).map(|number| [end(number), Point2::new(-2.0, -1.0) + 1.5 * end(3 * number + 1).coords])
        {
            let meets = |at: usize| Some((at, planar::crossing(probe, segments[at])?));
            let all: Vec<_> = (0..segments.len()).filter_map(meets).collect();
            let mut found: Vec<_> = index.hits(probe).collect();
            found.sort_by_key(|hit| hit.0);
            found.dedup();
            assert_eq!(found, all, "{probe:?}");
            let first = all.iter().map(|hit| hit.1).filter(|&share| share > 1e-6).reduce(f64::min);
            assert_eq!(index.first_hit(probe).map(|hit| hit.1), first);
        }
    }
}
