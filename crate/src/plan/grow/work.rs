//! What is to be added: the part less the base, with its allowance, on a lattice.

use super::fields;
use super::stages::{BAND, Ground};
use crate::base::progress::Progress;
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Mesh, Solid, Vector3};
use crate::model::process::Process;
use crate::plan::fill::FillSettings;
use crate::{Error, Message, Result};

/// The lattice's pitch in spacings: as it should be, and at most for a large part.
const PITCH: [f64; 2] = [0.4, 0.6];
/// Each takes about 30 bytes.
const MOST_NODES: f64 = 24e6;

pub struct Work {
    /// Negative within the part.
    pub part: Lattice,
    /// The nodes that are to be built.
    pub nodes: Vec<usize>,
    /// The base's surface, and which nodes it holds.
    base: Option<(Mesh, Vec<bool>)>,
}

impl Work {
    pub fn new(
        part: &Solid,
        base: Option<(&Solid, &Mesh)>,
        settings: &FillSettings,
        process: &Process,
        progress: Progress,
    ) -> Result<Self> {
        let lattice = lattice(part, settings.allowance, process)?;
        let inside = |solid: &Solid| fields::inside(&lattice, solid, settings.gap_tolerance, progress);
        let holds = inside(part)?;
        let base = base.map(|(solid, mesh)| Ok::<_, Error>((mesh.clone(), inside(solid)?))).transpose();
        let base = base.map_err(|error| error.within(Message::label("Base")))?;
        let is_free = |node: usize| base.as_ref().is_none_or(|(_, holds)| !holds[node]);
        let nodes: Vec<usize> = (0..holds.len()).filter(|&node| holds[node] && is_free(node)).collect();
        let mut work = Self { part: lattice, nodes, base };

        // Where the part repeats the base in other facets, the slivers between the two are not to be built.
        let (least, reach) = (0.25 * process.layer_height.min(work.part.pitch) as f32, 2.0 * work.part.pitch);
        let heights = work.ground().heights(&work.part, &work.nodes, progress)?;
        work.nodes.retain(|&node| heights.values[node] > least);
        let band = fields::around(&work.part, &work.nodes, BAND);
        work.part = fields::distances(&work.part, &band, &part.skin(), |node| holds[node], reach, progress)?;
        if settings.allowance > 0.0 {
            work.add_stock(settings.allowance, &band, least, progress)?;
        }
        Ok(work)
    }

    pub fn ground(&self) -> Ground<'_> {
        self.base.as_ref().map_or(Ground::Plate, |(mesh, holds)| Ground::Base(mesh, holds))
    }

    /// Round what is added, and not round the base that the part may hold too.
    fn add_stock(&mut self, allowance: f64, band: &[usize], least: f32, progress: Progress) -> Result<()> {
        let pitch = self.part.pitch;
        let wider = fields::around(&self.part, &self.nodes, BAND + 1 + (allowance / pitch).ceil() as usize);
        let heights = self.ground().heights(&self.part, &wider, progress)?;
        band.iter().for_each(|&node| self.part.values[node] = self.part.values[node].max(least - heights.values[node]));
        let (skin, is_inside) = (fields::skin(&self.part), |node: usize| self.part.values[node] < 0.0);
        self.part = fields::distances(&self.part, &wider, &skin, is_inside, allowance + 2.0 * pitch, progress)?;
        self.part.values.iter_mut().for_each(|value| *value -= allowance as f32);
        self.nodes =
            wider.into_iter().filter(|&node| self.part.values[node] < 0.0 && heights.values[node] > least).collect();
        Ok(())
    }
}

fn lattice(part: &Solid, allowance: f64, process: &Process) -> Result<Lattice> {
    let [low, high] = part.bounds();
    // The odd share keeps nodes off faces at round numbers.
    let margin = |pitch: f64| Vector3::repeat(allowance + (BAND as f64 + 4.4142) * pitch);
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
