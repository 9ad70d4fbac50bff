//! How a mesh's triangles join.
//!
//! Side `3 × triangle + k` runs from that triangle's corner `k` to its next. An edge is all the sides between
//! two vertices. Where it has just two, and they run against each other, each is the other's twin.

use super::buckets::Buckets;
use super::disjoint::DisjointSets;
use super::{Mesh, Vector3};
use crate::base::order::Order;

/// The twin of a side that has none.
pub const OPEN: u32 = u32::MAX;

/// The side that follows this one round its triangle.
#[inline]
pub fn next(side: usize) -> usize {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

#[inline]
pub fn previous(side: usize) -> usize {
    next(next(side))
}

/// A side, under the higher of its vertices. One number sorts faster than two.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeUse(u64);

impl EdgeUse {
    pub fn side(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Sides, gathered by their edges.
pub struct Edges(Buckets<EdgeUse>);

impl Edges {
    /// Of these triangles alone.
    pub fn among(mesh: &Mesh, triangles: impl Iterator<Item = usize> + Clone) -> Self {
        let uses = triangles.flat_map(|triangle| {
            let [a, b, c] = mesh.triangles[triangle];
            [(a, b, 0), (b, c, 1), (c, a, 2)].map(|(from, to, corner)| {
                (from.min(to) as usize, EdgeUse(u64::from(from.max(to)) << 32 | (3 * triangle + corner) as u64))
            })
        });
        Self(Buckets::new(mesh.vertices.len(), uses).sorted())
    }

    /// The sides on each edge. Edges come in the order of their vertices.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse]> {
        self.0.iter().flat_map(|uses| uses.chunk_by(|one, other| one.0 >> 32 == other.0 >> 32))
    }

    /// The sides on each edge that has just two, however they run.
    pub fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.iter().filter(|uses| uses.len() == 2).map(|uses| [uses[0].side(), uses[1].side()])
    }

    /// One side on each edge that has an odd number. A mesh with no such edge encloses a volume.
    pub fn open(&self) -> impl Iterator<Item = usize> {
        self.iter().filter(|uses| uses.len() % 2 == 1).map(|uses| uses[0].side())
    }
}

impl Mesh {
    pub fn sides(&self) -> std::ops::Range<usize> {
        0..3 * self.triangles.len()
    }

    #[inline]
    pub fn start(&self, side: usize) -> usize {
        self.triangles.as_flattened()[side] as usize
    }

    #[inline]
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [self.start(side), self.start(next(side))]
    }

    #[inline]
    pub fn along(&self, side: usize) -> Vector3 {
        let [from, to] = self.ends(side);
        self.vertices[to] - self.vertices[from]
    }

    /// Of sides as long, the last.
    pub fn longest_side(&self, triangle: usize) -> usize {
        let squared = |side: usize| self.along(side).norm_squared();
        let longer = |best: usize, side: usize| if squared(side) >= squared(best) { side } else { best };
        longer(longer(3 * triangle, 3 * triangle + 1), 3 * triangle + 2)
    }

    pub fn edges(&self) -> Edges {
        Edges::among(self, 0..self.triangles.len())
    }

    /// For each side, its twin or [`OPEN`].
    pub fn twins(&self) -> Vec<u32> {
        let mut twins = vec![OPEN; self.sides().len()];
        for [one, other] in self.edges().pairs().filter(|&[one, other]| self.start(one) != self.start(other)) {
            (twins[one], twins[other]) = (other as u32, one as u32);
        }
        twins
    }

    /// The sides that leave each vertex.
    pub fn stars(&self) -> Buckets<u32> {
        Buckets::new(self.vertices.len(), self.sides().map(|side| (self.start(side), side as u32)))
    }

    /// The ends of these sides, ascending and once each.
    pub fn ends_of(&self, sides: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut ends: Vec<usize> = sides.flat_map(|side| self.ends(side)).collect();
        ends.sort_unstable();
        ends.dedup();
        ends
    }

    /// For each vertex, the lowest vertex connected to it.
    pub fn roots(&self) -> Vec<usize> {
        let mut sets = DisjointSets::new(self.vertices.len());
        for [a, b, c] in (0..self.triangles.len()).map(|triangle| self.vertices_of(triangle)) {
            sets.join(a, b);
            sets.join(a, c);
        }
        (0..self.vertices.len()).map(|vertex| sets.root(vertex)).collect()
    }

    /// The groups of triangles that are connected across the twins that `joins(side, twin)` accepts, largest first.
    pub fn patches(&self, twins: &[u32], joins: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        let mut sets = DisjointSets::new(self.triangles.len());
        for side in self.sides().filter(|&side| twins[side] != OPEN && joins(side, twins[side] as usize)) {
            sets.join(side / 3, twins[side] as usize / 3);
        }
        let members: Vec<_> = (0..self.triangles.len()).map(|triangle| (sets.root(triangle), triangle)).collect();
        let patches = Buckets::new(members.len(), members.iter().copied());
        let mut sized: Vec<_> =
            patches.iter().filter(|patch| !patch.is_empty()).map(|patch| (self.area_of(patch), patch)).collect();
        sized.order_by(|one, other| other.0.total_cmp(&one.0));
        sized.into_iter().map(|(_, patch)| patch.to_vec()).collect()
    }

    /// The boundary as loops of vertices, with the mesh on their left. Each repeats its first at its end.
    pub fn boundaries(&self, twins: &[u32]) -> Vec<Vec<usize>> {
        let mut seen = vec![false; twins.len()];
        let mut chains = Vec::new();
        for first in self.sides().filter(|&side| twins[side] == OPEN) {
            let (mut chain, mut side) = (vec![self.start(first)], first);
            while !std::mem::replace(&mut seen[side], true) {
                side = next(side);
                chain.push(self.start(side));
                // Round that vertex, through the mesh, to the next open side.
                while twins[side] != OPEN {
                    side = next(twins[side] as usize);
                }
            }
            chains.extend((chain.len() > 1).then_some(chain));
        }
        chains
    }
}
