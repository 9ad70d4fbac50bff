//! Splits a region into subareas that are monotone in y, each of which one zigzag can fill
//! (Bian et al. 2006).
//!
//! A merge vertex is a reflex peak, such as the top of a hole, and a split vertex a reflex trough.
//! A cut that joins a merge vertex to a split vertex above it removes both; any other is removed
//! by a cut to the edge beyond it. Holes and notches are treated alike, in one pass. The subareas tile the
//! region. Their number is small, but not always the least possible.

use crate::base::order::Order;
use crate::geometry::nearby::Nearby;
use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Region, Ring, Vector2, bounds, planar};

/// A cut must meet the outline at over 20°, or it would leave a sliver.
const SHALLOWEST_SINE: f64 = 0.34;
/// A slanting cut must be this many times shorter than the vertical one.
const SLANT_COST: f64 = 2.0;
/// How many of the nearest split vertices each merge vertex tries.
const CANDIDATES: usize = 8;
/// They are sought among this many of the nearest.
const SEARCHED: usize = 128;

/// Rings as linked corners, so that a cut is a change of four links.
#[derive(Default)]
struct Outline {
    points: Vec<Point2>,
    next: Vec<usize>,
    previous: Vec<usize>,
    /// For each corner, the indexed edge that its own edge is part of. Later cuts share the last number.
    origins: Vec<usize>,
    /// For each of those, the corners whose edges are or once were part of it.
    parts: Vec<Vec<usize>>,
}

/// Peaks and troughs less than `tolerance` deep are left alone.
pub fn split(region: &Region, tolerance: f64) -> Vec<Ring> {
    let mut outline = Outline::default();
    let (mut merges, mut splits) = (Vec::new(), Vec::new());
    for ring in &region.rings {
        let first = outline.add_ring(ring);
        for (index, is_peak) in extremes(ring, tolerance) {
            let corner = outline.reflex_corner(first + index, is_peak);
            if is_peak { merges.extend(corner) } else { splits.extend(corner) }
        }
    }
    if merges.is_empty() && splits.is_empty() {
        return outline.rings();
    }
    let pairs = pair_up(&outline, &merges, &splits);
    let mut removed = vec![false; outline.points.len()];
    for [merge, split] in pairs {
        outline.cut(merge, split);
        (removed[merge], removed[split]) = (true, true);
    }
    let (edges, mut landings) = (outline.index(), Nearby::default());
    outline.origins = (0..outline.points.len()).collect();
    outline.parts = (0..outline.points.len()).map(|corner| vec![corner]).chain([Vec::new()]).collect();
    for (corner, upward) in merges.iter().map(|&merge| (merge, 1.0)).chain(splits.iter().map(|&split| (split, -1.0))) {
        let reached = landings.within(outline.points[corner], 1e-7).next().is_some();
        if !removed[corner]
            && !reached
            && let Some(landing) = outline.cut_across(corner, upward, &edges)
        {
            landings.insert(corner, landing);
        }
    }
    outline.rings()
}

/// Peaks (true) and troughs of y round a ring, in turn.
fn extremes(ring: &[Point2], tolerance: f64) -> Vec<(usize, bool)> {
    let by_height = |one: &usize, other: &usize| ring[*one].y.total_cmp(&ring[*other].y);
    let lowest = (0..ring.len()).min_by(by_height).unwrap_or(0);
    let highest = (0..ring.len()).max_by(by_height).unwrap_or(0);
    let tolerance = tolerance.min((ring[highest].y - ring[lowest].y) / 2.0).max(1e-9);
    let mut found = vec![(lowest, false)];
    let (mut best, mut rising) = (lowest, true);
    for index in (lowest + 1..ring.len()).chain(0..=lowest) {
        let gain = (ring[index].y - ring[best].y) * if rising { 1.0 } else { -1.0 };
        if gain > 0.0 {
            best = index;
        } else if gain < -tolerance {
            found.push((best, rising));
            (best, rising) = (index, !rising);
        }
    }
    found
}

/// As many visible pairs as a greedy choice finds: the vertices with the fewest partners go first.
fn pair_up(outline: &Outline, merges: &[usize], splits: &[usize]) -> Vec<[usize; 2]> {
    let length = |&[merge, split]: &[usize; 2]| (outline.points[split] - outline.points[merge]).norm();
    let (edges, troughs) = (outline.index(), Nearby::new(splits.iter().map(|&split| (split, outline.points[split]))));
    let mut candidates = Vec::new();
    for &merge in merges {
        let near = troughs.outward(outline.points[merge]).take(SEARCHED).map(|split| [merge, split]);
        let steep = near.filter(|&pair| outline.is_steep(pair)).take(CANDIDATES);
        candidates.extend(steep.filter(|&pair| outline.is_visible(pair, &edges)));
    }
    let mut partners = vec![0; outline.points.len()];
    candidates.iter().flatten().for_each(|&corner| partners[corner] += 1);
    let choice = |pair: &[usize; 2]| partners[pair[0]].min(partners[pair[1]]).min(2);
    candidates.order_by(|one, other| {
        choice(one).cmp(&choice(other)).then(length(one).total_cmp(&length(other))).then(one.cmp(other))
    });
    let segment = |pair: [usize; 2]| pair.map(|corner| outline.points[corner]);
    let cuts = SegmentIndex::new(candidates.iter().copied().map(segment).collect(), outline.cell());
    let (mut is_chosen, mut is_paired) = (vec![false; candidates.len()], vec![false; outline.points.len()]);
    let mut pairs = Vec::new();
    for (number, [merge, split]) in candidates.into_iter().enumerate() {
        if !is_paired[merge]
            && !is_paired[split]
            && cuts.hits(cuts.segments[number]).all(|(other, _)| !is_chosen[other])
        {
            (is_chosen[number], is_paired[merge], is_paired[split]) = (true, true, true);
            pairs.push([merge, split]);
        }
    }
    pairs
}

impl Outline {
    fn add_ring(&mut self, ring: &[Point2]) -> usize {
        let first = self.points.len();
        self.points.extend(ring);
        self.next.extend((0..ring.len()).map(|index| first + (index + 1) % ring.len()));
        self.previous.extend((0..ring.len()).map(|index| first + (index + ring.len() - 1) % ring.len()));
        first
    }

    fn insert_after(&mut self, corner: usize, point: Point2) -> usize {
        let (added, after) = (self.points.len(), self.next[corner]);
        self.points.push(point);
        self.next.push(after);
        self.previous.push(corner);
        (self.next[corner], self.previous[after]) = (added, added);
        if let Some(&origin) = self.origins.get(corner) {
            self.origins.push(origin);
            self.parts[origin].push(added);
        }
        added
    }

    fn edge(&self, corner: usize) -> [Point2; 2] {
        [self.points[corner], self.points[self.next[corner]]]
    }

    /// The corner to cut from, if the material lies beyond this extreme. On a flat extreme it is
    /// a new corner in the middle.
    fn reflex_corner(&mut self, extreme: usize, is_peak: bool) -> Option<usize> {
        let level = |corner: usize| (self.points[corner].y - self.points[extreme].y).abs() < 1e-7;
        let flat =
            [extreme, self.previous[extreme]].into_iter().find(|&corner| level(corner) && level(self.next[corner]));
        let Some(corner) = flat else {
            let ([before, at], [_, after]) = (self.edge(self.previous[extreme]), self.edge(extreme));
            return ((at - before).perp(&(after - at)) < 0.0).then_some(extreme);
        };
        let [start, end] = self.edge(corner);
        ((end.x > start.x) == is_peak).then(|| self.insert_after(corner, start.lerp(&end, 0.5)))
    }

    fn is_steep(&self, [merge, split]: [usize; 2]) -> bool {
        let Some(heading) = (self.points[split] - self.points[merge]).try_normalize(1e-9) else { return false };
        let clear_of = |corner: usize, heading: Vector2| {
            let sides = [self.next[corner], self.previous[corner]]
                .map(|other| (self.points[other] - self.points[corner]).normalize());
            sides.iter().all(|side| side.dot(&heading) < 0.0 || side.perp(&heading).abs() > SHALLOWEST_SINE)
        };
        heading.y > 0.05 && clear_of(merge, heading) && clear_of(split, -heading)
    }

    fn is_visible(&self, pair: [usize; 2], edges: &SegmentIndex) -> bool {
        let mut met = edges.hits(pair.map(|corner| self.points[corner]));
        met.all(|(corner, _)| pair.contains(&corner) || pair.contains(&self.next[corner]))
    }

    /// The side of a cell that holds a few corners.
    fn cell(&self) -> f64 {
        let [low, high] = bounds(self.points.iter().copied()).unwrap_or_default();
        (2.0 * (high - low).max() / (self.points.len() as f64).sqrt()).max(1e-3)
    }

    /// Each corner's edge, as they are now.
    fn index(&self) -> SegmentIndex {
        SegmentIndex::new((0..self.points.len()).map(|corner| self.edge(corner)).collect(), self.cell())
    }

    fn cut(&mut self, one: usize, other: usize) {
        let copies = [one, other].map(|corner| self.insert_after(corner, self.points[corner]));
        (self.next[one], self.previous[copies[1]]) = (copies[1], one);
        (self.next[other], self.previous[copies[0]]) = (copies[0], other);
        if let Some(later) = self.parts.len().checked_sub(1) {
            (self.origins[one], self.origins[other]) = (later, later);
            self.parts[later].extend([one, other]);
        }
    }

    /// Cuts to the first edge above (`upward` = 1) or below (-1), and says where it lands. The cut
    /// is vertical unless a slanting one is much shorter: it would otherwise split a rib lengthwise.
    fn cut_across(&mut self, corner: usize, upward: f64, edges: &SegmentIndex) -> Option<Point2> {
        let from = self.points[corner];
        let landing = |degrees: f64, near: &[usize]| {
            let heading = planar::direction(90.0 + degrees) * upward;
            let on_edge = |edge: usize| {
                let [start, end] = self.edge(edge);
                let [before, after] = [start, end].map(|point| heading.perp(&(point - from)));
                // Only edges with their material toward the corner, so that of a cut's two sides one counts.
                let facing =
                    before <= 0.0 && after >= 0.0 && before < after && edge != corner && self.next[edge] != corner;
                let point = facing.then(|| start.lerp(&end, before / (before - after)))?;
                let length = (point - from).dot(&heading);
                (length >= 0.0).then_some((length * if degrees == 0.0 { 1.0 } else { SLANT_COST }, edge, point))
            };
            near.iter().copied().filter_map(on_edge).min_by(|one, other| one.0.total_cmp(&other.0))
        };
        let best_within = |reach: f64| {
            let origins = edges.within(from - Vector2::repeat(reach), from + Vector2::repeat(reach));
            let mut near: Vec<usize> =
                origins.chain([self.parts.len() - 1]).flat_map(|origin| &self.parts[origin]).copied().collect();
            near.sort_unstable();
            near.dedup();
            let landings = [0.0, 30.0, -30.0, 55.0, -55.0].into_iter().filter_map(|degrees| landing(degrees, &near));
            landings.min_by(|one, other| one.0.total_cmp(&other.0)).filter(|best| best.0 < reach)
        };
        let (_, edge, point) = [4.0, 16.0, 64.0, 256.0, f64::MAX].into_iter().find_map(best_within)?;
        let target = self.insert_after(edge, point);
        self.cut(corner, target);
        Some(point)
    }

    fn rings(&self) -> Vec<Ring> {
        let mut passed = vec![false; self.points.len()];
        let mut rings = Vec::new();
        for first in 0..self.points.len() {
            let (mut corner, mut ring) = (first, Ring::new());
            while !std::mem::replace(&mut passed[corner], true) {
                let [point, after] = self.edge(corner);
                ring.extend(((after - point).norm() > 1e-9).then_some(point));
                corner = self.next[corner];
            }
            rings.extend((ring.len() >= 3 && planar::signed_area(&ring) > 1e-9).then_some(ring));
        }
        rings
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region;

    fn star(random: &mut fastrand::Rng, centre: Point2, radius: f64) -> Ring {
        let count = random.u32(3..14);
        let corner = |step: u32| {
            centre + planar::direction(360.0 * f64::from(step) / f64::from(count)) * radius * (0.4 + 0.6 * random.f64())
        };
        (0..count).map(corner).collect()
    }

    fn rectangle([x, y]: [f64; 2], [width, height]: [f64; 2]) -> Ring {
        [[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map(Point2::from).to_vec()
    }

    /// The paper's definition: no horizontal line meets the outline more than twice.
    fn is_monotone(ring: &[Point2]) -> bool {
        let meetings = |y: f64| planar::edges(ring).filter(|[start, end]| (start.y > y) != (end.y > y)).count();
        ring.iter().all(|corner| meetings(corner.y + 1e-5) <= 2 && meetings(corner.y - 1e-5) <= 2)
    }

    #[test]
    fn subareas_are_monotone_and_tile_the_region() {
        for seed in 0..600 {
            let mut random = fastrand::Rng::with_seed(seed);
            let outline = star(&mut random, Point2::origin(), 50.0);
            let mut hole = |_| {
                // Whole-number boxes give flat extremes and corners exactly above each other.
                let at = [0, 1].map(|_| f64::from(random.i32(-8..8) * 4));
                if seed % 2 == 0 {
                    star(&mut random, at.into(), 9.0)
                } else {
                    rectangle(at, [0, 1].map(|_| f64::from(random.i32(1..4) * 2)))
                }
            };
            let holes: Vec<Ring> = (0..seed % 13).map(&mut hole).collect();
            for region in region::difference(&region::from_wound([&outline]), &region::from_wound(&holes)) {
                let parts = split(&region, 0.0);
                assert!(parts.iter().all(|part| is_monotone(part)), "seed {seed}");
                let total: f64 = parts.iter().map(|part| planar::signed_area(part)).sum();
                assert!((total - region.area()).abs() < 1e-6, "seed {seed}: the areas differ");
                let uncovered = region::difference(&[region], &region::from_wound(&parts));
                assert!(region::area(&uncovered) < 1e-3, "seed {seed}: some is uncovered");
            }
        }
    }

    #[test]
    fn holes_that_see_each_other_share_their_cuts() {
        let holes = [
            rectangle([10.0, 10.0], [10.0, 10.0]),
            rectangle([22.0, 30.0], [10.0, 10.0]),
            rectangle([12.0, 50.0], [10.0, 10.0]),
        ];
        let plate = region::difference(
            &region::from_wound([&rectangle([0.0, 0.0], [40.0, 70.0])]),
            &region::from_wound(&holes),
        );
        // A cut from each of the six extremes alone would make four.
        assert_eq!(split(&plate[0], 0.0).len(), 2);
    }
}
