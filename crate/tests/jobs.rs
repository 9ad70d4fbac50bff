//! Jobs, projects, outputs and the command line.

mod common;

use std::fs;
use std::path::Path;
use std::process::Output;

use common::refusal;
use meltpath::shell::PRESETS;
use meltpath::{Format, Job, Planner};
use serde_json::Value;

fn run(folder: &Path, words: &str) -> Output {
    common::meltpath().current_dir(folder).args(words.split_whitespace()).output().unwrap()
}

fn digest(output: &Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice::<Value>(&output.stdout).unwrap()["digest"].as_str().unwrap().to_owned()
}

fn folder_with_part() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("part.stl"), meltpath::sample(Planner::Fill).unwrap().1["part"].bytes()).unwrap();
    folder
}

#[test]
fn every_setting_is_described_once_and_its_default_is_allowed() {
    for &planner in Planner::ALL {
        let mut job = Job::new(planner);
        let declared = job.settings().declared();
        for setting in declared {
            assert!(!setting.label.is_empty() && setting.help.ends_with('.'), "{setting:?}");
            assert_eq!(declared.iter().filter(|other| other.key == setting.key).count(), 1, "{}", setting.key);
            job.set(&setting.key, setting.default.clone()).unwrap();
        }
        PRESETS.iter().for_each(|preset| preset.apply(&mut job).unwrap());
        assert_eq!(Job::from_json(&job.to_json()).unwrap().to_json(), job.to_json());
    }
}

#[test]
fn a_job_that_is_damaged_misspelt_or_newer_is_refused() {
    let cases = [
        (r#"{"version":1,"planner":"fi"#, "not a Meltpath job"),
        (r#"{"version":1,"planner":"mill"}"#, "no planner named \"mill\""),
        (r#"{"version":1,"planner":"fill","settings":{"spaceing":2}}"#, "no setting named \"spaceing\""),
        (r#"{"version":1,"planner":"fill","settings":{"contours":1.5}}"#, "whole number"),
        (r#"{"version":99,"planner":"mill","spindle":1}"#, "Update Meltpath"),
    ];
    for (text, words) in cases {
        let message = refusal(Job::from_json(text)).to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_project_round_trips_and_never_opens_cut_off() {
    let (mut job, inputs) = meltpath::sample(Planner::Fill).unwrap();
    job.set("pattern", "subarea").unwrap();
    let bytes = job.to_project(&inputs).unwrap();
    let (opened, files) = Job::from_project(&bytes).unwrap();
    assert_eq!(
        (opened.to_json(), files["part"].name(), files["part"].bytes()),
        (job.to_json(), "bracket.stl", inputs["part"].bytes())
    );
    assert!((0..bytes.len()).step_by(97).all(|length| Job::from_project(&bytes[..length]).is_err()));
}

#[test]
fn planning_can_be_cancelled() {
    let (job, inputs) = meltpath::sample(Planner::Fill).unwrap();
    assert!(
        refusal(meltpath::plan(&job, &inputs, &|stage, share| stage != "Filling layers" || share < 0.5)).is_cancelled()
    );
}

#[test]
fn the_csv_holds_the_whole_path() {
    let (job, inputs) = meltpath::sample(Planner::Fill).unwrap();
    let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
    let text = String::from_utf8(plan.write(Format::Csv).unwrap().remove(0).bytes).unwrap();
    assert_eq!(text.lines().next(), Some("layer,region,role,x,y,z,nx,ny,nz,speed,power,laser"));
    assert_eq!(text.lines().count(), plan.toolpath().moves().len() + 1);
    for (row, step) in text.lines().skip(1).zip(plan.toolpath().moves()) {
        let numbers: Vec<f64> = row.split(',').filter_map(|cell| cell.parse().ok()).collect();
        let laser = f64::from(u8::from(step.laser()));
        assert_eq!(
            numbers,
            [
                &[step.layer.into(), step.region.into()][..],
                &step.position,
                &step.axis,
                &[step.speed, step.power, laser]
            ]
            .concat()
        );
    }
}

#[test]
fn a_stored_job_plans_the_same_at_any_thread_count() {
    let folder = folder_with_part();
    let first =
        digest(&run(folder.path(), "fill part.stl --spacing 2 --angle -30 --pattern subarea --out deep/one --json"));
    for threads in ["1", "5"] {
        let again = common::meltpath()
            .current_dir(folder.path().join("deep"))
            .env("RAYON_NUM_THREADS", threads)
            .args(["run", "one/job.json", "--json"])
            .output();
        assert_eq!(digest(&again.unwrap()), first);
    }
    fs::write(folder.path().join("part.stl"), b"another part").unwrap();
    let mut job = fs::read_to_string(folder.path().join("deep/one/job.json")).unwrap();
    // A sample would be found by its hash alone.
    job = job.replace(meltpath::sample(Planner::Fill).unwrap().1["part"].sha256(), "00");
    fs::write(folder.path().join("deep/one/job.json"), job).unwrap();
    assert!(
        String::from_utf8_lossy(&run(folder.path(), "run deep/one/job.json").stderr)
            .contains("has changed since the job was saved")
    );
}

#[test]
fn a_refusal_names_its_cause_and_leaves_earlier_outputs() {
    let folder = folder_with_part();
    assert!(run(folder.path(), "fill part.stl --spacing 3 --format cli,cli-binary,slc --out plan").status.success());
    let outputs = || {
        let mut files: Vec<_> =
            fs::read_dir(folder.path().join("plan")).unwrap().map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files.into_iter().map(|path| (fs::read(&path).unwrap(), path)).collect::<Vec<_>>()
    };
    let before = outputs();
    assert_eq!(before.len(), 6);
    fs::write(folder.path().join("empty.stl"), b"").unwrap();
    fs::write(folder.path().join("cut.stl"), &fs::read(folder.path().join("part.stl")).unwrap()[..1000]).unwrap();
    let cases = [
        ("part.stl --spacing 0", 1, "--spacing"),
        ("part.stl --speed NaN", 1, "\"NaN\""),
        ("part.stl --pattern wavy", 1, "one of continuous, subarea, grouped"),
        ("empty.stl", 1, "empty.stl"),
        ("cut.stl", 1, "cut.stl"),
        ("absent.stl", 1, "Cannot read absent.stl"),
        ("part.stl --spacng 1", 2, "--spacing"),
        ("", 2, "<PART>"),
    ];
    for (words, status, cause) in cases {
        let output = run(folder.path(), &format!("fill {words} --out plan"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(cause), "{words}: {message}");
    }
    assert!(outputs() == before);
}

#[test]
fn the_schema_is_current() {
    let path = Path::new("job.schema.json");
    if std::env::var_os("MELTPATH_UPDATE").is_some() {
        fs::write(path, meltpath::shell::job_schema()).unwrap();
    }
    let is_current = fs::read_to_string(path).is_ok_and(|text| text == meltpath::shell::job_schema());
    assert!(is_current, "To write it again: MELTPATH_UPDATE=1 cargo test --test jobs schema");
}
