//! The points of a program: the toolpath with its approach, dwells, table angles and roll, thinned.

use nalgebra::Quaternion;

use super::frame::{Frame, Rotation, swing};
use super::settings::Machine;
use super::{Setup, Work, approach, roll, thin};
use crate::geometry::direction::angle_between;
use crate::geometry::{Point3, Vector3};
use crate::model::nozzle::Pose;
use crate::{Error, Move, Result};

/// No controller holds a longer program, and the page's memory would not hold its making.
const MOST_POINTS: usize = 5_000_000;
/// The most that the beam swings between two points before thinning, in degrees.
const COARSEST_SWING: f64 = 2.0;
/// The most that the table moves between two points that the controller joins in machine axes.
const FINE_TABLE_STEP: f64 = 0.25;
/// In travel, the table or a joint is asked for this share of its top speed.
const TRAVEL_SPEED_SHARE: f64 = 0.8;

/// The end of one straight move, in the part's frame.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub position: Point3,
    /// A frame whose Z runs along the beam, into the work.
    pub attitude: Rotation,
    /// Tilt and turn, as the machine counts them.
    pub table: [f64; 2],
    pub speed: f64,
    /// None while the laser is off.
    pub power: Option<f64>,
    /// How long the move takes, with no regard to acceleration.
    pub seconds: f64,
    /// How long the machine then stands here. The laser is off before and after.
    pub dwell: f64,
    /// Whether it then stops for an operator, before the next operation.
    pub pauses: bool,
    /// The index of the toolpath's move that this point lies on.
    pub step: u32,
    pub layer: u32,
}

impl Point {
    /// The unit vector toward the nozzle.
    pub fn axis(&self) -> Vector3 {
        self.attitude * -Vector3::z()
    }

    pub fn pose(&self) -> Pose {
        Pose { point: self.position, axis: self.axis() }
    }

    /// The tool frame from the part's.
    pub fn tool(&self, setup: &Setup) -> Frame {
        Frame::from_parts(self.position.into(), self.attitude * setup.frames.beam_axis.rotation())
    }

    /// The flange from the arm's foot.
    pub fn flange(&self, setup: &Setup) -> Frame {
        setup.part(self.table) * self.tool(setup) * setup.tool.inverse()
    }

    /// Where the move from here to `to` is after `share` of its way.
    pub fn toward(&self, to: &Self, share: f64) -> Self {
        let still = self.attitude == to.attitude;
        let attitude = if still { None } else { self.attitude.try_slerp(&to.attitude, share, 1e-9) };
        Self {
            position: self.position.lerp(&to.position, share),
            attitude: attitude.unwrap_or(to.attitude),
            table: [0, 1].map(|axis| self.table[axis] + share * (to.table[axis] - self.table[axis])),
            seconds: share * to.seconds,
            dwell: 0.0,
            pauses: false,
            ..*to
        }
    }

    pub fn stands(&self) -> bool {
        self.dwell > 0.0 || self.pauses
    }

    pub fn distance(&self, to: &Self) -> f64 {
        (to.position - self.position).norm()
    }

    /// The whole rotation from here to `to`, roll included, in degrees.
    pub fn turn(&self, to: &Self) -> f64 {
        let change = self.attitude.inverse() * to.attitude;
        2.0 * libm::atan2(change.imag().norm(), change.w.abs()).to_degrees()
    }

    /// How far each of the table's axes moves from here to `to`.
    pub fn table_travel(&self, to: &Self) -> [f64; 2] {
        [0, 1].map(|axis| (to.table[axis] - self.table[axis]).abs())
    }
}

/// The first point is the start, which the machine reaches from home.
pub fn motion(work: &Work, setup: &Setup) -> Result<Vec<Point>> {
    Ok(finished(stations(work, setup)?, work, setup))
}

/// Every point of the toolpath and more, with the table's angles. They do not yet depend on where
/// the arm stands.
pub fn stations(work: &Work, setup: &Setup) -> Result<Vec<Point>> {
    let up = setup.base.rotation.inverse() * Vector3::z();
    if setup.hardware.machine == Machine::ThreeAxis
        && let Some(step) = work.first_tilted(up, setup.program.angle_tolerance)
    {
        let lean = angle_between(step.axis.into(), up);
        return Err(Error::new(message!(
"three-axes-cannot-tilt",
"A three-axis machine cannot tilt the nozzle, and this path leans it by {lean:.1}° in layer {layer}. Plan it upright, or use five axes or an arm.",
lean,
layer = step.layer
))
        .with_setting("machine")
        .with_place(step.position));
    }
    refuse_past_limit(work.moves().len() as f64)?;
    let points = with_approach(work, setup, up);
    if setup.has_table() {
        return on_table(&points, setup);
    }
    divided(&points, |from, to| angle_between(from.axis(), to.axis()) / COARSEST_SWING)
}

/// The same with every point kept.
pub fn unthinned(work: &Work, setup: &Setup) -> Result<Vec<Point>> {
    Ok(timed(rolled(stations(work, setup)?, setup), setup))
}

/// Rolls, thins and times the stations.
pub fn finished(stations: Vec<Point>, work: &Work, setup: &Setup) -> Vec<Point> {
    let usual = work.stretches.iter().flat_map(|stretch| [stretch.process.speed, stretch.process.travel_speed]);
    timed(thin::thinned(&rolled(stations, setup), setup, &usual.collect::<Vec<_>>()), setup)
}

fn rolled(mut stations: Vec<Point>, setup: &Setup) -> Vec<Point> {
    if !setup.is_gantry() {
        roll::apply(&mut stations, setup);
        spare_the_joints(&mut stations, setup);
    }
    stations
}

fn timed(mut points: Vec<Point>, setup: &Setup) -> Vec<Point> {
    for index in 1..points.len() {
        points[index].seconds = seconds(&points[index - 1], &points[index], setup);
    }
    points
}

/// Slows each travel that turns the nozzle, until no joint is asked for more than it can do.
fn spare_the_joints(stations: &mut [Point], setup: &Setup) {
    let (Some(arm), Some(&(mut from))) = (&setup.arm, stations.first()) else { return };
    let home = arm.serial(setup.home(arm.maker));
    let solve = |point: &Point, near| arm.solve(&point.flange(setup), arm.configuration(home), near).ok();
    let fastest = |from: &Point, to: &Point| {
        let before = (to.power.is_none() && from.turn(to) > 0.01).then(|| solve(from, home))??;
        let after = solve(to, before)?;
        let seconds = (0..6).map(|axis| (after[axis] - before[axis]).abs() / arm.speeds[axis]).fold(1e-9, f64::max);
        // Through a singularity no speed would do, and that stays a fault.
        Some((TRAVEL_SPEED_SHARE * from.distance(to) / seconds).max(0.1 * to.speed))
    };
    for points in stations[1..].chunk_by_mut(|one, other| one.step == other.step) {
        let most =
            points.iter().filter_map(|to| fastest(&std::mem::replace(&mut from, *to), to)).fold(f64::MAX, f64::min);
        points.iter_mut().for_each(|point| point.speed = point.speed.min(most));
    }
}

/// A bead takes the time that its speed gives. Travel also waits for the wrist and the table.
fn seconds(from: &Point, to: &Point, setup: &Setup) -> f64 {
    let along = from.distance(to) / to.speed;
    if to.power.is_some() && along > 0.0 {
        return along;
    }
    let turning = if setup.is_gantry() { 0.0 } else { from.turn(to) / setup.hardware.orientation_speed };
    let table = [0, 1].map(|axis| from.table_travel(to)[axis] / (TRAVEL_SPEED_SHARE * setup.table.table_speeds[axis]));
    along.max(turning).max(table[0]).max(table[1]).max(1e-6)
}

fn refuse_past_limit(count: f64) -> Result<()> {
    if count > MOST_POINTS as f64 {
        return Err(Error::new(message!(
            "program-too-many-points",
            "A program would be made from {count:.0} points; the limit is {MOST_POINTS}. Plan the part in stages, or with wider beads.",
            count,
            MOST_POINTS
        )));
    }
    Ok(())
}

/// The toolpath's moves, between a point clear of the work at either end.
fn with_approach(work: &Work, setup: &Setup, up: Vector3) -> Vec<Point> {
    let mut points: Vec<Point> = work.moves().iter().zip(0..).map(|(step, index)| station(step, index)).collect();
    work.toolpath.waits().iter().for_each(|wait| points[wait.step].dwell = wait.seconds);
    approach::add(&mut points, work, setup, up);
    carry_attitudes(&mut points, Point::axis);
    points
}

fn station(step: &Move, index: u32) -> Point {
    Point {
        position: step.point(),
        attitude: swing(-Vector3::z(), Vector3::from(step.axis).normalize()),
        table: [0.0; 2],
        speed: step.speed,
        power: step.laser().then_some(step.power),
        seconds: 0.0,
        dwell: 0.0,
        pauses: false,
        step: index,
        layer: step.layer,
    }
}

/// Swings each attitude from the one before to its own axis with no roll, so that the beam moves
/// between them on a great circle.
fn carry_attitudes(points: &mut [Point], axis_of: impl Fn(&Point) -> Vector3) {
    let (mut attitude, mut last) = (Rotation::new_unchecked(Quaternion::new(0.0, 0.0, 1.0, 0.0)), Vector3::z());
    for point in points {
        let axis = axis_of(point);
        if axis != last {
            attitude = Rotation::new_normalize(*(swing(attitude * -Vector3::z(), axis) * attitude));
        }
        (point.attitude, last) = (attitude, axis);
    }
}

/// Cuts each move into at least `pieces` equal ones.
fn divided(points: &[Point], pieces: impl Fn(&Point, &Point) -> f64) -> Result<Vec<Point>> {
    let counts: Vec<f64> = points.windows(2).map(|pair| pieces(&pair[0], &pair[1]).ceil().max(1.0)).collect();
    refuse_past_limit(counts.iter().sum())?;
    let mut all = vec![points[0]];
    for (pair, count) in points.windows(2).zip(counts) {
        all.extend((1..count as u32).map(|piece| pair[0].toward(&pair[1], f64::from(piece) / count)));
        all.push(pair[1]);
    }
    Ok(all)
}

/// An arm leans the nozzle to take up what the table leaves. A gantry cannot, so there the lean
/// comes out of the angle tolerance.
fn on_table(points: &[Point], setup: &Setup) -> Result<Vec<Point>> {
    let allowance = if setup.is_gantry() { setup.program.angle_tolerance / 2.0 } else { setup.table.level_tolerance };
    let on_face = |point: &Point| setup.base.rotation * point.axis();
    let mut points = divided(points, |from, to| {
        let swing = angle_between(from.axis(), to.axis());
        let from_pole = [from, to].map(|end| 90.0 - (angle_between(on_face(end), Vector3::z()) - 90.0).abs());
        swing / ((from_pole[0] + from_pole[1] - swing) / 40.0).max(allowance / 4.0).min(COARSEST_SWING)
    })?;
    let mut time = 0.0;
    let timed = (0..points.len()).map(|index| {
        let (from, to) = (&points[index.saturating_sub(1)], &points[index]);
        time += (from.distance(to) / to.speed).max(from.turn(to) / setup.table.table_speeds[0]).max(1e-5);
        (time, on_face(to))
    });
    let angles = setup.table.follow(&timed.collect::<Vec<_>>(), allowance);
    points.iter_mut().zip(angles).for_each(|(point, angles)| point.table = angles);
    if setup.moves_in_machine_axes() {
        points = divided(&points, |from, to| from.table_travel(to).iter().sum::<f64>() / FINE_TABLE_STEP)?;
    }
    if setup.is_gantry() {
        carry_attitudes(&mut points, |point| setup.part_on_table(point.table).rotation.inverse() * Vector3::z());
    }
    Ok(points)
}
