//! How much of a controller's room a program takes.

use super::controller::Controller;
use crate::machine::Setup;
use crate::{File, Message};

/// What the controller must hold at once, in MB.
pub fn held(files: &[File], controller: &dyn Controller) -> f64 {
    let sizes = || files.iter().map(|file| file.bytes.len());
    let bytes: usize = if controller.loads_parts_singly() {
        sizes().take(1).chain(sizes().skip(1).max()).sum()
    } else {
        sizes().sum()
    };
    bytes as f64 / 1e6
}

pub fn budget(controller: &dyn Controller, setup: &Setup) -> Option<f64> {
    setup.program.size_budget.or(controller.size_budget())
}

pub fn warnings(files: &[File], controller: &dyn Controller, setup: &Setup) -> Vec<Message> {
    let (mut warnings, size) = (Vec::new(), held(files, controller));
    if let Some(budget) = budget(controller, setup).filter(|&budget| size > budget) {
        warnings.push(message!(
            "program-over-budget",
            "The {format} program needs {size:.2} MB at once, past the budget of {budget} MB. Ask for several programs that each fit (--fit), or widen the cell's tolerances.",
            format = controller.format().name(),
            size,
            budget
        ));
    }
    let longest = files.iter().map(|file| (controller.lines(file), &file.name)).max_by_key(|(lines, _)| *lines);
    if let Some(((lines, name), most)) =
        longest.zip(setup.program.max_file_lines).filter(|((lines, _), most)| *lines > *most as usize)
    {
        warnings.push(message!(
            "program-too-many-lines",
            "{name} has {lines} lines, past the limit of {most}. A program is split only where the laser is off.",
            name,
            lines,
            most
        ));
    }
    warnings
}
