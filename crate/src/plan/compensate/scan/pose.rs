//! Rigid motions of a scan.

use super::some_of;
use crate::geometry::cloud::Plane;
use crate::geometry::{Point3, Vector3};

pub type Pose = nalgebra::Isometry3<f64>;

pub fn moved(points: &[Point3], pose: &Pose) -> Vec<Point3> {
    let rotation = pose.rotation.to_rotation_matrix();
    points.iter().map(|point| rotation * point + pose.translation.vector).collect()
}

/// Tips a plane level by the shortest way, and lowers it to z = 0.
pub fn levelling(plane: &Plane) -> Pose {
    let rotation = nalgebra::UnitQuaternion::rotation_between(&plane.normal, &Vector3::z()).unwrap_or_default();
    let foot = Point3::new(plane.point.x, plane.point.y, 0.0);
    Pose::from_parts((foot - rotation * plane.point).into(), rotation)
}

/// The pose in which the scan is best taken as heights over x and y: its own, unless its main
/// plane leans by more than 10°.
pub fn upright(points: &[Point3]) -> Pose {
    let first = Plane::ransac(&some_of(points, 20_000), 0.3, 1);
    let Some(first) = first.filter(|plane| plane.normal.z < 0.985) else { return Pose::identity() };
    // In a scan from all sides, the largest plane may be a wall.
    let rest: Vec<_> = some_of(points, 20_000).into_iter().filter(|&point| first.height(point).abs() > 1.0).collect();
    let floor = Plane::ransac(&rest, 0.3, 2).filter(|plane| first.normal.z < 0.3 && plane.normal.z > 0.9);
    levelling(&floor.unwrap_or(first))
}
