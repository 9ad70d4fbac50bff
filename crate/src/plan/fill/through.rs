//! Threads single beads together. Lengths are in spacings.
//!
//! Loops cross any wall an even number of times, so each single-bead wall would be a run of its
//! own. Here a bead goes on from the thin wall along one side of the thick part: all round a hole
//! that lies near an edge, or from one thin tip to the next. Loops then fill what is left.

use super::bead::{Bead, Knot};
use super::contours::{Contours, Step};
use super::stagger::Stagger;
use super::walls::{Limits, Width};
use crate::base::order::Order;
use crate::geometry::region::{self, Corners};
use crate::geometry::{Region, Ring, planar};
use crate::{Result, Role};

/// Half-widths of a wall that suits two beads, but neither one nor three.
const EVEN_ONLY: std::ops::Range<f64> = 0.66..0.84;
/// How much such wall a saved laser start is worth.
const MOST_EVEN_ONLY: f64 = 6.0;
/// What is left beside a threaded bead gets a pair from this half-width, and below it nothing:
/// levelling makes the threaded bead wider there.
const NARROWEST_REST: f64 = 0.42;

/// Beads for the whole region, if any single beads can be threaded.
pub fn beads(contours: &Contours, region: &Region, limits: Limits) -> Result<Option<Vec<Bead>>> {
    let mut spine = contours.spine(Width::Single);
    let threads = choose(contours, &spine);
    if threads.is_empty() {
        return Ok(None);
    }
    let mut beads: Vec<Bead> = threads.iter().map(|thread| bead(contours, &spine, thread)).collect();
    threads
        .iter()
        .flat_map(|thread| &thread.steps)
        .for_each(|step| spine[contours.axis.spokes[step.spoke].node] = false);
    beads.extend(contours.singles_along(&spine));

    let strips: Vec<Ring> = beads.iter().flat_map(|bead| bead.knots.windows(2)).filter_map(strip).collect();
    let rest = region::difference(std::slice::from_ref(region), &region::from_wound(&strips));
    let opened =
        region::offset(&region::offset(&rest, -NARROWEST_REST, Corners::Sharp), NARROWEST_REST, Corners::Sharp);
    for piece in region::simplified(&region::intersection(&rest, &opened), 0.01) {
        let inner = Contours::new(
            &piece,
            Limits {
                thinnest_wall: 0.0,
                narrowest_pair: 0.0,
                stagger: Stagger { rim: 0.0, ..limits.stagger },
                ..limits
            },
        )?;
        beads.extend(inner.loops(0..usize::MAX));
    }
    Ok(Some(beads))
}

struct Thread {
    steps: Vec<Step>,
    closed: bool,
}

fn choose(contours: &Contours, spine: &[bool]) -> Vec<Thread> {
    let axis = &contours.axis;
    let is_held = |node: usize| spine[node] || contours.walls.levels[node] > 0.5;
    let node_of = |step: &Step| axis.spokes[step.spoke].node;
    let is_tip =
        |node: usize| spine[node] && axis.neighbours[node].iter().filter(|&&other| is_held(other)).count() == 1;

    let mut candidates = Vec::new();
    for side in contours.sides(0.5, is_held) {
        let arrives = |&index: &usize| {
            is_tip(node_of(&side[index])) && node_of(&side[(index + 1) % side.len()]) != node_of(&side[index])
        };
        let tips: Vec<usize> = (0..side.len()).filter(arrives).collect();
        for (number, &from) in tips.iter().enumerate().filter(|_| tips.len() > 1) {
            let count = (tips[(number + 1) % tips.len()] + side.len() - from) % side.len() + 1;
            candidates
                .push(Thread { steps: side.iter().cycle().skip(from).take(count).copied().collect(), closed: false });
        }
        if tips.is_empty() {
            candidates.push(Thread { steps: side, closed: true });
        }
    }
    // The shorter way round disturbs the least.
    candidates.order_by_key(|thread| thread.steps.len());

    let mut taken = vec![false; axis.spokes.len()];
    candidates.retain(|thread| {
        let moves = thread.steps.windows(2).filter(|pair| node_of(&pair[0]) != node_of(&pair[1]));
        let (thin, thick): (Vec<&[Step]>, Vec<&[Step]>) =
            moves.partition(|pair| pair.iter().all(|step| spine[node_of(step)]));
        let mut links: Vec<usize> =
            thin.iter().map(|pair| pair[0].spoke.min(axis.spokes[pair[0].spoke].twin)).collect();
        links.sort_unstable();
        links.dedup();
        let suits_two = |pair: &&&[Step]| {
            axis.nodes[node_of(&pair[0])].central && EVEN_ONLY.contains(&axis.nodes[node_of(&pair[0])].radius)
        };
        let awkward: f64 =
            thick.iter().filter(suits_two).map(|pair| axis.distance(node_of(&pair[0]), node_of(&pair[1]))).sum();
        let free = links.len() == thin.len() && links.iter().all(|&link| !taken[link]);
        let worthwhile = free && !thin.is_empty() && !thick.is_empty() && awkward < MOST_EVEN_ONLY;
        if worthwhile {
            links.into_iter().for_each(|link| taken[link] = true);
        }
        worthwhile
    });
    candidates
}

fn bead(contours: &Contours, spine: &[bool], thread: &Thread) -> Bead {
    let mut knots = Vec::new();
    for step in &thread.steps {
        let spoke = contours.axis.spokes[step.spoke];
        let node = contours.axis.nodes[spoke.node];
        if spine[spoke.node] {
            knots.push(Knot::new(node.point, 2.0 * node.radius, Role::Contour));
            continue;
        }
        // In a narrow wall it is one of three beads.
        let share = if node.central {
            (2.0 * node.radius / 3.0).clamp(0.62, 1.0)
        } else {
            contours.walls.profiles[spoke.node].depth(1.0).min(1.0)
        };
        let own = spoke.foot.lerp(&node.point, (share / 2.0 / node.radius).min(1.0));
        knots.extend([Some(own), step.turn].into_iter().flatten().map(|point| Knot::new(point, share, Role::Contour)));
    }
    knots.dedup_by(|one, other| (one.point - other.point).norm() < 1e-6);
    if thread.closed {
        knots.push(knots[0]);
    }
    Bead { knots }.thinned()
}

/// The area that one piece of a bead covers, and a little more, so that the pieces overlap.
fn strip(piece: &[Knot]) -> Option<Ring> {
    let heading = (piece[1].point - piece[0].point).try_normalize(1e-9)?;
    let across = planar::left_of(heading) * (piece[1].share / 2.0).max(0.31);
    let (start, end) = (piece[0].point - heading * 0.03, piece[1].point + heading * 0.03);
    Some(vec![start - heading * 0.3, start - across, end - across, end + heading * 0.3, end + across, start + across])
}
