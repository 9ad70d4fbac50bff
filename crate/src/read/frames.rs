//! Outlines that are no part of the part: a sheet's frame, and those that the user leaves out.

use super::Reading;
use super::place::short;
use crate::base::order::Order;
use crate::geometry::{Point2, Ring, bounds, curve, planar};
use crate::model::report::Warning;
use crate::{Error, Result};

/// The longer and the shorter side of ISO A5 to A0, and of ANSI A to E, in mm.
const PAPERS: [[f64; 2]; 11] = [
    [210.0, 148.0],
    [297.0, 210.0],
    [420.0, 297.0],
    [594.0, 420.0],
    [841.0, 594.0],
    [1189.0, 841.0],
    [279.4, 215.9],
    [431.8, 279.4],
    [558.8, 431.8],
    [863.6, 558.8],
    [1117.6, 863.6],
];
/// What usual margins take from the two sides together.
const MARGINS: [[f64; 2]; 9] =
    [[0.0; 2], [10.0; 2], [20.0; 2], [25.4; 2], [40.0; 2], [30.0, 20.0], [20.0, 30.0], [30.0, 10.0], [10.0, 30.0]];

pub fn corners(points: &[Point2]) -> [Point2; 2] {
    bounds(points.iter().copied()).unwrap_or_default()
}

pub fn contains([low, high]: [Point2; 2], inner: [Point2; 2]) -> bool {
    let slack = 1e-6 * (high - low).max();
    inner.iter().all(|point| (0..2).all(|axis| (low[axis] - slack..=high[axis] + slack).contains(&point[axis])))
}

pub fn is_rectangle(ring: &[Point2]) -> bool {
    let [low, high] = corners(ring);
    planar::signed_area(ring).abs() > 0.9999 * (high - low).product()
}

fn is_round(ring: &[Point2]) -> bool {
    let length: f64 = planar::edges(ring).map(|[start, end]| (end - start).norm()).sum();
    4.0 * std::f64::consts::PI * planar::signed_area(ring).abs() > 0.98 * length * length
}

/// The place on some outlines that is nearest to a point.
pub fn nearest<'a>(rings: impl Iterator<Item = &'a Ring>, point: Point2) -> Option<Point2> {
    let places = rings.flat_map(|ring| planar::edges(ring)).map(|edge| curve::nearest_on_segment(edge, point));
    places.min_by(|one, other| (one - point).norm_squared().total_cmp(&(other - point).norm_squared()))
}

pub fn leave_out(rings: &mut Vec<Ring>, size: f64, reading: &mut Reading) -> Result<()> {
    reading.uses(&["leave_out"]);
    let (points, odd) = reading.settings.leave_out.as_deref().unwrap_or_default().as_chunks::<2>();
    if !odd.is_empty() || points.len() > 1000 {
        let message =
            message!("leave-out-invalid", "Give an x and a y for each outline to leave out, up to 1000 of them.");
        return Err(Error::new(message).with_setting("leave_out"));
    }
    let count = rings.len();
    for &[x, y] in points {
        let point = Point2::new(x, y);
        match nearest(rings.iter(), point).map(|place| (place - point).norm()).filter(|gap| *gap <= 0.01 * size) {
            // With any copy that was drawn over it.
            Some(gap) => rings.retain(|ring| {
                planar::edges(ring).all(|edge| curve::distance_to_segment(edge, point) > gap + 1e-9 * size)
            }),
            None => reading.warn(message!(
                "leave-out-misses",
                "No outline passes near {x}, {y}, so none was left out there.",
                x = short(x),
                y = short(y)
            )),
        }
    }
    if rings.is_empty() && count > 0 {
        return Err(Error::new(message!("all-left-out", "Every outline is left out.")).with_setting("leave_out"));
    }
    if rings.len() < count {
        reading.fact("Outlines left out", count - rings.len());
    }
    Ok(())
}

/// Warns of a rectangle round everything else, if there is more to say that it is a frame and not a plate.
/// `is_apart` is the file's own sign: another layer, or a fill of the whole page.
pub fn warn(rings: &[Ring], levels: usize, is_apart: bool, reading: &mut Reading) {
    let mut sorted: Vec<(&Ring, [Point2; 2])> = rings.iter().map(|ring| (ring, corners(ring))).collect();
    sorted.order_by(|(_, one), (_, other)| (other[1] - other[0]).product().total_cmp(&(one[1] - one[0]).product()));
    let encloses = |at: usize| {
        at + 1 < sorted.len()
            && is_rectangle(sorted[at].0)
            && sorted[at..].iter().all(|inner| contains(sorted[at].1, inner.1))
    };
    if !encloses(0) {
        return;
    }
    let size = |at: usize| (sorted[at].1[1] - sorted[at].1[0]) * reading.factor();
    let fits = |paper: &[f64; 2], margin: &[f64; 2]| {
        (0..2).all(|side| (paper[side] - margin[side] - [size(0).max(), size(0).min()][side]).abs() < 0.6)
    };
    let is_paper = |margins: &[[f64; 2]]| PAPERS.iter().any(|paper| margins.iter().any(|margin| fits(paper, margin)));
    // A sheet's edge has its border just within.
    let frames = 1 + (1..3).take_while(|&at| encloses(at) && (size(at - 1) - size(at)).max() <= 50.0).count();
    let has_shapes = sorted[1..].iter().any(|(ring, _)| !is_round(ring));
    let has_lines = reading.notes.lines.len() >= 3;
    if levels > 2 || is_paper(&MARGINS[..1]) || has_shapes && (is_apart || has_lines || is_paper(&MARGINS)) {
        let message = message!(
            "perhaps-a-frame",
            "A rectangle of {width} × {height} mm lies round all other outlines, and was taken for the part. If it is a sheet's frame, leave it out.",
            width = short(size(0).x),
            height = short(size(0).y)
        );
        // The top left corner is the one that no title block shares.
        let more = sorted[..frames].iter().flat_map(|(_, [low, high])| [low.x, high.y]);
        let points: Vec<f64> = reading.settings.leave_out.iter().flatten().copied().chain(more).collect();
        let label = message!("leave-out-frame", "Leave out the frame");
        reading.warnings.push(Warning::new(message).with_fix(label, "leave_out", points));
    }
}
