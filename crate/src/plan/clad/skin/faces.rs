//! Nearest points and lines of sight on a skin.

use std::borrow::Cow;

use super::Skin;
use crate::geometry::tree::BoxTree;
use crate::geometry::{Point3, Vector3, triangle};
use crate::model::nozzle::Pose;

/// In mm.
const ON_SKIN: f64 = 0.05;

/// A skin with its tree. Its normals are blended from the vertices', for the nozzle to follow. To tell on which
/// side of a surface a point lies takes the faces' own: see [`Sided`](crate::geometry::sided::Sided).
pub struct Faces<'a> {
    pub skin: &'a Skin,
    tree: Cow<'a, BoxTree>,
}

impl<'a> Faces<'a> {
    pub fn new(skin: &'a Skin) -> Self {
        Self { skin, tree: Cow::Owned(skin.tree()) }
    }

    /// `tree` is the skin's own.
    pub fn with(skin: &'a Skin, tree: &'a BoxTree) -> Self {
        Self { skin, tree: Cow::Borrowed(tree) }
    }

    /// The nearest point of the skin with its normal, if there is one within `radius`.
    pub fn nearest(&self, point: Point3, radius: f64) -> Option<Pose> {
        let squared = |number: usize| triangle::squared_distance(self.skin.corners(number), point);
        let (number, _) = self.tree.nearest(point, radius, squared)?;
        let (vertices, corners) = (self.skin.vertices_of(number), self.skin.corners(number));
        let weights = triangle::nearest_weights(corners, point);
        let normal: Vector3 = (0..3).map(|corner| self.skin.normals[vertices[corner]] * weights[corner]).sum();
        let axis = normal.try_normalize(1e-9).unwrap_or(self.skin.normals[vertices[0]]);
        Some(Pose { point: triangle::blend(corners, weights), axis })
    }

    /// The pose moved onto the skin.
    pub fn settle(&self, pose: Pose) -> Pose {
        // Most poses are all but on it, and a small radius spares most of the search.
        self.nearest(pose.point, ON_SKIN).or_else(|| self.nearest(pose.point, f64::INFINITY)).unwrap_or(pose)
    }

    /// Whether the skin crosses the straight line between two points.
    pub fn blocks(&self, from: Point3, to: Point3) -> bool {
        let along = to - from;
        let crosses = |number: usize| triangle::crossing(self.skin.corners(number), from, along).is_some();
        self.tree.any(|node| node.entry(from, along).is_some(), crosses)
    }
}

impl Skin {
    /// The distance to the nearest triangle and its number, by trying them all.
    pub fn nearest_triangle(&self, point: Point3) -> Option<(f64, usize)> {
        let away = |triangle: usize| (self.distance_to_triangle(triangle, point), triangle);
        (0..self.triangles.len()).map(away).min_by(|one, other| one.0.total_cmp(&other.0))
    }

    pub fn distance_to_triangle(&self, number: usize, point: Point3) -> f64 {
        triangle::squared_distance(self.corners(number), point).sqrt()
    }
}
