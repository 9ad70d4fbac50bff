//! What is told and shown of an operation's heat.

use serde_json::{Value, json};

use super::{Heat, Orders};
use crate::geometry::Point3;
use crate::geometry::statistics::root_mean_square;
use crate::model::draft::spaced;
use crate::model::heat::{HeatSettings, IslandOrder};
use crate::model::outcome::{Outcome, Planned};
use crate::model::process::Powder;
use crate::model::report::{Basis, Figure, Report, Warning, rounded};
use crate::model::scene::{Chart, Field, Item, Palette, Scale, Series, Shape, Table, Tone};
use crate::simulate::heat::{Fit, LayerHeat, Rehearsal, Snapshot};
use crate::{Message, Toolpath};

const NOTE: &str = "Temperatures are simulated by a conduction model that has not been compared with a laser build, and that predicts no stress, distortion or microstructure. The deposit is simulated by a mass balance. No figure comes from a machine that ran this plan.";
/// The limit that a fix offers, as a share of the way from the ambient to the solidus.
const OFFERED_LIMIT: f64 = 0.35;
/// A fit whose residual is over this share of the readings' rise does not explain them.
const POOR_FIT: f64 = 0.1;
/// Another order is offered if it lowers the peak's rise by this share, and by this many K.
const WORTH_OFFERING: [f64; 2] = [0.1, 10.0];
/// The build's temperature after a layer is shown at up to this many points.
const MOST_POINTS: f64 = 150_000.0;

fn figure(key: &'static str, label: &'static str, value: f64, unit: &'static str) -> Figure {
    Figure::new(key, label, value, unit, Basis::Simulated)
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

pub fn add(operation: &mut Planned, heat: &Heat, given: &HeatSettings, orders: Option<&Orders>) {
    let (Planned { outcome, report, .. }, layers) = (operation, &heat.forecast.layers);
    let each = |value: fn(&LayerHeat) -> f64| layers.iter().map(value);
    let most = |value: fn(&LayerHeat) -> f64| tenths(each(value).fold(f64::MIN, f64::max));
    let list = |value: fn(&LayerHeat) -> f64| Value::from_iter(each(value).map(tenths));
    report.note = NOTE;
    report.figures.extend([
        figure("peak_interpass", "Highest interpass temperature", most(|own| own.interpass), "°C"),
        figure("peak_ahead", "Hottest metal ahead of the beam", most(|own| own.hottest.0), "°C"),
    ]);
    if given.max_interpass.is_some() {
        report.figures.push(figure("wait_time", "Waiting time", each(|own| own.wait).sum(), "s"));
    }
    if given.power_schedule {
        report.figures.push(figure("least_power", "Lowest mean power of a layer", -most(|own| -own.power), "W"));
    }
    report.details.insert("interpass".into(), list(|own| own.interpass));
    let details = json!({
        "basis": Basis::Simulated,
        "material": heat.material,
        "plate": heat.plate,
        "absorptivity": rounded(heat.alloy.absorptivity),
        "convection": rounded(heat.alloy.convection),
        "solidus": tenths(heat.solidus()),
        "hottest_ahead": list(|own| own.hottest.0),
        "waits": Value::from_iter(each(|own| own.wait)),
        "powers": list(|own| own.power),
    });
    report.details.insert("heat".into(), details);

    report.warnings.extend(unfrozen(heat, given, &outcome.toolpath));
    if let Powder::Other(density) = outcome.process.powder
        && (given.conductivity.is_none() || given.heat_capacity.is_none())
        && given.is_asked_for()
    {
        report.warnings.push(Warning::new(message!(
            "alloy-stood-in",
            "The alloy of density {density} is not listed, so its heat is predicted with the properties of {listed}. Give its conductivity, heat capacity and solidus.",
            density,
            listed = Powder::Listed(heat.material).name()
        )));
    }
    if given.power_schedule && !outcome.process.law.is_mass_balance() {
        report.warnings.push(Warning::new(message!(
            "schedule-ignores-beads",
            "The schedule lowers the power to {least:.0} W, and beads are planned as if their size stayed the same. On a cold plate, less power lays less: check the height of a first build.",
            least = -most(|own| -own.power)
        )));
    }
    show(outcome, heat, given);
    if let Some(fit) = &heat.fit {
        add_fit(outcome, report, fit, given);
    }
    if let Some(orders) = orders {
        add_orders(outcome, report, orders, given.ambient);
    }
}

impl Heat {
    /// In °C.
    fn solidus(&self) -> f64 {
        self.alloy.ambient + self.alloy.solidus
    }
}

fn unfrozen(heat: &Heat, given: &HeatSettings, toolpath: &Toolpath) -> Option<Warning> {
    let (solidus, layers) = (heat.solidus(), &heat.forecast.layers);
    let molten = || layers.iter().filter(|own| own.hottest.0.max(own.interpass) >= solidus);
    let first = molten().next()?;
    let message = message!(
        "not-frozen",
        "In {count} of {all} layers, first in layer {layer}, beads are laid on metal that has not frozen: it is still above its solidus of {solidus:.0} °C (simulated). It would slump.",
        count = molten().count(),
        all = layers.len(),
        layer = first.layer,
        solidus
    );
    let mut warning =
        Warning::new(message).in_layer(first.layer).with_place(toolpath.motion()[first.hottest.1].position);
    // A limit helps only if it is well under what the layer starts at now.
    let rise = (OFFERED_LIMIT * heat.alloy.solidus).min(0.6 * (first.interpass - given.ambient));
    if rise >= 50.0 {
        let limit = ((given.ambient + rise) / 50.0).round() * 50.0;
        warning = warning.with_fix(message!("wait-until", "Wait until {limit} °C", limit), "max_interpass", limit);
    }
    if !given.power_schedule {
        return Some(warning.with_fix(
            message!("schedule-power", "Lower the power as it warms"),
            "power_schedule",
            true,
        ));
    }
    let power = (first.power / 2.0).round().max(1.0);
    Some(warning.with_fix(message!("allow-power", "Let it fall to {power} W", power), "min_power", power))
}

fn show(outcome: &mut Outcome, heat: &Heat, given: &HeatSettings) {
    let layers = &heat.forecast.layers;
    let series = |name, value: &dyn Fn(&LayerHeat) -> f64| Series {
        name,
        layer: None,
        points: layers.iter().map(|own| [own.layer as f32, value(own) as f32]).collect(),
    };
    let chart = |title, y_label, bars, series| Chart { title, x_label: "Layer", y_label, bars, series };
    let peak = layers.iter().map(|own| own.hottest.0.max(own.interpass)).fold(given.ambient + 10.0, f64::max);
    let mut lines =
        vec![series("Interpass", &|own| own.interpass), series("Hottest ahead of the beam", &|own| own.hottest.0)];
    lines.extend(given.max_interpass.map(|limit| series("Limit", &|_| limit)));
    // Far above the rest, it would only flatten them.
    lines.extend((peak > 0.7 * heat.solidus()).then(|| series("Solidus", &|_| heat.solidus())));
    let charts = &mut outcome.scene.charts;
    charts.push(chart("Temperature by layer, simulated", "Temperature, °C", false, lines));
    if layers.iter().any(|own| own.wait > 0.0) {
        charts.push(chart("Wait before each layer", "Wait, s", true, vec![series("Wait", &|own| own.wait)]));
    }
    if given.power_schedule {
        charts.push(chart("Scheduled power", "Power, W", false, vec![series("Power", &|own| own.power)]));
    }

    let scale = |title, high: f64| Scale {
        title,
        unit: "°C",
        palette: Palette::Sequential,
        low: given.ambient,
        high: high.round(),
    };
    let values = heat.forecast.grounds.clone();
    outcome.scene.colourings.push(Field { scale: scale("Temperature ahead of the beam, simulated", peak), values });

    let ends: Vec<(u32, Snapshot)> = layers.iter().map(|own| (own.layer, own.end.clone())).collect();
    // One scale for all layers, so that the slider shows the build warming. The pool is off it.
    let after = scale(
        "Temperature after this layer, simulated",
        (given.ambient + 1.25 * (peak - given.ambient)).min(heat.solidus()),
    );
    let (others, height) = (outcome.layer_view.take(), outcome.process.layer_height / 2.0 - outcome.raised);
    let pitch = (outcome.process.spacing / 2.0).max(outcome.toolpath.length(true) / MOST_POINTS);
    outcome.layer_view = Some(Box::new(move |toolpath, layer, is_asked| {
        let mut items = others.as_ref().map_or_else(Vec::new, |view| view(toolpath, layer, is_asked));
        if let Some((_, end)) = ends.iter().find(|(own, _)| *own == layer) {
            let name = "Temperature after this layer";
            let count = if is_asked(name) { toolpath.motion().partition_point(|step| step.layer <= layer) } else { 0 };
            let laid = &toolpath.motion()[..count];
            let points: Vec<Point3> =
                spaced(laid, pitch).into_iter().map(|(_, pose)| pose.backed_off(height).point).collect();
            let at = end.reader();
            let values = points.iter().map(|&point| at(point).map_or(f32::NAN, |value| value as f32)).collect();
            let item = Item::new(name, Shape::Points(points), Tone::Accent);
            items.push(item.with_field(Field { scale: after.clone(), values }).in_layer(layer).hidden());
        }
        items
    }));
}

fn add_fit(outcome: &mut Outcome, report: &mut Report, fit: &Fit, given: &HeatSettings) {
    let residual = root_mean_square(fit.rows.iter().map(|(_, read, own)| own - read));
    let fitted = [
        given.absorptivity.is_none().then(|| figure("absorptivity", "Fitted absorptivity", fit.absorptivity, "")),
        given.convection.is_none().then(|| figure("convection", "Fitted convection", fit.convection, "W/(m² K)")),
        Some(figure("reading_residual", "Misfit of the readings, RMS", tenths(residual), "K")),
    ];
    report.figures.extend(fitted.into_iter().flatten());
    let row = |&(layer, read, own): &(u32, f64, f64)| [f64::from(layer), read, tenths(own), tenths(own - read)];
    let rows: Vec<[f64; 4]> = fit.rows.iter().map(row).collect();
    let listed = rows
        .iter()
        .map(|row| json!({ "layer": row[0] as u32, "read": row[1], "simulated": row[2], "residual": row[3] }));
    report.details["heat"]["readings"] = listed.collect();
    outcome.scene.tables.push(Table {
        title: "Pyrometer readings",
        columns: vec!["Layer", "Read, °C", "Simulated, °C", "Residual, K"],
        rows: rows.iter().map(|row| row.map(Message::verbatim).into()).collect(),
    });
    if residual > POOR_FIT * root_mean_square(fit.rows.iter().map(|(_, read, _)| read - given.ambient)).max(50.0) {
        report.warnings.push(Warning::new(message!(
            "readings-not-explained",
            "The heat model misses the pyrometer readings by {residual:.0} K (RMS). Check the plate's size, the material, and that the readings are of this job.",
            residual
        )));
    }
}

fn add_orders(outcome: &mut Outcome, report: &mut Report, Orders { chosen, all }: &Orders, ambient: f64) {
    let name = |order: IslandOrder| {
        Message::label(match order {
            IslandOrder::Spread => "Far apart",
            IslandOrder::Sequential => "Nearest next",
            IslandOrder::Coolest => "Coolest next",
        })
    };
    let of = |wanted: IslandOrder| all.iter().find(|(order, _)| *order == wanted).map(|(_, rehearsal)| rehearsal);
    let best = all.iter().min_by(|one, other| one.1.peak.total_cmp(&other.1.peak));
    let (Some(own), Some(plain), Some((best, least))) = (of(*chosen), of(IslandOrder::Sequential), best) else {
        return;
    };
    report.figures.extend([
        figure("island_peak", "Hottest island at its start", tenths(own.peak), "°C"),
        figure("sequential_peak", "Hottest island, if built nearest next", tenths(plain.peak), "°C"),
        figure("island_spread", "Temperature spread of the islands", tenths(own.spread), "K"),
        figure("sequential_spread", "Temperature spread, if built nearest next", tenths(plain.spread), "K"),
    ]);
    let listed = |(order, own): &(IslandOrder, Rehearsal)| json!({ "order": order, "peak": tenths(own.peak), "spread": tenths(own.spread) });
    report.details["heat"]["orders"] = all.iter().map(listed).collect();
    report.details["heat"]["best_order"] = json!(best);
    let row = |(order, own): &(IslandOrder, Rehearsal)| {
        vec![name(*order), Message::verbatim(tenths(own.peak)), Message::verbatim(tenths(own.spread))]
    };
    outcome.scene.tables.push(Table {
        title: "Orders of the islands, simulated",
        columns: vec!["Order", "Hottest start, °C", "Spread, K"],
        rows: all.iter().map(row).collect(),
    });
    if own.peak - least.peak > (WORTH_OFFERING[0] * (own.peak - ambient)).max(WORTH_OFFERING[1]) {
        let message = message!(
            "cooler-order",
            "In the order “{order}”, the hottest island would start at {least:.0} °C, and not at {peak:.0} °C (simulated).",
            order = name(*best),
            least = least.peak,
            peak = own.peak
        );
        report.warnings.push(Warning::new(message).with_fix(
            message!("use-order", "Use that order"),
            "island_order",
            json!(best),
        ));
    }
}
