//! Helpers that the test files share.
#![allow(dead_code, reason = "each test file uses only some")]

use std::path::PathBuf;

use meltpath::{Format, Input, Inputs, Job, Plan, Planner};
use serde_json::Value;

pub type Triangle = [[f64; 3]; 3];

pub fn stl(triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = vec![0; 80];
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend([0; 12]);
        bytes.extend(triangle.iter().flatten().flat_map(|&value| (value as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

pub fn box_between(low: [f64; 3], high: [f64; 3]) -> Vec<Triangle> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { high[axis] } else { low[axis] });
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    faces.iter().flat_map(|&[a, b, c, d]| [[a, b, c].map(corner), [a, c, d].map(corner)]).collect()
}

/// A job with `settings`, a JSON object, on files given as (role, bytes).
pub fn job(planner: Planner, files: &[(&str, &[u8])], settings: Value) -> meltpath::Result<(Job, Inputs)> {
    let mut job = Job::new(planner);
    for (key, value) in settings.as_object().unwrap() {
        job.set(key, value.clone())?;
    }
    Ok((job, files.iter().map(|(role, bytes)| (role.to_string(), Input::new(*role, bytes.to_vec()))).collect()))
}

pub fn plan(planner: Planner, files: &[(&str, &[u8])], settings: Value) -> meltpath::Result<Plan> {
    in_order([job(planner, files, settings)?])
}

/// A job whose work stands on a fixture, so high that the plate is never in the way.
pub fn on_a_fixture(planner: Planner, files: &[(&str, &[u8])], settings: Value) -> meltpath::Result<Plan> {
    let (mut job, inputs) = job(planner, files, settings)?;
    job.set_cell(r#"{ "version": 1, "cell": { "plate_depth": 500, "orientation_speed": 400 } }"#)?;
    in_order([(job, inputs)])
}

/// Plans for a nozzle that nothing is in the way of, and takes the cell away again. A check can then find faults.
pub fn for_a_needle(jobs: impl IntoIterator<Item = (Job, Inputs)>) -> Plan {
    let needle =
        r#"{ "version": 1, "cell": { "stand_off": 1000, "tip_diameter": 1, "cone_angle": 1, "plate_depth": 2000 } }"#;
    let mut jobs: Vec<_> = jobs.into_iter().collect();
    jobs.iter_mut().for_each(|(job, _)| job.set_cell(needle).unwrap());
    let mut plan = in_order(jobs).unwrap();
    plan.replace_cell(None, &|_, _| true).unwrap();
    plan
}

/// Plans jobs as the operations of one.
pub fn in_order(jobs: impl IntoIterator<Item = (Job, Inputs)>) -> meltpath::Result<Plan> {
    let mut jobs = jobs.into_iter();
    let (mut job, mut inputs) = jobs.next().unwrap();
    for (next, files) in jobs {
        inputs.extend(job.append(next, files)?);
    }
    meltpath::plan(&job, &inputs, &|_, _| true)
}

/// A fill of the box between two corners.
pub fn filled_box(low: [f64; 3], high: [f64; 3], settings: Value) -> (Job, Inputs) {
    job(Planner::Fill, &[("part", &stl(&box_between(low, high)))], settings).unwrap()
}

/// The repair of a box whose top is worn down to `top`. The scan lies as the design does, and pairs say so.
pub fn worn_box(high: [f64; 3], top: f64, mut settings: Value) -> (Job, Inputs) {
    let counts = [high[0], high[1], top].map(|size| (size / 0.5).round() as u32);
    let nodes =
        (0..=counts[0]).flat_map(|x| (0..=counts[1]).flat_map(move |y| (0..=counts[2]).map(move |z| [x, y, z])));
    let skin = nodes.filter(|node| (0..3).any(|axis| node[axis] % counts[axis] == 0));
    let scan: String =
        skin.map(|node| node.map(|step| format!("{} ", f64::from(step) * 0.5)).concat() + "\n").collect();
    settings["pairs"] =
        serde_json::json!([0, 0, 0, 0, 0, 0, high[0], 0, 0, high[0], 0, 0, 0, high[1], 0, 0, high[1], 0]);
    settings["allowance"] = 0.into();
    job(Planner::Repair, &[("scan", scan.as_bytes()), ("part", &stl(&box_between([0.0; 3], high)))], settings).unwrap()
}

pub fn refusal<T>(result: meltpath::Result<T>) -> meltpath::Error {
    result.err().expect("this should have been refused")
}

pub fn report(plan: &Plan) -> Value {
    serde_json::from_slice(&plan.write(Format::Report).unwrap()[0].bytes).unwrap()
}

pub fn figure(plan: &Plan, key: &str) -> f64 {
    plan.report().figures.iter().find(|figure| figure.key == key).unwrap_or_else(|| panic!("no figure {key}")).value
}

/// A file of the corpus. Tests that call this are marked `#[ignore = "needs MELTPATH_CORPUS"]`.
pub fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MELTPATH_CORPUS").expect("MELTPATH_CORPUS names the corpus folder")).join(name)
}

pub fn meltpath() -> std::process::Command {
    std::process::Command::new(env!("CARGO_BIN_EXE_meltpath"))
}
