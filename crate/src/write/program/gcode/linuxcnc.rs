//! G-code for LinuxCNC: `.ngc` files, with outputs that its motion planner queues.

use super::switching::Switching;
use super::{Decimal, Direction, Gcode, Part};
use crate::machine::Setup;
use crate::machine::settings::Dialect;
use crate::write::program::Program;
use crate::write::program::text::{Text, put};
use crate::{File, Message, Result};

pub struct Linuxcnc;

impl Gcode for Linuxcnc {
    const DIALECT: Dialect = Dialect::Linuxcnc;
    const DWELL: char = 'P';
    const VECTOR: Option<[&str; 3]> = None;

    fn switching(program: &Program, _: &mut Vec<Message>) -> Result<Switching> {
        let [laser, powder, gas, power] = program.output_numbers(0)?;
        let now = |output: u32| [65, 64].map(|code| format!("M{code} P{output}"));
        Ok(Switching {
            laser: [63, 62].map(|code| format!("M{code} P{laser}")),
            power: format!("M67 E{power} Q{{power}}"),
            laser_off_now: format!("M65 P{laser}"),
            power_now: format!("M68 E{power} Q{{power}}"),
            powder: now(powder),
            gas: now(gas),
            usual_signal: [0.0, program.setup.outputs.full_power],
            usual_decimals: 4,
        })
    }

    fn opened(_: &Part) -> Text {
        Text::new("\n", ["(", ")"])
    }

    fn enter(text: &mut Text, part: &Part) {
        put!(text, "o<{}> sub", part.name);
    }

    fn closed(mut text: Text, part: &Part) -> File {
        if part.is_called {
            put!(text, "o<{}> endsub", part.name);
        }
        text.line("M2");
        text.into_file(format!("{}.ngc", part.name))
    }

    fn call(text: &mut Text, part: &Part) {
        put!(text, "o<{}> call", part.name);
    }

    fn begin_path(text: &mut Text, setup: &Setup, direction: Direction) {
        if turns_with_part(setup, direction) {
            text.line(setup.code.centre_point_on_code.as_deref().unwrap_or("M428"));
        }
        if let Some(number) = setup.frames.tool_number {
            put!(text, "G43 H{number}");
        }
        put!(text, "G64 P{} Q0", Decimal(setup.program.position_tolerance, 4));
    }

    fn end_path(text: &mut Text, setup: &Setup, direction: Direction) {
        if turns_with_part(setup, direction) {
            text.line(setup.code.centre_point_off_code.as_deref().unwrap_or("M429"));
        }
    }

    fn on_hold() -> Message {
        message!(
            "stop-linuxcnc",
            "A pause or an abort leaves the laser output on. In HAL, pass it only while motion.current-vel is above zero. The manual has the lines."
        )
    }

    fn hold(text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| put!(text, "(MSG,{line})"));
        text.line("M0");
    }
}

/// The stock five-axis configuration starts in identity kinematics.
fn turns_with_part(setup: &Setup, direction: Direction) -> bool {
    direction == Direction::Rotary && !setup.moves_in_machine_axes()
}
