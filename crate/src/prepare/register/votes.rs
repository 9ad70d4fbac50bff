//! Rough poses from point pair features (Drost, Ulrich, Navab and Ilic 2010).
//!
//! Two points with their normals have a distance and three angles that no motion changes. Each pair in the scan
//! votes for the pairs of the design that are like it. The scan's normals have no side, so both are tried.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix3, Rotation3};

use super::{Design, Survey};
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::buckets::Buckets;
use crate::geometry::direction::square_to;
use crate::geometry::{Point3, Vector3};
use crate::prepare::align::Pose;
use crate::prepare::scan::some_of;

const SAMPLES: usize = 800;
/// The most points of the scan that are paired, and the number that each start a vote.
const PARTNERS: usize = 1200;
const VOTERS: usize = 100;
/// Steps of the distance, of an angle up to 180°, and of the turn about the normal.
const LENGTHS: usize = 24;
const ANGLES: usize = 13;
const TURNS: usize = 30;
/// A pair that is like more pairs than this says little, and votes for only so many of them.
const COMMON: usize = 300;
/// Each voter's best, for each side of its normal.
const PEAKS: usize = 3;

/// A point, with its normal as the last of three axes.
#[derive(Clone, Copy)]
struct Frame {
    point: Point3,
    axes: [Vector3; 3],
}

impl Frame {
    fn new(point: Point3, normal: Vector3) -> Self {
        let across = square_to(normal);
        Self { point, axes: [across, normal.cross(&across), normal] }
    }

    /// The number of the pair's feature, and the partner's bearing in steps. None for two points of one plane.
    fn feature(&self, point: Point3, normal: Vector3, size: f64) -> Option<(usize, f32)> {
        let (way, length) = (point - self.point, (point - self.point).norm());
        let cosines = [self.axes[2].dot(&way) / length, normal.dot(&way) / length, self.axes[2].dot(&normal)];
        if !(0.02 * size..size).contains(&length) || cosines[0].abs() < 0.06 && cosines[2].abs() > 0.99 {
            return None;
        }
        let step = |cosine: f64| ((libm::acos(cosine.clamp(-1.0, 1.0)) / PI * (ANGLES - 1) as f64) + 0.5) as usize;
        let number = cosines
            .into_iter()
            .fold((length / size * LENGTHS as f64) as usize, |number, own| number * ANGLES + step(own));
        let bearing = libm::atan2(way.dot(&self.axes[1]), way.dot(&self.axes[0])) / TAU * TURNS as f64;
        Some((number, bearing as f32))
    }

    fn pose(&self) -> Pose {
        let rotation = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&self.axes));
        Pose::from_parts(self.point.into(), rotation.into())
    }
}

/// Poses that take the scan onto the design, those with the most votes first. Only the points `among` vote.
pub fn poses(design: &Design, survey: &Survey, among: &[usize]) -> Vec<Pose> {
    let frame = |&(point, triangle): &(Point3, usize)| Frame::new(point, design.surface.normal(triangle));
    let frames: Vec<Frame> = design.samples(SAMPLES).iter().map(frame).collect();
    let pairs = parallel::map_range(frames.len(), |at| {
        let features = frames.iter().filter_map(|other| frames[at].feature(other.point, other.axes[2], design.size));
        features.map(|(number, bearing)| (number, (at as u32, bearing))).collect::<Vec<_>>()
    });
    let table = Buckets::new(LENGTHS * ANGLES.pow(3), pairs.iter().flatten().copied());

    let flat: Vec<usize> = among.iter().copied().filter(|&at| survey.normals[at] != Vector3::zeros()).collect();
    let side = 0.8 * (design.area / SAMPLES as f64).sqrt();
    let partners = some_of(&survey.evenly(&some_of(&flat, 30_000), side), PARTNERS);
    let voters: Vec<(usize, f64)> =
        some_of(&partners, VOTERS).into_iter().flat_map(|at| [(at, 1.0), (at, -1.0)]).collect();
    let mut peaks = parallel::map(&voters, |&(voter, sign)| {
        let (own, mut votes) =
            (Frame::new(survey.point(voter), survey.normals[voter] * sign), vec![0u32; frames.len() * TURNS]);
        for (&partner, sign) in partners.iter().flat_map(|partner| [(partner, 1.0), (partner, -1.0)]) {
            let Some((number, bearing)) =
                own.feature(survey.point(partner), survey.normals[partner] * sign, design.size)
            else {
                continue;
            };
            let alike = table.of(number);
            let stride = alike.len().div_ceil(COMMON).max(1);
            for &(frame, theirs) in alike.iter().skip(partner % stride).step_by(stride) {
                votes[frame as usize * TURNS + (theirs - bearing + 2.0 * TURNS as f32 + 0.5) as usize % TURNS] += 1;
            }
        }
        let peak = |_| {
            let best = (0..votes.len()).max_by_key(|&at| votes[at])?;
            let turn = Pose::rotation(Vector3::z() * (best % TURNS) as f64 * TAU / TURNS as f64);
            Some((std::mem::take(&mut votes[best]), frames[best / TURNS].pose() * turn * own.pose().inverse()))
        };
        (0..PEAKS).filter_map(peak).collect::<Vec<_>>()
    })
    .concat();
    peaks.retain(|peak| peak.0 > 0);
    peaks.order_by_key(|peak| std::cmp::Reverse(peak.0));

    // Poses that agree pool their votes.
    let mut pooled: Vec<(u32, Pose)> = Vec::new();
    for (votes, pose) in peaks {
        match pooled.iter_mut().find(|known| design.shift(&(pose * known.1.inverse())) < 0.1 * design.size) {
            Some(known) => known.0 += votes,
            None => pooled.push((votes, pose)),
        }
    }
    pooled.order_by_key(|peak| std::cmp::Reverse(peak.0));
    pooled.into_iter().map(|(_, pose)| pose).collect()
}
