//! A piece of a layer laid flat: its outline for the fill, and the way back onto the layer.

use super::outline::{Corner, outlines};
use super::sheets::{Sheet, Spot};
use super::unroll::unroll;
use crate::base::order::Order;
use crate::geometry::tree::BoxTree;
use crate::geometry::{Mesh, Point2, Point3, Region, Ring, Vector3, bounds, planar, region, triangle};

/// A piece is halved if over this share of it is stretched or squeezed by more than the second figure.
const DISTORTED: [f64; 2] = [0.03, 1.35];
const MOST_HALVINGS: usize = 6;
/// Passes of smoothing along a cut, which follows the cells.
const CUT_SMOOTHING: usize = 8;

pub struct Chart<'a> {
    sheet: &'a Sheet,
    flat: Mesh,
    tree: BoxTree,
    /// For each flat vertex, the sheet's, and the sheet's area for each unit of flat area there.
    sources: Vec<usize>,
    stretch: Vec<f64>,
    pub regions: Vec<Region>,
}

/// Charts that tile a piece of the sheet. `aside` says to which side of a ring its unrolling starts.
pub fn charts(sheet: &Sheet, piece: Vec<usize>, aside: Vector3, pitch: f64) -> Vec<Chart<'_>> {
    let (mut pending, mut charts) = (vec![(piece, 0)], Vec::new());
    while let Some((mut piece, halvings)) = pending.pop() {
        let [low, high] = bounds(piece.iter().flat_map(|&at| sheet.mesh.corners(at))).unwrap_or_default();
        let chart = Chart::new(sheet, &piece, nalgebra::center(&low, &high) + 0.1 * (high - low).norm() * aside, pitch);
        if halvings == MOST_HALVINGS || piece.len() < 200 || chart.is_faithful() {
            charts.push(chart);
            continue;
        }
        let axis = (high - low).imax();
        let along = |at: usize| sheet.mesh.corners(at).iter().map(|corner| corner[axis]).sum::<f64>();
        piece.order_by(|&one, &other| along(one).total_cmp(&along(other)));
        let halves = piece.chunks(piece.len().div_ceil(2)).flat_map(|half| sheet.pieces(half.iter().copied()));
        pending.extend(halves.map(|half| (half, halvings + 1)));
    }
    charts
}

impl<'a> Chart<'a> {
    fn new(sheet: &'a Sheet, piece: &[usize], near: Point3, pitch: f64) -> Self {
        let (flat, sources) = unroll(sheet, piece, near, 2.0 * pitch);
        let mut areas = vec![[0.0; 2]; sources.len()];
        for at in 0..flat.triangles.len() {
            let corners = flat.vertices_of(at);
            let curved = triangle::vector_area(corners.map(|corner| sheet.mesh.vertices[sources[corner]])).norm();
            corners.into_iter().for_each(|corner| {
                areas[corner] = [areas[corner][0] + curved, areas[corner][1] + flat.vector_area(at).z]
            });
        }
        let stretch = areas.into_iter().map(|[curved, flat]| (curved / flat.max(1e-12)).clamp(0.3, 3.0)).collect();
        let edge: Vec<f64> = sources.iter().map(|&source| sheet.edge[source]).collect();
        let regions = region::from_wound(&rings(&flat, &edge));
        Self { sheet, tree: flat.tree(), flat, sources, stretch, regions }
    }

    /// Whether it keeps its areas, and does not lie over itself.
    fn is_faithful(&self) -> bool {
        let strained = self.stretch.iter().filter(|stretch| stretch.max(1.0 / **stretch) > DISTORTED[1]).count();
        let whole = rings(&self.flat, &vec![-1.0; self.sources.len()]);
        let wound: f64 = whole.iter().map(|ring| planar::signed_area(ring)).sum();
        strained as f64 <= DISTORTED[0] * self.stretch.len() as f64
            && region::area(&region::from_wound(&whole)) > 0.995 * wound
    }

    /// The place on the sheet, and the stretch there.
    pub fn at(&self, point: Point2) -> (Spot, f64) {
        let point = planar::at_height(point, 0.0);
        let nearest =
            self.tree.nearest(point, f64::MAX.sqrt(), |at| triangle::squared_distance(self.flat.corners(at), point));
        let nearest = nearest.map_or(0, |(at, _)| at);
        let (corners, weights) =
            (self.flat.vertices_of(nearest), triangle::nearest_weights(self.flat.corners(nearest), point));
        let stretch = (0..3).map(|at| self.stretch[corners[at]] * weights[at]).sum();
        (self.sheet.spot(&[0, 1, 2].map(|at| (self.sources[corners[at]], weights[at]))), stretch)
    }
}

/// The rings round the part of a flat mesh where `edge` is negative.
fn rings(flat: &Mesh, edge: &[f64]) -> Vec<Ring> {
    let smoothed = |corners: &Vec<Corner>| {
        let (mut ring, count): (Ring, _) =
            (corners.iter().map(|corner| corner.place(flat).xy()).collect(), corners.len());
        let on_cut: Vec<usize> = (0..count).filter(|&at| corners[at].is_on_cut()).collect();
        for &at in (0..CUT_SMOOTHING).flat_map(|_| &on_cut) {
            ring[at] = ring[at].lerp(&nalgebra::center(&ring[(at + count - 1) % count], &ring[(at + 1) % count]), 0.5);
        }
        ring
    };
    outlines(flat, edge).iter().map(smoothed).collect()
}
