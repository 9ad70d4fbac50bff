//! Figures as people read them, in the page, in `report.html` and on the command line: which few come first, and how
//! each is rounded. `report.json` keeps every digit.

use schemars::JsonSchema;
use serde::Serialize;

use super::report::{Basis, Figure, Report};
use crate::geometry::statistics::significant;

/// So many can be taken in at a glance.
const LEADING: usize = 5;
/// The error of the whole build, which leads wherever it is predicted.
const HEADLINE: &str = "top_error";
/// What an operator sets or gauges on the machine. These keep four digits.
const TO_BE_SET: [&str; 9] = [
    "layer_height",
    "spacing",
    "feed",
    "bead_width",
    "at_height",
    "new_height",
    "pivot_offset",
    "wall_thickness",
    "least_power",
];

/// Rounded, and each in a unit that suits its size.
#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
pub struct Figures {
    /// What a plan is judged by.
    pub lead: Vec<Figure>,
    pub rest: Vec<Figure>,
}

/// By key, what may follow the headline. The first that a plan has are taken. None is of heat, which the page learns later.
fn leads_of(planner: &str) -> &'static [&'static str] {
    match planner {
        "fill" => &["uneven_percent", "time", "powder", "layers", "laser_starts"],
        "islands" => &["uneven_percent", "time", "powder", "islands", "layers"],
        "compensate" => &["flatness_before", "flatness_after", "flatness_measured", "time", "layers", "powder"],
        "clad" => &["covered", "uneven", "time", "powder", "tilt"],
        "sweep" => &["lowest_unit", "highest_unit", "largest_step", "time", "powder"],
        "grow" => &["steepest_layer", "added_volume", "time", "powder", "layers"],
        "repair" => &["defects", "deepest_defect", "still_under_size", "time", "missing_volume", "powder"],
        _ => &["time", "powder", "layers", "laser_starts", "deposit_length"],
    }
}

impl Figures {
    pub fn of_plan(report: &Report) -> Self {
        let of_every_plan = [
            Figure::new("time", "Time", report.time_s, "s", Basis::Simulated),
            Figure::new("layers", "Layers", report.layers as f64, "", Basis::Geometric),
            Figure::new("laser_starts", "Laser starts", report.laser_starts as f64, "", Basis::Geometric),
            Figure::new("deposit_length", "Length of bead", report.deposit_length, "mm", Basis::Geometric),
            Figure::new("travel_length", "Length of travel", report.travel_length, "mm", Basis::Geometric),
        ];
        let headlines = report.operations.iter().flat_map(|own| &own.figures).filter(|figure| figure.key == HEADLINE);
        let worst = headlines.max_by(|one, other| one.value.total_cmp(&other.value));
        let mut rest: Vec<Figure> = of_every_plan.iter().chain(worst).chain(&report.figures).map(readable).collect();
        let keys = leads_of(if report.operations.is_empty() { report.planner } else { "" });
        let taken = |key: &&str| rest.iter().position(|figure| figure.key == *key).map(|at| rest.remove(at));
        let lead = [HEADLINE].iter().chain(keys).filter_map(taken).take(LEADING).collect();
        Self { lead, rest }
    }

    /// Of a measurement, whose figures come in the order of their weight.
    pub fn of_list(figures: &[Figure]) -> Self {
        let (lead, rest) = figures.split_at(figures.len().min(LEADING));
        Self { lead: lead.iter().map(readable).collect(), rest: rest.iter().map(readable).collect() }
    }

    pub fn all(&self) -> impl Iterator<Item = &Figure> {
        self.lead.iter().chain(&self.rest)
    }
}

fn readable(figure: &Figure) -> Figure {
    let (per_unit, unit) = match (figure.unit, figure.value.abs()) {
        ("s", 7200.0..) => (3600.0, "h"),
        ("s", 120.0..) => (60.0, "min"),
        ("mm", 10_000.0..) => (1000.0, "m"),
        ("mm²", 10_000.0..) => (100.0, "cm²"),
        ("mm³", 10_000.0..) => (1000.0, "cm³"),
        ("g", 1000.0..) => (1000.0, "kg"),
        (unit, _) => (1.0, unit),
    };
    // No model here is good to a percent, and no scanner or machine to a thousandth of a length or to a micrometre.
    let (digits, decimals) = match (unit, figure.basis) {
        ("", _) if figure.value.fract() == 0.0 => return figure.clone(),
        _ if TO_BE_SET.contains(&figure.key) => (4, 3),
        ("W", _) => (4, 0),
        // To two digits, a temperature that was held at its limit could read as over it.
        ("°C" | "K", _) => (3, 0),
        ("%", Basis::Simulated) => (2, 1),
        ("%" | "mm²" | "mm³", _) => (3, 1),
        ("", _) => (3, 3),
        (_, Basis::Simulated) => (2, 2),
        ("mm", _) => (3, 3),
        _ => (3, 2),
    };
    let (value, steps) = (figure.value / per_unit, libm::exp10(decimals.into()));
    let is_small = value.abs() * steps < libm::exp10(digits.into());
    let value = if is_small { (value * steps).round() / steps + 0.0 } else { significant(value, digits) };
    Figure { value, unit, ..*figure }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_keeps_the_digits_that_it_can_mean() {
        let cases = [
            ("top_error", 1.7792, "mm", Basis::Simulated, "1.8 mm"),
            ("top_error", 0.0449, "mm", Basis::Simulated, "0.04 mm"),
            ("flatness", 1.4984, "mm", Basis::Measured, "1.5 mm"),
            ("lowest", -0.0004, "mm", Basis::Measured, "0 mm"),
            ("covered", 99.64, "%", Basis::Geometric, "99.6 %"),
            ("time", 2798.6, "s", Basis::Simulated, "47 min"),
            ("time", 11_762.0, "s", Basis::Simulated, "3.3 h"),
            ("powder", 1438.2, "g", Basis::Simulated, "1.4 kg"),
            ("added_volume", 123_456.0, "mm³", Basis::Geometric, "123 cm³"),
            ("laser_starts", 12_345.0, "", Basis::Geometric, "12345 "),
            ("new_height", 104.4, "mm", Basis::Simulated, "104.4 mm"),
            ("peak_interpass", 554.7, "°C", Basis::Simulated, "555 °C"),
        ];
        for (key, value, unit, basis, expected) in cases {
            let Figure { value, unit, .. } = readable(&Figure::new(key, "", value, unit, basis));
            assert_eq!(format!("{value} {unit}"), expected);
        }
    }
}
