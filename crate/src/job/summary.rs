//! An operation's report, and the toolpath, report and scene of several as one.

use serde_json::{Map, Value, json};

use crate::machine::settings::Outputs;
use crate::model::outcome::{Outcome, Planned};
use crate::model::report::{Basis, Figure, Report, Warning, rounded};
use crate::model::scene::{Field, Item, Palette, Scene, Shape, Tone};
use crate::model::toolpath::Wait;
use crate::{Move, Result, Toolpath};

fn report(
    planner: &'static str,
    toolpath: &Toolpath,
    seconds: f64,
    figures: Vec<Figure>,
    details: Map<String, Value>,
) -> Report {
    Report {
        version: Report::VERSION,
        planner,
        digest: toolpath.digest(),
        layers: toolpath.layers().len(),
        laser_starts: toolpath.laser_starts(),
        deposit_length: rounded(toolpath.length(true)),
        travel_length: rounded(toolpath.length(false)),
        time_s: rounded(seconds),
        warnings: Vec::new(),
        figures,
        note: Report::NOTE,
        operations: Vec::new(),
        details,
    }
}

/// The feeder lags too much to stop for travel, so it runs for all of these seconds but those of long waits.
fn powder(outcome: &Outcome, seconds: f64) -> f64 {
    let lead = Outputs::default().powder_lead;
    let stopped: f64 = outcome.toolpath.waits().iter().map(|wait| Wait::without_powder(wait.seconds, lead)).sum();
    outcome.process.feed * (seconds - stopped) / 60.0
}

fn powder_figure(grams: f64) -> Figure {
    Figure::new("powder", "Powder used", grams, "g", Basis::Simulated)
}

/// Takes the outcome's figures and details.
pub fn of_operation(planner: &'static str, outcome: &mut Outcome, warnings: Vec<Warning>) -> Report {
    let (mut figures, details) = (std::mem::take(&mut outcome.figures), std::mem::take(&mut outcome.details));
    let process = &outcome.process;
    let seconds = process.motion.path_seconds(&outcome.toolpath);
    figures.extend([
        Figure::new("layer_height", "Layer height", process.layer_height, "mm", Basis::Geometric),
        Figure::new("feed", "Powder feed", process.feed, "g/min", Basis::Simulated),
        Figure::new("catchment", "Powder catchment", 100.0 * process.catchment, "%", Basis::Simulated),
        powder_figure(powder(outcome, seconds)),
    ]);
    Report { warnings, ..report(planner, &outcome.toolpath, seconds, figures, details) }
}

/// Without warnings. The time leaves out an operator's, at a pause.
pub fn of_all(operations: &[Planned], toolpath: &Toolpath) -> Report {
    let times = operations.iter().map(|operation| {
        let transfer = &toolpath.motion()[operation.moves.start.saturating_sub(1)..=operation.first_own_move()];
        operation.report.time_s + operation.outcome.process.motion.seconds(transfer)
    });
    let grams = operations.iter().zip(times.clone()).map(|(operation, seconds)| powder(&operation.outcome, seconds));
    let each = operations.iter().enumerate().map(|(number, operation)| {
        let changes = number.checked_sub(1).map(|before| operation.changes_from(&operations[before]));
        let changes: Vec<String> = changes.iter().flatten().map(ToString::to_string).collect();
        let mut report = operation.report.clone();
        let place = [
            ("operation", json!(operation.index + 1)),
            ("first_layer", json!(operation.layers.start)),
            ("changes", json!(changes)),
        ];
        report.details.extend(place.map(|(key, value)| (key.to_owned(), value)));
        report
    });
    let lists = operations.iter().map(|operation| operation.report.details.get("interpass")?.as_array().cloned());
    let interpass = lists.collect::<Option<Vec<_>>>().map(|lists| ("interpass".to_owned(), lists.concat().into()));
    let figures = vec![powder_figure(grams.sum())];
    let whole = report(operations[0].planner, toolpath, times.sum(), figures, Map::from_iter(interpass));
    let note = operations.iter().map(|operation| operation.report.note).find(|note| *note != whole.note);
    Report { operations: each.collect(), note: note.unwrap_or(whole.note), ..whole }
}

/// An operation's warning, as one of its job's.
pub fn placed(warning: &Warning, operation: &Planned) -> Warning {
    Warning {
        message: warning.message.clone().within(crate::base::error::operation_name(operation.index)),
        layer: warning.layer.map(|layer| layer + operation.layers.start),
        operation: Some(operation.index),
        ..warning.clone()
    }
}

/// Each operation's moves after the travel to it, with its layers counted on.
pub fn toolpath(operations: &[Planned], transfers: &[Vec<Move>]) -> Result<Toolpath> {
    let (mut moves, mut waits) = (Vec::new(), Vec::new());
    for (operation, transfer) in operations.iter().zip(transfers) {
        let (own, first) = (&operation.outcome.toolpath, operation.first_own_move());
        let counted_on = |step: &Move| Move { layer: step.layer + operation.layers.start, ..*step };
        moves.extend(transfer.iter().chain(own.motion()).map(counted_on));
        waits.extend(own.waits().iter().map(|wait| Wait { step: first + wait.step, ..*wait }));
    }
    Toolpath::new(moves, waits)
}

/// An operation's item, as one of its job's.
pub fn shown(item: Item, operation: &Planned) -> Item {
    // A later operation's part has been built by then, and as a solid it would hide those beads.
    let is_built = operation.moves.start > 0 && item.field.is_none() && matches!(item.shape, Shape::Mesh(_));
    Item {
        layer: item.layer.map(|layer| layer + operation.layers.start),
        operation: Some(operation.index),
        tone: if is_built && item.tone == Tone::Substrate { Tone::Ghost } else { item.tone },
        ..item
    }
}

pub fn scene(operations: &[Planned]) -> Scene {
    let (mut all, count) = (Scene::default(), operations.last().map_or(0, |last| last.moves.end));
    for operation in operations {
        let Scene { items, colourings, mut charts, tables } = operation.outcome.scene.clone();
        all.items.extend(items.into_iter().map(|item| shown(item, operation)));
        for series in charts.iter_mut().flat_map(|chart| &mut chart.series) {
            series.layer = series.layer.map(|layer| layer + operation.layers.start);
        }
        all.charts.extend(charts);
        all.tables.extend(tables);
        for Field { scale, values } in colourings {
            let known = all.colourings.iter().position(|field| field.scale.title == scale.title);
            let place = known.unwrap_or_else(|| {
                all.colourings.push(Field { scale: scale.clone(), values: vec![f32::NAN; count] });
                all.colourings.len() - 1
            });
            let shared = &mut all.colourings[place];
            shared.values[operation.first_own_move()..operation.moves.end].copy_from_slice(&values);
            if (shared.scale.low, shared.scale.high) != (scale.low, scale.high) {
                // Two nominal values leave no one middle to diverge from.
                shared.scale.palette = Palette::Sequential;
                (shared.scale.low, shared.scale.high) =
                    (shared.scale.low.min(scale.low), shared.scale.high.max(scale.high));
            }
        }
    }
    all
}
