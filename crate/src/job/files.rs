//! Gives each writer its part of a plan.

use super::export;
use crate::base::json::pretty;
use crate::model::outcome::{Outcome, Planned};
use crate::simulate::solid::solid;
use crate::write::program::{self, Options};
use crate::write::{Subject, cli, csv, html, slc, stl};
use crate::{Error, File, Format, Message, Plan, Result};

const STOCK_TITLE: &str = "Meltpath: predicted stock, mm. Simulated by mass balance, not measured.";

type Writer<'a> = Box<dyn Fn() -> Vec<u8> + 'a>;

/// The bytes of a format that holds one operation, if it can hold this one.
fn own_file(format: Format, outcome: &Outcome) -> Option<(&'static str, Writer<'_>)> {
    let (toolpath, height) = (&outcome.toolpath, outcome.process.layer_height);
    Some(match (format, &outcome.slices, &outcome.pivot) {
        (Format::Cli, ..) if outcome.planar => ("toolpath.cli", Box::new(move || cli::ascii(toolpath, height))),
        (Format::CliBinary, ..) if outcome.planar => {
            ("toolpath-binary.cli", Box::new(move || cli::binary(toolpath, height)))
        }
        (Format::Slc, Some(slices), _) => ("contours.slc", Box::new(|| slc::write(slices))),
        (Format::Pivot, _, Some(pivot)) => ("pivot.csv", Box::new(|| csv::write(pivot))),
        (Format::Pocket, ..) => {
            let pocket = outcome.pocket.as_ref()?;
            ("pocket.stl", Box::new(|| stl::binary("Meltpath: pocket to machine before the repair, mm.", pocket)))
        }
        _ => return None,
    })
}

impl Plan {
    /// Whether the format can hold this plan.
    pub fn supports(&self, format: Format) -> bool {
        let holds = |operation: &Planned| own_file(format, &operation.outcome).is_some();
        match format {
            Format::Cli | Format::CliBinary | Format::Slc => self.operations().iter().all(holds),
            // Other operations need no pivot or pocket, so nothing is lost without theirs.
            Format::Pivot | Format::Pocket => self.operations().iter().any(holds),
            _ => !format.is_program() || program::runs(self.cell(), format),
        }
    }

    /// The file or files of one format. CLI, SLC, a pivot's path and a pocket give a file for each operation.
    pub fn write(&self, format: Format) -> Result<Vec<File>> {
        let (name, bytes) = match format {
            Format::Csv => ("toolpath.csv", csv::write(self.toolpath())),
            Format::Report => ("report.json", pretty(self.report()).into_bytes()),
            Format::Html => {
                ("report.html", html::write(&self.subject(), self.cell().map(|_| self.study()))?.into_bytes())
            }
            Format::Job => ("job.json", self.job.to_json().into_bytes()),
            Format::Stock => {
                let outcomes: Vec<&Outcome> = self.operations().iter().map(|operation| &operation.outcome).collect();
                ("stock.stl", stl::binary(STOCK_TITLE, &solid(&outcomes, &self.operations()[0].stock)?))
            }
            _ if format.is_program() => return Ok(export(self, format, Options::default())?.files),
            _ => return self.write_each(format),
        };
        Ok(vec![File { name: name.to_owned(), bytes }])
    }

    fn write_each(&self, format: Format) -> Result<Vec<File>> {
        let operations = self.operations();
        let unfit = operations.iter().find(|operation| own_file(format, &operation.outcome).is_none());
        if let Some(unfit) = unfit.filter(|_| !self.supports(format)) {
            let holds = match format {
                Format::Pivot => "a pivot's path",
                Format::Pocket => "a pocket to machine",
                _ => "flat layers",
            };
            return Err(Error::new(message!(
                "format-does-not-fit",
                "The {name} format holds {holds} only, and this {planner} plan has none. Use toolpath.csv.",
                name = format.name(),
                holds = Message::label(holds),
                planner = Message::key(unfit.planner)
            )));
        }
        let file = |operation: &Planned| {
            let (name, bytes) = own_file(format, &operation.outcome)?;
            let name = if operations.len() > 1 {
                name.replace('.', &format!("-{}.", operation.index + 1))
            } else {
                name.to_owned()
            };
            Some(File { name, bytes: bytes() })
        };
        Ok(operations.iter().filter_map(file).collect())
    }

    pub(super) fn subject(&self) -> Subject<'_> {
        Subject { operations: self.operations(), report: self.report(), cell: self.cell() }
    }
}

/// The files of each wanted format, once. What the programs' writers have to say goes into the report.
pub fn outputs(plan: &mut Plan, wanted: &[Format], options: Options) -> Result<Vec<File>> {
    let (programs, plain): (Vec<Format>, Vec<Format>) =
        Format::ALL.iter().filter(|format| wanted.contains(format)).partition(|format| format.is_program());
    if programs.is_empty() && options.from_layer.or(options.to_layer).is_some() {
        plan.warn(message!(
            "layers-without-program",
            "A first or a last layer applies to programs, and none was asked for. The other files hold every layer."
        ));
    }
    // Programs come first, so that the report holds their warnings.
    let mut files = Vec::new();
    for format in programs {
        let export = export(plan, format, options)?;
        export.warnings.into_iter().for_each(|warning| plan.warn(warning));
        files.extend(export.files);
    }
    let plain: Vec<Vec<File>> = plain.into_iter().map(|format| plan.write(format)).collect::<Result<_>>()?;
    Ok(plain.into_iter().flatten().chain(files).collect())
}
