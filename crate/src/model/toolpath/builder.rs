//! Builds a toolpath move by move.

use super::{Fence, Move, Role, Toolpath, Wait};
use crate::Result;
use crate::model::process::Process;

/// A move that changes neither position nor axis is left out.
pub struct Builder {
    moves: Vec<Move>,
    /// The caller's own number for each move.
    sources: Vec<Option<u32>>,
    waits: Vec<Wait>,
    travel_speed: f64,
}

impl Builder {
    /// With room for the `expected` moves, since a list of millions that grows by doubling fills wasm's memory.
    pub fn new(process: &Process, expected: usize) -> Self {
        let (moves, sources) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Self { moves, sources, waits: Vec::new(), travel_speed: process.travel_speed }
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    pub fn push(&mut self, step: Move, source: Option<u32>) {
        let step = step.rounded();
        if !self.moves.last().is_some_and(|last| last.position == step.position && last.axis == step.axis) {
            self.moves.push(step);
            self.sources.push(source);
        }
    }

    /// How far a wait backs off: so far that the slow move that stands for it in a table keeps three figures.
    pub fn wait_height(distance: f64, seconds: f64) -> f64 {
        if seconds > 0.0 { distance.max(seconds * 0.01) } else { 0.0 }
    }

    /// Lets `seconds` pass, the first of them in backing off by `distance`.
    pub fn wait(&mut self, distance: f64, seconds: f64) {
        if seconds > 0.0 && !self.moves.is_empty() {
            let distance = Self::wait_height(distance, seconds);
            self.back_off(distance);
            let seconds = seconds - distance / self.travel_speed;
            self.waits.push(Wait { step: self.moves.len() - 1, seconds: seconds.max(0.0) });
        }
    }

    /// Backs off from the last bead by `distance`, and checks the path's invariants.
    pub fn finish(mut self, distance: f64, fence: &Fence) -> Result<(Toolpath, Vec<Option<u32>>)> {
        if self.waits.last().is_none_or(|wait| wait.step + 1 < self.moves.len()) {
            self.back_off(distance);
        }
        self.waits.retain(|wait| wait.seconds > 0.0);
        fence.check(&self.moves)?;
        Ok((Toolpath::new(self.moves, self.waits)?, self.sources))
    }

    fn back_off(&mut self, distance: f64) {
        if let Some(&last) = self.moves.last() {
            let step = Move { role: Role::Travel, speed: self.travel_speed, power: 0.0, ..last };
            self.push(step.at(last.pose().backed_off(distance)), None);
        }
    }
}
