//! What crosses to and from JavaScript: values, refusals, progress and panics.

use std::borrow::Cow;

use meltpath::shell::{Fix, Outlines};
use meltpath::{Error, Message};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer, de::DeserializeOwned};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = meltpathHost)]
extern "C" {
    fn progress(stage: &str, share: f64);
    fn panicked(message: &str);
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

/// Passes progress on. It never cancels: the page does that by ending the worker.
pub fn observer(stage: &str, share: f64) -> bool {
    progress(stage, share);
    true
}

/// Why something was not done.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Refusal")]
pub struct Refused<'a> {
    message: &'a Message,
    /// The key of the setting to change, if one resolves this.
    #[serde(skip_serializing_if = "Option::is_none")]
    setting: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<[f64; 3]>,
    /// Which of a job's operations was refused, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    cancelled: bool,
    #[serde(skip_serializing_if = "<[Fix]>::is_empty")]
    fixes: &'a [Fix],
    #[serde(skip_serializing_if = "Option::is_none")]
    outlines: Option<&'a Outlines>,
}

impl<'a> From<&'a Error> for Refused<'a> {
    fn from(error: &'a Error) -> Self {
        Self {
            message: error.message(),
            setting: error.setting(),
            place: error.place(),
            operation: error.operation(),
            cancelled: error.is_cancelled(),
            fixes: error.fixes(),
            outlines: error.outlines(),
        }
    }
}

/// What a call throws.
pub struct Refusal(JsValue);

pub type Answer<T = JsValue> = Result<T, Refusal>;

impl Refusal {
    pub fn new(message: Message) -> Self {
        Refused {
            message: &message,
            setting: None,
            place: None,
            operation: None,
            cancelled: false,
            fixes: &[],
            outlines: None,
        }
        .into()
    }
}

impl From<Refused<'_>> for Refusal {
    fn from(refused: Refused) -> Self {
        to_js(&refused).map_or_else(|failure| failure, Self)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Refused::from(&error).into()
    }
}

impl From<Refusal> for JsValue {
    fn from(refusal: Refusal) -> Self {
        refusal.0
    }
}

pub fn to_js(value: &impl Serialize) -> Answer {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).map_err(|error| Refusal(error.into()))
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Answer<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Refusal::new(Message::verbatim(error)))
}

/// Numbers that cross as one typed array.
#[derive(Default)]
pub struct Bulk<T>(pub Vec<T>);

macro_rules! typed_array {
    ($($number:ty => $array:ident),*) => {$(
        impl Serialize for Bulk<$number> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serde_wasm_bindgen::preserve::serialize(&js_sys::$array::from(self.0.as_slice()), serializer)
            }
        }

        impl JsonSchema for Bulk<$number> {
            fn schema_name() -> Cow<'static, str> {
                stringify!($array).into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "typescript": concat!(stringify!($array), "<ArrayBuffer>") })
            }
        }
    )*};
}

typed_array!(u8 => Uint8Array, u32 => Uint32Array, f32 => Float32Array);

impl<T> FromIterator<T> for Bulk<T> {
    fn from_iter<I: IntoIterator<Item = T>>(numbers: I) -> Self {
        Self(Vec::from_iter(numbers))
    }
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "NamedBytes")]
pub struct File<'a> {
    name: &'a str,
    bytes: Bulk<u8>,
}

impl<'a> File<'a> {
    pub fn new(name: &'a str, bytes: &[u8]) -> Self {
        Self { name, bytes: Bulk(bytes.to_vec()) }
    }
}
