//! `meltpath flatness`.

use std::path::PathBuf;

use clap::{ArgMatches, Command};
use meltpath::shell::{Preview, compensate};
use serde_json::Value;

use crate::{Printed, files, flags, summary};

pub fn command() -> Command {
    Command::new("flatness")
        .about("Measures the minimum-zone flatness of a scan's top surface")
        .arg(flags::path("scan", "A height matrix, a cloud or a mesh").required(true))
        .arg(flags::json())
        .args(flags::for_settings(&compensate::flatness_settings()))
}

pub fn run(arguments: &ArgMatches) -> Printed {
    let mut settings = compensate::flatness_settings();
    flags::apply(arguments, &mut settings)?;
    let scan = files::read(&arguments.get_one::<PathBuf>("scan").cloned().unwrap_or_default())?;
    let Preview { figures, warnings, mut details, .. } = compensate::flatness(&scan, &settings, &|_, _| true)?;
    for warning in &warnings {
        crate::warn(&warning.message);
    }
    if arguments.get_flag("json") {
        details
            .insert("warnings".to_owned(), warnings.into_iter().map(|warning| warning.message.to_string()).collect());
        return Ok(Value::from(details).to_string());
    }
    let mut text = summary::table(meltpath::shell::Figures::of_list(&figures).all());
    for side in ["upper", "lower"] {
        for contact in details["contacts"][side].as_array().into_iter().flatten() {
            let [x, y, z] = [0, 1, 2].map(|axis| contact[axis].as_f64().unwrap_or_default());
            text += &format!("The {side} plane touches {x:.3}, {y:.3}, {z:.3}\n");
        }
    }
    Ok(text)
}
