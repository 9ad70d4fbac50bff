//! Brings a model from its file's unit and frame to millimetres, standing as the settings say.
//!
//! Turns are about the file's origin. Quarter turns are exact.

use nalgebra::Matrix3;

use super::limits::FARTHEST;
use super::{ImportSettings, Opened, Reading, faces, heights, scale};
use crate::base::message::plural;
use crate::geometry::{Model, Point2, Point3, Region, Vector3, bounds, planar, region};
use crate::model::Notes;
use crate::model::import::{Axis, Unit};
use crate::{Error, Message, Result};

pub fn place(mut model: Model, mut reading: Reading) -> Result<Opened> {
    if let Model::Cloud(points) = &mut model {
        drop_unmeasured(points, &mut reading);
    }
    let (turn, factor) = (rotation(reading.settings)?, reading.factor());
    let is_shifted = matches!(model, Model::Mesh(_) | Model::Cloud(_));
    let shift = Vector3::from(reading.settings.origin.filter(|_| is_shifted).unwrap_or_default());
    if turn != Matrix3::identity() || factor != 1.0 || shift != Vector3::zeros() {
        let map = |point: &mut Point3| *point = turn * *point * factor + shift;
        model = moved(model, map, &turn, factor, reading.settings)?;
        reading.notes.lines.iter_mut().flatten().chain(&mut reading.sensor).for_each(map);
    }
    let Some([low, high]) = extent(&model, &reading.notes.lines) else {
        return Err(Error::new(match (&model, reading.notes.missing) {
            (Model::Mesh(_), _) => message!("file-has-no-triangle", "The file holds no triangle with an area."),
            (Model::Cloud(_) | Model::Heights(_), 0) => message!("file-has-no-point", "The file holds no points."),
            (Model::Cloud(_) | Model::Heights(_), missing) => {
                message!("no-point-measured", "All {missing} points of the file are marked as not measured.", missing)
            }
            _ => message!("file-has-no-outline", "The file holds no outline."),
        }));
    };
    let farthest = low.coords.amax().max(high.coords.amax());
    if farthest > FARTHEST {
        return Err(Error::new(message!(
            "coordinate-too-large",
            "The file has a coordinate of {farthest:.3e} mm. It is damaged, or its scale is wrong.",
            farthest
        )));
    }
    if let Model::Mesh(mesh) = &mut model {
        faces::close_seams(mesh, (high - low).max(), &mut reading);
    }
    reading.notes.size = (!reading.notes.in_cells).then(|| (high - low).into());
    scale::check(&model, high - low, &mut reading);
    let Reading { warnings, sensor, obstacle, notes, .. } = reading;
    Ok(Opened { model, warnings, sensor, obstacle, notes })
}

/// Sensors write NaN, or the origin over and over, where they saw nothing.
fn drop_unmeasured(points: &mut Vec<Point3>, reading: &mut Reading) {
    let count = points.len();
    let at_origin = points.iter().filter(|point| **point == Point3::origin()).count();
    let origin_is_mark = at_origin >= 10 && at_origin * 1000 > count;
    let invalid = reading.settings.invalid_value;
    points.retain(|point| {
        faces::is_finite(point)
            && !heights::is_same(point.z, invalid)
            && !(origin_is_mark && *point == Point3::origin())
    });
    if origin_is_mark {
        reading.notes.repairs.push(message!(
            "points-at-origin",
            "{count} point{s} at exactly 0, 0, 0 taken as not measured",
            count = at_origin,
            s = plural(at_origin)
        ));
    }
    reading.notes.missing += count - points.len();
    reading.uses(&["invalid_value"]);
}

/// The box round a model, or round the lines of a file that has nothing else.
pub fn extent(model: &Model, lines: &[Vec<Point3>]) -> Option<[Point3; 2]> {
    fn corners(regions: &[Region], bottom: f64, top: f64) -> impl Iterator<Item = Point3> {
        let box_of = bounds(region::all_rings(regions).flatten().copied());
        box_of.into_iter().flat_map(move |[low, high]| [planar::at_height(low, bottom), planar::at_height(high, top)])
    }
    let own = match model {
        Model::Mesh(mesh) => bounds(mesh.vertices.iter().copied()),
        Model::Cloud(points) => bounds(points.iter().copied()),
        Model::Heights(grid) => bounds(grid.points()),
        Model::Contours { regions, height } => bounds(corners(regions, 0.0, height.unwrap_or(0.0))),
        Model::Slices(slices) => {
            bounds(slices.slabs.iter().flat_map(|slab| corners(&slab.regions, slab.bottom, slab.top)))
        }
    };
    own.or_else(|| bounds(lines.iter().flatten().copied()))
}

fn moved(
    mut model: Model,
    map: impl Fn(&mut Point3),
    turn: &Matrix3<f64>,
    factor: f64,
    settings: &ImportSettings,
) -> Result<Model> {
    let map_regions = |regions: &mut Vec<Region>| {
        let flat = turn.fixed_view::<2, 2>(0, 0);
        regions
            .iter_mut()
            .for_each(|region| *region = region.mapped(|point| Point2::from(flat * point.coords) * factor));
    };
    match &mut model {
        Model::Mesh(mesh) => mesh.vertices.iter_mut().for_each(map),
        Model::Cloud(points) => points.iter_mut().for_each(map),
        // A height matrix is read in millimetres, since its pitch is given in them.
        Model::Heights(_) if *turn == Matrix3::identity() => {}
        Model::Heights(grid) => {
            let pivot = Point3::from(settings.origin.unwrap_or_default());
            return Ok(Model::Cloud(grid.points().map(|point| pivot + turn * (point - pivot)).collect()));
        }
        _ if turn[(2, 2)] < 1.0 - 1e-12 => {
            let upright = if settings.up == Axis::Z { "rotate" } else { "up" };
            let message = message!(
                "turns-only-about-z",
                "The file holds {held}, which can be turned only about z.",
                held = Message::label(model.description())
            );
            return Err(Error::new(message).with_setting(if settings.lay_flat.is_some() {
                "lay_flat"
            } else {
                upright
            }));
        }
        Model::Contours { regions, .. } => map_regions(regions),
        Model::Slices(slices) => {
            for slab in &mut slices.slabs {
                map_regions(&mut slab.regions);
                (slab.bottom, slab.top) = (slab.bottom * factor, slab.top * factor);
            }
        }
    }
    Ok(model)
}

/// Millimetres in the model for one unit in the file.
pub fn factor(notes: &Notes, settings: &ImportSettings) -> f64 {
    notes.unit.or(settings.unit.map(Unit::millimetres)).unwrap_or(1.0) * settings.scale
}

/// From the file's frame to the model's.
pub fn rotation(settings: &ImportSettings) -> Result<Matrix3<f64>> {
    let up = match (settings.lay_flat, settings.up) {
        (Some(normal), _) => -Vector3::from(normal).try_normalize(1e-12).ok_or_else(|| {
            Error::new(message!("lay-flat-zero", "The normal of the face to lay on the plate has no length."))
                .with_setting("lay_flat")
        })?,
        (None, Axis::X) => Vector3::x(),
        (None, Axis::Y) => Vector3::y(),
        (None, Axis::Z) => Vector3::z(),
        (None, Axis::MinusX) => -Vector3::x(),
        (None, Axis::MinusY) => -Vector3::y(),
        (None, Axis::MinusZ) => -Vector3::z(),
    };
    let [x, y, z] = settings.rotate.unwrap_or_default();
    Ok(about(Vector3::z(), z) * about(Vector3::y(), y) * about(Vector3::x(), x) * raising(up))
}

/// The least turn that takes a unit vector to +z.
fn raising(up: Vector3) -> Matrix3<f64> {
    let axis = up.cross(&Vector3::z());
    rodrigues(axis.try_normalize(1e-12).unwrap_or(Vector3::x()), axis.norm(), up.z)
}

fn about(axis: Vector3, degrees: f64) -> Matrix3<f64> {
    let (sine, cosine) = sine_and_cosine(degrees);
    rodrigues(axis, sine, cosine)
}

/// Exact at multiples of 90°.
pub fn sine_and_cosine(degrees: f64) -> (f64, f64) {
    let (sine, cosine) = libm::sincos((degrees % 360.0).to_radians());
    if degrees % 90.0 == 0.0 { (sine.round(), cosine.round()) } else { (sine, cosine) }
}

fn rodrigues(axis: Vector3, sine: f64, cosine: f64) -> Matrix3<f64> {
    let cross = axis.cross_matrix();
    Matrix3::identity() + cross * sine + cross * cross * (1.0 - cosine)
}

pub fn unit_name(millimetres: f64) -> Message {
    let names = [
        (1e-6, "nanometres"),
        (0.001, "micrometres"),
        (1.0, "millimetres"),
        (10.0, "centimetres"),
        (25.4, "inches"),
        (304.8, "feet"),
        (super::units::SURVEY_FOOT, "US survey feet"),
        (1000.0, "metres"),
    ];
    let named = names.iter().find(|(size, _)| (millimetres / size - 1.0).abs() < 1e-9);
    named.map_or_else(
        || message!("units-of", "units of {millimetres} mm", millimetres = short(millimetres)),
        |(_, name)| Message::label(name),
    )
}

/// A length for people: three decimals, or four significant digits if it is below 1.
pub fn short(value: f64) -> String {
    let decimals =
        if value.abs() >= 1.0 || value.abs() < 1e-9 { 3 } else { (3.0 - libm::log10(value.abs()).floor()) as usize };
    let text = format!("{value:.decimals$}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}
