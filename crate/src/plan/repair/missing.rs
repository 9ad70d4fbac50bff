//! The metal that one defect lacks: what lies in the design and above the scanned surface, on a lattice.
//!
//! It is flooded from the damaged points. It ends at a step, where sound metal is nearer than damage, and where
//! nothing was seen under it.

use super::damage::Site;
use super::ground::Ground;
use super::placing::Placed;
use crate::Result;
use crate::base::parallel;
use crate::geometry::cloud::Neighbours;
use crate::geometry::isosurface::Lattice;
use crate::geometry::statistics::quantile;
use crate::geometry::{Point3, Vector3, bounds};
use crate::model::process::Process;
use crate::plan::grow::{self, BAND, Work, fields};

/// How far the beads run out onto sound metal past the allowance, in spacings.
pub const RUN_OUT: f64 = 1.0;
/// A gap in the scan is bridged up to this many of its pitches from a point, or up to a spacing.
const BRIDGED: f64 = 2.5;
/// Passes of blur over the outline of the run-out, as a feathered rim is ragged in a scan.
const ROUNDING: usize = 16;
/// A depth counts this many times, so that it tells which layers a step bars and not where their outlines lie.
const SHARP: f64 = 20.0;
/// A defect goes round its part if the mean of the design's normals over it is shorter than this.
const WRAPS: f64 = 0.5;
/// There layers may be this thin and this thick, in layer heights. The rest of the speed's range is for the beads.
const THICKNESS: [f32; 2] = [0.7, 1.45];

pub struct Missing {
    /// In mm³ and mm.
    pub volume: f64,
    pub depth: f64,
    /// Over the deepest place.
    pub place: Point3,
    /// Points spread through it.
    pub points: Vec<Point3>,
    /// A place where it borders on surface that was not seen, and so may go on.
    pub unseen: Option<Point3>,
    lattice: Lattice,
    nodes: Vec<usize>,
}

/// What is known at one place.
#[derive(Clone, Copy)]
struct Reading {
    /// Over the scanned surface, and over the design.
    height: f64,
    design: f64,
    /// How much nearer sound metal is than damage, less what the scan's pitch can explain.
    sound: f64,
    /// How far it lies behind a step, and how far past what the scan shows of the ground. Negative if it does not.
    step: f64,
    unseen: f64,
}

/// What the layers are made from, at one node.
struct Node {
    /// Over the scanned surface, and how deep the fill is there.
    height: f32,
    depth: f32,
    /// Negative within the metal that is to be added.
    part: f32,
    /// A place is barred where both are positive: it lies behind a step or a sound wall, and inside the design.
    behind: f32,
    inside: f32,
}

pub struct Surfaces<'a> {
    placed: &'a Placed,
    ground: &'a Ground,
    site: &'a Site,
    damaged: Neighbours,
    sound: Neighbours,
}

impl<'a> Surfaces<'a> {
    pub fn new(placed: &'a Placed, site: &'a Site, ground: &'a Ground) -> Self {
        let (damaged, sound) = (Neighbours::new(&site.damaged), Neighbours::new(&site.sound_points()));
        Self { placed, ground, site, damaged, sound }
    }

    fn to_damage(&self, point: Point3) -> f64 {
        self.damaged.nearest(point).map_or(f64::MAX, |(_, distance)| distance)
    }

    fn read(&self, point: Point3, spacing: f64) -> Reading {
        let (to_damage, pitch, ground) =
            (self.to_damage(point), self.placed.survey.pitch, self.ground.patches.read(point));
        let to_sound =
            |point: Point3, most: f64| self.sound.nearest_within(point, most).map_or(most, |(_, distance)| distance);
        let (foot, gap) = (point - ground.normal * ground.distance, spacing.max(BRIDGED * pitch));
        let past = to_sound(foot, self.to_damage(foot)) - gap;
        Reading {
            height: ground.distance,
            design: self.placed.height(point),
            sound: to_damage - to_sound(point, to_damage) - 2.0 * pitch,
            step: self.ground.behind_step(foot, 2.0 * gap),
            // Outside the design there is nothing to see, and the part may lean out over that.
            unseen: if past > -spacing {
                past.min(-self.placed.height(foot) - self.placed.fitter().tolerance())
            } else {
                past
            },
        }
    }

    pub fn missing(&self, allowance: f64, process: &Process) -> Result<Missing> {
        let corners = bounds(self.site.damaged.iter().copied()).unwrap_or_default();
        // The flood may reach as far as the design does, so the box is widened until it holds it.
        let mut reach = 2.0 * process.spacing;
        loop {
            let lattice = grow::lattice(corners, reach + allowance + (RUN_OUT + 1.0) * process.spacing, process)?;
            let room = [corners[0].map(|low| low - reach), corners[1].map(|high| high + reach)];
            if let Some(missing) = self.flood(lattice, room, process.spacing) {
                return Ok(missing);
            }
            reach *= 2.0;
        }
    }

    /// None if it leaves the `room`.
    fn flood(&self, lattice: Lattice, [low, high]: [Point3; 2], spacing: f64) -> Option<Missing> {
        let (pitch, steps) = (lattice.pitch, fields::steps(&lattice, 1));
        let mut wave: Vec<usize> = self.site.damaged.iter().map(|&point| lattice.nearest(point)).collect();
        let (mut tried, mut nodes, mut unseen) = (vec![false; lattice.values.len()], Vec::new(), Vec::new());
        let (mut volume, mut deepest, mut points) = (0.0, (0.0, self.site.damaged[0]), self.site.damaged.clone());
        while !wave.is_empty() {
            wave.retain(|&node| !std::mem::replace(&mut tried[node], true));
            let readings = parallel::map(&wave, |&node| self.read(lattice.position(node), spacing));
            for (node, own) in std::mem::take(&mut wave).into_iter().zip(readings) {
                let (Reading { height, design, sound, step, .. }, point) = (own, lattice.position(node));
                if height < -pitch || design > pitch || sound > 0.0 || step > pitch / 2.0 {
                    continue;
                }
                let is_inside = height > 0.0 && design < 0.0;
                if own.unseen > 0.0 {
                    unseen.extend(is_inside.then_some(point));
                    continue;
                } else if !(low <= point && point <= high) {
                    return None;
                }
                // The share of a cell that is air, less the share that should be.
                let [air, due, free] = [height, design, -step].map(|over| (0.5 + over / pitch).clamp(0.0, 1.0));
                volume += (air - due).max(0.0) * free * pitch.powi(3);
                deepest = if design.abs() < pitch / 2.0 && height - design > deepest.0 {
                    (height - design, point)
                } else {
                    deepest
                };
                points.extend(is_inside.then_some(point));
                nodes.push(node);
                wave.extend(steps.iter().map(|step| node.wrapping_add_signed(step.0)).filter(|&next| !tried[next]));
            }
        }
        let unseen =
            unseen.get(unseen.len() / 2).filter(|_| unseen.len() as f64 * pitch * pitch > spacing * spacing).copied();
        Some(Missing { volume, depth: deepest.0, place: deepest.1, points, unseen, lattice, nodes })
    }

    /// With an allowance over the design, that runs out onto the sound metal.
    pub fn work(&self, missing: &Missing, allowance: f64, process: &Process) -> Work {
        let (lattice, pitch) = (&missing.lattice, missing.lattice.pitch);
        let run = pitch
            + self.placed.survey.pitch.min(pitch)
            + if allowance > 0.0 { allowance + RUN_OUT * process.spacing - pitch } else { 0.0 };
        let (index, cells) = (Neighbours::new(&missing.points), (run / pitch).ceil() as usize);
        let near = fields::around(lattice, &missing.nodes, cells);
        let band = fields::around(lattice, &near, BAND);
        let aside = |&node: &usize| {
            let nearest = index.nearest_within(lattice.position(node), run + 4.0 * pitch);
            [nearest.map_or(4.0 * pitch, |(_, distance)| distance - run) as f32, 1.0]
        };
        let mut asides = parallel::map(&band, aside);
        (0..if allowance > 0.0 { ROUNDING } else { 0 }).for_each(|_| fields::blur(lattice, &band, &mut asides));
        let values = parallel::map_range(band.len(), |at| {
            let Reading { height, design, sound, step, unseen } =
                self.read(lattice.position(band[at]), process.spacing);
            let aside = f64::from(asides[at][0] / asides[at][1]);
            let unseen = if step > -process.spacing { f64::MIN } else { unseen };
            // The ground runs on straight, also under a step and into a sound wall. Only the allowance goes over those.
            let behind = if height > pitch { sound.max(step) } else { step };
            let part = (design - allowance).max(aside).max(unseen).clamp(-2.0 * pitch, 2.0 * pitch);
            Node {
                height: height as f32,
                depth: (height - design + allowance) as f32,
                part: part as f32,
                behind: behind as f32,
                inside: if allowance > 0.0 { -SHARP * design } else { SHARP } as f32,
            }
        });
        let wraps = self.site.outward.iter().sum::<Vector3>().norm() < WRAPS * self.site.outward.len() as f64;
        let even = wraps.then(|| evened(pitch as f32, &values, process.layer_height as f32)).flatten();
        let of = |which: fn(&Node) -> f32| values.iter().map(which).collect();
        let mut work = Work {
            part: fields::field(lattice, &band, of(|node| node.part), 2.0 * pitch),
            nodes: Vec::new(),
            is_uneven: even.is_some(),
            heights: fields::field(lattice, &band, even.unwrap_or_else(|| of(|node| node.height)), 1e6),
            barred: Some(
                [of(|node| node.behind), of(|node| node.inside)].map(|own| fields::field(lattice, &band, own, 0.0)),
            ),
            exact_base: None,
            unknown: Vec::new(),
        };
        work.choose(&near, process.layer_height);
        work
    }
}

/// Heights that give every place the same number of layers, as far as their thickness may vary, so that each is a
/// whole ring. None if no number does better.
fn evened(pitch: f32, nodes: &[Node], layer_height: f32) -> Option<Vec<f32>> {
    let floor = nodes.iter().filter(|node| node.part < 0.0 && (-pitch..0.0).contains(&node.height));
    let [least, most] = [0.25, 0.97]
        .map(|share| quantile(floor.clone().map(|node| f64::from(node.depth / layer_height)), share) as f32);
    let count = (least * most).sqrt().round().max((most / THICKNESS[1]).ceil());
    let scaled = |&Node { height, depth, .. }: &Node| {
        height / (depth / (count * layer_height)).clamp(THICKNESS[0], THICKNESS[1])
    };
    (least > 0.6 * count).then(|| nodes.iter().map(scaled).collect())
}
