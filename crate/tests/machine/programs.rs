//! What every dialect must do.

use meltpath::shell::machine::{self, Options};
use meltpath::{Format, Input, Inputs, Job, Plan, Planner};
use serde_json::json;

use crate::compare::{Tolerances, recovers, tolerances};
use crate::controller::Controller;
use crate::{DESPITE_FAULTS, DRY, block, cell, common, export, in_cell, merged, read, read_pendant, slab, text, tube};

pub const DIALECTS: [(Format, &str); 7] = [
    (Format::Krl, "linuxcnc"),
    (Format::Rapid, "linuxcnc"),
    (Format::Gcode, "linuxcnc"),
    (Format::Gcode, "sinumerik"),
    (Format::Gcode, "fanuc"),
    (Format::Ls, "fanuc"),
    (Format::Jbi, "fanuc"),
];

pub fn read_back(format: Format, files: &[meltpath::File]) -> Controller {
    match format {
        Format::Krl => read::krl(files),
        Format::Rapid => read::rapid(files),
        Format::Ls => read_pendant::tp(files),
        Format::Jbi => read_pendant::inform(files),
        _ => read::gcode(files, true),
    }
}

pub fn sample(planner: Planner) -> Plan {
    let (job, inputs) = meltpath::sample(planner).unwrap();
    meltpath::plan(&job, &inputs, &|_, _| true).unwrap()
}

/// Writes the plan in each dialect, for a generic machine with these settings.
fn in_each_dialect(
    mut plan: Plan,
    settings: serde_json::Value,
    options: Options,
    judge: impl Fn(&Plan, Format, machine::Export),
) {
    for (format, dialect) in DIALECTS {
        plan = in_cell(plan, merged(json!({ "dialect": dialect }), settings.clone()));
        judge(&plan, format, machine::export(&plan, format, options).unwrap());
    }
}

fn sample_is_recovered(planner: Planner) {
    let mut plan = sample(planner);
    for (format, dialect) in DIALECTS {
        if dialect != "linuxcnc" {
            plan = in_cell(plan, json!({ "dialect": dialect }));
        }
        let export = machine::export(&plan, format, DESPITE_FAULTS).unwrap();
        let (controller, bytes) =
            (read_back(format, &export.files), export.files.iter().map(|file| file.bytes.len()).sum::<usize>());
        println!(
            "{planner:?} {format:?} {dialect}: {} of {} moves, {bytes} bytes",
            controller.steps.len(),
            plan.toolpath().moves().len()
        );
        // A helix is too long for one of their files. Its breaks have a test of their own.
        if !crate::warns(&export, "starts again") {
            recovers(&plan, &controller, tolerances(format));
        }
        assert!(export.warnings[0].contains("reach was not checked"));
        assert!(planner != Planner::Sweep || format == Format::Ls || bytes < 4_000_000);
    }
}

#[test]
fn the_fill_sample_is_recovered() {
    sample_is_recovered(Planner::Fill);
}

#[test]
fn the_islands_sample_is_recovered() {
    sample_is_recovered(Planner::Islands);
}

#[test]
fn the_compensate_sample_is_recovered() {
    sample_is_recovered(Planner::Compensate);
}

#[test]
fn the_clad_sample_is_recovered() {
    sample_is_recovered(Planner::Clad);
}

#[test]
fn the_sweep_sample_is_recovered_and_fits_in_4_mb() {
    sample_is_recovered(Planner::Sweep);
}

#[test]
fn tolerances_trade_size_for_accuracy() {
    let mut sizes = Vec::new();
    for [position, angle, speed] in [[0.005, 0.1, 0.3], [0.05, 0.5, 2.0], [0.5, 2.0, 15.0]] {
        let settings = json!({ "position_tolerance": position, "angle_tolerance": angle, "speed_tolerance": speed });
        let plan = in_cell(tube("arc:80,30"), settings);
        let files = plan.write(Format::Krl).unwrap();
        recovers(&plan, &read::krl(&files), Tolerances([position, angle, speed / 100.0]));
        sizes.push(files[0].bytes.len());
    }
    assert!(sizes[0] > sizes[1] && sizes[1] > 2 * sizes[2], "{sizes:?}");
}

#[test]
fn a_wait_is_a_dwell_with_the_beam_off_and_power_follows_its_ramp() {
    let settings = json!({ "min_layer_time": 90, "start_power": 3000, "ramp_layers": 2, "lead_in": 2, "lead_out": 2 });
    in_each_dialect(slab(settings), json!({}), Options::default(), |plan, format, export| {
        let controller = read_back(format, &export.files);
        recovers(plan, &controller, tolerances(format));
        let moving = |from: &[f64; 3], to: &[f64; 3], speed: f64| {
            (nalgebra::Vector3::from(*to) - nalgebra::Vector3::from(*from)).norm() / speed
        };
        let planned: f64 = plan
            .toolpath()
            .moves()
            .windows(2)
            .map(|pair| moving(&pair[0].position, &pair[1].position, pair[1].speed))
            .sum();
        let written: f64 =
            controller.steps.windows(2).map(|pair| (pair[1].to - pair[0].to).norm() / pair[1].speed).sum();
        // The program also takes 1 s to come down, and 1 s to go up.
        assert!((written + controller.dwells.iter().sum::<f64>() - planned - 2.0).abs() < 0.3);
        assert!(controller.dwells.len() == 2 && controller.steps[1..].iter().all(|step| step.speed > 5.0));
    });
}

#[test]
fn a_dry_run_makes_the_same_moves_and_turns_nothing_on() {
    in_each_dialect(slab(json!({})), json!({}), DRY, |plan, format, dry| {
        let (rehearsal, real) = (read_back(format, &dry.files), read_back(format, &export(plan, format).files));
        assert!(!rehearsal.ever_on && real.ever_on && dry.files[0].name.to_lowercase().starts_with("mp_part_dry."));
        let moves = |controller: &Controller| {
            controller.steps[1..].iter().map(|step| (step.to, step.speed)).collect::<Vec<_>>()
        };
        assert_eq!(moves(&rehearsal), moves(&real));
    });
}

#[test]
fn a_program_is_split_where_the_laser_is_off() {
    let plan = common::plan(Planner::Fill, &[("part", &block([9.0, 9.0, 12.0]))], json!({ "level": false })).unwrap();
    in_each_dialect(plan, json!({ "max_file_lines": 250 }), Options::default(), |plan, format, export| {
        assert!(export.files.len() > 2 && export.warnings.iter().all(|warning| !warning.contains("lines")));
        // Those two count instructions, and list their positions apart.
        let lines = |text: &str| match format {
            Format::Ls => text.lines().filter(|line| line.ends_with(" ;") && line.as_bytes()[4] == b':').count(),
            Format::Jbi => text.split_once("///GROUP1 RB1\r\n").unwrap().1.lines().count(),
            _ => text.lines().count(),
        };
        assert!(export.files.iter().all(|file| lines(std::str::from_utf8(&file.bytes).unwrap()) <= 250));
        recovers(plan, &read_back(format, &export.files), tolerances(format));
    });
}

#[test]
fn what_cannot_be_split_or_held_is_warned_of() {
    let plan = in_cell(tube("line:30"), json!({ "max_file_lines": 100, "size_budget": 0.01 }));
    let warnings =
        export(&plan, Format::Krl).warnings.iter().map(|warning| warning.as_str()).collect::<Vec<_>>().join("\n");
    assert!(
        warnings.contains("past the budget of 0.01 MB") && warnings.contains("past the limit of 100"),
        "{warnings}"
    );
}

#[test]
fn the_header_gives_version_digest_and_settings() {
    in_each_dialect(slab(json!({ "speed": 7.5 })), json!({ "gas_lead": 3 }), Options::default(), |plan, _, export| {
        // A narrow comment breaks the digest in three.
        let text = text(&export).to_lowercase();
        let digest = [0..28, 28..56, 56..64].map(|piece| &plan.digest()[piece]);
        for words in
            [env!("CARGO_PKG_VERSION"), " speed=7.5", "gas_lead=3", "real controller"].into_iter().chain(digest)
        {
            assert!(text.contains(words), "{words}");
        }
    });
}

#[test]
fn names_from_the_user_stay_harmless() {
    for name in [
        "end.stl",
        "9 Träger).stl",
        "a)\nM64 P0\r\n$OUT[1]=TRUE\nSetDO doLaser,1;(MSG,%.stl",
        "部品.stl",
        &"x".repeat(900),
    ] {
        let inputs = Inputs::from([("part".to_owned(), Input::new(name, block([6.0, 6.0, 0.6])))]);
        let plan = meltpath::plan(&Job::new(Planner::Fill), &inputs, &|_, _| true).unwrap();
        let options = DRY;
        in_each_dialect(plan, json!({ "name": name, "max_file_lines": 100 }), options, |_, format, export| {
            assert!(!read_back(format, &export.files).ever_on);
            for (stem, _) in export.files.iter().map(|file| file.name.split_once('.').unwrap()) {
                assert!(stem.len() <= 24 && stem.to_lowercase().starts_with("mp_"), "{stem}");
                assert!(stem.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_'), "{stem}");
            }
        });
    }
}

#[test]
fn own_blocks_are_written_marked_and_easy_to_find() {
    let blocks = json!({ "start_code": ["FIRST 1", "SECOND 2"], "end_code": ["LAST 3"] });
    in_each_dialect(slab(json!({})), blocks.clone(), Options::default(), |_, _, export| {
        let text = text(&export);
        let marks =
            ["OWN START BLOCK BEGINS", "FIRST 1", "SECOND 2", "OWN START BLOCK ENDS", "OWN END BLOCK BEGINS", "LAST 3"];
        assert!(marks.map(|words| text.find(words).unwrap()).is_sorted());
    });
    let cell = cell(merged(blocks, json!({ "laser_on_code": "M77" })));
    let found: Vec<String> =
        cell.own_code().iter().map(|(setting, lines)| format!("{}: {}", setting.key, lines.join("|"))).collect();
    assert_eq!(found, ["start_code: FIRST 1|SECOND 2", "end_code: LAST 3", "laser_on_code: M77"]);
}

#[test]
fn defocus_and_pivot_are_never_counted_in_a_program() {
    let moves = |defocus: f64| {
        let settings =
            json!({ "section": ["circle:30", "circle:30"], "centreline": "arc:80,8", "defocus": defocus, "pivot": 4 });
        let export = export(&common::plan(Planner::Sweep, &[], settings).unwrap(), Format::Krl);
        let places: Vec<_> = read::krl(&export.files).steps.iter().map(|step| step.to).collect();
        (places, export.warnings.iter().any(|warning| warning.contains("pivot")))
    };
    let (level, offset) = (moves(-4.0), moves(6.0));
    assert!(level.0 == offset.0 && !level.1 && offset.1);
}
