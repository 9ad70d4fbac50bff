//! Finds an open surface's ends, and chooses the one to start from.
//!
//! A tube has two rims. A sheet has one, with four corners; it is built from one side to the
//! opposite side. More rims than two mean a branch.

use std::f64::consts::PI;

use super::strand_of;
use super::surface;
use super::warp::FLAT;
use crate::base::order::Order;
use crate::geometry::cloud::Plane;
use crate::geometry::direction::{across, angle};
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::topology::previous;
use crate::geometry::{Point3, Vector3};
use crate::plan::sweep::course::place;
use crate::plan::sweep::sampling::least;
use crate::plan::sweep::strand::Strand;
use crate::prepare::mesh::Oriented;
use crate::{Error, Result};

/// A rim must turn by this many radians, within the surface, to have a corner.
const CORNER: f64 = 0.3;

pub struct End {
    pub vertices: Vec<usize>,
    pub rim: Strand,
}

impl End {
    fn new(surface: &Oriented, vertices: Vec<usize>, closed: bool) -> Option<Self> {
        Some(Self { rim: strand_of(surface, &vertices, closed)?, vertices })
    }
}

/// Two ends of a tube or four sides of a sheet. Each lies opposite the one half the list further on.
pub fn of(surface: &Oriented, start_near: Option<Point3>) -> Result<Vec<End>> {
    let mut rims: Vec<End> =
        surface::rims(surface).into_iter().filter_map(|rim| End::new(surface, rim, true)).collect();
    rims.order_by(|one, other| other.rim.length().total_cmp(&one.rim.length()));
    let mut ends = match &rims[..] {
        [only] => sides(surface, only)?,
        [outer, inner, ..] if is_holed_sheet(surface, outer, inner) => return Err(opening(inner.rim.centroid())),
        _ => rims,
    };
    let first = first(&ends.iter().map(|end| &end.rim).collect::<Vec<_>>(), start_near);
    ends.rotate_left(first);
    match &ends[..] {
        [] => Err(Error::new(message!("mesh-has-no-end", "The mesh has no open end."))),
        [start, _, _, ..] if start.rim.is_closed() => Err(branching(surface, &ends)),
        _ => Ok(ends),
    }
}

/// Within the surface, a sheet's rim makes a whole turn, and a hole's one the other way. A tube that flares makes
/// nearly that at its mouth, and a shallow cone at both ends, but neither has four corners.
fn is_holed_sheet(surface: &Oriented, outer: &End, inner: &End) -> bool {
    let [out, back] = [outer, inner].map(|end| turns(surface, end).iter().sum::<f64>());
    out > 1.99 * PI && back < -1.8 * PI || out > 1.9 * PI && back < -PI && sides(surface, outer).is_ok()
}

/// The end nearest to the user's point; without one, the lowest of those that can lie on a plate.
pub fn first(ends: &[&Strand], start_near: Option<Point3>) -> usize {
    let cost = |end: &Strand| match start_near {
        Some(point) if end.is_closed() => end.distance_to(point).min((end.centroid() - point).norm()),
        Some(point) => end.distance_to(point),
        None => {
            // Among ends at one height, x and then y decide, and not the order of the file.
            let centre = end.centroid();
            centre.z + 1e-4 * centre.x + 1e-5 * centre.y + if own_plane(end).is_some() { 0.0 } else { 1e9 }
        }
    };
    least(0..ends.len(), |&end| cost(ends[end])).unwrap_or(0)
}

/// The plane of an end, facing `inward`. For one that is straight or not flat, a plane through its chord.
pub fn plane(end: &Strand, inward: Vector3) -> Plane {
    let [first, last] = end.ends();
    let normal = match own_plane(end) {
        _ if end.is_closed() => end.area(),
        Some(Some(normal)) if normal.dot(&inward).abs() > 0.4 => normal,
        _ => across(inward, (last - first).try_normalize(0.0).unwrap_or_default()),
    };
    let normal = normal.try_normalize(1e-12).unwrap_or(inward);
    Plane { point: end.centroid(), normal: normal * normal.dot(&inward).signum() }
}

/// `None` if the end is not flat, and `Some(None)` if it is straight, so that it lies in many planes.
fn own_plane(end: &Strand) -> Option<Option<Vector3>> {
    let offsets: Vec<Vector3> = end.points().iter().map(|point| point - end.at(0.0)).collect();
    let chord = least(&offsets, |offset| -offset.norm())?.normalize();
    let bulge = least(offsets.iter().map(|&offset| across(offset, chord)), |offset| -offset.norm())?;
    if bulge.norm() < 5.0 * FLAT {
        return Some(None);
    }
    let normal = chord.cross(&bulge).normalize();
    offsets.iter().all(|offset| offset.dot(&normal).abs() < 2.0 * FLAT).then_some(Some(normal))
}

/// How far a rim turns at each vertex, within the surface. At a fold it does not, since the triangles
/// there still add up to a straight angle.
fn turns(surface: &Oriented, end: &End) -> Vec<f64> {
    let mut turns = vec![PI; surface.vertices.len()];
    for side in surface.sides() {
        turns[surface.start(side)] -= angle(surface.along(side), -surface.along(previous(side)));
    }
    end.vertices.iter().map(|&vertex| turns[vertex]).collect()
}

/// Splits a sheet's rim at its four sharpest corners.
fn sides(surface: &Oriented, end: &End) -> Result<Vec<End>> {
    let (rim, count, own) = (&end.rim, end.vertices.len(), turns(surface, end));
    // Summed over a stretch of the rim, so that a rounded corner counts too.
    let reach = rim.length() / 50.0;
    let mut left = own.clone();
    let mut corners = Vec::new();
    for _ in 0..4 {
        let near = |at: usize| rim.vertices_between(rim.along()[at] - reach, rim.along()[at] + reach);
        let sharpness = |at: usize| match left[at] {
            sharp if sharp > CORNER => PI + sharp,
            _ => {
                near(at).map(|(other, distance)| left[other] * (1.0 - (distance - rim.along()[at]).abs() / reach)).sum()
            }
        };
        let Some(corner) = least(0..count, |&at| -sharpness(at)).filter(|&at| sharpness(at) > CORNER) else { break };
        near(corner).filter(|&(other, _)| own[other] <= CORNER).for_each(|(other, _)| left[other] = 0.0);
        left[corner] = 0.0;
        corners.push(corner);
    }
    corners.sort_unstable();
    corners.dedup();
    let side = |index: usize| {
        let (from, to) = (corners[index], corners.get(index + 1).copied().unwrap_or(corners[0] + count));
        End::new(surface, (from..=to).map(|at| end.vertices[at % count]).collect(), false)
    };
    let sides: Vec<End> = (0..corners.len()).filter_map(side).collect();
    if sides.len() == 4 {
        return Ok(sides);
    }
    Err(Error::new(message!(
"one-rim",
"The surface has one rim, with {count} corners. A duct is open at both ends, and an open wall has four corners. Cut off the cap or the tip.",
count = sides.len()
))
    .with_place(rim.centroid()))
}

pub fn opening(point: Point3) -> Error {
    let message = message!(
        "wall-has-opening",
        "The wall has an opening near {place}. Close it in the model, and cut it after the build.",
        place = place(point)
    );
    Error::new(message).with_place(point)
}

/// The crotch: coming down toward the first end, the vertex at which two other ends first connect.
fn branching(surface: &Oriented, ends: &[End]) -> Error {
    let neighbours = surface::neighbours(surface);
    let distances = surface::distances(surface, &neighbours, &ends[0].vertices);
    let mut order: Vec<usize> = (0..distances.len()).collect();
    order.order_by(|&one, &other| distances[other].total_cmp(&distances[one]));
    let mut sets = DisjointSets::new(distances.len());
    let mut has_end = vec![false; distances.len()];
    for end in &ends[1..] {
        end.vertices.iter().for_each(|&vertex| _ = sets.join(vertex, end.vertices[0]));
        has_end[sets.root(end.vertices[0])] = true;
    }
    let crotch = order.into_iter().find(|&vertex| {
        let mut above =
            neighbours.of(vertex).iter().map(|next| next.0).filter(|&next| distances[next] >= distances[vertex]);
        above.any(|next| {
            let held = [vertex, next].map(|member| has_end[sets.root(member)]);
            let joined = sets.join(vertex, next);
            has_end[sets.root(vertex)] = held[0] || held[1];
            joined && held[0] && held[1]
        })
    });
    let point = surface.vertices[crotch.unwrap_or(0)];
    Error::new(message!(
"tube-branches",
"The tube branches near {place}: it has {count} openings, and a duct has two. Split it there and plan each branch on its own, or close the opening if it is only a hole in the wall.",
place = place(point),
count = ends.len()
))
    .with_place(point)
}
