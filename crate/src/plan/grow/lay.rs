//! Puts the layers' pieces into the draft: features by turns, or one by one.

use super::beads::{Layer, Piece};
use super::build::Grown;
use super::room;
use super::settings::Features;
use crate::model::draft::Draft;
use crate::model::nozzle::{Head, Pose};
use crate::model::report::Warning;
use crate::model::stock::{Body, Stock};

/// Of each feature, the nozzle is tried at this many places.
const PROBES: usize = 300;

/// `most_lean` is in degrees. Warns if the features cannot be built in the order that was asked for.
pub fn lay(grown: &Grown, draft: &mut Draft, order: Features, head: &Head, most_lean: f64) -> Option<Warning> {
    let mut blocked = None;
    for layers in &grown.stages {
        let count = layers.iter().flat_map(|layer| &layer.pieces).map(|piece| piece.feature + 1).max().unwrap_or(0);
        let strike =
            (order == Features::OneByOne && count > 1).then(|| strike(layers, count, draft, head, most_lean)).flatten();
        blocked = blocked.or(strike);
        if order == Features::OneByOne && strike.is_none() {
            (0..count).for_each(|feature| lay_each(layers, |piece| piece.feature == feature, draft));
        } else {
            lay_each(layers, |_| true, draft);
        }
    }
    let place = blocked?.point;
    let message = message!(
        "grow-by-turns",
        "The features are built by turns. One by one, the nozzle would strike a finished one from x = {x:.1}, y = {y:.1}, z = {z:.1} mm (geometric).",
        x = place.x,
        y = place.y,
        z = place.z
    );
    Some(Warning::new(message).with_place(place).with_fix(
        message!("build-by-turns", "Build by turns"),
        "features",
        "by-turns",
    ))
}

/// A place of one feature from which the nozzle would strike those before it.
fn strike(layers: &[Layer], count: usize, draft: &Draft, head: &Head, most_lean: f64) -> Option<Pose> {
    let mut finished = Stock::default();
    (0..count).find_map(|feature| {
        let mut own = Draft::new(&draft.process, Stock::default());
        lay_each(layers, |piece| piece.feature == feature, &mut own);
        let moves = || own.passes.iter().flat_map(|pass| &pass.moves);
        let mut probes = moves().step_by(1 + moves().count() / PROBES).map(|step| step.pose());
        let strike = probes.find(|&pose| !room::fits(pose, &finished, head, most_lean));
        finished = finished.clone().with(Body::beads(moves(), &draft.process, 0.0));
        strike
    })
}

/// Adds each layer's wanted pieces as the draft's next layer, always on to the nearest.
fn lay_each(layers: &[Layer], wanted: impl Fn(&Piece) -> bool, draft: &mut Draft) {
    for Layer { pieces, .. } in layers {
        let mut left: Vec<usize> = (0..pieces.len()).filter(|&piece| wanted(&pieces[piece])).collect();
        draft.layer += u32::from(!draft.passes.is_empty() && !left.is_empty());
        while !left.is_empty() {
            let gap = |piece: usize| draft.end().map_or(0.0, |end| (pieces[piece].start().point - end.point).norm());
            let nearest = (0..left.len()).min_by(|&one, &other| gap(left[one]).total_cmp(&gap(left[other])));
            // Pieces are found in the lattice's order, so a feature mostly keeps its number from layer to layer.
            let piece = left.remove(nearest.unwrap_or(0));
            draft.region = piece.max(pieces[piece].feature) as u32;
            draft.wanted.add_curved(draft.layer, pieces[piece].patches.clone());
            for stops in &pieces[piece].passes {
                draft.start(stops[0].pose);
                for stop in &stops[1..] {
                    draft.deposit(stop.pose, stop.role, draft.process.speed_for(stop.share));
                    draft.normals.push(stop.pose.axis);
                }
            }
        }
    }
}
