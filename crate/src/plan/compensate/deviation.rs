//! Dents and mounds, and their outlines slice by slice (Qin et al. 2021, section 3.2).

use serde::Serialize;

use super::outlines;
use super::settings::CompensateSettings;
use super::survey::Survey;
use crate::base::order::Order;
use crate::geometry::{Grid, Point2, Region, Slab, Slices, Vector2, cells, region};
use crate::model::process::Process;
use crate::model::report::rounded;

const MOST_SLICES: usize = 100;

/// A connected area that deviates by more than the threshold.
#[derive(Debug, Clone, Serialize)]
pub struct Feature {
    /// mm².
    pub area: f64,
    /// The greatest distance from the nominal height: a dent's depth, or a mound's height.
    pub depth: f64,
    /// mm³, between the surface and the nominal height.
    pub volume: f64,
    pub centre: [f64; 2],
    /// Where the depth is reached.
    pub extreme: [f64; 2],
}

/// What lies on one side of the nominal height.
pub struct Side {
    /// Largest volume first.
    pub features: Vec<Feature>,
    /// Slice k outlines what deviates by more than the threshold and k layers.
    pub slices: Vec<Vec<Region>>,
}

pub struct Deviation {
    pub dents: Side,
    pub mounds: Side,
}

/// Outlines where a field passes a level.
pub struct Tracer {
    pub spacing: f64,
    pub grid_factor: f64,
}

impl Tracer {
    /// The patches beyond the level that are large enough for a bead to act on.
    fn patches(&self, field: &Grid, level: f64) -> Vec<Vec<usize>> {
        let mut patches = cells::patches(field, &cells::mask(field, |index| field.values[index] > level));
        patches.retain(|patch| cells::area(field, patch.len()) >= self.spacing.powi(2) / 2.0);
        patches
    }

    pub fn outlines(&self, field: &Grid, level: f64) -> Vec<Region> {
        let limits = [field.pitch.x, (self.spacing / 2.0).max(field.pitch.x)];
        let traced = |patch: &Vec<usize>| {
            let points: Vec<Point2> = patch.iter().map(|&index| field.position(index)).collect();
            outlines::round(&points, self.grid_factor, limits)
        };
        let rings: Vec<_> = self.patches(field, level).iter().flat_map(traced).collect();
        region::simplified(&region::from_wound(&rings), 0.01)
    }
}

impl Deviation {
    pub fn new(survey: &Survey, settings: &CompensateSettings, process: &Process) -> Self {
        let tracer = Tracer { spacing: process.spacing, grid_factor: settings.grid_factor };
        let side = |sign: f64| {
            let depths = survey.top.with_values(survey.top.values.iter().map(|z| sign * (z - survey.height)).collect());
            let patches = tracer.patches(&depths, settings.threshold);
            let mut features: Vec<Feature> = patches.iter().map(|patch| Feature::new(&depths, patch)).collect();
            features.order_by(|one, other| other.volume.total_cmp(&one.volume));
            let levels = (0..MOST_SLICES).map(|slice| settings.threshold + slice as f64 * process.layer_height);
            let slices = levels.map(|level| region::intersection(&tracer.outlines(&depths, level), &survey.section));
            let slices = slices.take_while(|slice| !slice.is_empty()).collect();
            Side { features, slices }
        };
        Self { dents: side(-1.0), mounds: side(1.0) }
    }

    /// Each slice at its own height, with the section's contours before the deviation's outlines.
    pub fn slabs(&self, survey: &Survey, layer_height: f64) -> Slices {
        let below = self.dents.slices.iter().rev().map(Vec::as_slice);
        let below: Vec<&[Region]> = if self.dents.slices.is_empty() { vec![&[]] } else { below.collect() };
        let base = survey.height - below.len() as f64 * layer_height;
        let slab = |(number, outlines): (usize, &[Region])| Slab {
            bottom: base + number as f64 * layer_height,
            top: base + (number + 1) as f64 * layer_height,
            regions: [&survey.section, outlines].concat(),
        };
        let above = self.mounds.slices.iter().map(Vec::as_slice);
        Slices { slabs: below.into_iter().chain(above).enumerate().map(slab).collect() }
    }
}

impl Feature {
    fn new(depths: &Grid, patch: &[usize]) -> Self {
        let depth_of = |index: &usize| depths.values[*index];
        let extreme = patch.iter().copied().max_by(|one, other| depth_of(one).total_cmp(&depth_of(other))).unwrap_or(0);
        let centre = patch.iter().map(|&index| depths.position(index).coords).sum::<Vector2>() / patch.len() as f64;
        Self {
            area: rounded(cells::area(depths, patch.len())),
            depth: rounded(depth_of(&extreme)),
            volume: rounded(patch.iter().map(depth_of).sum::<f64>() * cells::area(depths, 1)),
            centre: centre.map(rounded).into(),
            extreme: depths.position(extreme).coords.map(rounded).into(),
        }
    }
}
