//! What each pattern promises.

use geo::{Area, BooleanOps, MultiPolygon, Rotate};
use meltpath::Role;
use serde_json::json;

use crate::measure::{Layer, depth, length};
use crate::parts::{self, SPACING, SPEED, disc, plan, plate, polygon, rectangle};

/// More seeds than CI needs: `MELTPATH_SEEDS=2000 cargo test --test fill`.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MELTPATH_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn paths_stay_inside_and_never_cross() {
    let mut faults = Vec::new();
    for seed in seeds(60) {
        let part = parts::random(seed);
        for pattern in ["continuous", "subarea", "grouped"] {
            let order = ["auto", "auto", "auto", "first", "last"][seed as usize % 5];
            let contours = if seed % 7 == 0 { 2 } else { 1 };
            let settings = json!({ "pattern": pattern, "level": seed % 4 != 0, "angle_step": 37, "contour_order": order, "contours": contours });
            let plan = plan(&part, 2, settings);
            for layer in [0, 1].map(|number| Layer::of(&plan, number)) {
                faults.extend(layer.crossing().map(|lines| format!("seed {seed}, {pattern}: crosses at {lines:?}")));
                faults.extend(layer.escape(&part).map(|line| format!("seed {seed}, {pattern}: leaves at {line:?}")));
                assert!(
                    layer.moves().all(|(_, step)| (0.6 * SPEED..=1.6 * SPEED).contains(&step.speed)),
                    "seed {seed}"
                );
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_default_fill_is_far_more_even_than_the_baseline_on_random_parts() {
    // These parts are small and full of slivers finer than a bead, which no path can make even.
    let (mut starts, mut regions, mut uneven, mut baseline) = (0, 0, 0.0, 0.0);
    for seed in seeds(30) {
        let part = parts::random(seed);
        let default = plan(&part, 1, json!({}));
        let layer = Layer::of(&default, 0);
        let unbuilt = if default.warnings().any(|text| text.contains("get no bead")) { 0.02 } else { 0.0 };
        let grouped = Layer::of(&plan(&part, 1, json!({ "pattern": "grouped", "level": false })), 0);
        let shares = [&layer, &grouped].map(|layer| layer.uneven(&part));
        assert!(shares[0] < shares[1] / 2.0, "seed {seed}: {shares:?}");
        assert!(
            (0.98 - unbuilt..1.02).contains(&layer.volume_ratio(&part)),
            "seed {seed}: {}",
            layer.volume_ratio(&part)
        );
        (starts, regions) = (starts + layer.runs.len(), regions + part.0.len());
        (uneven, baseline) = (uneven + shares[0], baseline + shares[1]);
    }
    assert!(uneven < baseline / 9.0, "{uneven} against {baseline}");
    assert!(starts as f64 <= 1.2 * regions as f64, "{starts} starts in {regions} regions");
}

#[test]
fn bosses_of_any_size_are_even_and_free_of_wiggles() {
    // The Voronoi vertices of a circle's corners all coincide.
    for step in 0..24 {
        let radius = 4.0 + 0.137 * f64::from(step);
        for part in [
            disc(0.0, 0.0, radius),
            disc(0.0, 0.0, radius).union(&rectangle(0.0, -2.9, 16.0, 5.3)),
            disc(0.0, 0.0, radius).union(&rectangle(1.0, -2.0, 16.0, 15.0)),
        ] {
            let layer = Layer::of(&plan(&part, 1, json!({})), 0);
            let stubs = layer.moves().filter(|(line, _)| length(line) < 0.2 * SPACING).count();
            // A speed holds for a bead's width, so a splice may leave a spot of about a square spacing.
            let allowed = (1.2 * SPACING * SPACING / part.unsigned_area()).max(0.01);
            assert!(layer.uneven(&part) < allowed, "radius {radius}: {}", layer.uneven(&part));
            assert!(stubs * 8 < layer.moves().count(), "radius {radius}: {stubs} of {}", layer.moves().count());
        }
    }
}

#[test]
fn walls_of_any_width_from_two_beads_up_are_even() {
    let uneven = |step: u32| {
        let part = rectangle(0.0, 0.0, 60.0, 1.6 + 0.1 * f64::from(step));
        (step, Layer::of(&plan(&part, 1, json!({})), 0).uneven(&part))
    };
    let faults: Vec<_> = (0..60).map(uneven).filter(|(_, share)| *share > 0.04).collect();
    assert_eq!(faults, []);
}

#[test]
fn a_plate_is_even_in_one_start_however_it_lies() {
    for degrees in [0.0, 23.0, 90.0, 200.0] {
        let part = plate().rotate_around_centroid(degrees);
        let layer = Layer::of(&plan(&part, 1, json!({})), 0);
        assert_eq!(layer.runs.len(), 1);
        assert!(layer.uneven(&part) < 0.005, "{}", layer.uneven(&part));
        assert!((layer.volume_ratio(&part) - 1.0).abs() < 0.01);
    }
}

#[test]
fn levelling_evens_every_pattern() {
    for pattern in ["continuous", "subarea", "grouped"] {
        let uneven = |level: bool| {
            Layer::of(&plan(&plate(), 1, json!({ "pattern": pattern, "level": level })), 0).uneven(&plate())
        };
        assert!(uneven(true) < 0.5 * uneven(false), "{pattern}: {} against {}", uneven(true), uneven(false));
    }
}

#[test]
fn subareas_need_a_quarter_of_the_baselines_starts_and_travel() {
    let [subarea, grouped] =
        ["subarea", "grouped"].map(|pattern| plan(&plate(), 2, json!({ "pattern": pattern, "level": false })));
    for number in 0..2 {
        let (subarea, grouped) = (Layer::of(&subarea, number), Layer::of(&grouped, number));
        assert!(4 * subarea.runs.len() <= grouped.runs.len());
        assert!(4.0 * subarea.travel() <= grouped.travel());
        assert!((subarea.volume_ratio(&plate()) - 1.0).abs() < 0.04);
    }
}

#[test]
fn a_subarea_has_a_whole_number_of_lines_with_speed_to_match() {
    // Inside the contour, 20 - 2 × 1.3 = 17.4 mm is left: 13.4 spacings.
    let plan = plan(&rectangle(0.0, 0.0, 40.0, 20.0), 1, json!({ "pattern": "subarea", "level": false }));
    let layer = Layer::of(&plan, 0);
    let lines: Vec<_> = layer.moves().filter(|(line, step)| step.role == Role::Fill && length(line) > 30.0).collect();
    assert_eq!(lines.len(), 13);
    let pitch = (lines[12].0.start.y - lines[0].0.start.y).abs() / 12.0;
    for pair in lines.windows(2) {
        assert!(((pair[1].0.start.y - pair[0].0.start.y).abs() - pitch).abs() < 1e-3);
        assert!((pair[0].1.speed * pitch - SPEED * SPACING).abs() < 1e-2);
    }
}

#[test]
fn a_wall_gets_a_whole_number_of_beads_with_speed_making_up_the_width() {
    for (width, beads) in [(0.9, 1), (1.3, 1), (2.0, 2), (2.9, 2), (3.9, 4), (5.6, 4), (7.5, 6)] {
        let layer = Layer::of(&plan(&rectangle(0.0, 0.0, 80.0, width), 1, json!({})), 0);
        assert_eq!(layer.runs.len(), 1);
        let counts = [11.0, 29.0, 47.0, 66.0].map(|x| {
            let passing: Vec<_> = layer.moves().filter(|(line, _)| (line.start.x > x) != (line.end.x > x)).collect();
            (passing.len(), passing.iter().map(|(_, step)| SPACING * SPEED / step.speed).sum::<f64>())
        });
        // One of the four places may fall in a splice.
        let right =
            counts.iter().filter(|(count, filled)| *count == beads && (filled / width - 1.0).abs() < 0.03).count();
        assert!(right >= 3, "{width} mm: {counts:?}");
    }
}

#[test]
fn thin_walls_that_do_not_branch_cost_no_start() {
    let holes_at_the_edge = (0..4).fold(rectangle(0.0, 0.0, 70.0, 24.0), |part, hole| {
        part.difference(&disc(10.0 + 16.0 * f64::from(hole), 6.8, 6.0))
    });
    let two_tips = polygon([
        (0.0, -0.4),
        (15.0, -0.5),
        (30.0, -5.0),
        (45.0, -0.5),
        (60.0, -0.4),
        (60.0, 0.4),
        (45.0, 0.5),
        (30.0, 5.0),
        (15.0, 0.5),
        (0.0, 0.4),
    ]);
    let eccentric = disc(0.0, 0.0, 20.0).difference(&disc(2.5, 0.0, 16.5));
    let dumbbell = disc(0.0, 0.0, 6.0).union(&disc(30.0, 0.0, 6.0)).union(&rectangle(0.0, -0.6, 30.0, 1.2));
    let tube = disc(0.0, 0.0, 10.0).difference(&disc(0.0, 0.0, 8.8));
    for (number, part) in [holes_at_the_edge, two_tips, eccentric, dumbbell, tube].iter().enumerate() {
        let layer = Layer::of(&plan(part, 1, json!({})), 0);
        assert_eq!((number, layer.runs.len()), (number, 1));
        assert!((layer.volume_ratio(part) - 1.0).abs() < 0.02, "part {number}: {}", layer.volume_ratio(part));
    }
}

#[test]
fn a_feature_too_thin_to_build_is_reported_where_it_is() {
    let part = rectangle(0.0, 0.0, 10.0, 10.0).union(&rectangle(9.0, 5.0, 21.0, 0.2));
    let plan = plan(&part, 2, json!({}));
    let warning = plan.report().warnings.iter().find(|warning| warning.message.contains("get no bead")).unwrap();
    let [x, y, _] = warning.place.unwrap();
    assert!(x > 10.0 && (y - 5.1).abs() < 0.1);
    assert!(plan.scene().items.iter().any(|item| item.name == "Too thin to build"));
    assert!(Layer::of(&plan, 0).moves().all(|(line, _)| line.end.x < 10.5));
}

#[test]
fn levelled_contours_keep_the_outline() {
    let parts: [MultiPolygon; 2] = [plate(), disc(0.0, 0.0, 21.0).difference(&disc(3.0, 0.0, 9.0))];
    for part in parts {
        for (line, _) in Layer::of(&plan(&part, 1, json!({})), 0).moves().filter(|(_, step)| step.role == Role::Contour)
        {
            for point in [line.end, (line.start + line.end) / 2.0] {
                assert!(
                    (depth(&part, point.into()) / SPACING - 0.5).abs() <= 0.1,
                    "{point:?} is {} deep",
                    depth(&part, point.into())
                );
            }
        }
    }
}

#[test]
fn straight_runs_stay_single_moves() {
    for pattern in ["continuous", "subarea"] {
        let part = rectangle(0.0, 0.0, 300.0, 17.0).rotate_around_centroid(31.0);
        let layer = Layer::of(&plan(&part, 1, json!({ "pattern": pattern, "angle": 31 })), 0);
        let total = |longer_than: f64| {
            layer.moves().map(|(line, _)| length(line)).filter(|&length| length > longer_than).sum::<f64>()
        };
        assert!(total(30.0) > 0.88 * total(0.0), "{pattern}: {} of {}", total(30.0), total(0.0));
        assert!(layer.moves().count() < 250, "{pattern}: {}", layer.moves().count());
    }
}
