//! The metal that one defect lacks: what lies in the design and above the scanned surface, on a lattice.
//!
//! It is flooded from the damaged points. It ends where sound metal is nearer than damage, and where nothing was seen under it.

use super::damage::Site;
use super::placing::Placed;
use crate::Result;
use crate::base::parallel;
use crate::geometry::cloud::Neighbours;
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Point3, bounds};
use crate::model::process::Process;
use crate::plan::grow::{self, BAND, Work, fields};
use crate::prepare::scan::Patches;

/// How far the beads run out onto sound metal past the allowance, in spacings.
pub const RUN_OUT: f64 = 1.0;
/// A gap in the scan is bridged up to this many of its pitches from a point, or up to a spacing.
const BRIDGED: f64 = 2.5;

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
struct Reading {
    /// Over the scanned surface, and over the design.
    height: f64,
    design: f64,
    /// How much nearer sound metal is than damage, less what the scan's pitch can explain.
    sound: f64,
}

pub struct Surfaces<'a> {
    placed: &'a Placed,
    ground: &'a Patches,
    site: &'a Site,
    damaged: Neighbours,
    sound: Neighbours,
}

impl<'a> Surfaces<'a> {
    pub fn new(placed: &'a Placed, site: &'a Site, ground: &'a Patches) -> Self {
        let (damaged, sound) = (Neighbours::new(&site.damaged), Neighbours::new(&site.sound_points()));
        Self { placed, ground, site, damaged, sound }
    }

    fn to_damage(&self, point: Point3) -> f64 {
        self.damaged.nearest(point).map_or(f64::MAX, |(_, distance)| distance)
    }

    fn read(&self, point: Point3) -> Reading {
        let to_damage = self.to_damage(point);
        let to_sound = self.sound.nearest_within(point, to_damage).map_or(to_damage, |(_, distance)| distance);
        let sound = to_damage - to_sound - 2.0 * self.placed.survey.pitch;
        Reading { height: self.ground.read(point).distance, design: self.placed.height(point), sound }
    }

    /// Whether the ground under a place is only a guess: inside the design, and far from any damaged point.
    fn is_unseen(&self, point: Point3, spacing: f64) -> bool {
        let (reading, gap) = (self.ground.read(point), spacing.max(BRIDGED * self.placed.survey.pitch));
        let foot = point - reading.normal * reading.distance;
        self.to_damage(foot) > gap && self.sound.nearest_within(foot, gap).is_none() && self.placed.height(foot) < 0.0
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
            let readings = parallel::map(&wave, |&node| {
                let own = self.read(lattice.position(node));
                let is_missing = own.height > -pitch && own.design < pitch && own.sound < 0.0;
                is_missing.then(|| (own, self.is_unseen(lattice.position(node), spacing)))
            });
            for (node, reading) in std::mem::take(&mut wave).into_iter().zip(readings) {
                let (Some((Reading { height, design, .. }, is_unseen)), point) = (reading, lattice.position(node))
                else {
                    continue;
                };
                let is_inside = height > 0.0 && design < 0.0;
                if is_unseen {
                    unseen.extend(is_inside.then_some(point));
                    continue;
                } else if !(low <= point && point <= high) {
                    return None;
                }
                // The share of a cell that is air, less the share that should be.
                let [air, due] = [height, design].map(|over| (0.5 + over / pitch).clamp(0.0, 1.0));
                volume += (air - due).max(0.0) * pitch.powi(3);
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
        let values = parallel::map(&band, |&node| {
            let point = lattice.position(node);
            let Reading { height, design, sound } = self.read(point);
            let aside =
                index.nearest_within(point, run + 2.0 * pitch).map_or(2.0 * pitch, |(_, distance)| distance - run);
            // The ground runs on straight, also into a sound wall beside the defect.
            let wall = if height > pitch { sound.min(-design) } else { f64::MIN };
            (height as f32, (design - allowance).max(aside).max(wall).clamp(-2.0 * pitch, 2.0 * pitch) as f32)
        });
        let (heights, part) = values.into_iter().unzip();
        let (heights, part) =
            (fields::field(lattice, &band, heights, 1e6), fields::field(lattice, &band, part, 2.0 * pitch));
        let mut work = Work { part, nodes: Vec::new(), heights, exact_base: None, unknown: Vec::new() };
        work.choose(&near, process.layer_height);
        work
    }
}
