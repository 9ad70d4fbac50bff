//! Shows the predicted top of the build, and says where it is farthest off.

use super::Findings;
use crate::Message;
use crate::model::process::Process;
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Field, Item, Palette, Scale, Tone};
use crate::simulate::top::{Top, Worst};

/// The figures' keys and labels, from the finest blur to the widest.
const FIGURES: [(&str, &str); 3] = [
    ("top_error", "Worst height error of the top"),
    ("top_error_bead", "Worst height error over a bead's width"),
    ("top_error_broad", "Worst height error over several beads"),
];
/// An error of this many layers is told. A powder focus is a few millimetres deep.
const TOO_UNEVEN: f64 = 4.0;

pub fn tell(Top { shape, errors, worst }: Top, process: &Process, stand_off: f64, findings: &mut Findings) {
    let figure =
        |((key, label), worst): (_, &Worst)| Figure::new(key, label, worst.error.abs(), "mm", Basis::Simulated);
    findings.figures.extend(FIGURES.into_iter().zip(&worst).map(figure));

    let side = |error: f64| Message::label(if error > 0.0 { "high" } else { "low" });
    // Ripple that is finer than a bead does not move the focus.
    let Worst { error, place } = worst[1.min(worst.len() - 1)];
    if error.abs() > (TOO_UNEVEN * process.layer_height).min(stand_off / 2.0) {
        let message = message!(
            "top-uneven",
            "Over a bead's width, the top is predicted to end {error:.1} mm too {outcome} at x = {x:.1}, y = {y:.1} (simulated). See the predicted top. Wider speed limits or another spacing may even it out.",
            error = error.abs(),
            outcome = side(error),
            x = place.x,
            y = place.y
        );
        findings.warnings.push(Warning::new(message).off_height(error, stand_off).with_place(place));
    } else if worst[0].error.abs() > stand_off / 2.0 {
        // No fault, since a pool may even what is this narrow. But the first figure must not stand unexplained.
        let Worst { error, place } = worst[0];
        let message = message!(
            "top-rippled",
            "In a strip narrower than a bead, the top is predicted to end {error:.1} mm too {outcome} at x = {x:.1}, y = {y:.1} (simulated). How far the melt pool evens that is not predicted. Watch that place in a first build, or scan and level the build part way up.",
            error = error.abs(),
            outcome = side(error),
            x = place.x,
            y = place.y
        );
        findings.warnings.push(Warning::new(message).with_place(place));
    }
    let reach = worst[0].error.abs().max(process.layer_height / 2.0);
    let scale = Scale {
        title: "Height error of the top (simulated)",
        unit: "mm",
        palette: Palette::Diverging,
        low: -reach,
        high: reach,
    };
    findings
        .items
        .push(Item::new("Predicted top", shape, Tone::Accent).with_field(Field { scale, values: errors }).hidden());
}
