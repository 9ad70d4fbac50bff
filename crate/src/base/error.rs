//! The one error type: a refusal that names its cause.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::base::message::{Message, english};

/// The result of anything that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an input or a job was refused. The message names the cause and, where it can, the cure.
#[derive(Debug, Clone, PartialEq, thiserror::Error, Serialize)]
#[error("{message}")]
pub struct Error {
    #[serde(serialize_with = "english")]
    message: Box<Message>,
    setting: Option<&'static str>,
    place: Option<[f64; 3]>,
    cancelled: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<usize>,
    #[serde(skip)]
    aids: Box<Aids>,
}

/// What the page offers beside a refusal.
#[derive(Debug, Clone, Default, PartialEq)]
struct Aids {
    fixes: Vec<Fix>,
    outlines: Option<Outlines>,
}

/// A change of one setting that the page offers as a button.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
pub struct Fix {
    pub label: Message,
    pub setting: &'static str,
    pub value: Value,
}

/// A scan's outline and that of the part which it does not fit, from above, in mm.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
pub struct Outlines {
    /// Closed rings.
    pub part: Vec<Vec<[f64; 2]>>,
    /// Loose points.
    pub scan: Vec<[f64; 2]>,
}

/// Users count operations from 1.
pub(crate) fn operation_name(index: usize) -> Message {
    message!("operation", "Operation {number}", number = index + 1)
}

impl Error {
    pub(crate) fn new(message: impl Into<Message>) -> Self {
        let mut message = Box::new(message.into());
        message.shorten();
        Self { message, setting: None, place: None, cancelled: false, operation: None, aids: Box::default() }
    }

    pub(crate) fn cancelled() -> Self {
        Self { cancelled: true, ..Self::new(message!("cancelled", "Planning was cancelled.")) }
    }

    /// Names the setting that resolves this, so each shell can point at its own flag or field.
    pub(crate) fn with_setting(self, key: &'static str) -> Self {
        Self { setting: Some(key), ..self }
    }

    pub(crate) fn with_place(self, place: impl Into<[f64; 3]>) -> Self {
        Self { place: Some(place.into()), ..self }
    }

    pub(crate) fn with_fixes(mut self, fixes: Vec<Fix>) -> Self {
        self.aids.fixes = fixes;
        self
    }

    pub(crate) fn with_outlines(mut self, outlines: Option<Outlines>) -> Self {
        self.aids.outlines = outlines;
        self
    }

    #[doc(hidden)]
    pub fn fixes(&self) -> &[Fix] {
        &self.aids.fixes
    }

    #[doc(hidden)]
    pub fn outlines(&self) -> Option<&Outlines> {
        self.aids.outlines.as_ref()
    }

    /// Puts a file's name or a layer's number before the message.
    pub(crate) fn within(self, subject: Message) -> Self {
        Self { message: Box::new(self.message.within(subject)), ..self }
    }

    pub(crate) fn followed_by(self, sentence: Message) -> Self {
        Self { message: Box::new(Message::sentences([*self.message, sentence])), ..self }
    }

    /// The same, unless it was cancelled.
    pub(crate) fn of(self, subject: Message) -> Self {
        if self.cancelled { self } else { self.within(subject) }
    }

    #[doc(hidden)]
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The key of the setting to change, if one resolves this.
    pub fn setting(&self) -> Option<&str> {
        self.setting
    }

    /// Where on the part the trouble lies, if it has a place.
    pub fn place(&self) -> Option<[f64; 3]> {
        self.place
    }

    pub(crate) fn in_operation(self, index: usize) -> Self {
        Self { operation: Some(index), ..self.within(operation_name(index)) }
    }

    /// Which of a job's operations was refused, from 0, if it has several.
    #[doc(hidden)]
    pub fn operation(&self) -> Option<usize> {
        self.operation
    }

    /// Whether the observer asked to stop, rather than anything being wrong.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled
    }
}
