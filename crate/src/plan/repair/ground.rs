//! The surface that one defect is built on, and the steps that bound it.
//!
//! It runs on straight past an edge and under a step. So the layers on a blade's tip do not roll over its sides, and
//! those in a worn journal do not climb its shoulders.

use super::damage::Site;
use crate::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::cloud::{Neighbours, Plane, thin};
use crate::geometry::direction::cosine_of;
use crate::geometry::statistics::median;
use crate::geometry::{Point3, Vector3};
use crate::model::process::Beads;
use crate::prepare::scan::Patches;

/// Sound metal that turns away from a defect's floor by more than this is past an edge, in degrees.
const EDGE: f64 = 40.0;
/// The floor's direction is that of so many points.
const FLOOR_POINTS: usize = 80;
/// Steps are told from the floor only if that holds this share of the points.
const LEAST_FLOOR: f64 = 0.55;
/// In mm: a lower step is smoothed over.
const LEAST_STEP: f64 = 0.3;
/// A step's place is judged by so many points on either side.
const VOTERS: usize = 16;

pub struct Ground {
    /// Facing the air.
    pub patches: Patches,
    /// The points of the floor, of the steps' walls and of the sound metal on top, each dropped onto the ground.
    steps: Option<[Feet; 3]>,
}

/// Points with their index.
struct Feet(Vec<Point3>, Neighbours);

impl Feet {
    fn new(points: Vec<Point3>) -> Self {
        let index = Neighbours::new(&points);
        Self(points, index)
    }

    fn centre_near(&self, place: Point3) -> Point3 {
        let near = self.1.nearest_few(place, VOTERS);
        (near.iter().map(|&(at, _)| self.0[at].coords).sum::<Vector3>() / near.len() as f64).into()
    }
}

impl Ground {
    /// Of the damaged surface, and the sound metal that continues it within `reach`.
    pub fn new(site: &Site, reach: f64, pitch: f64, beads: Beads, progress: Progress) -> Result<Self> {
        let (count, around) = (site.damaged.len(), Around::new(site, beads));
        let fit = |points: &[Point3]| {
            let mut patches = Patches::fit(points, None, beads, progress)?;
            patches.face(|centre, normal| around.faces_air(centre, normal));
            Ok(patches)
        };
        // Just under the design, a point may as well be of a sound face past an edge.
        let is_own = parallel::map_range(count, |at| {
            site.depths[at] > LEAST_STEP / 2.0 || around.is_level(at, site.outward[at])
        });
        let damaged = |wanted: &dyn Fn(usize) -> bool| {
            Vec::from_iter((0..count).filter(|&at| wanted(at)).map(|at| site.damaged[at]))
        };

        // The floor alone, clear of all that may be a wall, shows what stands higher than it runs.
        let steep = damaged(&|at| site.is_steep[at]);
        let has_floor = steep.len() as f64 <= (1.0 - LEAST_FLOOR) * count as f64;
        let steep = Neighbours::new(&steep);
        let is_rim = parallel::map(&site.damaged, |&point| {
            steep
                .nearest_within(point, 2.0 * pitch)
                .or_else(|| around.sound.1.nearest_within(point, 1.5 * pitch))
                .is_some()
        });
        let bare: Option<Patches> = has_floor.then(|| fit(&damaged(&|at| is_own[at] && !is_rim[at])).ok()).flatten();
        let rise = |point: Point3| bare.as_ref().map_or(0.0, |bare| bare.read(point).distance);
        let inner: Vec<usize> = (0..count).filter(|&at| !is_rim[at]).collect();
        let index = Neighbours::new(&damaged(&|at| !is_rim[at]));
        // A step's top runs level with the floor beside it, and as high over that as the design does.
        let step = |point: Point3, normal: Vector3, nearest: usize| {
            let floor: Vec<usize> = index.nearest_few(point, VOTERS).into_iter().map(|(at, _)| inner[at]).collect();
            let (&beside, depth) = (floor.first()?, median(floor.iter().map(|&at| site.depths[at])));
            // Farther out the floor's own course is a guess, so a point goes with the rim that it lies behind.
            let rim = around.sound.1.nearest_few(site.damaged[nearest], 5);
            let rise = median(rim.into_iter().map(|(at, _)| rise(around.sound.0[at])));
            let is_level = || around.is_level(beside, normal) && normal.dot(&site.outward[beside]) > cosine_of(EDGE);
            (rise > LEAST_STEP && (rise - depth).abs() < 0.3 * depth + LEAST_STEP && is_level()).then_some(depth)
        };
        // Each with the place on the ground under it, if it is of a step's top.
        let near = parallel::map(&site.sound, |&(point, normal)| {
            let (nearest, _) = around.damaged.nearest_within(point, reach)?;
            let step = step(point, normal, nearest);
            let continues = || around.is_level(nearest, normal) && normal.dot(&site.outward[nearest]) > -0.5;
            (step.is_some() || continues()).then(|| (point, step.map(|depth| point - normal * depth)))
        });
        let (tops, sunk): (Vec<Point3>, Vec<Point3>) =
            near.iter().flatten().filter_map(|own| Some((own.0, own.1?))).unzip();
        let under_tops = Neighbours::new(&sunk);
        let is_wall = parallel::map_range(count, |at| {
            let (point, most) = (site.damaged[at], rise(site.damaged[at]) + 2.0 * beads.spacing);
            is_rim[at] && rise(point) > LEAST_STEP / 2.0 && under_tops.nearest_within(point, most).is_some()
        });
        let sound = near.iter().flatten().filter(|own| own.1.is_none()).map(|own| own.0);
        let floor: Vec<Point3> = damaged(&|at| is_own[at] && !is_wall[at]).into_iter().chain(sound).collect();
        let patches: Patches = fit(&[&floor[..], &sunk].concat())?;

        let dropped = |points: &[Point3]| {
            let foot =
                |&point: &Point3| Some(patches.read(point)).map_or(point, |own| point - own.normal * own.distance);
            Feet::new(parallel::map(points, foot))
        };
        let steps =
            (tops.len() >= VOTERS).then(|| [Feet::new(floor), dropped(&damaged(&|at| is_wall[at])), dropped(&tops)]);
        Ok(Self { patches, steps })
    }

    /// About how far behind a step a place on the ground lies. Negative on the floor.
    pub fn behind_step(&self, foot: Point3, reach: f64) -> f64 {
        let Some([floor, walls, tops]) =
            self.steps.as_ref().filter(|[.., tops]| tops.1.nearest_within(foot, reach).is_some())
        else {
            return -reach;
        };
        let [low, high] = [floor, tops].map(|feet| feet.centre_near(foot));
        let [low, high] = [floor, tops].map(|feet| feet.centre_near(nalgebra::center(&low, &high)));
        // The wall's own points place it best, but a low one has few.
        let (middle, mut sum, mut count) = (nalgebra::center(&low, &high), Vector3::zeros(), 1.0);
        walls.1.within(middle, reach / 2.0, |at, _| (sum, count) = (sum + (walls.0[at] - middle), count + 1.0));
        (foot - middle - sum / count).dot(&(high - low).try_normalize(1e-9).unwrap_or_default())
    }
}

/// Tells which way a site faces.
struct Around<'a> {
    site: &'a Site,
    spacing: f64,
    damaged: Neighbours,
    /// Few enough that the nearest of them span a bead or more.
    sparse: Feet,
    sound: Feet,
}

impl<'a> Around<'a> {
    fn new(site: &'a Site, Beads { spacing, .. }: Beads) -> Self {
        let (sparse, sound) = (Feet::new(thin(&site.damaged, spacing / 3.0)), Feet::new(site.sound_points()));
        Self { site, spacing, damaged: Neighbours::new(&site.damaged), sparse, sound }
    }

    /// Whether a face with this normal runs as the damaged surface does round one of its points.
    fn is_level(&self, at: usize, normal: Vector3) -> bool {
        let near =
            self.sparse.1.nearest_few(self.site.damaged[at], FLOOR_POINTS).into_iter().map(|(at, _)| self.sparse.0[at]);
        Plane::fit(near).is_none_or(|plane| plane.normal.dot(&normal).abs() > cosine_of(EDGE))
    }

    /// Positive if this normal does. A pit faces as the design does, and a broken end away from the sound metal round it.
    fn faces_air(&self, place: Point3, normal: Vector3) -> f64 {
        let (mut sum, mut count) = (Vector3::zeros(), 1e-9);
        self.sound
            .1
            .within(place, 2.5 * self.spacing, |at, _| (sum, count) = (sum + (place - self.sound.0[at]), count + 1.0));
        let own = self.damaged.nearest(place).map_or(0.0, |(at, _)| self.site.outward[at].dot(&normal));
        own + (1.0 - own * own) * (sum.dot(&normal) / (count * self.spacing)).clamp(-1.0, 1.0)
    }
}
