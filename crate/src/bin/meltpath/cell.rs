//! `meltpath cell`, and reading the files that it makes.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use meltpath::shell;
use meltpath::shell::machine::{self, Cell};
use meltpath::{Message, Plan};

use crate::{Printed, Refusal, files, flags, tell, warn};

pub fn command() -> Command {
    Command::new("cell")
        .about("Prints a cell file for --cell: the machine, its frames and its outputs")
        .next_line_help(true)
        .after_help("Example: meltpath cell --machine kr60-3 --tool 0,0,350,0,0,0 --base 1400,0,600,0,0,0 > cell.json")
        .arg(flags::path("file", "A cell to start from. The flags override it"))
        .args(flags::for_settings(Cell::default().settings()))
        .mut_arg("fixtures", |flag| flag.hide(true))
        .arg(
            flags::path("fixture", "Adds a mesh of clamps or a chuck, in the part's frame. Repeat it for each")
                .long("fixture")
                .value_name("FILE")
                .action(ArgAction::Append)
                .help_heading("Fixtures"),
        )
        .args(flags::for_settings(&shell::read::settings()).filter(|flag| flag.get_id() == "unit"))
        .arg(
            Arg::new("touch")
                .long("touch")
                .value_name("X,Y,Z,X,Y,Z")
                .action(ArgAction::Append)
                .allow_hyphen_values(true)
                .help("Sets the base frame from three or more of these: a point on the model, and then as it was probed, in the controller's world frame")
                .help_heading("Frames"),
        )
}

pub fn run(arguments: &ArgMatches) -> Printed {
    let mut cell = arguments.get_one::<PathBuf>("file").map(|path| read(path)).transpose()?.unwrap_or_default();
    flags::apply(arguments, cell.settings_mut())?;
    cell.validate()?;
    let mut import = shell::read::settings();
    import.set("unit", arguments.get_one::<String>("unit").cloned())?;
    for path in arguments.get_many::<PathBuf>("fixture").into_iter().flatten() {
        let told = machine::add_fixture(&mut cell, &files::read(path)?, &import);
        told.map_err(|error| Refusal(error.to_string()))?.iter().for_each(warn);
    }
    if let Some(typed) = arguments.get_many::<String>("touch") {
        touch_off(&mut cell, &typed.map(|text| six_numbers(text)).collect::<Vec<_>>())?;
    }
    Ok(cell.to_json())
}

/// Anything else gives no numbers, which a touch-off refuses.
fn six_numbers(text: &str) -> [f64; 6] {
    let numbers: Vec<f64> = text.split(',').map(|word| word.trim().parse().unwrap_or(f64::NAN)).collect();
    numbers.try_into().unwrap_or([f64::NAN; 6])
}

fn touch_off(cell: &mut Cell, rows: &[[f64; 6]]) -> Result<(), Refusal> {
    let found = machine::touch_off(cell, rows)?;
    cell.settings_mut().set("base", found.base.to_vec())?;
    cell.settings_mut().set("base_is_suggested", false)?;
    let misses: Vec<String> = found.misses.iter().map(|miss| format!("{miss:.3}")).collect();
    tell(format_args!(
        "Residual {:.3} mm (RMS, from the measured points). Each misses by {} mm.",
        found.residual,
        misses.join(", ")
    ));
    found.warnings.iter().for_each(warn);
    Ok(())
}

pub fn read(path: &Path) -> Result<Cell, Refusal> {
    let file = files::read(path)?;
    Cell::from_json(&shell::read::saved_text(file.bytes())).map_err(|error| refusal(error).within(file.name()))
}

/// A line on the checks, if the plan has a cell that could be checked.
pub fn verdict(plan: &Plan) -> String {
    let overview = plan.cell().and_then(|_| machine::overview(plan).ok());
    overview.map_or_else(String::new, |machine::Overview { findings, .. }| {
        format!("\nFaults in the cell: {}. {}", findings.fault_count, Message::sentences(findings.unchecked.clone()))
    })
}

/// A planner has no flag for a cell's setting, so the refusal names its key.
pub fn refusal(error: meltpath::Error) -> Refusal {
    match error.setting().filter(|key| Cell::default().settings().values().contains_key(*key)) {
        Some(key) => Refusal(format!("{error} (\"{key}\" in the cell)")),
        None => error.into(),
    }
}

impl Refusal {
    fn within(self, name: &str) -> Self {
        Self(format!("{name}: {}", self.0))
    }
}
