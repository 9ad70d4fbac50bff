//! Planning by the fit. Volumes are added up from the made-up process, not from the planner's own law.

use meltpath::shell::beads::{self, SingleBead};
use meltpath::shell::{Link, PRESETS, Sender};
use meltpath::{Inputs, Job, Move, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, figure, refusal};
use crate::{assert_near, laid, merged, settings, table, truth, warns, wedge};

/// The volume that the made-up process lays in each of four strips across x, in mm³.
pub fn strips(plan: &Plan, by_power: f64) -> [f64; 4] {
    let (moves, mut strips) = (plan.toolpath().moves(), [0.0; 4]);
    let starts = moves.windows(2).filter(|pair| pair[1].laser()).map(|pair| pair[0].position[0]);
    for ((step, length), start) in laid(plan).into_iter().zip(starts) {
        let volume = length * truth([step.power, step.speed, 8.0], by_power).section();
        for part in 0..100 {
            let x = start + (step.position[0] - start) * (f64::from(part) + 0.5) / 100.0;
            strips[((x / 10.0) as usize).min(3)] += volume / 100.0;
        }
    }
    strips
}

/// How far the worst strip of the wedge is off its volume.
pub fn worst_strip(plan: &Plan, by_power: f64) -> f64 {
    let wanted = |strip: usize| 1.5 * 10.0 * (9.0 - 0.175 * (10.0 * strip as f64 + 5.0));
    strips(plan, by_power)
        .iter()
        .enumerate()
        .map(|(strip, laid)| (laid / wanted(strip) - 1.0).abs())
        .fold(0.0, f64::max)
}

/// A straight wall, `breadth` spacings broad.
fn wall(breadth: f64, values: Value) -> Plan {
    let values = merged(json!({ "spacing": 1.4 }), values);
    common::in_order([common::filled_box([0.0; 3], [80.0, 1.4 * breadth, 0.5], values)]).unwrap()
}

#[test]
fn a_wall_gets_the_speed_that_fills_it() {
    for (breadth, band) in [(0.7, Value::Null), (1.1, Value::Null), (0.7, json!(5)), (1.1, json!(0)), (1.7, json!(5))] {
        let plan = wall(breadth, settings(json!({ "energy_band": band, "level": false })));
        let moves = plan.toolpath().moves();
        let crosses = |pair: &&[Move]| pair[1].laser() && (pair[0].position[0] < 40.0) != (pair[1].position[0] < 40.0);
        let sections =
            moves.windows(2).filter(crosses).map(|pair| truth([pair[1].power, pair[1].speed, 8.0], 0.4).section());
        assert_near(sections.sum(), 1.4 * breadth * 0.5, 0.02);
    }
}

#[test]
fn the_bead_and_the_layer_follow_from_the_fit() {
    let plan = wedge(Planner::Fill, settings(json!({}))).unwrap();
    assert_near(figure(&plan, "layer_height"), 0.5, 1e-3);
    assert_near(figure(&plan, "bead_width"), 2.1, 1e-3);
    assert_near(figure(&plan, "catchment"), 100.0 * 7.0 * 4.43 * 0.06 / 8.0, 1e-3);
    assert!(worst_strip(&plan, 0.4) < 0.05, "{:?}", strips(&plan, 0.4));
    assert!(!warns(&plan, "measured"), "{:?}", plan.report().warnings);

    let by_height = wedge(Planner::Fill, settings(json!({ "feed": null, "layer_height": 0.75 }))).unwrap();
    assert_near(truth([1000.0, 10.0, figure(&by_height, "feed")], 0.4).section(), 1.4 * 0.75, 2e-3);
}

#[test]
fn a_faster_island_lays_the_same_layer() {
    let recipes = ["cross", "tee", "ell", "straight", "bulk"].map(|kind| (kind.to_owned(), json!({ "speed": 13 })));
    let plan = wedge(Planner::Islands, settings(json!({ "recipes": Value::from_iter(recipes) }))).unwrap();
    assert_near(strips(&plan, 0.4).iter().sum(), 1.5 * 40.0 * 5.5, 0.03);
}

#[test]
fn a_bent_duct_rises_as_its_bend_asks() {
    let values =
        json!({ "section": ["circle:24", "circle:24"], "centreline": "arc:60,20", "width": null, "start_power": 1000 });
    let plan = common::plan(Planner::Sweep, &[], settings(values)).unwrap();
    assert_near(figure(&plan, "bead_width"), 2.1, 1e-3);
    let layer = laid(&plan).into_iter().filter(|(step, _)| step.layer == 20);
    let sections: Vec<f64> = layer.map(|(step, _)| truth([1000.0, step.speed, 8.0], 0.4).section()).collect();
    let [least, most] = [f64::min, f64::max].map(|pick| sections.iter().copied().reduce(pick).unwrap());
    // The outside of the bend is 72 mm from its axis, and the inside 48.
    assert_near(most / least, 72.0 / 48.0, 0.02);
}

#[test]
fn a_coat_a_repair_and_curved_layers_hold_what_they_do_by_mass_balance() {
    let block = common::stl(&common::box_between([0.0; 3], [15.0, 10.0, 2.0]));
    let plans = |values: Value| {
        let coat = merged(values.clone(), json!({ "width": 2.1, "overlap": 1.0 / 3.0 }));
        let solid = merged(values, json!({ "spacing": 1.4 }));
        [
            common::plan(Planner::Clad, &[("surface", &block)], coat),
            common::plan(Planner::Grow, &[("part", &block)], solid.clone()),
            common::in_order([common::worn_box([15.0, 10.0, 6.0], 4.5, solid)]),
        ]
        .map(Result::unwrap)
    };
    let volume = |plan: &Plan, section: &dyn Fn(f64) -> f64| -> f64 {
        laid(plan).iter().map(|(step, length)| length * section(step.speed)).sum()
    };
    let balanced = plans(json!({ "speed": 10, "layer_height": 0.5 }));
    for (fitted, balanced) in plans(settings(json!({ "layer_height": 0.5 }))).iter().zip(&balanced) {
        let laid = volume(fitted, &|speed| truth([1000.0, speed, 8.0], 0.4).section());
        assert_near(laid, volume(balanced, &|speed| 7.0 / speed), 0.01);
    }
}

#[test]
fn what_disagrees_with_the_beads_is_warned_of_and_its_fix_cures_it() {
    let narrow: Vec<SingleBead> = [9.5, 10.0, 10.5].map(|speed| truth([1000.0, speed, 8.0], 0.4)).into();
    let cases = [
        (json!({ "spacing": 2.0 }), "1.4 mm gives the flattest top"),
        (json!({ "layer_height": 0.75 }), "The measured beads give layers of 0.500 mm"),
        (json!({ "width": 3 }), "The measured beads are 2.1 mm wide"),
        (json!({ "feed": 3 }), "beads were measured from 4 to 16 g/min"),
        (json!({ "beads": narrow }), "Their size at other speeds is a guess"),
    ];
    for (changes, words) in cases {
        let mut values = settings(changes);
        let plan = wedge(Planner::Fill, values.clone()).unwrap();
        let warning = plan.report().warnings.iter().find(|warning| warning.message.contains(words)).expect(words);
        warning.fixes.iter().for_each(|fix| values[fix.setting] = fix.value.clone());
        assert!(!warns(&wedge(Planner::Fill, values).unwrap(), words), "{words}");
    }
    let backward: Vec<_> =
        table(0.4).into_iter().map(|bead| SingleBead { speed: 100.0 / bead.speed, ..bead }).collect();
    assert!(warns(&wedge(Planner::Fill, settings(json!({ "beads": backward }))).unwrap(), "Levelling takes -0.5"));
}

#[test]
fn impossible_beads_are_refused() {
    let flat = SingleBead { height: 0.0, ..table(0.4)[0] };
    let cases = [
        (json!({ "beads": [flat] }), "beads", "Measured bead 1: Bead height is 0 mm"),
        (json!({ "bead_height": 0.5, "width": 2 }), "bead_height", "a single measured height too"),
        (json!({ "speed": 5000 }), "beads", "no possible bead at these settings"),
    ];
    for (changes, setting, words) in cases {
        let refusal = refusal(wedge(Planner::Fill, settings(changes)));
        assert!(refusal.setting() == Some(setting) && refusal.to_string().contains(words), "{refusal}");
    }
}

#[test]
fn the_table_is_kept_in_jobs_projects_and_links() {
    let (mut job, _) = common::job(Planner::Clad, &[], settings(json!({}))).unwrap();
    let link = Link { job: job.clone(), inputs: Inputs::new(), sender: Sender::default() };
    let copies = [
        Job::from_json(&job.to_json()).unwrap(),
        Job::from_project(&job.to_project(&Inputs::new()).unwrap()).unwrap().0,
        Link::read(&link.write(8000).unwrap().0).unwrap().job,
    ];
    copies.iter().for_each(|copy| assert_eq!(copy.get("beads"), Some(&json!(table(0.4)))));
    // A paper's process is not the one that was measured.
    PRESETS[0].apply(&mut job).unwrap();
    assert_eq!(job.get("beads"), Some(&Value::Null));
}

#[test]
fn the_flag_takes_the_proposed_spacing_unless_one_is_given() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("beads.csv"), beads::as_text(&table(0.4))).unwrap();
    std::fs::write(folder.path().join("box.stl"), common::stl(&common::box_between([0.0; 3], [12.0, 9.0, 1.0])))
        .unwrap();
    let run = |words: &str| {
        let output = common::meltpath().current_dir(&folder).args(words.split(' ')).arg("--json").output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
        let job = Job::from_json(&std::fs::read_to_string(folder.path().join("meltpath-out/job.json")).unwrap());
        (report["digest"].clone(), job.unwrap().get("spacing").cloned())
    };
    let fill = "fill box.stl --beads beads.csv --power 1000 --speed 10 --feed 8";
    assert_eq!(run(&format!("{fill} --spacing 1.2")).1, Some(json!(1.2)));
    let first = run(fill);
    assert_eq!(first.1, Some(json!(1.4)));
    std::fs::remove_file(folder.path().join("beads.csv")).unwrap();
    assert_eq!(run("run meltpath-out/job.json"), first);
}
