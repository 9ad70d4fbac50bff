//! Sections of real meshes.
//!
//! A vertex in the plane counts as below it, so a section at a flat face is the one just above it.
//! Loops are chained through shared mesh edges, whatever way each face is wound. Within one body,
//! nesting tells holes from material; bodies are then united, and an inside-out body that lies
//! within another is a cavity. Gaps up to a tolerance are bridged; a wider one is an error.

mod bands;
mod bridge;
mod roof;

use std::sync::OnceLock;

use bands::Bands;
use bridge::bridge;
pub use roof::Roofless;

use super::bodies::Bodies;
use super::tree::BoxTree;
use super::{Mesh, Point2, Region, Ring, bounds, planar, region};
use crate::base::parallel;

/// A section and the gaps that were bridged to close it.
#[derive(Debug, Clone, Default)]
pub struct Section {
    pub regions: Vec<Region>,
    pub bridged: Vec<Gap>,
    /// Of a mesh that is open above, one for each region that it is open over.
    pub roofless: Vec<Roofless>,
}

#[derive(Debug, Clone, Copy)]
pub struct Gap {
    pub place: Point2,
    pub width: f64,
}

/// An outline that stays open: one of its loose ends, and the way to the nearest other.
pub type Opening = Gap;

/// In mm. Slicing leaves a vertex wherever a flat wall's diagonal is crossed.
const STRAIGHT: f64 = 1e-5;

/// What is worked out once for a mesh, to cut it at any height.
pub struct Slicer {
    bands: Bands,
    bodies: Bodies,
    /// Only an open mesh has one, from its first section on.
    tree: Option<OnceLock<BoxTree>>,
}

/// A run of crossed triangles.
struct Chain {
    points: Vec<Point2>,
    body: u32,
    /// Length whose faces have their material on the left, less length with it on the right.
    vote: f64,
    /// The total that `vote` could reach.
    length: f64,
}

impl Chain {
    fn reverse(&mut self) {
        self.points.reverse();
        self.vote = -self.vote;
    }
}

/// A triangle's crossing: the mesh edges it enters and leaves by, each as (lower, upper) vertex.
struct Crossing {
    edges: [[u32; 2]; 2],
    body: u32,
}

impl Slicer {
    pub fn new(mesh: &Mesh) -> Self {
        let (bands, bodies) = parallel::both(mesh.triangles.len(), || Bands::new(mesh), || Bodies::of(mesh));
        let is_open =
            bodies.of_triangle.iter().zip(&bodies.is_redundant).any(|(&body, redundant)| body == 0 && !redundant);
        Self { bands, bodies, tree: is_open.then(OnceLock::new) }
    }

    /// `mesh` is the one that this was made for.
    pub fn section(&self, mesh: &Mesh, z: f64, gap_tolerance: f64) -> Result<Section, Opening> {
        let (mut loops, open) = self.chains(mesh, z);
        let bridged = bridge(open, gap_tolerance, &mut loops)?;
        let (regions, rise) = (self.unite(loops), self.bands.height() + 1.0);
        let tree = self.tree.as_ref().map(|tree| tree.get_or_init(|| mesh.tree()));
        let roofless = regions.iter().filter_map(|region| roof::roofless(region, z, rise, mesh, tree?)).collect();
        Ok(Section { regions, bridged, roofless })
    }

    fn crossing(&self, mesh: &Mesh, number: u32, z: f64) -> Option<Crossing> {
        let triangle = mesh.triangles[number as usize];
        let above = triangle.map(|vertex| mesh.vertices[vertex as usize].z > z);
        let down = (0..3).find(|&corner| above[corner] && !above[(corner + 1) % 3])?;
        let up = (0..3).find(|&corner| !above[corner] && above[(corner + 1) % 3])?;
        let edges = [[triangle[(down + 1) % 3], triangle[down]], [triangle[up], triangle[(up + 1) % 3]]];
        Some(Crossing { edges, body: self.bodies.of_triangle[number as usize] })
    }

    /// The closed chains, then the open ones.
    fn chains(&self, mesh: &Mesh, z: f64) -> (Vec<Chain>, Vec<Chain>) {
        let counted = self.bands.at(z).iter().filter(|&&number| !self.bodies.is_redundant[number as usize]);
        let crossings: Vec<Crossing> = counted.filter_map(|&number| self.crossing(mesh, number, z)).collect();
        // End 2n is where crossing n enters, and 2n + 1 where it leaves.
        let key = |end: usize| (crossings[end / 2].body, crossings[end / 2].edges[end % 2]);
        let point = |end: usize| {
            let [lower, upper] = key(end).1.map(|vertex| mesh.vertices[vertex as usize]);
            lower.xy().lerp(&upper.xy(), (z - lower.z) / (upper.z - lower.z))
        };
        // One number sorts several times faster than a tuple.
        let packed = |end: usize| {
            let (body, [lower, upper]) = key(end);
            let side = (end % 2) << 31 | end;
            [body, lower, upper, side as u32].into_iter().fold(0, |packed, part| packed << 32 | u128::from(part))
        };
        let mut ends: Vec<u128> = (0..2 * crossings.len()).map(packed).collect();
        ends.sort_unstable();
        let mut partner = vec![None; ends.len()];
        for meeting in ends.chunk_by(|one, other| one >> 32 == other >> 32) {
            // Outermost first, which pairs entries with exits where more than two faces meet.
            for (&one, &other) in meeting.iter().zip(meeting.iter().rev()).take(meeting.len() / 2) {
                let [one, other] = [one, other].map(|packed| packed as usize & 0x7fff_ffff);
                (partner[one], partner[other]) = (Some(other), Some(one));
            }
        }

        let mut used = vec![false; crossings.len()];
        let (mut closed, mut open) = (Vec::new(), Vec::new());
        let loose = (0..partner.len()).filter(|&end| partner[end].is_none());
        for start in loose.chain((0..partner.len()).step_by(2)) {
            if used[start / 2] {
                continue;
            }
            let mut chain = Chain { points: vec![point(start)], body: key(start).0, vote: 0.0, length: 0.0 };
            let mut next = Some(start);
            while let Some(entry) = next.filter(|entry| !used[entry / 2]) {
                used[entry / 2] = true;
                let exit = point(entry ^ 1);
                let length = (exit - chain.points[chain.points.len() - 1]).norm();
                chain.vote += if entry % 2 == 0 { length } else { -length };
                chain.length += length;
                chain.points.push(exit);
                next = partner[entry ^ 1];
            }
            if next.is_some() { closed.push(chain) } else { open.push(chain) }
        }
        (closed, open)
    }

    fn unite(&self, mut loops: Vec<Chain>) -> Vec<Region> {
        loops.sort_by_key(|chain| chain.body);
        let is_cavity = |chain: &Chain| self.bodies.cavity_of[chain.body as usize].is_some();
        if loops.iter().all(|chain| chain.body == loops[0].body) && !loops.iter().any(is_cavity) {
            return body_regions(&loops);
        }
        let mut rings: Vec<Ring> = Vec::new();
        for body in loops.chunk_by(|one, other| one.body == other.body) {
            for mut ring in body_regions(body).into_iter().flat_map(|region| region.rings) {
                if is_cavity(&body[0]) {
                    ring.reverse();
                }
                rings.push(ring);
            }
        }
        region::simplified(&region::from_wound(&rings), STRAIGHT)
    }
}

/// What one body's loops enclose.
fn body_regions(loops: &[Chain]) -> Vec<Region> {
    let oriented = |chain: &Chain| {
        let mut ring = region::simplified_ring(&chain.points, STRAIGHT);
        if chain.vote < 0.0 {
            ring.reverse();
        }
        ring
    };
    let rings: Vec<Ring> = loops.iter().map(oriented).filter(|ring| ring.len() >= 3).collect();
    // Winding is trusted only where it tells a coherent story: it then also unites a body that
    // runs through itself. A loop with all its faces flipped shows up as a ring whose direction
    // disagrees with its depth of nesting.
    if loops.iter().all(|chain| chain.vote.abs() >= chain.length * (1.0 - 1e-9)) {
        let wound = region::from_wound(&rings);
        // Such a ring is lost or adds area. If neither happened, the slow test is not needed.
        let area = rings.iter().map(|ring| planar::signed_area(ring)).sum::<f64>().abs();
        let is_plain =
            region::all_rings(&wound).count() == rings.len() && (region::area(&wound) - area).abs() <= 1e-6 * area;
        if is_plain || winding_fits_nesting(&rings) {
            return wound;
        }
    }
    region::from_nested(&rings)
}

/// Whether every ring that lies wholly inside others runs against the smallest of them.
fn winding_fits_nesting(rings: &[Ring]) -> bool {
    let boxes: Vec<[Point2; 2]> = rings.iter().map(|ring| bounds(ring.iter().copied()).unwrap_or_default()).collect();
    let areas: Vec<f64> = rings.iter().map(|ring| planar::signed_area(ring)).collect();
    (0..rings.len()).all(|inner| {
        let encloses = |&outer: &usize| {
            outer != inner
                && boxes[outer][0] < boxes[inner][0]
                && boxes[inner][1] < boxes[outer][1]
                && rings[inner].iter().step_by(1 + rings[inner].len() / 8).copied().all(planar::inside(&rings[outer]))
        };
        let parent =
            (0..rings.len()).filter(encloses).min_by(|&one, &other| areas[one].abs().total_cmp(&areas[other].abs()));
        parent.is_none_or(|outer| areas[outer] * areas[inner] <= 0.0)
    })
}

#[cfg(test)]
mod tests;
