//! What is said of a file's size, and of the face that it should lie on.

mod common;

use common::{box_between, stl};
use meltpath::shell::{Advice, advise, read};
use meltpath::{Input, Planner};
use nalgebra::{Rotation3, Vector3};
use serde_json::{Value, json};

fn advice(bytes: &[u8], changes: impl IntoIterator<Item = (String, Value)>) -> Advice {
    let mut settings = read::settings();
    changes.into_iter().for_each(|(key, value)| settings.set(&key, value).unwrap());
    advise(&Input::new("part", bytes.to_vec()), &settings).unwrap()
}

/// A box of 120 × 80 × 40 times a factor, as an OBJ with this comment.
fn block(factor: f64, comment: &str) -> Vec<u8> {
    obj_box([120.0, 80.0, 40.0].map(|length| length * factor), comment)
}

fn obj_box(size: [f64; 3], comment: &str) -> Vec<u8> {
    let corners = box_between([0.0; 3], size).concat();
    let vertices = corners.iter().map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    let faces = (0..12).map(|face| format!("f {} {} {}\n", 3 * face + 1, 3 * face + 2, 3 * face + 3));
    format!("# {comment}\n{}", vertices.chain(faces).collect::<String>()).into_bytes()
}

#[test]
fn the_first_scale_offered_undoes_a_mistaken_unit_either_way() {
    let cases = [
        (1.0 / 25.4, "", "unit"),
        (0.001, "", "unit"),
        (1000.0, "", "unit"),
        (25.4, "", "scale"),
        (1.0 / 25.4, "Units: millimeters", "scale"),
        (0.001, "Units: millimeters", "scale"),
        (25.4, "Units: millimeters", "scale"),
        (1.0, "Units: inches", "scale"),
        (1.0, "Units: meters", "scale"),
    ];
    for (factor, comment, setting) in cases {
        let file = block(factor, comment);
        let first = advice(&file, []).rescalings.remove(0);
        let mended = advice(&file, [(first.fix.setting.to_owned(), first.fix.value)]);
        for size in [first.size, mended.size.unwrap()] {
            assert!(
                (Vector3::from(size) - Vector3::new(120.0, 80.0, 40.0)).norm() < 1e-3,
                "{factor} {comment}: {size:?}"
            );
        }
        assert!(first.fix.setting == setting && mended.rescalings.is_empty());
    }
    for factor in [0.1, 1.0, 15.0] {
        assert!(advice(&block(factor, ""), []).rescalings.is_empty());
    }
}

#[test]
fn a_part_too_large_to_plan_is_refused_for_its_scale() {
    let refused = common::refusal(common::plan(Planner::Fill, &[("part", &block(25.4, ""))], json!({})));
    assert!(refused.setting() == Some("scale") && refused.to_string().contains("3048 × 2032 × 1016 mm"), "{refused}");
}

#[test]
fn a_part_beside_a_scan_is_offered_its_own_unit() {
    let (job, mut inputs) = common::worn_box([8.0, 8.0, 6.0], 3.0, json!({}));
    inputs.insert("part".into(), Input::new("small.stl", stl(&box_between([0.0; 3], [8.0, 8.0, 6.0]))));
    let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
    let told = plan.report().warnings.iter().find(|warning| warning.message.starts_with("small.stl")).unwrap();
    assert!(!told.fixes.is_empty() && told.fixes.iter().all(|fix| fix.setting == "part_unit"));
}

#[test]
fn a_part_that_states_its_unit_is_not_sent_to_the_scans_settings() {
    let told = |settings: Value| {
        let (job, mut inputs) = common::worn_box([8.0, 8.0, 6.0], 3.0, settings);
        inputs.insert("part".into(), Input::new("small.obj", obj_box([0.8, 0.8, 0.6], "units: cm")));
        let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
        plan.warnings().filter(|warning| warning.starts_with("small.obj")).collect::<Vec<_>>().join(" ")
    };
    let inherited = told(json!({ "unit": "mm" }));
    assert!(inherited.ends_with("unusual for a part.") && !inherited.contains("was not used"), "{inherited}");
    assert!(told(json!({ "part_unit": "inch" })).contains("was not used"));
}

#[test]
fn a_table_is_laid_on_its_top_however_it_was_saved() {
    let table = [box_between([25.0, 15.0, 0.0], [35.0, 25.0, 30.0]), box_between([0.0, 0.0, 30.0], [60.0, 40.0, 35.0])];
    for (angles, flipped) in [([0.0; 3], 0..0), ([0.0; 3], 0..24), ([0.0; 3], 13..16), ([0.4, -0.3, 2.0], 0..0)] {
        let turn = Rotation3::from_euler_angles(angles[0], angles[1], angles[2]);
        let turned = |corners: &[[f64; 3]; 3]| corners.map(|corner| (turn * Vector3::from(corner)).into());
        let mut triangles: Vec<_> = table.concat().iter().map(turned).collect();
        triangles[flipped].iter_mut().for_each(|corners| corners.swap(0, 1));
        let file = stl(&triangles);
        let face = advice(&file, []).face.unwrap();
        assert!((Vector3::from(face.normal) - turn * Vector3::z()).norm() < 1e-5, "{face:?}");
        // What is left is the end of the leg, where it meets the top.
        assert!(face.overhangs[0] > 2399.0 && face.overhangs[1] < 101.0, "{face:?}");
        let laid = advice(&file, read::lay_flat(&read::settings(), face.normal).unwrap());
        assert!(laid.face.is_none() && (laid.size.unwrap()[2] - 35.0).abs() < 1e-3);
    }
    assert!(advice(&stl(&box_between([0.0; 3], [10.0, 20.0, 90.0])), []).face.is_none());
}
