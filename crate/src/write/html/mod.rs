//! `report.html`: one file to read, print and keep, with no script, date or outside reference.
//!
//! Each label or message stands alone in its element, so that the page can translate the report.

mod canvas;
mod chart;
mod colours;
mod machine;
mod markup;
mod pictures;
mod settings;

use markup::{element, named, number, section, table, text, verbatim};

use super::Subject;
use crate::base::error::operation_name;
use crate::machine::Study;
use crate::model::outcome::Planned;
use crate::model::report::{Basis, Figure, Report};
use crate::model::scene::Table;
use crate::{Message, Result};

const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/// `study` is the check in the subject's cell, if it has one.
pub fn write(subject: &Subject, study: Option<Result<&Study>>) -> Result<String> {
    let Subject { operations, report, cell } = *subject;
    let warnings: String = report.warnings.iter().map(|warning| text("li", &warning.message)).collect();
    let warnings =
        section("Warnings", &if warnings.is_empty() { text("p", "None.") } else { element("ul", &warnings) });
    let mut body = vec![heading(subject)];
    if let [only] = operations {
        body.push(operation(only, &warnings)?);
    } else {
        body.extend([section("Operations", &sequence(operations)), warnings, section("Figures", &figures(report))]);
        for each in operations {
            let title = text("h1", &operation_name(each.index)) + &element("table class=facts", &process(each));
            body.extend([element("header", &title), operation(each, "")?]);
        }
    }
    body.push(machine::sections(cell.zip(study)));
    // Printed at the foot of each sheet, so that loose sheets can be told apart.
    let foot = format!("@page{{@bottom-left{{content:'{} {:.10}'}}}}", report.planner, report.digest);
    let head = [
        "<meta charset=utf-8>\n<meta name=viewport content=\"width=device-width\">\n".to_owned(),
        format!("<meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n"),
        text("title", "Meltpath report"),
        element("style", &(include_str!("report.css").to_owned() + &foot)),
    ];
    let page = element("head", &head.concat()) + &element("body", &body.concat());
    Ok(format!("<!doctype html>\n{}\n", element("html lang=en", &page)))
}

/// One operation's sections, with `warnings` among them. Its layers count from 0.
fn operation(planned: &Planned, warnings: &str) -> Result<String> {
    let (scene, layers) = (&planned.outcome.scene, planned.outcome.toolpath.layers());
    let middle = layers[(layers.len() - 1) / 2];
    let [overview, layer_pictures, maps] = pictures::all(&planned.outcome, &layers, middle)?;
    let charts: String = scene.charts.iter().map(|chart| chart::figure(chart, middle)).collect();
    let sections = [
        inputs(planned),
        overview,
        warnings.to_owned(),
        section("Figures", &figures(&planned.report)),
        layer_pictures,
        maps,
        section("Charts", &element("div class=pairs", &charts)),
        scene.tables.iter().map(listing).collect(),
        section("Settings", &settings::all(&planned.settings)),
    ];
    Ok(sections.concat())
}

fn heading(subject: &Subject) -> String {
    let facts = [
        if let [only] = subject.operations { process(only) } else { String::new() },
        named("Meltpath version", &verbatim("td", env!("CARGO_PKG_VERSION"))),
        named("Toolpath digest", &element("td", &verbatim("code", &subject.report.digest))),
    ];
    element("header", &(text("h1", "Meltpath report") + &element("table class=facts", &facts.concat())))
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
            text("td class=number", &number(file.size as f64)),
            element("td", &verbatim("code", &file.sha256)),
        ];
        element("tr", &cells.concat())
    });
    let columns = [("Role", false), ("File", false), ("Bytes", true), ("SHA-256", false)];
    section("Inputs", &table(&columns, &rows.collect::<String>()))
}

fn figures(report: &Report) -> String {
    let length = |value: f64| if value < 10_000.0 { (value, "mm") } else { (value / 1000.0, "m") };
    let time = if report.time_s < 7200.0 { (report.time_s / 60.0, "min") } else { (report.time_s / 3600.0, "h") };
    let common = [
        ("Layers", (report.layers as f64, ""), Basis::Geometric),
        ("Laser starts", (report.laser_starts as f64, ""), Basis::Geometric),
        ("Deposit length", length(report.deposit_length), Basis::Geometric),
        ("Travel length", length(report.travel_length), Basis::Geometric),
        ("Time", time, Basis::Simulated),
    ]
    .map(|(label, (value, unit), basis)| Figure::new("", label, value, unit, basis));
    let row = |figure: &Figure| {
        let basis = match figure.basis {
            Basis::Geometric => "geometric",
            Basis::Simulated => "simulated",
            Basis::Measured => "measured",
        };
        let value = text("td class=number", &number(figure.value)) + &text("td class=unit", figure.unit);
        named(figure.label, &(value + &text(&format!("td class={basis}"), basis)))
    };
    // The error of the whole build is the headline.
    let leads = report.figures.first().is_some_and(|figure| figure.key == "top_error");
    let (headline, others) = report.figures.split_at(usize::from(leads));
    let rows: Vec<String> = headline.iter().chain(&common).chain(others).map(row).collect();
    let halves = rows.chunks(rows.len().div_ceil(2)).map(|half| element("table class=figures", &half.concat()));
    let meanings =
        "Geometric figures follow from the path and the model alone. Measured figures are computed from a scan.";
    element("div class=pairs", &halves.collect::<String>())
        + &element("p class=note", &(text("span", meanings) + " " + &text("b", report.note)))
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
