//! The error of curved layers, at probes that rise with them along their normals.

use super::{Cell, Course, Surplus, Top, Worst};
use crate::Result;
use crate::base::parallel;
use crate::geometry::cloud::Neighbours;
use crate::geometry::{Point3, Vector3, curve};
use crate::model::memo::Kept;
use crate::model::process::Process;
use crate::model::scene::Shape;
use crate::model::wanted::Patch;

/// The blur's standard deviation, in spacings. Under a finer one, patches would show as ripple.
const BLUR: f64 = 0.7;
/// The share of the error that one layer makes up for.
const GAIN: f64 = 0.35;
/// A probe has left the layer once its cover falls below that at a straight edge's outermost bead, and below this
/// share of what it began with, which is less in a thin wall.
const COVER: [f64; 2] = [0.72, 0.9];
/// A bead is laid as a line, so the outermost stands above the blur of its own strip, by this much for each share of
/// cover that is lacking. To level that away would take metal from the part.
const RIM: f64 = 0.1;
/// Beads and patches whose normal has a lower cosine to a probe's are on another face.
const SAME_FACE: f64 = 0.0;
const PROBES_A_TASK: usize = 256;

struct Curved<'a> {
    layers: &'a [(u32, Kept<Vec<Patch>>)],
    spacing: f64,
    layer_height: f64,
    rising: Vec<Probe>,
    /// Those that the layers have left behind.
    ended: Vec<Probe>,
    /// For each rising probe: (cell, the blur's weight there per mm²).
    reaches: Vec<Vec<(u32, f32)>>,
}

#[derive(Clone, Copy)]
struct Probe {
    /// On the surface that its last layer is laid on.
    point: Point3,
    normal: Vector3,
    /// In layers: what was wanted round it in that layer and in its first, and its error.
    cover: f64,
    first_cover: Option<f64>,
    error: f64,
}

/// `layers` has the patches of each.
pub fn build<L>(layers: &[(u32, Kept<Vec<Patch>>)], own: &mut [(u32, L)], course: &Course<L>) -> Result<Option<Top>>
where
    L: Send,
{
    let (mut ground, count) = (Curved::new(layers, course.process), own.len());
    for (done, (number, layer)) in own.iter_mut().enumerate() {
        course.report(done, count)?;
        ground.enter(*number);
        let cells = (course.lay)(*number, layer, &mut |cells| ground.surplus(cells));
        ground.add(&cells);
    }
    Ok(ground.top())
}

impl<'a> Curved<'a> {
    fn new(layers: &'a [(u32, Kept<Vec<Patch>>)], process: &Process) -> Self {
        let Process { spacing, layer_height, .. } = *process;
        Self { layers, spacing, layer_height, rising: Vec::new(), ended: Vec::new(), reaches: Vec::new() }
    }

    /// Visits the points round a probe with their weights. The bell is a polynomial that is close to a Gaussian
    /// but ends, so that nothing is lost by cutting it off.
    fn blur(&self, index: &Neighbours, centre: Point3, mut visit: impl FnMut(usize, f64)) {
        let squared_reach = 12.0 * (BLUR * self.spacing).powi(2);
        let peak = 5.0 / (std::f64::consts::PI * squared_reach);
        index.within(centre, squared_reach.sqrt(), |at, squared| {
            let fall = 1.0 - squared / squared_reach;
            visit(at, peak * (fall * fall) * (fall * fall));
        });
    }

    fn covered(&self, probe: Probe, patches: &[Patch], index: &Neighbours) -> Probe {
        let mut cover = 0.0;
        self.blur(index, probe.point, |at, weight| {
            if patches[at].normal().dot(&probe.normal) > SAME_FACE {
                cover += weight * f64::from(patches[at].metal);
            }
        });
        Probe { cover, first_cover: probe.first_cover.or(Some(cover)), ..probe }
    }

    /// The probe on the next layer, unless that does not pass over it.
    fn risen(&self, probe: Probe, patches: &[Patch], index: &Neighbours) -> Option<Probe> {
        let guess = probe.point + probe.normal * self.layer_height;
        let patch = patches[index.nearest_within(guess, Patch::SIZE * self.spacing + self.layer_height / 2.0)?.0];
        let (normal, slope) = (patch.normal(), patch.normal().dot(&probe.normal));
        let point = guess + probe.normal * ((patch.point() - guess).dot(&normal) / slope.max(0.5));
        let risen = self.covered(Probe { point, normal, ..probe }, patches, index);
        (slope > 0.5 && risen.cover > COVER[0].min(COVER[1] * probe.first_cover?)).then_some(risen)
    }

    /// Levelling moves no cell of a curved layer, so this is found once.
    fn reach(&mut self, cells: &[Cell]) {
        if !self.reaches.is_empty() {
            return;
        }
        let index = Neighbours::new(&Vec::from_iter(cells.iter().map(|cell| cell.middle)));
        self.reaches = each(&self.rising, |probe| {
            let mut reach = Vec::with_capacity(48);
            self.blur(&index, probe.point, |at, weight| {
                reach.extend((cells[at].axis.dot(&probe.normal) > SAME_FACE).then_some((at as u32, weight as f32)));
            });
            reach
        });
    }

    /// Adds probes where the layer has none yet. Beside another, one starts with that one's error.
    fn spread(&mut self, patches: &[Patch], index: &Neighbours) {
        let old = Neighbours::new(&Vec::from_iter(self.rising.iter().map(|probe| probe.point)));
        let new = |patch: &Patch| {
            let (point, normal, size) = (patch.point(), patch.normal(), Patch::SIZE * self.spacing);
            let beside = old.nearest_within(point, 2.0 * size).map(|(at, _)| self.rising[at]);
            let probe =
                Probe { point, normal, cover: 0.0, first_cover: None, error: beside.map_or(0.0, |own| own.error) };
            beside.is_none_or(|own| (own.point - point).norm() > size).then(|| self.covered(probe, patches, index))
        };
        let added: Vec<Probe> = patches.iter().filter(|patch| patch.is_inner).filter_map(new).collect();
        self.rising.extend(added);
    }
}

/// `work` on each, in order.
fn each<U: Send>(probes: &[Probe], work: impl Fn(Probe) -> U + Sync) -> Vec<U> {
    let tasks: Vec<&[Probe]> = probes.chunks(PROBES_A_TASK).collect();
    parallel::map(&tasks, |probes| Vec::from_iter(probes.iter().copied().map(&work))).into_iter().flatten().collect()
}

impl Curved<'_> {
    fn enter(&mut self, layer: u32) {
        let own =
            self.layers[self.layers.partition_point(|own| own.0 < layer)..].iter().take_while(|own| own.0 == layer);
        let patches: Vec<Patch> = own.flat_map(|(_, patches)| patches.iter().copied()).collect();
        let index = Neighbours::new(&Vec::from_iter(patches.iter().map(Patch::point)));
        let risen = each(&self.rising, |probe| self.risen(probe, &patches, &index));
        self.ended.extend(self.rising.iter().zip(&risen).filter(|(_, risen)| risen.is_none()).map(|(probe, _)| probe));
        self.rising = risen.into_iter().flatten().collect();
        self.spread(&patches, &index);
        self.reaches.clear();
    }

    fn surplus(&mut self, cells: &[Cell]) -> Vec<Surplus> {
        self.reach(cells);
        let mut sums = vec![(0.0, 1e-9); cells.len()];
        for (probe, reach) in self.rising.iter().zip(&self.reaches) {
            for &(cell, weight) in reach {
                let (sum, weight) = (&mut sums[cell as usize], f64::from(weight));
                *sum = (sum.0 + weight * probe.error, sum.1 + weight);
            }
        }
        // A bead that few probes see is changed the less.
        let least = 0.3 / (Patch::SIZE * self.spacing).powi(2);
        sums.into_iter()
            .map(|(sum, weight)| Surplus { share: GAIN * sum / weight.max(least), ..Surplus::default() })
            .collect()
    }

    fn add(&mut self, cells: &[Cell]) {
        self.reach(cells);
        for (probe, reach) in self.rising.iter_mut().zip(&self.reaches) {
            let metal =
                |&(at, weight): &(u32, f32)| f64::from(weight) * cells[at as usize].length * cells[at as usize].share;
            let laid = self.spacing * reach.iter().map(metal).sum::<f64>();
            // At an edge both are less than a layer. Under a top, more or less than one may be wanted.
            let cover = probe.cover.clamp(0.4, 1.0);
            probe.error += (laid - probe.cover) / cover - RIM * (1.0 - cover);
        }
    }

    fn top(&self) -> Option<Top> {
        let probes: Vec<&Probe> = self.ended.iter().chain(&self.rising).collect();
        let crest = |probe: &Probe, error: f64| probe.point + probe.normal * ((1.0 + error) * self.layer_height);
        let worst = probes[curve::worst(probes.iter().map(|probe| probe.error.abs()).enumerate(), -1.0)?];
        Some(Top {
            shape: Shape::Points(probes.iter().map(|probe| crest(probe, probe.error)).collect()),
            errors: probes.iter().map(|probe| (probe.error * self.layer_height) as f32).collect(),
            worst: vec![Worst { error: worst.error * self.layer_height, place: crest(worst, 0.0) }],
        })
    }
}
