//! The cell's check asks what metal is there, whatever the page shows.

use meltpath::shell::machine::{self, Cell};
use meltpath::{Inputs, Job, Planner};
use serde_json::{Value, json};

use crate::common::{self, filled_box, in_order};
use crate::{levelling, warns};

/// The kinds of collision that a nozzle has on a path that was planned for a needle.
fn collisions(jobs: impl IntoIterator<Item = (Job, Inputs)>, nozzle: Value) -> Vec<&'static str> {
    let mut plan = common::for_a_needle(jobs);
    plan.replace_cell(Some(Cell::from_values(nozzle.as_object().unwrap().clone()).unwrap()), &|_, _| true).unwrap();
    let mut kinds: Vec<&str> =
        machine::overview(&plan).unwrap().findings.faults.iter().map(|fault| fault.kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

const NONE: [&str; 0] = [];

#[test]
fn the_picture_of_a_predicted_top_is_no_obstacle() {
    // It is drawn beside the scan, and higher than a flat tip that stands 1.6 mm over the dent's floor.
    let job = || levelling(|_, _| 0.0, json!({ "dent_spacing": 1.4, "method": "spacing" }));
    let plan = in_order([job()]).unwrap();
    let picture = plan.scene().items.iter().find(|item| item.name == "Predicted top, beside").unwrap();
    let meltpath::shell::Shape::Heights(top) = &picture.shape else { panic!("it is a height map") };
    let lowest = plan.toolpath().moves().iter().map(|step| step.position[2]).fold(f64::MAX, f64::min);
    assert!(top.points().any(|point| point.z > lowest + 1.7 && point.x < 100.0));
    let nozzle = |stand_off: f64| json!({ "stand_off": stand_off, "tip_diameter": 200 });
    assert!(!collisions([job()], nozzle(1.6)).contains(&"substrate"));
    assert!(collisions([job()], nozzle(1.2)).contains(&"substrate"), "the scanned top itself is one");
}

#[test]
fn a_scanned_clamp_is_an_obstacle() {
    // At 50 mm up, the usual cone reaches 5 + (47 − 12) tan 25° = 21.3 mm from a bead 1.15 mm inside the block.
    let job = |gap: f64| {
        levelling(
            move |x, y| if (-gap - 15.0..-gap).contains(&x) && (0.0..20.0).contains(&y) { 50.0 } else { 0.0 },
            json!({}),
        )
    };
    assert_eq!(collisions([job(16.0)], json!({})), ["substrate"]);
    assert_eq!(collisions([job(26.0)], json!({})), NONE);
    assert!(warns(&in_order([job(16.0)]).unwrap(), "the nozzle leans"));
    assert!(!warns(&in_order([job(26.0)]).unwrap(), "the nozzle leans"));
}

#[test]
fn a_coat_counts_once_it_is_laid_and_not_before() {
    // One track on a strip, under a tip that is nearer to the strip than the coat is thick.
    let strip = [[[0.0; 3], [30.0, 0.0, 0.0], [30.0, 6.0, 0.0]], [[0.0; 3], [30.0, 6.0, 0.0], [0.0, 6.0, 0.0]]];
    let job =
        || common::job(Planner::Clad, &[("surface", &common::stl(&strip))], json!({ "layer_height": 1.5 })).unwrap();
    assert_eq!(collisions([job()], json!({ "stand_off": 1.0 })), ["deposit"]);
    assert_eq!(collisions([job()], json!({ "stand_off": 3.0 })), NONE);
}

#[test]
fn an_earlier_operation_is_an_obstacle_and_a_later_one_is_not() {
    let tower = || filled_box([0.0; 3], [8.0, 8.0, 24.0], json!({}));
    let pad = || filled_box([12.0, 0.0, 0.0], [24.0, 8.0, 1.2], json!({}));
    assert_eq!(collisions([tower(), pad()], json!({})), ["deposit"]);
    assert_eq!(collisions([pad(), tower()], json!({})), NONE);
}
