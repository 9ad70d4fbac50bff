//! Bead that is left out because the nozzle cannot lay it, and all that would have stood on it.

use std::ops::Range;

use super::{Findings, Site};
use crate::base::order::Order;
use crate::geometry::cloud::Neighbours;
use crate::geometry::{Point3, curve};
use crate::model::draft::{Draft, Pass};
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Item, Shape, Tone};
use crate::{Error, Message, Move};

/// What is left of a pass is not worth a start if it is shorter than this many bead widths.
const SHORTEST: f64 = 1.5;
/// The lean that is offered where the one allowed does not reach, in degrees.
const WIDER_LEAN: f64 = 45.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Blocked,
    TooFast,
    NoTravel,
    OverBare,
}

/// A stretch within one layer.
pub struct Bare {
    cause: Cause,
    layer: u32,
    /// On the work.
    poses: Vec<Pose>,
}

impl Bare {
    /// Of moves on the work. The first is their start.
    pub fn of(moves: &[Move], cause: Cause) -> Vec<Self> {
        let mut from = moves[0];
        let stretch = |own: &[Move]| {
            let start = std::mem::replace(&mut from, own[own.len() - 1]);
            Self { cause, layer: own[0].layer, poses: [start].iter().chain(own).map(Move::pose).collect() }
        };
        moves[1..].chunk_by(|one, other| one.layer == other.layer).map(stretch).collect()
    }

    fn points(&self) -> Vec<Point3> {
        self.poses.iter().map(|pose| pose.point).collect()
    }

    fn length(&self) -> f64 {
        curve::length(&self.points())
    }
}

pub fn is_scrap(piece: &Pass, process: &Process) -> bool {
    piece.length() < SHORTEST * process.width
}

/// The runs of moves that are laid, or that are not, each with its start. The first flag is no move's.
pub fn stretches(is_laid: &[bool], which: bool) -> Vec<Range<usize>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    for run in is_laid[1..].chunk_by(|one, other| one == other) {
        ranges.extend((run[0] == which).then_some(start..start + run.len() + 1));
        start += run.len();
    }
    ranges
}

/// The crests that one layer has, after those that it lacks.
struct Below {
    crests: Neighbours,
    lacking: usize,
}

/// Leaves out, layer by layer, each bead that lies nearer to a missing one under it than to one that is there.
pub fn carry_up(draft: &mut Draft, bare: &mut Vec<Bare>) {
    let process = draft.process.clone();
    // The next layer bridges a gap that is narrower than a bead.
    let matters = |bare: &&Bare| bare.length() > process.width;
    let last = draft.passes.last().and_then(|pass| pass.moves.last()).map_or(0, |step| step.layer);
    if bare.iter().filter(matters).all(|bare| bare.layer >= last) {
        return;
    }
    let crest = |pose: Pose| pose.backed_off(process.layer_height).point;
    let (mut layer, mut below, mut laid, mut dropped) = (0, None::<Below>, Vec::new(), Vec::new());
    for whole in std::mem::take(&mut draft.passes) {
        let (mut pass, mut is_laid) = (whole.divided(process.spacing / 2.0).0, vec![true]);
        for step in &pass.moves[1..] {
            while layer < step.layer {
                let own = bare.iter().filter(|bare| bare.layer == layer && bare.cause != Cause::OverBare);
                dropped.extend(own.filter(matters).flat_map(|bare| &bare.poses).map(|&pose| crest(pose)));
                let (lacking, crests) = (dropped.len(), [std::mem::take(&mut dropped), std::mem::take(&mut laid)]);
                below = (lacking > 0).then(|| Below { crests: Neighbours::new(&crests.concat()), lacking });
                layer += 1;
            }
            let foot = draft.foot(step);
            let floats = below.as_ref().is_some_and(|Below { crests, lacking }| {
                crests.nearest_within(foot.point, process.width).is_some_and(|(nearest, _)| nearest < *lacking)
            });
            if floats { &mut dropped } else { &mut laid }.push(crest(foot));
            is_laid.push(!floats);
        }
        if !is_laid.contains(&false) {
            draft.passes.push(whole);
            continue;
        }
        for range in stretches(&is_laid, true) {
            match pass.part(range.clone()) {
                piece if is_scrap(&piece, &process) => is_laid[range.start + 1..range.end].fill(false),
                piece => draft.passes.push(piece),
            }
        }
        pass.moves.iter_mut().for_each(|step| *step = step.at(draft.foot(step)));
        let left_out = stretches(&is_laid, false).into_iter();
        bare.extend(left_out.flat_map(|range| Bare::of(&pass.moves[range], Cause::OverBare)));
    }
}

impl Cause {
    fn message(self, site: &Site) -> Message {
        match self {
            Self::Blocked => message!(
                "bare-blocked",
                "the nozzle or its beam would strike the metal or the plate at every lean up to {lean}° (geometric: {stand_off} mm stand-off, {tip} mm tip, {angle}° cone). A cell gives your own nozzle, and the plate's depth under the work.",
                lean = site.most_lean(),
                stand_off = site.head.stand_off,
                tip = site.head.tip_diameter,
                angle = site.head.cone_angle
            ),
            Self::TooFast => message!(
                "bare-too-fast",
                "the nozzle would have to turn faster than {rate}°/s. Lower the speed, or lay the tracks along the edge.",
                rate = site.turn_rate()
            ),
            Self::NoTravel => message!("bare-no-travel", "no travel to it clears the part. Try another lift."),
            Self::OverBare => message!("bare-over-bare", "it would stand on bead that is left out."),
        }
    }
}

/// For a plan of which nothing is left.
pub fn refusal(bare: &[Bare], site: &Site) -> Option<Error> {
    let longest = bare.iter().max_by(|one, other| one.length().total_cmp(&other.length()))?;
    let message = message!("all-left-bare", "No bead can be laid: {cause}", cause = longest.cause.message(site));
    let setting = if longest.cause == Cause::TooFast { "max_turn_rate" } else { "max_lean" };
    Some(Error::new(message).with_setting(setting).with_place(longest.poses[0].point))
}

/// `laid` is the length of bead that is left.
pub fn tell(bare: &[Bare], laid: f64, site: &Site, findings: &mut Findings) {
    let all: f64 = bare.iter().map(Bare::length).sum();
    for cause in [Cause::Blocked, Cause::TooFast, Cause::NoTravel, Cause::OverBare] {
        let own = || bare.iter().filter(|bare| bare.cause == cause);
        let Some(longest) = own().max_by(|one, other| one.length().total_cmp(&other.length())) else { continue };
        let length: f64 = own().map(Bare::length).sum();
        let message = message!(
            "left-bare",
            "{length:.0} mm of bead ({percent:.1}%) is left bare: {cause}",
            length = length.ceil(),
            percent = (100.0 * length / (all + laid)).max(0.1),
            cause = cause.message(site)
        );
        let place = longest.poses[longest.poses.len() / 2].point;
        let mut warning = Warning::new(message).incomplete().in_layer(longest.layer).with_place(place);
        if cause == Cause::Blocked && site.head.leans && site.aim.max_lean < WIDER_LEAN {
            let label = message!("allow-lean", "Allow a lean of {WIDER_LEAN}°", WIDER_LEAN);
            warning = warning.with_fix(label, "max_lean", WIDER_LEAN);
        }
        findings.warnings.push(warning);
    }
    if !bare.is_empty() {
        findings.figures.push(Figure::new("left_bare", "Bead left bare", all, "mm", Basis::Geometric));
    }
    let mut ordered: Vec<&Bare> = bare.iter().collect();
    ordered.order_by_key(|bare| bare.layer);
    for layer in ordered.chunk_by(|one, other| one.layer == other.layer) {
        // Just off the surface, which would hide them.
        let line = |bare: &&Bare| bare.poses.iter().map(|pose| pose.backed_off(0.1).point).collect();
        let lines = Shape::Lines(layer.iter().map(line).collect());
        findings.items.push(Item::new("Left bare", lines, Tone::Fault).in_layer(layer[0].layer));
    }
}
