//! The repair planner on scans of shapes whose missing metal has a closed form.

mod common;

use std::f64::consts::{PI, TAU};

use common::{Triangle, box_between, figure, refusal, report, stl};
use meltpath::{Format, Move, Plan, Planner};
use nalgebra::{Isometry3, Point3, Vector3};
use serde_json::{Value, json};

type Point = Point3<f64>;

/// The points lie about this far apart, in mm.
const PITCH: f64 = 0.55;

fn pose(seed: u64) -> Isometry3<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut vector = |size: f64| Vector3::from_fn(|_, _| (random.f64() - 0.5) * size);
    Isometry3::new(vector(300.0), vector(5.0))
}

/// Points on the faces that do not look down.
fn seen(faces: &[Triangle]) -> Vec<Point> {
    let (mut random, mut points) = (fastrand::Rng::with_seed(1), Vec::new());
    for [a, b, c] in faces.iter().map(|face| face.map(Point::from)) {
        let area = (b - a).cross(&(c - a)) / 2.0;
        for _ in 0..(area.norm() / (PITCH * PITCH) + random.f64()) as usize * usize::from(area.z > -0.9 * area.norm()) {
            let (u, v) = (random.f64().sqrt(), random.f64());
            points.push(a + (b - a) * u * (1.0 - v) + (c - a) * u * v);
        }
    }
    points
}

/// With 0.04 mm of noise, and a stray for every 300 points.
fn scan(points: &[Point], pose: Isometry3<f64>) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(2);
    let line = |(number, point): (usize, &Point)| {
        let spread = if number % 300 == 299 { 8.0 } else { 0.08 };
        let noise = Vector3::from_fn(|_, _| (random.f64() + random.f64() + random.f64() - 1.5) * spread);
        let point = pose * (point + noise);
        format!("{:.4} {:.4} {:.4}\n", point.x, point.y, point.z)
    };
    points.iter().enumerate().map(line).collect::<String>().into_bytes()
}

fn try_repair(files: &[(&str, &[u8])], mut settings: Value) -> meltpath::Result<Plan> {
    (settings["spacing"], settings["layer_height"], settings["speed"]) = (1.6.into(), 0.6.into(), 10.into());
    settings["allowance"] = settings["allowance"].as_f64().unwrap_or(0.0).into();
    common::plan(Planner::Repair, files, settings)
}

fn repair(points: &[Point], design: &[Triangle], pose: Isometry3<f64>, settings: Value) -> meltpath::Result<Plan> {
    try_repair(&[("scan", &scan(points, pose)), ("part", &stl(design))], settings)
}

/// The middle of each laser-on move in the part's frame, with its axis and the metal that it lays.
fn beads(plan: &Plan, pose: Isometry3<f64>) -> Vec<(Point, Vector3<f64>, f64)> {
    let length = |pair: &[Move]| (Vector3::from(pair[1].position) - Vector3::from(pair[0].position)).norm();
    let laid = plan.toolpath().moves().windows(2).filter(|pair| pair[1].laser());
    let (back, middle) =
        (pose.inverse(), |pair: &[Move]| nalgebra::center(&pair[0].position.into(), &pair[1].position.into()));
    laid.map(|pair| (back * middle(pair), back * Vector3::from(pair[1].axis), length(pair) * 9.6 / pair[1].speed))
        .collect()
}

fn laid(plan: &Plan) -> f64 {
    beads(plan, Isometry3::identity()).iter().map(|bead| bead.2).sum()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, share: f64) {
    assert!((value / expected - 1.0).abs() < share, "{value} against {expected}");
}

#[track_caller]
fn assert_aligned(plan: &Plan, design: &[Triangle], pose: Isometry3<f64>) {
    let rows: [[f64; 4]; 4] = serde_json::from_value(report(plan)["part_to_scan"].clone()).unwrap();
    let found = nalgebra::Matrix4::from(rows).transpose();
    for corner in design.as_flattened().iter().map(|&corner| Point::from(corner)) {
        let error = (found.transform_point(&corner) - pose * corner).norm();
        assert!(error < 0.05, "{error}");
    }
}

fn warns(plan: &Plan, words: &str) -> bool {
    plan.warnings().any(|warning| warning.contains(words))
}

/// A block whose top has these corners moved, so that it has no symmetry: one end is narrower, and on one side.
fn block() -> Vec<Triangle> {
    let shaped = |[x, y, z]: [f64; 3]| [x, if x > 0.0 && y > 0.0 { 30.0 } else { y }, z];
    box_between([0.0; 3], [56.0, 38.0, 14.0]).into_iter().map(|face| face.map(shaped)).collect()
}

/// The block's points with hollows in its top, each a centre, a radius and a depth. They are paraboloids.
fn hollowed(hollows: &[([f64; 2], f64, f64)]) -> Vec<Point> {
    let sunk = |mut point: Point| {
        for &([x, y], radius, depth) in hollows.iter().filter(|_| point.z > 13.999).collect::<Vec<_>>() {
            point.z -= depth * (1.0 - ((point.x - x).powi(2) + (point.y - y).powi(2)) / (radius * radius)).max(0.0);
        }
        point
    };
    seen(&block()).into_iter().map(sunk).collect()
}

const HOLLOW: ([f64; 2], f64, f64) = ([18.0, 17.0], 10.0, 2.4);
const VOLUME: f64 = PI / 2.0 * 100.0 * 2.4;

#[test]
fn a_hollow_is_found_and_filled_in_any_pose_on_a_table() {
    let table = seen(&box_between([-25.0, -25.0, -0.001], [80.0, 60.0, 0.0]));
    let table = table.into_iter().filter(|point| !(0.0..56.0).contains(&point.x) || !(0.0..38.0).contains(&point.y));
    let points: Vec<Point> = hollowed(&[HOLLOW]).into_iter().chain(table).collect();
    for pose in [3, 4].map(pose) {
        let plan = repair(&points, &block(), pose, json!({})).unwrap();
        assert_aligned(&plan, &block(), pose);
        assert_near(figure(&plan, "missing_volume"), VOLUME, 0.03);
        assert_near(figure(&plan, "deepest_defect"), 2.4, 0.04);
        assert_near(laid(&plan), VOLUME, 0.06);
        assert!(!warns(&plan, "alignment") && !warns(&plan, "left") && !warns(&plan, "no metal"));
        for (foot, axis, _) in beads(&plan, pose) {
            let floor = 14.0 - 2.4 * (1.0 - (foot.xy() - nalgebra::Point2::new(18.0, 17.0)).norm_squared() / 100.0);
            assert!(foot.z > floor - 0.1 && foot.z < 14.0 && axis.z > 0.8, "{foot}");
        }
    }
}

#[test]
fn an_allowance_covers_the_defect_and_runs_out_onto_sound_metal() {
    let plan = repair(&hollowed(&[HOLLOW]), &block(), pose(5), json!({"allowance": 0.6})).unwrap();
    let reach =
        beads(&plan, pose(5)).iter().map(|bead| libm::hypot(bead.0.x - 18.0, bead.0.y - 17.0)).fold(0.0, f64::max);
    assert!((10.5..13.0).contains(&reach), "{reach}");
    // The outermost bead's middle lies half a spacing within the metal.
    assert_near(laid(&plan), VOLUME + 0.6 * PI * (reach + 0.6).powi(2), 0.07);
}

#[test]
fn a_defect_can_be_switched_off() {
    let points = hollowed(&[HOLLOW, ([44.0, 14.0], 6.0, 1.5)]);
    let plan = repair(&points, &block(), pose(6), json!({"skip": [1]})).unwrap();
    let defects = &report(&plan)["defects"];
    assert_eq!([&defects[0]["state"], &defects[1]["state"]], ["skipped", "filled"]);
    assert!(beads(&plan, pose(6)).iter().all(|bead| bead.0.x > 37.0));
    for skip in [json!([1, 2]), json!([3])] {
        assert_eq!(refusal(repair(&points, &block(), pose(6), json!({ "skip": skip }))).setting(), Some("skip"));
    }
}

#[test]
fn a_defect_that_no_layer_fits_in_is_told() {
    let plan =
        repair(&hollowed(&[HOLLOW, ([44.0, 14.0], 7.0, 0.24)]), &block(), pose(6), json!({"threshold": 0.12})).unwrap();
    assert_eq!(report(&plan)["defects"][1]["state"], "too_shallow");
    assert!(warns(&plan, "Defect 2 is too shallow"));
}

#[test]
fn what_the_scan_does_not_show_is_not_filled() {
    let mut points = hollowed(&[HOLLOW]);
    points.retain(|point| point.z < 10.0 || !(18.0..34.0).contains(&point.x));
    let plan = repair(&points, &block(), pose(7), json!({})).unwrap();
    assert!(warns(&plan, "does not show") && !warns(&plan, "no metal"));
    assert!(beads(&plan, pose(7)).iter().all(|bead| bead.0.x < 19.5));
}

/// Sections along z, each counter-clockwise, with both ends closed.
fn lofted(sections: &[Vec<[f64; 3]>]) -> Vec<Triangle> {
    let (count, first, last) = (sections[0].len(), &sections[0], &sections[sections.len() - 1]);
    let side = |pair: &[Vec<[f64; 3]>], at: usize, next: usize| {
        [[pair[0][at], pair[0][next], pair[1][next]], [pair[0][at], pair[1][next], pair[1][at]]]
    };
    let sides = sections.windows(2).flat_map(|pair| (0..count).flat_map(move |at| side(pair, at, (at + 1) % count)));
    sides
        .chain((1..count - 1).flat_map(|at| [[first[0], first[at + 1], first[at]], [last[0], last[at], last[at + 1]]]))
        .collect()
}

/// About z, with a flat on its first 8 mm if `flat` is less than the radius.
fn shaft(profile: &[[f64; 2]], flat: f64) -> Vec<Triangle> {
    let section = |&[z, radius]: &[f64; 2]| {
        let turned = (0..120).map(|step| libm::sincos(f64::from(step) * TAU / 120.0));
        turned.map(|(y, x)| [(radius * x).min(if z < 8.001 { flat } else { radius }), radius * y, z]).collect()
    };
    lofted(&profile.iter().map(section).collect::<Vec<_>>())
}

#[test]
fn a_worn_journal_is_filled_in_helices_and_a_small_flat_fixes_the_turn() {
    let sound = [[0.0, 12.0], [8.0, 12.0], [8.01, 12.0], [50.0, 12.0]];
    let worn = [&sound[..3], &[[20.0, 12.0], [20.0, 10.2], [36.0, 10.2], [36.0, 12.0]], &sound[3..]].concat();
    for flat in [11.0, 12.0] {
        let design = shaft(&sound, flat);
        let shoulder =
            seen(&shaft(&worn, flat).iter().map(|face| face.map(|[x, y, z]| [x, -y, -z])).collect::<Vec<_>>());
        let shoulder = shoulder
            .into_iter()
            .filter(|point| (point.z + 36.0).abs() < 1e-6)
            .map(|point| Point::new(point.x, -point.y, 36.0));
        let points: Vec<Point> = seen(&shaft(&worn, flat)).into_iter().chain(shoulder).collect();
        let plan = repair(&points, &design, pose(8), json!({})).unwrap();
        assert_eq!(warns(&plan, "symmetric"), flat == 12.0);
        if flat < 12.0 {
            assert_aligned(&plan, &design, pose(8));
        }
        assert_near(figure(&plan, "missing_volume"), PI * (144.0 - 10.2 * 10.2) * 16.0, 0.03);
        assert_eq!([&report(&plan)["layers"], &report(&plan)["laser_starts"]], [3, 3]);
        let feet = beads(&plan, pose(8));
        let turns = feet.windows(2).map(|pair| pair[0].0.coords.xy().angle(&pair[1].0.coords.xy())).sum::<f64>() / TAU;
        assert_near(turns, 30.0, 0.06);
        // An allowance adds a layer, which runs out over both shoulders, and is one helix too.
        let plan = repair(&points, &design, pose(8), json!({"allowance": 0.5})).unwrap();
        assert_eq!([&report(&plan)["layers"], &report(&plan)["laser_starts"]], [4, 4]);
    }
}

/// Its section is an ellipse that tapers upward. `bend` moves its tip sideways.
fn blade(top: f64, taper: f64, bend: f64) -> Vec<Triangle> {
    let section = |step: u32| {
        let z = top * f64::from(step) / 12.0;
        let turned = (0..60).map(|step| libm::sincos(f64::from(step) * TAU / 60.0));
        let size = 1.0 - taper * z / 50.0;
        turned
            .map(|(y, x)| [16.0 * x * size, y * (3.0 + x) * size + 2.0 * x * x + bend * (z / 50.0).powi(2), z])
            .collect()
    };
    let mut sections: Vec<Vec<[f64; 3]>> = (0..=12).map(section).collect();
    // Narrows to its camber line, as a fan from one corner would leave the hollow side.
    let spine = |own: &Vec<[f64; 3]>| {
        (0..60).map(|at| [0, 1, 2].map(|axis| (own[at][axis] + own[(60 - at) % 60][axis]) / 2.0)).collect()
    };
    sections.insert(0, spine(&sections[0]));
    sections.push(spine(&sections[13]));
    let mut faces = lofted(&sections);
    faces.truncate(14 * 120);
    faces
}

#[test]
fn a_blade_without_its_tip_does_not_slide_or_else_says_that_it_may() {
    let plan = repair(&seen(&blade(46.0, 0.25, 0.0)), &blade(50.0, 0.25, 0.0), pose(9), json!({})).unwrap();
    assert_near(figure(&plan, "deepest_defect"), 4.0, 0.05);
    assert_near(figure(&plan, "missing_volume"), PI * 48.0 * 0.76 * 0.76 * 4.0, 0.05);
    let prism = refusal(repair(&seen(&blade(46.0, 0.0, 0.0)), &blade(50.0, 0.0, 0.0), pose(9), json!({})));
    assert!(prism.to_string().contains("sliding"), "{prism}");
}

#[test]
fn the_new_tip_continues_a_bent_blade() {
    for bend in [1.0, 2.5] {
        let plan = repair(&seen(&blade(45.0, 0.25, bend)), &blade(50.0, 0.25, 0.0), pose(10), json!({})).unwrap();
        assert_eq!(figure(&plan, "defects"), 1.0);
        assert!(figure(&plan, "design_moved") > 0.1 * bend);
        // The upper half of the new metal is centred on the real blade's camber line.
        let top: Vec<_> = beads(&plan, pose(10)).into_iter().filter(|bead| bead.0.z > 47.0).collect();
        let aside =
            |foot: Point| foot.y - 2.0 * (foot.x / (16.0 - 0.08 * foot.z)).powi(2) - bend * (foot.z / 50.0).powi(2);
        let mean =
            top.iter().map(|bead| aside(bead.0) * bead.2).sum::<f64>() / top.iter().map(|bead| bead.2).sum::<f64>();
        assert!(mean.abs() < 0.12, "{mean}");
    }
}

#[test]
fn a_narrow_slot_is_not_planned_into_until_its_pocket_is_machined() {
    let mut points = seen(&block());
    points.retain(|point| point.z < 13.9 || !(20.0..32.0).contains(&point.x) || (point.y - 16.0).abs() > 0.8);
    let slot = seen(&box_between([20.0, 15.2, 10.0], [32.0, 16.8, 14.0]));
    points.extend(slot.into_iter().map(|point| if point.z > 13.999 { point - 4.0 * Vector3::z() } else { point }));
    assert_eq!(refusal(repair(&points, &block(), pose(11), json!({}))).setting(), Some("machine_first"));
    let plan = repair(&points, &block(), pose(11), json!({"machine_first": true})).unwrap();
    assert!(warns(&plan, "pocket.stl") && !warns(&plan, "left") && !warns(&plan, "no metal"));
    let feet = beads(&plan, pose(11));
    assert!(feet.iter().any(|bead| bead.0.z < 10.1) && feet.iter().all(|bead| bead.1.z > 0.6));
    // The pocket's solid under the design's top, by the columns that stand on its floor.
    let bytes = plan.write(Format::Pocket).unwrap().remove(0).bytes;
    let corner = |own: &[u8]| {
        pose(11).inverse()
            * Point::from([0, 4, 8].map(|at| f64::from(f32::from_le_bytes(own[at..at + 4].try_into().unwrap()))))
    };
    let column = |face: &[u8]| {
        let [a, b, c] = [12, 24, 36].map(|at| corner(&face[at..]));
        -(b - a).cross(&(c - a)).z / 2.0 * (14.0 - (a.z + b.z + c.z) / 3.0).max(0.0)
    };
    assert_near(laid(&plan), bytes[84..].chunks(50).map(column).sum(), 0.06);
}

#[test]
fn a_later_scan_shows_what_is_still_under_size() {
    let before = scan(&hollowed(&[HOLLOW]), pose(12));
    let verify = |depth: f64| {
        let after = scan(&hollowed(&[([18.0, 17.0], 8.0, depth)]), pose(13));
        try_repair(&[("scan", &before), ("part", &stl(&block())), ("after", &after)], json!({})).unwrap()
    };
    let (proud, low) = (verify(-0.5), verify(0.8));
    assert_eq!(figure(&proud, "still_under_size"), 0.0);
    assert!(!warns(&proud, "under size") && warns(&low, "under size"));
    // Where the paraboloid lies over 0.2 mm deep.
    assert_near(figure(&low, "still_under_size"), PI * 64.0 * 0.75, 0.2);
}

#[test]
fn a_scan_of_a_sound_part_serves_as_the_design() {
    let files =
        [("scan", &scan(&hollowed(&[HOLLOW]), pose(14))[..]), ("part", &scan(&seen(&block()), Isometry3::identity()))];
    let plan = try_repair(&files, json!({})).unwrap();
    assert_eq!(figure(&plan, "defects"), 1.0);
    assert_near(figure(&plan, "missing_volume"), VOLUME, 0.05);
}

#[test]
fn with_no_design_the_surface_round_the_mark_is_continued() {
    let area = json!([{"lasso": {"outline": [[-9, -9, 0], [9, -9, 0], [9, 9, 0], [-9, 9, 0]]}}]);
    type Height = fn(f64, f64) -> f64;
    let surfaces: [(&str, Height); 4] = [
        ("a plane", |x, _| 0.2 * x),
        ("a cylinder", |x, _| (900.0 - x * x).sqrt()),
        ("a cone", |x, y| ((32.0 + 0.3 * y).powi(2) - x * x).sqrt()),
        ("a smooth patch", |x, y| (x * x - y * y) / 90.0),
    ];
    for (name, height) in surfaces {
        let places = (0..4900).map(|at| (f64::from(at % 70) * 0.5 - 17.5, f64::from(at / 70) * 0.5 - 17.5));
        let points: Vec<Point> = places
            .map(|(x, y)| Point::new(x, y, height(x, y) - 1.5 * (1.0 - (x * x + y * y) / 49.0).max(0.0)))
            .collect();
        let files = [("scan", &scan(&points, Isometry3::identity())[..])];
        let plan = try_repair(&files, json!({ "area": area })).unwrap();
        assert!(warns(&plan, &format!("continued as {name}")), "{}", report(&plan)["warnings"]);
        assert_near(figure(&plan, "missing_volume"), PI / 2.0 * 49.0 * 1.5, 0.05);
        assert_eq!(refusal(try_repair(&files, json!({}))).setting(), Some("area"));
    }
}

#[test]
fn picked_points_decide_between_poses_that_the_scan_cannot() {
    // Only the top and two sides are seen, so nothing tells which corner of the design this is.
    let (design, mut points) = (block(), hollowed(&[([15.0, 15.0], 7.0, 1.5)]));
    points.retain(|point| point.x < 28.0 && point.y < 28.0);
    let corners = [[0.0, 0.0, 14.0], [30.0, 0.0, 14.0], [0.0, 25.0, 14.0], [0.0, 0.0, 0.0]].map(Point::from);
    let pairs: Vec<f64> = corners
        .iter()
        .flat_map(|corner| [(pose(15) * corner + Vector3::repeat(0.6)).into(), <[f64; 3]>::from(*corner)])
        .flatten()
        .collect();
    let guessed = repair(&points, &design, pose(15), json!({})).unwrap();
    assert!(warns(&guessed, "in another pose"));
    assert!(guessed.report().verdict().1.starts_with("Do not run: a doubtful alignment"));
    let plan = repair(&points, &design, pose(15), json!({ "pairs": pairs })).unwrap();
    assert_aligned(&plan, &design, pose(15));
    assert!(!warns(&plan, "alignment") && !plan.report().verdict().1.contains("alignment"));
}

#[test]
fn a_scan_that_does_not_belong_is_refused_with_the_cause() {
    let cause = |points: &[Point]| {
        repair(points, &block(), pose(16), json!({}))
            .map_or_else(|error| error.to_string(), |plan| panic!("{}", report(&plan)["warnings"]))
    };
    let worn = hollowed(&[HOLLOW]);
    assert!(cause(&seen(&block())).contains("nothing to repair"));
    assert!(cause(&seen(&blade(50.0, 0.25, 0.0))).contains("another part"));
    assert!(cause(&seen(&box_between([0.0; 3], [70.0, 50.0, 20.0]))).contains("another part"));
    assert!(
        cause(&Vec::from_iter(worn.iter().copied().filter(|point| point.coords.max() < 7.0))).contains("too little")
    );
    let in_inches: String =
        worn.iter().map(|point| format!("{} {} {}\n", point.x / 25.4, point.y / 25.4, point.z / 25.4)).collect();
    let wrong = refusal(try_repair(&[("scan", in_inches.as_bytes()), ("part", &stl(&block()))], json!({})));
    assert!(wrong.to_string().contains("multiplied by 25.4."), "{wrong}");
    // In metres, and at a scale that no unit explains.
    for scale in [1000.0, 150.0] {
        let small: Vec<Triangle> =
            block().into_iter().map(|face| face.map(|corner| corner.map(|own| own / scale))).collect();
        assert_eq!(refusal(repair(&worn, &small, pose(16), json!({}))).setting(), Some("part_unit"));
    }
}

#[test]
fn a_scan_may_be_a_mesh() {
    let plan =
        try_repair(&[("scan", &stl(&blade(46.0, 0.25, 0.0))), ("part", &stl(&blade(50.0, 0.25, 0.0)))], json!({}))
            .unwrap();
    assert_near(figure(&plan, "deepest_defect"), 4.0, 0.05);
}
