//! Decides how many beads lie across each wall, and how wide. Lengths are in spacings.
//!
//! Beads come in pairs, one from each side, so that they close into loops and a region needs only
//! one laser start. Where a pair does not fit there is a single bead, and below the thinnest wall
//! none. What a whole number of beads leaves over is shared among the innermost three, so the
//! outer ones stay true offsets of the outline.

use std::collections::VecDeque;

use super::stagger::{Stagger, Widths};
use crate::geometry::medial::MedialAxis;

/// This many of the innermost beads share what a whole number leaves over.
const SHARING: f64 = 3.0;
/// A change in the number of beads is eased in over this length to each side.
const TRANSITION: f64 = 1.6;
/// A number of beads that would hold for less than this length gives way to its neighbours'.
const SHORTEST_RUN: f64 = 2.0;
/// Staggered beads are pressed together already, so their count rounds up later, by this share of what they gain.
const PRESSED: f64 = 0.26;
/// The half-width from which a wall gets a second pair: in narrowest pairs, so that four at top speed lay about the
/// right metal, and at the least.
const SECOND_PAIR: [f64; 2] = [1.92, 1.17];
/// Where a wall tapers, the second pair's turn adds metal of its own. So it turns where the wall is this much wider, if
/// that is within this length.
const EARLY_TURN: [f64; 2] = [1.032, 4.0];
/// A single bead costs a laser start, so a pair at top speed runs through thin places shorter than this.
const SHORTEST_SINGLE: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The least and most volume per length that the speed limits allow.
    pub shares: [f64; 2],
    pub thinnest_wall: f64,
    /// The least half-width that gets two beads.
    pub narrowest_pair: f64,
    pub stagger: Stagger,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    TooThin,
    Single,
    Pairs(u32),
}

/// Places beads across one half of a wall: first the contour, then true offsets of it, and then
/// the innermost beads, which share what is left.
#[derive(Debug, Clone, Copy)]
pub struct Profile {
    /// The depths below are as this counts them.
    widths: Widths,
    radius: f64,
    /// Beads on this side. Fractional within a transition.
    count: f64,
    /// How much wider than nominal the contour is.
    on_contour: f64,
    /// The beads outside the innermost, and the width of each of those within.
    onset: f64,
    inner_width: f64,
}

impl Profile {
    fn new(radius: f64, count: f64, stagger: Stagger) -> Self {
        let widths = stagger.in_wall(radius);
        let (radius, count) = (widths.beads(radius), count.max(1.0));
        let excess = radius - count;
        // The contour keeps its place until the inner beads are a fifth off their width.
        let on_contour = (excess.abs() - 0.2 * (count - 1.0)).clamp(0.0, excess.abs() / count).copysign(excess);
        let onset = (count - SHARING).max(1.0);
        let inner_width = ((radius - onset - on_contour) / (count - onset).max(1e-12)).max(1e-12);
        Self { widths, radius, count, on_contour, onset, inner_width }
    }

    /// The depth that this many beads reach. The contour's centre is at 0.5.
    pub fn depth(&self, beads: f64) -> f64 {
        self.widths.depth(match beads {
            _ if beads <= 1.0 => beads * (1.0 + self.on_contour),
            _ if beads <= self.onset => beads + self.on_contour,
            _ if beads <= self.count => self.onset + self.on_contour + (beads - self.onset) * self.inner_width,
            _ => self.radius + beads - self.count,
        })
    }

    /// The inverse of `depth`.
    fn beads(&self, depth: f64) -> f64 {
        let depth = self.widths.beads(depth);
        let offset = depth - self.on_contour;
        match depth {
            _ if offset <= 1.0 => depth / (1.0 + self.on_contour).max(1e-12),
            _ if offset <= self.onset => offset,
            _ if depth <= self.radius => (self.onset + (offset - self.onset) / self.inner_width).min(self.count),
            _ => self.count + depth - self.radius,
        }
    }
}

/// For each node of a medial axis.
pub struct Walls {
    pub widths: Vec<Width>,
    pub profiles: Vec<Profile>,
    /// How many beads lie between the node and the outline. Loops are contours of this.
    pub levels: Vec<f64>,
}

impl Walls {
    pub fn new(axis: &MedialAxis, limits: Limits) -> Self {
        let central = central_widths(axis, limits);
        let nearest = sources(axis, &central);

        let mut widths = Vec::with_capacity(nearest.len());
        let mut own = Vec::with_capacity(nearest.len());
        for (node, found) in axis.nodes.iter().zip(nearest) {
            let (width, profile) = match found {
                Some((source, Width::Pairs(count))) => {
                    (Width::Pairs(count), (axis.nodes[source].radius.max(0.05), count.into()))
                }
                Some((_, thin)) if node.central || node.radius < limits.narrowest_pair => (thin, (0.8, 1.0)),
                _ => (Width::Pairs(1), (0.9, 1.0)),
            };
            widths.push(width);
            own.push(profile);
        }
        let mut profiles = eased(axis, &own, limits.stagger);
        // A twig's spokes all point one way, so any change along it would make a bead double back.
        for (node, parent) in axis.twigs().into_iter().rev() {
            (profiles[node], widths[node]) = (profiles[parent], widths[parent]);
        }
        let level = |node: usize| {
            let level = profiles[node].beads(axis.nodes[node].radius);
            if widths[node] > Width::Single { level } else { level.min(0.3) }
        };
        let levels = (0..widths.len()).map(level).collect();
        Self { widths, profiles, levels }
    }
}

/// The central node whose profile each node takes: one close by, or else one uphill. Were a neck's
/// profile to spread far uphill, every bead there would jog where it ended.
fn sources(axis: &MedialAxis, central: &[Option<Width>]) -> Vec<Option<(usize, Width)>> {
    let seeds = central.iter().enumerate().filter_map(|(node, width)| Some((node, 0.0, (node, (*width)?))));
    let mut found: Vec<_> =
        axis.spread(seeds, TRANSITION).into_iter().map(|found| found.map(|(source, _)| source)).collect();
    let mut by_radius: Vec<usize> = (0..found.len()).filter(|&node| found[node].is_some()).collect();
    by_radius.sort_by(|&one, &other| axis.nodes[one].radius.total_cmp(&axis.nodes[other].radius));
    while let Some(node) = by_radius.pop() {
        for &other in &axis.neighbours[node] {
            if found[other].is_none() {
                found[other] = found[node];
                by_radius.push(other);
            }
        }
    }
    found
}

fn central_widths(axis: &MedialAxis, limits: Limits) -> Vec<Option<Width>> {
    let narrowest_pair = limits.narrowest_pair;
    let second_pair = (SECOND_PAIR[0] * narrowest_pair).max(SECOND_PAIR[1]);
    // Beads pressed together level out better than beads drawn apart, so counts round up early.
    let width = |radius: f64| match radius {
        _ if 2.0 * radius < limits.thinnest_wall => Width::TooThin,
        _ if radius < narrowest_pair => Width::Single,
        _ if radius < second_pair => Width::Pairs(1),
        _ => {
            let beads = limits.stagger.in_wall(radius).beads(radius);
            Width::Pairs(((beads + 0.56 - PRESSED * (beads - radius)) as u32).max(2))
        }
    };
    let mut widths: Vec<Option<Width>> =
        axis.nodes.iter().map(|node| node.central.then(|| width(node.radius))).collect();
    turn_early(axis, &mut widths, EARLY_TURN[0] * second_pair);
    for run in absorb_short_runs(axis, &mut widths, limits.stagger) {
        if run.width == Width::Single && run.length < SHORTEST_SINGLE {
            pair_through(axis, &run, 0.64 * narrowest_pair, &mut widths);
        }
    }
    widths
}

/// Takes the second pair from the short stretches under this radius that lead to a single one.
fn turn_early(axis: &MedialAxis, widths: &mut [Option<Width>], radius: f64) {
    let is_tight = |node: usize| widths[node].filter(|&own| own == Width::Pairs(2) && axis.nodes[node].radius < radius);
    for run in runs(axis, &Vec::from_iter((0..widths.len()).map(is_tight))) {
        let mut around = run.nodes.iter().flat_map(|&node| &axis.neighbours[node]);
        if run.length < EARLY_TURN[1] && around.any(|&node| widths[node] == Some(Width::Pairs(1))) {
            run.nodes.iter().for_each(|&node| widths[node] = Some(Width::Pairs(1)));
        }
    }
}

/// Gives a short single-bead run a pair instead, where its radius is at least `least`. A tip ends
/// there; a neck that is any narrower stays a single bead.
fn pair_through(axis: &MedialAxis, run: &Run, least: f64, widths: &mut [Option<Width>]) {
    let radius = |node: usize| axis.nodes[node].radius;
    let leads_wider = |&&node: &&usize| {
        axis.neighbours[node].iter().any(|&other| widths[other] != Some(Width::Single) && radius(other) > radius(node))
    };
    let is_tip = run.nodes.iter().filter(leads_wider).count() == 1;
    if is_tip || run.nodes.iter().all(|&node| radius(node) >= least) {
        for &node in &run.nodes {
            widths[node] = Some(if radius(node) >= least { Width::Pairs(1) } else { Width::TooThin });
        }
    }
}

/// Linked central nodes of one width.
struct Run {
    width: Width,
    nodes: Vec<usize>,
    length: f64,
}

fn runs(axis: &MedialAxis, widths: &[Option<Width>]) -> Vec<Run> {
    let mut waiting = widths.to_vec();
    let mut runs = Vec::new();
    for first in 0..widths.len() {
        let Some(width) = waiting[first].take() else { continue };
        let (mut run, mut visited) = (Run { width, nodes: vec![first], length: 0.0 }, 0);
        while let Some(&node) = run.nodes.get(visited) {
            for &other in axis.neighbours[node].iter().filter(|&&other| widths[other] == Some(width)) {
                run.length += if other > node { axis.distance(node, other) } else { 0.0 };
                run.nodes.extend(waiting[other].take().map(|_| other));
            }
            visited += 1;
        }
        runs.push(run);
    }
    runs
}

/// Keeps a wall whose width hovers at a threshold from changing its count back and forth.
/// Returns the runs that are left.
fn absorb_short_runs(axis: &MedialAxis, widths: &mut [Option<Width>], stagger: Stagger) -> Vec<Run> {
    let can_hold = |width: Width, radius: f64| match width {
        Width::TooThin => false,
        Width::Single => radius < 0.85,
        Width::Pairs(1) => (0.5..1.25).contains(&radius),
        Width::Pairs(count) => (-0.85..0.55).contains(&(stagger.in_wall(radius).beads(radius) - f64::from(count))),
    };
    for _ in 0..4 {
        let all = runs(axis, widths);
        let mut short: Vec<&Run> = all.iter().filter(|run| run.length < SHORTEST_RUN).collect();
        short.sort_by(|one, other| one.length.total_cmp(&other.length));
        let mut settled = vec![false; widths.len()];
        for run in short {
            let around = || run.nodes.iter().flat_map(|&node| &axis.neighbours[node]).copied();
            if run.nodes.iter().any(|&node| settled[node]) {
                continue;
            }
            let others: Vec<Width> =
                around().filter_map(|node| widths[node]).filter(|&width| width != run.width).collect();
            // A step on the way from fewer beads to more stays, and so does a tip too thin to build.
            let Some(&other) = others.first().filter(|&first| others.iter().all(|width| width == first)) else {
                continue;
            };
            if (run.width != Width::TooThin || others.len() > 1)
                && run.nodes.iter().all(|&node| can_hold(other, axis.nodes[node].radius))
            {
                run.nodes.iter().for_each(|&node| widths[node] = Some(other));
                around().for_each(|node| settled[node] = true);
            }
        }
        if !settled.contains(&true) {
            return all;
        }
    }
    runs(axis, widths)
}

/// Limits how fast each node's own (radius, count) changes along the axis.
/// Nodes that nearly coincide, as at the centre
/// of a disc, must agree, or a bead would jump between their spokes.
fn eased(axis: &MedialAxis, own: &[(f64, f64)], stagger: Stagger) -> Vec<Profile> {
    // Outside its innermost beads any deep profile gives true offsets, so a shallower one will do.
    let radii = own.iter().zip(&axis.nodes).map(|((radius, _), node)| radius.min(node.radius + SHARING + 0.6));
    let radii = with_slope_limit(axis, radii.collect(), 2.0);
    let excesses = with_slope_limit(axis, own.iter().map(|(radius, count)| radius - count).collect(), 1.0 / TRANSITION);
    radii.into_iter().zip(excesses).map(|(radius, excess)| Profile::new(radius, radius - excess, stagger)).collect()
}

/// The mean of the nearest functions below and above `values` that are nowhere steeper than `slope`.
fn with_slope_limit(axis: &MedialAxis, values: Vec<f64>, slope: f64) -> Vec<f64> {
    let envelope = |sign: f64| {
        let mut bound: Vec<f64> = values.iter().map(|value| sign * value).collect();
        let mut pending: VecDeque<usize> = (0..bound.len()).collect();
        while let Some(node) = pending.pop_front() {
            for &other in &axis.neighbours[node] {
                if bound[other] > bound[node] + 1e-6
                    && bound[other] > bound[node] + slope * axis.distance(node, other) + 1e-6
                {
                    bound[other] = bound[node] + slope * axis.distance(node, other);
                    pending.push_back(other);
                }
            }
        }
        bound
    };
    envelope(1.0).into_iter().zip(envelope(-1.0)).map(|(below, above)| (below - above) / 2.0).collect()
}
