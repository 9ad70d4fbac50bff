//! Fits absorptivity and convection to readings of the interpass temperature, by Gauss–Newton in their logarithms.

use nalgebra::{Matrix2, Vector2};

use super::Model;
use super::follow::{Control, Followed, follow};
use crate::base::progress::Progress;
use crate::model::process::Process;
use crate::{Result, Toolpath};

/// Of absorptivity, and of convection in W/(m² K).
const RANGES: [[f64; 2]; 2] = [[0.05, 1.0], [1.0, 1000.0]];
/// A change of either by a factor of e costs as much as one reading that is off by this share. It decides only what
/// the readings leave open.
const PRIORS: [f64; 2] = [0.01, 0.004];
/// Of the logarithms, for the slopes. The cut moves with the values, so less would measure its noise.
const NUDGES: [f64; 2] = [0.1, 0.3];
const MOST_ROUNDS: usize = 6;
/// In K. A reading near the ambient is weighed as one this far above it.
const LEAST_RISE: f64 = 50.0;

#[derive(Clone)]
pub struct Fit {
    pub absorptivity: f64,
    pub convection: f64,
    /// For each reading: its layer, its °C, and the model's.
    pub rows: Vec<(u32, f64, f64)>,
}

/// Each reading's layer must be one of the path's. Only the values that are `free` change.
pub fn fit(
    model: &Model,
    toolpath: &Toolpath,
    (process, raised): (&Process, f64),
    readings: &[(u32, f64)],
    free: [bool; 2],
    progress: Progress,
) -> Result<Fit> {
    let start = Vector2::new(model.alloy.absorptivity, model.alloy.convection);
    let control = Control { last_layer: readings.iter().map(|reading| reading.0).max(), ..Control::default() };
    let values = |logs: Vector2<f64>| start.component_mul(&logs.map(libm::exp));
    let predict = |logs: &Vector2<f64>| -> Result<Vec<f64>> {
        let mut model = model.clone();
        [model.alloy.absorptivity, model.alloy.convection] = values(*logs).into();
        let quiet = |_: &str, _: f64| progress.report("Fitting the readings", 0.0).is_ok();
        let Followed::Done(forecast) = follow(&model, toolpath, process, raised, control, Progress(&quiet))? else {
            return Ok(Vec::new());
        };
        let of = |layer: u32| forecast.layers.iter().find(|own| own.layer == layer).map_or(0.0, |own| own.interpass);
        Ok(readings.iter().map(|reading| of(reading.0)).collect())
    };
    let weights: Vec<f64> =
        readings.iter().map(|reading| 1.0 / (reading.1 - model.alloy.ambient).max(LEAST_RISE)).collect();
    let priors = Vector2::from(PRIORS.map(|prior| prior * prior));
    let cost = |logs: Vector2<f64>, predicted: &[f64]| {
        let each = predicted
            .iter()
            .zip(readings)
            .zip(&weights)
            .map(|((own, reading), weight)| ((own - reading.1) * weight).powi(2));
        each.sum::<f64>() + logs.component_mul(&logs).dot(&priors)
    };

    let (mut logs, axes): (_, Vec<usize>) = (Vector2::zeros(), (0..2).filter(|&axis| free[axis]).collect());
    let mut predicted = predict(&logs)?;
    for _ in 0..if axes.is_empty() { 0 } else { MOST_ROUNDS } {
        let nudged =
            progress.map("Fitting the readings", &axes, |&axis| predict(&(logs + Vector2::ith(axis, NUDGES[axis]))))?;
        let (mut normal, mut gradient) = (Matrix2::from_diagonal(&priors), logs.component_mul(&priors));
        for (row, (own, weight)) in predicted.iter().zip(&weights).enumerate() {
            let mut slope = Vector2::zeros();
            axes.iter()
                .zip(&nudged)
                .for_each(|(&axis, other)| slope[axis] = (other[row] - own) * weight / NUDGES[axis]);
            normal += slope * slope.transpose();
            gradient += slope * ((own - readings[row].1) * weight);
        }
        let stride = -normal.try_inverse().unwrap_or_default() * gradient;
        let stride = stride / stride.amax().max(1.0);
        let within = |share: f64| {
            let mut next = logs + stride * share;
            for &axis in &axes {
                let [low, high] = RANGES[axis].map(|end| libm::log(end / start[axis]));
                next[axis] = next[axis].clamp(low, high);
            }
            next
        };
        let (before, mut gained) = (cost(logs, &predicted), 0.0);
        for next in [1.0, 0.3].map(within) {
            let tried = predict(&next)?;
            if cost(next, &tried) < before {
                (gained, logs, predicted) = (before - cost(next, &tried), next, tried);
                break;
            }
        }
        // Under half a percent of one reading.
        if gained < 2.5e-5 {
            break;
        }
    }
    let rows = readings.iter().zip(predicted).map(|(&(layer, read), own)| (layer, read, own)).collect();
    Ok(Fit { absorptivity: values(logs).x, convection: values(logs).y, rows })
}
