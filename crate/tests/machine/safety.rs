//! What surrounds the moves: names, stops, modes and frames.

use std::collections::BTreeSet;

use meltpath::shell::machine::{self, Options};
use meltpath::{Format, Input, Inputs, Job, Plan, Planner};
use serde_json::{Value, json};

use crate::{DESPITE_FAULTS, DRY, arm, block, common, export, funnel, in_cell, merged, read, slab, text, tube, warns};

/// Asserts that the text has these, in this order.
#[track_caller]
fn assert_in_order(text: &str, pieces: &[&str]) {
    pieces.iter().fold(text, |rest, piece| rest.split_once(piece).unwrap_or_else(|| panic!("no {piece}")).1);
}

#[test]
fn a_dry_run_shares_no_number_with_a_live_program() {
    for first in [1, 1000, 3998, 4000, 7998] {
        let plan =
            in_cell(slab(json!({})), json!({ "dialect": "fanuc", "max_file_lines": 100, "program_number": first }));
        let numbers = |options: Options| -> BTreeSet<u32> {
            let text = text(&machine::export(&plan, Format::Gcode, options).unwrap());
            let named = text.lines().filter_map(|line| line.strip_prefix('O').or(line.strip_prefix("M98 P")));
            named.map(|rest| rest.split(' ').next().unwrap().parse().unwrap()).collect()
        };
        let (live, dry) = (numbers(Options::default()), numbers(DRY));
        assert!(live.len() > 2 && live.len() == dry.len() && live.is_disjoint(&dry), "{live:?} and {dry:?}");
        assert!(dry.iter().all(|number| (1..8000).contains(number)));
    }
}

#[test]
fn parts_of_different_names_get_programs_of_different_names() {
    let files =
        ["turbine_blade_stage1", "turbine_blade_stage2", "叶片", "叶轮", "叶片 2", "叶轮 2", "wall", "wall_dry", "dry"];
    let mut names = BTreeSet::new();
    for file in files {
        let inputs = Inputs::from([("part".to_owned(), Input::new(format!("{file}.stl"), block([6.0, 6.0, 0.6])))]);
        let plan = meltpath::plan(&Job::new(Planner::Fill), &inputs, &|_, _| true).unwrap();
        for options in [Options::default(), DRY] {
            assert!(names.insert(machine::export(&plan, Format::Krl, options).unwrap().files.remove(0).name), "{file}");
        }
    }
    assert!(names.contains("mp_wall.src") && names.contains("mp_wall_dry.src"));
}

#[test]
fn every_program_says_what_a_stop_does_and_krl_drops_the_beam() {
    let dialects = ["linuxcnc", "sinumerik", "fanuc"].map(|dialect| (Format::Gcode, dialect));
    for (format, dialect) in [(Format::Krl, "fanuc"), (Format::Rapid, "fanuc")].into_iter().chain(dialects) {
        let export = export(&in_cell(slab(json!({})), json!({ "dialect": dialect })), format);
        let opening = if format == Format::Gcode { " leaves the " } else { " turns the beam off" };
        assert!(text(&export).to_lowercase().contains(&opening.to_lowercase()), "{format:?}");
    }
    let krl = text(&export(&in_cell(slab(json!({})), json!({ "laser_output": 17 })), Format::Krl));
    let armed = ["DECL 2 WHEN $STOPMESS DO laser_off()", "INTERRUPT ON 2", "DO IR_STOPM()", "INTERRUPT ON 3", "PTP"];
    assert_in_order(&krl, &[&armed[..], &["\nDEF laser_off()\r\n$OUT[17]=FALSE\r\n$ANOUT[1]=0\r\nEND"]].concat());
}

#[test]
fn linuxcnc_switches_its_kinematics_round_a_five_axis_path() {
    let written = |plan, cell: Value| text(&export(&in_cell(plan, cell), Format::Gcode));
    let (bent, five) = (|| tube("arc:80,20"), |changes| merged(json!({ "machine": "five-axis" }), changes));
    let usual = written(bent(), five(json!({})));
    assert!(usual.find("\nM428\n").unwrap() < usual.find("\nG0 ").unwrap());
    assert!(usual.find("\nM429\n").unwrap() > usual.rfind("\nG1 ").unwrap());
    let own = written(bent(), five(json!({ "centre_point_on_code": "M128", "centre_point_off_code": "M129" })));
    assert!(own.contains("\nM128\n") && own.contains("\nM129\n") && !own.contains("M42"));
    assert!(!written(bent(), five(json!({ "tool_centre_point": false }))).contains("M42"));
    assert!(!written(slab(json!({})), json!({})).contains("M42"));
}

#[test]
fn a_tables_sense_is_warned_of_until_it_is_given() {
    let warned = |changes: Value| {
        let cell = merged(json!({ "machine": "five-axis" }), changes);
        warns(&export(&in_cell(tube("arc:80,20"), cell), Format::Gcode), "right-handed")
    };
    assert!(warned(json!({})) && warned(json!({ "dialect": "fanuc", "tool_centre_point": false })));
    // Given the nozzle's axis, the controller finds the angles itself.
    assert!(!warned(json!({ "dialect": "fanuc" })));
    assert!(!warned(json!({ "sense_checked": true })) && !warned(json!({ "reverse_turn": true })));
}

#[test]
fn sinumerik_rounds_corners_keeps_its_offset_and_wraps_an_endless_table() {
    let cell = |changes| merged(json!({ "machine": "five-axis", "dialect": "sinumerik", "base_number": 2 }), changes);
    let vector = text(&export(&in_cell(funnel(), cell(json!({ "blend": 0.3 }))), Format::Gcode));
    assert_in_order(&vector, &["\nTRAORI", "\nG55", "\nG641 ADIS=0.3", "\nG0 "]);
    let plan = in_cell(funnel(), cell(json!({ "tool_centre_point": false })));
    let rotary = export(&plan, Format::Gcode);
    assert!(text(&rotary).lines().filter(|line| line.starts_with("G1 ")).all(|line| line.contains(" C=DC(")));
    let unwrapped =
        export(&in_cell(plan, cell(json!({ "tool_centre_point": false, "dialect": "fanuc" }))), Format::Gcode);
    let [own, other] = [rotary, unwrapped].map(|export| read::gcode(&export.files, false).steps);
    assert!(own.len() == other.len() && own[own.len() - 1].table[1].abs() > 3600.0);
    assert!(own.iter().zip(&other).all(|(own, other)| (own.table[1] - other.table[1]).abs() < 1e-3));
}

#[test]
fn krl_slows_the_positioner_and_keeps_the_default_of_an_unset_load() {
    let plan =
        in_cell(slab(json!({})), arm("kr60-3", json!({ "positioner": true, "external_axis": 2, "tool_number": 3 })));
    let krl = text(&machine::export(&plan, Format::Krl, DESPITE_FAULTS).unwrap());
    let load = "IF LOAD_DATA[3].M>=0 THEN\r\n$LOAD=LOAD_DATA[3]\r\nENDIF";
    let (before, _) = krl.split_once("\nPTP").unwrap();
    assert_in_order(before, &["BAS(#INITMOV,0)", load, "$VEL_EXTAX[2]=10", "$VEL_EXTAX[3]=10"]);
}

#[test]
fn a_frame_that_the_controller_lacks_is_refused() {
    for (key, most) in [("tool_number", 16), ("base_number", 32)] {
        let written = |number: u32| in_cell(slab(json!({})), json!({ key: number })).write(Format::Krl);
        assert!(written(most).is_ok() && common::refusal(written(most + 1)).setting() == Some(key));
    }
}

#[test]
fn a_suggested_base_serves_the_checks_and_moves_no_program() {
    let written = |machine: &str, format: Format, is_suggested: bool| {
        export(&in_cell(slab(json!({})), arm(machine, json!({ "base_is_suggested": is_suggested }))), format)
    };
    let krl = written("kr60-3", Format::Krl, true);
    assert!(text(&krl).contains("$BASE=BASE_DATA[1]") && warns(&krl, "at 1400, 100, 700, 0, 0, 0"));
    assert!(text(&written("kr60-3", Format::Krl, false)).contains("$BASE={X 1400,"));
    assert!(
        [true, false].iter().all(|&stops| text(&written("irb4600", Format::Rapid, stops)).contains("Stop;") == stops)
    );
}

#[test]
fn rapid_drops_the_beam_on_a_stop_and_has_no_global_name_but_its_own() {
    let plan = in_cell(slab(json!({})), json!({ "max_file_lines": 100 }));
    let [live, dry] =
        [Options::default(), DRY].map(|options| text(&machine::export(&plan, Format::Rapid, options).unwrap()));
    assert_in_order(&live, &["PERS restartdata rdBeam", "TriggStopProc rdBeam\\DO1:=doLaser,", "MoveAbsJ"]);
    let global = |text: &str| -> BTreeSet<String> {
        let declared = text
            .lines()
            .map(str::trim)
            .filter(|line| ["MODULE ", "PROC ", "PERS ", "VAR ", "CONST "].iter().any(|word| line.starts_with(word)));
        declared.map(|line| line.split([' ', '(']).nth(1).unwrap().to_owned()).collect()
    };
    assert!(global(&live).len() > 4 && global(&live).iter().all(|name| name.starts_with("mp_part")));
    assert!(global(&live).is_disjoint(&global(&dry)));
}

#[test]
fn an_abb_positioner_on_axes_a_and_b_is_warned_of() {
    let warned = |changes: Value| {
        let plan = in_cell(slab(json!({})), merged(json!({ "positioner": true }), changes));
        warns(&export(&plan, Format::Rapid), "b and c")
    };
    assert!(warned(json!({})) && !warned(json!({ "external_axis": 2 })) && !warned(json!({ "sense_checked": true })));
}

#[test]
fn fanuc_looks_ahead_from_before_its_tool_length_unless_told_not_to() {
    let written = |on: bool| {
        let cell = json!({ "dialect": "fanuc", "tool_number": 2, "look_ahead": on });
        text(&export(&in_cell(slab(json!({})), cell), Format::Gcode))
    };
    assert_in_order(&written(true), &["\nG5.1 Q1", "\nG43 H2", "\nG1 ", "\nG5.1 Q0"]);
    assert!(!written(false).contains("G5.1"));
}

#[test]
fn every_program_of_a_plan_with_beads_in_the_air_says_so() {
    let boxes =
        |top: [[f64; 3]; 2]| [common::box_between([0.0; 3], [10.0, 10.0, 3.0]), common::box_between(top[0], top[1])];
    let table = common::stl(&boxes([[0.0, 0.0, 3.0], [30.0, 10.0, 4.2]]).concat());
    let adrift = common::stl(&boxes([[20.0, 0.0, 1.8], [30.0, 10.0, 3.0]]).concat());
    // A pendant's lines are short, and break after these words.
    let said = |plan: &Plan, format, options| {
        text(&machine::export(plan, format, options).unwrap()).matches("WRITTEN DESPITE BEADS").count()
    };
    let (sound, restart) = (slab(json!({})), Options { from_layer: Some(2), ..Options::default() });
    for part in [table, adrift] {
        let plan = crate::planned(Planner::Fill, &[("part", &part)], json!({}));
        for format in [Format::Krl, Format::Rapid, Format::Gcode, Format::Ls, Format::Jbi] {
            for options in [Options::default(), DRY, restart] {
                let files = machine::export(&plan, format, options).unwrap().files.len();
                assert!((1..=files).contains(&said(&plan, format, options)), "{format:?}");
                assert_eq!(said(&sound, format, options), 0);
            }
        }
    }
}

#[test]
fn a_region_that_starts_on_an_earlier_operation_is_no_fault() {
    let pillar = common::filled_box([40.0, 0.0, 0.0], [50.0, 10.0, 1.8], json!({}));
    let both =
        [common::box_between([0.0; 3], [10.0, 10.0, 3.0]), common::box_between([40.0, 0.0, 1.8], [50.0, 10.0, 3.0])];
    let next = common::job(Planner::Fill, &[("part", &common::stl(&both.concat()))], json!({})).unwrap();
    assert!(!text(&export(&common::for_a_needle([pillar, next]), Format::Krl)).contains("DESPITE"));
}
