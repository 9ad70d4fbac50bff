//! Angles between vectors, and their parts across one another.

use nalgebra::SVector;

use super::{Vector3, planar};

/// In radians, and exact for small angles too.
pub fn angle(one: Vector3, other: Vector3) -> f64 {
    libm::atan2(one.cross(&other).norm(), one.dot(&other))
}

/// In degrees, in the plane or in space.
pub fn angle_between<const D: usize>(one: SVector<f64, D>, other: SVector<f64, D>) -> f64 {
    angle(one.fixed_resize(0.0), other.fixed_resize(0.0)).to_degrees()
}

pub fn cosine_of(degrees: f64) -> f64 {
    libm::cos(degrees.to_radians())
}

/// What is left of a vector without its part along a unit direction.
pub fn across(vector: Vector3, direction: Vector3) -> Vector3 {
    vector - direction * vector.dot(&direction)
}

/// The unit vector along the part of `vector` that is square to `normal`, or zero.
pub fn tangent(vector: Vector3, normal: Vector3) -> Vector3 {
    across(vector, normal).try_normalize(1e-12).unwrap_or_default()
}

/// Some unit vector square to this one.
pub fn square_to(normal: Vector3) -> Vector3 {
    tangent(Vector3::ith(normal.iamin(), 1.0), normal)
}

/// Unit vectors that lean from a unit axis by under 90 degrees, to `count` sides that are evenly spread round it.
pub fn fan(axis: Vector3, lean: f64, count: u32) -> impl Iterator<Item = Vector3> {
    let (one, aside) = (square_to(axis), libm::tan(lean.to_radians()));
    (0..count).map(move |step| {
        let way = planar::direction(360.0 / f64::from(count) * f64::from(step)) * aside;
        (axis + one * way.x + axis.cross(&one) * way.y).normalize()
    })
}
