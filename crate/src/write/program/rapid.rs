//! ABB RAPID: a `.mod` with its tool, work object, zone and speeds.
//!
//! `SetDO` runs ahead of a blended move, so between the first move and the last, laser and power
//! change only by `TriggL`, at the end of its move. Parts are loaded one at a time from `HOME:`.
//!
//! Only a module's name and its one routine are global, so it loads beside a cell's own modules and its own dry run.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Program;
use super::controller::{ARM_BUDGET, Codes, Controller};
use super::text::{Number, Text, put};
use crate::machine::settings::Machine;
use crate::machine::{Frame, Joints, Maker, Point, Rotation, joints_along};
use crate::{File, Format, Message, Result};

const SIGNAL: [f64; 2] = [0.0, 10.0];
/// Where the work object lies until it is taught.
const STAND_IN_BASE: [f64; 3] = [900.0, 0.0, 400.0];
const FRAMES: &str = "tHead\\WObj:=wPart";

pub struct Rapid;

impl Controller for Rapid {
    fn format(&self) -> Format {
        Format::Rapid
    }

    fn drives(&self, machine: Machine) -> bool {
        machine.maker() == Some(Maker::Abb)
    }

    fn size_budget(&self) -> Option<f64> {
        Some(ARM_BUDGET)
    }

    fn loads_parts_singly(&self) -> bool {
        true
    }

    fn on_stop(&self) -> Message {
        message!(
            "stop-rapid",
            "A stop turns the beam off until the next bead, but only once the arm stands. Also pass the laser signal only while the system output Cycle On is set."
        )
    }

    fn write(&self, program: &Program, warnings: &mut Vec<Message>) -> Result<Vec<File>> {
        let outputs = &program.setup.outputs;
        let now = |signal: &str| [0, 1].map(|value| format!("SetDO {signal},{value};"));
        let no_power = format!("SetAO {},{};", outputs.power_signal, Number(program.signal(0.0, SIGNAL), 5));
        let codes = Codes {
            beam_off: [format!("SetDO {},0;", outputs.laser_signal), no_power],
            powder: now(&outputs.powder_signal),
            gas: now(&outputs.gas_signal),
        };
        let table = &program.setup.table;
        if program.setup.has_table() && table.external_axis == 1 && !table.sense_checked {
            warnings.push(message!(
                "rapid-external-axes",
                "The positioner is written on external axes a and b, but ABB's usually have b and c. If yours does, make the first external axis 2."
            ));
        }
        let joints = joints_along(program.points, program.setup)?;
        Ok(Writer { program, codes, joints, rotation: Rotation::from_euler_angles(0.0, 3.0, 0.0) }.files(warnings))
    }

    fn wait(&self, text: &mut Text, seconds: f64) {
        put!(text, "WaitTime {};", Number(seconds, 3));
    }

    fn stop(&self, text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| put!(text, "TPWrite \"{line}\";"));
        text.line("Stop;");
    }
}

struct Writer<'a> {
    program: &'a Program<'a>,
    codes: Codes,
    joints: Option<Vec<Joints>>,
    /// The last one written. A rotation has two quaternions, and the nearer is taken.
    rotation: Rotation,
}

fn opened(name: &str) -> Text {
    let mut text = Text::new("\r\n", ["! ", ""]);
    put!(text, "MODULE {name}");
    text.indent = 2;
    text
}

fn closed(mut text: Text, name: &str) -> File {
    text.indent = 2;
    text.line("ENDPROC");
    text.indent = 0;
    text.line("ENDMODULE");
    text.into_file(format!("{name}.mod"))
}

/// A position and a quaternion, with its scalar first.
fn pose(frame: &Frame) -> String {
    let [x, y, z] = [0, 1, 2].map(|axis| Number(frame.translation.vector[axis], 3));
    let [i, j, k, w] = [0, 1, 2, 3].map(|part| Number(frame.rotation.coords[part], 6));
    format!("[{x},{y},{z}],[{w},{i},{j},{k}]")
}

/// Unlike any of the built-in names.
fn speed_name(speed: f64) -> String {
    format!("vp{}", Number(speed, 6)).replace('.', "_")
}

impl Writer<'_> {
    fn files(mut self, warnings: &mut Vec<Message>) -> Vec<File> {
        let program = self.program;
        let (frames, whole) = (&program.setup.frames, 1..program.points.len());
        let untaught = frames.tool.is_none() || frames.written_base().is_none();
        if untaught {
            warnings.push(message!("rapid-stand-ins", "The RAPID module has a stand-in tool or work object, and stops at its start until you have taught tHead and wPart."));
        }
        let mut main = opened(&program.name);
        program.header.iter().for_each(|line| main.comment(line));
        self.data(&mut main);
        if program.parts.is_empty() {
            self.motion_data(&mut main, whole.clone());
        }
        put!(main, "PROC {}_run()", program.name);
        main.indent = 4;
        self.start(&mut main, untaught);
        if program.parts.is_empty() {
            self.moves(&mut main, whole);
        }
        let mut files = Vec::new();
        for (part, range) in program.parts.iter().enumerate() {
            let name = program.part_name(part);
            put!(main, "Load\\Dynamic,\"HOME:/{name}.mod\";");
            put!(main, "%\"{name}_run\"% tHead,wPart;");
            put!(main, "UnLoad \"HOME:/{name}.mod\";");
            let mut text = opened(&name);
            text.comment(format_args!("Run only from {}", program.name));
            self.motion_data(&mut text, range.clone());
            put!(text, "PROC {name}_run(PERS tooldata tHead,PERS wobjdata wPart)");
            text.indent = 4;
            self.moves(&mut text, range.clone());
            files.push(closed(text, &name));
        }
        self.end(&mut main);
        files.insert(0, closed(main, &program.name));
        files
    }

    fn data(&self, text: &mut Text) {
        let setup = self.program.setup;
        let full = setup.outputs.full_power;
        text.comment(format_args!("Analog {} is {full} W", Number(self.program.signal(full, SIGNAL), 5)));
        let [mass, x, y, z] = setup.frames.tool_load.map(|value| Number(value, 3));
        put!(text, "LOCAL PERS tooldata tHead:=[TRUE,[{}],[{mass},[{x},{y},{z}],[1,0,0,0],0,0,0]];", pose(&setup.tool));
        let (base, null) = (pose(&setup.base), pose(&Frame::identity()));
        if setup.has_table() {
            put!(
                text,
                "LOCAL PERS wobjdata wPart:=[FALSE,FALSE,\"{}\",[{null}],[{base}]];",
                setup.table.positioner_unit
            );
        } else {
            let base = if setup.frames.base.is_some() { base } else { pose(&STAND_IN_BASE.into()) };
            put!(text, "LOCAL PERS wobjdata wPart:=[FALSE,TRUE,\"\",[{base}],[{null}]];");
        }
        put!(text, "LOCAL PERS restartdata rdBeam:=[FALSE,FALSE{}];", ",0".repeat(13));
    }

    fn motion_data(&self, text: &mut Text, range: Range<usize>) {
        let setup = self.program.setup;
        let [along, wider, angle] = [1.0, 1.5, 0.15].map(|factor| Number(factor * setup.program.blend, 4));
        put!(text, "LOCAL CONST zonedata zp:=[FALSE,{along},{wider},{wider},{angle},{wider},{angle}];");
        ["tgOn", "tgOff", "tgPower"].iter().for_each(|name| put!(text, "LOCAL VAR triggdata {name};"));
        let turning = Number(setup.hardware.orientation_speed, 3);
        let table = Number(setup.table.table_speeds[0].max(setup.table.table_speeds[1]), 3);
        let speeds = self.program.points[range].iter().map(|point| ((point.speed * 1e6).round() as u64, point.speed));
        for speed in speeds.collect::<BTreeMap<_, _>>().into_values() {
            put!(text, "LOCAL CONST speeddata {}:=[{},{turning},5000,{table}];", speed_name(speed), Number(speed, 6));
        }
    }

    fn start(&mut self, text: &mut Text, untaught: bool) {
        let (program, setup, outputs) = (self.program, self.program.setup, &self.program.setup.outputs);
        Rapid.all_off(text, &self.codes);
        if untaught {
            text.line("TPWrite \"Teach tHead and wPart before going on.\";");
            text.line("Stop;");
        }
        text.own_block("START", &setup.code.start_code);
        if setup.has_table() {
            put!(text, "ActUnit {};", setup.table.positioner_unit);
        }
        if !program.dry_run {
            // It needs a second signal, which it only reads.
            put!(text, "TriggStopProc rdBeam\\DO1:={},{};", outputs.laser_signal, outputs.powder_signal);
        }
        // Without an arm there are no configurations to give, so the nearest is taken.
        put!(text, "ConfJ\\{};", if setup.arm.is_some() { "On" } else { "Off" });
        text.line("ConfL\\Off;");
        self.home(text, &program.points[0]);
        put!(text, "MoveJ {},v200,fine,{FRAMES};", self.target(0));
        Rapid.start_supply(text, &self.codes, program);
    }

    fn end(&self, text: &mut Text) {
        let program = self.program;
        Rapid.end_supply(text, &self.codes, program);
        self.home(text, &program.points[program.points.len() - 1]);
        text.own_block("END", &program.setup.code.end_code);
    }

    /// The table stands as it does at the nearer end of the path.
    fn home(&self, text: &mut Text, end: &Point) {
        let joints = self.program.setup.home(Maker::Abb).map(|joint| Number(joint, 4).to_string());
        put!(text, "MoveAbsJ [[{}],[{}]],v200,fine,tHead;", joints.join(","), self.external(end));
    }

    fn external(&self, point: &Point) -> String {
        let setup = self.program.setup;
        let angle = |axis: u32| {
            point.table.get(axis.checked_sub(setup.table.external_axis)? as usize).filter(|_| setup.has_table())
        };
        [1, 2, 3, 4, 5, 6]
            .map(|axis| angle(axis).map_or("9E9".to_owned(), |&angle| Number(angle, 3).to_string()))
            .join(",")
    }

    /// The quadrants of axes 1, 4 and 6, and which of the eight solutions.
    fn configuration(&self, index: usize) -> [i32; 4] {
        let Some((arm, joints)) = self.program.setup.arm.as_ref().zip(self.joints.as_ref()) else { return [0; 4] };
        let joints = joints[index];
        let solution = arm.configuration(joints);
        // A joint at exactly zero must not fall into the quadrant below for a rounding error.
        let [first, fourth, sixth] = [0, 3, 5].map(|axis| ((joints[axis] + 1e-6) / 90.0).floor() as i32);
        [
            first,
            fourth,
            sixth,
            4 * i32::from(solution.shoulder) + 2 * i32::from(solution.elbow) + i32::from(solution.wrist),
        ]
    }

    fn target(&mut self, index: usize) -> String {
        let point = &self.program.points[index];
        let mut tool = point.tool(self.program.setup);
        if tool.rotation.dot(&self.rotation) < 0.0 {
            tool.rotation = Rotation::new_unchecked(-*tool.rotation);
        }
        self.rotation = tool.rotation;
        let [first, fourth, sixth, solution] = self.configuration(index);
        format!("[{},[{first},{fourth},{sixth},{solution}],[{}]]", pose(&tool), self.external(point))
    }

    fn moves(&mut self, text: &mut Text, range: Range<usize>) {
        let (program, outputs) = (self.program, &self.program.setup.outputs);
        if !program.dry_run {
            put!(text, "TriggEquip tgOn,0,{}\\DOp:={},1;", Number(outputs.laser_on_delay, 4), outputs.laser_signal);
            put!(text, "TriggEquip tgOff,0,{}\\DOp:={},0;", Number(outputs.laser_off_delay, 4), outputs.laser_signal);
        }
        for index in range.clone() {
            let (point, switch) = (&program.points[index], program.switch_at(index));
            program.mark_layer(text, index, &range);
            if let Some(watts) = switch.power {
                let (early, signal) = (Number(outputs.laser_on_delay, 4), Number(program.signal(watts, SIGNAL), 5));
                put!(text, "TriggEquip tgPower,0,{early}\\AOp:={},{signal};", outputs.power_signal);
            }
            let (instruction, triggers) = match (switch.laser, switch.power) {
                (Some(true), _) => ("TriggL", "tgPower\\T2:=tgOn,"),
                (Some(false), _) => ("TriggL", "tgOff,"),
                (None, Some(_)) => ("TriggL", "tgPower,"),
                (None, None) => ("MoveL", ""),
            };
            let zone = if program.stands_at(index) || index + 1 == range.end { "fine" } else { "zp" };
            put!(text, "{instruction} {},{},{triggers}{zone},{FRAMES};", self.target(index), speed_name(point.speed));
            Rapid.stand(text, &self.codes, program, index);
        }
    }
}
