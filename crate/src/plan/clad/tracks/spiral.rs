//! Joins nested rings into a spiral: each turn drifts evenly from one ring to the next.
//!
//! Rings that split, or that a boundary cuts open, stay as they are.

use super::{Track, length};
use crate::base::order::Order;
use crate::geometry::cloud::Neighbours;
use crate::geometry::{Point3, curve};
use crate::model::nozzle::Pose;
use crate::plan::clad::field::Line;
use crate::plan::clad::skin::Faces;

/// A spiral starts `round` of the way round its first ring.
pub fn joined(mut tracks: Vec<Track>, faces: &Faces, spacing: f64, round: f64) -> Vec<Track> {
    tracks.order_by(|one, other| one.level.total_cmp(&other.level));
    let (mut chains, mut result) = (Vec::<Vec<Track>>::new(), Vec::new());
    for mut track in tracks {
        if !track.closed {
            result.push(track);
        } else if let Some(chain) = chains.iter_mut().find(|chain| follows(&chain[chain.len() - 1], &track, spacing)) {
            let start = chain[chain.len() - 1].poses[0].point;
            track.start_at(track.nearest_pose(start).1);
            // Level with the last ring's start, and not just at the nearest pose, or each turn would end in a step.
            let slide = track.heading(0) * track.heading(0).dot(&(start - track.poses[0].point));
            let last = track.poses.len() - 1;
            [0, last].into_iter().for_each(|end| track.poses[end].point += slide);
            let line = Line { poses: track.poses.clone(), closed: true, level: track.level };
            chain.push(Track::new(&line, faces, spacing).unwrap_or(track));
        } else {
            track.start_at((round * track.poses.len() as f64) as usize);
            chains.push(vec![track]);
        }
    }
    for chain in chains {
        match spiral(&chain, faces, spacing) {
            Some(spiral) => result.push(spiral),
            None => result.extend(chain),
        }
    }
    result
}

/// Whether the second ring runs alongside the first all the way round, and the first alongside it.
fn follows(ring: &Track, next: &Track, spacing: f64) -> bool {
    let hugs = |one: &Track, other: &Track| {
        let index = Neighbours::new(&other.points().collect::<Vec<_>>());
        one.points().all(|point| index.nearest_within(point, 2.0 * spacing).is_some())
    };
    (0.4..1.1).contains(&((next.level - ring.level) / spacing)) && hugs(ring, next) && hugs(next, ring)
}

fn spiral(rings: &[Track], faces: &Faces, spacing: f64) -> Option<Track> {
    let [first, .., last] = rings else { return None };
    // Most of the first and the last ring square off the ends. The rest would lie on top of the spiral.
    let mut parts = vec![first.poses[first.poses.len() / 4..].to_vec()];
    parts.extend(rings.windows(2).map(|pair| turn(&pair[0], &pair[1])));
    parts.push(last.poses[..last.poses.len() * 3 / 4].to_vec());
    let line = Line { poses: parts.concat(), closed: false, level: first.level };
    let total = length(&line.poses);
    let ends = parts[..parts.len() - 1].iter().scan(0.0, |passed, part| {
        *passed += length(part);
        Some(*passed / total)
    });
    Some(Track { turns: ends.collect(), ..Track::new(&line, faces, spacing)? })
}

fn turn(from: &Track, to: &Track) -> Vec<Pose> {
    // The longer ring leads, since its nearest points on the shorter one do not jump.
    let outward = to.poses.len() > from.poses.len();
    let (leader, other) = if outward { (to, from) } else { (from, to) };
    let others: Vec<Point3> = other.points().collect();
    let (index, segments) = (Neighbours::new(&others), others.len() - 1);
    let across = |point: Point3| {
        let at = index.nearest(point).map_or(0, |(at, _)| at);
        let [before, after] = [at + segments - 1, at]
            .map(|first| curve::nearest_on_segment([others[first % segments], others[first % segments + 1]], point));
        if (before - point).norm() < (after - point).norm() { before } else { after }
    };
    let last = leader.poses.len() - 1;
    let drifted = |at: usize| {
        let (pose, share) = (leader.poses[at], at as f64 / last as f64);
        Pose { point: pose.point.lerp(&across(pose.point), if outward { 1.0 - share } else { share }), ..pose }
    };
    [from.poses[0]].into_iter().chain((1..last).map(drifted)).chain([to.poses[0]]).collect()
}
