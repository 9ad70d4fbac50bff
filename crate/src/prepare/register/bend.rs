//! How a used part is bent and twisted away from its design: an embedded deformation (Sumner, Schmid and Pauly 2007).
//!
//! Knots on the design each carry a small rigid motion, and neighbours must agree midway between them. That lets a
//! blade bend and twist but not grow thinner, so wear is not taken for bending. Past the last sound metal it runs on straight.

use nalgebra::{DMatrix, DVector, Vector6};

use super::Fitter;
use super::fit::weight;
use crate::base::parallel;
use crate::geometry::cloud::{Neighbours, thin};
use crate::geometry::{Point3, Vector3};
use crate::prepare::align::Pose;
use crate::prepare::scan::some_of;

const KNOTS: f64 = 50.0;
const MOST_KNOTS: usize = 90;
/// So many knots move a point.
const BLENDED: usize = 6;
const POINTS: usize = 8000;
const STEPS: u32 = 12;
/// Against the points of one knot: the cost of stretching between two knots, and of bending.
const STRETCH: f64 = 0.3;
const CURVE: f64 = 0.0003;
/// As a share of the design's size, the most that it is taken to be bent by.
const MOST: f64 = 0.04;
/// Wear leaves no sound metal outside the design, and a bend does. It is looked for if this share of the points lies
/// outside by over twice the noise. By chance, the second does.
const EVIDENCE: [f64; 2] = [0.05, 0.023];

#[derive(Default)]
pub struct Bend {
    knots: Vec<Point3>,
    index: Option<Neighbours>,
    /// Each knot's turn, times `spacing`, and its shift.
    motions: Vec<Vector6<f64>>,
    spacing: f64,
}

impl Bend {
    /// None if the part is not bent, or no bend explains the scan better.
    pub fn fit(rigid: Fitter, pose: &Pose, among: &[usize]) -> Option<Self> {
        let (design, tolerance, points) = (rigid.design, rigid.tolerance(), some_of(among, POINTS));
        let feet = |fitter: Fitter, reach: f64| {
            let found = parallel::map(&points, |&at| {
                let place = fitter.place(pose, at);
                let foot = design.surface.foot(place, reach).filter(|foot| fitter.belongs(pose, at, place, foot))?;
                Some((pose * rigid.survey.point(at), foot))
            });
            found.into_iter().flatten().collect::<Vec<_>>()
        };
        let outside = |fitter: Fitter| {
            let all = feet(fitter, MOST * design.size);
            all.iter().filter(|own| own.1.height > tolerance / 1.5).count() as f64 / all.len().max(1) as f64
        };
        let before = outside(rigid);
        if before < EVIDENCE[0] {
            return None;
        }

        let samples: Vec<Point3> = design.samples(5000).into_iter().map(|(point, _)| point).collect();
        let spacings = std::iter::successors(Some((design.area / KNOTS).sqrt() * 0.7), |spacing| Some(1.1 * spacing));
        let (spacing, knots) = spacings.map(|own| (own, thin(&samples, own))).find(|own| own.1.len() <= MOST_KNOTS)?;
        let mut bend =
            Self { index: Some(Neighbours::new(&knots)), motions: vec![Vector6::zeros(); knots.len()], knots, spacing };
        let (stiffness, each) = (bend.stiffness(), bend.knots.len() as f64 / points.len() as f64);
        for step in 0..STEPS {
            let (last, done) = (1.5 * tolerance, (f64::from(step) / f64::from(STEPS - 3)).min(1.0));
            let bands = [last, (MOST * design.size).max(last) * libm::pow(last / (MOST * design.size).max(last), done)];
            let (mut products, mut sums) = (stiffness.clone(), DVector::zeros(stiffness.nrows()));
            for (point, foot) in feet(Fitter { bend: &bend, ..rigid }, bands[1]) {
                let rows = bend.weights(point).map(|(knot, share)| (knot, bend.row(knot, point, foot.normal) * share));
                let wanted = (bend.undo(point) - point).dot(&foot.normal) - foot.height;
                let weight = each * weight(foot.height, bands[usize::from(foot.height > 0.0)]);
                add(&mut products, &rows, weight);
                for (knot, row) in rows {
                    sums.fixed_rows_mut::<6>(6 * knot).axpy(weight * wanted, &row, 1.0);
                }
            }
            let solved = products.cholesky()?.solve(&sums);
            bend.motions = solved.as_slice().chunks(6).map(Vector6::from_column_slice).collect();
        }
        let bent = Fitter { bend: &bend, ..rigid };
        let gains = bent.closeness(pose, &points) > 1.02 * rigid.closeness(pose, &points);
        (gains && outside(bent) < (before + 2.0 * EVIDENCE[1]) / 2.0).then_some(bend)
    }

    /// Where a point of the bent part lies on the straight one.
    pub fn undo(&self, point: Point3) -> Point3 {
        if self.knots.is_empty() {
            return point;
        }
        let moved = |(knot, share): (usize, f64)| {
            let motion = &self.motions[knot];
            (motion.xyz().cross(&(point - self.knots[knot])) / self.spacing + motion.fixed_rows::<3>(3)) * share
        };
        point + self.weights(point).into_iter().map(moved).sum::<Vector3>()
    }

    /// The other way.
    pub fn apply(&self, straight: Point3) -> Point3 {
        (0..3).fold(straight, |point, _| point + (straight - self.undo(point)))
    }

    fn weights(&self, point: Point3) -> [(usize, f64); BLENDED] {
        let mut near = [(0, f64::MAX); BLENDED + 1];
        let found = &mut near[..self.knots.len().min(BLENDED + 1)];
        self.index.iter().for_each(|index| index.fill_nearest(point, found));
        let limit = found[found.len() - 1].1 + 1e-9;
        let own: [(usize, f64); BLENDED] =
            std::array::from_fn(|at| (near[at].0, (1.0 - near[at].1 / limit).max(0.0).powi(2)));
        let total: f64 = own.iter().map(|own| own.1).sum();
        own.map(|(knot, share)| (knot, share / total))
    }

    /// How each part of a knot's motion moves a point in a direction.
    fn row(&self, knot: usize, point: Point3, way: Vector3) -> Vector6<f64> {
        let arm = (point - self.knots[knot]).cross(&way) / self.spacing;
        Vector6::new(arm.x, arm.y, arm.z, way.x, way.y, way.z)
    }

    fn stiffness(&self) -> DMatrix<f64> {
        let count = self.knots.len();
        let mut products = DMatrix::identity(6 * count, 6 * count) * 1e-6;
        for (one, other) in (0..count).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let middle = nalgebra::center(&self.knots[one], &self.knots[other]);
            for axis in (0..3).filter(|_| (self.knots[one] - self.knots[other]).norm() < 1.5 * self.spacing) {
                let (way, turn) = (Vector3::ith(axis, 1.0), Vector6::ith(axis, 1.0));
                add(
                    &mut products,
                    &[(one, self.row(one, middle, way)), (other, -self.row(other, middle, way))],
                    STRETCH,
                );
                add(&mut products, &[(one, turn), (other, -turn)], CURVE);
            }
        }
        products
    }
}

/// Adds one equation, given by its parts for some knots, to the normal equations.
fn add(products: &mut DMatrix<f64>, rows: &[(usize, Vector6<f64>)], weight: f64) {
    for ((one, row), (other, column)) in rows.iter().flat_map(|one| rows.iter().map(move |other| (one, other))) {
        products.fixed_view_mut::<6, 6>(6 * one, 6 * other).ger(weight, row, column, 1.0);
    }
}
