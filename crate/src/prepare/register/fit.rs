//! Improves a pose by iterated closest points, point to plane (Chen and Medioni 1992), and scores it.
//!
//! A point counts only within a band about the design, which narrows to the noise. So damage does not pull.

use nalgebra::{Matrix6, Vector6};

use super::{Bend, Design, Survey};
use crate::base::order::Order;
use crate::geometry::sided::Foot;
use crate::geometry::{Point3, Vector3};
use crate::prepare::align::Pose;

/// A point and a face whose normals have a smaller cosine than this do not belong together.
const FACING: f64 = 0.75;
/// In mm: what facets and a scanner's calibration add to its noise.
const LEAST_TOLERANCE: f64 = 0.06;
/// As a share of the design's size: the band in which a point is roughly on it.
pub const ROUGH: f64 = 0.008;

#[derive(Clone, Copy)]
pub struct Fitter<'a> {
    pub design: &'a Design,
    pub survey: &'a Survey,
    pub bend: &'a Bend,
}

/// Tukey's biweight.
pub fn weight(residual: f64, band: f64) -> f64 {
    (1.0 - (residual / band) * (residual / band)).max(0.0).powi(2)
}

impl Fitter<'_> {
    /// In mm: a point that is nearer to the design than this lies on it.
    pub fn tolerance(&self) -> f64 {
        (3.0 * self.survey.noise).max(LEAST_TOLERANCE)
    }

    pub fn rough(&self) -> f64 {
        (ROUGH * self.design.size).max(self.tolerance())
    }

    /// Where a point of the scan lies in the design's frame.
    pub fn place(&self, pose: &Pose, at: usize) -> Point3 {
        self.bend.undo(pose * self.survey.point(at))
    }

    /// Whether a point lies squarely over the face of its foot, and faces as that does.
    pub fn belongs(&self, pose: &Pose, at: usize, place: Point3, foot: &Foot) -> bool {
        let normal = self.survey.normals[at];
        (place - foot.point).dot(&foot.normal).abs() >= 0.9 * foot.height.abs() - 0.01
            && (normal == Vector3::zeros() || (pose * normal).dot(&foot.normal).abs() > FACING)
    }

    /// The normal equations of a step: a turn about the design's centre, in mm at its rim, and a shift.
    /// `bands` are inside and outside the design.
    pub fn equations(
        &self,
        pose: &Pose,
        points: &[usize],
        bands: [f64; 2],
        feet: &mut [Option<Foot>],
    ) -> (Matrix6<f64>, Vector6<f64>) {
        let (mut products, mut sums) = (Matrix6::zeros(), Vector6::zeros());
        for (&at, last) in points.iter().zip(feet) {
            let place = self.place(pose, at);
            let foot = self.design.surface.next_foot(place, bands[0].max(bands[1]), last);
            let Some(foot) = foot.filter(|foot| self.belongs(pose, at, place, foot)) else { continue };
            let row = self.row(&foot);
            let weighted = row * weight(foot.height, bands[usize::from(foot.height > 0.0)]);
            products += weighted * row.transpose();
            sums -= weighted * foot.height;
        }
        (products, sums)
    }

    /// How each part of a step raises a point over this foot.
    pub fn row(&self, foot: &Foot) -> Vector6<f64> {
        let (arm, normal) = ((foot.point - self.design.centre).cross(&foot.normal) / self.radius(), foot.normal);
        Vector6::new(arm.x, arm.y, arm.z, normal.x, normal.y, normal.z)
    }

    /// As `score`, but it tells a fit that is off by the noise from one that is not.
    pub fn closeness(&self, pose: &Pose, points: &[usize]) -> f64 {
        let (tolerance, mut last) = (self.tolerance(), None);
        let feet =
            points.iter().filter_map(|&at| self.design.surface.next_foot(self.place(pose, at), tolerance, &mut last));
        feet.map(|foot| 1.0 - (foot.height / tolerance).powi(2)).sum()
    }

    pub fn radius(&self) -> f64 {
        self.design.size / 2.0
    }

    /// A turn about a line through `centre`, then a shift.
    pub fn motion(centre: Point3, turn: Vector3, shift: Vector3) -> Pose {
        let rotation = nalgebra::UnitQuaternion::new(turn);
        Pose::from_parts((centre - rotation * centre + shift).into(), rotation)
    }

    /// Over so many steps, the bands inside and outside narrow from `first` to `last`.
    pub fn refine(&self, mut pose: Pose, points: &[usize], first: [f64; 2], last: f64, steps: u32) -> Pose {
        let mut feet = vec![None; points.len()];
        for step in 0..steps {
            let done = (f64::from(step) / f64::from(steps.saturating_sub(3).max(1))).min(1.0);
            let bands = first.map(|first| first * libm::pow(last / first, done));
            let (products, sums) = self.equations(&pose, points, bands, &mut feet);
            // What the points do not fix, such as a shaft's turn, stays as it is.
            let damped = products + Matrix6::identity() * (1e-6 * products.trace() + 1e-9);
            let Some(change) = damped.cholesky().map(|solver| solver.solve(&sums)) else { break };
            pose =
                Self::motion(self.design.centre, change.xyz() / self.radius(), change.fixed_rows::<3>(3).into()) * pose;
        }
        pose
    }

    /// How many of the points it explains to within `tolerance`. Metal wears away and does not grow, so a face
    /// counts for less the more of it lies outside the design, as a table's does.
    pub fn score(&self, pose: &Pose, points: &[usize], tolerance: f64) -> f64 {
        let (rough, mut last) = (self.rough().max(tolerance), None);
        let judge = |&at: &usize| {
            let place = self.place(pose, at);
            let (on, outside) =
                self.design.surface.next_foot(place, 0.1 * self.design.size, &mut last).map_or((0.0, 1.0), |foot| {
                    let within = |band: f64| (2.0 - foot.height.abs() / band).clamp(0.0, 1.0);
                    let on = if self.belongs(pose, at, place, &foot) {
                        0.7 * within(tolerance) + 0.3 * within(rough)
                    } else {
                        0.0
                    };
                    (on, f64::from(foot.height > 2.0 * rough && foot.beyond == 0.0))
                });
            (self.survey.faces[at], on, outside)
        };
        let mut judged: Vec<(usize, f64, f64)> = points.iter().map(judge).collect();
        judged.order_by_key(|own| own.0);
        let of_face = |face: &[(usize, f64, f64)]| {
            let (on, outside) = face.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.1, sums.1 + own.2));
            on * on / (on + outside).max(1e-9)
        };
        judged.chunk_by(|one, other| one.0 == other.0).map(of_face).sum()
    }
}
