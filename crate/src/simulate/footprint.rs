//! Where the volume fed at one point lands.

use wide::f32x8;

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

    /// The convolution, on the same nodes, and to an f32's precision.
    pub fn spread(&self, mut grid: Grid) -> Grid {
        let (weights, columns) = (&self.weights, grid.columns);
        let (half_width, half_height) = (weights.columns / 2, weights.rows / 2);
        // The weights are the same left and right, and above and below, so a quarter of them will do.
        let half = |row: &[f64]| -> Vec<f32x8> {
            row[half_width..].iter().take_while(|&&own| own > 0.0).map(|&own| f32x8::splat(own as f32)).collect()
        };
        let lines = weights.values.chunks(weights.columns).skip(half_height).map(half);
        let lines: Vec<Vec<f32x8>> = lines.take_while(|line| !line.is_empty()).collect();
        // With room for what lands off the grid.
        let across = columns.div_ceil(LANES);
        let mut sums = vec![[0.0; LANES]; across * (grid.rows + 2 * half_height)];
        let (mut padded, mut pairs) = (Vec::<f32>::new(), vec![f32x8::ZERO; lines[0].len()]);
        for (row, values) in grid.values.chunks(columns).enumerate() {
            for span in occupied(values, weights.columns + LANES) {
                let (first, end) =
                    (span.start.saturating_sub(pairs.len()) / LANES, (span.end + pairs.len()).min(columns));
                // Padded, it begins `half_width` before the first node that it lands on.
                padded.clear();
                padded.resize(span.start - first * LANES + half_width, 0.0);
                padded.extend(values[span].iter().map(|&value| value as f32));
                padded.resize(padded.len() + 2 * (half_width + LANES), 0.0);
                let lanes = |at: usize| f32x8::from_array(*padded[at..].first_chunk().unwrap_or(&[0.0; LANES]));
                for chunk in first..end.div_ceil(LANES) {
                    let middle = (chunk - first) * LANES + half_width;
                    pairs[0] = lanes(middle);
                    (1..pairs.len()).for_each(|aside| pairs[aside] = lanes(middle - aside) + lanes(middle + aside));
                    for (up, weights) in lines.iter().enumerate() {
                        let line =
                            weights.iter().zip(&pairs).fold(f32x8::ZERO, |sum, (&one, &other)| sum + one * other);
                        let mut land = |row: usize| {
                            let sum = &mut sums[row * across + chunk];
                            *sum = (f32x8::from_array(*sum) + line).to_array();
                        };
                        land(row + half_height + up);
                        if up > 0 {
                            land(row + half_height - up);
                        }
                    }
                }
            }
        }
        for (values, sums) in grid.values.chunks_mut(columns).zip(sums.chunks(across).skip(half_height)) {
            values.iter_mut().zip(sums.as_flattened()).for_each(|(value, &sum)| *value = sum.into());
        }
        grid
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
