//! Whole plans: seams, order, recipes and refusals, judged from the moves and the report.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use geo::{Area, Distance, Euclidean, Line, Polygon};
use meltpath::{Job, Move, Plan, Planner};
use serde_json::{Value, json};

use crate::common::{self, figure, refusal, report};
use crate::shapes::{Network, Point, Ring, rectangle};
use crate::splitting::polygon;

const SPACING: f64 = 2.3;

/// A Common Layer Interface file of equal slices.
fn slices(rings: &[Ring], layers: u32) -> Vec<u8> {
    let mut text = "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n$$LAYER/0\n".to_owned();
    for layer in 1..=layers {
        text += &format!("$$LAYER/{}\n", 0.6 * f64::from(layer));
        for ring in rings {
            let points: Vec<String> = ring.iter().chain(&ring[..1]).map(|[x, y]| format!("{x},{y}")).collect();
            let is_outline = u8::from(polygon(std::slice::from_ref(ring)).signed_area() > 0.0);
            text += &format!("$$POLYLINE/1,{is_outline},{},{}\n", points.len(), points.join(","));
        }
    }
    (text + "$$GEOMETRYEND\n").into_bytes()
}

/// Two bays by two, with ribs 12 mm wide and junctions at multiples of 100 mm.
fn frame() -> Vec<Ring> {
    let bay = |[x, y]: Point| rectangle([x + 6.0, y + 6.0], [x + 94.0, y + 94.0]).into_iter().rev().collect();
    let bays = [[0.0, 0.0], [100.0, 0.0], [0.0, 100.0], [100.0, 100.0]].map(bay);
    [&[rectangle([-6.0; 2], [206.0; 2])][..], &bays].concat()
}

fn planned(rings: &[Ring], layers: u32, settings: Value) -> meltpath::Result<Plan> {
    common::plan(Planner::Islands, &[("part", &slices(rings, layers))], settings)
}

static FRAME: LazyLock<Plan> = LazyLock::new(|| planned(&frame(), 4, json!({})).unwrap());

fn listed(plan: &Plan, layer: u32) -> Vec<Value> {
    report(plan)["islands"].as_array().unwrap().iter().filter(|island| island["layer"] == layer).cloned().collect()
}

fn outline(island: &Value) -> Polygon {
    polygon(&[serde_json::from_value(island["outline"].clone()).unwrap()])
}

fn beads(plan: &Plan, layer: u32) -> Vec<(Line, Move)> {
    let flat = |step: &Move| (step.position[0], step.position[1]);
    let laid = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser() && pair[1].layer == layer);
    laid.map(|pair| (Line::new(flat(&pair[0]), flat(&pair[1])), pair[1])).collect()
}

/// The edges that two islands share, each twice.
fn seams(plan: &Plan, layer: u32) -> Vec<Line> {
    let edges: Vec<Line> =
        listed(plan, layer).iter().flat_map(|island| outline(island).exterior().lines().collect::<Vec<_>>()).collect();
    edges.iter().copied().filter(|edge| edges.contains(&Line::new(edge.end, edge.start))).collect()
}

fn along(line: &Line, share: f64) -> geo::Point {
    (line.start + line.delta() * share).into()
}

/// The thickness in layers at a point inside the part, by mass balance under a Gaussian.
fn thickness(beads: &[(Line, Move)], at: geo::Point) -> f64 {
    let sigma = SPACING / 2.0;
    let share = |(line, step): &(Line, Move)| {
        let length = Euclidean.distance(line.start, line.end);
        let pieces = (length / 0.3).ceil();
        let distances =
            (0..pieces as u32).map(|piece| Euclidean.distance(along(line, (f64::from(piece) + 0.5) / pieces), at));
        let weight: f64 = distances.map(|distance| libm::exp(-0.5 * (distance / sigma).powi(2))).sum();
        weight * length / pieces * SPACING * 10.0 / step.speed
    };
    beads.iter().filter(|(line, _)| Euclidean.distance(line, &at) < 5.0 * sigma).map(share).sum::<f64>()
        / (std::f64::consts::TAU * sigma * sigma)
}

fn assert_level_at_seams(plan: &Plan) {
    let (beads, seams) = (beads(plan, 0), seams(plan, 0));
    assert!(seams.len() > 20);
    for at in seams.iter().flat_map(|seam| [along(seam, 0.35), along(seam, 0.5)]) {
        let thickness = thickness(&beads, at);
        assert!((thickness - 1.0).abs() < 0.15, "{thickness} layers at {at:?}");
    }
    assert!((figure(plan, "volume_ratio") - 1.0).abs() < 0.02 && figure(plan, "uneven_percent") < 5.0);
}

#[test]
fn one_bead_runs_along_each_cut() {
    for layer in 0..3 {
        let beads = beads(&FRAME, layer);
        for at in seams(&FRAME, layer).iter().map(|seam| along(seam, 0.5)) {
            let within = |reach: f64| -> BTreeSet<u32> {
                beads
                    .iter()
                    .filter(|(line, _)| Euclidean.distance(line, &at) < reach * SPACING)
                    .map(|(_, step)| step.region)
                    .collect()
            };
            assert_eq!([within(0.15).len(), within(0.75).len(), within(1.25).len()], [1, 1, 2], "at {at:?}");
        }
    }
}

#[test]
fn seams_are_level_in_every_pattern_and_on_curved_ribs() {
    assert_level_at_seams(&FRAME);
    assert_level_at_seams(&planned(&frame(), 1, json!({ "pattern": "subarea" })).unwrap());
    let curved = planned(&Network::random(2).rings, 1, json!({})).unwrap();
    assert!((figure(&curved, "volume_ratio") - 1.0).abs() < 0.02 && figure(&curved, "uneven_percent") < 5.0);
}

#[test]
fn seams_move_from_layer_to_layer() {
    for (one, other) in [(0, 1), (1, 2), (0, 2), (2, 3)] {
        for seam in seams(&FRAME, one) {
            assert!(seams(&FRAME, other).iter().all(|above| Euclidean.distance(&seam, above) > 1.9 * SPACING));
        }
    }
    let still = planned(&frame(), 2, json!({ "stagger": 0 })).unwrap();
    assert_eq!(seams(&still, 0), seams(&still, 1));
}

#[test]
fn no_island_follows_a_neighbour_and_spread_costs_travel() {
    let mut built: Vec<(u32, u32)> =
        FRAME.toolpath().moves().iter().filter(|step| step.laser()).map(|step| (step.layer, step.region)).collect();
    built.dedup();
    let outlines: Vec<Polygon> =
        (0..4).flat_map(|layer| listed(&FRAME, layer)).map(|island| outline(&island)).collect();
    assert!(built.is_sorted() && built.len() == outlines.len(), "each island is built once, in its turn");
    assert!(outlines.windows(2).all(|pair| Euclidean.distance(&pair[0], &pair[1]) > 10.0));

    let [near, far] =
        [0.0, 1.0].map(|spread| planned(&frame(), 1, json!({ "spread": spread, "level": false })).unwrap());
    assert_eq!([&near, &far].map(|plan| figure(plan, "neighbour_steps")), [0.0; 2]);
    assert!(figure(&far, "mean_jump") > 1.5 * figure(&near, "mean_jump"));
    assert!(far.report().travel_length > 1.3 * near.report().travel_length);
}

#[test]
fn each_kind_follows_its_recipe_and_keeps_the_layer_height() {
    let recipes = json!({ "cross": { "power": 1800, "speed": 15 }, "straight": { "pattern": "grouped", "angle": 90 } });
    let plan = planned(&frame(), 1, json!({ "recipes": recipes })).unwrap();
    assert_level_at_seams(&plan);
    let (islands, beads) = (listed(&plan, 0), beads(&plan, 0));
    let kind = |step: &Move| &islands[step.region as usize]["kind"];
    assert!(beads.iter().all(|(_, step)| step.power == if kind(step) == "cross" { 1800.0 } else { 2400.0 }));

    let length = |line: &Line| Euclidean.distance(line.start, line.end);
    let mean_speed = |name: &str| {
        let own = || beads.iter().filter(|(_, step)| kind(step) == name);
        own().map(|(line, _)| length(line)).sum::<f64>()
            / own().map(|(line, step)| length(line) / step.speed).sum::<f64>()
    };
    // Eight beads across 12 mm lie 1.5 mm apart, which takes 15.3 mm/s.
    assert!((mean_speed("cross") / 15.3 - 1.0).abs() < 0.06 && mean_speed("tee") < 12.0, "{}", mean_speed("cross"));

    // Ribs run along x and along y, and the lines cross each.
    let lines = || beads.iter().filter(|(_, step)| kind(step) == "straight" && step.role == meltpath::Role::Fill);
    let along_rib = |(line, step): &(Line, Move)| {
        let [x, y] = crate::shapes::polar(1.0, islands[step.region as usize]["beta"].as_f64().unwrap());
        (line.dx() * x + line.dy() * y).abs()
    };
    assert!(lines().map(along_rib).sum::<f64>() < 0.4 * lines().map(|(line, _)| length(line)).sum::<f64>());
}

#[test]
fn an_edit_holds_at_its_place_in_its_layers_and_is_stored() {
    let edits = json!([{ "at": [100, 100], "layers": [1, 1], "kind": "ell" }, { "at": [50, 50], "power": 5 }]);
    let plan = planned(&frame(), 2, json!({ "island_edits": edits, "recipes": { "ell": { "power": 1500 } } })).unwrap();
    for (layer, kind, power) in [(0, "cross", 2400.0), (1, "ell", 1500.0)] {
        let island = listed(&plan, layer).into_iter().find(|island| island["found"] == "cross").unwrap();
        assert_eq!(island["kind"], kind);
        assert!(
            beads(&plan, layer)
                .iter()
                .filter(|(_, step)| island["region"] == step.region)
                .all(|(_, step)| step.power == power)
        );
    }
    let stray = plan.report().warnings.iter().find(|warning| warning.message.contains("x = 50.0, y = 50.0")).unwrap();
    assert_eq!(stray.fixes[0].value, json!([edits[0]]));
    let stored = plan.write(meltpath::Format::Job).unwrap();
    assert_eq!(Job::from_json(str::from_utf8(&stored[0].bytes).unwrap()).unwrap().get("island_edits"), Some(&edits));
}

#[test]
fn the_grid_counts_its_slivers_and_tips() {
    // The line at x = 50 leaves a strip 1 mm wide.
    let strip =
        planned(&[rectangle([0.0; 2], [51.0, 40.0])], 1, json!({ "split": "grid", "island_size": 50 })).unwrap();
    assert_eq!(["islands", "slivers", "sharp_tips"].map(|key| figure(&strip, key)), [2.0, 1.0, 0.0]);
    assert!((figure(&strip, "volume_ratio") - 1.0).abs() < 0.03);
    // The line at y = 50 meets the slope at 27°. The triangle's own tips do not count.
    let wedge = planned(&[vec![[0.0; 2], [160.0, 0.0], [0.0, 80.0]]], 1, json!({ "island_size": 50 })).unwrap();
    assert_eq!(["sharp_tips", "grid_sharp_tips"].map(|key| figure(&wedge, key)), [0.0, 1.0]);
}

#[test]
fn a_plain_web_is_level_and_gives_no_warning() {
    let plan = planned(&[rectangle([-6.0; 2], [206.0; 2])], 3, json!({})).unwrap();
    assert_level_at_seams(&plan);
    assert_eq!((listed(&plan, 0).len(), plan.warnings().count()), (16, 0));
}

#[test]
fn bad_settings_are_refused_with_their_cause() {
    let cases = [
        ("recipes", json!({ "star": {} }), "unknown variant `star`"),
        ("recipes", json!({ "tee": { "pwer": 900 } }), "unknown field `pwer`"),
        ("recipes", json!({ "tee": { "speed": 40 } }), "limits of 6 to 16 mm/s"),
        ("recipes", json!("cross"), "cannot be read"),
        ("island_edits", json!([{ "kind": "tee" }]), "missing field `at`"),
        ("island_edits", json!([{ "at": [0, 0], "power": -1 }]), "edit 1 has a power of -1 W"),
        ("island_size", json!(5), "9.2 mm or more"),
    ];
    for (key, value, words) in cases {
        let error = refusal(planned(&frame(), 1, json!({ key: value })));
        assert!(error.setting() == Some(key) && error.to_string().contains(words), "{error}");
    }
    let crowded = refusal(planned(&[rectangle([0.0; 2], [3000.0; 2])], 1, json!({ "island_size": 10 })));
    assert!(crowded.to_string().contains("about 90000 islands"), "{crowded}");
    assert_eq!(refusal(planned(&[rectangle([0.0; 2], [90.0, 0.3])], 1, json!({}))).setting(), Some("spacing"));
}

#[test]
fn the_sample_has_every_kind_and_no_flaw() {
    let (job, inputs) = meltpath::sample(Planner::Islands).unwrap();
    let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
    let count = |kind: &str| listed(&plan, 0).iter().filter(|island| island["kind"] == kind).count();
    assert_eq!(["cross", "tee", "ell", "bulk"].map(count), [4, 7, 4, 1]);
    assert_eq!(["slivers", "sharp_tips", "neighbour_steps"].map(|key| figure(&plan, key)), [0.0; 3]);
    assert!(figure(&plan, "grid_slivers") > 0.0 && plan.warnings().count() == 0);
}

#[test]
#[ignore = "needs MELTPATH_CORPUS"]
fn a_pocketed_bracket_has_a_bulk_web_under_its_ribs() {
    let part = std::fs::read(common::corpus("mesh/octagonal_pocket.ply")).unwrap();
    let plan = common::plan(Planner::Islands, &[("part", &part)], json!({ "unit": "m", "level": false })).unwrap();
    let islands = report(&plan)["islands"].take();
    let count = |layer: u32, kind: &str| {
        islands.as_array().unwrap().iter().filter(|island| island["layer"] == layer && island["kind"] == kind).count()
    };
    assert!(count(8, "bulk") >= 6 && count(8, "tee") == 0);
    assert!((12..26).all(|layer| count(layer, "bulk") == 0 && count(layer, "tee") >= 20));
    assert_eq!(["slivers", "sharp_tips"].map(|key| figure(&plan, key)), [0.0; 2]);
}
