//! What stands in the cell, and where.

use crate::model::nozzle;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Machine {
    /// # Any machine
    /// Every format is written, and reach is not checked.
    #[default]
    Generic,
    /// # KUKA KR 6 R700 sixx
    Kr6R700,
    /// # KUKA KR 6 R900 sixx
    Kr6R900,
    /// # KUKA KR 6 R900-2
    #[serde(rename = "kr6-r900-2")]
    Kr6R900Two,
    /// # KUKA KR 16-2
    #[serde(rename = "kr16-2")]
    Kr16Two,
    /// # KUKA KR 16 R2010-2
    #[serde(rename = "kr16-r2010-2")]
    Kr16R2010Two,
    /// # KUKA KR 60-3 / HA
    #[serde(rename = "kr60-3")]
    Kr60Three,
    /// # KUKA KR 210 R2700-2
    #[serde(rename = "kr210-r2700-2")]
    Kr210R2700Two,
    /// # ABB IRB 2400/10
    Irb2400,
    /// # ABB IRB 4600-60/2.05
    Irb4600,
    /// # Fanuc M-20iA
    M20ia,
    /// # Fanuc M-710iC/50
    #[serde(rename = "m710ic-50")]
    M710ic50,
    /// # Yaskawa GP25
    Gp25,
    /// # Yaskawa GP50
    Gp50,
    /// # Other KUKA arm
    /// another KUKA arm, with your dimensions, limits and speeds.
    Kuka,
    /// # Other ABB arm
    /// another ABB arm, with your dimensions, limits and speeds.
    Abb,
    /// # Other Fanuc arm
    /// another Fanuc arm, with your dimensions, limits and speeds.
    Fanuc,
    /// # Other Yaskawa arm
    /// another Yaskawa arm, with your dimensions, limits and speeds.
    Yaskawa,
    /// # Three-axis CNC
    /// a G-code machine with X, Y and Z.
    ThreeAxis,
    /// # Five-axis CNC
    /// a G-code machine with X, Y, Z and a table that tilts and turns.
    FiveAxis,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Hardware {
    /// # Name
    /// What you call this cell. It is written in each program's header.
    #[schemars(extend("main" = true))]
    pub name: String,
    /// # Machine
    /// What carries the nozzle. KUKA arms run KRL, ABB RAPID, Fanuc TP, Yaskawa INFORM, and the others G-code.
    #[schemars(extend("main" = true))]
    pub machine: Machine,
    /// # Arm dimensions
    /// From the data sheet: a1 is the offset from axis 1 to axis 2, a2 from the elbow to axis 4, c1 the height of
    /// axis 2, c2 the lower arm, c3 the forearm, and c4 from the wrist to the flange.
    #[schemars(extend("parts" = ["a1", "a2", "c1", "c2", "c3", "c4"], "unit" = "mm", "unset" = "from the machine", "minimum" = -10_000, "maximum" = 10_000))]
    pub dimensions: Option<[f64; 6]>,
    /// # Lower limits
    /// The least value of each of an arm's six joints, or of the working point's X, Y and Z.
    #[schemars(extend("unit" = "° or mm", "unset" = "from the machine", "minimum" = -100_000, "maximum" = 100_000))]
    pub lower_limits: Option<Vec<f64>>,
    /// # Upper limits
    /// The greatest value of each of an arm's six joints, or of the working point's X, Y and Z.
    #[schemars(extend("unit" = "° or mm", "unset" = "from the machine", "minimum" = -100_000, "maximum" = 100_000))]
    pub upper_limits: Option<Vec<f64>>,
    /// # Axis speeds
    /// The top speed of each of an arm's six joints, or of X, Y and Z.
    #[schemars(extend("unit" = "°/s or mm/s", "unset" = "from the machine", "minimum" = 0.001, "maximum" = 100_000))]
    pub axis_speeds: Option<Vec<f64>>,
    /// # Home
    /// Where a program starts and ends: an arm's six joints, or X, Y and Z in the work offset. An
    /// arm keeps this pose's shoulder, elbow and wrist configuration throughout.
    #[schemars(extend("unit" = "° or mm", "unset" = "the usual one", "minimum" = -100_000, "maximum" = 100_000))]
    pub home: Option<Vec<f64>>,
    /// # Parallel link
    /// Whether the controller counts axis 3 from the horizontal, and not from the lower arm.
    #[schemars(extend("unset" = "from the machine"))]
    pub parallel_link: Option<bool>,
    /// # Singularity margin
    /// How near axis 5 may come to a straight wrist.
    #[schemars(range(min = 0.1, max = 45), extend("unit" = "°"))]
    #[default(5.0)]
    pub singularity_margin: f64,
    /// # Orientation speed
    /// The fastest that an arm may turn the nozzle relative to the part.
    #[schemars(range(min = 1, max = 500), extend("unit" = "°/s"))]
    #[default(120.0)]
    pub orientation_speed: f64,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum BeamAxis {
    /// # +Z
    #[default]
    #[serde(rename = "+z")]
    PlusZ,
    /// # −Z
    #[serde(rename = "-z")]
    MinusZ,
    /// # +X
    #[serde(rename = "+x")]
    PlusX,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Frames {
    /// # Tool frame
    /// The working point, where the beam meets the work, from the flange: X, Y, Z, then A, B, C
    /// about Z, Y and X. It must already hold the stand-off and any defocus.
    #[schemars(extend("parts" = ["X", "Y", "Z", "A", "B", "C"], "unit" = "mm, °", "main" = true, "unset" = "taught", "minimum" = -100_000, "maximum" = 100_000))]
    pub tool: Option<[f64; 6]>,
    /// # Base frame
    /// The part's frame, as X, Y, Z, A, B, C: from the table's face if there is a table, or else
    /// from the arm's foot or the machine's zero.
    #[schemars(extend("parts" = ["X", "Y", "Z", "A", "B", "C"], "unit" = "mm, °", "main" = true, "unset" = "taught", "minimum" = -1_000_000, "maximum" = 1_000_000))]
    pub base: Option<[f64; 6]>,
    /// # Base is a suggestion
    /// The base frame serves only the checks, and programs keep the base that is taught.
    pub base_is_suggested: bool,
    /// # Tool number
    /// The controller's own tool to use: TOOL_DATA in KRL, the tool in TP and INFORM, the length offset in G-code. The tool
    /// frame then serves only the checks.
    #[schemars(range(min = 1, max = 999), extend("unset" = "none"))]
    pub tool_number: Option<u32>,
    /// # Base number
    /// The controller's own base to use: BASE_DATA in KRL, the user frame in TP and INFORM, and 1 for G54 in G-code. The base frame
    /// then serves only the checks.
    #[schemars(range(min = 1, max = 999), extend("unset" = "none"))]
    pub base_number: Option<u32>,
    /// # Beam axis
    /// The axis of the tool frame that points along the beam, into the work.
    pub beam_axis: BeamAxis,
    /// # Roll
    /// The nozzle's turn about the vertical when it points down. Without it, the roll is chosen
    /// that keeps the wrist stillest.
    #[schemars(range(min = -180, max = 180), extend("unit" = "°", "unset" = "chosen"))]
    pub roll: Option<f64>,
    /// # Tool load
    /// For RAPID's tooldata: the head's mass, then X, Y and Z of its centre from the flange.
    #[schemars(extend("parts" = ["Mass", "X", "Y", "Z"], "unit" = "kg, mm", "minimum" = -10_000, "maximum" = 10_000))]
    #[default([8.0, 0.0, 0.0, 120.0])]
    pub tool_load: [f64; 4],
    /// # Approach height
    /// How far above the work the nozzle waits for powder and gas, and withdraws at the end.
    #[schemars(range(min = 1, max = 2000), extend("unit" = "mm"))]
    #[default(50.0)]
    pub approach: f64,
}

impl Frames {
    /// The base frame that a program may set.
    pub fn written_base(&self) -> Option<[f64; 6]> {
        self.base.filter(|_| !self.base_is_suggested)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TiltAxis {
    /// # X
    #[default]
    X,
    /// # Y
    Y,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Table {
    /// # Positioner
    /// Carry the part on a two-axis positioner that keeps the pool level: E1 tilts and E2 turns.
    #[schemars(extend("main" = true))]
    pub positioner: bool,
    /// # Table frame
    /// Where the table's two axes cross, as X, Y, Z, A, B, C from the arm's foot or the machine's
    /// zero. Its Z points up.
    #[schemars(extend("parts" = ["X", "Y", "Z", "A", "B", "C"], "unit" = "mm, °", "main" = true, "minimum" = -100_000, "maximum" = 100_000))]
    pub table_frame: [f64; 6],
    /// # Table height
    /// From where the axes cross up to the table's face.
    #[schemars(range(min = -5000, max = 5000), extend("unit" = "mm"))]
    pub table_height: f64,
    /// # Tilt axis
    /// The axis of the table frame that the table tilts about. In G-code, x gives A and y gives B.
    pub tilt_axis: TiltAxis,
    /// # Tilt limits
    /// The least and the greatest tilt.
    #[schemars(extend("parts" = ["From", "To"], "unit" = "°", "minimum" = -360, "maximum" = 360))]
    #[default([-120.0, 120.0])]
    pub tilt_limits: [f64; 2],
    /// # Turn limits
    /// The least and the greatest turn.
    #[schemars(extend("parts" = ["From", "To"], "unit" = "°", "unset" = "endless", "minimum" = -1_000_000, "maximum" = 1_000_000))]
    pub turn_limits: Option<[f64; 2]>,
    /// # Table speeds
    /// The top speeds of tilt and turn.
    #[schemars(extend("parts" = ["Tilt", "Turn"], "unit" = "°/s", "minimum" = 0.1, "maximum" = 10_000))]
    #[default([90.0, 120.0])]
    pub table_speeds: [f64; 2],
    /// # Reverse tilt
    /// A positive tilt turns the table against the right-hand rule.
    pub reverse_tilt: bool,
    /// # Reverse turn
    /// A positive turn moves the table clockwise, seen from above.
    pub reverse_turn: bool,
    /// # Directions checked
    /// Both axes were jogged, and turn as these settings say.
    pub sense_checked: bool,
    /// # Level tolerance
    /// How far the pool may lean near a positioner's pole, so that the table need not spin there.
    #[schemars(range(min = 0.1, max = 20), extend("unit" = "°"))]
    #[default(3.0)]
    pub level_tolerance: f64,
    /// # First external axis
    /// The external axis that tilts. The next one turns.
    #[schemars(range(min = 1, max = 5))]
    #[default(1)]
    pub external_axis: u32,
    /// # Positioner number
    /// The positioner's index in a KUKA controller's MACHINE_DEF.
    #[schemars(range(min = 2, max = 16))]
    #[default(2)]
    pub positioner_number: u32,
    /// # Positioner unit
    /// The positioner's mechanical unit in an ABB controller.
    #[default("STN1")]
    pub positioner_unit: String,
    /// # Tool centre point
    /// The G-code controller turns X, Y and Z with the table. If it does not, they are written as
    /// the machine must move, from where the table's axes cross.
    #[default(true)]
    pub tool_centre_point: bool,
}

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Nozzle {
    /// # Stand-off
    /// From the work to the nozzle's tip. It decides what the nozzle can reach, and moves no point.
    #[schemars(range(min = 1, max = 1000), extend("unit" = "mm"))]
    #[default(nozzle::STAND_OFF)]
    pub stand_off: f64,
    /// # Tip diameter
    /// Across the nozzle's tip.
    #[schemars(range(min = 1, max = 500), extend("unit" = "mm"))]
    #[default(nozzle::TIP_DIAMETER)]
    pub tip_diameter: f64,
    /// # Cone angle
    /// The whole angle of the cone that holds the nozzle.
    #[schemars(range(min = 0, max = 150), extend("unit" = "°"))]
    #[default(nozzle::CONE_ANGLE)]
    pub cone_angle: f64,
    /// # Cone length
    /// How far the cone reaches back from the tip. Nothing behind it is checked.
    #[schemars(range(min = 1, max = 2000), extend("unit" = "mm"))]
    #[default(nozzle::CONE_LENGTH)]
    pub cone_length: f64,
    /// # Plate depth
    /// How far the plate lies under the lowest point of the work, if that stands on a fixture.
    #[schemars(range(min = 0, max = 10_000), extend("unit" = "mm"))]
    pub plate_depth: f64,
    /// # Plate margin
    /// How far the plate reaches past the work.
    #[schemars(range(min = 0, max = 10_000), extend("unit" = "mm"))]
    #[default(100.0)]
    pub plate_margin: f64,
}

impl Nozzle {
    pub fn head(&self) -> nozzle::Head {
        let Self { stand_off, tip_diameter, cone_angle, cone_length, plate_depth, .. } = *self;
        let plate_depth = Some(plate_depth);
        nozzle::Head { stand_off, tip_diameter, cone_angle, cone_length, plate_depth, ..Default::default() }
    }
}
