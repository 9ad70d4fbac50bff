//! Gathers the scan's points that lie inside the design into defects, and fits the surface that each is to be built on.

use super::placing::Placed;
use crate::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::cloud::{Neighbours, Plane, thin};
use crate::geometry::direction::cosine_of;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::{Point3, Vector3, cells};
use crate::model::process::Beads;
use crate::prepare::scan::Patches;

/// Fewer points than this may be strays.
const FEWEST: usize = 8;
/// The median of a point's neighbours scatters by 0.4 of the noise, so this many times the noise is never chance.
const SURE: f64 = 2.5;
/// A defect's feathered rim is followed this far from where it is deep, in spacings.
const FEATHER: f64 = 4.0;
/// Sound metal that turns away from a defect's floor by more than this is past an edge, in degrees.
const EDGE: f64 = 40.0;
/// The floor's direction is that of so many points.
const FLOOR_POINTS: usize = 80;

/// The scanned surface at one defect.
pub struct Site {
    pub damaged: Vec<Point3>,
    /// The design's normal at each.
    pub outward: Vec<Vector3>,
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
        Self {
            outward: damaged.iter().map(|&at| placed.normals[at]).collect(),
            damaged: damaged.into_iter().map(|at| survey.point(at)).collect(),
            sound: sound.into_iter().map(|at| (survey.point(at), placed.normals[at])).collect(),
        }
    }

    pub fn sound_points(&self) -> Vec<Point3> {
        self.sound.iter().map(|own| own.0).collect()
    }

    /// The damaged surface and the sound metal that continues it within `reach`, facing the air. It runs on straight
    /// past an edge, so that the layers on a blade's tip do not roll over its sides.
    pub fn ground(&self, reach: f64, beads: Beads, progress: Progress) -> Result<Patches> {
        let (damaged, all_sound) = (Neighbours::new(&self.damaged), self.sound_points());
        let floor_points = thin(&self.damaged, beads.spacing / 3.0);
        let floors = Neighbours::new(&floor_points);
        let continues = parallel::map(&self.sound, |&(point, normal)| {
            let (nearest, _) = damaged.nearest_within(point, reach)?;
            let floor = Plane::fit(
                floors.nearest_few(self.damaged[nearest], FLOOR_POINTS).into_iter().map(|(at, _)| floor_points[at]),
            );
            let is_level = floor.is_none_or(|floor| floor.normal.dot(&normal).abs() > cosine_of(EDGE));
            (is_level && normal.dot(&self.outward[nearest]) > -0.5).then_some(point)
        });
        let points: Vec<Point3> = self.damaged.iter().copied().chain(continues.into_iter().flatten()).collect();
        let mut patches = Patches::fit(&points, None, beads, progress)?;

        // A pit faces as the design does. A broken end faces away from the sound metal round it.
        let sound = Neighbours::new(&all_sound);
        patches.face(|centre| {
            let outward = damaged.nearest(centre).map_or_else(Vector3::zeros, |(at, _)| self.outward[at]);
            let mut near = Vec::new();
            sound.within(centre, 2.5 * beads.spacing, |at, _| near.push(centre - all_sound[at]));
            let count = near.len().max(1) as f64;
            outward + near.into_iter().sum::<Vector3>() / (count * beads.spacing)
        });
        Ok(patches)
    }
}
