//! Mends the coat along the ridges where fronts meet, at which level lines may lie anything from
//! nothing to two spacings apart.
//!
//! Of two passes that crowd each other, the later is cut back. A gap that is too wide gets a track
//! down its middle. The tracks nearby then move sideways to share out what is left over.

use super::gaps::{Beside, REACH, Survey};
use super::splice::spliced;
use super::{Track, blurred, length};
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::direction::square_to;
use crate::geometry::{Point3, Vector3};
use crate::model::nozzle::Pose;
use crate::plan::clad::field::Line;
use crate::plan::clad::skin::Faces;

/// In spacings. Halving a gap that is too wide leaves two that are not too narrow.
const NARROWEST: f64 = 0.6;
const WIDEST: f64 = 1.36;
const EASINGS: usize = 6;

pub fn mended(mut tracks: Vec<Track>, faces: &Faces, spacing: f64) -> Vec<Track> {
    tracks.order_by(|one, other| one.level.abs().total_cmp(&other.level.abs()));
    tracks = spliced(trimmed(tracks, faces, spacing), faces, spacing);
    let beside = Survey::new(&tracks, spacing).all_beside(faces, REACH * spacing);
    if beside.iter().flatten().flatten().flatten().all(|side| (side.gap / spacing - 1.0).abs() < 0.1) {
        return tracks;
    }
    let mut fillers: Vec<Track> =
        tracks.iter().zip(&beside).flat_map(|(track, beside)| fillers(track, beside, faces, spacing)).collect();
    fillers.order_by_key(|filler| std::cmp::Reverse(filler.poses.len()));
    tracks.extend(fillers);
    tracks = spliced(trimmed(tracks, faces, spacing), faces, spacing);
    let mut restless = vec![true; tracks.len()];
    for _ in 0..EASINGS {
        ease(&mut tracks, &mut restless, faces, spacing);
    }
    tracks
}

/// The runs of poses for which `pose_at` gives one. On a closed track a run may pass its start.
fn runs(track: &Track, pose_at: impl Fn(usize) -> Option<Pose>) -> Vec<Line> {
    let count = track.poses.len();
    let all: Vec<Option<Pose>> = (0..count).map(pose_at).collect();
    let first_break = all.iter().position(Option::is_none);
    let ordered: Vec<Option<Pose>> = match first_break {
        Some(first) if track.closed => (0..count - 1).map(|step| all[(first + step) % (count - 1)]).collect(),
        _ => all,
    };
    let closed = track.closed && first_break.is_none();
    let line =
        |run: &[Option<Pose>]| Line { poses: run.iter().flatten().copied().collect(), closed, level: track.level };
    ordered.split(Option::is_none).filter(|run| !run.is_empty()).map(line).collect()
}

/// Cuts out every pose that comes too near to an earlier one that stays.
pub fn trimmed(tracks: Vec<Track>, faces: &Faces, spacing: f64) -> Vec<Track> {
    let survey = Survey::new(&tracks, spacing);
    let mut stays: Vec<Vec<bool>> = tracks.iter().map(|track| vec![false; track.poses.len()]).collect();
    let mut kept = Vec::new();
    for (number, track) in tracks.iter().enumerate() {
        for at in 0..track.poses.len() {
            let mut free = true;
            survey.passes((number, at), NARROWEST * spacing, |(other, other_at), _| free &= !stays[other][other_at]);
            stays[number][at] = free;
        }
        if stays[number].iter().all(|&stays| stays) {
            kept.push(track.clone());
        } else {
            let pieces = runs(track, |at| stays[number][at].then_some(track.poses[at]));
            let pieces: Vec<Track> = pieces.iter().filter_map(|line| Track::new(line, faces, spacing)).collect();
            if pieces.is_empty() {
                stays[number].fill(false);
            }
            kept.extend(pieces);
        }
    }
    kept
}

/// Tracks down the middle of the wide gaps beside this one.
fn fillers(track: &Track, beside: &[[Option<Beside>; 2]], faces: &Faces, spacing: f64) -> Vec<Track> {
    let mut fillers = Vec::new();
    for (side, sign) in [(0, 1.0), (1, -1.0)] {
        let middle = |at: usize| {
            let wide = beside[at][side].filter(|beside| beside.gap > WIDEST * spacing)?;
            Some(Pose { point: wide.middle, axis: track.poses[at].axis })
        };
        for run in runs(track, middle) {
            // The middle jumps where the nearest track changes.
            for poses in run.poses.chunk_by(|one, other| (one.point - other.point).norm() < spacing) {
                let closed = run.closed && poses.len() == run.poses.len();
                let level = track.level + sign * spacing / 2.0;
                let line = spot(poses, spacing).map_or(Line { poses: poses.to_vec(), closed, level }, |poses| Line {
                    poses,
                    closed: false,
                    level,
                });
                fillers.extend(Track::new(&line, faces, spacing));
            }
        }
    }
    fillers
}

/// A dash one spacing long, if the middles of many poses huddle together, as inside the last ring.
fn spot(middles: &[Pose], spacing: f64) -> Option<Vec<Pose>> {
    let centre = Point3::from(middles.iter().map(|pose| pose.point.coords).sum::<Vector3>() / middles.len() as f64);
    let widest =
        middles.iter().map(|pose| pose.point - centre).max_by(|one, other| one.norm().total_cmp(&other.norm()))?;
    let axis = middles[0].axis;
    let along = widest.try_normalize(0.05 * spacing).unwrap_or_else(|| square_to(axis));
    (middles.len() > 8 && widest.norm() < 0.5 * spacing)
        .then(|| [-0.5, 0.5].map(|end| Pose { point: centre + along * end * spacing, axis }).to_vec())
}

/// Moves each restless track part of the way toward the middle between its neighbours, which grow restless in turn.
fn ease(tracks: &mut [Track], restless: &mut Vec<bool>, faces: &Faces, spacing: f64) {
    let survey = Survey::new(tracks, spacing);
    let eased = parallel::map_range(tracks.len(), |number| {
        let track = Some(&tracks[number]).filter(|_| restless[number])?;
        let mut disturbed = vec![number];
        let shift = |at: usize| {
            let [Some(left), Some(right)] = survey.beside((number, at), faces, REACH * spacing) else { return 0.0 };
            let imbalance = left.gap - right.gap;
            let excess = (imbalance.abs() - 0.05 * spacing).clamp(0.0, 0.6 * spacing);
            if excess > 0.0 {
                disturbed.extend([left.track, right.track]);
            }
            0.3 * excess.copysign(imbalance)
        };
        let shifts = blurred(&(0..track.poses.len()).map(shift).collect::<Vec<_>>(), track.closed, 5);
        if shifts.iter().all(|shift| shift.abs() < 0.004 * spacing) {
            return None;
        }
        let moved = |(at, pose): (usize, &Pose)| Pose {
            point: pose.point + pose.axis.cross(&track.heading(at)) * shifts[at],
            ..*pose
        };
        let poses: Vec<Pose> = track.poses.iter().enumerate().map(moved).collect();
        let line = Line { poses, closed: track.closed, level: track.level };
        Some((Track::new(&line, faces, spacing).filter(|_| length(&line.poses) > spacing)?, disturbed))
    });
    *restless = vec![false; tracks.len()];
    for (number, (track, disturbed)) in
        eased.into_iter().enumerate().filter_map(|(number, eased)| Some((number, eased?)))
    {
        tracks[number] = track;
        disturbed.into_iter().for_each(|other| restless[other] = true);
    }
}
