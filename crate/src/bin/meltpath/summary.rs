//! The few lines that a planner prints when it is done.

use std::path::Path;

use meltpath::File;
use meltpath::shell::{Basis, Figure, Report};
use serde_json::Value;

pub fn of(report: &Report, folder: &Path, files: &[File]) -> String {
    let each = report.operations.iter().map(|own| {
        let heading = format!("Operation {}: {}", own.details.get("operation").unwrap_or(&Value::Null), own.planner);
        format!("{heading}\n{}\n", figures(own))
    });
    let heading = if report.operations.is_empty() { "" } else { "All operations\n" };
    let named = |file: &File| match file.bytes.len() {
        ..100_000 => file.name.clone(),
        size => format!("{} ({:.1} MB)", file.name, size as f64 / 1e6),
    };
    let names: Vec<String> = files.iter().map(named).collect();
    format!(
        "{}{heading}{}Wrote {} to {}",
        each.collect::<String>(),
        figures(report),
        names.join(", "),
        folder.display()
    )
}

fn figures(report: &Report) -> String {
    let common = [
        ("Layers", report.layers as f64, "", Basis::Geometric),
        ("Laser starts", report.laser_starts as f64, "", Basis::Geometric),
        ("Deposit length", report.deposit_length / 1000.0, "m", Basis::Geometric),
        ("Travel length", report.travel_length / 1000.0, "m", Basis::Geometric),
        ("Time", report.time_s / 60.0, "min", Basis::Simulated),
    ];
    let common = common.map(|(label, value, unit, basis)| Figure::new("", label, value, unit, basis));
    table(common.iter().chain(&report.figures))
}

/// A line for each figure, with where it comes from.
pub fn table<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> String {
    let line = |figure: &Figure| {
        let scale = if figure.value.abs() < 10.0 { 1000.0 } else { 10.0 };
        let basis = format!("{:?}", figure.basis).to_lowercase();
        format!("{:32}{:>12} {:6} {basis}\n", figure.label, (figure.value * scale).round() / scale, figure.unit)
    };
    figures.into_iter().map(line).collect()
}
