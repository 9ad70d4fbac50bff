//! What a user can say about a file that the file does not say itself.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

/// In mm across. A part outside these sizes is more likely to be in a mistaken unit than to be built by deposition.
pub const SMALLEST_PART: f64 = 10.0;
pub const LARGEST_PART: f64 = 2000.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    /// # Millimetres
    Mm,
    /// # Centimetres
    Cm,
    /// # Metres
    M,
    /// # Inches
    Inch,
    /// # Micrometres
    Um,
}

impl Unit {
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::Inch => 25.4,
            Self::Um => 0.001,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    /// # +Z
    Z,
    /// # +Y
    Y,
    /// # +X
    X,
    /// # −Z
    #[serde(rename = "-z")]
    MinusZ,
    /// # −Y
    #[serde(rename = "-y")]
    MinusY,
    /// # −X
    #[serde(rename = "-x")]
    MinusX,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// # Point (1.5)
    Point,
    /// # Comma (1,5)
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Camera {
    /// # Kinect v2
    #[serde(rename = "kinect-v2")]
    KinectV2,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct ImportSettings {
    /// # Unit
    /// The unit of a file that states none.
    #[schemars(extend("unset" = "mm"))]
    pub unit: Option<Unit>,
    /// # Scale
    /// Multiplies every length in the file.
    #[default(1.0)]
    #[schemars(range(min = 1e-6, max = 1e6))]
    pub scale: f64,
    /// # Up axis
    /// The file's axis that points away from the plate.
    #[default(Axis::Z)]
    pub up: Axis,
    /// # Face on the plate
    /// The outward normal, in the file's own frame, of the face to lay on the plate. Replaces the up axis.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unset" = "none"))]
    pub lay_flat: Option<[f64; 3]>,
    /// # Rotation
    /// Turns about x, then y, then z, once the part stands upright.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "°", "unset" = "0, 0, 0"))]
    pub rotate: Option<[f64; 3]>,
    /// # Extrusion height
    /// The height to extrude a drawing's outlines to.
    #[schemars(range(min = 0.001, max = 100_000), extend("unit" = "mm", "unset" = "asked for"))]
    pub height: Option<f64>,
    /// # Chord tolerance
    /// How far facets may stray from the curves and surfaces of a STEP, DXF or SVG file.
    #[default(0.01)]
    #[schemars(range(min = 0.001, max = 1), extend("unit" = "mm"))]
    pub chord_tolerance: f64,
    /// # Join tolerance
    /// The widest gap between a drawing's lines that is closed.
    #[default(0.05)]
    #[schemars(range(min = 0, max = 1000), extend("unit" = "mm"))]
    pub join_tolerance: f64,
    /// # Ignore open lines
    /// Plans on a drawing's closed outlines even if other lines look like an outline with a gap.
    pub ignore_open_lines: bool,
    /// # Drawing layers
    /// The layers of a DXF file to read, with commas between.
    #[schemars(extend("unset" = "all that are shown"))]
    pub drawing_layers: Option<String>,
    /// # Outlines to leave out
    /// The x and y of a point on each, in the drawing's own numbers.
    #[schemars(extend("unset" = "none"))]
    pub leave_out: Option<Vec<f64>>,
    /// # Pitch
    /// The distance between a height matrix's columns (X) and between its rows (Y), as the sensor was set.
    #[schemars(extend("parts" = ["X", "Y"], "unit" = "mm", "unset" = "the file's, if any"))]
    pub pitch: Option<[f64; 2]>,
    /// # Origin
    /// Where a height matrix's first cell and zero height lie. Shifts a cloud or a mesh by this much, after any turn.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unit" = "mm", "unset" = "from the file, or 0, 0, 0"))]
    pub origin: Option<[f64; 3]>,
    /// # No-data value
    /// A further value that marks a missing height, besides the usual ones.
    #[schemars(extend("unset" = "none"))]
    pub invalid_value: Option<f64>,
    /// # Columns
    /// The columns of a table that hold x, y and z, counted from 1.
    #[schemars(extend("parts" = ["X", "Y", "Z"], "unset" = "from the header"))]
    pub columns: Option<[f64; 3]>,
    /// # Table units
    /// The unit of a table's x, y and z, in place of what it states: one name or three, as in mm,mm,um.
    #[schemars(extend("unset" = "from the file"))]
    pub table_units: Option<String>,
    /// # Decimal mark
    /// The decimal mark of a table.
    #[schemars(extend("unset" = "from the file"))]
    pub decimal: Option<Decimal>,
    /// # Sheet
    /// The name of the workbook's sheet to read.
    #[schemars(extend("unset" = "the one with numbers"))]
    pub sheet: Option<String>,
    /// # Height per count
    /// The height or depth that one count of an image stands for.
    #[schemars(range(min = 1e-9, max = 1000), extend("unit" = "mm", "unset" = "one unit for depth"))]
    pub image_step: Option<f64>,
    /// # Depth camera
    /// The camera that took a depth image, for its typical intrinsics.
    #[schemars(extend("unset" = "none"))]
    pub camera: Option<Camera>,
    /// # Camera intrinsics
    /// A depth image's fx, fy, cx and cy.
    #[schemars(extend("parts" = ["fx", "fy", "cx", "cy"], "unit" = "pixels", "unset" = "the camera's"))]
    pub intrinsics: Option<[f64; 4]>,
}
