//! Fixtures and touch-off.

use meltpath::shell::machine::{self, Cell};
use meltpath::{Format, Input, Job, Plan, shell};
use serde_json::{Value, json};

use crate::common::{self, box_between};
use crate::controller::{Vector, from_angles};
use crate::{arm, cell, slab};

fn with_clamp(values: Value, low: [f64; 3], high: [f64; 3]) -> Cell {
    let (mut cell, file) = (cell(values), Input::new("clamp.stl", common::stl(&box_between(low, high))));
    machine::add_fixture(&mut cell, &file, &shell::read::settings()).unwrap();
    cell
}

fn faults(plan: &Plan) -> Vec<String> {
    machine::overview(plan).unwrap().findings.faults.iter().map(|fault| fault.message.to_string()).collect()
}

/// Two pads 80 mm apart, by way of a stored job.
fn pads_in(cell: &Cell) -> Plan {
    let pads = [box_between([0.0; 3], [10.0, 10.0, 1.2]), box_between([90.0, 0.0, 0.0], [100.0, 10.0, 1.2])].concat();
    let (mut job, inputs) = common::job(meltpath::Planner::Fill, &[("part", &common::stl(&pads))], json!({})).unwrap();
    job.set_cell(&cell.to_json()).unwrap();
    meltpath::plan(&Job::from_json(&job.to_json()).unwrap(), &inputs, &|_, _| true).unwrap()
}

#[test]
fn travel_goes_over_a_clamp_that_the_checks_would_find() {
    let clamped = with_clamp(json!({}), [45.0, -30.0, 0.0], [55.0, 40.0, 30.0]);
    let mut blind = pads_in(&cell(json!({})));
    blind.replace_cell(Some(clamped.clone()), &|_, _| true).unwrap();
    assert!(faults(&blind)[0].contains("would hit a fixture") && blind.write(Format::Krl).is_err());

    let plan = pads_in(&clamped);
    assert!(faults(&plan).is_empty() && plan.warnings().count() == 0);
    let crossings =
        plan.toolpath().moves().windows(2).filter(|pair| (pair[0].position[0] < 50.0) != (pair[1].position[0] < 50.0));
    assert!(crossings.clone().count() >= 2 && crossings.flatten().all(|end| end.position[2] > 30.0));
    assert_eq!(plan.report().deposit_length, blind.report().deposit_length);
    assert!(
        plan.write(Format::Stock).unwrap() == blind.write(Format::Stock).unwrap(),
        "a clamp is no metal of the part"
    );
}

#[test]
fn the_nozzle_leans_away_from_a_tall_jaw_and_the_fixture_frame_moves_it() {
    let jaw = |frame: [f64; 6]| {
        pads_in(&with_clamp(json!({ "fixture_frame": frame }), [-30.0, -20.0, 0.0], [-12.0, 30.0, 60.0]))
    };
    let near = jaw([0.0; 6]);
    assert!(faults(&near).is_empty(), "{:?}", faults(&near));
    assert!(near.toolpath().moves().iter().any(|step| step.laser() && step.axis[0] > 0.1));
    assert!(jaw([-100.0, 0.0, 0.0, 0.0, 0.0, 0.0]).toolpath().moves().iter().all(|step| step.axis[2] == 1.0));
}

#[test]
fn a_low_clamp_under_the_beam_is_a_fault_and_a_plate_under_the_bead_is_none() {
    let checked = |low, high| {
        let mut plan = slab(json!({}));
        plan.replace_cell(Some(with_clamp(json!({}), low, high)), &|_, _| true).unwrap();
        faults(&plan)
    };
    assert!(checked([15.0, -5.0, 0.0], [30.0, 5.0, 2.0])[0].contains("beam would fall on a fixture"));
    assert!(checked([-20.0, -20.0, -10.0], [50.0, 50.0, 0.0]).is_empty());
}

#[test]
fn a_fixture_that_is_no_mesh_or_is_damaged_is_refused() {
    let points = Input::new("points.xyz", b"0 0 0\n1 0 0\n0 1 0\n1 1 1\n".to_vec());
    let refusal = common::refusal(machine::add_fixture(&mut cell(json!({})), &points, &shell::read::settings()));
    assert!(refusal.to_string().contains("points.xyz is no mesh"));
    let mut stored: Value = serde_json::from_str(&with_clamp(json!({}), [0.0; 3], [1.0; 3]).to_json()).unwrap();
    let packed = stored["cell"]["fixtures"][0]["mesh"].as_str().unwrap().to_owned();
    for wrong in [json!(packed[..packed.len() / 2]), json!(""), json!(7)] {
        stored["cell"]["fixtures"][0]["mesh"] = wrong;
        assert_eq!(common::refusal(cell(stored["cell"].clone()).validate()).setting(), Some("fixtures"));
    }
}

/// A rectangle's corners, each with where it lies for this base.
fn probed([x, y, z, a, b, c]: [f64; 6]) -> Vec<[f64; 6]> {
    let row = |[px, py]: [f64; 2]| {
        let at = from_angles([a, b, c]) * Vector::new(px, py, 0.0) + Vector::new(x, y, z);
        [px, py, 0.0, at.x, at.y, at.z]
    };
    [[0.0, 0.0], [100.0, 0.0], [100.0, 60.0], [0.0, 60.0]].map(row).to_vec()
}

#[test]
fn a_touch_off_finds_the_base_in_each_kind_of_cell() {
    let table = json!({ "positioner": true, "table_frame": [1000, 0, 200, 0, 0, 0], "table_height": 50 });
    for (values, origin) in [
        (arm("kr60-3", json!({})), [1200.0, -80.0, 310.0]),
        // Its controller's zero is level with axis 2.
        (arm("m20ia", json!({})), [1200.0, -80.0, 310.0 + 525.0]),
        (arm("irb4600", table), [200.0, -80.0, 60.0]),
    ] {
        let found = machine::touch_off(&cell(values), &probed([1200.0, -80.0, 310.0, 125.0, 1.5, -2.0])[..3]).unwrap();
        assert_eq!(found.base[..], [origin, [125.0, 1.5, -2.0]].concat());
        assert!(found.residual < 1e-9 && found.warnings.is_empty());
    }
}

#[test]
fn a_touch_off_gives_its_residual_and_refuses_points_that_fix_nothing() {
    let touched = |rows: &[[f64; 6]]| machine::touch_off(&cell(json!({})), rows);
    // A twist that no rigid motion takes up.
    let twisted = |by: f64| {
        let mut rows = probed([900.0, 0.0, 400.0, 0.0, 0.0, 0.0]);
        rows.iter_mut().zip([by, -by, by, -by]).for_each(|(row, by)| row[5] += by);
        touched(&rows)
    };
    assert!((twisted(0.2).unwrap().residual - 0.2).abs() < 1e-9 && twisted(0.2).unwrap().warnings.is_empty());
    assert!(twisted(0.8).unwrap().warnings[0].contains("by 0.80 mm") && twisted(6.0).is_err());
    let in_line = [0.0, 50.0, 100.0].map(|x: f64| [x, 0.5 * (x == 50.0) as u8 as f64, 0.0, x, 0.0, 0.0]);
    assert!(common::refusal(touched(&in_line)).to_string().contains("one line"));
    assert!(common::refusal(touched(&in_line[..2])).to_string().contains("three points"));
    let mut swapped = probed([0.0; 6]);
    swapped.iter_mut().for_each(|row| row[4] = 60.0 - row[4]);
    assert!(touched(&swapped).unwrap().warnings[0].contains("180° from upright"));
}
