//! Puts the beads' speeds on a controller's coarse steps, and keeps the laid volume.
//!
//! Feed is constant, so volume is time. Each move takes the step above or below its speed, and what that gains or
//! loses is carried on to the next. A move that would leave too much is run partly at one step and partly at the other.

use crate::machine::Point;
use crate::{Error, Result};

/// At no point is the volume off by more than this length of bead holds, in mm.
const SLACK: f64 = 0.05;

pub fn stepped(points: &[Point], step: f64) -> Result<Vec<Point>> {
    let (mut all, mut owed) = (vec![points[0]], 0.0);
    for (from, &to) in points.iter().zip(&points[1..]) {
        let (length, steps) = (from.distance(&to), to.speed / step);
        let at = |point: Point, speed: f64, length: f64| Point { speed, seconds: length / speed, ..point };
        if to.power.is_none() || length == 0.0 {
            // A travel that turns the nozzle may be held back by that.
            let steps = if length > 0.0 { steps.min(length / to.seconds / step) } else { steps };
            all.push(Point { speed: step * (steps + 1e-6).floor().max(1.0), ..to });
            continue;
        }
        if steps < 1.0 {
            let message = message!(
                "speed-under-step",
                "A bead runs at {speed} mm/s, and this controller's slowest is {step:.2} mm/s.",
                speed = to.speed,
                step
            );
            return Err(Error::new(message).with_setting("speed").with_place(to.position));
        }
        let [slow, fast] = [(steps + 1e-6).floor(), (steps - 1e-6).ceil()].map(|steps| steps * step);
        let left = |speed: f64| owed + length / to.speed - length / speed;
        let nearer_first = if to.speed - slow <= fast - to.speed { [slow, fast] } else { [fast, slow] };
        let whole = nearer_first.into_iter().find(|&speed| left(speed).abs() <= SLACK / to.speed);
        if whole.is_none() && left(slow) < 0.0 && left(fast) > 0.0 {
            let share = left(fast) / (left(fast) - left(slow));
            all.extend([at(from.toward(&to, share), slow, share * length), at(to, fast, (1.0 - share) * length)]);
            owed = 0.0;
        } else {
            let speed = whole.unwrap_or(if left(slow) >= 0.0 { slow } else { fast });
            all.push(at(to, speed, length));
            owed = left(speed);
        }
    }
    Ok(all)
}
