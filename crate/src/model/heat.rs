//! The settings of the heat model, which every planner gets.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct HeatSettings {
    /// # Report heat
    /// Predict temperatures, and put them in the report. That alone never changes the path. The page shows them
    /// either way.
    pub heat: bool,
    /// # Interpass limit
    /// Wait before each layer until the one below has cooled to this, on average. Where a layer has several
    /// regions, a cooler one goes before one that is over it.
    #[schemars(range(min = 0, max = 3000), extend("unit" = "°C", "unset" = "no waits"))]
    pub max_interpass: Option<f64>,
    /// # Power schedule
    /// Lower the power as the metal under the beam warms, so that the pool keeps the size that it has on cold
    /// metal. It starts from the first-layer power, if there is one, and takes the place of the ramp.
    pub power_schedule: bool,
    /// # Lowest power
    /// The schedule goes no lower.
    #[schemars(range(min = 1, max = 50_000), extend("only_with" = {"power_schedule": [true]}, "unit" = "W", "unset" = "half of the first"))]
    pub min_power: Option<f64>,
    /// # Plate size
    /// Length in x, width in y and thickness of the plate, which is centred under the path. Without it, the plate
    /// reaches 25 mm past the work and is 20 mm thick. A base that is known only by its surface has that thickness.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "mm", "unset" = "derived", "minimum" = 0.1, "maximum" = 100_000))]
    pub plate: Option<[f64; 3]>,
    /// # Ambient temperature
    /// Of the gas, the powder, and the stock at the start.
    #[schemars(range(min = -50, max = 1000), extend("unit" = "°C"))]
    #[default(20.0)]
    pub ambient: f64,
    /// # Absorptivity
    /// Share of the laser's power that heats the work.
    #[schemars(range(min = 0.01, max = 1), extend("unset" = "from material or readings"))]
    pub absorptivity: Option<f64>,
    /// # Convection
    /// Heat lost to the gas from every open face, the plate's underside too.
    #[schemars(range(min = 0, max = 10_000), extend("unit" = "W/(m² K)", "unset" = "20, or from readings"))]
    pub convection: Option<f64>,
    /// # Emissivity
    /// Of every open face. 0 turns radiation off.
    #[schemars(range(min = 0, max = 1))]
    #[default(0.4)]
    pub emissivity: f64,
    /// # Conductivity
    /// Thermal conductivity, the same at every temperature.
    #[schemars(range(min = 0.1, max = 1000), extend("unit" = "W/(m K)", "unset" = "from material"))]
    pub conductivity: Option<f64>,
    /// # Heat capacity
    /// Specific heat, the same at every temperature. With the conductivity given too, there is no latent heat.
    #[schemars(range(min = 50, max = 5000), extend("unit" = "J/(kg K)", "unset" = "from material"))]
    pub heat_capacity: Option<f64>,
    /// # Solidus
    /// Below this temperature the metal has frozen.
    #[schemars(range(min = 100, max = 3500), extend("unit" = "°C", "unset" = "from material"))]
    pub solidus: Option<f64>,
    /// # Pyrometer readings
    /// Pairs of a layer and the °C of the metal just before it began, as in 5,310,20,540. They must be of this
    /// job, run with no interpass limit and no schedule. Absorptivity and convection are fitted to them, unless given.
    #[schemars(extend("unset" = "none", "minimum" = -50, "maximum" = 1_000_000))]
    pub readings: Option<Vec<f64>>,
}

impl HeatSettings {
    /// Whether the path depends on the prediction.
    pub fn steers(&self) -> bool {
        self.max_interpass.is_some() || self.power_schedule
    }

    pub fn is_asked_for(&self) -> bool {
        self.heat || self.steers() || self.readings.as_ref().is_some_and(|readings| !readings.is_empty())
    }
}

/// The order of a layer's islands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum IslandOrder {
    /// # Far apart
    /// Far apart, by distance alone (Qin 2024).
    #[default]
    Spread,
    /// # Nearest next
    /// Always on to the nearest: the baseline.
    Sequential,
    /// # Coolest next
    /// Always on to the one that the heat model finds coolest.
    Coolest,
}
