//! One model of the machine's motion stands behind every planner's time, moves and levelling.

use meltpath::shell::machine::Cell;
use meltpath::{Plan, Planner};
use serde_json::json;

use crate::common::{self, figure, in_order};
use crate::stages::small;
use crate::{coated_shaft, merged, place, warns};

/// The length and the speed of each laser-on move.
fn beads(plan: &Plan) -> impl Iterator<Item = (f64, f64)> {
    let pairs = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser());
    pairs.map(|pair| ((place(&pair[1]) - place(&pair[0])).norm(), pair[1].speed))
}

#[test]
fn every_planner_leaves_next_to_no_move_that_is_too_short_to_run() {
    for &planner in Planner::ALL {
        let plan = small(planner, json!({ "speed": 20 }));
        let short = beads(&plan).filter(|(length, speed)| length / speed < 0.99 * 0.024).count();
        assert!(short * 50 <= beads(&plan).count(), "{planner:?}: {short} of {}", beads(&plan).count());
        assert!(!warns(&plan, "cannot hold its speed"), "{planner:?}");
    }
}

#[test]
fn no_move_takes_less_than_the_shortest() {
    for &planner in Planner::ALL {
        let plan = small(planner, json!({ "speed": 100, "shortest_move": 0.5, "max_turn_rate": 720 }));
        assert!(plan.report().time_s >= 0.5 * beads(&plan).count() as f64, "{planner:?}");
        assert!(warns(&plan, "cannot hold its speed"), "{planner:?}");
    }
}

#[test]
fn a_thick_coat_is_predicted_level_unless_the_machine_lingers() {
    let error = |speed: f64| {
        let settings = json!({ "layers": 24, "layer_height": 0.3, "speed": speed, "max_turn_rate": 720 });
        figure(&in_order([coated_shaft(settings)]).unwrap(), "top_error")
    };
    assert!(error(10.0) < 0.02 * 24.0 * 0.3 && error(100.0) > 1.0, "{} and {}", error(10.0), error(100.0));
}

#[test]
fn a_coat_stands_as_much_too_high_as_the_machine_takes_too_long() {
    // With no limit to acceleration, a move takes its own time or the shortest move's. Powder flows all the while.
    let (layers, height, speed, shortest) = (10.0, 0.3, 100.0, 0.05);
    let motion = json!({ "speed": speed, "shortest_move": shortest, "acceleration": 1e5, "max_turn_rate": 720 });
    let plan = in_order([coated_shaft(merged(motion, json!({ "layers": layers, "layer_height": height })))]).unwrap();
    let (mut taken, mut nominal) = (0.0, 0.0);
    for pair in plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser()) {
        let length = (place(&pair[1]) - place(&pair[0])).norm();
        (taken, nominal) = (taken + (length / pair[1].speed).max(shortest), nominal + length / speed);
    }
    let (told, expected) = (figure(&plan, "top_error"), layers * height * (taken / nominal - 1.0));
    assert!(expected > 1.0 && (0.95..1.25).contains(&(told / expected)), "{told} for {expected}");
}

#[test]
fn curved_layers_carry_their_error() {
    let grown = |height: f64, level: bool| {
        let [part, base] = [([0.0; 3], [16.0, 11.0, height]), ([-5.0, -5.0, -3.0], [21.0, 16.0, 0.0])]
            .map(|(low, high)| common::stl(&common::box_between(low, high)));
        let settings = json!({ "level": level, "speed": 20 });
        figure(&common::plan(Planner::Grow, &[("part", &part), ("on", &base)], settings).unwrap(), "top_error")
    };
    let (low, high, unlevelled) = (grown(9.0, true), grown(36.0, true), grown(36.0, false));
    assert!(high < 3.0 * low && high < unlevelled / 2.0, "{low}, {high} and {unlevelled}");
}

#[test]
fn a_cell_that_blends_otherwise_is_told_of() {
    for (planned, cells, told) in [(0.5, 0.5, false), (0.5, 2.0, true), (2.0, 2.0, false), (2.0, 0.5, true)] {
        let mut plan = small(Planner::Fill, json!({ "corner_blend": planned }));
        let cell = Cell::from_values(json!({ "blend": cells }).as_object().unwrap().clone()).unwrap();
        plan.replace_cell(Some(cell), &|_, _| true).unwrap();
        assert_eq!(warns(&plan, "The cell blends corners"), told, "{planned} and {cells}");
    }
}
