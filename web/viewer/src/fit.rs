//! Fits the scene into the view, clear of the cards that lie over it.

use std::f64::consts::TAU;

use nalgebra::{Point3, Vector2};

use crate::camera::{Camera, corners};

/// The share of the view that the bounds take up when no card is in the way.
const FITTED_SHARE: [f64; 2] = [0.9, 0.76];
/// The room left round the scene, and the step by which it is moved, in CSS pixels.
const GAP: f64 = 10.0;
/// The scene's outline is a polygon with this many sides, evenly turned.
const SIDES: usize = 16;

/// `places` sample the scene, and each label has a half width. A card is its left, top, right and bottom.
pub fn fit(camera: &mut Camera, places: &[Point3<f64>], labels: &[[f64; 4]], cards: &[[f64; 4]]) {
    let (centre, pixel) = framing(camera, places, labels, cards);
    camera.frame(centre, pixel);
}

fn framing(camera: &Camera, places: &[Point3<f64>], labels: &[[f64; 4]], cards: &[[f64; 4]]) -> (Vector2<f64>, f64) {
    let (flat, size, ends) = (camera.flattener(), camera.size, corners(camera.bounds));
    let [low, high] = ends.map(&flat).iter().fold([Vector2::zeros(); 2], |[low, high], at| [low.inf(at), high.sup(at)]);
    let plain = (high - low).component_div(&size.component_mul(&Vector2::from(FITTED_SHARE))).max();
    let (plain, centre) = (plain.max(0.1 * camera.radius() / size.min()), (low + high) / 2.0);

    let mut seen: Vec<_> = (if places.len() < 3 { &ends } else { places }).iter().map(|&at| flat(at)).collect();
    for &[x, y, z, half_width] in labels {
        seen.extend([-1.0, 1.0].map(|side| flat(Point3::new(x, y, z)) + Vector2::x() * side * half_width * plain));
    }
    let outline = std::array::from_fn(|side| {
        let (sine, cosine) = libm::sincos(TAU * side as f64 / SIDES as f64);
        let outward = Vector2::new(cosine, sine);
        (outward, seen.iter().map(|at| (at - centre).dot(&outward)).fold(f64::MIN, f64::max))
    });
    // Below half its size, the scene is better seen partly covered.
    let mut pixels = (0..25).map(|step| plain * (1.0 + 0.04 * f64::from(step)));
    let clear = pixels.find_map(|pixel| Some((centre - shift(&outline, pixel, size, cards)? * pixel, pixel)));
    clear.unwrap_or((centre, plain))
}

/// The least move right and up, in pixels, that leaves an outline in the view and off the cards.
fn shift(
    outline: &[(Vector2<f64>, f64); SIDES],
    pixel: f64,
    size: Vector2<f64>,
    cards: &[[f64; 4]],
) -> Option<Vector2<f64>> {
    let sides = outline.map(|(outward, reach)| (outward, reach / pixel + GAP));
    let steps = |axis: usize| {
        let room = |side: usize| ((size[axis] / 2.0 - sides[side + axis * SIDES / 4].1) / GAP).floor() as i32 - 1;
        (-room(SIDES / 2)..=room(0)).map(|step| f64::from(step) * GAP)
    };
    let misses = |shift: &Vector2<f64>, &[left, top, right, bottom]: &[f64; 4]| {
        sides.iter().any(|(outward, reach)| {
            let (x, y) = (if outward.x > 0.0 { left } else { right }, if outward.y > 0.0 { bottom } else { top });
            (Vector2::new(x - size.x / 2.0, size.y / 2.0 - y) - shift).dot(outward) > *reach
        })
    };
    let shifts = steps(0).flat_map(|x| steps(1).map(move |y| Vector2::new(x, y)));
    let clear = shifts.filter(|shift| cards.iter().all(|card| misses(shift, card)));
    clear.min_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()))
}
