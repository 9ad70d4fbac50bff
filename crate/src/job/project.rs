//! The `.meltpath` project: one zip with `job.json` and each input as `inputs/<key>`.
//!
//! The job inside carries the format's version, and the inputs' names and hashes. A file that
//! several operations use is packed once.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{Job, input_key};
use crate::read::api::saved_text;
use crate::{Error, Input, Inputs, Message, Result};

const MOST_JOB_BYTES: u64 = 16 << 20;
const MOST_INPUT_BYTES: u64 = if cfg!(target_pointer_width = "64") { 8 << 30 } else { 1 << 30 };
/// Beyond this size, inputs may unpack to no more than a multiple of the project. Only filler packs so well.
const ANY_PROJECT_BYTES: u64 = 256 << 20;
const MOST_INFLATION: u64 = 200;

impl Job {
    /// Packs the job and its files as a `.meltpath` project.
    pub fn to_project(&self, inputs: &Inputs) -> Result<Vec<u8>> {
        let mut job = self.clone();
        job.refer_to(inputs, |_| None);
        let (text, inputs) = (job.to_json(), job.without_repeats(inputs));
        let files = inputs.iter().map(|(role, input)| (format!("inputs/{role}"), input.bytes()));
        crate::base::pack::zip([("job.json".to_owned(), text.as_bytes())].into_iter().chain(files).collect())
    }

    /// Unpacks a `.meltpath` project.
    pub fn from_project(bytes: &[u8]) -> Result<(Self, Inputs)> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            Error::new(message!(
                "project-not-zip",
                "The project is cut off or is no zip archive: {error}.",
                error = error.to_string()
            ))
        })?;
        let job = Self::from_json(&saved_text(&entry(&mut archive, "job.json", MOST_JOB_BYTES)?))?;
        let mut room = ANY_PROJECT_BYTES.max(MOST_INFLATION * bytes.len() as u64);
        let mut inputs = Inputs::new();
        for (index, operation) in job.operations.iter().enumerate() {
            for (role, reference) in operation.references() {
                let key = input_key(index, role);
                let name = format!("inputs/{key}");
                let is_repeat = inputs.values().any(|input| input.sha256() == reference.sha256);
                if (is_repeat || !operation.is_enabled()) && archive.index_for_name(&name).is_none() {
                    continue;
                }
                let input = Input::new(&reference.name, entry(&mut archive, &name, MOST_INPUT_BYTES.min(room))?);
                room -= input.bytes().len() as u64;
                if input.sha256() != reference.sha256 {
                    return Err(Error::new(message!(
                        "project-file-differs",
                        "The project is damaged: {name} is not the file that its job names.",
                        name = reference.name
                    )));
                }
                inputs.insert(key, input);
            }
        }
        job.restore_repeats(&mut inputs);
        Ok((job, inputs))
    }
}

fn entry(archive: &mut ZipArchive<Cursor<&[u8]>>, name: &str, limit: u64) -> Result<Vec<u8>> {
    let damaged = |error: Message| {
        Error::new(message!("project-file-unreadable", "The project's {name} cannot be read: {error}.", name, error))
    };
    let file = archive.by_name(name).map_err(|error| damaged(Message::verbatim(error)))?;
    let size = file.size();
    if size > limit {
        return Err(Error::new(message!(
            "project-file-too-large",
            "The project's {name} unpacks to {size} MB; the limit is {limit} MB.",
            name,
            size = size >> 20,
            limit = limit >> 20
        )));
    }
    let mut bytes = Vec::new();
    file.take(size + 1).read_to_end(&mut bytes).map_err(|error| damaged(Message::verbatim(error)))?;
    if bytes.len() as u64 == size { Ok(bytes) } else { Err(damaged(Message::label("its size is not the stated one"))) }
}
