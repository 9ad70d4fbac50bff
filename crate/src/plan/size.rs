//! Refuses an absurd plan before any work is done, and says how large it would have been.

use crate::geometry::{Solid, region};
use crate::model::import::LARGEST_PART;
use crate::model::process::Process;
use crate::{Error, Message, Result};

/// In mm. No powder lays finer beads, and a toolpath's four decimals could not hold them.
const FINEST_BEAD: f64 = 0.05;
const THINNEST_LAYER: f64 = 0.01;
/// A year, with the laser on.
const MOST_HOURS: f64 = 8760.0;
const PROBES: u32 = 8;

/// An estimate of a plan.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub layers: f64,
    /// Of all beads, in mm.
    pub length: f64,
    /// The setting that sets how far apart the beads lie.
    pub setting: &'static str,
}

impl Size {
    /// Refuses a fill of this part. Its sections are cut only if its box would be refused.
    pub fn check_solid(solid: &Solid, gap_tolerance: f64, process: &Process) -> Result<()> {
        let size = solid.bounds()[1] - solid.bounds()[0];
        let layers = (size.z / process.layer_height).round().max(1.0);
        let check =
            |area: f64| Self { layers, length: layers * area / process.spacing, setting: "spacing" }.check(process);
        check(size.x * size.y).or_else(|_| {
            let mut area = 0.0;
            for probe in 0..PROBES {
                let section = solid.section(
                    solid.bounds()[0].z + size.z * (f64::from(probe) + 0.5) / f64::from(PROBES),
                    gap_tolerance,
                )?;
                area += region::area(&section.regions) / f64::from(PROBES);
            }
            check(area).map_err(|error| {
                if size.max() <= LARGEST_PART {
                    return error;
                }
                let [x, y, z] = size.into();
                let doubt = message!(
                    "part-too-large",
                    "The part measures {x:.0} × {y:.0} × {z:.0} mm: check its unit and its scale.",
                    x,
                    y,
                    z
                );
                error.followed_by(doubt).with_setting("scale")
            })
        })
    }

    pub fn check(&self, process: &Process) -> Result<()> {
        self.check_fineness(process)?;
        if self.hours(process) <= MOST_HOURS {
            return Ok(());
        }
        let cause = message!(
            "plan-takes-a-year",
            "The laser would be on for more than a year at {speed} mm/s.",
            speed = process.speed
        );
        Err(self.refusal(&cause, if process.speed < 1.0 { "speed" } else { self.setting }, process))
    }

    /// Only that beads and layers are not too fine, for an estimate too rough to refuse by.
    pub fn check_fineness(&self, process: &Process) -> Result<()> {
        let Process { spacing, width, layer_height, .. } = *process;
        let (cause, setting) = if self.setting == "spacing" && spacing < FINEST_BEAD {
            (
                message!(
                    "spacing-too-fine",
                    "A spacing of {spacing} mm is under the least of {FINEST_BEAD} mm.",
                    spacing,
                    FINEST_BEAD
                ),
                "spacing",
            )
        } else if width < FINEST_BEAD {
            (
                message!(
                    "bead-too-narrow",
                    "A bead width of {width} mm is under the least of {FINEST_BEAD} mm.",
                    width,
                    FINEST_BEAD
                ),
                "width",
            )
        } else if layer_height < THINNEST_LAYER {
            (
                message!(
                    "layer-too-thin",
                    "A layer height of {layer_height} mm is under the least of {THINNEST_LAYER} mm.",
                    layer_height,
                    THINNEST_LAYER
                ),
                "layer_height",
            )
        } else {
            return Ok(());
        };
        Err(self.refusal(&cause, setting, process))
    }

    /// The cause, followed by the estimate.
    pub fn refusal(&self, cause: &Message, setting: &'static str, process: &Process) -> Error {
        let (layers, length, hours) = (self.layers.ceil(), roughly(self.length / 1e6), roughly(self.hours(process)));
        let size = if layers > 1.0 {
            message!(
                "plan-size",
                "The plan would take about {length} km of bead in {layers} layers, and {hours} hours.",
                length,
                layers,
                hours
            )
        } else {
            message!(
                "plan-size-one-layer",
                "The plan would take about {length} km of bead in one layer, and {hours} hours.",
                length,
                hours
            )
        };
        Error::new(Message::sentences([cause.clone(), size])).with_setting(setting)
    }

    fn hours(&self, process: &Process) -> f64 {
        self.length / process.speed / 3600.0
    }
}

/// To two figures, or to a whole number if that is more.
fn roughly(value: f64) -> String {
    let decimals = (1.0 - libm::log10(value).floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}
