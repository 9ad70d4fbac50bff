//! Makes a skin of a user's mesh: welded, wound outward, and cut apart along its sharp edges.

use super::Skin;
use crate::geometry::direction::{angle_between, cosine_of};
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::topology::{next, previous};
use crate::geometry::{Mesh, Vector3, bounds};
use crate::prepare::mesh::{Oriented, drop_slivers};

/// Vertices differ only by rounding if they are within this share of the mesh's size, and within this many mm.
const ROUNDING: [f64; 2] = [2e-5, 0.005];

/// A mesh whose connected pieces are its smooth faces.
#[derive(Clone)]
pub struct Cut {
    pub skin: Skin,
    /// The body that each triangle belonged to before the cuts.
    pub bodies: Vec<usize>,
    /// Whether every body encloses a volume.
    pub closed: bool,
}

impl Cut {
    pub fn new(mesh: &Mesh, crease_angle: f64) -> Self {
        let size = bounds(mesh.vertices.iter().copied()).map_or(0.0, |[low, high]| (high - low).norm());
        let mut mesh = mesh.clone();
        drop_slivers(&mut mesh, (size * ROUNDING[0]).min(ROUNDING[1]));
        let mut whole = Oriented::new(mesh);
        whole.face_outward();
        let open = whole.sides().filter(|&side| whole.twin(side).is_none()).count();
        let closed = open <= whole.sides().len() / 1000 && !whole.gapes();
        Self { skin: cut_at_creases(&whole, crease_angle), bodies: whole.bodies, closed }
    }
}

fn cut_at_creases(whole: &Oriented, crease_angle: f64) -> Skin {
    let own = |triangle: usize| {
        let longest = whole.longest_side(triangle);
        // A triangle with no height has no direction of its own.
        let flat = whole.vector_area(triangle).norm() < 1e-5 * whole.along(longest).norm_squared();
        let source = whole.twin(longest).filter(|_| flat).map_or(triangle, |twin| twin / 3);
        whole.vector_area(source).try_normalize(0.0)
    };
    let normals: Vec<Vector3> = (0..whole.triangles.len()).map(|triangle| own(triangle).unwrap_or_default()).collect();
    // Corners are numbered as the sides that leave them.
    let mut corners = DisjointSets::new(whole.sides().len());
    let smooth = cosine_of(crease_angle);
    for (side, twin) in whole.sides().filter_map(|side| Some((side, whole.twin(side)?))) {
        if normals[side / 3].dot(&normals[twin / 3]) >= smooth {
            corners.join(side, next(twin));
        }
    }
    let mesh = Mesh { vertices: whole.faces().flatten().collect(), triangles: whole.triangles.clone() };
    let mut cut = Skin { mesh, normals: vec![Vector3::zeros(); whole.sides().len()] };
    for side in whole.sides() {
        let vertex = corners.root(side);
        cut.mesh.triangles[side / 3][side % 3] = vertex as u32;
        // Weighing by width keeps a broad flat face flat beside the narrow facets of a fillet.
        let [out, back] = [whole.along(side), -whole.along(previous(side))];
        let longest = out.norm().max(back.norm()).max(whole.along(next(side)).norm());
        cut.normals[vertex] +=
            normals[side / 3] * angle_between(out, back) * whole.vector_area(side / 3).norm() / longest;
    }
    cut.normals.iter_mut().for_each(|normal| *normal = normal.try_normalize(0.0).unwrap_or(Vector3::z()));
    cut.only(|_| true)
}
