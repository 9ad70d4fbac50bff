//! Follows every axis of the machine along the program: reach, limits, speeds, singularity and
//! configuration.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Faults, Trouble};
use crate::Result;
use crate::base::progress::Progress;
use crate::machine::arm::{Arm, Configuration, Joints};
use crate::machine::frame::{Frame, nearest_turn};
use crate::machine::settings::TiltAxis;
use crate::machine::{Point, Setup};
use crate::model::report::rounded;

/// Moves are checked at least this often, in mm and in degrees.
const STEP: [f64; 2] = [5.0, 1.0];
const MOST_STEPS_IN_A_MOVE: f64 = 10_000.0;
/// A joint that leaps so far in one step has met a singularity, in degrees.
const LEAP: f64 = 60.0;

/// An arm's six joints, or X, Y and Z; then, in the last two places, the table's tilt and turn.
pub type AxisValues = [f64; 8];

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Axis {
    pub name: &'static str,
    pub unit: &'static str,
    /// The range that the program uses, and its top speed.
    pub least: f64,
    pub most: f64,
    pub fastest: f64,
    /// Its index in [`AxisValues`].
    #[serde(skip)]
    pub slot: usize,
    #[serde(skip)]
    limits: [f64; 2],
    #[serde(skip)]
    top_speed: f64,
}

/// What the axes do along a program.
pub struct Trace {
    pub axes: Vec<Axis>,
    /// At each point. Out of reach, an arm keeps its last joints.
    pub values: Vec<AxisValues>,
    /// When each point is reached.
    pub times: Vec<f64>,
}

/// How many degrees axis 5 is from a wrist in which axes 4 and 6 line up.
pub fn straightness(joint: f64) -> f64 {
    90.0 - (nearest_turn(joint, 0.0).abs() - 90.0).abs()
}

fn axes(setup: &Setup) -> Vec<Axis> {
    const FREE: f64 = f64::INFINITY;
    let axis = |slot, name, unit, limits, top_speed| Axis {
        name,
        unit,
        least: FREE,
        most: -FREE,
        fastest: 0.0,
        slot,
        limits,
        top_speed,
    };
    let mut axes = Vec::new();
    if let Some(arm) = &setup.arm {
        let names = ["A1", "A2", "A3", "A4", "A5", "A6"].into_iter().enumerate();
        axes.extend(names.map(|(slot, name)| axis(slot, name, "°", [arm.low[slot], arm.high[slot]], arm.speeds[slot])));
    } else if setup.is_gantry() {
        for (slot, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            let own = |list: &Option<Vec<f64>>, otherwise: f64| list.as_ref().map_or(otherwise, |list| list[slot]);
            let limits = [own(&setup.hardware.lower_limits, -FREE), own(&setup.hardware.upper_limits, FREE)];
            axes.push(axis(slot, name, " mm", limits, own(&setup.hardware.axis_speeds, FREE)));
        }
    }
    if setup.has_table() {
        let (table, first) = (&setup.table, setup.table.external_axis as usize - 1);
        let external = ["E1", "E2", "E3", "E4", "E5", "E6"];
        let names = match (setup.is_gantry(), table.tilt_axis) {
            (true, TiltAxis::X) => ["A", "C"],
            (true, TiltAxis::Y) => ["B", "C"],
            (false, _) => [external[first], external[first + 1]],
        };
        axes.push(axis(6, names[0], "°", table.tilt_limits, table.table_speeds[0]));
        axes.push(axis(7, names[1], "°", table.turn_limits.unwrap_or([-FREE, FREE]), table.table_speeds[1]));
    }
    axes
}

/// The machine's axes as it goes from one point to the next.
pub struct Follower<'a> {
    setup: &'a Setup,
    pub values: AxisValues,
    configuration: Option<Configuration>,
    /// Whether `values` are those of the point before, a short step away.
    on_path: bool,
}

impl<'a> Follower<'a> {
    pub fn at(setup: &'a Setup, values: AxisValues) -> Self {
        let mut follower = Self { setup, values, configuration: None, on_path: false };
        follower.configuration = setup.arm.as_ref().map(|arm| arm.configuration(follower.joints()));
        follower
    }

    fn at_home(setup: &'a Setup) -> Self {
        let home = setup.arm.as_ref().map_or([0.0; 6], |arm| arm.serial(setup.home(arm.maker)));
        Self::at(setup, std::array::from_fn(|slot| home.get(slot).copied().unwrap_or_default()))
    }

    pub fn joints(&self) -> Joints {
        std::array::from_fn(|axis| self.values[axis])
    }

    /// Goes to the point, unless it is out of reach.
    pub fn go(&mut self, point: &Point) -> Option<Trouble> {
        self.values[6..].copy_from_slice(&point.table);
        let (Some(arm), Some(configuration)) = (&self.setup.arm, self.configuration) else {
            self.values[..3].copy_from_slice((self.setup.part(point.table) * point.position).coords.as_slice());
            self.on_path = true;
            return None;
        };
        let (flange, before) = (point.flange(self.setup), self.joints());
        let solved = arm.solve(&flange, configuration, before);
        let leaps = solved.map_or(true, |joints| leap(before, joints) > LEAP);
        let crossed = (self.on_path && leaps).then(|| crossing(arm, &flange, configuration, before)).flatten();
        let (joints, trouble) = match (crossed, solved) {
            (Some((other, joints)), _) => {
                self.configuration = Some(other);
                let joint = if other.shoulder != configuration.shoulder { "shoulder" } else { "wrist" };
                (joints, Some(Trouble::Configuration(joint)))
            }
            (None, Ok(joints)) => (joints, None),
            (None, Err(miss)) => {
                self.on_path = false;
                return Some(Trouble::Reach(miss));
            }
        };
        self.values[..6].copy_from_slice(&joints);
        self.on_path = true;
        trouble
    }
}

fn leap(from: Joints, to: Joints) -> f64 {
    from.iter().zip(to).map(|(from, to)| (to - from).abs()).fold(0.0, f64::max)
}

/// Another configuration in which the joints would run on smoothly, if there is one. An elbow
/// changes only at full stretch, which shows as reach or speed.
fn crossing(arm: &Arm, flange: &Frame, own: Configuration, before: Joints) -> Option<(Configuration, Joints)> {
    let others = Configuration::all().filter(|other| *other != own && other.elbow == own.elbow);
    let solved = others.filter_map(|other| Some((other, arm.solve(flange, other, before).ok()?)));
    solved.into_iter().find(|(_, joints)| leap(before, *joints) <= LEAP)
}

impl Axis {
    /// As a report gives it.
    pub fn rounded(&self) -> Self {
        let [least, most, fastest] = [self.least, self.most, self.fastest].map(rounded);
        Self { unit: self.unit.trim(), least, most, fastest, ..*self }
    }

    /// Takes in one value, and the speed that led to it.
    fn visit(&mut self, value: f64, speed: f64) -> [Option<Trouble>; 2] {
        (self.least, self.most, self.fastest) = (self.least.min(value), self.most.max(value), self.fastest.max(speed));
        let (axis, unit, limit) = (self.name, self.unit, value.clamp(self.limits[0], self.limits[1]));
        [
            ((value - limit).abs() > 1e-6).then_some(Trouble::Limit { axis, unit, value, limit }),
            (speed > self.top_speed * 1.001).then_some(Trouble::Speed {
                axis,
                unit,
                value: speed,
                limit: self.top_speed,
            }),
        ]
    }
}

pub fn follow(points: &[Point], setup: &Setup, faults: &mut Faults, progress: Progress) -> Result<Trace> {
    let mut trace =
        Trace { axes: axes(setup), values: Vec::with_capacity(points.len()), times: Vec::with_capacity(points.len()) };
    let (mut follower, mut time) = (Follower::at_home(setup), 0.0);
    for (index, to) in points.iter().enumerate() {
        if index % 4096 == 0 {
            progress.report("Checking reach", index as f64 / points.len() as f64)?;
        }
        let from = &points[index.saturating_sub(1)];
        let (turn, table) = (from.turn(to), from.table_travel(to));
        let steps = (from.distance(to) / STEP[0]).max(turn.max(table[0]).max(table[1]) / STEP[1]);
        let steps = steps.ceil().clamp(1.0, MOST_STEPS_IN_A_MOVE);
        // The controller would slow the bead to keep to this speed, and so lay too much.
        let (value, limit) = (turn / to.seconds, setup.hardware.orientation_speed);
        let hurried = (index > 0 && !setup.is_gantry() && value > limit * 1.001).then_some(Trouble::Speed {
            axis: "The nozzle",
            unit: "°",
            value,
            limit,
        });
        for step in 1..=steps as u32 {
            let point = from.toward(to, f64::from(step) / steps);
            faults.advance();
            let mut note = |trouble| faults.note(trouble, &point, time + point.seconds);
            hurried.into_iter().for_each(&mut note);
            visit(&mut follower, &mut trace.axes, &point, to.seconds / steps, &mut note);
        }
        time += to.seconds;
        trace.times.push(time);
        trace.values.push(follower.values);
        time += to.dwell;
    }
    Ok(trace)
}

/// An arm's joints at each point. None if the cell has no arm.
pub fn joints_along(points: &[Point], setup: &Setup) -> Result<Option<Vec<Joints>>> {
    let trace = setup.arm.as_ref().map(|_| follow(points, setup, &mut Faults::default(), Progress(&|_, _| true)));
    let joints = |values: &AxisValues| std::array::from_fn(|axis| values[axis]);
    Ok(trace.transpose()?.map(|trace| trace.values.iter().map(joints).collect()))
}

fn visit(follower: &mut Follower, axes: &mut [Axis], point: &Point, seconds: f64, note: &mut impl FnMut(Trouble)) {
    let before = follower.on_path.then_some(follower.values);
    follower.go(point).into_iter().for_each(&mut *note);
    if !follower.on_path {
        return;
    }
    for axis in axes {
        let value = follower.values[axis.slot];
        let speed = before.map_or(0.0, |before| (value - before[axis.slot]).abs() / seconds);
        axis.visit(value, speed).into_iter().flatten().for_each(&mut *note);
    }
    let (setup, angle) = (follower.setup, straightness(follower.values[4]));
    if setup.arm.is_some() && angle < setup.hardware.singularity_margin {
        note(Trouble::Singularity(angle));
    }
}
