//! Lays a scanned outline on the part's: a turn about z and a shift, never a tilt or a height.
//!
//! For each turn, edge points vote for the shifts that put them on a like-facing edge of the part
//! (Ballard 1981), so clamps and partial scans do not mislead as they would a centroid. The best
//! are refined by point-to-line ICP with Tukey's weights. A deposit is a little wider or narrower
//! than drawn all round, and that margin is fitted too.

use nalgebra::{Isometry2, Matrix4, Point4, Vector4};

use super::edges::Edge;
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::cloud::Neighbours;
use crate::geometry::statistics::root_mean_square;
use crate::geometry::{Point2, Region, Vector2, bounds, cells, planar};
use crate::prepare::scan::some_of;

const TURNS: usize = 120;
/// Millimetres that a unit of difference between normals counts as, in the search for a partner.
const FACING: f64 = 2.0;
/// The least cosine between the normals of partners.
const ALIKE: f64 = 0.3;
/// The least share of a scanned outline that must match. Clamps and deep dents make up the rest.
pub const LEAST_SCORE: f64 = 0.35;
/// A motion is left alone if the outline resists it less than this, for each matched point.
const LEAST_STIFFNESS: f64 = 0.002;

pub struct Outline {
    edges: Vec<Edge>,
    tree: Neighbours<4>,
    corners: [Point2; 2],
    perimeter: f64,
    /// How far off a scanned edge may lie and still match.
    pub tolerance: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Fit {
    pub pose: Isometry2<f64>,
    /// How much wider the deposit is than the part, on each side.
    pub margin: f64,
    /// The share of the scanned outline that matches, a poor match counting for less.
    pub score: f64,
    /// The root mean square distance of the points that match.
    pub residual: f64,
    /// Whether the matched edges all run one way, so that the scan could slide along them.
    pub slides: bool,
}

fn key(edge: &Edge) -> Point4<f64> {
    Point4::new(edge.point.x, edge.point.y, FACING * edge.normal.x, FACING * edge.normal.y)
}

fn moved(edge: &Edge, pose: &Isometry2<f64>) -> Edge {
    Edge { point: pose * edge.point, normal: pose * edge.normal }
}

fn centre(edges: &[Edge]) -> Point2 {
    (edges.iter().map(|edge| edge.point.coords).sum::<Vector2>() / edges.len() as f64).into()
}

impl Outline {
    /// `cell` is the scan's resolution.
    pub fn new(regions: &[Region], cell: f64) -> Option<Self> {
        let sides = || regions.iter().flat_map(Region::edges);
        let corners = bounds(sides().flatten())?;
        let perimeter: f64 = sides().map(|[start, end]| (end - start).norm()).sum();
        let step = (perimeter / 20_000.0).max(cell);
        let (mut edges, mut ahead) = (Vec::new(), step / 2.0);
        for [start, end] in sides() {
            let length = (end - start).norm();
            while ahead < length {
                let normal = -planar::left_of(end - start) / length;
                edges.push(Edge { point: start.lerp(&end, ahead / length), normal });
                ahead += step;
            }
            ahead -= length;
        }
        let tree = Neighbours::new(&edges.iter().map(key).collect::<Vec<_>>());
        (edges.len() >= 8).then(|| Self { edges, tree, corners, perimeter, tolerance: (1.5 * cell).max(0.75) })
    }

    /// The coarseness of the vote, and so how far ICP must reach.
    fn bin(&self) -> f64 {
        ((self.corners[1] - self.corners[0]).norm() / 64.0).max(self.tolerance)
    }

    /// Fits from every promising turn, best first.
    pub fn search(&self, scanned: &[Edge]) -> Vec<Fit> {
        let voters = some_of(scanned, 300);
        let targets = some_of(&self.edges, ((2.0 * self.perimeter / self.bin()) as usize).clamp(100, 1500));
        let peaks = parallel::map_range(TURNS, |turn| {
            self.vote(&voters, &targets, std::f64::consts::TAU * turn as f64 / TURNS as f64)
        });
        let most = peaks.iter().map(|peak| peak.0).fold(0.0, f64::max);
        // A scan of something else has no peak, and every turn would be refined in vain.
        let could_fit = |pose: &Isometry2<f64>| {
            let near = voters.iter().filter_map(|edge| self.partner(edge, pose, 0.0, 3.0 * self.bin()));
            near.count() as f64 >= LEAST_SCORE * voters.len() as f64
        };
        let starts: Vec<_> =
            peaks.iter().filter(|peak| peak.0 >= 0.65 * most).map(|peak| peak.1).filter(could_fit).collect();
        let rough = parallel::map(&starts, |&start| self.refine(&voters, start, 2.0 * self.bin()));
        let best = rough.iter().map(|fit| fit.score).fold(0.0, f64::max);
        let mut distinct: Vec<Fit> = Vec::new();
        for fit in rough.into_iter().filter(|fit| fit.score >= 0.8 * best.max(LEAST_SCORE)) {
            if distinct.iter().all(|other| largest_shift(&voters, &fit.pose, &other.pose) > self.tolerance) {
                distinct.push(fit);
            }
        }
        let all = some_of(scanned, (40_000 / distinct.len().max(1)).clamp(800, 4000));
        let mut fits = parallel::map(&distinct, |fit| self.refine(&all, fit.pose, 2.0 * self.tolerance));
        fits.order_by(|one, other| other.score.total_cmp(&one.score));
        fits
    }

    /// The most votes that any shift gets at this turn, and the pose with that shift.
    fn vote(&self, voters: &[Edge], targets: &[Edge], turn: f64) -> (f64, Isometry2<f64>) {
        let turned = Isometry2::rotation(turn);
        let voters: Vec<Edge> = voters.iter().map(|edge| moved(edge, &turned)).collect();
        let [low, high] = bounds(voters.iter().map(|edge| edge.point)).unwrap_or_default();
        let shifts = [self.corners[0] - high.coords, self.corners[1] - low.coords];
        let mut votes = cells::covering(shifts, self.bin().max((high - low).max() / 200.0), 0.0);
        for voter in &voters {
            for target in targets.iter().filter(|target| target.normal.dot(&voter.normal) > 0.9) {
                if let Some(bin) = cells::holding(&votes, target.point - voter.point.coords) {
                    votes.values[bin] += 1.0;
                }
            }
        }
        let block = |bin: usize| {
            [0, 1, votes.columns, votes.columns + 1].iter().flat_map(|to| votes.values.get(bin + to)).sum()
        };
        let peak = (0..votes.values.len()).map(|bin| (block(bin), bin));
        let (count, bin): (f64, usize) = peak.max_by(|one, other| f64::total_cmp(&one.0, &other.0)).unwrap_or_default();
        (count, Isometry2::new(votes.position(bin).coords + votes.pitch / 2.0, turn))
    }

    /// The scanned edge where the pose puts it, with the normal of the part's nearest like-facing
    /// edge, and how far outside that edge it lies, if that is within `reach` of the margin.
    fn partner(&self, edge: &Edge, pose: &Isometry2<f64>, margin: f64, reach: f64) -> Option<(Edge, f64)> {
        let (edge, aside) = (moved(edge, pose), reach + self.perimeter / self.edges.len() as f64);
        let farthest = (aside.powi(2) + (reach + margin.abs()).powi(2) + 2.0 * (1.0 - ALIKE) * FACING * FACING).sqrt();
        let own = self.edges[self.tree.nearest_within(key(&edge), farthest)?.0];
        let offset = edge.point - own.point;
        let gap = offset.dot(&own.normal);
        let is_near = offset.perp(&own.normal).abs() < aside && (gap - margin).abs() < reach;
        (is_near && own.normal.dot(&edge.normal) > ALIKE).then_some((Edge { normal: own.normal, ..edge }, gap))
    }

    /// ICP from a pose that is within `reach` of the answer.
    pub fn refine(&self, scanned: &[Edge], mut pose: Isometry2<f64>, mut reach: f64) -> Fit {
        let middle = centre(scanned);
        let radius = root_mean_square(scanned.iter().map(|edge| (edge.point - middle).norm())).max(self.tolerance);
        let mut margin = 0.0;
        for _ in 0..14 {
            let pivot = pose * middle;
            let (mut stiffness, mut force) = (Matrix4::zeros(), Vector4::zeros());
            for (edge, gap) in scanned.iter().filter_map(|edge| self.partner(edge, &pose, margin, reach)) {
                let weight = (1.0 - ((gap - margin) / reach).powi(2)).powi(2);
                let lever = (edge.point - pivot).perp(&edge.normal) / radius;
                // The margin is the least likely cause of a gap, so it takes only what a shift cannot.
                let row = Vector4::new(edge.normal.x, edge.normal.y, lever, -0.3);
                stiffness += row * row.transpose() * weight;
                force -= row * (gap - margin) * weight;
            }
            let step = solve(stiffness, force);
            let turn = Isometry2::rotation_wrt_point(nalgebra::UnitComplex::new(step.z / radius), pivot);
            pose = Isometry2::translation(step.x, step.y) * turn * pose;
            margin += 0.3 * step.w;
            if reach <= self.tolerance && step.norm() < 2e-3 {
                break;
            }
            reach = (0.7 * reach).max(self.tolerance);
        }
        self.judge(scanned, pose, margin)
    }

    pub fn judge(&self, scanned: &[Edge], pose: Isometry2<f64>, margin: f64) -> Fit {
        let matched: Vec<_> =
            scanned.iter().filter_map(|edge| self.partner(edge, &pose, margin, self.tolerance)).collect();
        let quality: f64 = matched.iter().map(|(_, gap)| 1.0 - ((gap - margin) / self.tolerance).powi(2)).sum();
        let facings: nalgebra::Matrix2<f64> =
            matched.iter().map(|(edge, _)| edge.normal * edge.normal.transpose()).sum();
        Fit {
            pose,
            margin,
            score: quality / scanned.len().max(1) as f64,
            residual: root_mean_square(matched.iter().map(|(_, gap)| *gap)),
            slides: facings.determinant() <= LEAST_STIFFNESS * facings.trace().powi(2),
        }
    }
}

/// Least squares that leaves alone what the outline does not fix, such as the turn of a disc.
fn solve(stiffness: Matrix4<f64>, force: Vector4<f64>) -> Vector4<f64> {
    let least = LEAST_STIFFNESS * (stiffness.m11 + stiffness.m22);
    let Some(eigen) = stiffness.try_symmetric_eigen(f64::EPSILON, 200) else { return Vector4::zeros() };
    let modes = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter());
    modes.filter(|(value, _)| **value > least).map(|(value, mode)| mode * (mode.dot(&force) / value)).sum()
}

/// The farthest apart that two poses put any of the edges.
pub fn largest_shift(edges: &[Edge], one: &Isometry2<f64>, other: &Isometry2<f64>) -> f64 {
    edges.iter().map(|edge| (one * edge.point - other * edge.point).norm()).fold(0.0, f64::max)
}
