//! A job: which planners to run, in which order, on which files, with which settings.

pub mod advice;
pub mod beads;
mod files;
pub mod fixture;
pub mod flatness;
mod heat;
mod link;
mod operation;
pub mod overview;
mod plan;
mod portion;
pub mod preset;
mod program;
mod project;
mod run;
pub mod schema;
pub mod split;
mod stored;
pub mod suggest;
mod summary;
pub mod test_plate;

use std::collections::BTreeMap;

use serde_json::Value;

pub use files::outputs;
pub use link::{Link, Sender};
pub use operation::{InputReference, Operation, input_key};
pub use plan::Plan;
pub use program::export;
pub use run::{plan, replan, replan_path};

use crate::machine::Cell;
use crate::model::Settings;
use crate::{Error, Input, Inputs, Message, Planner, Result};

/// More than anyone can prove out on a machine, and few enough to bound what a link can ask for.
pub const MOST_OPERATIONS: usize = 100;

/// Everything that a plan depends on besides the bytes of its inputs: one or more operations, each
/// a planner with its settings, and a cell.
///
/// Settings are named as the command line's flags are, with underscores: `layer_height`.
#[derive(Debug, Clone)]
pub struct Job {
    /// Never empty.
    operations: Vec<Operation>,
    cell: Option<Cell>,
}

fn check_count(count: usize) -> Result<()> {
    if (1..=MOST_OPERATIONS).contains(&count) {
        return Ok(());
    }
    Err(Error::new(message!(
        "operation-count",
        "A job holds from 1 to {most} operations, and this one has {count}.",
        most = MOST_OPERATIONS,
        count
    )))
}

impl Job {
    /// A job of one operation, with the planner's default settings.
    pub fn new(planner: Planner) -> Self {
        Self { operations: vec![Operation::new(planner)], cell: None }
    }

    /// The planner of the first operation.
    pub fn planner(&self) -> Planner {
        self.operations[0].planner()
    }

    /// Changes one setting of the first operation, or says why the value is not allowed.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<()> {
        self.settings_mut().set(key, value)
    }

    /// One setting's value in the first operation, if its planner has such a setting.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.settings().values().get(key)
    }

    /// Adds the operations of `next`, to be built on what this job leaves, and gives back its files
    /// under the keys that they now have: `2/mesh` is the second operation's `mesh`. Add those to
    /// this job's inputs. A job with no cell takes that of `next`.
    ///
    /// ```
    /// use meltpath::{Job, Planner};
    ///
    /// let (mut job, mut inputs) = meltpath::sample(Planner::Fill)?;
    /// let (coat, surface) = meltpath::sample(Planner::Clad)?;
    /// inputs.extend(job.append(coat, surface)?);
    /// assert!(inputs.keys().eq(["2/surface", "part"]));
    /// # Ok::<(), meltpath::Error>(())
    /// ```
    pub fn append(&mut self, next: Job, files: Inputs) -> Result<Inputs> {
        let before = self.operations.len();
        check_count(before + next.operations.len())?;
        let moved = |(key, input): (String, Input)| {
            let (index, role) = next.locate(&key);
            (input_key(before + index, role), input)
        };
        let files = files.into_iter().map(moved).collect();
        self.operations.extend(next.operations);
        self.cell = self.cell.take().or(next.cell);
        Ok(files)
    }

    /// Takes the text of a cell file: the machine that programs are written and checked for. Its
    /// nozzle, plate and fixtures, and whether it can lean, decide the nozzle's axis, and what is out of reach.
    pub fn set_cell(&mut self, text: &str) -> Result<()> {
        let cell = Cell::from_json(text)?;
        cell.validate()?;
        self.cell = Some(cell);
        Ok(())
    }

    /// In the order of building, with those that are switched off.
    #[doc(hidden)]
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// One operation's files under their plain roles, if they are the ones that its planner takes.
    #[doc(hidden)]
    pub fn inputs_of(&self, index: usize, inputs: &Inputs) -> Result<Inputs> {
        let (operation, own) = (&self.operations[index], self.files_of(index, inputs));
        operation.check_roles(own.keys())?;
        let planner = operation.planner();
        match planner.inputs().iter().find(|role| role.required && !own.contains_key(role.key)) {
            Some(role) => Err(Error::new(message!(
                "role-needed",
                "The {planner} planner needs a file as its {role}. {help}",
                planner = Message::key(planner.name()),
                role = Message::key(role.key),
                help = Message::label(role.help)
            ))),
            None => Ok(own),
        }
    }

    /// Whichever files one operation has so far, under their plain roles.
    #[doc(hidden)]
    pub fn files_of(&self, index: usize, inputs: &Inputs) -> Inputs {
        let located = inputs.iter().map(|(key, input)| (self.locate(key), input));
        located
            .filter(|((owner, _), _)| *owner == index)
            .map(|((_, role), input)| (role.to_owned(), input.clone()))
            .collect()
    }

    /// The operation and role of an [`input_key`]. Any other key counts as a role of the first
    /// operation, which refuses it.
    fn locate<'a>(&self, key: &'a str) -> (usize, &'a str) {
        let later = key.split_once('/').and_then(|(number, role)| {
            let index = number.parse::<usize>().ok()?.checked_sub(1)?;
            (index < self.operations.len() && input_key(index, role) == key).then_some((index, role))
        });
        later.unwrap_or((0, key))
    }

    /// Of the first operation.
    #[doc(hidden)]
    pub fn settings(&self) -> &Settings {
        &self.operations[0].settings
    }

    #[doc(hidden)]
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.operations[0].settings
    }

    #[doc(hidden)]
    pub fn cell(&self) -> Option<&Cell> {
        self.cell.as_ref()
    }

    #[doc(hidden)]
    pub fn replace_cell(&mut self, cell: Option<Cell>) {
        self.cell = cell;
    }

    /// Every operation's files, under the keys that they have among the job's inputs.
    #[doc(hidden)]
    pub fn references(&self) -> BTreeMap<String, InputReference> {
        let each = self.operations.iter().enumerate().flat_map(|(index, operation)| {
            operation.references.iter().map(move |(role, reference)| (input_key(index, role), reference.clone()))
        });
        each.collect()
    }

    /// Records these files as the job's own, each with the path that `path_of` gives its key. An
    /// operation that is switched off needs no files, so it goes on naming those that are absent.
    #[doc(hidden)]
    pub fn refer_to(&mut self, inputs: &Inputs, path_of: impl Fn(&str) -> Option<String>) {
        for operation in self.operations.iter_mut().filter(|operation| operation.enabled) {
            operation.references.clear();
        }
        for (key, input) in inputs {
            let (index, role) = self.locate(key);
            let reference =
                InputReference { name: input.name().to_owned(), sha256: input.sha256().to_owned(), path: path_of(key) };
            self.operations[index].references.insert(role.to_owned(), reference);
        }
    }

    /// The files to pack: one that several operations use goes once, with the earliest.
    fn without_repeats(&self, inputs: &Inputs) -> Inputs {
        let repeats = |key: &str, input: &Input| {
            let owner = self.locate(key).0;
            inputs.iter().any(|(other, same)| same.sha256() == input.sha256() && self.locate(other).0 < owner)
        };
        let kept = inputs.iter().filter(|(key, input)| !repeats(key, input));
        kept.map(|(key, input)| (key.clone(), input.clone())).collect()
    }

    /// Gives each file that was packed once to all the operations that name it.
    fn restore_repeats(&self, inputs: &mut Inputs) {
        for (key, reference) in self.references() {
            let same = inputs.values().find(|input| input.sha256() == reference.sha256);
            if let Some(input) = same.filter(|_| !inputs.contains_key(&key)) {
                inputs.insert(key, reference.naming(input));
            }
        }
    }
}
