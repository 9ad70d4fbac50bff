//! The surface that one defect is built on, and the steps that bound it.
//!
//! It runs on straight past an edge and under a step. So the layers on a blade's tip do not roll over its sides, and
//! those in a worn journal do not climb its shoulders.

use super::damage::{STEEP, Site};
use crate::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::cloud::{Neighbours, Plane, thin};
use crate::geometry::direction::cosine_of;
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
const LEAST_STEP: f64 = 0.4;
/// A step's place is judged by so many points on either side.
const VOTERS: usize = 16;

pub struct Ground {
    /// Facing the air.
    pub patches: Patches,
    /// The points of the floor, of the steps' walls and of the sound metal on top, each dropped onto the ground.
    steps: Option<[Feet; 3]>,
}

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
        let (damaged, all_sound) = (Neighbours::new(&site.damaged), site.sound_points());
        let sound = Neighbours::new(&all_sound);
        let on = |is_wall: &[bool], which: bool| {
            Vec::from_iter((0..is_wall.len()).filter(|&at| is_wall[at] == which).map(|at| site.damaged[at]))
        };
        let fit = |is_wall: &[bool]| {
            let walls = Neighbours::new(&on(is_wall, true));
            let floor = on(is_wall, false);
            let sparse = thin(&floor, beads.spacing / 3.0);
            let index = Neighbours::new(&sparse);
            let is_level = |near: Point3, normal: Vector3| {
                let plane = Plane::fit(index.nearest_few(near, FLOOR_POINTS).into_iter().map(|(at, _)| sparse[at]));
                plane.is_none_or(|plane| plane.normal.dot(&normal).abs() > cosine_of(EDGE))
            };
            let continues = parallel::map(&site.sound, |&(point, normal)| {
                // A wall that the scanner barely saw still shows as a drop.
                let is_open = |&(at, apart): &(usize, f64)| {
                    site.depths[at] < STEEP[0] * apart + LEAST_STEP / 2.0
                        && walls.nearest_within(point, apart + beads.spacing).is_none()
                };
                let (nearest, _) = damaged.nearest_within(point, reach).filter(is_open)?;
                (is_level(site.damaged[nearest], normal) && normal.dot(&site.outward[nearest]) > -0.5).then_some(point)
            });
            // Just under the design, a point may as well be of a sound face past the edge.
            let own = parallel::map_range(is_wall.len(), |at| {
                let is_sure = || site.depths[at] > LEAST_STEP / 2.0 || is_level(site.damaged[at], site.outward[at]);
                (!is_wall[at] && is_sure()).then_some(site.damaged[at])
            });
            let points: Vec<Point3> = own.into_iter().chain(continues).flatten().collect();
            let mut patches = Patches::fit(&points, None, beads, progress)?;
            // A pit faces as the design does. A broken end faces away from the sound metal round it.
            patches.face(|centre| {
                let (mut sum, mut count) = (Vector3::zeros(), 1e-9);
                sound.within(centre, 2.5 * beads.spacing, |at, _| {
                    (sum, count) = (sum + (centre - all_sound[at]), count + 1.0)
                });
                damaged.nearest(centre).map_or_else(Vector3::zeros, |(at, _)| site.outward[at])
                    + sum / (count * beads.spacing)
            });
            Ok(patches)
        };

        let count = site.damaged.len();
        let steep = site.is_steep.iter().filter(|is_steep| **is_steep).count();
        if steep < 8 || ((count - steep) as f64) < LEAST_FLOOR * count as f64 {
            return Ok(Self { patches: fit(&vec![false; count])?, steps: None });
        }
        // Near a side of the design, a level floor seems steep too. A wall stands on the floor.
        let steep = Neighbours::new(&on(&site.is_steep, true));
        let is_near = parallel::map(&site.damaged, |&point| steep.nearest_within(point, 2.0 * pitch).is_some());
        let Ok::<Patches, _>(rough) = fit(&is_near) else {
            return Ok(Self { patches: fit(&vec![false; count])?, steps: None });
        };
        let is_wall =
            parallel::map_range(count, |at| is_near[at] && rough.read(site.damaged[at]).distance > LEAST_STEP / 2.0);
        let (patches, walls) = (fit(&is_wall)?, Feet::new(on(&is_wall, true)));
        let dropped = |points: &[Point3], least: f64| {
            let feet = parallel::map(points, |&point| {
                let reading =
                    walls.1.nearest_within(point, 4.0 * beads.spacing + 2.0 * pitch).map(|_| patches.read(point))?;
                (reading.distance > least).then(|| point - reading.normal * reading.distance)
            });
            Feet::new(feet.into_iter().flatten().collect())
        };
        let steps =
            [dropped(&on(&is_wall, false), f64::MIN), dropped(&walls.0, f64::MIN), dropped(&all_sound, LEAST_STEP)];
        Ok(Self { steps: steps.iter().all(|feet| feet.0.len() >= VOTERS).then_some(steps), patches })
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
