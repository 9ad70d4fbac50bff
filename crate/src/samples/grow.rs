//! The grow planner's sample: three twisted blades on a hub.

use super::shapes::{circle, prism, slot};
use crate::geometry::{Mesh, Point2, Point3, Ring, planar, region};
use crate::{Input, Inputs, Job, Planner, Result};

const HUB: f64 = 20.0;
/// A blade is lofted through this many steps of 2 mm, from just within the hub.
const STEPS: u32 = 8;

pub(super) fn sample() -> Result<(Job, Inputs)> {
    let hub = region::difference(
        &region::from_wound(&[circle([0.0; 2], HUB)]),
        &region::from_wound(&[circle([0.0; 2], 8.0)]),
    );
    let blades = [0.0, 120.0, 240.0].into_iter().flat_map(blade);
    let file = |name: &str, mesh: Mesh| Input::new(name, super::binary_stl(&mesh));
    let inputs = [
        ("part".to_owned(), file("blades.stl", Mesh::from_triangles(blades))),
        ("on".to_owned(), file("hub.stl", Mesh::from_triangles(prism(&hub, 0.0, 30.0)))),
    ];
    let mut job = Job::new(Planner::Grow);
    // Blades this thin would not freeze between layers at the usual power and with no pause.
    job.set("power", 600.0)?;
    job.set("min_layer_time", 60.0)?;
    Ok((job, Inputs::from(inputs)))
}

fn blade(bearing: f64) -> Vec<[Point3; 3]> {
    let (outline, outward): (Ring, _) = (slot([0.0; 2], 7.0, 2.4), planar::direction(bearing));
    let section = |step: u32| {
        let chord = planar::direction(60.0 - 2.5 * f64::from(step));
        let place = move |point: &Point2| {
            let turned = chord * point.x + planar::left_of(chord) * point.y;
            let level = outward * (HUB - 2.0 + 2.0 * f64::from(step)) + planar::left_of(outward) * turned.x;
            Point3::new(level.x, level.y, 15.0 + turned.y)
        };
        outline.iter().map(place).collect::<Vec<_>>()
    };
    let (sections, count): (Vec<_>, _) = ((0..=STEPS).map(section).collect(), outline.len());
    let side = |pair: &[Vec<Point3>], at: usize| {
        let next = (at + 1) % count;
        [[pair[0][at], pair[0][next], pair[1][next]], [pair[0][at], pair[1][next], pair[1][at]]]
    };
    let (root, tip) = (&sections[0], &sections[STEPS as usize]);
    let caps = (1..count - 1).flat_map(|at| [[root[0], root[at + 1], root[at]], [tip[0], tip[at], tip[at + 1]]]);
    sections.windows(2).flat_map(|pair| (0..count).flat_map(move |at| side(pair, at))).chain(caps).collect()
}
