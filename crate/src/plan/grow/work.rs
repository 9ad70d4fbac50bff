//! What is to be added: the part less the base, with its allowance, on a lattice.

use super::base::{self, Base, FAR, Side};
use super::fields;
use super::stages::BAND;
use crate::base::progress::Progress;
use crate::geometry::isosurface::Lattice;
use crate::geometry::sided::Sided;
use crate::geometry::{Mesh, Model, Point3, Solid, Vector3, cells};
use crate::model::process::Process;
use crate::plan::fill::FillSettings;
use crate::{Error, Result};

/// The lattice's pitch in spacings: as it should be, and at most for a large part.
const PITCH: [f64; 2] = [0.4, 0.65];
/// Each takes about 25 bytes.
const MOST_NODES: f64 = 32e6;

pub struct Work {
    /// Negative within the part, and a little way under its foot.
    pub part: Lattice,
    /// The nodes that are to be built. They ascend.
    pub nodes: Vec<usize>,
    /// The distance from what they stand on, in a band round them.
    pub heights: Lattice,
    /// Where both are positive, metal is there already. As one field, a thin coat over it would be lost between nodes.
    pub barred: Option<[Lattice; 2]>,
    /// Whether the heights are scaled, so that layers vary in thickness.
    pub is_uneven: bool,
    /// What they stand on, if that is a file's own mesh and so has no ripples of the lattice.
    pub exact_base: Option<Sided>,
    /// Nodes of the part under which nothing is known.
    pub unknown: Vec<usize>,
}

/// A solid, or a wall of this thickness about its skin.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub solid: &'a Solid<'a>,
    pub wall: Option<f64>,
}

impl Work {
    pub fn new(
        part: Part,
        base: &Base,
        settings: &FillSettings,
        process: &Process,
        progress: Progress,
    ) -> Result<Self> {
        let (half_wall, allowance) = (part.wall.unwrap_or(0.0) / 2.0, settings.allowance);
        let lattice = lattice(part.solid.bounds(), allowance + half_wall, process)?;
        let (pitch, ground, mut skin) = (lattice.pitch, base.surface(), part.solid.skin());
        let capped = base::capped(&skin, &ground, process.layer_height / 2.0).filter(|_| part.wall.is_none());
        skin = capped.clone().unwrap_or(skin);
        let (capped, skin) = (capped.map(Model::Mesh), Sided::new(skin));
        let capped = capped.as_ref().map(|model| Solid::placed(model, Some(Vector3::zeros()))).transpose()?;
        let wall = part.wall.map(|_| wall(&lattice, &skin, half_wall, progress)).transpose()?;
        let holds = match &wall {
            Some(wall) => wall.values.iter().map(|value| *value < 0.0).collect(),
            None => fields::inside(&lattice, capped.as_ref().unwrap_or(part.solid), settings.gap_tolerance, progress)
                .map_err(|error| as_a_wall(error, &skin.mesh))?,
        };
        let widest = BAND + 1 + (allowance / pitch).ceil() as usize;
        let near = || fields::around(&lattice, &Vec::from_iter(cells::members(&holds)), widest);
        let sides = base.sides(&lattice, near, settings.gap_tolerance, progress)?;
        let on = |side: Side| cells::members(&holds).filter(|&node| sides[node] == side).collect::<Vec<_>>();

        // Where the part repeats the base, the slivers between the two are not to be built.
        let (free, layer) = (on(Side::Free), process.layer_height);
        let least = if base.is_rough { layer + 0.3 * pitch } else { 0.25 * layer.min(pitch) };
        let low = base.heights(&ground, &lattice, &free, &sides, 2.0 * least, progress)?;
        let sure: Vec<usize> = free.into_iter().filter(|&node| f64::from(low.values[node]) > least).collect();
        drop(low);
        let foot = (least / pitch).ceil() as usize;
        let band = fields::around(&lattice, &sure, widest + foot);
        let heights = base.heights(&ground, &lattice, &band, &sides, FAR, progress)?;
        let field = match wall {
            Some(wall) => wall,
            None => fields::distances(&lattice, &band, &skin, |node| holds[node], 2.0 * pitch, progress)?,
        };
        let exact_base = (!base.is_rough && !base.is_plate()).then_some(ground);
        let mut work = Self {
            part: field,
            nodes: Vec::new(),
            heights,
            barred: None,
            is_uneven: false,
            exact_base,
            unknown: on(Side::Unknown),
        };
        work.unknown.iter().for_each(|&node| work.part.values[node] = pitch as f32 / 2.0);
        if base.is_rough {
            work.shave(&band, least, &sides);
        } else if part.wall.is_none() {
            work.root(&band, &skin, layer, &sides);
        }
        work.choose(&fields::around(&lattice, &sure, foot), layer);
        if allowance > 0.0 {
            work.add_stock(allowance, &band, progress)?;
            let near = fields::around(&lattice, &sure, widest + foot - BAND);
            work.choose(&Vec::from_iter(near.into_iter().filter(|&node| sides[node] != Side::Unknown)), layer);
        }
        Ok(work)
    }

    /// Takes those of these nodes that the part holds. Just under the first layer's middle, it must hold that too.
    pub fn choose(&mut self, nodes: &[usize], layer_height: f64) {
        let is_built = |&node: &usize| {
            let under = layer_height / 2.0 - f64::from(self.heights.values[node]);
            self.part.values[node] < 0.0
                && (under <= 0.0
                    || under < self.part.pitch.max(layer_height / 2.0)
                        && self.part.sample(self.above(node, under)) < 0.0)
        };
        self.nodes = nodes.iter().copied().filter(is_built).collect();
    }

    fn above(&self, node: usize, distance: f64) -> Point3 {
        let point = self.part.position(node);
        point + self.heights.slope(point).try_normalize(1e-9).unwrap_or_default() * distance
    }

    /// Carries the first layer's outline down into the base. The lattice would otherwise round the part's foot, as it
    /// does every edge, and lose a coat that is thinner than a cell.
    fn root(&mut self, band: &[usize], skin: &Sided, layer_height: f64, sides: &[Side]) {
        let pitch = self.part.pitch;
        for &node in band {
            let (under, own) = (layer_height / 2.0 - f64::from(self.heights.values[node]), self.part.values[node]);
            if !(0.0..layer_height / 2.0 + 1.5 * pitch).contains(&under)
                || f64::from(own.abs()) >= 1.99 * pitch
                || sides[node] == Side::Unknown
            {
                continue;
            }
            let (from, probe) = (self.part.position(node), self.above(node, under));
            let crossings = skin.crossings(from, probe - from);
            let entries: i32 = crossings.iter().map(|&(_, leaves)| if leaves { -1 } else { 1 }).sum();
            if own > 0.0 && entries != 0 {
                let depth = skin.foot(probe, pitch).map_or(pitch, |foot| foot.height.abs());
                self.part.values[node] = -depth as f32;
            } else if own > 0.0 {
                self.part.values[node] = skin.foot(probe, own.into()).map_or(own, |foot| foot.height.abs() as f32);
            }
        }
    }

    /// Under `height`, takes the part's outline from there. A scan or a prediction rounds the base's edges, and
    /// the finished part would seem to want a bead along each.
    fn shave(&mut self, band: &[usize], height: f64, sides: &[Side]) {
        let own = |&node: &usize| {
            let under = height - f64::from(self.heights.values[node]);
            let is_low = (0.0..height + 1.5 * self.part.pitch).contains(&under) && sides[node] != Side::Unknown;
            is_low.then(|| (node, self.part.sample(self.above(node, under)) as f32))
        };
        let shaved: Vec<(usize, f32)> = band.iter().filter_map(own).collect();
        shaved.into_iter().for_each(|(node, value)| self.part.values[node] = value);
    }

    /// Round what is added, and not round the base that the part may hold too.
    fn add_stock(&mut self, allowance: f64, band: &[usize], progress: Progress) -> Result<()> {
        let mut added = self.part.filled(self.part.pitch as f32);
        for node in fields::around(&self.part, &self.nodes, 1) {
            added.values[node] = self.part.values[node].max(-self.heights.values[node]);
        }
        let (skin, reach) = (Sided::new(fields::skin(&added)), allowance + 2.0 * added.pitch);
        self.part = fields::distances(&added, band, &skin, |node| added.values[node] < 0.0, reach, progress)?;
        self.part.values.iter_mut().for_each(|value| *value -= allowance as f32);
        Ok(())
    }

    /// In mm³.
    pub fn volume(&self) -> f64 {
        let over = |&node: &usize| (0.5 + f64::from(self.heights.values[node]) / self.part.pitch).clamp(0.0, 1.0);
        self.nodes.iter().map(over).sum::<f64>() * self.part.pitch.powi(3)
    }
}

/// Negative within `half` of the surface, and cut square at its rims.
fn wall(lattice: &Lattice, surface: &Sided, half: f64, progress: Progress) -> Result<Lattice> {
    let pitch = lattice.pitch;
    let mut touched: Vec<usize> = surface.mesh.spread(pitch / 2.0).map(|(point, _)| lattice.nearest(point)).collect();
    touched.sort_unstable();
    touched.dedup();
    let (near, most) = (fields::around(lattice, &touched, 2 + (half / pitch).ceil() as usize), 2.0 * pitch);
    let distances = fields::by_feet(lattice, &near, surface, half + most, progress, |_, foot| match foot {
        Some(foot) if foot.beyond > 1e-6 => (foot.height.abs() - half).max(foot.beyond) as f32,
        foot => foot.map_or(most, |foot| foot.height.abs() - half) as f32,
    })?;
    Ok(fields::field(lattice, &near, distances, most))
}

fn as_a_wall(error: Error, mesh: &Mesh) -> Error {
    let Some(place) = error.place().filter(|_| mesh.edges().open().next().is_some()) else { return error };
    let message = message!(
        "grow-open-shell",
        "The mesh is open near x = {x:.1}, y = {y:.1}, z = {z:.1} mm, so it has no inside. To build it as a shell, give a wall thickness. To build it solid, close it or raise the gap tolerance.",
        x = place[0],
        y = place[1],
        z = place[2]
    );
    Error::new(message).with_place(place).with_setting("wall_thickness")
}

/// With room for a band round all that lies within `reach` of a box.
pub fn lattice([low, high]: [Point3; 2], reach: f64, process: &Process) -> Result<Lattice> {
    // The odd share keeps nodes off faces at round numbers.
    let margin = |pitch: f64| Vector3::repeat(reach + 2.0 * process.layer_height + (BAND as f64 + 8.4142) * pitch);
    let fits = |pitch: &f64| ((high - low + 2.0 * margin(*pitch)) / *pitch).product() <= MOST_NODES;
    let pitches =
        std::iter::successors(Some(PITCH[0]), |share| Some(share * 1.05)).take_while(|share| *share <= PITCH[1]);
    let pitch = pitches.map(|share| share * process.spacing).find(fits).ok_or_else(|| {
        let size = high - low;
        Error::new(message!(
            "grow-too-large",
            "A part of {x:.0} × {y:.0} × {z:.0} mm is too large for curved layers at a spacing of {spacing} mm. Give only what is to be added, or a wider spacing.",
            x = size.x,
            y = size.y,
            z = size.z,
            spacing = process.spacing
        ))
        .with_setting("spacing")
    })?;
    Ok(Lattice::covering([low - margin(pitch), high + margin(pitch)], pitch))
}
