//! Subarea parallel scanning (Bian et al. 2006). Lengths are in spacings.
//!
//! Each monotone subarea gets its own contour and a whole number of scan lines at an adapted
//! spacing, joined into one bead. A zigzag ends inside its contour, from where no link can leave
//! without crossing it. So a subarea in the middle of a chain runs half its contour, then the
//! zigzag, then the other half, and both its ends are free to meet its neighbours'. A subarea that the
//! chain cannot reach zigzags out and back, as a closed tour that is spliced into a neighbour.

use std::ops::Range;

use super::bead::{Bead, Measured};
use super::contours::Contours;
use super::join::{ENTRY_GAP, REACH};
use super::monotone;
use super::settings::ContourOrder;
use super::walls::Limits;
use super::zigzag::Monotone;
use crate::Result;
use crate::base::order::Order;
use crate::geometry::{Point2, Region, nearby, planar};

/// Ripples in the outline shallower than this do not start a new subarea.
const RIPPLE: f64 = 0.15;
/// A laser start is worth this much travel.
const START_COST: f64 = 1000.0;
/// How many partial orders the search keeps.
const BEAM: usize = 24;
/// The search takes time with the square of its cells, so more than this go in batches of neighbours.
const MOST_AT_ONCE: usize = 128;

/// What steers the ends of a region's path.
#[derive(Clone, Copy)]
pub struct Steering {
    /// Where the last region ended, and where the next one lies.
    pub from: Option<Point2>,
    pub toward: Option<Point2>,
    pub variant: u32,
}

/// A contour and the area inside it.
struct Cell {
    contour: Bead,
    inside: Monotone,
    subarea: u32,
}

/// One way to run a cell.
#[derive(Clone, Copy)]
struct Route {
    cell: usize,
    lines: usize,
    first_side: usize,
    downward: bool,
    /// The direction round the contour: 1 or -1.
    sense: f64,
    /// Whether the route starts and ends on the contour, rather than on the zigzag.
    exposed: [bool; 2],
    ends: [Point2; 2],
    /// For straying from the nominal spacing, and for opening the contour at a corner.
    penalty: f64,
}

/// A region cut into subareas, each with its beads not yet joined.
pub struct Subareas {
    cells: Vec<Cell>,
    /// The loops and single beads of narrow parts.
    pub loose: Vec<Bead>,
    /// A route for every cell, in the order to run them.
    chain: Vec<Route>,
    pub has_thin_places: bool,
}

impl Subareas {
    pub fn new(regions: &[Region], limits: Limits, order: ContourOrder, steering: Steering) -> Result<Self> {
        let mut subareas = Self { cells: Vec::new(), loose: Vec::new(), chain: Vec::new(), has_thin_places: false };
        for (number, ring) in (0..).zip(regions.iter().flat_map(|region| monotone::split(region, RIPPLE))) {
            subareas.add(&Contours::shallow(&Region { rings: vec![ring] }, limits)?, number);
        }
        let routes: Vec<Vec<Route>> =
            subareas.cells.iter().enumerate().map(|(number, cell)| cell.routes(number, order)).collect();
        let mut cells: Vec<usize> = (0..routes.len()).collect();
        if cells.len() > MOST_AT_ONCE {
            let places: Vec<Point2> = subareas.cells.iter().map(|cell| cell.contour.start()).collect();
            cells = nearby::tour(&places, planar::extreme(places.iter().copied()));
        }
        let width = BEAM * (200 / routes.len().max(1)).clamp(1, 8);
        for batch in cells.chunks(if cells.len() > MOST_AT_ONCE { MOST_AT_ONCE / 4 } else { MOST_AT_ONCE }) {
            let batch: Vec<&[Route]> = batch.iter().map(|&cell| &routes[cell][..]).collect();
            let is_last = subareas.chain.len() + batch.len() == routes.len();
            let onward = best_chain(&batch, subareas.chain.last(), is_last, width, steering);
            subareas.chain.extend(onward);
        }
        Ok(subareas)
    }

    fn add(&mut self, contours: &Contours, subarea: u32) {
        let encloses = |outer: &Bead| planar::inside(&outer.points());
        self.has_thin_places |= contours.has_thin_places();
        // Where only one loop fits inside the contour, scan lines would be mere stubs.
        let deeper = contours.marks(2);
        let (mut insides, mut loose): (Vec<Bead>, Vec<Bead>) =
            contours.loops(1..2).into_iter().partition(|inside| deeper.iter().copied().any(encloses(inside)));
        insides
            .order_by(|one, other| planar::signed_area(&one.points()).total_cmp(&planar::signed_area(&other.points())));
        for contour in contours.loops(0..1) {
            match insides.iter().map(Bead::start).rposition(encloses(&contour)) {
                Some(largest) => {
                    self.cells.push(Cell { contour, inside: Monotone::new(&insides.remove(largest)), subarea })
                }
                None => loose.push(contour),
            }
        }
        // A neck splits the inside. Only one part can have the zigzag's two ends.
        loose.extend(insides.iter().flat_map(|inside| Monotone::new(inside).closed_pairs()));
        self.loose.extend(loose.into_iter().chain(contours.singles()).map(|bead| bead.in_region(subarea)));
    }

    /// Stretches of the chain to run as plain zigzags, the most first: all of it, its longest
    /// unbroken part, and none.
    pub fn choices(&self) -> Vec<Range<usize>> {
        let (mut longest, mut start) = (0..0, 0);
        for unbroken in self.chain.chunk_by(Route::touches) {
            let lines = |routes: &[Route]| routes.iter().map(|route| route.lines).sum::<usize>();
            if lines(unbroken) > lines(&self.chain[longest.clone()]) {
                longest = start..start + unbroken.len();
            }
            start += unbroken.len();
        }
        let mut choices = vec![0..self.chain.len(), longest, 0..0];
        choices.dedup();
        choices
    }

    /// The cells' beads. Those outside `plain` are closed, to be spliced into their neighbours.
    pub fn beads(&self, plain: Range<usize>) -> Vec<Bead> {
        let beads = |(position, route): (usize, &Route)| {
            let cell = &self.cells[route.cell];
            let closed = || cell.inside.closed_pairs().into_iter().chain([cell.contour.clone()]).collect();
            let beads = if plain.contains(&position) { vec![cell.bead(route)] } else { closed() };
            beads.into_iter().map(|bead| bead.in_region(cell.subarea))
        };
        self.chain.iter().enumerate().flat_map(beads).collect()
    }
}

impl Route {
    fn touches(&self, next: &Self) -> bool {
        self.exposed[1] && next.exposed[0] && (next.ends[0] - self.ends[1]).norm() < 0.8 * REACH
    }
}

impl Cell {
    fn zigzag(&self, lines: usize, first_side: usize, downward: bool) -> Bead {
        let zigzag = self.inside.zigzag(lines, first_side);
        if downward { zigzag.reversed() } else { zigzag }
    }

    fn routes(&self, cell: usize, order: ContourOrder) -> Vec<Route> {
        let contour = Measured::new(&self.contour);
        let gaps = self.inside.height().max(1.0);
        let exposures: &[[bool; 2]] = match order {
            ContourOrder::Auto => &[[false, true], [true, true], [true, false]],
            ContourOrder::First => &[[true, false]],
            ContourOrder::Last => &[[false, true]],
        };
        let outermost = self.inside.outermost_lines();
        let feet = outermost.map(|line| line.map(|end| contour.project(end)));
        let mut routes = Vec::new();
        // One line more or fewer moves the zigzag's end to the other side.
        for count in [gaps.floor(), gaps.floor() + 1.0] {
            let stray = (gaps / count - 1.0).abs();
            if stray > 0.15 && count != gaps.round() {
                continue;
            }
            for (first_side, downward) in [(0, false), (1, false), (0, true), (1, true)] {
                let lines = count as usize + 1;
                let mut corners = [(0, first_side), (1, (first_side + lines) % 2)];
                if downward {
                    corners.reverse();
                }
                let [start, end] = corners.map(|(line, side)| outermost[line][side]);
                let feet = corners.map(|(line, side)| feet[line][side]);
                let apart = contour.wrapped(feet[1] - feet[0]);
                let roomy = apart.min(contour.length() - apart) > 2.0 * ENTRY_GAP;
                for (&exposed, sense) in exposures.iter().flat_map(|exposed| [(exposed, 1.0), (exposed, -1.0)]) {
                    let beside = |foot: f64| contour.at(foot + sense * ENTRY_GAP).point;
                    let bend = |end: usize| 1.0 - contour.straightness(feet[end] + sense * ENTRY_GAP / 2.0, ENTRY_GAP);
                    let bends: f64 = (0..2).filter(|&end| exposed[end]).map(bend).sum();
                    let ends = match exposed {
                        [true, true] if !roomy => continue,
                        [true, true] => [beside(feet[1]), beside(feet[0])],
                        [true, false] => [beside(feet[0]), end],
                        _ => [start, beside(feet[1])],
                    };
                    routes.push(Route {
                        cell,
                        lines,
                        first_side,
                        downward,
                        sense,
                        exposed,
                        ends,
                        penalty: 20.0 * stray + 20.0 * bends,
                    });
                }
            }
        }
        routes
    }

    fn bead(&self, route: &Route) -> Bead {
        let contour = Measured::new(&self.contour);
        let zigzag = self.zigzag(route.lines, route.first_side, route.downward);
        let feet = [zigzag.start(), zigzag.end()].map(|end| contour.project(end));
        // From beside one foot, in the route's sense, to another.
        let arc = |from: f64, to: f64| {
            let from = from + route.sense * ENTRY_GAP;
            let length = contour.wrapped((to - from) * route.sense);
            if route.sense > 0.0 { contour.stretch(from, length) } else { contour.stretch(to, length).reversed() }
        };
        let parts = match route.exposed {
            [true, true] => vec![arc(feet[1], feet[0]), zigzag, arc(feet[0], feet[1]).reversed()],
            [true, false] => vec![arc(feet[0], feet[0]), zigzag],
            _ => vec![zigzag, arc(feet[1], feet[1]).reversed()],
        };
        let mut bead = Bead::default();
        parts.iter().for_each(|part| bead.extend(part));
        bead
    }
}

/// One route for each cell, in the order with the fewest laser starts and then the least travel
/// that a search of `width` partial orders finds. They go on from the route `before`.
fn best_chain(
    routes: &[&[Route]],
    before: Option<&Route>,
    is_last: bool,
    width: usize,
    steering: Steering,
) -> Vec<Route> {
    let way = |place: Option<Point2>, end: Point2| place.map_or(0.0, |place| (end - place).norm());
    let step_cost = |last: Option<&Route>, next: &Route| match last.or(before) {
        Some(last) => {
            let distance = (next.ends[0] - last.ends[1]).norm();
            next.penalty + distance + if last.touches(next) { 0.0 } else { START_COST }
        }
        // Among equals, each variant starts from another side.
        None => {
            next.penalty
                + way(steering.from, next.ends[0])
                + 1e-4 * next.ends[0].coords.dot(&planar::direction(30.0 + 100.0 * f64::from(steering.variant)))
        }
    };
    let mut chains: Vec<(f64, Vec<Route>)> = vec![(0.0, Vec::new())];
    for placed in 0..routes.len() {
        let mut options: Vec<(f64, usize, &Route)> = Vec::new();
        for (number, (cost, chain)) in chains.iter().enumerate() {
            // What the end will cost: the way to the next region, or a start if it lies inside the contour.
            let outlook = |route: &Route| {
                if is_last && placed + 1 == routes.len() {
                    way(steering.toward, route.ends[1])
                } else if route.exposed[1] {
                    0.0
                } else {
                    0.9 * START_COST
                }
            };
            let is_free = |own: &&[Route]| chain.iter().all(|route| route.cell != own[0].cell);
            let onward = routes.iter().copied().filter(is_free).flatten();
            options.extend(onward.map(|route| (cost + step_cost(chain.last(), route) + outlook(route), number, route)));
        }
        // The first step tells little, so more of them are kept.
        let keep = if placed == 0 { 16 * BEAM } else { width }.min(options.len());
        // The bits of a positive float sort as the float does. Equals keep their order.
        let mut ranks: Vec<u128> = options
            .iter()
            .zip(0..)
            .map(|(option, index)| u128::from((option.0 + START_COST).to_bits()) << 32 | index)
            .collect();
        ranks.select_nth_unstable(keep - 1);
        ranks[..keep].sort_unstable();
        let grown = ranks[..keep].iter().map(|&rank| options[rank as u32 as usize]).map(|(_, number, route)| {
            let (cost, chain) = &chains[number];
            (cost + step_cost(chain.last(), route), [&chain[..], &[*route]].concat())
        });
        chains = grown.collect();
    }
    chains.swap_remove(0).1
}
