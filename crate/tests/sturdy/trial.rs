//! Runs many cases, and reports all that fail.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use meltpath::{Input, Inputs, Job, Plan, Planner, Result};
use serde_json::Value;

use crate::invariants;

#[derive(Default)]
pub struct Trials {
    failures: Vec<String>,
    pub plans: usize,
    pub refusals: usize,
}

impl Trials {
    /// `case` asserts what it needs to, and returns a plan's warnings or a refusal.
    pub fn run(&mut self, name: &str, case: impl FnOnce() -> Result<Vec<String>>) {
        let start = Instant::now();
        let outcome = match catch_unwind(AssertUnwindSafe(case)) {
            Ok(Ok(warnings)) => {
                self.plans += 1;
                format!("planned. {}", warnings.join(" | "))
            }
            Ok(Err(error)) => {
                self.refusals += 1;
                format!("refused. {error}")
            }
            Err(panic) => {
                let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                self.failures.push(format!("{name}: {}", cause.unwrap_or_default()));
                "failed.".to_owned()
            }
        };
        println!("{:.2} s {name}: {outcome}", start.elapsed().as_secs_f64());
    }

    /// A planner that refused everything would otherwise pass.
    pub fn finish(self, least_plans: usize) {
        assert!(self.failures.is_empty(), "{}", self.failures.join("\n"));
        assert!(self.plans >= least_plans, "only {} plans, and {} refusals", self.plans, self.refusals);
    }
}

pub fn inputs(files: &[(&str, &[u8])]) -> Inputs {
    files.iter().map(|(role, bytes)| (role.to_string(), Input::new(*role, bytes.to_vec()))).collect()
}

/// Later settings replace earlier ones.
pub fn job(planner: Planner, settings: &[&Value]) -> Job {
    let mut job = Job::new(planner);
    for (key, value) in settings.iter().flat_map(|settings| settings.as_object().unwrap()) {
        job.set(key, value.clone()).unwrap();
    }
    job
}

/// A plan that keeps every invariant, or a refusal that a user can act on.
pub fn checked(job: &Job, inputs: &Inputs) -> Result<Plan> {
    meltpath::plan(job, inputs, &|_, share| {
        assert!(share.is_finite(), "progress of {share}");
        true
    })
    .inspect(|plan| invariants::of_plan(plan, job))
    .inspect_err(|error| {
        invariants::of_message(&error.to_string());
        assert!(error.setting().is_none_or(|key| job.get(key).is_some()), "no such setting in: {error}");
    })
}

pub fn warnings(plan: &Plan) -> Vec<String> {
    plan.warnings().map(str::to_owned).collect()
}
