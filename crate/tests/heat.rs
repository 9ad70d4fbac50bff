//! The heat model against closed forms, and what is planned from it.

mod common;

use std::f64::consts::PI;

use common::{box_between, figure, filled_box, in_order, refusal, report, stl};
use meltpath::shell::Shape;
use meltpath::{Format, Move, Plan, Planner};
use serde_json::{Value, json};

/// In J/(mm³ K), and the W that are absorbed, of [`plain`].
const CAPACITY: f64 = 0.004;
const ABSORBED: f64 = 360.0;

fn with(mut settings: Value, more: Value) -> Value {
    settings.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    settings
}

fn steel(more: Value) -> Value {
    with(
        json!({ "heat": true, "material": "316l", "spacing": 1.6, "layer_height": 0.6, "speed": 10, "power": 900 }),
        more,
    )
}

/// Constant properties, no radiation, and a machine that loses no time.
fn plain(more: Value) -> Value {
    let properties = json!({ "conductivity": 20, "heat_capacity": 500, "absorptivity": 0.4, "emissivity": 0 });
    let machine = json!({ "acceleration": 100_000, "shortest_move": 0, "travel_speed": 5000 });
    with(with(steel(properties), machine), more)
}

fn block(size: [f64; 3], settings: Value) -> Plan {
    in_order([filled_box([0.0; 3], size, settings)]).unwrap()
}

fn wall(settings: Value) -> Plan {
    block([30.0, 3.2, 15.0], settings)
}

fn tube(settings: Value) -> Plan {
    let loft =
        json!({ "section": ["circle:20", "circle:20"], "centreline": "line:12", "width": 1.6, "start_power": 900 });
    let mut settings = with(loft, settings);
    settings.as_object_mut().unwrap().remove("spacing");
    common::plan(Planner::Sweep, &[], settings).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|value| value.as_f64().unwrap()).collect()
}

fn interpass(plan: &Plan) -> Vec<f64> {
    numbers(&report(plan)["interpass"])
}

fn length(pair: &[Move]) -> f64 {
    (0..3).map(|axis| (pair[1].position[axis] - pair[0].position[axis]).powi(2)).sum::<f64>().sqrt()
}

/// By the rows of the toolpath, of the moves that are wanted.
fn seconds(plan: &Plan, wanted: impl Fn(&Move) -> bool) -> f64 {
    plan.toolpath().moves().windows(2).filter(|pair| wanted(&pair[1])).map(|pair| length(pair) / pair[1].speed).sum()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found / expected - 1.0).abs() <= share, "{found} is not within {share} of {expected}");
}

/// With no losses, a long wait leaves all the metal at the temperature that holds what was absorbed.
#[test]
fn energy_is_conserved() {
    let closed = json!({ "plate": [16, 16, 3], "convection": 0, "min_layer_time": 600 });
    let laid = |plan: &Plan, layer: u32| seconds(plan, |step| step.laser() && step.layer < layer);
    let heat = |plan: &Plan, layer: u32| ABSORBED * laid(plan, layer) / (768.0 + 9.6 * laid(plan, layer));
    let constant = block([8.0, 8.0, 4.2], plain(closed.clone()));
    for layer in 1..7 {
        assert_near(interpass(&constant)[layer as usize] - 20.0, heat(&constant, layer) / CAPACITY, 0.005);
    }
    // 316L's specific heat is 386.7 + 0.1329 T. The second rise is of melt, which has taken 268 kJ/kg as well.
    let real = block([8.0, 8.0, 4.2], with(plain(closed), json!({ "heat_capacity": null, "conductivity": null })));
    let solid = |kelvin: f64| 386.7 * (kelvin - 293.15) + 0.1329 / 2.0 * (kelvin * kelvin - 293.15 * 293.15);
    let [first, last] = [1, 6].map(|layer| interpass(&real)[layer] + 273.15);
    assert!(first < 1670.0 && last > 1730.0);
    assert_near(8e-6 * solid(first), heat(&real, 1), 0.005);
    assert_near(8e-6 * (solid(1670.0) + 268e3 + 608.6 * (last - 1670.0)), heat(&real, 6), 0.005);
}

#[test]
fn a_lumped_body_cools_exponentially_or_by_radiation() {
    let body =
        |more: Value| block([8.0, 8.0, 1.2], with(plain(json!({ "plate": [24, 24, 3], "conductivity": 1000 })), more));
    let (capacity, area) = (CAPACITY * (24.0 * 24.0 * 3.0 + 38.4), 2.0 * 576.0 + 4.0 * 72.0 + 32.0 * 0.6);
    let after = |time: f64| interpass(&body(json!({ "convection": 50, "min_layer_time": time })))[1] - 20.0;
    let time_constant = capacity / (50e-6 * area);
    assert_near(after(210.0) / after(10.0), libm::exp(-200.0 / time_constant), 0.02);

    let wait = |limit: f64, more: Value| figure(&body(with(json!({ "max_interpass": limit }), more)), "wait_time");
    let by_gas = |limit: f64| wait(limit, json!({ "convection": 50 }));
    assert_near(by_gas(40.0) - by_gas(120.0), time_constant * libm::log(5.0), 0.02);

    // The integral of dT / (T⁴ − a⁴).
    let integral = |t: f64, a: f64| (libm::log((t - a) / (t + a)) / 2.0 - libm::atan(t / a)) / (2.0 * a.powi(3));
    let glowing = |limit: f64| wait(limit, json!({ "convection": 0, "emissivity": 0.8, "power": 3600 }));
    let expected = capacity / (0.8 * 5.67e-14 * area) * (integral(873.15, 293.15) - integral(473.15, 293.15));
    assert_near(glowing(200.0) - glowing(600.0), expected, 0.05);
}

/// A tall post is a fin that is heated at its tip, which moves on slowly.
#[test]
fn a_bar_reaches_its_steady_state() {
    let plan =
        block([12.8, 12.8, 120.0], plain(json!({ "plate": [32, 32, 6], "conductivity": 400, "convection": 2000 })));
    let (conductivity, loss, area, perimeter) = (0.4, 2e-3, 12.8 * 12.8, 4.0 * 12.8);
    let carried = CAPACITY * 9.6 / area / 2.0;
    let conducted = (carried * carried + conductivity * loss * perimeter / area).sqrt();
    let rises = interpass(&plan);
    for layers in rises[140..].chunks(30) {
        let mean = layers.iter().sum::<f64>() / layers.len() as f64;
        assert_near(mean - 20.0, ABSORBED / area / (carried + conducted + loss), 0.1);
    }
}

#[test]
fn no_sample_is_laid_on_molten_metal() {
    for &planner in Planner::ALL {
        let (mut job, inputs) = meltpath::sample(planner).unwrap();
        job.set("heat", true).unwrap();
        let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
        assert!(!plan.warnings().any(|warning| warning.contains("has not frozen")), "{planner:?}");
    }
}

/// On the line behind the beam, the rise is Q / 2πkR at any speed. Leaves there are tens of mm wide and hold means,
/// so it is met over the trail, and only roughly at any one place.
#[test]
fn the_far_field_is_rosenthals_on_average() {
    for speed in [1, 10] {
        let settings = json!({ "plate": [500, 240, 120], "speed": speed, "convection": 0, "layer_height": 0.05 });
        let plan = block([250.0, 1.6, 0.05], plain(settings));
        let end = plan.toolpath().moves().iter().rfind(|step| step.laser()).unwrap().position[0];
        let item = plan
            .layer_items(0, &|_| true)
            .into_iter()
            .find(|item| item.name == "Temperature after this layer")
            .unwrap();
        let Shape::Points(points) = &item.shape else { panic!("it should be points") };
        let shares = [10.0, 20.0, 30.0, 40.0, 60.0, 80.0].map(|behind| {
            let all = points.iter().map(|point| (point.x - end).abs()).zip(&item.field.as_ref().unwrap().values);
            let near = all.filter(|(distance, _)| (distance / behind - 1.0).abs() < 0.2);
            let products: Vec<f64> = near.map(|(distance, &value)| (f64::from(value) - 20.0) * distance).collect();
            products.iter().sum::<f64>() / products.len() as f64 / (ABSORBED / (2.0 * PI * 0.02))
        });
        assert_near(shares.iter().sum::<f64>() / 6.0, 1.0, 0.1);
        shares.into_iter().for_each(|share| assert_near(share, 1.0, 0.5));
    }
}

#[test]
fn a_prediction_leaves_every_sample_as_it_is() {
    for &planner in Planner::ALL {
        let (mut job, inputs) = meltpath::sample(planner).unwrap();
        job.set("heat", true).unwrap();
        let memo = meltpath::shell::Memo::default();
        let mut plan = meltpath::shell::replan_path(&job, &inputs, &memo, None, &|_, _| true).unwrap();
        let before = report(&plan);
        plan.add_heat(false, &|_, _| true).unwrap();
        assert!(before.get("interpass").is_none() && before["digest"] == report(&plan)["digest"]);
        let all = interpass(&plan);
        assert_eq!((all.len(), all[0]), (plan.report().layers, 20.0), "{planner:?}");
        assert!(all[1..].iter().all(|own| (20.5..2500.0).contains(own)), "{planner:?}: {all:?}");
        // Every bead lies on metal of the model's.
        let grounds = &plan.scene().colourings.last().unwrap().values;
        let lit = || plan.toolpath().motion().iter().zip(grounds).filter(|(step, _)| step.laser());
        assert!(lit().filter(|(_, ground)| ground.is_nan()).count() * 20 < lit().count(), "{planner:?}");
    }
}

/// Grown on a base that lies askew, a post has cubic cells, a mesh for its plate and no flat layer.
#[test]
fn a_tilted_build_is_as_hot_as_an_upright_one() {
    let tilted = |low: [f64; 3], high: [f64; 3]| {
        let turn = |[x, y, z]: [f64; 3]| [0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x];
        stl(&box_between(low, high).into_iter().map(|corners| corners.map(turn)).collect::<Vec<_>>())
    };
    let files = [tilted([0.0; 3], [12.8, 12.8, 12.0]), tilted([-13.6, -13.6, -9.0], [26.4, 26.4, 0.0])];
    let settings = plain(json!({ "max_interpass": 400, "convection": 100 }));
    let grown =
        common::on_a_fixture(Planner::Grow, &[("part", &files[0]), ("on", &files[1])], settings.clone()).unwrap();
    let upright = block([12.8, 12.8, 12.0], with(settings, json!({ "plate": [40, 40, 9] })));
    let waits = |plan: &Plan| figure(plan, "wait_time") / seconds(plan, Move::laser);
    assert_near(waits(&grown), waits(&upright), 0.2);
}

#[test]
fn waits_are_the_shortest_that_keep_the_limit() {
    let (free, held) = (wall(steel(json!({}))), wall(steel(json!({ "max_interpass": 400 }))));
    let waits = numbers(&report(&held)["heat"]["waits"]);
    assert!(waits[0] == 0.0 && waits[waits.len() - 1] > 5.0);
    for (own, wait) in interpass(&held).into_iter().zip(&waits) {
        assert!(own <= 400.0 && (*wait == 0.0 || own > 399.0), "{own} after {wait} s");
    }
    // They are all that changes, and the rows of the toolpath hold them.
    assert_eq!(held.toolpath().motion(), free.toolpath().motion());
    assert_near(seconds(&held, |_| true) - seconds(&free, |_| true), figure(&held, "wait_time"), 0.005);
    assert_eq!(wall(steel(json!({ "max_interpass": 3000 }))).digest(), free.digest());
}

#[test]
fn a_wait_of_many_minutes_keeps_its_time_in_the_table() {
    let plan = block([8.0, 8.0, 1.2], plain(json!({ "plate": [16, 16, 3], "convection": 5, "max_interpass": 30 })));
    let csv = String::from_utf8(plan.write(Format::Csv).unwrap().remove(0).bytes).unwrap();
    let rows: Vec<Vec<f64>> =
        csv.lines().skip(1).map(|row| row.split(',').skip(3).map(|cell| cell.parse().unwrap()).collect()).collect();
    let longest = rows.windows(2).map(|pair| (pair[1][2] - pair[0][2]).abs() / pair[1][6]).fold(0.0, f64::max);
    assert!(longest > 1800.0);
    assert_near(longest, figure(&plan, "wait_time"), 0.001);
}

#[test]
fn a_helix_is_broken_only_once_it_must_wait() {
    let plan = tube(steel(json!({ "max_interpass": 700 })));
    let waits = numbers(&report(&plan)["heat"]["waits"]);
    let first = waits.iter().position(|&wait| wait > 0.0).unwrap();
    assert!(first > 2 && interpass(&plan).iter().all(|&own| own <= 700.0));
    assert!((waits.len() - first + 1..=waits.len() - first + 2).contains(&plan.report().laser_starts));
}

#[test]
fn the_powder_stops_for_a_long_wait_and_is_back_in_time() {
    let plan = block(
        [8.0, 8.0, 1.2],
        plain(json!({ "plate": [16, 16, 3], "convection": 50, "max_interpass": 100, "travel_speed": 50 })),
    );
    let wait = figure(&plan, "wait_time");
    let text = |format: Format| String::from_utf8(plan.write(format).unwrap().remove(0).bytes).unwrap();
    let krl: Vec<String> = text(Format::Krl).lines().map(|line| line.trim().to_owned()).collect();
    let stop = krl.windows(4).find(|lines| lines[0] == "$OUT[2]=FALSE" && lines[2] == "$OUT[2]=TRUE").unwrap();
    assert_eq!(stop[3], "WAIT SEC 10");
    assert_near(stop[1].strip_prefix("WAIT SEC ").unwrap().parse().unwrap(), wait - 10.0, 1e-6);
    for format in [Format::Rapid, Format::Gcode, Format::Ls, Format::Jbi] {
        let has_it = |word: &str| word.parse().is_ok_and(|own: f64| (own - (wait - 10.0)).abs() < 0.011);
        assert!(text(format).split(|letter: char| !letter.is_ascii_digit() && letter != '.').any(has_it), "{format:?}");
    }
    assert_near(figure(&plan, "powder"), figure(&plan, "feed") * (plan.report().time_s - wait + 10.0) / 60.0, 0.001);
}

#[test]
fn the_schedule_holds_the_pool_within_its_bounds() {
    let plan = wall(steel(json!({ "power_schedule": true, "min_power": 300, "start_power": 1200 })));
    let grounds = &plan.scene().colourings.last().unwrap().values;
    let lit: Vec<(&Move, f32)> =
        plan.toolpath().motion().iter().zip(grounds.iter().copied()).filter(|(step, _)| step.laser()).collect();
    assert!(lit[0].0.power == 1200.0 && lit.iter().all(|(step, _)| (300.0..=1200.0).contains(&step.power)));
    // A pool's size goes by the power over what the metal lacks of its solidus.
    for layer in lit.chunk_by(|one, other| one.0.layer == other.0.layer) {
        let sizes = layer.iter().map(|(step, ground)| step.power / (1396.85 - f64::from(*ground)));
        assert_near(sizes.sum::<f64>() / layer.len() as f64, 1200.0 / 1376.85, 0.12);
    }
    assert!(figure(&plan, "least_power") < 700.0);
    assert_eq!(figure(&wall(steel(json!({ "power_schedule": true, "min_power": 800 }))), "least_power"), 800.0);
}

#[test]
fn metal_that_has_not_frozen_is_warned_of_and_each_fix_cools_it() {
    let hot = steel(json!({ "power": 1500, "plate": [50, 30, 6] }));
    let plan = wall(hot.clone());
    let is_about_it = |text: &str| text.contains("has not frozen");
    let warning = plan.report().warnings.iter().find(|warning| is_about_it(&warning.message)).unwrap();
    assert_eq!(warning.fixes.len(), 2);
    for fix in &warning.fixes {
        let mended = wall(with(hot.clone(), json!({ fix.setting: fix.value })));
        assert!(figure(&mended, "peak_ahead") < 0.85 * figure(&plan, "peak_ahead"));
        assert!(fix.setting != "max_interpass" || !mended.warnings().any(is_about_it));
    }
}

#[test]
fn the_cooler_tower_goes_first_and_no_bead_changes() {
    let towers = [0.0, 30.0, 60.0].map(|x| box_between([x, 0.0, 0.0], [x + 6.4, 6.4, 12.0]));
    let build = |more: Value| common::plan(Planner::Fill, &[("part", &stl(&towers.concat()))], steel(more)).unwrap();
    let (free, held) = (build(json!({})), build(json!({ "max_interpass": 900 })));
    let visits = |plan: &Plan| {
        let lit = plan.toolpath().motion().iter().filter(|step| step.laser() && step.layer >= 15);
        let mut visits: Vec<(u32, i32)> = lit.map(|step| (step.layer, (step.position[0] / 25.0) as i32)).collect();
        visits.dedup();
        visits
    };
    let visits = visits(&held);
    assert!(visits.len() == 15 && visits.windows(2).all(|pair| pair[0].1 != pair[1].1), "{visits:?}");
    assert_near(held.report().deposit_length, free.report().deposit_length, 1e-3);
    assert!(interpass(&held).iter().all(|&own| own <= 900.0));
}

#[test]
fn islands_are_compared_with_a_sequential_order_and_built_in_the_chosen_one() {
    let plate = stl(&box_between([0.0; 3], [60.0, 48.0, 2.4]));
    let build = |order: &str| {
        let settings =
            steel(json!({ "split": "grid", "island_size": 12, "island_order": order, "plate": [80, 70, 6] }));
        common::plan(Planner::Islands, &[("part", &plate)], settings).unwrap()
    };
    let [spread, sequential, coolest] = ["spread", "sequential", "coolest"].map(build);
    assert!(figure(&sequential, "neighbour_steps") > 50.0 && figure(&spread, "neighbour_steps") < 5.0);
    assert_eq!(figure(&sequential, "island_peak"), figure(&sequential, "sequential_peak"));
    assert!(figure(&coolest, "island_peak") < 0.95 * figure(&coolest, "sequential_peak"));
    // The rehearsal is borne out by the whole prediction, of the path as it is run.
    assert!(figure(&coolest, "peak_ahead") < figure(&sequential, "peak_ahead"));
    assert_near(coolest.report().deposit_length, spread.report().deposit_length, 1e-3);
    let mut built: Vec<u32> = coolest
        .toolpath()
        .motion()
        .iter()
        .filter(|step| step.laser() && step.layer == 2)
        .map(|step| step.region)
        .collect();
    built.dedup();
    let mut listed: Vec<u32> = serde_json::from_value(report(&coolest)["island_layers"][2]["order"].clone()).unwrap();
    listed.retain(|island| built.contains(island));
    assert_eq!(listed, built);
}

#[test]
fn readings_give_back_the_values_that_made_them() {
    let settings = |more: Value| steel(with(json!({ "plate": [50, 30, 4], "min_layer_time": 30 }), more));
    let truth = interpass(&wall(settings(json!({ "absorptivity": 0.28, "convection": 70 }))));
    let readings: Vec<f64> = [2, 6, 14, 24].into_iter().flat_map(|layer| [layer as f64, truth[layer]]).collect();
    let fitted = wall(settings(json!({ "readings": readings, "heat": false })));
    assert_near(figure(&fitted, "absorptivity"), 0.28, 0.05);
    assert_near(figure(&fitted, "convection"), 70.0, 0.15);
    assert!(figure(&fitted, "reading_residual") < 4.0);
    assert_near(interpass(&fitted)[19], truth[19], 0.02);
    let odd = wall(settings(json!({ "readings": [2, 900, 24, 100] })));
    assert!(odd.warnings().any(|text| text.contains("misses the pyrometer")));
}

#[test]
fn a_later_operation_starts_on_warm_metal() {
    let settings = plain(json!({ "plate": [40, 40, 6], "travel_speed": 50 }));
    let halves = |later: Value| {
        let first =
            filled_box([0.0; 3], [12.8, 12.8, 6.0], with(settings.clone(), json!({ "heat": later["heat"] == true })));
        in_order([first, filled_box([0.0, 0.0, 6.0], [12.8, 12.8, 12.0], with(settings.clone(), later))]).unwrap()
    };
    let (whole, parts) =
        (interpass(&block([12.8, 12.8, 12.0], settings.clone())), interpass(&halves(json!({ "heat": true }))));
    (11..20).for_each(|layer| assert_near(parts[layer], whole[layer], 0.06));
    // Although the first operation asks for no heat.
    let held = &report(&halves(json!({ "max_interpass": 500 })))["operations"][1];
    assert!(held["heat"]["waits"][0].as_f64().unwrap() > 1.0 && held["interpass"][0] == 500.0, "{held}");
}

#[test]
fn what_is_impossible_is_refused_by_name() {
    let cases = [
        ("conductivity", json!({ "conductivity": 0 })),
        ("heat_capacity", json!({ "heat_capacity": -500 })),
        ("absorptivity", json!({ "absorptivity": 40 })),
        ("emissivity", json!({ "emissivity": 1.2 })),
        ("plate", json!({ "plate": [100, 100, 0] })),
        ("plate", json!({ "plate": [10, 100, 10] })),
        ("solidus", json!({ "solidus": 200, "ambient": 300 })),
        ("max_interpass", json!({ "max_interpass": 15 })),
        ("max_interpass", json!({ "max_interpass": 50, "convection": 0, "emissivity": 0, "plate": [32, 8, 3] })),
        ("min_power", json!({ "power_schedule": true, "min_power": 1000 })),
        ("readings", json!({ "readings": [1, 300, 2] })),
        ("readings", json!({ "readings": [300, 1] })),
        ("readings", json!({ "readings": [1, 9000] })),
    ];
    let part = stl(&box_between([0.0; 3], [30.0, 3.2, 1.8]));
    for (key, settings) in cases {
        assert_eq!(refusal(common::plan(Planner::Fill, &[("part", &part)], steel(settings))).setting(), Some(key));
    }
}
