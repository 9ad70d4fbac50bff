//! Predicts the machine's [`motion`], the [`heat`] of the build, and the deposit. That is by mass balance alone.
//!
//! There is one bead: its section follows from its speed ([`bead`]), and its volume lands under the
//! nozzle as half an ellipsoid of its width ([`footprint`]), whose trail along a straight move is a
//! parabola. Beads add up, and volume is conserved. [`thickness`] lays that bead on a flat layer.
//! Solvers, and [`coat`] on a curved surface, take a Gaussian in the footprint's place ([`blur`]).

mod bead;
pub mod blur;
mod footprint;
pub mod heat;
mod layer;
pub mod motion;
pub mod solid;
mod surface;
#[cfg(test)]
mod tests;
pub mod top;

pub use layer::{Gauge, thickness, volume};
pub use surface::{Piece, coat};
