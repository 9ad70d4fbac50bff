//! One piece of the stock, as a surface, scanned points or beads. Its tree is made when first asked for.

use std::cell::Cell;
use std::sync::OnceLock;

use super::beads::Beads;
use crate::Move;
use crate::geometry::tree::{BoxTree, Node};
use crate::geometry::{Mesh, Point3, Vector3, bounds, curve, triangle};
use crate::model::nozzle::{Cone, Pose};
use crate::model::process::Process;

/// A line is tested at points this far apart where it comes near, in mm.
const FINEST: f64 = 0.25;
/// How much nearer to the nozzle than was found a body may be, in mm.
const SLACK: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// What a scan shows of the plate or the table.
    Plate,
    /// What is built on.
    Base,
    /// Whatever else a file shows, such as clamps.
    Fixture,
    Beads,
}

pub struct Body {
    pub kind: Kind,
    shape: Shape,
    bounds: Option<[Point3; 2]>,
    tree: OnceLock<BoxTree>,
}

enum Shape {
    /// Faces outward, and may be open.
    Surface(Mesh),
    /// A line may pass a pitch from each and still cross the surface that they lie on.
    Points {
        points: Vec<Point3>,
        pitch: f64,
    },
    Beads(Beads),
}

impl Body {
    pub fn surface(mesh: Mesh) -> Self {
        Self::new(Kind::Base, bounds(mesh.vertices.iter().copied()), Shape::Surface(mesh))
    }

    pub fn fixture(mesh: Mesh) -> Self {
        Self { kind: Kind::Fixture, ..Self::surface(mesh) }
    }

    pub fn scan(kind: Kind, points: Vec<Point3>, pitch: f64) -> Self {
        Self::new(kind, bounds(points.iter().copied()), Shape::Points { points, pitch })
    }

    /// What these moves lay, each counted from 0. Their points lie `raised` off the work.
    pub fn beads<'a>(moves: impl Iterator<Item = &'a Move> + Clone, process: &Process, raised: f64) -> Self {
        let beads = Beads::new(moves, process, raised);
        Self::new(Kind::Beads, bounds(beads.pieces.iter().flat_map(|piece| beads.corners(piece))), Shape::Beads(beads))
    }

    fn new(kind: Kind, bounds: Option<[Point3; 2]>, shape: Shape) -> Self {
        Self { kind, shape, bounds, tree: OnceLock::new() }
    }

    pub(super) fn bounds(&self) -> Option<[Point3; 2]> {
        self.bounds
    }

    pub(super) fn mesh(&self) -> Option<&Mesh> {
        if let Shape::Surface(mesh) = &self.shape { Some(mesh) } else { None }
    }

    pub(super) fn scanned(&self) -> Option<(&[Point3], f64)> {
        if let Shape::Points { points, pitch } = &self.shape { Some((points, *pitch)) } else { None }
    }

    pub(super) fn layer_height(&self) -> f64 {
        if let Shape::Beads(beads) = &self.shape { beads.layer_height } else { 0.0 }
    }

    fn tree(&self) -> &BoxTree {
        self.tree.get_or_init(|| match &self.shape {
            Shape::Surface(mesh) => mesh.tree(),
            Shape::Points { points, .. } => BoxTree::new(points.len(), |number| [points[number]]),
            Shape::Beads(beads) => BoxTree::new(beads.pieces.len(), |number| beads.corners(&beads.pieces[number])),
        })
    }

    /// How many of its things are there after its own move `step`.
    fn count(&self, step: u32) -> usize {
        if let Shape::Beads(beads) = &self.shape { beads.laid_by(step).len() } else { usize::MAX }
    }

    /// The least `value` below `limit` of the things that are there. `bound` is as for the tree.
    fn search(&self, step: u32, limit: f64, bound: impl Fn(&Node) -> f64, mut value: impl FnMut(usize) -> f64) -> f64 {
        let (count, never) = (self.count(step), f64::INFINITY);
        let bound = |node: &Node| if (node.first as usize) < count { bound(node) } else { never };
        let value = |number: usize| if number < count { value(number) } else { never };
        self.tree().least(limit, bound, value).map_or(limit, |(_, least)| least)
    }

    pub(super) fn points(&self, step: u32) -> Box<dyn Iterator<Item = Point3> + '_> {
        match &self.shape {
            Shape::Surface(Mesh { vertices: points, .. }) | Shape::Points { points, .. } => {
                Box::new(points.iter().copied())
            }
            Shape::Beads(beads) => Box::new(beads.laid_by(step).iter().flat_map(|piece| piece.ends)),
        }
    }

    pub(super) fn extent(&self, direction: Vector3, step: u32) -> f64 {
        let farthest = |points: &mut dyn Iterator<Item = Point3>| {
            points.map(|point| point.coords.dot(&direction)).fold(f64::NEG_INFINITY, f64::max)
        };
        match &self.shape {
            Shape::Beads(beads) => farthest(&mut beads.laid_by(step).iter().flat_map(|piece| piece.crest())),
            _ => farthest(&mut self.points(step)),
        }
    }

    pub(super) fn room(&self, point: Point3, limit: f64, step: u32) -> f64 {
        let nearest = |limit: f64, squared: &dyn Fn(usize) -> f64| {
            self.tree().nearest(point, limit.max(0.0), squared).map_or(limit, |(_, distance)| distance)
        };
        match &self.shape {
            Shape::Surface(mesh) => nearest(limit, &|number| triangle::squared_distance(mesh.corners(number), point)),
            Shape::Points { points, pitch } => {
                nearest(limit + pitch, &|number| (points[number] - point).norm_squared()) - pitch
            }
            Shape::Beads(beads) => {
                let distance = |number: usize| curve::distance_to_segment(beads.core(&beads.pieces[number]), point);
                let value = |number: usize| (distance(number) - beads.radius).max(0.0);
                self.search(step, limit, |node| node.squared_distance(point).sqrt(), value)
            }
        }
    }

    /// Brings `nearest` up to date with this body.
    pub(super) fn approach(&self, nearest: &Nearest, step: u32) {
        let bound = |node: &Node| {
            let (own, slope) = nearest.distance(node.low.lerp(&node.high, 0.5));
            own - slope.abs().dot(&(node.high - node.low)) / 2.0 + nearest.slack()
        };
        let value = |number: usize| {
            match &self.shape {
                Shape::Surface(mesh) => nearest.visit(mesh.corners(number), 0.0),
                Shape::Points { points, .. } => nearest.visit([points[number]], 0.0),
                Shape::Beads(beads) => nearest.visit(beads.core(&beads.pieces[number]), beads.radius),
            }
            nearest.found.get().0
        };
        self.search(step, nearest.found.get().0, bound, value);
    }

    /// Whether the first face that the line meets looks toward its start, if it meets one.
    pub(super) fn facing(&self, from: Point3, along: Vector3) -> Option<bool> {
        let (number, _) = self.first_hit(from, along)?;
        Some(self.mesh()?.vector_area(number).dot(&along) < 0.0)
    }

    fn first_hit(&self, from: Point3, along: Vector3) -> Option<(usize, f64)> {
        let mesh = self.mesh()?;
        self.tree().first_hit(from, along, |number| triangle::crossing(mesh.corners(number), from, along))
    }

    /// Whether the line runs into the body. It advances by the room that it has.
    fn touches(&self, from: Point3, to: Point3, step: u32) -> bool {
        let (length, mut passed) = ((to - from).norm(), 0.0);
        while passed < length {
            let room = self.room(from.lerp(&to, passed / length), length - passed + FINEST, step);
            if room <= 0.0 {
                return true;
            }
            passed += room.max(FINEST);
        }
        false
    }

    pub(super) fn bears(&self, point: Point3, gap: f64, aside: f64, step: u32) -> bool {
        let Shape::Beads(beads) = &self.shape else { return self.room(point, 2.0 * gap, step) <= gap };
        self.any_near(point, gap + aside, step, |number| beads.bears(&beads.pieces[number], point, gap, aside))
    }

    pub(super) fn buries(&self, pose: Pose, depth: f64, step: u32) -> bool {
        let Some([low, high]) = self.bounds else { return false };
        let beyond = pose.backed_off((pose.point - low).norm() + (high - low).norm() + 1.0).point;
        let probe = |depth: f64| pose.backed_off(depth).point;
        match &self.shape {
            Shape::Surface(_) => self.facing(probe(depth), beyond - probe(depth)) == Some(false),
            Shape::Points { pitch, .. } => {
                self.kind == Kind::Base && self.touches(probe(depth + 2.0 * pitch), beyond, step)
            }
            // A second probe, as the first may fall between two thin layers.
            Shape::Beads(beads) => [depth, depth + beads.layer_height / 2.0]
                .map(probe)
                .into_iter()
                .any(|point| self.any_near(point, 0.0, step, |number| beads.holds(&beads.pieces[number], point))),
        }
    }

    fn any_near(&self, point: Point3, reach: f64, step: u32, holds: impl Fn(usize) -> bool) -> bool {
        let count = self.count(step);
        let enters = |node: &Node| (node.first as usize) < count && node.squared_distance(point) <= reach * reach;
        self.tree().any(enters, |number| number < count && holds(number))
    }

    pub(super) fn top_under(&self, point: Point3, step: u32) -> Option<f64> {
        let [low, high] = self.bounds?;
        let highest = |reach: f64, top: &dyn Fn(usize) -> Option<f64>| {
            let over = |node: &Node| node.squared_distance(Point3::new(point.x, point.y, node.low.z)) <= reach * reach;
            let bound = |node: &Node| if over(node) { -node.high.z } else { f64::INFINITY };
            let least = self.search(step, f64::INFINITY, bound, |number| top(number).map_or(f64::INFINITY, |top| -top));
            least.is_finite().then_some(-least)
        };
        match &self.shape {
            Shape::Surface(_) => {
                let (above, drop) = (Point3::new(point.x, point.y, high.z + 1.0), high.z - low.z + 2.0);
                self.first_hit(above, -Vector3::z() * drop).map(|(_, share)| above.z - share * drop)
            }
            Shape::Points { points, pitch } => {
                highest(*pitch, &|number| ((points[number] - point).xy().norm() <= *pitch).then_some(points[number].z))
            }
            Shape::Beads(beads) => highest(0.0, &|number| beads.top_over(&beads.pieces[number], point)),
        }
    }
}

/// The search for the point of the stock that is nearest to the nozzle, or deepest in it.
pub(super) struct Nearest<'a> {
    pub cone: &'a Cone,
    pub pose: Pose,
    /// Its distance, which begins as the limit, and the point.
    pub found: Cell<(f64, Option<Point3>)>,
}

impl Nearest<'_> {
    fn distance(&self, point: Point3) -> (f64, Vector3) {
        self.cone.distance(point - self.pose.point, self.pose.axis)
    }

    /// Deep inside, one of the deeper points will do.
    fn slack(&self) -> f64 {
        SLACK - 0.7 * self.found.get().0.min(0.0)
    }

    /// Halves a line or a triangle that is `radius` thick, until no part of it can be nearer.
    fn visit<const N: usize>(&self, corners: [Point3; N], radius: f64) {
        let centre = Point3::from(corners.iter().map(|corner| corner.coords).sum::<Vector3>() / N as f64);
        let (own, slope) = self.distance(centre);
        if own - radius < self.found.get().0 {
            self.found.set((own - radius, Some(centre - slope * radius)));
        }
        let falls = corners.map(|corner| slope.dot(&(corner - centre)));
        if own - radius + falls.into_iter().fold(0.0, f64::min) + self.slack() >= self.found.get().0 {
            return;
        }
        let side = |from: usize| (corners[(from + 1) % N] - corners[from]).norm_squared();
        let longest = (1..N).fold(0, |longest, from| if side(from) > side(longest) { from } else { longest });
        let mut ends = [longest, (longest + 1) % N];
        // The half that the slope points to comes first.
        ends.sort_by(|&one, &other| falls[other].total_cmp(&falls[one]));
        for end in ends {
            let mut half = corners;
            half[end] = corners[ends[0]].lerp(&corners[ends[1]], 0.5);
            self.visit(half, radius);
        }
    }
}
