//! Columns four at a time, as a processor takes them, and their values on a blur whose nodes lie farther apart.

use wide::f32x4;

use crate::simulate::blur::Fine;

/// Four columns in a row, of which some are judged.
#[derive(Clone, Copy)]
pub struct Four {
    /// 1 for each that is judged, and else 0.
    pub judged: f32x4,
    /// Which four of the build's these are.
    pub number: u32,
    /// The first one's column, a multiple of four, and row on the section's finest blur.
    pub node: [u32; 2],
}

/// Bilinear interpolation between the columns and a blur with a node on every first, second or fourth of them.
pub struct Between {
    size: u32,
    /// The columns and rows by which the blur begins before the finest.
    margin: u32,
    /// For each of four nodes, its share in each column, and for each column, its share in each node.
    nodes: [f32x4; 4],
    columns: [f32x4; 4],
}

impl Between {
    pub fn new(size: usize, margin: usize) -> Self {
        let share = |node: usize, column: usize| (1.0 - (column as f32 / size as f32 - node as f32).abs()).max(0.0);
        let nodes = [0, 1, 2, 3].map(|node| f32x4::from_array([0, 1, 2, 3].map(|column| share(node, column))));
        Self { size: size as u32, margin: margin as u32, nodes, columns: f32x4::transpose(nodes) }
    }

    /// The first node in the rows below and above, and the share of the way up.
    #[inline(always)]
    fn locate(&self, blur: &Fine, four: &Four) -> ([usize; 2], f32) {
        let ([column, row], shift) = (four.node.map(|at| at + self.margin), self.size.trailing_zeros());
        let below = (row >> shift) as usize * blur.columns + (column >> shift) as usize;
        ([below, below + blur.columns], (row & (self.size - 1)) as i32 as f32 / self.size as i32 as f32)
    }

    #[inline(always)]
    pub fn sample(&self, blur: &Fine, four: &Four) -> f32x4 {
        let ([below, above], up) = self.locate(blur, four);
        let (below, above) = (load(&blur.values, below), load(&blur.values, above));
        mixed(&self.nodes, below + (above - below) * up)
    }

    /// Shares each column's amount among the nodes round it, with no blur.
    #[inline(always)]
    pub fn scatter(&self, blur: &mut Fine, four: &Four, amounts: f32x4) {
        let (([below, above], up), amounts) = (self.locate(blur, four), mixed(&self.columns, amounts));
        for (first, amounts) in [(below, amounts - amounts * up), (above, amounts * up)] {
            let sums = load(&blur.values, first) + amounts;
            store(&mut blur.values, first, sums);
        }
    }
}

#[inline(always)]
fn mixed(shares: &[f32x4; 4], amounts: f32x4) -> f32x4 {
    let amounts = amounts.to_array();
    (shares[0] * amounts[0] + shares[1] * amounts[1]) + (shares[2] * amounts[2] + shares[3] * amounts[3])
}

#[inline(always)]
pub fn load(values: &[f32], first: usize) -> f32x4 {
    let own = &values[first..first + 4];
    f32x4::from_array([own[0], own[1], own[2], own[3]])
}

#[inline(always)]
pub fn store(values: &mut [f32], first: usize, four: f32x4) {
    values[first..first + 4].copy_from_slice(four.as_array());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point2;
    use crate::simulate::blur::FINE;

    #[test]
    fn a_slope_is_read_exactly_and_scattering_keeps_the_sum_and_its_moment() {
        let four = Four { judged: f32x4::ONE, number: 0, node: [8, 7] };
        for size in [1, 2, 4] {
            let (between, mut blur) = (Between::new(size, 12), Fine::new(&FINE, [Point2::origin(), [5.0; 2].into()]));
            let slope = |node: usize| ((node % blur.columns + 100 * (node / blur.columns)) * size) as f32;
            let mut sloped = blur.clone();
            sloped.values = (0..blur.values.len()).map(slope).collect();
            assert_eq!(between.sample(&sloped, &four).to_array(), [1920.0, 1921.0, 1922.0, 1923.0]);

            between.scatter(&mut blur, &four, f32x4::from_array([1.0, 2.0, 0.0, 4.0]));
            let moment: f32 = blur.values.iter().zip(&sloped.values).map(|(amount, slope)| amount * slope).sum();
            assert_eq!((blur.values.iter().sum::<f32>(), moment), (7.0, 1920.0 + 2.0 * 1921.0 + 4.0 * 1923.0));
        }
    }
}
