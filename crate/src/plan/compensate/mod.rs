//! Levels a scanned deposit (Qin et al. 2021).
//!
//! The scan is aligned, cleaned and checked against the part ([`survey`]); its dents and mounds are
//! outlined ([`deviation`]); and layers are planned that bring the top to one level ([`courses`],
//! [`balance`], [`layers`]). The top after them is predicted by mass balance, and is no measurement.

mod align;
mod balance;
mod courses;
mod deviation;
mod drape;
mod filled;
mod flatness;
mod layers;
mod mismatch;
mod outlines;
mod part;
mod schedule;
mod settings;
mod stages;
mod summary;
mod survey;
mod view;
mod zone;

pub(crate) use flatness::measure as measure_flatness;
pub(crate) use settings::{CleanSettings, FlatnessSettings};

use super::fill::{self, FillSettings, Layers};
use super::size::Size;
use super::{Drafted, Request};
use crate::geometry::{Grid, cells, region};
use crate::model::import::ImportSettings;
use crate::model::memo::Kept;
use crate::model::outcome::Outcome;
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::model::scene::Item;
use crate::model::setting::{Setting, declared};
use crate::plan::{InputRole, PlannerForm};
use crate::prepare::align::turn_of;
use crate::{Error, Message, Result};
use layers::Levelled;
use part::{Part, PartFile};
use schedule::Schedule;
use settings::{AlignSettings, CompensateSettings, Method};
use summary::{Summary, Top};
use survey::Survey;

pub(super) fn form() -> PlannerForm {
    let fill = declared::<FillSettings>("Fill").into_iter().map(|mut setting: Setting| {
        setting.main = false;
        setting
    });
    let own = [
        declared::<CompensateSettings>("Compensation"),
        declared::<AlignSettings>("Alignment"),
        declared::<CleanSettings>("Cleaning"),
    ];
    PlannerForm {
        summary: "Levels a scanned deposit",
        inputs: &[
            InputRole {
                key: "scan",
                label: "Scan",
                help: "The top of the build: a height matrix, a cloud or a mesh.",
                required: true,
            },
            InputRole {
                key: "part",
                label: "Part",
                help: "The part being built: a closed mesh, outlines or slices.",
                required: true,
            },
            InputRole {
                key: "after",
                label: "Second scan",
                help: "A scan taken after levelling, to compare with the first.",
                required: false,
            },
        ],
        settings: own.into_iter().flatten().chain(fill).collect(),
        defaults: vec![("spacing", 2.3.into()), ("power", 2400.0.into())],
        unset: &[],
        main: &[],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let (settings, fill): (CompensateSettings, FillSettings) = (request.settings()?, request.settings()?);
    let process = request.process()?;
    // The import settings are the scan's, but for those that only a drawing has.
    let ImportSettings {
        unit,
        height,
        chord_tolerance,
        join_tolerance,
        ignore_open_lines,
        drawing_layers,
        leave_out,
        ..
    } = request.settings()?;
    let unit = settings.part_unit.or(unit);
    let import = ImportSettings {
        unit,
        height,
        chord_tolerance,
        join_tolerance,
        ignore_open_lines,
        drawing_layers,
        leave_out,
        ..Default::default()
    };
    let file = PartFile::new(request.open_with("part", &import)?, &fill, &process);
    let part = file.part()?;
    request.rise = part.solid.rise();
    // A scan is aligned by the plate, so the part must stand on that.
    if request.earlier.is_some() && request.rise.abs() > process.layer_height / 2.0 {
        return Err(Error::new(message!(
            "levelled-part-off-plate",
            "To level what earlier operations have built, the part must be that whole build, standing on z = 0. This one begins at z = {z:.2} mm.",
            z = -request.rise
        )));
    }
    part.check_size(&process)?;
    if settings.finish_part {
        Size::check_solid(&part.solid, fill.gap_tolerance, &process)?;
    }

    let survey = stages::survey(request, "scan", &file, process.beads(), settings.at_height, None)?;
    request.chosen.insert("dent_spacing".into(), settings.dent_spacing(process.spacing).into());
    let assessment = stages::assessment(request, &survey, &file, &process)?;
    let (filled, schedule) = (&assessment.filled, assessment.filled.schedule);
    let mut levelled = Levelled::new(request, filled, &survey, &settings, &process)?;

    let covered = cells::inside(&survey.top, &levelled.section);
    let built_on = cells::mask(&survey.top, |index| covered[index] && survey.inside[index]);
    let known = cells::mask(&survey.top, |index| built_on[index] && survey.top.values[index].is_finite());
    let section = region::intersection(&levelled.section, &survey.section);
    let judged = survey::judged(&cells::only(&levelled.after, &known), &section, process.beads());
    let predict = move |after: &Grid| -> Result<(Grid, Top)> {
        let predicted = cells::only(after, &known);
        let top = Top::new(&predicted, &judged)?;
        Ok((predicted, top))
    };
    let mut summary = Summary {
        survey: survey.clone(),
        assessment: assessment.clone(),
        predicted: predict(&levelled.after)?,
        built_on,
        second_scan: second_scan(request, &survey, &file, &process)?,
        target: schedule.target,
        layers: levelled.layers,
    };
    request.warnings.extend(advice(&summary, &settings, schedule, &part));
    let findings =
        if settings.finish_part { finish_part(request, &mut levelled, &summary, &part, &process)? } else { Vec::new() };

    let skin = part.solid.skin();
    let review: super::Review = Box::new(move |_, outcome: &mut Outcome, _| {
        outcome.slices = Some(assessment.deviation.slabs(&survey, process.layer_height));
        outcome.planar = settings.flat_layers;
        summary.predicted = predict(&layers::top_as_run(&outcome.toolpath, &assessment.filled, &survey, &process))?;
        summary.add_to(outcome, skin);
        outcome.scene.items.extend(findings);
        Ok(())
    });
    Ok(Drafted { draft: levelled.draft, review })
}

fn second_scan(
    request: &mut Request,
    first: &Survey,
    file: &PartFile,
    process: &Process,
) -> Result<Option<(Kept<Survey>, Top)>> {
    if request.input("after").is_none() {
        return Ok(None);
    }
    let (turn, earlier) = (turn_of(&first.alignment.pose), request.warnings.len());
    let survey = stages::survey(request, "after", file, process.beads(), None, Some(turn));
    let subject = || Message::label("Second scan");
    let survey = survey.map_err(|error| if error.is_cancelled() { error } else { error.within(subject()) })?;
    request.warnings[earlier..]
        .iter_mut()
        .for_each(|warning| warning.message = warning.message.clone().within(subject()));
    let top = Top::new(&survey.top, &survey.judged)?;
    Ok(Some((survey, top)))
}

fn advice(summary: &Summary, settings: &CompensateSettings, schedule: Schedule, part: &Part) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let (dents, mounds) = (&summary.assessment.deviation.dents.features, &summary.assessment.deviation.mounds.features);
    let [low, high] = summary.predicted.1.range();
    if dents.is_empty() && mounds.is_empty() {
        warnings.push(Warning::new(message!(
            "top-level-already",
            "No area deviates by more than {threshold} mm: the build can go on as planned.",
            threshold = settings.threshold
        )));
    }
    if schedule.needed > schedule.layers {
        let message = message!(
            "levelling-incomplete",
            "Levelling takes more than the {layers} layers allowed. They leave a range of {range:.2} mm.",
            layers = schedule.layers,
            range = high - low
        );
        let warning = Warning::new(message).incomplete();
        let fix = |warning: Warning| {
            warning.with_fix(
                message!("allow-layers", "Allow {layers} layers", layers = schedule.needed),
                "max_layers",
                schedule.needed,
            )
        };
        warnings.push(if schedule.needed <= 100 { fix(warning) } else { warning });
    } else if high - low > 2.0 * settings.threshold.max(0.2) {
        let warning = Warning::new(message!(
            "range-remains",
            "The top is predicted to keep a range of {range:.2} mm. Scan it again afterwards.",
            range = high - low
        ));
        warnings.push(match (settings.method, settings.patch_only) {
            (Method::Spacing, _) => {
                warning.with_fix(message!("lay-missing-volume", "Lay the missing volume"), "method", "volume")
            }
            (Method::Volume, true) => {
                warning.with_fix(message!("lay-whole-layers", "Lay whole layers"), "patch_only", false)
            }
            (Method::Volume, false) => warning,
        });
    }
    let stock = schedule.target - part.top();
    if stock > part.layer_height / 2.0 && !settings.patch_only {
        let warning = Warning::new(message!(
            "top-above-part",
            "The levelled top ends {stock:.2} mm above the part, as stock to machine off.",
            stock
        ));
        warnings.push(warning.with_fix(message!("fill-only-dents", "Fill only the dents"), "patch_only", true));
    }
    warnings
}

/// Goes on in flat layers from the levelled top, and returns the scene items of their warnings.
fn finish_part(
    request: &mut Request,
    levelled: &mut Levelled,
    summary: &Summary,
    part: &Part,
    process: &Process,
) -> Result<Vec<Item>> {
    if part.top() - summary.target < process.layer_height / 2.0 {
        request.warnings.push(Warning::new(message!(
            "levelled-to-top",
            "The levelled top reaches the top of the part, so no further layer is planned."
        )));
        return Ok(Vec::new());
    }
    let proud = summary.predicted.1.range()[1] - summary.target;
    if proud > process.lift / 2.0 {
        let message = message!(
            "mound-in-the-way",
            "A mound would still stand {proud:.1} mm above the next flat layer, in the way of travel. Level in whole layers first.",
            proud
        );
        return Err(Error::new(message).with_setting("finish_part"));
    }
    let settings: FillSettings = request.settings()?;
    let stack = Layers::cut(request, &part.solid, &settings, process, summary.target, levelled.layers)?;
    fill::build(request, &mut levelled.draft, &stack, &settings, process)
}
