//! What keeps a machine from the speed that it is told. `simulate::motion` runs a path by it.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Motion {
    /// Along the path and across it, in mm/s².
    pub acceleration: f64,
    /// A corner is taken on an arc that begins this many mm before it.
    pub corner_blend: f64,
    /// No move takes fewer seconds.
    pub shortest_move: f64,
}

impl Motion {
    /// A machine that holds any speed on any path.
    pub const IDEAL: Self = Self { acceleration: 1e12, corner_blend: 1e12, shortest_move: 0.0 };
}
