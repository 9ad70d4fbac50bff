//! What the command line and the page need beyond the public interface. Not stable.

pub use crate::geometry::{Grid, Mesh};
pub use crate::job::preset::{PRESETS, Preset};
pub use crate::job::schema::job_schema;
pub use crate::job::setting::{Choice, Kind, Setting};
pub use crate::job::{InputReference, InputRole, Link, Sender, Settings};
pub use crate::memo::{Memo, Pause};
pub use crate::outputs::outputs;
pub use crate::plan::compensate::api as compensate;
pub use crate::plan::islands::api as islands;
pub use crate::plan::suggest::{Likeness, likeness};
pub use crate::plan::{perform, replan};
pub use crate::read::api as read;
pub use crate::report::{Basis, Figure, Fix, Report, Warning};
pub use crate::scene::{Chart, Colouring, Field, Item, Palette, Preview, Scale, Scene, Series, Shape, Table, Tone};

/// Both ends of the way to the page's second module.
pub mod extras {
    pub use crate::extras::send_by;
    pub use crate::extras::serve::serve;
}

/// Cells, their checks, and the programs written for them.
pub mod machine {
    pub use crate::machine::api::*;
    pub use crate::write::program::{Export, Options, export};
}
