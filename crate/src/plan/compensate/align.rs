//! Puts a scan in the part's frame.
//!
//! Tilt and height come from the plate alone, and the turn and the shift from the outline alone.
//! The deposit's top is never fitted, so its own tilt and height error stay in the deviation.

use nalgebra::Isometry2;

use super::part::Part;
use super::settings::Align;
use crate::base::order::Order;
use crate::base::progress::Progress;
use crate::geometry::statistics::median;
use crate::geometry::{Point3, Vector3};
use crate::model::process::Beads;
use crate::model::report::Warning;
use crate::prepare::align::{
    self, Edge, Fit, LEAST_SCORE, Outline, Pairs, Pose, Unseen, edges_at, largest_shift, turn_of,
};
use crate::prepare::plate::{self, Surround};
use crate::prepare::scan::{Relief, some_of};
use crate::{Error, Message, Result};

/// The most of the part's footprint that may be bare, as where the dents of a thin deposit reach the plate.
const MOST_BARE: f64 = 0.3;
/// A plate's merit is the share of the outline that fits, times the share of the part's surroundings
/// that lie on it. With less than this it is no plate, unless the fit is close.
const LEAST_MERIT: f64 = 0.4;
const CLOSE_FIT: f64 = 0.8;
/// A pose whose score is within this share of the best one's is as good.
const TIE: f64 = 0.012;
/// A pose within this many degrees of the turn that the user expects goes before any other.
const TURN_SLACK: f64 = 45.0;

#[derive(Debug, Clone, Default)]
pub struct Alignment {
    /// From the scan's frame to the part's.
    pub pose: Pose,
    /// Root mean square distances, of what the scan shows.
    pub outline_residual: Option<f64>,
    pub plate_residual: Option<f64>,
    pub pair_residual: Option<f64>,
    /// The turns, in degrees, of other poses that fit as well.
    pub other_turns: Vec<f64>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy)]
pub struct Aligner<'a> {
    pub part: &'a Part<'a>,
    pub beads: Beads,
    pub progress: Progress<'a>,
    pub mode: Align,
    pub pairs: Option<&'a Pairs>,
    /// In degrees.
    pub turn: Option<f64>,
    pub at_height: Option<f64>,
}

/// The scan cleaned in a frame in which its planes are nearly level.
struct View {
    frame: Pose,
    relief: Relief,
    points: Vec<Point3>,
}

/// The outline's fit for one guess at the plate and at the deposit's height.
struct Trial {
    /// From the view's frame to the part's.
    pose: Pose,
    fit: Fit,
    other_turns: Vec<f64>,
    height: f64,
}

fn lifted(pose: &Isometry2<f64>) -> Pose {
    Pose::new(pose.translation.vector.push(0.0), Vector3::z() * pose.rotation.angle())
}

impl Aligner<'_> {
    pub fn align(&self, points: &[Point3]) -> Result<Alignment> {
        self.progress.report("Aligning", 0.0)?;
        if self.mode == Align::None {
            return Ok(Alignment::default());
        }
        let frame = plate::upright(points);
        let upright = align::moved(points, &frame);
        let relief = Relief::new(&upright, Relief::body(&upright), self.beads.spacing / 8.0);
        let view = View { frame, points: relief.known().map(|index| relief.point(index)).collect(), relief };
        let mut alignment = match (self.on_plate(&view)?, self.pairs) {
            (Some(alignment), _) => alignment,
            (None, Some(pairs)) => Alignment {
                pose: pairs.in_space()?,
                warnings: vec![Warning::new(message!(
                    "pose-rests-on-pairs",
                    "No plate and outline were found in the scan, so its tilt and height rest on the picked points alone. Points on the deposit hide its own tilt and height error."
                ))],
                ..Alignment::default()
            },
            (None, None) => self.without_plate(&view)?,
        };
        alignment.pair_residual = self.pairs.map(|pairs| pairs.residual(&alignment.pose)).transpose()?;
        Ok(alignment)
    }

    /// Tries each large plane as the plate. The true one fits the outline and surrounds the part,
    /// which a table under it or a dent's floor does not.
    fn on_plate(&self, view: &View) -> Result<Option<Alignment>> {
        let tolerance = (self.at_height.unwrap_or(1.0) / 4.0).min(0.2).max(2.5 * view.relief.noise);
        let mut best: Option<(f64, Trial, Surround)> = None;
        let facing_up = plate::planes(&view.points, tolerance).filter(|plane| plane.normal.z > 0.9);
        'planes: for (number, plane) in facing_up.enumerate() {
            self.progress.report("Aligning", number as f64 / 8.0)?;
            let seen = plate::deposit_heights(&view.points, &plane, 2.0 * tolerance);
            let reached = |height: &f64| seen.iter().any(|&seen| seen > Part::outline_level(*height));
            let given = self.at_height.filter(reached);
            let others = seen.iter().copied().filter(|seen| given.is_none_or(|given| (seen / given - 1.0).abs() > 0.1));
            for height in given.into_iter().chain(others) {
                let level = align::levelling(&plane);
                let unseen = Unseen::FieldEnd { shadow: 3.0 + height };
                let Some(trial) = self.trial(view, &level, height, unseen)? else { continue };
                let surround = Surround::new(&view.points, &trial.pose, &self.part.shadow(0.0, height)?);
                let band = 3.0 * tolerance.min(height / 6.0);
                // A ledge of the part itself can pass for the plate, but then it lies where the part stands.
                let support = if surround.bare(band) > MOST_BARE { 0.0 } else { surround.support(band) };
                let merit = trial.fit.score * support;
                // A slope of the part may be level with a little of its surroundings, and fit a little of its outline.
                let is_likely = merit > LEAST_MERIT || support > 0.15 && trial.fit.score > CLOSE_FIT;
                if is_likely && best.as_ref().is_none_or(|best| merit > best.0) {
                    best = Some((merit, trial, surround));
                }
                if merit > 0.6 {
                    break 'planes;
                }
            }
        }
        let Some((_, trial, surround)) = best else { return Ok(None) };
        let relevel = surround.relevel((3.0 * tolerance).min(trial.height / 2.0));
        let mut alignment = self.accepted(&trial, relevel.unwrap_or_default().0 * trial.pose * view.frame)?;
        alignment.plate_residual = relevel.map(|(_, residual)| residual);
        Ok(Some(alignment))
    }

    /// For a scan of the top alone. Nothing in it tells the sensor's tilt from the deposit's.
    fn without_plate(&self, view: &View) -> Result<Alignment> {
        let mismatch = || {
            Error::new(message!(
"no-outline-fits",
"The scan does not match the part: no outline in it fits the part's. Check that it is this part, and check the unit, the pitch and the height; or give an origin or point pairs."
))
                .with_setting("align")
        };
        let level = view.frame.inverse();
        let top = plate::planes(&view.points, plate::ROUGHLY).next().ok_or_else(mismatch)?;
        let scanned = median(some_of(&view.points, 20_000).iter().map(|point| (level * point).z));
        let height = self.at_height.unwrap_or(scanned);
        let plausible = (scanned - height).abs() < (3.0 * self.part.layer_height).min(height / 2.0)
            && height < self.part.top() + 5.0 * self.part.layer_height;
        let height = if plausible { height } else { self.at_height.unwrap_or(self.part.top()) };
        let level = Pose::translation(0.0, 0.0, if plausible { 0.0 } else { height - scanned }) * level;
        let upright = (level * top.normal).z > 0.99;
        let trial = self.trial(view, &level, height, Unseen::Edge)?;
        let trial = trial.filter(|trial| upright && trial.fit.score > 0.6).ok_or_else(mismatch)?;
        if !plausible && self.at_height.is_none() {
            return Err(Error::new(message!(
                "no-plate-needs-height",
                "The scan shows no plate to measure heights from. Give the height of the build."
            ))
            .with_setting("at_height"));
        }
        let mut alignment = self.accepted(&trial, trial.pose * view.frame)?;
        alignment.warnings.push(Warning::new(if plausible {
            message!(
"no-plate-heights-kept",
"The scan shows no plate, so its heights and its vertical are taken as they are."
)
        } else {
            message!(
"no-plate-top-assumed",
"The scan shows no plate, so its vertical is taken as it is, and its top is set to the nominal height. A height error of the deposit cannot be seen: check the stand-off before running the plan."
)
        }));
        Ok(alignment)
    }

    fn trial(&self, view: &View, level: &Pose, height: f64, unseen: Unseen) -> Result<Option<Trial>> {
        let cut = Part::outline_level(height);
        let scanned = edges_at(&view.relief, level, cut, unseen);
        let outline = Outline::new(&self.part.shadow(cut, height)?, view.relief.cell());
        let Some(outline) = outline.filter(|_| scanned.len() >= 12) else { return Ok(None) };
        let fits = match self.pairs {
            Some(pairs) => vec![outline.refine(&some_of(&scanned, 4000), pairs.in_plan(&(level * view.frame)), 5.0)],
            None => outline.search(&scanned),
        };
        let Some(best) = fits.first().filter(|best| best.score >= LEAST_SCORE) else { return Ok(None) };
        let turn = |fit: &Fit| turn_of(&(lifted(&fit.pose) * level * view.frame));
        let off_expected = |fit: &Fit| self.off_expected(turn(fit));
        // A part that is all but symmetric may fit its scan's flaws a little better the wrong way round.
        let is_expected =
            |fit: &&Fit| self.turn.is_some() && off_expected(fit) < TURN_SLACK && fit.score >= LEAST_SCORE;
        let best = fits.iter().find(is_expected).unwrap_or(best);
        let mut ties: Vec<&Fit> = fits.iter().filter(|fit| (fit.score / best.score - 1.0).abs() <= TIE).collect();
        ties.order_by(|one, other| off_expected(one).total_cmp(&off_expected(other)));
        let fit = *ties[0];
        let differs = |other: &&&Fit| largest_shift(&scanned, &fit.pose, &other.pose) > 2.0 * outline.tolerance;
        let other_turns = ties.iter().filter(differs).map(|other| (turn(other) * 10.0).round() / 10.0).collect();
        Ok(Some(Trial { pose: lifted(&fit.pose) * level, fit, other_turns, height }))
    }

    /// In degrees.
    pub fn off_expected(&self, turn: f64) -> f64 {
        ((turn - self.turn.unwrap_or(0.0) + 540.0).rem_euclid(360.0) - 180.0).abs()
    }

    fn accepted(&self, trial: &Trial, pose: Pose) -> Result<Alignment> {
        if trial.fit.slides && self.pairs.is_none() {
            return Err(Error::new(message!(
"edges-parallel",
"The edges in the scan all run one way, so it could lie anywhere along them. Scan a corner too, or give an origin or point pairs."
))
                .with_setting("align"));
        }
        let mut warnings: Vec<Warning> = self.check_margin(&trial.fit)?.into_iter().collect();
        if !trial.other_turns.is_empty() && self.turn.is_none() {
            warnings.push(ambiguity(turn_of(&pose), &trial.other_turns));
        }
        if let Some(expected) = self.turn.filter(|_| self.off_expected(turn_of(&pose)) >= TURN_SLACK) {
            warnings.push(Warning::new(message!(
                "turn-unexpected",
                "The scan fits the part only when it is turned by {taken:.0}°, where {expected:.0}° was expected. Check the picture before running the plan.",
                taken = turn_of(&pose),
                expected
            )));
        }
        let (outline_residual, other_turns) = (Some(trial.fit.residual), trial.other_turns.clone());
        Ok(Alignment { pose, outline_residual, other_turns, warnings, ..Alignment::default() })
    }

    fn check_margin(&self, fit: &Fit) -> Result<Option<Warning>> {
        let (margin, way) = (fit.margin.abs(), if fit.margin > 0.0 { "outside" } else { "inside" });
        let finding = message!(
            "outline-offset",
            "the scanned outline lies {margin:.1} mm {way} the part's all round",
            margin,
            way = Message::label(way)
        );
        if margin > (self.beads.width / 2.0).max(1.5) {
            return Err(Error::new(message!(
                "scan-mismatch-size",
                "The scan does not match the part: {finding}. Check the part and the pitch.",
                finding
            )));
        }
        let message =
            message!("plan-follows-part", "In the scan {finding}. The plan follows the part's outline.", finding);
        Ok((margin > (self.beads.width / 4.0).max(0.6)).then(|| Warning::new(message)))
    }

    /// Measures how well a scan that was not moved lies on the part, and refuses a wrong origin.
    pub fn check_given(&self, relief: &Relief, height: f64, alignment: &mut Alignment) -> Result<()> {
        let points: Vec<Point3> = relief.known().map(|index| relief.point(index)).collect();
        let near = Surround::new(&points, &Pose::identity(), &self.part.shadow(0.0, height)?).near;
        let plate = if near.len() >= 50 { median(near) } else { 0.0 };
        if plate.abs() > self.part.layer_height.max(0.5) {
            let message = message!(
                "plate-not-at-zero",
                "Round the part the scan lies at z = {plate:.2} mm, where the plate should be at 0. Check the origin's z.",
                plate
            );
            alignment.warnings.push(Warning::new(message).with_fix(
                message!("align-automatically", "Align automatically"),
                "align",
                "auto",
            ));
        }
        let cut = Part::outline_level(height);
        let scanned: Vec<Edge> = edges_at(relief, &Pose::identity(), cut, Unseen::FieldEnd { shadow: 3.0 + height });
        let outline = Outline::new(&self.part.shadow(cut, height)?, relief.cell());
        let Some(outline) = outline.filter(|_| scanned.len() >= 12) else { return Ok(()) };
        let scanned = some_of(&scanned, 2000);
        let fit = outline.refine(&scanned, Isometry2::identity(), 3.0 * self.beads.width);
        let as_given = outline.judge(&scanned, Isometry2::identity(), fit.margin);
        alignment.outline_residual = (as_given.score >= LEAST_SCORE).then_some(as_given.residual);
        if fit.score < LEAST_SCORE {
            return Ok(());
        }
        alignment.warnings.extend(self.check_margin(&fit)?);
        let shift = largest_shift(&scanned, &fit.pose, &Isometry2::identity());
        let finding = message!("outline-shifted", "its outline lies up to {shift:.1} mm from the part's", shift);
        if fit.score > as_given.score && shift > self.beads.spacing.max(2.0 * outline.tolerance) {
            return Err(Error::new(message!(
                "scan-mismatch-origin",
                "The scan does not match the part: {finding}. Correct the origin, or align automatically.",
                finding
            ))
            .with_setting("align"));
        }
        if fit.score > as_given.score && shift > outline.tolerance {
            let warning =
                Warning::new(message!("scan-not-aligned", "The scan was not aligned, and {finding}.", finding));
            alignment.warnings.push(warning.with_fix(
                message!("align-automatically", "Align automatically"),
                "align",
                "auto",
            ));
        }
        Ok(())
    }
}

fn ambiguity(taken: f64, others: &[f64]) -> Warning {
    let listed: Vec<String> = others.iter().map(|turn| format!("{turn}°")).collect();
    let choices =
        if others.len() > 7 { Message::label("many other turns") } else { Message::verbatim(listed.join(", ")) };
    let taken = (taken * 10.0).round() / 10.0 + 0.0;
    let warning = Warning::new(message!(
        "pose-ambiguous",
        "The outline is symmetric, so the pose is ambiguous: the scan was turned by {taken}°, and fits as well at {choices}. With the wrong turn, metal goes to the wrong places. Check it, and give the expected turn.",
        taken,
        choices
    ));
    let turns = [taken].into_iter().chain(others.iter().copied().take(3));
    turns.fold(warning, |warning, turn| warning.with_fix(message!("turn-by", "Turn by {turn}°", turn), "turn", turn))
}
