//! A surface that faces outward, and may be open: on which side of it a point lies, and how far from it.

use super::direction::across;
use super::tree::BoxTree;
use super::{Mesh, Point3, Vector3, topology, triangle};

pub struct Sided {
    pub mesh: Mesh,
    tree: BoxTree,
    discs: Vec<Disc>,
    /// Which sides and which vertices lie on the rim.
    open_sides: Vec<bool>,
    open_vertices: Vec<bool>,
}

/// Holds a triangle. The distance to it is nearly the triangle's, at a fraction of the cost.
struct Disc {
    centre: [f64; 3],
    normal: [f64; 3],
    radius: f64,
}

impl Disc {
    fn round(corners: [Point3; 3]) -> Self {
        let centre = triangle::blend(corners, [1.0 / 3.0; 3]);
        let radius = corners.iter().map(|corner| (corner - centre).norm()).fold(0.0, f64::max);
        Self { centre: centre.into(), normal: triangle::vector_area(corners).normalize().into(), radius }
    }

    /// The squares of a point's height over the plane, and of its distance.
    #[inline]
    fn squares(&self, point: &[f64; 3]) -> (f64, f64) {
        let (x, y, z) = (point[0] - self.centre[0], point[1] - self.centre[1], point[2] - self.centre[2]);
        let rise = x * self.normal[0] + y * self.normal[1] + z * self.normal[2];
        let aside = (x * x + y * y + z * z - rise * rise).abs().sqrt() - self.radius;
        (rise * rise, if aside > 0.0 { rise * rise + aside * aside } else { rise * rise })
    }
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
        let discs = mesh.faces().map(Disc::round).collect();
        Self { tree: mesh.tree(), mesh, discs, open_sides, open_vertices }
    }

    /// None if the surface is farther than `reach`.
    pub fn foot(&self, point: Point3, reach: f64) -> Option<Foot> {
        let (place, mut best) = (point.into(), reach * reach);
        let squared = |at: usize| {
            let (rise, least) = self.discs[at].squares(&place);
            if least >= best {
                return least;
            }
            // Of the faces at an edge, the one that looks most squarely at the point tells its side.
            let own = triangle::squared_distance(self.mesh.corners(at), point);
            let own = own + 1e-6 * (own - rise).max(0.0);
            best = best.min(own);
            own
        };
        Some(self.foot_on(self.tree.nearest(point, reach, squared)?.0, point))
    }

    /// The same, and quicker if `last` is the foot of a point near this one. It becomes this one's.
    pub fn next_foot(&self, point: Point3, reach: f64, last: &mut Option<Foot>) -> Option<Foot> {
        let guess = last.map(|last| self.foot_on(last.triangle, point)).filter(|guess| guess.height.abs() < reach);
        let foot = self.foot(point, guess.map_or(reach, |guess| 1.00001 * guess.height.abs())).or(guess);
        *last = foot.or(*last);
        foot
    }

    pub fn normal(&self, triangle: usize) -> Vector3 {
        self.discs[triangle].normal.into()
    }

    /// The same of one triangle alone.
    pub fn foot_on(&self, triangle: usize, point: Point3) -> Foot {
        let (corners, normal) = (self.mesh.corners(triangle), self.normal(triangle));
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
            found.extend(share.map(|share| (share, self.normal(at).dot(&along) > 0.0)));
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
