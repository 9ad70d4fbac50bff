//! The error of flat layers, in upright columns, under three blurs.
//!
//! Evenness under one blur can be bought at the cost of another, as when a low rim is made up by a ridge behind it.

use super::{Cell, Ground, Surplus, Top, Worst};
use crate::base::parallel;
use crate::geometry::{self, Grid, Point2, Region, Vector2, curve, planar};
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::simulate::blur::{Between, FINE, Fine, Place};

/// How the error under one blur is made up for.
struct Response {
    /// The blur, as a multiple of the finest.
    size: usize,
    /// The share of the error that one layer makes up for, and the further share of what is beyond a band.
    gain: f32,
    steep: f32,
    /// That band in layers, and what each layer adds to it. At a corner no path is level under all three blurs, and to
    /// go on trying would make every layer uneven.
    band: [f32; 2],
}

/// The finest error is let be longest, since a melt pool evens it most. The gains add up to well under 1, so that no
/// layer overshoots. The steep parts act on a few columns only, of which a bead sees a small share.
const RESPONSES: [Response; 3] = [
    Response { size: 1, gain: 0.05, steep: 2.5, band: [0.5, 0.063] },
    Response { size: 2, gain: 0.08, steep: 2.0, band: [0.32, 0.004] },
    Response { size: 4, gain: 0.3, steep: 7.0, band: [0.18, 0.0033] },
];

/// Columns within this many spacings of an edge are not judged. The outermost that is lies half a spacing in, on the whole.
const EDGE: f64 = 0.34;
/// A column that has had no metal for this many layers is over a hollow, and its error is left below.
const HOLLOW: u32 = 3;
/// The map shows one column in every few, if it would have more than this.
const MOST_SHOWN: usize = 500_000;

/// There is a column at each node of the finest blur.
pub struct Flat<'a> {
    layers: &'a [(u32, f64, usize)],
    sections: &'a [Vec<Region>],
    layer_height: f64,
    spacing: f64,
    /// This layer, counted from 1, and the section that `judged` is of.
    count: u32,
    section: Option<usize>,
    /// For each column, the count of its last layer, or 0.
    counts: Vec<u32>,
    /// The columns that this layer adds to.
    judged: Vec<u32>,
    scales: [Scale; 3],
}

struct Scale {
    response: Response,
    /// The mm that `blur` takes for a spacing.
    unit: f64,
    blur: Fine,
    /// For each column, in layers.
    errors: Vec<f32>,
    /// For each judged column: where it is on `blur`, and one over how much of its surroundings the section covers.
    spots: Vec<(Between, f32)>,
}

impl<'a> Flat<'a> {
    pub fn new(layers: &'a [(u32, f64, usize)], sections: &'a [Vec<Region>], process: &Process) -> Option<Self> {
        let &Process { layer_height, spacing, .. } = process;
        let bounds = geometry::bounds(sections.iter().flatten().flat_map(Region::bounds))?;
        let blur = |unit: f64| Fine::new(&FINE, bounds.map(|corner| corner / unit));
        let counts = vec![0; blur(spacing).values.len()];
        let scales = RESPONSES.map(|response| {
            let unit = response.size as f64 * spacing;
            Scale { response, unit, blur: blur(unit), errors: vec![0.0; counts.len()], spots: Vec::new() }
        });
        Some(Self {
            layers,
            sections,
            layer_height,
            spacing,
            count: 0,
            section: None,
            counts,
            judged: Vec::new(),
            scales,
        })
    }

    fn find_judged(&mut self, section: &[Region]) {
        parallel::map_mut(&mut self.scales, |Scale { unit, blur, .. }| {
            blur.cover(&Vec::from_iter(section.iter().map(|region| region.mapped(|point| point / *unit))));
        });
        let finest = &mut self.scales[0].blur;
        section
            .iter()
            .flat_map(Region::edges)
            .for_each(|edge| clear_beside(finest, edge.map(|end| end / self.spacing)));
        let mut points = Vec::with_capacity(self.judged.len());
        self.judged.clear();
        for (row, covers) in finest.values.chunks(finest.columns).enumerate() {
            for (column, _) in covers.iter().enumerate().filter(|(_, cover)| **cover > 0.5) {
                self.judged.push((row * finest.columns + column) as u32);
                // A hair on, or rounding would put some in the cell before.
                points.push(finest.origin + Vector2::new(column as f64 + 1e-6, row as f64 + 1e-6) * FINE.pitch);
            }
        }
        parallel::map_mut(&mut self.scales, |Scale { response, blur, errors, spots, .. }| {
            let shrink = 1.0 / response.size as f64;
            spots.clear();
            for (point, &column) in points.iter().zip(&self.judged) {
                let spot = blur.between(point * shrink);
                spots.push((spot, 1.0 / blur.sample(spot)));
                if self.counts[column as usize] + HOLLOW < self.count {
                    errors[column as usize] = 0.0;
                }
            }
        });
    }

    /// The height that a column should have.
    fn height(&self, column: usize) -> Option<f64> {
        Some(self.layers[self.counts[column].checked_sub(1)? as usize].1 + self.layer_height)
    }

    fn worst(&self, Scale { errors, .. }: &Scale) -> Option<Worst> {
        let column = curve::worst(errors.iter().map(|error| f64::from(error.abs())).enumerate(), 0.0)?;
        let place = planar::at_height(self.scales[0].blur.position(column) * self.spacing, self.height(column)?);
        Some(Worst { error: f64::from(errors[column]) * self.layer_height, place })
    }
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

impl Scale {
    /// The cells in groups that count as one point each. Those of a group lie in line, and hold nearly the same.
    fn points<'c>(&self, cells: &'c [Cell]) -> impl Iterator<Item = (Place, &'c [Cell])> {
        let (together, shrink) = (self.response.size.div_ceil(2), 1.0 / self.unit);
        let groups = cells.chunk_by(|one, other| one.leg == other.leg).flat_map(move |cells| cells.chunks(together));
        groups.map(move |cells| {
            let middle = nalgebra::center(&cells[0].middle.xy(), &cells[cells.len() - 1].middle.xy());
            (self.blur.locate(middle * shrink), cells)
        })
    }

    fn surplus(&mut self, judged: &[u32], count: u32, cells: &[Cell]) -> Vec<Surplus> {
        let Response { size, gain, steep, band } = self.response;
        let (band, area) = (band[0] + band[1] * count as f32, 1.0 / (size * size) as f32);
        self.blur.values.fill(0.0);
        for (&column, &(spot, weight)) in judged.iter().zip(&self.spots) {
            let error = self.errors[column as usize];
            self.blur.scatter(spot, (gain * error + steep * (error - error.clamp(-band, band))) * weight * area);
        }
        let mut surplus = Vec::with_capacity(cells.len());
        for (place, cells) in self.points(cells) {
            let (share, slope) = self.blur.read(place);
            surplus.resize(surplus.len() + cells.len(), Surplus { share, slope: slope / size as f64 });
        }
        surplus
    }

    fn add(&mut self, judged: &[u32], cells: &[Cell], spacing: f64) {
        let per_area = spacing / (FINE.pitch * self.unit).powi(2);
        let metal = |cells: &[Cell]| cells.iter().map(|cell| cell.length * cell.share).sum::<f64>() * per_area;
        let mut amounts = Vec::with_capacity(cells.len());
        self.points(cells).for_each(|(place, cells)| amounts.push((place, metal(cells) as f32)));
        self.blur.fill_with(&amounts);
        for (&column, &(spot, weight)) in judged.iter().zip(&self.spots) {
            self.errors[column as usize] += self.blur.sample(spot) * weight - 1.0;
        }
    }
}

impl Ground for Flat<'_> {
    fn enter(&mut self, layer: u32) {
        let count = self.layers.partition_point(|own| own.0 <= layer).max(1);
        let section = self.layers[count - 1].2;
        self.count = count as u32;
        if self.section.replace(section) != Some(section) {
            self.find_judged(&self.sections[section]);
        }
        self.judged.iter().for_each(|&column| self.counts[column as usize] = self.count);
    }

    fn surplus(&mut self, cells: &[Cell]) -> Vec<Surplus> {
        let each = parallel::map_mut(&mut self.scales, |scale| scale.surplus(&self.judged, self.count, cells));
        let sum = |at: usize| Surplus {
            share: each.iter().map(|own| own[at].share).sum(),
            slope: each.iter().map(|own| own[at].slope).sum(),
        };
        (0..cells.len()).map(sum).collect()
    }

    fn add(&mut self, cells: &[Cell]) {
        parallel::map_mut(&mut self.scales, |scale| scale.add(&self.judged, cells, self.spacing));
    }

    fn top(&self) -> Option<Top> {
        let worst = self.scales.iter().map(|scale| self.worst(scale)).collect::<Option<_>>()?;
        let Scale { blur, errors, .. } = &self.scales[0];
        let step = (errors.len().div_ceil(MOST_SHOWN) as f64).sqrt().ceil() as usize;
        let row = |row: usize| (0..blur.columns).step_by(step).map(move |column| row * blur.columns + column);
        let point = |column: usize| {
            let error = f64::from(errors[column]) * self.layer_height;
            self.height(column).map_or((f64::NAN, f32::NAN), |height| (height + error, error as f32))
        };
        let (values, errors) = (0..blur.rows).step_by(step).flat_map(row).map(point).unzip();
        let (origin, pitch) = (blur.origin * self.spacing, Vector2::repeat(FINE.pitch * self.spacing * step as f64));
        let heights =
            Grid { origin, pitch, columns: blur.columns.div_ceil(step), rows: blur.rows.div_ceil(step), values };
        Some(Top { shape: Shape::Heights(heights), errors, worst })
    }
}
