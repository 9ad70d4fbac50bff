//! Kinematics of a six-axis arm with an ortho-parallel base and a spherical wrist, in closed form
//! (Brandstötter, Angerer and Hofbaur 2014), with no sideways offset.
//!
//! Joints are in degrees with the maker's signs and zeros, and axis 3 counts from the lower arm.

use std::f64::consts::PI;

use libm::{acos, atan2, cos, hypot, sin};

use super::frame::{Frame, Rotation, nearest_turn};
use crate::geometry::{Point3, Vector3};

pub type Joints = [f64; 6];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    Kuka,
    Abb,
    Fanuc,
    Yaskawa,
}

impl Maker {
    /// Upper arm level, and the wrist bent well away from its singularity.
    pub fn usual_home(self) -> Joints {
        match self {
            Self::Kuka => [0.0, -90.0, 90.0, 0.0, 45.0, 0.0],
            Self::Abb => [0.0, 0.0, 0.0, 0.0, 45.0, 0.0],
            Self::Fanuc | Self::Yaskawa => [0.0, 0.0, 0.0, 0.0, -45.0, 0.0],
        }
    }

    /// The model's angle is sign × joint − offset.
    fn signs_and_offsets(self) -> (Joints, Joints) {
        match self {
            Self::Kuka => ([-1.0, 1.0, 1.0, -1.0, 1.0, -1.0], [0.0, -90.0, 0.0, 0.0, 0.0, 0.0]),
            Self::Abb => ([1.0; 6], [0.0, 0.0, -90.0, 0.0, 0.0, 0.0]),
            Self::Fanuc | Self::Yaskawa => ([1.0, 1.0, -1.0, -1.0, -1.0, -1.0], [0.0, 0.0, -90.0, 0.0, 0.0, 180.0]),
        }
    }
}

/// Which of the eight solutions. A straight move cannot change it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Configuration {
    /// The wrist's centre is behind axis 1.
    pub shoulder: bool,
    /// The wrist's centre is behind the lower arm.
    pub elbow: bool,
    /// Axis 5 is negative.
    pub wrist: bool,
}

impl Configuration {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|bits| Self { shoulder: bits & 4 != 0, elbow: bits & 2 != 0, wrist: bits & 1 != 0 })
    }
}

#[derive(Debug, Clone)]
pub struct Arm {
    pub maker: Maker,
    /// a1, a2, c1, c2, c3, c4.
    pub dimensions: [f64; 6],
    pub low: Joints,
    pub high: Joints,
    pub speeds: Joints,
    /// The controller counts axis 3 from the horizontal.
    pub parallel_link: bool,
}

fn about_z(angle: f64) -> Rotation {
    Rotation::from_axis_angle(&Vector3::z_axis(), angle)
}

fn about_y(angle: f64) -> Rotation {
    Rotation::from_axis_angle(&Vector3::y_axis(), angle)
}

impl Arm {
    /// Joints as the controller counts them, in this module's terms.
    pub fn serial(&self, mut joints: Joints) -> Joints {
        let sign = self.maker.signs_and_offsets().0[2];
        joints[2] -= if self.parallel_link { sign * joints[1] } else { 0.0 };
        joints
    }

    /// How far the wrist's centre can be from axis 2.
    pub fn span(&self) -> f64 {
        let [_, a2, _, c2, c3, _] = self.dimensions;
        c2 + hypot(a2, c3)
    }

    /// 1 if axis 6 turns the flange right-handed about its Z, or else −1.
    pub fn last_axis_sign(&self) -> f64 {
        self.maker.signs_and_offsets().0[5]
    }

    fn model_angles(&self, joints: Joints) -> Joints {
        let (signs, offsets) = self.maker.signs_and_offsets();
        std::array::from_fn(|axis| (signs[axis] * joints[axis] - offsets[axis]).to_radians())
    }

    /// The foot, the top of the column, the shoulder, the elbow, the wrist's centre and the flange.
    pub fn skeleton(&self, joints: Joints) -> [Point3; 6] {
        self.links(joints).0
    }

    pub fn flange(&self, joints: Joints) -> Frame {
        let (points, rotation) = self.links(joints);
        Frame::from_parts(points[5].into(), rotation)
    }

    fn links(&self, joints: Joints) -> ([Point3; 6], Rotation) {
        let ([a1, a2, c1, c2, c3, c4], angles) = (self.dimensions, self.model_angles(joints));
        let column = about_z(angles[0]);
        let forearm = column * about_y(angles[1] + angles[2]);
        let hand = forearm * about_z(angles[3]) * about_y(angles[4]) * about_z(angles[5]);
        let shoulder = column * Point3::new(a1, 0.0, c1);
        let elbow = shoulder + column * about_y(angles[1]) * Vector3::z() * c2;
        let wrist = elbow + forearm * Vector3::new(a2, 0.0, c3);
        ([Point3::origin(), Point3::new(0.0, 0.0, c1), shoulder, elbow, wrist, wrist + hand * Vector3::z() * c4], hand)
    }

    /// The elbow's angle from a stretched arm, in degrees.
    pub fn bend(&self, joints: Joints) -> f64 {
        let angle = self.model_angles(joints)[2] + atan2(self.dimensions[1], self.dimensions[4]);
        nearest_turn(angle.to_degrees(), 0.0)
    }

    pub fn configuration(&self, joints: Joints) -> Configuration {
        let ([a1, a2, _, c2, c3, _], angles) = (self.dimensions, self.model_angles(joints));
        let forearm = angles[1] + angles[2];
        Configuration {
            shoulder: a1 + c2 * sin(angles[1]) + c3 * sin(forearm) + a2 * cos(forearm) < 0.0,
            elbow: self.bend(joints) < 0.0,
            wrist: nearest_turn(joints[4], 0.0) < 0.0,
        }
    }

    /// The joints that put the flange there, each within half a turn of `near` and whatever the
    /// limits. Or else how many millimetres the wrist's centre is out of reach.
    pub fn solve(&self, flange: &Frame, configuration: Configuration, near: Joints) -> Result<Joints, f64> {
        let [a1, a2, c1, c2, c3, c4] = self.dimensions;
        let centre = flange * Point3::new(0.0, 0.0, -c4);
        let side = if configuration.shoulder { -1.0 } else { 1.0 };
        let column = atan2(side * centre.y, side * centre.x);
        let (out, up) = (side * hypot(centre.x, centre.y) - a1, centre.z - c1);
        let (distance, forearm) = (hypot(out, up), hypot(a2, c3));
        let miss = (distance - c2 - forearm).max((c2 - forearm).abs() - distance);
        if miss > 1e-9 {
            return Err(miss);
        }
        let cosine = ((distance * distance - c2 * c2 - forearm * forearm) / (2.0 * c2 * forearm)).clamp(-1.0, 1.0);
        let bend = if configuration.elbow { -acos(cosine) } else { acos(cosine) };
        let shoulder = atan2(out, up) - atan2(forearm * sin(bend), c2 + forearm * cosine);
        let elbow = bend - atan2(a2, c3);

        let hand = ((about_z(column) * about_y(shoulder + elbow)).inverse() * flange.rotation).to_rotation_matrix();
        let sine = hypot(hand[(0, 2)], hand[(1, 2)]);
        let pitch = atan2(sine, hand[(2, 2)]);
        let wrist = if sine < 1e-9 {
            // Only the sum of axes 4 and 6 is fixed, so axis 4 stays.
            let kept = self.model_angles(near)[3];
            [kept, pitch, atan2(hand[(1, 0)], hand[(1, 1)]) - hand[(2, 2)].signum() * kept]
        } else {
            let (first, last) = (atan2(hand[(1, 2)], hand[(0, 2)]), atan2(hand[(2, 1)], -hand[(2, 0)]));
            let is_negative = configuration.wrist == (self.maker.signs_and_offsets().0[4] > 0.0);
            if is_negative { [first + PI, -pitch, last + PI] } else { [first, pitch, last] }
        };
        let angles = [column, shoulder, elbow, wrist[0], wrist[1], wrist[2]];
        let (signs, offsets) = self.maker.signs_and_offsets();
        Ok(std::array::from_fn(|axis| {
            nearest_turn(signs[axis] * (angles[axis].to_degrees() + offsets[axis]), near[axis])
        }))
    }
}
