//! What a reader is told, and what it learns besides the model.

use super::ImportSettings;
use crate::base::message::Argument;
use crate::geometry::Point3;
use crate::model::Notes;
use crate::model::report::Warning;
use crate::{Error, Message};

pub struct Reading<'a> {
    pub settings: &'a ImportSettings,
    pub warnings: Vec<Warning>,
    pub sensor: Option<Point3>,
    pub obstacle: Option<Error>,
    pub notes: Notes,
}

impl<'a> Reading<'a> {
    pub fn new(settings: &'a ImportSettings) -> Self {
        Self { settings, warnings: Vec::new(), sensor: None, obstacle: None, notes: Notes::default() }
    }

    pub fn factor(&self) -> f64 {
        super::place::factor(&self.notes, self.settings)
    }

    pub fn name_format(&mut self, format: impl Into<Message>) {
        self.notes.format = format.into();
    }

    pub fn fact(&mut self, label: &'static str, value: impl Argument) {
        self.notes.facts.push((label, value.styled("")));
    }

    pub fn warn(&mut self, message: impl Into<Message>) {
        self.warnings.push(Warning::new(message));
    }

    pub fn uses(&mut self, settings: &[&'static str]) {
        self.notes.settings.extend(settings);
    }
}

/// A format's name with the encoding that its header states.
pub fn format_with(format: &str, encoding: &str) -> Message {
    let encoding = Message::label(&encoding.replace('_', " ").replace("ascii", "ASCII"));
    message!("format-with-encoding", "{format}, {encoding}", format, encoding)
}
