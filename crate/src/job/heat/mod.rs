//! An operation's heat: the model of its work, what that changes in its path, and what is told of it.

mod findings;
mod steer;

pub use steer::refine;

use crate::base::progress::Progress;
use crate::model::Settings;
use crate::model::heat::{HeatSettings, IslandOrder};
use crate::model::outcome::Planned;
use crate::model::process::{Material, Process, ProcessSettings};
use crate::model::running::RunSettings;
use crate::model::stock::Stock;
use crate::refine::Grouping;
use crate::simulate::heat::{self, Alloy, Choice, Control, Fit, Followed, Forecast, Laid, Model, Rehearsal, Snapshot};
use crate::{Error, Move, Result, Toolpath};

/// In K. Cooling slows as the ambient comes near, so a limit must be this far above it.
const LEAST_RISE: f64 = 5.0;

/// What the model found for one operation.
pub struct Heat {
    forecast: Forecast,
    alloy: Alloy,
    /// The listed alloy whose properties were taken.
    material: Material,
    plate: Option<[f64; 3]>,
    fit: Option<Fit>,
    /// Whether it is in the operation's report yet.
    is_told: bool,
}

/// An operation's settings and surroundings, as the model needs them.
pub struct Conditions<'a> {
    given: HeatSettings,
    material: Material,
    density: f64,
    readings: Vec<(u32, f64)>,
    least_time: f64,
    /// All the metal before its first bead.
    stock: &'a Stock,
    earlier: Vec<Laid<'a>>,
    start: Option<&'a Snapshot>,
}

impl<'a> Conditions<'a> {
    /// `before` are the operations before it, and `heats` what is known of theirs.
    pub fn new(
        settings: &Settings,
        process: &Process,
        stock: &'a Stock,
        before: &'a [Planned],
        heats: &'a [Option<Heat>],
    ) -> Result<Self> {
        let (mut given, chosen): (HeatSettings, ProcessSettings) = (settings.group()?, settings.group()?);
        for earlier in before {
            given.plate = given.plate.or(earlier.settings.group::<HeatSettings>()?.plate);
        }
        let laid = |earlier: &'a Planned| {
            let outcome = &earlier.outcome;
            Laid { moves: outcome.toolpath.motion(), process: &outcome.process, raised: outcome.raised }
        };
        let last = before.len().checked_sub(1).and_then(|last| heats[last].as_ref()?.forecast.layers.last());
        let own = Self {
            material: heat::stand_in(process.powder, chosen.material),
            density: chosen.density.unwrap_or(chosen.material.density()),
            readings: readings(&given)?,
            least_time: settings.group::<RunSettings>()?.min_layer_time,
            stock,
            earlier: before.iter().map(laid).collect(),
            start: last.map(|layer| &layer.end),
            given,
        };
        own.check().map(|()| own)
    }

    fn alloy(&self) -> Alloy {
        Alloy::new(self.material, self.density, &self.given)
    }

    fn check(&self) -> Result<()> {
        let ambient = self.given.ambient;
        if let Some(solidus) = self.given.solidus.filter(|solidus| *solidus < ambient + 10.0 * LEAST_RISE) {
            let message = message!(
                "solidus-too-low",
                "A solidus of {solidus} °C is not well above the ambient temperature of {ambient} °C, so nothing would freeze.",
                solidus,
                ambient
            );
            return Err(Error::new(message).with_setting("solidus"));
        }
        if let Some(limit) = self.given.max_interpass.filter(|limit| *limit < ambient + LEAST_RISE) {
            let message = message!(
                "interpass-below-ambient",
                "No wait cools the part to an interpass limit of {limit} °C. It must be at least {least} °C, which is just above the ambient temperature.",
                limit,
                least = ambient + LEAST_RISE
            );
            return Err(Error::new(message).with_setting("max_interpass"));
        }
        Ok(())
    }

    fn model(&self, own: Laid, fit: Option<&Fit>) -> Result<Model<'_>> {
        let mut alloy = self.alloy();
        if let Some(fit) = fit {
            (alloy.absorptivity, alloy.convection) = (fit.absorptivity, fit.convection);
        }
        Model::new(own, &self.earlier, self.start, self.stock, self.given.plate, alloy)
    }

    /// To the readings, if there are any. The path must be the one with no limit and no schedule.
    fn fit(&self, toolpath: &Toolpath, process: &Process, raised: f64, progress: Progress) -> Result<Option<Fit>> {
        if self.readings.is_empty() {
            return Ok(None);
        }
        let layers = toolpath.layers();
        if let Some(&(layer, _)) = self.readings.iter().find(|reading| layers.binary_search(&reading.0).is_err()) {
            let message = message!(
                "reading-of-no-layer",
                "A pyrometer reading is of layer {layer}, which the path does not have. Its layers run from {first} to {last}.",
                layer,
                first = layers[0],
                last = layers[layers.len() - 1]
            );
            return Err(Error::new(message).with_setting("readings"));
        }
        let model = self.model(Laid { moves: toolpath.motion(), process, raised }, None)?;
        let free = [self.given.absorptivity.is_none(), self.given.convection.is_none()];
        heat::fit(&model, toolpath, (process, raised), &self.readings, free, progress).map(Some)
    }

    fn heat(&self, model: &Model, forecast: Forecast, fit: Option<Fit>) -> Heat {
        Heat {
            forecast,
            alloy: model.alloy.clone(),
            material: self.material,
            plate: model.plate(),
            fit,
            is_told: false,
        }
    }
}

fn readings(given: &HeatSettings) -> Result<Vec<(u32, f64)>> {
    let (pairs, odd) = given.readings.as_deref().unwrap_or_default().as_chunks::<2>();
    let refusal = |message| Err(Error::new(message).with_setting("readings"));
    if !odd.is_empty() || pairs.iter().any(|[layer, _]| *layer < 0.0 || layer.fract() != 0.0) {
        return refusal(message!(
            "readings-not-pairs",
            "Pyrometer readings come in pairs of a whole layer number and a temperature, as in 5,310,20,540."
        ));
    }
    if let Some(&[layer, reading]) =
        pairs.iter().find(|[_, reading]| !(given.ambient - 20.0..=3500.0).contains(reading))
    {
        return refusal(message!(
            "reading-impossible",
            "The pyrometer reading of layer {layer} is {reading} °C. It must lie between the ambient temperature and 3500 °C.",
            layer,
            reading
        ));
    }
    Ok(pairs.iter().map(|&[layer, reading]| (layer as u32, reading)).collect())
}

/// Predicts each operation that has no prediction yet, on the heat that the one before leaves.
pub fn predict(operations: &[Planned], heats: &mut [Option<Heat>], progress: Progress) -> Result<()> {
    for (number, operation) in operations.iter().enumerate() {
        if heats[number].is_none() {
            let (toolpath, process, raised) =
                (&*operation.outcome.toolpath, &operation.outcome.process, operation.outcome.raised);
            let conditions =
                Conditions::new(&operation.settings, process, &operation.stock, &operations[..number], heats)?;
            let is_alone = operations.len() == 1 && operation.index == 0;
            let placed = |error: Error| {
                if is_alone || error.is_cancelled() { error } else { error.in_operation(operation.index) }
            };
            let fit = conditions.fit(toolpath, process, raised, progress).map_err(placed)?;
            let model =
                conditions.model(Laid { moves: toolpath.motion(), process, raised }, fit.as_ref()).map_err(placed)?;
            // With no limit it cannot end otherwise.
            if let Followed::Done(forecast) =
                heat::follow(&model, toolpath, process, raised, Control::default(), progress)?
            {
                heats[number] = Some(conditions.heat(&model, forecast, fit));
            }
        }
    }
    Ok(())
}

/// Which operations' heat is to be told. Each takes in those before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// Those whose path depends on it.
    Steering,
    AskedFor,
    All,
}

/// Puts the heat in operations' reports and scenes, once. Says whether any has changed.
pub fn report(
    operations: &mut [Planned],
    heats: &mut [Option<Heat>],
    which: Wanted,
    progress: Progress,
) -> Result<bool> {
    let mut wanted = Vec::new();
    for (number, (operation, heat)) in operations.iter().zip(heats.iter()).enumerate() {
        let is_asked_for = which == Wanted::All
            || steers(&operation.settings)?
            || which == Wanted::AskedFor && operation.settings.group::<HeatSettings>()?.is_asked_for();
        wanted.extend((is_asked_for && !heat.as_ref().is_some_and(|heat| heat.is_told)).then_some(number));
    }
    let Some(&last) = wanted.last() else { return Ok(false) };
    predict(&operations[..=last], heats, progress)?;
    for number in wanted {
        let operation = &operations[number];
        let Some(heat) = &heats[number] else { continue };
        let conditions = Conditions::new(
            &operation.settings,
            &operation.outcome.process,
            &operation.stock,
            &operations[..number],
            heats,
        )?;
        let (orders, given) = (compare_orders(operation, heat, &conditions, progress)?, conditions.given);
        findings::add(&mut operations[number], heat, &given, orders.as_ref());
        heats[number].iter_mut().for_each(|heat| heat.is_told = true);
    }
    Ok(true)
}

/// A rehearsal of each order of an operation's islands, if it has any.
fn compare_orders(
    operation: &Planned,
    heat: &Heat,
    conditions: &Conditions,
    progress: Progress,
) -> Result<Option<Orders>> {
    let Some(chosen) = island_order(&operation.settings) else { return Ok(None) };
    let (moves, process, raised) =
        (operation.outcome.toolpath.motion(), &operation.outcome.process, operation.outcome.raised);
    let (mut passes, mut first): (Vec<&[Move]>, _) = (Vec::new(), 0);
    for run in moves.chunk_by(|one, other| one.laser() == other.laser()) {
        passes.extend(run[0].laser().then(|| &moves[first - 1..first + run.len()]));
        first += run.len();
    }
    let Some(grouping) = Grouping::new(&passes, process.spacing, true).filter(Grouping::has_choice) else {
        return Ok(None);
    };
    // Cells of twice the width tell orders apart as well, for a quarter of the work.
    let coarse = Process { spacing: 2.0 * process.spacing, ..process.clone() };
    let (spread, model) =
        (grouping.by_number(&passes), conditions.model(Laid { moves, process: &coarse, raised }, heat.fit.as_ref())?);
    let rehearse = |&order: &IslandOrder| {
        let regions =
            if order == IslandOrder::Sequential { spread.sequential(&passes).of(&passes) } else { spread.of(&passes) };
        let choice =
            if order == IslandOrder::Coolest { Choice::CoolestOver(f64::NEG_INFINITY) } else { Choice::AsGiven };
        let waits = (conditions.given.max_interpass, conditions.least_time);
        Ok((order, heat::rehearse(&model, &regions, (process, raised), choice, waits, progress)?))
    };
    let all = progress.map(
        "Ordering by heat",
        &[IslandOrder::Spread, IslandOrder::Sequential, IslandOrder::Coolest],
        rehearse,
    )?;
    Ok(Some(Orders { chosen, all }))
}

struct Orders {
    chosen: IslandOrder,
    all: Vec<(IslandOrder, Rehearsal)>,
}

/// None for a planner that has no islands.
fn island_order(settings: &Settings) -> Option<IslandOrder> {
    serde_json::from_value(settings.values().get("island_order")?.clone()).ok()
}

/// Whether an operation's path depends on its heat, and so on that of those before it.
pub fn steers(settings: &Settings) -> Result<bool> {
    Ok(settings.group::<HeatSettings>()?.steers() || island_order(settings) == Some(IslandOrder::Coolest))
}
