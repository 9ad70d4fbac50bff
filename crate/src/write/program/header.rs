//! A program's name and opening comment. Whatever the user named is made harmless here.

use std::collections::BTreeMap;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{Identity, Options};
use crate::Message;
use crate::base::error::operation_name;
use crate::machine::{Cell, Findings};
use crate::model::outcome::Planned;
use crate::model::report::{Severity, Warning};
use crate::write::Subject;

/// In characters, with no extension. These are KRL's, and suit the others.
const LONGEST_NAME: usize = 24;
/// A longer value, such as a lasso's outline, is cut short. job.json has all of it.
const MOST_VALUE: usize = 64;

/// The prefix keeps any name clear of every keyword, and there is room left for `_dry` and a part's number.
///
/// Where it cannot hold all that tells it from others, or would pass for a dry run's, it ends in a hash of that.
pub fn name(operation: &Planned, identity: &Identity, options: Options) -> String {
    let file = operation.files.first();
    let given = file.map_or("", |file| file.name.rsplit_once('.').map_or(&file.name, |(stem, _)| stem));
    let words: Vec<&str> =
        given.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_unclear = !given.is_ascii() || words.iter().any(|word| word.eq_ignore_ascii_case("dry"));
    let mut stem = if words.is_empty() { operation.planner.to_owned() } else { words.join("_").to_ascii_lowercase() };
    if options.each_operation {
        stem.insert_str(0, &format!("{}_", operation.index + 1));
    }
    let number = identity.number.map(|number| format!("_p{number}"));
    let layers = identity.layers.map(|[from, to]| format!("_l{from}_{to}"));
    let mut tag: String = layers.iter().chain(&number).map(String::as_str).collect();
    let room = LONGEST_NAME - "mp__dry_001".len();
    if is_unclear || stem.len() + tag.len() > room {
        let hash = Sha256::digest(format!("{given}{tag}"));
        let short = number
            .or(identity.layers.map(|[from, _]| format!("_l{from}")).filter(|tag| tag.len() < 6))
            .unwrap_or_default();
        tag = format!("{short}_{:02x}{:02x}", hash[0], hash[1]);
        stem.truncate(room - tag.len());
    }
    format!("mp_{}{tag}{}", stem.trim_end_matches('_'), if options.dry_run { "_dry" } else { "" })
}

pub fn lines(
    subject: &Subject,
    findings: &Findings,
    options: Options,
    cautions: &[Message],
    columns: usize,
) -> Vec<String> {
    let (planners, mut lines) = (subject.operations.iter().map(|operation| operation.planner), Vec::new());
    let mut add = |label: &str, words: Vec<String>| wrap(&mut lines, label, words, columns);
    let words = |sentence: &str| sentence.split(' ').map(str::to_owned).collect();
    add(
        "Meltpath",
        words(&format!("{}, {} planner", env!("CARGO_PKG_VERSION"), planners.collect::<Vec<_>>().join(" + "))),
    );
    add("Digest", words(&subject.report.digest));
    add("Prove", words("this program out before it runs with the beam. None has run on a real controller."));
    if options.dry_run {
        add("DRY", words("RUN. Laser, powder and gas stay off."));
    }
    if let Some(summary) = findings.summary() {
        add("WRITTEN", words(&format!("DESPITE FAULTS. {summary}")));
    }
    for (gist, told) in plan_faults(subject) {
        add("WRITTEN", words(&format!("DESPITE {}. {told}", gist.to_uppercase())));
    }
    cautions.iter().for_each(|caution| add("Note -", words(caution)));
    for operation in subject.operations {
        if subject.operations.len() > 1 {
            let (number, layers) = (operation.index + 1, &operation.layers);
            add(
                "Operation",
                words(&format!("{number}, {}, layers {} to {}", operation.planner, layers.start, layers.end - 1)),
            );
        }
        operation.files.iter().for_each(|file| add("Input", vec![pair(file.role, &file.name.as_str().into())]));
        add("Powder", words(&format!("feed {:.2} g/min", operation.outcome.process.feed)));
        let given = operation.settings.values().iter().filter(|(_, value)| !value.is_null());
        add("Settings", given.map(|(key, value)| pair(key, value)).collect());
    }
    if let Some(cell) = subject.cell {
        cell.fixture_names().into_iter().for_each(|name| add("Fixture", vec![pair("name", &name.into())]));
        let shown = cell.relevant().into_iter().filter(|setting| !Cell::is_code(setting));
        let given = shown.map(|setting| (&setting.key, &cell.settings().values()[&setting.key]));
        add(
            "Cell",
            given.filter(|(_, value)| !value.is_null() && *value != "").map(|(key, value)| pair(key, value)).collect(),
        );
    }
    lines
}

/// What is wrong with the path in any cell, and the last word on it from each operation: that of the shared checks
/// if they found it too. A program of some layers has its operations' faults, wherever those lie.
fn plan_faults<'a>(subject: &Subject<'a>) -> Vec<(&'a str, Message)> {
    let mut all = Vec::new();
    for operation in subject.operations {
        let faults = operation.report.warnings.iter().filter(|warning| warning.severity == Severity::Fault);
        let last: BTreeMap<&str, &Warning> =
            faults.filter_map(|fault| Some((fault.gist.as_ref()?.as_str(), fault))).collect();
        for (gist, fault) in last {
            let (told, is_alone) = (fault.message.clone(), subject.operations.len() == 1 && operation.index == 0);
            all.push((gist, if is_alone { told } else { told.within(operation_name(operation.index)) }));
        }
    }
    all
}

/// Sentences for the operator, as harmless lines.
pub fn notice(sentences: &[String], columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for sentence in sentences {
        wrap(&mut lines, "Pause -", sentence.split_whitespace().map(str::to_owned).collect(), columns);
    }
    lines
}

fn pair(key: &str, value: &Value) -> String {
    fn plain(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
            other => other.to_string().trim_end_matches(".0").to_owned(),
        }
    }
    let value = plain(value);
    let more = if value.chars().count() > MOST_VALUE { "..." } else { "" };
    format!("{key}={}{more}", value.chars().take(MOST_VALUE).collect::<String>())
}

/// Only characters that mean nothing in any dialect's comments.
fn harmless(word: &str) -> String {
    let spelled = word.replace('°', " deg").replace(['\'', ':'], " ");
    let letters = spelled.trim_end().chars();
    letters
        .map(|letter| if letter.is_ascii_alphanumeric() || " .,=+-_/".contains(letter) { letter } else { '_' })
        .collect()
}

/// No line opens with the user's text, since some controllers obey a comment's first word. A long word is broken.
fn wrap(lines: &mut Vec<String>, label: &str, words: Vec<String>, columns: usize) {
    const MORE: &str = "...";
    let mut line = label.to_owned();
    for word in words.iter().map(|word| harmless(word)) {
        for piece in word.as_bytes().chunks(columns - MORE.len() - 1).map(String::from_utf8_lossy) {
            if line.len() + 1 + piece.len() > columns {
                lines.push(std::mem::replace(&mut line, MORE.to_owned()));
            }
            line = format!("{line} {piece}");
        }
    }
    lines.push(line);
}
