//! The planners, a folder each. A planner decides where metal goes.

pub mod clad;
pub(crate) mod compensate;
pub(crate) mod fill;
pub(crate) mod grow;
pub(crate) mod islands;
mod planner;
mod referral;
mod repair;
mod request;
mod size;
mod sweep;
pub(crate) mod test_beads;

pub use planner::{InputRole, Planner, PlannerForm};
pub(crate) use request::Request;

use crate::Result;
use crate::model::draft::Draft;
use crate::model::memo;
use crate::model::outcome::Outcome;

/// What a planner returns. Its warnings go to the [`Request`].
pub(crate) struct Drafted {
    pub draft: Draft,
    pub review: Review,
}

/// Adds a planner's figures and pictures once its draft is a toolpath, so that they are of the path that
/// will run. For each move it is told which of its deposits that comes from.
pub(crate) type Review = Box<dyn FnOnce(&mut Request, &mut Outcome, &[Option<u32>]) -> Result<()>>;

pub(crate) fn form(planner: Planner) -> PlannerForm {
    match planner {
        Planner::Fill => fill::form(),
        Planner::Islands => islands::form(),
        Planner::Compensate => compensate::form(),
        Planner::Clad => clad::form(),
        Planner::Sweep => sweep::form(),
        Planner::Grow => grow::form(),
        Planner::Repair => repair::form(),
        Planner::TestBeads => test_beads::form(),
    }
}

/// Does one task of a paused plan. One that is refused gives nothing: the plan then says why.
pub fn perform(task: &[u8]) -> Option<Vec<u8>> {
    memo::perform::<fill::SectionTask>(task).or_else(|| memo::perform::<islands::LayerTask>(task))
}

pub(crate) fn run(planner: Planner, request: &mut Request) -> Result<Drafted> {
    let planned = match planner {
        Planner::Fill => fill::plan(request),
        Planner::Islands => islands::plan(request),
        Planner::Compensate => compensate::plan(request),
        Planner::Clad => clad::plan(request),
        Planner::Sweep => sweep::plan(request),
        Planner::Grow => grow::plan(request),
        Planner::Repair => repair::plan(request),
        Planner::TestBeads => test_beads::plan(request),
    };
    referral::to_grow(planner, request, planned)
}
