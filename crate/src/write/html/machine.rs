//! The cell, its own code, and what its check found.

use super::markup::{element, number, section, table, text, verbatim};
use super::{chart, settings};
use crate::Result;
use crate::machine::{Cell, Study};

pub fn sections(cell: &Cell, study: Result<&Study>) -> String {
    let mut shown = cell.relevant();
    shown.retain(|setting| !Cell::is_code(setting));
    let code = cell.own_code().into_iter();
    let code = code.map(|(setting, lines)| text("h3", &setting.label) + &verbatim("pre", &lines.join("\n")));
    let check = study.map_or_else(|error| text("p class=faulty", error.message()), check);
    section("Cell", &settings::tables(cell.settings(), &shown, &Default::default()))
        + &section("Own code", &code.collect::<String>())
        + &section("Machine check", &check)
}

fn check(study: &Study) -> String {
    let findings = &study.findings;
    let verdict = match (findings.fault_count, findings.faults.len()) {
        (0, _) => text("p class=passed", "No faults found"),
        (1, _) => text("p class=faulty", "1 fault"),
        (count, listed) if count > listed => text(
            "p class=faulty",
            &message!("faults-partly-listed", "{count} faults, of which {listed} are listed", count, listed),
        ),
        (count, _) => text("p class=faulty", &message!("so-many-faults", "{count} faults", count)),
    };
    let faults = findings.faults.iter().map(|fault| {
        let place = text("td class=number", &fault.place.map(number).join(", "));
        element("tr", &(text("td class=number", &fault.layer.to_string()) + &place + &text("td", &fault.message)))
    });
    let axes = findings.axes.iter().map(|axis| {
        let numbers = [axis.least, axis.most, axis.fastest].map(|value| text("td class=number", &number(value)));
        element("tr", &(verbatim("td", &format!("{}, {}", axis.name, axis.unit)) + &numbers.concat()))
    });
    let charts: String = study.charts().iter().map(|chart| chart::figure(chart, 0)).collect();
    let moves = findings.moves;
    let scope = message!(
        "check-scope",
        "Geometric, on {moves} moves, with no model of blending or acceleration. Only the nozzle is checked for collisions.",
        moves
    );
    [
        verdict,
        text("p class=note", &scope),
        table(&[("Layer", true), ("Place, mm", true), ("Fault", false)], &faults.collect::<String>()),
        table(
            &[("Axis", false), ("From", true), ("To", true), ("Top speed, per second", true)],
            &axes.collect::<String>(),
        ),
        element("div class=pairs", &charts),
    ]
    .concat()
}
