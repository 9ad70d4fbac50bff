//! Seeded awkward geometry: touching holes, slivers, repeated points, and all of it again far from the origin.

use std::ops::Range;

use fastrand::Rng;
use geo::{Area, Contains, MultiPolygon, Point, Translate};
use meltpath::{Inputs, Job, Plan, Planner, Result};
use serde_json::json;

use crate::invariants::{beads, laser_seconds, layers};
use crate::measure::{Layer, depth};
use crate::shapes::{self, Bend, Place, between};
use crate::trial::{Trials, checked, inputs, job, warnings};

/// In mm. This far out, an f32 would not hold a tenth of a millimetre.
const FAR: [f64; 2] = [2_500_000.0, -1_300_000.0];

/// The usual seeds, and those that once found a fault. Most must give a plan.
fn for_seeds(usual: Range<u64>, finds: &[u64], case: impl Fn(&mut Rng) -> Result<Plan>) {
    let asked = std::env::var("MELTPATH_SEEDS").ok().map(|range| {
        let (first, end) = range.split_once("..").expect("MELTPATH_SEEDS is a range, such as 100..400");
        (first.parse().unwrap()..end.parse().unwrap()).collect()
    });
    let (seeds, mut trials): (Vec<u64>, _) =
        (asked.unwrap_or_else(|| usual.chain(finds.to_vec()).collect()), Trials::default());
    for &seed in &seeds {
        trials.run(&format!("seed {seed}"), || case(&mut Rng::with_seed(seed)).map(|plan| warnings(&plan)));
    }
    trials.finish(seeds.len() * 3 / 4);
}

/// Plans at the origin and far from it. Rounding may tip a choice of splice or order, so the two
/// are compared by their layers and by the volume that they lay.
fn here_and_far(job: &Job, files: impl Fn([f64; 2]) -> Inputs, check: impl Fn(&Plan, [f64; 2])) -> Result<Plan> {
    let [here, far] = [[0.0; 2], FAR].map(|shift| checked(job, &files(shift)).inspect(|plan| check(plan, shift)));
    assert_eq!(
        here.is_ok(),
        far.is_ok(),
        "refused in one place only: {:?}, {:?}",
        here.as_ref().err(),
        far.as_ref().err()
    );
    let (here, far) = (here?, far?);
    assert_eq!(layers(&here), layers(&far));
    let ratio = laser_seconds(&far) / laser_seconds(&here);
    assert!((ratio - 1.0).abs() < 0.02, "far away it lays {ratio} times as much");
    Ok(here)
}

fn assert_within(plan: &Plan, plate: &MultiPolygon, [x, y]: [f64; 2]) {
    for layer in layers(plan) {
        assert_eq!(Layer::of(plan, layer).escape(&plate.translate(x, y)), None, "outside the part in layer {layer}");
    }
}

fn places(plan: &Plan, [x, y]: [f64; 2]) -> impl Iterator<Item = Place> {
    beads(plan).map(move |(step, _)| [step.position[0] - x, step.position[1] - y, step.position[2]])
}

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

const PATTERNS: &[&str] = &["continuous", "continuous", "subarea", "grouped"];

fn flat_layers(planner: Planner, random: &mut Rng) -> Result<Plan> {
    let (plate, spacing) = (shapes::plate(random), between(random, 1.2, 2.6));
    let part = shapes::prism(&plate, 1.2, random);
    let mut job = job(
        planner,
        &[&json!({
            "spacing": spacing, "speed": 10, "pattern": pick(random, PATTERNS), "level": random.u32(..4) > 0,
            "angle": between(random, 0.0, 180.0),
        })],
    );
    if planner == Planner::Islands {
        job.set("island_size", between(random, 11.0, 30.0))?;
        job.set("max_rib_width", between(random, 6.0, 30.0))?;
        job.set("split", pick(random, &["features", "features", "grid"]))?;
    }
    here_and_far(
        &job,
        |shift| inputs(&[("part", &shapes::mesh(&part, shift))]),
        |plan, shift| {
            assert_within(plan, &plate, shift);
            let share = laser_seconds(plan) * 10.0 * spacing / (2.0 * plate.unsigned_area());
            let is_told = plan.warnings().any(|warning| warning.contains("of the part's volume"));
            assert!((share - 1.0).abs() < 0.051 || is_told, "it lays {share} of the volume, and does not say so");
        },
    )
}

#[test]
fn fill_keeps_to_awkward_parts() {
    for_seeds(0..24, &[], |random| flat_layers(Planner::Fill, random));
}

#[test]
fn islands_keep_to_awkward_parts() {
    for_seeds(0..24, &[], |random| flat_layers(Planner::Islands, random));
}

#[test]
fn compensation_keeps_to_awkward_parts_and_to_their_tops() {
    for_seeds(0..12, &[], |random| {
        let plate = shapes::plate(random);
        let [x, y, radius, sunk] = [36.0, 28.0, 8.0, 1.2].map(|most| between(random, 0.3 * most, most));
        let top = |at: [f64; 2]| 4.2 - sunk * libm::exp(-(libm::hypot(at[0] - x, at[1] - y) / radius).powi(2));
        let scan = shapes::scan(&plate, 5.0, random, |x, y, is_on| Some(if is_on { top([x, y]) } else { 0.0 }));
        let part = shapes::prism(&plate, 12.0, random);
        let job = job(
            Planner::Compensate,
            &[&json!({
                "at_height": 4.2, "align": pick(random, &["none", "none", "auto"]), "turn": 0,
                "pattern": pick(random, PATTERNS), "method": pick(random, &["volume", "volume", "spacing"]),
                "patch_only": random.u32(..5) == 0,
            })],
        );
        let files = |shift| inputs(&[("scan", &shapes::cloud(&scan, shift)), ("part", &shapes::mesh(&part, shift))]);
        here_and_far(&job, files, |plan, shift| {
            assert_within(plan, &plate, shift);
            let first = places(plan, shift).zip(beads(plan)).filter(|(_, (step, _))| step.layer == 0);
            for ([x, y, z], _) in first {
                assert!((z - top([x, y])).abs() < 0.5, "the first layer is at z = {z} over x = {x}, y = {y}");
            }
        })
    });
}

#[test]
fn cladding_keeps_to_awkward_surfaces() {
    // Seed 148 has two fingers, with tracks in the air between them.
    for_seeds(0..12, &[148], |random| {
        let (plate, swell) = (shapes::plate(random), between(random, 0.0, 4.0));
        let height = |x: f64, y: f64| swell * libm::sin(x / 9.0) * libm::cos(y / 11.0);
        let is_scan = random.bool();
        let points = shapes::scan(&plate, 0.0, random, |x, y, is_on| is_on.then(|| height(x, y)));
        let stations = [(); 2].map(|()| shapes::stations(50, random));
        let mut cells = shapes::patch(&stations[0], &stations[1], |u, v| {
            let (x, y) = (64.0 * u - 14.0, 64.0 * v - 18.0);
            [x, y, height(x, y)]
        });
        cells.retain(|corners| corners.iter().all(|corner| plate.contains(&Point::new(corner[0], corner[1]))));
        let cells = shapes::with_repeats(cells, random);
        let job = job(
            Planner::Clad,
            &[&json!({ "pattern": pick(random, &["parallel", "parallel", "rings", "spiral", "planes"]) })],
        );
        let file = |shift| if is_scan { shapes::cloud(&points, shift) } else { shapes::mesh(&cells, shift) };
        here_and_far(
            &job,
            |shift| inputs(&[("surface", &file(shift))]),
            |plan, shift| {
                // A bead may bridge a gap as wide as itself. A wider one must be pointed out.
                let is_told = plan.warnings().any(|warning| warning.contains("bridges gaps"));
                for [x, y, z] in places(plan, shift) {
                    assert!((z - height(x, y)).abs() < 0.1, "off the surface at {x}, {y}, {z}");
                    assert!(
                        is_told || plate.contains(&Point::new(x, y)) || depth(&plate, Point::new(x, y)) < 1.6,
                        "beside it at {x}, {y}"
                    );
                }
            },
        )
    });
}

fn bend(random: &mut Rng) -> Bend {
    let radii = [(); 2].map(|()| between(random, 5.0, 14.0));
    let radius = between(random, 3.0, 12.0) * radii[0];
    Bend { radii, radius, angle: between(random, 12.0, 30.0) / radius }
}

#[test]
fn a_sweep_keeps_to_an_awkward_mesh() {
    for_seeds(0..12, &[], |random| {
        let bend = bend(random);
        let wall = shapes::patch(&shapes::stations(48, random), &shapes::stations(12, random), |u, v| bend.place(u, v));
        let mut wall = shapes::with_repeats(wall, random);
        // Some are doubled, and wound the other way.
        wall.extend(wall.clone().into_iter().take(9).map(|[a, b, c]| [a, c, b]));
        let settings = json!({
            "width": 2, "pattern": pick(random, &["helix", "rings"]), "aim": pick(random, &["centreline", "wall"]),
        });
        here_and_far(
            &job(Planner::Sweep, &[&settings]),
            |shift| inputs(&[("mesh", &shapes::mesh(&wall, shift))]),
            |plan, shift| {
                for place in places(plan, shift) {
                    let [x, y] = bend.in_section(place);
                    assert!(
                        (libm::hypot(x / bend.radii[0], y / bend.radii[1]) - 1.0).abs() < 0.02,
                        "off the wall at {place:?}"
                    );
                }
            },
        )
    });
}

#[test]
fn a_sweep_keeps_to_an_awkward_loft() {
    for_seeds(0..12, &[], |random| {
        let (bend, count) = (bend(random), random.u32(3..12));
        let mut corners = Vec::new();
        for share in shapes::stations(count, random).into_iter().filter(|&share| share < 1.0) {
            let ([x, y, _], reach) = (bend.place(share, 0.0), between(random, 0.6, 1.0));
            corners.extend(std::iter::repeat_n((reach * x, reach * y), random.usize(1..3)));
        }
        let section =
            format!("polygon:{}", corners.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(","));
        let settings = json!({
            "section": [section, section], "centreline": format!("arc:{},{}", bend.radius, bend.angle.to_degrees()),
            "width": 2, "pattern": pick(random, &["helix", "rings"]), "aim": pick(random, &["centreline", "wall"]),
        });
        let plan = checked(&job(Planner::Sweep, &[&settings]), &Inputs::new())?;
        let outline = crate::parts::polygon(corners);
        for place in places(&plan, [0.0; 2]) {
            assert!(depth(&outline, bend.in_section(place).into()) < 0.1, "off the wall at {place:?}");
        }
        Ok(plan)
    });
}
