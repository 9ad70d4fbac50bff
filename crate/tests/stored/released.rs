//! Links, projects and cells as releases wrote them. Add to `released/`; never change what is there.

use std::fs;
use std::path::{Path, PathBuf};

use meltpath::shell::Link;
use meltpath::{Inputs, Job};
use serde_json::Value;

fn fixtures(ending: &str) -> Vec<PathBuf> {
    let listed = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let releases = listed(Path::new("tests/stored/released"));
    let found: Vec<_> =
        releases.flat_map(|release| listed(&release)).filter(|path| path.to_string_lossy().ends_with(ending)).collect();
    assert!(!found.is_empty());
    found
}

/// Whether `now` holds all that `then` did. Later versions may add settings.
fn holds(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (_, Value::Object(members)) => {
            members.iter().all(|(key, member)| ["version", "checksum"].contains(&&**key) || holds(&now[key], member))
        }
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| holds(now, then))
        }
        _ => now == then,
    }
}

/// Beside each fixture lies the `job.json` of the same work.
fn assert_whole(fixture: &Path, job: &Job, inputs: &Inputs) {
    let then = serde_json::from_slice(&fs::read(fixture.with_extension("job.json")).unwrap()).unwrap();
    assert!(holds(&serde_json::from_str(&job.to_json()).unwrap(), &then), "{fixture:?}");
    for (role, reference) in &job.references() {
        assert_eq!(inputs.get(role).map(|input| input.sha256()), Some(&*reference.sha256), "{fixture:?}");
    }
}

#[test]
fn released_links_open_whole() {
    for path in fixtures(".link") {
        let Link { job, inputs, sender } =
            Link::read(fs::read_to_string(&path).unwrap().trim_start_matches('#')).unwrap();
        // A sample's link holds only hashes, so the sample's files must stay the same to the byte.
        let inputs = meltpath::sample(job.planner()).unwrap().1.into_iter().chain(inputs).collect();
        assert_whole(&path, &job, &inputs);
        assert!(sender.digest.is_some());
    }
}

#[test]
fn released_projects_open_whole_and_plan() {
    for path in fixtures(".meltpath") {
        let (job, inputs) = Job::from_project(&fs::read(&path).unwrap()).unwrap();
        assert_whole(&path, &job, &inputs);
        assert!(
            meltpath::plan(&job, &inputs, &|_, _| true).unwrap().toolpath().moves().iter().any(|step| step.laser())
        );
    }
}

#[test]
fn released_jobs_and_cells_open() {
    for path in fixtures(".job.json") {
        let text = fs::read_to_string(&path).unwrap();
        let now = serde_json::from_str(&Job::from_json(&text).unwrap().to_json()).unwrap();
        assert!(holds(&now, &serde_json::from_str(&text).unwrap()), "{path:?}");
    }
    for path in fixtures(".cell.json") {
        let (mut job, text) = (Job::new(meltpath::Planner::Fill), fs::read_to_string(&path).unwrap());
        job.set_cell(&text).unwrap();
        assert!(holds(&serde_json::from_str(&job.to_json()).unwrap(), &serde_json::from_str(&text).unwrap()));
    }
}
