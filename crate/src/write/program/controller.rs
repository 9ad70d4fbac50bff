//! What a controller must say of itself, and the order of outputs at a standstill, which is the same for all.

use super::Program;
use super::text::Text;
use crate::machine::settings::Machine;
use crate::machine::{Point, Setup, Study, Vias, Work};
use crate::model::toolpath::Wait;
use crate::{File, Format, Message, Result};

/// About what a KR C4 holds of all its programs together, in MB. The other makers state no limit for text, so
/// their arms get this too.
pub const ARM_BUDGET: f64 = 4.0;

/// The lines that set the outputs at once, with the machine standing.
pub struct Codes {
    /// The laser off, and its power to nothing.
    pub beam_off: [String; 2],
    /// Off, then on.
    pub powder: [String; 2],
    pub gas: [String; 2],
}

pub trait Controller {
    fn format(&self) -> Format;

    /// Whether this machine runs no other format.
    fn drives(&self, machine: Machine) -> bool;

    /// Of the controllers that share a format, whether the cell asks for this one.
    fn is_chosen(&self, _setup: &Setup) -> bool {
        true
    }

    /// Of a comment.
    fn columns(&self) -> usize {
        74
    }

    /// What one file may have, whatever the cell says.
    fn most_lines(&self) -> Option<u32> {
        None
    }

    /// As such limits count them.
    fn lines(&self, file: &File) -> usize {
        file.bytes.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// What it can hold at once, in MB, unless the cell says.
    fn size_budget(&self) -> Option<f64>;

    /// Whether it holds only one called file at a time, beside the main one.
    fn loads_parts_singly(&self) -> bool {
        false
    }

    /// The motion to write, and in `told` what the header must say of it.
    fn own_motion(&self, study: &Study, _work: &Work, _told: &mut Vec<Message>) -> Result<(Setup, Vec<Point>)> {
        Ok((study.setup.clone(), study.points.clone()))
    }

    /// The same in fewer words, if it can take that.
    fn short_motion(&self, _study: &Study, _work: &Work) -> Result<Option<(Vec<Point>, Vias)>> {
        Ok(None)
    }

    /// What a program of some layers has in common with the whole, if that can do harm.
    fn on_restart(&self) -> Option<Message> {
        None
    }

    /// Whether the program gives a table's angles, and does not leave them to the controller.
    fn writes_table_angles(&self, setup: &Setup) -> bool {
        setup.has_table()
    }

    /// What becomes of the beam when the program is stopped, and what the cell must do about it.
    fn on_stop(&self) -> Message;

    /// The main file first.
    fn write(&self, program: &Program, warnings: &mut Vec<Message>) -> Result<Vec<File>>;

    fn wait(&self, text: &mut Text, seconds: f64);

    /// Shows harmless lines, and holds the program until the operator starts it again. Beside one line for each of
    /// those, it may write three.
    fn stop(&self, text: &mut Text, lines: &[String]);

    /// Opens a program, whatever the one before has left on.
    fn all_off(&self, text: &mut Text, codes: &Codes) {
        codes.beam_off.iter().chain([&codes.powder[0], &codes.gas[0]]).for_each(|line| text.line(line));
    }

    /// Gas and then powder, each with its lead time.
    fn start_supply(&self, text: &mut Text, codes: &Codes, program: &Program) {
        let outputs = &program.setup.outputs;
        if !program.dry_run {
            for (on, seconds) in [(&codes.gas[1], outputs.gas_lead), (&codes.powder[1], outputs.powder_lead)] {
                text.line(on);
                self.wait(text, seconds);
            }
        }
    }

    /// Beam and powder off, and the gas once it has shielded the hot metal.
    fn end_supply(&self, text: &mut Text, codes: &Codes, program: &Program) {
        codes.beam_off.iter().chain([&codes.powder[0]]).for_each(|line| text.line(line));
        if !program.dry_run {
            self.wait(text, program.setup.outputs.gas_trail);
        }
        text.line(&codes.gas[0]);
    }

    /// Stops for the operator with everything off. A dry run stops too, and turns nothing on after.
    fn pause(&self, text: &mut Text, codes: &Codes, program: &Program, lines: &[String]) {
        self.end_supply(text, codes, program);
        self.stop(text, lines);
        self.start_supply(text, codes, program);
    }

    /// What follows the move to a point: its dwell and its pause, if it has them.
    fn stand(&self, text: &mut Text, codes: &Codes, program: &Program, index: usize) {
        let (dwell, lead) = (program.points[index].dwell, program.setup.outputs.powder_lead);
        let stopped = Wait::without_powder(dwell, lead);
        if stopped > 0.0 && !program.dry_run {
            // The gas stays on, to shield the hot metal.
            for (line, seconds) in codes.powder.iter().zip([stopped, lead]) {
                text.line(line);
                self.wait(text, seconds);
            }
        } else if dwell > 0.0 {
            self.wait(text, dwell);
        }
        if let Some(lines) = program.pauses.get(&index) {
            self.pause(text, codes, program, lines);
        }
    }
}
