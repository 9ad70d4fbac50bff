//! Cuts a part into the sections to fill, and refuses plans of an absurd size before any work.

use super::settings::FillSettings;
use crate::base::progress::Progress;
use crate::geometry::region::{self, Corners};
use crate::geometry::{Mesh, Model, Region, Slab, Slices, Solid, Vector3, planar};
use crate::model::import::ImportSettings;
use crate::model::memo::Kept;
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::model::wanted::Wanted;
use crate::plan::Request;
use crate::{Error, Result};

const MOST_LAYERS: f64 = 100_000.0;
/// In square spacings: one layer's box, and the sum of all sections.
const LARGEST_BOX: f64 = 9e6;
const LARGEST_TOTAL: f64 = 1e8;

/// A part's layers. Consecutive layers that are the same share one section. Clones are cheap.
#[derive(Clone, PartialEq)]
pub struct Layers {
    pub sections: Kept<Vec<Vec<Region>>>,
    pub layers: Vec<Layer>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layer {
    pub number: u32,
    /// The height that it is laid on.
    pub z: f64,
    pub section: usize,
}

/// All that slicing reads besides the part.
#[derive(PartialEq)]
struct Slicing {
    base: f64,
    first: u32,
    step: f64,
    allowance: f64,
    gap_tolerance: f64,
}

impl Layers {
    /// All the layers of a file's part, and a surface to show it by.
    pub fn of(request: &mut Request, settings: &FillSettings, process: &Process) -> Result<(Self, Mesh)> {
        let part = request.open("part")?;
        let shift = request.earlier.map(|_| shift(request, &part.model)).transpose()?;
        let solid = Solid::placed(&part.model, shift)?;
        request.rise = solid.rise();
        let slicing = Slicing::checked(&solid, settings, process, solid.bounds()[0].z, 0)?;
        let kept = request.keep((part.clone(), shift, slicing), |(part, shift, slicing), progress, warnings| {
            slicing.layers(&Solid::placed(&part.model, *shift)?, progress, warnings)
        })?;
        Ok((Self::clone(&kept), solid.skin()))
    }

    pub fn wanted(&self) -> Wanted {
        let layers = self.layers.iter().map(|layer| (layer.number, layer.z, layer.section)).collect();
        Wanted::Flat { layers, sections: self.sections.clone() }
    }

    pub fn slices(&self, process: &Process) -> Slices {
        let slab = |layer: &Layer| Slab {
            bottom: layer.z,
            top: layer.z + process.layer_height,
            regions: self.sections[layer.section].clone(),
        };
        Slices { slabs: self.layers.iter().map(slab).collect() }
    }

    /// The layers from height `base` to the top, numbered from `first`.
    pub fn cut(
        request: &mut Request,
        solid: &Solid,
        settings: &FillSettings,
        process: &Process,
        base: f64,
        first: u32,
    ) -> Result<Self> {
        Slicing::checked(solid, settings, process, base, first)?.layers(solid, request.progress, &mut request.warnings)
    }
}

/// How far a later operation's part is moved from its file's own coordinates.
fn shift(request: &Request, model: &Model) -> Result<Vector3> {
    match model {
        Model::Contours { regions, .. } => {
            request.footing(region::all_rings(regions).flatten().map(|&corner| planar::at_height(corner, 0.0)))
        }
        Model::Slices(_) => Ok(request.settings::<ImportSettings>()?.origin.unwrap_or_default().into()),
        // The reader has moved it by the origin.
        _ => Ok(Vector3::zeros()),
    }
}

impl Slicing {
    fn checked(solid: &Solid, settings: &FillSettings, process: &Process, base: f64, first: u32) -> Result<Self> {
        let FillSettings { allowance, gap_tolerance, .. } = *settings;
        let slicing = Self { base, first, step: process.layer_height, allowance, gap_tolerance };
        crate::plan::size::Size::check_solid(solid, gap_tolerance, process)?;
        check_size(solid, settings, process, slicing.own_count(solid) + slicing.stock_count())?;
        Ok(slicing)
    }

    fn own_count(&self, solid: &Solid) -> f64 {
        ((solid.bounds()[1].z - self.base) / self.step).round().max(0.0)
    }

    fn stock_count(&self) -> f64 {
        (self.allowance / self.step - 1e-9).ceil().max(0.0)
    }

    fn layers(&self, solid: &Solid, progress: Progress, warnings: &mut Vec<Warning>) -> Result<Layers> {
        let Self { base, first, step, .. } = *self;
        let (top, own_count) = (solid.bounds()[1].z, self.own_count(solid));
        let numbers: Vec<u32> = (0..(own_count + self.stock_count()) as u32).collect();
        let cuts = progress.map("Slicing", &numbers, |&number| {
            // Stock on top repeats the last section.
            let middle = base + (f64::from(number).min(own_count - 1.0) + 0.5) * step;
            solid
                .section(middle.min(top - 1e-4), self.gap_tolerance)
                .map_err(|error| error.within(message!("layer", "Layer {layer}", layer = first + number)))
        })?;
        let layer_of = |index: usize, section: usize| Layer {
            number: first + index as u32,
            z: base + index as f64 * step,
            section,
        };

        let gaps: Vec<_> = cuts
            .iter()
            .enumerate()
            .flat_map(|(index, cut)| cut.bridged.iter().map(move |gap| (layer_of(index, 0), gap)))
            .collect();
        if let Some((layer, gap)) = gaps.iter().max_by(|one, other| one.1.width.total_cmp(&other.1.width)) {
            let (x, y) = (gap.place.x, gap.place.y);
            let message = message!(
                "gaps-in-sections",
                "The mesh is not closed. Gaps closed in its sections: {count}. The widest, {width:.3} mm, is in layer {layer} at x = {x:.2}, y = {y:.2}.",
                count = gaps.len(),
                width = gap.width,
                layer = layer.number,
                x,
                y
            );
            warnings.push(Warning::new(message).in_layer(layer.number).with_place([x, y, layer.z]));
        }

        let holes = cuts.iter().enumerate().flat_map(|(index, cut)| cut.roofless.iter().map(move |hole| (index, hole)));
        if let Some((index, hole)) = holes.max_by(|one, other| one.1.area.total_cmp(&other.1.area)) {
            let (layer, x, y) = (layer_of(index, 0), hole.place.x, hole.place.y);
            let message = message!(
                "hole-in-top",
                "The mesh has a hole of about {area:.0} mm² over x = {x:.1}, y = {y:.1}. It is filled as if it were closed there. A surface with no thickness goes to the sweep planner.",
                area = hole.area.ceil(),
                x,
                y
            );
            warnings.push(Warning::new(message).in_layer(layer.number).with_place([x, y, layer.z]));
        }

        let (mut sections, mut layers) = (Vec::<Vec<Region>>::new(), Vec::new());
        for (index, cut) in cuts.into_iter().enumerate() {
            if !sections.last().is_some_and(|last| are_same(last, &cut.regions)) {
                sections.push(cut.regions);
            }
            layers.push(layer_of(index, sections.len() - 1));
        }
        if self.allowance > 0.0 {
            sections = self.with_stock(&sections, &mut layers, progress)?;
        }
        Ok(Layers { sections: Kept::new(sections), layers })
    }

    /// Grows each section sideways, and over every upward face within the allowance below it.
    fn with_stock(
        &self,
        sections: &[Vec<Region>],
        layers: &mut [Layer],
        progress: Progress,
    ) -> Result<Vec<Vec<Region>>> {
        let depth = self.stock_count() as usize;
        let mut windows: Vec<[usize; 2]> = Vec::new();
        let own: Vec<usize> = layers.iter().map(|layer| layer.section).collect();
        for (index, layer) in layers.iter_mut().enumerate() {
            let window = [own[index.saturating_sub(depth)], own[index]];
            if windows.last() != Some(&window) {
                windows.push(window);
            }
            layer.section = windows.len() - 1;
        }
        progress.map("Adding stock", &windows, |&[lowest, highest]| {
            let united =
                region::from_wound(sections[lowest..=highest].iter().flat_map(|section| region::all_rings(section)));
            Ok(region::offset(&united, self.allowance, Corners::Sharp))
        })
    }
}

fn are_same(one: &[Region], other: &[Region]) -> bool {
    let shape = |section: &[Region]| region::all_rings(section).map(Vec::len).collect::<Vec<_>>();
    let mut pairs = region::all_rings(one).flatten().zip(region::all_rings(other).flatten());
    shape(one) == shape(other) && pairs.all(|(one, other)| (one - other).norm() < 1e-4)
}

fn check_size(solid: &Solid, settings: &FillSettings, process: &Process, count: f64) -> Result<()> {
    let [low, high] = solid.bounds();
    let (size, spacing) = (high - low, process.spacing);
    let measures =
        message!("part-measures", "The part measures {x:.3} × {y:.3} × {z:.3} mm", x = size.x, y = size.y, z = size.z);
    if count < 1.0 || size.x.max(size.y) + 2.0 * settings.allowance < spacing / 2.0 {
        let message = message!(
            "part-too-small",
            "{measures}, too small for beads {spacing} mm apart and {layer_height:.3} mm high. If the file is in metres or inches, give its unit.",
            measures,
            spacing,
            layer_height = process.layer_height
        );
        return Err(Error::new(message).with_setting("unit"));
    }
    if count > MOST_LAYERS {
        return Err(Error::new(message!(
            "part-too-many-layers",
            "{measures}, which makes {count} layers; the limit is {MOST_LAYERS}.",
            measures,
            count,
            MOST_LAYERS
        ))
        .with_setting("layer_height"));
    }
    // The longer side counts for both when scan lines run at an angle.
    let span = (size.xy().norm() + 4.0 * settings.allowance) / spacing;
    if span * span / 2.0 > LARGEST_BOX {
        let message = message!(
            "part-too-wide",
            "{measures}, which is {span:.0} beads across; the limit is {most:.0}.",
            measures,
            span,
            most = (2.0 * LARGEST_BOX).sqrt()
        );
        return Err(Error::new(message).with_setting("spacing"));
    }
    if count * span * span / 2.0 > LARGEST_TOTAL {
        let areas = (0..8).filter_map(|probe| {
            solid.section(low.z + size.z * (f64::from(probe) + 0.5) / 8.0, settings.gap_tolerance).ok()
        });
        let length = count * areas.map(|section| region::area(&section.regions)).sum::<f64>() / 8.0 / spacing;
        if length / spacing > LARGEST_TOTAL {
            let message = message!(
                "part-too-much-bead",
                "{measures}, which takes about {length:.0} km of bead; the limit at this spacing is {most:.0} km.",
                measures,
                length = length / 1e6,
                most = LARGEST_TOTAL * spacing / 1e6
            );
            return Err(Error::new(message).with_setting("spacing"));
        }
    }
    Ok(())
}
