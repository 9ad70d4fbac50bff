//! From a toolpath to the motion of one cell, and the checks on that motion.
//!
//! A [`Cell`] is stored settings, and resolves to a [`Setup`]. [`motion`] makes the points that a
//! program holds: it adds the approach, turns the table, chooses the nozzle's roll and thins.
//! [`check`] follows those points as a controller would join them. Nothing here changes the
//! toolpath, and nothing here has been compared with a real machine.

mod approach;
mod arm;
mod arms;
mod cell;
mod check;
mod circle;
mod fixtures;
mod frame;
mod motion;
mod placement;
mod plate;
mod playback;
mod roll;
pub mod settings;
mod setup;
mod study;
mod table;
mod thin;
mod touch;
mod work;

pub use arm::{Joints, Maker};
pub use cell::Cell;
pub use check::joints_along;
pub use frame::{Angles, Frame, Rotation, to_numbers};
pub use motion::{Point, motion, unthinned};
pub use playback::Moment;
pub use setup::Setup;
pub use study::{Findings, Study};
pub use thin::{Vias, compacted};
pub use touch::{TouchOff, touch_off};
pub use work::{Stretch, Work};
