//! A planned operation: its toolpath, and what its planner has to say and show of it.

use std::ops::Range;
use std::sync::Arc;

use serde_json::{Map, Value};

use super::Settings;
use super::figures::Figures;
use super::process::Process;
use super::report::{Figure, Report};
use super::scene::{Item, Scene};
use super::stock::{Body, Stock};
use crate::geometry::statistics::significant;
use crate::geometry::{Mesh, Slices};
use crate::{Message, Toolpath};

/// Scene items for one layer that cost too much to make for all layers at once.
pub type LayerView = Box<dyn Fn(&Toolpath, u32, IsAsked) -> Vec<Item> + Send + Sync>;
/// Whether the hidden item of this name is to be shown. If not, it may come without its shape.
pub type IsAsked<'a> = &'a dyn Fn(&str) -> bool;

/// Its layers and moves count from 0, wherever it stands in its job.
pub struct Outcome {
    pub toolpath: Arc<Toolpath>,
    pub process: Process,
    /// How far every point has been moved off the work, along its axis.
    pub raised: f64,
    pub figures: Vec<Figure>,
    /// Added to `report.json`.
    pub details: Map<String, Value>,
    pub scene: Scene,
    pub layer_view: Option<LayerView>,
    /// The outlines that an SLC file holds, if the plan has flat ones.
    pub slices: Option<Slices>,
    /// Whether the layers are flat enough to be written as CLI.
    pub planar: bool,
    /// The path of a pivot that is not at the working point, if the planner has one.
    pub pivot: Option<Toolpath>,
    /// What is to be machined away first, if anything.
    pub pocket: Option<Mesh>,
}

impl Outcome {
    pub fn new(toolpath: Toolpath, process: Process, raised: f64) -> Self {
        Self {
            toolpath: Arc::new(toolpath),
            process,
            raised,
            figures: Vec::new(),
            details: Map::new(),
            scene: Scene::default(),
            layer_view: None,
            slices: None,
            planar: false,
            pivot: None,
            pocket: None,
        }
    }

    pub fn layer_items(&self, layer: u32, is_asked: IsAsked) -> Vec<Item> {
        self.layer_view.as_ref().map_or_else(Vec::new, |view| view(&self.toolpath, layer, is_asked))
    }
}

/// An operation in its job's plan.
pub struct Planned {
    /// Among the job's operations, with those that are switched off.
    pub index: usize,
    /// Its part of the job's toolpath. That begins with the travel from the operation before.
    pub moves: Range<usize>,
    pub layers: Range<u32>,
    /// The width and height of a bead at nominal speed, and that speed.
    pub bead: [f64; 3],
    pub(crate) planner: &'static str,
    /// What its planner does, in a line.
    pub(crate) summary: &'static str,
    pub(crate) settings: Settings,
    pub(crate) files: Vec<UsedFile>,
    /// What its planner took for settings of its own that are unset.
    pub(crate) chosen: Map<String, Value>,
    pub(crate) outcome: Outcome,
    /// Of the operation alone.
    pub(crate) report: Report,
    /// What stands before its first bead, with moves counted as in the job's toolpath.
    pub(crate) stock: Stock,
}

pub struct UsedFile {
    pub role: &'static str,
    pub label: &'static str,
    pub name: String,
    pub sha256: String,
    pub bytes: usize,
    /// Of the box round its model, in mm.
    pub size: Option<[f64; 3]>,
}

fn shortened(value: Value) -> Value {
    match value {
        Value::Array(list) => list.into_iter().map(shortened).collect(),
        other => other.as_f64().map_or(other, |number| significant(number, 4).into()),
    }
}

impl Planned {
    /// Of the operation alone, with its layers counted from 0.
    pub fn scene(&self) -> &Scene {
        &self.outcome.scene
    }

    /// Of the operation alone.
    pub fn figures(&self) -> Figures {
        Figures::of_plan(&self.report)
    }

    /// By key, the value that stands behind each setting that is unset, where one does. Numbers have four digits.
    pub fn derived(&self) -> Map<String, Value> {
        let (process, heat) = (&self.outcome.process, self.report.details.get("heat"));
        let found = |key: &str| match key {
            "width" => Some(process.width.into()),
            "layer_height" => Some(process.layer_height.into()),
            "feed" => Some(process.feed.into()),
            "catchment" => Some(process.catchment.into()),
            "density" => Some(process.powder.density().into()),
            "plate" | "absorptivity" | "convection" | "solidus" => heat?.get(key).cloned(),
            "at_height" | "smoothing" | "start_power" | "wall_thickness" => {
                self.report.figures.iter().find(|figure| figure.key == key).map(|figure| figure.value.into())
            }
            _ => self.chosen.get(key).cloned(),
        };
        let unset = self.settings.values().iter().filter(|(_, value)| value.is_null());
        let derived = unset.filter_map(|(key, _)| Some((key.clone(), shortened(found(key)?))));
        derived.filter(|(_, value)| !value.is_null()).collect()
    }

    /// Whether its layers are flat.
    pub fn is_planar(&self) -> bool {
        self.outcome.planar
    }

    /// Where the moves of its own toolpath begin in the job's.
    pub(crate) fn first_own_move(&self) -> usize {
        self.moves.end - self.outcome.toolpath.motion().len()
    }

    /// What stands after its last bead.
    pub(crate) fn stock_after(&self) -> Stock {
        let Outcome { toolpath, process, raised, .. } = &self.outcome;
        let beads = Body::beads(toolpath.motion().iter(), process, *raised);
        self.stock.clone().with_from(beads, self.first_own_move() as u32)
    }

    /// What an operator must change between an earlier operation and this one.
    pub(crate) fn changes_from(&self, earlier: &Self) -> Vec<Message> {
        let [old, new] = [earlier, self].map(|operation| &operation.outcome.process);
        let powder = (old.powder != new.powder).then(|| {
            message!(
                "change-powder",
                "Change the powder from {old} to {new}.",
                old = old.powder.name(),
                new = new.powder.name()
            )
        });
        // No feeder is set finer than a percent.
        let feed = (powder.is_some() || (new.feed / old.feed - 1.0).abs() > 0.01).then(|| {
            message!(
                "change-feed",
                "Set the powder feed to {new:.2} g/min. It was {old:.2}.",
                new = new.feed,
                old = old.feed
            )
        });
        powder.into_iter().chain(feed).collect()
    }
}
