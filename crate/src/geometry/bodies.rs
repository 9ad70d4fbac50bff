//! Tells a mesh's bodies apart, and which of them are cavities.

use super::disjoint::DisjointSets;
use super::topology::Edges;
use super::{Mesh, Point3, bounds, planar, triangle};
use crate::base::order::Order;
use crate::base::parallel;

pub struct Bodies {
    /// All open patches share body 0: they are pieces of a skin that only closes as a whole.
    pub of_triangle: Vec<u32>,
    /// For a cavity, the body that it lies in.
    pub cavity_of: Vec<Option<usize>>,
    /// Faces stored twice count once. Where two bodies touch, their shared faces count not at all.
    pub is_redundant: Vec<bool>,
}

impl Bodies {
    /// The faces of each body with those of its cavities.
    pub fn separate(mesh: &Mesh) -> Vec<Vec<[Point3; 3]>> {
        let Self { of_triangle, cavity_of, is_redundant } = Self::of(mesh);
        let mut bodies = vec![Vec::new(); cavity_of.len()];
        for (number, corners) in mesh.faces().enumerate().filter(|&(number, _)| !is_redundant[number]) {
            let body = of_triangle[number] as usize;
            bodies[cavity_of[body].unwrap_or(body)].push(corners);
        }
        bodies.retain(|body| !body.is_empty());
        bodies
    }

    pub fn of(mesh: &Mesh) -> Self {
        let (is_redundant, mut edges) = parallel::both(mesh.triangles.len(), || redundant(mesh), || mesh.edges());
        if is_redundant.contains(&true) {
            edges = Edges::among(mesh, (0..mesh.triangles.len()).filter(|&triangle| !is_redundant[triangle]));
        }
        let mut sets = DisjointSets::new(mesh.triangles.len());
        for [one, other] in edges.pairs() {
            sets.join(one / 3, other / 3);
        }
        let patch: Vec<usize> = (0..mesh.triangles.len()).map(|triangle| sets.root(triangle)).collect();

        let mut open = vec![false; patch.len()];
        for uses in edges.iter().filter(|uses| uses.len() != 2) {
            let patches = || uses.iter().map(|used| patch[used.side() / 3]);
            patches().for_each(|own| open[own] |= patches().take(16).filter(|&other| other == own).count() % 2 == 1);
        }

        let mut body_of_patch = vec![0; patch.len()];
        let mut members: Vec<Vec<u32>> = vec![Vec::new()];
        let mut of_triangle = Vec::with_capacity(patch.len());
        for (triangle, &own) in patch.iter().enumerate() {
            if is_redundant[triangle] {
                of_triangle.push(0);
                continue;
            }
            if !open[own] && body_of_patch[own] == 0 {
                body_of_patch[own] = members.len();
                members.push(Vec::new());
            }
            members[body_of_patch[own]].push(triangle as u32);
            of_triangle.push(body_of_patch[own] as u32);
        }
        if members.iter().filter(|triangles| !triangles.is_empty()).count() < 2 {
            return Self { of_triangle, cavity_of: vec![None; members.len()], is_redundant };
        }
        let shells: Vec<Shell> = members.iter().map(|triangles| Shell::new(mesh, triangles)).collect();
        Self { of_triangle, cavity_of: cavities(&shells), is_redundant }
    }
}

fn redundant(mesh: &Mesh) -> Vec<bool> {
    let ascends = |triangle: u32| {
        let [a, b, c] = mesh.triangles[triangle as usize];
        (a < b) ^ (b < c) ^ (c < a)
    };
    let (mut redundant, mut two_sided, mut all_two_sided) = (vec![false; mesh.triangles.len()], Vec::new(), true);
    mesh.for_each_face(|copies| {
        let (first, others) = (copies[0].triangle, &copies[1..]);
        others.iter().for_each(|other| redundant[other.triangle as usize] = true);
        if others.iter().any(|other| ascends(other.triangle) != ascends(first)) {
            two_sided.push(first);
        } else {
            all_two_sided = false;
        }
    });
    // Some exporters write every face both ways round, to be seen from either side.
    two_sided.into_iter().for_each(|first| redundant[first as usize] = !all_two_sided);
    redundant
}

/// A shell is a cavity when it is wound against the solid shell that most closely encloses it.
fn cavities(shells: &[Shell]) -> Vec<Option<usize>> {
    let mut cavity_of = vec![None; shells.len()];
    if shells.iter().all(|shell| shell.volume >= 0.0) {
        return cavity_of;
    }
    let mut by_size: Vec<usize> = (0..shells.len()).filter(|&body| !shells[body].triangles.is_empty()).collect();
    by_size.order_by(|&one, &other| shells[other].volume.abs().total_cmp(&shells[one].volume.abs()));
    for (rank, &body) in by_size.iter().enumerate() {
        let parent = by_size[..rank].iter().rev().find(|&&outer| shells[outer].encloses(&shells[body]));
        cavity_of[body] = parent
            .copied()
            .filter(|&outer| cavity_of[outer].is_none() && shells[outer].volume * shells[body].volume < 0.0);
    }
    cavity_of
}

struct Shell<'a> {
    mesh: &'a Mesh,
    triangles: &'a [u32],
    bounds: [Point3; 2],
    volume: f64,
}

impl<'a> Shell<'a> {
    fn new(mesh: &'a Mesh, triangles: &'a [u32]) -> Self {
        let mut shell = Self { mesh, triangles, bounds: Default::default(), volume: 0.0 };
        shell.bounds = bounds(shell.faces().flatten()).unwrap_or_default();
        let centre = nalgebra::center(&shell.bounds[0], &shell.bounds[1]);
        shell.volume = triangle::volume(shell.faces(), centre);
        shell
    }

    fn faces(&self) -> impl Iterator<Item = [Point3; 3]> + '_ {
        self.triangles.iter().map(|&number| self.mesh.corners(number as usize))
    }

    fn encloses(&self, inner: &Self) -> bool {
        // Uneven weights keep the probes off the diagonals of boxes.
        let probe = |[a, b, c]: [Point3; 3]| a + (b - a) * 0.3137 + (c - a) * 0.2719;
        // A through hole stored as a shell of its own has its caps in the outer shell's, where
        // inside and outside cannot be told apart.
        let is_side = |[a, b, c]: &[Point3; 3]| a.z != b.z || b.z != c.z;
        self.bounds[0] <= inner.bounds[0]
            && inner.bounds[1] <= self.bounds[1]
            && inner
                .faces()
                .filter(is_side)
                .step_by(1 + inner.triangles.len() / 12)
                .all(|face| self.contains(probe(face)))
    }

    /// By the parity of the faces straight above the point.
    fn contains(&self, point: Point3) -> bool {
        let overhead = |&[a, b, c]: &[Point3; 3]| {
            let normal = (b - a).cross(&(c - a));
            // A point under an edge must count for just one of its two faces, and geo would count it for both.
            let passing =
                [[a, b], [b, c], [c, a]].map(|edge| planar::passes_right_of(edge.map(|end| end.xy()), point.xy()));
            (passing[0] ^ passing[1] ^ passing[2]) && normal.dot(&(a - point)) * normal.z > 0.0
        };
        self.faces().filter(overhead).count() % 2 == 1
    }
}
