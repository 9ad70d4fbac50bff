//! The settings of compensation and of flatness.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use crate::geometry::{Point2, Point3};
use crate::model::import::Unit;
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// # By volume
    /// Lays the missing volume, by speed and local spacing, in as few layers as the limits allow.
    #[default]
    Volume,
    /// # By spacing
    /// Qin 2021: a tighter spacing within the dents' outlines, one layer for each deviation slice.
    Spacing,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct CompensateSettings {
    /// # Scanned at height
    /// The height above the plate that the build should have reached when it was scanned. Without
    /// it, the whole number of layers nearest to the scanned top.
    #[schemars(range(min = 0.01, max = 10_000), extend("unit" = "mm", "main" = true, "unset" = "from the scan"))]
    pub at_height: Option<f64>,
    /// # Method
    /// How the missing metal is laid.
    #[schemars(extend("main" = true))]
    pub method: Method,
    /// # Fill dents only
    /// Lays metal only in the dents, and leaves the rest of the top as it is.
    pub patch_only: bool,
    /// # Finish the part
    /// Goes on with the rest of the part from the new height.
    pub finish_part: bool,
    /// # Height tolerance
    /// The deviation beyond which an area counts as a dent or a mound.
    #[schemars(range(min = 0.01, max = 20), extend("unit" = "mm"))]
    #[default(0.2)]
    pub threshold: f64,
    /// # Spacing in dents
    /// The spacing within dents when levelling by spacing, and that of the first layer when levelling by volume.
    /// Without it, 87% of the spacing, as in Qin 2021.
    #[schemars(range(min = 0.05, max = 50), extend("unit" = "mm", "unset" = "derived"))]
    pub dent_spacing: Option<f64>,
    /// # Layer limit
    /// The most layers to level in. What they cannot level is left, and reported.
    #[schemars(range(min = 1, max = 100))]
    #[default(12)]
    pub max_layers: u32,
    /// # Outline coarseness
    /// Scales the cells on which the outlines of dents are traced. A larger value gives smoother outlines.
    #[schemars(range(min = 1, max = 1.5))]
    #[default(1.2)]
    pub grid_factor: f64,
    /// # Flat layers
    /// Keeps each layer at one height, as CLI files need. The stand-off then varies with the deviation.
    pub flat_layers: bool,
    /// # Nozzle clearance
    /// How far a high spot under the nozzle may stand above the working point: the stand-off, less a margin.
    #[schemars(range(min = 0.1, max = 500), extend("unit" = "mm"))]
    #[default(6.0)]
    pub nozzle_clearance: f64,
    /// # Nozzle radius
    /// How far from its axis the nozzle's tip reaches.
    #[schemars(range(min = 0.5, max = 100), extend("unit" = "mm"))]
    #[default(8.0)]
    pub nozzle_radius: f64,
    /// # Part's unit
    /// The unit of a part file that states none, if it is not that of the scan.
    #[schemars(extend("unset" = "as the scan"))]
    pub part_unit: Option<Unit>,
}

impl CompensateSettings {
    /// Qin 2021 lays dents at 2.0 mm, where the rest is at 2.3 mm.
    pub fn dent_spacing(&self, spacing: f64) -> f64 {
        self.dent_spacing.unwrap_or(spacing * 2.0 / 2.3)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    /// # As scanned
    /// The scan is in the part's frame already, or the origin puts it there.
    None,
    /// # Automatic
    /// By the plate's plane and the part's outline.
    Auto,
    /// # By point pairs
    /// From the point pairs, refined by the plate and the outline where the scan shows them.
    Points,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct AlignSettings {
    /// # Alignment
    /// How the scan is laid on the part. Without it: points if pairs are given, none if an origin
    /// is, and otherwise auto.
    #[schemars(extend("main" = true, "unset" = "derived"))]
    pub align: Option<Align>,
    /// # Point pairs
    /// Six numbers for each pair: x, y and z in the scan, then x, y and z of the same place on the part.
    #[schemars(extend("unit" = "mm", "unset" = "none"))]
    pub pairs: Option<Vec<f64>>,
    /// # Expected turn
    /// Roughly how far the scan must turn counter-clockwise to lie on the part. It decides between
    /// poses that a symmetric outline fits equally well.
    #[schemars(range(min = -360, max = 360), extend("unit" = "°", "unset" = "the least"))]
    pub turn: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct CleanSettings {
    /// # Crop
    /// Keeps only the points between two corners, x, y, x, y, in the scan's own frame.
    #[schemars(extend("parts" = ["X1", "Y1", "X2", "Y2"], "unit" = "mm", "unset" = "the whole scan"))]
    pub crop: Option<[f64; 4]>,
    /// # Smoothing
    /// How widely the scan's noise is smoothed out (one standard deviation). 0 turns it off.
    #[schemars(range(min = 0, max = 10), extend("unit" = "mm"))]
    #[default(0.5)]
    pub smoothing: f64,
    /// # Widest gap to bridge
    /// Gaps in the scan up to this width are bridged. Wider ones are unknown.
    #[schemars(range(min = 0, max = 100), extend("unit" = "mm"))]
    #[default(5.0)]
    pub max_dropout: f64,
}

impl CleanSettings {
    pub fn cropped(&self, mut points: Vec<Point3>) -> Result<Vec<Point3>> {
        if let Some([x, y, other_x, other_y]) = self.crop {
            let (one, other) = (Point2::new(x, y), Point2::new(other_x, other_y));
            points.retain(|point| point.xy() >= one.inf(&other) && point.xy() <= one.sup(&other));
        }
        if points.is_empty() {
            return Err(
                Error::new(message!("crop-empty", "No point of the scan lies within the crop.")).with_setting("crop")
            );
        }
        Ok(points)
    }
}

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct FlatnessSettings {
    /// # Every point
    /// Measures every point as it is, with no cleaning and no choice of surface.
    pub raw: bool,
    /// # Surface at
    /// Measures the surface that lies at this x and y.
    #[schemars(extend("parts" = ["X", "Y"], "unit" = "mm", "unset" = "the top"))]
    pub surface_at: Option<[f64; 2]>,
}
