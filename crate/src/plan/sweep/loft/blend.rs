//! The shapes between a loft's sections.
//!
//! If every section can be seen whole from the centreline, points are matched by their bearing, with
//! each section stretched to a square box so that rectangles meet corner to corner. Otherwise they
//! are matched by their share of the way round. Matched points are joined by monotone cubics: two
//! sections blend linearly, and a wall never swells past the sections on either side.

use std::f64::consts::TAU;

use crate::base::order::Order;
use crate::geometry::{Point2, Ring, Vector2, bounds, planar};
use crate::plan::sweep::sampling::{least, shares};

pub struct Blend {
    shares: Vec<f64>,
    /// Of equal length, and matched point for point.
    rings: Vec<Ring>,
    star_shaped: bool,
}

impl Blend {
    /// The shares ascend from 0 to 1.
    pub fn new(shares: Vec<f64>, rings: &[Ring]) -> Self {
        let matched = by_bearing(rings);
        Self { shares, star_shaped: matched.is_some(), rings: matched.unwrap_or_else(|| by_distance(rings)) }
    }

    /// Whether all sections can be seen whole from the centreline, so that blends do not tangle.
    pub fn is_star_shaped(&self) -> bool {
        self.star_shaped
    }

    pub fn ring(&self, share: f64) -> Ring {
        let span = self.shares.partition_point(|&start| start <= share).clamp(1, self.shares.len() - 1) - 1;
        let length = self.shares[span + 1] - self.shares[span];
        let point = |index: usize| {
            let ends = [span, span + 1].map(|section| self.rings[section][index].coords);
            let slopes = [span, span + 1].map(|section| self.slope(section, index) * length);
            super::hermite(ends, slopes, (share - self.shares[span]) / length).0.into()
        };
        (0..self.rings[0].len()).map(point).collect()
    }

    fn slope(&self, section: usize, index: usize) -> Vector2 {
        let secant = |span: usize| {
            (self.rings[span + 1][index] - self.rings[span][index]) / (self.shares[span + 1] - self.shares[span])
        };
        let (before, after) = (secant(section.saturating_sub(1)), secant(section.min(self.shares.len() - 2)));
        // The harmonic mean, which is zero where the wall turns back.
        (before * after.norm() + after * before.norm()) / (before.norm() + after.norm()).max(1e-12)
    }
}

/// A ring with a rising mark for each vertex, from 0 up to 1 on the way round.
type Marked = Vec<(f64, Point2)>;

fn by_bearing(rings: &[Ring]) -> Option<Vec<Ring>> {
    if !rings.iter().all(|ring| planar::edges(ring).all(|[start, end]| start.coords.perp(&end.coords) > 0.0)) {
        return None;
    }
    let boxes: Vec<Vector2> =
        rings.iter().filter_map(|ring| bounds(ring.iter().copied())).map(|[low, high]| high - low).collect();
    let mark = |(ring, size): (&Ring, &Vector2)| {
        let bearing = |point: &Point2| libm::atan2(point.y / size.y, point.x / size.x) / TAU;
        sorted(ring.iter().map(|point| (bearing(point), *point)))
    };
    let marked: Vec<Marked> = rings.iter().zip(&boxes).map(mark).collect();
    let marks = all_marks(&marked);
    let resample = |(ring, size): (&Marked, &Vector2)| {
        let hit = |&mark: &f64| {
            let ((sine, cosine), [(_, start), (_, end)]) = (libm::sincos(TAU * mark), edge_at(ring, mark));
            let ray = Vector2::new(cosine * size.x, sine * size.y);
            Point2::from(ray * start.coords.perp(&(end - start)) / ray.perp(&(end - start)))
        };
        marks.iter().map(hit).collect()
    };
    Some(marked.iter().zip(&boxes).map(resample).collect())
}

fn by_distance(rings: &[Ring]) -> Vec<Ring> {
    let mut marked: Vec<Marked> = Vec::new();
    for ring in rings {
        let (mut own, mut gone) = (Marked::new(), 0.0);
        for [start, end] in planar::edges(ring) {
            own.push((gone, start));
            gone += (end - start).norm();
        }
        own.iter_mut().for_each(|vertex| vertex.0 /= gone);
        // It starts wherever that leaves the least way to go from the section before.
        let start = marked.last().and_then(|before| {
            let apart = |start: f64, mark: f64| (point_at(&own, start + mark) - point_at(before, mark)).norm_squared();
            least(shares(720), |&start| shares(64).skip(1).map(|mark| apart(start, mark)).sum())
        });
        marked.push(sorted(own.into_iter().map(|(mark, point)| (mark - start.unwrap_or(0.0), point))));
    }
    let marks = all_marks(&marked);
    marked.iter().map(|ring| marks.iter().map(|&mark| point_at(ring, mark)).collect()).collect()
}

fn sorted(vertices: impl Iterator<Item = (f64, Point2)>) -> Marked {
    let mut marked: Marked = vertices.map(|(mark, point)| (mark - mark.floor(), point)).collect();
    marked.order_by(|one, other| one.0.total_cmp(&other.0));
    marked
}

/// Every vertex of every section, and enough others that straight sides can bow between them.
fn all_marks(rings: &[Marked]) -> Vec<f64> {
    let mut marks: Vec<f64> = rings.iter().flatten().map(|vertex| vertex.0).collect();
    if rings.iter().all(|ring| ring.len() < 180) {
        marks.extend(shares(180).take(180));
    }
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|next, last| *next - *last < 1e-9);
    marks
}

fn edge_at(ring: &Marked, mark: f64) -> [(f64, Point2); 2] {
    let (first, last) = (ring[0], ring[ring.len() - 1]);
    match ring.partition_point(|vertex| vertex.0 <= mark) {
        0 => [(last.0 - 1.0, last.1), first],
        after if after == ring.len() => [last, (first.0 + 1.0, first.1)],
        after => [ring[after - 1], ring[after]],
    }
}

fn point_at(ring: &Marked, mark: f64) -> Point2 {
    let mark = mark - mark.floor();
    let [start, end] = edge_at(ring, mark);
    start.1.lerp(&end.1, (mark - start.0) / (end.0 - start.0).max(1e-15))
}
