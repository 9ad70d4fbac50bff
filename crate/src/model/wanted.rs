//! The metal that each layer is meant to add, which a build is levelled toward and judged by.

use super::memo::Kept;
use crate::geometry::{Point3, Region, Vector3};

#[derive(Clone, Default)]
pub enum Wanted {
    /// The planner judges its beads in a way of its own.
    #[default]
    Unsaid,
    /// For each layer: its number, the height that it is laid on, and which of the sections it fills.
    Flat { layers: Vec<(u32, f64, usize)>, sections: Kept<Vec<Vec<Region>>> },
    /// Patches with the number of their layer, in order.
    Curved(Vec<(u32, Kept<Vec<Patch>>)>),
}

impl Wanted {
    /// What a flat layer fills.
    pub fn section(&self, layer: u32) -> Option<&[Region]> {
        let Self::Flat { layers, sections } = self else { return None };
        Some(&sections[layers[layers.binary_search_by_key(&layer, |own| own.0).ok()?].2])
    }

    /// Layers must come in order.
    pub fn add_curved(&mut self, layer: u32, patches: Kept<Vec<Patch>>) {
        match self {
            Self::Curved(layers) => layers.push((layer, patches)),
            _ => *self = Self::Curved(vec![(layer, patches)]),
        }
    }
}

/// A small piece of the surface that a layer is laid on. There are millions, so it is in single precision.
#[derive(Debug, Clone, Copy)]
pub struct Patch {
    point: [f32; 3],
    normal: [f32; 3],
    /// In mm², times the thickness wanted in nominal layers.
    pub metal: f32,
    /// Whether it lies clear of the layer's edge, where beads slope away.
    pub is_inner: bool,
}

impl Patch {
    /// The most that a patch is across, in spacings.
    pub const SIZE: f64 = 0.7;

    pub fn point(&self) -> Point3 {
        self.point.map(f64::from).into()
    }

    pub fn normal(&self) -> Vector3 {
        self.normal.map(f64::from).into()
    }

    /// Joins scraps of a surface, each with its point, normal, metal and whether it is inner, cube by cube.
    pub fn gather(scraps: impl Iterator<Item = (Point3, Vector3, f64, bool)>, spacing: f64) -> Vec<Self> {
        let keyed = scraps.filter(|scrap| scrap.2 > 0.0).map(|scrap| {
            // The two faces of a thin wall are kept apart.
            let face = scrap.1.iamax() as u8 * 2 + u8::from(scrap.1[scrap.1.iamax()] > 0.0);
            ((scrap.0.coords.map(|along| (along / (Self::SIZE * spacing)).floor() as i32).data.0, face), scrap)
        });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_by_key(|(key, _)| *key);
        let patch = |run: &[(_, (Point3, Vector3, f64, bool))]| {
            let (mut point, mut normal, mut metal, mut inner) = (Vector3::zeros(), Vector3::zeros(), 0.0, 0.0);
            for (_, own) in run {
                point += own.0.coords * own.2;
                normal += own.1 * own.2;
                (metal, inner) = (metal + own.2, inner + if own.3 { own.2 } else { 0.0 });
            }
            Self {
                point: (point / metal).cast().into(),
                normal: normal.normalize().cast().into(),
                metal: metal as f32,
                is_inner: inner > metal / 2.0,
            }
        };
        keyed.chunk_by(|one, other| one.0 == other.0).map(patch).collect()
    }
}
