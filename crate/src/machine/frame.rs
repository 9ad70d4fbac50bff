//! Frames, and KUKA's angles for them: R = Rz(A) Ry(B) Rx(C), in degrees.

use libm::{atan2, hypot};
use nalgebra::Quaternion;

use crate::geometry::Vector3;

pub type Frame = nalgebra::Isometry3<f64>;
pub type Rotation = nalgebra::UnitQuaternion<f64>;

/// Within about 0.006° of B = ±90°, holding A errs by too little to matter.
const LOCKED_COSINE: f64 = 1e-4;

pub fn from_numbers([x, y, z, a, b, c]: [f64; 6]) -> Frame {
    Frame::from_parts([x, y, z].into(), Rotation::from_euler_angles(c.to_radians(), b.to_radians(), a.to_radians()))
}

/// With each angle within a half turn.
pub fn to_numbers(frame: &Frame) -> [f64; 6] {
    let [x, y, z] = frame.translation.vector.into();
    let [a, b, c] = Angles::default().next(frame.rotation).map(|angle| angle.clamp(-180.0, 180.0));
    [x, y, z, a, b, c]
}

/// The angle, give or take whole turns, that is nearest to `near`.
pub fn nearest_turn(angle: f64, near: f64) -> f64 {
    angle + 360.0 * ((near - angle) / 360.0).round()
}

/// The least rotation that takes one unit vector to another.
pub fn swing(from: Vector3, to: Vector3) -> Rotation {
    Rotation::try_new(Quaternion::from_parts(1.0 + from.dot(&to), from.cross(&to)), 1e-7).unwrap_or_else(|| {
        let other = if from.x.abs() < 0.9 { Vector3::x() } else { Vector3::y() };
        Rotation::new_normalize(Quaternion::from_imag(from.cross(&other)))
    })
}

/// Gives A, B and C for one rotation after another, each nearest to the last. They may pass ±180°,
/// and B may pass ±90°.
#[derive(Default)]
pub struct Angles(Option<[f64; 3]>);

impl Angles {
    pub fn next(&mut self, rotation: Rotation) -> [f64; 3] {
        let matrix = rotation.to_rotation_matrix();
        let cosine = hypot(matrix[(0, 0)], matrix[(1, 0)]);
        // A hair above zero, so that a half turn starts as 180° and not as −180°.
        let near = self.0.unwrap_or([1e-3, 0.0, 1e-3]);
        let with_a = |a: f64| {
            // What is left is Ry(B) Rx(C), whose angles never lock.
            let rest = Rotation::from_axis_angle(&Vector3::z_axis(), -a.to_radians()).to_rotation_matrix() * matrix;
            let (b, c) = (atan2(-rest[(2, 0)], rest[(0, 0)]), atan2(-rest[(1, 2)], rest[(1, 1)]));
            [nearest_turn(a, near[0]), nearest_turn(b.to_degrees(), near[1]), nearest_turn(c.to_degrees(), near[2])]
        };
        let a = atan2(matrix[(1, 0)], matrix[(0, 0)]).to_degrees();
        let change = |angles: [f64; 3]| (0..3).map(|axis| (angles[axis] - near[axis]).abs()).sum::<f64>();
        let angles = match self.0 {
            None => with_a(if cosine < LOCKED_COSINE { 0.0 } else { a }),
            Some(last) if cosine < LOCKED_COSINE => with_a(last[0]),
            Some(_) => {
                std::cmp::min_by(with_a(a), with_a(a + 180.0), |one, other| change(*one).total_cmp(&change(*other)))
            }
        };
        *self.0.insert(angles)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_run_smoothly_through_half_turns_and_gimbal_lock() {
        for rates in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [1.0, 0.7, -1.3]] {
            let mut angles = Angles::default();
            for step in 0..800 {
                let [a, b, c] = [0, 1, 2].map(|axis| [25.0, 0.0, 170.0][axis] + rates[axis] * f64::from(step));
                let rotation = from_numbers([0.0, 0.0, 0.0, a, b, c]).rotation;
                let found = angles.next(rotation);
                let again = from_numbers([0.0, 0.0, 0.0, found[0], found[1], found[2]]).rotation;
                assert!(again.angle_to(&rotation) < 1e-6);
                assert!(found.iter().zip([a, b, c]).all(|(one, other)| (one - other).abs() < 1e-6), "{found:?}");
            }
        }
    }
}
