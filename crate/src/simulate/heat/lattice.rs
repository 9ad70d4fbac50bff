//! The finest cells: where they lie, and which of them the plate and the base fill.

use nalgebra::Rotation3;

use super::tree::{Key, Sums};
use crate::Move;
use crate::base::order::Order;
use crate::geometry::cloud::Plane;
use crate::geometry::sided::Sided;
use crate::geometry::{Mesh, Point3, Vector3, bounds, triangle};
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::model::stock::{Kind, Stock};

/// In mm: how far a plate that is not given reaches past the work, and its thickness.
const USUAL_PLATE: [f64; 2] = [25.0, 20.0];
/// In mm. Stock farther from the beads is left out: a plate has lost its heat to the gas by then.
const REACH: f64 = 300.0;
/// Cells grow until there are no more columns, cells of beads, and cells along a side than these.
const MOST_COLUMNS: f64 = 1e6;
const MOST_CELLS: f64 = 1.2e6;
const MOST_ALONG: f64 = 16_000.0;
/// A cube is no more layers high than this, or its first layer would touch too little of what it is laid on.
const CUBE_LAYERS: f64 = 3.5;
/// In layers: how far a helix strays from the level of its turn.
const HELIX_SLACK: f64 = 1.05;

/// Moves that lay beads, with how far their points lie off the work.
#[derive(Clone, Copy)]
pub struct Laid<'a> {
    pub moves: &'a [Move],
    pub process: &'a Process,
    pub raised: f64,
}

impl Laid<'_> {
    /// Both ends of each laser-on move, on the work, with the move.
    fn feet(&self) -> impl Iterator<Item = (Pose, &Move)> {
        let pairs = self.moves.windows(2).filter(|pair| pair[1].laser());
        pairs.flat_map(|pair| pair.iter().map(|end| (end.pose().backed_off(-self.raised), &pair[1])))
    }

    fn volume(&self) -> f64 {
        let pairs = self.moves.windows(2).filter(|pair| pair[1].laser());
        pairs.map(|pair| (pair[1].point() - pair[0].point()).norm() * self.process.section_at(pair[1].speed)).sum()
    }
}

/// Cell (i, j, k) spans from i to i + 1, and so on. The plate's top is at k = 0.
pub struct Lattice {
    turn: Rotation3<f64>,
    origin: Point3,
    /// Of a cell, in mm.
    pub size: Vector3,
    /// Flat cells are joined this many times in height alone, so that larger nodes are about cubic.
    pub lag: u8,
    /// If the layers are flat, and a cell is one of them high: the k of the first.
    pub first_layer: Option<i32>,
    /// As it was given or derived, if the work stands on one.
    pub plate: Option<[f64; 3]>,
    /// The length and width of the first layer, if the plate is too small for it.
    pub overhang: Option<[f64; 2]>,
    /// The box that holds every cell, its upper side left out.
    pub span: [Key; 2],
    /// For each i and j of that box, the runs of k that the stock fills, from the lowest.
    columns: Vec<Vec<[i32; 2]>>,
}

impl Lattice {
    /// For the last of `all`, which stands on the others and on the stock. The plate is centred under the first.
    pub fn new(all: &[Laid], stock: &Stock, plate_size: Option<[f64; 3]>) -> Self {
        let (own, base) = (&all[all.len() - 1], stock.only(|kind| kind == Kind::Base));
        let under_first = || all[0].feet().next().map(|(foot, _)| Plane { point: foot.point, normal: foot.axis });
        let plane = stock.plate.or_else(|| under_first().filter(|_| base.is_bare()));
        let turn = plane
            .map_or(Some(Rotation3::identity()), |plane| Rotation3::rotation_between(&plane.normal, &Vector3::z()));
        let turn = turn
            .unwrap_or(Rotation3::from_matrix_unchecked(nalgebra::Matrix3::from_diagonal(&[1.0, -1.0, -1.0].into())));
        let box_of = |beads: &[Laid]| {
            bounds(beads.iter().flat_map(Laid::feet).map(|(foot, _)| turn * foot.point)).unwrap_or_default()
        };
        let (beads, first, last) = (box_of(all), box_of(&all[..1]), box_of(&all[all.len() - 1..]));
        let work = bounds(base.whole().points().map(|point| turn * point).chain(beads)).unwrap_or_default();

        let ([margin, thickness], centre) = (USUAL_PLATE, |[low, high]: [Point3; 2]| low.lerp(&high, 0.5));
        let usual = [work[1].x - work[0].x + 2.0 * margin, work[1].y - work[0].y + 2.0 * margin, thickness];
        let plate = plate_size.unwrap_or(usual.map(f64::round));
        let top = plane.map_or(last[0].z, |plane| (turn * plane.point).z);
        let middle = centre(if plate_size.is_some() { first } else { work });
        let slab = [-0.5, 0.5]
            .map(|way| Point3::new(middle.x + way * plate[0], middle.y + way * plate[1], top + (way - 0.5) * plate[2]));
        let depth = Vector3::repeat(if base.is_bare() { 0.0 } else { plate[2] });
        let whole =
            bounds(plane.iter().flat_map(|_| slab).chain([work[0] - depth, work[1] + depth])).unwrap_or_default();
        let near =
            [whole[0].sup(&(beads[0] - Vector3::repeat(REACH))), whole[1].inf(&(beads[1] + Vector3::repeat(REACH)))];

        // Thicker layers of an earlier operation would leave lower cells empty.
        let thickest = all.iter().map(|laid| laid.process.layer_height).fold(0.0, f64::max);
        let spacing = own.process.spacing;
        let (layer_height, extent) = (own.process.layer_height, near[1] - near[0]);
        // On a base, a bead that was put in its layer's cell might not touch it.
        let slack = if base.is_bare() { HELIX_SLACK } else { 0.02 };
        let is_fine = thickest <= 2.0 * layer_height && extent.z / layer_height < MOST_ALONG;
        let first_layer = flat_from(own, turn, top, slack).filter(|_| is_fine && base.whole().scans().next().is_none());
        let spacing =
            if first_layer.is_some() { spacing } else { spacing.min(CUBE_LAYERS * layer_height).max(thickest) };
        let volume: f64 = all.iter().map(Laid::volume).sum();
        let side = spacing.max((extent.x * extent.y / MOST_COLUMNS).sqrt()).max(extent.max() / MOST_ALONG).max(
            if first_layer.is_some() {
                (volume / layer_height / MOST_CELLS).sqrt()
            } else {
                libm::cbrt(volume / MOST_CELLS)
            },
        );
        // A whole number of cells spans the plate.
        let fitted =
            |length: f64| if plane.is_some() && length > side { length / (length / side).round() } else { side };
        let size =
            Vector3::new(fitted(plate[0]), fitted(plate[1]), if first_layer.is_some() { layer_height } else { side });
        let skipped = (near[0] - slab[0]).component_div(&size).map(f64::floor).component_mul(&size);
        let origin = Point3::new(slab[0].x + skipped.x, slab[0].y + skipped.y, top);

        let cells = |corner: Point3| (corner - origin).component_div(&size);
        let spare = 3 + (thickest / size.min()).ceil() as i32;
        let span: [Key; 2] =
            [(near[0], -spare), (near[1], spare)].map(|(corner, by)| cells(corner).map(|at| at as i32 + by).into());
        let count = (span[1][0] - span[0][0]) as usize * (span[1][1] - span[0][1]) as usize;
        // To the power of two that is nearest in ratio, or a little under.
        let lag = ((1.3 * size.x / size.z) as u32).clamp(1, 64).ilog2() as u8;
        let foot = bounds(all[0].feet().take_while(|(_, step)| step.layer == 0).map(|(foot, _)| turn * foot.point));
        let sticks_out =
            |[low, high]: &[Point3; 2]| (slab[0] - low).xy().max().max((high - slab[1]).xy().max()) > spacing;
        let overhang =
            foot.filter(|foot| plane.is_some() && sticks_out(foot)).map(|[low, high]| (high - low).xy().into());
        let mut lattice = Self {
            turn,
            lag,
            overhang,
            origin,
            size,
            first_layer,
            plate: plane.map(|_| plate),
            span,
            columns: vec![Vec::new(); count],
        };
        if plane.is_some() {
            lattice.fill_box(slab.map(cells));
        }
        base.whole().surfaces().for_each(|mesh| lattice.fill_behind(mesh, plate[2]));
        for (points, pitch) in base.whole().scans() {
            let half = Vector3::new(pitch, pitch, 0.0).component_div(&size) / 2.0;
            for place in points.iter().map(|&point| cells(turn * point)) {
                let floor = if plane.is_some() { 0.0 } else { place.z - plate[2] / size.z };
                lattice.fill_box([Vector3::new(place.x, place.y, floor.min(place.z)) - half, place + half]);
            }
        }
        lattice
    }

    /// In cells.
    pub fn place(&self, point: Point3) -> Vector3 {
        (self.turn * point - self.origin).component_div(&self.size)
    }

    pub fn point(&self, place: Vector3) -> Point3 {
        self.turn.inverse() * (self.origin + place.component_mul(&self.size))
    }

    /// Of a node of this level, in cells.
    pub fn sides(&self, level: u8) -> Key {
        let across = 1 << level.saturating_sub(self.lag);
        [across, across, 1 << level]
    }

    /// The areas of a cell's faces across x, y and z.
    pub fn faces(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.size.product() / self.size[axis])
    }

    fn number(&self, i: i32, j: i32) -> Option<usize> {
        let [low, high] = self.span;
        let is_inside = (low[0]..high[0]).contains(&i) && (low[1]..high[1]).contains(&j);
        is_inside.then(|| (i - low[0]) as usize * (high[1] - low[1]) as usize + (j - low[1]) as usize)
    }

    fn column(&self, i: i32, j: i32) -> &[[i32; 2]] {
        self.number(i, j).map_or(&[], |number| &self.columns[number])
    }

    pub fn holds(&self, [i, j, k]: Key) -> bool {
        self.column(i, j).iter().any(|run| (run[0]..run[1]).contains(&k))
    }

    fn fill(&mut self, i: i32, j: i32, [from, to]: [i32; 2]) {
        let mut new = [from.max(self.span[0][2]), to.min(self.span[1][2])];
        let Some(number) = self.number(i, j).filter(|_| new[0] < new[1]) else { return };
        let column = &mut self.columns[number];
        column.retain(|run| {
            let is_apart = run[1] < new[0] || new[1] < run[0];
            if !is_apart {
                new = [new[0].min(run[0]), new[1].max(run[1])];
            }
            is_apart
        });
        column.insert(column.partition_point(|run| run[0] < new[0]), new);
    }

    /// The cells whose centres lie in a box, and at least one each way.
    fn fill_box(&mut self, [low, high]: [Vector3; 2]) {
        let range = |axis: usize| {
            let end = high[axis].round() as i32;
            (low[axis].round() as i32).min(end - 1).max(self.span[0][axis])..end.min(self.span[1][axis])
        };
        let (across, along, up) = (range(0), range(1), range(2));
        across.for_each(|i| along.clone().for_each(|j| self.fill(i, j, [up.start, up.end])));
    }

    /// The inside of a closed surface. Of an open one, what lies up to `depth` mm behind it.
    fn fill_behind(&mut self, mesh: &Mesh, depth: f64) {
        let is_closed = mesh.edges().open().next().is_none();
        let mut placed = mesh.clone();
        placed.vertices.iter_mut().for_each(|vertex| *vertex = self.place(*vertex).into());
        let (Some([low, high]), surface) = (bounds(placed.vertices.iter().copied()), Sided::new(placed)) else {
            return;
        };
        if is_closed {
            let range = |axis: usize| {
                (low[axis] as i32 - 1).max(self.span[0][axis])..(high[axis] as i32 + 1).min(self.span[1][axis])
            };
            let (across, along, height) = (range(0), range(1), high.z - low.z + 2.0);
            for (i, j) in across.flat_map(|i| along.clone().map(move |j| (i, j))) {
                // A hair off the centre, where a drawn part is apt to have an edge.
                let from = Point3::new(f64::from(i) + 0.500_13, f64::from(j) + 0.500_29, low.z - 1.0);
                let mut crossings = surface.crossings(from, Vector3::z() * height);
                crossings.order_by(|one, other| one.0.total_cmp(&other.0));
                let mut inside = 0;
                for pair in crossings.windows(2) {
                    inside += if pair[0].1 { -1 } else { 1 };
                    let [enters, leaves] = [pair[0].0, pair[1].0].map(|share| (from.z + share * height).round() as i32);
                    if inside > 0 {
                        self.fill(i, j, [enters.min(leaves - 1), leaves]);
                    }
                }
            }
            return;
        }
        // Half a cell apart, so that lines which fan out behind a hollow leave no cell out.
        for (from, face) in surface.mesh.spread(0.5) {
            if self.number(from.x as i32, from.y as i32).is_none() {
                continue;
            }
            let normal = triangle::vector_area(surface.mesh.corners(face)).component_div(&self.size).normalize();
            let way = (-normal * depth).component_div(&self.size);
            let exits = surface.crossings(from, way).into_iter().filter(|&(share, leaves)| leaves && share > 1e-6);
            let way = way * exits.map(|(share, _)| share).fold(1.0, f64::min);
            // From half a cell in to half a cell short, so that a cell is filled about when its centre is.
            let (length, count) = (way.norm(), (way.norm() / 0.7).ceil().max(1.0));
            for part in 0..=count as u32 {
                let gone = (length * f64::from(part) / count).min(length - 0.5).max(0.5_f64.min(length / 2.0));
                let [i, j, k] = super::tree::key_at(from.coords + way * (gone / length.max(1e-9)));
                self.fill(i, j, [k, k + 1]);
            }
        }
    }

    /// Of the stock in the box of cells that begins at `key`.
    pub fn sums(&self, key: Key, sides: Key) -> Sums {
        let (end, faces) = ([0, 1, 2].map(|axis| key[axis] + sides[axis]), self.faces());
        let range = |axis: usize| key[axis].max(self.span[0][axis])..end[axis].min(self.span[1][axis]);
        let (mut volume, mut moment, mut contact, mut open) = (0.0, Vector3::zeros(), [0; 6], [0; 3]);
        for (i, j) in range(0).flat_map(|i| range(1).map(move |j| (i, j))) {
            for run in self.column(i, j) {
                let (from, to) = (run[0].max(key[2]), run[1].min(end[2]));
                if from >= to {
                    continue;
                }
                let middle = [2 * (i - key[0]) + 1, 2 * (j - key[1]) + 1, from + to - 2 * key[2]];
                volume += f64::from(to - from);
                moment += Vector3::from(middle.map(f64::from)) * (f64::from(to - from) / 2.0);
                for (face, [x, y]) in [[i - 1, j], [i + 1, j], [i, j - 1], [i, j + 1]].into_iter().enumerate() {
                    let shared: i32 =
                        self.column(x, y).iter().map(|other| (other[1].min(to) - other[0].max(from)).max(0)).sum();
                    open[face / 2] += i64::from(to - from - shared);
                    if x < key[0] || x >= end[0] || y < key[1] || y >= end[1] {
                        contact[face] += shared;
                    }
                }
                for (face, goes_on) in [(4, run[0] < from), (5, run[1] > to)] {
                    contact[face] += i32::from(goes_on);
                    open[2] += i64::from(!goes_on);
                }
            }
        }
        Sums {
            volume,
            centre: (moment / volume.max(1.0)).cast().into(),
            contact: contact.map(|count| count as f32),
            open: (0..3).map(|axis| open[axis] as f64 * faces[axis]).sum::<f64>() as f32,
        }
    }
}

/// The k of layer 0, if each bead lies within `slack` layers' heights of its layer's level.
fn flat_from(own: &Laid, turn: Rotation3<f64>, top: f64, slack: f64) -> Option<i32> {
    let level =
        |(foot, step): (Pose, &Move)| ((turn * foot.point).z - top) / own.process.layer_height - f64::from(step.layer);
    let first = own.feet().next().map(level)?.round();
    own.feet().all(|end| (level(end) - first).abs() < slack).then_some(first as i32)
}
