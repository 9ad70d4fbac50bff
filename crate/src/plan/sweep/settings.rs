//! What the sweep planner asks of the user.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct LoftSettings {
    /// # Sections
    /// A loft's sections in building order, two or more, sized to the middle of the wall:
    /// circle:D, ellipse:W,H, rectangle:W,H[,CORNER_RADIUS], polygon:SIDES,D (across the corners),
    /// polygon:X,Y,X,Y,... or outline[:N[,SCALE]] (the Nth largest in the outline file).
    /// They are evenly spread, unless @P puts one at P percent of the centreline.
    #[schemars(extend("main" = true))]
    pub section: Vec<String>,
    /// # Centreline
    /// A loft's centreline, which leaves the origin along z: line:LENGTH, arc:RADIUS,ANGLE
    /// (toward x) or spline:X,Y,Z,X,Y,Z,... (through those points).
    #[schemars(extend("main" = true, "unset" = "none"))]
    pub centreline: Option<String>,
    /// # Twist
    /// How far a loft's sections turn about the centreline from start to end, counter-clockwise
    /// as the nozzle sees them.
    #[schemars(range(min = -3600, max = 3600), extend("unit" = "°", "main" = true))]
    pub twist: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Pattern {
    /// # Helix
    /// One laser start. Thick and open walls are laid in level passes, linked with the laser on.
    #[default]
    Helix,
    /// # Rings
    /// Each ring or pass on its own, with the laser off in between.
    Rings,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Aim {
    /// # Centreline
    /// Along the centreline's tangent, normal to the layer.
    #[default]
    Centreline,
    /// # Wall
    /// Along the wall's own direction, for walls that flare.
    Wall,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct SweepSettings {
    /// # Pattern
    /// How the layers are joined.
    #[schemars(extend("main" = true))]
    pub pattern: Pattern,
    /// # Nozzle aim
    /// What the nozzle's axis follows.
    #[schemars(extend("main" = true))]
    pub aim: Aim,
    /// # Start near
    /// A mesh is built from the end that lies nearest to this point.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "mm", "unset" = "the lowest flat end"))]
    pub start_near: Option<[f64; 3]>,
    /// # Wall thickness
    /// Thickness to build about the mid-surface, measured in the layer.
    #[schemars(range(min = 0.05, max = 500), extend("unit" = "mm", "unset" = "a solid's own, or one bead"))]
    pub wall_thickness: Option<f64>,
    /// # Stock on the end
    /// Lay the last layer on the far end face, as stock to face off. Without it, the top of the
    /// last layer is that face.
    #[default(true)]
    pub end_stock: bool,
    /// # Sideways step limit
    /// How far a bead may lie to the side of the one below before light leaks past the wall.
    #[schemars(range(min = 0.01, max = 1), extend("unit" = "× width"))]
    #[default(0.15)]
    pub max_side_step: f64,
    /// # Defocus
    /// From the surface being deposited on to the beam's focus. Negative puts the focus in the work.
    #[schemars(range(min = -500, max = 500), extend("unit" = "mm"))]
    pub defocus: f64,
    /// # Pivot
    /// From the focus, toward the nozzle, to the point that the machine positions and turns about.
    /// With the defocus it moves the pivot path, never toolpath.csv.
    #[schemars(range(min = -2000, max = 2000), extend("unit" = "mm"))]
    pub pivot: f64,
}
