//! What the page draws of the islands.

use super::island::{Island, Kind};
use super::seams::Flaws;
use super::settings::Method;
use super::stack::Stack;
use crate::geometry::{Point2, planar};
use crate::model::outcome::Outcome;
use crate::model::scene::{Colouring, Item, Palette, Scale, Shape, Tone};

pub fn add(outcome: &mut Outcome, stack: Stack, method: Method, floor: f64) {
    let kind = |step: &crate::Move| {
        let recipe = stack.layer(step.layer).1.recipes.get(step.region as usize);
        recipe.map_or(f32::NAN, |recipe| f32::from(recipe.kind as u8))
    };
    outcome.scene.colourings.push(Colouring {
        scale: Scale { title: "Kind", unit: "", palette: Palette::Categories(Kind::NAMES), low: 0.0, high: 0.0 },
        values: outcome.toolpath.motion().iter().map(kind).collect(),
    });
    let (thickness, height) = (outcome.layer_view.take(), outcome.process.layer_height);
    outcome.layer_view = Some(Box::new(move |toolpath, layer, is_asked| {
        // Just above the beads, which stand higher than the layer that they make.
        let z = floor + (f64::from(layer) + 1.5) * height;
        let mut items =
            if (layer as usize) < stack.design_of.len() { items(&stack, layer, z, method) } else { Vec::new() };
        items.extend(thickness.iter().flat_map(|view| view(toolpath, layer, is_asked)));
        items
    }));
}

fn items(stack: &Stack, layer: u32, z: f64, method: Method) -> Vec<Item> {
    let (split, _) = stack.layer(layer);
    let raised = |points: &[Point2]| points.iter().map(|&point| planar::at_height(point, z)).collect::<Vec<_>>();
    let outlines = |islands: &[Island]| {
        let rings = islands.iter().flat_map(|island| &island.shape.rings);
        Shape::Lines(rings.map(|ring| raised(&[ring, &ring[..1]].concat())).collect())
    };
    let flaws = |flaws: &Flaws| Shape::Markers(raised(&[&flaws.slivers[..], &flaws.tips].concat()));
    let features = split.layout.islands.iter().map(|island| island.feature);
    let junctions: Vec<Point2> = features.filter(|feature| feature.alpha.is_some()).map(|feature| feature.at).collect();

    let mut items = vec![
        Item::new("Island outlines", outlines(&split.layout.islands), Tone::Accent),
        Item::new("Slivers and tips", flaws(&split.layout.flaws), Tone::Fault),
    ];
    if method == Method::Features {
        items.extend([
            Item::new("Skeleton", Shape::Lines(split.skeleton.iter().map(|line| raised(line)).collect()), Tone::Accent),
            Item::new("Junctions", Shape::Markers(raised(&junctions)), Tone::Accent),
            Item::new("Square grid", outlines(&split.grid), Tone::Fault).hidden(),
            Item::new("Square grid", flaws(&split.grid_flaws), Tone::Fault).hidden(),
        ]);
    }
    items.retain(|item| !matches!(&item.shape, Shape::Markers(places) if places.is_empty()));
    items.into_iter().map(|item| item.in_layer(layer)).collect()
}
