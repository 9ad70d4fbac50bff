//! How volume spreads, for the balance. Lengths are in spacings.
//!
//! Volume spreads as a Gaussian of half a spacing, and counts against the section spread in the
//! same way, as in the leveller of single layers. The errors of several layers add up here, so the
//! nodes lie closer than that one's and the bell is cut off farther out.

use std::sync::LazyLock;

use wide::f32x4;

use crate::geometry::{Grid, Point2, Region, Vector2};

pub const PITCH: f64 = 0.36;
const SIGMA: f64 = 0.5;
/// Nodes that a point reaches in y. In x there are `LANES`, the last two with no weight, so that
/// rows fit the processor's vectors.
const TAPS: usize = 10;
const LANES: usize = 12;
/// Places within a cell that are told apart.
const PHASES: usize = 256;
/// How far the nodes must reach beyond the beads.
pub const BORDER: f64 = 3.0;

/// Along one axis: each node's share, and how that changes as the point moves.
struct Bell {
    shares: [f32; LANES],
    slopes: [f32; LANES],
}

static BELLS: LazyLock<[Bell; PHASES]> = LazyLock::new(|| {
    std::array::from_fn(|phase| {
        let offset = |tap: usize| (tap as f64 - (TAPS / 2 - 1) as f64 - (phase as f64 + 0.5) / PHASES as f64) * PITCH;
        let height = |tap: usize| if tap < TAPS { libm::exp(-0.5 * (offset(tap) / SIGMA).powi(2)) } else { 0.0 };
        let total: f64 = (0..TAPS).map(height).sum();
        Bell {
            shares: std::array::from_fn(|tap| (height(tap) / total) as f32),
            slopes: std::array::from_fn(|tap| (height(tap) / total * offset(tap) / (SIGMA * SIGMA)) as f32),
        }
    })
});

/// How the volume at one point is shared among the nodes round it.
#[derive(Clone, Copy)]
pub struct Splash {
    corner: u32,
    phases: [u8; 2],
}

/// A place at which the field is read, between four nodes.
#[derive(Clone, Copy)]
pub struct Spot {
    corner: u32,
    across: f32,
    up: f32,
}

/// Values on the nodes.
#[derive(Clone)]
pub struct Field {
    origin: Point2,
    columns: usize,
    rows: usize,
    bells: &'static [Bell; PHASES],
    values: Vec<f32>,
}

impl Field {
    /// All zero.
    pub fn on(nodes: &Grid) -> Self {
        let Grid { origin, columns, rows, .. } = *nodes;
        Self { origin, columns, rows, bells: &BELLS, values: vec![0.0; columns * rows] }
    }

    #[inline]
    pub fn splash(&self, point: Point2) -> Splash {
        let place = (point - self.origin) * (PHASES as f64 / PITCH);
        let (x, y) = (place.x as u32 as usize, place.y as u32 as usize);
        let first = |at: usize, last: usize| (at / PHASES).saturating_sub(TAPS / 2 - 1).min(last);
        let corner = first(y, self.rows - TAPS) * self.columns + first(x, self.columns - LANES);
        Splash { corner: corner as u32, phases: [(x % PHASES) as u8, (y % PHASES) as u8] }
    }

    #[inline]
    pub fn add(&mut self, splash: Splash, amount: f64) {
        let [across, up] = self.bells_of(splash);
        let across = vectors(&across.shares);
        for (row, share) in up.shares[..TAPS].iter().enumerate() {
            let share = f32x4::splat(amount as f32 * share);
            let values = self.values[splash.corner as usize + row * self.columns..][..LANES].as_chunks_mut().0;
            for part in 0..LANES / 4 {
                values[part] = (f32x4::from_array(values[part]) + share * across[part]).to_array();
            }
        }
    }

    #[inline]
    fn bells_of(&self, Splash { phases: [across, up], .. }: Splash) -> [&'static Bell; 2] {
        [&self.bells[usize::from(across)], &self.bells[usize::from(up)]]
    }

    /// The weighted mean round the point, and the gradient of that as the point moves.
    #[inline]
    pub fn read(&self, splash: Splash) -> (f64, Vector2) {
        let [across, up] = self.bells_of(splash);
        let (mut plain, mut sloped) = ([f32x4::ZERO; LANES / 4], [f32x4::ZERO; LANES / 4]);
        for row in 0..TAPS {
            let values = vectors(&self.values[splash.corner as usize + row * self.columns..][..LANES]);
            let (share, slope) = (f32x4::splat(up.shares[row]), f32x4::splat(up.slopes[row]));
            for part in 0..LANES / 4 {
                plain[part] += values[part] * share;
                sloped[part] += values[part] * slope;
            }
        }
        (dot(&plain, &across.shares), Vector2::new(dot(&plain, &across.slopes), dot(&sloped, &across.shares)))
    }

    pub fn spot(&self, point: Point2) -> Spot {
        let place = (point - self.origin) / PITCH;
        // A node's own position must not round down into the cell before it.
        let node = |at: f64, count: usize| ((at + 1e-6) as usize).min(count - 2);
        let (column, row) = (node(place.x, self.columns), node(place.y, self.rows));
        let share = |at: f64, node: usize| if at - (node as f64) < 1e-6 { 0.0 } else { (at - node as f64) as f32 };
        Spot { corner: (row * self.columns + column) as u32, across: share(place.x, column), up: share(place.y, row) }
    }

    #[inline]
    pub fn at(&self, spot: Spot) -> f32 {
        if spot.is_node() {
            return self.values[spot.corner as usize];
        }
        spot.weights(self.columns).iter().map(|&(index, weight)| weight * self.values[index]).sum()
    }

    #[inline]
    pub fn scatter(&mut self, spot: Spot, amount: f32) {
        if spot.is_node() {
            return self.values[spot.corner as usize] += amount;
        }
        spot.weights(self.columns).iter().for_each(|&(index, weight)| self.values[index] += weight * amount);
    }

    /// The share of each node's surroundings that the section covers.
    pub fn cover(&self, section: &[Region]) -> Self {
        // The spread section is the running sum, along each row, of its spread edges. Half a cell's
        // shift centres each step of the sum.
        let mut cover = self.clone();
        for [start, end] in section.iter().flat_map(Region::edges) {
            let pieces = (2.0 * (end - start).norm() / PITCH).ceil();
            for piece in 0..pieces as usize {
                let point = start.lerp(&end, (piece as f64 + 0.5) / pieces) + Vector2::x() * PITCH / 2.0;
                cover.add(self.splash(point), (start.y - end.y) / pieces / PITCH);
            }
        }
        for row in cover.values.chunks_mut(self.columns) {
            (1..row.len()).for_each(|column| row[column] += row[column - 1]);
        }
        cover
    }
}

impl Spot {
    /// As all are but those along the edge.
    fn is_node(self) -> bool {
        self.across == 0.0 && self.up == 0.0
    }

    fn weights(self, columns: usize) -> [(usize, f32); 4] {
        let (low, Self { across, up, .. }) = (self.corner as usize, self);
        [
            (low, (1.0 - across) * (1.0 - up)),
            (low + 1, across * (1.0 - up)),
            (low + columns, (1.0 - across) * up),
            (low + columns + 1, across * up),
        ]
    }
}

#[inline]
fn vectors(row: &[f32]) -> [f32x4; LANES / 4] {
    let parts = row.as_chunks().0;
    [f32x4::from_array(parts[0]), f32x4::from_array(parts[1]), f32x4::from_array(parts[2])]
}

/// Summed in one fixed order, which a processor's own sum of lanes is not.
#[inline]
fn dot(one: &[f32x4; LANES / 4], other: &[f32; LANES]) -> f64 {
    let other = vectors(other);
    let sums = (one[0] * other[0] + one[1] * other[1] + one[2] * other[2]).to_array();
    f64::from((sums[0] + sums[2]) + (sums[1] + sums[3]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_splash_is_a_gaussian_about_its_point() {
        let nodes = Grid::covering([Point2::origin(), Point2::new(8.0, 8.0)], PITCH, 0.0);
        let (mut field, point) = (Field::on(&nodes), Point2::new(4.13, 3.71));
        field.add(field.splash(point), 1.0);
        for (index, &value) in field.values.iter().enumerate() {
            let squared = (nodes.position(index) - point).norm_squared();
            let density = libm::exp(-squared / (2.0 * SIGMA * SIGMA)) / (std::f64::consts::TAU * SIGMA * SIGMA);
            assert!((f64::from(value) / (PITCH * PITCH) - density).abs() < 2e-3);
        }
    }
}
