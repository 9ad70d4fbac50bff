//! What the names of a drawing's layers say of its frame and title block.

use std::collections::BTreeMap;

use crate::geometry::{Point2, bounds};
use crate::model::report::Warning;
use crate::read::Reading;
use crate::read::frames::{contains, corners};
use crate::read::network::Stroke;
use crate::read::words::{among, words};

const SHEET: &str = "frame|frames|border|borders|sheet|title|titleblock|tblock|format|paper|page|margin|viewport|vport|\
    rahmen|zeichnungsrahmen|blatt|schriftfeld|schriftkopf|cadre|cartouche|marco|图框|标题栏|図枠|рамка";
const HOLES: &str = "hole|holes|inner|inside|interior|cutout|cutouts|pocket|pockets|slot|slots|drill|window|windows|\
    opening|openings|bohrung|bohrungen|innen|innenkontur|孔";

fn is_named(layer: &str, list: &str) -> bool {
    words(layer).iter().any(|word| among(word.trim_end_matches(char::is_numeric), list))
}

/// Each layer's box.
fn boxes<'a>(strokes: &[(&'a str, Stroke)]) -> BTreeMap<&'a str, [Point2; 2]> {
    let mut boxes = BTreeMap::new();
    for (layer, stroke) in strokes {
        let own = corners(&stroke.points);
        let all = boxes.entry(*layer).or_insert(own);
        *all = corners(&[*all, own].concat());
    }
    boxes
}

/// Drops the layers that are named as a sheet's are, if they lie round the rest.
pub fn leave_out(strokes: &mut Vec<(&str, Stroke)>, reading: &mut Reading) {
    let boxes = boxes(strokes);
    let (sheet, rest): (Vec<&str>, Vec<&str>) = boxes.keys().partition(|layer| is_named(layer, SHEET));
    let round = |layers: &[&str]| bounds(layers.iter().flat_map(|layer| boxes[layer]));
    let is_square = |[low, high]: [Point2; 2]| {
        let points = strokes.iter().filter(|(layer, _)| sheet.contains(layer)).flat_map(|(_, stroke)| &stroke.points);
        // Centring marks may stick out a little.
        let reaches = |corner: Point2| points.clone().any(|point| (point - corner).amax() <= 0.03 * (high - low).min());
        [low, high, Point2::new(low.x, high.y)].into_iter().all(reaches)
    };
    // A part may be a frame, with its holes on another layer.
    if round(&sheet).zip(round(&rest)).is_some_and(|(outer, inner)| contains(outer, inner) && is_square(outer))
        && !rest.iter().all(|layer| is_named(layer, HOLES))
    {
        strokes.retain(|(layer, _)| !sheet.contains(layer));
        let message = message!(
            "dxf-sheet-left-out",
            "What is on {layers} lies round the rest. It was taken for the sheet's frame, and left out.",
            layers = super::listed(&sheet)
        );
        let all = boxes.keys().copied().collect::<Vec<_>>().join(",");
        reading.warnings.push(Warning::new(message).with_fix(
            message!("read-all-layers", "Read every layer"),
            "drawing_layers",
            all,
        ));
    }
}

/// Whether one layer lies round the others, and their names do not say that they hold its holes.
pub fn has_outer_layer(strokes: &[(&str, Stroke)]) -> bool {
    let boxes = boxes(strokes);
    let outer =
        boxes.iter().max_by(|(_, one), (_, other)| (one[1] - one[0]).sum().total_cmp(&(other[1] - other[0]).sum()));
    outer.is_some_and(|(outer, own)| {
        let inner = || boxes.iter().filter(|(layer, _)| *layer != outer);
        inner().all(|(_, other)| contains(*own, *other)) && inner().any(|(layer, _)| !is_named(layer, HOLES))
    })
}
