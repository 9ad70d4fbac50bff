//! `report.html`: one file to read, print and keep, with no script, date or outside reference.
//!
//! Each label or message stands alone in its element, so that the page can translate the report.

mod canvas;
mod chart;
mod colours;
mod figures;
mod machine;
mod markup;
mod opening;
mod pictures;
mod settings;

pub use opening::part_name;

use markup::{element, named, number, section, table, text, verbatim};

use super::Subject;
use crate::base::error::operation_name;
use crate::machine::Study;
use crate::model::outcome::Planned;
use crate::model::report::Report;
use crate::model::scene::Table;
use crate::{Message, Result};

const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// `study` is the check in the subject's cell, if it has one.
pub fn write(subject: &Subject, study: Option<Result<&Study>>) -> Result<String> {
    let Subject { operations, report, cell } = *subject;
    let no_cell = message!(
        "unchecked-no-cell",
        "No cell was given, so reach was not checked, and neither was the nozzle's clearance."
    );
    let unchecked = match &study {
        None => std::slice::from_ref(&no_cell),
        Some(study) => study.as_ref().map_or(&[][..], |study| &study.findings.unchecked),
    };
    let has_heat = operations.iter().all(|each| each.report.details.contains_key("heat"));
    let no_heat = (!has_heat).then(|| message!("unchecked-no-heat", "Heat was not predicted."));
    let unchecked: Vec<_> = unchecked.iter().cloned().chain(no_heat).collect();
    let mut body =
        vec![opening::header(subject, &unchecked), section("Warnings", &opening::warnings(&report.warnings))];
    if let [only] = operations {
        body.push(operation(only)?);
    } else {
        body.extend([section("Operations", &sequence(operations)), section("More figures", &figures::rest(report))]);
        for each in operations {
            let title = text("h1", &operation_name(each.index)) + &element("table class=facts", &process(each));
            body.extend([element("header", &(title + &figures::lead(&each.figures()))), operation(each)?]);
        }
    }
    body.extend(cell.zip(study).map(|(cell, study)| machine::sections(cell, study)));
    body.push(provenance(report));
    // Printed at the foot of each sheet, so that loose sheets can be told apart.
    let foot = format!("@page{{@bottom-left{{content:'{} {:.10}'}}}}", report.planner, report.digest);
    let head = [
        "<meta charset=utf-8>\n<meta name=viewport content=\"width=device-width\">\n".to_owned(),
        format!("<meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n"),
        verbatim("title", &format!("{} · Meltpath", part_name(operations))),
        element("style", &(include_str!("report.css").to_owned() + &foot)),
    ];
    let page = element("head", &head.concat()) + &element("body", &body.concat());
    Ok(format!("<!doctype html>\n{}\n", element("html lang=en", &page)))
}

/// One operation's sections. Its layers count from 0.
fn operation(planned: &Planned) -> Result<String> {
    let (scene, layers) = (&planned.outcome.scene, planned.outcome.toolpath.layers());
    let middle = layers[(layers.len() - 1) / 2];
    let [overview, layer_pictures, maps] = pictures::all(&planned.outcome, &layers, middle)?;
    let charts: String = scene.charts.iter().map(|chart| chart::figure(chart, middle)).collect();
    let sections = [
        overview,
        section("More figures", &figures::rest(&planned.report)),
        layer_pictures,
        maps,
        section("Charts", &element("div class=pairs", &charts)),
        scene.tables.iter().map(listing).collect(),
        inputs(planned),
        section("Settings", &settings::of_operation(planned)),
    ];
    Ok(sections.concat())
}

/// What tells this report from every other.
fn provenance(report: &Report) -> String {
    let facts = [
        named("Meltpath version", &verbatim("td", env!("CARGO_PKG_VERSION"))),
        named("Toolpath digest", &element("td", &verbatim("code", &report.digest))),
    ];
    element("footer", &element("table class=facts", &facts.concat()))
}

fn process(planned: &Planned) -> String {
    let process = &planned.outcome.process;
    let values = [("Bead width", process.width, "mm"), ("Speed", process.speed, "mm/s"), ("Power", process.power, "W")]
        .map(|(label, value, unit)| text("span", label) + " " + &verbatim("b", &format!("{} {unit}", number(value))));
    named("Planner", &element("td", &(verbatim("code", planned.planner) + " · " + &text("span", planned.summary))))
        + &named("Process", &element("td", &values.join(" ")))
}

/// The operations in order, with their layers in the job's toolpath and what an operator changes before each.
fn sequence(operations: &[Planned]) -> String {
    let rows = operations.iter().enumerate().map(|(place, each)| {
        let changes = place.checked_sub(1).map_or_else(Vec::new, |before| each.changes_from(&operations[before]));
        let changes: Vec<String> = changes.iter().map(|change| text("span", change)).collect();
        let cells = [
            text("td", &operation_name(each.index)),
            element("td", &verbatim("code", each.planner)),
            verbatim("td class=number", &format!("{}–{}", each.layers.start, each.layers.end - 1)),
            element("td", &changes.join(" ")),
        ];
        element("tr", &cells.concat())
    });
    let columns = [("Operation", false), ("Planner", false), ("Layers", true), ("Pause before it", false)];
    table(&columns, &rows.collect::<String>())
}

fn inputs(planned: &Planned) -> String {
    let rows = planned.files.iter().map(|file| {
        let cells = [
            text("td", file.label),
            verbatim("td class=name", &file.name),
            verbatim("td class=number", &file.size.map(opening::dimensions).unwrap_or_default()),
            text("td class=number", &number(file.bytes as f64)),
            element("td", &verbatim("code", &file.sha256)),
        ];
        element("tr", &cells.concat())
    });
    let columns = [("Role", false), ("File", false), ("Size", true), ("Bytes", true), ("SHA-256", false)];
    section("Inputs", &table(&columns, &rows.collect::<String>()))
}

fn listing(listing: &Table) -> String {
    let is_number = |cell: &Message| cell.trim_end_matches('%').parse::<f64>().is_ok();
    let numeric = |column: usize| listing.rows.iter().all(|row| row.get(column).is_none_or(is_number));
    let columns: Vec<(&str, bool)> =
        listing.columns.iter().enumerate().map(|(column, &name)| (name, numeric(column))).collect();
    let rows = listing.rows.iter().map(|row| {
        let cells = row.iter().zip(&columns);
        let cells = cells.map(|(cell, &(_, numeric))| text(if numeric { "td class=number" } else { "td" }, cell));
        element("tr", &cells.collect::<String>())
    });
    section(listing.title, &table(&columns, &rows.collect::<String>()))
}
