//! Programs of some layers, and programs that are shortened or cut to fit a controller.

use meltpath::shell::machine::{self, Export, Options};
use meltpath::{Format, Plan, Planner};
use serde_json::json;

use crate::compare::{USUAL, beam_seconds, follows, planned, recovers, tolerances};
use crate::controller::Step;
use crate::programs::{DIALECTS, read_back, sample};
use crate::{arm, block, common, export, in_cell, read, slab, text, tube, warns};

fn layers(from_layer: Option<u32>, to_layer: Option<u32>) -> Options {
    Options { from_layer, to_layer, ..Options::default() }
}

/// The lit moves, each with its start.
fn beads(steps: &[Step]) -> Vec<&[Step]> {
    steps.windows(2).filter(|pair| pair[1].power.is_some()).collect()
}

fn lays_just(plan: &Plan, steps: &[Step], wanted: std::ops::RangeInclusive<u32>, format: Format) {
    let (all, moves) = (planned(plan), plan.toolpath().moves());
    let is_own = |step: &meltpath::Move| step.laser() && wanted.contains(&step.layer);
    let own = &all[moves.iter().position(is_own).unwrap() - 1..=moves.iter().rposition(is_own).unwrap()];
    follows(own, steps, tolerances(format));
    assert!((beam_seconds(steps) / beam_seconds(own) - 1.0).abs() < 3e-3);
}

#[test]
fn a_restart_is_a_whole_program_of_just_its_layers_also_within_a_helix() {
    for (mut plan, from, to) in [(slab(json!({ "min_layer_time": 60 })), 1, 1), (tube("arc:80,20"), 5, 9)] {
        for (format, dialect) in DIALECTS {
            plan = in_cell(plan, json!({ "dialect": dialect }));
            let part = machine::export(&plan, format, layers(Some(from), Some(to))).unwrap();
            // The reader holds it to gas before powder before beam, and to all of them off at its end.
            let controller = read_back(format, &part.files);
            lays_just(&plan, &controller.steps, from..=to, format);
            assert!(controller.leads == [12.0, 10.0], "{format:?}");
            let (first, last) = (beads(&controller.steps)[0][0].to, &controller.steps[controller.steps.len() - 1]);
            assert!(controller.steps[0].to.z > first.z + 45.0 && last.to.z > first.z + 45.0);
            assert!(part.files[0].name.to_lowercase().contains(&format!("_l{from}_{to}.")), "{}", part.files[0].name);
            let marked = (0..20).filter(|layer| {
                text(&part)
                    .split(['\r', '\n', ')'])
                    .any(|line| line.trim_end_matches(" ;").ends_with(&format!("LAYER {layer}")))
            });
            assert!(marked.eq(from..=to), "{format:?}");
        }
    }
}

#[test]
fn a_stop_and_its_restart_meet_with_no_gap_and_run_up_along_the_bead() {
    let settings =
        json!({ "section": ["circle:30", "circle:30"], "centreline": "line:12", "lead_in": 4, "lead_out": 4 });
    let plan = common::plan(Planner::Sweep, &[], settings).unwrap();
    let [before, after] = [layers(None, Some(6)), layers(Some(7), None)]
        .map(|options| read::krl(&machine::export(&plan, Format::Krl, options).unwrap().files).steps);
    assert_eq!(beads(&before).last().unwrap()[1].to, beads(&after)[0][0].to);
    let start = after.iter().position(|step| step.power.is_some()).unwrap();
    assert!((after[start - 1].speed / after[start].speed - 1.0).abs() < 0.1);
    assert!((after[start - 2].to.z - after[start].to.z).abs() < 0.6);
}

#[test]
fn a_restart_is_checked_against_what_stands_by_then_and_bad_layers_are_refused() {
    let plan = in_cell(tube("line:90"), arm("kr60-3", json!({})));
    let restart = read::krl(&machine::export(&plan, Format::Krl, layers(Some(50), None)).unwrap().files);
    assert!(restart.homes.len() == 2 && restart.steps[0].to.z >= 50.0 * 1.5 + 49.0);
    let refused = |from, to| common::refusal(machine::export(&plan, Format::Krl, layers(from, to)));
    assert_eq!(refused(None, Some(900)).setting(), Some("to_layer"));
    assert!(refused(Some(900), None).to_string().contains("The layers are 0 to "));
    assert_eq!(refused(Some(5), Some(4)).setting(), Some("from_layer"));
    let all = machine::export(&plan, Format::Krl, layers(Some(0), None)).unwrap();
    assert!(all.files == export(&plan, Format::Krl).files);
}

#[test]
fn krl_past_its_budget_is_shortened_within_the_same_tolerances() {
    for planner in [Planner::Fill, Planner::Islands, Planner::Clad] {
        let plan = sample(planner);
        let full = export(&plan, Format::Krl);
        let plan = in_cell(plan, json!({ "size_budget": 0.99 * full.size, "laser_on_delay": 0 }));
        let short = export(&plan, Format::Krl);
        println!("{planner:?}: {:.2} MB in full, {:.2} MB short", full.size, short.size);
        recovers(&plan, &read::krl(&short.files), USUAL);
        assert!(!text(&full).contains("CIRC") && text(&short).contains("To fit, the moves"));
        assert!(planner == Planner::Clad || short.size < 0.7 * full.size && text(&short).contains("\nCIRC {"));
    }
}

#[test]
fn a_prisms_repeated_layers_are_called() {
    let size = |height: f64| {
        // Levelled layers each differ.
        let settings = json!({ "level": false });
        let plan = common::plan(Planner::Fill, &[("part", &block([30.0, 20.0, height]))], settings).unwrap();
        let plan = in_cell(plan, json!({ "size_budget": 0.001 }));
        let short = export(&plan, Format::Krl);
        recovers(&plan, &read::krl(&short.files), USUAL);
        assert!(text(&short).contains("\nDEF bead_1()"));
        short.size
    };
    let (tall, low) = (size(60.0), size(15.0));
    assert!(tall < 3.4 * low, "{tall} and {low}");
}

#[test]
#[ignore = "needs MELTPATH_CORPUS"]
fn a_machined_part_fits_a_kr_c4() {
    let part = std::fs::read(common::corpus("mesh/featuretype.STL")).unwrap();
    let plan = common::plan(Planner::Fill, &[("part", &part)], json!({ "unit": "inch" })).unwrap();
    let export = export(&plan, Format::Krl);
    println!("{:.2} MB", export.size);
    assert!(export.files[0].bytes.len() < 4_000_000 && !warns(&export, "budget"));
    recovers(&plan, &read::krl(&export.files), USUAL);
}

#[test]
fn programs_that_are_cut_to_fit_are_each_whole_and_together_lay_everything() {
    // A helix is cut between turns, and a single coat between tracks.
    for mut plan in [tube("line:90"), sample(Planner::Clad)] {
        for (format, dialect) in DIALECTS {
            plan = in_cell(plan, json!({ "dialect": dialect, "size_budget": 0.001 }));
            let budget = export(&plan, format).size / 2.5;
            plan = in_cell(plan, json!({ "dialect": dialect, "size_budget": budget }));
            let Export { files, size, programs, warnings, .. } =
                machine::export(&plan, format, Options { fit: true, ..Options::default() }).unwrap();
            assert!(programs > 1 && programs == files.len() && size <= budget, "{format:?}");
            assert!(
                files.iter().all(|file| file.bytes.len() as f64 <= budget * 1e6)
                    && warnings.iter().all(|told| !told.contains("budget"))
            );
            let each = files.chunks(1).map(|file| beam_seconds(&read_back(format, file).steps));
            assert!((each.sum::<f64>() / beam_seconds(&planned(&plan)) - 1.0).abs() < 3e-3);
            let openings =
                files.iter().filter_map(|file| std::str::from_utf8(&file.bytes).unwrap().strip_prefix("%\r\nO"));
            assert!(openings.zip(1000..).all(|(rest, number)| rest.starts_with(&format!("{number} "))));
            assert!(
                files.iter().zip(1..).all(|(file, number)| file.name.to_lowercase().contains(&format!("_p{number}")))
            );
        }
    }
    let plan = in_cell(slab(json!({})), json!({ "size_budget": 0.001 }));
    let refusal = common::refusal(machine::export(&plan, Format::Krl, Options { fit: true, ..Options::default() }));
    assert_eq!(refusal.setting(), Some("size_budget"));
}
