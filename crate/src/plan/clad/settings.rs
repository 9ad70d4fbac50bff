//! What the user may choose.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::area::Zone;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Pattern {
    /// # Parallel tracks
    /// Tracks at equal distance along the surface, to both sides of a first one.
    #[default]
    Parallel,
    /// # Rings
    /// Rings at equal distance round a point or from an edge.
    Rings,
    /// # Spiral
    /// Those rings joined into a spiral, or a helix on a shaft.
    Spiral,
    /// # Plane cuts
    /// Cuts by parallel planes, which spread where the surface is steep. A baseline to compare with.
    Planes,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum RingsFrom {
    /// # Automatic
    /// An edge on a shaft or round a hole in the middle, and otherwise a point.
    #[default]
    Auto,
    /// # A point
    /// The first picked point, or else the middle.
    Point,
    /// # An edge
    /// The edge nearest to the first picked point, or else the one round the middle, or else the longest.
    Edge,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// # Zigzag
    /// Each track starts at the end nearer to the nozzle.
    #[default]
    Zigzag,
    /// # One way
    /// Every track runs the same way.
    OneWay,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Table {
    /// # Automatic
    /// Removes a plane that something stands on.
    #[default]
    Auto,
    /// # Remove it
    /// Removes the largest plane.
    Remove,
    /// # Keep it
    /// Treats the whole scan as the part.
    Keep,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct TrackSettings {
    /// # Overlap
    /// Share of a bead's width that the next bead covers. Tracks lie (1 − overlap) × width apart.
    #[schemars(range(min = 0, max = 0.9), extend("main" = true))]
    #[default(0.5)]
    pub overlap: f64,
    /// # Pattern
    /// How the tracks are laid out.
    #[schemars(extend("main" = true))]
    pub pattern: Pattern,
    /// # Layers
    /// Each lies on the one before, with its tracks shifted by half a spacing.
    #[schemars(range(min = 1, max = 100), extend("main" = true))]
    #[default(1)]
    pub layers: u32,
    /// # Edge pass
    /// Begins each layer with a track along every edge of the area, which keeps the coat thick out to there.
    pub edge_pass: bool,
    /// # Track order
    /// Which way each track runs.
    pub order: Order,
    /// # Track direction
    /// The way that the first track runs. Without it, the main axis that spaces the tracks most evenly.
    #[schemars(extend("only_with" = {"pattern": ["parallel", "planes"]}, "parts" = ["X", "Y", "Z"], "unset" = "best axis"))]
    pub direction: Option<[f64; 3]>,
    /// # First track through
    /// One or two points on the first track, or the centre of rings: x, y, z of each.
    #[schemars(extend("unit" = "mm", "unset" = "the middle"))]
    pub through: Option<Vec<f64>>,
    /// # Rings from
    /// Where rings and spirals begin.
    #[schemars(extend("only_with" = {"pattern": ["rings", "spiral"]}))]
    pub rings_from: RingsFrom,
    /// # Longest move
    /// The longest move along a track.
    #[schemars(range(min = 0.00001, max = 100), extend("unit" = "mm"))]
    #[default(1.0)]
    pub max_move: f64,
    /// # Path tolerance
    /// A step is divided until its chord strays no more than this from the track.
    #[schemars(range(min = 0.001, max = 1), extend("unit" = "mm"))]
    #[default(0.01)]
    pub path_tolerance: f64,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct SurfaceSettings {
    /// # Object to clad
    /// A point on or near the object to clad, when the file holds several.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "mm", "unset" = "the largest"))]
    pub object: Option<[f64; 3]>,
    /// # Area
    /// Where to clad: a list of {"face":[x,y,z]}, {"box":[[x,y,z],[x,y,z]]} and
    /// {"lasso":{"view":[x,y,z],"outline":[[x,y,z],…]}}. If empty, a scan's whole object or a mesh's largest face.
    pub area: Vec<Zone>,
    /// # Keep out
    /// Where no bead may reach, in the same form as the area.
    pub keep_out: Vec<Zone>,
    /// # Edge margin
    /// How far the centre of a track stays from every edge of the area.
    #[schemars(range(min = 0, max = 500), extend("unit" = "mm"))]
    pub margin: f64,
    /// # Other side
    /// Clad the other side of a scan or an open mesh, such as the bore of a tube.
    pub other_side: bool,
    /// # Table in the scan
    /// What to do with the plane that a scanned part stands on.
    pub table: Table,
    /// # Smoothing
    /// The radius over which a scan is smoothed. A larger one steadies the nozzle, and rounds off more detail.
    #[schemars(range(min = 0.05, max = 200), extend("unit" = "mm", "unset" = "from the noise"))]
    pub smoothing: Option<f64>,
    /// # Crease angle
    /// A sharper bend than this ends a face.
    #[schemars(range(min = 1, max = 100), extend("unit" = "°"))]
    #[default(40.0)]
    pub crease_angle: f64,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct NozzleSettings {
    /// # Lead angle
    /// Leans the nozzle from the normal toward the way that it moves. Negative leans it back.
    #[schemars(range(min = -45, max = 45), extend("unit" = "°"))]
    pub lead_angle: f64,
    /// # Axial offset
    /// Moves every point this far out along the nozzle axis. Leave it at 0 if the robot's tool
    /// centre is the working point.
    #[schemars(range(min = 0, max = 200), extend("unit" = "mm"))]
    pub axial_offset: f64,
    /// # Tilt limit
    /// The most that the nozzle may lean from upright: from the table's normal if there is a table, else from z.
    #[schemars(range(min = 0, max = 180), extend("unit" = "°", "unset" = "none"))]
    pub max_tilt: Option<f64>,
}
