//! What stops a program in any format, and what its user must be told.

use super::text::Number;
use super::{Options, own_format};
use crate::machine::{Setup, Study, Work};
use crate::write::Subject;
use crate::{Error, Format, Message, Result};

pub fn permit(work: &Work, study: &Study, format: Format, options: Options) -> Result<()> {
    if work.stretches.iter().any(|stretch| stretch.raised != work.stretches[0].raised) {
        let message = message!(
            "offsets-differ",
            "The operations differ in their axial offset, and one program has one tool frame. Make the offsets equal, or write a program for each operation."
        );
        return Err(Error::new(message).with_setting("axial_offset"));
    }
    if let Some(own) = own_format(study.setup.hardware.machine).filter(|&own| own != format) {
        let (own, asked) = (own.name(), format.name());
        let message = message!(
            "controller-differs",
            "The cell's machine runs {own}. Its home, frames and checks would be wrong in {asked}.",
            own,
            asked
        );
        return Err(Error::new(message).with_setting("machine"));
    }
    match study.findings.summary() {
        Some(summary) if !options.allow_faults => {
            let message =
                message!("faults-stop-program", "{summary} No program is written unless faults are allowed.", summary);
            Err(Error::new(message).with_setting("allow_faults").with_place(study.findings.faults[0].place))
        }
        _ => Ok(()),
    }
}

/// What holds for every format. It is written in the header too.
pub fn of(subject: &Subject, work: &Work, study: &Study, options: Options) -> Vec<Message> {
    let mut warnings: Vec<Message> = study.findings.unchecked.clone();
    if subject.cell.is_none() {
        warnings.push(message!(
            "outputs-assumed",
            "Output numbers and the scale of power, with {power} W as full, are assumed. Compare them with your cell.",
            power = study.setup.outputs.full_power
        ));
    }
    if options.dry_run && !(study.setup.code.start_code.is_empty() && study.setup.code.end_code.is_empty()) {
        warnings.push(message!(
            "dry-run-runs-blocks",
            "A dry run still runs the cell's start and end blocks. See that they do not turn the beam on."
        ));
    }
    if let Some(base) = study.setup.frames.base.filter(|_| study.setup.frames.base_is_suggested) {
        warnings.push(message!(
            "base-suggested",
            "The checks hold for a part at {base}, but the program uses the base that is taught. Put the plate there, and teach it.",
            base = base.map(|number| Number(number, 1).to_string()).join(", ")
        ));
    }
    let raised = work.stretches[0].raised;
    if raised != 0.0 {
        warnings.push(message!(
            "points-raised",
            "The plan's points already stand {raised} mm off the work. The tool frame must lie that far short of the working point.",
            raised
        ));
    }
    let mut figures = subject.operations.iter().flat_map(|operation| &operation.report.figures);
    let offset = figures.find(|figure| figure.key == "pivot_offset" && figure.value != 0.0);
    warnings.extend(offset.map(|offset| {
        message!(
            "pivot-not-in-program",
            "The program positions the working point, and holds none of the pivot's offset of {offset} mm. Put the tool frame at the working point.",
            offset = offset.value
        )
    }));
    warnings
}

/// Makers count a table's axes both ways, and with the wrong sense the nozzle runs into the part.
pub fn table_sense(setup: &Setup) -> Option<Message> {
    let table = &setup.table;
    (!(table.sense_checked || table.reverse_tilt || table.reverse_turn)).then(|| {
        message!(
            "table-sense-assumed",
            "The table is taken to tilt and turn right-handed, but many turn the other way. Jog both axes, and give the cell their sense."
        )
    })
}
