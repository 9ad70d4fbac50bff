//! What a planner is given: settings, opened files, and places for progress and warnings.

use serde::de::DeserializeOwned;

use crate::job::process::{Process, ProcessSettings};
use crate::memo::{Kept, Memo};
use crate::progress::Progress;
use crate::read::{ImportSettings, Opened};
use crate::report::Warning;
use crate::{Error, Input, Inputs, Job, Result};

pub struct Request<'a> {
    job: &'a Job,
    inputs: &'a Inputs,
    /// What the page's worker remembers of its last plan.
    pub memo: Option<&'a Memo>,
    pub progress: Progress<'a>,
    pub warnings: Vec<Warning>,
}

impl<'a> Request<'a> {
    pub(super) fn new(
        job: &'a Job,
        inputs: &'a Inputs,
        memo: Option<&'a Memo>,
        progress: Progress<'a>,
    ) -> Result<Self> {
        let (planner, roles) = (job.planner().name(), job.planner().inputs());
        if let Some(unknown) = inputs.keys().find(|key| roles.iter().all(|role| role.key != *key)) {
            return Err(Error::new(format!("The {planner} planner takes no file as {unknown:?}.")));
        }
        if let Some(role) = roles.iter().find(|role| role.required && !inputs.contains_key(role.key)) {
            return Err(Error::new(format!("The {planner} planner needs a file as its {}. {}", role.key, role.help)));
        }
        Ok(Self { job, inputs, memo, progress, warnings: Vec::new() })
    }

    /// The job's settings as one of the structs that declare them.
    pub fn settings<T: DeserializeOwned>(&self) -> Result<T> {
        self.job.settings().group()
    }

    pub fn process(&mut self) -> Result<Process> {
        self.settings::<ProcessSettings>()?.resolve(&mut self.warnings)
    }

    /// What `stage` makes of `key`. In the page it is not made again while the key stays the same.
    pub fn keep<Key, Value, Stage>(&mut self, key: Key, stage: Stage) -> Result<Kept<Value>>
    where
        Key: PartialEq + Send + 'static,
        Value: Send + Sync + 'static,
        Stage: Fn(&Key, Progress, &mut Vec<Warning>) -> Result<Value> + 'static,
    {
        self.memo.unwrap_or(&Memo::default()).keep(key, stage, self.progress, &mut self.warnings)
    }

    pub fn input(&self, role: &str) -> Option<&'a Input> {
        self.inputs.get(role)
    }

    /// Reads the file in this role, and passes on the reader's warnings.
    pub fn open(&mut self, role: &str) -> Result<Kept<Opened>> {
        self.open_with(role, &self.settings()?)
    }

    /// For a second file, to which the job's import settings apply only in part.
    pub fn open_with(&mut self, role: &str, import: &ImportSettings) -> Result<Kept<Opened>> {
        let input = self.input(role).ok_or_else(|| Error::new(format!("No file was given as the {role}.")))?;
        self.progress.report("Reading", 0.0)?;
        let opened = input.open(import)?;
        let named = |warning: &Warning| Warning {
            message: format!("{}: {}", input.name(), warning.message),
            ..warning.clone()
        };
        self.warnings.extend(opened.warnings.iter().map(named));
        Ok(opened)
    }
}
