//! Chooses the axes along one pass: clear at each place, and smooth and slow enough between them.

use super::station::{Limits, Station};
use crate::geometry::caps::Cap;
use crate::geometry::{Point3, Vector3};

/// How many of the last obstacles are tried at the next place before the stock is asked. After a place that
/// is out of reach it takes more, and they then mostly show that the next is too.
const REMEMBERED: [usize; 2] = [6, 40];
/// A lean is eased in and out over this many blurs, each as long as it takes to turn by `EASING` radians.
const BLURS: usize = 4;
const EASING: f64 = 0.25;
/// A pass that had to be ended is planned again with what that taught, up to this often.
const ROUNDS: usize = 3;

/// The number of a run's first station, and its axes from there.
pub type Run = (usize, Vec<Vector3>);

/// The runs that can be laid unbroken. One may start on the station where the last ended.
pub fn runs(stations: &mut [Station], limits: &Limits) -> Vec<Run> {
    let least = least_leans(stations, limits);
    let (mut runs, mut first) = (Vec::new(), 0);
    for stretch in least.chunk_by(|one, other| one.is_some() == other.is_some()) {
        let (axes, stations) = (stretch.iter().flatten().copied().collect::<Vec<_>>(), &mut stations[first..]);
        if axes.len() > 1 {
            let own = steered(&mut stations[..axes.len()], &axes, limits);
            runs.extend(own.into_iter().map(|(start, axes)| (first + start, axes)));
        }
        first += stretch.len();
    }
    runs
}

/// Each station's own, if it has one. Where there is none, it goes on in strides, and looks back once there is.
fn least_leans(stations: &mut [Station], limits: &Limits) -> Vec<Option<Vector3>> {
    let (mut obstacles, mut least) = (Vec::new(), vec![None; stations.len()]);
    let mut find = |station: &mut Station, after_none: bool| {
        obstacles.drain(..obstacles.len().saturating_sub(REMEMBERED[usize::from(after_none)]));
        station.heed(&mut obstacles, limits.envelope);
        station.find(station.foot.axis, None, limits.envelope, &mut obstacles)
    };
    let mut blocked: Option<usize> = None;
    for index in 0..stations.len() {
        if blocked.is_some_and(|at| (stations[index].foot.point - stations[at].foot.point).norm() < limits.stride) {
            continue;
        }
        least[index] = find(&mut stations[index], blocked.is_some());
        for skipped in blocked.map_or(0..0, |at| at + 1..index).rev() {
            least[skipped] = least[skipped + 1].and_then(|_| find(&mut stations[skipped], false));
        }
        blocked = least[index].is_none().then_some(index);
    }
    least
}

fn steered(stations: &mut [Station], least: &[Vector3], limits: &Limits) -> Vec<Run> {
    let mut runs = Vec::new();
    for _ in 0..ROUNDS {
        let mut axes = least.to_vec();
        (0..BLURS).for_each(|_| ease(stations, &mut axes, EASING / limits.rate));
        share_turns(stations, &mut axes, limits);
        turn_early(stations, &mut axes, limits);
        let mut obstacles = Vec::new();
        runs = follow(stations, &axes, limits, &mut obstacles);
        if obstacles.is_empty() || runs.first().is_some_and(|run| run.1.len() == stations.len()) {
            break;
        }
    }
    runs
}

/// The axes at one station that can be reached from `axis` at another.
fn reach(axis: Vector3, [one, other]: [&Station; 2], limits: &Limits) -> Cap {
    Cap::within(axis, limits.rate * (other.time - one.time).abs())
}

/// Averages the lean over `window` seconds each way, and puts it back where it is needed.
fn ease(stations: &mut [Station], axes: &mut [Vector3], window: f64) {
    // Sums of the lean and of its weight, which is the time that each station stands for.
    let mut sums = vec![(Vector3::zeros(), 0.0)];
    for (index, station) in stations.iter().enumerate() {
        let weight = stations[(index + 1).min(axes.len() - 1)].time - stations[index.saturating_sub(1)].time + 1e-9;
        sums.push((sums[index].0 + (axes[index] - station.foot.axis) * weight, sums[index].1 + weight));
    }
    for (index, axis) in axes.iter_mut().enumerate() {
        let passed = |seconds: f64| stations.partition_point(|other| other.time < stations[index].time + seconds);
        let (from, to) = (sums[passed(-window)], sums[passed(window).max(index + 1)]);
        if to.0 != from.0 {
            let eased = (stations[index].foot.axis + (to.0 - from.0) / (to.1 - from.1)).try_normalize(1e-6);
            *axis = eased.and_then(|eased| stations[index].guess(eased, None)).unwrap_or(*axis);
        }
    }
}

/// Spreads a turn that is too quick evenly to both sides: midway between an axis that lags and one that leads.
fn share_turns(stations: &[Station], axes: &mut [Vector3], limits: &Limits) {
    let (mut lagging, mut leading) = (axes.to_vec(), axes.to_vec());
    for index in 1..axes.len() {
        let [on, back] = [index, axes.len() - index].map(|end| [&stations[end - 1], &stations[end]]);
        lagging[index] = reach(lagging[index - 1], on, limits).nearest(axes[index]);
        let before = axes.len() - index - 1;
        leading[before] = reach(leading[before + 1], back, limits).nearest(axes[before]);
    }
    for (axis, (lagging, leading)) in axes.iter_mut().zip(lagging.into_iter().zip(leading)) {
        if lagging != leading {
            *axis = (lagging + leading).try_normalize(1e-6).unwrap_or(*axis);
        }
    }
}

/// Going backward, starts each turn as early as it must be started, or as the limits let it.
fn turn_early(stations: &mut [Station], axes: &mut [Vector3], limits: &Limits) {
    for index in (0..axes.len()).rev() {
        let next = axes.get(index + 1).copied();
        let within = next.map(|next| reach(next, [&stations[index], &stations[index + 1]], limits));
        let (own, station) = (axes[index], &mut stations[index]);
        axes[index] = station.guess(own, within).or_else(|| station.guess(next?, None)).unwrap_or(own);
    }
}

/// Keeps as near to the axes as can be, and ends the run where it cannot go on.
fn follow(stations: &mut [Station], wanted: &[Vector3], limits: &Limits, obstacles: &mut Vec<Point3>) -> Vec<Run> {
    let mut find = |station: &mut Station, wanted, reach| station.find(wanted, reach, limits.envelope, obstacles);
    let mut runs: Vec<Run> = Vec::new();
    for index in 0..stations.len() {
        if let Some((_, axes)) = runs.last_mut().filter(|(start, axes)| start + axes.len() == index) {
            let within = reach(axes[axes.len() - 1], [&stations[index - 1], &stations[index]], limits);
            if let Some(axis) = find(&mut stations[index], wanted[index], Some(within)) {
                axes.push(axis);
                continue;
            }
        }
        let Some(axis) = find(&mut stations[index], wanted[index], None) else { continue };
        // To start a station back leaves no gap.
        let before = index.checked_sub(1).and_then(|before| {
            let within = reach(axis, [&stations[before], &stations[index]], limits);
            find(&mut stations[before], axis, Some(within))
        });
        runs.push(before.map_or((index, vec![axis]), |before| (index - 1, vec![before, axis])));
    }
    runs.retain(|(_, axes)| axes.len() > 1);
    runs
}
