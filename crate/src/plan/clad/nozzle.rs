//! Turns a track into moves: equal steps, divided where they stray, each with a nozzle axis and a speed.

use super::settings::{NozzleSettings, TrackSettings};
use super::skin::Faces;
use super::tracks::{Track, faired};
use crate::geometry::direction::angle_between;
use crate::geometry::{Vector3, curve};
use crate::model::nozzle::{Pose, Tilt};
use crate::model::process::Process;

/// The most that the nozzle turns in one move, in degrees, unless the move is already very short.
const MOST_TURN: f64 = 1.0;
/// The most that the volume wanted changes over one move, as a share of the nominal.
const MOST_CHANGE: f64 = 0.05;
/// In mm. A step is not divided into moves shorter than the first, which a controller could not blend, and no
/// setting may ask for less than the second.
const SHORT_MOVE: f64 = 0.2;
pub const SHORTEST_MOVE: f64 = 0.05;
/// Beyond this angle between the nozzle and the normal, the spot is twice as long as it is wide.
pub const GRAZING: f64 = 60.0;

#[derive(Clone, Copy, PartialEq)]
pub struct Nozzle {
    pub tilt: Tilt,
    lead_angle: f64,
    pub axial_offset: f64,
}

/// The end of one laser-on move.
#[derive(Debug, Clone, Copy)]
pub struct Stop {
    /// On the surface, whatever the axial offset.
    pub pose: Pose,
    pub normal: Vector3,
    pub speed: f64,
    /// How many times a spiral has gone round.
    pub turn: u32,
    pub spacing: f64,
    /// The coat's thickness here, as a share of the layer height.
    pub thickness: f64,
}

impl Nozzle {
    /// A table keeps the nozzle above its horizon, whatever the limit.
    pub fn new(settings: &NozzleSettings, up: Vector3, on_table: bool) -> Self {
        let max_tilt = settings.max_tilt.unwrap_or(180.0).min(if on_table { 90.0 } else { 180.0 });
        let NozzleSettings { lead_angle, axial_offset, .. } = *settings;
        Self { tilt: Tilt { up, most: max_tilt }, lead_angle, axial_offset }
    }

    /// The pose that the machine is sent to.
    pub fn commanded(&self, pose: Pose) -> Pose {
        pose.backed_off(self.axial_offset)
    }

    fn axes(&self, track: &Track) -> Vec<Vector3> {
        let normals: Vec<Vector3> = track.poses.iter().map(|pose| pose.axis).collect();
        let headings: Vec<Vector3> = (0..normals.len()).map(|at| track.heading(at)).collect();
        // The lean swings round a corner of the track over some distance, not at once.
        let headings = faired(&headings, track.closed, if self.lead_angle == 0.0 { 0 } else { 100 });
        let lean = libm::tan(self.lead_angle.to_radians());
        let leaned = |(normal, heading): (Vector3, Vector3)| {
            let normal = normal.try_normalize(1e-9).unwrap_or(self.tilt.up);
            (normal + (heading - normal * heading.dot(&normal)) * lean).normalize()
        };
        faired(&normals, track.closed, 6).into_iter().zip(headings).map(leaned).collect()
    }

    /// The first stop is the track's start, which no laser-on move leads to.
    pub fn stops(&self, track: &Track, faces: &Faces, settings: &TrackSettings, process: &Process) -> Vec<Stop> {
        let course = Course {
            nozzle: self,
            track,
            faces,
            axes: self.axes(track),
            length: track.length(),
            tolerance: settings.path_tolerance,
            // A fine bead or a tight tolerance asks for shorter ones.
            shortest: SHORT_MOVE.min(process.spacing / 6.0).min(20.0 * settings.path_tolerance).max(SHORTEST_MOVE),
        };
        let steps = (course.length / settings.max_move).ceil().max(1.0) as u32;
        let mut from = course.at(0.0);
        let mut stops = vec![self.stop([&from; 3], track, process)];
        for step in 1..=steps {
            let mut pending = vec![course.at(f64::from(step) / f64::from(steps))];
            while let Some(&to) = pending.last() {
                let middle = course.at((from.share + to.share) / 2.0);
                let parts = course.parts([&from, &middle, &to]);
                if parts > 1 {
                    let share = |part: u32| from.share + (to.share - from.share) * f64::from(part) / f64::from(parts);
                    pending.extend((1..parts).rev().map(|part| course.at(share(part))));
                } else {
                    stops.push(self.stop([&from, &middle, &to], track, process));
                    from = to;
                    pending.pop();
                }
            }
        }
        stops
    }

    fn stop(&self, [from, middle, to]: [&Place; 3], track: &Track, process: &Process) -> Stop {
        let speed = process.speed_for(middle.volume);
        // Off the surface the tool centre covers a different distance in the same time.
        let travelled = (self.commanded(to.pose).point - self.commanded(from.pose).point).norm();
        let stretch = travelled.max(1e-3) / (to.pose.point - from.pose.point).norm().max(1e-3);
        Stop {
            pose: to.pose,
            normal: to.normal,
            speed: speed * stretch,
            turn: track.turns.partition_point(|&begins| begins < middle.share) as u32,
            spacing: middle.spacing,
            thickness: process.spacing * process.share_at(speed) / middle.spacing,
        }
    }
}

/// A track with its nozzle axes, which can be read anywhere along it.
struct Course<'a> {
    nozzle: &'a Nozzle,
    track: &'a Track,
    faces: &'a Faces<'a>,
    axes: Vec<Vector3>,
    length: f64,
    tolerance: f64,
    shortest: f64,
}

#[derive(Clone, Copy)]
struct Place {
    /// Of the track's length.
    share: f64,
    pose: Pose,
    normal: Vector3,
    volume: f64,
    spacing: f64,
}

impl Course<'_> {
    fn at(&self, share: f64) -> Place {
        let (track, last) = (self.track, self.axes.len() - 1);
        let index = ((share * last as f64) as usize).min(last - 1);
        let part = share * last as f64 - index as f64;
        let point = track.poses[index].point.lerp(&track.poses[index + 1].point, part);
        let ground = self.faces.settle(Pose { point, axis: self.axes[index] });
        let axis = self.axes[index].lerp(&self.axes[index + 1], part).try_normalize(1e-9).unwrap_or(ground.axis);
        Place {
            share,
            pose: Pose { point: ground.point, axis: self.nozzle.tilt.limited(axis) },
            normal: ground.axis,
            volume: track.shares[index] + (track.shares[index + 1] - track.shares[index]) * part,
            spacing: track.spacing_at(index + usize::from(part > 0.5)),
        }
    }

    /// Into how many equal parts the move must be divided.
    fn parts(&self, [from, middle, to]: [&Place; 3]) -> u32 {
        // A long step may pass through its own middle and still miss a bend.
        let last = (self.axes.len() - 1) as f64;
        let passed =
            self.track.poses.iter().take((to.share * last) as usize + 1).skip((from.share * last).ceil() as usize);
        let stray = |pose: &Pose| curve::distance_to_segment([from.pose.point, to.pose.point], pose.point);
        let sag = passed.chain([&middle.pose]).map(stray).fold(0.0, f64::max);
        let turn = angle_between(from.pose.axis, middle.pose.axis) + angle_between(middle.pose.axis, to.pose.axis);
        let change = (from.volume - middle.volume).abs() + (middle.volume - to.volume).abs();
        let wanted = (sag / self.tolerance).sqrt().max(turn / MOST_TURN).max(change / MOST_CHANGE).ceil();
        wanted.min((to.share - from.share) * self.length / self.shortest) as u32
    }
}
