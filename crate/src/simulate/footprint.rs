//! Where the volume fed at one point lands.

use crate::geometry::{Grid, Vector2};

/// Each cell is sampled this many times in each direction.
const SUBSAMPLES: usize = 6;

/// Half an ellipsoid, averaged over a square window, as weights that sum to one.
pub struct Footprint {
    weights: Grid,
}

impl Footprint {
    pub fn new(width: f64, window: f64, pitch: Vector2) -> Self {
        let reach = pitch.map(|pitch| ((width + window) / 2.0 / pitch).ceil() + 1.0);
        let (columns, rows) = (2 * reach.x as usize + 1, 2 * reach.y as usize + 1);
        let mut weights = Grid {
            origin: (-reach.component_mul(&pitch)).into(),
            pitch,
            columns,
            rows,
            values: vec![0.0; columns * rows],
        };
        let steps = (SUBSAMPLES as f64 * width / pitch.min()).ceil();
        let across = || (0..steps as usize).map(|step| 2.0 * (step as f64 + 0.5) / steps - 1.0);
        for (x, y) in across().flat_map(|x| across().map(move |y| (x, y))).filter(|(x, y)| x * x + y * y < 1.0) {
            let node = (Vector2::new(x, y) * width / 2.0).component_div(&pitch) + reach;
            weights.values[node.y.round() as usize * columns + node.x.round() as usize] += (1.0 - x * x - y * y).sqrt();
        }
        for (axis, stride) in [(0, 1), (1, columns)] {
            let half = (window / pitch[axis]).max(1.0) / 2.0;
            let source = std::mem::replace(&mut weights.values, vec![0.0; columns * rows]);
            for (index, value) in source.into_iter().enumerate().filter(|(_, value)| *value > 0.0) {
                for offset in 0..(half + 0.5).ceil() as usize {
                    let overlap = (half + 0.5 - offset as f64).min(1.0) * if offset == 0 { 0.5 } else { 1.0 };
                    weights.values[index + offset * stride] += value * overlap;
                    weights.values[index - offset * stride] += value * overlap;
                }
            }
        }
        // Samples that fall on a cell's edge go one way only.
        let mirrored: Vec<f64> = weights.values.iter().rev().copied().collect();
        weights.values.iter_mut().zip(mirrored).for_each(|(weight, mirrored)| *weight += mirrored);
        let total: f64 = weights.values.iter().sum();
        weights.values.iter_mut().for_each(|weight| *weight /= total);
        Self { weights }
    }

    /// The convolution, on the same nodes.
    pub fn spread(&self, source: &Grid) -> Grid {
        let (weights, columns) = (&self.weights, source.columns);
        let (half_width, half_height) = (weights.columns / 2, weights.rows / 2);
        let mut spread = source.with_values(vec![0.0; source.values.len()]);
        let mut line = Vec::new();
        for (row, values) in source.values.chunks(columns).enumerate() {
            for span in occupied(values, weights.columns) {
                // The weights are the same above and below, so each line is made once and lands twice.
                for (up, weights) in weights.values.chunks(weights.columns).skip(half_height).enumerate() {
                    line.clear();
                    line.resize(span.len() + 2 * half_width, 0.0);
                    for (across, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
                        let landing = line[across..].iter_mut();
                        landing.zip(&values[span.clone()]).for_each(|(sum, value)| *sum += weight * value);
                    }
                    let targets =
                        [Some(row + up).filter(|&row| row < source.rows), row.checked_sub(up).filter(|_| up > 0)];
                    for target in targets.into_iter().flatten() {
                        let landing =
                            &mut spread.values[target * columns..][span.start.saturating_sub(half_width)..columns];
                        let line = &line[half_width.saturating_sub(span.start)..];
                        landing.iter_mut().zip(line).for_each(|(sum, value)| *sum += value);
                    }
                }
            }
        }
        spread
    }
}

/// The stretches of a row outside which it is zero, at least `gap` apart. Frames are mostly air.
fn occupied(values: &[f64], gap: usize) -> Vec<std::ops::Range<usize>> {
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    for column in (0..values.len()).filter(|&column| values[column] != 0.0) {
        match spans.last_mut() {
            Some(span) if column < span.end + gap => span.end = column + 1,
            _ => spans.push(column..column + 1),
        }
    }
    spans
}
