//! The islands' part of `report.json`.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::island::{Island, Kind};
use super::recipes::{Recipe, Recipes};
use super::seams::Flaws;
use super::stack::{Design, Split, Stack};
use crate::Toolpath;
use crate::base::order::Order;
use crate::geometry::{Point2, Ring};
use crate::model::outcome::Outcome;
use crate::model::report::{Basis, Figure, Warning, rounded};
use crate::plan::Request;

/// Past this many outline points, a layer that repeats an earlier one is not listed again.
const MOST_LISTED_POINTS: u64 = 200_000;

/// An entry of `islands`.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Island")]
pub struct Record {
    layer: usize,
    /// Its number in the layer, which is its turn unless the layer has an `order`.
    region: usize,
    kind: Kind,
    /// Its kind before any edit.
    found: Kind,
    at: [f64; 2],
    branches: usize,
    alpha: Option<f64>,
    beta: f64,
    width: Option<f64>,
    area: f64,
    recipe: Value,
    outline: Vec<[f64; 2]>,
    holes: Vec<Vec<[f64; 2]>>,
}

/// An entry of `island_layers`.
#[derive(Serialize, JsonSchema)]
pub struct LayerSummary {
    layer: usize,
    /// The layer under which its islands are listed.
    listed_as: usize,
    plan: Counts,
    grid: Counts,
    /// Its islands' numbers as they are built, if that is not from the lowest up.
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<Vec<usize>>,
}

#[derive(Serialize, JsonSchema)]
struct Counts {
    islands: usize,
    slivers: usize,
    sharp_tips: usize,
}

fn pair(point: &Point2) -> [f64; 2] {
    [point.x, point.y].map(rounded)
}

fn record(layer: usize, turn: usize, island: &Island, recipe: &Recipe) -> Record {
    let ring = |ring: &Ring| ring.iter().map(pair).collect::<Vec<_>>();
    let hundredths = |value: f64| (value * 100.0).round() / 100.0;
    let feature = &island.feature;
    Record {
        layer,
        region: turn,
        kind: recipe.kind,
        found: feature.kind,
        at: pair(&feature.at),
        branches: feature.branches,
        alpha: feature.alpha.map(hundredths),
        beta: hundredths(feature.beta),
        width: feature.width.map(hundredths),
        area: hundredths(island.shape.area()),
        recipe: json!({ "pattern": recipe.pattern, "angle": recipe.angle, "speed": recipe.speed, "power": recipe.power }),
        outline: ring(&island.shape.rings[0]),
        holes: island.shape.rings[1..].iter().map(ring).collect(),
    }
}

/// A layer's islands in the order of building. One that has no bead is taken to follow the one numbered before it.
fn order(toolpath: &Toolpath, layer: usize, count: usize) -> Vec<usize> {
    let mut turns = vec![None; count];
    for (index, step) in toolpath.layer(layer as u32).iter().enumerate().skip(1).filter(|(_, step)| step.laser()) {
        turns.get_mut(step.region as usize).map(|turn| turn.get_or_insert(index));
    }
    (1..count).for_each(|island| turns[island] = turns[island].or(turns[island - 1]));
    let mut order: Vec<usize> = (0..count).collect();
    order.order_by_key(|&island| turns[island]);
    order
}

pub fn add(outcome: &mut Outcome, stack: &Stack) {
    let layers: Vec<(&Split, &Design)> = (0..stack.design_of.len() as u32).map(|layer| stack.layer(layer)).collect();
    let points =
        |split: &Split| split.layout.islands.iter().map(|island| island.shape.edges().count() as u64).sum::<u64>();
    let is_brief = layers.iter().map(|(split, _)| points(split)).sum::<u64>() > MOST_LISTED_POINTS;
    let (mut islands, mut summaries, mut jumps, mut touching) = (Vec::new(), Vec::new(), Vec::new(), 0.0);
    for (layer, (split, design)) in layers.iter().enumerate() {
        let (layout, order) = (&split.layout, order(&outcome.toolpath, layer, split.layout.islands.len()));
        for pair in order.windows(2) {
            jumps.push((layout.islands[pair[1]].feature.at - layout.islands[pair[0]].feature.at).norm());
            touching += f64::from(layout.neighbours[pair[0]].contains(&pair[1]));
        }
        let listed_as = if is_brief { design.first.number as usize } else { layer };
        if listed_as == layer {
            let own = split.layout.islands.iter().zip(&design.recipes).enumerate();
            islands.extend(own.map(|(turn, (island, recipe))| record(layer, turn, island, recipe)));
        }
        let count = |islands: &[Island], flaws: &Flaws| Counts {
            islands: islands.len(),
            slivers: flaws.slivers.len(),
            sharp_tips: flaws.tips.len(),
        };
        summaries.push(LayerSummary {
            layer,
            listed_as,
            plan: count(&split.layout.islands, &split.layout.flaws),
            grid: count(&split.grid, &split.grid_flaws),
            order: (!order.is_sorted()).then_some(order),
        });
    }
    outcome.details.insert("islands".into(), json!(islands));
    outcome.details.insert("island_layers".into(), json!(summaries));

    let total = |count: fn(&Split) -> usize| layers.iter().map(|(split, _)| count(split) as f64).sum::<f64>();
    let figures = [
        ("islands", "Islands in all layers", total(|split| split.layout.islands.len()), ""),
        ("slivers", "Slivers", total(|split| split.layout.flaws.slivers.len()), ""),
        ("sharp_tips", "Sharp tips", total(|split| split.layout.flaws.tips.len()), ""),
        ("grid_slivers", "Slivers that a square grid would have", total(|split| split.grid_flaws.slivers.len()), ""),
        ("grid_sharp_tips", "Sharp tips that a square grid would have", total(|split| split.grid_flaws.tips.len()), ""),
        ("neighbour_steps", "Islands built right after a neighbour", touching, ""),
        ("mean_jump", "Mean jump between islands", jumps.iter().sum::<f64>() / jumps.len().max(1) as f64, "mm"),
    ];
    outcome
        .figures
        .extend(figures.map(|(key, label, value, unit)| Figure::new(key, label, value, unit, Basis::Geometric)));
}

/// An edit that meets no island was most likely made for another part.
pub fn warn_of_stray_edits(request: &mut Request, stack: &Stack, recipes: &Recipes) {
    let mut used = vec![false; recipes.given_edits().len()];
    for design in &stack.designs {
        let islands = &stack.splits[design.split].layout.islands;
        for edit in recipes.edits_in(design.first.number) {
            used[edit] = used[edit] || islands.iter().any(|island| island.shape.contains(recipes.place(edit)));
        }
    }
    if let Some(first) = used.iter().position(|used| !used) {
        let (count, place) = (used.iter().filter(|used| !**used).count(), recipes.place(first));
        let message = message!(
            "edits-on-no-island",
            "Island edits that lie on no island in their layers, and so do nothing: {count}. The first is at x = {x:.1}, y = {y:.1}.",
            count,
            x = place.x,
            y = place.y
        );
        let kept = recipes.given_edits().iter().zip(used).filter(|(_, used)| *used).map(|(edit, _)| edit.clone());
        request.warnings.push(Warning::new(message).with_fix(
            message!("remove-edits", "Remove them"),
            "island_edits",
            kept.collect::<Value>(),
        ));
    }
}
