//! What a plan says about itself: `report.json`.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::Message;
pub use crate::base::error::Fix;
use crate::base::message::plural;

/// Where a figure comes from. None comes from a machine that ran the plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// Follows from the path and the model alone.
    Geometric,
    /// Predicted by a model of the process or the motion.
    Simulated,
    /// Computed from the user's scan.
    Measured,
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Figure {
    pub key: &'static str,
    pub label: &'static str,
    pub value: f64,
    pub unit: &'static str,
    pub basis: Basis,
}

impl Figure {
    pub fn new(key: &'static str, label: &'static str, value: f64, unit: &'static str, basis: Basis) -> Self {
        Self { key, label, value: rounded(value), unit, basis }
    }
}

/// Four decimals: a tenth of a micrometre, and short enough to read.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4 + 0.0
}

/// How much a warning weighs, the least first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// To be read before the path is run.
    Caution,
    /// The path can be run, but leaves out some of what was asked for.
    Incomplete,
    /// The path should not be run. Every program's header says so, and the page writes none unasked.
    Fault,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
pub struct Warning {
    pub message: Message,
    pub severity: Severity,
    /// What is wrong in a few words, such as "beads in the air". Any that is worse than a caution has it.
    pub gist: Option<Message>,
    pub layer: Option<u32>,
    pub place: Option<[f64; 3]>,
    pub fixes: Vec<Fix>,
    /// Which of a job's operations it is about, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation: Option<usize>,
}

impl Warning {
    pub fn new(message: impl Into<Message>) -> Self {
        let (message, severity) = (message.into(), Severity::Caution);
        Self { message, severity, gist: None, layer: None, place: None, fixes: Vec::new(), operation: None }
    }

    pub fn fault(self, gist: Message) -> Self {
        Self { severity: Severity::Fault, gist: Some(gist), ..self }
    }

    /// The fault of beads that have nothing under them.
    pub fn in_the_air(self) -> Self {
        self.fault(message!("gist-in-the-air", "beads in the air"))
    }

    /// For a build that ends `error` mm off its height. Past half the stand-off, that is a fault: the powder's focus is
    /// lost, and metal that is too high is about to meet the nozzle.
    pub fn off_height(self, error: f64, stand_off: f64) -> Self {
        if error.abs() > stand_off / 2.0 {
            self.fault(message!("gist-off-height", "the build ends far off its height"))
        } else {
            self
        }
    }

    pub fn incomplete(self) -> Self {
        Self { severity: Severity::Incomplete, gist: Some(message!("gist-left-out", "metal is left out")), ..self }
    }

    pub fn in_layer(self, layer: u32) -> Self {
        Self { layer: Some(layer), ..self }
    }

    pub fn with_place(self, place: impl Into<[f64; 3]>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    pub fn with_fix(mut self, label: impl Into<Message>, setting: &'static str, value: impl Into<Value>) -> Self {
        self.fixes.push(Fix { label: label.into(), setting, value: value.into() });
        self
    }
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Report {
    pub version: u32,
    pub planner: &'static str,
    pub digest: String,
    pub layers: usize,
    pub laser_starts: usize,
    pub deposit_length: f64,
    pub travel_length: f64,
    pub time_s: f64,
    #[serde(serialize_with = "messages")]
    #[schemars(with = "Vec<String>")]
    pub warnings: Vec<Warning>,
    pub figures: Vec<Figure>,
    /// What the simulated figures do and do not model.
    pub note: &'static str,
    /// Each operation alone, with its layers counted from 0, if there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub operations: Vec<Self>,
    /// A planner's own lists, such as dents or worst spots.
    #[serde(flatten)]
    pub details: Map<String, Value>,
}

impl Report {
    pub const VERSION: u32 = 1;
    pub const NOTE: &str = "Simulated figures come from a mass balance, not a thermal model. No figure comes from a machine that ran this plan.";

    /// The worst finding, if there is any, and the plan's state in a few words.
    pub fn verdict(&self) -> (Option<Severity>, Message) {
        let worst = self.warnings.iter().map(|warning| warning.severity).max();
        let mut gists: Vec<Message> = Vec::new();
        for warning in self.warnings.iter().filter(|warning| Some(warning.severity) == worst) {
            gists.extend(warning.gist.clone().filter(|gist| !gists.contains(gist)));
        }
        let (gists, count) = (Message::list(gists), self.warnings.len());
        let words = match worst {
            Some(Severity::Fault) => message!("verdict-fault", "Do not run: {gists}", gists),
            Some(Severity::Incomplete) => message!("verdict-incomplete", "Incomplete: {gists}", gists),
            Some(Severity::Caution) => {
                message!("verdict-caution", "Plan ready, with {count} warning{s}", count, s = plural(count))
            }
            None => Message::label("Plan ready"),
        };
        (worst, words)
    }
}

fn messages<S: serde::Serializer>(warnings: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(warnings.iter().map(|warning| warning.message.as_str()))
}
