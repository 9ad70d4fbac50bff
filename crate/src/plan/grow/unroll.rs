//! Lays a piece of a layer flat, outward from one vertex: a discrete exponential map.
//!
//! A plane, a cylinder or a cone keeps all its lengths. Where two fronts meet and disagree, as they do
//! on the far side of a ring, the piece is cut.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::sheets::Sheet;
use crate::geometry::buckets::Buckets;
use crate::geometry::direction::{square_to, tangent};
use crate::geometry::{Mesh, Point2, Point3, Vector2, Vector3, planar};

/// Sweeps that spread a small disagreement over the cells round it.
const SWEEPS: usize = 12;

#[derive(Clone, Copy)]
struct Placed {
    flat: Point2,
    /// The tangent that becomes +x.
    across: Vector3,
    rank: usize,
}

/// The piece in the plane z = 0, and for each of its vertices the sheet's. Fronts within `slack` agree.
pub fn unroll(sheet: &Sheet, triangles: &[usize], near: Point3, slack: f64) -> (Mesh, Vec<usize>) {
    let placed = spread(sheet, triangles, near, slack);
    let (mut flat, mut sources) = (Mesh::default(), Vec::new());
    let mut copies: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    let mut links = Vec::new();
    for &triangle in triangles {
        let corners = sheet.mesh.vertices_of(triangle);
        let [Some(a), Some(b), Some(c)] = corners.map(|at| placed[at].map(|own| (at, own))) else { continue };
        let first = [a, b, c].into_iter().min_by_key(|(_, own)| own.rank).unwrap_or(a);
        let steps = corners.map(|at| step(sheet, first.0, first.1.across, at));
        let numbers = [0, 1, 2].map(|corner| {
            let ((at, own), expected) = ([a, b, c][corner], first.1.flat + steps[corner]);
            let known = copies.entry(at).or_default();
            let agrees = |place: Point2| (place - expected).norm() <= slack;
            known.iter().copied().find(|&copy| agrees(flat.vertices[copy as usize].xy())).unwrap_or_else(|| {
                flat.vertices.push(planar::at_height(if agrees(own.flat) { own.flat } else { expected }, 0.0));
                sources.push(at);
                known.push(sources.len() as u32 - 1);
                sources.len() as u32 - 1
            })
        });
        flat.triangles.push(numbers);
        let sides = [(0, 1), (1, 2), (2, 0), (1, 0), (2, 1), (0, 2)];
        links.extend(sides.map(|(from, to)| (numbers[to] as usize, (numbers[from], steps[to] - steps[from]))));
    }
    let links = Buckets::new(sources.len(), links.iter().map(|&(to, (from, step))| (to, (from, [step.x, step.y]))));
    for at in (0..SWEEPS).flat_map(|_| 0..sources.len()) {
        let wanted =
            links.of(at).iter().map(|&(from, step)| flat.vertices[from as usize].coords.xy() + Vector2::from(step));
        flat.vertices[at] = planar::at_height((wanted.sum::<Vector2>() / links.of(at).len() as f64).into(), 0.0);
    }
    (flat, sources)
}

/// The way from one vertex to another in the first one's flat frame, at its full length.
fn step(sheet: &Sheet, from: usize, across: Vector3, to: usize) -> Vector2 {
    let way = sheet.mesh.vertices[to] - sheet.mesh.vertices[from];
    let flat = Vector2::new(way.dot(&across), way.dot(&sheet.normals[from].cross(&across)));
    flat.try_normalize(1e-12).unwrap_or_default() * way.norm()
}

/// Places each vertex by the mean of what its placed neighbours say, the nearest to the start first.
fn spread(sheet: &Sheet, triangles: &[usize], near: Point3, slack: f64) -> Vec<Option<Placed>> {
    let Sheet { mesh, normals, .. } = sheet;
    let sides = triangles.iter().flat_map(|&triangle| {
        let [a, b, c] = mesh.vertices_of(triangle);
        [(a, b), (b, c), (c, a), (b, a), (c, b), (a, c)]
    });
    let neighbours = Buckets::new(mesh.vertices.len(), sides.clone());
    let gap = |at: usize| (mesh.vertices[at] - near).norm();
    let start = sides.map(|(at, _)| at).min_by(|&one, &other| gap(one).total_cmp(&gap(other)));
    let mut placed: Vec<Option<Placed>> = vec![None; mesh.vertices.len()];
    // The bits of a distance sort as it does.
    let mut front = BinaryHeap::from_iter(start.map(|start| Reverse((0u64, start, start))));
    let mut rank = 0;
    while let Some(Reverse((bits, at, parent))) = front.pop() {
        if placed[at].is_some() {
            continue;
        }
        let told = |from: usize| {
            let own = placed[from]?;
            Some((own.flat + step(sheet, from, own.across, at), carried(own.across, normals[from], normals[at])))
        };
        let (flat, across) = told(parent).map_or_else(
            || {
                (
                    Point2::origin(),
                    tangent(Vector3::x(), normals[at]).try_normalize(0.5).unwrap_or(square_to(normals[at])),
                )
            },
            |(by_parent, _)| {
                let agreed = neighbours
                    .of(at)
                    .iter()
                    .filter_map(|&from| told(from))
                    .filter(|own| (own.0 - by_parent).norm() <= slack);
                let (flat, across, count) = agreed.fold((Vector2::zeros(), Vector3::zeros(), 0.0), |sums, own| {
                    (sums.0 + own.0.coords, sums.1 + own.1, sums.2 + 1.0)
                });
                ((flat / count).into(), tangent(across, normals[at]))
            },
        );
        (placed[at], rank) = (Some(Placed { flat, across, rank }), rank + 1);
        for &next in neighbours.of(at).iter().filter(|&&next| placed[next].is_none()) {
            let distance = f64::from_bits(bits) + (mesh.vertices[next] - mesh.vertices[at]).norm();
            front.push(Reverse((distance.to_bits(), next, at)));
        }
    }
    placed
}

/// A tangent after the least turn that takes one normal to the other.
fn carried(vector: Vector3, from: Vector3, to: Vector3) -> Vector3 {
    vector - (from + to) * vector.dot(&to) / (1.0 + from.dot(&to)).max(1e-6)
}
