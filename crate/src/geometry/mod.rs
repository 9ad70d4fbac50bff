//! Geometry in f64 millimetres. Knows no planner and no file format.
//!
//! There is one spatial index of each kind:
//!
//! | Index | Holds |
//! |---|---|
//! | [`tree::BoxTree`] | Things in space that have a size, such as triangles and beads |
//! | [`cloud::Neighbours`] | Fixed points, in any dimension |
//! | [`nearby::Nearby`] | Points in the plane that come and go |
//! | [`segments::SegmentIndex`] | Segments in the plane |

pub mod bodies;
pub mod buckets;
pub mod caps;
pub mod cells;
pub mod cloud;
pub mod curve;
pub mod direction;
pub mod disjoint;
mod grid;
pub mod isosurface;
pub mod medial;
mod mesh;
mod model;
pub mod nearby;
pub mod planar;
pub mod region;
pub mod rigid;
pub mod segments;
pub mod sided;
mod slice;
mod smoothing;
mod solid;
pub mod statistics;
pub mod topology;
pub mod tree;
pub mod triangle;

pub use grid::Grid;
pub use mesh::Mesh;
pub use model::{Model, Slab, Slices};
pub use region::{Region, Ring};
pub use solid::{Solid, wall};

pub type Point2 = nalgebra::Point2<f64>;
pub type Point3 = nalgebra::Point3<f64>;
pub type Vector2 = nalgebra::Vector2<f64>;
pub type Vector3 = nalgebra::Vector3<f64>;

/// The lowest and highest corner of the box round some points, if there are any.
pub fn bounds<const D: usize>(
    points: impl IntoIterator<Item = nalgebra::Point<f64, D>>,
) -> Option<[nalgebra::Point<f64, D>; 2]> {
    let mut points = points.into_iter();
    let first = points.next()?;
    Some(points.fold([first, first], |[low, high], point| [low.inf(&point), high.sup(&point)]))
}
