//! Polylines in any dimension.
//!
//! geo's lengths, distances and simplifying are not used, even in the plane. They call the platform's `hypot`, which
//! differed from libm's in the last bit for 14% of a million inputs, so wasm would not give the native path. Its
//! distance also took twice as long, and its Douglas-Peucker 4 to 18 times on an outline and 400 times on a zigzag.

use std::ops::Range;

use nalgebra::SVector;

type Point<const D: usize> = nalgebra::Point<f64, D>;

pub fn length<const D: usize>(points: &[Point<D>]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// How far along the segment, from 0 to 1, its nearest point to `point` lies.
pub fn nearest_share<const D: usize>([start, end]: [Point<D>; 2], point: Point<D>) -> f64 {
    let along = end - start;
    let squared = along.norm_squared();
    if squared > 0.0 { ((point - start).dot(&along) / squared).clamp(0.0, 1.0) } else { 0.0 }
}

pub fn nearest_on_segment<const D: usize>(segment: [Point<D>; 2], point: Point<D>) -> Point<D> {
    segment[0].lerp(&segment[1], nearest_share(segment, point))
}

pub fn distance_to_segment<const D: usize>(segment: [Point<D>; 2], point: Point<D>) -> f64 {
    (nearest_on_segment(segment, point) - point).norm()
}

/// A segment, ready for the distances of many points.
pub struct Chord<const D: usize> {
    start: Point<D>,
    along: SVector<f64, D>,
    /// `along` over its squared length.
    scaled: SVector<f64, D>,
}

impl<const D: usize> Chord<D> {
    pub fn new(start: Point<D>, end: Point<D>) -> Self {
        let along = end - start;
        Self { start, along, scaled: along / along.norm_squared().max(1e-300) }
    }

    pub fn squared_distance(&self, point: Point<D>) -> f64 {
        let offset = point - self.start;
        (offset - self.along * offset.dot(&self.scaled).clamp(0.0, 1.0)).norm_squared()
    }
}

/// The last of the indices with the greatest amount, if that is above `limit`.
pub fn worst(amounts: impl Iterator<Item = (usize, f64)>, limit: f64) -> Option<usize> {
    let (index, amount) = amounts.fold((0, limit), |worst, next| if next.1 >= worst.1 { next } else { worst });
    (amount > limit).then_some(index)
}

/// The indices that Douglas-Peucker keeps of `count` points, both ends included.
/// `excess(first, last, between)` is above 1 when the move from `first` to `last` strays too far
/// from the point `between`, so that callers can weigh speed or direction along with position.
pub fn thin(count: usize, excess: impl Fn(usize, usize, usize) -> f64) -> Vec<usize> {
    split(
        0..count,
        |_| false,
        |first, last| worst((first + 1..last).map(|between| (between, excess(first, last, between))), 1.0),
    )
}

/// Douglas-Peucker on these indices. `stray(first, last)` names the point between them that must be
/// kept, if any. Keeping each `is_corner` from the start saves a zigzag from taking quadratic time.
pub fn split(
    indices: Range<usize>,
    is_corner: impl Fn(usize) -> bool,
    stray: impl Fn(usize, usize) -> Option<usize>,
) -> Vec<usize> {
    if indices.len() < 3 {
        return indices.collect();
    }
    let mut kept = vec![indices.start];
    let mut pending = vec![indices.end - 1];
    pending.extend((indices.start + 1..indices.end - 1).rev().filter(|&index| is_corner(index)));
    while let Some(&last) = pending.last() {
        let first = kept[kept.len() - 1];
        match (last > first + 1).then(|| stray(first, last)).flatten() {
            Some(between) => pending.push(between),
            None => kept.extend(pending.pop()),
        }
    }
    kept
}

/// The indices of `count`, both ends included, at which to split so that the pieces' `cost(from, to, most)` is least in
/// all. A piece is tried from the last `window` indices that are `allowed`, and as a longer one of the best so far.
/// A cost that is surely over `most` need not be worked out.
pub fn cheapest_split(
    count: usize,
    window: usize,
    allowed: impl Fn(usize) -> bool,
    cost: impl Fn(usize, usize, f64) -> f64,
) -> Vec<usize> {
    let places: Vec<usize> = (0..count).filter(|&at| at == 0 || at + 1 == count || allowed(at)).collect();
    // For each place, the least cost up to it and the place before.
    let mut best = vec![(0.0, 0)];
    for to in 1..places.len() {
        let first = to.saturating_sub(window);
        let mut own = (best[to - 1].0 + cost(places[to - 1], places[to], f64::INFINITY), to - 1);
        for from in Some(best[to - 1].1).filter(|&from| from < first).into_iter().chain(first..to - 1) {
            let offer = (best[from].0 + cost(places[from], places[to], own.0 - best[from].0), from);
            own = if offer < own { offer } else { own };
        }
        best.push(own);
    }
    let back = std::iter::successors(places.len().checked_sub(1), |&at| (at > 0).then(|| best[at].1));
    let mut kept: Vec<usize> = back.map(|at| places[at]).collect();
    kept.reverse();
    kept
}

/// The point between `first` and `last` that lies farthest from their chord, if beyond `tolerance`.
pub fn farthest<const D: usize>(points: &[Point<D>], first: usize, last: usize, tolerance: f64) -> Option<usize> {
    let chord = Chord::new(points[first], points[last]);
    let distances = points[first + 1..last].iter().map(|&point| chord.squared_distance(point));
    worst((first + 1..).zip(distances), tolerance * tolerance)
}

/// Whether no chord that passes within `tolerance` of this inner point's neighbours can do so of it.
pub fn is_corner<const D: usize>(points: &[Point<D>], index: usize, tolerance: f64) -> bool {
    Chord::new(points[index - 1], points[index + 1]).squared_distance(points[index]) > 4.0 * tolerance * tolerance
}

/// Drops the points that lie within `tolerance` of the line through those kept.
pub fn simplified<const D: usize>(points: &[Point<D>], tolerance: f64) -> Vec<Point<D>> {
    let kept = split(
        0..points.len(),
        |index| is_corner(points, index, tolerance),
        |first, last| farthest(points, first, last, tolerance),
    );
    kept.into_iter().map(|index| points[index]).collect()
}

/// Drops those of `split`'s indices that its neighbours make needless. Douglas-Peucker leaves such
/// a point in the middle of a straight run that lies parallel to the chord it first tried.
pub fn without_needless(kept: &[usize], is_needless: impl Fn(usize, usize, usize) -> bool) -> Vec<usize> {
    let mut needed: Vec<usize> = Vec::with_capacity(kept.len());
    for &next in kept {
        if let [.., before, last] = needed[..]
            && is_needless(before, last, next)
        {
            needed.pop();
        }
        needed.push(next);
    }
    needed
}

/// Whether two walkers, one on each ring, can go once round and never be over `reach` apart.
/// Then the rings enclose the same, but for points within `reach` of either. It may miss a way.
pub fn rings_keep_within(one: &[Point<2>], other: &[Point<2>], reach: f64) -> bool {
    let edge = |ring: &[Point<2>], index: usize| [index, index + 1].map(|index| ring[index % ring.len()]);
    let apart = |[start, end]: [Point<2>; 2], point: Point<2>| Chord::new(start, end).squared_distance(point);
    let near = (0..other.len()).map(|index| (index, -apart(edge(other, index), one[0])));
    let Some(start) = worst(near, -reach * reach) else { return false };
    let (mut here, mut there) = (0, 0);
    while here < one.len() || there < other.len() {
        let (own, others) = (edge(one, here), edge(other, start + there));
        let ahead = if here < one.len() { apart(others, own[1]) } else { f64::INFINITY };
        let beside = if there < other.len() { apart(own, others[1]) } else { f64::INFINITY };
        if ahead.min(beside) > reach * reach {
            return false;
        }
        *(if ahead < beside { &mut here } else { &mut there }) += 1;
    }
    true
}
