//! Some of a plan's moves as work of their own: to restart a build, or to cut it into programs.

use std::ops::Range;

use crate::machine::{Stretch, Work};
use crate::model::outcome::Planned;
use crate::model::running::RunSettings;
use crate::model::stock::Stock;
use crate::model::toolpath::Wait;
use crate::{Error, Move, Plan, Result, Role, Toolpath};

/// The moves of these layers, both included. Layers are counted as in `toolpath.csv`.
pub fn of_layers(plan: &Plan, from: Option<u32>, to: Option<u32>) -> Result<Range<usize>> {
    let moves = plan.toolpath().motion();
    let last = moves[moves.len() - 1].layer;
    for (key, layer) in [("from_layer", from), ("to_layer", to)] {
        if let Some(layer) = layer.filter(|&layer| layer > last) {
            let message =
                message!("no-such-layer", "There is no layer {layer}. The layers are 0 to {last}.", layer, last);
            return Err(Error::new(message).with_setting(key));
        }
    }
    let (from, to) = (from.unwrap_or(0), to.unwrap_or(last));
    let range = moves.partition_point(|step| step.layer < from)..moves.partition_point(|step| step.layer <= to);
    if !lays_metal(plan, &range) {
        let message = message!("layers-empty", "Layers {from} to {to} hold no bead.", from, to);
        return Err(Error::new(message).with_setting("from_layer"));
    }
    Ok(range)
}

pub fn lays_metal(plan: &Plan, range: &Range<usize>) -> bool {
    plan.toolpath().motion().get(range.clone()).is_some_and(|moves| moves.iter().any(Move::laser))
}

/// Into about `count` of equal size: between layers, or within a single layer between its beads. None if it is one
/// bead in one layer.
pub fn divided(plan: &Plan, range: &Range<usize>, count: usize) -> Option<Vec<Range<usize>>> {
    let moves = plan.toolpath().motion();
    let first_bead = range.clone().find(|&index| moves[index].laser())?;
    let inner = first_bead + 1..range.clone().rfind(|&index| moves[index].laser())?;
    let mut places: Vec<usize> = inner.clone().filter(|&at| moves[at].layer != moves[at - 1].layer).collect();
    if places.is_empty() {
        places.extend(inner.filter(|&at| moves[at - 1].laser() && !moves[at].laser()));
    }
    let mut ends = vec![range.start];
    for wanted in (1..count).map(|number| range.start + range.len() / count * number) {
        let nearest = *places.iter().min_by_key(|place| place.abs_diff(wanted))?;
        ends.extend(lays_metal(plan, &(ends[ends.len() - 1]..nearest)).then_some(nearest));
    }
    ends.push(range.end);
    Some(ends.windows(2).map(|pair| pair[0]..pair[1]).collect())
}

/// It starts and ends with the laser off, also in the middle of a bead.
pub struct Portion<'a> {
    pub operations: &'a [Planned],
    toolpath: Toolpath,
    stock: Stock,
    /// The number of its first move in the plan.
    first: usize,
    plan: &'a Plan,
}

impl<'a> Portion<'a> {
    /// The moves must lay some metal.
    pub fn new(plan: &'a Plan, laid: &Range<usize>) -> Result<Self> {
        let (all, operations) = (plan.toolpath().motion(), plan.operations());
        let owner = |index: usize| operations.partition_point(|operation| operation.moves.end <= index);
        let (opening, closing) = (&operations[owner(laid.start)], &operations[owner(laid.end - 1)]);
        let length = |index: usize| (all[index].point() - all[index - 1].point()).norm();

        // A cut bead gets its run-up and run-out along its own line.
        let (mut first, mut end) = (laid.start.max(opening.first_own_move()), laid.end);
        if all[first].laser() {
            let mut owed = opening.settings.group::<RunSettings>()?.lead_in;
            first -= 1;
            while owed > 0.0 && all[first].laser() {
                (owed, first) = (owed - length(first), first - 1);
            }
        }
        let mut owed = if all[end - 1].laser() { closing.settings.group::<RunSettings>()?.lead_out } else { 0.0 };
        while owed > 0.0 && end < closing.moves.end {
            (owed, end) = (owed - length(end), end + 1);
        }

        let dark = |step: Move| Move { role: Role::Travel, power: 0.0, ..step };
        let layers = [all[laid.start].layer, all[laid.end - 1].layer];
        let own = |index: usize| match all[index] {
            step if laid.contains(&index) => step,
            step => Move { layer: step.layer.clamp(layers[0], layers[1]), ..dark(step) },
        };
        let mut moves: Vec<Move> = (first..end).map(own).collect();
        if end < closing.moves.end {
            let (last, process) = (moves[moves.len() - 1], &closing.outcome.process);
            moves.push(Move { speed: process.travel_speed, ..dark(last.at(last.pose().backed_off(process.lift))) });
        }
        let waits = plan.toolpath().waits().iter().filter(|wait| wait.step > first && laid.contains(&wait.step));
        let waits = waits.map(|wait| Wait { step: wait.step - first, ..*wait }).collect();
        Ok(Self {
            operations: &operations[owner(laid.start)..=owner(laid.end - 1)],
            toolpath: Toolpath::new(moves, waits)?,
            stock: plan.work().stock.clone().counted_from(first as u32),
            first,
            plan,
        })
    }

    pub fn work(&self) -> Work<'_> {
        let is_own = |operation: &Planned| self.operations.iter().any(|own| own.index == operation.index);
        let all = self.plan.work().stretches.into_iter().zip(self.plan.operations());
        let stretches = all.filter(|(_, operation)| is_own(operation)).map(|(stretch, operation)| Stretch {
            first: stretch.first.saturating_sub(self.first),
            // A change before the operation is no news once that has begun.
            changes: if self.first > operation.first_own_move() { Vec::new() } else { stretch.changes },
            ..stretch
        });
        Work { toolpath: &self.toolpath, stock: &self.stock, stretches: stretches.collect() }
    }
}
