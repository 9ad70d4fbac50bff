//! A whole build, as a machine of limited acceleration lays it.

use geo::{BooleanOps, Coord, Distance, Euclidean, Line, MultiPolygon, Point, Vector2DOps};
use meltpath::shell::Figures;
use meltpath::{Plan, Planner, Role};
use nalgebra::Vector3;
use serde_json::{Value, json};

use crate::common::{self, figure};
use crate::measure::{Layer, depth, length, thickness};
use crate::parts::{self, HEIGHT, SPACING, disc, plan, plate, polygon, rectangle};

const ACCELERATION: f64 = 500.0;
const BLEND: f64 = 0.5;
const SHORTEST: f64 = 0.024;

/// Points of the beads, with the seconds spent at each. The path is cut into small steps, and each is given the
/// highest speed that can be reached from both of its neighbours.
fn as_run(plan: &Plan) -> Vec<(Coord, f64)> {
    let moves = plan.toolpath().moves();
    let way = |at: usize| Vector3::from(moves[at].position) - Vector3::from(moves[at - 1].position);
    // (place, the step to it, the most speed there, whether the laser is on)
    let mut steps = vec![(Vector3::zeros(), 0.0, 0.0, false)];
    for at in 1..moves.len() {
        let (length, last) = (way(at).norm(), steps.len() - 1);
        let (count, cruise) = ((length / 0.04).ceil().max(2.0), moves[at].speed.min(length / SHORTEST));
        if at > 1 {
            let radius = BLEND.min(length.min(way(at - 1).norm()) / 2.0) / libm::tan(way(at).angle(&way(at - 1)) / 2.0);
            steps[last].2 = cruise.min(steps[last].2).min((ACCELERATION * radius.abs()).sqrt());
        }
        let place = |step: u32| Vector3::from(moves[at - 1].position) + way(at) * f64::from(step) / count;
        steps.extend((1..=count as u32).map(|step| (place(step), length / count, cruise, moves[at].laser())));
    }
    let reached = |from: f64, length: f64| (from * from + 2.0 * ACCELERATION * length).sqrt();
    (1..steps.len()).for_each(|at| steps[at].2 = steps[at].2.min(reached(steps[at - 1].2, steps[at].1)));
    (1..steps.len()).rev().for_each(|at| steps[at - 1].2 = steps[at - 1].2.min(reached(steps[at].2, steps[at].1)));
    let dab = |pair: &[(Vector3<f64>, f64, f64, bool)]| {
        let middle = (pair[0].0 + pair[1].0) / 2.0;
        (Coord { x: middle.x, y: middle.y }, 2.0 * pair[1].1 / (pair[0].2 + pair[1].2))
    };
    steps.windows(2).filter(|pair| pair[1].3).map(dab).collect()
}

/// The top's worst error in mm under blurs of a half, one and two spacings, this many spacings in from the edge.
fn top_errors(plan: &Plan, part: &MultiPolygon, inset: f64) -> [f64; 3] {
    let (dabs, layers) = (as_run(plan), plan.report().layers as f64);
    [0.5, 1.0, 2.0].map(|sigma| {
        let mut all = thickness(part, dabs.iter().map(|&(point, seconds)| (point, seconds * plan.bead()[2])), sigma);
        all.sort_by(|one, other| (other.1 - layers).abs().total_cmp(&(one.1 - layers).abs()));
        let worst = all.iter().find(|(place, _)| depth(part, (*place).into()) > inset * SPACING).unwrap();
        (worst.1 - layers).abs() * HEIGHT
    })
}

fn bracket() -> MultiPolygon {
    rectangle(0.0, 0.0, 30.0, 17.0).difference(&disc(10.0, 9.0, 4.0))
}

#[test]
fn the_top_of_fifty_layers_is_level_at_low_and_high_speed() {
    for speed in [5, 20] {
        let errors = top_errors(&plan(&plate(), 50, json!({ "speed": speed })), &plate(), 0.5);
        assert!(errors[0] < 3.0 && errors[1] < 0.6 && errors[2] < 0.4, "{speed} mm/s: {errors:?}");
    }
}

#[test]
fn the_report_predicts_the_top_that_the_path_lays() {
    for settings in
        [json!({}), json!({ "speed": 30, "level": false }), json!({ "speed": 20, "lead_in": 3, "pattern": "subarea" })]
    {
        let plan = plan(&bracket(), 20, settings.clone());
        let (least, most) = (top_errors(&plan, &bracket(), 0.8), top_errors(&plan, &bracket(), 0.4));
        for (blur, key) in ["top_error", "top_error_bead", "top_error_broad"].into_iter().enumerate() {
            let told = figure(&plan, key);
            assert!(
                (0.85 * least[blur] - 0.03..1.1 * most[blur] + 0.03).contains(&told),
                "{settings}, {key}: {told}, {least:?} to {most:?}"
            );
        }
        assert_eq!(Figures::of_plan(plan.report()).lead[0].key, "top_error");
    }
}

#[test]
fn a_tall_build_keeps_a_small_share_of_the_error_that_its_layers_would_add_up_to() {
    let (part, stl) = (bracket(), common::stl(&parts::prism(&bracket(), 0.0, 100.0 * HEIGHT)));
    for planner in [Planner::Fill, Planner::Islands] {
        let [levelled, plain] = [true, false].map(|level| {
            let settings = json!({ "spacing": SPACING, "layer_height": HEIGHT, "speed": 20, "level": level });
            top_errors(&common::plan(planner, &[("part", &stl)], settings).unwrap(), &part, 0.5)
        });
        assert!(levelled[1] < plain[1] / 5.0 && levelled[2] < 2.0 * HEIGHT, "{planner:?}: {levelled:?} and {plain:?}");
    }
}

#[test]
fn a_top_that_ends_half_the_stand_off_from_its_height_is_not_to_be_run() {
    for (layers, is_fault) in [(20, false), (300, true)] {
        let plan = plan(&bracket(), layers, json!({ "level": false, "pattern": "grouped" }));
        assert_eq!(figure(&plan, "top_error_bead") > 6.0, is_fault);
        assert_eq!(plan.report().verdict().1.contains("Do not run: the build ends far off its height"), is_fault);
    }
}

#[test]
fn a_narrow_error_of_half_the_stand_off_is_warned_of() {
    for (layers, is_told) in [(50, false), (200, true)] {
        let plan = plan(&plate(), layers, json!({}));
        assert_eq!(top_errors(&plan, &plate(), 0.5)[0] > 6.0, is_told);
        assert_eq!(plan.warnings().any(|text| text.contains("narrower than a bead, the top")), is_told);
        assert!(!plan.report().verdict().1.contains("Do not run"));
    }
}

#[test]
fn away_from_its_edges_a_build_of_200_layers_is_within_the_bounds_for_one_of_50() {
    let part = rectangle(0.0, 0.0, 26.0, 19.0);
    let plan = plan(&part, 200, json!({}));
    let errors = top_errors(&plan, &part, 4.0);
    assert!(errors[1] < 0.6 && errors[2] < 0.4, "{errors:?}");
    // Nor do its last layers pay for that.
    assert!((196..200).all(|number| Layer::of(&plan, number).uneven(&part) < 0.05));
}

#[test]
fn moves_are_long_enough_to_run_and_tips_are_blunt() {
    let wedge = polygon([(0.0, 0.0), (50.0, 4.0), (0.0, 14.0)]);
    for (part, settings) in [plate(), wedge].iter().flat_map(|part| {
        [json!({}), json!({ "level": false }), json!({ "pattern": "subarea" })].map(|settings: Value| (part, settings))
    }) {
        let mut all = settings.clone();
        all["speed"] = 20.into();
        let plan = plan(part, 8, all);
        let (mut count, mut short, mut sharp) = (0, 0, 0);
        for run in (0..8).flat_map(|number| Layer::of(&plan, number).runs) {
            let cosine =
                |one: &Line, other: &Line| one.delta().dot_product(other.delta()) / length(one) / length(other);
            count += run.len();
            short += run.iter().filter(|(line, step)| length(line) / step.speed < 0.99 * SHORTEST).count();
            sharp += run.windows(2).filter(|pair| cosine(&pair[0].0, &pair[1].0) < -0.85).count();
        }
        // Where beads lie close, a longer move would cross one.
        assert!(200 * short.max(sharp) <= count, "{settings}: {short} short and {sharp} sharp of {count}");
    }
}

#[test]
fn a_speed_holds_for_a_beads_width() {
    let plan = plan(&plate(), 12, json!({}));
    for run in (0..12).flat_map(|number| Layer::of(&plan, number).runs) {
        for stretch in run.chunk_by(|one, other| one.1.speed == other.1.speed) {
            let held: f64 = stretch.iter().map(|(line, _)| length(line)).sum();
            assert!(held > 0.7 * plan.bead()[0], "{held} mm at {:?}", stretch[0]);
        }
    }
}

#[test]
fn speed_still_follows_a_tapering_wall_under_a_wide_bead() {
    let part = polygon([(0.0, 0.0), (80.0, 0.0), (80.0, 2.9), (0.0, 1.8)]);
    let layer = Layer::of(&plan(&part, 1, json!({ "width": 8 })), 0);
    assert!(layer.uneven(&part) < 0.05, "{}", layer.uneven(&part));
}

#[test]
fn inner_beads_lie_between_those_of_the_layer_below() {
    let part = rectangle(0.0, 0.0, 60.0, 40.0);
    let plan = plan(&part, 5, json!({}));
    for number in 1..5 {
        let below = Layer::of(&plan, number - 1);
        let layer = Layer::of(&plan, number);
        let long = layer.moves().filter(|(line, step)| step.role == Role::Fill && length(line) > 8.0);
        let middles = long.map(|(line, _)| Point::from((line.start + line.end) / 2.0));
        let gaps: Vec<f64> = (middles.filter(|&middle| depth(&part, middle) > 3.0 * SPACING))
            .map(|middle| below.moves().map(|(line, _)| Euclidean.distance(&middle, line)).fold(f64::MAX, f64::min))
            .collect();
        assert!(gaps.iter().sum::<f64>() > 0.25 * SPACING * gaps.len() as f64 && gaps.len() > 20, "{gaps:?}");
    }
}

#[test]
fn levelled_layers_high_up_neither_cross_nor_leave_the_outline() {
    for part in (0..8).map(parts::random).chain([plate()]) {
        let plan = plan(&part, 60, json!({ "speed": 20 }));
        for layer in (56..60).map(|number| Layer::of(&plan, number)) {
            assert_eq!((layer.crossing(), layer.escape(&part)), (None, None));
        }
    }
    let plan = plan(&plate(), 60, json!({}));
    for (line, _) in Layer::of(&plan, 59).moves().filter(|(_, step)| step.role == Role::Contour) {
        let off = depth(&plate(), ((line.start + line.end) / 2.0).into()) / SPACING - 0.5;
        assert!(off.abs() <= 0.1, "{line:?} is {off} off");
    }
}

#[test]
fn a_machine_that_cannot_hold_the_speed_is_told_of_and_timed() {
    let slow = |settings: Value| {
        let plan = plan(&bracket(), 2, settings);
        let warns = plan.warnings().any(|text| text.contains("cannot hold its speed"));
        (warns, plan)
    };
    let (warns, plan) = slow(json!({ "speed": 20 }));
    let lasers: f64 = as_run(&plan).iter().map(|dab| dab.1).sum();
    assert!(!warns && (lasers..lasers + 1.5).contains(&plan.report().time_s), "{lasers} s");
    assert!(slow(json!({ "speed": 20, "acceleration": 40 })).0 && slow(json!({ "speed": 20, "shortest_move": 0.2 })).0);
}
