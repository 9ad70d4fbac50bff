//! Yaskawa INFORM for a DX100 or later: `.JBI` relative jobs, whose positions are Cartesian.
//!
//! Between the first move and the last, laser and power change only after a move with `NWAIT`, which runs what
//! follows it as it starts. Joints would have to be given in each arm's own pulses, so home is a pose too.

use std::ops::Range;

use super::Program;
use super::controller::{ARM_BUDGET, Codes, Controller};
use super::pendant::{self, Reference};
use super::text::{Number, Text, put};
use crate::machine::settings::Machine;
use crate::machine::{Joints, Maker, Point, Setup, Study, Work, joints_along};
use crate::{Error, File, Format, Message, Result};

/// In mm/s.
const SPEED_STEP: f64 = 0.1;
/// In percent of the top speed.
const JOINT_SPEED: &str = "10.00";
/// In volts.
const SIGNAL: [f64; 2] = [0.0, 10.0];
const MOST_VOLTS: f64 = 14.0;
const TOOLS: [u32; 2] = [0, 63];
const USER_FRAMES: u32 = 63;

pub struct Inform;

impl Controller for Inform {
    fn format(&self) -> Format {
        Format::Jbi
    }

    fn drives(&self, machine: Machine) -> bool {
        machine.maker() == Some(Maker::Yaskawa)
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
        super::text::lines_between(file, "NOP", "END") + 2
    }

    fn own_motion(&self, study: &Study, work: &Work, told: &mut Vec<Message>) -> Result<(Setup, Vec<Point>)> {
        let setup = &study.setup;
        told.extend(Reference::new(setup, TOOLS, USER_FRAMES)?.to_teach(setup));
        if setup.arm.is_none() {
            told.push(message!(
                "inform-has-no-home",
                "With no arm named, the job has no home, and goes straight to its first point. Start it clear of the work."
            ));
        }
        Ok((setup.clone(), pendant::motion(study, work, SPEED_STEP, told)?))
    }

    fn on_stop(&self) -> Message {
        message!(
            "stop-inform",
            "A hold or an alarm leaves the laser output on. In the I/O ladder, pass it only while the system output RUNNING is on."
        )
    }

    fn write(&self, program: &Program, _: &mut Vec<Message>) -> Result<Vec<File>> {
        if program.setup.outputs.signal_range.is_some_and(|range| range.iter().any(|volts| volts.abs() > MOST_VOLTS)) {
            let message = message!("inform-signal-range", "An INFORM analog output runs from -14 to 14 V.");
            return Err(Error::new(message).with_setting("signal_range"));
        }
        let [laser, powder, gas, power] = program.output_numbers(1)?;
        let now = |output: u32| ["OFF", "ON"].map(|value| format!("DOUT OT#({output}) {value}"));
        let beam_off = [now(laser)[0].clone(), analog(program, power, 0.0)];
        let writer = Writer {
            program,
            codes: Codes { beam_off, powder: now(powder), gas: now(gas) },
            laser: now(laser),
            power,
            reference: Reference::new(program.setup, TOOLS, USER_FRAMES)?,
            joints: joints_along(program.points, program.setup)?,
        };
        Ok(writer.files())
    }

    fn wait(&self, text: &mut Text, seconds: f64) {
        pendant::waits(seconds).for_each(|seconds| put!(text, "TIMER T={seconds:.2}"));
    }

    fn stop(&self, text: &mut Text, lines: &[String]) {
        lines.iter().for_each(|line| text.comment(line));
        text.line("PAUSE");
    }
}

fn analog(program: &Program, output: u32, watts: f64) -> String {
    format!("AOUT AO#({output}) {:.2}", program.signal(watts, SIGNAL))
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

/// One file. All its positions are in one frame.
struct Job {
    user_frame: Option<u32>,
    body: Text,
    positions: Text,
    count: usize,
    /// The last that was written.
    configuration: Option<[bool; 6]>,
}

impl Job {
    fn new(user_frame: Option<u32>) -> Self {
        let [body, positions] = [(); 2].map(|()| Text::new("\r\n", ["'", ""]));
        Self { user_frame, body, positions, count: 0, configuration: None }
    }

    /// Adds a position, and gives its name.
    fn add(&mut self, [x, y, z, rx, ry, rz]: [f64; 6], configuration: [bool; 6]) -> String {
        if self.configuration.replace(configuration) != Some(configuration) {
            let flags = configuration.map(|flag| u8::from(flag).to_string()).join(",");
            put!(self.positions, "///RCONF {flags}{}", ",0".repeat(18));
        }
        let name = format!("C{:05}", self.count);
        put!(self.positions, "{name}={x:.3},{y:.3},{z:.3},{rx:.4},{ry:.4},{rz:.4}");
        self.count += 1;
        name
    }

    fn into_file(self, name: &str, tool: u32) -> File {
        let (name, mut text) = (name.to_ascii_uppercase(), Text::new("\r\n", ["", ""]));
        text.line("/JOB");
        put!(text, "//NAME {name}");
        text.line("//POS");
        put!(text, "///NPOS {},0,0,0,0,0", self.count);
        self.user_frame.iter().for_each(|number| put!(text, "///USER {number}"));
        put!(text, "///TOOL {tool}");
        put!(text, "///POSTYPE {}", if self.user_frame.is_some() { "USER" } else { "ROBOT" });
        text.line("///RECTAN");
        text.append(&self.positions);
        // A date of its own would make each export differ.
        ["//INST", "///DATE 2000/01/01 00:00", "///ATTR SC,RW,RJ"].iter().for_each(|line| text.line(line));
        put!(text, "////FRAME {}", self.user_frame.map_or("ROBOT".to_owned(), |number| format!("USER {number}")));
        ["///GROUP1 RB1", "NOP"].iter().for_each(|line| text.line(line));
        text.append(&self.body);
        text.line("END");
        text.into_file(format!("{name}.JBI"))
    }
}

impl Writer<'_> {
    fn files(&self) -> Vec<File> {
        let (program, tool, user_frame) = (self.program, self.reference.tool, self.reference.user_frame);
        let (mut main, mut files) = (Job::new(user_frame), Vec::new());
        self.start(&mut main);
        if program.parts.is_empty() {
            self.moves(&mut main, 1..program.points.len());
        }
        for (part, range) in program.parts.iter().enumerate() {
            let (name, mut job) = (program.part_name(part), Job::new(user_frame));
            put!(main.body, "CALL JOB:{}", name.to_ascii_uppercase());
            job.body.comment("Run only from");
            job.body.comment(program.name.to_ascii_uppercase());
            self.moves(&mut job, range.clone());
            files.push(job.into_file(&name, tool));
        }
        Inform.end_supply(&mut main.body, &self.codes, program);
        self.home(&mut main);
        main.body.own_block("END", &program.setup.code.end_code);
        files.insert(0, main.into_file(&program.name, tool));
        if user_frame.is_some() && program.setup.arm.is_some() {
            let mut job = Job::new(None);
            self.home(&mut job);
            files.push(job.into_file(&self.home_job(), tool));
        }
        files
    }

    fn start(&self, job: &mut Job) {
        let (program, text, full) = (self.program, &mut job.body, self.program.setup.outputs.full_power);
        program.header.iter().for_each(|line| text.comment(line));
        text.comment(format_args!("Analog {} V is {} W", Number(program.signal(full, SIGNAL), 2), Number(full, 1)));
        text.comment("V is in mm/s");
        Inform.all_off(text, &self.codes);
        text.own_block("START", &program.setup.code.start_code);
        self.home(job);
        let position = self.position(job, 0);
        put!(job.body, "MOVJ {position} VJ={JOINT_SPEED} PL=0");
        Inform.start_supply(&mut job.body, &self.codes, program);
    }

    fn home_job(&self) -> String {
        format!("{}_000", self.program.name.to_ascii_uppercase())
    }

    /// Home does not move with a user frame, so a job in one calls another to go there.
    fn home(&self, job: &mut Job) {
        let setup = self.program.setup;
        let Some(arm) = &setup.arm else { return };
        if job.user_frame.is_some() {
            return put!(job.body, "CALL JOB:{}", self.home_job());
        }
        let joints = setup.home(Maker::Yaskawa);
        let pose = pendant::numbers(&(setup.world().inverse() * arm.flange(joints) * setup.tool));
        let position = job.add(pose, self.configuration(Some(joints)));
        put!(job.body, "MOVJ {position} VJ={JOINT_SPEED} PL=0");
    }

    /// No flip, lower elbow and rear, and whether R, T and S are past a half turn. With no arm, as at the usual home.
    fn configuration(&self, joints: Option<Joints>) -> [bool; 6] {
        let Some((arm, joints)) = self.program.setup.arm.as_ref().zip(joints) else {
            return [true, false, false, false, false, false];
        };
        let (solution, [r, t, s]) = (arm.configuration(joints), [3, 5, 0].map(|axis| joints[axis].abs() >= 180.0));
        [solution.wrist, solution.elbow, solution.shoulder, r, t, s]
    }

    fn position(&self, job: &mut Job, index: usize) -> String {
        let configuration = self.configuration(self.joints.as_ref().map(|joints| joints[index]));
        job.add(self.reference.pose(&self.program.points[index], self.program.setup), configuration)
    }

    fn moves(&self, job: &mut Job, range: Range<usize>) {
        let program = self.program;
        for index in range.clone() {
            program.mark_layer(&mut job.body, index, &range);
            let (position, switch) = (self.position(job, index), program.switch_at(index - 1));
            let exact = if pendant::blends(program, index) { "" } else { " PL=0" };
            let at_once = if switch.laser.is_some() || switch.power.is_some() { " NWAIT" } else { "" };
            put!(job.body, "MOVL {position} V={:.1}{exact}{at_once}", program.points[index].speed);
            switch.power.iter().for_each(|&watts| job.body.line(analog(program, self.power, watts)));
            switch.laser.iter().for_each(|&on| job.body.line(&self.laser[usize::from(on)]));
            Inform.stand(&mut job.body, &self.codes, program, index);
        }
    }
}
