//! Gathers the skeleton's vertices into junctions, and classifies them.
//!
//! An oblique or filleted crossing shows as two forks, which may lie several widths apart. What
//! marks them as one is that the centre lines of the ribs round them pass through one point.

use std::ops::RangeInclusive;

use nalgebra::Matrix2;

use super::island::{Feature, Kind, bearing};
use super::skeleton::{Link, Skeleton, Vertex};
use crate::base::order::Order;
use crate::geometry::direction::angle_between;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::{Point2, Vector2, curve, planar};

/// The paper's range of α, with room for the error in measuring it.
pub const FEATURE_ANGLES: RangeInclusive<f64> = 29.0..=151.0;
/// Filleted ribs that meet squarely make no circle wider than this many of their widths.
const WIDEST_MEETING: f64 = 2.3;

/// One end of a link, seen from its vertex.
#[derive(Debug, Clone, Copy)]
pub struct Branch {
    pub link: usize,
    pub side: usize,
    /// Where the rib proper begins, and the way that it runs from there.
    pub mouth: Point2,
    pub direction: Vector2,
    /// The end of the stretch that was measured.
    end: Point2,
    pub width: f64,
    /// Whether it is long enough to have a centre line, and no mere neck.
    is_rib: bool,
    /// Where its skeleton ends, if it leads nowhere.
    tip: Option<Point2>,
}

impl Branch {
    fn new(number: usize, link: &Link, side: usize) -> Self {
        let (spine, rib) = (&link.spine, link.rib());
        let (mouth, sense, room) = (rib[side], if side == 0 { 1.0 } else { -1.0 }, rib[1] - rib[0]);
        let scale = spine.scale(mouth);
        let after = |widths: f64| mouth + sense * room.min(widths * scale);
        let is_rib = room > 0.4 * scale;
        Self {
            link: number,
            side,
            mouth: spine.point(mouth),
            direction: spine.heading(if is_rib { mouth } else { side as f64 * spine.length() }, after(1.0)),
            end: spine.point(after(2.0)),
            width: spine.mean_width(mouth, after(2.0)),
            is_rib,
            tip: link.vertex(1 - side).is_none().then(|| spine.point(rib[1 - side])),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Junction {
    vertices: Vec<Vertex>,
    pub branches: Vec<Branch>,
}

impl Junction {
    fn radius(&self) -> f64 {
        self.vertices.iter().map(|vertex| vertex.radius).fold(0.0, f64::max)
    }

    fn middle(&self) -> Point2 {
        let sum: Vector2 = self.vertices.iter().map(|vertex| vertex.point.coords).sum();
        (sum / self.vertices.len() as f64).into()
    }

    fn ribs(&self) -> impl Iterator<Item = &Branch> {
        self.branches.iter().filter(|branch| branch.is_rib)
    }

    /// The point that the centre lines of all its ribs pass, if there is one in the material.
    fn meeting(&self) -> Option<Point2> {
        let middle = self.middle();
        let (mut matrix, mut pull, mut widths) = (Matrix2::zeros(), Vector2::zeros(), 0.0);
        for rib in self.ribs() {
            let normal = planar::left_of(rib.direction);
            matrix += normal * normal.transpose();
            pull += normal * normal.dot(&(rib.mouth - middle));
            widths += rib.width;
        }
        let count = self.ribs().count() as f64;
        // Lines that are nearly parallel fix no point along them, and the vertices stand in.
        let point = middle + (matrix + Matrix2::identity() * 0.005).try_inverse()? * pull;
        let passes =
            |rib: &Branch| rib.direction.perp(&(point - rib.mouth)).abs() < 0.45 * rib.width.max(widths / count);
        let is_behind = |rib: &Branch| rib.direction.dot(&(point - rib.mouth)) < rib.width;
        let is_near = (point - middle).norm() < 4.0 * self.radius();
        (count >= 2.0 && is_near && self.ribs().all(|rib| passes(rib) && is_behind(rib))).then_some(point)
    }

    /// A point of the skeleton, which is surely in the junction's island.
    pub fn seed(&self) -> Point2 {
        self.vertices[0].point
    }

    /// The two as one, if `link` between them lies within one junction.
    fn joined(&self, other: &Self, number: usize, link: &Link) -> Option<Self> {
        let [from, to] = link.rib();
        let width = link.spine.mean_width(from, to);
        if to - from > 2.0 * width && width < self.radius().min(other.radius()) {
            // A rib in its own right, between two bosses.
            return None;
        }
        let branches = self.branches.iter().chain(&other.branches).filter(|branch| branch.link != number);
        let both =
            Self { vertices: [&self.vertices[..], &other.vertices].concat(), branches: branches.copied().collect() };
        let (middle, length, radii) = (both.middle(), link.spine.length(), self.radius() + other.radius());
        let coincide = both.vertices.iter().all(|vertex| (vertex.point - middle).norm() < 0.35 * vertex.radius);
        let ends = [link.spine.point(0.0), link.spine.point(length)];
        let meet_here = || {
            let is_on_link = |point: Point2| curve::distance_to_segment(ends, point) < both.radius();
            // Two lines always meet, so they prove little.
            let reach =
                if both.ribs().count() > 2 && both.vertices.iter().any(|vertex| !vertex.is_corner) { 3.0 } else { 1.0 };
            length < reach * radii && both.meeting().is_some_and(is_on_link)
        };
        (coincide || meet_here()).then_some(both)
    }

    /// The ribs of an acute corner fork well before their centre lines meet. What runs on from
    /// the fork to that meeting is the corner's own tail, and no branch.
    fn without_tail(self, min_branch: f64) -> Self {
        let without = |(index, tail): (usize, &Branch)| {
            let tip = tail.tip?;
            let mut rest = self.clone();
            rest.branches.remove(index);
            let meeting = rest.meeting()?;
            let is_ahead = (meeting - self.middle()).dot(&tail.direction) > 0.5 * self.radius();
            (is_ahead && (tip - meeting).dot(&tail.direction) < min_branch).then_some(rest)
        };
        let shorter = self.branches.iter().enumerate().find_map(without);
        shorter.unwrap_or(self)
    }

    /// Whether it is a boss or part of a web: wider than its ribs can account for.
    fn is_bulk(&self, alpha: f64, max_rib_width: f64) -> bool {
        let widest = self.branches.iter().map(|branch| branch.width).fold(0.0, f64::max);
        let obliquity = planar::direction(45.0).y / planar::direction(alpha.clamp(30.0, 90.0) / 2.0).y;
        let explained = widest * WIDEST_MEETING * obliquity;
        widest > max_rib_width || 2.0 * self.radius() > explained.max(max_rib_width)
    }

    /// α is the least angle between two branches. β is the bearing of one of those two: that
    /// which runs straight on through the junction, if either does.
    pub fn feature(&self, max_rib_width: f64) -> Feature {
        let meeting = self.meeting();
        let at = meeting.unwrap_or_else(|| self.middle());
        // With no true centre, a line from the vertex would lean toward the side that it lies on.
        let line =
            |branch: &Branch| if meeting.is_none() && branch.is_rib { branch.direction } else { branch.end - at };
        let lines: Vec<Vector2> = self.branches.iter().map(line).collect();
        let angles = |line: usize| {
            let lines = &lines;
            (0..lines.len())
                .filter(move |&other| other != line)
                .map(move |other| angle_between(lines[line], lines[other]))
        };
        let least = |line: usize| angles(line).fold(180.0, f64::min);
        let alpha = (0..lines.len()).map(least).fold(180.0, f64::min);
        if lines.len() < 2 || self.is_bulk(alpha, max_rib_width) {
            return Feature::bulk(self.seed(), 0.0);
        }
        // Coarse steps, so that noise does not choose among equals.
        let rank = |&line: &usize| {
            let through = angles(line).fold(0.0, f64::max);
            (-(through / 10.0).round() as i32, (bearing(lines[line]) + 2.0) as i32 % 360)
        };
        let first = (0..lines.len()).filter(|&line| least(line) < alpha + 3.0).min_by_key(rank).unwrap_or(0);
        let kind = match lines.len() {
            5.. => Kind::Cross,
            _ if !FEATURE_ANGLES.contains(&alpha) => Kind::Straight,
            4 => Kind::Cross,
            3 => Kind::Tee,
            _ => Kind::Ell,
        };
        let width = self.branches.iter().map(|branch| branch.width).sum::<f64>() / lines.len() as f64;
        Feature { kind, at, branches: lines.len(), alpha: Some(alpha), beta: bearing(lines[first]), width: Some(width) }
    }
}

/// A link that lies within a junction is the branch of none.
pub fn gather(skeleton: &Skeleton, min_branch: f64) -> Vec<Junction> {
    let alone = |&vertex: &Vertex| Some(Junction { vertices: vec![vertex], branches: Vec::new() });
    let mut junctions: Vec<Option<Junction>> = skeleton.vertices.iter().map(alone).collect();
    let mut inner = Vec::new();
    for (number, link) in skeleton.links.iter().enumerate() {
        for side in 0..2 {
            if let Some(junction) = link.vertex(side).and_then(|vertex| junctions[vertex].as_mut()) {
                junction.branches.push(Branch::new(number, link, side));
            }
        }
        inner.extend(link.vertex(0).zip(link.vertex(1)).map(|(one, other)| (number, link, [one, other])));
    }
    inner.order_by(|one, other| one.1.spine.length().total_cmp(&other.1.spine.length()));
    let mut sets = DisjointSets::new(junctions.len());
    // A join can bring out the ribs that prove another, so go round twice.
    for &(number, link, ends) in inner.iter().chain(&inner) {
        let [one, other] = ends.map(|vertex| sets.root(vertex));
        if let (true, Some(first), Some(second)) = (one != other, &junctions[one], &junctions[other])
            && let Some(both) = first.joined(second, number, link)
        {
            sets.join(one, other);
            (junctions[one.min(other)], junctions[one.max(other)]) = (Some(both), None);
        }
    }
    junctions.into_iter().flatten().map(|junction| junction.without_tail(min_branch)).collect()
}
