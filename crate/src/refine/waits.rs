//! Holds each layer to a least time, so that the part can cool, and makes room for other waits.

use crate::model::draft::{Draft, Pass};
use crate::model::process::Process;
use crate::model::running::RunSettings;
use crate::{Move, Role};

/// The machine waits only with the laser off, so a pass that climbs through layers, as a helix does, is
/// broken after each one that is too quick.
pub fn break_quick_layers(draft: &mut Draft, run: &RunSettings) {
    if run.min_layer_time > 0.0 {
        break_before(draft, |_, seconds| seconds < run.min_layer_time);
    }
}

/// Whether any pass goes on from one layer into the next.
pub fn climbs(draft: &Draft) -> bool {
    draft.passes.iter().any(|pass| pass.moves[1].layer != pass.moves[pass.moves.len() - 1].layer)
}

/// Breaks such passes before this layer and each later one, so that all of those can wait.
pub fn break_from(draft: &mut Draft, first: u32) {
    break_before(draft, |layer, _| layer >= first);
}

/// `breaks` is given a layer, and the seconds that the one before it took.
fn break_before(draft: &mut Draft, breaks: impl Fn(u32, f64) -> bool) {
    let (mut layer, mut seconds) = (0, 0.0);
    for Pass { moves, sources } in std::mem::take(&mut draft.passes) {
        let mut first = 1;
        for (number, stretch) in moves[1..].chunk_by(|one, other| one.layer == other.layer).enumerate() {
            let (end, is_new) = (first + stretch.len(), stretch[0].layer != layer);
            if number == 0 || is_new && breaks(stretch[0].layer, seconds) {
                let start = Move { role: Role::Travel, speed: moves[0].speed, power: 0.0, ..stretch[0] };
                draft.passes.push(Pass { moves: vec![start.at(moves[first - 1].pose())], sources: vec![None] });
            }
            if let Some(pass) = draft.passes.last_mut() {
                pass.moves.extend_from_slice(stretch);
                pass.sources.extend_from_slice(&sources[first..end]);
            }
            seconds = if is_new { 0.0 } else { seconds } + draft.process.motion.seconds(&moves[first - 1..end]);
            (layer, first) = (stretch[0].layer, end);
        }
    }
}

/// How long to wait after a layer of these moves.
pub fn owed(layer: &[Move], run: &RunSettings, process: &Process) -> f64 {
    if run.min_layer_time > 0.0 { run.min_layer_time - process.motion.seconds(layer) } else { 0.0 }
}
