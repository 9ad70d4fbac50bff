//! The footprint as solvers need it: a Gaussian of half a spacing, which is separable and has a gradient.
//!
//! It stands for the melt pool: ripples finer than a bead flow out, and coarser ones stay. It is as
//! wide as the true [`Footprint`](super::footprint::Footprint), averaged over a spacing, of a bead 1.8 spacings wide.

use std::sync::LazyLock;

use wide::f32x4;

use crate::geometry::{Grid, Point2, Region, Vector2, planar, region};

/// The Gaussian's standard deviation, in spacings.
pub const SIGMA: f64 = 0.5;
/// How far a field's nodes reach beyond its beads, in spacings.
pub const BORDER: f64 = 3.0;
/// Places within a cell that are told apart.
const PHASES: usize = 1 << u8::BITS;

/// Neighbours along a bead write to the same nodes, and each would wait for the last. So they are laid this far apart.
const INTERLEAVED: usize = 7;

/// Enough for one layer.
pub type Coarse = Blur<6, 2>;
pub static COARSE: LazyLock<Kernel<6, 2>> = LazyLock::new(|| Kernel::new(0.5));
/// For layers whose errors add up: the nodes lie closer, and the Gaussian is cut off farther out.
pub type Fine = Blur<10, 3>;
pub static FINE: LazyLock<Kernel<10, 3>> = LazyLock::new(|| Kernel::new(0.36));

/// The Gaussian along one axis, on `TAPS` nodes. They are padded to `VECTORS` of four, with at least one to spare.
pub struct Kernel<const TAPS: usize, const VECTORS: usize> {
    /// Between nodes, in spacings.
    pub pitch: f64,
    phases: [Weights<VECTORS>; PHASES],
}

type Row<const VECTORS: usize> = [[f32; 4]; VECTORS];

/// For a point at one place within a cell.
struct Weights<const VECTORS: usize> {
    value: Row<VECTORS>,
    /// The derivative of `value` as the point moves.
    slope: Row<VECTORS>,
    /// The differences between nodes of the Gaussian's integral.
    step: Row<VECTORS>,
}

impl<const TAPS: usize, const VECTORS: usize> Kernel<TAPS, VECTORS> {
    fn new(pitch: f64) -> Self {
        let row =
            |at: &dyn Fn(usize) -> f64| std::array::from_fn(|part| [0, 1, 2, 3].map(|lane| at(4 * part + lane) as f32));
        let weights = |phase: usize| {
            let middle = (TAPS / 2 - 1) as f64 + (phase as f64 + 0.5) / PHASES as f64;
            let offset = |tap: usize| (tap as f64 - middle) * (pitch / SIGMA);
            let bell = |tap: usize| if tap < TAPS { libm::exp(-offset(tap) * offset(tap) / 2.0) } else { 0.0 };
            let total: f64 = (0..TAPS).map(bell).sum();
            let below = |tap: usize| {
                if tap < TAPS { 0.5 + libm::erf(offset(tap) / std::f64::consts::SQRT_2) / 2.0 } else { 1.0 }
            };
            Weights {
                value: row(&|tap| bell(tap) / total),
                slope: row(&|tap| bell(tap) / total * offset(tap) / SIGMA),
                step: row(&|tap| below(tap) - tap.checked_sub(1).map_or(0.0, below)),
            }
        };
        Self { pitch, phases: std::array::from_fn(weights) }
    }

    /// The first node, and the columns and rows, of a field with room for beads anywhere in the box.
    pub fn nodes(&self, [low, high]: [Point2; 2]) -> (Point2, [usize; 2]) {
        let count = |extent: f64| ((extent + 2.0 * BORDER) / self.pitch).ceil() as usize + 1;
        (low - Vector2::repeat(BORDER), [count(high.x - low.x), count(high.y - low.y)])
    }
}

/// Where a point lies on a field: the first node that it reaches, and its phase in x and y.
#[derive(Clone, Copy)]
pub struct Place {
    corner: u32,
    phases: [u8; 2],
}

/// Blurred amounts on square cells. Lengths are in spacings.
#[derive(Clone)]
pub struct Blur<const TAPS: usize, const VECTORS: usize> {
    kernel: &'static Kernel<TAPS, VECTORS>,
    pub origin: Point2,
    pub columns: usize,
    pub rows: usize,
    /// Row after row.
    pub values: Vec<f32>,
}

impl<const TAPS: usize, const VECTORS: usize> Blur<TAPS, VECTORS> {
    /// All zero, with room for beads anywhere in the box.
    pub fn new(kernel: &'static Kernel<TAPS, VECTORS>, bounds: [Point2; 2]) -> Self {
        let (origin, [columns, rows]) = kernel.nodes(bounds);
        Self { kernel, origin, columns, rows, values: vec![0.0; columns * rows] }
    }

    /// The values with their places.
    pub fn grid(&self) -> Grid {
        let (&Self { origin, columns, rows, .. }, pitch) = (self, Vector2::repeat(self.kernel.pitch));
        Grid { origin, pitch, columns, rows, values: self.values.iter().copied().map(f64::from).collect() }
    }

    /// Replaces the values by these amounts, blurred.
    pub fn fill_with(&mut self, amounts: &[(Place, f32)]) {
        self.values.fill(0.0);
        self.add(amounts);
    }

    /// Shares each amount among the nodes round its place.
    pub fn add(&mut self, amounts: &[(Place, f32)]) {
        self.add_shaped(amounts, |across| &across.value);
    }

    #[inline]
    pub fn locate(&self, point: Point2) -> Place {
        let scaled = (point - self.origin) * (PHASES as f64 / self.kernel.pitch);
        let (x, y) = (scaled.x as u32 as usize, scaled.y as u32 as usize);
        let first = |at: usize, last: usize| (at / PHASES).saturating_sub(TAPS / 2 - 1).min(last);
        let corner = first(y, self.rows - TAPS) * self.columns + first(x, self.columns - 4 * VECTORS);
        Place { corner: corner as u32, phases: [x as u8, y as u8] }
    }

    fn add_shaped(&mut self, amounts: &[(Place, f32)], shape: impl Fn(&Weights<VECTORS>) -> &Row<VECTORS>) {
        let columns = self.columns;
        for first in 0..INTERLEAVED.min(amounts.len()) {
            for &(place, amount) in amounts[first..].iter().step_by(INTERLEAVED) {
                let (across, up) = self.weights(place);
                let across: [f32x4; VECTORS] =
                    std::array::from_fn(|part| f32x4::from_array(shape(across)[part]) * amount);
                let rows = &mut self.values[place.corner as usize..][..(TAPS - 1) * columns + 4 * VECTORS];
                for row in 0..TAPS {
                    let values = rows[row * columns..][..4 * VECTORS].as_chunks_mut().0;
                    for part in 0..VECTORS {
                        values[part] =
                            (f32x4::from_array(values[part]) + across[part] * up.value[row / 4][row % 4]).to_array();
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn weights(
        &self,
        Place { phases: [across, up], .. }: Place,
    ) -> (&'static Weights<VECTORS>, &'static Weights<VECTORS>) {
        (&self.kernel.phases[usize::from(across)], &self.kernel.phases[usize::from(up)])
    }

    /// The weighted mean of the values round a point, and its gradient as the point moves.
    #[inline]
    pub fn read(&self, place: Place) -> (f64, Vector2) {
        let (across, up) = self.weights(place);
        let (mut plain, mut sloped) = ([f32x4::ZERO; VECTORS], [f32x4::ZERO; VECTORS]);
        for row in 0..TAPS {
            let values = self.values[place.corner as usize + row * self.columns..][..4 * VECTORS].as_chunks().0;
            for part in 0..VECTORS {
                plain[part] += f32x4::from_array(values[part]) * up.value[row / 4][row % 4];
                sloped[part] += f32x4::from_array(values[part]) * up.slope[row / 4][row % 4];
            }
        }
        (dot(&plain, &across.value), Vector2::new(dot(&plain, &across.slope), dot(&sloped, &across.value)))
    }

    /// The share of each node's surroundings that the section covers. It is blank to begin with.
    pub fn covered(mut self, section: &[Region]) -> Self {
        // The blurred section is the running sum, along each row, of its blurred edges.
        let (longest, mut rises) = (self.kernel.pitch / 2.0, Vec::new());
        // Short edges that all rise or all fall count as one piece: their length, their rise, and its moment.
        let mut gathered = (0.0, 0.0, Vector2::zeros());
        let mut flush = |(_, rise, moment): (f64, f64, Vector2)| {
            rises.extend(
                (rise != 0.0).then(|| (self.locate((moment / rise).into()), (rise / self.kernel.pitch) as f32)),
            );
        };
        for ring in region::all_rings(section) {
            for [start, end] in planar::edges(ring) {
                let (length, rise) = ((end - start).norm(), start.y - end.y);
                let pieces = if rise == 0.0 { 1 } else { (length / longest) as u32 + 1 };
                let (step, length, rise) =
                    ((end - start) / f64::from(pieces), length / f64::from(pieces), rise / f64::from(pieces));
                for piece in 0..pieces {
                    if gathered.0 + length > longest || gathered.1 * rise < 0.0 {
                        flush(std::mem::take(&mut gathered));
                    }
                    let middle = start.coords + step * (f64::from(piece) + 0.5);
                    gathered = (gathered.0 + length, gathered.1 + rise, gathered.2 + middle * rise);
                }
            }
            flush(std::mem::take(&mut gathered));
        }
        self.add_shaped(&rises, |across| &across.step);
        // Two rows at a time, since each sum waits for the one before. An odd last row lies beyond every edge.
        for rows in self.values.chunks_exact_mut(2 * self.columns) {
            let ((one, other), mut sums) = (rows.split_at_mut(self.columns), [0.0; 2]);
            for (one, other) in one.iter_mut().zip(other) {
                sums = [sums[0] + *one, sums[1] + *other];
                [*one, *other] = sums;
            }
        }
        self
    }
}

/// Summed in one fixed order, which a processor's own sum of lanes is not.
#[inline(always)]
fn dot<const VECTORS: usize>(one: &[f32x4; VECTORS], other: &Row<VECTORS>) -> f64 {
    let product = |part: usize| one[part] * f32x4::from_array(other[part]);
    let sums = (1..VECTORS).fold(product(0), |sum, part| sum + product(part)).to_array();
    f64::from((sums[0] + sums[1]) + (sums[2] + sums[3]))
}
