//! The islands of every layer. Layers that are alike are split once and filled once.

use std::collections::BTreeMap;

use serde_json::Value;

use super::filling::{Filling, IslandFiller, Manner};
use super::island::Island;
use super::layout::{Layout, Splitter};
use super::recipes::{Recipe, Recipes};
use super::seams::Flaws;
use super::settings::IslandSettings;
use super::split::PHASES;
use crate::Result;
use crate::geometry::{Point2, Region};
use crate::job::process::Process;
use crate::memo::Kept;
use crate::plan::Request;
use crate::plan::fill::{FillSettings, Layer, Layers};
use crate::progress::Progress;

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
    |error| error.within(format!("Layer {}", layer.number))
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

/// One layer to fill, and those like it.
#[derive(PartialEq)]
struct Task {
    layer: Layer,
    split: usize,
    manners: Vec<Manner>,
    variant: u32,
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
        // Recipes and edits change no outline.
        let outlines = IslandSettings { recipes: Value::Null, island_edits: Value::Null, ..settings.clone() };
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
        request: &mut Request,
        cut: &Layers,
        settings: &FillSettings,
        process: &Process,
        angle_step: f64,
    ) -> Result<(Kept<Vec<Filling>>, Vec<usize>)> {
        let turn = |layer: &Layer| (f64::from(layer.number) * angle_step).rem_euclid(180.0).abs();
        let variant = |layer: &Layer| layer.number % PHASES.len() as u32;
        let key = |layer: &Layer| (self.design_of[layer.number as usize], variant(layer), turn(layer).to_bits());
        let (firsts, filling_of) = distinct(&cut.layers, key);
        let task = |layer: Layer| {
            let (Split { layout, .. }, design) = self.layer(layer.number);
            let manner = |(island, recipe): (&Island, &Recipe)| Manner::new(island, recipe, turn(&layer), process);
            let manners = layout.islands.iter().zip(&design.recipes).map(manner).collect();
            Task { layer, split: design.split, manners, variant: variant(&layer) }
        };
        let tasks: Vec<Task> = firsts.into_iter().map(task).collect();
        let key = (cut.sections.clone(), self.splits.clone(), tasks, settings.clone(), process.relative());
        let fillings = request.keep(key, |(sections, splits, tasks, settings, process), progress, _| {
            progress.map("Filling islands", tasks, |Task { layer, split, manners, variant }| {
                let (section, layout) = (&sections[layer.section], &splits[*split].layout);
                IslandFiller { section, layout, manners, settings, process, variant: *variant }
                    .fill()
                    .map_err(in_layer(layer))
            })
        })?;
        Ok((fillings, filling_of))
    }
}
