//! Programs for controllers. Each is one file that implements [`Controller`], and an entry in [`CONTROLLERS`].
//!
//! In each, the outputs are first turned off, gas and then powder lead the beam, the beam switches
//! in step with the motion, and the machine stands only where the beam is off.

mod cautions;
mod controller;
mod gcode;
mod header;
mod inform;
mod krl;
mod lead;
mod pause;
mod pendant;
mod rapid;
mod repeats;
mod size;
mod speeds;
mod split;
#[cfg(test)]
mod tests;
mod text;
mod tp;

use std::ops::Range;

use controller::Controller;
use pause::Pauses;
use text::Text;

use super::Subject;
use crate::machine::settings::{Hardware, Machine};
use crate::machine::{Cell, Point, Setup, Study, Vias, Work};
use crate::{Error, File, Format, Message, Result};

const CONTROLLERS: &[&dyn Controller] =
    &[&krl::Krl, &rapid::Rapid, &gcode::Linuxcnc, &gcode::Sinumerik, &gcode::Fanuc, &tp::Tp, &inform::Inform];

/// Choices that belong to one export, and are never stored.
#[derive(Debug, Clone, Copy, Default, serde::Deserialize)]
#[serde(default)]
pub struct Options {
    /// Make every move, and never turn laser, powder or gas on.
    pub dry_run: bool,
    /// Write the program although its checks found faults.
    pub allow_faults: bool,
    /// Write a program for each operation, in place of one for all.
    pub each_operation: bool,
    /// The first and the last layer to build, as `toolpath.csv` counts them.
    pub from_layer: Option<u32>,
    pub to_layer: Option<u32>,
    /// Past the size budget, write several programs that are each whole and fit.
    pub fit: bool,
}

/// What tells a program from the others of its job, beside its operation.
pub struct Identity {
    /// Those that were asked for, unless that is all.
    pub layers: Option<[u32; 2]>,
    /// Among programs that were cut to fit.
    pub number: Option<usize>,
    /// Of the earlier programs, whose numbers it must not take.
    pub files_before: usize,
    /// For its header.
    pub notes: Vec<Message>,
}

#[derive(Default)]
pub struct Export {
    /// Each main program before the files that it calls.
    pub files: Vec<File>,
    pub warnings: Vec<Message>,
    pub programs: usize,
    /// The most that the controller must hold at once, and what it can, in MB.
    pub size: f64,
    pub budget: Option<f64>,
}

impl Export {
    pub(crate) fn append(&mut self, mut next: Self) {
        next.warnings.retain(|warning| !self.warnings.contains(warning));
        self.warnings.extend(next.warnings);
        self.files.extend(next.files);
        (self.programs, self.size, self.budget) =
            (self.programs + next.programs, self.size.max(next.size), next.budget);
    }
}

/// What a writer is given.
struct Program<'a> {
    name: String,
    /// Harmless lines for the opening comment.
    header: Vec<String>,
    setup: &'a Setup,
    points: &'a [Point],
    /// Given if the program is to be as short as it can be.
    vias: Option<&'a Vias>,
    pauses: Pauses,
    /// The points that each called file goes to. Empty if there is only the main file.
    parts: Vec<Range<usize>>,
    dry_run: bool,
    /// In mm/s².
    acceleration: f64,
}

/// What changes as the machine passes a point.
#[derive(Default)]
struct Switch {
    power: Option<f64>,
    laser: Option<bool>,
}

impl Program<'_> {
    /// The power is set at every start, so that no file depends on the one before.
    fn switch_at(&self, index: usize) -> Switch {
        let (before, after) = (self.points[index].power, self.points.get(index + 1).and_then(|next| next.power));
        if self.dry_run || before == after {
            return Switch::default();
        }
        Switch { power: after, laser: (before.is_some() != after.is_some()).then_some(after.is_some()) }
    }

    /// Names the layer before its first move, and before the first of a file.
    fn mark_layer(&self, text: &mut Text, index: usize, file: &Range<usize>) {
        let layer = self.points[index].layer;
        if index == file.start || layer != self.points[index - 1].layer {
            text.comment(format_args!("LAYER {layer}"));
        }
    }

    /// Whether the machine must come to rest at this point.
    fn stands_at(&self, index: usize) -> bool {
        self.points[index].dwell > 0.0 || self.pauses.contains_key(&index)
    }

    /// The analog value for a power, on the dialect's own range unless the cell has one.
    fn signal(&self, power: f64, usual: [f64; 2]) -> f64 {
        let [low, high] = self.setup.outputs.signal_range.unwrap_or(usual);
        low + (high - low) * (power / self.setup.outputs.full_power).min(1.0)
    }

    fn part_name(&self, part: usize) -> String {
        format!("{}_{:03}", self.name, part + 1)
    }

    /// The outputs of laser, powder, gas and power, for a controller that counts them from `first`.
    fn output_numbers(&self, first: u32) -> Result<[u32; 4]> {
        let outputs = &self.setup.outputs;
        let numbers = [
            ("laser_output", outputs.laser_output.unwrap_or(first)),
            ("powder_output", outputs.powder_output.unwrap_or(first + 1)),
            ("gas_output", outputs.gas_output.unwrap_or(first + 2)),
            ("power_output", outputs.power_output.unwrap_or(first)),
        ];
        for (index, &(key, number)) in numbers.iter().enumerate() {
            if number < first {
                return Err(Error::new(message!(
                    "outputs-count-from",
                    "This controller counts its outputs from {first}.",
                    first
                ))
                .with_setting(key));
            }
            if index < 3 && numbers[..index].iter().any(|earlier| earlier.1 == number) {
                let message = message!(
                    "output-used-twice",
                    "Laser, powder and gas each need an output of their own, but {number} is used twice.",
                    number
                );
                return Err(Error::new(message).with_setting(key));
            }
        }
        Ok(numbers.map(|(_, number)| number))
    }
}

impl Format {
    /// Whether it is a program for a controller.
    #[doc(hidden)]
    pub fn is_program(self) -> bool {
        CONTROLLERS.iter().any(|controller| controller.format() == self)
    }
}

/// The one format that a machine runs. A generic machine takes all.
fn own_format(machine: Machine) -> Option<Format> {
    CONTROLLERS.iter().find(|controller| controller.drives(machine)).map(|controller| controller.format())
}

/// Whether the cell's machine runs this format.
pub fn runs(cell: Option<&Cell>, format: Format) -> bool {
    let hardware = cell.and_then(|cell| cell.settings().group::<Hardware>().ok());
    hardware.and_then(|hardware| own_format(hardware.machine)).is_none_or(|own| own == format)
        && !(matches!(format, Format::Ls | Format::Jbi)
            && cell.is_some_and(|cell| cell.settings().values()["positioner"] == true))
}

/// Writes the program of this work, as `study` has checked it.
pub fn export(
    subject: &Subject,
    work: &Work,
    study: &Study,
    identity: &Identity,
    format: Format,
    options: Options,
) -> Result<Export> {
    let controller = CONTROLLERS.iter().find(|each| each.format() == format && each.is_chosen(&study.setup));
    let controller = *controller.ok_or_else(|| {
        Error::new(message!("format-is-no-program", "The {name} format is no program.", name = format.name()))
    })?;
    cautions::permit(work, study, format, options)?;
    let mut warnings = cautions::of(subject, work, study, options);
    let (mut setup, points) = controller.own_motion(study, work, &mut warnings)?;
    setup.program.program_number += identity.files_before as u32;
    warnings.extend(controller.writes_table_angles(&setup).then(|| cautions::table_sense(&setup)).flatten());
    warnings.extend(identity.layers.and_then(|_| controller.on_restart()));
    let on_stop = (!options.dry_run).then(|| controller.on_stop());
    let mut notes: Vec<Message> = identity.notes.iter().chain(&warnings).cloned().chain(on_stop).collect();

    let write = |points: &[Point], vias: Option<&Vias>, notes: &[Message]| {
        let header = header::lines(subject, &study.findings, options, notes, controller.columns());
        let pauses = pause::checked(points, &pause::of_work(points, work), controller.columns())?;
        let program = Program {
            name: header::name(&subject.operations[0], identity, options),
            parts: split::parts(points, &pauses, controller, &setup, header.len())?,
            header,
            setup: &setup,
            points,
            vias,
            pauses,
            dry_run: options.dry_run,
            acceleration: work
                .stretches
                .iter()
                .map(|stretch| stretch.process.motion.acceleration)
                .fold(f64::MAX, f64::min),
        };
        let mut told = Vec::new();
        controller.write(&program, &mut told).map(|files| (files, told))
    };
    let (mut files, told) = write(&points, None, &notes)?;
    let budget = size::budget(controller, &setup);
    // Written in full, any line can be selected. So it is shortened only to fit.
    if budget.is_some_and(|budget| size::held(&files, controller) > budget)
        && let Some((points, vias)) = controller.short_motion(study, work)?
    {
        notes.push(message!(
            "program-shortened",
            "To fit, the moves of a bead leave out what stays the same. Never resume at a selected line. Write a program from that layer."
        ));
        files = write(&points, Some(&vias), &notes)?.0;
    }
    warnings.extend(told.into_iter().chain(size::warnings(&files, controller, &setup)));
    Ok(Export { size: size::held(&files, controller), files, warnings, programs: 1, budget })
}
