//! The nozzle's axis, against walls whose clearance is known in closed form.

use std::f64::consts::{PI, TAU};

use meltpath::shell::machine::{self, Cell};
use meltpath::{Move, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, box_between, figure, filled_box, in_order, refusal};
use crate::shapes::{along, beads, degrees, largest, on_mesh, patch, plate, round_z, shaft};
use crate::{Vector, merged, place, warns};

/// How far the usual nozzle reaches from the origin in a direction: the farther of its two rims.
fn reach(step: &Move, direction: Vector) -> f64 {
    let (cosine, sine) = (direction.dot(&Vector::from(step.axis)), direction.cross(&Vector::from(step.axis)).norm());
    let rims = [(12.0, 5.0), (92.0, 5.0 + 80.0 * libm::tan(25f64.to_radians()))];
    place(step).dot(&direction) + largest(rims.map(|(along, radius)| along * cosine + radius * sine))
}

fn fastest_turn(plan: &Plan) -> f64 {
    let rate = |pair: &[Move]| {
        let turn = Vector::from(pair[0].axis).cross(&Vector::from(pair[1].axis)).norm();
        libm::asin(turn.min(1.0)).to_degrees() * pair[1].speed / (place(&pair[1]) - place(&pair[0])).norm()
    };
    largest(plan.toolpath().moves().windows(2).map(rate))
}

/// A pad from x = −60 to 0, with a wall 200 mm high at x = `gap`.
fn beside_a_wall(gap: f64, settings: Value, cell: Option<Value>) -> meltpath::Result<Plan> {
    let pad = patch([1, 1], |u, v| Vector::new(60.0 * u - 60.0, 12.0 * v, 0.0));
    let mesh = common::stl(&[pad, box_between([gap, -200.0, 0.0], [gap + 5.0, 200.0, 200.0])].concat());
    let area = json!({ "area": [{ "face": [-30, 6, 0] }] });
    let (mut job, inputs) = common::job(Planner::Clad, &[("surface", &mesh)], merged(area, settings))?;
    cell.map(|cell| job.set_cell(&json!({ "version": 1, "cell": cell }).to_string())).transpose()?;
    in_order([(job, inputs)])
}

#[test]
fn the_nozzle_leans_from_a_wall_by_little_more_than_it_must() {
    let plan = beside_a_wall(1.0, json!({}), None).unwrap();
    assert!(plan.toolpath().moves().iter().all(|step| reach(step, Vector::x()) < 1.0));
    // Upright, the back of the cone is 42.3 mm in radius. To come within 1 mm takes a lean of 24.1°.
    assert!((24.1..27.5).contains(&figure(&plan, "lean")), "{}", figure(&plan, "lean"));
    assert!(beads(&plan).all(|step| step.position[0] > -57.0 || degrees(step.axis, Vector::z()) < 0.5));
    assert!(figure(&plan, "covered") > 99.0 && !warns(&plan, "left bare") && fastest_turn(&plan) <= 120.0);
    let aside = beside_a_wall(60.0, json!({}), None).unwrap();
    assert_eq!(plan.report().laser_starts, aside.report().laser_starts);
    // Only the way in comes over the wall.
    assert!(aside.toolpath().moves()[1..].iter().all(|step| step.position[2] < 5.0 && step.axis[2] == 1.0));
}

#[test]
fn what_no_allowed_lean_reaches_is_left_bare_and_shown() {
    // Leaning by 10°, the cone reaches 42.3 cos 10° − 92 sin 10° = 25.7 mm.
    let plan = beside_a_wall(1.0, json!({ "max_lean": 10 }), None).unwrap();
    assert!(beads(&plan).all(|step| degrees(step.axis, Vector::z()) < 10.01 && reach(step, Vector::x()) < 1.0));
    assert!((-30.0..-24.7).contains(&largest(beads(&plan).map(|step| step.position[0]))));
    let share = figure(&plan, "left_bare") / (figure(&plan, "left_bare") + plan.report().deposit_length);
    assert!((100.0 * (1.0 - share) - figure(&plan, "covered")).abs() < 4.0);
    assert!(warns(&plan, "is left bare") && plan.scene().items.iter().any(|item| item.name == "Left bare"));
}

#[test]
fn the_cells_own_nozzle_and_axes_are_the_ones_planned_for() {
    let slim = beside_a_wall(12.0, json!({}), Some(json!({ "cone_angle": 5 }))).unwrap();
    assert!(beads(&slim).all(|step| step.axis == [0.0, 0.0, 1.0]) && !warns(&slim, "left bare"));
    let stiff = beside_a_wall(12.0, json!({}), Some(json!({ "machine": "three-axis" }))).unwrap();
    assert!(beads(&stiff).all(|step| step.axis == [0.0, 0.0, 1.0] && reach(step, Vector::x()) < 12.0));
    assert!(warns(&stiff, "left bare") && machine::overview(&stiff).unwrap().findings.fault_count == 0);
}

#[test]
fn a_deep_bore_is_clad_only_near_its_mouths() {
    let bore = patch([48, 16], |u, v| round_z(20.0, u, 160.0 * v));
    let plan = on_mesh(&bore, json!({ "other_side": true, "max_lean": 50, "pattern": "rings", "width": 6 })).unwrap();
    assert!(warns(&plan, "is left bare") && beads(&plan).all(|step| (step.position[2] - 80.0).abs() > 40.0));
    // The beam's own line leaves by a mouth.
    for step in beads(&plan) {
        let mut beam = (1..200).map(|along| place(step) + Vector::from(step.axis) * f64::from(along));
        assert!(beam.all(|point| point.xy().norm() < 20.0 || !(0.0..160.0).contains(&point.z)));
    }
    let narrow = refusal(on_mesh(&shaft(6.0, 12.0), json!({ "other_side": true, "max_lean": 0 })));
    assert!(narrow.to_string().starts_with("No bead can be laid"), "{narrow}");
}

/// A roof along y, whose two faces meet in a ridge of this radius and turn the normal by `turn` radians.
fn roof(radius: f64, turn: f64) -> Vec<common::Triangle> {
    patch([42, 1], |u, v| {
        let (sine, cosine) = libm::sincos(turn * ((u * 42.0 - 21.0) / 40.0).clamp(-0.5, 0.5));
        let run = if u == 0.0 || u == 1.0 { 30.0 * (2.0 * u - 1.0) } else { 0.0 };
        Vector::new(radius * sine + run * cosine, 20.0 * v, radius * cosine - run * sine)
    })
}

#[test]
fn a_turn_is_begun_early_or_avoided_and_else_the_track_ends() {
    let across = json!({ "direction": [1, 0, 0] });
    let starts = |plan: &Plan| plan.report().laser_starts;
    // On the normal, the nozzle would turn at 1,146°/s.
    let early = on_mesh(&roof(0.5, 0.9), across.clone()).unwrap();
    assert!(fastest_turn(&early) <= 120.0 && starts(&early) == 13, "{}", fastest_turn(&early));
    let ended = on_mesh(&roof(0.5, 2.4), across.clone()).unwrap();
    assert!(fastest_turn(&ended) <= 120.0 && starts(&ended) > 13 && warns(&ended, "ends and starts again"));
    assert!(figure(&ended, "covered") > 97.0 && figure(&ended, "turn_rate") <= 120.0);
    let lengthwise = on_mesh(&roof(0.5, 2.4), json!({})).unwrap();
    assert!(!warns(&lengthwise, "ends and starts again") && figure(&lengthwise, "turn_rate") < 20.0);
    let gentle = on_mesh(&roof(0.5, 0.9), merged(across, json!({ "max_turn_rate": 20 }))).unwrap();
    assert!(fastest_turn(&gentle) <= 20.0);
    let moves = early.toolpath().moves().windows(2).filter(|pair| pair[1].laser());
    assert!(moves.into_iter().all(|pair| (place(&pair[1]) - place(&pair[0])).norm() > 0.15));
}

#[test]
fn work_from_below_is_pointed_out() {
    let lying = patch([90, 1], |u, v| round_z(15.0, u, 20.0 * v).zxy());
    assert!(warns(&on_mesh(&lying, json!({})).unwrap(), "works from below, up to 1"));
    assert!(!warns(&on_mesh(&lying, json!({ "max_tilt": 90 })).unwrap(), "from below"));
    assert!(!warns(&on_mesh(&plate(20.0, 10.0), json!({})).unwrap(), "from below"));
}

#[test]
fn travel_stays_near_a_blade_that_leans() {
    // Every track ends on the side that faces down.
    let blade = patch([64, 6], |u, v| {
        let (sine, cosine) = libm::sincos(TAU * u + PI);
        Vector::new(20.0 * cosine, 3.0 * sine + 25.0 * v, 55.0 * v)
    });
    let plan = on_mesh(&blade, json!({ "direction": [0, 0.4, 1], "order": "one-way" })).unwrap();
    let (low, high) = (Vector::new(-20.0, -3.0, 0.0), Vector::new(20.0, 28.0, 55.0));
    assert!(plan.toolpath().moves().iter().all(|step| (place(step) - place(step).sup(&low).inf(&high)).norm() < 50.0));
    assert!(figure(&plan, "covered") > 90.0 && fastest_turn(&plan) <= 120.0);
}

#[test]
fn a_layer_over_air_is_told_with_its_reach_and_length() {
    let table = [box_between([0.0; 3], [10.0, 10.0, 6.0]), box_between([0.0, 0.0, 6.0], [65.0, 10.0, 7.2])].concat();
    for planner in [Planner::Fill, Planner::Islands] {
        let plan = common::plan(planner, &[("part", &common::stl(&table))], json!({ "spacing": 2 })).unwrap();
        // The first layer of the top, whose last bead runs about 1 mm inside its end.
        let over_air = along(&plan, true).iter().filter(|(point, step)| step.layer == 10 && point.x > 10.6).count();
        assert!((figure(&plan, "hanging") / (0.1 * over_air as f64) - 1.0).abs() < 0.1, "{}", figure(&plan, "hanging"));
        assert!(warns(&plan, "hangs up to 53.") || warns(&plan, "hangs up to 54."));
    }
    assert!(!warns(&in_order([filled_box([0.0; 3], [10.0, 10.0, 6.0], json!({}))]).unwrap(), "no metal under"));
}

#[test]
fn every_sample_runs_without_a_fault_in_a_stock_cell() {
    // The head stands at 45° to the flange. One in line with it could not go all round the dome.
    let arm = |machine: &str| json!({ "machine": machine, "tool": [150, 0, 250, 0, 45, 0] });
    for &planner in Planner::ALL {
        let (mut job, inputs) = meltpath::sample(planner).unwrap();
        job.set_cell(r#"{ "version": 1, "cell": {} }"#).unwrap();
        let mut plan = in_order([(job, inputs)]).unwrap();
        assert!(!warns(&plan, "left bare") && !warns(&plan, "no metal under"), "{planner:?}");
        assert_eq!(machine::overview(&plan).unwrap().findings.summary(), None, "{planner:?}");
        for mut cell in [arm("kr210-r2700-2"), arm("irb4600")] {
            if planner == Planner::Grow {
                // Its blades stand all round their hub, and a positioner turns each one up.
                (cell["positioner"], cell["table_frame"]) = (json!(true), json!([1600, 0, 600, 0, 0, 0]));
            }
            let mut findings = |cell: &Value| {
                let cell = Cell::from_values(cell.as_object().unwrap().clone()).unwrap();
                plan.replace_cell(Some(cell), &|_, _| true).unwrap();
                let findings = machine::overview(&plan).unwrap().findings;
                (findings.placement, findings.summary().map(|summary| summary.to_string()))
            };
            if let Some(placement) = findings(&cell).0 {
                cell[placement.setting] = json!(placement.value);
            }
            assert_eq!(findings(&cell).1, None, "{planner:?} in {cell}");
        }
    }
}

#[test]
fn tracks_that_a_post_cuts_are_laid_one_side_after_the_other() {
    // Upright, the nozzle keeps 43 mm from the post, which so cuts every track of the pad.
    let pad = patch([1, 1], |u, v| Vector::new(160.0 * u - 80.0, 30.0 * v, 0.0));
    let mesh = common::stl(&[pad, box_between([-5.0, 32.0, 0.0], [5.0, 40.0, 200.0])].concat());
    let settings = json!({ "area": [{ "face": [-30, 6, 0] }], "max_lean": 0 });
    let plan = common::plan(Planner::Clad, &[("surface", &mesh)], settings).unwrap();
    let starts = plan.toolpath().moves().windows(2).filter(|pair| !pair[0].laser() && pair[1].laser());
    let starts: Vec<Vector> = starts.map(|pair| place(&pair[0])).collect();
    let sides: Vec<&[Vector]> = starts.chunk_by(|one, other| (one.x < 0.0) == (other.x < 0.0)).collect();
    assert!(starts.len() > 30 && sides.len() == 2, "{} starts, {} sides", starts.len(), sides.len());
    // Each bead still leans on the one before.
    assert!(sides.iter().all(|side| side.windows(2).all(|pair| ((pair[1].y - pair[0].y).abs() - 1.6).abs() < 0.2)));
}
