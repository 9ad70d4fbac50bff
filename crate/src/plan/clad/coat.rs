//! The first layer's tracks, which depend on no speed, power or order.

use super::field::{Layout, Sheet, Source};
use super::skin::{Faces, Skin};
use super::tracks::{self, Track};
use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::tree::BoxTree;
use crate::model::wanted::Patch;

/// The first layer on one piece.
pub struct Coat {
    pub piece: usize,
    pub tree: BoxTree,
    /// Where the tracks of every layer set out from.
    pub source: Source,
    pub tracks: Vec<Track>,
    /// For each vertex, whether it lies over two spacings in from the edge.
    pub inner: Vec<bool>,
    /// The edge, as chains of vertices.
    pub boundaries: Vec<Vec<usize>>,
}

impl Coat {
    /// What a layer is to add to this piece's skin, or to an offset of it. Its edge is left to slope.
    pub fn patches(&self, skin: &Skin, spacing: f64) -> Vec<Patch> {
        let scraps = skin
            .vertex_areas()
            .into_iter()
            .enumerate()
            .map(|(at, area)| (skin.vertices[at], skin.normals[at], area, self.inner[at]));
        Patch::gather(scraps, spacing)
    }

    /// In the order of cladding.
    pub fn all(pieces: &[Skin], layout: &Layout, spacing: f64, progress: Progress) -> Result<Vec<Self>> {
        let mut order: Vec<usize> = (0..pieces.len()).collect();
        if let Some(pick) = layout.first_pick() {
            // The piece that was picked sets the direction for the others.
            let away = |piece: usize| pieces[piece].nearest_triangle(pick).map_or(f64::MAX, |(distance, _)| distance);
            order.sort_by_cached_key(|&piece| away(piece).to_bits());
        }
        let mut coats: Vec<Self> = Vec::new();
        for piece in order {
            progress.report("Spacing the tracks", coats.len() as f64 / pieces.len() as f64)?;
            let (sheet, tree) = (Sheet::new(&pieces[piece]), pieces[piece].tree());
            let faces = Faces::with(sheet.skin, &tree);
            let source = layout.source(&sheet, &faces, coats.first().map(|first| &first.source), spacing)?;
            let tracks = tracks::lay(&sheet, &faces, &source, layout, spacing, 0);
            let inner =
                sheet.distances_from_boundary(3.0 * spacing).iter().map(|&inset| inset > 2.0 * spacing).collect();
            coats.push(Self { piece, tree, source, tracks, inner, boundaries: sheet.boundaries() });
        }
        Ok(coats)
    }
}
