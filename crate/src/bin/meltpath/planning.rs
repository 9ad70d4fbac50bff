//! The planners' commands, and `meltpath run`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use indicatif::{ProgressBar, ProgressStyle};
use meltpath::shell::machine::Options;
use meltpath::shell::{self, PRESETS};
use meltpath::{File, Format, Inputs, Job, Message, Plan, Planner};

use crate::{Printed, Refusal, beads, cell, files, flags, stored, summary, warn};

const ALWAYS: [Format; 3] = [Format::Csv, Format::Report, Format::Job];

/// Its flags are declared only if it is asked for, since that takes a while.
pub fn command(planner: Planner) -> Command {
    Command::new(planner.name()).about(planner.summary()).defer(with_flags)
}

fn with_flags(command: Command) -> Command {
    let Ok(planner) = command.get_name().parse::<Planner>() else { return command };
    let inputs = planner.inputs().iter().enumerate().map(|(index, role)| {
        let path = flags::path(role.key, role.help).required(role.required);
        if index == 0 { path } else { path.long(flags::flag_name(role.key)) }
    });
    let presets = PRESETS.iter().map(|preset| PossibleValue::new(preset.name).help(preset.label));
    let preset = Arg::new("preset")
        .long("preset")
        .value_name("NAME")
        .value_parser(PossibleValuesParser::new(presets))
        .help("A paper's process settings, as a starting point. Other flags override them");
    command.args(inputs).args(output_flags()).arg(preset).args(flags::for_settings(Job::new(planner).settings()))
}

pub fn run_command() -> Command {
    Command::new("run")
        .about("Plans a stored job again, or several as the operations of one")
        .arg(
            flags::path(
                "job",
                "A .meltpath project, or a job.json whose inputs lie beside it or where it was made from. \
                 Each further one is built on what the earlier ones leave, in the first one's frame",
            )
            .num_args(1..)
            .required(true),
        )
        .args(output_flags())
        .arg(
            Arg::new("program_each")
                .long("program-each")
                .action(ArgAction::SetTrue)
                .help("Write a program for each operation, in place of one for all"),
        )
}

pub fn output_flags() -> [Arg; 9] {
    let layer = |key: &'static str, help: &'static str| {
        Arg::new(key).long(flags::flag_name(key)).value_name("N").value_parser(value_parser!(u32)).help(help)
    };
    [
        Arg::new("out")
            .long("out")
            .value_name("DIR")
            .value_parser(value_parser!(PathBuf))
            .default_value("meltpath-out")
            .help("The folder to write to"),
        Arg::new("format")
            .long("format")
            .value_name("LIST")
            .value_delimiter(',')
            .action(ArgAction::Append)
            .value_parser(PossibleValuesParser::new(
                Format::ALL.iter().map(|format| PossibleValue::new(format.name()).hide(ALWAYS.contains(format))),
            ))
            .help("What to write besides toolpath.csv, report.json and job.json"),
        flags::path(
            "cell",
            "The machine to write and check programs for: a file that `meltpath cell` or the page made",
        )
        .long("cell")
        .value_name("FILE"),
        Arg::new("dry_run")
            .long("dry-run")
            .action(ArgAction::SetTrue)
            .help("Write programs that make every move, and never turn laser, powder or gas on"),
        Arg::new("allow_faults")
            .long("allow-faults")
            .action(ArgAction::SetTrue)
            .help("Write programs although the cell's checks found faults"),
        layer("from_layer", "The first layer of the programs, counted from 0: to restart a build"),
        layer("to_layer", "The last layer of the programs"),
        Arg::new("fit")
            .long("fit")
            .action(ArgAction::SetTrue)
            .help("Past the controller's size budget, write several programs that are each whole and fit"),
        flags::json(),
    ]
}

pub fn run(planner: &str, arguments: &ArgMatches) -> Printed {
    let mut job = Job::new(planner.parse()?);
    if let Some(preset) =
        PRESETS.iter().find(|preset| arguments.get_one::<String>("preset").is_some_and(|name| name == preset.name))
    {
        preset.apply(&mut job)?;
    }
    flags::apply(arguments, job.settings_mut())?;
    beads::apply(arguments, &mut job)?;
    let path_of = |role: &str| arguments.get_one::<PathBuf>(role);
    let mut inputs = Inputs::new();
    for role in job.planner().inputs() {
        if let Some(path) = path_of(role.key) {
            inputs.insert(role.key.to_owned(), files::read(path)?);
        }
    }
    job.refer_to(&inputs, |role| files::relative(&out(arguments), path_of(role)?));
    plan_and_write(job, &inputs, Vec::new(), None, arguments)
}

pub fn run_stored(arguments: &ArgMatches) -> Printed {
    let mut paths = arguments.get_many::<PathBuf>("job").into_iter().flatten();
    let (mut job, mut inputs) = stored::read(&paths.next().cloned().unwrap_or_default(), &out(arguments))?;
    let mut warnings = Vec::new();
    for path in paths {
        let (next, files) = stored::read(path, &out(arguments))?;
        let differs = job.cell().zip(next.cell()).is_some_and(|(used, own)| used.to_json() != own.to_json());
        if differs && !arguments.contains_id("cell") {
            warnings.push(meltpath::message!(
                "cell-differs",
                "{path} has another cell. All operations are checked and written for the first cell given.",
                path = path.display().to_string()
            ));
        }
        inputs.extend(job.append(next, files)?);
    }
    plan_and_write(job, &inputs, warnings, None, arguments)
}

pub fn out(arguments: &ArgMatches) -> PathBuf {
    arguments.get_one::<PathBuf>("out").cloned().unwrap_or_default()
}

/// A plate of test beads has its `table` in place of `job.json`.
pub fn plan_and_write(
    mut job: Job,
    inputs: &Inputs,
    warnings: Vec<Message>,
    table: Option<File>,
    arguments: &ArgMatches,
) -> Printed {
    let folder = out(arguments);
    if let Some(path) = arguments.get_one::<PathBuf>("cell") {
        job.replace_cell(Some(cell::read(path)?));
    }
    job.cell().map(|cell| cell.validate().map_err(cell::refusal)).transpose()?;
    let mut plan = plan_with_progress(&job, inputs)?;
    warnings.into_iter().for_each(|warning| plan.warn(warning));
    let mut outputs = outputs(&mut plan, arguments)?;
    outputs.retain(|file| table.is_none() || file.name != "job.json");
    outputs.extend(table);
    // A job that is run as it stands, from the folder that is written to, stays as its author left it.
    let is_rerun = arguments.try_get_raw("job").is_ok_and(|jobs| jobs.is_some_and(|jobs| jobs.len() == 1))
        && !arguments.contains_id("cell")
        && files::was_read(&folder.join("job.json"));
    let written = outputs.iter().filter(|file| !(is_rerun && file.name == "job.json"));
    let written: Vec<_> = written.map(|file| (&*file.name, &*file.bytes)).collect();
    let earlier = files::earlier_outputs(&folder, &written);
    files::write_all(&folder, &written)?;
    plan.warnings().for_each(warn);
    if !earlier.is_empty() {
        warn(format_args!(
            "{} still holds files of an earlier run, which may not belong to this job: {}{}.",
            folder.display(),
            earlier[..earlier.len().min(12)].join(", "),
            if earlier.len() > 12 { ", …" } else { "" }
        ));
    }
    if arguments.get_flag("json") {
        return Ok(serde_json::to_string(plan.report()).unwrap_or_default());
    }
    Ok(summary::of(plan.report(), &folder, &outputs) + &cell::verdict(&plan))
}

fn outputs(plan: &mut Plan, arguments: &ArgMatches) -> Result<Vec<File>, Refusal> {
    let asked = arguments.get_many::<String>("format").into_iter().flatten().map(|name| name.parse());
    // A path on a pocket is of no use without it.
    let pocket = plan.supports(Format::Pocket).then_some(Ok(Format::Pocket));
    let wanted: Vec<Format> = ALWAYS.map(Ok).into_iter().chain(pocket).chain(asked).collect::<Result<_, _>>()?;
    let options = Options {
        dry_run: arguments.get_flag("dry_run"),
        allow_faults: arguments.get_flag("allow_faults"),
        each_operation: arguments.try_get_one("program_each").is_ok_and(|given| given == Some(&true)),
        from_layer: arguments.get_one("from_layer").copied(),
        to_layer: arguments.get_one("to_layer").copied(),
        fit: arguments.get_flag("fit"),
    };
    shell::outputs(plan, &wanted, options).map_err(cell::refusal)
}

fn plan_with_progress(job: &Job, inputs: &Inputs) -> meltpath::Result<Plan> {
    // Draws nothing unless standard error is a terminal.
    let style = ProgressStyle::with_template("{msg:24} {bar:40} {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1000).with_style(style);
    let plan = meltpath::plan(job, inputs, &|stage, share| {
        bar.set_message(stage.to_owned());
        bar.set_position((share * 1000.0) as u64);
        true
    });
    bar.finish_and_clear();
    plan
}
