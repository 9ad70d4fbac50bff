//! The error of flat layers, in upright columns, under three blurs.
//!
//! Evenness under one blur can be bought at the cost of another, as when a low rim is made up by a ridge behind it.

mod footing;
mod response;

use std::sync::Arc;

use footing::Footing;
use response::RESPONSES;

use super::{Cell, Course, Surplus, Top, Worst};
use crate::Result;
use crate::base::parallel;
use crate::geometry::{self, Grid, Point2, Region, Vector2, curve, planar};
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::simulate::blur::{FINE, Fine};

/// The blurs, as multiples of the finest.
const SIZES: [usize; 3] = [1, 2, 4];
/// This many layers are levelled against the same top, so that threads can share them. Four would overshoot.
const TOGETHER: usize = 2;
/// Layers that are only added up go in batches of up to this many, and about this many columns in all.
const BATCH: [usize; 2] = [16, 2_000_000];
/// A column that has had no metal for this many layers is over a hollow, and its error is left below.
const HOLLOW: u32 = 3;
/// The map shows one column in every few, if it would have more than this.
const MOST_SHOWN: usize = 500_000;

/// There is a column at each node of the finest blur, over the box round all sections.
struct Columns {
    spacing: f64,
    /// In mm: that box's lowest corner, and the first column.
    low: Point2,
    origin: Point2,
    across: usize,
    /// For each, the count of its last layer, from 1. It is 0 before the first.
    counts: Vec<u32>,
    scales: [Scale; 3],
}

/// For each column, under one blur.
struct Scale {
    /// In layers.
    errors: Vec<f32>,
    /// As [`response`] means it.
    learnt: Vec<f32>,
}

/// What one layer adds, for each blur and each column that it judges.
struct Addition {
    count: u32,
    footing: Arc<Footing>,
    errors: [Vec<f32>; 3],
    /// Empty unless it was levelled.
    learnt: [Vec<f32>; 3],
}

/// `layers` has each one's number, height and section.
pub fn build<L: Send>(
    layers: &[(u32, f64, usize)],
    sections: &[Vec<Region>],
    own: &mut [(u32, L)],
    course: &Course<L>,
) -> Result<Option<Top>> {
    let bounds = geometry::bounds(sections.iter().flatten().flat_map(Region::bounds)).unwrap_or_default();
    let mut columns = Columns::new(bounds, course.process.spacing);
    let together = if course.levels { TOGETHER } else { (BATCH[1] / columns.counts.len()).clamp(1, BATCH[0]) };
    let (mut last, batches) = (None::<Arc<Footing>>, own.len().div_ceil(together));
    for (done, batch) in own.chunks_mut(together).enumerate() {
        course.report(done, batches)?;
        let additions = parallel::map_mut(batch, |(number, layer)| {
            let count = layers.partition_point(|own| own.0 <= *number).max(1);
            let section = layers[count - 1].2;
            let footing = last.clone().filter(|last| last.section == section);
            let footing = footing.unwrap_or_else(|| Arc::new(Footing::new(section, &sections[section], &columns)));
            let mut learnt = Default::default();
            let cells =
                (course.lay)(*number, layer, &mut |cells| columns.surplus(&footing, count as u32, cells, &mut learnt));
            let errors = footing.views.each_ref().map(|view| view.errors(&cells));
            Addition { count: count as u32, footing, errors, learnt }
        });
        for addition in additions {
            columns.add(&addition);
            last = Some(addition.footing);
        }
    }
    Ok(columns.top(layers, course.process))
}

impl Columns {
    fn new(bounds: [Point2; 2], spacing: f64) -> Self {
        let nodes = Fine::new(&FINE, bounds.map(|corner| corner / spacing));
        let count = nodes.values.len();
        let scales = SIZES.map(|_| Scale { errors: vec![0.0; count], learnt: vec![0.0; count] });
        let (low, origin) = (bounds[0], nodes.origin * spacing);
        Self { spacing, low, origin, across: nodes.columns, counts: vec![0; count], scales }
    }

    /// Under the cells of the layer with this count. Fills `learnt` for the footing's columns.
    fn surplus(&self, footing: &Footing, count: u32, cells: &[Cell], learnt: &mut [Vec<f32>; 3]) -> Vec<Surplus> {
        let mut surplus = vec![Surplus::default(); cells.len()];
        for (at, response) in RESPONSES.iter().enumerate() {
            let (scale, learnt) = (&self.scales[at], &mut learnt[at]);
            learnt.reserve(footing.judged.len());
            let demand = |(&column, &(_, weight)): (&u32, &(_, f32))| {
                let (error, before) = (scale.errors[column as usize], scale.learnt[column as usize]);
                let (demand, now) = if self.counts[column as usize] + HOLLOW + TOGETHER as u32 <= count {
                    (0.0, 0.0)
                } else {
                    response.to(error, before, 1.0 / weight, count as f32, TOGETHER as f32)
                };
                learnt.push(now);
                demand
            };
            let demands = footing.judged.iter().zip(&footing.views[2].spots).map(demand);
            footing.views[at].add_surplus(demands, cells, &mut surplus);
        }
        surplus
    }

    fn add(&mut self, Addition { count, footing, errors, learnt }: &Addition) {
        for &column in &footing.judged {
            if std::mem::replace(&mut self.counts[column as usize], *count) + HOLLOW < *count {
                self.scales.iter_mut().for_each(|scale| scale.errors[column as usize] = 0.0);
            }
        }
        for (scale, (errors, learnt)) in self.scales.iter_mut().zip(errors.iter().zip(learnt)) {
            footing.judged.iter().zip(errors).for_each(|(&column, error)| scale.errors[column as usize] += error);
            footing.judged.iter().zip(learnt).for_each(|(&column, &now)| scale.learnt[column as usize] = now);
        }
    }

    fn top(&self, layers: &[(u32, f64, usize)], &Process { layer_height, .. }: &Process) -> Option<Top> {
        let (origin, pitch) = (self.origin, FINE.pitch * self.spacing);
        // The height that a column should have.
        let height = |column: usize| Some(layers[self.counts[column].checked_sub(1)? as usize].1 + layer_height);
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
