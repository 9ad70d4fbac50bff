//! The costly stages, each with all that it depends on, so that a changed setting redoes only
//! those after it: points, alignment, survey, assessment.

use super::align::Aligner;
use super::courses::Courses;
use super::deviation::Deviation;
use super::filled::Filled;
use super::mismatch;
use super::part::{Part, PartFile};
use super::settings::{Align, AlignSettings, CleanSettings, CompensateSettings};
use super::summary::Top;
use super::survey::Survey;
use crate::base::progress::Progress;
use crate::geometry::{Model, Point3, bounds};
use crate::model::import::ImportSettings;
use crate::model::memo::Kept;
use crate::model::process::{Beads, Process};
use crate::plan::Request;
use crate::plan::fill::FillSettings;
use crate::prepare::align::Pairs;
use crate::prepare::scan;
use crate::{Error, Result};

/// A scan, and all that its place on the part depends on.
#[derive(Clone, PartialEq)]
struct Placing {
    points: Kept<Vec<Point3>>,
    file: PartFile,
    beads: Beads,
    mode: Align,
    pairs: Option<Pairs>,
    turn: Option<f64>,
    at_height: Option<f64>,
}

impl Placing {
    fn aligner<'a>(&'a self, part: &'a Part<'a>, progress: Progress<'a>) -> Aligner<'a> {
        let Self { beads, mode, turn, at_height, .. } = *self;
        Aligner { part, beads, progress, mode, pairs: self.pairs.as_ref(), turn, at_height }
    }
}

/// `turn` stands in for the setting of that name, where that is unset.
pub fn survey(
    request: &mut Request,
    role: &str,
    file: &PartFile,
    beads: Beads,
    at_height: Option<f64>,
    turn: Option<f64>,
) -> Result<Kept<Survey>> {
    let (align, clean): (AlignSettings, CleanSettings) = (request.settings()?, request.settings()?);
    let numbers = align.pairs.unwrap_or_default();
    let import: ImportSettings = request.settings()?;
    let given = if import.origin.is_some() { Align::None } else { Align::Auto };
    let mode = align.align.unwrap_or(if numbers.is_empty() { given } else { Align::Points });
    let pairs = (mode == Align::Points).then(|| Pairs::new(&numbers)).transpose()?;
    let opened = request.open(role)?;
    // Two samples to each side of the finest cell.
    let finest = if matches!(opened.model, Model::Mesh(_)) { beads.spacing / 16.0 } else { 0.0 };
    let key = (opened.clone(), CleanSettings { crop: clean.crop, ..Default::default() }, finest);
    let points = request
        .keep(key, |(opened, clean, finest), _, _| clean.cropped(scan::surface_points(&opened.model, *finest)?))?;
    request.chosen.insert("align".into(), serde_json::json!(mode));

    let placing = Placing { points, file: file.clone(), beads, mode, pairs, turn: align.turn.or(turn), at_height };
    // A pitch that the file states is the sensor's own, and the first scan has vouched for the second's.
    let matrix = match (&opened.model, import.pitch) {
        (Model::Heights(grid), Some(pitch)) if role == "scan" => Some((grid, pitch)),
        _ => None,
    };
    placed(request, placing.clone(), clean).or_else(|error| {
        Err(mismatch::explained(error, &placing.aligner(&file.part()?, request.progress), &placing.points, matrix))
    })
}

fn placed(request: &mut Request, placing: Placing, clean: CleanSettings) -> Result<Kept<Survey>> {
    check_extent(&placing.points, placing.beads)?;
    let alignment = request.keep(placing.clone(), |placing, progress, _| {
        placing.aligner(&placing.file.part()?, progress).align(&placing.points)
    })?;
    let reach = request.settings::<CompensateSettings>()?.nozzle_radius.max(2.0 * placing.beads.width);
    request.keep((placing, alignment, clean, reach), |(placing, alignment, clean, reach), progress, warnings| {
        let part = placing.file.part()?;
        let (aligner, margin) = (placing.aligner(&part, progress), reach + part.allowance + 2.0);
        Survey::new(&placing.points, &aligner, (**alignment).clone(), clean, margin, warnings)
    })
}

fn check_extent(points: &[Point3], beads: Beads) -> Result<()> {
    let size = bounds(points.iter().copied()).map_or(0.0, |[low, high]| (high - low).norm());
    if size < beads.spacing {
        let message = message!(
            "scan-smaller-than-spacing",
            "The scan is only {size:.3} mm across, less than the spacing of {spacing} mm. Is it in another unit?",
            size,
            spacing = beads.spacing
        );
        return Err(Error::new(message).with_setting("unit"));
    }
    Ok(())
}

/// What is wrong with the top, and the beads in the plane that would level it.
pub struct Assessment {
    pub deviation: Deviation,
    pub before: Top,
    pub filled: Filled,
}

pub fn assessment(
    request: &mut Request,
    survey: &Kept<Survey>,
    file: &PartFile,
    process: &Process,
) -> Result<Kept<Assessment>> {
    // These count only once the beads are laid on the surface.
    let CompensateSettings { finish_part, flat_layers, nozzle_clearance, .. } = Default::default();
    let settings = CompensateSettings { finish_part, flat_layers, nozzle_clearance, ..request.settings()? };
    let key = (survey.clone(), file.clone(), settings, request.settings::<FillSettings>()?, process.relative());
    request.keep(key, |(survey, file, settings, fill, process), progress, _| {
        let (deviation, part) = (Deviation::new(survey, settings, process), file.part()?);
        let before = Top::new(&survey.top, &survey.judged)?;
        let courses = Courses::new(survey, &deviation, &part, settings, process)?;
        let filled = Filled::new(&courses, fill, before.zone.width(), progress)?;
        Ok(Assessment { deviation, before, filled })
    })
}
