//! What a planner decides: where metal goes, and in what order. `refine` makes a toolpath of it.

use std::ops::Range;

use super::nozzle::{Pose, Tilt};
use super::process::Process;
use super::stock::Stock;
use super::wanted::Wanted;
use crate::geometry::Vector3;
use crate::{Move, Role};

/// One unbroken run of the laser.
#[derive(Debug, Clone)]
pub struct Pass {
    /// The first is where it starts, with the laser off.
    pub moves: Vec<Move>,
    /// For each move, which of the planner's calls to [`Draft::deposit`] it comes from.
    pub sources: Vec<Option<u32>>,
}

impl Pass {
    pub fn length(&self) -> f64 {
        self.moves.windows(2).map(|pair| (pair[1].point() - pair[0].point()).norm()).sum()
    }

    /// With no move longer than `pitch`, and for each move the number of the last of its own that has ended by then.
    pub fn divided(&self, pitch: f64) -> (Self, Vec<usize>) {
        let (mut pass, mut ended) = (Self { moves: vec![self.moves[0]], sources: vec![None] }, vec![0]);
        for (index, pair) in self.moves.windows(2).enumerate() {
            let count = ((pair[1].point() - pair[0].point()).norm() / pitch - 0.01).ceil().max(1.0);
            let between = |part: u32| pair[1].at(pair[0].pose().toward(pair[1].pose(), f64::from(part) / count));
            pass.moves.extend((1..count as u32).map(between).chain([pair[1]]));
            pass.sources.resize(pass.moves.len(), self.sources[index + 1]);
            ended.resize(pass.moves.len() - 1, index);
            ended.push(index + 1);
        }
        (pass, ended)
    }

    /// The pass that starts where the first of these moves ends. There must be two or more.
    pub fn part(&self, range: Range<usize>) -> Self {
        let (mut moves, mut sources) = (self.moves[range.clone()].to_vec(), self.sources[range].to_vec());
        moves[0] = Move { role: Role::Travel, speed: self.moves[0].speed, power: 0.0, ..moves[1] }.at(moves[0].pose());
        sources[0] = None;
        Self { moves, sources }
    }
}

/// Places `pitch` apart along the laser-on moves, the first half a pitch in, each with the number of its move.
pub fn spaced(moves: &[Move], pitch: f64) -> Vec<(usize, Pose)> {
    let (mut places, mut ahead) = (Vec::new(), pitch / 2.0);
    for (pair, index) in moves.windows(2).zip(1..).filter(|(pair, _)| pair[1].laser()) {
        let length = (pair[1].point() - pair[0].point()).norm();
        while ahead < length {
            places.push((index, pair[0].pose().toward(pair[1].pose(), ahead / length)));
            ahead += pitch;
        }
        ahead -= length;
    }
    places
}

/// How far moves may be changed to make them long enough to run, in mm.
#[derive(Debug, Clone, Copy)]
pub struct Leeway {
    pub stray: f64,
    pub longest: f64,
}

#[derive(Clone)]
pub struct Draft {
    pub process: Process,
    pub passes: Vec<Pass>,
    /// What the operation's own files show to be there.
    pub found: Stock,
    /// Whether that is a scan of the build, which a prediction of it gives way to.
    pub is_measured: bool,
    /// How far every point has been moved off the work, along its axis.
    pub raised: f64,
    /// What the user's `max_tilt` allows, in a planner that has that setting.
    pub tilt: Option<Tilt>,
    /// For each deposit, the surface's normal, in a planner whose axis may be another.
    pub normals: Vec<Vector3>,
    pub wanted: Wanted,
    /// Whether speeds may be changed to even out the build.
    pub levels: bool,
    pub leeway: Leeway,
    /// The first layer's power, unless the user gives one.
    pub start_power: Option<f64>,
    /// The layer, region and power of the moves that follow.
    pub layer: u32,
    pub region: u32,
    pub power: f64,
    deposits: u32,
}

impl Draft {
    pub fn new(process: &Process, found: Stock) -> Self {
        Self {
            process: process.clone(),
            passes: Vec::new(),
            found,
            is_measured: false,
            raised: 0.0,
            tilt: None,
            normals: Vec::new(),
            wanted: Wanted::Unsaid,
            levels: true,
            // Too little to show under a bead, sideways or in height.
            leeway: Leeway { stray: (0.06 * process.spacing).min(0.15 * process.layer_height), longest: f64::INFINITY },
            start_power: None,
            layer: 0,
            region: 0,
            power: process.power,
            deposits: 0,
        }
    }

    /// Begins a pass, however the nozzle gets there.
    pub fn start(&mut self, at: Pose) {
        let start = self.step(at, Role::Travel, self.process.travel_speed, 0.0);
        self.passes.push(Pass { moves: vec![start], sources: vec![None] });
    }

    /// A laser-on move in the pass that was begun last.
    pub fn deposit(&mut self, to: Pose, role: Role, speed: f64) {
        let step = self.step(to, role, speed, self.power);
        if let Some(pass) = self.passes.last_mut() {
            pass.moves.push(step);
            pass.sources.push(Some(self.deposits));
        }
        self.deposits += 1;
    }

    fn step(&self, to: Pose, role: Role, speed: f64, power: f64) -> Move {
        Move {
            layer: self.layer,
            region: self.region,
            role,
            position: to.point.into(),
            axis: to.axis.into(),
            speed,
            power,
        }
    }

    /// Where on the work a move ends.
    pub fn foot(&self, step: &Move) -> Pose {
        step.pose().backed_off(-self.raised)
    }

    /// The least and the greatest of a positive value over the laser-on moves.
    pub fn range(&self, value: impl Fn(&Move) -> f64) -> [f64; 2] {
        let values = self.passes.iter().flat_map(|pass| &pass.moves).filter(|step| step.laser()).map(value);
        values.fold([f64::MAX, 0.0], |[low, high]: [f64; 2], value| [low.min(value), high.max(value)])
    }

    /// Where the last pass ends.
    pub fn end(&self) -> Option<Pose> {
        self.passes.last()?.moves.last().map(Move::pose)
    }
}
