//! Jobs, cells and projects, damaged as text, as trees, and by values at the ends of their ranges.

use std::sync::Mutex;

use fastrand::Rng;
use meltpath::shell::machine::{self, Cell, Options};
use meltpath::shell::{Kind, Setting};
use meltpath::{Format, Input, Inputs, Job, Planner};
use serde_json::{Value, json};

use super::mutate::{self, pick};
use super::{mutations, withstand};
use crate::{common, files};

/// Replaces, removes or repeats one node.
fn graft(tree: &mut Value, random: &mut Rng) {
    let odd =
        json!([null, true, -1, 0.5, 1e308, u64::MAX, "", "\u{0}\u{202e}", "x".repeat(5000), [], [[]], {}, {"": 1}]);
    let choice = random.u32(..12);
    match tree {
        Value::Object(fields) if !fields.is_empty() && choice > 0 => {
            let key = pick(&fields.keys().cloned().collect::<Vec<_>>(), random);
            match choice {
                1 => drop(fields.remove(&key)),
                2 => drop(fields.insert(key.repeat(pick(&[2, 1000], random)), fields[&key].clone())),
                _ => graft(&mut fields[&key], random),
            }
        }
        Value::Array(items) if !items.is_empty() && choice > 3 => match choice {
            4 => drop(items.pop()),
            5 => items.push(items[0].clone()),
            _ => graft(&mut items[0], random),
        },
        _ => *tree = pick(odd.as_array().unwrap(), random),
    }
}

/// A value that the setting allows, but that nobody would give.
fn extreme(setting: &Setting, random: &mut Rng) -> Value {
    let (low, high) = (setting.minimum.unwrap_or(-1e12), setting.maximum.unwrap_or(1e12));
    let number = |random: &mut Rng| pick(&[low, high, 0.0, 1e-300, 1.0, 90.0, -180.0, 500.0], random).clamp(low, high);
    let text = pick(&["", "a\nb", "{power}{", "é💥", "\"); M3 (", "A_VERY_LONG_NAME_OF_MORE_THAN_32_LETTERS"], random);
    match &setting.kind {
        Kind::Number => number(random).into(),
        Kind::Integer => number(random).round().into(),
        Kind::Switch => random.bool().into(),
        Kind::Text => text.into(),
        Kind::Texts => json!([text]),
        Kind::Choice { choices } => pick(choices, random).value.into(),
        Kind::Numbers { count } => (0..count.unwrap_or(pick(&[0, 3, 6, 6], random))).map(|_| number(random)).collect(),
        Kind::Json => setting.default.clone(),
    }
}

/// `group` is the key under which `text` holds the `declared` settings.
fn damaged(text: &str, group: &str, declared: &[Setting], seed: u64) -> Vec<u8> {
    let random = &mut Rng::with_seed(seed);
    let mut tree: Value = serde_json::from_str(text).unwrap();
    match seed % 4 {
        0 => return mutate::mutated(text.as_bytes(), random),
        1 => graft(&mut tree, random),
        _ => (0..random.u32(1..5)).for_each(|_| {
            let setting = pick(declared, random);
            tree[group][&setting.key] = extreme(&setting, random);
        }),
    }
    tree.to_string().into()
}

/// What opens is stored again without change, and a refusal is short.
fn is_stable(opened: meltpath::Result<Job>) -> bool {
    match opened.map(|job| job.to_json()) {
        Ok(text) => Job::from_json(&text).is_ok_and(|again| again.to_json() == text),
        Err(error) => error.to_string().len() < 2000,
    }
}

fn cells() -> [String; 4] {
    let (tool, base) = ([0, 0, 350, 0, 0, 0], [1400, 0, 600, 0, 0, 0]);
    let cells = [
        json!({ "machine": "kr60-3", "tool": tool, "base": base }),
        json!({ "machine": "irb4600", "tool": tool, "base": ([0; 6]), "positioner": true, "table_frame": base }),
        json!({ "machine": "five-axis", "base": ([0; 6]), "dialect": "sinumerik" }),
        json!({ "machine": "three-axis", "dialect": "fanuc" }),
    ];
    cells.map(|cell| Cell::from_json(&json!({ "version": 1, "cell": cell }).to_string()).unwrap().to_json())
}

#[test]
fn jobs() {
    for (&planner, cell) in Planner::ALL.iter().zip(cells().iter().cycle()) {
        let mut job = meltpath::sample(planner).unwrap().0;
        job.set_cell(cell).unwrap();
        let cases =
            (0..mutations() / 4).map(move |seed| damaged(&job.to_json(), "settings", job.settings().declared(), seed));
        withstand(planner.name(), cases, |_, bytes| is_stable(Job::from_json(&String::from_utf8_lossy(bytes))));
    }
}

#[test]
fn cells_and_their_programs() {
    let part = common::stl(&files::triangles());
    let coarse = json!({ "spacing": 4, "layer_height": 2, "pattern": "grouped", "level": false });
    let plan = Mutex::new(common::plan(Planner::Fill, &[("part", &part)], coarse).unwrap());
    let (cells, declared) = (cells(), Cell::default().settings().declared());
    let cases = (0..mutations()).map(move |seed| damaged(&cells[(seed / 4 % 4) as usize], "cell", declared, seed));
    withstand("cell", cases, move |_, bytes| {
        let mut job = Job::new(Planner::Fill);
        if let Err(error) = job.set_cell(&String::from_utf8_lossy(bytes)) {
            return is_stable(Err(error));
        }
        let mut plan = plan.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        plan.replace_cell(job.cell().cloned(), &|_, _| true).unwrap();
        let options = Options { allow_faults: true, ..Options::default() };
        let programs =
            [Format::Krl, Format::Rapid, Format::Gcode].map(|format| machine::export(&plan, format, options));
        let given = String::from_utf8_lossy(bytes);
        programs.into_iter().flatten().flat_map(|export| export.files).all(|file| {
            let text = String::from_utf8_lossy(&file.bytes);
            ["NaN", "inf"].iter().all(|word| !text.contains(word) || given.contains(word))
        })
    });
}

#[test]
fn projects() {
    let part = common::stl(&files::triangles());
    let mut job = Job::new(Planner::Fill);
    let inputs = Inputs::from([("part".to_owned(), Input::new("part.stl", part.clone()))]);
    let project = job.to_project(&inputs).unwrap();
    job.refer_to(&inputs, |_| None);
    let original = part.clone();
    // Checksums would stop most damage, so some is done before packing.
    let repacked = (0..mutations() / 2).map(move |seed| {
        let text = damaged(&job.to_json(), "settings", job.settings().declared(), seed);
        let part = if seed % 5 == 0 { mutate::mutated(&part, &mut Rng::with_seed(seed)) } else { part.clone() };
        files::zip(&vec![("job.json", text), ("inputs/part", part)])
    });
    withstand("project", mutate::copies(project, mutations()).chain(repacked), move |_, bytes| {
        let opened = Job::from_project(bytes);
        // A damaged part must never be planned.
        let is_true = opened.iter().flat_map(|(_, inputs)| inputs.values()).all(|input| input.bytes() == original);
        is_true && is_stable(opened.map(|(job, _)| job))
    });
}

#[test]
fn a_refusal_quotes_only_so_much_of_a_job() {
    let job = json!({ "version": 1, "planner": "fill", "settings": { "é".repeat(100_000): 1 } });
    let message = common::refusal(Job::from_json(&job.to_string())).to_string();
    assert!(message.len() < 2000 && message.starts_with("There is no setting") && message.ends_with("here."));
}
