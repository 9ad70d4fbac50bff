//! The room that the nozzle and its beam need at work, and which axes something in the way rules out.

use crate::geometry::caps::Cap;
use crate::geometry::cloud::Plane;
use crate::geometry::direction::angle;
use crate::geometry::{Point3, Vector3};
use crate::model::draft::Draft;
use crate::model::nozzle::{Cone, Head, Pose};
use crate::model::stock::{Standing, Stock};

/// Kept round the nozzle, in mm and in degrees. It covers the way between two places that are looked at, and the
/// points that a program leaves out.
const MARGIN: [f64; 2] = [0.75, 1.0];
/// An axis is put this far past what it must clear, in radians, so that the next look finds it clear.
const SPARE: f64 = 0.008;

/// For poses on the work, whatever the path's points are raised by.
pub struct Envelope {
    /// With the margin, and as long as it must be to back off by the lift.
    cone: Cone,
    /// From above the bead to the nozzle's tip.
    beam: Option<Cone>,
    pub plate: Option<Plane>,
}

impl Envelope {
    pub fn new(draft: &Draft, stock: &Stock, head: &Head) -> Self {
        let process = &draft.process;
        let cone = Head { cone_length: head.cone_length + process.lift, ..*head }.widened(MARGIN).cone(0.0);
        let (tip, crest) = (cone.rims[0][0], process.layer_height * process.share_limits()[1]);
        let clear = 2.0 * process.spacing.max(crest);
        let beam = (clear < tip).then(|| Cone::new(clear, process.spacing, 0.0, tip - clear, 0.0));
        Self { cone, beam, plate: plate(draft, stock, head) }
    }

    /// Under an upright nozzle, metal may stand this much higher than the working point.
    pub fn headroom(&self) -> f64 {
        self.beam.unwrap_or(self.cone).rims[0][0]
    }

    fn parts(&self) -> impl Iterator<Item = &Cone> {
        self.beam.iter().chain([&self.cone])
    }

    /// The point of the stock that lies deepest in the way, if one does.
    pub fn obstacle(&self, stock: Standing, pose: Pose) -> Option<Point3> {
        self.parts().find_map(|part| stock.nearest_to(part, pose, 0.0)).map(|(_, point)| point)
    }

    pub fn is_clear(&self, stock: Standing, from: Pose, to: Pose) -> bool {
        self.parts().all(|part| stock.passes(part, self.plate, [from, to], &mut 0.0))
    }

    /// Whether a run of poses is clear, each of the stock that comes with it.
    pub fn all_clear<'a>(&self, poses: impl Iterator<Item = (Pose, Standing<'a>)> + Clone) -> bool {
        self.parts().all(|part| {
            let (mut free, mut moves) = (0.0, poses.clone().zip(poses.clone().skip(1)));
            moves.all(|((from, stock), (to, _))| stock.passes(part, self.plate, [from, to], &mut free))
        })
    }

    /// The axes at `foot` that keep clear of a point. The `striking` axis is never one of them.
    pub fn avoiding(&self, foot: Point3, obstacle: Point3, striking: Option<Vector3>) -> Option<Cap> {
        let (direction, distance) = ((obstacle - foot).try_normalize(1e-9)?, (obstacle - foot).norm());
        let least = striking.map_or(0.0, |axis| angle(axis, direction));
        let shadow = self.parts().map(|part| part.shadow(distance)).fold(least, f64::max);
        (shadow > 0.0).then(|| Cap::clear_of(direction, shadow + SPARE))
    }

    /// The axes at `foot` that keep clear of the plate.
    pub fn over_plate(&self, foot: Point3) -> Option<Cap> {
        self.plate.map(|plate| Cap::clear_of(-plate.normal, self.cone.shadow_of_plane(plate.height(foot))))
    }
}

/// One that a scan shows stays where it is. Any other lies under all the work, as in a cell's check.
fn plate(draft: &Draft, stock: &Stock, head: &Head) -> Option<Plane> {
    if stock.plate.is_some() && draft.is_measured || stock.plate.is_none() && head.plate_depth.is_none() {
        return stock.plate;
    }
    let feet = draft.passes.iter().flat_map(|pass| &pass.moves).map(|step| draft.foot(step).point);
    let heights = feet.chain(stock.plate.map(|plate| plate.point)).map(|point| point.coords.dot(&stock.up));
    let lowest = heights.fold(-stock.whole().extent(-stock.up), f64::min);
    Some(Plane { point: (stock.up * (lowest - head.plate_depth.unwrap_or(0.0))).into(), normal: stock.up })
}
