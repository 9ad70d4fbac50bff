//! The command line loses neither its inputs nor its output.

use std::fs;
use std::path::Path;
use std::process::Output;

use crate::common;

fn run(folder: &Path, words: &str) -> (Output, String) {
    let output = common::meltpath().current_dir(folder).args(words.split(' ')).output().unwrap();
    let said = String::from_utf8(output.stderr.clone()).unwrap();
    (output, said)
}

fn folder_with(name: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), common::stl(&common::box_between([0.0; 3], [12.0, 12.0, 1.0]))).unwrap();
    folder
}

#[test]
fn a_run_never_overwrites_what_it_read() {
    let folder = folder_with("stock.stl");
    let (folder, read) = (folder.path(), |name: &str| fs::read(folder.path().join(name)).unwrap());
    let part = read("stock.stl");
    let (output, said) = run(folder, "fill stock.stl --format stl --out .");
    assert!(!output.status.success() && said.contains("is an input"), "{said}");
    assert_eq!((read("stock.stl"), fs::read_dir(folder).unwrap().count()), (part, 1));

    assert!(run(folder, "fill stock.stl --out .").0.status.success());
    let edited = [read("job.json"), b"\n\n".to_vec()].concat();
    fs::write(folder.join("job.json"), &edited).unwrap();
    assert!(run(folder, "run job.json --out .").0.status.success());
    assert!(run(folder, "run job.json job.json --out .").1.contains("error"));
    assert_eq!(read("job.json"), edited);
}

#[test]
fn programs_of_an_earlier_run_are_pointed_out() {
    let folder = folder_with("part.stl");
    let told = |flags: &str| run(folder.path(), &format!("fill part.stl --out .{flags}")).1;
    assert!(!told(" --format krl").contains("earlier run") && !told(" --format krl").contains("earlier run"));
    let said = told(" --speed 7");
    assert!(said.contains("earlier run") && said.contains(".src") && !said.contains("part.stl"), "{said}");
}

#[test]
fn a_cell_in_a_code_page_keeps_its_name() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cell.json"), b"{\"version\": 1, \"cell\": {\"name\": \"Zelle S\xfcd\"}}").unwrap();
    assert!(String::from_utf8(run(folder.path(), "cell cell.json").0.stdout).unwrap().contains("Zelle Süd"));
    let help = String::from_utf8(run(folder.path(), "cell --help").0.stdout).unwrap();
    assert!(help.contains("What you call this cell"), "{help}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_and_no_panic() {
    let full = || fs::File::create("/dev/full").unwrap();
    for words in ["cell", "--help"] {
        let output = common::meltpath().arg(words).stdout(full()).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8(output.stderr).unwrap().contains("standard output"));
    }
    assert_eq!(common::meltpath().args(["inspect", "absent.stl"]).stderr(full()).status().unwrap().code(), Some(1));
}

#[test]
fn a_project_of_filler_is_refused_before_it_is_unpacked() {
    let (job, inputs) = common::filled_box([0.0; 3], [9.0; 3], serde_json::json!({}));
    let mut project = job.to_project(&inputs).unwrap();
    // The size of the last entry, in the directory.
    let entry = project.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    project[entry + 24..entry + 28].copy_from_slice(&(900u32 << 20).to_le_bytes());
    assert!(common::refusal(meltpath::Job::from_project(&project)).to_string().contains("the limit is 256 MB"));
}
