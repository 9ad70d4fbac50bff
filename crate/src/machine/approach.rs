//! The way to the work and away from it: at a program's ends, and where it stops for an operator.

use super::frame::{Frame, swing};
use super::plate::Plate;
use super::{Point, Setup, Work};
use crate::geometry::{Point3, Vector3};

/// The shares of the approach that are tried along the axis, where the plate or another part is in the way.
const SHARES: [f64; 5] = [1.0, 0.5, 0.25, 0.1, 0.02];
/// Kept round the nozzle, in mm and degrees.
const MARGIN: [f64; 2] = [0.3, 0.0];

/// Adds those ways to the points of the toolpath's moves.
pub fn add(points: &mut Vec<Point>, work: &Work, setup: &Setup, up: Vector3) {
    let speed = work.stretches.iter().map(|stretch| stretch.process.travel_speed).fold(f64::MAX, f64::min);
    let clear = |end: Point| way_out(Point { speed, dwell: 0.0, ..end }, work, setup, up);
    // An operator is given the room that the program leaves at its end.
    for stretch in work.stretches.iter().rev().filter(|stretch| stretch.first > 0 && !stretch.changes.is_empty()) {
        let end = Point { dwell: 0.0, speed, ..points[stretch.first - 1] };
        let mut out = clear(end);
        let back: Vec<Point> = out.iter().rev().skip(1).copied().chain([end]).collect();
        out.last_mut().into_iter().for_each(|farthest| farthest.pauses = true);
        points.splice(stretch.first..stretch.first, out.into_iter().chain(back));
    }
    points[0].speed = speed;
    points.extend(clear(points[points.len() - 1]));
    points.splice(..0, clear(points[0]).into_iter().rev());
    let (first, last) = (points[0], points[points.len() - 1]);
    if let Some(&[x, y, z]) = setup.hardware.home.as_deref().filter(|_| setup.is_gantry()) {
        let written = if setup.moves_in_machine_axes() {
            setup.part_on_table([0.0; 2])
        } else {
            Frame::from_parts([0.0; 3].into(), setup.base.rotation)
        };
        let position = written.inverse_transform_point(&Point3::new(x, y, z));
        let home = |end: Point| Point { position, attitude: swing(-Vector3::z(), up), ..end };
        points.insert(0, home(first));
        points.push(home(last));
    }
}

/// Back along the axis as far as that is clear, and then up over everything, unless the nozzle is under the work.
/// If no way is clear it is the longest, and the checks tell.
fn way_out(end: Point, work: &Work, setup: &Setup, up: Vector3) -> Vec<Point> {
    let (stock, approach) = (work.stock.joined(&setup.fixtures, 0), setup.frames.approach);
    let top = stock.at(end.step).extent(up);
    let way = |(share, rises): (f64, bool)| {
        let back = Point { position: end.position + end.axis() * approach * share, ..end };
        let rise = top + approach - back.position.coords.dot(&up);
        let over = (rises && rise > 1.0 && end.axis().dot(&up) > -0.1)
            .then(|| Point { position: back.position + up * rise, ..back });
        [back].into_iter().chain(over).collect::<Vec<_>>()
    };
    if end.axis().dot(&up) > 1.0 - 1e-9 && setup.fixtures.is_bare() {
        return way((1.0, true));
    }
    let cone = setup.nozzle.head().widened(MARGIN).cone(work.stretch_of(end.step).raised);
    let plate = Plate::new(work.stock, &setup.nozzle).top;
    let is_clear = |way: &Vec<Point>| {
        let mut moves = [&end].into_iter().chain(way).zip(way);
        moves.all(|(from, to)| stock.at(end.step).passes(&cone, Some(plate), [from.pose(), to.pose()], &mut 0.0))
    };
    // A G-code machine's way to its first point is not checked, so that point must be over everything.
    let rising = [true].into_iter().chain((!setup.is_gantry()).then_some(false));
    let mut ways = rising.flat_map(|rises| SHARES.map(|share| (share, rises))).map(way);
    ways.find(is_clear).unwrap_or_else(|| way((1.0, true)))
}
