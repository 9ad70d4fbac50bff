//! Points, segments and rings in the plane. Areas and containment are geo's.

use geo::{Area, Coord, Intersects, LineString, Polygon};

use super::{Point2, Point3, Vector2};

/// The vector turned a quarter turn counter-clockwise.
pub fn left_of(direction: Vector2) -> Vector2 {
    Vector2::new(-direction.y, direction.x)
}

pub fn at_height(point: Point2, z: f64) -> Point3 {
    Point3::new(point.x, point.y, z)
}

/// The segments of a closed ring, whose last point does not repeat its first.
pub fn edges(ring: &[Point2]) -> impl Iterator<Item = [Point2; 2]> + '_ {
    (0..ring.len()).map(|index| [ring[index], *ring.get(index + 1).unwrap_or(&ring[0])])
}

fn coord(point: Point2) -> Coord {
    Coord { x: point.x, y: point.y }
}

pub fn polygon(ring: &[Point2]) -> Polygon {
    Polygon::new(LineString(ring.iter().chain(ring.first()).map(|&point| coord(point)).collect()), Vec::new())
}

/// Positive for a counter-clockwise ring.
pub fn signed_area(ring: &[Point2]) -> f64 {
    polygon(ring).signed_area()
}

/// Whether the ring winds round a point, or passes through it.
pub fn inside(ring: &[Point2]) -> impl Fn(Point2) -> bool + use<> {
    let polygon = polygon(ring);
    move |point| polygon.intersects(&coord(point))
}

pub fn ring_contains(ring: &[Point2], point: Point2) -> bool {
    inside(ring)(point)
}

/// Whether the edge crosses the ray from the point toward +X. An end on the ray counts as below it.
pub fn passes_right_of([start, end]: [Point2; 2], point: Point2) -> bool {
    (start.y > point.y) != (end.y > point.y)
        && point.x < start.x + (point.y - start.y) / (end.y - start.y) * (end.x - start.x)
}

/// How far along `probe`, from 0 to 1, it meets `other`. Parallel segments never meet.
/// geo's `line_intersection` gives no share, and takes 1.5 times as long.
#[inline]
pub fn crossing(probe: [Point2; 2], other: [Point2; 2]) -> Option<f64> {
    let (along, across, between) = (probe[1] - probe[0], other[1] - other[0], other[0] - probe[0]);
    let turn = along.perp(&across);
    let sign = 1f64.copysign(turn);
    // No short cuts: most pairs miss, and which test tells so cannot be predicted.
    let within = |scaled: f64| (scaled * sign >= 0.0) & (scaled * sign <= turn.abs());
    let (on_probe, on_other) = (between.perp(&across), between.perp(&along));
    ((turn.abs() > 1e-12) & within(on_probe) & within(on_other)).then(|| on_probe / turn)
}

/// The unit vector at this angle from +X. Exact at multiples of 90°.
pub fn direction(degrees: f64) -> Vector2 {
    let (sine, cosine) = libm::sincos(degrees.rem_euclid(360.0).to_radians());
    Vector2::new(cosine, sine).map(|part| if part.abs() < 1e-12 { 0.0 } else { part })
}

/// The index of the point farthest in one oblique direction. It is a corner if there are any, and
/// does not depend on where a ring begins.
pub fn extreme(points: impl Iterator<Item = Point2>) -> usize {
    let reaches = points.map(|point| point.x + 0.7 * point.y).enumerate();
    reaches.min_by(|one, other| one.1.total_cmp(&other.1)).map_or(0, |(index, _)| index)
}
