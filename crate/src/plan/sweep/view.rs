//! What is shown and said of a swept wall.

use super::check::Survey;
use super::course::Course;
use super::pass::Stop;
use super::path::Laid;
use crate::Role;
use crate::geometry::direction::angle;
use crate::geometry::{Point3, curve};
use crate::model::report::{Basis, Figure};
use crate::model::scene::{Chart, Field, Item, Palette, Scale, Scene, Series, Shape, Tone};

pub fn scene(courses: &[Course], laid: &Laid) -> Scene {
    let centreline = centreline(courses);

    let stride = courses.len().div_ceil(12);
    let some = courses.iter().step_by(stride).take((courses.len() - stride / 2).div_ceil(stride)).chain(courses.last());
    let frames = some.flat_map(|Course { frame, middle, .. }| {
        let origin = frame.plane.point;
        // Long enough to show outside the wall.
        let size = 1.7 * range(middle.points().iter().map(|point| (point - origin).norm()))[1];
        [frame.x, frame.y() * 0.8].map(|axis| vec![origin, origin + axis * size])
    });
    Scene {
        items: vec![
            Item::new("Centreline", Shape::Lines(vec![centreline]), Tone::Accent),
            Item::new("Layer axes", Shape::Lines(frames.collect()), Tone::Accent),
        ],
        colourings: vec![
            colouring("Layer height", laid, |stop| stop.height),
            colouring("Step to the next layer", laid, |stop| stop.step),
        ],
        charts: charts(laid),
        ..Scene::default()
    }
}

pub fn figures(courses: &[Course], surveys: &[Survey], laid: &Laid) -> Vec<Figure> {
    let bend: f64 = courses.windows(2).map(|two| angle(two[0].frame.plane.normal, two[1].frame.plane.normal)).sum();
    let heights = range(laid.stops.iter().flatten().map(|stop| stop.height));
    let walls = laid.toolpath.motion().iter().filter(|step| step.role == Role::Wall);
    let speeds = range(walls.clone().map(|step| step.speed));
    [
        ("centreline_length", "Centreline length", curve::length(&centreline(courses)), "mm"),
        ("bend", "Total bend", bend.to_degrees(), "°"),
        ("beads", "Beads across the wall", walls.clone().map(|step| step.region + 1).max().unwrap_or(1).into(), ""),
        ("lowest_unit", "Thinnest layer", heights[0], "mm"),
        ("highest_unit", "Thickest layer", heights[1], "mm"),
        ("slowest_unit", "Slowest bead", speeds[0], "mm/s"),
        ("fastest_unit", "Fastest bead", speeds[1], "mm/s"),
        ("largest_step", "Largest sideways step", range(surveys.iter().map(|survey| survey.step.value))[1], "mm"),
        ("start_power", "First-layer power", walls.map(|step| step.power).next().unwrap_or(0.0), "W"),
    ]
    .map(|(key, label, value, unit)| Figure::new(key, label, value, unit, Basis::Geometric))
    .into()
}

fn centreline(courses: &[Course]) -> Vec<Point3> {
    courses.iter().map(|course| course.frame.plane.point).collect()
}

fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

fn colouring(title: &'static str, laid: &Laid, value: impl Fn(&Stop) -> f64) -> Field {
    let [low, high] = range(laid.stops.iter().flatten().map(&value));
    Field {
        scale: Scale { title, unit: "mm", palette: Palette::Sequential, low, high: high.max(low + 0.01) },
        values: laid.stops.iter().map(|stop| stop.as_ref().map_or(f32::NAN, |stop| value(stop) as f32)).collect(),
    }
}

fn charts(laid: &Laid) -> Vec<Chart> {
    let (mut speeds, mut powers) = (Vec::new(), Vec::new());
    for layer in laid.toolpath.layers() {
        let (mut gone, mut points) = (0.0, Vec::new());
        let walls = laid.toolpath.layer(layer).windows(2).filter(|two| two[1].role == Role::Wall);
        powers.extend(walls.clone().next().map(|two| [layer as f32, two[1].power as f32]));
        for two in walls {
            let length = (two[1].point() - two[0].point()).norm();
            points.push([(gone + length / 2.0) as f32, two[1].speed as f32]);
            gone += length;
        }
        let some = points.iter().copied().step_by(points.len().div_ceil(120).max(1));
        speeds.push(Series { name: "Speed", layer: Some(layer), points: some.collect() });
    }
    let chart = |title, x_label, y_label, series| Chart { title, x_label, y_label, bars: false, series };
    vec![
        chart("Speed round the layer", "Distance from the layer's start, mm", "Speed, mm/s", speeds),
        chart("Power by layer", "Layer", "Power, W", vec![Series { name: "Power", layer: None, points: powers }]),
    ]
}
