//! Balances all the compensation layers together against the missing volume.
//!
//! A layer levelled by itself keeps errors of a tenth of its thickness at corners and splices, and
//! cannot follow a flank steeper than its beads' own. Layers whose beads lie in different places can
//! cancel each other's errors. Accelerated projected descent changes each short piece's speed and
//! moves it slightly across its bead, while Lawson's reweighting turns least squares toward the
//! least range. Speeds stay within their limits and no crossing appears; no figure is promised.

mod probe;
mod strand;

use super::courses::Course;
use crate::Result;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::region::{self, Corners};
use crate::geometry::{Grid, Point2, Region, Vector2, bounds};
use crate::model::process::Process;
use crate::plan::fill::{Bead, Run, near_crossings};
use crate::simulate::blur::{FINE, Fine, Place};
use probe::{Probe, probes};
use strand::{Strand, scaled};

/// Steps of descent between reweightings.
const STEPS: usize = 12;
/// The share of its error that a step takes out by speed, and beside that by position.
const RATE: f64 = 0.7;
const LATERAL_RATE: f64 = 0.3;
/// Errors closer to the outline than this many spacings belong to the outermost bead's flank.
const RIM: f64 = 0.44;
/// Weights stay within bounds, so that a pit that cannot be filled does not spoil the rest.
const WEIGHTS: [f64; 2] = [0.3, 150.0];

struct Layer {
    strands: Vec<Strand>,
    /// For each probe, the thickness that a unit of volume on a node there adds.
    gains: Vec<f32>,
}

struct Errors {
    /// For each layer's pieces.
    places: Vec<Vec<Place>>,
    at_probes: Vec<f64>,
}

/// In spacings and nominal layers.
pub struct Balance<'a> {
    process: &'a Process,
    layers: Vec<Layer>,
    /// All zero.
    blank: Fine,
    probes: Vec<Probe>,
    /// How far above the height asked for the top is being levelled.
    offset: f64,
    /// The range of the error as it was last taken.
    range: f64,
}

impl<'a> Balance<'a> {
    /// `missing` is the thickness that all the layers should add up to, in mm.
    pub fn new(courses: &[Course], runs: &[Vec<Run>], missing: &Grid, process: &'a Process) -> Self {
        let spacing = process.spacing;
        let shrunk = |regions: &[Region]| {
            regions.iter().map(|region| region.mapped(|point| point / spacing)).collect::<Vec<_>>()
        };
        let corners = courses.iter().flat_map(|course| &course.section).flat_map(Region::bounds);
        let blank = Fine::new(&FINE, bounds(corners.map(|corner| corner / spacing)).unwrap_or_default());
        // Where only some layers lie, the top is a wall's slope and not to be levelled.
        let sections: Vec<Vec<Region>> = courses.iter().map(|course| shrunk(&course.section)).collect();
        let shared =
            sections[1..].iter().fold(sections[0].clone(), |shared, section| region::intersection(&shared, section));
        // Patches answer only for the area that they can reach.
        let filled: Vec<Region> =
            courses.iter().flat_map(|course| &course.zones).flat_map(|zone| shrunk(&zone.0)).collect();
        let reached = region::offset(&region::from_wound(region::all_rings(&filled)), 0.5, Corners::Round);
        let core = region::intersection(&region::offset(&shared, -RIM, Corners::Round), &reached);
        let wanted = |point: Point2| missing.sample(point * spacing).max(0.0) / process.layer_height;
        let (probes, cell) = (probes(&blank.grid(), &core, wanted), FINE.pitch.powi(2) as f32);
        let layers = parallel::map_range(courses.len(), |number| {
            let cover = blank.clone().covered(&sections[number]);
            let gains = probes.iter().map(|probe| 1.0 / (probe.read(&cover).max(0.2) * cell)).collect();
            Layer { strands: runs[number].iter().map(|run| Strand::new(&run.bead, spacing)).collect(), gains }
        });
        Self { process, layers, blank, probes, offset: 0.0, range: f64::INFINITY }
    }

    /// The range of the error, in mm.
    pub fn range(&self) -> f64 {
        self.range * self.process.layer_height
    }

    /// How far above the height asked for the top ends, in mm.
    pub fn offset(&self) -> f64 {
        self.offset * self.process.layer_height
    }

    /// Descends for some rounds, and keeps the best. With `floating`, the level may leave the height asked for.
    pub fn descend(&mut self, rounds: usize, floating: bool, progress: Progress) -> Result<()> {
        let snapshot = |balance: &Self| {
            let strands: Vec<Vec<Strand>> = balance.layers.iter().map(|layer| layer.strands.clone()).collect();
            (balance.range, balance.offset, strands)
        };
        let (mut best, mut rate) = (snapshot(self), RATE / self.layers.len() as f64);
        let mut state = self.errors(floating);
        for round in 0..rounds {
            progress.report("Balancing", round as f64 / rounds as f64)?;
            state = self.round(state, rate, floating);
            if self.range < best.0 {
                best = snapshot(self);
            } else if self.range > 1.3 * best.0 {
                rate /= 2.0;
            }
        }
        (self.range, self.offset) = (best.0, best.1);
        self.layers.iter_mut().zip(best.2).for_each(|(layer, strands)| layer.strands = strands);
        Ok(())
    }

    /// Reweighs the probes by their errors, and takes some steps under those weights.
    fn round(&mut self, mut state: Errors, rate: f64, floating: bool) -> Errors {
        let shares = self.process.share_limits();
        self.reweigh(&state.at_probes);
        // Each piece answers to the weighted mean error round it, however heavy the weights are there.
        let totals = self.read(&state.places, &vec![1.0; self.probes.len()]);
        for step in 0..STEPS {
            let momentum = if step + 1 == STEPS { 0.0 } else { step as f64 / (step as f64 + 3.0) };
            for (layer, mut pulls) in self.read(&state.places, &state.at_probes).into_iter().enumerate() {
                for ((error, slope), (total, _)) in pulls.iter_mut().zip(&totals[layer]) {
                    let rate = rate / total.max(1.0);
                    (*error, *slope) = (-rate * *error, -LATERAL_RATE * rate * *slope);
                }
                let mut rest = &pulls[..];
                for strand in &mut self.layers[layer].strands {
                    let (own, later) = rest.split_at(strand.pieces().len());
                    strand.step(own, shares, momentum);
                    rest = later;
                }
            }
            state = self.errors(floating);
        }
        state
    }

    fn errors(&mut self, floating: bool) -> Errors {
        let laid = parallel::map(&self.layers, |layer| {
            let (mut laid, mut amounts) = (self.blank.clone(), Vec::new());
            for strand in &layer.strands {
                amounts.extend(strand.pieces().map(|(middle, volume)| (laid.locate(middle), volume as f32)));
            }
            laid.add(&amounts);
            (amounts.into_iter().map(|(place, _)| place).collect::<Vec<Place>>(), laid)
        });
        let mut errors: Vec<f64> = self.probes.iter().map(|probe| -probe.wanted).collect();
        for ((_, laid), layer) in laid.iter().zip(&self.layers) {
            for ((error, probe), gain) in errors.iter_mut().zip(&self.probes).zip(&layer.gains) {
                *error += f64::from(probe.read(laid) * gain);
            }
        }
        if floating {
            self.offset = self.weighted_mean(errors.iter().copied());
        }
        let (mut low, mut high) = (0.0, 0.0);
        for error in &mut errors {
            *error -= self.offset;
            (low, high) = (if *error < low { *error } else { low }, if *error > high { *error } else { high });
        }
        self.range = high - low;
        Errors { places: laid.into_iter().map(|(places, _)| places).collect(), at_probes: errors }
    }

    fn weighted_mean(&self, values: impl Iterator<Item = f64>) -> f64 {
        let total: f64 = self.probes.iter().map(|probe| probe.weight).sum();
        values.zip(&self.probes).map(|(value, probe)| value * probe.weight).sum::<f64>() / total.max(1e-9)
    }

    fn reweigh(&mut self, errors: &[f64]) {
        let typical = self.weighted_mean(errors.iter().map(|error| error.abs())).max(1e-3);
        for (probe, error) in self.probes.iter_mut().zip(errors) {
            probe.weight = (probe.weight * (0.6 + 0.4 * error.abs() / typical)).clamp(WEIGHTS[0], WEIGHTS[1]);
        }
    }

    /// For each piece of each layer, the weighted sum of the probes' values round it, and its gradient.
    fn read(&self, places: &[Vec<Place>], values: &[f64]) -> Vec<Vec<(f64, Vector2)>> {
        parallel::map_range(self.layers.len(), |layer| {
            let mut field = self.blank.clone();
            for ((probe, value), gain) in self.probes.iter().zip(values).zip(&self.layers[layer].gains) {
                probe.scatter(&mut field, (probe.weight * value) as f32 * gain);
            }
            places[layer].iter().map(|&place| field.read(place)).collect()
        })
    }

    /// Puts the balanced beads in place of those that it started from.
    pub fn finish(mut self, runs: &mut [Vec<Run>]) {
        for (layer, runs) in self.layers.iter_mut().zip(runs) {
            // Beads seldom lie closer than their play, so a crossing is rare.
            for _ in 0..3 {
                let beads: Vec<Bead> = layer.strands.iter().map(Strand::bead).collect();
                let Some(is_near) = near_crossings(beads.iter().flat_map(Bead::segments).collect()) else {
                    runs.iter_mut().zip(beads).for_each(|(run, bead)| run.bead = scaled(&bead, self.process.spacing));
                    break;
                };
                layer.strands.iter_mut().for_each(|strand| strand.retreat(&is_near));
            }
        }
    }
}
