//! The repair planner's sample: the scan of a die with a worn hollow and a broken edge, and its design.

use std::fmt::Write;

use super::shapes::{circle, prism};
use crate::geometry::{Mesh, Point2, Point3, Vector3, region, triangle};
use crate::{Input, Inputs, Job, Planner, Result};

/// In mm.
const PITCH: f64 = 0.6;
const NOISE: f64 = 0.05;
/// The balls that took the metal away: each centre and radius.
const WEAR: [([f64; 3], f64); 2] = [([20.0, 22.0, 44.0], 30.0), ([44.0, -9.0, 26.0], 16.5)];

pub(super) fn sample() -> Result<(Job, Inputs)> {
    let outline = [[0.0, 0.0], [64.0, 0.0], [64.0, 28.0], [52.0, 40.0], [0.0, 40.0]].map(Point2::from).to_vec();
    let face = region::difference(&region::from_wound(&[outline]), &region::from_wound(&[circle([48.0, 24.0], 5.0)]));
    let design = Mesh::from_triangles(prism(&face, 0.0, 16.0));
    let is_worn = |point: Point3| WEAR.iter().any(|&(centre, radius)| (point - Point3::from(centre)).norm() < radius);
    let is_seen =
        |&(point, at): &(Point3, usize)| triangle::vector_area(design.corners(at)).z > -1e-9 && !is_worn(point);
    let mut points: Vec<Point3> = design.spread(PITCH).filter(is_seen).map(|(point, _)| point).collect();
    for (centre, radius) in WEAR {
        // A Fibonacci lattice on the ball.
        let count = (4.0 * std::f64::consts::PI * (radius / PITCH).powi(2)) as u32;
        let on_ball = (0..count).map(|number| {
            let (z, (y, x)) =
                (1.0 - (2.0 * f64::from(number) + 1.0) / f64::from(count), libm::sincos(2.399_963 * f64::from(number)));
            Point3::from(centre) + Vector3::new(x * (1.0 - z * z).sqrt(), y * (1.0 - z * z).sqrt(), z) * radius
        });
        points.extend(on_ball.filter(|point| point.z < 16.0 && face[0].contains(point.xy())));
    }
    let (pose, mut random) = (
        nalgebra::Isometry3::new(Vector3::new(110.0, -35.0, 12.0), Vector3::new(0.04, -0.03, 0.45)),
        fastrand::Rng::with_seed(7),
    );
    let mut text = String::from("x [mm],y [mm],z [mm]\n");
    for point in points {
        let point = pose * point + Vector3::from_fn(|_, _| (random.f64() - random.f64()) * 2.0 * NOISE);
        let _ = writeln!(text, "{:.2},{:.2},{:.2}", point.x, point.y, point.z);
    }
    let inputs = [
        ("scan".to_owned(), Input::new("die_scan.csv", text.into_bytes())),
        ("part".to_owned(), Input::new("die.stl", super::binary_stl(&design))),
    ];
    Ok((Job::new(Planner::Repair), Inputs::from(inputs)))
}
