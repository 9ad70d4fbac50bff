//! The thickness error of a region on a coarse grid, seen through a Gaussian of half a spacing.
//! Lengths are in spacings.
//!
//! The blur stands for the melt pool: ripples finer than a bead flow out, and coarser ones stay.

use std::sync::LazyLock;

use wide::f32x8;

use crate::geometry::{Point2, Region, Vector2};

/// One standard deviation.
const CELL: f64 = 0.5;
/// Nodes that a point reaches in y. In x there are `LANES`, the last two with no weight, so that
/// rows fit the processor's vectors.
const TAPS: usize = 6;
const LANES: usize = 8;
const PHASES: usize = 1 << u8::BITS;
const MARGIN: f64 = 3.0;
const INTERLEAVED: usize = 7;

type Weights = [f32; LANES];

/// Where a point lies on the grid: the first node that it reaches, and its phase in x and y.
#[derive(Clone, Copy)]
pub struct Place {
    corner: u32,
    phases: [u8; 2],
}

/// For a point at each position within a cell.
struct Kernel {
    value: Weights,
    /// The derivative of `value` as the point moves.
    slope: Weights,
    /// The differences between nodes of the Gaussian's integral.
    step: Weights,
}

static KERNELS: LazyLock<[Kernel; PHASES]> = LazyLock::new(|| {
    let kernel = |phase: usize| {
        let offset = |tap: usize| tap as f64 - 2.0 - (phase as f64 + 0.5) / PHASES as f64;
        let bell = |tap: usize| if tap < TAPS { libm::exp(-offset(tap) * offset(tap) / 2.0) } else { 0.0 };
        let total: f64 = (0..TAPS).map(bell).sum();
        let below =
            |tap: usize| if tap < TAPS { 0.5 + libm::erf(offset(tap) / std::f64::consts::SQRT_2) / 2.0 } else { 1.0 };
        Kernel {
            value: std::array::from_fn(|tap| (bell(tap) / total) as f32),
            slope: std::array::from_fn(|tap| (bell(tap) / total * offset(tap) / CELL) as f32),
            step: std::array::from_fn(|tap| (below(tap) - tap.checked_sub(1).map_or(0.0, below)) as f32),
        }
    };
    std::array::from_fn(kernel)
});

pub struct ErrorField {
    origin: Point2,
    columns: usize,
    rows: usize,
    kernels: &'static [Kernel; PHASES],
    /// The nodes near the region, as (index, thickness wanted, 1 / the scale of its error).
    active: Vec<(u32, f32, f32)>,
    /// What has been laid; after `judge`, how strongly each node asks for less.
    values: Vec<f32>,
}

impl ErrorField {
    /// `target` gives the thickness wanted at a point, in nominal layers.
    pub fn new(region: &Region, target: &dyn Fn(Point2) -> f64) -> Self {
        let [low, high] = region.bounds();
        let count = |extent: f64| ((extent + 2.0 * MARGIN) / CELL) as usize + LANES;
        let (columns, rows) = (count(high.x - low.x), count(high.y - low.y));
        let origin = low - Vector2::repeat(MARGIN);
        let mut field =
            Self { origin, columns, rows, kernels: &KERNELS, active: Vec::new(), values: vec![0.0; columns * rows] };
        // The blurred region is the running sum, along each row, of its blurred edges.
        for [start, end] in region.edges().filter(|[start, end]| start.y != end.y) {
            let pieces = ((end - start).norm() / CELL).ceil();
            for piece in 0..pieces as usize {
                let place = field.locate(start.lerp(&end, (piece as f64 + 0.5) / pieces));
                field.add(place, |across| across.step, ((start.y - end.y) / pieces / CELL) as f32);
            }
        }
        for (row, values) in field.values.chunks_mut(columns).enumerate() {
            let mut cover = 0.0;
            for (column, value) in values.iter_mut().enumerate() {
                cover += std::mem::take(value);
                if cover > 0.003 {
                    let wanted = cover * target(origin + Vector2::new(column as f64, row as f64) * CELL) as f32;
                    // Errors count relative to the cover, up to the outline. Beyond it they fade.
                    let attention = if cover > 0.45 { 1.0 / cover.max(0.55) } else { 0.6 + 2.7 * cover };
                    field.active.push(((row * columns + column) as u32, wanted, attention));
                }
            }
        }
        field
    }

    pub fn wanted_volume(&self) -> f64 {
        self.active.iter().map(|&(_, wanted, _)| f64::from(wanted)).sum::<f64>() * CELL * CELL
    }

    pub fn locate(&self, point: Point2) -> Place {
        let scaled = (point - self.origin) * (PHASES as f64 / CELL);
        let (x, y) = (scaled.x as i32 as usize, scaled.y as i32 as usize);
        let column = (x / PHASES).min(self.columns - LANES + 2).saturating_sub(2);
        let row = (y / PHASES).min(self.rows - TAPS + 2).saturating_sub(2);
        Place { corner: (row * self.columns + column) as u32, phases: [x as u8, y as u8] }
    }

    fn kernels(&self, place: Place) -> (&'static Kernel, &'static Kernel) {
        (&self.kernels[usize::from(place.phases[0])], &self.kernels[usize::from(place.phases[1])])
    }

    #[inline(always)]
    fn add(&mut self, place: Place, shape: impl Fn(&Kernel) -> Weights, amount: f32) {
        let (across, up) = self.kernels(place);
        let across = f32x8::from_array(shape(across)) * amount;
        for row in 0..TAPS {
            if let Some(values) = self.values[place.corner as usize + row * self.columns..].first_chunk_mut() {
                *values = (f32x8::from_array(*values) + across * up.value[row]).to_array();
            }
        }
    }

    /// Replaces the field by the error of these (place, volume) samples.
    pub fn judge(&mut self, samples: &[(Place, f32)]) {
        self.values.fill(0.0);
        // Neighbours along a bead write to the same nodes, and each would wait for the last.
        for first in 0..INTERLEAVED {
            for &(place, volume) in samples.iter().skip(first).step_by(INTERLEAVED) {
                self.add(place, |across| across.value, volume / (CELL * CELL) as f32);
            }
        }
        for &(index, wanted, attention) in &self.active {
            let value = &mut self.values[index as usize];
            let error = (*value - wanted) * attention;
            // Small errors are left alone, which keeps straight runs straight. Large ones count more.
            let excess = error - error.clamp(-0.03, 0.03);
            *value = excess * attention * (0.5 + 8.0 * excess.abs()).min(1.5);
        }
    }

    /// How much a bead at this point adds to the error, and the gradient of that.
    pub fn pressure(&self, place: Place) -> (f64, Vector2) {
        let (across, up) = self.kernels(place);
        let (mut plain, mut sloped) = (f32x8::ZERO, f32x8::ZERO);
        for row in 0..TAPS {
            if let Some(&values) = self.values[place.corner as usize + row * self.columns..].first_chunk() {
                plain += f32x8::from_array(values) * up.value[row];
                sloped += f32x8::from_array(values) * up.slope[row];
            }
        }
        // Summed by hand, since the library's order depends on the processor.
        let dot = |one: f32x8, other: Weights| {
            let parts = (one * f32x8::from_array(other)).to_array();
            f64::from((parts[0] + parts[4]) + (parts[1] + parts[5]) + (parts[2] + parts[3]))
        };
        (dot(plain, across.value), Vector2::new(dot(plain, across.slope), dot(sloped, across.value)))
    }
}
