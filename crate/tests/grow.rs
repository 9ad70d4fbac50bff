//! The grow planner against closed forms.

mod common;

use common::{Triangle, box_between, figure, stl};
use meltpath::{Move, Plan, Planner};
use nalgebra::Vector3;
use serde_json::{Value, json};

const HEIGHT: f64 = 0.6;

fn try_grow(part: &[Triangle], base: Option<&[Triangle]>, mut settings: Value) -> meltpath::Result<Plan> {
    (settings["spacing"], settings["layer_height"], settings["speed"]) = (1.6.into(), HEIGHT.into(), 10.into());
    let files = [Some(("part", stl(part))), base.map(|base| ("on", stl(base)))];
    let files: Vec<(&str, &[u8])> = files.iter().flatten().map(|(role, bytes)| (*role, &bytes[..])).collect();
    common::plan(Planner::Grow, &files, settings)
}

fn grow(part: &[Triangle], base: Option<&[Triangle]>) -> Plan {
    try_grow(part, base, json!({})).unwrap()
}

/// About z, from a counter-clockwise outline of radius and height.
fn turned(outline: &[[f64; 2]]) -> Vec<Triangle> {
    let at = |[radius, z]: [f64; 2], step: u32| {
        let (sine, cosine) = libm::sincos(f64::from(step % 180 * 2).to_radians());
        [radius * cosine, radius * sine, z]
    };
    let band = |side: usize, step: u32| {
        let (low, high) = (outline[side], outline[(side + 1) % outline.len()]);
        [[at(low, step), at(low, step + 1), at(high, step + 1)], [at(low, step), at(high, step + 1), at(high, step)]]
    };
    (0..outline.len()).flat_map(|side| (0..180).flat_map(move |step| band(side, step))).collect()
}

fn ring(radii: [f64; 2], heights: [f64; 2]) -> Vec<Triangle> {
    turned(&[[radii[0], heights[0]], [radii[1], heights[0]], [radii[1], heights[1]], [radii[0], heights[1]]])
}

/// Each laser-on move with the metal that it lays.
fn beads(plan: &Plan) -> Vec<(Move, f64)> {
    let length = |pair: &[Move]| (Vector3::from(pair[1].position) - Vector3::from(pair[0].position)).norm();
    let laid = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser());
    laid.map(|pair| (pair[1], length(pair) * 1.6 * HEIGHT * 10.0 / pair[1].speed)).collect()
}

#[track_caller]
fn assert_volume(plan: &Plan, expected: f64) {
    let ratio = beads(plan).iter().map(|(_, volume)| volume).sum::<f64>() / expected;
    assert!((0.97..1.03).contains(&ratio), "{ratio}");
}

/// `offset` gives a point's distance from the base, and the normal there.
#[track_caller]
fn assert_offsets(plan: &Plan, offset: impl Fn(Vector3<f64>) -> (f64, Vector3<f64>)) {
    for (bead, _) in beads(plan) {
        let (distance, normal) = offset(bead.position.into());
        // A chord may sag by 0.024 mm, and the lattice and the facets add to that.
        assert!((distance - f64::from(bead.layer) * HEIGHT).abs() < 0.04, "{bead:?}");
        assert!(normal.dot(&Vector3::from(bead.axis)) > libm::cos(3f64.to_radians()), "{bead:?}");
    }
}

fn warns(plan: &Plan, words: &str) -> bool {
    common::report(plan)["warnings"].to_string().contains(words)
}

#[track_caller]
fn assert_whole(plan: &Plan) {
    assert!(!warns(plan, "no metal under it") && !warns(plan, "left"), "{}", common::report(plan)["warnings"]);
}

#[test]
fn a_collar_on_a_shaft_is_built_in_cylinders_with_one_start_each() {
    let shaft = ring([6.0, 15.0], [-20.0, 20.0]);
    let finished = [shaft.clone(), ring([14.0, 18.6], [-4.0, 4.0])].concat();
    for part in [ring([15.0, 18.6], [-4.0, 4.0]), finished] {
        let plan = grow(&part, Some(&shaft));
        assert_offsets(&plan, |point| (point.xy().norm() - 15.0, point.xy().normalize().push(0.0)));
        assert_volume(&plan, std::f64::consts::PI * (18.6 * 18.6 - 225.0) * 8.0);
        let report = common::report(&plan);
        assert_eq!([&report["layers"], &report["laser_starts"]], [6, 6]);
        assert!(warns(&plan, "positioner"));
        // A helix: it runs one way round, from end to end.
        let bearing = |step: &Move| Vector3::from(step.position).xy();
        let turns = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser() && pair[1].layer == 2);
        let turns: Vec<f64> = turns.map(|pair| bearing(&pair[0]).perp(&bearing(&pair[1]))).collect();
        assert!(turns.iter().all(|turn| turn * turns[0] > 0.0));
    }
}

#[test]
fn a_cap_on_a_ball_is_built_in_spheres() {
    let arc = |radius: f64, from: i32| {
        (from..=45)
            .map(move |step| libm::sincos(f64::from(2 * step).to_radians()))
            .map(move |(up, out)| [radius * out.max(0.0), radius * up])
    };
    let ball = turned(&[[0.0; 2]].into_iter().chain(arc(20.0, 0)).collect::<Vec<_>>());
    let cone = turned(&[[0.0; 2]].into_iter().chain(arc(22.4, 15)).collect::<Vec<_>>());
    let plan = grow(&cone, Some(&ball));
    assert_offsets(&plan, |point| (point.norm() - 20.0, point.normalize()));
    // A sector 60° wide holds a quarter of its sphere.
    assert_volume(&plan, std::f64::consts::PI / 3.0 * (22.4f64.powi(3) - 8000.0));
}

#[test]
fn what_fill_can_build_is_built_as_fill_builds_it() {
    let part = [box_between([0.0; 3], [20.0, 12.0, 3.0]), box_between([5.0, 3.0, 2.0], [12.0, 9.0, 6.0])].concat();
    let settings = json!({"spacing": 1.6, "layer_height": HEIGHT, "speed": 10});
    let filled = common::plan(Planner::Fill, &[("part", &stl(&part))], settings).unwrap();
    assert_eq!(grow(&part, None).toolpath().moves(), filled.toolpath().moves());
}

#[test]
fn an_arm_grows_from_the_side_of_its_post() {
    let part = [box_between([0.0; 3], [8.0, 8.0, 36.0]), box_between([4.0, 0.0, 28.0], [20.0, 8.0, 36.0])].concat();
    let plan = grow(&part, None);
    assert_eq!(figure(&plan, "stages"), 2.0);
    assert_volume(&plan, 64.0 * 48.0);
    assert!(!warns(&plan, "no metal under it") && !warns(&plan, "left"));
    for (bead, _) in beads(&plan) {
        let is_upright = bead.axis[2] > 0.999 && bead.position[0] < 8.0;
        assert!(if bead.layer < 60 { is_upright } else { bead.axis[0] > 0.8 && bead.position[0] > 7.5 }, "{bead:?}");
    }
}

#[test]
fn a_bridge_is_closed_in_slanted_layers() {
    let piers = [box_between([0.0; 3], [8.0, 10.0, 36.0]), box_between([24.0, 0.0, 0.0], [32.0, 10.0, 36.0])];
    let plan = grow(&[&piers[..], &[box_between([4.0, 0.0, 30.0], [28.0, 10.0, 36.0])]].concat().concat(), None);
    assert_volume(&plan, 2.0 * 2880.0 + 960.0);
    assert_whole(&plan);
    assert!(beads(&plan).iter().all(|(bead, _)| bead.axis[2] > 0.5));
}

#[test]
fn a_rib_fills_an_inside_corner() {
    // An L, turned on a lathe: a shaft with a shoulder.
    let base = turned(&[[0.0, -5.0], [50.0, -5.0], [50.0, 0.0], [25.0, 0.0], [25.0, 14.0], [0.0, 14.0]]);
    let plan = grow(&box_between([24.0, -3.0, -1.0], [37.0, 3.0, 12.0]), Some(&base));
    assert!(!warns(&plan, "left bare"), "{}", common::report(&plan)["warnings"]);
}

#[test]
fn layers_may_be_thicker_than_the_lattice_is_fine() {
    let [part, base] =
        [[[0.0; 3], [12.0, 12.0, 4.0]], [[-5.0; 3], [17.0, 17.0, 0.0]]].map(|[low, high]| stl(&box_between(low, high)));
    let plan = common::plan(Planner::Grow, &[("part", &part), ("on", &base)], json!({"spacing": 1, "layer_height": 2}));
    assert_eq!(common::report(&plan.unwrap())["layers"], 2);
}

#[test]
fn an_allowance_goes_round_what_is_added_and_not_round_the_base() {
    let base = box_between([-20.0, -20.0, -5.0], [20.0, 20.0, 0.0]);
    let part = [base.clone(), box_between([-10.0, -10.0, -1.0], [10.0, 10.0, 9.6])].concat();
    let plan = try_grow(&part, Some(&base), json!({"allowance": 1.2})).unwrap();
    // Steiner's formula for half a box: its faces, edges and corners.
    let pi = std::f64::consts::PI;
    assert_volume(&plan, 3840.0 + 1168.0 * 1.2 + (80.0 + 38.4) * pi / 4.0 * 1.44 + 2.0 / 3.0 * pi * 1.728);
}

#[test]
fn what_cannot_be_built_is_refused_or_left_out_with_its_place() {
    let base = box_between([-20.0, -20.0, -5.0], [20.0, 20.0, 0.0]);
    let floating = box_between([8.0, 0.0, 9.0], [14.0, 6.0, 15.0]);
    let refusal = |part: &[Triangle]| common::refusal(try_grow(part, Some(&base), json!({}))).to_string();
    assert!(refusal(&floating).contains("does not stand on its base"));
    assert!(refusal(&base).contains("adds nothing"));
    let speck = try_grow(&floating, Some(&box_between([9.0, 1.0, 8.9], [9.2, 1.2, 9.1])), json!({}));
    assert!(common::refusal(speck).to_string().contains("one unit"));
    assert!(refusal(&box_between([0.0; 3], [400.0; 3])).contains("too large"));
    let plan = grow(&[box_between([-18.0, -18.0, 0.0], [0.0, 0.0, 6.0]), floating].concat(), Some(&base));
    assert_volume(&plan, 1944.0);
    assert!(warns(&plan, "of the part is left out"));
}

fn arc(radius: f64, degrees: impl Iterator<Item = i32>) -> Vec<[f64; 2]> {
    degrees
        .map(|angle| libm::sincos(f64::from(angle).to_radians()))
        .map(|(up, out)| [radius * out.max(0.0), radius * up])
        .collect()
}

#[test]
fn a_hollow_dome_closes_with_no_bead_left_out() {
    let dome = turned(&[arc(16.0, (0..=90).step_by(3)), arc(12.0, (0..=90).rev().step_by(3))].concat());
    let plan = grow(&dome, None);
    assert_whole(&plan);
    assert_volume(&plan, 2.0 / 3.0 * std::f64::consts::PI * (4096.0 - 1728.0));
}

#[test]
fn an_open_shell_is_built_as_a_wall_of_the_given_thickness() {
    // A funnel on a tube, which leans out by 60°: two sides of an outline that has three.
    let shell = &turned(&[[10.0, 0.0], [10.0, 8.0], [10.0 + 75f64.sqrt(), 13.0]])[..720];
    assert_eq!(common::refusal(try_grow(shell, None, json!({}))).setting(), Some("wall_thickness"));
    assert_eq!(common::refusal(try_grow(shell, None, json!({"wall_thickness": 1}))).setting(), Some("wall_thickness"));
    let plan = try_grow(shell, None, json!({"wall_thickness": 3.2})).unwrap();
    assert_whole(&plan);
    // Pappus's theorem.
    assert_volume(&plan, 3.2 * std::f64::consts::TAU * (10.0 * 8.0 + (10.0 + 75f64.sqrt() / 2.0) * 10.0));
}

#[test]
fn a_scan_or_an_open_surface_serves_as_the_base() {
    let height = |x: f64| (400.0 - x * x).sqrt();
    let mut noise = fastrand::Rng::with_seed(1);
    let places = (0..3600).map(|at| (f64::from(at % 60) * 0.4 - 12.0, f64::from(at / 60) * 0.4 - 12.0));
    let cloud: String = places.map(|(x, y)| format!("{x} {y} {}\n", height(x) + 0.1 * (noise.f64() - 0.5))).collect();
    let corner = |step: i32, y: f64| [f64::from(step) / 2.0, y, height(f64::from(step) / 2.0)];
    let strip = |at| {
        [
            [corner(at, -12.0), corner(at + 1, -12.0), corner(at + 1, 12.0)],
            [corner(at, -12.0), corner(at + 1, 12.0), corner(at, 12.0)],
        ]
    };
    let sheet = stl(&(-24..24).flat_map(strip).collect::<Vec<_>>());
    // The second box lies past the rim.
    let part =
        stl(&[box_between([-7.0, -7.0, 10.0], [7.0, 7.0, 26.0]), box_between([-4.0, 20.0, 20.0], [4.0, 28.0, 24.0])]
            .concat());
    for base in [cloud.as_bytes(), &sheet] {
        let plan = common::plan(
            Planner::Grow,
            &[("part", &part), ("on", base)],
            json!({"spacing": 1.6, "layer_height": HEIGHT, "speed": 10}),
        )
        .unwrap();
        let under = 7.0 * height(7.0) + 400.0 * libm::asin(7.0 / 20.0);
        assert_volume(&plan, 14.0 * (14.0 * 26.0 - under));
        assert!(beads(&plan).iter().all(|(bead, _)| {
            (libm::hypot(bead.position[0], bead.position[2]) - 20.0 - f64::from(bead.layer) * HEIGHT).abs() < 0.08
        }));
        assert!(warns(&plan, "past the rim of the base"));
    }
}

#[test]
fn a_body_of_the_file_serves_as_the_base_and_an_open_root_is_closed_in_it() {
    let (base, boss) = (box_between([0.0; 3], [20.0; 3]), box_between([19.0, 3.0, 3.0], [26.0, 17.0, 17.0]));
    let apart = grow(&boss, Some(&base));
    let picked = try_grow(&[&boss[..], &base].concat(), None, json!({"base_body": [-1, 5, 5]})).unwrap();
    assert_eq!(picked.digest(), apart.digest());
    assert_eq!(common::refusal(try_grow(&boss, None, json!({"base_body": [0, 0, 0]}))).setting(), Some("base_body"));
    let open: Vec<Triangle> = boss.iter().filter(|face| face.iter().any(|corner| corner[0] > 19.0)).copied().collect();
    assert_volume(&grow(&open, Some(&base)), 6.0 * 196.0);
}

#[test]
fn the_finished_part_is_grown_on_what_an_earlier_operation_built() {
    let post = box_between([0.0; 3], [14.0, 14.0, 36.0]);
    let finished = [post.clone(), box_between([13.0, 1.0, 22.0], [21.2, 13.0, 34.0])].concat();
    let settings = json!({"spacing": 1.6, "layer_height": HEIGHT, "speed": 10});
    let job = |(planner, part): (Planner, Vec<Triangle>)| {
        common::job(planner, &[("part", &stl(&part))], settings.clone()).unwrap()
    };
    let plan = common::in_order([(Planner::Fill, post), (Planner::Grow, finished)].map(job)).unwrap();
    assert_whole(&plan);
    let added: Vec<_> = beads(&plan).into_iter().filter(|(bead, _)| bead.layer >= 60).collect();
    assert!(added.iter().all(|(bead, _)| bead.position[0] > 13.7 && bead.axis[0] > 0.95));
    let ratio = added.iter().map(|(_, volume)| volume).sum::<f64>() / (7.2 * 144.0);
    assert!((0.96..1.04).contains(&ratio), "{ratio}");
}

#[test]
fn features_are_built_one_by_one_only_if_the_nozzle_clears_the_finished_ones() {
    let base = box_between([-9.0, -9.0, -5.0], [70.0, 15.0, 0.0]);
    let changes = |apart: f64| {
        let posts = [0.0, apart].map(|x| box_between([x, 0.0, -1.0], [x + 6.0, 6.0, 30.0])).concat();
        let plan = try_grow(&posts, Some(&base), json!({"features": "one-by-one", "max_lean": 10})).unwrap();
        assert_whole(&plan);
        let sides: Vec<bool> = beads(&plan).iter().map(|(bead, _)| bead.position[0] > 6.5).collect();
        (sides.windows(2).filter(|pair| pair[0] != pair[1]).count(), warns(&plan, "built by turns"))
    };
    assert_eq!(changes(50.0), (1, false));
    assert!(matches!(changes(7.6), (50.., true)));
}

#[test]
fn the_slope_limit_sets_the_warning() {
    let (base, boss) = (box_between([0.0; 3], [20.0; 3]), box_between([19.0, 6.0, 6.0], [23.0, 14.0, 14.0]));
    let is_warned = |limit: u32| warns(&try_grow(&boss, Some(&base), json!({"max_slope": limit})).unwrap(), "slope by");
    assert_eq!([is_warned(85), is_warned(95)], [true, false]);
}

#[test]
fn other_planners_name_grow_for_what_it_then_builds() {
    let flanged = turned(&[[8.0, 0.0], [11.2, 0.0], [11.2, 30.0], [20.0, 30.0], [20.0, 33.0], [8.0, 33.0]]);
    let part = stl(&flanged);
    for planner in [Planner::Fill, Planner::Islands] {
        let plan = common::plan(planner, &[("part", &part)], json!({ "spacing": 1.6 })).unwrap();
        assert!(warns(&plan, "try the grow planner") && warns(&plan, "no metal under it"));
    }
    let refusal = common::refusal(common::plan(Planner::Sweep, &[("mesh", &part)], json!({})));
    assert!(refusal.to_string().contains("try the grow planner"), "{refusal}");
    let grown = grow(&flanged, None);
    assert!(!warns(&grown, "try the grow planner") && !warns(&grown, "no metal under it"));

    // Grow takes no loft.
    let loft = json!({ "section": ["circle:60", "circle:60"], "centreline": "arc:20,45" });
    let refusal = common::refusal(common::plan(Planner::Sweep, &[], loft)).to_string();
    assert!(refusal.contains("would cross") && !refusal.contains("grow planner"), "{refusal}");
}
