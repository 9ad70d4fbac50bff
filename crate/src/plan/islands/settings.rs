//! The islands planner's own settings.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use smart_default::SmartDefault;

use crate::model::heat::IslandOrder;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// # At junctions
    /// Cross, tee, ell and straight islands along the skeleton (Qin 2024).
    #[default]
    Features,
    /// # Square grid
    /// Squares, wherever they fall: the baseline.
    Grid,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct IslandSettings {
    /// # Split
    /// How each layer is divided.
    #[schemars(extend("main" = true))]
    pub split: Method,
    /// # Island size
    /// The length that straight islands aim for, and the side of bulk islands and squares.
    #[schemars(range(min = 1, max = 10_000), extend("unit" = "mm", "main" = true))]
    #[default(53.3)]
    pub island_size: f64,
    /// # Branch length
    /// How far a junction's island reaches along each branch, from the junction's centre.
    #[schemars(range(min = 1, max = 3), extend("only_with" = {"split": ["features"]}, "unit" = "× width", "main" = true))]
    #[default(2.0)]
    pub branch_length: f64,
    /// # Island order
    /// The order of a layer's islands. An interpass limit may still put a cooler one first.
    pub island_order: IslandOrder,
    /// # Jump between islands
    /// How far apart consecutive islands are. 0 takes the nearest that is no neighbour, for the
    /// least travel; 1 jumps half way across the layer.
    #[schemars(range(min = 0, max = 1), extend("main" = true))]
    #[default(0.5)]
    pub spread: f64,
    /// # Shortest branch
    /// What stands out from a rib by less than this is no branch.
    #[schemars(range(min = 0.1, max = 1000), extend("only_with" = {"split": ["features"]}, "unit" = "mm"))]
    #[default(5.0)]
    pub min_branch: f64,
    /// # Shortest island
    /// A shorter stretch of rib is no island of its own, and goes to its neighbours.
    #[schemars(range(min = 0, max = 1), extend("only_with" = {"split": ["features"]}, "unit" = "× size"))]
    #[default(0.3)]
    pub min_remainder: f64,
    /// # Widest rib
    /// Anything wider is a web or a boss, and becomes bulk islands.
    #[schemars(range(min = 1, max = 1000), extend("only_with" = {"split": ["features"]}, "unit" = "mm"))]
    #[default(30.0)]
    pub max_rib_width: f64,
    /// # Seam stagger
    /// How far seams move from layer to layer, in a cycle of three.
    #[schemars(range(min = 0, max = 10), extend("unit" = "× spacing"))]
    #[default(2.0)]
    pub stagger: f64,
    /// # Recipes
    /// For each kind (cross, tee, ell, straight, bulk), any of pattern, angle, speed and power,
    /// as in {"cross": {"power": 2100}}.
    #[default(json!({}))]
    pub recipes: Value,
    /// # Island edits
    /// A kind or a recipe for the island at a place, in all layers or in a range, as in
    /// [{"at": [130, 110], "layers": [0, 9], "kind": "tee", "speed": 11}].
    #[default(json!([]))]
    pub island_edits: Value,
}
