//! Puts the pieces of cut tracks in an order that spares travel.
//!
//! An obstacle cuts each track that crosses it in two, and in the planner's order the nozzle would go round it
//! for every one. Here it finishes one side first. Two pieces that touch keep their order, so each bead still
//! leans on the one that it was planned to.

use std::collections::BTreeSet;

use crate::geometry::cloud::Neighbours;
use crate::model::draft::{Draft, Pass, spaced};

/// Pieces touch if they come within this many spacings.
pub const TOUCHING: f64 = 1.7;

/// Says whether the order changed.
pub fn shorten_travel(draft: &mut Draft) -> bool {
    let layers = |pass: &Pass| [pass.moves[0].layer, pass.moves[pass.moves.len() - 1].layer];
    let mut changed = false;
    for passes in draft.passes.chunk_by_mut(|one, other| layers(one) == layers(other)) {
        let order = nearest_first(passes, draft.process.spacing);
        if travel(passes, &order) < 0.9 * travel(passes, &Vec::from_iter(0..passes.len())) {
            let ordered: Vec<Pass> = order.iter().map(|&number| passes[number].clone()).collect();
            passes.clone_from_slice(&ordered);
            changed = true;
        }
    }
    changed
}

/// Between the nozzle's places a stand-off out, so that the far side of a thin wall counts as far.
fn hop(from: &Pass, to: &Pass) -> f64 {
    let [from, to] = [from.moves[from.moves.len() - 1], to.moves[0]].map(|end| end.pose().backed_off(30.0).point);
    (to - from).norm()
}

fn travel(passes: &[Pass], order: &[usize]) -> f64 {
    order.windows(2).map(|pair| hop(&passes[pair[0]], &passes[pair[1]])).sum()
}

fn nearest_first(passes: &[Pass], spacing: f64) -> Vec<usize> {
    let (mut places, mut owners) = (Vec::new(), Vec::new());
    for (number, pass) in passes.iter().enumerate() {
        places.extend(spaced(&pass.moves, spacing).into_iter().map(|(_, pose)| pose.point));
        owners.resize(places.len(), number);
    }
    let (index, mut followers) = (Neighbours::new(&places), vec![BTreeSet::new(); passes.len()]);
    let mut waiting = vec![0; passes.len()];
    for (&place, &owner) in places.iter().zip(&owners) {
        index.within(place, TOUCHING * spacing, |near, _| {
            if owners[near] > owner && followers[owner].insert(owners[near]) {
                waiting[owners[near]] += 1;
            }
        });
    }
    let mut ready: Vec<usize> = (0..passes.len()).filter(|&number| waiting[number] == 0).collect();
    let mut order: Vec<usize> = Vec::new();
    loop {
        let cost = |at: &usize| order.last().map_or(0.0, |&last| hop(&passes[last], &passes[ready[*at]]));
        let Some(nearest) = (0..ready.len()).min_by(|one, other| cost(one).total_cmp(&cost(other))) else {
            return order;
        };
        order.push(ready.remove(nearest));
        for &follower in &followers[order[order.len() - 1]] {
            waiting[follower] -= 1;
            ready.extend((waiting[follower] == 0).then_some(follower));
        }
    }
}
