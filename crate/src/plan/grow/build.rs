//! Builds the work stage by stage, each on all that the earlier ones leave.

use super::base::FAR;
use super::beads::{Layer, Piece};
use super::settings::Features;
use super::sheets::{self, Sheet, There};
use super::stages::{BAND, Stage};
use super::work::Work;
use super::{fields, room};
use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::Point3;
use crate::geometry::cloud::Neighbours;
use crate::geometry::isosurface::Lattice;
use crate::geometry::sided::Sided;
use crate::model::nozzle::Head;
use crate::model::process::Process;
use crate::model::stock::{Body, Stock};
use crate::plan::fill::{FillSettings, Filler};

const MOST_STAGES: usize = 8;
/// Less than this many cubes of the spacing is not worth a stage, or a warning.
const CRUMB: f64 = 2.0;

/// All that the beads depend on, besides the work.
#[derive(Clone, PartialEq)]
pub struct Method {
    pub fill: FillSettings,
    /// At a speed of 1.
    pub process: Process,
    pub head: Head,
    pub features: Features,
}

/// Some of the part, as the middles of cells.
#[derive(Default)]
pub struct Cells {
    pub places: Vec<Point3>,
    pub volume: f64,
}

#[derive(Default)]
pub struct Grown {
    /// The layers of each stage.
    pub stages: Vec<Vec<Layer>>,
    /// Of all that was to be added.
    pub volume: f64,
    /// What no stage reaches, and what stands on nothing that is known.
    pub left: Cells,
    pub unknown: Cells,
}

impl Grown {
    /// Adds another's layers, each to the one of its number, as a feature of its own.
    pub fn add(&mut self, other: Self) {
        let pieces = self.stages.iter().flatten().flat_map(|layer| &layer.pieces);
        let feature = pieces.map(|piece| piece.feature + 1).max().unwrap_or(0);
        self.stages.resize_with(self.stages.len().max(other.stages.len()), Vec::new);
        for (own, layers) in self.stages.iter_mut().zip(other.stages) {
            own.resize_with(own.len().max(layers.len()), Layer::default);
            for (own, layer) in own.iter_mut().zip(layers) {
                own.pieces.extend(layer.pieces.into_iter().map(|piece| Piece { feature, ..piece }));
                own.too_thin.extend(layer.too_thin);
            }
        }
        self.volume += other.volume;
        for (own, cells) in [(&mut self.left, other.left), (&mut self.unknown, other.unknown)] {
            own.places.extend(cells.places);
            own.volume += cells.volume;
        }
    }
}

impl Method {
    fn is_crumb(&self, lattice: &Lattice, nodes: &[usize]) -> bool {
        nodes.len() as f64 * lattice.pitch.powi(3) < CRUMB * self.process.spacing.powi(3)
    }

    fn cells(&self, lattice: &Lattice, nodes: &[usize]) -> Cells {
        let nodes = if self.is_crumb(lattice, nodes) { &[] } else { nodes };
        let places = nodes.iter().map(|&node| lattice.position(node)).collect();
        Cells { places, volume: nodes.len() as f64 * lattice.pitch.powi(3) }
    }

    /// `there` is what stands already. With `unless_flat` there is nothing, if one stage of offsets builds it all.
    pub fn grow(&self, work: Work, there: &Stock, unless_flat: bool, progress: Progress) -> Result<Option<Grown>> {
        let mut grown =
            Grown { volume: work.volume(), unknown: self.cells(&work.part, &work.unknown), ..Grown::default() };
        let Work { part, nodes, heights, barred, is_uneven, mut exact_base, .. } = work;
        let (is_crumb, overhang) = (|nodes: &[usize]| self.is_crumb(&part, nodes), self.fill.overhang_angle);
        let mut stage = Stage { is_uneven, ..Stage::new(&part, &nodes, heights, overhang) };
        if unless_flat && is_crumb(&stage.left) {
            return Ok(None);
        }
        let mut built: Option<Lattice> = None;
        while !is_crumb(&stage.nodes) {
            let mut next = None;
            for may_turn in [true, false] {
                if is_crumb(&stage.left) || grown.stages.len() + 1 == MOST_STAGES {
                    break;
                }
                let (whole, heights, stock) = after(built.as_ref(), &stage, there, progress)?;
                let mut cramped = fields::groups(&part, &stage.left);
                cramped.retain(|group| {
                    may_turn && (is_crumb(group) || room::is_cramped(&heights, group, &stock, &self.head))
                });
                if cramped.iter().all(|group| is_crumb(group)) {
                    next = Some((whole, heights));
                    break;
                }
                let mut shaded = cramped.concat();
                shaded.sort_unstable();
                drop((whole, heights));
                stage.turn(&part, &shaded, overhang, is_crumb);
            }
            let base = exact_base.take().filter(|_| !stage.is_uneven);
            grown.stages.push(self.layers(&stage, There { base: base.as_ref(), barred: barred.as_ref() }, progress)?);
            stage.nodes.clear();
            if let Some((whole, heights)) = next {
                (built, stage) = (Some(whole), Stage::new(&part, &stage.left, heights, overhang));
            }
        }
        grown.left = self.cells(&part, &[stage.left, stage.nodes].concat());
        Ok(Some(grown))
    }

    fn layers(&self, stage: &Stage, there: There, progress: Progress) -> Result<Vec<Layer>> {
        let (process, margin) = (&self.process, sheets::margin(stage, self.process.layer_height));
        let crossings: Vec<_> = sheets::crossings(stage, process.layer_height).into_iter().zip(0u32..).collect();
        let mut layers = progress.map("Filling layers", &crossings, |(crossings, number)| {
            let sheet = Sheet::new(stage, there, crossings, *number as usize, [process.layer_height, margin]);
            Layer::fill(&sheet, &Filler::for_layer(&self.fill, process, *number), *number, stage.height.pitch)
        })?;
        if self.features == Features::OneByOne {
            let groups = fields::groups(&stage.edge, &stage.nodes);
            let nodes = groups.iter().enumerate().flat_map(|(at, group)| group.iter().map(move |&node| (at, node)));
            let (features, places): (Vec<_>, Vec<_>) = nodes.map(|(at, node)| (at, stage.edge.position(node))).unzip();
            let index = Neighbours::new(&places);
            for piece in layers.iter_mut().flat_map(|layer| &mut layer.pieces) {
                piece.feature = index.nearest(piece.start().point).map_or(0, |(at, _)| features[at]);
            }
        }
        Ok(layers)
    }
}

/// Once this stage is built too: the field of all stages, the heights above them of what is left, and the stock.
fn after(
    built: Option<&Lattice>,
    stage: &Stage,
    there: &Stock,
    progress: Progress,
) -> Result<(Lattice, Lattice, Stock)> {
    let mut whole = stage.edge.clone();
    whole
        .values
        .iter_mut()
        .zip(built.iter().flat_map(|built| &built.values))
        .for_each(|(own, old)| *own = own.min(*old));
    let (skin, band) = (Sided::new(fields::skin(&whole)), fields::around(&whole, &stage.left, BAND));
    let heights = fields::distances(&whole, &band, &skin, |node| whole.values[node] < 0.0, FAR, progress)?;
    Ok((whole, heights, there.clone().with(Body::surface(skin.mesh))))
}
