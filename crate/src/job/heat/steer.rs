//! Refines a draft with the order, the waits and the powers that its heat calls for.

use super::{Conditions, Heat, island_order, steers};
use crate::model::Settings;
use crate::model::draft::Draft;
use crate::model::heat::IslandOrder;
use crate::refine::{self, Grouping, Refined, Site};
use crate::simulate::heat::{self, Choice, Control, Fit, Followed, LONGEST_WAIT, Laid};
use crate::{Error, Move, Result};

/// The coolest goes first unless that makes the waits longer by more than this share, which is the rehearsal's noise.
const NO_LONGER: f64 = 0.02;

/// With the prediction, if the path depends on one.
pub fn refine(
    mut draft: Draft,
    site: &mut Site,
    settings: &Settings,
    conditions: &Conditions,
) -> Result<(Refined, Option<Heat>)> {
    let (given, order) = (&conditions.given, island_order(settings));
    draft.passes.retain(|pass| pass.moves.len() > 1);
    if order == Some(IslandOrder::Sequential) {
        let passes = passes(&draft);
        let ordered = Grouping::new(&passes, draft.process.spacing, true).map(|grouping| grouping.sequential(&passes));
        ordered.inspect(|grouping| grouping.arrange(&mut draft));
    }
    if !steers(settings)? || draft.passes.is_empty() {
        return Ok((refine::refine(draft, site)?, None));
    }
    let (process, raised) = (draft.process.clone(), draft.raised);
    let mut fit = None;
    if !conditions.readings.is_empty() {
        fit = conditions.fit(&refine::refine(draft.clone(), site)?.toolpath, &process, raised, site.progress)?;
    }
    let mut control = Control { limit: given.max_interpass, ..Control::default() };
    if given.power_schedule {
        let first = site.run.start_power.take().or(draft.start_power.take()).unwrap_or(process.power);
        draft.start_power = None;
        let least = given.min_power.unwrap_or(first / 2.0);
        if least > first {
            let message = message!(
                "least-power-too-high",
                "The lowest power, {least} W, is above the {first} W that the schedule starts from.",
                least,
                first
            );
            return Err(Error::new(message).with_setting("min_power"));
        }
        control.schedule = Some([first / process.power, least]);
    }
    put_coolest_first(&mut draft, order, conditions, fit.as_ref(), site)?;

    // A pass that climbs through layers stays whole until the first layer that must wait.
    let mut spare = refine::climbs(&draft).then(|| draft.clone());
    loop {
        let mut refined = refine::refine(draft, site)?;
        if conditions.start.is_some() && control.limit.is_some() {
            refined.toolpath = refined.toolpath.with_first_move_divided()?;
            refined.sources.insert(0, None);
        }
        let model =
            conditions.model(Laid { moves: refined.toolpath.motion(), process: &process, raised }, fit.as_ref())?;
        let layer = match heat::follow(&model, &refined.toolpath, &process, raised, control, site.progress)? {
            Followed::Done(mut forecast) => {
                refined.toolpath = refined.toolpath.paced(&forecast.waits, &std::mem::take(&mut forecast.powers))?;
                return Ok((refined, Some(conditions.heat(&model, forecast, fit))));
            }
            Followed::Unbroken(layer) => layer,
            Followed::NeverCools(layer) => {
                let message = message!(
                    "never-cools",
                    "Layer {layer} would wait over {hours} hours for the interpass limit (simulated). Raise the limit, or give a larger plate or more convection.",
                    layer,
                    hours = LONGEST_WAIT / 3600.0
                );
                return Err(Error::new(message).with_setting("max_interpass"));
            }
        };
        draft = spare.take().ok_or_else(|| {
            let message = message!(
                "nowhere-to-wait",
                "Layer {layer} must wait for the interpass limit, but no travel leads to it. This is a fault in Meltpath, so no path is given.",
                layer
            );
            Error::new(message).with_setting("max_interpass")
        })?;
        refine::break_from(&mut draft, layer);
    }
}

fn passes(draft: &Draft) -> Vec<&[Move]> {
    draft.passes.iter().map(|pass| &pass.moves[..]).collect()
}

/// Always, for islands that are to go in that order. Otherwise only where a region is over the limit.
fn put_coolest_first(
    draft: &mut Draft,
    order: Option<IslandOrder>,
    conditions: &Conditions,
    fit: Option<&Fit>,
    site: &Site,
) -> Result<()> {
    let (is_always, limit) = (order == Some(IslandOrder::Coolest), conditions.given.max_interpass);
    let Some(most) = is_always.then_some(f64::NEG_INFINITY).or(limit) else { return Ok(()) };
    let (passes, process, raised) = (passes(draft), &draft.process, draft.raised);
    let Some(grouping) = Grouping::new(&passes, process.spacing, order.is_some()).filter(Grouping::has_choice) else {
        return Ok(());
    };
    let (model, regions) =
        (conditions.model(Laid { moves: &passes.concat(), process, raised }, fit)?, grouping.of(&passes));
    let rehearse = |&choice: &Choice| {
        heat::rehearse(&model, &regions, (process, raised), choice, (limit, conditions.least_time), site.progress)
    };
    let choices = [Choice::CoolestOver(most), Choice::AsGiven];
    let tried = site.progress.map("Ordering by heat", &choices[..if is_always { 1 } else { 2 }], rehearse)?;
    if tried[0].waits.is_finite() && tried.iter().all(|other| tried[0].waits <= (1.0 + NO_LONGER) * other.waits) {
        grouping.ordered(&tried[0].orders).arrange(draft);
    }
    Ok(())
}
