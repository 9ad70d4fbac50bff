//! Flags, derived from the declared settings.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use meltpath::shell::{Kind, Setting, Settings};
use serde_json::Value;

pub const BEADS_HELP: &str =
    "Measured single beads, as text or xlsx: power, speed, feed, width and height, with units in the headers";

pub fn flag_name(key: &str) -> String {
    key.replace('_', "-")
}

pub fn json() -> Arg {
    Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print one JSON object on standard output")
}

/// A positional path. Add `.long(…)` to make it a flag.
pub fn path(key: &'static str, help: &'static str) -> Arg {
    Arg::new(key).value_name(key.to_uppercase()).value_parser(value_parser!(PathBuf)).help(help)
}

pub fn for_settings(settings: &Settings) -> impl Iterator<Item = Arg> + use<> {
    settings.declared().iter().map(for_setting)
}

fn for_setting(setting: &Setting) -> Arg {
    if setting.key == "beads" {
        return path("beads", BEADS_HELP).long("beads").value_name("TABLE").help_heading(setting.group);
    }
    let name = flag_name(&setting.key);
    let flag = Arg::new(&setting.key).help_heading(setting.group);
    if setting.kind == Kind::Switch {
        let (name, lead) = if setting.default == true { (format!("no-{name}"), "Turn off: ") } else { (name, "") };
        return flag.long(name).action(ArgAction::SetTrue).help(format!("{lead}{}", setting.help));
    }
    let mut help = setting.help.clone();
    let placeholder = match &setting.kind {
        Kind::Choice { choices } => {
            for choice in choices.iter().filter(|choice| choice.label != choice.value) {
                let meaning = if choice.help.is_empty() { &choice.label } else { &choice.help };
                help += &format!("\n  {}: {meaning}", choice.value);
            }
            choices.iter().map(|choice| choice.value.as_str()).collect::<Vec<_>>().join("|")
        }
        Kind::Numbers { .. } if !setting.parts.is_empty() => setting.parts.join(",").to_uppercase().replace(' ', "_"),
        Kind::Numbers { count: Some(count) } => vec!["N"; *count].join(","),
        Kind::Numbers { count: None } => "N,N,...".to_owned(),
        Kind::Text | Kind::Texts => "TEXT".to_owned(),
        Kind::Json => "JSON".to_owned(),
        _ => "N".to_owned(),
    };
    let short = |value: &Value| value.to_string().trim_end_matches(".0").to_owned();
    let default = match &setting.default {
        Value::Null => setting.unset.clone(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(short).collect::<Vec<_>>().join(","),
        other => short(other),
    };
    let notes = [
        (!setting.unit.is_empty()).then(|| setting.unit.clone()),
        (!default.is_empty()).then(|| format!("default: {default}")),
    ];
    let notes: Vec<String> = notes.into_iter().flatten().collect();
    if !notes.is_empty() {
        help += &format!(" [{}]", notes.join("; "));
    }
    let action = if setting.kind == Kind::Texts { ArgAction::Append } else { ArgAction::Set };
    flag.long(name).action(action).value_name(placeholder).allow_hyphen_values(true).help(help)
}

/// Changes the settings whose flags were given. `--beads` names a file, which `beads::apply` reads.
pub fn apply(arguments: &ArgMatches, settings: &mut Settings) -> meltpath::Result<()> {
    for setting in settings.declared() {
        let key = setting.key.as_str();
        let given = match setting.kind {
            _ if key == "beads" || !arguments.try_contains_id(key).unwrap_or(false) => None,
            Kind::Switch => arguments.get_flag(key).then(|| Value::from(setting.default != true)),
            Kind::Texts => arguments.get_many::<String>(key).map(|texts| texts.cloned().collect()),
            _ => arguments.get_one::<String>(key).map(|typed| setting.parse(typed)),
        };
        if let Some(value) = given {
            settings.set(key, value)?;
        }
    }
    Ok(())
}
