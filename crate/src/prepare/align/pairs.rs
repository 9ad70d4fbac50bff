//! The rigid motion that best carries picked points of the scan onto their partners on the part.

use nalgebra::Isometry2;

use super::Pose;
use crate::geometry::statistics::root_mean_square;
use crate::geometry::{Point3, Vector3, rigid};
use crate::{Error, Message, Result};

/// Each a point of the scan and the same point on the part.
#[derive(Clone, PartialEq)]
pub struct Pairs(Vec<[Point3; 2]>);

fn refusal(message: Message) -> Error {
    Error::new(message).with_setting("pairs")
}

impl Pairs {
    pub fn new(numbers: &[f64]) -> Result<Self> {
        let (pairs, rest) = numbers.as_chunks::<6>();
        if pairs.len() < 2 || !rest.is_empty() {
            return Err(refusal(message!(
                "pairs-malformed",
                "Alignment by points needs two pairs or more, each of six numbers: x, y and z in the scan, then on the part. There are {count} numbers.",
                count = numbers.len()
            )));
        }
        let pairs = Self(pairs.iter().map(|pair| [0, 3].map(|at| Point3::from_slice(&pair[at..at + 3]))).collect());
        let [in_scan, on_part] =
            [0, 1].map(|side| root_mean_square(pairs.0.iter().map(|pair| (pair[side] - pairs.centre(side)).norm())));
        if on_part < 1.0 {
            return Err(refusal(message!(
                "pairs-too-close",
                "The picked points lie too close together to fix a turn. Pick them far apart."
            )));
        }
        if (in_scan - on_part).abs() > 2.0 + 0.1 * on_part {
            return Err(refusal(message!(
                "pairs-spread-differs",
                "The points picked in the scan spread {in_scan:.1} mm about their centre, and those on the part {on_part:.1} mm. Check the pairs, the unit and the pitch.",
                in_scan,
                on_part
            )));
        }
        Ok(pairs)
    }

    fn centre(&self, side: usize) -> Point3 {
        rigid::centre(&self.0, side)
    }

    /// The turn about z and the shift that remain once the scan is moved by `level`.
    pub fn in_plan(&self, level: &Pose) -> Isometry2<f64> {
        let (from, to) = ((level * self.centre(0)).xy(), self.centre(1).xy());
        let arms = self.0.iter().map(|[scan, part]| ((level * scan).xy() - from, part.xy() - to));
        let (sine, cosine) =
            arms.fold((0.0, 0.0), |sum, (one, other)| (sum.0 + one.perp(&other), sum.1 + one.dot(&other)));
        let turn = libm::atan2(sine, cosine);
        Isometry2::new(to - Isometry2::rotation(turn) * from, turn)
    }

    /// The whole pose.
    pub fn in_space(&self) -> Result<Pose> {
        rigid::fit(&self.0).ok_or_else(|| {
            refusal(message!(
                "pairs-collinear",
                "The scan shows no plate to level by, so three pairs or more are needed that do not lie on one line."
            ))
        })
    }

    /// The whole pose, where nothing else is known of it.
    pub fn rigid(&self) -> Result<Pose> {
        rigid::fit(&self.0).ok_or_else(|| {
            refusal(message!("pairs-on-a-line", "Three pairs or more are needed that do not lie on one line."))
        })
    }

    /// The root mean square distance in plan that a pose leaves between partners, if it is
    /// believable. Heights may differ, as the part's corner is not built yet.
    pub fn residual(&self, pose: &Pose) -> Result<f64> {
        let residual = root_mean_square(self.0.iter().map(|[scan, part]| (pose * scan - part).xy().norm()));
        let spread = root_mean_square(self.0.iter().map(|pair| (pair[1] - self.centre(1)).norm()));
        if residual > 3.0 + 0.05 * spread || (pose * Vector3::z()).z < -0.5 {
            return Err(refusal(message!(
                "pairs-disagree",
                "The pairs disagree: they stay {residual:.1} mm apart, or turn the scan upside down. Check that each pair names the same place.",
                residual
            )));
        }
        Ok(residual)
    }
}
