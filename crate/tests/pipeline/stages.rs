//! The contract of the stages after planning: each keeps its promise on every planner.

use meltpath::shell::machine::{self, Cell};
use meltpath::{Format, Move, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, filled_box, in_order};
use crate::{Vector, coated_shaft, duct, levelling, merged, place, warns};

/// A small job of three layers or more, with speeds that vary.
pub fn small(planner: Planner, settings: Value) -> Plan {
    let job = match planner {
        Planner::Fill => filled_box([0.0; 3], [20.0, 9.0, 3.0], settings),
        Planner::Islands => {
            let part = common::stl(&common::box_between([0.0; 3], [60.0, 9.0, 1.8]));
            common::job(planner, &[("part", &part)], merged(json!({ "island_size": 20 }), settings)).unwrap()
        }
        Planner::Compensate => levelling(|_, _| 0.0, settings),
        Planner::Clad => coated_shaft(merged(json!({ "layers": 3 }), settings)),
        Planner::Sweep => duct("arc:40,6", settings),
        Planner::Grow => {
            let (part, base) = (([0.0; 3], [20.0, 9.0, 3.0]), ([-5.0, -5.0, -3.0], [25.0, 14.0, 0.0]));
            let [part, base] = [part, base].map(|(low, high)| common::stl(&common::box_between(low, high)));
            common::job(planner, &[("part", &part), ("on", &base)], settings).unwrap()
        }
        Planner::Repair => common::worn_box([20.0, 9.0, 7.0], 4.0, settings),
        _ => panic!("a new planner needs a job here"),
    };
    in_order([job]).unwrap()
}

/// Each laser-on move with its start.
fn beads(plan: &Plan) -> impl Iterator<Item = (Vector, &Move)> {
    plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser()).map(|pair| (place(&pair[0]), &pair[1]))
}

/// Judges each planner's job with these settings, once it is seen to lay its beads where it does without them.
fn on_every_planner(settings: Value, judge: impl Fn(Planner, &Plan)) {
    for &planner in Planner::ALL {
        let (plain, changed) = (small(planner, json!({})), small(planner, settings.clone()));
        let lines = |plan: &Plan| beads(plan).map(|(from, step)| (from, step.position, step.layer)).collect::<Vec<_>>();
        assert!(lines(&plain) == lines(&changed) && changed.report().layers >= 3, "{planner:?} moved its beads");
        judge(planner, &changed);
    }
}

#[test]
fn leads_run_in_line_with_each_bead_and_at_its_speed() {
    on_every_planner(json!({ "lead_in": 4, "lead_out": 2 }), |planner, plan| {
        let mut leads = 0;
        for three in plan.toolpath().moves().windows(3).filter(|three| three[1].laser() != three[2].laser()) {
            let (before, after) = (place(&three[1]) - place(&three[0]), place(&three[2]) - place(&three[1]));
            let (lead, length) = if three[2].laser() { (before, 4.0) } else { (after, 2.0) };
            // A lead keeps the nozzle's distance where the bead climbs.
            assert!(
                (lead.norm() - length).abs() < 1e-3 && lead.dot(&Vector::from(three[1].axis)).abs() < 1e-3,
                "{planner:?}"
            );
            assert!(before.angle(&after) < 0.45 && three[1].speed == three[2].speed, "{planner:?}: {three:?}");
            leads += 1;
        }
        assert_eq!(leads, 2 * plan.report().laser_starts);
    });
}

#[test]
fn power_ramps_in_equal_steps() {
    on_every_planner(json!({ "power": 1000, "start_power": 1600, "ramp_layers": 2 }), |planner, plan| {
        let wanted = |layer: u32| [1600.0, 1300.0, 1000.0][layer.min(2) as usize];
        assert!(beads(plan).all(|(_, step)| step.power == wanted(step.layer)), "{planner:?}");
    });
}

/// The largest acceleration between the middles of two laser-on moves.
fn acceleration(plan: &Plan) -> f64 {
    let joints = plan.toolpath().moves().windows(3).filter(|three| three[1].laser() && three[2].laser());
    let each = joints.map(|three| {
        let lengths = (place(&three[1]) - place(&three[0])).norm() + (place(&three[2]) - place(&three[1])).norm();
        ((three[2].speed.powi(2) - three[1].speed.powi(2)).abs() - 0.01) / lengths
    });
    each.fold(0.0, f64::max)
}

#[test]
fn speed_changes_no_faster_than_the_machine_can() {
    for &planner in Planner::ALL {
        // Rings are laid at one speed, but a spiral's ends taper.
        let own = if planner == Planner::Clad { json!({ "pattern": "spiral" }) } else { json!({}) };
        let with = |limit: f64| {
            acceleration(&small(planner, merged(json!({ "speed": 40, "acceleration": limit }), own.clone())))
        };
        assert!(with(1e5) > 4.0 && with(2.0) <= 2.0, "{planner:?}: {} and {}", with(1e5), with(2.0));
    }
}

#[test]
fn a_quick_layer_is_followed_by_a_wait_which_only_the_table_shows_as_a_slow_move() {
    on_every_planner(json!({ "min_layer_time": 600 }), |planner, plan| {
        let (moves, layers) = (plan.toolpath().moves(), plan.report().layers);
        let mut seconds = vec![0.0; layers];
        for pair in moves.windows(2) {
            seconds[pair[1].layer as usize] += (place(&pair[1]) - place(&pair[0])).norm() / pair[1].speed;
        }
        // Length over speed leaves out the time to accelerate.
        assert!(seconds[..layers - 1].iter().all(|time| (590.0..607.0).contains(time)), "{planner:?}: {seconds:?}");
        assert!((plan.report().time_s - 600.0 * (layers - 1) as f64 - seconds[layers - 1]).abs() < 10.0, "{planner:?}");

        let program = String::from_utf8(plan.write(Format::Krl).unwrap().remove(0).bytes).unwrap();
        let numbers = |key: &'static str| {
            program.lines().filter_map(move |line| line.trim().strip_prefix(key)?.parse::<f64>().ok())
        };
        assert_eq!(numbers("WAIT SEC ").filter(|&wait| wait > 300.0).count(), layers - 1, "{planner:?}");
        assert!(numbers("$VEL.CP=").all(|speed| speed > 0.002), "{planner:?} crawls");
    });
}

#[test]
fn slow_travel_is_no_wait() {
    let plan = small(Planner::Fill, json!({ "travel_speed": 0.2 }));
    let program = String::from_utf8(plan.write(Format::Gcode).unwrap().remove(0).bytes).unwrap();
    // Gas and powder lead the beam, and gas trails it.
    assert_eq!(program.lines().filter(|line| line.starts_with("G4 ")).count(), 3);
}

#[test]
fn loops_do_not_start_on_their_neighbours_starts() {
    let rings = in_order([duct("line:6", json!({ "pattern": "rings" }))]).unwrap();
    for plan in Planner::ALL.iter().map(|&planner| small(planner, json!({}))).chain([rings]) {
        let passes = plan.toolpath().moves().chunk_by(|_, next| next.laser()).filter(|pass| pass.len() > 1);
        let loops: Vec<&[Move]> =
            passes.filter(|pass| (place(&pass[0]) - place(&pass[pass.len() - 1])).norm() < 0.1).collect();
        for (index, one) in loops.iter().enumerate() {
            for other in loops[..index].iter().filter(|other| other[1].layer + 1 >= one[1].layer) {
                assert!((place(&one[0]) - place(&other[0])).norm() >= plan.bead()[0], "{:?}", plan.report().planner);
            }
        }
    }
}

#[test]
fn starts_go_round_a_shaft() {
    let plan = small(Planner::Clad, json!({}));
    let starts = plan.toolpath().moves().windows(2).filter(|pair| !pair[0].laser() && pair[1].laser());
    let mut quarters = [0; 4];
    starts.for_each(|pair| {
        quarters[usize::from(pair[0].position[0] > 0.0) + 2 * usize::from(pair[0].position[1] > 0.0)] += 1
    });
    assert!(quarters.iter().all(|&count| count > plan.report().laser_starts / 8), "{quarters:?}");
}

#[test]
fn travel_keeps_off_the_beads_and_near_the_work() {
    for &planner in Planner::ALL {
        let plan = small(planner, if planner == Planner::Sweep { json!({ "pattern": "rings" }) } else { json!({}) });
        let (moves, height) = (plan.toolpath().moves(), plan.bead()[1]);
        let centre = beads(&plan).map(|(from, _)| from).sum::<Vector>() / beads(&plan).count() as f64;
        let size = beads(&plan).map(|(from, _)| (from - centre).norm()).fold(0.0, f64::max);
        // Moves that neither leave a bead nor come down to one.
        for index in (2..moves.len() - 1).filter(|&index| moves[index - 1..=index + 1].iter().all(|step| !step.laser()))
        {
            let crests = moves[..index].iter().filter(|step| step.laser());
            let crests: Vec<Vector> = crests.map(|step| place(step) + Vector::from(step.axis) * height).collect();
            for point in (0..=8).map(|step| place(&moves[index - 1]).lerp(&place(&moves[index]), f64::from(step) / 8.0))
            {
                assert!(crests.iter().all(|crest| (crest - point).norm() > 0.4), "{planner:?}, move {index}");
                assert!((point - centre).norm() < size + 50.0, "{planner:?}, move {index}");
            }
        }
    }
}

#[test]
fn every_planner_leans_from_a_wall_that_its_nozzle_would_strike() {
    for &planner in Planner::ALL {
        // The nozzle's tip is 5 mm in radius, 12 mm up.
        for (gap, strikes) in [(4.0, true), (25.0, false)] {
            let wall = filled_box([-gap - 4.0, 0.0, 0.0], [-gap, 20.0, 18.0], json!({ "spacing": 2, "level": false }));
            let base = filled_box([0.0; 3], [30.0, 20.0, 3.0], json!({}));
            let (low, high) = ([0.0, 0.0, 3.0], [30.0, 20.0, 4.2]);
            let top = match planner {
                Planner::Compensate => levelling(|_, _| 0.0, json!({})),
                Planner::Sweep => {
                    duct("line:2", json!({ "origin": [12, 10, 3], "section": ["ellipse:22,16", "ellipse:22,16"] }))
                }
                Planner::Repair => common::worn_box(high, 3.0, json!({})),
                Planner::Clad => {
                    let surface = common::stl(&common::box_between([0.0; 3], [30.0, 20.0, 3.0]));
                    common::job(planner, &[("surface", &surface)], json!({ "area": [{ "face": [9, 9, 3] }] })).unwrap()
                }
                Planner::Grow => {
                    let [part, base] = [(low, high), ([0.0; 3], [30.0, 20.0, 3.0])]
                        .map(|(low, high)| common::stl(&common::box_between(low, high)));
                    common::job(planner, &[("part", &part), ("on", &base)], json!({})).unwrap()
                }
                _ => {
                    common::job(planner, &[("part", &common::stl(&common::box_between(low, high)))], json!({})).unwrap()
                }
            };
            let mut plan = in_order([base, wall, top]).unwrap();
            assert_eq!(beads(&plan).any(|(_, step)| step.axis[0] > 0.01), strikes, "{planner:?}, {gap} mm away");
            assert!(!warns(&plan, "left bare"), "{planner:?}, {gap} mm away: {}", common::report(&plan)["warnings"]);
            plan.replace_cell(Some(Cell::default()), &|_, _| true).unwrap();
            assert_eq!(machine::overview(&plan).unwrap().findings.summary(), None, "{planner:?}, {gap} mm away");
        }
    }
}
