//! Where a table, or its fit, is not to be trusted.

use super::{FLAT_SPACING, Fit, QUANTITIES, Quantity, SingleBead};
use crate::Message;
use crate::geometry::statistics::{median, significant};
use crate::model::report::Warning;

/// A setting this close to the measured range is within it: 16.7 mm/s stands for 1000 mm/min.
const SLACK: f64 = 0.02;
/// Where the fit's variance is over this many times a measurement's, no bead of the table is near.
const MOST_LEVERAGE: f64 = 2.0;
/// A fit that misses beads by more, on average, is no better than one bead and a mass balance.
const POOR: f64 = 0.25;
/// A stray bead is missed by over this factor, and by this many times the usual miss, among at least so many.
const STRAY_FACTOR: f64 = 1.5;
const STRAY_MISSES: f64 = 5.0;
const FEWEST_FOR_STRAYS: usize = 8;
/// In widths: overlaps of 60% to 20%.
const USUAL_SPACINGS: std::ops::RangeInclusive<f64> = 0.4..=0.8;
/// Beads that one warning names.
const MOST_NAMED: usize = 4;

fn named(index: usize, bead: &SingleBead) -> Message {
    let [power, speed, feed] = bead.settings().map(|value| significant(value, 4));
    message!("bead-at", "bead {number} ({power} W, {speed} mm/s, {feed} g/min)", number = index + 1, power, speed, feed)
}

/// Proposes the spacing for beads of this width, if theirs is far from it.
pub fn spacing_doubt(spacing: f64, width: f64) -> Option<Warning> {
    let value = significant(FLAT_SPACING * width, 3);
    (!USUAL_SPACINGS.contains(&(spacing / width))).then(|| {
        Warning::new(message!(
            "spacing-unsuited",
            "The spacing is {spacing} mm. For the measured beads, {width} mm wide, {value} mm gives the flattest top.",
            spacing,
            width = significant(width, 3),
            value
        ))
        .with_fix(message!("use-value", "Use {value} {unit}", value, unit = "mm"), "spacing", value)
    })
}

impl Fit {
    /// Whether a power, a speed or a feed, by its place among [`QUANTITIES`], is within the table's range.
    pub fn covers(&self, axis: usize, value: f64) -> bool {
        let [low, high] = self.range[axis];
        (low * (1.0 - SLACK)..=high * (1.0 + SLACK)).contains(&value)
    }

    /// That range in words.
    pub fn measured_range(&self, axis: usize) -> Message {
        let ([low, high], unit) = (self.range[axis].map(|value| significant(value, 3)), QUANTITIES[axis].unit);
        if low == high {
            message!("measured-at-one", "only at {low} {unit}", low, unit)
        } else {
            message!("measured-between", "from {low} to {high} {unit}", low, high, unit)
        }
    }

    /// Of the table, for a powder of this density, and of using it at these settings.
    pub fn doubts(&self, beads: &[SingleBead], density: f64, settings: [f64; 3]) -> Vec<Warning> {
        let of_table = [overfull(beads, density), self.stray(beads), self.poor()];
        self.outside(settings).into_iter().chain(of_table.into_iter().flatten().map(Warning::new)).collect()
    }

    fn outside(&self, settings: [f64; 3]) -> Vec<Warning> {
        let warning = |axis: usize| {
            let (Quantity { key, label, unit, .. }, [low, high]) = (&QUANTITIES[axis], self.range[axis]);
            let nearest = significant(settings[axis].clamp(low, high), 3);
            Warning::new(message!(
                "outside-measured",
                "{quantity} is {value} {unit}, and beads were measured {range}. The fit is a guess there, and cannot know whether a bead forms at all.",
                quantity = Message::label(label),
                value = significant(settings[axis], 4),
                unit,
                range = self.measured_range(axis)
            ))
            .with_fix(message!("use-value", "Use {value} {unit}", value = nearest, unit), key, nearest)
        };
        let warnings: Vec<Warning> = (0..3).filter(|&axis| !self.covers(axis, settings[axis])).map(warning).collect();
        if warnings.is_empty() && self.leverage(settings) > MOST_LEVERAGE {
            return vec![Warning::new(message!(
                "no-bead-near",
                "No bead was measured near this combination of power, speed and feed, so the fit is a guess there. Measure one."
            ))];
        }
        warnings
    }

    fn stray(&self, beads: &[SingleBead]) -> Option<Message> {
        let worst = |axis: usize| {
            let miss = |bead: &SingleBead| libm::log(self.without(bead).values()[axis] / bead.values()[axis]).abs();
            let least = (STRAY_MISSES * median(beads.iter().map(miss))).max(libm::log(STRAY_FACTOR));
            let strays = beads.iter().map(miss).enumerate().filter(|&(_, miss)| miss > least);
            strays.map(|(index, miss)| (miss, index, axis)).max_by(|one, other| one.0.total_cmp(&other.0))
        };
        let found = [3, 4].into_iter().filter_map(worst).max_by(|one, other| one.0.total_cmp(&other.0));
        let (_, index, axis) = found.filter(|_| beads.len() >= FEWEST_FOR_STRAYS)?;
        Some(message!(
            "stray-bead",
            "{quantity} is {measured} mm for {bead}, where the other beads give {expected} mm. Check that row.",
            quantity = Message::label(QUANTITIES[axis].label),
            measured = beads[index].values()[axis],
            bead = named(index, &beads[index]),
            expected = significant(self.without(&beads[index]).values()[axis], 2)
        ))
    }

    fn poor(&self) -> Option<Message> {
        let (width, height) = (self.width.leave_one_out?, self.height.leave_one_out?);
        (width.max(height) > POOR).then(|| {
            message!(
                "poor-fit",
                "The fit misses a bead that it has not seen by {width:.0}% in width and {height:.0}% in height, on average. Measure more beads, nearer to the settings in use.",
                width = 100.0 * width,
                height = 100.0 * height
            )
        })
    }
}

fn overfull(beads: &[SingleBead], density: f64) -> Option<Message> {
    let over: Vec<_> = beads.iter().enumerate().filter(|(_, bead)| bead.catchment(density) > 1.0).collect();
    let each = over.iter().take(MOST_NAMED).map(|&(index, bead)| {
        let percent = 100.0 * bead.catchment(density);
        message!("catchment-of", "{percent:.0}% for {bead}", percent, bead = named(index, bead))
    });
    let rest = (over.len() > MOST_NAMED).then(|| Message::verbatim("…"));
    (!over.is_empty()).then(|| {
        message!(
            "beads-overfull",
            "At {density} g/cm³, catchment is over 100% in {count} of {all} measured beads: {beads}. No bead holds more than was fed. Check the material, the feeder's calibration and the table's units.",
            density,
            count = over.len(),
            all = beads.len(),
            beads = Message::clauses(each.chain(rest))
        )
    })
}
