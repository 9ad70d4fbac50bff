//! The one path type that every planner returns, and its invariants.

mod builder;
mod fence;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use sha2::{Digest, Sha256};

pub(crate) use builder::Builder;
pub(crate) use fence::Fence;

use super::nozzle::Pose;
use super::report::rounded;
use crate::base::order::Order;
use crate::geometry::{Point3, Vector3};
use crate::{Error, Message, Result};

/// Past this many moves a plan is refused: no controller or page could hold it.
pub(crate) const MOST_MOVES: usize = 20_000_000;

/// In mm/s. The slow move that stands for a wait has eight decimals below this, so that it keeps the time.
const FINE_SPEED: f64 = 0.009;
/// In seconds.
const LEAST_POWDER_STOP: f64 = 20.0;

/// What a move is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Follows an outline.
    Contour,
    /// Fills between outlines.
    Fill,
    /// A cladding track.
    Track,
    /// A swept wall.
    Wall,
    /// Joins two of the above with the laser on.
    Link,
    /// The only role with the laser off.
    Travel,
}

impl Role {
    /// Its name in `toolpath.csv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Contour => "contour",
            Self::Fill => "fill",
            Self::Track => "track",
            Self::Wall => "wall",
            Self::Link => "link",
            Self::Travel => "travel",
        }
    }
}

/// The end of one straight move, with that move's settings.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// Counts from 0, and never falls.
    pub layer: u32,
    /// The subarea, island or track within the layer.
    pub region: u32,
    /// What the move is for.
    pub role: Role,
    /// The point on the surface being deposited on, in the part's frame.
    pub position: [f64; 3],
    /// The unit vector from that point toward the nozzle.
    pub axis: [f64; 3],
    /// In mm/s. Feed is constant, so the volume per millimetre goes as 1 / speed, or as measured beads say.
    pub speed: f64,
    /// In W; zero in travel.
    pub power: f64,
}

impl Move {
    /// Whether the laser is on during the move.
    pub fn laser(&self) -> bool {
        self.role != Role::Travel
    }

    pub(crate) fn point(&self) -> Point3 {
        self.position.into()
    }

    pub(crate) fn pose(&self) -> Pose {
        Pose { point: self.point(), axis: self.axis.into() }
    }

    /// The same move, ending elsewhere.
    pub(crate) fn at(self, pose: Pose) -> Self {
        Self { position: pose.point.into(), axis: pose.axis.into(), ..self }
    }

    /// How much longer the move is than the spot's way under it. On a curved surface, a point that is `raised` off the
    /// work goes another way than the spot on it.
    pub(crate) fn way_over_spots(&self, from: &Self, raised: f64) -> f64 {
        let way = |raised: f64| (self.pose().backed_off(-raised).point - from.pose().backed_off(-raised).point).norm();
        if raised == 0.0 { 1.0 } else { way(0.0).max(1e-3) / way(raised).max(1e-3) }
    }

    pub(crate) fn is_upright(&self) -> bool {
        self.axis[2] > 1.0 - 1e-13
    }

    /// As `toolpath.csv` writes its numbers, so that the file holds the whole path.
    pub(crate) fn rounded(self) -> Self {
        Self {
            position: self.position.map(rounded),
            axis: self.axis.map(|part| (part * 1e6).round() / 1e6 + 0.0),
            speed: rounded(self.speed),
            power: rounded(self.power),
            ..self
        }
    }
}

/// The machine stands, laser off, at the end of a move that backs off from the work.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Wait {
    pub step: usize,
    pub seconds: f64,
}

impl Wait {
    /// For how long the feeder stops, if it needs `lead` seconds to flow steadily again. It runs on through a short
    /// wait, which would save little.
    pub fn without_powder(seconds: f64, lead: f64) -> f64 {
        if seconds >= lead + LEAST_POWDER_STOP { seconds - lead } else { 0.0 }
    }
}

/// Straight moves that start and end with the laser off. Every number is finite.
#[derive(Debug, Clone)]
pub struct Toolpath {
    moves: Vec<Move>,
    /// In the order of their moves.
    waits: Vec<Wait>,
    /// What [`Toolpath::moves`] gives, if there are waits.
    rows: OnceLock<Vec<Move>>,
}

impl PartialEq for Toolpath {
    fn eq(&self, other: &Self) -> bool {
        self.moves == other.moves && self.waits == other.waits
    }
}

impl Toolpath {
    /// The rows of `toolpath.csv`. The first is the start, which nothing leads to. As in that file, a
    /// wait is shown as a slow move away from the work, so that length / speed gives the time.
    pub fn moves(&self) -> &[Move] {
        if self.waits.is_empty() {
            &self.moves
        } else {
            self.rows.get_or_init(|| self.rows(0..self.moves.len()).into())
        }
    }

    /// The moves at the speeds that the machine runs them, without the [waits](Self::waits).
    #[doc(hidden)]
    pub fn motion(&self) -> &[Move] {
        &self.moves
    }

    pub(crate) fn waits(&self) -> &[Wait] {
        &self.waits
    }

    /// Part of [`Toolpath::moves`], without holding all of it.
    pub(crate) fn rows(&self, range: Range<usize>) -> Cow<'_, [Move]> {
        let mut rows = Cow::Borrowed(&self.moves[range.clone()]);
        let waits = &self.waits[self.waits.partition_point(|wait| wait.step < range.start)..];
        for wait in waits.iter().take_while(|wait| wait.step < range.end) {
            let (from, to) = (&self.moves[wait.step - 1], &self.moves[wait.step]);
            let length = (to.point() - from.point()).norm();
            // Rounded down, so that the wait is never cut short.
            let speed = length / (length / to.speed + wait.seconds);
            let scale = if speed < FINE_SPEED { 1e8 } else { 1e4 };
            rows.to_mut()[wait.step - range.start].speed = (speed * scale).floor() / scale;
        }
        rows
    }

    /// With these waits added to its own, and with these powers, if there are any: one for each move.
    pub(crate) fn paced(self, added: &[Wait], powers: &[f64]) -> Result<Self> {
        let (mut moves, mut waits) = (self.moves, [&self.waits, added].concat());
        moves.iter_mut().zip(powers).for_each(|(step, &power)| step.power = rounded(power));
        waits.order_by_key(|wait| wait.step);
        let joined = |same: &[Wait]| Wait { seconds: same.iter().map(|wait| wait.seconds).sum(), ..same[0] };
        Self::new(moves, waits.chunk_by(|one, other| one.step == other.step).map(joined).collect())
    }

    /// With a stop a little way along its first move, where it can wait before it comes down to the work.
    pub(crate) fn with_first_move_divided(self) -> Result<Self> {
        let (mut moves, waits) = (self.moves, self.waits.iter().map(|wait| Wait { step: wait.step + 1, ..*wait }));
        moves.insert(1, moves[0].at(moves[0].pose().toward(moves[1].pose(), 0.2)).rounded());
        Self::new(moves, waits.collect())
    }

    pub(crate) fn laser_starts(&self) -> usize {
        self.moves.windows(2).filter(|pair| !pair[0].laser() && pair[1].laser()).count()
    }

    pub(crate) fn length(&self, laser: bool) -> f64 {
        self.steps().filter(|(_, step)| step.laser() == laser).map(|(from, step)| (step.point() - from).norm()).sum()
    }

    /// Each move but the first, with the point that it starts from.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Point3, &Move)> {
        self.moves.windows(2).map(|pair| (pair[0].point(), &pair[1]))
    }

    /// One layer's moves, after the move that the first of them starts from.
    pub(crate) fn layer(&self, layer: u32) -> &[Move] {
        let first = self.moves.partition_point(|step| step.layer < layer);
        let end = self.moves.partition_point(|step| step.layer <= layer);
        &self.moves[first.saturating_sub(1)..end]
    }

    /// The layers that deposit anything, ascending.
    pub(crate) fn layers(&self) -> Vec<u32> {
        let mut layers: Vec<u32> = self.moves.iter().filter(|step| step.laser()).map(|step| step.layer).collect();
        layers.dedup();
        layers
    }

    /// A SHA-256 of every move, in hexadecimal.
    pub(crate) fn digest(&self) -> String {
        let mut hash = Sha256::new();
        let mut bytes = Vec::new();
        for first in (0..self.moves.len()).step_by(256) {
            bytes.clear();
            for step in self.rows(first..self.moves.len().min(first + 256)).iter() {
                bytes.extend_from_slice(&step.layer.to_le_bytes());
                bytes.extend_from_slice(&step.region.to_le_bytes());
                bytes.extend_from_slice(step.role.name().as_bytes());
                for number in step.position.iter().chain(&step.axis).chain([&step.speed, &step.power]) {
                    bytes.extend_from_slice(&number.to_le_bytes());
                }
            }
            hash.update(&bytes);
        }
        crate::base::hexadecimal(&hash.finalize())
    }

    /// The last guard before a path leaves the core: a planner's fault becomes a refusal.
    pub(crate) fn new(moves: Vec<Move>, waits: Vec<Wait>) -> Result<Self> {
        if !moves.iter().any(Move::laser) {
            return Err(Error::new(message!("plan-empty", "The plan would deposit nothing.")));
        }
        if moves.len() > MOST_MOVES {
            return Err(Error::new(message!(
                "plan-too-many-moves",
                "The plan has {count} moves; the limit is {MOST_MOVES}.",
                count = moves.len(),
                MOST_MOVES
            )));
        }
        for (index, step) in moves.iter().enumerate() {
            let fault = if !step.position.iter().all(|value| value.is_finite()) {
                "has no finite position"
            } else if !(0.9999..1.0001).contains(&Vector3::from(step.axis).norm()) {
                "has no unit axis"
            } else if !(step.speed > 0.0 && step.speed.is_finite() && step.power >= 0.0 && step.power.is_finite()) {
                "has an impossible speed or power"
            } else if step.laser() && (index == 0 || index + 1 == moves.len()) {
                "starts or ends the path with the laser on"
            } else if index > 0 && step.layer < moves[index - 1].layer {
                "goes back to an earlier layer"
            } else {
                continue;
            };
            let layer = step.layer;
            return Err(Error::new(message!(
                "move-invalid",
                "Move {index}, in layer {layer}, {fault}. This is a fault in Meltpath, so no path is given.",
                index,
                layer,
                fault = Message::label(fault)
            )));
        }
        Ok(Self { moves, waits, rows: OnceLock::new() })
    }
}
