//! Speeds, power, patterns, aim, the pivot and the checks.

use std::f64::consts::{PI, TAU};

use meltpath::{Format, Plan};
use serde_json::{Value, json};

use crate::common::{figure, refusal};
use crate::measure::{assert_near, axis, degrees, greatest, layers, length, middle, point, volume, walls};
use crate::shapes::{Point, cone, off_bend, pipe_bend, solid, surface};
use crate::{assert_sound, from_loft, from_mesh};

fn elbow(settings: Value) -> Plan {
    from_loft(&["circle:30"; 2], "arc:60,60", settings).unwrap()
}

#[test]
fn speed_goes_as_one_over_the_distance_from_the_bends_axis() {
    let plan = elbow(json!({ "pattern": "rings", "speed": 10 }));
    assert_eq!(plan.report().laser_starts, plan.report().layers);
    for step in walls(&plan) {
        let (_, [inward, _]) = off_bend(60.0, middle(step));
        assert_near(step[1].speed / (10.0 * 60.0 / (60.0 - inward)), 1.0, 0.01);
    }
    for layer in layers(&plan) {
        assert_eq!(layer[0][0].position, layer[layer.len() - 1][1].position);
    }
}

#[test]
fn the_metal_laid_is_the_walls_volume() {
    // By Pappus's theorem.
    let wall = |thickness: f64| TAU * 15.0 * thickness * 60.0 * PI / 3.0;
    let cases = [
        (json!({ "width": 2 }), 2.0),
        (json!({ "width": 2, "pattern": "rings" }), 2.0),
        (json!({ "width": 2, "wall_thickness": 5 }), 5.0),
    ];
    for (mut settings, thickness) in cases {
        settings["end_stock"] = json!(false);
        assert_near(volume(&elbow(settings)) / wall(thickness), 1.0, 0.005);
    }
}

#[test]
fn the_helix_rises_steadily_between_flat_ends() {
    let plan = from_loft(&["circle:30"; 2], "line:30", json!({ "layer_height": 0.5 })).unwrap();
    assert_sound(&plan);
    assert!(walls(&plan).all(|[from, to]| to.position[2] >= from.position[2]));
    let layers = layers(&plan);
    assert_eq!(layers.len(), 61);
    assert!(layers[0].iter().all(|step| step[1].position[2] == 0.0));
    assert!(layers[60].iter().flatten().all(|step| step.position[2] == 30.0));
    for &step in layers[15..45].iter().flatten() {
        assert_near(point(step[1]).z - point(step[0]).z, 0.5 * length(step) / (PI * 30.0), 1e-3);
    }
}

#[test]
fn starts_and_stops_avoid_the_highest_and_lowest_units() {
    // The bend turns from the xz plane to the yz plane.
    for pattern in ["helix", "rings"] {
        let plan =
            from_loft(&["circle:30"; 2], "spline:12,0,50,30,10,100,45,50,140", json!({ "pattern": pattern })).unwrap();
        for layer in layers(&plan) {
            let [fastest, slowest] =
                [1.0, -1.0].map(|sign| sign * greatest(layer.iter().map(|step| sign * step[1].speed)));
            if fastest > 1.15 * slowest && pattern == "rings" || layer[0][1].layer == 0 {
                assert_near((layer[0][1].speed - slowest) / (fastest - slowest), 0.5, 0.3);
            }
        }
    }
}

#[test]
fn power_ramps_down_and_then_holds() {
    let cases = [
        (json!({}), 4000.0, 2100.0, 20),
        (json!({ "power": 1050 }), 2000.0, 1050.0, 20),
        (json!({ "power": 5000 }), 5000.0, 5000.0, 20),
        (json!({ "power": 900, "start_power": 1200, "ramp_layers": 6 }), 1200.0, 900.0, 6),
    ];
    for (settings, first, held, count) in cases {
        for [_, step] in walls(&elbow(settings)) {
            assert_near(step.power, first + (held - first) * f64::from(step.layer.min(count)) / f64::from(count), 1e-3);
        }
    }
}

#[test]
fn a_thick_wall_gets_evenly_spaced_beads_and_one_start() {
    let [inner, outer] = [16.0, 24.0].map(|radius| pipe_bend(120.0, 0.3, radius));
    let drawn = from_mesh(&solid(&inner, &outer), json!({ "width": 3 })).unwrap();
    let given = from_mesh(&surface(&pipe_bend(120.0, 0.3, 20.0)), json!({ "width": 3, "wall_thickness": 8 })).unwrap();
    for plan in [drawn, given] {
        assert_eq!((plan.report().laser_starts, figure(&plan, "beads"), plan.warnings().count()), (1, 4.0, 0));
        for step in walls(&plan) {
            let (_, [x, y]) = off_bend(120.0, middle(step));
            assert_near(libm::hypot(x, y), 17.0 + 2.0 * f64::from(step[1].region), 0.05);
            assert_near(step[1].speed / (8.5 * 120.0 / (120.0 - x)), 1.0, 0.02);
        }
    }
}

#[test]
fn a_wall_that_thins_loses_beads() {
    let mesh = solid(&cone(40.0, [26.0, 28.0]), &cone(40.0, [34.0, 32.0]));
    let plan = from_mesh(&mesh, json!({ "width": 3, "end_stock": false })).unwrap();
    let beads: Vec<f64> =
        layers(&plan).iter().map(|layer| greatest(layer.iter().map(|step| f64::from(step[1].region) + 1.0))).collect();
    assert_eq!([beads[0], beads[beads.len() - 1]], [4.0, 2.0]);
    assert_near(volume(&plan) / (TAU * 30.0 * 6.0 * 40.0), 1.0, 0.015);
}

#[test]
fn the_nozzle_follows_the_centreline_or_the_wall() {
    let mesh = surface(&cone(30.0, [15.0, 30.0]));
    let upright = from_mesh(&mesh, json!({})).unwrap();
    assert!(walls(&upright).all(|step| degrees(axis(step[1]), Point::z()) < 0.01));
    let leaning = from_mesh(&mesh, json!({ "aim": "wall" })).unwrap();
    assert_sound(&leaning);
    for [_, step] in walls(&leaning) {
        assert_near(degrees(axis(step), point(step) - Point::new(0.0, 0.0, -30.0)), 0.0, 0.6);
    }
}

/// Position and speed of each row of pivot.csv.
fn pivot_rows(plan: &Plan) -> Vec<(Point, f64)> {
    let text = String::from_utf8(plan.write(Format::Pivot).unwrap().remove(0).bytes).unwrap();
    let row = |row: &str| {
        let numbers: Vec<f64> = row.split(',').skip(3).map(|cell| cell.parse().unwrap()).collect();
        (Point::from_column_slice(&numbers[..3]), numbers[6])
    };
    text.lines().skip(1).map(row).collect()
}

#[test]
fn the_pivot_is_displaced_by_the_papers_equations_and_only_once() {
    let plain = elbow(json!({}));
    let coinciding = elbow(json!({ "defocus": -8.57, "pivot": 8.57 }));
    assert!(coinciding.write(Format::Pivot).unwrap()[0].bytes == plain.write(Format::Csv).unwrap()[0].bytes);

    let plan = elbow(json!({ "defocus": -8.57, "pivot": 48.57 }));
    assert_eq!(plan.digest(), plain.digest());
    let (moves, pivots) = (plan.toolpath().moves(), pivot_rows(&plan));
    assert_eq!(moves.len(), pivots.len());
    let tilt = |index: usize| libm::atan2(moves[index].axis[0], moves[index].axis[2]);
    for (from, to) in (2..moves.len() - 900).step_by(37).map(|from| (from, from + 1 + from % 800)) {
        let (alpha, beta) = (tilt(from), tilt(to) - tilt(from));
        let chord = 2.0 * 40.0 * libm::sin(beta / 2.0);
        let expected = Point::new(libm::cos(alpha + beta / 2.0), 0.0, -libm::sin(alpha + beta / 2.0)) * chord;
        let extra = (pivots[to].0 - pivots[from].0) - (point(&moves[to]) - point(&moves[from]));
        assert_near((extra - expected).norm(), 0.0, 1e-3);
        let seconds = (pivots[from].0 - pivots[from - 1].0).norm() / pivots[from].1;
        assert_near(seconds, length([&moves[from - 1], &moves[from]]) / moves[from].speed, 1e-4);
    }
}

#[test]
fn crossing_layers_are_refused_on_the_inside_of_the_bend() {
    let error = refusal(from_loft(&["circle:60"; 2], "arc:25,60", json!({})));
    assert!(error.to_string().contains("would cross"), "{error}");
    assert!(Point::from(error.place().unwrap()).x > 25.0);
}

#[test]
fn layers_are_spaced_to_keep_a_tight_bend_within_the_speed_limits() {
    // At even spacing the inside would need 1 / 0.6 times the speed.
    assert_sound(&from_loft(&["circle:40"; 2], "arc:50,60", json!({})).unwrap());
}

#[test]
fn a_wall_that_would_grow_toward_the_nozzle_is_not_to_be_run() {
    // The inside of this bend needs a fifth of the outside's height, and the limits allow a third.
    let verdict = |degrees: u32| {
        let plan = from_loft(&["circle:40"; 2], &format!("arc:30,{degrees}"), json!({ "width": 3 })).unwrap();
        assert!(plan.warnings().any(|warning| warning.contains("too high")));
        plan.report().verdict().1.to_string()
    };
    assert!(verdict(15).starts_with("Plan ready"), "{}", verdict(15));
    assert_eq!(verdict(120), "Do not run: the build ends far off its height");
}

#[test]
fn each_fault_is_marked_and_its_fixes_cure_it() {
    let cases = [
        (["circle:40", "circle:40"], "arc:36,60", "above the limit", "Speed out of limits"),
        (["circle:20", "circle:70"], "line:25", "leak", "Step too large"),
    ];
    for (sections, centreline, words, marks) in cases {
        let plan = from_loft(&sections, centreline, json!({ "width": 3 })).unwrap();
        let warning = plan.report().warnings.iter().find(|warning| warning.message.contains(words)).unwrap();
        assert!(warning.place.is_some() && !warning.fixes.is_empty());
        assert!(plan.scene().items.iter().any(|item| item.name == marks));
        assert!(walls(&plan).all(|step| (5.1..=13.6).contains(&step[1].speed)));
        for fix in &warning.fixes {
            assert_sound(&from_loft(&sections, centreline, json!({ "width": 3, fix.setting: fix.value })).unwrap());
        }
    }
}

#[test]
fn a_wall_that_does_not_suit_the_bead_is_pointed_out() {
    let thin = from_mesh(&solid(&cone(20.0, [14.0; 2]), &cone(20.0, [16.0; 2])), json!({})).unwrap();
    assert_eq!(thin.report().warnings[0].fixes[0].value, 2.0);
    let narrow = from_loft(&["circle:5"; 2], "line:20", json!({})).unwrap();
    assert!(narrow.warnings().any(|warning| warning.contains("would close it")));
    let closed = refusal(from_loft(&["circle:20"; 2], "line:20", json!({ "wall_thickness": 24 })));
    assert_eq!(closed.setting(), Some("wall_thickness"));
}

#[test]
fn a_first_layer_above_the_given_power_is_pointed_out() {
    let warned = |power: serde_json::Value| {
        let mut settings = json!({ "section": ["circle:40", "circle:40"], "centreline": "line:20" });
        settings.as_object_mut().unwrap().extend(power.as_object().unwrap().clone());
        let plan = crate::common::plan(meltpath::Planner::Sweep, &[], settings).unwrap();
        plan.warnings().any(|warning| warning.contains("runs at 2000 W"))
    };
    assert!(warned(json!({ "power": 1050 })) && !warned(json!({ "power": 1050, "start_power": 2000 })));
}
