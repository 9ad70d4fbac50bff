//! What the user may choose, besides the settings of the layers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use crate::model::import::Unit;
use crate::plan::clad::area::Zone;

#[derive(Debug, Clone, PartialEq, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct RepairSettings {
    /// # Least depth to fill
    /// Damage that is nowhere deeper than this is left as it is. A noisy scan raises it.
    #[schemars(range(min = 0.02, max = 20), extend("unit" = "mm"))]
    #[default(0.2)]
    pub threshold: f64,
    /// # Defects to leave
    /// The numbers of the defects that are not to be filled.
    #[schemars(extend("unset" = "none"))]
    pub skip: Option<Vec<f64>>,
    /// # Machine first
    /// Plans each defect that is too steep or narrow on a scooped-out pocket, which must be machined before the run.
    pub machine_first: bool,
    /// # Marked damage
    /// Where the damage is: a list of {"box":[[x,y,z],[x,y,z]]} and {"lasso":{"view":[x,y,z],"outline":[[x,y,z],…]}}.
    /// Without a design, the surface round it is continued across.
    pub area: Vec<Zone>,
    /// # Point pairs
    /// Six numbers for each pair: x, y and z in the scan, then x, y and z of the same place on the part.
    #[schemars(extend("unit" = "mm", "unset" = "none"))]
    pub pairs: Option<Vec<f64>>,
    /// # Part's unit
    /// The unit of a part file that states none, if it is not that of the scan.
    #[schemars(extend("unset" = "as the scan"))]
    pub part_unit: Option<Unit>,
}
