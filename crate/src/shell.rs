//! What the command line and the page need beyond the public interface. Not stable.

pub use crate::geometry::{Grid, Mesh};
pub use crate::job::outputs;
pub use crate::job::preset::{PRESETS, Preset};
pub use crate::job::schema::job_schema;
pub use crate::job::{InputReference, Link, MOST_OPERATIONS, Operation, Sender, input_key, replan, replan_path};
pub use crate::model::Settings;
pub use crate::model::memo::{Memo, Pause};
pub use crate::model::outcome::Planned;
pub use crate::model::setting::{Choice, Kind, Setting};

pub use crate::base::error::Outlines;
pub use crate::job::advice::{Advice, advise};
pub use crate::job::split::split;
pub use crate::job::suggest::{Guess, guess};
pub use crate::model::figures::Figures;
pub use crate::model::report::{Basis, Figure, Fix, Report, Severity, Warning};
pub use crate::model::scene::{
    Chart, Colouring, Field, Item, Palette, Preview, Scale, Scene, Series, Shape, Table, Tone,
};
pub use crate::plan::clad::area::Zone;
pub use crate::plan::islands::api as islands;
pub use crate::plan::{InputRole, perform};
pub use crate::read::api as read;
pub use crate::samples::{sample_file, sample_with};

/// Cells, their checks, and the programs written for them.
pub mod machine {
    pub use crate::job::export;
    pub use crate::job::fixture::add_fixture;
    pub use crate::job::overview::*;
    pub use crate::machine::{Cell, Findings, Moment, TouchOff, touch_off};
    pub use crate::write::program::{Export, Options};
}

/// The flatness of a scan, with no part.
pub mod compensate {
    pub use crate::job::flatness::{flatness, flatness_settings};
}

/// Measured beads, and the plate of test beads to measure.
pub mod beads {
    pub use crate::job::beads::{Calibration, as_text, calibration, middle, unit};
    pub use crate::job::test_plate::{TestPlate, is_blank_table, test_plate};
    pub use crate::model::measured::SingleBead;
    pub use crate::read::beads::{is_table, read};
}
