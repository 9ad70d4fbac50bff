//! Joins passes, and operations, with the laser off.
//!
//! An upright nozzle crosses level, over its own layer if that clears its cone, and else over all that stands.
//! One that leans backs off along its axis and takes a [route](super::route) round the stock.

use std::cell::OnceCell;

use super::bare::{Bare, Cause};
use super::route::Router;
use super::{OWN_BEADS, Refined, Site, waits};
use crate::geometry::cloud::Plane;
use crate::geometry::direction::angle_between;
use crate::geometry::{Point3, Vector3, bounds, planar};
use crate::model::draft::Draft;
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::model::stock::{Body, Stock};
use crate::model::toolpath::{Builder, Fence};
use crate::{Error, Move, Result, Role, Toolpath};

/// Kept round the nozzle, in mm and degrees. It is less than at work, so that every bead can be left.
const MARGIN: [f64; 2] = [0.4, 0.5];
/// The moves that a pass adds to its own, unless it needs a route: a wait, a rise, a crossing and a last lift.
const USUAL_TRAVEL: usize = 4;

/// The toolpath, and for each move the planner's deposit that it comes from. The draft's passes are used up, and
/// those that no travel leads to are added to `bare`.
pub fn join(
    draft: &mut Draft,
    site: &Site,
    plate: Option<Plane>,
    bare: &mut Vec<Bare>,
) -> Result<(Toolpath, Vec<Option<u32>>)> {
    let (passes, process, found) = (std::mem::take(&mut draft.passes), &draft.process, site.stock);
    let moves = || passes.iter().flat_map(|pass| &pass.moves);
    let beads = passes.iter().flat_map(|pass| pass.moves.windows(2)).filter(|pair| pair[1].laser()).flatten();
    let fence = fence(found, beads.map(Move::point), process, site);
    // Most plans never ask for their own beads.
    let (cone, with_beads, router) = (site.head.widened(MARGIN).cone(draft.raised), OnceCell::new(), OnceCell::new());
    let with_beads =
        || with_beads.get_or_init(|| found.clone().with_from(Body::beads(moves(), process, draft.raised), OWN_BEADS));
    let router = || router.get_or_init(|| Router::new(found, plate, fence, cone, process.lift, draft.tilt));

    let mut path = Builder::new(process, passes.iter().map(|pass| pass.moves.len() + USUAL_TRAVEL).sum());
    let mut tops =
        Tops { work: f64::NEG_INFINITY, crest: f64::NEG_INFINITY, found: found.whole().extent(Vector3::z()) };
    let (mut layer_begins, mut laid, mut back_off, mut behind) = (0, 0, process.lift, &[][..]);
    let mut counted = 0;
    for (index, pass) in passes.iter().enumerate() {
        if index % 16 == 0 {
            site.progress.report("Planning travel", index as f64 / passes.len() as f64)?;
        }
        let (start, stock) = (pass.moves[0], move || with_beads().at(OWN_BEADS + laid - 1));
        counted += pass.moves.len() as u32;
        let ends = behind.last().into_iter().chain([&start]);
        let waited = behind
            .last()
            .filter(|last: &&Move| last.layer != start.layer)
            .map(|last| (last, waits::owed(&path.moves()[layer_begins..], &site.run, process)));
        let risen = waited.map_or(f64::MIN, |(last, owed)| last.position[2] + Builder::wait_height(back_off, owed));
        let level = |height: f64| -> Vec<Pose> {
            ends.clone().map(|end| Pose { point: planar::at_height(end.point().xy(), height), ..end.pose() }).collect()
        };
        let [low, high] = tops.levels(start.point(), process).map(|height| height.max(risen));
        // At work the nozzle was clear along all its length, so only what stands higher than that can be met.
        let rises_freely = |(end, above): (&Move, Pose)| {
            end.position[2] + site.head.cone_length > high || stock().passes(&cone, None, [end.pose(), above], &mut 0.0)
        };
        let is_upright = found.up.z == 1.0 && ends.clone().all(Move::is_upright);
        // A clamp or a wall that stands well aside is not worth the climb.
        let way = if is_upright && high > low + 2.0 * process.lift && router().lets_pass(stock(), &level(low)) {
            Some(level(low))
        } else if is_upright && ends.clone().zip(level(high)).all(rises_freely) {
            Some(level(high))
        } else if behind.is_empty() {
            Some(vec![start.pose().backed_off(back_off)])
        } else {
            router().between(stock(), behind, start.pose(), back_off)
        };
        let Some(way) = way else {
            let feet: Vec<Move> = pass.moves.iter().map(|step| step.at(draft.foot(step))).collect();
            bare.extend(Bare::of(&feet, Cause::NoTravel));
            continue;
        };
        if let Some((_, owed)) = waited {
            path.wait(back_off, owed);
            layer_begins = path.moves().len() - 1;
        }
        for pose in way {
            let step = Move { speed: process.travel_speed, ..start.at(pose) };
            path.push(path.moves().last().map_or(step, |last| unhurried(last, step, site)), None);
        }
        for (&step, &source) in pass.moves.iter().zip(&pass.sources) {
            if path.moves().last().is_some_and(|last| step.laser() && last.layer != step.layer) {
                layer_begins = path.moves().len() - 1;
            }
            path.push(step, source);
            let crest = if step.laser() { process.layer_height * process.share_at(step.speed) } else { 0.0 };
            (tops.work, tops.crest) = (tops.work.max(step.position[2]), tops.crest.max(step.position[2] + crest));
            back_off = back_off.max(crest + process.lift / 2.0);
        }
        (behind, laid) = (&pass.moves, counted);
    }
    if site.goes_on {
        path.wait(back_off, waits::owed(&path.moves()[layer_begins..], &site.run, process));
    }
    path.finish(back_off, &fence)
}

fn fence(stock: &Stock, work: impl Iterator<Item = Point3>, process: &Process, site: &Site) -> Fence {
    let work = bounds(stock.whole().bounds().into_iter().flatten().chain(work)).unwrap_or_default();
    let rise = process.lift + process.layer_height * process.share_limits()[1];
    let waiting = Builder::wait_height(0.0, site.run.min_layer_time);
    Fence::new(work, 1.01 * libm::hypot(site.run.lead_in.max(site.run.lead_out), (3.0 * rise).max(waiting)))
}

/// The move at a speed at which the nozzle turns no faster than allowed.
fn unhurried(from: &Move, step: Move, site: &Site) -> Move {
    let (length, turn) = ((step.point() - from.point()).norm(), angle_between(from.pose().axis, step.pose().axis));
    if turn > 0.01 {
        Move { speed: step.speed.min((0.99 * site.turn_rate() * length / turn).max(0.1)), ..step }
    } else {
        step
    }
}

/// The highest z so far of the working point, of a bead's crest, and of what was there before.
struct Tops {
    work: f64,
    crest: f64,
    found: f64,
}

impl Tops {
    /// The height to cross at: a lift over the layer, and half of one over its thickest bead. And over all else too.
    fn levels(&self, to: Point3, process: &Process) -> [f64; 2] {
        let own = (self.work.max(to.z) + process.layer_height + process.lift).max(self.crest + process.lift / 2.0);
        [own, own.max(self.found + process.lift)]
    }
}

/// The moves between the last of one operation and the first of the next, neither of which is among them.
pub fn transfer(from: &Move, next: &Refined, site: &Site, process: &Process, raised: f64) -> Result<Vec<Move>> {
    let (to, cone) = (&next.toolpath.motion()[0], site.head.widened(MARGIN).cone(raised));
    let fence = fence(site.stock, [from.point(), to.point()].into_iter(), process, site);
    let router = Router::new(site.stock, next.plate, fence, cone, process.lift, None);
    let poses = router.across(site.stock.whole(), from.pose(), to.pose()).ok_or_else(|| {
        let message = message!(
            "no-transfer",
            "No travel from the operation before clears what is there. Change the lift, or the order of the operations."
        );
        Error::new(message).with_setting("lift").with_place(to.position)
    })?;
    let step = Move { role: Role::Travel, speed: process.travel_speed, power: 0.0, ..*to };
    let mut moves: Vec<Move> = poses.into_iter().map(|pose| step.at(pose).rounded()).collect();
    moves.dedup();
    moves.retain(|step| step.pose() != from.pose() && step.pose() != to.pose());
    let mut last = *from;
    for step in &mut moves {
        last = unhurried(&last, *step, site).rounded();
        *step = last;
    }
    Ok(moves)
}
