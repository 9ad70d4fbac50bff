//! The metal that is there: the plate, a base or a scan, fixtures, and the beads laid so far.
//!
//! Planners, travel and the cell's checks all ask this, and none reads the scene. It knows only what
//! the files show, and its beads are predicted by mass balance.

mod beads;
mod body;

use body::Nearest;
pub use body::{Body, Kind};

use super::memo::Kept;
use super::nozzle::{Cone, Pose};
use crate::geometry::cloud::Plane;
use crate::geometry::{Mesh, Point3, Vector3, bounds};

/// Clones are cheap, and share their bodies.
#[derive(Clone, PartialEq)]
pub struct Stock {
    /// Away from the plate. Scans and ducts keep their own coordinates, in which it may point any way.
    pub up: Vector3,
    /// The plate's top, if the work is known to stand on it.
    pub plate: Option<Plane>,
    /// Each with the number of the move from which it is there.
    bodies: Vec<(Kept<Body>, i64)>,
}

/// The stock as it stands once a given move has ended.
#[derive(Clone, Copy)]
pub struct Standing<'a> {
    stock: &'a Stock,
    step: u32,
}

impl Default for Stock {
    fn default() -> Self {
        Self { up: Vector3::z(), plate: None, bodies: Vec::new() }
    }
}

impl Stock {
    pub fn on(plate: Plane) -> Self {
        Self { up: plate.normal, plate: Some(plate), ..Self::default() }
    }

    /// A bare plate whose top is z = 0.
    pub fn level_plate() -> Self {
        Self::on(Plane { point: Point3::origin(), normal: Vector3::z() })
    }

    pub fn with(self, body: Body) -> Self {
        self.with_from(body, 0)
    }

    /// The body's own moves are counted from `step`.
    pub fn with_from(mut self, body: Body, step: u32) -> Self {
        self.bodies.extend(body.bounds().map(|_| (Kept::new(body), step.into())));
        self
    }

    /// With what a later operation's files show, from its first move on. The plate stays this one's.
    pub fn joined(&self, later: &Self, step: u32) -> Self {
        let bodies =
            self.bodies.iter().cloned().chain(later.bodies.iter().map(|(body, _)| (body.clone(), step.into())));
        Self { bodies: bodies.collect(), ..*self }
    }

    /// With `step` as its move 0.
    pub fn counted_from(mut self, step: u32) -> Self {
        self.bodies.iter_mut().for_each(|(_, since)| *since -= i64::from(step));
        self
    }

    pub fn only(&self, wanted: impl Fn(Kind) -> bool) -> Self {
        Self { bodies: self.bodies.iter().filter(|(body, _)| wanted(body.kind)).cloned().collect(), ..*self }
    }

    pub fn is_bare(&self) -> bool {
        self.bodies.is_empty()
    }

    pub fn at(&self, step: u32) -> Standing<'_> {
        Standing { stock: self, step }
    }

    /// After the last move.
    pub fn whole(&self) -> Standing<'_> {
        self.at(u32::MAX)
    }
}

impl<'a> Standing<'a> {
    /// Each with the number of its own moves that have been made.
    fn bodies(self) -> impl Iterator<Item = (&'a Body, u32)> {
        let made = move |since: i64| u32::try_from((i64::from(self.step) - since).min(u32::MAX.into())).ok();
        self.stock.bodies.iter().filter_map(move |(body, since)| Some((&**body, made(*since)?)))
    }

    /// Vertices, scanned points, and the ends of beads on the surface that they were laid on.
    pub fn points(self) -> impl Iterator<Item = Point3> + 'a {
        self.bodies().flat_map(|(body, step)| body.points(step))
    }

    /// The bases that are known as surfaces.
    pub fn surfaces(self) -> impl Iterator<Item = &'a Mesh> {
        self.bodies().filter_map(|(body, _)| body.mesh())
    }

    /// The bodies that are known as scanned points, each with their pitch.
    pub fn scans(self) -> impl Iterator<Item = (&'a [Point3], f64)> {
        self.bodies().filter_map(|(body, _)| body.scanned())
    }

    /// The box round the bodies, with all of one that has been begun.
    pub fn bounds(self) -> Option<[Point3; 2]> {
        bounds(self.bodies().filter_map(|(body, _)| body.bounds()).flatten())
    }

    /// How far the bodies reach in a direction. Minus infinity if there are none.
    pub fn extent(self, direction: Vector3) -> f64 {
        self.bodies().map(|(body, step)| body.extent(direction, step)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The distance to the nearest body, up to `limit`.
    pub fn room(self, point: Point3, limit: f64) -> f64 {
        self.bodies().fold(limit, |least, (body, step)| body.room(point, least, step))
    }

    /// The distance from the nozzle to the nearest point of a body, and that point, if it is under `limit`. It is
    /// overstated by 0.1 mm at most, and negative if the nozzle strikes.
    pub fn nearest_to(self, cone: &Cone, pose: Pose, limit: f64) -> Option<(f64, Point3)> {
        let nearest = Nearest { cone, pose, found: (limit, None).into() };
        self.bodies().for_each(|(body, step)| body.approach(&nearest, step));
        let (distance, point) = nearest.found.get();
        Some((distance, point?))
    }

    /// That distance, or the limit.
    pub fn clearance(self, cone: &Cone, pose: Pose, limit: f64) -> f64 {
        self.nearest_to(cone, pose, limit).map_or(limit, |(distance, _)| distance)
    }

    /// Whether the nozzle gets along one move, past the bodies and a plate. `free` is as for [`Cone::sweep`].
    pub fn passes(self, cone: &Cone, plate: Option<Plane>, [from, to]: [Pose; 2], free: &mut f64) -> bool {
        let mut fits = true;
        *free = cone.sweep(from, to, *free, |share| {
            let pose = from.toward(to, share);
            let clearance = self.clearance(cone, pose, (1.5 * cone.horizon).min(cone.over(plate, pose)));
            fits &= clearance >= 0.0;
            if fits { clearance } else { f64::INFINITY }
        });
        fits
    }

    /// Whether a body that is known as a surface crosses the straight line between two points.
    pub fn blocks(self, from: Point3, to: Point3) -> bool {
        self.bodies().any(|(body, _)| body.facing(from, to - from).is_some())
    }

    /// Whether the nozzle can back off from this working pose by `lift`, with room to spare. Its
    /// points are given `raised` off the work.
    pub fn lets_go(self, pose: Pose, raised: f64, lift: f64) -> bool {
        let [near, lifted] = [0.1 * lift, raised + lift].map(|distance| pose.backed_off(distance).point);
        self.room(lifted, 0.3 * lift) > 0.25 * lift && !self.blocks(near, lifted)
    }

    /// Whether a bead laid here has metal or the plate within `gap` of its foot, which reaches `aside` each way.
    pub fn bears(self, point: Point3, gap: f64, aside: f64) -> bool {
        self.stock.plate.is_some_and(|plate| plate.height(point) <= gap)
            || self.bodies().any(|(body, step)| body.bears(point, gap, aside, step))
    }

    /// Whether this working point lies more than `depth` under the surface of the metal or the plate.
    pub fn buries(self, pose: Pose, depth: f64) -> bool {
        self.stock.plate.is_some_and(|plate| plate.height(pose.point) < -depth)
            || self.bodies().any(|(body, step)| body.buries(pose, depth, step))
    }

    /// The height of the metal's top under a place, or else of the plate.
    pub fn top_under(self, point: Point3) -> Option<f64> {
        let tops = self.bodies().filter_map(|(body, step)| body.top_under(point, step));
        tops.chain(self.stock.plate.map(|plate| plate.point.z)).reduce(f64::max)
    }

    /// The thickest layer among the beads, or zero.
    pub fn layer_height(self) -> f64 {
        self.bodies().map(|(body, _)| body.layer_height()).fold(0.0, f64::max)
    }
}
