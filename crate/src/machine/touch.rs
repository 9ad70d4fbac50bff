//! Touch-off: the base frame, from points that were probed on the real part and picked on the model.

use schemars::JsonSchema;
use serde::Serialize;

use super::{Cell, Setup, frame};
use crate::geometry::direction::angle_between;
use crate::geometry::statistics::root_mean_square;
use crate::geometry::{Point3, Vector3, rigid};
use crate::{Error, Message, Result};

/// In mm: a point that misses by more gets a warning, and then a refusal.
const DOUBTFUL: f64 = 0.5;
const WRONG: f64 = 5.0;
/// In mm. Points that lie nearer than this to one line leave the turn about it to chance.
const LEAST_BREADTH: f64 = 2.0;
/// In degrees.
const STEEP: f64 = 5.0;

#[derive(Debug, Serialize, JsonSchema)]
pub struct TouchOff {
    /// For the cell's `base`.
    pub base: [f64; 6],
    /// How far each probed point lies from its partner after the fit, and their root mean square, in mm.
    pub misses: Vec<f64>,
    pub residual: f64,
    pub warnings: Vec<Message>,
}

fn refusal(message: Message) -> Error {
    Error::new(message).with_setting("touch")
}

/// Each row is X, Y and Z on the model, and then as the controller shows them in its world frame, with any table at
/// zero.
pub fn touch_off(cell: &Cell, rows: &[[f64; 6]]) -> Result<TouchOff> {
    if rows.len() < 3 || !rows.as_flattened().iter().all(|value| value.abs() <= 1e6) {
        return Err(refusal(message!(
            "touch-too-few",
            "A touch-off needs three points or more, each of six numbers: X, Y and Z on the model, and then as probed."
        )));
    }
    let setup = Setup::new(cell)?;
    let from_world = setup.with_base([0.0; 6]).part([0.0; 2]).inverse() * setup.world();
    let pair = |row: &[f64; 6]| [Point3::from_slice(&row[..3]), from_world * Point3::from_slice(&row[3..])];
    let pairs: Vec<[Point3; 2]> = rows.iter().map(pair).collect();
    let fit = rigid::fit(&pairs).filter(|_| breadth(&pairs) >= LEAST_BREADTH).ok_or_else(|| {
        refusal(message!(
            "touch-in-line",
            "The points lie on one line, or nearly, so they do not fix the turn about it. Add one well to the side."
        ))
    })?;
    let misses: Vec<f64> = pairs.iter().map(|[picked, probed]| (fit * picked - probed).norm()).collect();
    let worst = (0..misses.len()).fold(0, |worst, number| if misses[number] > misses[worst] { number } else { worst });
    let told = message!(
        "touch-misses",
        "Point {number} misses its partner by {miss:.2} mm. Check that each pair names the same place, and that the tool is calibrated.",
        number = worst + 1,
        miss = misses[worst]
    );
    if misses[worst] > WRONG {
        return Err(refusal(told));
    }
    let tilt = angle_between(fit * Vector3::z(), Vector3::z());
    let tilted = message!(
        "touch-tilted",
        "The part's Z stands {tilt:.0}° from upright. If it does not in the cell, two points have changed places.",
        tilt
    );
    let taught = message!(
        "touch-not-written",
        "Programs for this cell use the controller's own frame or work offset. Set that to match."
    );
    let is_taught = setup.frames.base_number.is_some() || setup.is_gantry();
    let warnings = [(misses[worst] > DOUBTFUL, told), (tilt > STEEP, tilted), (is_taught, taught)];
    Ok(TouchOff {
        base: frame::to_numbers(&fit).map(crate::model::report::rounded),
        residual: root_mean_square(misses.iter().copied()),
        misses,
        warnings: warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect(),
    })
}

/// How far the picked points stand from the line between two that lie far apart.
fn breadth(pairs: &[[Point3; 2]]) -> f64 {
    let points = || pairs.iter().map(|pair| pair[0]);
    let farthest = |from: Point3| {
        points().fold(from, |far, own| if (own - from).norm() > (far - from).norm() { own } else { far })
    };
    let start = farthest(pairs[0][0]);
    let along = (farthest(start) - start).try_normalize(1e-9).unwrap_or_default();
    points().map(|point| (point - start).cross(&along).norm()).fold(0.0, f64::max)
}
