//! Beads as short straight pieces, in the order of laying.
//!
//! As an obstacle, a piece is a rod as wide as the bead, whose top is at its crest. To build on, it is
//! a flat strip, one spacing wide and one layer thick. A move that lays more or less than the nominal
//! may be so in width or in height, so a strip bears at its largest and buries at its smallest.

use crate::Move;
use crate::geometry::direction::across;
use crate::geometry::{Point3, Vector3, curve};
use crate::model::process::Process;

/// A larger build is held in longer pieces.
const MOST_PIECES: f64 = 500_000.0;
/// Half a strip's width, in spacings. Over a half, so that neighbours leave no crack.
const HALF_STRIP: f64 = 0.55;

pub struct Piece {
    /// On the surface that it was laid on.
    pub ends: [Point3; 2],
    axis: Vector3,
    /// Its volume, as a share of the nominal.
    share: f64,
    /// The height of its crest, were all of that volume in its height.
    height: f64,
    /// The move that ends it.
    step: u32,
}

impl Piece {
    pub fn crest(&self) -> [Point3; 2] {
        self.ends.map(|end| end + self.axis * self.height)
    }

    /// How far a point lies above the piece's foot, and to its side.
    fn locate(&self, point: Point3) -> (f64, f64) {
        let flat = self.ends.map(|end| point + across(end - point, self.axis));
        let offset = point - self.ends[0].lerp(&self.ends[1], curve::nearest_share(flat, point));
        (offset.dot(&self.axis), across(offset, self.axis).norm())
    }
}

pub struct Beads {
    pub pieces: Vec<Piece>,
    pub radius: f64,
    pub layer_height: f64,
    half_strip: f64,
}

impl Beads {
    pub fn new<'a>(moves: impl Iterator<Item = &'a Move> + Clone, process: &Process, raised: f64) -> Self {
        let laid = || moves.clone().zip(moves.clone().skip(1)).zip(1..).filter(|((_, to), _)| to.laser());
        let length: f64 = laid().map(|((from, to), _)| (to.point() - from.point()).norm()).sum();
        let shortest = (process.width / 2.0).max(length / MOST_PIECES);
        let foot = |step: &Move| step.pose().backed_off(-raised).point;
        let (mut pieces, mut gathered) = (Vec::<Piece>::new(), f64::INFINITY);
        for ((from, to), step) in laid() {
            let (start, end) = (foot(from), foot(to));
            let (length, share) = ((end - start).norm(), process.share_at(to.speed));
            let piece = |ends| Piece { ends, axis: to.axis.into(), share, height: share * process.layer_height, step };
            match pieces.last_mut().filter(|_| from.laser() && gathered + length <= shortest) {
                Some(last) => (last.ends[1], last.step, gathered) = (end, step, gathered + length),
                None => {
                    let count = (length / (4.0 * shortest)).ceil().max(1.0);
                    let at = |part: u32| start.lerp(&end, f64::from(part) / count);
                    pieces.extend((0..count as u32).map(|part| piece([at(part), at(part + 1)])));
                    gathered = length;
                }
            }
        }
        let Process { width, layer_height, spacing, .. } = *process;
        Self { pieces, radius: width / 2.0, layer_height, half_strip: HALF_STRIP * spacing }
    }

    pub fn laid_by(&self, step: u32) -> &[Piece] {
        &self.pieces[..self.pieces.partition_point(|piece| piece.step <= step)]
    }

    /// The rod's centre line.
    pub fn core(&self, piece: &Piece) -> [Point3; 2] {
        piece.ends.map(|end| end + piece.axis * (piece.height - self.radius))
    }

    /// Of a box that holds both the rod and the strip.
    pub fn corners(&self, piece: &Piece) -> [Point3; 2] {
        let reach = self.radius.max(self.half_strip * piece.share.max(1.0));
        // A disc round the axis reaches less far along it than a ball does.
        let disc = piece.axis.map(|part| reach * (1.0 - part * part).max(0.0).sqrt());
        let (core, top) = (piece.axis * (piece.height - self.radius), piece.axis * piece.height.max(self.layer_height));
        let low = core.add_scalar(-self.radius).inf(&(top.inf(&Vector3::zeros()) - disc));
        let high = core.add_scalar(self.radius).sup(&(top.sup(&Vector3::zeros()) + disc));
        [piece.ends[0].inf(&piece.ends[1]) + low, piece.ends[0].sup(&piece.ends[1]) + high]
    }

    pub fn bears(&self, piece: &Piece, point: Point3, gap: f64, aside: f64) -> bool {
        let ((above, beside), most) = (piece.locate(point), piece.share.max(1.0));
        (-gap..=most * self.layer_height + gap).contains(&above) && beside <= most * self.half_strip + aside
    }

    pub fn holds(&self, piece: &Piece, point: Point3) -> bool {
        let ((above, beside), least) = (piece.locate(point), piece.share.min(1.0));
        (0.0..=least * self.layer_height).contains(&above) && beside <= least * self.half_strip
    }

    /// The z of the strip's nominal top, if it lies under the point.
    pub fn top_over(&self, piece: &Piece, point: Point3) -> Option<f64> {
        let flat = piece.ends.map(|end| end.xy());
        let foot = piece.ends[0].lerp(&piece.ends[1], curve::nearest_share(flat, point.xy()));
        ((foot - point).xy().norm() <= self.half_strip).then(|| foot.z + piece.axis.z.max(0.0) * self.layer_height)
    }
}
