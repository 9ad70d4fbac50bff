//! Plans laser metal deposition paths from parts and scans.
//!
//! A [`Job`] holds every setting, an [`Input`] holds a file's bytes, and [`plan`] turns them into
//! a [`Plan`]. Lengths are mm, speeds mm/s, power W and angles degrees. The same job gives the
//! same bytes natively and in wasm, at any thread count.
//!
//! ```
//! use meltpath::{Format, Planner};
//!
//! let (mut job, inputs) = meltpath::sample(Planner::Fill)?;
//! job.set("spacing", 2.0)?;
//! let plan = meltpath::plan(&job, &inputs, &|_, _| true)?;
//! assert!(plan.toolpath().moves().iter().any(|step| step.laser()));
//! let files = plan.write(Format::Cli)?;
//! assert!(files[0].bytes.starts_with(b"$$HEADERSTART"));
//! # Ok::<(), meltpath::Error>(())
//! ```
//!
//! # Your own files
//!
//! Each file has a role: `part` for fill and islands; `scan`, `part` and optionally `after` for
//! compensate; `surface` for clad; optionally `mesh` or `outline` for sweep; `part` and optionally
//! `on` for grow; `scan` and optionally `part` and `after` for repair. Its format is told from its
//! bytes. Settings are named as the command line's flags are, with underscores.
//!
//! ```
//! use meltpath::{Input, Inputs, Job, Planner};
//!
//! let washer = r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40">
//!     <circle cx="20" cy="20" r="15"/><circle cx="20" cy="20" r="6"/></svg>"#;
//! let inputs = Inputs::from([("part".to_owned(), Input::new("washer.svg", washer.into()))]);
//! let mut job = Job::new(Planner::Fill);
//!
//! // A refusal names its cause, and the setting that cures it.
//! let refusal = meltpath::plan(&job, &inputs, &|_, _| true).err().unwrap();
//! assert_eq!(refusal.setting(), Some("height"));
//!
//! job.set("height", 1.2)?;
//! let plan = meltpath::plan(&job, &inputs, &|_, _| true)?;
//! assert_eq!(plan.toolpath().moves().last().unwrap().layer, 1);
//! # Ok::<(), meltpath::Error>(())
//! ```
//!
//! # Stored jobs, progress and cancelling
//!
//! A `.meltpath` project holds a job with its files, and opens in the page too. The observer may be
//! called from any thread.
//!
//! ```
//! use meltpath::{Job, Planner};
//!
//! let (job, inputs) = meltpath::sample(Planner::Islands)?;
//! let (job, inputs) = Job::from_project(&job.to_project(&inputs)?)?;
//! let stopped = meltpath::plan(&job, &inputs, &|_stage, share| share < 0.5);
//! assert!(stopped.is_err_and(|error| error.is_cancelled()));
//! # Ok::<(), meltpath::Error>(())
//! ```
//!
//! Nothing here has run on a real machine. Prove out a program with the beam off.

// Rustdoc sees the public interface alone, without `shell`, so it is there that the lint applies.
#![cfg_attr(doc, warn(missing_docs))]

#[macro_use]
mod base;
mod geometry;
mod job;
mod machine;
mod model;
mod plan;
mod prepare;
mod read;
mod refine;
mod samples;
#[cfg(not(doc))]
#[doc(hidden)]
pub mod shell;
mod simulate;
mod write;

pub use base::error::{Error, Result};
#[doc(hidden)]
pub use base::message::Message;
pub use base::progress::Observer;
pub use job::{Job, Plan, plan};
pub use model::toolpath::{Move, Role, Toolpath};
pub use plan::Planner;
pub use read::{Input, Inputs};
pub use samples::sample;
pub use write::{File, Format};
