//! Every numeric setting at both ends of its range, and plans too large to make.

use fastrand::Rng;
use meltpath::shell::machine::{Cell, Options, export};
use meltpath::shell::{Kind, Setting};
use meltpath::{Format, Inputs, Job, Planner};
use serde_json::{Value, json};

use crate::common::refusal;
use crate::invariants::of_message;
use crate::parts::{prism, rectangle};
use crate::shapes;
use crate::trial::{Trials, checked, inputs, job, warnings};

/// The range of a setting that declares none.
const UNBOUNDED: f64 = 1e12;

/// A job that is quick to plan, on a part about `size` mm across.
fn small(planner: Planner, size: f64) -> (Job, Inputs) {
    let (plate, random) = (rectangle(0.0, 0.0, size, 0.75 * size), &mut Rng::with_seed(1));
    let part = |height: f64| shapes::mesh(&prism(&plate, 0.0, height), [0.0; 2]);
    let dip = |x: f64, y: f64| 0.6 * libm::exp(-((x - 6.0).powi(2) + (y - 5.0).powi(2)) / 12.0);
    let (settings, files) = match planner {
        Planner::Compensate => {
            let scan = shapes::scan(&plate, 4.0, random, |x, y, is_on| Some(if is_on { 3.0 - dip(x, y) } else { 0.0 }));
            (json!({ "turn": 0 }), inputs(&[("scan", &shapes::cloud(&scan, [0.0; 2])), ("part", &part(6.0))]))
        }
        Planner::Clad => {
            let scan = shapes::scan(&plate, 0.0, random, |x, y, _| Some(-dip(x, y)));
            (json!({}), inputs(&[("surface", &shapes::cloud(&scan, [0.0; 2]))]))
        }
        Planner::Sweep => {
            let sections = [format!("circle:{size}"), format!("ellipse:{size},{}", 0.9 * size)];
            (json!({ "section": sections, "centreline": "arc:40,6", "width": 2 }), Inputs::new())
        }
        _ => (json!({}), inputs(&[("part", &part(1.2))])),
    };
    (job(planner, &[&settings]), files)
}

/// Both ends of a numeric setting's range. A list has `count` numbers unless it says otherwise.
fn ends(setting: &Setting, count: usize) -> Vec<Value> {
    let [low, high] = [setting.minimum.unwrap_or(-UNBOUNDED), setting.maximum.unwrap_or(UNBOUNDED)];
    match setting.kind {
        Kind::Number | Kind::Integer => vec![low.into(), high.into()],
        Kind::Numbers { count: own } => {
            let count = own.unwrap_or(count);
            let widest = (0..count).map(|at| if 2 * at < count { low } else { high }).collect();
            [vec![low; count], vec![high; count], widest].map(Value::from).into()
        }
        _ => Vec::new(),
    }
}

fn at_both_ends(planner: Planner) {
    let (usual, tiny, mut trials) = (small(planner, 14.0), small(planner, 3.0), Trials::default());
    for setting in usual.0.settings().declared() {
        // The true least, under which the range goes only to be refused with a size.
        let finest = [("spacing", 0.05), ("width", 0.05), ("max_move", 0.05), ("layer_height", 0.01)];
        let finest = finest.into_iter().filter(|(key, _)| *key == setting.key).map(|(_, value)| Value::from(value));
        let ends = ends(setting, if setting.key == "pairs" { 12 } else { 6 }).into_iter().map(|value| (value, &usual));
        for (value, (job, inputs)) in
            ends.chain(finest.map(|value| (value, if setting.key == "spacing" { &tiny } else { &usual })))
        {
            trials.run(&format!("{} {} = {value}", planner.name(), setting.key), || {
                let mut job = job.clone();
                job.set(&setting.key, value).unwrap();
                checked(&job, inputs).map(|plan| warnings(&plan))
            });
        }
    }
    trials.finish(50);
}

#[test]
fn fill_takes_every_extreme() {
    at_both_ends(Planner::Fill);
}

#[test]
fn islands_take_every_extreme() {
    at_both_ends(Planner::Islands);
}

#[test]
fn compensate_takes_every_extreme() {
    at_both_ends(Planner::Compensate);
}

#[test]
fn clad_takes_every_extreme() {
    at_both_ends(Planner::Clad);
}

#[test]
fn sweep_takes_every_extreme() {
    at_both_ends(Planner::Sweep);
}

#[test]
fn a_cell_takes_every_extreme() {
    let (job, inputs) = small(Planner::Sweep, 14.0);
    let (mut plan, mut trials) = (checked(&job, &inputs).unwrap(), Trials::default());
    let machines = [
        (json!({ "machine": "kr16-2", "base": [1000, 0, 300, 0, 0, 0] }), Format::Krl, 6),
        (json!({ "machine": "irb4600", "positioner": true, "table_frame": [1300, 0, 300, 0, 0, 0] }), Format::Rapid, 6),
        (json!({ "machine": "five-axis", "tool_centre_point": false }), Format::Gcode, 3),
    ];
    for (values, format, axes) in machines {
        let usual = Cell::from_values(values.as_object().unwrap().clone()).unwrap();
        for (setting, value) in usual
            .relevant()
            .into_iter()
            .flat_map(|setting| ends(setting, axes).into_iter().map(move |value| (setting, value)))
        {
            trials.run(&format!("{} {} = {value}", format.name(), setting.key), || {
                let mut cell = usual.clone();
                cell.settings_mut().set(&setting.key, value).unwrap();
                let replaced = cell.validate().and_then(|()| plan.replace_cell(Some(cell), &|_, _| true));
                let program =
                    replaced.and_then(|()| export(&plan, format, Options { allow_faults: true, ..Options::default() }));
                let program = program.inspect_err(|error| of_message(&error.to_string()))?;
                for text in program.files.iter().map(|file| String::from_utf8_lossy(&file.bytes)) {
                    let mut words = text.split(|letter: char| !letter.is_alphabetic());
                    assert!(!words.any(|word| word.ends_with("NaN") || word.ends_with("inf")), "a number is none");
                }
                plan.warnings().for_each(of_message);
                Ok(warnings(&plan))
            });
        }
    }
    trials.finish(150);
}

/// The refusal comes before any stage that takes time.
fn refused_at_once(job: &Job, inputs: &Inputs) -> meltpath::Error {
    refusal(meltpath::plan(job, inputs, &|stage, _| ["Reading", "Lofting"].contains(&stage)))
}

/// The kilometres of bead that a refusal gives.
fn estimate(error: &meltpath::Error) -> f64 {
    let message = error.to_string();
    let before = message.split_once(" km of bead").unwrap_or_else(|| panic!("no size in: {message}")).0;
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn beads_of_a_ten_thousandth_are_refused_with_the_size_of_the_plan() {
    // The parts are 40 by 30 mm. The duct is 4.19 mm long and about 122 mm round.
    let cases = [
        (Planner::Fill, "spacing", 2.0 * 1200.0 / 1e-4),
        (Planner::Fill, "layer_height", 1.2 / 1e-4 * 1200.0 / 1.3),
        (Planner::Islands, "spacing", 2.0 * 1200.0 / 1e-4),
        (Planner::Compensate, "spacing", 1200.0 / 1e-4),
        (Planner::Clad, "width", 1200.0 / 0.5e-4),
        (Planner::Sweep, "layer_height", 4.19 / 1e-4 * 122.0),
    ];
    for (planner, key, length) in cases {
        let (mut job, inputs) = small(planner, 40.0);
        job.set(key, 1e-4).unwrap();
        let error = refused_at_once(&job, &inputs);
        assert!(error.setting() == Some(key) && (estimate(&error) * 1e6 / length - 1.0).abs() < 0.08, "{error}");
    }
}

#[test]
fn a_year_of_building_is_refused() {
    let block = shapes::mesh(&prism(&rectangle(0.0, 0.0, 200.0, 200.0), 0.0, 120.0), [0.0; 2]);
    let error = refused_at_once(&job(Planner::Fill, &[&json!({ "speed": 0.1 })]), &inputs(&[("part", &block)]));
    assert!(error.setting() == Some("speed") && (estimate(&error) - 6.15).abs() < 0.1, "{error}");
}
