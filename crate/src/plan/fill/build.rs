//! Fills a stack of layers and lays them down.

use std::collections::BTreeMap;

use super::filler::Filler;
use super::findings;
use super::lay::lay;
use super::layers::{Layer, Layers};
use super::settings::FillSettings;
use super::sharing::{SectionTask, fill_layers};
use crate::model::draft::Draft;
use crate::model::process::Process;
use crate::model::scene::Item;
use crate::model::toolpath::MOST_MOVES;
use crate::plan::Request;
use crate::{Error, Result};

/// Layers that are equal in this are filled once.
fn fill_key(layer: &Layer, settings: &FillSettings, process: &Process) -> (usize, u64, u32) {
    let style = Filler::for_layer(settings, process, layer.number).style();
    (layer.section, style.angle.to_bits(), style.variant)
}

/// Lays every layer, adds what it finds wrong to the request's warnings, and returns the scene
/// items that show it.
pub fn build(
    request: &mut Request,
    draft: &mut Draft,
    stack: &Layers,
    settings: &FillSettings,
    process: &Process,
) -> Result<Vec<Item>> {
    let (mut tasks, mut numbers, relative) = (Vec::new(), BTreeMap::new(), process.relative());
    let mut task_for = |layer: &Layer| {
        *numbers.entry(fill_key(layer, settings, process)).or_insert_with(|| {
            let style = Filler::for_layer(settings, &relative, layer.number).style();
            tasks.push(SectionTask { style, section: stack.sections[layer.section].clone() });
            tasks.len() - 1
        })
    };
    let task_of: Vec<usize> = stack.layers.iter().map(&mut task_for).collect();
    let fillings = fill_layers(request, stack, &tasks, &task_of)?;
    let filling = |layer: &Layer| &fillings[task_of[(layer.number - stack.layers[0].number) as usize]];

    let moves: usize = stack.layers.iter().flat_map(|layer| &filling(layer).runs).map(|run| run.bead.knots.len()).sum();
    if moves > MOST_MOVES {
        return Err(Error::new(message!(
            "fill-too-many-moves",
            "The plan would have {moves} moves; the limit is {MOST_MOVES}.",
            moves,
            MOST_MOVES
        ))
        .with_setting("spacing"));
    }
    if moves == 0 && draft.passes.is_empty() {
        let thinnest = settings.thinnest_wall * process.spacing;
        let message = message!(
            "part-too-thin",
            "No layer holds anything wide enough for a bead: the thinnest wall is {thinnest:.2} mm. Check the unit, or lower the spacing.",
            thinnest
        );
        return Err(Error::new(message).with_setting("spacing"));
    }
    for (index, layer) in stack.layers.iter().enumerate() {
        request.progress.report("Ordering", index as f64 / stack.layers.len() as f64)?;
        draft.layer = layer.number;
        lay(draft, &filling(layer).runs, &|_| layer.z);
    }

    let too_thin = stack.layers.iter().map(|layer| (*layer, filling(layer).too_thin.clone()));
    let mut items = findings::too_thin(request, too_thin.collect(), settings.thinnest_wall * process.spacing);
    items.extend(findings::overhangs(request, stack, settings.overhang_angle, process)?);
    Ok(items)
}
