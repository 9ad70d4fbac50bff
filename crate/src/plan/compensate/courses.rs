//! What each compensation layer is asked to lay, and where.

use super::deviation::{Deviation, Tracer};
use super::part::Part;
use super::schedule::{Reach, Schedule};
use super::settings::{CompensateSettings, Method};
use super::survey::Survey;
use crate::geometry::region::{self, Corners};
use crate::geometry::statistics::median;
use crate::geometry::{Grid, Region, cells};
use crate::model::process::Process;
use crate::{Error, Result};

/// One layer.
pub struct Course {
    pub section: Vec<Region>,
    /// Areas that do not overlap, each with the spacing that it is filled at.
    pub zones: Vec<(Vec<Region>, f64)>,
    /// The thickness to lay, in layers at the zone's spacing and the nominal speed. Without it,
    /// the layer runs at that speed.
    pub thickness: Option<Grid>,
}

pub struct Courses<'a> {
    pub survey: &'a Survey,
    pub deviation: &'a Deviation,
    pub settings: &'a CompensateSettings,
    pub process: &'a Process,
    part: &'a Part<'a>,
    /// The survey's top with no gaps.
    pub top: &'a Grid,
    reach: Reach,
    /// The lowest and highest of the top.
    range: [f64; 2],
}

impl<'a> Courses<'a> {
    pub fn new(
        survey: &'a Survey,
        deviation: &'a Deviation,
        part: &'a Part,
        settings: &'a CompensateSettings,
        process: &'a Process,
    ) -> Result<Self> {
        let dent_spacing = settings.dent_spacing(process.spacing);
        if dent_spacing > process.spacing || dent_spacing < 0.4 * process.spacing {
            let message = message!(
                "dent-spacing-out-of-range",
                "The spacing in dents is {dent_spacing} mm, and must be from 0.4 to 1 times the spacing of {spacing} mm.",
                dent_spacing,
                spacing = process.spacing
            );
            return Err(Error::new(message).with_setting("dent_spacing"));
        }
        let heights = || cells::members(&survey.judged).map(|index| survey.top.values[index]);
        let assumed = survey.unknown().contains(&true).then_some(survey.height);
        let range = [f64::min, f64::max].map(|pick| heights().chain(assumed).reduce(pick).unwrap_or(survey.height));
        Ok(Self {
            survey,
            deviation,
            settings,
            process,
            part,
            top: &survey.whole_top,
            reach: Reach::new(process, dent_spacing),
            range,
        })
    }

    /// The fewest layers that the limits allow, and `extra` more.
    pub fn schedule(&self, extra: u32) -> Schedule {
        let (survey, most) = (self.survey, self.settings.max_layers);
        match (self.settings.method, self.settings.patch_only) {
            (Method::Volume, false) => self.reach.whole_layers(self.range, survey.height, extra, most),
            (Method::Volume, true) => {
                let level = median(survey.top.values.iter().copied()).max(survey.height);
                self.reach.patches(self.range[0], level, most)
            }
            (Method::Spacing, patch_only) => {
                let needed = self.deviation.dents.slices.len().max(1) as u32;
                let rise = if patch_only { 0.0 } else { f64::from(needed.min(most)) * self.process.layer_height };
                Schedule { layers: needed.min(most), target: survey.height + rise, needed }
            }
        }
    }

    pub fn missing(&self, schedule: Schedule) -> Grid {
        self.top.with_values(self.top.values.iter().map(|z| schedule.target - z).collect())
    }

    /// What the courses add up to at the nominal speed, if each zone is covered evenly.
    pub fn even_thickness(&self, courses: &[Course]) -> Grid {
        let nominal = self.process.layer_height;
        let mut total = self.top.with_values(vec![nominal * courses.len() as f64; self.top.values.len()]);
        for (regions, spacing) in courses.iter().flat_map(|course| &course.zones) {
            for index in cells::members(&cells::inside(&total, regions)) {
                total.values[index] += nominal * (self.process.spacing / spacing - 1.0);
            }
        }
        total
    }

    pub fn course(&self, schedule: Schedule, number: u32) -> Result<Course> {
        let (survey, count) = (self.survey, f64::from(schedule.layers));
        let middle = survey.height + (f64::from(number) + 0.5) / count * (schedule.target - survey.height).max(0.0);
        let section = if self.settings.patch_only { survey.section.clone() } else { self.part.section(middle)? };
        let later = schedule.layers - 1 - number;
        if self.settings.method == Method::Spacing {
            // The deepest slice comes first.
            let dents = self.deviation.dents.slices.get(later as usize).map_or(&[][..], Vec::as_slice);
            let mut zones = self.split(&section, dents);
            zones.truncate(if self.settings.patch_only { 1 } else { 2 });
            return Ok(Course { section, zones, thickness: None });
        }
        let (missing, [thinnest, thickest]) = (self.missing(schedule), self.reach.by_speed);
        let in_layers = |depth: &dyn Fn(f64) -> f64| {
            let layers = missing
                .values
                .iter()
                .map(|&missing| depth(missing).clamp(thinnest, thickest) / self.process.layer_height);
            Some(missing.with_values(layers.collect()))
        };
        if self.settings.patch_only {
            // Patches fill from the floor up, in steps of equal height.
            let step = ((schedule.target - self.range[0]) / count).min(thickest);
            let above = f64::from(later) * step;
            let least = above + (thinnest / 2.0).max(if later == 0 { self.settings.threshold } else { 0.0 });
            let zones = vec![(self.deeper_than(&missing, &section, least), self.process.spacing)];
            return Ok(Course { section, zones, thickness: in_layers(&|depth| (depth - above).min(step)) });
        }
        // Every layer runs at the same speeds, which keeps them all as far as can be from the limits.
        let filled = if later % 2 == 1 { self.blunted(&section) } else { section.clone() };
        let zones = vec![(filled, self.reach.spacing(number, schedule.layers))];
        let nominal_layers = self.reach.nominal_layers(schedule.layers);
        Ok(Course { section, zones, thickness: in_layers(&|depth| depth / nominal_layers) })
    }

    /// Without its acute tips. A contour that runs into one lays too much there even at the highest
    /// speed, so every other layer stops short.
    fn blunted(&self, section: &[Region]) -> Vec<Region> {
        let spacing = self.process.spacing;
        let core = region::offset(section, -0.5 * spacing, Corners::Round);
        let mut tips = region::difference(section, &region::offset(&core, 0.52 * spacing, Corners::Round));
        tips.retain(|tip| (0.12..1.0).contains(&(tip.area() / (spacing * spacing))));
        if tips.is_empty() {
            section.to_vec()
        } else {
            region::difference(section, &region::offset(&tips, 0.002 * spacing, Corners::Sharp))
        }
    }

    fn deeper_than(&self, missing: &Grid, section: &[Region], depth: f64) -> Vec<Region> {
        // A little beyond the section, so that an outline does not round off short of its edge.
        let near = cells::inside(missing, &region::offset(section, self.process.spacing / 2.0, Corners::Round));
        let tracer = Tracer { spacing: self.process.spacing, grid_factor: self.settings.grid_factor };
        region::intersection(&tracer.outlines(&cells::only(missing, &near), depth), section)
    }

    /// The dents at their spacing, then the rest of the section. A strip too narrow to be filled by
    /// itself goes to the zone beside it.
    fn split(&self, section: &[Region], dents: &[Region]) -> Vec<(Vec<Region>, f64)> {
        let spacing = self.process.spacing;
        let opened = |regions: &[Region]| {
            let core = region::offset(regions, -0.5 * spacing, Corners::Sharp);
            region::offset(&core, 0.501 * spacing, Corners::Sharp)
        };
        let dents = opened(&region::intersection(dents, section));
        let rest = region::difference(section, &dents);
        let strips = region::difference(&rest, &opened(&rest));
        let strips = region::intersection(&strips, &region::offset(&dents, 1.5 * spacing, Corners::Round));
        let strips = region::offset(&strips, 0.002 * spacing, Corners::Sharp);
        let dents = region::from_wound(region::all_rings(&dents).chain(region::all_rings(&strips)));
        vec![
            (region::intersection(section, &dents), self.reach.spacings[1]),
            (region::difference(section, &dents), spacing),
        ]
    }
}
