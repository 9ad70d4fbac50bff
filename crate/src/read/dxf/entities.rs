//! The points of each DXF entity that draws a curve, in its block's coordinates.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector4};

use super::records::Record;
use crate::Result;
use crate::geometry::{Point3, Vector3};
use crate::read::curves::{self, Spline};
use crate::read::limits::DRAWING_POINTS;

/// The axes of the plane that a flat entity is drawn in: AutoCAD's arbitrary axis rule.
pub fn plane_axes(entity: &Record) -> Matrix3<f64> {
    let normal = entity.normal();
    let seed = if normal.xy().amax() < 1.0 / 64.0 { Vector3::y() } else { Vector3::z() };
    let across = seed.cross(&normal).normalize();
    Matrix3::from_columns(&[across, normal.cross(&across), normal])
}

/// `None` for an entity that is no curve. `vertices` are the VERTEX records after a POLYLINE.
pub fn points(entity: &Record, vertices: &[Record], tolerance: f64) -> Result<Option<Vec<Point3>>> {
    let in_plane = |points: Vec<Point3>| {
        let axes = plane_axes(entity);
        points.into_iter().map(|point| axes * point).collect()
    };
    let circle = [Vector3::x(), Vector3::y()].map(|axis| axis * entity.number(40, 0.0).abs());
    Ok(Some(match &*entity.kind {
        "LINE" => vec![entity.point(10), entity.point(11)],
        "CIRCLE" => in_plane(curves::ellipse(entity.point(10), circle, 0.0, TAU, tolerance)),
        "ARC" => {
            let [start, end] = [entity.number(50, 0.0), entity.number(51, 360.0)].map(f64::to_radians);
            in_plane(curves::ellipse(entity.point(10), circle, start % TAU, sweep(start, end), tolerance))
        }
        "ELLIPSE" => {
            let (major, start) = (entity.point(11).coords, entity.number(41, 0.0));
            let minor = entity.normal().cross(&major) * entity.number(40, 1.0);
            curves::ellipse(
                entity.point(10),
                [major, minor],
                start % TAU,
                sweep(start, entity.number(42, TAU)),
                tolerance,
            )
        }
        "LWPOLYLINE" => in_plane(bulged(light_corners(entity), entity.has_flag(1), tolerance)?),
        "POLYLINE" if !entity.has_flag(16 | 64) => {
            // The frame of a smoothed polyline is stored among the points of its curve.
            let drawn = vertices.iter().filter(|vertex| !vertex.has_flag(16));
            let mut corners: Vec<_> = drawn.map(|vertex| (vertex.point(10), vertex.number(42, 0.0))).collect();
            if entity.has_flag(8) {
                return bulged(corners, entity.has_flag(1), tolerance).map(Some);
            }
            corners.iter_mut().for_each(|corner| corner.0.z = entity.point(10).z);
            in_plane(bulged(corners, entity.has_flag(1), tolerance)?)
        }
        "SPLINE" => spline(entity, tolerance)?,
        _ => return Ok(None),
    }))
}

/// Counter-clockwise from `start` to `end`. Equal angles draw nothing; a turn apart, everything,
/// also where 2π was rounded to 6.28 or 6.3.
fn sweep(start: f64, end: f64) -> f64 {
    let sweep = (end - start).rem_euclid(TAU);
    let is_turn = (end - start).abs() > 1.0 && sweep < 1e-5 || (-0.0035..0.02).contains(&(end - start - TAU));
    if is_turn { TAU } else { sweep }
}

fn light_corners(entity: &Record) -> Vec<(Point3, f64)> {
    let (mut corners, elevation) = (Vec::new(), entity.number(38, 0.0));
    for &(code, value) in &entity.numbers {
        match (code, corners.last_mut()) {
            (10, _) => corners.push((Point3::new(value, 0.0, elevation), 0.0)),
            (20, Some(corner)) => corner.0.y = value,
            (42, Some(corner)) => corner.1 = value,
            _ => {}
        }
    }
    corners
}

/// A corner's bulge is the tangent of a quarter of the angle of the arc that leaves it.
fn bulged(mut corners: Vec<(Point3, f64)>, is_closed: bool, tolerance: f64) -> Result<Vec<Point3>> {
    corners.extend(corners.first().copied().filter(|_| is_closed));
    let mut points = Vec::from_iter(corners.first().map(|corner| corner.0));
    for pair in corners.windows(2) {
        let ((start, bulge), end) = (pair[0], pair[1].0);
        let chord = end - start;
        if bulge.abs() > 1e-8 && chord.xy().norm() > 0.0 {
            let centre = start + chord / 2.0 + Vector3::z().cross(&chord) * (1.0 - bulge * bulge) / (4.0 * bulge);
            let spoke = start - centre;
            let axes = [Vector3::x(), Vector3::y()].map(|axis| axis * spoke.norm());
            let arc = curves::ellipse(centre, axes, libm::atan2(spoke.y, spoke.x), 4.0 * libm::atan(bulge), tolerance);
            points.extend(&arc[1..arc.len() - 1]);
            DRAWING_POINTS.check(points.len())?;
        }
        points.push(end);
    }
    Ok(points)
}

fn spline(entity: &Record, tolerance: f64) -> Result<Vec<Point3>> {
    let controls = entity.points(10);
    if controls.is_empty() {
        return fitted(entity, tolerance);
    }
    let (degree, count) = (entity.number(71, 3.0) as usize, controls.len());
    let knots: Vec<f64> = entity.all(40).collect();
    if !(1..=Spline::HIGHEST_DEGREE).contains(&degree) || count <= degree || knots.len() != count + degree + 1 {
        return Err(entity.fault(message!(
            "dxf-spline-mismatch",
            "has degree {degree}, {count} control points and {knots} knots, which do not fit together",
            degree,
            count,
            knots = knots.len()
        )));
    }
    if !knots.is_sorted() || entity.all(41).any(|weight| weight <= 0.0) {
        return Err(entity.fault(message!("dxf-spline-invalid", "should have ascending knots and positive weights")));
    }
    let weights = entity.all(41).chain(std::iter::repeat(1.0));
    let controls =
        controls.iter().zip(weights).map(|(point, weight)| Vector4::new(point.x, point.y, point.z, 1.0) * weight);
    Ok(Spline { degree, knots, controls: controls.collect() }.points(tolerance, DRAWING_POINTS.most as usize))
}

fn fitted(entity: &Record, tolerance: f64) -> Result<Vec<Point3>> {
    let mut fit = entity.points(11);
    fit.extend(fit.first().copied().filter(|_| entity.has_flag(1)));
    fit.dedup();
    let mut points = Vec::from_iter(fit.first().copied());
    for piece in curves::through(&fit, [12, 13].map(|code| entity.point(code).coords.try_normalize(1e-12))) {
        curves::bezier(piece, tolerance, &mut points);
        DRAWING_POINTS.check(points.len())?;
    }
    Ok(points)
}
