//! The one form that scans and meshes are both brought to: a mesh with a normal at each vertex.
//!
//! Triangles wind counter-clockwise seen from the nozzle.

mod faces;
mod refine;
mod solid;

pub use faces::Faces;
pub use solid::Cut;

use std::collections::HashMap;
use std::ops::Deref;

use crate::base::order::Order;
use crate::geometry::{Mesh, Point3, Vector3, bounds};
use crate::model::nozzle::Pose;

/// The new number of a vertex that has not been copied.
const UNUSED: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub struct Skin {
    pub mesh: Mesh,
    pub normals: Vec<Vector3>,
}

impl Deref for Skin {
    type Target = Mesh;

    fn deref(&self) -> &Mesh {
        &self.mesh
    }
}

/// A point's place along Morton's curve through a box, to ten bits an axis.
fn z_order(point: Point3, [low, high]: [Point3; 2]) -> u32 {
    let cell = ((point - low) * (1023.0 / (high - low).max())).map(|along| along as u32);
    (0..10).fold(0, |key, bit| {
        key | ((cell.x >> bit & 1) | (cell.y >> bit & 1) << 1 | (cell.z >> bit & 1) << 2) << (3 * bit)
    })
}

impl Skin {
    /// A third of the area of the triangles at each vertex.
    pub fn vertex_areas(&self) -> Vec<f64> {
        let thirds = self.gather(0..self.triangles.len(), |triangle| self.vector_area(triangle).norm() / 3.0);
        thirds.into_iter().map(|(area, _)| area).collect()
    }

    /// The point and normal `share` of the way from one vertex to another.
    pub fn between(&self, [from, to]: [usize; 2], share: f64) -> Pose {
        let axis = self.normals[from].lerp(&self.normals[to], share).try_normalize(1e-9);
        Pose { point: self.vertices[from].lerp(&self.vertices[to], share), axis: axis.unwrap_or(self.normals[from]) }
    }

    fn add(&mut self, pose: Pose) -> u32 {
        self.mesh.vertices.push(pose.point);
        self.normals.push(pose.axis);
        self.vertices.len() as u32 - 1
    }

    /// The connected pieces of at least this area, largest first. Triangles that lie together in
    /// them are stored together, so that a front that crosses a large one stays in the cache.
    pub fn pieces(&self, least_area: f64) -> Vec<Self> {
        let roots = self.roots();
        let root = |triangle: &usize| roots[self.start(3 * triangle)];
        let mut order: Vec<usize> = (0..self.triangles.len()).collect();
        let corners = bounds(self.vertices.iter().copied()).unwrap_or_default();
        order.sort_by_cached_key(|triangle| {
            (root(triangle) as u32, z_order(self.vertices[self.start(3 * triangle)], corners))
        });
        let mut numbers = vec![UNUSED; self.vertices.len()];
        let groups = order.chunk_by(|one, other| root(one) == root(other));
        let pieces = groups.map(|group| self.copy(group.iter().copied(), &mut numbers));
        let mut sized: Vec<_> =
            pieces.map(|piece| (piece.area(), piece)).filter(|(area, _)| *area >= least_area).collect();
        sized.order_by(|one, other| other.0.total_cmp(&one.0));
        sized.into_iter().map(|(_, piece)| piece).collect()
    }

    /// The triangles that `keep` accepts, without the vertices that only the others use.
    pub fn only(&self, keep: impl Fn(usize) -> bool) -> Self {
        self.copy((0..self.triangles.len()).filter(|&triangle| keep(triangle)), &mut vec![UNUSED; self.vertices.len()])
    }

    fn copy(&self, triangles: impl Iterator<Item = usize>, numbers: &mut [u32]) -> Self {
        let mut copy = Self::default();
        for triangle in triangles {
            let corners = self.vertices_of(triangle).map(|vertex| {
                if numbers[vertex] == UNUSED {
                    numbers[vertex] = copy.add(Pose { point: self.vertices[vertex], axis: self.normals[vertex] });
                }
                numbers[vertex]
            });
            copy.mesh.triangles.push(corners);
        }
        copy
    }

    /// The part where `values`, one for each vertex and linear between them, are not negative.
    pub fn clipped(&self, values: &[f64]) -> Self {
        let mesh = Mesh { vertices: self.vertices.clone(), triangles: Vec::new() };
        let mut cut = Self { mesh, normals: self.normals.clone() };
        let mut crossings = HashMap::new();
        let mut outline = Vec::with_capacity(4);
        for triangle in 0..self.triangles.len() {
            outline.clear();
            for side in 3 * triangle..3 * triangle + 3 {
                let [from, to] = self.ends(side);
                if values[from] >= 0.0 {
                    outline.push(from as u32);
                }
                if (values[from] >= 0.0) != (values[to] >= 0.0) {
                    let edge = [from.min(to), from.max(to)];
                    // Kept off the vertices, so that no triangle vanishes.
                    let share = (values[edge[0]] / (values[edge[0]] - values[edge[1]])).clamp(0.01, 0.99);
                    outline.push(*crossings.entry(edge).or_insert_with(|| cut.add(self.between(edge, share))));
                }
            }
            cut.mesh.triangles.extend((2..outline.len()).map(|last| [outline[0], outline[last - 1], outline[last]]));
        }
        cut.only(|_| true)
    }

    pub fn append(&mut self, other: &Self) {
        self.mesh.append(other);
        self.normals.extend(&other.normals);
    }

    pub fn offset(&self, distance: f64) -> Self {
        let mut moved = self.clone();
        moved.mesh.vertices.iter_mut().zip(&self.normals).for_each(|(point, normal)| *point += normal * distance);
        moved
    }

    pub fn turn_over(&mut self) {
        self.normals.iter_mut().for_each(|normal| *normal = -*normal);
        self.mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
}
