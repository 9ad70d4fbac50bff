//! Puts a layer's runs in order, and chooses where each starts.

use std::collections::BTreeSet;

use super::bead::{Bead, Measured};
use super::filler::Run;
use crate::Role;
use crate::geometry::nearby::Nearby;
use crate::geometry::{Point2, curve};

/// Each layer moves its starts this share of the way round, which never comes back to one place.
const SEAM_STEP: f64 = 0.381_966_011_250_105;
/// The places round a closed run that it may start from.
const SEAMS: usize = 3;
/// A closed run ends this many spacings short of its start, so that the two never overlap.
const SEAM_GAP: f64 = 0.02;
/// Up to this many ways to begin are all tried.
const MOST_TRIED: usize = 40;

/// One way to lay a run.
#[derive(Clone, Copy)]
struct Way {
    run: usize,
    ends: [Point2; 2],
    /// Where a closed run is opened.
    seam: Option<f64>,
    reversed: bool,
}

/// The runs as open beads, ordered for little travel. `from` is where the nozzle is.
pub fn order(runs: &[Run], layer: u32, spacing: f64, from: Option<Point2>) -> Vec<Bead> {
    // Starting near the last layer's end would keep every start in one part of a lone loop.
    let seams = if runs.len() == 1 { 1 } else { SEAMS };
    let ways: Vec<Way> =
        runs.iter().enumerate().flat_map(|(number, run)| ways(number, run, layer, spacing, seams)).collect();
    let approach = |way: &Way| from.map_or(0.0, |from| (way.ends[0] - from).norm());
    let waiting = Waiting::new(runs, &ways);
    let mut firsts: Vec<&Way> = ways.iter().filter(|way| waiting.is_ready(way.run)).collect();
    if ways.len() > MOST_TRIED {
        firsts =
            firsts.into_iter().min_by(|one, other| approach(one).total_cmp(&approach(other))).into_iter().collect();
    }
    let cost = |tour: &Vec<Way>| {
        0.1 * approach(&tour[0]) + tour.windows(2).map(|pair| (pair[1].ends[0] - pair[0].ends[1]).norm()).sum::<f64>()
    };
    let best = firsts
        .into_iter()
        .map(|&first| waiting.clone().nearest_first(first))
        .min_by(|one, other| cost(one).total_cmp(&cost(other)));
    let bead = |way: &Way| {
        let measured = Measured::new(&runs[way.run].bead);
        let bead = way.seam.map_or_else(
            || measured.bead.clone(),
            |seam| measured.stretch(seam, measured.length() - SEAM_GAP * spacing),
        );
        if way.reversed { bead.reversed() } else { bead }
    };
    best.unwrap_or_default().iter().map(bead).collect()
}

fn ways(number: usize, run: &Run, layer: u32, spacing: f64, seams: usize) -> Vec<Way> {
    let (start, end) = (run.bead.start(), run.bead.end());
    if !run.bead.is_closed() {
        let forward = Way { run: number, ends: [start, end], seam: None, reversed: false };
        let backward = Way { ends: [end, start], reversed: true, ..forward };
        return if run.reversible { vec![forward, backward] } else { vec![forward] };
    }
    let measured = Measured::new(&run.bead);
    let way = |place: usize| {
        let wanted = measured.length() * (f64::from(layer) * SEAM_STEP + place as f64 / SEAMS as f64 + 0.1);
        // A start leaves a bump: best on a straight, and under the skin.
        let fitness = |step: usize| {
            let along = wanted + step as f64 * spacing / 2.0;
            let hidden = measured.at(along).role == Role::Fill;
            measured.straightness(along, 1.5 * spacing).min(0.98) + if hidden { 0.01 } else { 0.0 } - 1e-4 * step as f64
        };
        let reach = ((measured.length() / spacing / 3.0) as usize).clamp(6, 60);
        let step = curve::worst((0..reach).map(|step| (step, fitness(step))), -1.0).unwrap_or(0);
        let seam = wanted + step as f64 * spacing / 2.0;
        // Turning round with each layer evens out a nozzle that is not quite symmetric.
        Way { run: number, ends: [measured.at(seam).point; 2], seam: Some(seam), reversed: layer % 2 == 1 }
    };
    (0..seams).map(way).collect()
}

/// The runs that are not yet laid.
#[derive(Clone)]
struct Waiting<'a> {
    runs: &'a [Run],
    /// In the order of their runs.
    ways: &'a [Way],
    /// (group, stage, run)
    queue: BTreeSet<(usize, u32, usize)>,
    /// The starts of the ways whose runs wait for no other.
    ready: Nearby,
}

impl<'a> Waiting<'a> {
    fn new(runs: &'a [Run], ways: &'a [Way]) -> Self {
        let mut waiting = Self { runs, ways, queue: BTreeSet::new(), ready: Nearby::default() };
        waiting.queue.extend(runs.iter().enumerate().map(|(number, run)| (run.group, run.stage, number)));
        let ready = ways.iter().enumerate().filter(|(_, way)| waiting.is_ready(way.run));
        waiting.ready = Nearby::new(ready.map(|(number, way)| (number, way.ends[0])));
        waiting
    }

    fn stage_of(&self, group: usize) -> Option<u32> {
        self.queue.range((group, 0, 0)..(group + 1, 0, 0)).next().map(|&(_, stage, _)| stage)
    }

    fn is_ready(&self, run: usize) -> bool {
        self.stage_of(self.runs[run].group) == Some(self.runs[run].stage)
    }

    fn nearest_first(mut self, first: Way) -> Vec<Way> {
        let ways = self.ways;
        let starts = |run: usize| {
            let own = ways.partition_point(|way| way.run < run)..ways.partition_point(|way| way.run <= run);
            own.map(|number| (number, ways[number].ends[0]))
        };
        let onward = |last: &Way| {
            let Run { group, stage, .. } = self.runs[last.run];
            self.queue.remove(&(group, stage, last.run));
            starts(last.run).for_each(|(number, start)| self.ready.remove(number, start));
            if let Some(next) = self.stage_of(group).filter(|&next| next != stage) {
                let released = self.queue.range((group, next, 0)..(group, next, usize::MAX));
                released
                    .flat_map(|&(_, _, run)| starts(run))
                    .for_each(|(number, start)| self.ready.insert(number, start));
            }
            self.ready.nearest(last.ends[1]).map(|number| ways[number])
        };
        std::iter::successors(Some(first), onward).collect()
    }
}
