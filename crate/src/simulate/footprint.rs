//! Where the volume fed at one point lands.

use crate::geometry::{Grid, Vector2};

/// Each cell is sampled this many times in each direction.
const SUBSAMPLES: usize = 6;
/// This many nodes of a row are summed side by side, which a processor holds in its registers.
const LANES: usize = 8;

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
        let source = weights.values.clone();
        for (index, weight) in weights.values.iter_mut().enumerate() {
            let (row, column) = (index / columns, index % columns);
            let pair = |row: usize| source[row * columns + column] + source[row * columns + columns - 1 - column];
            *weight = pair(row) + pair(rows - 1 - row);
        }
        let total: f64 = weights.values.iter().sum();
        weights.values.iter_mut().for_each(|weight| *weight /= total);
        Self { weights }
    }

    /// The convolution, on the same nodes.
    pub fn spread(&self, source: &Grid) -> Grid {
        let (weights, columns) = (&self.weights, source.columns);
        let (half_width, half_height) = (weights.columns / 2, weights.rows / 2);
        let mut spread = source.with_values(vec![0.0; source.values.len()]);
        let (mut padded, mut pairs) = (Vec::new(), vec![[0.0; LANES]; half_width + 1]);
        for (row, values) in source.values.chunks(columns).enumerate() {
            for span in occupied(values, weights.columns) {
                // Padded, it begins `half_width` before the first node that it lands on.
                let (first, end) = (span.start.saturating_sub(half_width), (span.end + half_width).min(columns));
                padded.clear();
                padded.resize(span.start - first + half_width, 0.0);
                padded.extend_from_slice(&values[span]);
                padded.resize(padded.len() + 2 * half_width + LANES, 0.0);
                for start in (first..end).step_by(LANES) {
                    // The weights are the same left and right, so the two values that each takes are added first.
                    let middle = start - first + half_width;
                    for (aside, pair) in pairs.iter_mut().enumerate() {
                        let (left, right) = (&padded[middle - aside..][..LANES], &padded[middle + aside..][..LANES]);
                        *pair = std::array::from_fn(|lane| left[lane] + if aside > 0 { right[lane] } else { 0.0 });
                    }
                    // They are the same above and below too, so each line is made once and lands twice.
                    for (up, weights) in weights.values.chunks(weights.columns).skip(half_height).enumerate() {
                        let mut line = [0.0; LANES];
                        for (weight, pair) in weights[half_width..].iter().zip(&pairs).take_while(|own| *own.0 > 0.0) {
                            line = std::array::from_fn(|lane| line[lane] + weight * pair[lane]);
                        }
                        let targets =
                            [Some(row + up).filter(|&row| row < source.rows), row.checked_sub(up).filter(|_| up > 0)];
                        for target in targets.into_iter().flatten().filter(|_| weights[half_width] > 0.0) {
                            let landing = &mut spread.values[target * columns..][start..columns];
                            landing.iter_mut().zip(line).for_each(|(sum, value)| *sum += value);
                        }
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
