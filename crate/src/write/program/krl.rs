//! KUKA KRL for a KR C4: `.src` files with their points inline, so no `.dat`.
//!
//! An output that is assigned stops the advance run, and with it the arm. So between the first move
//! and the last, laser and power change only by `TRIGGER`, at the end of the move that follows it.
//! The controller cuts a trigger's lead to its own move, so an early switch gets a point of its own.
//!
//! In a short program a bead's moves leave out the words that stay. A flat bead then has no Z, so what
//! comes again in a higher layer has the same text, and is called.

use std::ops::Range;

use super::controller::{ARM_BUDGET, Codes, Controller};
use super::text::{Number, Text, put};
use super::{Program, lead, repeats};
use crate::geometry::Point3;
use crate::machine::settings::Machine;
use crate::machine::{Angles, Maker, Point, Setup, Study, Vias, Work, compacted, unthinned};
use crate::{Error, File, Format, Message, Result};

/// Joint moves from and to home run at this percentage of the top speed.
const JOINT_SPEED: u32 = 10;
/// A controller refuses an acceleration past its machine data. This is within the usual, in m/s².
const MOST_ACCELERATION: f64 = 2.0;
const SIGNAL: [f64; 2] = [0.0, 1.0];
/// The lengths of TOOL_DATA and BASE_DATA, as a KR C4 is delivered.
const TOOLS: u32 = 16;
const BASES: u32 = 32;
/// A file may have 255 routines of its own.
const MOST_ROUTINES: usize = 250;

pub struct Krl;

impl Controller for Krl {
    fn format(&self) -> Format {
        Format::Krl
    }

    fn drives(&self, machine: Machine) -> bool {
        machine.maker() == Some(Maker::Kuka)
    }

    fn size_budget(&self) -> Option<f64> {
        Some(ARM_BUDGET)
    }

    fn own_motion(&self, study: &Study, _: &Work, _: &mut Vec<Message>) -> Result<(Setup, Vec<Point>)> {
        Ok((study.setup.clone(), lead::switched_early(&study.points, &study.setup.outputs)))
    }

    fn short_motion(&self, study: &Study, work: &Work) -> Result<Option<(Vec<Point>, Vias)>> {
        let points = lead::switched_early(&unthinned(work, &study.setup)?, &study.setup.outputs);
        Ok(Some(compacted(&points, &study.setup)))
    }

    fn on_stop(&self) -> Message {
        message!(
            "stop-krl",
            "A stop with a message turns the beam off until the next bead. The STOP key does not. Have the submit interpreter turn the laser output off whenever $PRO_STATE1 is not #P_ACTIVE."
        )
    }

    fn write(&self, program: &Program, _: &mut Vec<Message>) -> Result<Vec<File>> {
        let frames = &program.setup.frames;
        for (key, number, most) in
            [("tool_number", frames.tool_number, TOOLS), ("base_number", frames.base_number, BASES)]
        {
            if number.is_some_and(|number| number > most) {
                let message = message!(
                    "krl-frame-range",
                    "A KR C4 holds tools 1 to {TOOLS} and bases 1 to {BASES}.",
                    TOOLS,
                    BASES
                );
                return Err(Error::new(message).with_setting(key));
            }
        }
        if program.setup.outputs.signal_range.is_some_and(|range| range.iter().any(|value| value.abs() > 1.0)) {
            return Err(Error::new(message!(
                "krl-signal-range",
                "A KRL analog output runs from -1 to 1, where 1 is 10 V."
            ))
            .with_setting("signal_range"));
        }
        let outputs @ [laser, powder, gas, power] = program.output_numbers(1)?;
        let now = |output: u32| ["FALSE", "TRUE"].map(|value| format!("$OUT[{output}]={value}"));
        let no_power = format!("$ANOUT[{power}]={}", Number(program.signal(0.0, SIGNAL), 5));
        let codes = Codes { beam_off: [format!("$OUT[{laser}]=FALSE"), no_power], powder: now(powder), gas: now(gas) };
        Ok(Writer { program, outputs, codes, angles: Angles::default(), last: Default::default() }.files())
    }

    fn wait(&self, text: &mut Text, seconds: f64) {
        put!(text, "WAIT SEC {}", Number(seconds, 3));
    }

    /// The pendant shows the program where it has stopped, with these comments.
    fn stop(&self, text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| text.comment(line));
        text.line("HALT");
    }
}

struct Writer<'a> {
    program: &'a Program<'a>,
    /// Laser, powder, gas and power.
    outputs: [u32; 4],
    codes: Codes,
    angles: Angles,
    /// The words of the last pose: X, Y, Z, the three angles as one, and the table.
    last: [String; 5],
}

fn blank() -> Text {
    Text::new("\r\n", ["; ", ""])
}

fn opened(name: &str) -> Text {
    let mut text = blank();
    text.line("&ACCESS RVP");
    text.line("&REL 1");
    put!(text, "DEF {name}()");
    text
}

/// A frame written out, or else one of the controller's own.
fn frame(numbers: Option<[f64; 6]>, number: Option<u32>, list: &str) -> String {
    match numbers.filter(|_| number.is_none()).map(|numbers| numbers.map(|value| Number(value, 4))) {
        Some([x, y, z, a, b, c]) => format!("{{X {x},Y {y},Z {z},A {a},B {b},C {c}}}"),
        None => format!("{list}[{}]", number.unwrap_or(1)),
    }
}

impl Writer<'_> {
    fn files(mut self) -> Vec<File> {
        let program = self.program;
        let mut main = opened(&program.name);
        program.header.iter().for_each(|line| main.comment(line));
        self.start(&mut main);
        let mut files = Vec::new();
        let routines = if program.parts.is_empty() { self.moves(&mut main, 1..program.points.len()) } else { blank() };
        for (part, range) in program.parts.iter().enumerate() {
            let name = program.part_name(part);
            put!(main, "{name}()");
            let mut text = opened(&name);
            text.comment(format_args!("Run only from {}", program.name));
            let routines = self.moves(&mut text, range.clone());
            text.line("END");
            text.append(&routines);
            files.push(text.into_file(format!("{name}.src")));
        }
        self.end(&mut main);
        main.append(&routines);
        files.insert(0, main.into_file(format!("{}.src", program.name)));
        files
    }

    fn start(&mut self, text: &mut Text) {
        let (program, [laser, powder, gas, power]) = (self.program, self.outputs);
        let (setup, frames) = (program.setup, &program.setup.frames);
        text.comment(format_args!(
            "Outputs are laser {laser}, powder {powder}, gas {gas} and analog {power} for power"
        ));
        let full = setup.outputs.full_power;
        text.comment(format_args!("Analog {} is {full} W", Number(program.signal(full, SIGNAL), 5)));
        Krl.all_off(text, &self.codes);
        // The lower number goes first: the beam, and then the controller's own handling, which may wait.
        for (priority, action) in [(2, "laser_off"), (3, "IR_STOPM")] {
            put!(text, "INTERRUPT DECL {priority} WHEN $STOPMESS DO {action}()");
            put!(text, "INTERRUPT ON {priority}");
        }
        text.line("BAS(#INITMOV,0)");
        text.own_block("START", &setup.code.start_code);
        put!(text, "$TOOL={}", frame(frames.tool, frames.tool_number, "TOOL_DATA"));
        // A load that was never entered has a mass of -1, and BAS has set the default for it.
        let load = format!("LOAD_DATA[{}]", frames.tool_number.unwrap_or(1));
        [format!("IF {load}.M>=0 THEN"), format!("$LOAD={load}"), "ENDIF".to_owned()]
            .iter()
            .for_each(|line| text.line(line));
        let base = frame(frames.written_base(), frames.base_number, "BASE_DATA");
        if setup.has_table() {
            let unit = format!("MACHINE_DEF[{}]", setup.table.positioner_number);
            put!(text, "$BASE=EK({unit}.ROOT,{unit}.MECH_TYPE,{base})");
        } else {
            put!(text, "$BASE={base}");
        }
        text.line("$IPO_MODE=#BASE");
        text.line("$ORI_TYPE=#VAR");
        program.vias.iter().for_each(|_| text.line("$CIRC_TYPE=#BASE"));
        text.line("$ADVANCE=5");
        put!(text, "$APO.CDIS={}", Number(setup.program.blend, 3));
        put!(text, "$ACC.CP={}", Number((program.acceleration / 1000.0).min(MOST_ACCELERATION), 4));
        (1..=2).for_each(|angle| put!(text, "$VEL.ORI{angle}={}", Number(setup.hardware.orientation_speed, 3)));
        (1..=6).for_each(|axis| put!(text, "$VEL_AXIS[{axis}]={JOINT_SPEED}"));
        if setup.has_table() {
            (0..2).for_each(|axis| put!(text, "$VEL_EXTAX[{}]={JOINT_SPEED}", setup.table.external_axis + axis));
        }
        self.home(text, &program.points[0]);
        // With no S or T, the arm keeps the configuration of home and turns each joint the short way.
        put!(text, "PTP {}", self.pose(&program.points[0], [true; 5]));
        Krl.start_supply(text, &self.codes, program);
    }

    fn end(&self, text: &mut Text) {
        let program = self.program;
        Krl.end_supply(text, &self.codes, program);
        self.home(text, &program.points[program.points.len() - 1]);
        text.own_block("END", &program.setup.code.end_code);
        text.line("END");
        text.line("DEF laser_off()");
        self.codes.beam_off.iter().for_each(|line| text.line(line));
        text.line("END");
    }

    /// The table stands as it does at the nearer end of the path.
    fn home(&self, text: &mut Text, end: &Point) {
        let [a1, a2, a3, a4, a5, a6] = self.program.setup.home(Maker::Kuka).map(|joint| Number(joint, 4));
        put!(text, "PTP {{A1 {a1},A2 {a2},A3 {a3},A4 {a4},A5 {a5},A6 {a6}{}}}", self.external(end));
    }

    fn external(&self, point: &Point) -> String {
        let (setup, [tilt, turn]) = (self.program.setup, point.table.map(|angle| Number(angle, 3)));
        let first = setup.table.external_axis;
        if setup.has_table() { format!(",E{first} {tilt},E{} {turn}", first + 1) } else { String::new() }
    }

    /// It has the words that are `wanted`, and those that differ from the last pose's.
    fn pose(&mut self, point: &Point, wanted: [bool; 5]) -> String {
        let [x, y, z] = place(point.position);
        let [a, b, c] = self.angles.next(point.tool(self.program.setup).rotation).map(|angle| Number(angle, 3));
        let words = [x, y, z, format!(",A {a},B {b},C {c}"), self.external(point)];
        let kept = (0..5).filter(|&word| wanted[word] || words[word] != self.last[word]);
        let kept: String = kept.map(|word| words[word].as_str()).collect();
        let pose = format!("{{{}}}", &if kept.is_empty() { &words[0] } else { &kept }[1..]);
        self.last = words;
        pose
    }

    /// Gives the routines that they call.
    fn moves(&mut self, text: &mut Text, file: Range<usize>) -> Text {
        let (program, mut routines) = (self.program, blank());
        if program.vias.is_none() {
            file.clone().for_each(|index| self.one_move(text, index, &file));
            return routines;
        }
        let written = |index: usize| {
            let (mut own, around) = (blank(), &program.points[index - 1..]);
            self.one_move(&mut own, index, &file);
            // Switches and layers' names stay in sight.
            let is_plain = around.iter().take(3).all(|point| point.power.is_some() && point.layer == around[1].layer);
            (own.into_string(), is_plain)
        };
        let moves: Vec<repeats::Move> = file.clone().map(written).collect();
        let found = repeats::find(&moves, MOST_ROUTINES);
        for (range, routine) in found.stretches {
            match routine {
                Some(number) => put!(text, "bead_{}()", number + 1),
                None => moves[range].iter().for_each(|own| text.push(&own.0)),
            }
        }
        for (range, number) in found.routines.into_iter().zip(1..) {
            put!(routines, "DEF bead_{number}()");
            moves[range].iter().for_each(|own| routines.push(&own.0));
            routines.line("END");
        }
        routines
    }

    fn one_move(&mut self, text: &mut Text, index: usize, file: &Range<usize>) {
        let (program, [laser, _, _, power]) = (self.program, self.outputs);
        let (point, switch) = (&program.points[index], program.switch_at(index));
        program.mark_layer(text, index, file);
        if index == file.start || point.speed != program.points[index - 1].speed {
            put!(text, "$VEL.CP={}", Number(point.speed / 1000.0, 9));
        }
        if let Some(watts) = switch.power {
            let signal = Number(program.signal(watts, SIGNAL), 5);
            put!(text, "TRIGGER WHEN DISTANCE=1 DELAY=0 DO $ANOUT[{power}]={signal}");
        }
        match switch.laser {
            Some(true) => put!(text, "TRIGGER WHEN DISTANCE=1 DELAY=0 DO $OUT[{laser}]=TRUE"),
            Some(false) => put!(text, "TRIGGER WHEN DISTANCE=1 DELAY=0 DO $OUT[{laser}]=FALSE"),
            None => {}
        }
        let ending = if program.stands_at(index) || index + 1 == file.end { "" } else { " C_DIS" };
        if let Some(&via) = program.vias.and_then(|vias| vias.get(&index)) {
            // A word is left out only if it stays all the way.
            let [x, y, z] = place(via);
            let climbs = z != self.last[2] || z != place(point.position)[2];
            let end = self.pose(point, [true, true, climbs, false, false]);
            put!(text, "CIRC {{{}{y}{}}},{end}{ending}", &x[1..], if climbs { &z } else { "" });
        } else {
            put!(text, "LIN {}{ending}", self.pose(point, [program.vias.is_none() || point.power.is_none(); 5]));
        }
        Krl.stand(text, &self.codes, program, index);
    }
}

/// Each word with a comma before it.
fn place(point: Point3) -> [String; 3] {
    [0, 1, 2].map(|axis| format!(",{} {}", ["X", "Y", "Z"][axis], Number(point[axis], 3)))
}
