//! One declaration for each setting, from which flags, form fields and checks all derive.
//!
//! A group of settings is a struct that derives `Serialize`, `Deserialize`, `JsonSchema` and
//! `SmartDefault`, with `#[serde(default)]`. A field's doc comment opens with `# Label`, and the
//! rest is its help. `range(min, max)` bounds it, and `extend(…)` takes:
//!
//! | Key | Meaning |
//! |---|---|
//! | `"unit"` | shown beside the value |
//! | `"main"` | shown before the settings that fold away |
//! | `"unset"` | what an `Option` means when it is `None` |
//! | `"planners"` | the only planners that have it |
//! | `"parts"` | the name of each number of a list |
//! | `"only_with"` | by key, the values of other settings without which it means nothing |
//!
//! A choice's doc comment is of the same form. One without a label is shown as its value.

use std::collections::BTreeMap;

use schemars::{JsonSchema, generate::SchemaSettings};
use serde::Serialize;
use serde_json::Value;

use crate::{Error, Message, Result};

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Setting {
    pub group: &'static str,
    pub key: String,
    pub label: String,
    pub help: String,
    pub unit: String,
    pub main: bool,
    pub kind: Kind,
    pub default: Value,
    pub optional: bool,
    pub unset: String,
    pub minimum: Option<f64>,
    pub maximum: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<String>,
    #[serde(skip)]
    pub(crate) only_with: BTreeMap<String, Vec<Value>>,
    #[serde(skip)]
    pub(crate) planners: Vec<String>,
    /// The schema of a list's items.
    #[serde(skip)]
    pub(crate) items: Value,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Kind {
    Number,
    Integer,
    Switch,
    Text,
    Choice {
        choices: Vec<Choice>,
    },
    /// A list of numbers, of a fixed length if `count` is given. Its flag takes them with commas.
    Numbers {
        count: Option<usize>,
    },
    /// A list of texts. Its flag is repeated.
    Texts,
    /// Anything else. Its flag takes JSON, and the page edits it with a tool of its own.
    Json,
}

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
pub struct Choice {
    pub value: String,
    pub label: String,
    pub help: String,
}

/// The settings that the struct `T` declares, in the order of its fields.
pub fn declared<T: JsonSchema>(group: &'static str) -> Vec<Setting> {
    let generator = SchemaSettings::default().with(|settings| settings.inline_subschemas = true).into_generator();
    let schema = generator.into_root_schema_for::<T>().to_value();
    let fields = schema["properties"].as_object().into_iter().flatten();
    fields.map(|(key, field)| Setting::from_schema(group, key, field)).collect()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn has_type(schema: &Value, name: &str) -> bool {
    schema["type"] == name || list(&schema["type"]).iter().any(|listed| listed == name)
}

fn alternatives(schema: &Value) -> impl Iterator<Item = &Value> {
    list(&schema["oneOf"]).iter().chain(list(&schema["anyOf"]))
}

fn choices(schema: &Value) -> Vec<Choice> {
    let own = list(&schema["enum"]).iter().chain([&schema["const"]]).filter(|value| value.is_string());
    let told = |key: &str| schema.get(key).filter(|_| schema["const"].is_string());
    let own = own.map(|value| Choice {
        value: text(value),
        label: text(told("title").unwrap_or(value)),
        help: told("description").map(text).unwrap_or_default(),
    });
    own.chain(alternatives(schema).flat_map(choices)).collect()
}

impl Kind {
    fn from_schema(schema: &Value) -> Self {
        let choices = choices(schema);
        if !choices.is_empty() {
            return Self::Choice { choices };
        }
        let plain =
            [("number", Self::Number), ("integer", Self::Integer), ("boolean", Self::Switch), ("string", Self::Text)];
        match plain.into_iter().find(|(name, _)| has_type(schema, name)) {
            Some((_, kind)) => kind,
            None if has_type(&schema["items"], "number") => {
                Self::Numbers { count: schema["maxItems"].as_u64().map(|count| count as usize) }
            }
            None if has_type(&schema["items"], "string") => Self::Texts,
            None => Self::Json,
        }
    }
}

impl Setting {
    fn from_schema(group: &'static str, key: &str, field: &Value) -> Self {
        Self {
            group,
            key: key.to_owned(),
            label: text(&field["title"]),
            help: text(&field["description"]),
            unit: text(&field["unit"]),
            main: field["main"] == true,
            kind: Kind::from_schema(field),
            default: field["default"].clone(),
            optional: has_type(field, "null") || alternatives(field).any(|option| has_type(option, "null")),
            unset: text(&field["unset"]),
            minimum: field["minimum"].as_f64(),
            maximum: field["maximum"].as_f64(),
            parts: list(&field["parts"]).iter().map(text).collect(),
            only_with: (field["only_with"].as_object().into_iter().flatten())
                .map(|(key, values)| (key.clone(), list(values).to_vec()))
                .collect(),
            planners: list(&field["planners"]).iter().map(text).collect(),
            items: field["items"].clone(),
        }
    }

    /// Whether it means anything beside these values of the other settings.
    pub fn applies(&self, values: &serde_json::Map<String, Value>) -> bool {
        self.only_with.iter().all(|(key, wanted)| values.get(key).is_none_or(|value| wanted.contains(value)))
    }

    /// The least and the greatest number allowed.
    pub(crate) fn range(&self) -> [f64; 2] {
        [self.minimum.unwrap_or(-1e12), self.maximum.unwrap_or(1e12)]
    }

    /// The value that a user typed, as a flag's argument or in a form field. It is not yet checked.
    pub fn parse(&self, typed: &str) -> Value {
        let number = |word: &str| {
            // What is no finite number stays text, so that the refusal can quote it.
            let parsed = word.trim().parse::<f64>().ok().filter(|number| number.is_finite());
            parsed.map_or_else(|| Value::from(word), Value::from)
        };
        match self.kind {
            _ if self.optional && typed.trim().is_empty() => Value::Null,
            Kind::Number | Kind::Integer => number(typed),
            Kind::Numbers { .. } => typed.split(',').map(number).collect(),
            Kind::Text | Kind::Choice { .. } => typed.into(),
            Kind::Texts => typed.lines().filter(|line| !line.trim().is_empty()).collect(),
            Kind::Switch | Kind::Json => serde_json::from_str(typed).unwrap_or_else(|_| typed.into()),
        }
    }

    /// The value in its one stored form (2 and 2.0 are the same), if it is allowed.
    pub(super) fn checked(&'static self, value: Value) -> Result<Value> {
        let [least, greatest] = self.range();
        let in_range = |value: &Value| value.as_f64().filter(|number| (least..=greatest).contains(number));
        let stored = match &self.kind {
            _ if value.is_null() => self.optional.then_some(Value::Null),
            Kind::Number => in_range(&value).map(Value::from),
            Kind::Integer => {
                in_range(&value).filter(|number| number.fract() == 0.0).map(|number| Value::from(number as i64))
            }
            Kind::Switch => value.as_bool().map(Value::from),
            Kind::Text => value.as_str().map(Value::from),
            Kind::Choice { choices } => choices.iter().any(|choice| value == choice.value).then(|| value.clone()),
            Kind::Numbers { count } => value
                .as_array()
                .filter(|numbers| count.is_none_or(|count| count == numbers.len()))
                .and_then(|numbers| numbers.iter().map(in_range).collect()),
            Kind::Texts => value.as_array().and_then(|texts| texts.iter().map(Value::as_str).collect()),
            Kind::Json => Some(value.clone()),
        };
        stored.ok_or_else(|| {
            let given = match &value {
                Value::Null => Message::label("empty or NaN"),
                Value::Number(number) => Message::verbatim(number.as_f64().unwrap_or_default()),
                other => Message::verbatim(format!("{:.60}", other.to_string())),
            };
            Error::new(message!(
                "setting-refused",
                "{setting} must be {expected}, but is {given}.",
                setting = Message::label(&self.label),
                expected = self.expectation(),
                given
            ))
            .with_setting(&self.key)
        })
    }

    fn expectation(&self) -> Message {
        let unit = Message::label(format!(" {}", self.unit).trim_end());
        let range = match (self.minimum, self.maximum) {
            (Some(low), Some(high)) => message!("range-between", " from {low} to {high}{unit}", low, high, unit),
            (Some(low), None) => message!("range-at-least", " of at least {low}{unit}", low, unit),
            (None, Some(high)) => message!("range-at-most", " of at most {high}{unit}", high, unit),
            (None, None) => Message::default(),
        };

        match &self.kind {
            Kind::Number => message!("a-number", "a number{range}", range),
            Kind::Integer => message!("a-whole-number", "a whole number{range}", range),
            Kind::Switch => Message::label("true or false"),
            Kind::Text => Message::label("text"),
            Kind::Choice { choices } => {
                message!(
                    "one-of",
                    "one of {choices}",
                    choices = choices.iter().map(|choice| choice.value.as_str()).collect::<Vec<_>>().join(", ")
                )
            }
            Kind::Numbers { count: Some(count) } => {
                message!("so-many-numbers", "{count} numbers{range}, with commas between", count, range)
            }
            Kind::Numbers { count: None } => message!("some-numbers", "numbers{range}, with commas between", range),
            Kind::Texts => Message::label("a list of texts"),
            Kind::Json => Message::label("given"),
        }
    }
}
