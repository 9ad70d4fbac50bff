//! A smooth surface through noisy points: local quadrics, blended as a partition of unity
//! (Ohtake et al. 2003), and turned one way by propagation (Hoppe et al. 1992).
//!
//! Patches are as wide as the noise demands, wider where points are sparse, and narrower where a
//! quadric does not fit. Edges sharper than a patch come out rounded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cloud::{nearest_points, noise, probes};
use super::sheet::{Quadric, robust_fit};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::cloud::{Neighbours, thin};
use crate::geometry::statistics::quantile;
use crate::geometry::{Point3, Vector3};
use crate::model::process::Beads;
use crate::{Error, Message, Result};

/// The least number of points in a patch.
const SUPPORT: usize = 30;
/// How many patches are blended at a point.
const BLENDED: usize = 8;
/// The scatter of the normals that the patch radius aims at, in radians.
const NORMAL_SCATTER: f64 = 0.009;

/// What the fit found out about the scan, in mm.
#[derive(Debug, Clone, Copy)]
pub struct Quality {
    pub noise: f64,
    /// The side of the square that holds one point.
    pub pitch: f64,
    pub radius: f64,
}

struct Patch {
    quadric: Quadric,
    /// A point of the quadric, with the normal there.
    centre: Point3,
    normal: Vector3,
    /// The radius that holds [`SUPPORT`] points.
    reach: f64,
    scatter: f64,
}

pub struct Patches {
    patches: Vec<Patch>,
    index: Neighbours,
    /// The scan's points that lie on the surface.
    pub inliers: Vec<Point3>,
    pub quality: Quality,
}

/// The surface as seen from a point near it.
#[derive(Clone, Copy)]
pub struct Reading {
    pub distance: f64,
    pub normal: Vector3,
    /// The radius that holds [`SUPPORT`] points here.
    pub reach: f64,
}

impl Quality {
    fn of(points: &[Point3], index: &Neighbours, smoothing: Option<f64>, beads: Beads) -> Result<Self> {
        let reach =
            quantile(probes(points).into_iter().map(|probe| nearest_points(points, index, probe, SUPPORT).1), 0.5);
        let (pitch, width) = (reach * (std::f64::consts::PI / SUPPORT as f64).sqrt(), beads.width);
        let noise = noise(points, index);
        let refuse = |message: Message| Err(Error::new(message).with_setting("width"));
        if noise.is_infinite() {
            return Err(Error::new(message!(
                "points-fill-volume",
                "The points fill a volume and form no surface. Check the file's columns, or scan again with less noise."
            )));
        } else if pitch > 2.0 * width {
            return refuse(message!(
                "scan-too-sparse",
                "The points lie {pitch:.1} mm apart, too far to guide a bead {width} mm wide. Check the unit, scan more densely, or use a bead of at least {least:.1} mm.",
                pitch,
                width,
                least = pitch / 2.0 + 0.05
            ));
        } else if noise > width / 3.0 {
            return refuse(message!(
                "scan-too-noisy",
                "The scan's noise of {noise:.2} mm is too much for a bead {width} mm wide. Scan from closer, average several frames, or use a bead of at least {least:.1} mm.",
                noise,
                width,
                least = 3.0 * noise + 0.05
            ));
        }
        // The slope of a plane through n points within r scatters by about 3 × noise / (r √n).
        let calm = (3.0 * noise * reach / (SUPPORT as f64).sqrt() / NORMAL_SCATTER).sqrt();
        let radius = smoothing.unwrap_or(calm.clamp(0.8 * beads.spacing, 4.0 * width)).max(reach);
        if radius > 40.0 * reach {
            let message = message!(
                "patch-too-large",
                "At this density, patches can be at most {radius:.0} mm in radius.",
                radius = 40.0 * reach
            );
            return Err(Error::new(message).with_setting("smoothing"));
        }
        Ok(Self { noise, pitch, radius })
    }
}

impl Patch {
    fn fit(points: &[Point3], index: &Neighbours, node: Point3, quality: Quality, may_shrink: bool) -> Option<Self> {
        let mut near = Vec::with_capacity(4 * SUPPORT);
        index.within(node, quality.radius, |at, squared| near.push((points[at], squared)));
        if near.len() < SUPPORT {
            near = index
                .nearest_few(node, SUPPORT)
                .into_iter()
                .map(|(at, distance)| (points[at], distance * distance))
                .collect();
        }
        let rank = (SUPPORT - 1) as f64 / (near.len() - 1).max(SUPPORT - 1) as f64;
        let reach = quantile(near.iter().map(|&(_, squared)| squared), rank).sqrt();
        let (mut radius, noise) = (quality.radius.max(reach), quality.noise + 0.003);
        let (mut quadric, mut scatter) = robust_fit(&near, radius, noise, None)?;
        while may_shrink && scatter > 1.6 * noise && radius > reach.max(0.5 * quality.radius) {
            radius = reach.max(0.7 * radius);
            near.retain(|&(_, squared)| squared <= radius * radius * 1.001);
            (quadric, scatter) = robust_fit(&near, radius, noise, None)?;
        }
        if scatter > 4.0 * noise {
            // Both sides of a thin wall: keep to the side that the nearest points lie on.
            let own = Quadric::through(&nearest_points(points, index, node, 9).0, radius);
            let refit = own.and_then(|own| robust_fit(&near, radius, noise, Some(own)));
            (quadric, scatter) = refit.filter(|refit| refit.1 < scatter / 2.0).unwrap_or((quadric, scatter));
        }
        let (distance, normal) = quadric.distance(node);
        // A node well off its own patch is a stray.
        (distance.abs() < 4.0 * scatter.max(noise)).then(|| Self {
            quadric,
            centre: node - normal * distance,
            normal,
            reach,
            scatter,
        })
    }
}

impl Patches {
    pub fn fit(points: &[Point3], smoothing: Option<f64>, beads: Beads, progress: Progress) -> Result<Self> {
        let index = Neighbours::new(points);
        let quality = Quality::of(points, &index, smoothing, beads)?;
        let nodes = thin(points, quality.radius / 2.2);
        let batches: Vec<&[Point3]> = nodes.chunks(256).collect();
        let fitted = progress.map("Fitting the surface", &batches, |nodes| {
            Ok(nodes
                .iter()
                .filter_map(|&node| Patch::fit(points, &index, node, quality, smoothing.is_none()))
                .collect::<Vec<_>>())
        })?;
        let patches: Vec<Patch> = fitted.into_iter().flatten().collect();
        if patches.len() < 3 {
            return Err(Error::new(message!(
                "patches-fail",
                "The points form no surface that patches of this size can follow."
            ))
            .with_setting("smoothing"));
        }
        let index = Neighbours::new(&patches.iter().map(|patch| patch.centre).collect::<Vec<_>>());
        let on_surface = parallel::map(points, |&point| {
            let patch = &patches[index.nearest(point).map_or(0, |(at, _)| at)];
            patch.quadric.height(point).abs() < 4.0 * patch.scatter.max(quality.noise) + 0.02 * quality.radius
        });
        let inliers = points.iter().zip(on_surface).filter_map(|(&point, on)| on.then_some(point)).collect();
        Ok(Self { patches, index, inliers, quality })
    }

    /// The table's points that the surface would pass through if it ran on a little. A sensor above
    /// sees few points of a steep foot, but these show where it ends.
    pub fn foot(&self, ground: &[Point3]) -> Vec<Point3> {
        let Quality { noise, pitch, radius } = self.quality;
        let meets = |&point: &Point3| {
            let (at, away) = self.index.nearest_within(point, 4.0 * radius)?;
            let patch = &self.patches[at];
            let sure = away < 1.6 * patch.reach && patch.scatter < 2.0 * noise + 0.01;
            (sure && self.read(point).distance.abs() < 0.6 * pitch).then_some(point)
        };
        parallel::map(ground, meets).into_iter().flatten().collect()
    }

    pub fn centres(&self) -> impl Iterator<Item = Point3> + '_ {
        self.patches.iter().map(|patch| patch.centre)
    }

    /// Turns neighbours alike, surest pairs first, and then each connected group outward. `back` is the other
    /// skin, if these are one of a wall's two.
    pub fn orient(&mut self, sensor: Option<Point3>, up: Vector3, back: &[Point3]) {
        let behind = Neighbours::new(back);
        let back_of = |patch: &Patch| behind.nearest(patch.centre).map(|(at, _)| back[at]);
        self.orient_by(|group| outwardness(group.iter().copied(), back_of, sensor, up));
    }

    /// The same, with each group facing as the sum of `vote` says, which is given each place on it and the normal there.
    pub fn face(&mut self, vote: impl Fn(Point3, Vector3) -> f64) {
        self.orient_by(|group| group.iter().map(|patch| vote(patch.centre, patch.normal)).sum());
    }

    /// A group is turned over if its `vote` is negative.
    fn orient_by(&mut self, vote: impl Fn(&[&Patch]) -> f64) {
        let patches = &mut self.patches;
        let mut near: Vec<Vec<usize>> = parallel::map(patches, |patch| {
            self.index.nearest_few(patch.centre, 9).into_iter().map(|(at, _)| at).collect()
        });
        for one in 0..near.len() {
            for rank in 0..near[one].len() {
                let other = near[one][rank];
                if !near[other].contains(&one) {
                    near[other].push(one);
                }
            }
        }
        let (mut done, mut least_doubt) = (vec![false; patches.len()], vec![f64::INFINITY; patches.len()]);
        for first in 0..patches.len() {
            let (mut queue, mut group) = (BinaryHeap::from([Reverse((0, first, false))]), Vec::new());
            while let Some(Reverse((_, at, against))) = queue.pop() {
                if std::mem::replace(&mut done[at], true) {
                    continue;
                }
                group.push(at);
                if against {
                    patches[at].turn_over();
                }
                for &other in near[at].iter().filter(|&&other| !done[other]) {
                    let (doubt, against) = patches[at].compare(&patches[other]);
                    if doubt < least_doubt[other] {
                        least_doubt[other] = doubt;
                        queue.push(Reverse((doubt.to_bits(), other, against)));
                    }
                }
            }
            if !group.is_empty() && vote(&Vec::from_iter(group.iter().map(|&at| &patches[at]))) < 0.0 {
                group.iter().for_each(|&at| patches[at].turn_over());
            }
        }
    }

    pub fn read(&self, point: Point3) -> Reading {
        let mut near = [(0, 0.0); BLENDED + 1];
        let near = &mut near[..self.patches.len().min(BLENDED + 1)];
        self.index.fill_nearest(point, near);
        let (nearest, limit) = (&self.patches[near[0].0], near[near.len() - 1].1 + 1e-9);
        let (mut sum, mut total) = (Reading { distance: 0.0, normal: Vector3::zeros(), reach: 0.0 }, 0.0);
        // The far side of a thin wall has no say.
        for &(at, away) in near.iter().filter(|(at, _)| self.patches[*at].normal.dot(&nearest.normal) > -0.3) {
            let taper = 1.0 - (away / limit) * (away / limit);
            let (weight, (distance, normal)) = (taper * taper, self.patches[at].quadric.distance(point));
            sum.distance += weight * distance;
            sum.normal += weight * normal;
            sum.reach += weight * self.patches[at].reach;
            total += weight;
        }
        let normal = sum.normal.try_normalize(0.0).unwrap_or(nearest.normal);
        Reading { distance: sum.distance / total, normal, reach: sum.reach / total }
    }
}

impl Patch {
    fn turn_over(&mut self) {
        self.quadric.turn_over();
        self.normal = -self.normal;
    }

    /// How doubtful the comparison is, and whether the other patch faces the wrong way. Mirroring the
    /// normal midway between the two carries it round a sharp edge (Xie et al. 2003).
    fn compare(&self, other: &Self) -> (f64, bool) {
        let along = (other.centre - self.centre).try_normalize(1e-9).unwrap_or_default();
        let rise = self.normal.dot(&along);
        let agreement = (self.normal - along * 2.0 * rise).dot(&other.normal);
        ((1.0 - agreement.abs()).max(0.0) + rise.abs() + other.normal.dot(&along).abs(), agreement < 0.0)
    }
}

/// Positive if the patches face away from their other skin; failing that, toward the sensor, or up, or away from
/// their centre.
fn outwardness<'a>(
    patches: impl ExactSizeIterator<Item = &'a Patch> + Clone,
    back_of: impl Fn(&Patch) -> Option<Point3>,
    sensor: Option<Point3>,
    up: Vector3,
) -> f64 {
    let count = patches.len() as f64;
    let mean = |each: &dyn Fn(&Patch) -> f64| patches.clone().map(each).sum::<f64>() / count;
    let centre = patches.clone().map(|patch| patch.centre.coords).sum::<Vector3>() / count;
    let seen = sensor.map_or(0.0, |sensor| mean(&|patch| patch.normal.dot(&(sensor - patch.centre).normalize())));
    let away = |patch: &Patch| back_of(patch).and_then(|back| (patch.centre - back).try_normalize(0.0));
    let votes =
        [mean(&|patch| patch.normal.dot(&away(patch).unwrap_or_default())), seen, mean(&|patch| patch.normal.dot(&up))];
    votes
        .into_iter()
        .find(|vote| vote.abs() > 0.2)
        .unwrap_or_else(|| mean(&|patch| patch.normal.dot(&(patch.centre.coords - centre))))
}
