//! The top of a whole build: each layer's error in thickness, added up as the machine runs it.
//!
//! It is a mass balance. It knows nothing of how a melt pool or the stand-off evens a surface, so a real top may be
//! more even, and it knows nothing of what else makes a real one less so.

mod cells;
mod curved;
mod flat;

pub use cells::{Cell, cut, lay, place};

use crate::Toolpath;
use crate::geometry::{Point3, Vector2};
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::model::wanted::Wanted;

/// The error of all layers so far.
pub trait Ground {
    /// Goes on to a layer.
    fn enter(&mut self, layer: u32);

    /// Under each of the layer's cells.
    fn surplus(&mut self, cells: &[Cell]) -> Vec<Surplus>;

    /// Adds the layer, with the metal that its cells hold by now.
    fn add(&mut self, cells: &[Cell]);

    fn top(&self) -> Option<Top>;
}

/// How much too high the build stands at a place, as the part of that which the next layer is to make up for.
#[derive(Debug, Clone, Copy, Default)]
pub struct Surplus {
    /// In nominal beads.
    pub share: f64,
    /// How that grows over a spacing in x and y, in a flat layer.
    pub slope: Vector2,
}

pub struct Top {
    pub shape: Shape,
    /// For each point of the shape, how much too high it is, in mm.
    pub errors: Vec<f32>,
    /// Under blurs that grow wider.
    pub worst: Vec<Worst>,
}

#[derive(Debug, Clone, Copy)]
pub struct Worst {
    /// In mm.
    pub error: f64,
    pub place: Point3,
}

/// With nothing laid yet.
pub fn ground<'a>(wanted: &'a Wanted, process: &Process) -> Option<Box<dyn Ground + 'a>> {
    match wanted {
        Wanted::Unsaid => None,
        Wanted::Flat { layers, sections } => Some(Box::new(flat::Flat::new(layers, sections, process)?)),
        Wanted::Curved(layers) => Some(Box::new(curved::Curved::new(layers, process))),
    }
}

/// Of a finished path, whose points lie `raised` off the work.
pub fn of_path(toolpath: &Toolpath, wanted: &Wanted, process: &Process, raised: f64) -> Option<Top> {
    let (mut ground, moves) = (ground(wanted, process)?, toolpath.motion());
    let legs = process.motion.run_path(toolpath);
    let mut first = 0;
    for layer in moves[1..].chunk_by(|one, other| one.layer == other.layer) {
        let mut cells = cut(&moves[first..=first + layer.len()], raised, process);
        lay(&mut cells, &legs[first..], process);
        ground.enter(layer[0].layer);
        ground.add(&cells);
        first += layer.len();
    }
    ground.top()
}
