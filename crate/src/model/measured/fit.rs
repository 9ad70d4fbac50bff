//! Fits a bead's width and height to power, speed and feed.
//!
//! Each is a power law, by least squares on logarithms. The exponents are drawn weakly toward those of a mass
//! balance (ridge regression), which thus stands in for whatever the table does not vary. Any table has a fit,
//! even one of a single bead. A power law cannot know where beads cease to form.

use nalgebra::Matrix3;
use schemars::JsonSchema;
use serde::Serialize;

use super::{QUANTITIES, SingleBead, check_count};
use crate::geometry::Vector3;
use crate::{Error, Result};

/// The exponents of power, speed and feed where catchment and width are constant.
const BALANCED_WIDTH: [f64; 3] = [0.0, 0.0, 0.0];
const BALANCED_HEIGHT: [f64; 3] = [0.0, -1.0, 1.0];
/// The square of a measurement's scatter, about 5%, over that of an exponent's, about 1. The mass balance then
/// weighs as much as two beads whose settings are 8% apart.
const RIDGE: f64 = 0.003;
/// With fewer beads, leaving one out says nothing.
const FEWEST_TO_JUDGE: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
pub struct PowerLaw {
    /// In mm, at the table's middle.
    pub middle: f64,
    /// Of power, speed and feed.
    pub exponents: [f64; 3],
    /// The mean share by which a bead is missed by the fit of all the others.
    pub leave_one_out: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
pub struct Fit {
    pub count: usize,
    /// The geometric mean of power, speed and feed.
    pub middle: [f64; 3],
    /// The least and the greatest of each.
    pub range: [[f64; 2]; 3],
    pub width: PowerLaw,
    pub height: PowerLaw,
    /// The inverse of the normal equations' matrix.
    #[serde(skip)]
    inverse: Matrix3<f64>,
}

fn mean(beads: &[SingleBead], value: impl Fn(&SingleBead) -> f64) -> f64 {
    beads.iter().map(value).sum::<f64>() / beads.len() as f64
}

fn geometric_mean(beads: &[SingleBead], value: impl Fn(&SingleBead) -> f64) -> f64 {
    libm::exp(mean(beads, |bead| libm::log(value(bead))))
}

/// The logarithms of the settings' ratios to the middle.
fn offset(settings: [f64; 3], middle: [f64; 3]) -> Vector3 {
    Vector3::from_fn(|axis, _| libm::log(settings[axis] / middle[axis]))
}

impl Fit {
    /// None for an empty table.
    pub fn new(beads: &[SingleBead]) -> Result<Option<Self>> {
        check_count(beads.len())?;
        for (bead, number) in beads.iter().zip(1_usize..) {
            bead.check().map_err(|error| error.within(message!("measured-bead", "Measured bead {number}", number)))?;
        }
        if beads.is_empty() {
            return Ok(None);
        }
        let middle = [0, 1, 2].map(|axis| geometric_mean(beads, |bead| bead.settings()[axis]));
        let range = [0, 1, 2].map(|axis| {
            let values = beads.iter().map(|bead| bead.settings()[axis]);
            values.fold([f64::MAX, 0.0], |[low, high]: [f64; 2], value| [low.min(value), high.max(value)])
        });
        let offsets = || beads.iter().map(|bead| offset(bead.settings(), middle));
        let normal = offsets().fold(Matrix3::identity() * RIDGE, |sum, own| sum + own * own.transpose());
        // The ridge keeps it regular.
        let inverse = normal.try_inverse().unwrap_or_default();
        let law = |size: fn(&SingleBead) -> f64, balanced: [f64; 3]| {
            let (middle, balanced) = (geometric_mean(beads, size), Vector3::from(balanced));
            let pulls =
                offsets().zip(beads).map(|(own, bead)| own * (libm::log(size(bead) / middle) - own.dot(&balanced)));
            PowerLaw { middle, exponents: (balanced + inverse * pulls.sum::<Vector3>()).into(), leave_one_out: None }
        };
        let (width, height) = (law(|bead| bead.width, BALANCED_WIDTH), law(|bead| bead.height, BALANCED_HEIGHT));
        let mut fit = Self { count: beads.len(), middle, range, width, height, inverse };
        let error = |size: fn(&SingleBead) -> f64| {
            let miss = |bead: &SingleBead| (size(&fit.without(bead)) / size(bead) - 1.0).abs();
            (beads.len() >= FEWEST_TO_JUDGE).then(|| mean(beads, miss).min(f64::MAX))
        };
        (fit.width.leave_one_out, fit.height.leave_one_out) = (error(|bead| bead.width), error(|bead| bead.height));
        Ok(Some(fit))
    }

    fn at(&self, settings: [f64; 3]) -> SingleBead {
        let ([power, speed, feed], offset) = (settings, offset(settings, self.middle));
        let size = |law: PowerLaw| law.middle * libm::exp(offset.dot(&Vector3::from(law.exponents)));
        SingleBead { power, speed, feed, width: size(self.width), height: size(self.height) }
    }

    /// The bead at this power, speed and feed.
    pub fn bead(&self, settings: [f64; 3]) -> Result<SingleBead> {
        let bead = self.at(settings);
        bead.check().map(|()| bead).map_err(|cause| {
            Error::new(message!(
                "no-fitted-bead",
                "The measured beads give no possible bead at these settings. {cause}",
                cause = cause.message()
            ))
            .with_setting("beads")
        })
    }

    /// What the fit of all the others gives for one of the table's beads.
    pub fn without(&self, bead: &SingleBead) -> SingleBead {
        let (fitted, leverage) = (self.at(bead.settings()), self.leverage(bead.settings()));
        let size =
            |measured: f64, fitted: f64| measured * libm::pow(fitted / measured, 1.0 / (1.0 - leverage).max(1e-9));
        SingleBead { width: size(bead.width, fitted.width), height: size(bead.height, fitted.height), ..fitted }
    }

    /// The fit's variance at these settings, in variances of one measurement. Under 1 at any bead of the table.
    pub(super) fn leverage(&self, settings: [f64; 3]) -> f64 {
        let offset = offset(settings, self.middle);
        1.0 / self.count as f64 + offset.dot(&(self.inverse * offset))
    }

    /// The exponents of power, speed and feed in a bead's section.
    pub fn section_exponents(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.width.exponents[axis] + self.height.exponents[axis])
    }

    /// The feed at which beads make a layer of this height, if they lie `spacing` apart.
    pub fn feed_for(&self, [power, speed]: [f64; 2], layer_height: f64, spacing: Spacing) -> Result<f64> {
        /// A layer that grows less than this with feed cannot be set by it.
        const LEAST_EXPONENT: f64 = 0.2;
        let usual = self.at([power, speed, self.middle[2]]);
        let exponent = match spacing {
            Spacing::Length(_) => self.section_exponents()[2],
            Spacing::Widths(_) => self.height.exponents[2],
        };
        let feed = usual.feed * libm::pow(layer_height * spacing.of(&usual) / usual.section(), 1.0 / exponent);
        let [least, most] = QUANTITIES[2].range;
        if exponent >= LEAST_EXPONENT && (least..=most).contains(&feed) {
            return Ok(feed);
        }
        let message = message!(
            "no-feed-for-height",
            "By the measured beads, no powder feed gives layers of {layer_height} mm. Give the feed.",
            layer_height
        );
        Err(Error::new(message).with_setting("feed"))
    }
}

/// How far apart beads lie.
#[derive(Debug, Clone, Copy)]
pub enum Spacing {
    Length(f64),
    Widths(f64),
}

impl Spacing {
    pub fn of(self, bead: &SingleBead) -> f64 {
        match self {
            Self::Length(length) => length,
            Self::Widths(widths) => widths * bead.width,
        }
    }
}
