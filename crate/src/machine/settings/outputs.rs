//! How laser, powder and gas are switched.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Outputs {
    /// # Laser output
    /// The digital output that turns the beam on.
    #[schemars(range(min = 0, max = 8192), extend("unset" = "1; LinuxCNC 0"))]
    pub laser_output: Option<u32>,
    /// # Powder output
    /// The digital output that runs the feeder.
    #[schemars(range(min = 0, max = 8192), extend("unset" = "2; LinuxCNC 1"))]
    pub powder_output: Option<u32>,
    /// # Gas output
    /// The digital output that opens the gas.
    #[schemars(range(min = 0, max = 8192), extend("unset" = "3; LinuxCNC 2"))]
    pub gas_output: Option<u32>,
    /// # Power output
    /// The analog output that sets the power.
    #[schemars(range(min = 0, max = 64), extend("unset" = "1; LinuxCNC 0"))]
    pub power_output: Option<u32>,
    /// # Laser signal
    /// In RAPID, the digital signal that turns the beam on.
    #[default("doLaser")]
    pub laser_signal: String,
    /// # Powder signal
    /// In RAPID, the digital signal that runs the feeder.
    #[default("doPowder")]
    pub powder_signal: String,
    /// # Gas signal
    /// In RAPID, the digital signal that opens the gas.
    #[default("doGas")]
    pub gas_signal: String,
    /// # Power signal
    /// In RAPID, the analog signal that sets the power.
    #[default("aoPower")]
    pub power_signal: String,
    /// # Full power
    /// What the laser gives at the top of the signal range.
    #[schemars(range(min = 1, max = 100_000), extend("unit" = "W", "main" = true))]
    #[default(4000.0)]
    pub full_power: f64,
    /// # Signal range
    /// The analog values at no power and at full power. Without it: 0 to 1 in KRL, 0 to 10 in
    /// RAPID and INFORM, 0 to 2000 in TP, 0 to 10000 for Sinumerik, and watts for LinuxCNC and Fanuc G-code.
    #[schemars(extend("parts" = ["From", "To"], "unset" = "by dialect", "minimum" = -1_000_000, "maximum" = 1_000_000))]
    pub signal_range: Option<[f64; 2]>,
    /// # Gas pre-flow
    /// How long the gas flows before the feeder starts.
    #[schemars(range(min = 0, max = 3600), extend("unit" = "s"))]
    #[default(2.0)]
    pub gas_lead: f64,
    /// # Powder pre-flow
    /// How long the feeder runs before the nozzle approaches the work.
    #[schemars(range(min = 0, max = 3600), extend("unit" = "s"))]
    #[default(10.0)]
    pub powder_lead: f64,
    /// # Gas post-flow
    /// How long the gas flows on after the feeder stops.
    #[schemars(range(min = 0, max = 3600), extend("unit" = "s"))]
    #[default(5.0)]
    pub gas_trail: f64,
    /// # Laser-on delay
    /// How long the beam takes to come on. The output is switched this much early.
    #[schemars(range(min = 0, max = 0.5), extend("unit" = "s"))]
    pub laser_on_delay: f64,
    /// # Laser-off delay
    /// How long the beam takes to go off. The output is switched this much early.
    #[schemars(range(min = 0, max = 0.5), extend("unit" = "s"))]
    pub laser_off_delay: f64,
}

/// Everything in a cell that a controller runs as it was typed. No other setting can carry code.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct OwnCode {
    /// # Start block
    /// Lines of your own, run with the laser off before the first move. They are not checked.
    pub start_code: Vec<String>,
    /// # End block
    /// Lines of your own, run with the laser off after the last move. They are not checked.
    pub end_code: Vec<String>,
    /// # Laser-on code
    /// For Sinumerik and Fanuc, what turns the beam on as the next move starts.
    #[schemars(extend("unset" = "by dialect"))]
    pub laser_on_code: Option<String>,
    /// # Laser-off code
    /// For Sinumerik and Fanuc, what turns the beam off as the next move starts.
    #[schemars(extend("unset" = "by dialect"))]
    pub laser_off_code: Option<String>,
    /// # Power code
    /// For Sinumerik and Fanuc, what sets the power. {power} stands for the signal's value.
    #[schemars(extend("unset" = "by dialect"))]
    pub power_code: Option<String>,
    /// # Powder-on code
    /// For Sinumerik and Fanuc, what starts the feeder.
    #[schemars(extend("unset" = "by dialect"))]
    pub powder_on_code: Option<String>,
    /// # Powder-off code
    /// For Sinumerik and Fanuc, what stops the feeder.
    #[schemars(extend("unset" = "by dialect"))]
    pub powder_off_code: Option<String>,
    /// # Gas-on code
    /// For Sinumerik and Fanuc, what opens the gas.
    #[schemars(extend("unset" = "by dialect"))]
    pub gas_on_code: Option<String>,
    /// # Gas-off code
    /// For Sinumerik and Fanuc, what shuts the gas.
    #[schemars(extend("unset" = "by dialect"))]
    pub gas_off_code: Option<String>,
    /// # Centre-point-on code
    /// For five-axis LinuxCNC, what makes X, Y and Z turn with the table. If they always do, give a comment.
    #[schemars(extend("unset" = "M428"))]
    pub centre_point_on_code: Option<String>,
    /// # Centre-point-off code
    /// For five-axis LinuxCNC, what ends that.
    #[schemars(extend("unset" = "M429"))]
    pub centre_point_off_code: Option<String>,
}
