//! How each island is filled: the job's settings, then its kind's recipe, then the user's edits.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::island::{Island, Kind};
use super::settings::IslandSettings;
use crate::geometry::Point2;
use crate::model::process::Process;
use crate::model::report::Warning;
use crate::plan::fill::{FillSettings, Pattern};
use crate::{Error, Message, Result};

/// What is left out stays as it was.
#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with any of pattern, angle, speed and power")]
#[schemars(rename = "Recipe")]
pub struct Changes {
    pattern: Option<Pattern>,
    angle: Option<f64>,
    speed: Option<f64>,
    power: Option<f64>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object with a place `at`")]
#[schemars(rename = "IslandEdit")]
pub struct Edit {
    at: [f64; 2],
    /// The first and the last.
    layers: Option<[u32; 2]>,
    kind: Option<Kind>,
    pattern: Option<Pattern>,
    angle: Option<f64>,
    speed: Option<f64>,
    power: Option<f64>,
}

impl Edit {
    fn changes(&self) -> Changes {
        Changes { pattern: self.pattern, angle: self.angle, speed: self.speed, power: self.power }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Recipe {
    pub kind: Kind,
    pub pattern: Pattern,
    /// Of the first layer's scan lines, from the rib.
    pub angle: f64,
    pub speed: f64,
    pub power: f64,
}

impl Recipe {
    fn with(self, changes: Changes) -> Self {
        Self {
            kind: self.kind,
            pattern: changes.pattern.unwrap_or(self.pattern),
            angle: changes.angle.unwrap_or(self.angle),
            speed: changes.speed.unwrap_or(self.speed),
            power: changes.power.unwrap_or(self.power),
        }
    }
}

pub struct Recipes {
    base: Recipe,
    by_kind: BTreeMap<Kind, Changes>,
    edits: Vec<Edit>,
    /// The edits as the job has them.
    given_edits: Vec<Value>,
}

fn parsed<T: DeserializeOwned>(value: &Value, label: &str, key: &'static str) -> Result<T> {
    T::deserialize(value).map_err(|error| {
        Error::new(message!(
            "recipes-unreadable",
            "{label} cannot be read: {error}.",
            label = Message::label(label),
            error = error.to_string()
        ))
        .with_setting(key)
    })
}

impl Recipes {
    pub fn new(
        settings: &IslandSettings,
        fill: &FillSettings,
        process: &Process,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let recipes = Self {
            base: Recipe {
                kind: Kind::Bulk,
                pattern: fill.pattern,
                angle: fill.angle,
                speed: process.speed,
                power: process.power,
            },
            by_kind: parsed(&settings.recipes, "The recipes", "recipes")?,
            edits: parsed(&settings.island_edits, "The island edits", "island_edits")?,
            given_edits: settings.island_edits.as_array().cloned().unwrap_or_default(),
        };
        for (kind, changes) in &recipes.by_kind {
            check(
                changes,
                &message!("recipe-of", "The {kind} recipe", kind = Message::label(kind.name())),
                process,
                warnings,
            )
            .map_err(|error| error.with_setting("recipes"))?;
        }
        for (number, edit) in recipes.edits.iter().enumerate() {
            let subject = message!("island-edit", "Island edit {number}", number = number + 1);
            check(&edit.changes(), &subject, process, warnings).map_err(|error| error.with_setting("island_edits"))?;
        }
        Ok(recipes)
    }

    /// The numbers of the edits that hold in this layer.
    pub fn edits_in(&self, layer: u32) -> Vec<usize> {
        let holds = |edit: &Edit| edit.layers.is_none_or(|[first, last]| (first..=last).contains(&layer));
        (0..self.edits.len()).filter(|&edit| holds(&self.edits[edit])).collect()
    }

    pub fn place(&self, edit: usize) -> Point2 {
        self.edits[edit].at.into()
    }

    pub fn given_edits(&self) -> &[Value] {
        &self.given_edits
    }

    /// Of several edits to one island, the later has the last word.
    pub fn recipe(&self, island: &Island, edits: &[usize]) -> Recipe {
        let own = edits.iter().filter(|&&edit| island.shape.contains(self.place(edit))).map(|&edit| &self.edits[edit]);
        let kind = own.clone().filter_map(|edit| edit.kind).next_back().unwrap_or(island.feature.kind);
        let recipe = Recipe { kind, ..self.base }.with(self.by_kind.get(&kind).copied().unwrap_or_default());
        own.fold(recipe, |recipe, edit| recipe.with(edit.changes()))
    }

    /// Whether any island may have scan lines, which turn from layer to layer.
    pub fn have_lines(&self) -> bool {
        let patterns =
            self.by_kind.values().map(|changes| changes.pattern).chain(self.edits.iter().map(|edit| edit.pattern));
        patterns.flatten().chain([self.base.pattern]).any(|pattern| pattern != Pattern::Continuous)
    }
}

fn check(changes: &Changes, subject: &Message, process: &Process, warnings: &mut Vec<Warning>) -> Result<()> {
    let ranges = [
        ("an angle", changes.angle, [-360.0, 360.0], "°"),
        ("a power", changes.power, [1.0, 50_000.0], " W"),
        ("a speed", changes.speed, [process.min_speed, process.max_speed], " mm/s"),
    ];
    for (name, value, [low, high], unit) in ranges {
        if let Some(value) = value.filter(|value| !(low - 1e-9..=high + 1e-9).contains(value)) {
            let [low, high] = [low, high].map(crate::model::report::rounded);
            return Err(Error::new(message!(
                "recipe-out-of-range",
                "{subject} has {name} of {value}{unit}, outside the limits of {low} to {high}{unit}.",
                subject,
                name = Message::label(name),
                value,
                unit,
                low,
                high
            )));
        }
    }
    let spacing = process.spacing * process.share_at(changes.speed.unwrap_or(process.speed));
    if spacing > process.spacing.max(0.9 * process.width) * (1.0 + 1e-9) {
        warnings.push(Warning::new(message!(
"recipe-too-slow",
"{subject} is so slow that its beads must lie {spacing:.2} mm apart to keep the layer height. Beads {width:.2} mm wide may not fuse.",
subject,
spacing,
width = process.width
)));
    }
    Ok(())
}
