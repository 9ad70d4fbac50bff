//! The footprint as solvers need it: a Gaussian of half a spacing, which is separable and has a gradient.
//!
//! It stands for the melt pool: ripples finer than a bead flow out, and coarser ones stay. It is as
//! wide as the true [`Footprint`](super::footprint::Footprint), averaged over a spacing, of a bead 1.8 spacings wide.

use std::sync::LazyLock;

use wide::f32x4;

use crate::geometry::{Grid, Point2, Region, Vector2};

/// The Gaussian's standard deviation, in spacings.
pub const SIGMA: f64 = 0.5;
/// How far a field's nodes reach beyond its beads, in spacings.
const BORDER: f64 = 3.0;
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
}

/// Where a point lies on a field: the first node that it reaches, and its phase in x and y.
#[derive(Clone, Copy)]
pub struct Place {
    corner: u32,
    phases: [u8; 2],
}

/// Where a point lies among four nodes: the first, and the shares of the way to the next in x and y.
#[derive(Clone, Copy)]
pub struct Between {
    corner: u32,
    shares: [f32; 2],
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
    pub fn new(kernel: &'static Kernel<TAPS, VECTORS>, [low, high]: [Point2; 2]) -> Self {
        let count = |extent: f64| ((extent + 2.0 * BORDER) / kernel.pitch).ceil() as usize + 1;
        let (columns, rows) = (count(high.x - low.x), count(high.y - low.y));
        Self { kernel, origin: low - Vector2::repeat(BORDER), columns, rows, values: vec![0.0; columns * rows] }
    }

    /// The values with their places.
    pub fn grid(&self) -> Grid {
        let (&Self { origin, columns, rows, .. }, pitch) = (self, Vector2::repeat(self.kernel.pitch));
        Grid { origin, pitch, columns, rows, values: self.values.iter().copied().map(f64::from).collect() }
    }

    /// Of `count` points along a row, each `step` cells past the last. They lie within the box that the field was made for.
    #[inline]
    pub fn along_row(
        &self,
        first: Point2,
        step: f32,
        count: usize,
    ) -> impl Iterator<Item = Between> + use<TAPS, VECTORS> {
        let node = (first - self.origin) * (1.0 / self.kernel.pitch);
        let (corner, [across, up]) =
            (node.y as u32 * self.columns as u32 + node.x as u32, [node.x, node.y].map(|at| at.fract() as f32));
        (0..count as i32).map(move |number| {
            let across = across + number as f32 * step;
            Between { corner: corner + across as i32 as u32, shares: [across - across as i32 as f32, up] }
        })
    }

    /// Bilinear interpolation.
    #[inline]
    pub fn sample(&self, Between { corner, shares: [across, up] }: Between) -> f32 {
        let [low, high] = [0, self.columns].map(|row| {
            let pair = &self.values[corner as usize + row..][..2];
            pair[0] + (pair[1] - pair[0]) * across
        });
        low + (high - low) * up
    }

    /// Shares an amount among the four nodes round a point, with no blur.
    #[inline]
    pub fn scatter(&mut self, Between { corner, shares: [across, up] }: Between, amount: f32) {
        for (row, amount) in [(0, amount - amount * up), (self.columns, amount * up)] {
            let pair = &mut self.values[corner as usize + row..][..2];
            pair[0] += amount - amount * across;
            pair[1] += amount * across;
        }
    }

    /// Replaces the values by these amounts, blurred.
    pub fn fill_with(&mut self, amounts: &[(Place, f32)]) {
        self.values.fill(0.0);
        for first in 0..INTERLEAVED {
            amounts.iter().skip(first).step_by(INTERLEAVED).for_each(|&(place, amount)| self.add(place, amount));
        }
    }

    #[inline]
    pub fn locate(&self, point: Point2) -> Place {
        let scaled = (point - self.origin) * (PHASES as f64 / self.kernel.pitch);
        let (x, y) = (scaled.x as u32 as usize, scaled.y as u32 as usize);
        let first = |at: usize, last: usize| (at / PHASES).saturating_sub(TAPS / 2 - 1).min(last);
        let corner = first(y, self.rows - TAPS) * self.columns + first(x, self.columns - 4 * VECTORS);
        Place { corner: corner as u32, phases: [x as u8, y as u8] }
    }

    /// Shares an amount among the nodes round a point.
    #[inline(always)]
    pub fn add(&mut self, place: Place, amount: f32) {
        self.add_shaped(place, |across| &across.value, amount);
    }

    #[inline(always)]
    fn add_shaped(&mut self, place: Place, shape: impl Fn(&Weights<VECTORS>) -> &Row<VECTORS>, amount: f32) {
        let (across, up) = self.weights(place);
        let across: [f32x4; VECTORS] = std::array::from_fn(|part| f32x4::from_array(shape(across)[part]) * amount);
        for row in 0..TAPS {
            let values = self.values[place.corner as usize + row * self.columns..][..4 * VECTORS].as_chunks_mut().0;
            for part in 0..VECTORS {
                values[part] = (f32x4::from_array(values[part]) + across[part] * up.value[row / 4][row % 4]).to_array();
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

    /// Replaces the values by the share of each node's surroundings that the section covers.
    pub fn cover(&mut self, section: &[Region]) {
        self.values.fill(0.0);
        // The blurred section is the running sum, along each row, of its blurred edges.
        for [start, end] in section.iter().flat_map(Region::edges).filter(|[start, end]| start.y != end.y) {
            let pieces = (2.0 * (end - start).norm() / self.kernel.pitch).ceil();
            for piece in 0..pieces as usize {
                let place = self.locate(start.lerp(&end, (piece as f64 + 0.5) / pieces));
                self.add_shaped(place, |across| &across.step, ((start.y - end.y) / pieces / self.kernel.pitch) as f32);
            }
        }
        for row in self.values.chunks_mut(self.columns) {
            (1..row.len()).for_each(|column| row[column] += row[column - 1]);
        }
    }
}

/// Summed in one fixed order, which a processor's own sum of lanes is not.
#[inline(always)]
fn dot<const VECTORS: usize>(one: &[f32x4; VECTORS], other: &Row<VECTORS>) -> f64 {
    let product = |part: usize| one[part] * f32x4::from_array(other[part]);
    let sums = (1..VECTORS).fold(product(0), |sum, part| sum + product(part)).to_array();
    f64::from((sums[0] + sums[1]) + (sums[2] + sums[3]))
}
