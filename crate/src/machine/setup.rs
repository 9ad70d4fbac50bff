//! A cell whose settings are known to fit together.

use std::f64::consts::{FRAC_PI_2, PI};

use super::arm::{Arm, Joints, Maker};
use super::frame::{self, Frame, Rotation};
use super::settings::{BeamAxis, Frames, Hardware, Machine, Nozzle, Outputs, OwnCode, ProgramSettings, Table};
use super::{Cell, arms};
use crate::geometry::Vector3;
use crate::model::stock::{Body, Stock};
use crate::{Error, Message, Result};

/// Stands in for a tool frame that was not given: this far straight out from the flange.
const STAND_IN_TOOL_LENGTH: f64 = 300.0;
const MOST_CODE_LINES: usize = 1000;
/// LinuxCNC reads no longer line.
const MOST_CODE_COLUMNS: usize = 250;

#[derive(Clone)]
pub struct Setup {
    pub hardware: Hardware,
    pub frames: Frames,
    pub table: Table,
    pub nozzle: Nozzle,
    pub outputs: Outputs,
    pub program: ProgramSettings,
    pub code: OwnCode,
    pub arm: Option<Arm>,
    /// In the part's frame.
    pub fixtures: Stock,
    /// The settings `tool`, `base` and `table_frame`, as frames.
    pub tool: Frame,
    pub base: Frame,
    root: Frame,
}

impl Setup {
    pub fn new(cell: &Cell) -> Result<Self> {
        let settings = cell.settings();
        let (hardware, frames, table): (Hardware, Frames, Table) =
            (settings.group()?, settings.group()?, settings.group()?);
        let stand_in = Frame::from_parts((Vector3::z() * STAND_IN_TOOL_LENGTH).into(), frames.beam_axis.rotation());
        check_lists(&hardware)?;
        let setup = Self {
            arm: arms::of(&hardware)?,
            fixtures: cell.fixtures()?.into_iter().map(Body::fixture).fold(Stock::default(), Stock::with),
            tool: frames.tool.map_or(stand_in, frame::from_numbers),
            base: frame::from_numbers(frames.base.unwrap_or_default()),
            root: frame::from_numbers(table.table_frame),
            hardware,
            frames,
            table,
            nozzle: settings.group()?,
            outputs: settings.group()?,
            program: settings.group()?,
            code: settings.group()?,
        };
        setup.check_ranges()?;
        setup.check_names()?;
        if setup.has_raised_world() {
            setup.refuse_positioner()?;
        }
        check_code(cell)?;
        Ok(setup)
    }

    pub fn is_gantry(&self) -> bool {
        self.hardware.machine.is_gantry()
    }

    pub fn has_table(&self) -> bool {
        self.hardware.machine == Machine::FiveAxis || (self.table.positioner && !self.is_gantry())
    }

    /// Whether the program's X, Y and Z are the machine's, because the controller does not turn them.
    pub fn moves_in_machine_axes(&self) -> bool {
        self.hardware.machine == Machine::FiveAxis && !self.table.tool_centre_point
    }

    /// The part's frame from where the table's axes cross, at this tilt and turn.
    pub fn part_on_table(&self, angles: [f64; 2]) -> Frame {
        self.table.face(angles) * self.base
    }

    /// The part's frame from the machine's.
    pub fn part(&self, angles: [f64; 2]) -> Frame {
        if self.has_table() { self.root * self.part_on_table(angles) } else { self.base }
    }

    fn has_raised_world(&self) -> bool {
        matches!(self.hardware.machine.maker(), Some(Maker::Fanuc | Maker::Yaskawa))
    }

    /// The controller's world frame from the machine's. Fanuc and Yaskawa put it level with axis 2.
    pub fn world(&self) -> Frame {
        let height = self.arm.as_ref().filter(|_| self.has_raised_world()).map_or(0.0, |arm| arm.dimensions[2]);
        Frame::translation(0.0, 0.0, height)
    }

    pub fn refuse_positioner(&self) -> Result<()> {
        if !self.has_table() {
            return Ok(());
        }
        let message = message!(
            "positioner-not-written",
            "Fanuc TP and Yaskawa INFORM are not written for a positioner, since each cell codes its coordinated moves in its own way. Turn the positioner off."
        );
        Err(Error::new(message).with_setting("positioner"))
    }

    pub fn with_base(&self, numbers: [f64; 6]) -> Self {
        let frames = Frames { base: Some(numbers), ..self.frames.clone() };
        Self { frames, base: frame::from_numbers(numbers), ..self.clone() }
    }

    pub fn with_table(&self, numbers: [f64; 6]) -> Self {
        let table = Table { table_frame: numbers, ..self.table.clone() };
        Self { table, root: frame::from_numbers(numbers), ..self.clone() }
    }

    /// A generic machine as the G-code machine that the path needs. Its frames and home are an arm's.
    pub fn as_gantry(&self, tilted: bool) -> Self {
        let mut gantry = self.with_base([0.0; 6]).with_table([0.0; 6]);
        gantry.hardware.machine = if tilted { Machine::FiveAxis } else { Machine::ThreeAxis };
        gantry.hardware.home = None;
        gantry.table.tool_centre_point = true;
        gantry
    }

    /// An arm's home, as its controller counts the joints.
    pub fn home(&self, maker: Maker) -> Joints {
        self.hardware.home.as_deref().and_then(|home| home.try_into().ok()).unwrap_or(maker.usual_home())
    }

    fn check_ranges(&self) -> Result<()> {
        let pairs = [("tilt_limits", Some(self.table.tilt_limits)), ("turn_limits", self.table.turn_limits)];
        if let Some((key, _)) = pairs.iter().find(|(_, pair)| pair.is_some_and(|[low, high]| low >= high)) {
            return Err(Error::new(message!(
                "table-limits-reversed",
                "A table's lower limit must be less than its upper one."
            ))
            .with_setting(key));
        }
        if self.outputs.signal_range.is_some_and(|[low, high]| low == high) {
            return Err(Error::new(message!(
                "signal-range-empty",
                "The signal must differ between no power and full power."
            ))
            .with_setting("signal_range"));
        }
        if self.frames.tool_load[0] <= 0.0 {
            return Err(Error::new(message!("tool-mass-zero", "The tool's mass must be more than zero."))
                .with_setting("tool_load"));
        }
        let limits = match (&self.arm, &self.hardware.lower_limits, &self.hardware.upper_limits) {
            (Some(arm), ..) => (&arm.low[..], &arm.high[..]),
            (None, Some(low), Some(high)) => (&low[..], &high[..]),
            _ => return Ok(()),
        };
        if let Some(axis) = limits.0.iter().zip(limits.1).position(|(low, high)| low >= high) {
            let message = message!(
                "axis-limits-reversed",
                "The lower limit of axis {axis} must be less than its upper one.",
                axis = axis + 1
            );
            return Err(Error::new(message).with_setting("lower_limits"));
        }
        let Some(arm) = &self.arm else { return Ok(()) };
        let home = arm.serial(self.home(arm.maker));
        match (0..6).find(|&axis| !(arm.low[axis]..=arm.high[axis]).contains(&home[axis])) {
            Some(axis) => Err(Error::new(message!(
                "home-past-limits",
                "At home, axis {axis} is outside its limits of {low}° to {high}°.",
                axis = axis + 1,
                low = arm.low[axis],
                high = arm.high[axis]
            ))
            .with_setting("home")),
            None => Ok(()),
        }
    }

    /// These are written into RAPID as they are, so each must be a name and nothing more.
    fn check_names(&self) -> Result<()> {
        let names = [
            ("laser_signal", &self.outputs.laser_signal),
            ("powder_signal", &self.outputs.powder_signal),
            ("gas_signal", &self.outputs.gas_signal),
            ("power_signal", &self.outputs.power_signal),
            ("positioner_unit", &self.table.positioner_unit),
        ];
        for (index, (key, name)) in names.iter().enumerate() {
            let legal = name.len() <= 32
                && name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
            if !legal {
                let message = message!(
                    "rapid-name-invalid",
                    "A RAPID name is a letter, then up to 31 letters, digits or underscores."
                );
                return Err(Error::new(message).with_setting(key));
            }
            if names[..index].iter().any(|(_, earlier)| earlier.eq_ignore_ascii_case(name)) {
                return Err(
                    Error::new(message!("rapid-name-twice", "The name {name} is used twice.", name)).with_setting(key)
                );
            }
        }
        Ok(())
    }
}

impl BeamAxis {
    /// The tool frame from a frame whose Z is the beam.
    pub fn rotation(self) -> Rotation {
        match self {
            Self::PlusZ => Rotation::identity(),
            Self::MinusZ => Rotation::from_axis_angle(&Vector3::x_axis(), PI),
            Self::PlusX => Rotation::from_axis_angle(&Vector3::y_axis(), -FRAC_PI_2),
        }
    }
}

fn check_lists(hardware: &Hardware) -> Result<()> {
    let (count, axes) = if hardware.machine.is_gantry() { (3, "X, Y and Z") } else { (6, "the six joints") };
    let lists = [
        ("lower_limits", &hardware.lower_limits),
        ("upper_limits", &hardware.upper_limits),
        ("axis_speeds", &hardware.axis_speeds),
        ("home", &hardware.home),
    ];
    match lists.iter().find(|(_, list)| list.as_ref().is_some_and(|list| list.len() != count)) {
        Some((key, _)) => Err(Error::new(message!(
            "axis-count",
            "This machine takes {count} numbers here, for {axes}.",
            count,
            axes = Message::label(axes)
        ))
        .with_setting(key)),
        None => Ok(()),
    }
}

/// Own code is not understood, but it must read the same on a screen as in a controller.
fn check_code(cell: &Cell) -> Result<()> {
    for (setting, lines) in cell.own_code() {
        let is_plain = |line: &&str| line.chars().all(|letter| matches!(letter, ' '..='~' | '\t'));
        let fault = if !lines.iter().all(is_plain) {
            message!("code-not-ascii", "must be plain ASCII, with no line break inside a line")
        } else if lines.len() > MOST_CODE_LINES || lines.iter().any(|line| line.len() > MOST_CODE_COLUMNS) {
            message!(
                "code-too-long",
                "may have up to {MOST_CODE_LINES} lines of up to {MOST_CODE_COLUMNS} characters",
                MOST_CODE_LINES,
                MOST_CODE_COLUMNS
            )
        } else if setting.optional && lines[0].trim().is_empty() {
            message!("code-blank", "may be unset, but not blank")
        } else if setting.key == "power_code" && !lines[0].contains("{power}") {
            message!("code-lacks-power", "must hold {place} where the value goes", place = "{power}")
        } else {
            continue;
        };
        return Err(Error::new(message!(
            "code-refused",
            "{setting} {fault}.",
            setting = Message::label(&setting.label),
            fault
        ))
        .with_setting(&setting.key));
    }
    Ok(())
}
