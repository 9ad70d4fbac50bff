//! What is particular to Fanuc TP and Yaskawa INFORM.

use meltpath::shell::machine;
use meltpath::{Format, Plan, Planner};
use serde_json::json;

use crate::compare::{beam_seconds, planned, recovers, tolerances};
use crate::controller::{Step, Vector, from_angles};
use crate::programs::read_back;
use crate::{arm, block, cell, common, export, in_cell, slab, text, tube, warns};

/// With the height of axis 2 over the foot.
const ARMS: [(&str, Format, f64); 4] = [
    ("m20ia", Format::Ls, 525.0),
    ("m710ic-50", Format::Ls, 565.0),
    ("gp25", Format::Jbi, 505.0),
    ("gp50", Format::Jbi, 540.0),
];

#[test]
fn a_given_base_is_worked_into_the_points_from_the_controllers_own_origin() {
    for (machine, format, height) in ARMS {
        let plan = in_cell(tube("arc:80,15"), arm(machine, json!({ "base": [1100, 100, 400, 30, 0, 0] })));
        let export = export(&plan, format);
        assert!(export.files.len() == 1 && warns(&export, "0, 0, 300, 0, 0, 0"), "{machine}");
        assert!(text(&export).contains(if format == Format::Ls { "UFRAME_NUM=0" } else { "////FRAME ROBOT" }));
        let (mut controller, to_part) = (read_back(format, &export.files), from_angles([-30.0, 0.0, 0.0]));
        for step in &mut controller.steps {
            (step.to, step.axis) =
                (to_part * (step.to - Vector::new(1100.0, 100.0, 400.0 - height)), to_part * step.axis);
        }
        recovers(&plan, &controller, tolerances(format));
    }
}

#[test]
fn a_taught_frame_keeps_the_points_in_the_parts_frame() {
    for (machine, format, height) in ARMS {
        let base = [1100, 100, 400, 0, 0, 0];
        let plan = in_cell(slab(json!({})), arm(machine, json!({ "base": base, "base_number": 4, "tool_number": 3 })));
        let taught = export(&plan, format);
        recovers(&plan, &read_back(format, &taught.files), tolerances(format));
        let words = if format == Format::Ls { ["UFRAME_NUM=4", "UTOOL_NUM=3"] } else { ["FRAME USER 4", "///TOOL 3"] };
        assert!(words.iter().all(|words| text(&taught).contains(words)));

        let suggested =
            export(&in_cell(plan, arm(machine, json!({ "base": base, "base_is_suggested": true }))), format);
        assert!(warns(&suggested, &format!("1100, 100, {}, 0, 0, 0 in the world frame", 400.0 - height)));
    }
}

#[test]
fn home_and_configuration_are_as_each_controller_counts_them() {
    // Turned over, the wrist reaches the same poses with axis 5 positive and axis 4 past a half turn.
    let flipped =
        json!({ "base": [1100, -200, 400, 0, 0, 0], "home": [0, 20, -30, 185, 45, 0], "tool": [0, 0, 300, 0, 0, 0] });
    let fanuc = read_back(Format::Ls, &export(&in_cell(slab(json!({})), arm("m710ic-50", flipped)), Format::Ls).files);
    assert_eq!(fanuc.homes, vec![vec![0.0, 20.0, -30.0, 185.0, 45.0, 0.0]; 2]);
    assert!(fanuc.steps.iter().all(|step| step.configuration[..4] == [1.0, 0.0, 0.0, 0.0]));

    let usual = json!({ "base": [1100, 0, 400, 0, 0, 0], "home": [0, 0, 0, 0, -90, 0], "base_number": 1 });
    let yaskawa = read_back(Format::Jbi, &export(&in_cell(slab(json!({})), arm("gp25", usual)), Format::Jbi).files);
    // Out by a1 and c3, and up by c2 and a2, less the hand and the tool, which hang down.
    assert_eq!(yaskawa.homes[0][..3], [150.0 + 795.0, 0.0, 760.0 + 200.0 - 100.0 - 300.0]);
    assert!(yaskawa.homes.len() == 3 && yaskawa.homes[0] == yaskawa.homes[2]);
    assert!(yaskawa.steps[1..].iter().all(|step| step.configuration == [1.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
}

/// The seconds of beam by the time that so many mm of bead are laid.
fn seconds_at(steps: &[Step], mut length: f64) -> f64 {
    let beads = steps.windows(2).filter(|pair| pair[1].power.is_some());
    let seconds = beads.map(|pair| {
        let own = (pair[1].to - pair[0].to).norm().min(length);
        length -= own;
        own / pair[1].speed
    });
    seconds.sum()
}

#[test]
fn coarse_speeds_lay_the_planned_volume_all_along() {
    // Midway between two steps of either controller, where rounding alone would be off by 1% or more.
    let settings = json!({ "speed": 4.25, "level": false });
    let plan: Plan = common::plan(Planner::Fill, &[("part", &block([60.0, 14.0, 1.2]))], settings).unwrap();
    let (wanted, fine) = (planned(&plan), read_back(Format::Krl, &plan.write(Format::Krl).unwrap()).steps);
    for format in [Format::Ls, Format::Jbi] {
        let steps = read_back(format, &plan.write(format).unwrap()).steps;
        assert!((beam_seconds(&steps) / beam_seconds(&wanted) - 1.0).abs() < 1e-3);
        for length in (1..60).map(|number| f64::from(number) * 20.0) {
            // Midway along a move that is run at both steps, it is ahead by a quarter of their difference.
            assert!((seconds_at(&steps, length) - seconds_at(&fine, length)).abs() * 4.25 < 0.65, "{length}");
        }
    }
}

#[test]
fn a_helix_too_long_for_one_job_is_ended_and_started_again_on_the_spot() {
    for format in [Format::Ls, Format::Jbi] {
        let plan = in_cell(tube("line:30"), json!({ "max_file_lines": 400 }));
        let export = export(&plan, format);
        let steps = read_back(format, &export.files).steps;
        assert!(export.files.len() > 3 && warns(&export, "starts again") && !warns(&export, "past the limit"));
        let beads: Vec<&[Step]> = steps.windows(2).filter(|pair| pair[1].power.is_some()).collect();
        assert!(beads.windows(2).all(|two| two[0][1].to == two[1][0].to));
        assert!((beam_seconds(&steps) / beam_seconds(&planned(&plan)) - 1.0).abs() < 2e-3);
    }
}

#[test]
fn a_positioner_and_what_the_controllers_lack_are_refused() {
    for (machine, format, _) in ARMS {
        assert_eq!(
            common::refusal(cell(arm(machine, json!({ "positioner": true }))).validate()).setting(),
            Some("positioner")
        );
        for (key, value) in [("positioner", json!(true)), ("tool_number", json!(64)), ("base_number", json!(64))] {
            let plan = in_cell(slab(json!({})), json!({ key: value }));
            assert_eq!(common::refusal(machine::export(&plan, format, crate::DESPITE_FAULTS)).setting(), Some(key));
        }
    }
    let volts = in_cell(slab(json!({})), json!({ "signal_range": [0, 24] }));
    assert_eq!(common::refusal(volts.write(Format::Jbi)).setting(), Some("signal_range"));
}
