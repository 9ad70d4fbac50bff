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

mod error;
mod geometry;
mod input;
mod job;
mod machine;
mod memo;
mod parallel;
mod plan;
mod progress;
mod read;
mod report;
mod samples;
mod scene;
#[doc(hidden)]
pub mod shell;
mod simulate;
mod toolpath;
mod write;

pub use error::{Error, Result};
pub use input::{Input, Inputs};
pub use job::{Job, Planner};
pub use plan::{Plan, plan};
pub use progress::Observer;
pub use samples::sample;
pub use toolpath::{Move, Role, Toolpath};
pub use write::{File, Format};
