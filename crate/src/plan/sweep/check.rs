//! Finds where a wall cannot be built as planned, and says what to change.
//!
//! Crossing layers, and a step so large that the beam would miss the wall, are refused. Speeds past
//! the limits and smaller steps give a warning, and are marked on the part.

use super::course::{crossing, place};
use super::level::ONE_BEAD;
use super::path::Laid;
use super::sampling::{least, look_up};
use super::settings::{Aim, SweepSettings};
use super::spacing::MARGIN;
use super::stack::Stack;
use super::strand::Strand;
use crate::base::progress::Progress;
use crate::geometry::Point3;
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::model::scene::{Item, Shape, Tone};
use crate::{Error, Message, Result};

/// A value at its worst in one layer.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub layer: u32,
    pub point: Point3,
    pub value: f64,
}

/// The extremes of one wedge.
pub struct Survey {
    pub heights: [f64; 2],
    /// Rows of [distance along the lower course, height].
    profile: Vec<[f64; 2]>,
    lowest: Point3,
    pub step: Spot,
}

impl Survey {
    /// The gap over a place on the wedge's lower course.
    pub fn height_at(&self, lower: &Strand, distance: f64) -> f64 {
        // The profile of a closed wedge goes once round from wherever its pairs begin.
        let first = self.profile[0][0];
        look_up(&self.profile, 0, first + lower.wrapped(distance - first))
    }
}

/// Surveys every wedge, and refuses those that cannot be built.
pub fn survey(stack: &Stack, process: &Process, progress: Progress) -> Result<Vec<Survey>> {
    let wedges: Vec<usize> = (0..stack.wedges.len()).collect();
    let surveys = progress.map("Checking layers", &wedges, |&wedge| Ok(survey_wedge(stack, wedge)))?;
    let step = least(surveys.iter().map(|survey| survey.step), |spot| -spot.value);
    if let Some(Spot { point, value, .. }) = step.filter(|spot| spot.value > process.width) {
        return Err(Error::new(message!(
"wall-jumps",
"Near {place} the wall jumps {value:.1} mm sideways in one layer, more than a bead is wide, so the beam would miss it. A branch, flange or ledge there must be built on its own; for a flare, lower the layer height or aim along the wall.",
place = place(point),
value
))
        .with_place(point));
    }
    match least(&surveys, |survey| survey.heights[0]) {
        Some(survey) if survey.heights[0] < 0.01 * process.layer_height => Err(crossing(survey.lowest)),
        _ => Ok(surveys),
    }
}

fn survey_wedge(stack: &Stack, wedge: usize) -> Survey {
    let (lower, upper) = (&stack.courses[wedge], &stack.courses[wedge + 1]);
    let start = Spot { layer: wedge as u32 + 1, point: lower.middle.at(0.0), value: 0.0 };
    let mut survey = Survey { heights: [f64::INFINITY, 0.0], profile: Vec::new(), lowest: start.point, step: start };
    // A wall that thickens steps outward on both faces.
    let swell = (upper.thicknesses()[0] - lower.thicknesses()[0]) / 2.0;
    for &pair in stack.wedges[wedge].pairs() {
        let unit = stack.unit(wedge, pair);
        survey.profile.push([pair[0], unit.height]);
        let taper = stack.taper(wedge, lower.span(pair[0]) / 2.0).abs();
        if unit.height - taper < survey.heights[0] {
            (survey.heights[0], survey.lowest) = (unit.height - taper, unit.bottom.point);
        }
        survey.heights[1] = survey.heights[1].max(unit.height + taper);
        if unit.step + swell > survey.step.value {
            survey.step = Spot { point: unit.top.point, value: unit.step + swell, ..start };
        }
    }
    survey
}

/// Warnings, and the marks that go with them.
#[derive(Default)]
pub struct Findings {
    pub warnings: Vec<Warning>,
    pub items: Vec<Item>,
}

impl Findings {
    /// Light leakage: part of the spot falls beside the bead below.
    pub fn steps(&mut self, surveys: &[Survey], process: &Process, settings: &SweepSettings) {
        let allowed = settings.max_side_step * process.width;
        let spots: Vec<Spot> = surveys.iter().map(|survey| survey.step).filter(|spot| spot.value > allowed).collect();
        let Some(worst) = least(&spots, |spot| -spot.value) else { return };
        let lower = (process.layer_height * allowed / worst.value * 95.0).floor() / 100.0;
        let can_aim = settings.aim == Aim::Centreline;
        let mut warning = Warning::new(message!(
            "step-too-large",
            "{layers} the bead lies up to {step:.2} mm to the side of the one below, worst near {place}. Past {allowed:.2} mm, light and powder leak by the wall. Lower the layer height{aim} or widen the bead.",
            layers = layers(&spots),
            step = worst.value,
            place = place(worst.point),
            allowed,
            aim = Message::label(if can_aim { ", aim along the wall" } else { "" })
        ));
        if can_aim {
            warning = warning.with_fix(message!("aim-along-wall", "Aim along the wall"), "aim", "wall");
        }
        if lower >= 0.01 {
            warning = warning.with_fix(
                message!("use-layer-height", "Use layers of {lower} mm", lower),
                "layer_height",
                lower,
            );
        }
        self.add("Step too large", warning, worst, &spots);
    }

    /// Moves that were held to a speed limit, and so lay too much or too little.
    pub fn speeds(&mut self, laid: &Laid, process: &Process, stand_off: f64) {
        for too_fast in [true, false] {
            let (limit, sign) = if too_fast { (process.max_speed, 1.0) } else { (process.min_speed, -1.0) };
            let (spots, drift) = held_back(laid, process, limit, sign);
            let Some(worst) = least(&spots, |spot| -sign * spot.value) else { continue };
            let ratio = worst.value / process.speed;
            let (side, outcome, change, key, ratio) = if too_fast {
                ("above", "high", "Raise the highest", "max_speed_ratio", (ratio * MARGIN * 20.0).ceil() / 20.0)
            } else {
                ("below", "low", "Lower the lowest", "min_speed_ratio", (ratio / MARGIN * 20.0).floor() / 20.0)
            };
            let mut warning = Warning::new(message!(
                "speed-out-of-limits",
                "{layers} the wall needs speeds {side} the limit of {limit:.1} mm/s, as far as {speed:.1} mm/s near {place}. Held to the limit, it would end up to {drift:.2} mm too {outcome}. {change} speed to {ratio} × speed, or ease the bend or the change of thickness there.",
                layers = layers(&spots),
                side = Message::label(side),
                limit,
                speed = worst.value,
                place = place(worst.point),
                drift,
                outcome = Message::label(outcome),
                change = Message::label(change),
                ratio
            ));
            if (0.1..=10.0).contains(&ratio) {
                warning = warning.with_fix(message!("allow-speed", "Allow {ratio} × speed", ratio), key, ratio);
            }
            self.add("Speed out of limits", warning.off_height(drift, stand_off), worst, &spots);
        }
    }

    /// A wall of one bead comes out as thick as that bead, whatever was drawn.
    pub fn lone_bead(&mut self, thickness: f64, width: f64) {
        if thickness * ONE_BEAD < width {
            let fitting = ((thickness * 100.0).round() / 100.0).max(0.05);
            let message = message!(
                "wall-thickness-differs",
                "The wall is {thickness:.2} mm thick, but will come out as thick as the bead, {width} mm. Give the width of the bead that your process lays.",
                thickness,
                width
            );
            self.warnings.push(Warning::new(message).with_fix(
                message!("use-bead-width", "Use a {fitting} mm bead", fitting),
                "width",
                fitting,
            ));
        }
    }

    /// A bore that the bead would fill, which is usually a file read in the wrong unit.
    pub fn narrow_bore(&mut self, stack: &Stack, width: f64) {
        let rings = stack.courses.iter().filter(|course| course.middle.is_closed() && course.spans.is_empty());
        let bores = rings.map(|course| (4.0 * course.middle.area().norm() / course.middle.length(), course));
        if let Some((bore, course)) = least(bores, |bore| bore.0).filter(|bore| bore.0 < width) {
            let point = course.frame.plane.point;
            let message = message!(
                "duct-too-narrow",
                "Near {place} the duct is only about {bore:.1} mm across, so a bead {width} mm wide would close it. Use a narrower bead, or check the unit.",
                place = place(point),
                bore,
                width
            );
            self.warnings.push(Warning::new(message).with_place(point));
        }
    }

    fn add(&mut self, name: &'static str, warning: Warning, worst: &Spot, spots: &[Spot]) {
        self.warnings.push(warning.in_layer(worst.layer).with_place(worst.point));
        let some = spots.iter().step_by(spots.len().div_ceil(24)).chain([worst]);
        self.items.push(Item::new(name, Shape::Markers(some.map(|spot| spot.point).collect()), Tone::Fault));
    }
}

/// Each layer's wanted speed furthest past `limit`, and the sum of the height errors there.
fn held_back(laid: &Laid, process: &Process, limit: f64, sign: f64) -> (Vec<Spot>, f64) {
    let mut worst: Vec<(Spot, f64)> = Vec::new();
    for (step, stop) in laid.toolpath.motion().iter().zip(&laid.stops) {
        let Some(stop) = stop else { continue };
        let wanted = process.unlimited_speed_for(stop.volume.max(1e-3));
        let error = sign * (process.share_at(limit) / stop.volume.max(1e-3) - 1.0);
        let found = (Spot { layer: step.layer, point: step.point(), value: wanted }, error * stop.height);
        match worst.last_mut() {
            _ if error < 0.02 => {}
            Some(last) if last.0.layer == step.layer => {
                if sign * wanted > sign * last.0.value {
                    *last = found;
                }
            }
            _ => worst.push(found),
        }
    }
    (worst.iter().map(|found| found.0).collect(), worst.iter().map(|found| found.1).sum())
}

fn layers(spots: &[Spot]) -> Message {
    match spots {
        [first, .., last] => message!(
            "in-sweep-layers",
            "In {count} layers from {first} to {last}",
            count = spots.len(),
            first = first.layer,
            last = last.layer
        ),
        _ => message!("in-sweep-layer", "In layer {layer}", layer = spots.first().map_or(0, |spot| spot.layer)),
    }
}
