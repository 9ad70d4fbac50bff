//! Settings as tables, a group each, with those that were changed marked.

use serde_json::{Map, Value};

use super::markup::{element, text, verbatim};
use crate::model::Settings;
use crate::model::outcome::Planned;
use crate::model::setting::{Kind, Setting};

/// A drawn outline may have thousands of corners, which nobody reads on paper.
const LONGEST_VALUE: usize = 400;

/// Those that had a bearing on the plan, and any that were changed.
pub fn of_operation(planned: &Planned) -> String {
    let (settings, has_heat) = (&planned.settings, planned.report.details.contains_key("heat"));
    let derived = planned.derived();
    let has_ramp = !settings.values()["start_power"].is_null() || derived.contains_key("start_power");
    let bears = |setting: &&Setting| {
        // As they are by default, the import settings leave a file as it is.
        let is_idle = setting.group == "Import"
            || (setting.group == "Heat" && !has_heat)
            || (setting.key == "ramp_layers" && !has_ramp);
        is_changed(setting, &settings.values()[&setting.key]) || (!is_idle && setting.applies(settings.values()))
    };
    tables(settings, &settings.declared().iter().filter(bears).collect::<Vec<_>>(), &derived)
}

/// `derived` is what stands behind those that are unset.
pub fn tables(settings: &Settings, shown: &[&Setting], derived: &Map<String, Value>) -> String {
    let groups = shown.chunk_by(|one, other| one.group == other.group).map(|group| {
        let row = |setting: &&Setting| row(setting, &settings.values()[&setting.key], derived.get(&setting.key));
        let rows: String = group.iter().filter_map(row).collect();
        if rows.is_empty() { rows } else { element("table", &(text("caption", group[0].group) + &rows)) }
    });
    text(
        "p class=note",
        "A setting in bold, with a dot, differs from its default. One that does not apply is left out.",
    ) + &element("div class=settings", &groups.collect::<String>())
}

fn is_changed(setting: &Setting, value: &Value) -> bool {
    plain(value) != plain(&setting.default)
}

/// None for a setting that holds nothing, and for which nothing stands in.
fn row(setting: &Setting, value: &Value, derived: Option<&Value>) -> Option<String> {
    let is_changed = is_changed(setting, value);
    let shown = match derived {
        Some(derived) => cell(setting, derived) + " " + &text("i", "derived"),
        None if !is_changed && plain(value).is_empty() && ["", "none", "not measured"].contains(&&*setting.unset) => {
            return None;
        }
        None => cell(setting, value),
    };
    let tag = if is_changed { "tr class=changed" } else { "tr" };
    Some(element(tag, &(text("th scope=row", &setting.label) + &element("td", &shown))))
}

fn cell(setting: &Setting, value: &Value) -> String {
    if let Kind::Choice { choices } = &setting.kind
        && let Some(choice) = choices.iter().find(|choice| *value == choice.value)
    {
        return text("span", &choice.label);
    }
    match value {
        Value::Null if !setting.unset.is_empty() => text("i", &setting.unset),
        Value::Bool(on) => text("span", if *on { "yes" } else { "no" }),
        _ => match plain(value) {
            plain if plain.is_empty() => text("i", "none"),
            plain if plain.chars().count() > LONGEST_VALUE => {
                verbatim("span", &format!("{plain:.LONGEST_VALUE$}… ")) + &text("i", "The rest is in job.json.")
            }
            plain if setting.unit.is_empty() => verbatim("span", &plain),
            plain => verbatim("span", &plain) + " " + &text("span class=unit", &setting.unit),
        },
    }
}

/// Numbers keep every digit: these are the values that were planned with.
fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Number(number) => number.as_f64().unwrap_or_default().to_string(),
        Value::String(words) => words.clone(),
        Value::Array(list) if !list.iter().any(Value::is_array) => {
            list.iter().map(plain).collect::<Vec<_>>().join(if list.iter().all(Value::is_number) { ", " } else { "\n" })
        }
        Value::Object(entries) if entries.is_empty() => String::new(),
        other => other.to_string(),
    }
}
