//! Programs for controllers: read back by parsers of their own, and checked for faults.

mod checks;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod controller;
mod dialects;
mod operations;
mod pendants;
mod portions;
mod programs;
mod read;
mod read_pendant;
mod safety;
mod shop;

use meltpath::shell::machine::{self, Cell, Export, Options};
use meltpath::{Format, Plan, Planner};
use serde_json::{Value, json};

use crate::common::box_between;

const DESPITE_FAULTS: Options =
    Options { dry_run: false, allow_faults: true, each_operation: false, from_layer: None, to_layer: None, fit: false };
const DRY: Options = Options { dry_run: true, allow_faults: false, ..DESPITE_FAULTS };

/// A box from the origin.
fn block(size: [f64; 3]) -> Vec<u8> {
    common::stl(&box_between([0.0; 3], size))
}

/// Plans at 10 mm/s and 1000 W.
fn planned(planner: Planner, files: &[(&str, &[u8])], settings: Value) -> Plan {
    common::for_a_needle(
        [common::job(planner, files, merged(json!({ "speed": 10, "power": 1000 }), settings)).unwrap()],
    )
}

/// Three flat layers of 20 by 12 mm.
fn slab(settings: Value) -> Plan {
    planned(Planner::Fill, &[("part", &block([20.0, 12.0, 1.8]))], settings)
}

/// A tube 30 mm across, along a centreline.
fn tube(centreline: &str) -> Plan {
    let settings = json!({ "section": ["circle:30", "circle:30"], "centreline": centreline, "layer_height": 1.5 });
    planned(Planner::Sweep, &[], settings)
}

/// A cone that opens upward, with the nozzle along its wall: the axis circles the vertical on every turn.
fn funnel() -> Plan {
    let sections = ["circle:40", "circle:52"];
    let settings = json!({ "section": sections, "centreline": "line:18", "layer_height": 1.5, "aim": "wall" });
    planned(Planner::Sweep, &[], settings)
}

fn cell(values: Value) -> Cell {
    Cell::from_values(values.as_object().unwrap().clone()).unwrap()
}

fn in_cell(mut plan: Plan, values: Value) -> Plan {
    plan.replace_cell(Some(cell(values)), &|_, _| true).unwrap();
    plan
}

fn merged(mut values: Value, changes: Value) -> Value {
    values.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    values
}

/// An arm with the part well within its reach.
fn arm(machine: &str, changes: Value) -> Value {
    merged(json!({ "machine": machine, "tool": [0, 0, 300, 0, 0, 0], "base": [1400, 100, 700, 0, 0, 0] }), changes)
}

fn export(plan: &Plan, format: Format) -> Export {
    machine::export(plan, format, Options::default()).unwrap()
}

fn text(export: &Export) -> String {
    export.files.iter().map(|file| std::str::from_utf8(&file.bytes).unwrap()).collect()
}

fn warns(export: &Export, words: &str) -> bool {
    export.warnings.iter().any(|warning| warning.contains(words))
}
