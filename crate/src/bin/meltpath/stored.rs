//! Reads a project, or a job.json and the files that it names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use meltpath::shell::{self, InputReference, input_key};
use meltpath::{Input, Inputs, Job};

use crate::{Refusal, files};

/// The job with its files. It records where they lie as seen from `out`, so that it runs again from there.
pub fn read(path: &Path, out: &Path) -> Result<(Job, Inputs), Refusal> {
    let stored = files::read(path)?;
    let named = |Refusal(cause)| Refusal(format!("{}: {cause}", path.display()));
    let unreadable = |error: meltpath::Error| named(Refusal(error.to_string()));
    if stored.bytes().starts_with(b"PK") {
        let (mut job, inputs) = Job::from_project(stored.bytes()).map_err(unreadable)?;
        job.refer_to(&inputs, |_| files::relative(out, path));
        return Ok((job, inputs));
    }
    let mut job = Job::from_json(&shell::read::saved_text(stored.bytes())).map_err(unreadable)?;
    let (mut inputs, mut paths) = (Inputs::new(), BTreeMap::new());
    for (index, operation) in job.operations().iter().enumerate() {
        for (role, reference) in operation.references() {
            let (input, found_at) = match find_input(reference, path.parent().unwrap_or(Path::new(""))) {
                Err(_) if !operation.is_enabled() => continue,
                found => found.map_err(named)?,
            };
            inputs.insert(input_key(index, role), input);
            paths.extend(found_at.map(|path| (input_key(index, role), path)));
        }
    }
    job.refer_to(&inputs, |key| files::relative(out, paths.get(key)?));
    Ok((job, inputs))
}

/// Looks where the job says, which may be a project, then beside the job, then among the samples.
/// Only the same bytes will do.
fn find_input(reference: &InputReference, folder: &Path) -> Result<(Input, Option<PathBuf>), Refusal> {
    let beside = Path::new(&reference.name).file_name().map(|name| folder.join(name));
    let is_wanted = |input: &Input| input.sha256() == reference.sha256;
    let mut changed = None;
    for path in reference.path.iter().map(|path| folder.join(path)).chain(beside).filter(|path| path.is_file()) {
        let input = files::read(&path)?;
        if is_wanted(&input) {
            return Ok((input, Some(path)));
        }
        if let Some(packed) =
            Job::from_project(input.bytes()).ok().and_then(|(_, all)| all.into_values().find(is_wanted))
        {
            return Ok((reference.naming(&packed), Some(path)));
        }
        changed = Some(path);
    }
    if let Some(sample) = shell::sample_file(&reference.sha256) {
        return Ok((sample, None));
    }
    Err(Refusal(match changed {
        Some(path) => {
            format!("{} has changed since the job was saved: its SHA-256 is not {}.", path.display(), reference.sha256)
        }
        None => format!("The job needs {}. Put that file beside the job.", reference.name),
    }))
}
