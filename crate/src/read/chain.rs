//! Joins a drawing's loose lines into outlines.
//!
//! Ends within the join tolerance meet, and lines drawn twice count once.
//! Lines that lead nowhere are set aside, and where lines branch, the outermost way round is taken.
//! What is set aside is shown, and stops planning if it looks like an outline with a gap in it:
//! planning on the rest would turn that outline's holes into parts.

use super::network::{Network, Stroke};
use super::place::{rotation, short};
use super::{Reading, frames, outlines};
use crate::base::message::plural;
use crate::geometry::{Model, Point2, Ring, bounds, curve, planar, region};
use crate::model::report::{Fix, Warning};
use crate::{Error, Message, Result};

/// The outlines, and how deep they nest. `is_apart` tells that the file sets the outermost apart from the rest.
pub fn contours(mut strokes: Vec<Stroke>, is_apart: bool, reading: &mut Reading) -> Result<(Model, usize)> {
    reading.uses(&["height", "chord_tolerance", "join_tolerance"]);
    outlines::check_finite(strokes.iter().flat_map(|stroke| &stroke.points))?;
    let [low, high] = bounds(strokes.iter().flat_map(|stroke| stroke.points.iter().copied())).unwrap_or_default();
    let (size, factor) = ((high - low).max(), reading.factor());
    let rounding = (1e-6 * size).min(1e-3 / factor);
    strokes.iter_mut().for_each(|stroke| stroke.points.dedup());
    strokes.retain(|stroke| curve::length(&stroke.points) > rounding);
    let (closed, open): (Vec<_>, Vec<_>) = strokes.into_iter().partition(|stroke| span(&stroke.points) <= rounding);
    let mut rings: Vec<Ring> = closed.into_iter().map(|stroke| stroke.points[1..].to_vec()).collect();

    let tolerance = reading.settings.join_tolerance / factor;
    let mut network = Network::new(open, rounding, tolerance);
    let gaps = [network.bridge(tolerance), std::mem::take(&mut network.snapped)].concat();
    if let Some(widest) = gaps.iter().map(|gap| gap.width).max_by(f64::total_cmp) {
        reading.notes.repairs.push(message!(
            "gaps-closed",
            "{count} gap{s} closed, up to {width} mm wide",
            count = gaps.len(),
            s = plural(gaps.len()),
            width = short(widest * factor)
        ));
    }
    if network.repeated > 0 {
        reading.notes.repairs.push(message!(
            "lines-drawn-twice",
            "{count} line{s} drawn twice left out",
            count = network.repeated,
            s = plural(network.repeated)
        ));
    }
    rings.extend(network.take_outlines());
    let left: Vec<Stroke> = network.into_strokes();
    reading
        .notes
        .lines
        .extend(left.iter().map(|stroke| stroke.points.iter().map(|&point| planar::at_height(point, 0.0)).collect()));

    frames::leave_out(&mut rings, size, reading)?;
    let outlines::Nested { regions, levels } = outlines::nested(rings.clone())?;
    frames::warn(&rings, levels, is_apart, reading);
    let even_odd = region::area(&region::from_nested(&rings));
    if (region::area(&regions) - even_odd).abs() > 1e-4 * even_odd {
        reading.warn(message!(
            "outlines-united",
            "Some outlines cross or repeat one another, and were united. Check the shape."
        ));
    }
    report_left(left, rounding, regions.is_empty(), reading)?;
    Ok((Model::Contours { regions, height: reading.settings.height }, levels))
}

fn span(points: &[Point2]) -> f64 {
    (points[0] - points[points.len() - 1]).norm()
}

fn report_left(left: Vec<Stroke>, rounding: f64, nothing_closed: bool, reading: &mut Reading) -> Result<()> {
    let Some(first) = left.first().map(|stroke| stroke.points[0]) else { return Ok(()) };
    let (count, factor, turn) = (left.len(), reading.factor(), rotation(reading.settings)?);
    let shown = |point: Point2| turn * planar::at_height(point, 0.0) * factor;
    reading.uses(&["ignore_open_lines"]);
    let may_ignore = reading.settings.ignore_open_lines && !nothing_closed;
    if let Some((gap, missing)) = Network::new(left, rounding, 0.0).broken_outline().filter(|_| !may_ignore) {
        let (place, width) = (shown(gap.place), gap.width * factor);
        let enough = (width * 101.0).ceil() / 100.0;
        let is_slip = nothing_closed || missing < 0.1;
        let (cure, setting) = if is_slip {
            ("raise the join tolerance", "join_tolerance")
        } else {
            ("ignore open lines", "ignore_open_lines")
        };
        let [x, y, width] = [place.x, place.y, width].map(short);
        let message = message!(
            "outline-open",
            "An outline is open at x = {x}, y = {y} mm, by {width} mm. Close it in the drawing, or {cure}.",
            x,
            y,
            width,
            cure = Message::label(cure)
        );
        reading.obstacle = Some(Error::new(message).with_place(place).with_setting(setting));
        let close = Fix {
            label: message!("close-gaps", "Close gaps up to {enough} mm", enough),
            setting: "join_tolerance",
            value: enough.into(),
        };
        let ignore =
            Fix { label: Message::label("Ignore open lines"), setting: "ignore_open_lines", value: true.into() };
        reading.notes.fixes.extend((is_slip && enough <= 1000.0).then_some(close));
        reading.notes.fixes.extend((!nothing_closed).then_some(ignore));
    } else if nothing_closed {
        reading.obstacle = Some(Error::new(message!(
            "no-closed-outline",
            "The drawing has {count} line{s}, but no closed outline.",
            count,
            s = plural(count)
        )));
    } else {
        let message = message!(
            "open-lines-left-out",
            "Left out, as no part of a closed outline: {count} line{s}.",
            count,
            s = plural(count)
        );
        reading.warnings.push(Warning::new(message).with_place(shown(first)));
    }
    Ok(())
}
