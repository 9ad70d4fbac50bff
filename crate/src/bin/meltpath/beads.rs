//! `meltpath beads`, `meltpath test-beads`, and the planners' `--beads`.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};
use meltpath::shell::beads::{self, Calibration};
use meltpath::shell::{self, Basis, Figure};
use meltpath::{Inputs, Job, Planner};
use serde_json::json;

use crate::{Printed, Refusal, cell, files, flags, planning, stored, summary, warn};

pub fn command() -> Command {
    let taken = ["power", "speed", "feed", "material", "density"];
    let settings = flags::for_settings(Job::new(Planner::Fill).settings());
    let asked = |flag: clap::Arg, help: &str| flag.help(format!("{help} [default: the middle of the table]"));
    Command::new("beads")
        .about("Fits a table of measured beads, and gives the bead at one power, speed and feed")
        .arg(flags::path("beads", flags::BEADS_HELP).value_name("TABLE").required(true))
        .arg(flags::json())
        .args(settings.filter(|flag| taken.contains(&flag.get_id().as_str())))
        .mut_arg("power", |flag| asked(flag, "Laser power, in W"))
        .mut_arg("speed", |flag| asked(flag, "Speed, in mm/s"))
        .mut_arg("feed", |flag| asked(flag, "Powder feed, in g/min"))
        .args(flags::for_settings(&shell::read::settings()).filter(|flag| flag.get_id() == "unit"))
        .mut_arg("unit", |flag| flag.help("The unit of a width or a height whose header states none"))
}

pub fn test_command() -> Command {
    let job = Job::new(Planner::Fill);
    let is_taken = |flag: &clap::Arg| {
        flag.get_help_heading() == Some("Process")
            && !["energy_band", "contour_power"].contains(&flag.get_id().as_str())
    };
    Command::new("test-beads")
        .about("Writes a plate of 15 numbered test beads round a process, and the table to fill in")
        .arg(flags::path("from", "A project or a job.json to take the process and the cell from").value_name("JOB"))
        .args(planning::output_flags())
        .mut_arg("out", |flag| flag.default_value("test-beads"))
        .mut_arg("format", |flag| flag.help("What to write besides toolpath.csv, report.json and beads.csv"))
        .args(flags::for_settings(job.settings()).filter(is_taken))
}

/// Puts the table in the job. `unit` is that of a width or a height that states none, in mm.
fn load(path: &Path, unit: Option<f64>, job: &mut Job) -> Result<(), Refusal> {
    let file = files::read(path)?;
    let table = beads::read(file.bytes(), unit).map_err(|error| Refusal(format!("{}: {error}", file.name())))?;
    table.warnings.iter().for_each(|warning| warn(format_args!("{}: {}", file.name(), warning.message)));
    Ok(job.set("beads", json!(table.beads))?)
}

/// Takes `--beads`. A spacing or a width that is still the planner's default gives way to the fit's.
pub fn apply(arguments: &ArgMatches, job: &mut Job) -> Result<(), Refusal> {
    let Some(path) = arguments.get_one::<PathBuf>("beads") else { return Ok(()) };
    load(path, None, job)?;
    let is_given = |key: &str| arguments.try_contains_id(key).unwrap_or(false);
    let Some(Calibration { changes, .. }) = beads::calibration(job.settings())? else { return Ok(()) };
    for key in ["spacing", "width"].into_iter().filter(|key| !["preset", "from", key].into_iter().any(is_given)) {
        changes.get(key).map(|value| job.set(key, value.clone())).transpose()?;
    }
    Ok(())
}

pub fn run(arguments: &ArgMatches) -> Printed {
    let mut job = Job::new(Planner::Fill);
    flags::apply(arguments, job.settings_mut())?;
    let path = arguments.get_one::<PathBuf>("beads").cloned().unwrap_or_default();
    load(&path, beads::unit(job.settings())?, &mut job)?;
    for (key, value) in ["power", "speed", "feed"].into_iter().zip(beads::middle(job.settings())?.into_iter().flatten())
    {
        if !arguments.contains_id(key) {
            job.set(key, value)?;
        }
    }
    let Some(found) = beads::calibration(job.settings())? else { return Ok(String::new()) };
    found.warnings.iter().for_each(|warning| warn(&warning.message));
    if !arguments.get_flag("json") {
        return Ok(in_words(&found));
    }
    let Calibration { fit, bead, catchment, spacing, layer_height, warnings, .. } = found;
    let mut answer = json!(bead);
    let warnings: Vec<&str> = warnings.iter().map(|warning| warning.message.as_str()).collect();
    let rest = [
        ("section", json!(bead.section())),
        ("catchment", json!(catchment)),
        ("spacing", json!(spacing)),
        ("layer_height", json!(layer_height)),
        ("fit", json!(fit)),
        ("warnings", json!(warnings)),
    ];
    rest.into_iter().for_each(|(key, value)| answer[key] = value);
    Ok(answer.to_string())
}

fn in_words(Calibration { fit, bead, catchment, spacing, layer_height, .. }: &Calibration) -> String {
    let figures = [
        ("Width", bead.width, "mm"),
        ("Height", bead.height, "mm"),
        ("Catchment", 100.0 * catchment, "%"),
        ("Proposed spacing", *spacing, "mm"),
        ("Proposed layer height", *layer_height, "mm"),
    ];
    let figures =
        figures.map(|(label, value, unit)| Figure::new("", label, (value * 1e3).round() / 1e3, unit, Basis::Simulated));
    let mut text = format!("At {:.0} W, {:.2} mm/s and {:.2} g/min:\n", bead.power, bead.speed, bead.feed);
    text += &summary::table(&figures);
    text += &format!(
        "\nFit of {} measured, as exponents of\n{:8}{:>8}{:>8}{:>8}   leave-one-out error\n",
        fit.count, "", "power", "speed", "feed"
    );
    for (name, law) in [("Width", fit.width), ("Height", fit.height)] {
        let ([power, speed, feed], error) = (law.exponents, law.leave_one_out);
        let error = error.map_or("too few beads".to_owned(), |error| format!("{:.1}%", 100.0 * error));
        text += &format!("{name:8}{power:8.2}{speed:8.2}{feed:8.2}   {error}\n");
    }
    let [power, speed, feed] = [0, 1, 2].map(|axis| fit.measured_range(axis));
    text + &format!("Measured {power}, {speed}, {feed}.")
}

pub fn run_test(arguments: &ArgMatches) -> Printed {
    let folder = planning::out(arguments);
    let stored = arguments.get_one::<PathBuf>("from").map(|path| stored::read(path, &folder)).transpose()?;
    let mut job = stored.map_or_else(|| Job::new(Planner::Fill), |(job, _)| job);
    flags::apply(arguments, job.settings_mut())?;
    apply(arguments, &mut job)?;
    let cell = arguments.get_one::<PathBuf>("cell").map(|path| cell::read(path)).transpose()?;
    let plate = beads::test_plate(job.settings(), cell.or(job.cell().cloned()))?;
    let table = folder.join(&plate.table.name);
    if std::fs::read(&table).is_ok_and(|earlier| !beads::is_blank_table(&earlier)) {
        return Err(Refusal(format!(
            "{} has been filled in, and would be overwritten. Write to another folder with --out.",
            table.display()
        )));
    }
    let printed = planning::plan_and_write(plate.job, &Inputs::new(), Vec::new(), Some(plate.table), arguments)?;
    if arguments.get_flag("json") {
        return Ok(printed);
    }
    let [length, breadth] = plate.size;
    let last = printed.rsplit_once("Wrote ").map_or("", |(_, last)| last);
    Ok(format!(
        "15 beads cover {length:.0} by {breadth:.0} mm from the origin. The program pauses twice for a change of feed.\n\
         Measure the middle of each, fill in {}, and give it to a planner as --beads.\nWrote {last}",
        table.display()
    ))
}
