//! The fill planner's own settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Pattern {
    /// # Continuous spiral
    /// Connected spirals: one unbroken path for each region.
    #[default]
    Continuous,
    /// # Subarea zigzag
    /// A zigzag and a contour in each monotone subarea (Bian 2006).
    Subarea,
    /// # Grouped lines
    /// Contours, then lines at a fixed spacing: the baseline.
    Grouped,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ContourOrder {
    /// # Automatic
    /// Whatever needs the fewest laser starts.
    #[default]
    Auto,
    /// # Before the fill
    /// Before the inside, at the cost of more starts.
    First,
    /// # After the fill
    /// After the inside, at the cost of more starts.
    Last,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct FillSettings {
    /// # Pattern
    /// How each layer is filled.
    #[schemars(extend("main" = true))]
    pub pattern: Pattern,
    /// # Level the layers
    /// Adjust positions and speeds against the predicted error in thickness.
    #[schemars(extend("main" = true))]
    #[default(true)]
    pub level: bool,
    /// # Scan angle
    /// Direction of the first layer's scan lines, from +X. The continuous pattern has none.
    #[schemars(range(min = -360, max = 360), extend("only_with" = {"pattern": ["subarea", "grouped"]}, "unit" = "°"))]
    pub angle: f64,
    /// # Angle step
    /// How far the scan lines turn with each layer.
    #[schemars(range(min = -360, max = 360), extend("only_with" = {"pattern": ["subarea", "grouped"]}, "unit" = "°"))]
    #[default(90.0)]
    pub angle_step: f64,
    /// # Contours
    /// Beads that follow the outline before the inside begins.
    #[schemars(range(min = 1, max = 50))]
    #[default(1)]
    pub contours: u32,
    /// # Contour order
    /// When the contours are laid.
    pub contour_order: ContourOrder,
    /// # Machining allowance
    /// Stock added to the sides and the top.
    #[schemars(range(min = 0, max = 100), extend("unit" = "mm"))]
    pub allowance: f64,
    /// # Thinnest wall
    /// Thinner features get no bead, and are reported.
    #[schemars(range(min = 0.1, max = 1), extend("unit" = "× spacing"))]
    #[default(0.4)]
    pub thinnest_wall: f64,
    /// # Overhang limit
    /// Warn of walls that lean out by more than this from the vertical.
    #[schemars(range(min = 0, max = 89), extend("unit" = "°"))]
    #[default(35.0)]
    pub overhang_angle: f64,
    /// # Gap tolerance
    /// Gaps in the mesh up to this width are closed, and reported. A wider one is refused.
    #[schemars(range(min = 0, max = 50), extend("unit" = "mm"))]
    #[default(0.5)]
    pub gap_tolerance: f64,
}
