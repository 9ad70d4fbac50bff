//! A job as text for an address's fragment: `job=<version>.<length>.<data>z`.
//!
//! The data is base64url of a zlib stream, which holds one line of JSON and then the bytes of each
//! enclosed file, in the order of their keys. The length tells a link that was cut from one that
//! was damaged. The last letter keeps mail programs from dropping a final `-` or `_`.

use std::collections::BTreeMap;
use std::io::{Read, Write};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use crate::base::order::Order;
use crate::{Error, Input, Inputs, Result};

const VERSION: u64 = 1;
/// What a link may inflate to.
const MOST_BYTES: usize = 4 << 20;
/// Views and digests are short, and the page keeps them.
const MOST_NOTE_BYTES: usize = 16 << 10;

/// What one user sends another.
#[derive(Clone)]
pub struct Link {
    /// Names every file, whether it is enclosed or not.
    pub job: Job,
    /// The files that travel with it.
    pub inputs: Inputs,
    pub sender: Sender,
}

/// What the sender saw.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Sender {
    /// The version of Meltpath.
    pub release: String,
    /// Of the plan, if there was one.
    pub digest: Option<String>,
    /// The page's own description of its view.
    #[schemars(extend("typescript" = "unknown"))]
    pub view: Value,
}

#[derive(Serialize, Deserialize)]
struct Header {
    job: Value,
    sender: Sender,
    /// The size of each enclosed file.
    sizes: BTreeMap<String, usize>,
}

fn damaged() -> Error {
    Error::new(message!(
        "link-damaged",
        "The link is damaged: some of its characters were changed or left out. Ask for it again, or for the project file."
    ))
}

impl Link {
    /// The fragment, and the keys whose files it encloses: the smallest first, for as long as it
    /// stays within `room` characters.
    pub fn write(&self, room: usize) -> Result<(String, Vec<String>)> {
        let distinct = self.job.without_repeats(&self.inputs);
        let mut files: Vec<(&String, &Input)> = distinct.iter().collect();
        files.order_by_key(|(_, input)| input.bytes().len());
        let mut enclosed = Inputs::new();
        let mut text = self.enclosing(&enclosed)?;
        for (role, input) in files {
            enclosed.insert(role.clone(), input.clone());
            match self.enclosing(&enclosed) {
                Ok(longer) if longer.len() <= room => text = longer,
                _ => drop(enclosed.remove(role)),
            }
        }
        self.job.restore_repeats(&mut enclosed);
        Ok((text, enclosed.into_keys().collect()))
    }

    fn enclosing(&self, files: &Inputs) -> Result<String> {
        let header = Header {
            job: self.job.to_value(),
            sender: self.sender.clone(),
            sizes: files.iter().map(|(role, input)| (role.clone(), input.bytes().len())).collect(),
        };
        let line = format!("{}\n", serde_json::json!(header));
        if line.len() + header.sizes.values().sum::<usize>() > MOST_BYTES {
            return Err(Error::new(message!(
                "link-too-large",
                "The job is too large for a link. Send it as a project file."
            )));
        }
        let mut stream = ZlibEncoder::new(Vec::new(), Compression::best());
        let mut parts = [line.as_bytes()].into_iter().chain(files.values().map(Input::bytes));
        let packed = parts.try_for_each(|part| stream.write_all(part)).and_then(|()| stream.finish());
        let packed = packed.map_err(|error| {
            Error::new(message!(
                "link-pack-failed",
                "The link could not be packed: {error}.",
                error = error.to_string()
            ))
        })?;
        let data = URL_SAFE_NO_PAD.encode(packed);
        Ok(format!("job={VERSION}.{}.{data}z", data.len()))
    }

    /// Reads a fragment whose percent signs are decoded. Line breaks in it, the quoting marks of a
    /// reply, and whatever follows it do no harm.
    pub fn read(fragment: &str) -> Result<Self> {
        let bytes = inflated(&data_of(fragment)?)?;
        let end = bytes.iter().position(|&byte| byte == b'\n').ok_or_else(damaged)?;
        let header: Header = serde_json::from_slice(&bytes[..end]).map_err(|_| damaged())?;
        if serde_json::json!(header.sender).to_string().len() > MOST_NOTE_BYTES {
            return Err(damaged());
        }
        let job = Job::from_value(header.job)?;
        let references = job.references();
        let (mut inputs, mut rest) = (Inputs::new(), &bytes[end + 1..]);
        for (role, size) in header.sizes {
            let reference = references.get(&role).ok_or_else(damaged)?;
            let input = Input::new(&reference.name, rest.split_off(..size).ok_or_else(damaged)?.to_vec());
            if input.sha256() != reference.sha256 {
                return Err(damaged());
            }
            inputs.insert(role, input);
        }
        job.restore_repeats(&mut inputs);
        if rest.is_empty() { Ok(Self { job, inputs, sender: header.sender }) } else { Err(damaged()) }
    }
}

fn data_of(fragment: &str) -> Result<Vec<u8>> {
    let text: String = fragment.chars().filter(|&letter| !letter.is_whitespace() && letter != '>').collect();
    let mut fields = text.strip_prefix("job=").ok_or_else(damaged)?.splitn(3, '.');
    let [version, length, data] = [fields.next(), fields.next(), fields.next()];
    if let Some(version) = version.and_then(|field| field.parse::<u64>().ok()).filter(|&number| number > VERSION) {
        return Err(Error::new(message!(
            "link-too-new",
            "The link has format version {version}, and this Meltpath reads up to {VERSION}. Update Meltpath to open it.",
            version,
            VERSION
        )));
    }
    let (Some(length), Some(data)) = (length, data) else {
        return Err(Error::new(message!(
            "link-cut-at-start",
            "The link was cut short at its very start. Ask for it again, or for the project file."
        )));
    };
    let length = length.parse::<usize>().ok().filter(|_| version == Some("1")).ok_or_else(damaged)?;
    // A program that shortens a link may end it with dots.
    let data = data.trim_end_matches(['.', '…']);
    let Some(data) = data.as_bytes().get(..length) else {
        let arrived = data.len();
        return Err(Error::new(message!(
            "link-cut",
            "The link was cut short, perhaps by a mail program: {arrived} of its {length} characters of data arrived. Copy all of it into the address bar, or ask for the project file.",
            arrived,
            length
        )));
    };
    URL_SAFE_NO_PAD.decode(data).map_err(|_| damaged())
}

fn inflated(packed: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    ZlibDecoder::new(packed).take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
    if bytes.len() > MOST_BYTES {
        let limit = MOST_BYTES >> 20;
        return Err(Error::new(message!(
            "link-unpacks-too-large",
            "The link unpacks to more than {limit} MB, which no Meltpath link does.",
            limit
        )));
    }
    Ok(bytes)
}
