//! Joins neighbouring beads into as few runs as it can, without crossings. Lengths are in spacings.
//!
//! A loop is spliced into a neighbour: a gap of one spacing is cut from both, and two links run
//! across. That lays as much as it removes. Two open beads can only join end to end, so a region
//! needs one run, or more where it has several open beads whose ends lie apart.

use std::ops::Range;

use super::bead::{Bead, Knot, Measured};
use crate::Role;
use crate::base::order::Order;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::nearby::Nearby;
use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Vector2, curve, planar};

/// The longest link.
pub const REACH: f64 = 2.4;
/// The gap that a loop leaves between where a path enters it and where it ends.
pub const ENTRY_GAP: f64 = 0.8;
/// After this many places on a loop have failed, it pays to ask whether any can succeed.
const FIRST_ATTEMPTS: u32 = 4;
pub const GOLDEN: f64 = 0.618_033_988_749_895;

/// A place where a kept stretch of a bead ends.
#[derive(Clone, Copy)]
struct End {
    bead: usize,
    along: f64,
    point: Point2,
    /// Whether the stretch runs forward from here.
    opens: bool,
    linked_to: Option<usize>,
}

/// A stretch of a bead to remove.
#[derive(Clone, Copy)]
struct Gap {
    bead: usize,
    middle: f64,
    length: f64,
}

impl Gap {
    fn ends(&self) -> [f64; 2] {
        [self.middle - self.length / 2.0, self.middle + self.length / 2.0]
    }
}

struct Joiner<'a> {
    beads: Vec<Measured<'a>>,
    /// The beads' segments, then the obstacles.
    index: SegmentIndex,
    /// (bead, piece) for each of the beads' segments.
    owners: Vec<(usize, usize)>,
    sets: DisjointSets,
    /// By each set's root.
    is_open: Vec<bool>,
    gaps: Vec<Vec<Gap>>,
    ends: Vec<End>,
    /// The ends that have been offered for joining end to end.
    offered: Nearby,
    links: Vec<[Point2; 2]>,
    link_starts: Nearby,
    /// The beads that may be within reach of each, once that has been asked.
    neighbours: Vec<Option<Vec<usize>>>,
    /// How many sets there are.
    tours: usize,
}

/// No link crosses `obstacles`. `variant` moves the splices, so that they do not stack from layer
/// to layer.
pub fn join(beads: &[Bead], obstacles: &[[Point2; 2]], variant: u32) -> Vec<Bead> {
    let mut joiner = Joiner::new(beads, obstacles);
    joiner.join_ends(0..joiner.ends.len());
    // Each link only takes chances away, so what has failed is not tried again on the same terms.
    // The outline is notched last, so that each contour is notched only once if it can be.
    for (fussy, notch_contours) in [(true, false), (false, false), (true, true), (false, true)] {
        let allowed = |bead: usize| notch_contours || beads[bead].knots[1].role != Role::Contour;
        let mut hopeful: Vec<(usize, u32)> =
            (0..beads.len()).filter(|&bead| allowed(bead)).map(|bead| (bead, 0)).collect();
        while !hopeful.is_empty() {
            hopeful.retain_mut(|(bead, tried)| joiner.splice(*bead, tried, variant, fussy, &allowed));
        }
    }
    let mut end = 0;
    while end < joiner.ends.len() {
        if joiner.ends[end].linked_to.is_none() && joiner.enter_a_loop(end) {
            joiner.join_ends(joiner.ends.len() - 2..joiner.ends.len());
        }
        end += 1;
    }
    joiner.assemble()
}

impl<'a> Joiner<'a> {
    fn new(beads: &'a [Bead], obstacles: &[[Point2; 2]]) -> Self {
        let owners = beads
            .iter()
            .enumerate()
            .flat_map(|(number, bead)| (0..bead.knots.len() - 1).map(move |piece| (number, piece)));
        let mut joiner = Self {
            beads: beads.iter().map(Measured::new).collect(),
            index: SegmentIndex::new(
                beads.iter().flat_map(Bead::segments).chain(obstacles.iter().copied()).collect(),
                2.0,
            ),
            owners: owners.collect(),
            sets: DisjointSets::new(beads.len()),
            is_open: beads.iter().map(|bead| !bead.is_closed()).collect(),
            gaps: vec![Vec::new(); beads.len()],
            ends: Vec::new(),
            offered: Nearby::default(),
            links: Vec::new(),
            link_starts: Nearby::default(),
            neighbours: vec![None; beads.len()],
            tours: beads.len(),
        };
        for bead in (0..beads.len()).filter(|&bead| !beads[bead].is_closed()) {
            joiner.add_end(bead, 0.0, true);
            joiner.add_end(bead, joiner.beads[bead].length(), false);
        }
        joiner
    }

    fn add_end(&mut self, bead: usize, along: f64, opens: bool) -> usize {
        let measured = &self.beads[bead];
        self.ends.push(End {
            bead,
            along: measured.wrapped(along),
            point: measured.at(along).point,
            opens,
            linked_to: None,
        });
        self.ends.len() - 1
    }

    fn cut(&mut self, gap: Gap) -> [usize; 2] {
        self.gaps[gap.bead].push(gap);
        let [before, after] = gap.ends();
        [self.add_end(gap.bead, before, false), self.add_end(gap.bead, after, true)]
    }

    fn link(&mut self, one: usize, other: usize) {
        (self.ends[one].linked_to, self.ends[other].linked_to) = (Some(other), Some(one));
        self.link_starts.insert(self.links.len(), self.ends[one].point);
        self.links.push([self.ends[one].point, self.ends[other].point]);
        let beads = [one, other].map(|end| self.ends[end].bead);
        let open = self.open(beads[0]) || self.open(beads[1]);
        self.tours -= usize::from(self.sets.join(beads[0], beads[1]));
        self.is_open[self.sets.root(beads[0])] = open;
    }

    fn open(&mut self, bead: usize) -> bool {
        self.is_open[self.sets.root(bead)]
    }

    fn free_ends(&self) -> Vec<usize> {
        (0..self.ends.len()).filter(|&end| self.ends[end].linked_to.is_none()).collect()
    }

    /// Whether a link here would cross or graze no bead, no other link and no obstacle.
    fn is_clear(&self, link: [Point2; 2]) -> bool {
        let middle = link[0].lerp(&link[1], 0.5);
        let room = 0.12 * (link[1] - link[0]).norm();
        let margin = Vector2::repeat(REACH + 0.1);
        let clips_corner = |segment: usize| {
            segment >= self.owners.len() && curve::distance_to_segment(link, self.index.segments[segment][0]) < 0.1
        };
        let grazes = |other: [Point2; 2]| {
            planar::crossing(link, other).is_some() || curve::distance_to_segment(other, middle) < room
        };
        self.index.hits(link).all(|(_, share)| !(1e-4..1.0 - 1e-4).contains(&share))
            && self.index.near(middle, room).next().is_none()
            && !self.link_starts.within(middle, 2.0 * REACH).any(|other| grazes(self.links[other]))
            && !self.index.within(link[0] - margin, link[0] + margin).any(clips_corner)
    }

    /// Whether the gap leaves at least `margin` of its bead before other gaps and the bead's ends.
    fn fits(&self, gap: Gap, margin: f64) -> bool {
        let (measured, [from, to]) = (&self.beads[gap.bead], gap.ends());
        let (length, closed) = (measured.length(), measured.bead.is_closed());
        let apart = |other: &Gap| {
            let direct = (measured.wrapped(other.middle) - measured.wrapped(gap.middle)).abs();
            (if closed { direct.min(length - direct) } else { direct }) >= (gap.length + other.length) / 2.0 + margin
        };
        let whole = if closed { gap.length < 0.45 * length } else { from >= margin && to <= length - margin };
        whole && self.gaps[gap.bead].iter().all(apart)
    }

    /// Joins those of these ends that are free to each other, and to those offered before.
    fn join_ends(&mut self, ends: Range<usize>) {
        let mut pairs = Vec::new();
        for one in ends.filter(|&end| self.ends[end].linked_to.is_none()) {
            let point = self.ends[one].point;
            let near = self.offered.within(point, REACH);
            pairs.extend(near.map(|other| ((self.ends[other].point - point).norm(), other, one)));
            self.offered.insert(one, point);
        }
        pairs.order_by(|one, other| one.0.total_cmp(&other.0));
        for (_, one, other) in pairs {
            let ends = [self.ends[one], self.ends[other]];
            let apart = self.sets.root(ends[0].bead) != self.sets.root(ends[1].bead);
            if apart && ends.iter().all(|end| end.linked_to.is_none()) && self.is_clear(ends.map(|end| end.point)) {
                self.link(one, other);
            }
        }
    }

    /// Splices the closed tour that `bead` belongs to into a neighbour, if there is a place for it.
    /// `tried` counts the places on the bead that have failed.
    fn splice(
        &mut self,
        bead: usize,
        tried: &mut u32,
        variant: u32,
        fussy: bool,
        allowed: &dyn Fn(usize) -> bool,
    ) -> bool {
        if self.tours == 1 || self.open(bead) {
            return false;
        }
        let length = self.beads[bead].length();
        // An even number of equal steps, visited in an order that soon reaches all parts of the loop.
        let count = ((length * if fussy { 0.5 } else { 2.0 }) as u32).max(8).next_power_of_two();
        let phase = (f64::from(variant) * 0.29 + bead as f64 * GOLDEN).fract();
        let first_attempts = if self.neighbours[bead].is_some() { *tried } else { *tried + FIRST_ATTEMPTS };
        for attempt in *tried..count {
            *tried = attempt;
            if attempt == first_attempts && !self.has_other_tour_near(bead, allowed) {
                return false;
            }
            let middle = length * (phase + f64::from(attempt.reverse_bits()) / 4_294_967_296.0);
            let gap = Gap { bead, middle, length: (length / 4.0).min(1.0) };
            if [1.0, -1.0].into_iter().any(|side| self.splice_at(gap, side, fussy, allowed)) {
                return true;
            }
        }
        false
    }

    fn has_other_tour_near(&mut self, bead: usize, allowed: &dyn Fn(usize) -> bool) -> bool {
        let neighbours = self.neighbours[bead].get_or_insert_with(|| {
            let (measured, mut found) = (&self.beads[bead], Vec::new());
            // No point of the bead is more than a spacing from one of these.
            for step in 0..=(measured.length() / 2.0).ceil() as u32 {
                let (point, reach) = (measured.at(2.0 * f64::from(step)).point, Vector2::repeat(REACH + 1.0));
                found.extend(
                    self.index
                        .within(point - reach, point + reach)
                        .filter_map(|segment| Some(self.owners.get(segment)?.0)),
                );
            }
            found.dedup();
            found.sort_unstable();
            found.dedup();
            found
        });
        neighbours.iter().any(|&other| allowed(other) && self.sets.root(other) != self.sets.root(bead))
    }

    fn splice_at(&mut self, gap: Gap, side: f64, fussy: bool, allowed: &dyn Fn(usize) -> bool) -> bool {
        let here = gap.ends().map(|along| self.beads[gap.bead].at(along).point);
        let Some(heading) = (here[1] - here[0]).try_normalize(1e-6) else { return false };
        let from = self.beads[gap.bead].at(gap.middle).point;
        let probe = [from, from + planar::left_of(heading) * side * if fussy { 1.5 } else { REACH }];
        let Some((segment, share)) = self.index.first_hit(probe) else { return false };
        let Some(&(other, piece)) = self.owners.get(segment) else { return false };
        if !allowed(other) || self.sets.root(other) == self.sets.root(gap.bead) {
            return false;
        }
        let middle = self.beads[other].project_on(piece, probe[0].lerp(&probe[1], share));
        let opposite = Gap { bead: other, middle, length: gap.length.min(self.beads[other].length() / 4.0) };
        let mut there = opposite.ends().map(|along| self.beads[other].at(along).point);
        let alignment = (there[1] - there[0]).dot(&heading) / opposite.length;
        if alignment < 0.0 {
            there.reverse();
        }
        let straight = |gap: Gap| self.beads[gap.bead].straightness(gap.middle, 1.5) > 0.95;
        let margin = if fussy { 2.0 } else { 0.3 };
        let suitable =
            if fussy { alignment.abs() > 0.97 && straight(gap) && straight(opposite) } else { alignment.abs() > 0.5 };
        if !(suitable && self.fits(gap, margin) && self.fits(opposite, margin)) {
            return false;
        }
        let links = [[here[0], there[0]], [here[1], there[1]]];
        if planar::crossing(links[0], links[1]).is_some() || !links.iter().all(|&link| self.is_clear(link)) {
            return false;
        }
        let (near, mut far) = (self.cut(gap), self.cut(opposite));
        if alignment < 0.0 {
            far.reverse();
        }
        self.link(near[0], far[0]);
        self.link(near[1], far[1]);
        true
    }

    /// Leads a free end into a closed tour beside it. The path then ends where the tour does.
    fn enter_a_loop(&mut self, end: usize) -> bool {
        let point = self.ends[end].point;
        let mut near: Vec<(usize, f64)> =
            self.index.near(point, REACH).filter(|hit| hit.0 < self.owners.len()).collect();
        near.order_by(|one, other| one.1.total_cmp(&other.1));
        for (segment, _) in near {
            let (bead, piece) = self.owners[segment];
            let (along, length) =
                (self.beads[bead].project_on(piece, point), ENTRY_GAP.min(self.beads[bead].length() / 4.0));
            // The last two enter beside a gap that is centred on the nearest point.
            for (shift, entry) in [(0.5, 0), (-0.5, 1), (0.0, 0), (0.0, 1)] {
                let gap = Gap { bead, middle: along + shift * length, length };
                if !self.open(bead)
                    && self.fits(gap, 0.1)
                    && self.is_clear([point, self.beads[bead].at(gap.ends()[entry]).point])
                {
                    let entry = self.cut(gap)[entry];
                    self.link(end, entry);
                    return true;
                }
            }
        }
        false
    }

    fn assemble(self) -> Vec<Bead> {
        // Along each bead, every opening end is followed by the end that closes its stretch.
        let mut order: Vec<usize> = (0..self.ends.len()).collect();
        order.order_by(|&one, &other| {
            self.ends[one]
                .bead
                .cmp(&self.ends[other].bead)
                .then(self.ends[one].along.total_cmp(&self.ends[other].along))
        });
        let mut far_end = vec![0; order.len()];
        for on_bead in order.chunk_by(|&one, &other| self.ends[one].bead == self.ends[other].bead) {
            for (position, &end) in on_bead.iter().enumerate().filter(|(_, end)| self.ends[**end].opens) {
                let closing = on_bead[(position + 1) % on_bead.len()];
                (far_end[end], far_end[closing]) = (closing, end);
            }
        }
        let uncut =
            (0..self.beads.len()).filter(|&bead| self.beads[bead].bead.is_closed() && self.gaps[bead].is_empty());
        let mut runs: Vec<Bead> = uncut.map(|bead| self.beads[bead].bead.clone()).collect();
        let mut used = vec![false; order.len()];
        for start in self.free_ends().into_iter().chain(0..order.len()) {
            let mut run = Bead::default();
            let mut next = Some(start);
            while let Some(entry) = next.filter(|&entry| !used[entry]) {
                (used[entry], used[far_end[entry]]) = (true, true);
                run.extend(&self.stretch(entry, far_end[entry]));
                next = self.ends[far_end[entry]].linked_to;
            }
            if let Some(&first) = run.knots.first() {
                run.knots.extend(next.map(|_| Knot { role: Role::Link, share: 1.0, ..first }));
                runs.push(run);
            }
        }
        runs
    }

    fn stretch(&self, entry: usize, exit: usize) -> Bead {
        let (entry, exit) = (self.ends[entry], self.ends[exit]);
        let measured = &self.beads[entry.bead];
        let forward = |from: End, to: End| measured.stretch(from.along, measured.wrapped(to.along - from.along));
        if entry.opens { forward(entry, exit) } else { forward(exit, entry).reversed() }
    }
}
