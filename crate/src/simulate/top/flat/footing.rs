//! One section's columns, as each of the blurs sees them.

use std::ops::Range;

use super::{Cell, Columns, SIZES, Surplus};
use crate::geometry::{self, Point2, Region, Vector2, curve};
use crate::simulate::blur::{Between, FINE, Fine, Place};

/// Columns within this many spacings of an edge are not judged. The outermost that is lies half a spacing in, on the whole.
const EDGE: f64 = 0.34;

pub struct Footing {
    pub section: usize,
    /// The columns that a layer of this section adds to.
    pub judged: Vec<u32>,
    pub views: [View; 3],
}

pub struct View {
    /// The blur, as a multiple of the finest, and the spacing in mm.
    size: usize,
    spacing: f64,
    /// Of the section, in the blur's own unit.
    bounds: [Point2; 2],
    /// For each judged column: where it is on the blur, and one over how much of its surroundings the section covers.
    pub spots: Vec<(Between, f32)>,
}

impl Footing {
    pub fn new(section: usize, regions: &[Region], columns: &Columns) -> Self {
        let spacing = columns.spacing;
        let [low, high] = geometry::bounds(regions.iter().flat_map(Region::bounds)).unwrap_or([columns.low; 2]);
        // The finest blur then has its nodes on the columns.
        let skipped = ((low - columns.low) / (FINE.pitch * spacing)).map(f64::floor);
        let low = columns.low + skipped * (FINE.pitch * spacing);
        let mut views = SIZES.map(|size| {
            let bounds = [low, high].map(|corner| corner / (size as f64 * spacing));
            View { size, spacing, bounds, spots: Vec::new() }
        });
        let mut covers = views.each_ref().map(|view| view.cover(regions));
        let finest = &mut covers[0];
        regions.iter().flat_map(Region::edges).for_each(|edge| clear_beside(finest, edge.map(|end| end / spacing)));

        let mut judged = Vec::new();
        for (row, values) in covers[0].values.chunks(covers[0].columns).enumerate() {
            for span in inner(values) {
                let first = (row + skipped.y as usize) * columns.across + skipped.x as usize;
                judged.extend(span.clone().map(|column| (first + column) as u32));
                // A hair on, or rounding would put some in the cell before.
                let start = covers[0].origin + Vector2::new(span.start as f64 + 1e-6, row as f64 + 1e-6) * FINE.pitch;
                for (view, cover) in views.iter_mut().zip(&covers) {
                    let spots = cover.along_row(start / view.size as f64, 1.0 / view.size as f32, span.len());
                    view.spots.extend(spots.map(|spot| (spot, 1.0 / cover.sample(spot))));
                }
            }
        }
        Self { section, judged, views }
    }
}

/// The stretches of a row that are judged.
fn inner(covers: &[f32]) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let start = from + covers[from..].iter().position(|&cover| cover > 0.5)?;
        from = start + covers[start..].iter().take_while(|&&cover| cover > 0.5).count();
        Some(start..from)
    })
}

/// Sets the nodes within [`EDGE`] of the edge to zero.
fn clear_beside(blur: &mut Fine, [start, end]: [Point2; 2]) {
    let (pieces, chord) = ((end - start).norm().ceil(), curve::Chord::new(start, end));
    for piece in 0..pieces as u32 {
        let [from, to] = [piece, piece + 1].map(|at| start.lerp(&end, f64::from(at) / pieces));
        let reach = Vector2::repeat(EDGE);
        let [low, high] = [from.inf(&to) - reach, from.sup(&to) + reach].map(|own| (own - blur.origin) / FINE.pitch);
        for row in low.y as usize + 1..=high.y as usize {
            for column in low.x as usize + 1..=high.x as usize {
                let point = blur.origin + Vector2::new(column as f64, row as f64) * FINE.pitch;
                if chord.squared_distance(point) < EDGE * EDGE {
                    blur.values[row * blur.columns + column] = 0.0;
                }
            }
        }
    }
}

impl View {
    /// The mm that the blur takes for a spacing.
    fn unit(&self) -> f64 {
        self.size as f64 * self.spacing
    }

    fn cover(&self, regions: &[Region]) -> Fine {
        let mut blur = Fine::new(&FINE, self.bounds);
        blur.cover(&Vec::from_iter(regions.iter().map(|region| region.mapped(|point| point / self.unit()))));
        blur
    }

    /// The cells in groups that count as one point each. Those of a group lie in line, and hold nearly the same.
    fn points<'c>(&self, blur: &Fine, cells: &'c [Cell]) -> impl Iterator<Item = (Place, &'c [Cell])> {
        let (together, shrink) = (self.size.div_ceil(2), 1.0 / self.unit());
        let groups = cells.chunk_by(|one, other| one.leg == other.leg).flat_map(move |cells| cells.chunks(together));
        groups.map(move |cells| {
            let middle = nalgebra::center(&cells[0].middle.xy(), &cells[cells.len() - 1].middle.xy());
            (blur.locate(middle * shrink), cells)
        })
    }

    /// Adds to each cell's surplus the `demands` of the judged columns round it.
    pub fn add_surplus(&self, demands: impl Iterator<Item = f32>, cells: &[Cell], mut surplus: &mut [Surplus]) {
        let (mut blur, area) = (Fine::new(&FINE, self.bounds), 1.0 / (self.size * self.size) as f32);
        demands.zip(&self.spots).for_each(|(demand, &(spot, weight))| blur.scatter(spot, demand * weight * area));
        for (place, cells) in self.points(&blur, cells) {
            let (share, slope) = blur.read(place);
            for own in surplus.split_off_mut(..cells.len()).unwrap_or_default() {
                (own.share, own.slope) = (own.share + share, own.slope + slope / self.size as f64);
            }
        }
    }

    /// For each judged column, by how many layers these cells are too thick there.
    pub fn errors(&self, cells: &[Cell]) -> Vec<f32> {
        let (mut blur, per_area) = (Fine::new(&FINE, self.bounds), self.spacing / (FINE.pitch * self.unit()).powi(2));
        let metal = |cells: &[Cell]| cells.iter().map(|cell| cell.length * cell.share).sum::<f64>() * per_area;
        let mut amounts = Vec::with_capacity(cells.len());
        self.points(&blur, cells).for_each(|(place, cells)| amounts.push((place, metal(cells) as f32)));
        blur.fill_with(&amounts);
        self.spots.iter().map(|&(spot, weight)| blur.sample(spot) * weight - 1.0).collect()
    }
}
