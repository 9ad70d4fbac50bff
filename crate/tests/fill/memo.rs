//! A plan that reuses the stages of the last, or whose tasks others did, is the plan made afresh.

use std::collections::BTreeSet;
use std::sync::Mutex;

use geo::BooleanOps;
use meltpath::shell::{self, Kind, Memo, Setting};
use meltpath::{Input, Inputs, Job, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, Triangle};
use crate::parts::{disc, prism, rectangle, walls};

fn cloud(side: i32, height: impl Fn(f64, f64) -> f64) -> Vec<u8> {
    let steps = || (-side..=side).map(|step| f64::from(step) / 2.0);
    let points = steps().flat_map(|y| steps().map(move |x| (x, y)));
    points.flat_map(|(x, y)| format!("{x} {y} {:.4}\n", height(x, y)).into_bytes()).collect()
}

/// A plate with a hole and a rib that narrows as it rises, so that no two layers are alike.
fn tapered() -> Vec<Triangle> {
    let part = rectangle(0.0, 0.0, 12.0, 9.0).union(&rectangle(11.0, 4.0, 7.0, 0.7)).difference(&disc(4.0, 4.0, 1.5));
    prism(&part, 0.0, 2.4).into_iter().map(|face| face.map(|[x, y, z]| [x * (1.0 + z / 20.0), y, z])).collect()
}

/// A job that plans in some milliseconds.
fn small(planner: Planner) -> (Job, Inputs) {
    let files = match planner {
        Planner::Fill => vec![("part", common::stl(&tapered()))],
        Planner::Islands => {
            let tee = rectangle(0.0, 0.0, 50.0, 6.0).union(&rectangle(22.0, 0.0, 6.0, 30.0));
            vec![("part", common::stl(&prism(&tee, 0.0, 1.2)))]
        }
        Planner::Compensate => vec![
            ("scan", cloud(12, |x, y| 3.0 - 0.7 * libm::exp(-(x * x + y * y) / 10.0))),
            ("part", common::stl(&prism(&rectangle(-6.0, -6.0, 12.0, 12.0), 0.0, 4.8))),
        ],
        Planner::Clad => vec![("surface", cloud(11, |x, y| 5.0 - (x * x + y * y) / 100.0))],
        Planner::Repair => return common::worn_box([8.0, 7.0, 5.2], 4.0, json!({})),
        Planner::Grow => vec![
            ("part", common::stl(&common::box_between([0.0, 0.0, 1.0], [1.8, 8.0, 7.0]))),
            ("on", common::stl(&common::box_between([-3.0, -1.0, 0.0], [0.0, 9.0, 8.0]))),
        ],
        _ => {
            let lean = |face: Triangle| face.map(|[x, y, z]| [x + z * z / 200.0, y, z]);
            let rings =
                (0..4).flat_map(|ring| walls(&disc(0.0, 0.0, 8.0), f64::from(ring) * 5.0, f64::from(ring + 1) * 5.0));
            vec![(planner.inputs()[0].key, common::stl(&rings.map(lean).collect::<Vec<_>>()))]
        }
    };
    (Job::new(planner), files.into_iter().map(|(role, bytes)| (role.to_owned(), Input::new(role, bytes))).collect())
}

/// Values other than the setting's default.
fn changes(setting: &Setting) -> Vec<Value> {
    let (least, most) = (setting.minimum.unwrap_or(-1e6), setting.maximum.unwrap_or(1e6));
    let number = setting.default.as_f64().filter(|&number| number != 0.0);
    let near =
        |number: f64, other: f64| if (least..=most).contains(&number) { number } else { other.clamp(least, most) };
    // For a setting that is unset or zero. A wild value would make a plan of millions of moves.
    let usual = match setting.unit.as_str() {
        _ if setting.key == "width" => 3.5,
        "mm" => 0.8,
        "%" | "W" => 40.0,
        _ => 6.0,
    };
    let values = match &setting.kind {
        Kind::Number => vec![json!(number.map_or(near(usual, 0.0), |number| near(1.3 * number, 0.7 * number)))],
        Kind::Integer => vec![json!(number.map_or(near(1.0, 0.0), |number| near(number + 1.0, number - 1.0)))],
        Kind::Switch => vec![json!(true), json!(false)],
        // Any larger unit makes the part vast.
        Kind::Choice { .. } if setting.key.ends_with("unit") => vec![json!("um")],
        Kind::Choice { choices } => choices.iter().map(|choice| json!(choice.value)).collect(),
        Kind::Numbers { count } => {
            vec![(0..count.unwrap_or(6)).map(|index| near(index as f64 * 3.0 - 1.0, 0.5)).collect()]
        }
        Kind::Text => vec![json!("1")],
        Kind::Texts => vec![json!(["1"])],
        Kind::Json => vec![json!({ "straight": { "speed": 12, "pattern": "grouped" } })],
    };
    values.into_iter().filter(|value| *value != setting.default).collect()
}

/// The report holds the digest, the warnings and the figures.
fn outcome(plan: meltpath::Result<Plan>) -> Result<Value, String> {
    plan.map(|plan| common::report(&plan)).map_err(|error| error.to_string())
}

fn warm(job: &Job, inputs: &Inputs, memo: &Memo) -> Result<Value, String> {
    outcome(shell::replan(job, inputs, memo, None, &|_, _| true))
}

fn cold(job: &Job, inputs: &Inputs) -> Result<Value, String> {
    outcome(meltpath::plan(job, inputs, &|_, _| true))
}

#[test]
fn after_any_change_a_warm_plan_is_the_cold_one() {
    for &planner in Planner::ALL {
        let ((job, inputs), memo) = (small(planner), Memo::default());
        // With inputs of its own, or a cold plan would replace what was read from them.
        let fresh = small(planner).1;
        let first = cold(&job, &fresh);
        assert!(first.is_ok(), "{planner:?}: {first:?}");
        let mut effective = 0;
        for setting in job.settings().declared() {
            for value in changes(setting) {
                let case = format!("{planner:?} with {} = {value}", setting.key);
                let mut changed = job.clone();
                changed.set(&setting.key, value).expect(&case);
                assert_eq!(warm(&job, &inputs, &memo), first, "before {case}");
                let expected = cold(&changed, &fresh);
                assert_eq!(warm(&changed, &inputs, &memo), expected, "{case}");
                effective += usize::from(expected.is_ok() && expected != first);
            }
        }
        assert!(effective >= 10, "only {effective} changes did anything to {planner:?}");
    }
}

#[test]
fn a_change_redoes_only_the_stages_after_it() {
    let ((mut job, inputs), memo) = (small(Planner::Fill), Memo::default());
    warm(&job, &inputs, &memo).unwrap();
    let mut redone = |key: &str, value: f64| {
        job.set(key, value).unwrap();
        let stages = Mutex::new(BTreeSet::new());
        let note = |stage: &str, _| {
            stages.lock().unwrap().insert(stage.to_owned());
            true
        };
        let refills = shell::replan(&job, &inputs, &memo, Some(0), &note).is_err();
        shell::replan(&job, &inputs, &memo, None, &note).unwrap();
        let stages = stages.into_inner().unwrap();
        [stages.contains("Slicing"), refills, stages.contains("Checking overhangs")]
    };
    assert_eq!(redone("lead_in", 2.0), [false, false, false]);
    assert_eq!(redone("speed", 7.0), [false, false, false]);
    assert_eq!(redone("overhang_angle", 20.0), [false, false, true]);
    assert_eq!(redone("contours", 2.0), [false, true, false]);
    assert_eq!(redone("layer_height", 0.4), [true, true, true]);
}

#[test]
fn tasks_may_be_done_elsewhere_in_any_order_or_not_at_all() {
    for planner in [Planner::Fill, Planner::Islands] {
        let ((job, inputs), memo) = (small(planner), Memo::default());
        let pause = || {
            let ended = shell::replan(&job, &inputs, &memo, Some(1), &|_, _| true);
            memo.take_pause().inspect(|_| assert!(ended.is_err_and(|error| error.is_cancelled())))
        };
        let first = pause().unwrap();
        assert_eq!(first.sketch.unwrap().0, 1);
        first.tasks[1..].iter().rev().for_each(|task| memo.accept(&shell::perform(task).unwrap()));
        assert_eq!(pause().unwrap().tasks, first.tasks[..1]);
        assert_eq!(warm(&job, &inputs, &memo), cold(&job, &inputs));
        assert!(pause().is_none());
    }
}
