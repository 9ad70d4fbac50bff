//! The thickness error of a region, as the leveller sees it through the blur. Lengths are in spacings.

use crate::geometry::{Point2, Region, Vector2};
use crate::simulate::blur::{COARSE, Coarse, Place};

/// Errors under this many layers are left alone, which keeps straight runs straight.
const DEAD_BAND: f32 = 0.02;
/// Large errors count more: the weight of the smallest, its growth for a layer of error, and the most.
const EMPHASIS: [f32; 3] = [0.5, 7.0, 1.5];

pub struct ErrorField {
    /// After `judge`, the derivative of the cost by each node's thickness.
    pub blur: Coarse,
    /// The nodes near the region, as (index, thickness wanted, the weight of its error).
    active: Vec<(u32, f32, f32)>,
}

impl ErrorField {
    /// `target` gives the thickness wanted at a point, in nominal layers.
    pub fn new(region: &Region, target: &dyn Fn(Point2) -> f64) -> Self {
        let blur = Coarse::new(&COARSE, region.bounds()).covered(std::slice::from_ref(region));
        let mut active = Vec::new();
        for (row, covers) in blur.values.chunks(blur.columns).enumerate() {
            for (column, &cover) in covers.iter().enumerate().filter(|(_, cover)| **cover > 0.003) {
                let wanted =
                    cover * target(blur.origin + Vector2::new(column as f64, row as f64) * COARSE.pitch) as f32;
                // Errors count relative to the cover, up to the outline. Beyond it they fade.
                let weight = if cover > 0.45 { 1.0 / cover.max(0.55) } else { 0.6 + 2.7 * cover };
                active.push(((row * blur.columns + column) as u32, wanted, weight));
            }
        }
        Self { blur, active }
    }

    pub fn wanted_volume(&self) -> f64 {
        self.active.iter().map(|&(_, wanted, _)| f64::from(wanted)).sum::<f64>() * COARSE.pitch.powi(2)
    }

    /// Lays these samples, each a place and its volume over a cell's area, and weighs their error.
    pub fn judge(&mut self, samples: &[(Place, f32)]) {
        self.blur.fill_with(samples);
        for &(index, wanted, weight) in &self.active {
            let value = &mut self.blur.values[index as usize];
            let error = (*value - wanted) * weight;
            let excess = error - error.clamp(-DEAD_BAND, DEAD_BAND);
            *value = excess * weight * (EMPHASIS[0] + EMPHASIS[1] * excess.abs()).min(EMPHASIS[2]);
        }
    }
}
