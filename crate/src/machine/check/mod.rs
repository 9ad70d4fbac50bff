//! Checks a program's points, joined as a controller would join them.
//!
//! Corners are taken as sharp and speeds as constant within a move: blending and acceleration are
//! not modelled. Only the nozzle is checked for collisions, not the arm or its hoses.

mod axes;
mod fault;
mod nozzle;

pub use axes::{Axis, Follower, Trace, follow, joints_along, straightness};
pub use fault::{Fault, Faults, Trouble};
pub use nozzle::collide;
