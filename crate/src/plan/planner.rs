//! The planners, and what each one asks of the user.

use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::model::heat::HeatSettings;
use crate::model::import::ImportSettings;
use crate::model::process::ProcessSettings;
use crate::model::running::{AimSettings, RunSettings};
use crate::model::setting::{Setting, declared};
use crate::{Error, plan};

/// A method of planning.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Planner {
    /// Fills a solid part in flat layers.
    Fill,
    /// Builds a frame in islands, split at its junctions.
    Islands,
    /// Levels a scanned deposit.
    Compensate,
    /// Coats a curved surface at equal overlap.
    Clad,
    /// Builds a duct in layers normal to its centreline.
    Sweep,
    /// Builds a solid in curved layers on a base.
    Grow,
    /// Restores a worn part from its scan.
    Repair,
    /// A column of a plate of test beads. Users do not choose it, so it is not among [`Planner::ALL`].
    #[doc(hidden)]
    TestBeads,
}

/// A file that a planner takes. The first is its command's positional argument; the others are flags.
#[derive(Debug, Clone, Copy, Serialize, JsonSchema)]
pub struct InputRole {
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    pub required: bool,
}

/// What a planner declares about itself.
pub struct PlannerForm {
    pub summary: &'static str,
    pub inputs: &'static [InputRole],
    /// Its own settings. The process and import settings are added to them.
    pub settings: Vec<Setting>,
    /// Its own defaults for process settings.
    pub defaults: Vec<(&'static str, Value)>,
    /// What it makes of a shared setting that is left unset, where that differs.
    pub unset: &'static [(&'static str, &'static str)],
    /// Process settings that it shows first, besides the usual ones.
    pub main: &'static [&'static str],
}

impl Planner {
    /// Every planner.
    pub const ALL: &[Self] =
        &[Self::Fill, Self::Islands, Self::Compensate, Self::Clad, Self::Sweep, Self::Grow, Self::Repair];

    /// Its name in jobs, links and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fill => "fill",
            Self::Islands => "islands",
            Self::Compensate => "compensate",
            Self::Clad => "clad",
            Self::Sweep => "sweep",
            Self::Grow => "grow",
            Self::Repair => "repair",
            Self::TestBeads => "beads",
        }
    }

    #[doc(hidden)]
    pub fn summary(self) -> &'static str {
        self.form().summary
    }

    #[doc(hidden)]
    pub fn inputs(self) -> &'static [InputRole] {
        self.form().inputs
    }

    pub(crate) fn settings(self) -> &'static [Setting] {
        &self.form().settings
    }

    fn form(self) -> &'static PlannerForm {
        static FORMS: LazyLock<Vec<PlannerForm>> = LazyLock::new(|| {
            Planner::ALL.iter().chain(&[Planner::TestBeads]).map(|planner| planner.whole_form()).collect()
        });
        &FORMS[self as usize]
    }

    fn whole_form(self) -> PlannerForm {
        let form = plan::form(self);
        let mut settings = [
            declared::<ProcessSettings>("Process"),
            form.settings,
            declared::<AimSettings>("Nozzle"),
            declared::<RunSettings>("Starts and layers"),
            declared::<HeatSettings>("Heat"),
            declared::<ImportSettings>("Import"),
        ]
        .concat();
        settings
            .retain(|setting| setting.planners.is_empty() || setting.planners.iter().any(|name| name == self.name()));
        for setting in &mut settings {
            setting.main |= form.main.contains(&setting.key.as_str());
            if let Some((_, meaning)) = form.unset.iter().find(|(key, _)| *key == setting.key) {
                setting.unset = (*meaning).to_owned();
            }
            if let Some((_, value)) = form.defaults.iter().find(|(key, _)| *key == setting.key) {
                setting.default = value.clone();
            }
        }
        PlannerForm { settings, ..form }
    }
}

impl std::str::FromStr for Planner {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|planner| planner.name() == name).ok_or_else(|| {
            let known: Vec<&str> = Self::ALL.iter().map(|planner| planner.name()).collect();
            Error::new(message!(
                "unknown-planner",
                "There is no planner named {name:?}. There are {known}.",
                name,
                known = known.join(", ")
            ))
        })
    }
}
