//! Cell files, jobs that carry them, and the command line.

use std::fs;
use std::path::Path;
use std::process::Output;

use meltpath::{Format, Inputs, Job, Planner};
use serde_json::json;

use crate::{arm, block, common, in_cell, slab};

fn run(folder: &Path, words: &str) -> (Output, String) {
    let output = common::meltpath().args(words.split(' ')).current_dir(folder).output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
    (output, complaint)
}

fn with_part() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Wall-2.stl"), block([12.0, 8.0, 1.2])).unwrap();
    folder
}

#[test]
fn programs_are_written_with_no_cell_and_a_warning() {
    let folder = with_part();
    let (output, complaint) = run(folder.path(), "fill Wall-2.stl --power 6000 --format krl,rapid,gcode --out out");
    assert!(output.status.success() && complaint.matches("reach was not checked").count() == 1, "{complaint}");
    let read = |name: &str| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert!(read("report.json").contains("reach was not checked") && complaint.contains("6000 W as full"));
    assert!(read("mp_wall_2.src").contains("$BASE=BASE_DATA[1]") && read("mp_wall_2.mod").contains("Stop;"));
    assert!(read("mp_wall_2.ngc").contains("\nM67 E0 Q6000\nM62 P0\n"));
}

#[test]
fn a_cell_is_made_checked_placed_and_carried_in_the_job() {
    let folder = with_part();
    let (path, plan) = (folder.path(), "fill Wall-2.stl --cell cell.json --format krl --out out");
    fs::write(
        path.join("cell.json"),
        run(path, "cell --machine kr60-3 --tool 0,0,350,0,0,0 --base -4000,0,0,0,0,0").0.stdout,
    )
    .unwrap();
    let (output, complaint) = run(path, plan);
    assert!(
        output.status.code() == Some(1) && complaint.contains("--allow-faults") && !path.join("out").exists(),
        "{complaint}"
    );
    assert!(run(path, &format!("{plan} --allow-faults")).0.status.success());

    let base = complaint.split("base at ").nth(1).unwrap().split(". ").next().unwrap();
    let placed = run(path, &format!("cell cell.json --base {base}")).0.stdout;
    fs::write(path.join("cell.json"), placed).unwrap();
    assert_eq!(run(path, plan).1, "");
    assert_eq!(run(path, "run out/job.json --format krl --out again").1, "");
    let [first, again] = ["out", "again"].map(|out| fs::read(path.join(out).join("mp_wall_2.src")).unwrap());
    assert!(first == again);
    assert!(run(path, "run out/job.json --format rapid").1.contains("runs krl"));
}

#[test]
fn a_project_carries_its_cell() {
    let mut job = Job::new(Planner::Sweep);
    job.set_cell(&json!({ "version": 1, "cell": arm("irb2400", json!({ "end_code": ["! done"] })) }).to_string())
        .unwrap();
    let (again, _) = Job::from_project(&job.to_project(&Inputs::new()).unwrap()).unwrap();
    assert!(again.to_json() == job.to_json() && again.to_json().contains("irb2400"));
}

#[test]
fn a_bad_cell_is_refused_with_its_cause() {
    let refusal = |text: &str| common::refusal(Job::new(Planner::Fill).set_cell(text));
    assert!(refusal("{\"version\": 2, \"other\": 1}").to_string().contains("Update Meltpath"));
    assert!(refusal("{\"version\": 1, \"cell\": {").to_string().contains("not a Meltpath cell"));
    assert!(refusal("{\"version\": 1, \"cell\": {\"lazer\": 1}}").to_string().contains("lazer"));
    for (values, key) in [
        (json!({ "machine": "kr1000" }), "machine"),
        (json!({ "machine": "kuka" }), "dimensions"),
        (json!({ "machine": "kr16-2", "dimensions": [0, 0, 0, 0, 0, 0] }), "dimensions"),
        (json!({ "machine": "kr16-2", "home": [0, 90, 0, 0, 0, 0] }), "home"),
        (json!({ "machine": "three-axis", "home": [0, 0, 0, 0, 0, 0] }), "home"),
        (json!({ "machine": "three-axis", "lower_limits": [0, 0, 0], "upper_limits": [1, 0, 1] }), "lower_limits"),
        (json!({ "tool": [0, 0, 1e9, 0, 0, 0] }), "tool"),
        (json!({ "tilt_limits": [10, -10] }), "tilt_limits"),
        (json!({ "laser_signal": "doLaser,1; SetDO other" }), "laser_signal"),
        (json!({ "gas_signal": "DOLASER" }), "gas_signal"),
        (json!({ "start_code": ["one\rtwo"] }), "start_code"),
        (json!({ "power_code": "S100" }), "power_code"),
    ] {
        assert_eq!(refusal(&json!({ "version": 1, "cell": values }).to_string()).setting(), Some(key));
    }
}

#[test]
fn outputs_that_a_controller_cannot_have_are_refused() {
    for (values, format, key) in [
        (json!({ "laser_output": 0 }), Format::Krl, "laser_output"),
        (json!({ "laser_output": 2 }), Format::Gcode, "gas_output"),
        (json!({ "signal_range": [0, 10] }), Format::Krl, "signal_range"),
        (json!({ "base_number": 9 }), Format::Gcode, "base_number"),
    ] {
        assert_eq!(common::refusal(in_cell(slab(json!({})), values).write(format)).setting(), Some(key));
    }
}

#[test]
fn layers_fixtures_and_a_touch_off_are_given_on_the_command_line() {
    let folder = with_part();
    let (path, clamp) = (folder.path(), common::box_between([2.0, 0.0, 0.0], [3.0, 1.0, 1.0]));
    fs::write(path.join("clamp.stl"), common::stl(&clamp)).unwrap();
    let touches = "--touch 0,0,0,1100,0,-105 --touch 50,0,0,1100,50,-105 --touch 0,40,0,1060,0,-105";
    let (made, said) = run(path, &format!("cell --machine gp25 --fixture clamp.stl --unit inch {touches}"));
    let cell: serde_json::Value = serde_json::from_slice(&made.stdout).unwrap();
    assert!(
        said.contains("Residual 0.000 mm") && cell["cell"]["base"] == json!([1100.0, 0.0, 400.0, 90.0, 0.0, 0.0]),
        "{said}"
    );
    fs::write(path.join("cell.json"), made.stdout).unwrap();
    let (output, said) = run(path, "fill Wall-2.stl --cell cell.json --format jbi --from-layer 1 --out out");
    assert!(output.status.success(), "{said}");
    let job = fs::read_to_string(path.join("out/MP_WALL_2_L1_1.JBI")).unwrap();
    assert!(job.contains("clamp.stl") && job.contains("'LAYER 1") && !job.contains("'LAYER 0"));
    assert!(run(path, "fill Wall-2.stl --format ls --from-layer 2").1.contains("0 to 1. (--from-layer)"));
    assert!(run(path, "cell --touch 1,2,3").1.contains("(--touch)"));
}
