//! Decides which programs a plan becomes: one, one for each operation, some of its layers, or several that fit.

use std::ops::Range;

use super::portion::{self, Portion};
use crate::base::error::operation_name;
use crate::base::progress::Progress;
use crate::machine::Study;
use crate::write::Subject;
use crate::write::program::{self, Export, Identity, Options};
use crate::{Error, Format, Plan, Result};

/// Of programs that are cut to fit. More would be no way to build.
const MOST_PROGRAMS: usize = 200;

/// Writes a plan's programs for its job's cell.
pub fn export(plan: &Plan, format: Format, mut options: Options) -> Result<Export> {
    let (operations, moves) = (plan.operations(), plan.toolpath().motion());
    let chosen = portion::of_layers(plan, options.from_layer, options.to_layer)?;
    options.each_operation &= operations.len() > 1;
    let layers = (chosen.len() < moves.len()).then(|| [moves[chosen.start].layer, moves[chosen.end - 1].layer]);
    let mut series = Series { plan, format, options, layers, all: Export::default(), cut: 0 };
    if !options.each_operation {
        series.add(chosen, false)?;
        return Ok(series.all);
    }
    for operation in operations {
        let own = operation.first_own_move().max(chosen.start)..operation.moves.end.min(chosen.end);
        if portion::lays_metal(plan, &own) {
            series.add(own, false).map_err(|error| error.in_operation(operation.index))?;
        }
    }
    Ok(series.all)
}

/// Programs in the order of running.
struct Series<'a> {
    plan: &'a Plan,
    format: Format,
    options: Options,
    /// The first and the last, unless all are written.
    layers: Option<[u32; 2]>,
    all: Export,
    /// How many programs have been cut to fit.
    cut: usize,
}

impl Series<'_> {
    fn add(&mut self, moves: Range<usize>, is_cut: bool) -> Result<()> {
        let own = self.write(&moves, is_cut)?;
        let Some(budget) = own.budget.filter(|&budget| self.options.fit && own.size > budget) else {
            self.cut += usize::from(is_cut);
            self.all.append(own);
            return Ok(());
        };
        // Layers differ in size, so a little is left to spare.
        let count = (1.05 * own.size / budget).ceil() as usize;
        let pieces = (self.cut + count <= MOST_PROGRAMS).then(|| portion::divided(self.plan, &moves, count)).flatten();
        let pieces = pieces.ok_or_else(|| {
            let message = message!(
                "cannot-fit",
                "The path cannot be cut into programs of {budget} MB: a program holds at least one bead of one layer, and there may be up to {MOST_PROGRAMS}. Raise the budget, or widen the cell's tolerances.",
                budget,
                MOST_PROGRAMS
            );
            Error::new(message).with_setting("size_budget")
        })?;
        pieces.into_iter().try_for_each(|piece| self.add(piece, true))
    }

    fn write(&self, moves: &Range<usize>, is_cut: bool) -> Result<Export> {
        let (plan, all) = (self.plan, self.plan.toolpath().motion());
        let mut identity = Identity {
            layers: self.layers,
            number: is_cut.then_some(self.cut + 1),
            files_before: self.all.files.len(),
            notes: Vec::new(),
        };
        if moves.len() == all.len() {
            return program::export(&plan.subject(), &plan.work(), plan.study()?, &identity, self.format, self.options);
        }
        // Each comes from home and goes back there, so its motion is checked anew.
        let portion = Portion::new(plan, moves)?;
        let (work, opening) = (portion.work(), &portion.operations[0]);
        let study = Study::new(&work, plan.cell(), Progress(&|_, _| true))?;
        let [from, to] = [moves.start, moves.end - 1].map(|index| all[index].layer);
        if is_cut || self.layers.is_some() {
            identity.notes.push(message!("layers-only", "This program builds layers {from} to {to}.", from, to));
        }
        if moves.start > opening.first_own_move() || moves.start > 0 && !self.options.each_operation {
            identity.notes.push(message!(
                "builds-on-earlier",
                "All that comes before it must be built, to its planned height, and the part must not have moved."
            ));
        } else if moves.start > 0 {
            let name = operation_name(opening.index);
            let note = message!("run-in-order", "{name} builds on the earlier ones. Run their programs first.", name);
            identity.notes.push(note);
        }
        identity.notes.extend_from_slice(&work.stretches[0].changes);
        let report = if self.options.each_operation { &opening.report } else { plan.report() };
        let subject = Subject { operations: portion.operations, report, cell: plan.cell() };
        program::export(&subject, &work, &study, &identity, self.format, self.options)
    }
}
