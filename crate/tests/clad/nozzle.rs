//! Steps, nozzle axes and travel.

use serde_json::json;

use crate::common::refusal;
use crate::shapes::*;

fn outward(point: Vector) -> Vector {
    Vector::new(point.x, point.y, 0.0)
}

#[test]
fn steps_are_equal_and_hold_the_tolerance() {
    let flat = on_mesh(&plate(30.0, 10.0), json!({"max_move": 4})).unwrap();
    let steps = tracks(&flat, 0).into_iter().flat_map(|track| track.windows(2));
    assert!(largest(steps.map(|pair| ((place(&pair[1]) - place(&pair[0])).norm() - 3.75).abs())) < 1e-3);

    // An upright nozzle does not turn, so only the chord divides these steps.
    let arch = patch([200, 1], |u, v| Vector::new(30.0 * libm::sin(u - 0.5), 10.0 * v, 30.0 * libm::cos(u - 0.5)));
    let sag = |tolerance: f64| {
        let plan = on_mesh(&arch, json!({"max_move": 50, "max_tilt": 0, "path_tolerance": tolerance})).unwrap();
        largest(along(&plan, true).iter().map(|(point, _)| 30.0 - point.xz().norm()))
    };
    assert!((0.05..0.201).contains(&sag(0.2)) && sag(0.01) < 0.011);
}

#[test]
fn the_nozzle_leads_by_the_angle_asked() {
    let plan = on_mesh(&shaft(15.0, 10.0), json!({"lead_angle": 12, "shortest_move": 0})).unwrap();
    for pair in tracks(&plan, 0).into_iter().flat_map(|track| track.windows(2)) {
        assert!((degrees(pair[1].axis, outward(place(&pair[1]))) - 12.0).abs() < 0.3);
        assert!((degrees(pair[1].axis, place(&pair[1]) - place(&pair[0])) - 78.0).abs() < 2.0);
        assert!(degrees(pair[0].axis, pair[1].axis.into()) < 1.01);
    }
}

#[test]
fn an_axial_offset_keeps_the_speed_of_the_spot() {
    // On a machine that lingers nowhere, no move has to hurry.
    let settings = json!({"axial_offset": 12, "shortest_move": 0, "acceleration": 1e5});
    let plan = on_mesh(&shaft(15.0, 10.0), settings).unwrap();
    assert!(beads(&plan).all(|step| (place(step).xy().norm() - 27.0).abs() < 0.01));
    assert!(beads(&plan).all(|step| (step.speed - 18.0).abs() < 0.2));
    assert!(warns(&plan, "above the highest speed"));
}

#[test]
fn the_tilt_limit_holds_in_travel_too() {
    let plan = on_mesh(&dome(15.0), json!({"max_tilt": 40, "order": "one-way"})).unwrap();
    assert!(plan.toolpath().moves().iter().all(|step| degrees(step.axis, Vector::z()) < 40.01));
    let mut gentle = beads(&plan).filter(|step| degrees(place(step), Vector::z()) < 39.0);
    assert!(gentle.all(|step| degrees(step.axis, place(step)) < 1.0));

    let upright = on_mesh(&dome(15.0), json!({"max_tilt": 0})).unwrap();
    assert!(warns(&upright, "left bare") && beads(&upright).all(|step| place(step).z > 7.4));
    assert_eq!(refusal(on_mesh(&shaft(10.0, 10.0), json!({"max_tilt": 10}))).setting(), Some("max_tilt"));
}

#[test]
fn travel_goes_round_the_part() {
    let plan = on_mesh(&dome(15.0), json!({"order": "one-way", "layers": 2})).unwrap();
    let moves = plan.toolpath().moves();
    for run in moves.chunk_by(|one, other| one.laser() == other.laser()).filter(|run| !run[0].laser()) {
        // All but the move that lands on the next track.
        for pair in run[..run.len() - 1].windows(2) {
            let nearest =
                -largest((0..=50).map(|step| -place(&pair[0]).lerp(&place(&pair[1]), f64::from(step) / 50.0).norm()));
            assert!(nearest > 16.5 && pair[1].position[2] > -0.01, "{nearest} {pair:?}");
        }
    }
}

#[test]
fn a_bore_is_clad_and_travelled_from_inside() {
    let plan = on_mesh(&shaft(80.0, 15.0), json!({"other_side": true, "direction": [0, 0, 1]})).unwrap();
    assert!(beads(&plan).all(|step| degrees(step.axis, -outward(place(step))) < 1.0));
    assert!(along(&plan, false).iter().all(|(point, _)| point.xy().norm() < 80.001));
    assert!(plan.warnings().count() == 0);
    // Backing off by more than the bore is wide would go through its far wall.
    assert_eq!(refusal(on_mesh(&shaft(12.0, 15.0), json!({"other_side": true, "lift": 40}))).setting(), Some("lift"));
}

#[test]
fn what_lies_under_an_overhang_is_left_bare() {
    let mut shelter = plate(40.0, 20.0);
    shelter.extend(patch([1, 1], |u, v| Vector::new(10.0 + 10.0 * u, 20.0 * v - 10.0, 2.0)));
    let plan = on_mesh(&shelter, json!({})).unwrap();
    assert!(warns(&plan, "no room for the nozzle"));
    assert!((7.5..10.0).contains(&largest(beads(&plan).map(|step| step.position[0]))));
}
