//! The top of a whole build: each layer's error in thickness, added up as the machine runs it.
//!
//! It is a mass balance. It knows nothing of how a melt pool or the stand-off evens a surface, so a real top may be
//! more even, and it knows nothing of what else makes a real one less so.

mod cells;
mod curved;
mod flat;

pub use cells::{Cell, cut, lay, most_cells, place};

use super::motion::Leg;
use crate::base::progress::Progress;
use crate::geometry::{Point3, Vector2};
use crate::model::draft::Draft;
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::model::wanted::Wanted;
use crate::{Move, Result};

/// Gives the surplus under each of a layer's cells.
pub type SurplusUnder<'a> = &'a mut dyn FnMut(&[Cell]) -> Vec<Surplus>;

/// How a build's layers, each an `L`, are laid.
pub struct Course<'a, L> {
    pub process: &'a Process,
    /// Whether `lay` asks for the surplus. If not, many layers can be laid at once.
    pub levels: bool,
    /// Gives the cells of the layer with this number, and the metal that they hold.
    pub lay: &'a (dyn Fn(u32, &mut L, SurplusUnder) -> Vec<Cell> + Sync),
    pub progress: Progress<'a>,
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

impl<L: Send> Course<'_, L> {
    /// Lays the layers, each with its number. None is laid if nothing is said of what is wanted.
    pub fn build(&self, wanted: &Wanted, own: &mut [(u32, L)]) -> Result<Option<Top>> {
        match wanted {
            Wanted::Unsaid => Ok(None),
            Wanted::Flat { layers, sections } => flat::build(layers, sections, own, self),
            Wanted::Curved(layers) => curved::build(layers, own, self),
        }
    }

    fn report(&self, done: usize, count: usize) -> Result<()> {
        self.progress.report("Levelling the build", done as f64 / count as f64)
    }
}

/// Of a finished path, whose moves are run as `legs` and whose points lie `raised` off the work.
pub fn of_path(moves: &[Move], legs: &[Leg], draft: &Draft, progress: Progress) -> Result<Option<Top>> {
    let (mut layers, mut first) = (Vec::new(), 0);
    for layer in moves[1..].chunk_by(|one, other| one.layer == other.layer) {
        layers.push((layer[0].layer, (&moves[first..=first + layer.len()], &legs[first..])));
        first += layer.len();
    }
    let lay = |_, (moves, legs): &mut (&[Move], &[Leg]), _: SurplusUnder| {
        let mut cells = Vec::new();
        cut(moves, draft.raised, &draft.process, &mut cells);
        lay(&mut cells, legs, &draft.process);
        cells
    };
    Course { process: &draft.process, levels: false, lay: &lay, progress }.build(&draft.wanted, &mut layers)
}
