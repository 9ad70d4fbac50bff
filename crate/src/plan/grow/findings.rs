//! What the user should know of a grown part: what was left out, and how steep its layers are.

use super::build::{Cells, Grown};
use crate::Message;
use crate::geometry::cloud::thin;
use crate::geometry::direction::angle_between;
use crate::geometry::{Point3, curve};
use crate::model::draft::Draft;
use crate::model::report::Warning;
use crate::model::scene::{Item, Shape, Tone};

/// A layer's rim may taper to nothing. Less than this share of the beads' length is not worth a warning.
const THIN_SHARE: f64 = 0.01;

pub fn left_out(grown: &Grown, draft: &Draft) -> Vec<(Warning, Item)> {
    let told = |cells: &Cells, cause: Message| {
        let place = *cells.places.get(cells.places.len() / 2)?;
        let message = message!(
            "grow-left-out",
            "{volume:.0} mm³ of the part is left out, as at x = {x:.1}, y = {y:.1}, z = {z:.1} mm (geometric). {cause}",
            volume = cells.volume,
            x = place.x,
            y = place.y,
            z = place.z,
            cause
        );
        let marks = Shape::Markers(thin(&cells.places, 4.0 * draft.process.spacing));
        Some((Warning::new(message).incomplete().with_place(place), Item::new("Left out", marks, Tone::Fault)))
    };
    let unreached = message!(
        "grow-unreached",
        "It does not touch the rest, or overhangs from every side that it could be built from."
    );
    let unknown = message!("grow-unknown", "It lies past the rim of the base, which does not show what is under it.");
    let lines = grown.stages.iter().flatten().flat_map(|layer| layer.too_thin.clone()).collect();
    [told(&grown.left, unreached), told(&grown.unknown, unknown), too_thin(lines, draft)]
        .into_iter()
        .flatten()
        .collect()
}

fn too_thin(lines: Vec<Vec<Point3>>, draft: &Draft) -> Option<(Warning, Item)> {
    let length: f64 = lines.iter().map(|line| curve::length(line)).sum();
    let longest = lines.iter().max_by(|one, other| curve::length(one).total_cmp(&curve::length(other)))?;
    let message = message!(
        "grow-too-thin",
        "Along {length:.0} mm of the layers the part is too thin for a bead, and is left out (geometric). A narrower spacing or an allowance builds it.",
        length
    );
    let warning = Warning::new(message).incomplete().with_place(longest[longest.len() / 2]);
    let laid: f64 = draft.passes.iter().map(|pass| pass.length()).sum();
    (length > THIN_SHARE * laid).then(|| (warning, Item::new("Too thin to build", Shape::Lines(lines), Tone::Fault)))
}

/// The steepest slope of a layer in degrees, and a warning if that is over `limit`.
pub fn slope(draft: &Draft, limit: f64) -> (f64, Option<Warning>) {
    let slopes = draft
        .passes
        .iter()
        .flat_map(|pass| &pass.moves)
        .map(|own| (angle_between(own.pose().axis, draft.found.up), own));
    let Some((slope, steepest)) = slopes.max_by(|one, other| one.0.total_cmp(&other.0)) else { return (0.0, None) };
    let message = message!(
        "grow-steep",
        "Layers slope by up to {slope:.0}° (geometric). Past about {limit}° the pool may run, unless a positioner holds it level.",
        slope,
        limit
    );
    (slope, (slope > limit).then(|| Warning::new(message).in_layer(steepest.layer).with_place(steepest.position)))
}
