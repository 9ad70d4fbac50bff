//! What measured beads say of a job's settings, before anything is planned.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Result;
use crate::geometry::statistics::significant;
use crate::model::Settings;
use crate::model::import::{ImportSettings, Unit};
use crate::model::measured::{FLAT_SPACING, Fit, SingleBead, Spacing};
use crate::model::process::ProcessSettings;
use crate::model::report::Warning;
use crate::read::beads::header;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Calibration {
    pub fit: Fit,
    /// Each measured bead, and what the fit of all the others gives for it.
    pub checks: Vec<[SingleBead; 2]>,
    /// At the job's power, speed and feed.
    pub bead: SingleBead,
    pub catchment: f64,
    /// What suits that bead in this planner.
    pub spacing: f64,
    pub layer_height: f64,
    /// The settings that take up that proposal.
    pub changes: Map<String, Value>,
    pub warnings: Vec<Warning>,
}

/// In bead widths, for a planner that has no spacing: a coat's follows from its overlap, and a wall's is one bead.
fn own_spacing(settings: &Settings) -> Option<f64> {
    let overlap = settings.values().get("overlap").and_then(Value::as_f64);
    (!settings.values().contains_key("spacing")).then(|| 1.0 - overlap.unwrap_or(0.0))
}

/// The process settings with the spacing that the planner would give them.
pub(super) fn process_of(settings: &Settings) -> Result<ProcessSettings> {
    let given: ProcessSettings = settings.group()?;
    let Some(widths) = own_spacing(settings) else { return Ok(given) };
    let usual = settings.declared().iter().find(|setting| setting.key == "width").and_then(|own| own.default.as_f64());
    let width = given.known_width(widths)?.or(usual);
    Ok(ProcessSettings { spacing: width.map_or(given.spacing, |width| widths * width), width, ..given })
}

/// None if the job has no measured beads.
pub fn calibration(settings: &Settings) -> Result<Option<Calibration>> {
    let (given, own): (ProcessSettings, _) = (settings.group()?, own_spacing(settings));
    let Some(fit) = given.fit()? else { return Ok(None) };
    let (beads, spacing) = (given.beads.as_deref().unwrap_or_default(), Spacing::Widths(own.unwrap_or(FLAT_SPACING)));
    let bead = given.fitted_bead(&fit, spacing)?;
    let [spacing, layer_height] =
        [spacing.of(&bead), bead.section() / spacing.of(&bead)].map(|length| significant(length, 3));
    let feed = given.feed.unwrap_or(significant(bead.feed, 3));
    let changes = [
        ("spacing", spacing.into()),
        // Left open, it goes on following the fit.
        ("width", Value::Null),
        ("layer_height", layer_height.into()),
        ("feed", feed.into()),
        ("catchment", Value::Null),
        ("bead_height", Value::Null),
    ];
    let changes = changes.into_iter().filter(|(key, _)| settings.values().contains_key(*key));
    Ok(Some(Calibration {
        fit,
        checks: beads.iter().map(|bead| [*bead, fit.without(bead)]).collect(),
        bead,
        catchment: bead.catchment(given.density()),
        spacing,
        layer_height,
        changes: changes.map(|(key, value)| (key.to_owned(), value)).collect(),
        warnings: fit.doubts(beads, given.density(), bead.settings()),
    }))
}

/// The power, speed and feed in the middle of the job's measured beads.
pub fn middle(settings: &Settings) -> Result<Option<[f64; 3]>> {
    Ok(settings.group::<ProcessSettings>()?.fit()?.map(|fit| fit.middle.map(|value| significant(value, 3))))
}

/// The job's unit for files that state none, in mm.
pub fn unit(settings: &Settings) -> Result<Option<f64>> {
    Ok(settings.group::<ImportSettings>()?.unit.map(Unit::millimetres))
}

/// The beads as a table to edit, which reads back as the same.
pub fn as_text(beads: &[SingleBead]) -> String {
    let rows = beads.iter().map(|bead| bead.values().map(|value| value.to_string()));
    [header()].into_iter().chain(rows).map(|cells| cells.join(", ") + "\n").collect()
}
