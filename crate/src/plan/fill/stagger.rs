//! Narrows the outer beads of a layer, so that those within do not lie on the beads of the last. Lengths are in
//! spacings, and depths count from the outline.

/// For each of the layers that take turns. Each lies a third to a half of a spacing off the last, and none on another.
const SHIFTS: [f64; 4] = [0.0, 0.47, 0.17, 0.64];
/// It puts the contour 0.42 spacings from the outline, which is as near as a contour may come.
const RIM: f64 = 0.16;
/// The half-width of a wall from which its contour begins to narrow.
const RIM_FROM: f64 = 1.5;
/// The speed limits must allow a bead as narrow as this.
const NARROWEST: f64 = 0.72;

#[derive(Debug, Clone, Copy, Default)]
pub struct Stagger {
    /// How much narrower the contour is. A full one has no neighbour to flow into, so it stands high, in every layer.
    pub rim: f64,
    /// How much of a bead more is fitted into the two spacings within it.
    pub shift: f64,
}

/// A stagger as one wall has room for it.
#[derive(Debug, Clone, Copy)]
pub struct Widths {
    contour: f64,
    /// The beads that are gained within the contour, and the depth over which they are.
    gain: f64,
    span: f64,
}

impl Stagger {
    /// `least` is the least share that the speed limits allow.
    pub fn new(variant: u32, level: bool, least: f64) -> Self {
        let own = Self { rim: if level { RIM } else { 0.0 }, shift: SHIFTS[variant as usize % SHIFTS.len()] };
        if least < NARROWEST { own } else { Self::default() }
    }

    pub fn in_wall(self, radius: f64) -> Widths {
        let span = (radius - 1.0).clamp(1.0, 2.0);
        Widths { contour: 1.0 - self.rim * (radius - RIM_FROM).clamp(0.0, 1.0), gain: self.shift * (span - 1.0), span }
    }
}

impl Widths {
    /// How many beads lie within this depth.
    pub fn beads(self, depth: f64) -> f64 {
        let within = (depth - self.contour).max(0.0);
        (depth / self.contour).min(1.0) + within + self.gain * (within / self.span).min(1.0)
    }

    /// The inverse of `beads`.
    pub fn depth(self, beads: f64) -> f64 {
        let within = (beads - 1.0).max(0.0);
        beads.min(1.0) * self.contour + within - self.gain * (within / (self.span + self.gain)).min(1.0)
    }
}
