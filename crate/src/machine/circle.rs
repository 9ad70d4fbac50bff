//! Fits one circular move to a run of straight ones.

use crate::geometry::direction::angle;
use crate::geometry::{Point3, Vector3, curve};

/// In mm. A controller finds the circle from three points, which must lie well apart and not in line.
const LEAST_CHORD: f64 = 1.0;
const LEAST_BULGE: f64 = 0.05;
/// As a share. The arc is run at the lines' speed, so its length gives its volume.
const MOST_LENGTH_ERROR: f64 = 0.004;

/// The middle of an arc of at most a half turn, from the first place to the last, that stays within `tolerance` of
/// every line between them.
pub fn middle_of_arc(places: &[Point3], tolerance: f64) -> Option<Point3> {
    let (from, to, inner) = (places[0], places[places.len() - 1], places[places.len() / 2]);
    let (halfway, half) = (from.lerp(&to, 0.5), (to - from).norm() / 2.0);
    let along = (to - from).try_normalize(LEAST_CHORD)?;
    let outward = (inner - halfway - along * (inner - halfway).dot(&along)).try_normalize(1e-6)?;
    let normal = along.cross(&outward);
    // How far behind the chord the centre lies: at first, that of the circle through `inner`.
    let depth = (half * half - (inner - halfway).norm_squared()) / (2.0 * (inner - halfway).dot(&outward));
    let mut bulge = libm::hypot(half, depth) - depth;
    for _ in 0..3 {
        if !(LEAST_BULGE..=half).contains(&bulge) {
            return None;
        }
        let radius = (half * half + bulge * bulge) / (2.0 * bulge);
        let centre = halfway + outward * (bulge - radius);
        let outside = places.iter().map(|place| (place - centre).norm() - radius).fold(0.0, f64::max);
        let nearest = places.windows(2).map(|line| curve::distance_to_segment([line[0], line[1]], centre));
        let inside = radius - nearest.fold(radius, f64::min);
        let aside = places.iter().map(|place| (place - centre).dot(&normal).abs()).fold(0.0, f64::max);
        if libm::hypot(outside.max(inside), aside) <= tolerance {
            let turns = |line: &[Point3]| -> Vector3 { (line[0] - centre).cross(&(line[1] - centre)) };
            let goes_on = places.windows(2).all(|line| turns(line).dot(&normal) < 0.0);
            let length = 2.0 * radius * angle((from - centre).normalize(), outward);
            let is_as_long = (length / curve::length(places) - 1.0).abs() <= MOST_LENGTH_ERROR;
            if goes_on && is_as_long {
                return Some(halfway + outward * bulge);
            }
        }
        bulge += (outside - inside) / 2.0;
    }
    None
}
