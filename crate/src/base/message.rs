//! What the core says to a user: an id with named arguments, to be put into words in any language.
//!
//! Rust words a message in English. The page looks its id up in a catalogue: see `docs/languages.md`.

use std::fmt::{self, Display};

use schemars::JsonSchema;
use serde::{Serialize, Serializer};
use serde_json::Value;

/// `message!("bead-steep", "A bead would stand {peak:.2} mm high on {width} mm.", peak, width = bead.width)`
///
/// An id has one English text. An argument is a number, a [`Message`], or a text that no language changes, such as a
/// file's name. A number takes `:.2` or `:.2e`, and a text `:?`.
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($id:literal, $english:literal $(, $name:ident $(= $value:expr)?)* $(,)?) => {{
        // Has the compiler match places with arguments. After `concat!`, no place can capture a variable.
        if false {
            let _ = format_args!(concat!($english), $($name = 0.0),*);
        }
        $crate::Message::new($id, $english, &[$((stringify!($name), &$crate::message!(@value $name $($value)?))),*])
    }};
}

/// A text for the user, in English and in the parts that another language needs.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, JsonSchema)]
pub struct Message {
    /// Empty if it reads the same in every language. `label`, `key`, `list`, `clauses` and `sentences` are taken.
    id: &'static str,
    english: String,
    /// By name. Those of a list are its items, and have none.
    arguments: Vec<(&'static str, Self)>,
}

impl Message {
    /// What [`message!`] calls.
    pub fn new(id: &'static str, template: &str, given: &[(&'static str, &dyn Argument)]) -> Self {
        let mut made = Self { id, ..Self::default() };
        let mut rest = template;
        while let Some(brace) = rest.find(['{', '}']) {
            let (before, from) = rest.split_at(brace);
            made.english += before;
            if from.starts_with("{{") || from.starts_with("}}") {
                made.english += &from[..1];
                rest = &from[2..];
                continue;
            }
            let (place, after) = from[1..].split_once('}').unwrap_or_default();
            let (wanted, style) = place.split_once(':').unwrap_or((place, ""));
            if let Some(&(name, argument)) = given.iter().find(|(name, _)| *name == wanted) {
                made.push(name, argument.styled(style));
            }
            rest = after;
        }
        made.english += rest;
        made
    }

    fn push(&mut self, name: &'static str, argument: Self) {
        self.english += &argument.english;
        self.arguments.push((name, argument));
    }

    /// Numbers, codes and users' own text, which no language changes.
    pub fn verbatim(text: impl ToString) -> Self {
        Self { english: text.to_string(), ..Self::default() }
    }

    /// A fixed name or phrase, such as a setting's label. A catalogue knows it by its English.
    pub fn label(english: &str) -> Self {
        Self { id: "label", ..Self::verbatim(english) }
    }

    /// Something that English calls by its key, such as `part`, and other languages by its label, "Part".
    pub fn key(key: &str) -> Self {
        Self { id: "key", ..Self::verbatim(key) }
    }

    /// Items with commas between.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::joined("list", ", ", &mut items.into_iter())
    }

    /// Items with semicolons between.
    pub fn clauses(items: impl IntoIterator<Item = Self>) -> Self {
        Self::joined("clauses", "; ", &mut items.into_iter())
    }

    /// Whole sentences, one after another.
    pub fn sentences(items: impl IntoIterator<Item = Self>) -> Self {
        Self::joined("sentences", " ", &mut items.into_iter())
    }

    /// Of [`Message::sentences`]. Any other is left whole.
    pub(crate) fn first_sentence(&self) -> &Self {
        self.arguments.first().filter(|_| self.id == "sentences").map_or(self, |(_, first)| first)
    }

    fn joined(id: &'static str, joint: &str, items: &mut dyn Iterator<Item = Self>) -> Self {
        let mut made = Self { id, ..Self::default() };
        for (index, item) in items.enumerate() {
            made.english += if index > 0 { joint } else { "" };
            made.push("", item);
        }
        made
    }

    /// Puts a file's name or a layer's number before it.
    pub fn within(self, subject: Self) -> Self {
        message!("within", "{subject}: {message}", subject, message = self)
    }

    /// Whether it, or a message within it, has one of these ids.
    pub(crate) fn holds_any(&self, ids: &[&str]) -> bool {
        ids.contains(&self.id) || self.arguments.iter().any(|(_, argument)| argument.holds_any(ids))
    }

    pub(crate) fn is_verbatim(&self) -> bool {
        self.id.is_empty()
    }

    /// In English.
    pub fn as_str(&self) -> &str {
        &self.english
    }

    /// A message may quote a damaged file, of any length. Its start and end say what is wrong.
    pub(crate) fn shorten(&mut self) {
        const KEPT: usize = 750;
        let text = &mut self.english;
        if text.len() > 2 * KEPT {
            text.replace_range(text.floor_char_boundary(KEPT)..text.ceil_char_boundary(text.len() - KEPT), "…");
            self.arguments.iter_mut().for_each(|(_, argument)| argument.shorten());
        }
    }
}

impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&self.english)
    }
}

impl std::ops::Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.english
    }
}

/// As a [label](Message::label).
impl From<&'static str> for Message {
    fn from(english: &'static str) -> Self {
        Self::label(english)
    }
}

impl From<&Self> for Message {
    fn from(message: &Self) -> Self {
        message.clone()
    }
}

/// For `serialize_with`, where an output holds English alone.
pub fn english<S: Serializer>(message: &Message, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&message.english)
}

/// A value as JSON in which each message is its English.
pub fn in_english(value: &impl Serialize) -> Value {
    fn worded(value: Value) -> Value {
        match value {
            Value::Object(mut fields) if fields.keys().eq(["id", "english", "arguments"]) => fields["english"].take(),
            Value::Object(fields) => fields.into_iter().map(|(key, field)| (key, worded(field))).collect(),
            Value::Array(items) => items.into_iter().map(worded).collect(),
            plain => plain,
        }
    }
    worded(serde_json::json!(value))
}

/// The ending of an English plural, for an argument named `s`. A translation may leave that one out.
pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// What may fill a place in a message.
pub trait Argument {
    /// `style` is what follows the colon in its place.
    fn styled(&self, style: &str) -> Message;
}

impl Argument for Message {
    fn styled(&self, _: &str) -> Message {
        self.clone()
    }
}

impl Argument for str {
    fn styled(&self, style: &str) -> Message {
        if style == "?" { Message::verbatim(format!("{self:?}")) } else { Message::verbatim(self) }
    }
}

impl Argument for f64 {
    fn styled(&self, style: &str) -> Message {
        Message::verbatim(match style.trim_matches(['.', 'e']).parse::<usize>() {
            Ok(decimals) if style.ends_with('e') => format!("{self:.decimals$e}"),
            Ok(decimals) => {
                let text = format!("{self:.decimals$}");
                // "-0.0" would look like a slip.
                if text.trim_matches(['-', '0', '.']).is_empty() { text.replace('-', "") } else { text }
            }
            Err(_) => self.to_string(),
        })
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Argument for $type {
            fn styled(&self, _: &str) -> Message {
                Message::verbatim(self)
            }
        }
    )*};
}

whole_numbers!(u8, u16, u32, u64, usize, i32, i64);

impl Argument for String {
    fn styled(&self, style: &str) -> Message {
        self.as_str().styled(style)
    }
}

impl<T: Argument + ?Sized> Argument for &T {
    fn styled(&self, style: &str) -> Message {
        (**self).styled(style)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn english_is_what_format_gives() {
        for value in [0.0, -0.6, -100.0, 2.5, 1234.5678, 1e21, f64::NAN, f64::NEG_INFINITY] {
            let (name, count) = ("a \"{count}\" µ.stl", 7_usize);
            let made =
                message!("test", "{{{name}}} {name:?} {count}: {value} {value:.0} {value:.3e}°", name, count, value);
            assert_eq!(made.as_str(), format!("{{{name}}} {name:?} {count}: {value} {value:.0} {value:.3e}°"));
        }
    }

    #[test]
    fn what_rounds_to_zero_has_no_sign() {
        assert_eq!(message!("test", "{value:.0} {value:.2} {value:.3}", value = -0.004).as_str(), "0 0.00 -0.004");
    }

    #[test]
    fn a_long_quotation_is_cut_in_every_language() {
        let mut long = message!("test", "Found {text} here.", text = "µ".repeat(9000)).within("Part".into());
        long.shorten();
        assert!(long.as_str().starts_with("Part: Found µ") && long.as_str().ends_with("µ here."));
        assert!(serde_json::to_string(&long).unwrap().len() < 5000);
    }
}
