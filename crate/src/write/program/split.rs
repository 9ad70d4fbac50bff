//! Cuts a program into files. The machine stops between two, so the laser must be off on both sides.

use std::ops::Range;

use super::controller::Controller;
use super::pause::{self, Pauses};
use crate::machine::{Point, Setup, Work};
use crate::model::toolpath::Wait;
use crate::{Error, Result};

const MOST_PARTS: usize = 999;
/// What a part takes to open and close.
const FRAME_LINES: usize = 14;
/// What a main file takes beside its header, its own blocks and its moves.
const MAIN_LINES: usize = 80;
/// What a bead takes to start and to end.
const BEAD_LINES: usize = 16;

/// The cell's limit, within the controller's own.
pub fn most_lines(setup: &Setup, own: u32) -> usize {
    setup.program.max_file_lines.unwrap_or(own).min(own) as usize
}

/// No dialect takes more lines than this for the move to a point, but for a change of speed.
fn lines_of(points: &[Point], index: usize) -> usize {
    let (from, to) = (&points[index - 1], &points[index]);
    1 + 2 * usize::from(from.power != to.power)
        + usize::from(from.layer != to.layer)
        + (to.dwell / 300.0).ceil() as usize
        // In a long wait the powder is switched twice, with a wait for its lead.
        + 4 * usize::from(Wait::without_powder(to.dwell, 0.0) > 0.0)
}

/// The points that each file goes to, or none if the program is to be one file.
pub fn parts(
    points: &[Point],
    pauses: &Pauses,
    controller: &dyn Controller,
    setup: &Setup,
    header_lines: usize,
) -> Result<Vec<Range<usize>>> {
    let (asked, own) = (setup.program.max_file_lines, controller.most_lines());
    let Some(most) = asked.or(own).map(|limit| most_lines(setup, own.unwrap_or(limit))) else { return Ok(Vec::new()) };
    // Those with a limit of their own give the speed in the move's line.
    let lines = |index: usize| {
        lines_of(points, index)
            + usize::from(own.is_none() && points[index - 1].speed != points[index].speed)
            + pauses.get(&index).map_or(0, |lines| pause::FRAME_LINES + lines.len())
    };
    let around = MAIN_LINES + header_lines + setup.code.start_code.len() + setup.code.end_code.len();
    if asked.is_none() && around + (1..points.len()).map(lines).sum::<usize>() <= most {
        return Ok(Vec::new());
    }
    // The first part's start, the latest place to cut, and the lines before and since that place.
    let (mut parts, mut start, mut cut, mut before, mut since) = (Vec::new(), 1, 1, 0, 0);
    for index in 1..points.len() {
        since += lines(index);
        if before + since > most - FRAME_LINES && cut > start {
            parts.push(start..cut);
            (start, before) = (cut, 0);
        }
        if points[index].power.is_none() && points.get(index + 1).is_some_and(|next| next.power.is_none()) {
            (cut, before, since) = (index + 1, before + since, 0);
        }
    }
    parts.push(start..points.len());
    if parts.len() > MOST_PARTS {
        let message = message!(
            "program-too-many-files",
            "The program would be {count} files; the limit is {MOST_PARTS}.",
            count = parts.len(),
            MOST_PARTS
        );
        return Err(Error::new(message).with_setting("max_file_lines"));
    }
    Ok(parts)
}

/// Ends each bead that no file could hold, backs off by the lift, and starts it again. Gives how often.
pub fn broken(points: &[Point], work: &Work, most_lines: usize) -> (Vec<Point>, usize) {
    let (mut all, mut lines, mut breaks) = (vec![points[0]], 0, 0);
    for (index, &to) in points.iter().enumerate().skip(1) {
        lines = if to.power.is_some() { lines + lines_of(points, index) } else { 0 };
        if lines > most_lines - FRAME_LINES - BEAD_LINES {
            let process = work.stretch_of(to.step).process;
            let (speed, end) = (process.travel_speed.floor().max(1.0), points[index - 1]);
            let back = Point { power: None, speed, seconds: process.lift / speed, ..end };
            all.extend([Point { position: end.position + end.axis() * process.lift, ..back }, back]);
            (lines, breaks) = (lines_of(points, index), breaks + 1);
        }
        all.push(to);
    }
    (all, breaks)
}
