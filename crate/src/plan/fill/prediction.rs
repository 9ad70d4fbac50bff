//! What the simulator predicts of a fill: figures for the report, and a map for each layer.

use serde_json::json;

use super::layers::{Layer, Layers};
use crate::base::order::Order;
use crate::base::parallel;
use crate::geometry::{Grid, Point2, curve};
use crate::model::outcome::Outcome;
use crate::model::process::Process;
use crate::model::report::{Basis, Figure, Warning, rounded};
use crate::model::scene::{Field, Item, Palette, Scale, Shape, Table, Tone};
use crate::plan::Request;
use crate::{Message, Move, Result, simulate};

/// The report simulates this many layers, spread over the part. The page simulates any.
const JUDGED_LAYERS: usize = 8;
/// Thickness off by more than this share is uneven.
const UNEVEN: f64 = 0.15;
const WORST_SPOTS: usize = 5;
const MAP: &str = "Predicted thickness";

#[derive(Clone)]
struct Judgement {
    layer: Layer,
    area: f64,
    uneven_area: f64,
    /// Where the thickness is farthest from nominal, and its error there.
    worst: (Point2, f64),
}

fn judge(layer: Layer, thickness: &Grid) -> Judgement {
    let cell = thickness.pitch.x * thickness.pitch.y;
    let (mut nodes, mut uneven) = (0u32, 0u32);
    let errors = thickness.values.iter().map(|share| (share - 1.0).abs()).enumerate().filter(|own| own.1.is_finite());
    let counted = errors.inspect(|&(_, error)| (nodes, uneven) = (nodes + 1, uneven + u32::from(error > UNEVEN)));
    let worst = curve::worst(counted, -1.0);
    Judgement {
        layer,
        area: f64::from(nodes) * cell,
        uneven_area: f64::from(uneven) * cell,
        worst: worst.map(|node| (thickness.position(node), thickness.values[node] - 1.0)).unwrap_or_default(),
    }
}

pub fn add(request: &mut Request, outcome: &mut Outcome, stack: Layers) -> Result<()> {
    let (toolpath, process) = (&outcome.toolpath, outcome.process.clone());
    let count = stack.layers.len().min(JUDGED_LAYERS);
    let judged: Vec<Layer> =
        (0..count).map(|step| stack.layers[step * (stack.layers.len() - 1) / (count - 1).max(1)]).collect();
    // A mass balance knows no power, so a change of that simulates nothing again.
    let path = |layer: &Layer| {
        process
            .motion
            .as_run(toolpath.layer(layer.number))
            .into_iter()
            .map(|step| Move { power: 0.0, ..step })
            .collect()
    };
    let paths: Vec<(Layer, Vec<Move>)> = judged.iter().map(|layer| (*layer, path(layer))).collect();
    let key = (paths, stack.sections.clone(), Process { power: 0.0, ..process.clone() });
    let judgements = request.keep(key, |(paths, sections, process), progress, _| {
        // Layers of one section share a gauge.
        let groups: Vec<_> = paths.chunk_by(|one, other| one.0.section == other.0.section).collect();
        let judged = progress.map("Predicting thickness", &groups, |paths| {
            let gauge = simulate::Gauge::new(&sections[paths[0].0.section], process);
            Ok(parallel::map(paths, |(layer, moves)| judge(*layer, &gauge.thickness(moves, process))))
        })?;
        Ok(judged.concat())
    })?;
    let mut judgements = judgements.to_vec();
    let total = |of: fn(&Judgement) -> f64| judgements.iter().map(of).sum::<f64>();
    let uneven = total(|judgement| judgement.uneven_area) / total(|judgement| judgement.area).max(1e-12);

    let areas: Vec<f64> = stack.sections.iter().map(|section| crate::geometry::region::area(section)).collect();
    let wanted: f64 = stack.layers.iter().map(|layer| areas[layer.section] * process.layer_height).sum();
    let laid = simulate::volume(toolpath.motion(), &process);
    if (laid / wanted - 1.0).abs() > 0.05 {
        let percent = 100.0 * laid / wanted;
        request.warnings.push(Warning::new(message!(
"volume-differs",
"The path lays {percent:.0}% of the part's volume (simulated). Look at the predicted thickness; a smaller spacing or wider speed limits follow thin features better.",
percent
)));
    }
    outcome.figures.extend([
        Figure::new("uneven_percent", "Area over 15% off in thickness", 100.0 * uneven, "%", Basis::Simulated),
        Figure::new("volume_ratio", "Volume laid / volume wanted", laid / wanted, "", Basis::Simulated),
    ]);

    judgements.order_by(|one, other| other.worst.1.abs().total_cmp(&one.worst.1.abs()));
    let spots = judgements
        .iter()
        .take(WORST_SPOTS)
        .map(|judgement| (judgement.layer.number, judgement.worst.0, 100.0 * judgement.worst.1));
    let record = |(layer, at, error): (u32, Point2, f64)| json!({ "layer": layer, "at": [rounded(at.x), rounded(at.y)], "error_percent": rounded(error) });
    outcome.details.insert("simulated_layers".into(), judged.iter().map(|layer| layer.number).collect());
    outcome.details.insert("worst_spots".into(), spots.clone().map(record).collect());
    outcome.scene.tables.push(Table {
        title: "Worst spots (simulated)",
        columns: vec!["Layer", "x, mm", "y, mm", "Thickness error"],
        rows: spots
            .map(|(layer, at, error)| {
                [layer.to_string(), format!("{:.1}", at.x), format!("{:.1}", at.y), format!("{error:+.0}%")]
                    .map(Message::verbatim)
                    .into()
            })
            .collect(),
    });

    outcome.layer_view = Some(Box::new(move |toolpath, number, is_asked| {
        let layer = stack.layers.iter().find(|layer| layer.number == number);
        let map = |layer: &Layer| {
            let moves = process.motion.as_run(toolpath.layer(number));
            let thickness = match is_asked(MAP) {
                true => simulate::thickness(&moves, &stack.sections[layer.section], &process),
                false => Grid::covering([Point2::origin(); 2], 1.0, f64::NAN),
            };
            let scale = Scale {
                title: "Predicted thickness error (simulated)",
                unit: "%",
                palette: Palette::Diverging,
                low: -30.0,
                high: 30.0,
            };
            let values = thickness.values.iter().map(|share| (100.0 * (share - 1.0)) as f32).collect();
            let tops = thickness
                .with_values(thickness.values.iter().map(|share| layer.z + share * process.layer_height).collect());
            Item::new(MAP, Shape::Heights(tops), Tone::Accent)
                .with_field(Field { scale, values })
                .in_layer(number)
                .hidden()
        };
        layer.map(map).into_iter().collect()
    }));
    Ok(())
}
