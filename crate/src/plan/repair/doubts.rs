//! Whether a scan belongs where it was laid: the refusals, and the warnings short of one.

use super::placing::Placed;
use crate::geometry::triangle;
use crate::model::report::Warning;
use crate::prepare::register::{Design, Tie};
use crate::{Error, Message, Result};

/// Of the design's area, the scan must show this share sound. Under the second there is a warning.
const LEAST_SEEN: [f64; 2] = [0.03, 0.12];
/// Of the points on the part, this share may lie inside the design before there is a warning, and a refusal.
const MOST_DAMAGED: [f64; 2] = [0.35, 0.5];
/// The same of those outside it.
const MOST_EXCESS: [f64; 2] = [0.03, 0.2];
/// Noise and burrs put a few points outside. This share is a doubt that is grave by itself.
const GRAVE_EXCESS: f64 = 0.1;
/// Of the design's volume.
const MOST_MISSING: f64 = 0.25;
/// The diagonal of a design's box, in spacings.
const SMALLEST: f64 = 3.0;

impl Placed {
    /// The shares of the part's points that lie inside the design, and outside it.
    fn misfits(&self) -> [f64; 2] {
        // Where a table meets the part, its points lie on an edge and belong to no face.
        let on_face = (0..self.deviations.len()).filter(|&at| self.deviations[at] < 0.0 || self.survey.is_on_face[at]);
        let (band, all) =
            (2.0 * self.fitter().tolerance(), on_face.map(|at| &self.deviations[at]).filter(|own| own.is_finite()));
        [-1.0, 1.0]
            .map(|side| all.clone().filter(|own| *own * side > band).count() as f64 / all.clone().count().max(1) as f64)
    }

    /// A pose that the user vouches for may leave any amount of damage.
    pub fn check(&self, is_vouched: bool) -> Result<()> {
        let ([damaged, excess], seen) = (self.misfits(), self.seen());
        if !is_vouched && (damaged + excess > MOST_DAMAGED[1] || excess > MOST_EXCESS[1]) {
            return Err(another_part(1.0 - damaged - excess));
        }
        if seen < LEAST_SEEN[0] {
            let message = message!(
                "repair-little-overlap",
                "Sound metal in the scan matches only {percent:.0}% of the design's surface, too little to align by. Scan more of the part, or check that it is this one.",
                percent = 100.0 * seen
            );
            return Err(Error::new(message).with_setting("pairs"));
        }
        Ok(())
    }

    /// A smaller part may lie in a corner of the design, and pass for this one with much of it gone.
    pub fn check_loss(&self, missing: f64) -> Result<()> {
        let share = missing / triangle::volume(self.design.surface.mesh.faces(), self.design.centre).abs();
        let message = message!(
            "repair-much-missing",
            "The scan would lack {percent:.0}% of the design's volume. Is it of another part? If it is this one, align it by points.",
            percent = 100.0 * share.min(1.0)
        );
        if share > MOST_MISSING { Err(Error::new(message).with_setting("pairs")) } else { Ok(()) }
    }

    /// Unless the user vouches for the pose, a grave doubt is a fault, and so are two of any kind.
    pub fn warnings(&self, is_vouched: bool) -> Vec<Warning> {
        let ([damaged, excess], mut doubts) = (self.misfits(), self.doubts());
        let has_rival = self.ties.iter().any(|tie| matches!(tie, Tie::Unseen(_)));
        if !is_vouched && (has_rival || damaged > MOST_DAMAGED[0] || excess > GRAVE_EXCESS || doubts.len() > 1) {
            let gist = message!("gist-doubtful-pose", "a doubtful alignment");
            doubts = doubts.into_iter().map(|doubt| doubt.fault(gist.clone())).collect();
        }
        let symmetric = message!(
            "repair-symmetric",
            "The design is symmetric, so the scan fits it in more than one pose. The path is the same in each."
        );
        self.ties.contains(&Tie::Symmetric).then(|| Warning::new(symmetric)).into_iter().chain(doubts).collect()
    }

    /// All that makes the pose doubtful.
    pub fn doubts(&self) -> Vec<Warning> {
        let ([damaged, excess], seen) = (self.misfits(), self.seen());
        let doubt = |cause: Message| {
            Warning::new(message!("repair-doubt", "Check the alignment on the deviation map: {cause}", cause))
        };
        let tie = match self.ties.iter().copied().find(|tie| *tie != Tie::Symmetric) {
            Some(Tie::Unseen(place)) => Some((
                place,
                message!(
                    "repair-tie",
                    "the scan fits the design as well in another pose, as it does not show what tells them apart. Scan more of the part, or align by points."
                ),
            )),
            Some(Tie::OneFace(place)) => Some((
                place,
                message!(
                    "repair-one-face",
                    "one small face alone keeps the design from sliding, so wear on that face cannot be seen. Scan the other end too, or align by points."
                ),
            )),
            _ => None,
        };
        let tie = tie.map(|(place, cause)| doubt(cause).with_place(self.in_scan(place)));
        let little = message!(
            "repair-seen",
            "sound metal in the scan matches only {percent:.0}% of the design's surface.",
            percent = 100.0 * seen
        );
        let inside = message!(
            "repair-inside",
            "{percent:.0}% of the scanned part lies inside the design.",
            percent = 100.0 * damaged
        );
        let outside = message!(
            "repair-outside",
            "{percent:.0}% of the scanned part lies outside the design.",
            percent = 100.0 * excess
        );
        let doubts =
            [(seen < LEAST_SEEN[1], little), (damaged > MOST_DAMAGED[0], inside), (excess > MOST_EXCESS[0], outside)];
        tie.into_iter().chain(doubts.into_iter().filter(|own| own.0).map(|own| doubt(own.1))).collect()
    }
}

/// A design that one bead would cover was saved in another unit.
pub fn check_size(design: &Design, spacing: f64) -> Result<()> {
    let message = message!(
        "repair-design-small",
        "The design is only {size:.3} mm across, too small for beads {spacing} mm apart. Is it in another unit?",
        size = design.size,
        spacing
    );
    if design.size < SMALLEST * spacing { Err(Error::new(message).with_setting("part_unit")) } else { Ok(()) }
}

pub fn another_part(matched: f64) -> Error {
    let message = message!(
        "repair-another-part",
        "The scan does not fit the design: at best {percent:.0}% of it lies on the surface. Is it of another part? If it is this one, badly worn, align it by points.",
        percent = 100.0 * matched
    );
    Error::new(message).with_setting("pairs")
}
