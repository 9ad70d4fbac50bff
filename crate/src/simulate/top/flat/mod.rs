//! The error of flat layers, in upright columns, under three blurs.
//!
//! Evenness under one blur can be bought at the cost of another, as when a low rim is made up by a ridge behind it.

mod footing;
mod four;
mod response;

use std::sync::{Arc, OnceLock};

use footing::Footing;
use four::{Four, load, store};
use response::RESPONSES;
use wide::f32x4;

use super::{Cell, Course, Surplus, Top, Worst};
use crate::Result;
use crate::base::parallel;
use crate::geometry::{self, Grid, Point2, Region, Vector2, curve, planar};
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::simulate::blur::FINE;

/// The blurs, as multiples of the finest.
const SIZES: [usize; 3] = [1, 2, 4];
/// This many layers are levelled against the same top, so that threads can share them. Four would overshoot.
const TOGETHER: usize = 2;
/// Layers that are only added up go in batches of up to this many, and about this many columns in all.
const BATCH: [usize; 2] = [16, 2_000_000];
/// A column that has had no metal for this many layers is over a hollow, and its error is left below.
const HOLLOW: usize = 3;
/// The map shows one column in every few, if it would have more than this.
const MOST_SHOWN: usize = 500_000;

/// There is a column at each node of the finest blur, over the box round all sections.
struct Columns {
    spacing: f64,
    /// In mm: that box's lowest corner, and the first column.
    low: Point2,
    origin: Point2,
    /// A multiple of four.
    across: usize,
    /// For each, the count of its last layer, from 1. It is 0 before the first.
    counts: Vec<f32>,
    scales: [Scale; 3],
}

/// For each column, under one blur.
struct Scale {
    /// In layers.
    errors: Vec<f32>,
    /// As [`response`] means it. Empty unless layers are levelled.
    learnt: Vec<f32>,
}

/// What one layer adds, for each blur and each column of its footing.
struct Addition {
    errors: [Vec<f32x4>; 3],
    /// Empty unless it was levelled.
    learnt: [Vec<f32x4>; 3],
}

/// `layers` has each one's number, height and section.
pub fn build<L: Send>(
    layers: &[(u32, f64, usize)],
    sections: &[Vec<Region>],
    own: &mut [(u32, L)],
    course: &Course<L>,
) -> Result<Option<Top>> {
    let bounds = geometry::bounds(sections.iter().flatten().flat_map(Region::bounds)).unwrap_or_default();
    let mut columns = Columns::new(bounds, course.process.spacing, course.levels);
    let together = if course.levels { TOGETHER } else { (BATCH[1] / columns.counts.len()).clamp(1, BATCH[0]) };
    // Layers of one section share its footing, which the first to need it makes.
    let (mut last, batches) = ((usize::MAX, Arc::<OnceLock<Footing>>::default()), own.len().div_ceil(together));
    for (done, batch) in own.chunks_mut(together).enumerate() {
        course.report(done, batches)?;
        let mut placed = Vec::new();
        for (number, layer) in batch {
            let count = layers.partition_point(|own| own.0 <= *number).max(1);
            if last.0 != layers[count - 1].2 {
                last = (layers[count - 1].2, Arc::default());
            }
            placed.push((*number, layer, count, last.clone()));
        }
        let additions = parallel::map_mut(&mut placed, |(number, layer, count, (section, footing))| {
            let footing = footing.get_or_init(|| Footing::new(&sections[*section], &columns));
            let mut learnt = Default::default();
            let cells = (course.lay)(*number, layer, &mut |cells| columns.surplus(footing, *count, cells, &mut learnt));
            Addition { errors: footing.views.each_ref().map(|view| view.errors(&footing.fours, &cells)), learnt }
        });
        for ((_, _, count, (_, footing)), addition) in placed.iter().zip(additions) {
            columns.add(footing.get().map_or(&[], |footing| &footing.fours), *count, &addition);
        }
    }
    Ok(columns.top(layers, course.process))
}

impl Columns {
    fn new(bounds: [Point2; 2], spacing: f64, levels: bool) -> Self {
        let (origin, [across, rows]) = FINE.nodes(bounds.map(|corner| corner / spacing));
        let across = across.next_multiple_of(4);
        let zeros = || vec![0.0; across * rows];
        let scales = SIZES.map(|_| Scale { errors: zeros(), learnt: if levels { zeros() } else { Vec::new() } });
        Self { spacing, low: bounds[0], origin: origin * spacing, across, counts: zeros(), scales }
    }

    /// A mask of those that are over a hollow after `laid` layers.
    fn are_hollow(&self, four: &Four, laid: usize) -> f32x4 {
        load(&self.counts, 4 * four.number as usize).simd_le(f32x4::splat(laid as f32 - HOLLOW as f32))
    }

    /// Under the cells of the layer with this count. Fills `learnt` for the footing's columns.
    fn surplus(&self, footing: &Footing, count: usize, cells: &[Cell], learnt: &mut [Vec<f32x4>; 3]) -> Vec<Surplus> {
        let mut surplus = vec![Surplus::default(); cells.len()];
        // The layers that are levelled with this one may not have been added.
        let laid = count.saturating_sub(TOGETHER);
        for (at, (response, scale)) in RESPONSES.iter().zip(&self.scales).enumerate() {
            let respond = |(four, &weights): (&Four, &f32x4)| {
                let [errors, before] = [&scale.errors, &scale.learnt].map(|all| load(all, 4 * four.number as usize));
                let covers = f32x4::ONE / weights.fast_max(f32x4::HALF);
                let (demands, now) = response.to(errors, before, covers, count as f32, TOGETHER as f32);
                let stand = !self.are_hollow(four, laid);
                (demands & stand, now & stand)
            };
            let demands: Vec<f32x4>;
            (demands, learnt[at]) = footing.fours.iter().zip(&footing.views[2].weights).map(respond).unzip();
            footing.views[at].add_surplus(&footing.fours, &demands, cells, &mut surplus);
        }
        surplus
    }

    fn add(&mut self, fours: &[Four], count: usize, Addition { errors, learnt }: &Addition) {
        for (at, four) in fours.iter().enumerate() {
            let (first, is_judged) = (4 * four.number as usize, four.judged.simd_gt(f32x4::ZERO));
            let set = |all: &mut [f32], new: f32x4| store(all, first, is_judged.select(new, load(all, first)));
            let stand = !self.are_hollow(four, count - 1);
            set(&mut self.counts, f32x4::splat(count as f32));
            for (scale, (errors, learnt)) in self.scales.iter_mut().zip(errors.iter().zip(learnt)) {
                let sums = (load(&scale.errors, first) & stand) + errors[at];
                set(&mut scale.errors, sums);
                if let Some(&now) = learnt.get(at) {
                    set(&mut scale.learnt, now);
                }
            }
        }
    }

    fn top(&self, layers: &[(u32, f64, usize)], &Process { layer_height, .. }: &Process) -> Option<Top> {
        let (origin, pitch) = (self.origin, FINE.pitch * self.spacing);
        // The height that a column should have.
        let height = |column: usize| Some(layers[(self.counts[column] as usize).checked_sub(1)?].1 + layer_height);
        let worst = |Scale { errors, .. }: &Scale| {
            let column = curve::worst(errors.iter().map(|error| f64::from(error.abs())).enumerate(), 0.0)?;
            let place = origin + Vector2::new((column % self.across) as f64, (column / self.across) as f64) * pitch;
            Some(Worst {
                error: f64::from(errors[column]) * layer_height,
                place: planar::at_height(place, height(column)?),
            })
        };
        let worst = self.scales.iter().map(worst).collect::<Option<_>>()?;

        let (finest, rows) = (&self.scales[0].errors, self.counts.len() / self.across);
        let step = (finest.len().div_ceil(MOST_SHOWN) as f64).sqrt().ceil() as usize;
        let row = |row: usize| (0..self.across).step_by(step).map(move |column| row * self.across + column);
        let point = |column: usize| {
            let error = f64::from(finest[column]) * layer_height;
            height(column).map_or((f64::NAN, f32::NAN), |height| (height + error, error as f32))
        };
        let (values, errors) = (0..rows).step_by(step).flat_map(row).map(point).unzip();
        let (columns, rows, pitch) =
            (self.across.div_ceil(step), rows.div_ceil(step), Vector2::repeat(pitch * step as f64));
        Some(Top { shape: Shape::Heights(Grid { origin, pitch, columns, rows, values }), errors, worst })
    }
}
