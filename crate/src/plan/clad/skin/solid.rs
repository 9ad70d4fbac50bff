//! Makes a skin of a user's mesh: welded, wound outward, and cut apart along its sharp edges.

use super::{OPEN, Skin, next};
use crate::geometry::cloud::Voxels;
use crate::geometry::direction::{angle_between, cosine_of};
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::{Mesh, Point3, Vector3, bounds, topology};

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
        let mut whole = welded(mesh);
        let bodies = wind_outward(&mut whole);
        let twins = whole.twins();
        let closed = whole.sides().filter(|&side| twins[side] == OPEN).count() <= twins.len() / 1000 && {
            let facings = (0..whole.triangles.len()).map(|triangle| whole.facing(triangle));
            facings.sum::<Vector3>().norm() < 1e-3 * whole.area()
        };
        Self { skin: cut_at_creases(&whole, &twins, crease_angle), bodies, closed }
    }
}

/// Joins vertices that differ only by rounding, and drops triangles that collapse or repeat.
fn welded(mesh: &Mesh) -> Skin {
    let size = bounds(mesh.vertices.iter().copied()).map_or(0.0, |[low, high]| (high - low).norm());
    let cube = (size * 2e-5).clamp(1e-9, 0.005);
    let mut sets = DisjointSets::new(mesh.vertices.len());
    // Two close points that one lattice parts along some axes share a cube in one of four.
    for shift in [0.1, 0.35, 0.6, 0.85] {
        let shifted: Vec<Point3> = mesh.vertices.iter().map(|point| point + Vector3::repeat(shift * cube)).collect();
        for members in Voxels::new(&shifted, cube).members() {
            for &member in &members[1..] {
                sets.join(members[0] as usize, member as usize);
            }
        }
    }
    let joined: Vec<[u32; 3]> =
        mesh.triangles.iter().map(|corners| corners.map(|vertex| sets.root(vertex as usize) as u32)).collect();
    let triangles = topology::without_doubles(&joined);
    Skin { points: mesh.vertices.clone(), normals: vec![Vector3::z(); mesh.vertices.len()], triangles }
}

/// Winds each body one way. One that wraps round faces outward, a sheet faces up, and an upright
/// wall keeps the file's winding. Returns each triangle's body.
fn wind_outward(skin: &mut Skin) -> Vec<usize> {
    let mut across = vec![None; skin.sides().len()];
    skin.shared_edges(|one, other| {
        let against = skin.start(one) == skin.start(other);
        (across[one], across[other]) = (Some((other as u32 / 3, against)), Some((one as u32 / 3, against)));
    });
    let mut bodies = vec![usize::MAX; skin.triangles.len()];
    let mut turned = vec![false; bodies.len()];
    for first in 0..bodies.len() {
        if bodies[first] != usize::MAX {
            continue;
        }
        bodies[first] = first;
        let (mut members, mut done) = (vec![first], 0);
        while let Some(&triangle) = members.get(done) {
            done += 1;
            for &(other, against) in across[3 * triangle..3 * triangle + 3].iter().flatten() {
                let other = other as usize;
                if bodies[other] == usize::MAX {
                    (bodies[other], turned[other]) = (first, turned[triangle] != against);
                    members.push(other);
                }
            }
        }
        let backward = faces_backward(skin, &members, &turned);
        members
            .iter()
            .filter(|&&member| turned[member] != backward)
            .for_each(|&member| skin.triangles[member].swap(1, 2));
    }
    bodies
}

fn faces_backward(skin: &Skin, members: &[usize], turned: &[bool]) -> bool {
    let facing = |&triangle: &usize| skin.facing(triangle) * if turned[triangle] { -1.0 } else { 1.0 };
    let area: f64 = members.iter().map(|member| facing(member).norm()).sum();
    let mean = members.iter().map(facing).sum::<Vector3>() / area;
    if mean.norm() < 0.3 {
        let corner = |member: &usize| skin.corners(*member)[0].coords;
        let centre = members.iter().map(|member| corner(member) * facing(member).norm()).sum::<Vector3>() / area;
        return members.iter().map(|member| (corner(member) - centre).dot(&facing(member))).sum::<f64>() < 0.0;
    }
    // One face of a solid whose faces do not join up is no sheet: its winding is all there is to go by.
    if mean.z.abs() > 0.3 && 2 * members.len() > skin.triangles.len() {
        return mean.z < 0.0;
    }
    2 * members.iter().filter(|&&member| turned[member]).count() > members.len()
}

fn cut_at_creases(whole: &Skin, twins: &[u32], crease_angle: f64) -> Skin {
    let own = |triangle: usize| {
        let longest = (3 * triangle..3 * triangle + 3)
            .max_by(|&one, &other| whole.along(one).norm_squared().total_cmp(&whole.along(other).norm_squared()))?;
        // A triangle with no height has no direction of its own.
        let flat = whole.facing(triangle).norm() < 1e-5 * whole.along(longest).norm_squared();
        let source = if flat && twins[longest] != OPEN { twins[longest] as usize / 3 } else { triangle };
        whole.facing(source).try_normalize(0.0)
    };
    let normals: Vec<Vector3> = (0..whole.triangles.len()).map(|triangle| own(triangle).unwrap_or_default()).collect();
    // Corners are numbered as the sides that leave them.
    let mut corners = DisjointSets::new(twins.len());
    let smooth = cosine_of(crease_angle);
    for side in whole.sides().filter(|&side| twins[side] != OPEN) {
        if normals[side / 3].dot(&normals[twins[side] as usize / 3]) >= smooth {
            corners.join(side, next(twins[side] as usize));
        }
    }
    let mut cut = Skin {
        points: whole.sides().map(|side| whole.points[whole.start(side)]).collect(),
        normals: vec![Vector3::zeros(); twins.len()],
        triangles: whole.triangles.clone(),
    };
    for side in whole.sides() {
        let vertex = corners.root(side);
        cut.triangles[side / 3][side % 3] = vertex as u32;
        // Weighing by width keeps a broad flat face flat beside the narrow facets of a fillet.
        let [out, back] = [whole.along(side), -whole.along(next(next(side)))];
        let longest = out.norm().max(back.norm()).max(whole.along(next(side)).norm());
        cut.normals[vertex] += normals[side / 3] * angle_between(out, back) * whole.facing(side / 3).norm() / longest;
    }
    cut.normals.iter_mut().for_each(|normal| *normal = normal.try_normalize(0.0).unwrap_or(Vector3::z()));
    cut.only(|_| true)
}
