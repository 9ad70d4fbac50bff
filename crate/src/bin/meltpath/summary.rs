//! The few lines that a planner prints when it is done.

use std::path::Path;

use meltpath::File;
use meltpath::shell::{Figure, Figures, Report};
use serde_json::Value;

pub fn of(report: &Report, folder: &Path, files: &[File]) -> String {
    let each = report.operations.iter().map(|own| {
        let heading = format!("Operation {}: {}", own.details.get("operation").unwrap_or(&Value::Null), own.planner);
        format!("{heading}\n{}\n", table(Figures::of_plan(own).all()))
    });
    let named = |file: &File| match file.bytes.len() {
        ..100_000 => file.name.clone(),
        size => format!("{} ({:.1} MB)", file.name, size as f64 / 1e6),
    };
    let names: Vec<String> = files.iter().map(named).collect();
    let Figures { lead, rest } = Figures::of_plan(report);
    format!(
        "{}\n\n{}\n{}\n{}Wrote {} to {}",
        report.verdict().1,
        table(&lead),
        table(&rest),
        each.collect::<String>(),
        names.join(", "),
        folder.display()
    )
}

/// A line for each figure, with where it comes from.
pub fn table<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> String {
    let line = |Figure { label, value, unit, basis, .. }: &Figure| {
        format!("{label:44}{value:>9} {unit:8} {}\n", format!("{basis:?}").to_lowercase())
    };
    figures.into_iter().map(line).collect()
}
