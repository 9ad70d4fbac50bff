//! Each operation is built on what the earlier ones leave.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use meltpath::shell::{self, Memo};
use meltpath::{Format, Inputs, Job, Move, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, filled_box, in_order, refusal, report};
use crate::{Vector, coated_shaft, duct, levelling, place, warns};

const BASE: [[f64; 3]; 2] = [[-20.0, -20.0, 0.0], [20.0, 20.0, 6.0]];

fn base() -> (Job, Inputs) {
    filled_box(BASE[0], BASE[1], json!({}))
}

/// Clads the base's face at a point.
fn coat(face: [f64; 3], settings: Value) -> (Job, Inputs) {
    let surface = common::stl(&common::box_between(BASE[0], BASE[1]));
    common::job(Planner::Clad, &[("surface", &surface)], crate::merged(json!({ "area": [{ "face": face }] }), settings))
        .unwrap()
}

fn beads(plan: &Plan, operation: usize) -> impl Iterator<Item = &Move> {
    plan.toolpath().moves()[plan.operations()[operation].moves.clone()].iter().filter(|step| step.laser())
}

#[test]
fn a_later_part_keeps_its_own_height_and_its_layers_count_on() {
    let boss = || filled_box([-5.0, -5.0, 6.0], [5.0, 5.0, 9.0], json!({ "power": 700 }));
    let (both, alone) = (in_order([base(), boss()]).unwrap(), in_order([boss()]).unwrap());
    assert!(beads(&both, 0).eq(beads(&in_order([base()]).unwrap(), 0)));
    assert_eq!(beads(&both, 1).count(), beads(&alone, 0).count());
    for (later, first) in beads(&both, 1).zip(beads(&alone, 0)) {
        assert!((place(later) - place(first) - Vector::z() * 6.0).norm() < 1e-3);
        assert_eq!((later.layer, later.power), (first.layer + 10, 700.0));
    }
    let report = report(&both);
    let sum = |key: &str| {
        report["operations"].as_array().unwrap().iter().map(|each| each[key].as_f64().unwrap()).sum::<f64>()
    };
    assert_eq!((&report["layers"], &report["operations"][1]["first_layer"]), (&json!(15), &json!(10)));
    assert!((report["deposit_length"].as_f64().unwrap() - sum("deposit_length")).abs() < 0.01);
    assert!((0.0..2.0).contains(&(report["time_s"].as_f64().unwrap() - sum("time_s"))));
    assert_eq!(both.warnings().count(), 0);
    assert!(both.write(Format::Cli).unwrap().iter().map(|file| &file.name).eq(["toolpath-1.cli", "toolpath-2.cli"]));
    let html = String::from_utf8(both.write(Format::Html).unwrap().remove(0).bytes).unwrap();
    assert!(html.contains("10–14") && html.contains("700 W") && html.contains("900 W"));
}

#[test]
fn a_loft_and_a_drawing_stand_on_the_metal_under_them_unless_the_origin_places_them() {
    let drawing = r#"<svg xmlns="http://www.w3.org/2000/svg" width="12mm" height="12mm" viewBox="0 0 12 12"><circle cx="6" cy="6" r="5"/></svg>"#;
    let disc = |settings| {
        common::job(Planner::Fill, &[("part", drawing.as_bytes())], crate::merged(json!({ "height": 1.2 }), settings))
    };
    let lowest = |plan: &Plan| beads(plan, 1).map(place).fold(Vector::repeat(f64::MAX), |low, at| low.inf(&at));
    let stood =
        [duct("line:3", json!({})), disc(json!({})).unwrap()].map(|top| lowest(&in_order([base(), top]).unwrap()));
    assert_eq!(stood.map(|low| low.z), [6.0; 2]);
    let origin = json!({ "origin": [100, 50, 0] });
    for (top, stood) in [duct("line:3", origin.clone()), disc(origin).unwrap()].into_iter().zip(stood) {
        assert!((lowest(&in_order([base(), top]).unwrap()) - stood - Vector::new(100.0, 50.0, -6.0)).norm() < 0.3);
    }
}

#[test]
fn an_operation_that_starts_in_the_air_is_refused_with_its_place() {
    let block = |x: f64, z: f64| filled_box([x, 0.0, z], [x + 10.0, 10.0, z + 1.2], json!({}));
    // The part's top is built to the nearest layer, so half of one is no gap.
    assert!(in_order([base(), block(10.0, 6.29)]).is_ok() && in_order([base(), block(30.0, 0.0)]).is_ok());
    for (top, place) in [(block(0.0, 7.5), [0.0..10.0, 7.499..7.501]), (block(15.0, 6.0), [20.0..25.0, 5.999..6.001])] {
        let error = refusal(in_order([base(), top]));
        let [x, _, z] = error.place().unwrap();
        assert!(error.to_string().starts_with("Operation 2: ") && error.to_string().contains("in the air"), "{error}");
        assert!(place[0].contains(&x) && place[1].contains(&z) && error.operation() == Some(1), "{error}");
    }
    // Its own file shows a face there, but nothing has built it.
    let error = refusal(in_order([base(), coat([0.0, 0.0, 11.0], json!({ "origin": [0, 0, 5] }))]));
    assert!(error.to_string().contains("in the air"), "{error}");
}

#[test]
fn an_operation_that_runs_inside_earlier_metal_is_refused_with_its_place() {
    let block = |z: f64| filled_box([0.0, 0.0, z], [10.0, 10.0, z + 3.0], json!({}));
    assert!(in_order([base(), block(5.71)]).is_ok());
    let top = || coat([0.0, 0.0, 6.0], json!({}));
    let closed_base = || filled_box([-5.0, -5.0, 2.0], [5.0, 5.0, 4.0], json!({}));
    let cases = [
        vec![base(), block(5.0)],
        vec![base(), base()],
        vec![base(), top(), top()],
        vec![top(), closed_base()],
        vec![coated_shaft(json!({})), coated_shaft(json!({}))],
        vec![base(), filled_box([30.0, 0.0, -2.0], [40.0, 10.0, 2.0], json!({}))],
    ];
    for (number, jobs) in cases.into_iter().enumerate() {
        let error = refusal(in_order(jobs));
        assert!(error.to_string().contains("inside metal") && error.place().is_some(), "{number}: {error}");
    }
}

#[test]
fn a_refusal_says_how_far_the_first_part_was_moved() {
    let sunk = || filled_box([0.0, 0.0, -6.0], [20.0, 20.0, 0.0], json!({}));
    let boss = |settings| filled_box([5.0, 5.0, 0.0], [15.0, 15.0, 3.0], settings);
    assert!(refusal(in_order([sunk(), boss(json!({}))])).to_string().contains("moved by 6.000 mm in z"));
    assert!(in_order([sunk(), boss(json!({ "origin": [0, 0, 6] }))]).is_ok());
}

#[test]
fn a_built_part_is_clad_on_its_top_and_on_its_side() {
    let plan = in_order([
        base(),
        coat([20.0, 0.0, 3.0], json!({ "max_tilt": 45 })),
        coat([0.0, 0.0, 6.0], json!({ "margin": 3 })),
    ]);
    let plan = plan.unwrap();
    assert!(
        beads(&plan, 1).all(|step| step.position[0] == 20.0) && beads(&plan, 2).all(|step| step.position[2] == 6.0)
    );
    // No travel after the first operation enters what that built.
    let later = &plan.toolpath().moves()[plan.operations()[1].moves.start..];
    for pair in later.windows(2).filter(|pair| !pair[1].laser()) {
        for point in (0..=20).map(|step| place(&pair[0]).lerp(&place(&pair[1]), f64::from(step) / 20.0)) {
            assert!(point.x.abs().max(point.y.abs()) > 19.99 || point.z > 5.99, "{pair:?}");
        }
    }
    assert!(plan.scene().colourings.iter().all(|field| field.values.len() == plan.toolpath().moves().len()));
}

#[test]
fn a_build_goes_on_from_a_levelled_scan_and_a_scan_may_follow_a_build() {
    let level = || levelling(|_, _| 0.0, json!({}));
    let height = common::figure(&in_order([level()]).unwrap(), "new_height");
    let rest = |from: f64| filled_box([0.0, 0.0, from], [30.0, 20.0, 12.0], json!({}));
    let start = |to: f64| filled_box([0.0; 3], [30.0, 20.0, to], json!({}));
    assert_eq!(in_order([start(3.0), level(), rest(height)]).unwrap().operations().len(), 3);
    assert!(refusal(in_order([level(), rest(1.0)])).to_string().contains("inside metal"));
    // Stood on the plate, this part would be levelled 2 mm too low.
    let (job, mut files) = level();
    let upper = common::stl(&common::box_between([0.0, 0.0, 2.0], [30.0, 20.0, 14.0]));
    files.insert("part".into(), meltpath::Input::new("part", upper));
    assert!(refusal(in_order([start(5.0), (job, files)])).to_string().contains("begins at z = 2.00"));
    assert!(refusal(in_order([start(12.0), level()])).to_string().contains("inside metal"));
}

#[test]
fn one_that_is_switched_off_is_not_built() {
    let (mut job, mut inputs) = base();
    let (next, files) = duct("line:3", json!({}));
    inputs.extend(job.append(next, files).unwrap());
    let without = |off: &[usize]| {
        let mut stored: Value = serde_json::from_str(&job.to_json()).unwrap();
        off.iter().for_each(|&index| stored["operations"][index]["enabled"] = false.into());
        meltpath::plan(&Job::from_json(&stored.to_string()).unwrap(), &inputs, &|_, _| true)
    };
    assert_eq!(without(&[1]).unwrap().digest(), in_order([base()]).unwrap().digest());
    let second = without(&[0]).unwrap();
    assert!(
        second.digest() == in_order([duct("line:3", json!({}))]).unwrap().digest() && warns(&second, "as the first")
    );
    assert!(refusal(without(&[0, 1])).to_string().contains("switched off"));
}

#[test]
fn workers_share_the_layers_of_one_operation_after_another() {
    let boss = || filled_box([-5.0, -5.0, 6.0], [5.0, 5.0, 9.0], json!({}));
    let ((mut job, mut inputs), (next, files), memo) = (base(), boss(), Memo::default());
    inputs.extend(job.append(next, files).unwrap());
    let round = |_| {
        let plan = shell::replan(&job, &inputs, &memo, Some(0), &|_, _| true).ok();
        memo.take_pause()
            .iter()
            .flat_map(|pause| &pause.tasks)
            .for_each(|task| memo.accept(&shell::perform(task).unwrap()));
        plan
    };
    assert_eq!(
        (0..3).find_map(round).expect("a pause for each").digest(),
        in_order([base(), boss()]).unwrap().digest()
    );
}

/// The volume of the predicted stock, once every edge is seen to be run once each way.
fn stock_volume(plan: &Plan) -> f64 {
    let bytes = plan.write(Format::Stock).unwrap().remove(0).bytes;
    let (mut edges, mut volume) = (BTreeMap::new(), 0.0);
    for record in bytes[84..].chunks(50) {
        let corners = [1, 2, 3].map(|corner| &record[12 * corner..][..12]);
        let number =
            |bytes: &[u8], axis: usize| f64::from(f32::from_le_bytes(bytes[4 * axis..][..4].try_into().unwrap()));
        let [a, b, c] = corners.map(|corner| Vector::from_fn(|axis, _| number(corner, axis)));
        volume += a.dot(&b.cross(&c)) / 6.0;
        (0..3).for_each(|side| *edges.entry((corners[side], corners[(side + 1) % 3])).or_insert(0) += 1);
    }
    assert!(edges.iter().all(|(&(from, to), &count)| count == 1 && edges.contains_key(&(to, from))));
    volume
}

#[test]
fn the_predicted_stock_is_closed_and_holds_the_metal_that_was_laid() {
    let near = |found: f64, wanted: f64| assert!((found / wanted - 1.0).abs() < 0.03, "{found} for {wanted}");
    let tube = duct("line:18", json!({ "end_stock": false }));
    near(stock_volume(&in_order([base(), tube]).unwrap()), 40.0 * 40.0 * 6.0 + PI * 24.0 * 3.0 * 18.0);
    let levelled = in_order([levelling(|_, _| 0.0, json!({}))]).unwrap();
    near(stock_volume(&levelled), 30.0 * 20.0 * common::figure(&levelled, "new_height"));
    near(stock_volume(&in_order([base(), coat([0.0, 0.0, 6.0], json!({}))]).unwrap()), 40.0 * 40.0 * 6.6);
}
