//! Each check is tripped, and passes on a case just the other side of its limit.

use meltpath::shell::machine::{self, Findings};
use meltpath::{Format, Plan, Planner};
use serde_json::{Value, json};

use crate::{DESPITE_FAULTS, arm, box_between, common, funnel, in_cell, merged, planned, slab, text, tube};

fn findings(plan: &Plan) -> &Findings {
    machine::overview(plan).unwrap().findings
}

fn kinds(plan: Plan, cell: Value) -> Vec<&'static str> {
    let mut kinds: Vec<&str> = findings(&in_cell(plan, cell)).faults.iter().map(|fault| fault.kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

fn flat() -> Plan {
    slab(json!({}))
}

const NONE: [&str; 0] = [];

#[test]
fn reach_ends_where_the_arm_is_stretched() {
    // A KR 16-2's wrist reaches 260 + 680 + √(670² + 35²) mm at the height of its shoulder.
    let limit = 940.0 + libm::hypot(670.0, 35.0);
    let at = |x: f64| arm("kr16-2", json!({ "base": [x - 20.0, -6, 675 - 158 - 300, 0, 0, 0], "approach": 1 }));
    assert_eq!(kinds(flat(), at(limit - 5.0)), NONE);
    let plan = in_cell(flat(), at(limit + 5.0));
    let fault = findings(&plan).faults.iter().find(|fault| fault.kind == "reach").unwrap();
    assert!(fault.message.contains("up to 4.") && fault.place[0] > 19.0, "{fault:?}");
}

#[test]
fn a_joint_limit_is_found() {
    // Seen from the arm, the part spans 45° and a little more.
    let limit = |degrees: f64| {
        let settings = json!({ "base": [850, -850, 300, 0, 0, 0], "upper_limits": [degrees, 35, 158, 350, 119, 350] });
        arm("kr60-3", settings)
    };
    assert_eq!(kinds(flat(), limit(45.1)), NONE);
    let plan = in_cell(flat(), limit(44.8));
    assert!(
        findings(&plan)
            .faults
            .iter()
            .all(|fault| fault.kind == "limit" && fault.message.starts_with("A1 would reach 4"))
    );
    assert!(findings(&plan).fault_count > 0);
}

#[test]
fn a_joint_speed_is_found() {
    let fastest =
        findings(&in_cell(tube("line:3"), arm("kr60-3", json!({ "base": [1015, 0, 300, 0, 0, 0], "approach": 1 }))))
            .axes[0]
            .fastest;
    // 10 mm/s on the near side of the tube, 1000 mm from axis 1.
    assert!((fastest / (10.0f64 / 1000.0).to_degrees() - 1.0).abs() < 0.02, "{fastest}");
    let with = |speed: f64| {
        arm("kr60-3", json!({ "base": [1015, 0, 300, 0, 0, 0], "axis_speeds": [speed, 99, 99, 99, 99, 99] }))
    };
    assert_eq!(kinds(tube("line:3"), with(0.6)), NONE);
    assert_eq!(kinds(tube("line:3"), with(0.55)), ["speed"]);
}

#[test]
fn a_nozzle_that_must_turn_faster_than_the_controller_allows_is_found() {
    assert_eq!(kinds(funnel(), arm("kr60-3", json!({ "orientation_speed": 5 }))), ["speed"]);
}

/// The tool is square to the flange, so with the nozzle upright the flange points straight ahead.
fn with_level_flange(y: f64, z: f64) -> Value {
    arm(
        "kr60-3",
        json!({ "tool": [200, 0, 0, 0, 90, 0], "base": [1330, y, z, 0, 0, 0], "roll": 0, "approach": 1, "home": [0, -90, 90, 0, 10, 0] }),
    )
}

#[test]
fn a_straight_wrist_is_found() {
    // With the lower arm upright and the forearm level, the flange is 815 + 850 + 145 mm up.
    assert!(kinds(flat(), with_level_flange(30.0, 1810.0 - 200.0)).contains(&"singularity"));
    assert!(!kinds(flat(), with_level_flange(30.0, 1810.0)).contains(&"singularity"));
}

#[test]
fn a_change_of_configuration_is_found() {
    // The nozzle comes down in the arm's own plane, from where axis 5 is positive to where it is negative.
    let start = flat().toolpath().moves()[0].position;
    let descent = merged(with_level_flange(-start[1], 1810.0 - 300.0), json!({ "approach": 300 }));
    let plan = in_cell(flat(), descent);
    let fault = findings(&plan).faults.iter().find(|fault| fault.kind == "configuration").unwrap();
    assert!(fault.message.starts_with("The wrist") && (fault.place[2] - 100.0).abs() < 10.0, "{fault:?}");
}

#[test]
fn the_nozzle_is_checked_against_the_plate() {
    // The funnel leans the nozzle by atan(1/3). The cone's rim is then (12 + 80) cos − r sin above
    // the work, which is zero for a radius r of 276 mm: a cone of 147.1°.
    assert!(!kinds(funnel(), json!({ "cone_angle": 146 })).contains(&"plate"));
    assert!(kinds(funnel(), json!({ "cone_angle": 148.5 })).contains(&"plate"));
    assert!(!kinds(funnel(), json!({ "cone_angle": 148.5, "plate_depth": 10 })).contains(&"plate"));
}

#[test]
fn the_nozzle_is_checked_against_what_is_built_so_far_and_no_more() {
    // A tall part is clear, although the nozzle passes where later layers will be.
    assert_eq!(kinds(tube("line:60"), json!({})), NONE);
    // A ring that comes back down beside its own foot is not.
    let plan = in_cell(tube("arc:40,290"), json!({ "plate_depth": 500 }));
    let faults = &findings(&plan).faults;
    assert!(!faults.is_empty() && faults.iter().all(|fault| fault.kind == "deposit" && fault.layer > 60), "{faults:?}");
}

#[test]
fn the_nozzle_is_checked_against_the_substrate() {
    // A pad is clad 20 mm from a wall 60 mm high. There the cone is 5 + 48 tan(half its angle) wide.
    let kinds_with = |cone_angle: f64| {
        let pad = [
            [[0.0, 0.0, 0.0], [20.0, 0.0, 0.0], [20.0, 20.0, 0.0]],
            [[0.0, 0.0, 0.0], [20.0, 20.0, 0.0], [0.0, 20.0, 0.0]],
        ];
        let mesh = common::stl(&[&pad[..], &box_between([40.0, -20.0, 0.0], [41.0, 40.0, 60.0])].concat());
        let settings = json!({ "area": [{ "box": [[-1, -1, -1], [21, 21, 1]] }] });
        kinds(planned(Planner::Clad, &[("surface", &mesh)], settings), json!({ "cone_angle": cone_angle }))
    };
    assert_eq!(kinds_with(32.0), NONE);
    assert_eq!(kinds_with(44.0), ["substrate"]);
}

#[test]
fn the_way_from_home_is_checked_too() {
    // At home the nozzle is under the plate's level.
    let plan =
        in_cell(flat(), arm("kr60-3", json!({ "home": [0, -30, 100, 0, 20, 0], "base": [1250, 0, 500, 0, 0, 0] })));
    assert!(findings(&plan).faults.iter().any(|fault| fault.message.ends_with("plate on the way from home.")));
}

#[test]
fn more_power_than_the_laser_has_is_a_fault() {
    assert_eq!(kinds(flat(), json!({ "full_power": 1000 })), NONE);
    assert_eq!(kinds(flat(), json!({ "full_power": 999 })), ["power"]);
}

#[test]
fn a_tables_limits_and_speeds_are_checked() {
    let table = |changes: Value| merged(json!({ "machine": "five-axis" }), changes);
    assert_eq!(kinds(tube("arc:60,50"), table(json!({ "tilt_limits": [-5, 51] }))), NONE);
    assert_eq!(kinds(tube("arc:60,50"), table(json!({ "tilt_limits": [-45, 45] }))), ["limit"]);
    assert_eq!(kinds(funnel(), table(json!({ "turn_limits": [-720, 720] }))), ["limit"]);
    // 10 mm/s on a radius of 20 mm is 29°/s.
    assert_eq!(kinds(funnel(), table(json!({ "table_speeds": [90, 35] }))), NONE);
    assert_eq!(kinds(funnel(), table(json!({ "table_speeds": [90, 25] }))), ["speed"]);
}

#[test]
fn the_suggested_placement_passes() {
    let arms = [
        "kr6-r700",
        "kr6-r900",
        "kr6-r900-2",
        "kr16-2",
        "kr16-r2010-2",
        "kr60-3",
        "kr210-r2700-2",
        "irb2400",
        "irb4600",
    ];
    let mut cells =
        arms.map(|name| arm(name, json!({ "base": [4000, 0, 0, 0, 0, 0], "tool": [0, 0, 150, 0, 0, 0] }))).to_vec();
    cells.push(arm(
        "kr60-3",
        json!({ "positioner": true, "base": [0, 0, 0, 0, 0, 0], "table_frame": [5000, 0, 0, 0, 0, 0] }),
    ));
    cells.push(json!({ "machine": "five-axis", "lower_limits": [100, -400, -500], "upper_limits": [600, 0, 0] }));
    let mut plan = tube("arc:50,45");
    for cell in cells {
        plan = in_cell(plan, cell.clone());
        let placement = findings(&plan)
            .placement
            .unwrap_or_else(|| panic!("no placement in {cell}: {:?}", findings(&plan).summary()));
        plan = in_cell(plan, merged(cell, json!({ placement.setting: placement.value })));
        assert_eq!(findings(&plan).summary(), None);
    }
}

#[test]
fn a_beam_that_circles_the_forearm_winds_the_wrist_up_and_a_placement_cures_it() {
    // Low and near, the forearm points almost straight down.
    let plan = in_cell(funnel(), arm("kr60-3", json!({ "base": [1200, 100, 300, 0, 0, 0] })));
    assert!(findings(&plan).faults.iter().any(|fault| fault.message.starts_with("A4 would reach")));
    let base = findings(&plan).placement.unwrap().value;
    assert_eq!(kinds(plan, arm("kr60-3", json!({ "base": base }))), NONE);
}

#[test]
fn export_with_faults_needs_an_override_and_says_so_in_the_header() {
    let plan = in_cell(flat(), arm("kr16-2", json!({ "base": [4000, 0, 0, 0, 0, 0] })));
    let refusal = common::refusal(plan.write(Format::Krl));
    assert!(refusal.setting() == Some("allow_faults") && refusal.to_string().contains("out of the arm's reach"));
    assert!(text(&machine::export(&plan, Format::Krl, DESPITE_FAULTS).unwrap()).contains("DESPITE FAULTS"));
    assert_eq!(common::report(&plan)["machine"]["faults"][0]["kind"], "reach");
    assert_eq!(plan.digest(), flat().digest());
    // The whole path is one stretch, which is marked all along.
    assert!(findings(&plan).fault_count == 1 && machine::overview(&plan).unwrap().marks.len() > 100);
}

#[test]
fn playback_puts_the_arms_tool_on_the_path() {
    let plan = in_cell(funnel(), arm("kr60-3", json!({})));
    let duration = machine::overview(&plan).unwrap().duration;
    for share in [0.1, 0.37, 0.9] {
        let moment = machine::moment(&plan, share * duration).unwrap();
        let (flange, place) = (nalgebra::Vector3::from(moment.arm[5]), nalgebra::Vector3::from(moment.place));
        let axis = (nalgebra::Vector3::from(moment.tip) - place) / 12.0;
        assert!((flange - (place + 300.0 * axis + nalgebra::Vector3::new(1400.0, 100.0, 700.0))).norm() < 1e-6);
        assert!((place - nalgebra::Vector3::from(plan.toolpath().moves()[moment.done].position)).norm() < 8.0);
    }
}

#[test]
fn the_approach_is_cut_short_where_it_would_run_into_the_plate() {
    // The duct ends pointing down at its plate, with no room there for the whole approach.
    let settings = json!({ "section": ["circle:30", "circle:30"], "centreline": "arc:150,105", "layer_height": 1.5 });
    let plan = crate::planned(Planner::Sweep, &[], settings);
    let plan = in_cell(plan, json!({ "approach": 400 }));
    let steps = crate::read::krl(&plan.write(Format::Krl).unwrap()).steps;
    let last =
        (steps[steps.len() - 1].to - nalgebra::Vector3::from(plan.toolpath().moves().last().unwrap().position)).norm();
    assert!((1.0..399.0).contains(&last), "{last}");
}
