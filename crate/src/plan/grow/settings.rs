//! What the user may choose, besides fill's settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct GrowSettings {
    /// # Wall thickness
    /// Builds the mesh as a wall this thick about its surface, as an open shell needs.
    #[schemars(range(min = 0.05, max = 500), extend("unit" = "mm", "unset" = "the part is a solid"))]
    pub wall_thickness: Option<f64>,
    /// # Base body
    /// A point on or near the body of the part's file that is there already. The others are built on it.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "mm", "unset" = "none"))]
    pub base_body: Option<[f64; 3]>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Features {
    /// # By turns
    /// A layer of each, so that each cools while the others are built.
    #[default]
    ByTurns,
    /// # One by one
    /// Each is finished before the next, with less travel, if the nozzle clears those that are.
    OneByOne,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct LayerSettings {
    /// # Separate features
    /// The order in which features that do not touch are built.
    pub features: Features,
    /// # Slope limit
    /// Warn of steeper layers, on which the pool may run, unless the cell has a positioner to hold it level.
    #[schemars(range(min = 0, max = 180), extend("unit" = "°"))]
    #[default(45.0)]
    pub max_slope: f64,
}
