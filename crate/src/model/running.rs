//! The settings of the stages that every planner gets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct RunSettings {
    /// # Lead-in
    /// A laser-off run-up in line with each bead, so that the machine is at speed when it fires.
    #[schemars(range(min = 0, max = 100), extend("unit" = "mm"))]
    pub lead_in: f64,
    /// # Lead-out
    /// A laser-off run-out in line with each bead, so that the machine brakes with the beam off.
    #[schemars(range(min = 0, max = 100), extend("unit" = "mm"))]
    pub lead_out: f64,
    /// # Minimum layer time
    /// After a quicker layer the nozzle backs off and waits, laser off, to let the part cool.
    #[schemars(range(min = 0, max = 3600), extend("unit" = "s"))]
    pub min_layer_time: f64,
    /// # First-layer power
    /// Power on the cold plate. It moves in equal steps to the nominal power as the part warms.
    #[schemars(range(min = 1, max = 50_000), extend("unit" = "W", "unset" = "no ramp"))]
    pub start_power: Option<f64>,
    /// # Ramp layers
    /// The number of layers before the nominal power is reached.
    #[schemars(range(min = 1, max = 10_000))]
    #[default(20)]
    pub ramp_layers: u32,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct AimSettings {
    /// # Lean limit
    /// How far the nozzle may lean from the normal, to clear what stands beside it or to turn more slowly.
    #[schemars(range(min = 0, max = 60), extend("unit" = "°"))]
    #[default(30.0)]
    pub max_lean: f64,
    /// # Turn rate limit
    /// The fastest that the nozzle's axis may turn. A bead that would need more is ended and begun again.
    #[schemars(range(min = 1, max = 10_000), extend("unit" = "°/s"))]
    #[default(120.0)]
    pub max_turn_rate: f64,
}
