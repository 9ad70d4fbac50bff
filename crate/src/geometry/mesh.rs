//! An indexed triangle mesh.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::Point3;

/// May be open, non-manifold or inconsistently wound. Every index is in range.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Point3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Joins corners at exactly the same position, and drops triangles that repeat a corner.
    /// Vertices are numbered in the order of their first use.
    pub fn from_triangles(corners: impl IntoIterator<Item = [Point3; 3]>) -> Self {
        let mut mesh = Self::default();
        let corners = corners.into_iter();
        // A closed mesh has half as many vertices as triangles.
        let (mut numbers, hasher) =
            (HashTable::<u32>::with_capacity(corners.size_hint().0 / 2), DefaultHashBuilder::default());
        // Adding zero turns -0.0 into 0.0.
        let hash = |point: &Point3| {
            hasher.hash_one(((point.x + 0.0).to_bits(), (point.y + 0.0).to_bits(), (point.z + 0.0).to_bits()))
        };
        mesh.triangles.reserve(corners.size_hint().0);
        for triangle in corners {
            if triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0] {
                continue;
            }
            let mut numbered = [0; 3];
            for (number, corner) in numbered.iter_mut().zip(&triangle) {
                let known = |number: &u32| &mesh.vertices[*number as usize];
                let entry = numbers.entry(hash(corner), |other| known(other) == corner, |other| hash(known(other)));
                *number = *entry.or_insert(mesh.vertices.len() as u32).get();
                if *number as usize == mesh.vertices.len() {
                    mesh.vertices.push(*corner);
                }
            }
            mesh.triangles.push(numbered);
        }
        mesh
    }

    pub fn corners(&self, triangle: &[u32; 3]) -> [Point3; 3] {
        triangle.map(|vertex| self.vertices[vertex as usize])
    }
}
