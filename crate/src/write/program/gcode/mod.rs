//! What the G-code dialects share, with three axes or five. Each dialect is a file that implements [`Gcode`].
//!
//! Where a move has rotary words, its feed is an inverse time (G93), since a feed along X, Y and Z
//! would not be the speed over the part. A dialect with tool centre point control is given the
//! nozzle's axis as a vector, and keeps the speed over the part itself.

mod fanuc;
mod linuxcnc;
mod sinumerik;
mod switching;

use std::fmt::{self, Display, Write};
use std::ops::Range;

pub use fanuc::Fanuc;
pub use linuxcnc::Linuxcnc;
pub use sinumerik::Sinumerik;
use switching::Switching;

use super::controller::{Codes, Controller};
use super::text::{Number, Text, put};
use super::{Program, lead};
use crate::geometry::Vector3;
use crate::machine::settings::{Dialect, Machine, TiltAxis};
use crate::machine::{Point, Setup, Study, Work, motion};
use crate::{Error, File, Format, Message, Result};

/// A dry run's numbers lie this far round from the live ones, among 1 to 7999.
const DRY_NUMBERS: usize = 4000;

/// How one dialect differs. That makes it a [`Controller`].
trait Gcode {
    const DIALECT: Dialect;
    /// The word of G4 that takes seconds.
    const DWELL: char;
    /// The words for the nozzle's axis, if it takes that as a vector.
    const VECTOR: Option<[&str; 3]>;
    const MILLIMETRES: &str = "G21";
    /// How many there are, from G54 on.
    const WORK_OFFSETS: u32 = 6;
    /// Whether a switch stands in its move's line, and not before it.
    const SWITCHES_IN_MOVE: bool = false;

    /// Whether an endless table takes only angles from 0 to 360°, each by the shorter way.
    const WRAPS_TURN: bool = false;

    fn switching(program: &Program, warnings: &mut Vec<Message>) -> Result<Switching>;

    /// As [`Controller::on_stop`].
    fn on_hold() -> Message;

    fn comment(text: &mut Text, words: &str) {
        text.comment(words);
    }

    /// A file, up to its opening comment.
    fn opened(part: &Part) -> Text;

    /// What a called file has between that comment and its moves.
    fn enter(_text: &mut Text, _part: &Part) {}

    fn closed(text: Text, part: &Part) -> File;

    fn call(text: &mut Text, part: &Part);

    /// Selects the tool, and turns blending on.
    fn begin_path(text: &mut Text, setup: &Setup, direction: Direction);

    /// Ends tool centre point control, if it was begun.
    fn end_path(text: &mut Text, setup: &Setup, direction: Direction);

    /// As [`Controller::stop`].
    fn hold(text: &mut Text, lines: &[String]);
}

fn work_offset(setup: &Setup) -> String {
    format!("G{}", 53 + setup.frames.base_number.unwrap_or(1))
}

/// One file of a program.
struct Part {
    name: String,
    number: usize,
    is_called: bool,
}

/// How the nozzle's direction is given.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Fixed,
    Rotary,
    Vector,
}

fn direction<D: Gcode>(setup: &Setup) -> Direction {
    match (setup.has_table(), D::VECTOR.is_none() || setup.moves_in_machine_axes()) {
        (false, _) => Direction::Fixed,
        (true, true) => Direction::Rotary,
        (true, false) => Direction::Vector,
    }
}

/// Always with a point: without one, a Fanuc control counts in its least increments.
struct Decimal(f64, u32);

impl Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let digits = Number(self.0, self.1).to_string();
        write!(formatter, "{digits}{}", if digits.contains('.') { "" } else { ".0" })
    }
}

impl<D: Gcode> Controller for D {
    fn format(&self) -> Format {
        Format::Gcode
    }

    fn drives(&self, machine: Machine) -> bool {
        machine.is_gantry()
    }

    fn is_chosen(&self, setup: &Setup) -> bool {
        setup.program.dialect == D::DIALECT
    }

    fn size_budget(&self) -> Option<f64> {
        None
    }

    /// G-code has no timed triggers, and a generic machine's own motion is an arm's.
    fn own_motion(&self, study: &Study, work: &Work, _: &mut Vec<Message>) -> Result<(Setup, Vec<Point>)> {
        if study.setup.is_gantry() {
            return Ok((study.setup.clone(), lead::switched_early(&study.points, &study.setup.outputs)));
        }
        let tilted = work.first_tilted(Vector3::z(), study.setup.program.angle_tolerance).is_some();
        let setup = study.setup.as_gantry(tilted);
        let points = lead::switched_early(&motion(work, &setup)?, &setup.outputs);
        Ok((setup, points))
    }

    fn writes_table_angles(&self, setup: &Setup) -> bool {
        direction::<D>(setup) == Direction::Rotary
    }

    fn on_restart(&self) -> Option<Message> {
        (D::DIALECT == Dialect::Fanuc).then(|| {
            message!(
                "restart-shares-numbers",
                "It has the O numbers of the whole program. Delete that and its parts from the control first, or give the cell another program number."
            )
        })
    }

    fn on_stop(&self) -> Message {
        D::on_hold()
    }

    fn write(&self, program: &Program, warnings: &mut Vec<Message>) -> Result<Vec<File>> {
        let (setup, offsets) = (program.setup, D::WORK_OFFSETS);
        if setup.frames.base_number.is_some_and(|number| number > offsets) {
            let message = message!(
                "work-offset-range",
                "The work offsets are 1 to {offsets}, for G54 to G{last}.",
                offsets,
                last = 53 + offsets
            );
            return Err(Error::new(message).with_setting("base_number"));
        }
        let direction = direction::<D>(setup);
        let switching = D::switching(program, warnings)?;
        Ok(Writer { dialect: self, program, direction, codes: switching.at_standstill(program), switching }.files())
    }

    fn wait(&self, text: &mut Text, seconds: f64) {
        if seconds >= 0.001 {
            put!(text, "G4 {}{}", D::DWELL, Decimal(seconds, 3));
        }
    }

    fn stop(&self, text: &mut Text, lines: &[String]) {
        D::hold(text, lines);
    }
}

struct Writer<'a, D> {
    dialect: &'a D,
    program: &'a Program<'a>,
    direction: Direction,
    switching: Switching,
    codes: Codes,
}

impl<D: Gcode> Writer<'_, D> {
    fn files(&self) -> Vec<File> {
        let program = self.program;
        // A dry run that shared a number would call the live part of that number.
        let number = |file: usize| match program.setup.program.program_number as usize + file {
            live if program.dry_run => (live + DRY_NUMBERS - 1) % (2 * DRY_NUMBERS - 1) + 1,
            live => live,
        };
        let whole = Part { name: program.name.clone(), number: number(0), is_called: false };
        let mut main = D::opened(&whole);
        program.header.iter().for_each(|line| D::comment(&mut main, line));
        self.start(&mut main);
        if program.parts.is_empty() {
            self.moves(&mut main, 1..program.points.len());
        }
        let mut files = Vec::new();
        for (index, range) in program.parts.iter().enumerate() {
            let part = Part { name: program.part_name(index), number: number(index + 1), is_called: true };
            D::call(&mut main, &part);
            let mut text = D::opened(&part);
            D::comment(&mut text, &format!("Run only from {}", program.name));
            D::enter(&mut text, &part);
            self.moves(&mut text, range.clone());
            files.push(D::closed(text, &part));
        }
        self.end(&mut main);
        files.insert(0, D::closed(main, &whole));
        files
    }

    fn describe(&self, text: &mut Text) {
        let (setup, table) = (self.program.setup, &self.program.setup.table);
        let full = setup.outputs.full_power;
        D::comment(text, &format!("Analog {} is {full} W", self.switching.signal(self.program, full)));
        if setup.moves_in_machine_axes() {
            D::comment(text, "XYZ are machine axes, with zero where the rotary axes cross");
        } else if self.direction != Direction::Fixed {
            D::comment(text, "XYZ turn with the part. Needs tool centre point control");
        }
        if self.direction == Direction::Rotary {
            let hand = |reversed: bool| if reversed { "left" } else { "right" };
            let (letter, axis) = if table.tilt_axis == TiltAxis::X { ('A', 'X') } else { ('B', 'Y') };
            let (tilt, turn) = (hand(table.reverse_tilt), hand(table.reverse_turn));
            D::comment(
                text,
                &format!("{letter} tilts the table {tilt}-handed about {axis}. C turns it {turn}-handed about Z"),
            );
        }
    }

    fn modes(&self, text: &mut Text) {
        put!(text, "G17 {} G40 G90 G94", D::MILLIMETRES);
    }

    fn start(&self, text: &mut Text) {
        let (program, setup) = (self.program, self.program.setup);
        self.describe(text);
        self.modes(text);
        self.dialect.all_off(text, &self.codes);
        if !setup.code.start_code.is_empty() {
            text.own_block("START", &setup.code.start_code);
            self.modes(text);
        }
        text.line(work_offset(setup));
        D::begin_path(text, setup, self.direction);
        // Up first, and only then across.
        put!(text, "G0 Z{}", Decimal(self.position(&program.points[0])[2], 4));
        put!(text, "G0{}", self.words(&program.points[0]));
        self.dialect.start_supply(text, &self.codes, program);
    }

    fn end(&self, text: &mut Text) {
        self.dialect.end_supply(text, &self.codes, self.program);
        D::end_path(text, self.program.setup, self.direction);
        text.own_block("END", &self.program.setup.code.end_code);
    }

    /// The work offset holds the part's position, but not its rotation.
    fn position(&self, point: &Point) -> [f64; 3] {
        let setup = self.program.setup;
        let turned = setup.base.rotation * point.position;
        if setup.moves_in_machine_axes() { setup.part_on_table(point.table) * point.position } else { turned }.into()
    }

    fn words(&self, point: &Point) -> String {
        let setup = self.program.setup;
        let [x, y, z] = self.position(point).map(|value| Decimal(value, 4));
        let mut words = format!(" X{x} Y{y} Z{z}");
        let [i, j, k] = <[f64; 3]>::from(setup.base.rotation * point.axis()).map(|value| Decimal(value, 6));
        let (tilt, turn) = (Decimal(point.table[0], 4), self.turn(point.table[1]));
        let _ = match (self.direction, setup.table.tilt_axis, D::VECTOR) {
            (Direction::Rotary, TiltAxis::X, _) => write!(words, " A{tilt} C{turn}"),
            (Direction::Rotary, TiltAxis::Y, _) => write!(words, " B{tilt} C{turn}"),
            (Direction::Vector, _, Some([a, b, c])) => write!(words, " {a}{i} {b}{j} {c}{k}"),
            _ => Ok(()),
        };
        words
    }

    fn turn(&self, angle: f64) -> String {
        if D::WRAPS_TURN && self.program.setup.table.turn_limits.is_none() {
            return format!("=DC({})", Decimal((angle * 1e3).round().rem_euclid(360e3) / 1e3, 3));
        }
        Decimal(angle, 4).to_string()
    }

    fn moves(&self, text: &mut Text, range: Range<usize>) {
        let (program, inverse_time) = (self.program, self.direction == Direction::Rotary);
        if inverse_time {
            text.line("G93");
        }
        for index in range.clone() {
            let (point, switch) = (&program.points[index], program.switch_at(index - 1));
            program.mark_layer(text, index, &range);
            let mut line = format!("G1{}", self.words(point));
            if inverse_time {
                let feed = 60.0 / point.seconds;
                line += &format!(" F{}", Decimal(feed, if feed < 10.0 { 7 } else { 3 }));
            } else if index == range.start || point.speed != program.points[index - 1].speed {
                line += &format!(" F{}", Decimal(60.0 * point.speed, 4));
            }
            let power = switch.power.map(|watts| self.switching.power(program, watts));
            for code in power.iter().chain(switch.laser.map(|on| &self.switching.laser[usize::from(on)])) {
                if D::SWITCHES_IN_MOVE {
                    line += &format!(" {code}");
                } else {
                    text.line(code);
                }
            }
            text.line(line);
            self.dialect.stand(text, &self.codes, program, index);
        }
        if inverse_time {
            text.line("G94");
        }
    }
}
