//! The law that levelling takes from a fit.

use super::Fit;
use crate::geometry::statistics::significant;
use crate::model::law::Law;
use crate::model::process::Process;
use crate::model::report::Warning;

/// The exponents of speed that levelling accepts. Measured tracks give 1 to 1.6.
const BY_SPEED: [f64; 2] = [0.5, 2.5];
/// If less of it is left once power follows speed, speed has no hold on a bead's size.
const LEAST_HOLD: f64 = 0.4;

impl Fit {
    /// Gives the process this fit's law in place of the mass balance.
    pub fn govern(&self, process: &mut Process, warnings: &mut Vec<Warning>) {
        let [by_power, fitted, _] = self.section_exponents();
        let by_speed = (-fitted).clamp(BY_SPEED[0], BY_SPEED[1]);
        if by_speed != -fitted {
            warnings.push(Warning::new(message!(
                "speed-law-unlikely",
                "In the measured beads, the section goes as speed to the power of {fitted:.2}, where about -1 is usual. Levelling takes {taken} instead. Check the table.",
                fitted,
                taken = -by_speed
            )));
        }
        process.law = Law { by_speed, ..process.law };
        let Some(band) = process.law.band else { return };
        if by_speed - by_power >= LEAST_HOLD {
            process.law.by_power = by_power;
            return;
        }
        let [slowest, fastest] = process.law.steady_speeds().map(|ratio| ratio * process.speed);
        if slowest > process.min_speed || fastest < process.max_speed {
            (process.min_speed, process.max_speed) = (process.min_speed.max(slowest), process.max_speed.min(fastest));
            warnings.push(Warning::new(message!(
                "band-holds-speed",
                "In the measured beads, more power lays so much more metal that power which follows speed would undo the levelling. To stay within the energy band of {band}%, speed is held to {slowest} to {fastest} mm/s instead.",
                band = significant(100.0 * band, 4),
                slowest = significant(process.min_speed, 3),
                fastest = significant(process.max_speed, 3)
            )));
        }
    }
}
