//! Closes the gaps that a mesh's cracks leave in a section.

use super::{Chain, Gap, Opening};
use crate::base::order::Order;
use crate::geometry::nearby::Nearby;
use crate::geometry::{Point2, planar};

/// How many of the nearest ends each is tried with, in one round.
const TRIED: usize = 16;
/// In mm. A loop that is wider than this is always kept.
const SPECK: f64 = 0.2;

/// Joins open chains end to end, nearest ends first, and adds the loops that this makes.
pub(super) fn bridge(mut open: Vec<Chain>, tolerance: f64, loops: &mut Vec<Chain>) -> Result<Vec<Gap>, Opening> {
    let ends: Vec<Point2> =
        open.iter().flat_map(|chain| [chain.points[0], chain.points[chain.points.len() - 1]]).collect();
    let (mut partner, mut gaps) = (vec![None; ends.len()], Vec::new());
    // For an end of a run of joined chains: its other end, and the run's length.
    let mut runs: Vec<(usize, f64)> = (0..ends.len()).map(|end| (end ^ 1, open[end / 2].length)).collect();
    let mut loose: Vec<usize> = (0..ends.len()).collect();
    // A scrap that is shorter than the gaps beside it must neither close on itself nor pair off with another while
    // it can still join an outline. Those that are left over then close, and only then does anything go.
    let mut phase = 0;
    while let Some(&first) = loose.first() {
        let count = loose.len();
        for (width, one, other) in near_pairs(&ends, &loose, tolerance) {
            let [(far, own), (beyond, theirs)] = [runs[one], runs[other]];
            let is_likely =
                if far == other { phase > 0 || own > 10.0 * width } else { phase > 1 || own + theirs > width };
            if is_likely && partner[one].or(partner[other]).is_none() {
                (partner[one], partner[other]) = (Some(other), Some(one));
                (runs[far], runs[beyond]) = ((beyond, own + theirs), (far, own + theirs));
                gaps.extend((width > 1e-6).then(|| Gap { place: ends[one], width }));
            }
        }
        loose.retain(|&end| partner[end].is_none());
        phase += u8::from(loose.len() == count);
        if phase > 2 {
            let width =
                loose[1..].iter().map(|&other| (ends[other] - ends[first]).norm()).fold(f64::INFINITY, f64::min);
            return Err(Gap { place: ends[first], width });
        }
    }

    let widest = gaps.iter().map(|gap| gap.width).fold(0.0, f64::max).min(SPECK);
    let mut used = vec![false; open.len()];
    for start in 0..open.len() {
        let mut joined = Chain { points: Vec::new(), body: open[start].body, vote: 0.0, length: 0.0 };
        let mut next = Some(2 * start);
        while let Some(entry) = next.filter(|entry| !used[entry / 2]) {
            used[entry / 2] = true;
            let piece = &mut open[entry / 2];
            if entry % 2 == 1 {
                piece.reverse();
            }
            joined.points.append(&mut piece.points);
            joined.vote += piece.vote;
            joined.length += piece.length;
            next = partner[entry ^ 1];
        }
        // Scraps that closed on each other are no larger than a crack.
        if planar::signed_area(&joined.points).abs() > widest * widest {
            loops.push(joined);
        }
    }
    Ok(gaps)
}

/// Pairs of loose ends with the width between them, narrowest first.
fn near_pairs(ends: &[Point2], loose: &[usize], tolerance: f64) -> Vec<(f64, usize, usize)> {
    let (nearby, mut pairs) = (Nearby::new(loose.iter().map(|&end| (end, ends[end]))), Vec::new());
    for &end in loose {
        let near = nearby.outward(ends[end]).take(TRIED).map(|other| ((ends[other] - ends[end]).norm(), end, other));
        pairs.extend(near.take_while(|pair| pair.0 <= tolerance).filter(|pair| pair.1 != pair.2));
    }
    pairs.order_by(|one, other| one.0.total_cmp(&other.0).then((one.1, one.2).cmp(&(other.1, other.2))));
    pairs
}
