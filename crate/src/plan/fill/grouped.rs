//! Grouped parallel scanning, the baseline of Bian et al. 2006. Lengths are in spacings.
//!
//! Lines lie at the fixed spacing across the whole region. The beam turns back wherever it meets
//! the edge and the next line is free; where it is not, a new group begins.

use super::bead::Bead;
use super::zigzag;
use crate::Role;
use crate::base::order::Order;
use crate::geometry::{Point2, Region, bounds, planar, region};

/// Where a ring of the edge meets a scan line.
struct Meeting {
    line: usize,
    point: Point2,
    /// The meeting that comes next round the ring, and the ring's corners on the way there.
    next: usize,
    way: Vec<Point2>,
    previous: usize,
}

/// `area` is what the centres of the lines may cover.
pub fn hatch(area: &[Region]) -> Vec<Bead> {
    let meetings = meetings(area);
    let mut order: Vec<usize> = (0..meetings.len()).collect();
    order.order_by(|&one, &other| {
        meetings[one].line.cmp(&meetings[other].line).then(meetings[one].point.x.total_cmp(&meetings[other].point.x))
    });
    // A closed ring meets each line an even number of times, so neighbours in this order pair up.
    let mut rank = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &meeting)| rank[meeting] = position);
    let mut used: Vec<bool> =
        order.chunks(2).map(|ends| meetings[ends[1]].point.x - meetings[ends[0]].point.x < 0.01).collect();
    let mut groups = Vec::new();
    for first in 0..used.len() {
        let mut points = vec![meetings[order[2 * first]].point];
        let mut entry = 2 * first;
        while !std::mem::replace(&mut used[entry / 2], true) {
            let (exit, on_right) = (&meetings[order[entry ^ 1]], entry % 2 == 0);
            points.push(exit.point);
            // The edge runs up on the right of a line and down on its left.
            let above = if on_right { exit.next } else { exit.previous };
            if meetings[above].line == exit.line + 1 && !used[rank[above] / 2] {
                let way = if on_right { exit.way.clone() } else { meetings[above].way.iter().rev().copied().collect() };
                points.extend(zigzag::turn(exit.point, &way, meetings[above].point, if on_right { 1.0 } else { -1.0 }));
                entry = rank[above];
            }
        }
        groups.extend(
            (points.len() > 1).then(|| Bead::through(points, 1.0, Role::Fill)).filter(|group| group.length() > 0.5),
        );
    }
    groups
}

fn meetings(area: &[Region]) -> Vec<Meeting> {
    let [low, _] = bounds(region::all_rings(area).flatten().copied()).unwrap_or_default();
    let first_line = low.y + 0.04;
    let lines_below = |point: Point2| (point.y - first_line).ceil().max(0.0) as usize;
    let mut meetings: Vec<Meeting> = Vec::new();
    for ring in region::all_rings(area) {
        let first = meetings.len();
        let mut before_first = Vec::new();
        for [start, end] in planar::edges(ring) {
            let (from, to) = (lines_below(start), lines_below(end));
            for step in 0..from.abs_diff(to) {
                let line = if to > from { from + step } else { from - 1 - step };
                let y = first_line + line as f64;
                let point = Point2::new(start.x + (end.x - start.x) * (y - start.y) / (end.y - start.y), y);
                meetings.push(Meeting {
                    line,
                    point,
                    next: meetings.len() + 1,
                    way: Vec::new(),
                    previous: meetings.len().wrapping_sub(1),
                });
            }
            meetings[first..].last_mut().map_or(&mut before_first, |meeting| &mut meeting.way).push(end);
        }
        if let Some(last) = meetings.len().checked_sub(1).filter(|&last| last > first) {
            meetings[last].way.append(&mut before_first);
            (meetings[last].next, meetings[first].previous) = (first, last);
        }
    }
    meetings
}
