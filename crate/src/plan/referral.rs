//! Names the grow planner in those refusals and warnings of other planners that it may answer.

use super::{Drafted, Planner, Request, Review};
use crate::{Message, Result};

/// By id: what is said of a solid, and what may be said of a surface.
const OF_SOLIDS: &[&str] =
    &["overhangs", "regions-in-mid-air", "solid-many-passages", "solid-has-no-rings", "solid-not-thin"];
const OF_WALLS: &[&str] = &[
    "mesh-has-no-thickness",
    "wall-branches",
    "one-rim",
    "wall-has-opening",
    "tube-branches",
    "wall-jumps",
    "layer-planes-cross",
];

/// A planner's result, with the advice added.
pub fn to_grow(planner: Planner, request: &Request, planned: Result<Drafted>) -> Result<Drafted> {
    if !matches!(planner, Planner::Fill | Planner::Islands | Planner::Sweep) {
        return planned;
    }
    let Drafted { draft, review } = planned.map_err(|error| match advice(planner, request, error.message()) {
        Some(advice) => error.followed_by(advice),
        None => error,
    })?;
    let review: Review = Box::new(move |request, outcome, sources| {
        review(request, outcome, sources)?;
        for at in 0..request.warnings.len() {
            let told = &request.warnings[at].message;
            if let Some(advice) = advice(planner, request, told) {
                request.warnings[at].message = Message::sentences([told.clone(), advice]);
            }
        }
        Ok(())
    });
    Ok(Drafted { draft, review })
}

fn advice(planner: Planner, request: &Request, told: &Message) -> Option<Message> {
    let advice = if told.holds_any(OF_SOLIDS) {
        message!("try-grow", "Or try the grow planner, which builds in curved layers.")
    } else if told.holds_any(OF_WALLS) {
        message!(
            "try-grow-wall",
            "Or try the grow planner, which builds in curved layers. It takes a surface if it is given the wall's thickness."
        )
    } else {
        return None;
    };
    // Grow takes no loft, and builds slices just as fill does.
    request.holds_mesh(planner.inputs()[0].key).then_some(advice)
}
