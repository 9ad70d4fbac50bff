//! `meltpath sample`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgMatches, Command};
use meltpath::Planner;

use crate::{Printed, files, flags};

pub fn command() -> Command {
    let planners = PossibleValuesParser::new(Planner::ALL.iter().map(|planner| planner.name()));
    Command::new("sample")
        .about("Writes a planner's sample: its files, and a job.json for `meltpath run`")
        .arg(Arg::new("planner").value_name("PLANNER").value_parser(planners).required(true).help("Whose sample"))
        .arg(flags::path("out", "The folder to write to [default: <PLANNER>-sample]").long("out").value_name("DIR"))
}

pub fn run(arguments: &ArgMatches) -> Printed {
    let planner: Planner = arguments.get_one::<String>("planner").map_or("", String::as_str).parse()?;
    let folder = arguments.get_one::<PathBuf>("out").cloned();
    let folder = folder.unwrap_or_else(|| format!("{}-sample", planner.name()).into());
    let (job, inputs) = meltpath::sample(planner)?;
    let text = job.to_json();
    let written = inputs.values().map(|input| (input.name(), input.bytes())).chain([("job.json", text.as_bytes())]);
    let written: Vec<_> = written.collect();
    files::write_all(&folder, &written)?;
    let names: Vec<&str> = written.iter().map(|file| file.0).collect();
    let job = folder.join("job.json");
    Ok(format!("Wrote {} to {}\nTo plan it: meltpath run {}", names.join(", "), folder.display(), job.display()))
}
