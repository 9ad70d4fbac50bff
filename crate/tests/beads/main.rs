//! Measured beads: their tables, the fit, planning by it, power, and the plate of test beads.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "shared with the readers' tests")]
#[path = "../read/files.rs"]
mod files;
mod fit;
mod planning;
mod plate;
mod power;
mod tables;

use meltpath::shell::beads::{Calibration, SingleBead, calibration};
use meltpath::{Move, Plan, Planner};
use serde_json::{Value, json};

/// A made-up process whose section goes as speed to the power of -1.4, and as power to that of `by_power`.
fn truth([power, speed, feed]: [f64; 3], by_power: f64) -> SingleBead {
    let law = |size: f64, [a, b, f]: [f64; 3]| {
        size * libm::pow(power / 1000.0, a) * libm::pow(speed / 10.0, b) * libm::pow(feed / 8.0, f)
    };
    let (width, height) = (law(2.1, [0.25 * by_power, -0.3, 0.0]), law(0.5, [0.75 * by_power, -1.1, 0.9]));
    SingleBead { power, speed, feed, width, height }
}

fn table(by_power: f64) -> Vec<SingleBead> {
    let settings =
        (0..27).map(|at| [[600.0, 1000.0, 1600.0][at % 3], [5.0, 10.0, 20.0][at / 3 % 3], [4.0, 8.0, 16.0][at / 9]]);
    settings.map(|settings| truth(settings, by_power)).collect()
}

fn merged(mut values: Value, changes: Value) -> Value {
    values.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    values
}

/// The made-up process at its middle.
fn settings(changes: Value) -> Value {
    merged(json!({ "beads": table(0.4), "power": 1000, "speed": 10, "feed": 8 }), changes)
}

fn calibrated(beads: &[SingleBead], [power, speed, feed]: [f64; 3]) -> Calibration {
    let values = json!({ "beads": beads, "power": power, "speed": speed, "feed": feed });
    calibration(common::job(Planner::Fill, &[], values).unwrap().0.settings()).unwrap().unwrap()
}

/// A wedge, whose beads must run at many speeds.
fn wedge(planner: Planner, values: Value) -> meltpath::Result<Plan> {
    let outline = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="10mm" viewBox="0 0 40 10">
        <path d="M0 0 L40 0 L40 2 L0 9 Z"/></svg>"#;
    common::plan(planner, &[("part", outline.as_bytes())], merged(json!({ "height": 1.5, "spacing": 1.4 }), values))
}

/// Each laser-on move, with its length.
fn laid(plan: &Plan) -> Vec<(Move, f64)> {
    let moves = plan.toolpath().moves();
    let length =
        |pair: &[Move]| (nalgebra::Vector3::from(pair[1].position) - nalgebra::Vector3::from(pair[0].position)).norm();
    moves.windows(2).filter(|pair| pair[1].laser()).map(|pair| (pair[1], length(pair))).collect()
}

fn warns(plan: &Plan, words: &str) -> bool {
    plan.warnings().any(|warning| warning.contains(words))
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64) {
    assert!((found / wanted - 1.0).abs() <= share, "{found} is not within {share} of {wanted}");
}
