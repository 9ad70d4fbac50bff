//! The islands of every layer. Layers that are alike are split once and filled once.

use std::collections::BTreeMap;

use serde_json::Value;

use super::filling::LayerTask;
use super::island::Island;
use super::layout::{Layout, Splitter};
use super::recipes::{Recipe, Recipes};
use super::seams::Flaws;
use super::settings::IslandSettings;
use super::split::PHASES;
use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::{Point2, Region};
use crate::model::memo::Kept;
use crate::model::process::Process;
use crate::plan::Request;
use crate::plan::fill::{FillSettings, Filler, Filling, Layer, Layers, fill_layers};

/// One section at one stagger.
pub struct Split {
    pub layout: Layout,
    pub skeleton: Vec<Vec<Point2>>,
    pub grid: Vec<Island>,
    pub grid_flaws: Flaws,
}

/// A split under one set of edits.
pub struct Design {
    /// The first layer that has it.
    pub first: Layer,
    pub split: usize,
    pub recipes: Vec<Recipe>,
}

pub struct Stack {
    pub splits: Kept<Vec<Split>>,
    pub designs: Vec<Design>,
    /// Each layer's design. A layer's number is its index.
    pub design_of: Vec<usize>,
}

/// The first layer with each key, and for each layer the index of its like among those.
fn distinct<Key: Ord>(layers: &[Layer], key: impl Fn(&Layer) -> Key) -> (Vec<Layer>, Vec<usize>) {
    let (mut firsts, mut numbers) = (Vec::new(), BTreeMap::new());
    let mut like = |layer: &Layer| {
        *numbers.entry(key(layer)).or_insert_with(|| {
            firsts.push(*layer);
            firsts.len() - 1
        })
    };
    let likes = layers.iter().map(&mut like).collect();
    (firsts, likes)
}

fn in_layer(layer: &Layer) -> impl Fn(crate::Error) -> crate::Error {
    |error| error.within(message!("layer", "Layer {layer}", layer = layer.number))
}

fn phase(layer: &Layer, settings: &IslandSettings) -> usize {
    if settings.stagger > 0.0 { layer.number as usize % PHASES.len() } else { 0 }
}

fn split(
    sections: &[Vec<Region>],
    layers: &[Layer],
    settings: &IslandSettings,
    spacing: f64,
    progress: Progress,
) -> Result<Vec<Split>> {
    let by_section: Vec<&[Layer]> = layers.chunk_by(|one, other| one.section == other.section).collect();
    let splits = progress.map("Splitting into islands", &by_section, |layers| {
        let splitter = Splitter::new(&sections[layers[0].section], settings, spacing).map_err(in_layer(&layers[0]))?;
        let split = |layer: &Layer| {
            let phase = PHASES[phase(layer, settings)];
            let layout = splitter.layout(phase).map_err(in_layer(layer))?;
            let (grid, grid_flaws) = splitter.baseline(phase);
            Ok(Split { layout, skeleton: splitter.skeleton(), grid, grid_flaws })
        };
        layers.iter().map(split).collect::<Result<Vec<Split>>>()
    })?;
    Ok(splits.into_iter().flatten().collect())
}

impl Stack {
    pub fn new(
        request: &mut Request,
        cut: &Layers,
        settings: &IslandSettings,
        recipes: &Recipes,
        spacing: f64,
    ) -> Result<Self> {
        let (firsts, split_of) = distinct(&cut.layers, |layer| (layer.section, phase(layer, settings)));
        // Recipes, edits and a later change of order leave every outline as it is.
        let island_order = Default::default();
        let outlines =
            IslandSettings { recipes: Value::Null, island_edits: Value::Null, island_order, ..settings.clone() };
        let key = (cut.sections.clone(), firsts, outlines, spacing);
        let splits = request.keep(key, |(sections, firsts, settings, spacing), progress, _| {
            split(sections, firsts, settings, *spacing, progress)
        })?;

        let key = |layer: &Layer| (split_of[layer.number as usize], recipes.edits_in(layer.number));
        let (firsts, design_of) = distinct(&cut.layers, key);
        let design = |first: Layer| {
            let (split, edits) = key(&first);
            Design {
                first,
                split,
                recipes: splits[split].layout.islands.iter().map(|island| recipes.recipe(island, &edits)).collect(),
            }
        };
        Ok(Self { designs: firsts.into_iter().map(design).collect(), splits, design_of })
    }

    pub fn layer(&self, number: u32) -> (&Split, &Design) {
        let design = &self.designs[self.design_of[number as usize]];
        (&self.splits[design.split], design)
    }

    /// The distinct fillings, and each layer's index among them. Scan lines turn by `angle_step`.
    pub fn fill(
        &self,
        request: &Request,
        cut: &Layers,
        settings: &FillSettings,
        process: &Process,
        angle_step: f64,
    ) -> Result<(Vec<Filling>, Vec<usize>)> {
        let turn = |layer: &Layer| (f64::from(layer.number) * angle_step).rem_euclid(180.0).abs();
        let variant = |layer: &Layer| layer.number % PHASES.len() as u32;
        let key = |layer: &Layer| (self.design_of[layer.number as usize], variant(layer), turn(layer).to_bits());
        let (firsts, filling_of) = distinct(&cut.layers, key);
        let task = |layer: &Layer| {
            let (Split { layout, .. }, design) = self.layer(layer.number);
            let nominal = Filler { settings, process, angle: turn(layer), variant: variant(layer), target: None };
            LayerTask::new(&cut.sections[layer.section], layout, &design.recipes, nominal)
        };
        let fillings = fill_layers(request, cut, &firsts.iter().map(task).collect::<Vec<_>>(), &filling_of)?;
        Ok((fillings, filling_of))
    }
}
