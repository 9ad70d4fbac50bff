//! G-code for a Fanuc control: `.nc` files, which are known by their O numbers.

use super::switching::Switching;
use super::{Direction, Gcode, Part};
use crate::machine::Setup;
use crate::machine::settings::Dialect;
use crate::write::program::Program;
use crate::write::program::text::{Text, put};
use crate::{File, Message, Result};

pub struct Fanuc;

impl Gcode for Fanuc {
    const DIALECT: Dialect = Dialect::Fanuc;
    const DWELL: char = 'X';
    const VECTOR: Option<[&str; 3]> = Some(["I", "J", "K"]);
    /// On a line of its own, an M code would hold the machine until it is answered.
    const SWITCHES_IN_MOVE: bool = true;

    fn switching(program: &Program, warnings: &mut Vec<Message>) -> Result<Switching> {
        let [laser, powder, gas] = [180, 182, 184].map(|on: u32| [on + 1, on].map(|code| format!("M{code}")));
        let mut switching = Switching {
            laser_off_now: laser[0].clone(),
            laser,
            power: "S{power}".to_owned(),
            power_now: "S{power}".to_owned(),
            powder,
            gas,
            // Whole watts.
            usual_signal: [0.0, program.setup.outputs.full_power],
            usual_decimals: 0,
        };
        if !switching.take_own(&program.setup.code) {
            warnings.push(message!("fanuc-stand-ins", "Fanuc has no standard codes for laser, powder or gas, so M180 to M185 and S stand in. Give the cell your machine's own."));
        }
        Ok(switching)
    }

    fn on_hold() -> Message {
        message!(
            "stop-fanuc",
            "A feed hold or a reset leaves the beam on. Have the PMC pass it only while the cycle start lamp signal STL is on."
        )
    }

    /// Older controls have no small letters.
    fn comment(text: &mut Text, words: &str) {
        text.comment(words.to_ascii_uppercase());
    }

    fn opened(part: &Part) -> Text {
        let mut text = Text::new("\r\n", ["(", ")"]);
        text.line("%");
        put!(text, "O{:04} ({})", part.number, part.name.to_ascii_uppercase());
        text
    }

    fn closed(mut text: Text, part: &Part) -> File {
        text.line(if part.is_called { "M99" } else { "M30" });
        text.line("%");
        text.into_file(format!("{}.nc", part.name))
    }

    fn call(text: &mut Text, part: &Part) {
        put!(text, "M98 P{}", part.number);
    }

    fn begin_path(text: &mut Text, setup: &Setup, direction: Direction) {
        // Older controls take it only before the tool's length.
        if setup.program.look_ahead {
            text.line("G5.1 Q1");
        }
        match (direction, setup.frames.tool_number) {
            (Direction::Vector, number) => put!(text, "G43.5 H{}", number.unwrap_or(1)),
            (_, Some(number)) => put!(text, "G43 H{number}"),
            (_, None) => {}
        }
        text.line("G64");
    }

    fn end_path(text: &mut Text, setup: &Setup, direction: Direction) {
        if direction == Direction::Vector {
            text.line("G49");
        }
        if setup.program.look_ahead {
            text.line("G5.1 Q0");
        }
    }

    /// A message would need the macro option, so the operator reads the comments.
    fn hold(text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| Self::comment(text, line));
        text.line("M0");
    }
}
