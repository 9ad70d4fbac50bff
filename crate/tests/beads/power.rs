//! Power that follows speed, and that differs on contours.

use meltpath::{Move, Plan, Planner, Role};
use serde_json::{Value, json};

use crate::common::figure;
use crate::planning::worst_strip;
use crate::{assert_near, laid, merged, settings, table, warns, wedge};

fn plain(changes: Value) -> Plan {
    wedge(Planner::Fill, merged(json!({ "power": 1000, "speed": 10, "layer_height": 0.5 }), changes)).unwrap()
}

/// The farthest that any bead's energy per length is from that of its `nominal` power at 10 mm/s.
fn widest(plan: &Plan, nominal: impl Fn(&Move) -> f64) -> f64 {
    laid(plan).iter().map(|(step, _)| (step.power / step.speed * 10.0 / nominal(step) - 1.0).abs()).fold(0.0, f64::max)
}

#[test]
fn energy_stays_in_its_band_and_nothing_else_changes() {
    let steady = plain(json!({}));
    assert!(widest(&steady, |_| 1000.0) > 0.2);
    for band in [0.0, 0.01, 0.1] {
        let plan = plain(json!({ "energy_band": 100.0 * band }));
        assert!(widest(&plan, |_| 1000.0) <= band + 1e-4);
        for ((own, _), (usual, _)) in laid(&plan).iter().zip(laid(&steady)) {
            assert_eq!((own.position, own.speed), (usual.position, usual.speed));
            assert!(own.power == 1000.0 || (10.0 / own.speed - 1.0).abs() > band - 1e-4, "{own:?}");
        }
        assert_near(
            figure(&plan, "highest_power"),
            laid(&plan).iter().map(|laid| laid.0.power).fold(0.0, f64::max),
            1e-9,
        );
    }
}

#[test]
fn contours_have_their_own_power_through_ramp_and_band() {
    let own = |step: &Move| if step.role == Role::Contour { 800.0 } else { 1000.0 };
    let plan = plain(json!({ "contour_power": 800 }));
    assert!(laid(&plan).iter().all(|(step, _)| step.power == own(step)));
    assert_eq!([figure(&plan, "lowest_power"), figure(&plan, "highest_power")], [800.0, 1000.0]);

    let plan = plain(json!({ "contour_power": 800, "start_power": 1500, "ramp_layers": 2, "energy_band": 5 }));
    assert!(widest(&plan, |step| own(step) * [1.5, 1.25, 1.0][step.layer as usize]) <= 0.0501);
}

#[test]
fn levelling_allows_for_the_metal_that_more_power_catches() {
    let plan = wedge(Planner::Fill, settings(json!({ "energy_band": 0 }))).unwrap();
    assert!(widest(&plan, |_| 1000.0) < 1e-4 && worst_strip(&plan, 0.4) < 0.05);
}

#[test]
fn where_power_would_undo_the_levelling_speed_is_held_instead() {
    let plan = wedge(Planner::Fill, settings(json!({ "beads": table(1.3), "energy_band": 20 }))).unwrap();
    assert!(warns(&plan, "speed is held to 8.33 to 12.5 mm/s"));
    assert!(widest(&plan, |_| 1000.0) <= 0.2001 && laid(&plan).iter().all(|(step, _)| step.power == 1000.0));
}

#[test]
fn a_power_that_changes_the_beads_is_warned_of() {
    // 0.7 to the power of 0.4.
    let plan = wedge(Planner::Fill, settings(json!({ "contour_power": 700 }))).unwrap();
    assert!(warns(&plan, "laid at 700 W. By the measured beads, they hold 87%"));
}
