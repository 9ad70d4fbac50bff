//! How closely a program follows the toolpath, and how it is cut into files.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    /// # LinuxCNC
    #[default]
    Linuxcnc,
    /// # Sinumerik
    Sinumerik,
    /// # Fanuc
    Fanuc,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct ProgramSettings {
    /// # G-code dialect
    /// The controller that G-code is written for.
    #[schemars(extend("main" = true))]
    pub dialect: Dialect,
    /// # Position tolerance
    /// How far the program's moves may stray from the toolpath when points are left out.
    #[schemars(range(min = 0.002, max = 5), extend("unit" = "mm"))]
    #[default(0.05)]
    pub position_tolerance: f64,
    /// # Angle tolerance
    /// How far the beam may lean from the toolpath's axis.
    #[schemars(range(min = 0.05, max = 20), extend("unit" = "°"))]
    #[default(0.5)]
    pub angle_tolerance: f64,
    /// # Speed tolerance
    /// How far a move's speed may differ from the toolpath's.
    #[schemars(range(min = 0.1, max = 25), extend("unit" = "%"))]
    #[default(2.0)]
    pub speed_tolerance: f64,
    /// # Blend distance
    /// How far before a point an arm or a Sinumerik may leave the path to round the corner.
    #[schemars(range(min = 0.01, max = 20), extend("unit" = "mm"))]
    #[default(0.5)]
    pub blend: f64,
    /// # Lines in a file
    /// Split a longer program, where the laser is off, into files that a main program calls.
    #[schemars(range(min = 100, max = 100_000_000), extend("unset" = "one file"))]
    pub max_file_lines: Option<u32>,
    /// # Size budget
    /// What the controller can hold at once. A larger program gives a warning, or is cut into several that fit.
    #[schemars(range(min = 0.001, max = 100_000), extend("unit" = "MB", "unset" = "4 for an arm"))]
    pub size_budget: Option<f64>,
    /// # Program number
    /// The O number of a Fanuc program. Its parts take the numbers after it, and a dry run those 4000 away.
    #[schemars(range(min = 1, max = 7999))]
    #[default(1000)]
    pub program_number: u32,
    /// # Look-ahead
    /// Switches a Fanuc control's contour control on with G5.1 Q1. Without it, short moves are slowed and lay too much.
    #[default(true)]
    pub look_ahead: bool,
}
