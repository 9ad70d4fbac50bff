//! From closed loops of any direction to regions.
//!
//! A loop wholly inside another is a hole in it, and a loop inside a hole is an island. Loops that
//! merely overlap, or that were drawn twice, are united: even-odd filling would cancel them.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::limits::{CROSSINGS, DEEPEST, FARTHEST};
use crate::base::order::Order;
use crate::geometry::{Point2, Region, Ring, bounds, curve, planar, region};
use crate::{Error, Result};

/// Points of a loop that are tested against another.
const PROBES: usize = 24;

pub struct Nested {
    pub regions: Vec<Region>,
    /// 1 for outlines alone, 2 with holes, 3 with islands in them.
    pub levels: usize,
}

pub fn check_finite<'a>(points: impl IntoIterator<Item = &'a Point2>) -> Result<()> {
    match points.into_iter().find(|point| !point.iter().all(|value| value.abs() <= FARTHEST)) {
        Some(point) => Err(Error::new(message!(
            "outline-too-far",
            "The file is damaged: an outline passes through {x:.3e}, {y:.3e}.",
            x = point.x,
            y = point.y
        ))),
        None => Ok(()),
    }
}

pub fn nested(mut rings: Vec<Ring>) -> Result<Nested> {
    check_finite(rings.iter().flatten())?;
    rings.retain(|ring| ring.len() >= 3);
    let mut sized: Vec<(f64, Ring)> = rings.into_iter().map(|ring| (planar::signed_area(&ring), ring)).collect();
    sized.order_by(|one, other| other.0.abs().total_cmp(&one.0.abs()));
    let corners = |ring: &Ring| bounds(ring.iter().copied()).unwrap_or_default().map(<[f64; 2]>::from);
    let boxes = sized.iter().map(|(_, ring)| corners(ring)).enumerate();
    let tree = RTree::bulk_load(
        boxes.map(|(index, [low, high])| GeomWithData::new(Rectangle::from_corners(low, high), index)).collect(),
    );
    let mut depths: Vec<usize> = Vec::new();
    let mut allowance = 200_000 + 20 * sized.len();
    for (index, (area, ring)) in sized.iter().enumerate() {
        let mut around: Vec<usize> =
            tree.locate_in_envelope_intersecting(AABB::from_point(ring[0].into())).map(|found| found.data).collect();
        // Crossings, and so the time to unite outlines, grow with the square of the overlaps.
        allowance = allowance.checked_sub(around.len()).ok_or_else(|| {
            Error::new(message!("outlines-too-many", "The file has too many outlines on top of one another to unite."))
        })?;
        around.retain(|&outer| outer < index && sized[outer].0.abs() > area.abs() * (1.0 + 1e-6));
        around.order_by_key(|&outer| std::cmp::Reverse((depths[outer], outer)));
        let depth =
            around.into_iter().find(|&outer| encloses(&sized[outer].1, ring)).map_or(0, |outer| depths[outer] + 1);
        if depth > 4 * DEEPEST {
            return Err(Error::new(message!(
                "outlines-too-deep",
                "The file's outlines lie more than {depth} deep within one another.",
                depth = 4 * DEEPEST
            )));
        }
        depths.push(depth);
    }
    check_crossings(&sized)?;
    let mut levels: Vec<Vec<Ring>> = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    for ((area, mut ring), depth) in sized.into_iter().zip(depths) {
        if area < 0.0 {
            ring.reverse();
        }
        levels[depth].push(ring);
    }
    // From the inside out: each level less what stands within it.
    let regions = levels.iter().rev().fold(Vec::new(), |within, level| {
        let own = region::from_wound(level);
        if within.is_empty() { own } else { region::difference(&own, &within) }
    });
    Ok(Nested { regions, levels: levels.len() })
}

/// Uniting outlines takes memory for each crossing, and a few long lines make millions.
fn check_crossings(rings: &[(f64, Ring)]) -> Result<()> {
    // Runs of edges keep the tree small where outlines are finely divided.
    const RUN: usize = 8;
    let count: usize = rings.iter().map(|(_, ring)| ring.len()).sum();
    if (count as u64).pow(2) / 2 <= CROSSINGS.most {
        return Ok(());
    }
    let edges: Vec<Vec<[Point2; 2]>> = rings.iter().map(|(_, ring)| planar::edges(ring).collect()).collect();
    let runs: Vec<&[[Point2; 2]]> = edges.iter().flat_map(|edges| edges.chunks(RUN)).collect();
    let boxed = |(index, run): (usize, &&[[Point2; 2]])| {
        let [low, high] = bounds(run.iter().flatten().copied()).unwrap_or_default().map(<[f64; 2]>::from);
        GeomWithData::new(Rectangle::from_corners(low, high), index)
    };
    let tree = RTree::bulk_load(runs.iter().enumerate().map(boxed).collect());
    let mut crossings = 0;
    for (one, other) in tree.intersection_candidates_with_other_tree(&tree).filter(|(one, other)| one.data < other.data)
    {
        let pairs = runs[one.data].iter().flat_map(|edge| runs[other.data].iter().map(move |other| (*edge, *other)));
        let crosses =
            |&(edge, other): &_| planar::crossing(edge, other).is_some_and(|share| 1e-9 < share && share < 1.0 - 1e-9);
        crossings = CROSSINGS.check(crossings + pairs.filter(crosses).count())?;
    }
    Ok(())
}

fn encloses(outer: &Ring, inner: &Ring) -> bool {
    // A hole may touch its outline.
    let slack = 1e-6 * bounds(inner.iter().copied()).map_or(0.0, |[low, high]| (high - low).norm());
    let inside = planar::inside(outer);
    let is_within = |point: Point2| {
        inside(point) || planar::edges(outer).any(|edge| curve::distance_to_segment(edge, point) <= slack)
    };
    let extreme = |axis: usize, sign: f64| {
        inner.iter().copied().max_by(|one, other| (sign * one[axis]).total_cmp(&(sign * other[axis])))
    };
    let extremes =
        [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)].into_iter().filter_map(|(axis, sign)| extreme(axis, sign));
    let along =
        planar::edges(inner).step_by(1 + inner.len() / PROBES).flat_map(|[start, end]| [start, start.lerp(&end, 0.5)]);
    extremes.chain(along).all(is_within)
}
