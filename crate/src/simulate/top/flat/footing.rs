//! One section's columns, as each of the blurs sees them.

use wide::f32x4;

use super::four::{Between, Four, load};
use super::{Cell, Columns, SIZES, Surplus};
use crate::geometry::{self, Point2, Region, Vector2, curve};
use crate::simulate::blur::{BORDER, FINE, Fine, Place};

/// Columns within this many spacings of an edge are not judged. The outermost that is lies half a spacing in, on the whole.
const EDGE: f64 = 0.34;

pub struct Footing {
    /// The columns that a layer of this section adds to.
    pub fours: Vec<Four>,
    pub views: [View; 3],
}

pub struct View {
    /// The blur, as a multiple of the finest, and the spacing in mm.
    size: usize,
    spacing: f64,
    /// Round the section, in the blur's own unit.
    bounds: [Point2; 2],
    between: Between,
    /// For each column, one over how much of its surroundings the section covers, or 0 if it is not judged.
    pub weights: Vec<f32x4>,
}

impl Footing {
    pub fn new(regions: &[Region], columns: &Columns) -> Self {
        let (spacing, four) = (columns.spacing, 4.0 * FINE.pitch * columns.spacing);
        let [low, high] = geometry::bounds(regions.iter().flat_map(Region::bounds)).unwrap_or([columns.low; 2]);
        // Every blur then has its nodes on columns, and on the same ones for all sections.
        let skipped = ((low - columns.low) / four).map(f64::floor);
        let mut views = SIZES.map(|size| View::new(size, spacing, [columns.low + skipped * four, high]));
        let mut covers = views.each_ref().map(|view| view.cover(regions));
        let finest = &mut covers[0];
        regions.iter().flat_map(Region::edges).for_each(|edge| clear_beside(finest, edge.map(|end| end / spacing)));

        let mut fours = Vec::new();
        for (row, values) in finest.values.chunks(finest.columns).enumerate() {
            let first = (row + 4 * skipped.y as usize) * (columns.across / 4) + skipped.x as usize;
            for at in 0..values.len() / 4 {
                let is_judged = load(values, 4 * at).simd_gt(f32x4::HALF);
                if is_judged.any() {
                    let (number, node) = ((first + at) as u32, [4 * at as u32, row as u32]);
                    fours.push(Four { judged: is_judged & f32x4::ONE, number, node });
                }
            }
        }
        for (view, cover) in views.iter_mut().zip(&covers) {
            let least = f32x4::splat(f32::MIN_POSITIVE);
            let weight = |four: &Four| four.judged / view.between.sample(cover, four).fast_max(least);
            view.weights = fours.iter().map(weight).collect();
        }
        Self { fours, views }
    }
}

/// Sets the nodes within [`EDGE`] of the edge to zero.
fn clear_beside(blur: &mut Fine, [start, end]: [Point2; 2]) {
    let (pieces, chord) = ((end - start).norm() as u32 + 1, curve::Chord::new(start, end));
    let (step, reach) = ((end - start) / f64::from(pieces), Vector2::repeat(EDGE));
    for piece in 0..pieces {
        let [from, to] = [piece, piece + 1].map(|at| start + step * f64::from(at));
        let node = |point: Point2| ((point - blur.origin) * (1.0 / FINE.pitch)).map(|at| at as u32 + 1);
        let (low, high) = (node(from.inf(&to) - reach), node(from.sup(&to) + reach));
        for row in low.y..high.y {
            for column in low.x..high.x {
                let point = blur.origin + Vector2::new(column.into(), row.into()) * FINE.pitch;
                let value = &mut blur.values[row as usize * blur.columns + column as usize];
                if *value > 0.5 && chord.squared_distance(point) < EDGE * EDGE {
                    *value = 0.0;
                }
            }
        }
    }
}

impl View {
    /// The box is in mm.
    fn new(size: usize, spacing: f64, [low, high]: [Point2; 2]) -> Self {
        // A wider blur has a wider border, which is made up to whole fours of columns.
        let border = BORDER * (size - 1) as f64;
        let margin = ((border / FINE.pitch).ceil() as usize).next_multiple_of(4);
        let low = low - Vector2::repeat((margin as f64 * FINE.pitch - border) * spacing);
        let bounds = [low, high].map(|corner| corner / (size as f64 * spacing));
        Self { size, spacing, bounds, between: Between::new(size, margin), weights: Vec::new() }
    }

    /// The mm that the blur takes for a spacing.
    fn unit(&self) -> f64 {
        self.size as f64 * self.spacing
    }

    fn cover(&self, regions: &[Region]) -> Fine {
        let shrink = 1.0 / self.unit();
        let regions = Vec::from_iter(regions.iter().map(|region| region.mapped(|point| point * shrink)));
        Fine::new(&FINE, self.bounds).covered(&regions)
    }

    /// Visits the cells in groups that count as one point each. Those of a group lie in line, and hold nearly the same.
    #[inline(always)]
    fn each_point(&self, blur: &Fine, cells: &[Cell], mut visit: impl FnMut(Place, &[Cell])) {
        let (together, shrink, mut rest) = (self.size.div_ceil(2), 0.5 / self.unit(), cells);
        while let [first, others @ ..] = rest {
            let more = others.iter().take(together - 1).take_while(|cell| cell.leg == first.leg).count();
            visit(blur.locate((first.middle.xy() + rest[more].middle.xy().coords) * shrink), &rest[..=more]);
            rest = &others[more..];
        }
    }

    /// Adds to each cell's surplus the `demands` of the columns round it.
    pub fn add_surplus(&self, fours: &[Four], demands: &[f32x4], cells: &[Cell], mut surplus: &mut [Surplus]) {
        let (mut blur, area) = (Fine::new(&FINE, self.bounds), 1.0 / (self.size * self.size) as f32);
        for ((four, &demands), &weights) in fours.iter().zip(demands).zip(&self.weights) {
            self.between.scatter(&mut blur, four, demands * weights * area);
        }
        self.each_point(&blur, cells, |place, cells| {
            let (share, slope) = blur.read(place);
            for own in surplus.split_off_mut(..cells.len()).unwrap_or_default() {
                (own.share, own.slope) = (own.share + share, own.slope + slope / self.size as f64);
            }
        });
    }

    /// For each column, by how many layers these cells are too thick there, or 0 if it is not judged.
    pub fn errors(&self, fours: &[Four], cells: &[Cell]) -> Vec<f32x4> {
        let (mut blur, per_area) = (Fine::new(&FINE, self.bounds), self.spacing / (FINE.pitch * self.unit()).powi(2));
        let metal = |cells: &[Cell]| cells.iter().map(|cell| cell.length * cell.share).sum::<f64>() * per_area;
        let mut amounts = Vec::with_capacity(cells.len());
        self.each_point(&blur, cells, |place, cells| amounts.push((place, metal(cells) as f32)));
        blur.add(&amounts);
        let error = |(four, &weights): (&Four, &f32x4)| self.between.sample(&blur, four) * weights - four.judged;
        fours.iter().zip(&self.weights).map(error).collect()
    }
}
