//! Finds the top of the work in a scan when no part says where it is.
//!
//! The scan is split at its walls. The top is the highest large surface, with every other surface
//! that is nearer to its level than to that of the plate round it: steep dents, mounds and islands.

use super::{Relief, some_of};
use crate::base::order::Order;
use crate::geometry::cloud::Plane;
use crate::geometry::statistics::{median, quantile};
use crate::geometry::{Point2, bounds, cells};

/// A surface is large if it has this share of the largest one's area.
const LARGE: f64 = 0.2;

/// Which cells belong to the top, or to the surface at `pick`. None if there is no surface there.
pub fn top_surface(relief: &Relief, pick: Option<Point2>) -> Option<Vec<bool>> {
    let surfaces = surfaces(relief);
    let largest = surfaces.first()?;
    let points = |surface: &[usize]| some_of(surface, 4000).into_iter().map(|index| relief.point(index)).collect();
    let samples: Vec<Vec<_>> = surfaces.iter().map(|surface| points(surface)).collect();
    let level = |number: usize, plane: &Plane| median(samples[number].iter().map(|&point| plane.height(point)));
    let at_least =
        |share: f64| surfaces.partition_point(|surface| surface.len() as f64 >= share * largest.len() as f64);
    let chosen = match pick {
        Some(pick) => {
            let cell = cells::holding(&relief.heights, pick)?;
            let mut near = [cell].into_iter().chain(cells::around(&relief.heights, cell, 2));
            near.find_map(|cell| surfaces.iter().position(|surface| surface.binary_search(&cell).is_ok()))?
        }
        None => {
            let main = Plane::fit(samples[0].iter().copied())?;
            // A small part on a wide plate: the plate is flat, and encloses what stands on it.
            let share = if stands_on(relief, &surfaces, &main) { 0.0 } else { LARGE };
            let raised = (1..at_least(share)).filter(|&number| share > 0.0 || level(number, &main) > 0.0);
            let candidates = [0].into_iter().chain(raised.take(if share > 0.0 { usize::MAX } else { 1 }));
            candidates.max_by(|&one, &other| level(one, &main).total_cmp(&level(other, &main)))?
        }
    };
    let plane = Plane::fit(samples[chosen].iter().copied())?;
    let extent = |number: usize| bounds(samples[number].iter().map(|point| point.xy())).unwrap_or_default();
    let [low, high] = extent(chosen);
    let slack = nalgebra::Vector2::repeat(3.0 * relief.cell());
    let enclosed = |number: usize| extent(number)[0] >= low - slack && extent(number)[1] <= high + slack;
    let depths = (0..at_least(0.03)).filter(|&number| !enclosed(number)).map(|number| -level(number, &plane));
    let depth = depths.filter(|&depth| depth > 0.3 + 6.0 * relief.noise).reduce(f64::min);
    let band = depth.map_or(0.05 * (high - low).max(), |depth| 0.6 * depth);
    let mut mask = vec![false; relief.spots.len()];
    for (number, surface) in surfaces.iter().enumerate() {
        // Shreds of the outer wall are at the top's level too.
        let belongs = || surface.len() * 20 >= surfaces[chosen].len() || (pick.is_none() && enclosed(number));
        if number == chosen || (level(number, &plane).abs() < band && belongs()) {
            surface.iter().for_each(|&index| mask[index] = true);
        }
    }
    Some(mask)
}

/// Whether the largest surface is a bare plate, flat to within a twentieth of the height of a
/// sizeable surface above it. A deposit with a mound on it is not that flat.
fn stands_on(relief: &Relief, surfaces: &[Vec<usize>], main: &Plane) -> bool {
    let heights = |surface: &[usize]| some_of(surface, 4000).into_iter().map(|index| main.height(relief.point(index)));
    let unevenness = quantile(heights(&surfaces[0]).map(f64::abs), 0.98);
    let sizeable = surfaces[1..].iter().take_while(|surface| surface.len() * 100 >= surfaces[0].len());
    let raised = sizeable.map(|surface| median(heights(surface))).find(|&height| height > 0.0);
    raised.is_some_and(|height| height > (20.0 * unevenness).max(1.5))
}

/// Sorted cells of each surface, largest first. Points on a wall can form a ramp from the plate
/// to the top, so surfaces are joined only through cells with no wall beside them.
fn surfaces(relief: &Relief) -> Vec<Vec<usize>> {
    let grid = &relief.heights;
    let neighbours = |index| cells::around(grid, index, 1).filter(|&other| relief.is_known(other));
    let calm =
        cells::mask(grid, |index| relief.is_known(index) && neighbours(index).all(|other| relief.linked(index, other)));
    let mut surfaces = cells::groups(grid, &calm, 2, |one, other| relief.linked(one, other));
    surfaces.retain(|surface| surface.len() >= 9);
    let mut taken = calm;
    for surface in &mut surfaces {
        let rim = surface.iter().flat_map(|&index| neighbours(index).filter(move |&other| relief.linked(index, other)));
        let rim: Vec<usize> = rim.filter(|&other| !std::mem::replace(&mut taken[other], true)).collect();
        surface.extend(rim);
        surface.sort_unstable();
    }
    surfaces.order_by_key(|surface| std::cmp::Reverse(surface.len()));
    surfaces
}
