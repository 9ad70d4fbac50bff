//! The plate of test beads.

use meltpath::shell::beads::{self, SingleBead, TestPlate};
use meltpath::{Inputs, Plan, Planner, Role};
use serde_json::{Value, json};

use crate::{assert_near, calibrated, common, laid, truth};

fn planned(planner: Planner, values: Value) -> (TestPlate, Plan) {
    let plate = beads::test_plate(common::job(planner, &[], values).unwrap().0.settings(), None).unwrap();
    let plan = meltpath::plan(&plate.job, &Inputs::new(), &|_, _| true).unwrap();
    (plate, plan)
}

/// Each row's number, power, speed and feed.
fn rows(table: &[u8]) -> Vec<Vec<f64>> {
    let numbers = |row: &str| row.split(',').filter_map(|cell| cell.parse().ok()).collect();
    String::from_utf8_lossy(table).lines().skip(1).map(numbers).collect()
}

#[test]
fn each_bead_is_laid_as_its_row_says_and_clear_of_the_others() {
    for &planner in Planner::ALL {
        let (plate, plan) =
            planned(planner, json!({ "power": 1000, "speed": 10, "feed": 8, "width": 2, "layer_height": 0.5 }));
        let (rows, all) = (rows(&plate.table.bytes), laid(&plan));
        let tracks: Vec<_> = all.iter().filter(|(step, _)| step.role == Role::Track).collect();
        assert_eq!((rows.len(), tracks.len(), plan.warnings().collect::<Vec<_>>()), (15, 15, vec![]));
        for (row, (step, length)) in rows.iter().zip(tracks) {
            let feed = plate.job.operations()[step.layer as usize].settings().values()["feed"].as_f64().unwrap();
            assert_eq!(row[..], [f64::from(step.region), step.power, step.speed, feed]);
            assert!(step.position[2] == 0.0 && *length >= 30.0);
            for (other, _) in all.iter().filter(|(other, _)| other != step) {
                let along = (other.position[0] - step.position[0]).max(step.position[0] - length - other.position[0]);
                assert!(along.max((other.position[1] - step.position[1]).abs()) >= 8.0, "{other:?}");
            }
        }
    }
}

#[test]
fn the_filled_table_gives_the_process_back() {
    let (plate, _) = planned(Planner::Fill, json!({ "power": 1000, "speed": 10, "feed": 8, "layer_height": 0.5 }));
    let mut text = String::from_utf8(plate.table.bytes.clone()).unwrap();
    for row in rows(&plate.table.bytes) {
        let SingleBead { width, height, .. } = truth([row[1], row[2], row[3]], 0.4);
        text = text.replacen(",,\n", &format!(",{width},{height}\n"), 1);
    }
    let found = calibrated(&beads::read(text.as_bytes(), None).unwrap().beads, [900.0, 14.0, 10.0]);
    assert_near(found.bead.section(), truth([900.0, 14.0, 10.0], 0.4).section(), 5e-3);
    assert_eq!((found.fit.range[1], found.warnings), ([6.0, 16.0], vec![]));
}

#[test]
fn no_bead_asks_for_more_than_the_laser_has() {
    let (_, plan) = planned(Planner::Fill, json!({ "power": 3600 }));
    assert_eq!(laid(&plan).iter().map(|(step, _)| step.power).fold(0.0, f64::max), 3600.0);
}

#[test]
fn the_command_writes_a_program_and_keeps_a_filled_table() {
    let folder = tempfile::tempdir().unwrap();
    let words = "test-beads --power 1000 --speed 10 --feed 8 --layer-height 0.5 --format gcode,html";
    let run = || common::meltpath().current_dir(&folder).args(words.split(' ')).output().unwrap();
    assert!(run().status.success() && run().status.success());
    let out = folder.path().join("test-beads");
    let texts = std::fs::read_dir(&out).unwrap().map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    let program: String = texts.filter(|text| text.contains("Pause -")).collect();
    assert!(program.contains("feed to 5.60") && program.contains("feed to 11.20"), "{program}");
    assert!(!out.join("job.json").exists());

    let filled = std::fs::read_to_string(out.join("beads.csv")).unwrap().replacen(",,\n", ",2.1,\n", 1);
    std::fs::write(out.join("beads.csv"), &filled).unwrap();
    assert_eq!(run().status.code(), Some(1));
    assert_eq!(std::fs::read_to_string(out.join("beads.csv")).unwrap(), filled);
}
