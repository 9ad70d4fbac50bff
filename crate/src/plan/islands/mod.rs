//! Builds a frame in feature islands (Qin, Zhang, Wang and Yang 2024).
//!
//! Each section's [`skeleton`] is gathered into [`junctions`], which take their [`share`] of each
//! rib; what is left becomes straight or [`bulk`] islands. These are put in [`order`], filled one
//! by one, and levelled together. The islands tile the section whatever its shape. Their kinds
//! follow from thresholds, so a feature that lies on one may fall either way. The order spreads
//! heat by distance alone, and numbers the islands. The job may then build them in another, by their heat.

pub mod api;
mod bulk;
mod corners;
mod cuts;
mod filling;
mod island;
mod junctions;
mod layout;
mod order;
mod recipes;
mod report;
mod seams;
mod settings;
mod share;
mod skeleton;
mod spine;
mod split;
mod stack;
mod view;

pub(super) use filling::LayerTask;
use recipes::Recipes;
use settings::IslandSettings;
use stack::Stack;

use super::fill::{FillSettings, Filling, Layer, Layers, findings, lay, prediction};
use super::{Drafted, Request};
use crate::model::draft::Draft;
use crate::model::process::Process;
use crate::model::scene::{Item, Shape, Tone};
use crate::model::setting::declared;
use crate::model::stock::Stock;
use crate::model::toolpath::MOST_MOVES;
use crate::plan::{InputRole, PlannerForm};
use crate::{Error, Result};

/// In spacings. A smaller island would be little but seam.
const SMALLEST_ISLAND: f64 = 4.0;

pub(super) fn form() -> PlannerForm {
    let mut fill = declared::<FillSettings>("Fill");
    for setting in &mut fill {
        setting.main = false;
        if setting.key == "angle" {
            setting.help =
                "Direction of the first layer's scan lines, from each island's rib. The continuous pattern has none."
                    .into();
        }
    }
    PlannerForm {
        summary: "Builds a frame in islands, split at its junctions",
        inputs: &[InputRole {
            key: "part",
            label: "Part",
            help: "A closed mesh, flat outlines or slices.",
            required: true,
        }],
        settings: [declared::<IslandSettings>("Islands"), fill].concat(),
        defaults: vec![("spacing", 2.3.into()), ("power", 2400.0.into())],
        unset: &[],
        main: &[],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let (settings, fill): (IslandSettings, FillSettings) = (request.settings()?, request.settings()?);
    let process = request.process()?;
    let smallest = SMALLEST_ISLAND * process.spacing;
    if settings.island_size < smallest {
        let message = message!(
            "islands-too-small",
            "Islands of {size} mm would be little but seam. At this spacing they need {smallest:.1} mm or more.",
            size = settings.island_size,
            smallest
        );
        return Err(Error::new(message).with_setting("island_size"));
    }
    let recipes = Recipes::new(&settings, &fill, &process, &mut request.warnings)?;
    let (cut, skin) = Layers::of(request, &fill, &process)?;
    let stack = Stack::new(request, &cut, &settings, &recipes, process.spacing)?;
    report::warn_of_stray_edits(request, &stack, &recipes);

    let angle_step = if recipes.have_lines() { fill.angle_step } else { 0.0 };
    let (fillings, filling_of) = stack.fill(request, &cut, &fill, &process, angle_step)?;
    let layers: Vec<(Layer, &Filling)> =
        cut.layers.iter().zip(&filling_of).map(|(&layer, &index)| (layer, &fillings[index])).collect();
    let mut draft = lay_all(request, &stack, &layers, &process)?;
    (draft.wanted, draft.levels) = (cut.wanted(), fill.level);
    let too_thin = layers.iter().map(|(layer, filling)| (*layer, filling.too_thin.clone())).collect();

    let review: super::Review = Box::new(move |request, outcome, _| {
        (outcome.slices, outcome.planar) = (Some(cut.slices(&process)), true);
        outcome.scene.items.push(Item::new("Part", Shape::Mesh(skin), Tone::Ghost));
        outcome.scene.items.extend(findings::too_thin(request, too_thin, fill.thinnest_wall * process.spacing));
        outcome.scene.items.extend(findings::overhangs(request, &cut, fill.overhang_angle, &process)?);
        report::add(outcome, &stack);
        let floor = cut.layers[0].z;
        prediction::add(request, outcome, cut)?;
        view::add(outcome, stack, settings.split, floor);
        Ok(())
    });
    Ok(Drafted { draft, review })
}

fn lay_all(request: &Request, stack: &Stack, layers: &[(Layer, &Filling)], process: &Process) -> Result<Draft> {
    let knots =
        layers.iter().flat_map(|(_, filling)| &filling.runs).map(|run| run.bead.knots.len() as u64).sum::<u64>();
    if knots > MOST_MOVES as u64 {
        return Err(Error::new(message!(
            "islands-too-many-moves",
            "The islands would take {knots} moves; the limit is {MOST_MOVES}.",
            knots,
            MOST_MOVES
        ))
        .with_setting("spacing"));
    } else if knots == 0 {
        return Err(Error::new(message!(
            "islands-too-narrow",
            "No island is wide enough for a bead. Check the unit, or lower the spacing."
        ))
        .with_setting("spacing"));
    }
    let mut draft = Draft::new(process, Stock::level_plate());
    for (index, (layer, filling)) in layers.iter().enumerate() {
        request.progress.report("Ordering", index as f64 / layers.len() as f64)?;
        draft.layer = layer.number;
        for island in filling.runs.chunk_by(|one, other| one.group == other.group) {
            draft.power = stack.layer(layer.number).1.recipes[island[0].group].power;
            lay(&mut draft, island, &|_| layer.z);
        }
    }
    Ok(draft)
}
