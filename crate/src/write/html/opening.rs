//! What a report opens with: the part, the verdict, and the few figures that it is judged by.

use super::markup::{element, named, number, text, verbatim};
use super::{Subject, figures, process};
use crate::Message;
use crate::base::order::Order;
use crate::geometry::bounds;
use crate::geometry::statistics::significant;
use crate::model::figures::Figures;
use crate::model::outcome::{Planned, UsedFile};
use crate::model::report::{Severity, Warning};

/// The file of the part itself, and not of a scan, a base or a section.
fn part_file(planned: &Planned) -> Option<&UsedFile> {
    planned.files.iter().find(|file| matches!(file.role, "part" | "mesh"))
}

/// That of the first file that tells, without its ending, or else the planner's.
pub fn part_name(operations: &[Planned]) -> &str {
    let file = operations.iter().find_map(|planned| part_file(planned).or(planned.files.first()));
    let name = file.map_or("", |file| &file.name);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    // The page hands a STEP file on as NAME.step.ply.
    let step = stem.rsplit_once('.').filter(|(_, ending)| ["stp", "step"].contains(&&*ending.to_lowercase()));
    Some(step.map_or(stem, |(stem, _)| stem)).filter(|stem| !stem.is_empty()).unwrap_or(operations[0].planner)
}

/// `unchecked` is what was not checked.
pub fn header(subject: &Subject, unchecked: &[Message]) -> String {
    let Subject { operations, report, .. } = *subject;
    let (worst, verdict) = report.verdict();
    let mut powders: Vec<Message> = operations.iter().map(|planned| planned.outcome.process.powder.name()).collect();
    powders.dedup();
    let facts = [
        size(operations),
        named("Material", &text("td", &Message::list(powders))),
        if let [only] = operations { process(only) } else { String::new() },
    ];
    let parts = [
        text("p class=note", "Meltpath report"),
        verbatim("h1", part_name(operations)),
        text(&format!("p id=verdict class={}", worst.map_or("passed", |worst| style(worst).0)), &verdict),
        unchecked.iter().map(|note| text("p class=note", note)).collect(),
        element("table class=facts", &facts.concat()),
        figures::lead(&Figures::of_plan(report)),
    ];
    element("header", &parts.concat())
}

/// A flat drawing has no third length.
pub fn dimensions(size: [f64; 3]) -> String {
    let lengths = size[..if size[2] > 0.0 { 3 } else { 2 }].iter().map(|&length| number(significant(length, 4)));
    lengths.collect::<Vec<_>>().join(" × ") + " mm"
}

/// The part's, or where no one file is the part, that of the box round all beads' centres.
fn size(operations: &[Planned]) -> String {
    let own = if let [only] = operations { part_file(only).and_then(|file| file.size) } else { None };
    let moves = operations.iter().flat_map(|planned| planned.outcome.toolpath.motion().windows(2));
    let (label, size) = own.map(|size| ("Size of the part", size)).unwrap_or_else(|| {
        let beads = moves.filter(|two| two[1].laser()).flatten().map(|step| step.point());
        let [low, high] = bounds(beads).unwrap_or_default();
        ("Size of the path", (high - low).into())
    });
    named(label, &verbatim("td", &dimensions(size)))
}

/// Its class and its name.
fn style(severity: Severity) -> (&'static str, &'static str) {
    match severity {
        Severity::Fault => ("fault", "Fault"),
        Severity::Incomplete => ("caution", "Incomplete"),
        Severity::Caution => ("caution", "Caution"),
    }
}

/// The worst first.
pub fn warnings(warnings: &[Warning]) -> String {
    let mut sorted = Vec::from_iter(warnings);
    sorted.order_by_key(|warning| std::cmp::Reverse(warning.severity));
    let item = |warning: &Warning| {
        let (class, name) = style(warning.severity);
        element(&format!("li class={class}"), &(text("b", name) + " " + &text("span", &warning.message)))
    };
    element("ul", &sorted.into_iter().map(item).collect::<String>())
}
