//! Fills a band that wraps round its base, as on a shaft, with rings that are joined into one helix.
//!
//! The rings lie at equal shares of the way between the band's two rims, and speed makes up for its width.

use super::outline::{Corner, outlines};
use super::sheets::{Sheet, Spot};
use crate::geometry::cloud::Neighbours;
use crate::geometry::direction::across;
use crate::geometry::statistics::{quantile, twiced};
use crate::geometry::{Mesh, Point3, Vector3, curve};
use crate::plan::fill::{Filler, Stagger};

/// A band whose mean normal is longer than this is nearly flat, and fill's levelling does better.
const FLAT: f64 = 0.9;
/// The most that its widest part may be of its narrowest.
const MOST_UNEVEN: f64 = 1.5;
/// The way over which one ring runs into the next, in spacings.
const RAMP: f64 = 4.0;
/// Passes of smoothing along a rim, whose ripples every ring would repeat.
const SMOOTHING: usize = 120;

/// Each spot with its bead's width in spacings. None if the piece is no even band. It starts toward `aside`.
pub fn helix(sheet: &Sheet, piece: &[usize], aside: Vector3, filler: &Filler) -> Option<Vec<(Spot, f64)>> {
    let process = filler.process;
    let facing: Vector3 = piece.iter().map(|&triangle| sheet.mesh.vector_area(triangle)).sum();
    if facing.norm() > FLAT * sheet.mesh.area_of(piece) {
        return None;
    }
    let triangles = piece.iter().map(|&triangle| sheet.mesh.triangles[triangle]).collect();
    let band = Mesh { vertices: sheet.mesh.vertices.clone(), triangles };
    let mut rims = outlines(&band, &sheet.edge);
    // A speck of a hole is built over.
    rims.retain(|rim| curve::length(&places(&band, rim)) > 3.0 * process.spacing);
    let rims: [Rim; 2] = Vec::from_iter(rims.iter().map(|rim| Rim::new(places(&band, rim)))).try_into().ok()?;

    let (mut shares, mut widths) = (vec![0.0; band.vertices.len()], vec![f64::NAN; band.vertices.len()]);
    for vertex in band.ends_of(band.sides()) {
        let mut distances = rims.each_ref().map(|rim| rim.distance(band.vertices[vertex]));
        if sheet.edge[vertex] > 0.0 && distances[0].min(distances[1]) < process.spacing {
            distances[usize::from(distances[1] < distances[0])] *= -1.0;
        }
        widths[vertex] = (distances[0] + distances[1]).max(1e-6);
        shares[vertex] = distances[0] / widths[vertex];
    }
    let [narrowest, usual, widest] =
        [0.02, 0.5, 0.98].map(|share| quantile(widths.iter().copied(), share) / process.spacing);
    let (count, [least, most]) = (usual.round().max(1.0), process.share_limits());
    if widest > MOST_UNEVEN * narrowest || narrowest < least * count || widest > most * count {
        return None;
    }

    let mut helix: Vec<(Spot, f64)> = Vec::new();
    let mut start = band.vertices[band.start(0)] + aside * 1e4;
    // A staggered layer has one ring more, half of it gained beside each rim.
    let is_staggered = filler.style().limits.stagger.shift > 0.3 && count >= 6.0 && narrowest * 0.8 > least * count;
    let (stagger, rings) = (
        Stagger { rim: 0.0, shift: f64::from(is_staggered) / 2.0 }.in_wall(count / 2.0),
        count + f64::from(is_staggered),
    );
    let across =
        |beads: f64| if 2.0 * beads < rings { stagger.depth(beads) } else { count - stagger.depth(rings - beads) };
    for number in (0..rings as u32).map(f64::from) {
        let (level, own) = (across(number + 0.5) / count, across(number + 1.0) - across(number));
        let ring = level_ring(&band, &Vec::from_iter(shares.iter().map(|share| share - level)))?;
        let spot = |corner: &Corner| {
            let width: f64 = corner.weights().iter().map(|&(at, weight)| widths[at] * weight).sum();
            (sheet.spot(&corner.weights()), own * width / (count * process.spacing))
        };
        let mut ring: Vec<(Spot, f64)> = ring.iter().map(spot).collect();
        let gap = |at: &usize| (ring[*at].0.middle - start).norm();
        let first = (0..ring.len()).min_by(|one, other| gap(one).total_cmp(&gap(other)))?;
        ring.rotate_left(first);
        ring.push(ring[0]);
        start = ring[0].0.middle;
        ramp(&mut helix, ring[0].0.middle, RAMP * process.spacing);
        helix.extend(ring);
    }
    Some(helix)
}

/// The one ring round the band where `values` pass zero, if it has one.
fn level_ring(band: &Mesh, values: &[f64]) -> Option<Vec<Corner>> {
    let rings = outlines(band, values).into_iter().filter(|ring| !ring.iter().any(Corner::is_on_cut));
    rings.max_by_key(Vec::len)
}

/// Eases the end of the last ring over to where the next one starts.
fn ramp(helix: &mut [(Spot, f64)], next: Point3, length: f64) {
    let Some(end) = helix.last().map(|(spot, _)| spot.middle) else { return };
    let (mut way, mut before) = (0.0, end);
    for (spot, _) in helix.iter_mut().rev() {
        way += (std::mem::replace(&mut before, spot.middle) - spot.middle).norm();
        if way >= length {
            return;
        }
        // Only the step across the band. Along it the ring bends, and a straight shift would leave the layer.
        spot.middle += across(next - end, spot.axis) * (1.0 - way / length);
    }
}

fn places(mesh: &Mesh, ring: &[Corner]) -> Vec<Point3> {
    ring.iter().map(|corner| corner.place(mesh)).collect()
}

struct Rim {
    points: Vec<Point3>,
    index: Neighbours,
}

impl Rim {
    fn new(points: Vec<Point3>) -> Self {
        let count = points.len();
        let pass = |own: Vec<Vector3>, _| {
            (0..count).map(|at| (own[(at + count - 1) % count] + 2.0 * own[at] + own[(at + 1) % count]) / 4.0).collect()
        };
        let smooth =
            twiced(&Vec::from_iter(points.iter().map(|point| point.coords)), |own| (0..SMOOTHING).fold(own, pass));
        let points: Vec<Point3> = smooth.into_iter().map(Point3::from).collect();
        Self { index: Neighbours::new(&points), points }
    }

    fn distance(&self, point: Point3) -> f64 {
        let (count, nearest) = (self.points.len(), self.index.nearest(point).map_or(0, |(at, _)| at));
        let side = |other: usize| curve::distance_to_segment([self.points[nearest], self.points[other % count]], point);
        side(nearest + 1).min(side(nearest + count - 1))
    }
}
