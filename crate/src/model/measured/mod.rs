//! Single beads that the user has laid and measured, and what follows from them.

mod doubts;
mod fit;
mod levelling;

pub use doubts::spacing_doubt;
pub use fit::{Fit, Spacing};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::geometry::statistics::significant;
use crate::{Error, Message, Result};

/// Far more than anyone cuts and measures, and few enough for a link.
pub const MOST_BEADS: usize = 1000;
/// In widths. Parabolic beads this far apart give the flattest top, in a layer as thick as one is high.
pub const FLAT_SPACING: f64 = 2.0 / 3.0;

/// One bead on a flat plate, in W, mm/s, g/min and mm.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SingleBead {
    pub power: f64,
    pub speed: f64,
    pub feed: f64,
    pub width: f64,
    pub height: f64,
}

pub struct Quantity {
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    pub range: [f64; 2],
}

/// In the order of [`SingleBead::values`]. The first three are the machine's settings.
pub const QUANTITIES: [Quantity; 5] = [
    Quantity { key: "power", label: "Power", unit: "W", range: [1.0, 50_000.0] },
    Quantity { key: "speed", label: "Speed", unit: "mm/s", range: [0.1, 5000.0] },
    Quantity { key: "feed", label: "Powder feed", unit: "g/min", range: [0.01, 2000.0] },
    Quantity { key: "width", label: "Bead width", unit: "mm", range: [0.01, 75.0] },
    Quantity { key: "height", label: "Bead height", unit: "mm", range: [0.001, 30.0] },
];

impl SingleBead {
    pub fn new([power, speed, feed, width, height]: [f64; 5]) -> Self {
        Self { power, speed, feed, width, height }
    }

    pub fn values(&self) -> [f64; 5] {
        [self.power, self.speed, self.feed, self.width, self.height]
    }

    pub fn settings(&self) -> [f64; 3] {
        [self.power, self.speed, self.feed]
    }

    /// Of a parabola, in mm².
    pub fn section(&self) -> f64 {
        2.0 * self.width * self.height / 3.0
    }

    /// The share of the powder that it holds, at a density in g/cm³.
    pub fn catchment(&self, density: f64) -> f64 {
        self.section() * self.speed * density * 60.0 / 1000.0 / self.feed
    }

    /// Refuses what no process lays, which is most often a wrong unit.
    pub fn check(&self) -> Result<()> {
        for (Quantity { label, unit, range: [low, high], .. }, value) in QUANTITIES.into_iter().zip(self.values()) {
            if !(low..=high).contains(&value) {
                return Err(Error::new(message!(
                    "bead-value-out-of-range",
                    "{quantity} is {value} {unit}, outside {low} to {high} {unit}.",
                    quantity = Message::label(label),
                    value = significant(value, 4),
                    unit,
                    low,
                    high
                )));
            }
        }
        Ok(())
    }
}

pub fn check_count(count: usize) -> Result<()> {
    if count <= MOST_BEADS {
        return Ok(());
    }
    Err(Error::new(message!("too-many-beads", "A table may hold up to {MOST_BEADS} measured beads.", MOST_BEADS)))
}
