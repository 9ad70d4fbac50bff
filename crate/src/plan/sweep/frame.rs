//! Rotation-minimising frames along the layer planes, whose normals point the way that the wall grows.
//!
//! Each frame is the one before, turned by the least rotation that carries normal to normal. Unlike
//! Frenet's, such frames neither flip at an inflection nor lose their way on a straight run.

use crate::geometry::cloud::Plane;
use crate::geometry::direction::{across, angle};
use crate::geometry::{Point2, Point3, Vector3};

#[derive(Debug, Clone, Copy)]
pub struct Frame {
    pub plane: Plane,
    pub x: Vector3,
}

impl Frame {
    pub fn y(&self) -> Vector3 {
        self.plane.normal.cross(&self.x)
    }

    pub fn place(&self, point: Point2) -> Point3 {
        self.plane.point + self.x * point.x + self.y() * point.y
    }

    pub fn project(&self, point: Point3) -> Point2 {
        let offset = point - self.plane.point;
        Point2::new(offset.dot(&self.x), offset.dot(&self.y()))
    }

    /// Turned counter-clockwise about its normal, by radians.
    pub fn twisted(&self, angle: f64) -> Self {
        Self { x: turned(self.x, self.plane.normal * angle), ..*self }
    }
}

/// The first frame's x is the part's x, unless the wall grows that way.
pub fn carried(planes: impl IntoIterator<Item = Plane>) -> Vec<Frame> {
    let mut frames: Vec<Frame> = Vec::new();
    for plane in planes {
        let x = match frames.last() {
            Some(last) => turned(last.x, rotation(last.plane.normal, plane.normal)),
            None if plane.normal.x.abs() < 0.9 => Vector3::x(),
            None => Vector3::y(),
        };
        frames.push(Frame { plane, x: across(x, plane.normal).normalize() });
    }
    frames
}

/// The frame in `plane`, which lies at a share of the way along evenly spread `frames`.
pub fn nearest(frames: &[Frame], share: f64, plane: Plane) -> Frame {
    let near = frames[(share * (frames.len() - 1) as f64).round() as usize];
    Frame { plane, x: turned(near.x, rotation(near.plane.normal, plane.normal)) }
}

/// The least rotation from one direction to another, as its axis times its angle.
pub fn rotation(from: Vector3, to: Vector3) -> Vector3 {
    from.cross(&to).try_normalize(1e-14).unwrap_or_default() * angle(from, to)
}

pub fn turned(vector: Vector3, rotation: Vector3) -> Vector3 {
    let Some(axis) = rotation.try_normalize(0.0) else { return vector };
    let (sine, cosine) = libm::sincos(rotation.norm());
    vector * cosine + axis.cross(&vector) * sine + axis * axis.dot(&vector) * (1.0 - cosine)
}
