//! A plan's figures, each with where it comes from.

use super::markup::{element, named, number, text};
use crate::model::figures::Figures;
use crate::model::report::{Basis, Figure, Report};

fn basis(figure: &Figure) -> String {
    let name = match figure.basis {
        Basis::Geometric => "geometric",
        Basis::Simulated => "simulated",
        Basis::Measured => "measured",
    };
    text(&format!("td class={name}"), name)
}

fn row(figure: &Figure) -> String {
    let value = text("td class=number", &number(figure.value)) + &text("td class=unit", figure.unit);
    named(figure.label, &(value + &basis(figure)))
}

/// Side by side, and large.
pub fn lead(figures: &Figures) -> String {
    element("table class=lead", &figures.lead.iter().map(row).collect::<String>())
}

pub fn rest(report: &Report) -> String {
    let rows: Vec<String> = Figures::of_plan(report).rest.iter().map(row).collect();
    let halves = rows.chunks(rows.len().div_ceil(2).max(1)).map(|half| element("table class=figures", &half.concat()));
    let meanings =
        "Geometric figures follow from the path and the model alone. Measured figures are computed from a scan.";
    element("div class=pairs", &halves.collect::<String>())
        + &element("p class=note", &(text("span", meanings) + " " + &text("b", report.note)))
}
