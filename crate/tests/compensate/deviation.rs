//! Cleaning, dents and mounds, their outlines, and what was not scanned.

use std::f64::consts::PI;

use meltpath::shell::Shape;
use meltpath::{Format, Plan, Planner};
use nalgebra::Point3;
use serde_json::json;

use crate::common::{self, figure};
use crate::deposit::{Deposit, HEIGHT, LAYER, disc, rectangle, text, warns, with_process};
use crate::score;

/// A ring-shaped dent 1.2 mm deep between radii 5 and 14, and a mound 0.4 mm high of radius 6.
fn ring_and_mound() -> Deposit {
    Deposit::new(vec![rectangle(64.0, 44.0)], |x, y| {
        -1.2 * (disc(x, y, [22.0, 22.0], 14.0) - disc(x, y, [22.0, 22.0], 5.0)) + 0.4 * disc(x, y, [52.0, 22.0], 6.0)
    })
}

/// Each SLC record's height, and the signed area of each of its boundaries.
fn slc_areas(plan: &Plan) -> Vec<(f64, Vec<f64>)> {
    let bytes = &plan.write(Format::Slc).unwrap()[0].bytes;
    let start = bytes.iter().position(|&byte| byte == 0x1a).unwrap() + 1 + 256 + 17;
    let mut words = bytes[start..].chunks(4).map(|word| u32::from_le_bytes(word.try_into().unwrap()));
    let mut next = || words.next().unwrap();
    let number = |word: u32| f64::from(f32::from_bits(word));
    let mut records = Vec::new();
    while let (z, count @ 0..1000) = (number(next()), next()) {
        let areas = (0..count).map(|_| {
            let (vertices, _) = (next(), next());
            let ring: Vec<[f64; 2]> = (0..vertices).map(|_| [number(next()), number(next())]).collect();
            ring.windows(2).map(|side| side[0][0] * side[1][1] - side[1][0] * side[0][1]).sum::<f64>() / 2.0
        });
        records.push((z, areas.collect()));
    }
    records
}

#[test]
fn dents_and_mounds_are_measured_and_outlined_with_their_holes() {
    let deposit = ring_and_mound();
    let plan = deposit.plan(json!({}));
    let report = common::report(&plan);
    for (key, sign, depth) in [("dents", -1.0, 1.2), ("mounds", 1.0, 0.4)] {
        let depths =
            (0..640 * 440).map(|at| sign * (deposit.deviation)(f64::from(at % 640) / 10.0, f64::from(at / 640) / 10.0));
        let depths: Vec<f64> = depths.filter(|&depth| depth > 0.2).collect();
        let [found] = report[key].as_array().unwrap().as_slice() else { panic!("{}", report[key]) };
        let ratio = |name: &str, truth: f64| found[name].as_f64().unwrap() / truth;
        assert!((ratio("area", depths.len() as f64 / 100.0) - 1.0).abs() < 0.05, "{found}");
        assert!((ratio("volume", depths.iter().sum::<f64>() / 100.0) - 1.0).abs() < 0.05, "{found}");
        assert!((ratio("depth", depth) - 1.0).abs() < 0.05, "{found}");
    }
    // The flanks pass depths of 0.8 and 0.2 mm at 0.57 mm inside and 1.2 mm outside their middles.
    let records = slc_areas(&plan);
    let radii: [&[f64]; 3] = [&[13.43, -5.57], &[15.2, -3.8], &[6.0]];
    assert_eq!(records.len(), 3);
    for (slice, ((z, areas), radii)) in records.iter().zip(radii).enumerate() {
        assert!((z - (HEIGHT + (slice as f64 - 2.0) * LAYER)).abs() < 1e-5);
        assert!((areas[0] - 64.0 * 44.0).abs() < 0.1 && areas.len() == 1 + radii.len());
        assert!(
            areas[1..]
                .iter()
                .zip(radii)
                .all(|(area, radius)| (area.signum() * (area.abs() / PI).sqrt() - radius).abs() < 0.25),
            "{areas:?}"
        );
    }
}

#[test]
fn cleaning_keeps_edges_sharp_and_the_plate_out() {
    let deposit = Deposit::new(vec![rectangle(40.0, 30.0)], |x, _| -0.01 * x);
    // The deposit is a little short of its outline, and a reflection floats over it.
    let mut points = deposit.points();
    points.iter_mut().filter(|point| point.x < 0.5).for_each(|point| point.z = 0.0);
    points
        .iter_mut()
        .filter(|point| libm::hypot(point.x - 20.0, point.y - 9.0) < 1.6)
        .for_each(|point| point.z += 15.0);
    let plan = deposit.plan_on(&points, json!({})).unwrap();
    assert!(warns(&plan, "reflections") && figure(&plan, "unknown_area") == 0.0);
    let Shape::Heights(top) = &plan.scene().items[0].shape else { panic!("the scanned top comes first") };
    let [low, high] = score::range(top.points().map(|point| point.z - (HEIGHT - 0.01 * point.x)));
    assert!(low > -0.06 && high < 0.06, "{low} to {high}");
    assert!((top.points().count() as f64 * top.pitch.product() / 1200.0 - 1.0).abs() < 0.03);
}

#[test]
fn small_dropouts_are_bridged_and_large_gaps_are_planned_at_nominal() {
    let deposit = Deposit::new(vec![rectangle(64.0, 40.0)], |x, y| {
        -0.5 * (disc(x, y, [16.0, 20.0], 9.0) + disc(x, y, [48.0, 20.0], 6.0))
    });
    let mut points = deposit.points();
    points.retain(|point| {
        libm::hypot(point.x - 16.0, point.y - 20.0) > 1.8 && libm::hypot(point.x - 48.0, point.y - 20.0) > 11.0
    });
    let plan = deposit.plan_on(&points, json!({})).unwrap();
    assert!(warns(&plan, "not scanned") && (figure(&plan, "unknown_area") / (PI * 121.0) - 1.0).abs() < 0.08);
    let (laid, rise) = (score::laid(&plan, &deposit), figure(&plan, "new_height") - HEIGHT);
    for (x, wanted) in [(16.0, rise + 0.5), (48.0, rise)] {
        let near = laid.iter().filter(|(point, _)| libm::hypot(point.x - x, point.y - 20.0) < 3.0);
        let [low, high] = score::range(near.map(|(_, thickness)| thickness - wanted));
        assert!(low > -0.12 && high < 0.12, "{low} to {high} at {x}");
    }
}

#[test]
fn a_matrix_a_shuffled_cloud_and_a_mesh_give_the_same_deviation() {
    let deposit = ring_and_mound();
    let node = |column: u32, row: u32| {
        let (x, y) = (f64::from(column) * 0.4 - 6.2, f64::from(row) * 0.5 - 6.25);
        [x, y, deposit.height(x, y)]
    };
    let line = |row| (0..190).map(|column| format!("{:.4}", node(column, row)[2] - 7.0)).collect::<Vec<_>>().join(",");
    let matrix = (0..114).map(line).collect::<Vec<_>>().join("\n").into_bytes();
    let nodes = || (0..113).flat_map(|row| (0..189).map(move |column| (column, row)));
    let mut cloud: Vec<Point3<f64>> = nodes().map(|(column, row)| node(column, row).into()).collect();
    fastrand::Rng::with_seed(3).shuffle(&mut cloud);
    let faces = nodes().flat_map(|(x, y)| {
        [[node(x, y), node(x + 1, y), node(x + 1, y + 1)], [node(x, y), node(x + 1, y + 1), node(x, y + 1)]]
    });
    let scans = [
        (matrix, json!({ "pitch": [0.4, 0.5], "origin": [-6.2, -6.25, 7], "align": null })),
        (text(&cloud), json!({})),
        (common::stl(&faces.collect::<Vec<_>>()), json!({})),
    ];
    let volumes = scans.map(|(scan, settings)| {
        let plan =
            common::plan(Planner::Compensate, &[("scan", &scan), ("part", &deposit.part())], with_process(settings));
        figure(&plan.unwrap(), "dent_volume")
    });
    assert!(volumes.iter().all(|volume| (volume / volumes[0] - 1.0).abs() < 0.01), "{volumes:?}");
}

#[test]
fn a_second_scan_is_measured_beside_the_first() {
    let first = ring_and_mound();
    let second = Deposit::new(first.rings.clone(), |x, y| 1.8 - 0.3 * disc(x, y, [22.0, 22.0], 14.0));
    let files = [("scan", &*text(&first.points())), ("part", &first.part()), ("after", &text(&second.points()))];
    let plan = common::plan(Planner::Compensate, &files, with_process(json!({}))).unwrap();
    assert!((figure(&plan, "flatness_measured") - 0.32).abs() < 0.04);
    assert!(plan.scene().items.iter().any(|item| item.name == "Second scan, beside"));
    assert_eq!(plan.digest(), first.plan(json!({})).digest());
}

#[test]
fn scans_with_no_surface_are_refused() {
    let deposit = ring_and_mound();
    let line: Vec<_> = (0..500).map(|step| Point3::new(f64::from(step) / 10.0, 20.0, HEIGHT)).collect();
    let mut random = fastrand::Rng::with_seed(4);
    let fog: Vec<_> = (0..5000).map(|_| Point3::from([64.0, 44.0, 40.0].map(|size| size * random.f64()))).collect();
    for points in [&line[..1], &[line[7]; 300], &line, &fog] {
        for align in ["none", "auto"] {
            assert!(deposit.plan_on(points, json!({ "align": align })).is_err(), "{} points, {align}", points.len());
        }
    }
}
