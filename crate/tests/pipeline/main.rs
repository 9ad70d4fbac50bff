//! What every planner shares: the stock, the stages after planning, and jobs of several operations.

mod aim;
#[path = "../common/mod.rs"]
mod common;
mod motion;
mod operations;
mod rooms;
#[allow(dead_code, reason = "shared with the clad tests")]
#[path = "../clad/shapes.rs"]
mod shapes;
mod stages;
mod stock;

use meltpath::{Inputs, Job, Move, Plan, Planner};
use nalgebra::Vector3;
use serde_json::{Value, json};

type Vector = Vector3<f64>;

fn place(step: &Move) -> Vector {
    step.position.into()
}

fn merged(mut values: Value, changes: Value) -> Value {
    values.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    values
}

fn warns(plan: &Plan, words: &str) -> bool {
    plan.warnings().any(|warning| warning.contains(words))
}

/// A scan in the part's frame, from 60 mm before a block of 30 by 20 mm to 10 mm past it. The block's top
/// is at 3 mm, with a dent of 1.5. `beside` gives the heights round it.
fn levelling(beside: impl Fn(f64, f64) -> f64, settings: Value) -> (Job, Inputs) {
    let mut scan = String::new();
    for (column, row) in (-120..80).flat_map(|column| (-20..60).map(move |row| (column, row))) {
        let (x, y) = (0.5 * f64::from(column) + 0.25, 0.5 * f64::from(row) + 0.25);
        let dent = 1.5 * (1.0 - ((x - 15.0).powi(2) + (y - 10.0).powi(2)) / 49.0).max(0.0).powi(2);
        let z = if (0.0..30.0).contains(&x) && (0.0..20.0).contains(&y) { 3.0 - dent } else { beside(x, y) };
        scan += &format!("{x} {y} {z}\n");
    }
    let part = common::stl(&common::box_between([0.0; 3], [30.0, 20.0, 12.0]));
    let settings = merged(json!({ "align": "none", "at_height": 3 }), settings);
    common::job(Planner::Compensate, &[("scan", scan.as_bytes()), ("part", &part)], settings).unwrap()
}

/// A coat on an open shaft along z, 24 mm across.
fn coated_shaft(settings: Value) -> (Job, Inputs) {
    let at = |step: u32, z: f64| {
        let (sine, cosine) = libm::sincos(f64::from(step % 72) * 5f64.to_radians());
        [12.0 * cosine, 12.0 * sine, z]
    };
    let quad = |step: u32| {
        [[at(step, 0.0), at(step + 1, 0.0), at(step + 1, 20.0)], [at(step, 0.0), at(step + 1, 20.0), at(step, 20.0)]]
    };
    let shaft = common::stl(&(0..72).flat_map(quad).collect::<Vec<_>>());
    common::job(Planner::Clad, &[("surface", &shaft)], merged(json!({ "pattern": "rings" }), settings)).unwrap()
}

/// A lofted tube with a wall of 3 mm.
fn duct(centreline: &str, settings: Value) -> (Job, Inputs) {
    let own =
        json!({ "section": ["circle:24", "circle:24"], "centreline": centreline, "width": 3, "start_power": 2100 });
    common::job(Planner::Sweep, &[], merged(own, settings)).unwrap()
}
