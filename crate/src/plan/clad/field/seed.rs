//! Where the first track lies, and the front that sets out from it.

use nalgebra::Matrix3;

use super::march::{Front, march};
use super::{Agility, Field, Line, Sheet, shadow};
use crate::base::order::Order;
use crate::geometry::cloud::{Neighbours, Plane};
use crate::geometry::direction::{cosine_of, square_to, tangent};
use crate::geometry::{Point2, Point3, Vector3, curve, planar};
use crate::model::nozzle::Pose;
use crate::plan::clad::settings::{Pattern, RingsFrom, TrackSettings};
use crate::plan::clad::skin::{Faces, Skin};
use crate::{Error, Result};

/// The share of the area that an axis must space better to displace a likelier one.
const CLEARLY_BETTER: f64 = 0.004;
/// To end a track for a turn counts as much as this many square spacings of uneven coat.
const BREAK: f64 = 5.0;

#[derive(Debug)]
pub enum Source {
    /// The cut by this plane that passes nearest to the plane's point.
    Cut(Plane),
    Point(Point3),
    /// A chain of boundary vertices.
    Edge(Vec<usize>),
}

/// The user's wishes for the first track.
#[derive(Clone, PartialEq)]
pub struct Layout {
    pub pattern: Pattern,
    pub edge_pass: bool,
    agility: Agility,
    rings_from: RingsFrom,
    direction: Option<Vector3>,
    picks: Vec<Point3>,
}

/// A piece's overall shape.
struct Shape {
    centroid: Point3,
    /// The mean normal, unless the piece wraps round and has none to speak of.
    facing: Option<Vector3>,
    spread: Matrix3<f64>,
    normal_spread: Matrix3<f64>,
}

impl Shape {
    fn of(skin: &Skin) -> Self {
        let areas = skin.vertex_areas();
        let total: f64 = areas.iter().sum();
        let shares = || areas.iter().map(|area| area / total).enumerate();
        let centroid: Point3 =
            shares().map(|(vertex, share)| skin.vertices[vertex].coords * share).sum::<Vector3>().into();
        let mean: Vector3 = shares().map(|(vertex, share)| skin.normals[vertex] * share).sum();
        let square = |vector: Vector3| vector * vector.transpose();
        Self {
            centroid,
            facing: mean.try_normalize(0.3),
            spread: shares().map(|(vertex, share)| square(skin.vertices[vertex] - centroid) * share).sum(),
            normal_spread: shares().map(|(vertex, share)| square(skin.normals[vertex]) * share).sum(),
        }
    }

    /// The point of the skin over the centroid, where a track could run in this direction.
    fn middle(&self, skin: &Skin, direction: Vector3) -> Pose {
        let cost = |vertex: &usize| {
            let (offset, normal) = (skin.vertices[*vertex] - self.centroid, skin.normals[*vertex]);
            match self.facing {
                Some(facing) => offset.cross(&facing).norm() + 1e3 * (-normal.dot(&facing)).max(0.0),
                None => offset.norm() * (1.0 + 10.0 * normal.dot(&direction).abs() - 0.05 * normal.z),
            }
        };
        let vertex = (0..skin.vertices.len()).min_by(|one, other| cost(one).total_cmp(&cost(other))).unwrap_or(0);
        let point = skin.vertices[vertex];
        match self.facing {
            Some(axis) => Pose { point: self.centroid + axis * axis.dot(&(point - self.centroid)), axis },
            None => Pose { point, axis: skin.normals[vertex] },
        }
    }

    /// The inner edge of a band that faces one way, such as a valve seat or a brake disc.
    fn hole_in_middle<'a>(&self, skin: &Skin, chains: &'a [Vec<usize>]) -> Option<&'a Vec<usize>> {
        let (facing, right) = (self.facing?, square_to(self.facing?));
        let seen = |&vertex: &usize| {
            let offset = skin.vertices[vertex] - self.centroid;
            Point2::new(right.dot(&offset), facing.cross(&right).dot(&offset))
        };
        chains.iter().find(|chain| {
            let ring: Vec<Point2> = chain.iter().map(seen).collect();
            planar::signed_area(&ring) < 0.0 && planar::ring_contains(&ring, Point2::origin())
        })
    }

    /// Planes through the middle along the main axes, the likeliest first.
    fn natural_planes(&self, skin: &Skin) -> Vec<Plane> {
        let Some(facing) = self.facing else {
            // Normals vary least along a shaft, so the first of these gives rings.
            return axes(self.normal_spread).map(|normal| Plane { point: self.centroid, normal }).to_vec();
        };
        let flatten = Matrix3::identity() - facing * facing.transpose();
        let longest = tangent(axes(flatten * self.spread * flatten)[2], facing);
        let longest = if longest == Vector3::zeros() { square_to(facing) } else { longest };
        let point = self.middle(skin, longest).point;
        let mut planes =
            [facing.cross(&longest), longest].map(|normal| Plane { point, normal: snapped(normal) }).to_vec();
        // A cone or a collar has no middle to run through, and is better clad in rings.
        let off_axis =
            skin.vertices.iter().map(|point| (point - self.centroid).cross(&facing).norm()).fold(f64::MAX, f64::min);
        let alike = (self.spread * (longest + facing.cross(&longest))).dot(&(longest - facing.cross(&longest))).abs();
        if off_axis > 0.15 * self.spread.trace().sqrt() && alike < 0.05 * self.spread.trace() {
            planes.insert(0, Plane { point: self.centroid, normal: snapped(facing) });
        }
        planes
    }
}

/// Eigenvectors, least first. Where two eigenvalues are close, the part's own axes break the tie.
fn axes(spread: Matrix3<f64>) -> [Vector3; 3] {
    let eigen = |matrix: Matrix3<f64>| {
        let Some(eigen) = matrix.try_symmetric_eigen(f64::EPSILON, 200) else {
            return [0, 1, 2].map(|axis| (0.0, Vector3::ith(axis, 1.0)));
        };
        let mut pairs = [0, 1, 2].map(|axis| (eigen.eigenvalues[axis], Vector3::from(eigen.eigenvectors.column(axis))));
        pairs.order_by(|one, other| one.0.total_cmp(&other.0));
        pairs
    };
    let pairs = eigen(spread);
    let mut axes = pairs.map(|(_, axis)| axis);
    for (tied, odd) in [([1, 2], 0), ([0, 1], 2)] {
        if pairs[tied[1]].0 - pairs[tied[0]].0 < 0.03 * pairs[2].0 {
            let world = if axes[odd].x.abs() < 0.7 { Vector3::x() } else { Vector3::y() };
            axes[tied[1]] = tangent(world, axes[odd]);
            axes[tied[0]] = axes[odd].cross(&axes[tied[1]]);
            break;
        }
    }
    axes.map(|axis| snapped(axis * axis[axis.iamax()].signum()))
}

/// A hole or a ragged edge turns a part's main axis a little off the one that it was drawn or set up on.
fn snapped(axis: Vector3) -> Vector3 {
    if axis.amax() > cosine_of(2.0) { Vector3::ith(axis.iamax(), axis[axis.iamax()].signum()) } else { axis }
}

impl Layout {
    pub fn new(settings: &TrackSettings, agility: Agility) -> Result<Self> {
        let numbers = settings.through.as_deref().unwrap_or_default();
        if ![0, 3, 6].contains(&numbers.len()) {
            let message = message!(
                "through-malformed",
                "The first track takes x, y, z of one or two points, but has {count} numbers.",
                count = numbers.len()
            );
            return Err(Error::new(message).with_setting("through"));
        }
        let direction = settings.direction.map(|direction| {
            Vector3::from(direction).try_normalize(1e-9).ok_or_else(|| {
                Error::new(message!("direction-zero", "The direction must not be 0, 0, 0.")).with_setting("direction")
            })
        });
        let picks = numbers.chunks(3).map(Point3::from_slice).collect();
        Ok(Self {
            pattern: settings.pattern,
            edge_pass: settings.edge_pass,
            agility,
            rings_from: settings.rings_from,
            direction: direction.transpose()?,
            picks,
        })
    }

    pub fn first_pick(&self) -> Option<Point3> {
        self.picks.first().copied()
    }

    /// The source for one piece. A later piece carries on the first piece's tracks if its cut reaches it.
    pub fn source(&self, sheet: &Sheet, faces: &Faces, first: Option<&Source>, spacing: f64) -> Result<Source> {
        let (skin, shape) = (sheet.skin, Shape::of(sheet.skin));
        let picks: Vec<Pose> = self.picks.iter().filter_map(|&pick| faces.nearest(pick, f64::INFINITY)).collect();
        if matches!(self.pattern, Pattern::Rings | Pattern::Spiral) {
            return self.centre(sheet, &shape, picks.first().map(|pick| pick.point));
        }
        let usable = |plane: &Plane| {
            let lines = first_track(sheet, plane);
            let poses = || lines.iter().flat_map(|line| &line.poses);
            poses().filter(|pose| pose.axis.dot(&plane.normal).abs() < 0.9).count() * 2 > poses().count()
        };
        if let Some(Source::Cut(plane)) = first {
            let parallel = Plane { point: shape.middle(skin, Vector3::zeros()).point, ..*plane };
            if let Some(plane) = [*plane, parallel].into_iter().find(usable) {
                return Ok(Source::Cut(plane));
            }
        } else if let Some(plane) = self.chosen_plane(skin, &shape, &picks, spacing)? {
            return usable(&plane).then_some(Source::Cut(plane)).ok_or_else(|| {
                let key = if picks.len() == 2 { "through" } else { "direction" };
                Error::new(message!("first-track-grazes", "That first track only grazes the surface. Choose another."))
                    .with_setting(key)
            });
        }
        let mut planes = shape.natural_planes(skin);
        if let (None, [pick]) = (first, &picks[..]) {
            planes.iter_mut().for_each(|plane| plane.point = pick.point);
        }
        planes.retain(usable);
        let mut faults = Vec::new();
        for plane in &planes {
            faults.push(if self.pattern == Pattern::Planes { 0.0 } else { fault(sheet, plane, spacing, self.agility) });
            if faults[0] <= CLEARLY_BETTER {
                break;
            }
        }
        let least = faults.iter().copied().fold(f64::INFINITY, f64::min);
        let best = faults.iter().position(|&fault| fault <= least + CLEARLY_BETTER);
        Ok(best.map_or_else(
            || Source::Point(shape.middle(skin, Vector3::zeros()).point),
            |best| Source::Cut(planes[best]),
        ))
    }

    fn chosen_plane(&self, skin: &Skin, shape: &Shape, picks: &[Pose], spacing: f64) -> Result<Option<Plane>> {
        let (on, direction, key) = match (picks, self.direction) {
            ([one, other], _) => {
                let chord = (other.point - one.point).try_normalize(spacing / 4.0).ok_or_else(|| {
                    Error::new(message!(
                        "first-track-one-spot",
                        "The two points of the first track fall on the same spot of the area."
                    ))
                    .with_setting("through")
                })?;
                let axis = (one.axis + other.axis).try_normalize(0.2).unwrap_or_else(|| shape.middle(skin, chord).axis);
                (Pose { axis, ..*one }, chord, "through")
            }
            ([pick], Some(direction)) => (*pick, direction, "direction"),
            (_, Some(direction)) => (shape.middle(skin, direction), direction, "direction"),
            _ => return Ok(None),
        };
        let normal = on.axis.cross(&direction).try_normalize(0.1).ok_or_else(|| {
            Error::new(message!(
                "first-track-dives",
                "The first track would run into the surface, not along it. Choose another."
            ))
            .with_setting(key)
            .with_place(on.point)
        })?;
        Ok(Some(Plane { point: on.point, normal }))
    }

    fn centre(&self, sheet: &Sheet, shape: &Shape, pick: Option<Point3>) -> Result<Source> {
        let (skin, chains) = (sheet.skin, sheet.boundaries());
        let is_band = pick.is_none() && self.rings_from != RingsFrom::Point;
        if let Some(inner) = shape.hole_in_middle(skin, &chains).filter(|_| is_band) {
            return Ok(Source::Edge(inner.clone()));
        }
        if self.rings_from == RingsFrom::Point
            || self.rings_from == RingsFrom::Auto && (shape.facing.is_some() || chains.is_empty())
        {
            return Ok(Source::Point(pick.unwrap_or_else(|| shape.middle(skin, Vector3::zeros()).point)));
        }
        let cost = |chain: &Vec<usize>| {
            let points: Vec<Point3> = chain.iter().map(|&vertex| skin.vertices[vertex]).collect();
            pick.map_or(-curve::length(&points), |pick| {
                points.iter().map(|point| (point - pick).norm()).fold(f64::MAX, f64::min)
            })
        };
        let best = chains.into_iter().min_by(|one, other| cost(one).total_cmp(&cost(other)));
        best.map(Source::Edge).ok_or_else(|| {
            Error::new(message!("area-has-no-edge", "The area has no edge to start from.")).with_setting("rings_from")
        })
    }
}

/// Roughly the share of the area where the spacing would suffer, or the nozzle turn too fast, if the first track
/// lay in this plane.
fn fault(sheet: &Sheet, plane: &Plane, spacing: f64, agility: Agility) -> f64 {
    let fronts = march(sheet, &Source::Cut(*plane).seeds(sheet, spacing), f64::INFINITY);
    let (skin, level_seam) = (sheet.skin, Field::plain(&fronts).seam(sheet, spacing).is_some());
    let cost = |triangle: usize| {
        let [a, b, c] = skin.vertices_of(triangle).map(|vertex| &fronts[vertex]);
        let share = if shadow::shaded(a, spacing) {
            0.02
        } else if a.distance < spacing || level_seam && (a.side != b.side || a.side != c.side) {
            0.0
        } else {
            2.0 * (1.0 - a.ray.dot(&b.ray).min(b.ray.dot(&c.ray)).min(c.ray.dot(&a.ray)) - 0.03).max(0.0)
        };
        share * skin.vector_area(triangle).norm()
    };

    let distances: Vec<f64> = fronts.iter().map(|front| front.distance.min(1e6)).collect();
    let pitch = spacing.max(skin.area().sqrt() / 20.0);
    let lines = sheet.cuts(&distances, pitch, 0.5);
    let breaks = lines.iter().map(|line| agility.breaks(line)).sum::<f64>() * pitch / spacing;
    ((0..skin.triangles.len()).map(cost).sum::<f64>() + breaks * BREAK * spacing * spacing) / skin.area()
}

/// The cut nearest to the plane's point, with the cuts that carry it on beyond holes.
fn first_track(sheet: &Sheet, plane: &Plane) -> Vec<Line> {
    let heights: Vec<f64> = sheet.skin.vertices.iter().map(|&point| plane.height(point)).collect();
    let mut rest = sheet.zero_lines(&heights);
    let length = |line: &Line| line.poses.windows(2).map(|pair| (pair[1].point - pair[0].point).norm()).sum::<f64>();
    let longest = rest.iter().map(length).fold(0.0, f64::max);
    let away = |line: &Line| {
        let nearest = line.poses.iter().map(|pose| (pose.point - plane.point).norm()).fold(f64::MAX, f64::min);
        // A scrap at a ragged edge is no first track.
        if length(line) < 0.05 * longest { f64::MAX } else { nearest }
    };
    let Some(nearest) = (0..rest.len()).min_by(|&one, &other| away(&rest[one]).total_cmp(&away(&rest[other]))) else {
        return rest;
    };
    let mut chosen = vec![rest.swap_remove(nearest)];
    let leads_to = |one: &Line, other: &Line| {
        let (end, start) = (one.poses[one.poses.len() - 1], other.poses[0]);
        let gap = (start.point - end.point).normalize();
        !one.closed
            && !other.closed
            && [end, start].iter().all(|pose| plane.normal.cross(&pose.axis).normalize().dot(&gap) > 0.5)
    };
    while let Some(found) =
        rest.iter().position(|line| chosen.iter().any(|held| leads_to(held, line) || leads_to(line, held)))
    {
        chosen.push(rest.swap_remove(found));
    }
    chosen
}

impl Source {
    pub(super) fn seeds(&self, sheet: &Sheet, spacing: f64) -> Vec<(usize, Front)> {
        match self {
            Self::Cut(plane) => beside_cut(sheet, plane),
            Self::Point(centre) => round_point(sheet, *centre, 3.0 * spacing),
            Self::Edge(chain) => along_edge(sheet.skin, chain),
        }
    }
}

fn beside_cut(sheet: &Sheet, plane: &Plane) -> Vec<(usize, Front)> {
    let skin = sheet.skin;
    let crossings: Vec<Point3> =
        first_track(sheet, plane).iter().flat_map(|line| &line.poses).map(|pose| pose.point).collect();
    let crossings = Neighbours::new(&crossings);
    let mut seeds = Vec::new();
    for ends in sheet.edges().map(|side| skin.ends(side)) {
        let [from, to] = ends.map(|vertex| plane.height(skin.vertices[vertex]));
        if (from >= 0.0) == (to >= 0.0) {
            continue;
        }
        let crossing = skin.between(ends, from / (from - to));
        if crossings.nearest_within(crossing.point, 1e-6).is_some() {
            seeds.extend([(ends[0], from), (ends[1], to)].map(|(vertex, height)| {
                let (side, normal) = (if height >= 0.0 { 1.0 } else { -1.0 }, skin.normals[vertex]);
                let slope = plane.normal.cross(&(normal + crossing.axis)).norm() / 2.0;
                let distance = (height.abs() / slope.max(1e-6)).min((skin.vertices[vertex] - crossing.point).norm());
                (vertex, Front::seed(distance, side, tangent(plane.normal * side, normal)))
            }));
        }
    }
    seeds
}

/// Near a point the front is too curved to march, so its distances are set outright.
fn round_point(sheet: &Sheet, centre: Point3, radius: f64) -> Vec<(usize, Front)> {
    let skin = sheet.skin;
    let Some((_, triangle)) = skin.nearest_triangle(centre) else {
        return Vec::new();
    };
    let home = skin.only(|other| other == triangle);
    let Some(centre) = Faces::new(&home).nearest(centre, f64::INFINITY) else { return Vec::new() };
    let mut reached = vec![false; skin.vertices.len()];
    let (mut seeds, mut pending) = (Vec::new(), skin.vertices_of(triangle).to_vec());
    while let Some(vertex) = pending.pop() {
        if std::mem::replace(&mut reached[vertex], true) {
            continue;
        }
        let (chord, normal) = (skin.vertices[vertex] - centre.point, skin.normals[vertex]);
        let turn = (normal - centre.axis).dot(&chord) / chord.norm().max(1e-9);
        let front = Front::seed(chord.norm() * (1.0 + turn * turn / 24.0), 1.0, tangent(chord, normal));
        seeds.push((vertex, Front { round: true, ..front }));
        if chord.norm() < radius && normal.dot(&centre.axis) > 0.85 {
            pending.extend(sheet.sides_from(vertex).map(|side| skin.ends(side)[1]));
        }
    }
    seeds
}

pub(super) fn along_edge(skin: &Skin, chain: &[usize]) -> Vec<(usize, Front)> {
    let count = chain.len() - 1;
    let seed = |at: usize| {
        let along = skin.vertices[chain[at + 1]] - skin.vertices[chain[(at + count - 1) % count]];
        let inward = skin.normals[chain[at]].cross(&along).try_normalize(0.0).unwrap_or_default();
        (chain[at], Front::seed(0.0, 1.0, inward))
    };
    (0..count).map(seed).collect()
}
