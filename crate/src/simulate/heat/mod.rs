//! Predicts the temperature of a whole build, by conduction in the stock and in the beads as they are laid.
//!
//! The metal's shape is held in cells a bead wide ([`lattice`]). Its heat is held in the leaves of an octree over
//! them ([`tree`]), which are fine under the beam and where much heat flows, and coarse elsewhere. Each step lays
//! a stretch of bead, moves that cut, and solves implicitly ([`network`]). New metal arrives at the ambient
//! temperature, with the absorbed power.
//!
//! Heat is conserved. The pool is not resolved, and nothing flows in it. The model has been compared with closed
//! forms and with a finer solver, and not with a laser build.

mod alloy;
mod fit;
mod follow;
mod lattice;
mod metal;
mod network;
mod order;
mod snapshot;
mod tree;

use std::sync::Arc;

pub use alloy::{Alloy, stand_in};
pub use fit::{Fit, fit};
pub use follow::{Control, Followed, Forecast, LONGEST_WAIT, LayerHeat, follow};
pub use lattice::Laid;
use lattice::Lattice;
use metal::Metal;
pub use order::{Choice, Regions, Rehearsal, rehearse};
pub use snapshot::Snapshot;

use super::motion::Leg;
use crate::model::stock::Stock;
use crate::{Error, Move, Result};

/// A build takes about this many steps, unless they would then be longer than `LONG_STEP` seconds, in which heat goes
/// a few beads' widths. It never takes many more than `MOST_STEPS`, but each layer gets `LAYER_STEPS`.
const USUAL_STEPS: f64 = 500.0;
const LONG_STEP: f64 = 20.0;
const MOST_STEPS: f64 = 3600.0;
const LAYER_STEPS: f64 = 4.0;

/// One operation's work before its first bead.
#[derive(Clone)]
pub struct Model<'a> {
    lattice: Arc<Lattice>,
    pub alloy: Alloy,
    /// What earlier operations laid, and how warm they left it.
    earlier: &'a [Laid<'a>],
    start: Option<&'a Snapshot>,
}

impl<'a> Model<'a> {
    /// `own` need only show where the operation's beads lie.
    pub fn new(
        own: Laid,
        earlier: &'a [Laid<'a>],
        start: Option<&'a Snapshot>,
        stock: &Stock,
        plate: Option<[f64; 3]>,
        alloy: Alloy,
    ) -> Result<Self> {
        let all: Vec<Laid> = earlier.iter().copied().chain([own]).collect();
        let lattice = Arc::new(Lattice::new(&all, stock, plate));
        if let Some([length, width]) = lattice.overhang {
            let message = message!(
                "plate-too-small",
                "The first layer spans {length:.0} by {width:.0} mm, and does not fit on a plate of that size centred under the path.",
                length,
                width
            );
            return Err(Error::new(message).with_setting("plate"));
        }
        Ok(Self { lattice, alloy, earlier, start })
    }

    /// The plate's length, width and thickness, if the work stands on one.
    pub fn plate(&self) -> Option<[f64; 3]> {
        self.lattice.plate
    }

    fn metal(&self, shares: f64) -> Metal<'_> {
        let mut metal = Metal::new(&self.lattice, &self.alloy, shares);
        self.earlier.iter().for_each(|&laid| metal.add_cold(laid));
        self.start.into_iter().for_each(|start| metal.warm_as(start));
        metal
    }
}

/// For each move, of which the first is only the start. A bead takes as long as the machine does. Travel is taken at its
/// full speed: the top cools fastest just after a bead, and no limit should rest on a machine's being slow there.
fn seconds(moves: &[Move], legs: &[Leg]) -> Vec<f64> {
    let of = |(step, leg): (&Move, &Leg)| if step.laser() { leg.seconds() } else { leg.length / step.speed };
    [0.0].into_iter().chain(moves[1..].iter().zip(legs).map(of)).collect()
}

/// The seconds of a step, in a layer and a build that take so many.
fn pace(layer: f64, build: f64) -> f64 {
    let usual = (build / USUAL_STEPS).min(LONG_STEP).max(build / MOST_STEPS);
    // A shorter step would be less than heat takes to cross a cell.
    usual.max(0.25).min(layer / LAYER_STEPS).max(0.02)
}
