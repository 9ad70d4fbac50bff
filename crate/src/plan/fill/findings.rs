//! Warnings about the part itself, each with the scene items that show where.

use std::convert::identity;

use super::layers::{Layer, Layers};
use crate::geometry::nearby::Nearby;
use crate::geometry::region::{self, Corners};
use crate::geometry::{Point2, Region, Ring, curve, planar};
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::model::scene::{Item, Shape, Tone};
use crate::plan::Request;
use crate::{Message, Result};

/// Lines drawn on a layer.
type Marks = (Layer, Vec<Vec<Point2>>);

pub fn too_thin(request: &mut Request, marks: Vec<Marks>, thinnest: f64) -> Vec<Item> {
    report(
        request,
        "Too thin to build",
        marks,
        &message!(
            "walls-too-thin",
            "Walls under {thinnest:.2} mm thick, and the ends of sharp tips, get no bead",
            thinnest
        ),
        Warning::incomplete,
    )
}

/// Where a layer reaches beyond the one below by more than the angle allows, or rests on nothing.
pub fn overhangs(request: &mut Request, stack: &Layers, angle: f64, process: &Process) -> Result<Vec<Item>> {
    let reach = process.layer_height * libm::tan(angle.to_radians()) + 0.01 * process.spacing;
    let marks = request.keep((stack.clone(), reach, process.spacing), |(stack, reach, spacing), progress, _| {
        let changes: Vec<&[Layer]> =
            stack.layers.windows(2).filter(|pair| pair[0].section != pair[1].section).collect();
        progress.map("Checking overhangs", &changes, |pair| {
            let [below, above] = [0, 1].map(|index| &stack.sections[pair[index].section][..]);
            Ok(unsupported(below, above, *reach, *spacing).map(|outlines| (pair[1], outlines)))
        })
    })?;
    let (floating, leaning) = marks.iter().cloned().map(|[floating, leaning]| (floating, leaning)).unzip();
    // Earlier operations may have left metal under a region. The check of every bead's support then tells.
    let grade = if request.earlier.is_none() { Warning::in_the_air } else { identity };
    let mut items = report(
        request,
        "In mid-air",
        floating,
        &message!("regions-in-mid-air", "Regions start in mid-air and cannot be built this way up"),
        grade,
    );
    let finding = message!("overhangs", "Overhangs past {angle}° from the vertical may not hold their bead", angle);
    items.extend(report(request, "Overhangs", leaning, &finding, identity));
    Ok(items)
}

/// The outlines of the regions that rest on nothing, and of other patches over `reach` from support.
fn unsupported(below: &[Region], above: &[Region], reach: f64, spacing: f64) -> [Vec<Vec<Point2>>; 2] {
    let follows = |(upper, lower): (&Ring, &Ring)| curve::rings_keep_within(upper, lower, reach);
    let rings = |section| region::all_rings(section);
    if rings(above).count() == rings(below).count() && rings(above).zip(rings(below)).all(follows) {
        return Default::default();
    }
    let [below, above] = [below, above].map(|section| region::simplified(section, 0.004 * spacing));
    let patches = region::difference(&above, &region::offset(&below, reach, Corners::Sharp));
    let corners = Nearby::new(above.iter().map(|region| region.bounds()[0]).enumerate());
    let is_whole = |patch: &&Region| {
        corners.within(patch.bounds()[0], 1e-3).any(|region| patch.area() > 0.999 * above[region].area())
    };
    let notable = patches.iter().filter(|patch| patch.area() > 0.05 * spacing * spacing);
    let (floating, leaning): (Vec<&Region>, Vec<&Region>) = notable.partition(is_whole);
    let outline = |patch: &Region| [&patch.rings[0][..], &patch.rings[0][..1]].concat();
    [floating, leaning].map(|patches| patches.into_iter().map(outline).collect())
}

fn report(
    request: &mut Request,
    name: &'static str,
    mut marks: Vec<Marks>,
    finding: &Message,
    grade: fn(Warning) -> Warning,
) -> Vec<Item> {
    marks.retain(|(_, lines)| !lines.is_empty());
    let lines =
        marks.iter().flat_map(|(layer, lines)| lines.iter().map(move |line| (layer, line, curve::length(line))));
    if let Some((layer, line, _)) = lines.max_by(|one, other| one.2.total_cmp(&other.2)) {
        let place = line[line.len() / 2];
        let (first, last) = (marks[0].0.number, marks[marks.len() - 1].0.number);
        let layers = if first == last {
            message!("in-layer", "in layer {first}", first)
        } else {
            message!("in-layers", "in {count} of layers {first} to {last}", count = marks.len(), first, last)
        };
        let message = message!(
            "finding-in-layers",
            "{finding}: {layers}. The longest is in layer {layer} at x = {x:.1}, y = {y:.1}.",
            finding,
            layers,
            layer = layer.number,
            x = place.x,
            y = place.y
        );
        request
            .warnings
            .push(grade(Warning::new(message)).in_layer(layer.number).with_place(planar::at_height(place, layer.z)));
    }
    let item = |(layer, lines): &Marks| {
        let raised = |line: &Vec<Point2>| line.iter().map(|&point| planar::at_height(point, layer.z)).collect();
        Item::new(name, Shape::Lines(lines.iter().map(raised).collect()), Tone::Fault).in_layer(layer.number)
    };
    marks.iter().map(item).collect()
}
