//! Fills a solid part in flat layers.
//!
//! The part is cut into [`Layers`]; a [`Filler`] turns each distinct section into beads, joins and
//! levels them; [`lay`] orders them and makes the moves. Within a layer, beads never cross or
//! retrace.

mod bead;
mod build;
mod contours;
mod error_field;
mod filler;
pub(crate) mod findings;
mod grouped;
mod join;
mod lay;
mod layers;
mod level;
mod monotone;
mod order;
mod patterns;
pub(crate) mod prediction;
mod runnable;
mod settings;
mod sharing;
mod stagger;
mod subarea;
mod through;
mod untangle;
mod walls;
mod zigzag;

pub(crate) use bead::{Bead, Knot};
pub(crate) use build::build;
pub(crate) use filler::{Filler, Filling, Run, Style};
pub(crate) use lay::lay;
pub(crate) use layers::{Layer, Layers};
pub(crate) use order::order;
pub(crate) use settings::{FillSettings, Pattern};
pub(crate) use sharing::{SectionTask, fill_layers};
pub(crate) use stagger::Stagger;
pub(crate) use untangle::near_crossings;

use super::{Drafted, Request};
use crate::Result;
use crate::model::draft::Draft;
use crate::model::scene::{Item, Shape, Tone};
use crate::model::setting::declared;
use crate::model::stock::Stock;
use crate::plan::{InputRole, PlannerForm};

pub(super) fn form() -> PlannerForm {
    PlannerForm {
        summary: "Fills a solid part in flat layers",
        inputs: &[InputRole {
            key: "part",
            label: "Part",
            help: "A closed mesh, flat outlines or slices.",
            required: true,
        }],
        settings: declared::<FillSettings>("Fill"),
        defaults: vec![("speed", 5.0.into()), ("power", 900.0.into())],
        unset: &[],
        main: &[],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let settings: FillSettings = request.settings()?;
    let process = request.process()?;
    let (stack, skin) = Layers::of(request, &settings, &process)?;
    let mut draft = Draft::new(&process, Stock::level_plate());
    (draft.wanted, draft.levels) = (stack.wanted(), settings.level);
    let findings = build(request, &mut draft, &stack, &settings, &process)?;

    let review: super::Review = Box::new(move |request, outcome, _| {
        (outcome.slices, outcome.planar) = (Some(stack.slices(&process)), true);
        outcome.scene.items.push(Item::new("Part", Shape::Mesh(skin), Tone::Ghost));
        outcome.scene.items.extend(findings);
        prediction::add(request, outcome, stack)
    });
    Ok(Drafted { draft, review })
}
