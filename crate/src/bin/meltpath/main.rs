//! The `meltpath` command line.

mod beads;
mod cell;
mod files;
mod flags;
mod flatness;
mod inspect;
mod planning;
mod sample;
mod stored;
mod summary;

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Command;
use meltpath::Planner;

/// Why a command was refused, in words for standard error.
pub struct Refusal(String);

impl From<meltpath::Error> for Refusal {
    fn from(error: meltpath::Error) -> Self {
        match error.setting() {
            Some(key) => Self(format!("{error} (--{})", flags::flag_name(key))),
            None => Self(error.to_string()),
        }
    }
}

/// What a command prints on standard output, or why it was refused.
pub type Printed = Result<String, Refusal>;

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
fn tell(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

/// A reader that has gone away, such as `head`, does not undo the work. A full disk loses the result.
fn exit_after(written: std::io::Result<()>) -> ExitCode {
    match written.and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            tell(format_args!("error: Cannot write to standard output: {error}."));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn main() -> ExitCode {
    let matches = Command::new("meltpath")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Plans laser metal deposition paths. Lengths are mm, speeds mm/s, power W, angles degrees.")
        .after_help("Exit status: 0 done, 1 the input or job was refused, 2 wrong usage.")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(Planner::ALL.iter().map(|&planner| planning::command(planner)))
        .subcommands([
            planning::run_command(),
            sample::command(),
            beads::command(),
            beads::test_command(),
            cell::command(),
            flatness::command(),
            inspect::command(),
        ])
        .try_get_matches();
    let matches = match matches {
        Ok(matches) => matches,
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => return exit_after(help.print()),
    };
    let printed = match matches.subcommand() {
        Some(("run", arguments)) => planning::run_stored(arguments),
        Some(("sample", arguments)) => sample::run(arguments),
        Some(("beads", arguments)) => beads::run(arguments),
        Some(("test-beads", arguments)) => beads::run_test(arguments),
        Some(("cell", arguments)) => cell::run(arguments),
        Some(("flatness", arguments)) => flatness::run(arguments),
        Some(("inspect", arguments)) => inspect::run(arguments),
        Some((name, arguments)) => planning::run(name, arguments),
        None => return ExitCode::from(2),
    };
    match printed {
        Ok(text) => exit_after(writeln!(std::io::stdout(), "{}", text.trim_end())),
        Err(Refusal(message)) => {
            tell(format_args!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}
