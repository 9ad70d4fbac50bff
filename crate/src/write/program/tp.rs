//! Fanuc TP for an R-30iA or later: `.ls` listings, which MakeTP or the ASCII Upload option compiles.
//!
//! An instruction between two blended moves runs early. So between the first move and the last, laser and power change
//! only by a move's own `TB` option, as it ends. That holds one action, so the power rides on the move before a start.

use std::ops::Range;

use super::Program;
use super::controller::{ARM_BUDGET, Codes, Controller};
use super::pendant::{self, Reference};
use super::text::{Number, Text, put};
use crate::machine::settings::Machine;
use crate::machine::{Joints, Maker, Point, Setup, Study, Work, joints_along};
use crate::{File, Format, Message, Result};

/// A whole cm/min, in mm/s.
const SPEED_STEP: f64 = 1.0 / 6.0;
/// In percent of the top speed.
const JOINT_SPEED: u32 = 10;
const SIGNAL: [f64; 2] = [0.0, 2000.0];
const TOOLS: [u32; 2] = [1, 10];
const USER_FRAMES: u32 = 9;

pub struct Tp;

impl Controller for Tp {
    fn format(&self) -> Format {
        Format::Ls
    }

    fn drives(&self, machine: Machine) -> bool {
        machine.maker() == Some(Maker::Fanuc)
    }

    fn columns(&self) -> usize {
        pendant::COLUMNS
    }

    fn size_budget(&self) -> Option<f64> {
        Some(ARM_BUDGET)
    }

    fn most_lines(&self) -> Option<u32> {
        Some(pendant::MOST_LINES)
    }

    fn lines(&self, file: &File) -> usize {
        super::text::lines_between(file, "/MN", "/POS")
    }

    fn own_motion(&self, study: &Study, work: &Work, told: &mut Vec<Message>) -> Result<(Setup, Vec<Point>)> {
        let setup = &study.setup;
        told.extend(Reference::new(setup, TOOLS, USER_FRAMES)?.to_teach(setup));
        if setup.outputs.signal_range.is_none() {
            told.push(message!(
                "tp-signal-assumed",
                "An analog output counts in the steps of its card, and 2000 is taken as full power. Give the cell the signal range of your card."
            ));
        }
        Ok((setup.clone(), pendant::motion(study, work, SPEED_STEP, told)?))
    }

    fn on_stop(&self) -> Message {
        message!(
            "stop-tp",
            "A hold or a fault leaves the laser output on. Pass it to the laser only while the UOP output PROGRUN is on."
        )
    }

    fn write(&self, program: &Program, _: &mut Vec<Message>) -> Result<Vec<File>> {
        let [laser, powder, gas, power] = program.output_numbers(1)?;
        let now = |output: u32| ["OFF", "ON"].map(|value| format!("DO[{output}]={value}"));
        let no_power = format!("AO[{power}]={}", Number(program.signal(0.0, SIGNAL), 0));
        let writer = Writer {
            program,
            codes: Codes { beam_off: [format!("DO[{laser}]=OFF"), no_power], powder: now(powder), gas: now(gas) },
            laser: now(laser),
            power,
            reference: Reference::new(program.setup, TOOLS, USER_FRAMES)?,
            joints: joints_along(program.points, program.setup)?,
        };
        Ok(writer.files())
    }

    fn wait(&self, text: &mut Text, seconds: f64) {
        pendant::waits(seconds).for_each(|seconds| put!(text, "WAIT {seconds:6.2}(sec)"));
    }

    fn stop(&self, text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| text.comment(line));
        text.line("PAUSE");
    }
}

struct Writer<'a> {
    program: &'a Program<'a>,
    codes: Codes,
    /// Off, then on.
    laser: [String; 2],
    power: u32,
    reference: Reference,
    joints: Option<Vec<Joints>>,
}

/// One file: its instructions, which are numbered at the end, and their positions.
struct Listing {
    body: Text,
    positions: Text,
    count: usize,
}

impl Listing {
    fn new() -> Self {
        Self { body: Text::new("\n", ["!", ""]), positions: Text::new("\r\n", ["", ""]), count: 0 }
    }

    fn into_file(self, name: &str) -> File {
        let (name, body) = (name.to_ascii_uppercase(), self.body.into_string());
        let mut text = Text::new("\r\n", ["", ""]);
        put!(text, "/PROG  {name}");
        text.line("/ATTR");
        // A date of its own would make each export differ.
        let date = "DATE 00-01-01  TIME 00:00:00";
        for (key, value) in [
            ("OWNER", "MNEDITOR"),
            ("COMMENT", "\"Meltpath\""),
            ("PROG_SIZE", "0"),
            ("CREATE", date),
            ("MODIFIED", date),
            ("FILE_NAME", ""),
            ("VERSION", "0"),
            ("LINE_COUNT", &body.lines().count().to_string()),
            ("MEMORY_SIZE", "0"),
            ("PROTECT", "READ_WRITE"),
        ] {
            put!(text, "{key}\t= {value};");
        }
        text.line("TCD:  STACK_SIZE\t= 0,");
        for (key, value) in [("TASK_PRIORITY", 50), ("TIME_SLICE", 0), ("BUSY_LAMP_OFF", 0), ("ABORT_REQUEST", 0)] {
            put!(text, "      {key}\t= {value},");
        }
        for line in
            ["      PAUSE_REQUEST\t= 0;", "DEFAULT_GROUP\t= 1,*,*,*,*;", "CONTROL_CODE\t= 00000000 00000000;", "/MN"]
        {
            text.line(line);
        }
        for (line, number) in body.lines().zip(1..) {
            let gap = if line.starts_with("J ") || line.starts_with("L ") { "" } else { "  " };
            put!(text, "{number:4}:{gap}{} ;", line.trim_end_matches([';', ' ']));
        }
        text.line("/POS");
        text.append(&self.positions);
        text.line("/END");
        text.into_file(format!("{name}.ls"))
    }
}

impl Writer<'_> {
    fn files(&self) -> Vec<File> {
        let (program, mut main) = (self.program, Listing::new());
        self.start(&mut main);
        if program.parts.is_empty() {
            self.moves(&mut main, 1..program.points.len());
        }
        let mut files = Vec::new();
        for (part, range) in program.parts.iter().enumerate() {
            let (name, mut listing) = (program.part_name(part), Listing::new());
            put!(main.body, "CALL {}", name.to_ascii_uppercase());
            listing.body.comment("Run only from");
            listing.body.comment(program.name.to_ascii_uppercase());
            self.moves(&mut listing, range.clone());
            files.push(listing.into_file(&name));
        }
        Tp.end_supply(&mut main.body, &self.codes, program);
        self.home(&mut main);
        main.body.own_block("END", &program.setup.code.end_code);
        files.insert(0, main.into_file(&program.name));
        files
    }

    fn start(&self, listing: &mut Listing) {
        let (program, text, full) = (self.program, &mut listing.body, self.program.setup.outputs.full_power);
        program.header.iter().for_each(|line| text.comment(line));
        text.comment(format_args!("Analog {} is {} W", Number(program.signal(full, SIGNAL), 0), Number(full, 1)));
        Tp.all_off(text, &self.codes);
        text.own_block("START", &program.setup.code.start_code);
        put!(text, "UFRAME_NUM={}", self.reference.user_frame.unwrap_or(0));
        put!(text, "UTOOL_NUM={}", self.reference.tool);
        self.home(listing);
        let position = self.position(listing, 0);
        put!(listing.body, "J P[{position}] {JOINT_SPEED}% FINE");
        Tp.start_supply(&mut listing.body, &self.codes, program);
    }

    /// Adds a position of two rows of three values, and gives its number.
    fn add(&self, listing: &mut Listing, configuration: &str, values: [String; 6]) -> usize {
        let (text, Reference { tool, user_frame, .. }) = (&mut listing.positions, &self.reference);
        listing.count += 1;
        put!(text, "P[{}]{{", listing.count);
        text.line("   GP1:");
        put!(text, "\tUF : {}, UT : {tool},{configuration}", user_frame.unwrap_or(0));
        put!(text, "\t{},", values[..3].join(",\t"));
        put!(text, "\t{}", values[3..].join(",\t"));
        text.line("};");
        listing.count
    }

    fn home(&self, listing: &mut Listing) {
        let joints = self.program.setup.home(Maker::Fanuc);
        let position =
            self.add(listing, "", std::array::from_fn(|axis| format!("J{}= {:.3} deg", axis + 1, joints[axis])));
        put!(listing.body, "J P[{position}] {JOINT_SPEED}% FINE");
    }

    fn position(&self, listing: &mut Listing, index: usize) -> usize {
        let setup = self.program.setup;
        let pose = self.reference.pose(&self.program.points[index], setup);
        let value = |axis: usize| {
            format!("{} = {:.3} {}", ["X", "Y", "Z", "W", "P", "R"][axis], pose[axis], ["mm", "deg"][axis / 3])
        };
        // With no arm to go by, it is that of the usual home.
        let (mut letters, mut turns) = (['N', 'U', 'T'], [0; 3]);
        if let Some((arm, joints)) = setup.arm.as_ref().zip(self.joints.as_ref()) {
            let solution = arm.configuration(joints[index]);
            let choices = [(solution.wrist, ['F', 'N']), (solution.elbow, ['U', 'D']), (solution.shoulder, ['T', 'B'])];
            letters = choices.map(|(is_second, pair)| pair[usize::from(is_second)]);
            turns = [0, 3, 5].map(|axis| (joints[index][axis] / 360.0).round() as i32);
        }
        let ([wrist, elbow, shoulder], [first, fourth, sixth]) = (letters, turns);
        let configuration = format!("\tCONFIG : '{wrist} {elbow} {shoulder}, {first}, {fourth}, {sixth}',");
        self.add(listing, &configuration, std::array::from_fn(value))
    }

    fn moves(&self, listing: &mut Listing, range: Range<usize>) {
        let program = self.program;
        let stops = |index: usize| program.stands_at(index) || index + 1 == range.end || index + 1 == range.start;
        let setting = |watts: f64| format!("AO[{}]={}", self.power, Number(program.signal(watts, SIGNAL), 0));
        let power_of_start = |index: usize| {
            let switch = program.switch_at(index);
            switch.power.filter(|_| switch.laser.is_some()).map(setting)
        };
        for index in range.clone() {
            program.mark_layer(&mut listing.body, index, &range);
            if let Some(power) = power_of_start(index).filter(|_| stops(index - 1)) {
                listing.body.line(power);
            }
            let switch = program.switch_at(index);
            let action = switch.laser.map(|on| self.laser[usize::from(on)].clone()).or(switch.power.map(setting));
            let action = action.or_else(|| (!stops(index)).then(|| power_of_start(index + 1))?);
            let action = action.map_or_else(String::new, |action| format!(" TB   0.00sec,{action}"));
            let ending = match (stops(index), pendant::blends(program, index)) {
                (true, _) => "FINE",
                (false, true) => "CNT100",
                (false, false) => "CNT0",
            };
            let speed = Number(program.points[index].speed / SPEED_STEP, 0);
            let position = self.position(listing, index);
            put!(listing.body, "L P[{position}] {speed}cm/min {ending}{action}");
            Tp.stand(&mut listing.body, &self.codes, program, index);
        }
    }
}
