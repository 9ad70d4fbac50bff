//! Turns a plan into files.

pub(crate) mod cli;
pub(crate) mod csv;
pub(crate) mod html;
pub(crate) mod program;
pub(crate) mod slc;
pub(crate) mod stl;

use crate::machine::Cell;
use crate::model::outcome::Planned;
use crate::model::report::Report;
use crate::{Error, Result};

/// What a report or a program is about: a whole job, or one operation of it.
pub struct Subject<'a> {
    /// Never empty.
    pub operations: &'a [Planned],
    pub report: &'a Report,
    pub cell: Option<&'a Cell>,
}

/// A kind of output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `toolpath.csv`: every move.
    Csv,
    /// `report.json`: figures and warnings.
    Report,
    /// `report.html`: inputs, settings, pictures, figures and warnings, on a page to print.
    Html,
    /// `job.json`: the settings, and the inputs' names and hashes.
    Job,
    /// `toolpath.cli`: Common Layer Interface, ASCII.
    Cli,
    /// `toolpath-binary.cli`: Common Layer Interface, binary.
    CliBinary,
    /// `contours.slc`: the layers' outlines.
    Slc,
    /// `pivot.csv`: a sweep's moves at its pivot, with the columns of `toolpath.csv`.
    Pivot,
    /// `.src`: KUKA KRL. Like the next two, it is refused if the job's cell has faults.
    Krl,
    /// `.mod`: ABB RAPID.
    Rapid,
    /// G-code in the cell's dialect, or else `.ngc` for LinuxCNC.
    Gcode,
    /// `stock.stl`: the metal that the job is predicted to leave, for machining. Simulated.
    Stock,
    /// `.ls`: Fanuc TP. Like the next, it is refused if the job's cell has faults or a positioner.
    Ls,
    /// `.JBI`: Yaskawa INFORM.
    Jbi,
    /// `pocket.stl`: what a repair needs machined away first, in the frame of its scan.
    Pocket,
}

/// One output file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// A plain name, with no folder.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Report,
        Self::Html,
        Self::Job,
        Self::Cli,
        Self::CliBinary,
        Self::Slc,
        Self::Pivot,
        Self::Krl,
        Self::Rapid,
        Self::Gcode,
        Self::Stock,
        Self::Ls,
        Self::Jbi,
        Self::Pocket,
    ];

    /// Its name in the command line's `--format`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Report => "report",
            Self::Html => "html",
            Self::Job => "job",
            Self::Cli => "cli",
            Self::CliBinary => "cli-binary",
            Self::Slc => "slc",
            Self::Pivot => "pivot",
            Self::Krl => "krl",
            Self::Rapid => "rapid",
            Self::Gcode => "gcode",
            Self::Stock => "stl",
            Self::Ls => "ls",
            Self::Jbi => "jbi",
            Self::Pocket => "pocket",
        }
    }
}

impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::new(message!(
                "unknown-format-name",
                "There is no format named {name:?}. There are {known}.",
                name,
                known = known.join(", ")
            ))
        })
    }
}

/// Appends a number with at most `decimals` decimals and no exponent. Several times faster than
/// `format!`, which counts for files of millions of rows.
fn push_number(text: &mut Vec<u8>, value: f64, decimals: u32) {
    // Most of a path's numbers are whole.
    let decimals = if f64::from(value as i32) == value { 0 } else { decimals };
    let mut digits = (value.abs() * 10u64.pow(decimals) as f64).round() as u64;
    if value < 0.0 && digits > 0 {
        text.push(b'-');
    }
    let mut decimals = decimals as usize;
    while decimals > 0 && digits.is_multiple_of(10) {
        (digits, decimals) = (digits / 10, decimals - 1);
    }
    let start = text.len();
    for place in 0.. {
        if place == decimals && decimals > 0 {
            text.push(b'.');
        }
        text.push(b'0' + (digits % 10) as u8);
        digits /= 10;
        if digits == 0 && place >= decimals {
            break;
        }
    }
    text[start..].reverse();
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for whole in
            (0..2000).map(|_| random.i64(-99_999_999..99_999_999) / 10i64.pow(random.u32(0..9))).chain([0, 10_000])
        {
            let (value, mut text) = (whole as f64 / 1e4, Vec::new());
            super::push_number(&mut text, value, 4);
            assert_eq!(String::from_utf8(text).unwrap(), value.to_string());
        }
    }
}
