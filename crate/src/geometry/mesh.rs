//! An indexed triangle mesh. [`topology`](super::topology) tells how its triangles join.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::buckets::Buckets;
use super::cloud::Neighbours;
use super::tree::BoxTree;
use super::{Point3, Vector3, triangle};

/// A mesh is no solid if its holes leave this share of its area open to one side.
const GAPE: f64 = 1e-3;

/// May be open, non-manifold or inconsistently wound. Every index is in range.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mesh {
    pub vertices: Vec<Point3>,
    pub triangles: Vec<[u32; 3]>,
}

/// A triangle, as one of those on the same three vertices.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Duplicate {
    /// The middle vertex and the highest.
    others: [u32; 2],
    pub triangle: u32,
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

    /// Adds another's triangles, joining nothing.
    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|vertex| vertex + first)));
    }

    /// Moves each of these vertices onto the first of them within `reach` that stays, so that none moves farther.
    /// Returns how many moved. If any did, the mesh is numbered anew, as by `from_triangles`.
    pub fn weld(&mut self, loose: &[usize], reach: f64) -> usize {
        let points: Vec<Point3> = loose.iter().map(|&vertex| self.vertices[vertex]).collect();
        let (index, mut moved) = (Neighbours::new(&points), vec![false; loose.len()]);
        for (own, &point) in points.iter().enumerate() {
            if !moved[own] {
                index.within(point, reach, |other, _| {
                    if other > own && !std::mem::replace(&mut moved[other], true) {
                        self.vertices[loose[other]] = point;
                    }
                });
            }
        }
        let count = moved.into_iter().filter(|&moved| moved).count();
        if count > 0 {
            *self = Self::from_triangles(self.faces());
        }
        count
    }

    /// Visits each set of triangles on the same three vertices, in the order of those vertices. Each set ascends.
    pub fn for_each_face(&self, visit: impl FnMut(&[Duplicate])) {
        let placed = self.triangles.iter().zip(0..).map(|(&[a, b, c], triangle)| {
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            (low as usize, Duplicate { others: [a ^ b ^ c ^ low ^ high, high], triangle })
        });
        let buckets = Buckets::new(self.vertices.len(), placed).sorted();
        buckets.iter().flat_map(|bucket| bucket.chunk_by(|one, other| one.others == other.others)).for_each(visit);
    }

    #[inline]
    pub fn vertices_of(&self, triangle: usize) -> [usize; 3] {
        self.triangles[triangle].map(|vertex| vertex as usize)
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [Point3; 3] {
        self.vertices_of(triangle).map(|vertex| self.vertices[vertex])
    }

    /// The corners of each triangle.
    pub fn faces(&self) -> impl Iterator<Item = [Point3; 3]> + Clone {
        (0..self.triangles.len()).map(|triangle| self.corners(triangle))
    }

    /// The triangle's normal times its area.
    #[inline]
    pub fn vector_area(&self, triangle: usize) -> Vector3 {
        triangle::vector_area(self.corners(triangle))
    }

    pub fn area(&self) -> f64 {
        self.faces().map(|corners| triangle::vector_area(corners).norm()).sum()
    }

    /// Whether it is open to one side, as a sheet or a cup is. A straight tube's two openings cancel, so it is not.
    /// It must be wound consistently.
    pub fn gapes(&self) -> bool {
        self.faces().map(triangle::vector_area).sum::<Vector3>().norm() >= GAPE * self.area()
    }

    pub fn area_of(&self, triangles: &[usize]) -> f64 {
        triangles.iter().map(|&triangle| self.vector_area(triangle).norm()).sum()
    }

    /// Points spread evenly over the surface, about one to a square of this side, each with its triangle.
    pub fn spread(&self, pitch: f64) -> impl Iterator<Item = (Point3, usize)> + '_ {
        // The plastic number's powers step through the unit square more evenly than chance does.
        const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
        let mut due = 0.5;
        (0..self.triangles.len()).flat_map(move |at| {
            let first = due as u64;
            due += self.vector_area(at).norm() / (pitch * pitch);
            (first..due as u64).map(move |number| {
                let [u, v] = STEPS.map(|step| (number as f64 * step).fract());
                let weights = if u + v > 1.0 { [0.0, 1.0 - u, 1.0 - v] } else { [0.0, u, v] };
                (triangle::blend(self.corners(at), weights), at)
            })
        })
    }

    pub fn tree(&self) -> BoxTree {
        BoxTree::new(self.triangles.len(), |triangle| self.corners(triangle))
    }
}
