//! Gathers the scan's points that lie inside the design into defects.

use super::placing::Placed;
use crate::base::parallel;
use crate::geometry::cloud::{Neighbours, thin};
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::{Point3, Vector3, cells};

/// Fewer points than this may be strays.
const FEWEST: usize = 8;
/// The median of a point's neighbours scatters by 0.4 of the noise, so this many times the noise is never chance.
const SURE: f64 = 2.5;
/// A defect's feathered rim is followed this far from where it is deep, in spacings.
const FEATHER: f64 = 4.0;
/// A surface is steep where its depth changes between two points by this sine, and so many times the noise.
const STEEP: [f64; 2] = [0.75, 2.0];

/// The scanned surface at one defect.
#[derive(Default)]
pub struct Site {
    pub damaged: Vec<Point3>,
    /// The design's normal at each, and how far under the design it lies.
    pub outward: Vec<Vector3>,
    pub depths: Vec<f64>,
    /// Whether it slopes steeply to the design there.
    pub is_steep: Vec<bool>,
    /// Roughly, in mm³: the columns that stand on its points.
    pub volume: f64,
    /// The part's other points round it, and the design's normal at each.
    pub sound: Vec<(Point3, Vector3)>,
}

/// The depth from which a point is surely damaged.
pub fn least_depth(placed: &Placed, threshold: f64) -> f64 {
    threshold.max(SURE * placed.survey.noise)
}

/// The groups of points that lie deeper than `depth` and are `wanted`. Those within `apart` of each other are one.
pub fn groups(placed: &Placed, depth: f64, wanted: &[bool], apart: f64) -> Vec<Vec<usize>> {
    let survey = &placed.survey;
    let is_deep: Vec<bool> = (0..wanted.len()).map(|at| wanted[at] && placed.deviations[at] < -depth).collect();
    let mut sets = DisjointSets::new(is_deep.len());
    for at in cells::members(&is_deep) {
        for &other in survey.cloud.near[at].iter().filter(|&&other| is_deep[other as usize]) {
            sets.join(at, other as usize);
        }
    }
    let groups = sets.groups(cells::members(&is_deep));
    let deep: Vec<usize> = groups.into_iter().filter(|group| group.len() >= FEWEST).flatten().collect();
    let points: Vec<Point3> = deep.iter().map(|&at| survey.point(at)).collect();
    let hubs = thin(&points, apart / 4.0);
    let (index, mut sets) = (Neighbours::new(&hubs), DisjointSets::new(hubs.len()));
    for (at, &hub) in hubs.iter().enumerate() {
        index.within(hub, apart, |other, _| _ = sets.join(at, other));
    }
    let root = |point: &Point3| index.nearest(*point).map_or(0, |(hub, _)| sets.root(hub));
    let mut members: Vec<(usize, usize)> = points.iter().map(root).zip(deep).collect();
    members.sort_unstable();
    members.chunk_by(|one, other| one.0 == other.0).map(|group| group.iter().map(|own| own.1).collect()).collect()
}

impl Site {
    /// Of a group of deep points, with its feathered rim and the sound metal within `reach`.
    pub fn new(placed: &Placed, deep: &[usize], depth: f64, spacing: f64, reach: f64) -> Self {
        let (survey, shallow) = (&placed.survey, (depth / 5.0).max(placed.survey.noise));
        let cores = Neighbours::new(&thin(&Vec::from_iter(deep.iter().map(|&at| survey.point(at))), spacing / 2.0));
        let away = parallel::map_range(survey.faces.len(), |at| {
            let nearest = placed.heights[at]
                .is_finite()
                .then(|| cores.nearest_within(survey.point(at), FEATHER * spacing + reach));
            nearest.flatten().map(|(_, distance)| distance)
        });
        let (mut is_damaged, mut front) = (vec![false; away.len()], deep.to_vec());
        while let Some(at) = front.pop() {
            let is_rim = placed.deviations[at] < -shallow && away[at].is_some_and(|away| away < FEATHER * spacing);
            if is_rim && !std::mem::replace(&mut is_damaged[at], true) {
                front.extend(survey.cloud.near[at].map(|other| other as usize));
            }
        }
        // The median carries a defect over its edge onto a sound face, but a point's own height does not.
        let is_own = |at: &usize| is_damaged[*at] && placed.heights[*at] < (-shallow).min(0.4 * placed.deviations[*at]);
        let (damaged, sound): (Vec<usize>, Vec<usize>) =
            (0..away.len()).filter(|&at| away[at].is_some()).partition(is_own);
        let drops = |at: usize| {
            let least = STEEP[1] * survey.noise.max(0.02);
            survey.cloud.near[at].iter().map(|&other| other as usize).any(|other| {
                let apart = (survey.point(at) - survey.point(other)).norm();
                (placed.heights[at] - placed.heights[other]).abs() > STEEP[0] * apart + least
            })
        };
        // Noise may make a pair seem steep, but not a cluster.
        let is_steep =
            |&at: &usize| drops(at) && survey.cloud.near[at].iter().filter(|&&other| drops(other as usize)).count() > 3;
        // On an edge, where there is no normal, a slope of 60° is taken.
        let level = |at: usize| {
            Some(survey.normals[at])
                .filter(|own| *own != Vector3::zeros())
                .map_or(0.5, |own| own.dot(&placed.normals[at]).abs())
        };
        Self {
            depths: damaged.iter().map(|&at| -placed.heights[at]).collect(),
            is_steep: damaged.iter().map(is_steep).collect(),
            volume: damaged.iter().map(|&at| -placed.heights[at] * level(at)).sum::<f64>() * survey.pitch.powi(2),
            outward: damaged.iter().map(|&at| placed.normals[at]).collect(),
            damaged: damaged.into_iter().map(|at| survey.point(at)).collect(),
            sound: sound.into_iter().map(|at| (survey.point(at), placed.normals[at])).collect(),
        }
    }

    pub fn sound_points(&self) -> Vec<Point3> {
        self.sound.iter().map(|own| own.0).collect()
    }
}
