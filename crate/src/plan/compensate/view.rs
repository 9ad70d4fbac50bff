//! What the page shows of a scan and its compensation.

use serde_json::{Map, Value, json};

use super::deviation::{Deviation, Side};
use super::summary::Top;
use super::survey::Survey;
use super::zone::Zone;
use crate::Message;
use crate::geometry::{Grid, Mesh, Point2, Point3, Region, Vector3, bounds, cells, planar, region};
use crate::model::scene::{Chart, Field, Item, Palette, Scale, Series, Shape, Table, Tone};
use crate::prepare::scan;

const MOST_ROWS: usize = 30;

/// A scale of ± `reach`, rounded up to two figures.
pub fn diverging(title: &'static str, reach: f64) -> Scale {
    let reach = reach.max(1e-4);
    let unit = libm::pow(10.0, libm::log10(reach).floor() - 1.0);
    let high = crate::model::report::rounded((reach / unit).ceil() * unit);
    Scale { title, unit: "mm", palette: Palette::Diverging, low: -high, high }
}

/// At full precision, which figures do not have.
pub fn zone_details(zone: &Zone) -> Map<String, Value> {
    let [lower, upper] =
        zone.contacts.each_ref().map(|side| side.iter().map(|&point| point.into()).collect::<Vec<[f64; 3]>>());
    let entries = [
        ("flatness", json!(zone.width())),
        ("normal", json!(<[f64; 3]>::from(zone.normal))),
        ("contacts", json!({ "upper": upper, "lower": lower })),
    ];
    entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

/// The two planes as frames round the points, which hide nothing, and their contact points.
pub fn zone_items(name: &'static str, zone: &Zone, points: &[Point3]) -> [Item; 2] {
    let to_zone = nalgebra::Rotation3::rotation_between(&zone.normal, &Vector3::z()).unwrap_or_default();
    let [low, high] = bounds(points.iter().map(|point| (to_zone * point).xy())).unwrap_or_default();
    let margin = 0.03 * (high - low).max();
    let (low, high) = (low.map(|at| at - margin), high.map(|at| at + margin));
    let corners = [low, Point2::new(high.x, low.y), high, Point2::new(low.x, high.y), low];
    let frames = zone.levels.map(|level| corners.map(|corner| to_zone.inverse() * planar::at_height(corner, level)));
    let posts = (0..4).map(|corner| vec![frames[0][corner], frames[1][corner]]);
    [
        Item::new(name, Shape::Lines(frames.iter().map(|frame| frame.to_vec()).chain(posts).collect()), Tone::Accent),
        Item::new(name, Shape::Markers(zone.contacts.concat()), Tone::Accent),
    ]
}

/// A top coloured by its distance from `level`. Unknown areas are drawn at that level, uncoloured.
pub fn map(name: &'static str, top: &Grid, inside: &[bool], level: f64, scale: &Scale, shift: f64) -> Item {
    let mut heights = top.clone();
    heights.origin.x += shift;
    cells::members(inside).filter(|&index| top.values[index].is_nan()).for_each(|index| heights.values[index] = level);
    let values = top.values.iter().map(|z| (z - level) as f32).collect();
    Item::new(name, Shape::Heights(heights), Tone::Substrate).with_field(Field { scale: scale.clone(), values })
}

/// The scan as it was measured: its map, outlines and surroundings.
pub fn scan_items(survey: &Survey, deviation: &Deviation, top: &Top, scale: &Scale, skin: Mesh) -> Vec<Item> {
    let surface = &survey.whole_top;
    let outlines = |name, side: &Side, tone| {
        let lines = side.slices.iter().flat_map(|slice| draped(slice, surface)).collect();
        (!side.slices.is_empty()).then(|| Item::new(name, Shape::Lines(lines), tone))
    };
    let around = cells::only(&survey.scanned, &cells::mask(&survey.top, |index| !survey.inside[index]));
    let mut items = vec![
        map("Scanned top", &survey.top, &survey.inside, survey.height, scale, 0.0),
        Item::new(
            "Rest of the scan",
            Shape::Points(scan::some_of(&around.points().collect::<Vec<_>>(), 100_000)),
            Tone::Muted,
        ),
        Item::new("Part", Shape::Mesh(skin), Tone::Ghost).hidden(),
    ];
    items.extend(outlines("Dent outlines", &deviation.dents, Tone::Accent));
    items.extend(outlines("Mound outlines", &deviation.mounds, Tone::Accent));
    items.extend(zone_items("Flatness planes", &top.zone, &top.points));
    items
}

fn draped<'a>(regions: &'a [Region], surface: &'a Grid) -> impl Iterator<Item = Vec<Point3>> + 'a {
    let along = |[start, end]: [Point2; 2]| {
        let count = (end - start).norm().ceil().max(1.0) as usize;
        (1..=count).map(move |step| start.lerp(&end, step as f64 / count as f64))
    };
    region::all_rings(regions).map(move |ring| {
        let points = [ring[0]].into_iter().chain(planar::edges(ring).flat_map(along));
        points
            .map(|point| planar::at_height(point, surface.sample(point) + 0.05))
            .filter(|point| point.z.is_finite())
            .collect()
    })
}

pub fn feature_table(deviation: &Deviation) -> Table {
    let sides = [("Dent", &deviation.dents), ("Mound", &deviation.mounds)];
    let rows = sides.into_iter().flat_map(|(kind, side)| {
        side.features.iter().take(MOST_ROWS).map(move |feature| {
            let [x, y] = feature.extreme;
            let numbers =
                [format!("{:.0}", feature.area), format!("{:.2}", feature.depth), format!("{:.0}", feature.volume)];
            [Message::label(kind), Message::verbatim(format!("{x:.0}, {y:.0}"))]
                .into_iter()
                .chain(numbers.map(Message::verbatim))
                .collect()
        })
    });
    Table {
        title: "Dents and mounds (measured)",
        columns: vec!["Kind", "At x, y", "Area, mm²", "Depth, mm", "Volume, mm³"],
        rows: rows.collect(),
    }
}

/// For each surface, the share of its area that lies below each deviation: a level top is a step.
pub fn distribution(surfaces: &[(&'static str, &Top, f64)]) -> Chart {
    let series = |&(name, top, level): &(&'static str, &Top, f64)| {
        let mut deviations: Vec<f64> = top.points.iter().map(|point| point.z - level).collect();
        deviations.sort_unstable_by(f64::total_cmp);
        let at = |percent: usize| [deviations[(deviations.len() - 1) * percent / 100] as f32, percent as f32];
        Series { name, layer: None, points: (0..=100).map(at).collect() }
    };
    Chart {
        title: "Area below each deviation",
        x_label: "Deviation, mm",
        y_label: "Area, %",
        bars: false,
        series: surfaces.iter().map(series).collect(),
    }
}
