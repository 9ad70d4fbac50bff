//! A surface that faces outward, and may be open: on which side of it a point lies, and how far from it.

use super::direction::across;
use super::tree::BoxTree;
use super::{Mesh, Point3, Vector3, topology, triangle};

pub struct Sided {
    pub mesh: Mesh,
    tree: BoxTree,
    normals: Vec<Vector3>,
    /// Which sides and which vertices lie on the rim.
    open_sides: Vec<bool>,
    open_vertices: Vec<bool>,
}

/// The nearest point of the surface.
#[derive(Debug, Clone, Copy)]
pub struct Foot {
    pub point: Point3,
    pub triangle: usize,
    /// That triangle's.
    pub normal: Vector3,
    /// The distance, negative behind the surface.
    pub height: f64,
    /// How far past the rim the point lies, along the surface. There its side is a guess.
    pub beyond: f64,
}

impl Sided {
    pub fn new(mut mesh: Mesh) -> Self {
        let has_area = |corners: [Point3; 3]| triangle::vector_area(corners).norm() > 1e-14;
        let (mut open_sides, mut open_vertices) = (vec![false; mesh.sides().len()], vec![false; mesh.vertices.len()]);
        for side in mesh.edges().open() {
            open_sides[side] = true;
            mesh.ends(side).into_iter().for_each(|end| open_vertices[end] = true);
        }
        let kept: Vec<usize> = (0..mesh.triangles.len()).filter(|&at| has_area(mesh.corners(at))).collect();
        let open_sides = kept.iter().flat_map(|at| &open_sides[3 * at..3 * at + 3]).copied().collect();
        mesh.triangles = kept.iter().map(|&at| mesh.triangles[at]).collect();
        let normals = mesh.faces().map(|corners| triangle::vector_area(corners).normalize()).collect();
        Self { tree: mesh.tree(), mesh, normals, open_sides, open_vertices }
    }

    /// None if the surface is farther than `reach`.
    pub fn foot(&self, point: Point3, reach: f64) -> Option<Foot> {
        // Of the faces at an edge, the one that looks most squarely at the point tells its side.
        let squared = |at: usize| {
            let corners = self.mesh.corners(at);
            let (own, rise) = (triangle::squared_distance(corners, point), (point - corners[0]).dot(&self.normals[at]));
            own + 1e-6 * (own - rise * rise).max(0.0)
        };
        Some(self.foot_on(self.tree.nearest(point, reach, squared)?.0, point))
    }

    /// The same of one triangle alone.
    pub fn foot_on(&self, triangle: usize, point: Point3) -> Foot {
        let (corners, normal) = (self.mesh.corners(triangle), self.normals[triangle]);
        let weights = triangle::nearest_weights(corners, point);
        let foot = triangle::blend(corners, weights);
        let on_rim = (0..3).any(|corner| {
            let side = 3 * triangle + corner;
            weights[corner] == 1.0 && self.open_vertices[self.mesh.start(side)]
                || weights[corner] == 0.0 && self.open_sides[topology::next(side)]
        });
        let way = point - foot;
        let beyond = if on_rim { across(way, normal).norm() } else { 0.0 };
        Foot { point: foot, triangle, normal, height: way.norm().copysign(way.dot(&normal)), beyond }
    }

    /// Each crossing of a line: the share of the way, and whether the line leaves the metal there.
    pub fn crossings(&self, from: Point3, along: Vector3) -> Vec<(f64, bool)> {
        let mut found = Vec::new();
        let visit = |at: usize| {
            let share = triangle::crossing(self.mesh.corners(at), from, along);
            found.extend(share.map(|share| (share, self.normals[at].dot(&along) > 0.0)));
        };
        self.tree.each(|node| node.entry(from, along).is_some(), visit);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A roof with a sharp ridge along y, open all round.
    fn roof() -> Sided {
        let at = |x: f64, y: f64| Point3::new(x, y, -10.0 * x.abs());
        let slope =
            |x: f64| [[at(x, 0.0), at(x + 1.0, 0.0), at(x + 1.0, 4.0)], [at(x, 0.0), at(x + 1.0, 4.0), at(x, 4.0)]];
        Sided::new(Mesh::from_triangles([slope(-1.0), slope(0.0)].concat()))
    }

    #[test]
    fn both_sides_of_a_sharp_edge_are_outside() {
        for x in [-3.0, 3.0] {
            let foot = roof().foot(Point3::new(x, 2.0, 4.0), 9.0).unwrap();
            assert!((foot.height - 5.0).abs() < 1e-9 && foot.beyond == 0.0, "{foot:?}");
        }
        assert!(roof().foot(Point3::new(0.0, 2.0, -5.0), 9.0).unwrap().height < 0.0);
    }

    #[test]
    fn a_point_past_the_rim_is_told_by_how_much() {
        assert!((roof().foot(Point3::new(0.5, 6.5, -5.0), 9.0).unwrap().beyond - 2.5).abs() < 1e-9);
    }
}
