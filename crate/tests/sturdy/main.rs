//! Every planner on whatever it may be given: a valid plan or a clear refusal, and nothing else.
//!
//! `MELTPATH_SEEDS=100..400` runs the property tests on other seeds. With `--nocapture`, each
//! outcome is printed.

mod awkward;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod extremes;
mod invariants;
#[allow(dead_code, reason = "shared with the fill tests")]
#[path = "../fill/measure.rs"]
mod measure;
#[allow(dead_code, reason = "shared with the fill tests")]
#[path = "../fill/parts.rs"]
mod parts;
mod shapes;
mod trial;
