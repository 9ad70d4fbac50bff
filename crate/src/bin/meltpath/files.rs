//! Reading inputs, and writing outputs so that a failed run leaves the earlier ones alone.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use meltpath::Input;

use crate::Refusal;

const MOST_BYTES: u64 = 8 << 30;
/// How the names of programs and other outputs end.
const OUTPUTS: [&str; 16] =
    ["src", "dat", "mod", "pgf", "nc", "ngc", "mpf", "spf", "gcode", "ls", "jbi", "cli", "slc", "html", "csv", "stl"];

/// Every file that this command has read, so that it writes over none.
static READ: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn failure(verb: &str, path: &Path, error: &std::io::Error) -> Refusal {
    Refusal(format!("Cannot {verb} {}: {error}.", path.display()))
}

pub fn read(path: &Path) -> Result<Input, Refusal> {
    let size = fs::metadata(path).map_err(|error| failure("read", path, &error))?.len();
    if size > MOST_BYTES {
        return Err(Refusal(format!(
            "{} holds {} MB; the limit is {} MB.",
            path.display(),
            size >> 20,
            MOST_BYTES >> 20
        )));
    }
    let bytes = fs::read(path).map_err(|error| failure("read", path, &error))?;
    if let Ok(mut read) = READ.lock() {
        read.extend(fs::canonicalize(path));
    }
    Ok(Input::new(path.file_name().unwrap_or_default().to_string_lossy(), bytes))
}

pub fn was_read(path: &Path) -> bool {
    fs::canonicalize(path).is_ok_and(|path| READ.lock().is_ok_and(|read| read.contains(&path)))
}

/// A plain name, and the bytes to write under it.
type File<'a> = (&'a str, &'a [u8]);

/// Writes every file under a temporary name first, and renames them only once all are whole.
pub fn write_all(folder: &Path, files: &[File]) -> Result<(), Refusal> {
    fs::create_dir_all(folder).map_err(|error| failure("create", folder, &error))?;
    let temporary = |file: &File| folder.join(format!(".{}.{}.part", file.0, std::process::id()));
    let stage = |file: &File| {
        let path = folder.join(file.0);
        if path.is_dir() {
            return Err(Refusal(format!("Cannot write {}: a folder has that name.", path.display())));
        }
        if was_read(&path) && fs::read(&path).is_ok_and(|own| own != file.1) {
            return Err(Refusal(format!(
                "{} is an input of this run, and would be overwritten. Write to another folder with --out.",
                path.display()
            )));
        }
        fs::write(temporary(file), file.1).map_err(|error| failure("write", &path, &error))
    };
    let publish = |file: &File| {
        let path = folder.join(file.0);
        fs::rename(temporary(file), &path).map_err(|error| failure("write", &path, &error))
    };
    files.iter().try_for_each(stage).and_then(|()| files.iter().try_for_each(publish)).inspect_err(|_| {
        for file in files {
            let _ = fs::remove_file(temporary(file));
        }
    })
}

/// What an earlier run seems to have left in the folder, and these files do not replace.
pub fn earlier_outputs(folder: &Path, files: &[File]) -> Vec<String> {
    let Some(entries) = fs::read_dir(folder).ok().filter(|_| folder.join("report.json").is_file()) else {
        return Vec::new();
    };
    let is_output = |name: &String| {
        let (stem, ending) = name.rsplit_once('.').unwrap_or_default();
        // Users keep their own parts and scans beside a job.
        let is_ours = !["csv", "stl", "html"].contains(&ending)
            || ["toolpath", "report", "stock", "pivot", "pocket"].iter().any(|own| stem.starts_with(own));
        OUTPUTS.contains(&&*ending.to_lowercase()) && is_ours
    };
    let is_left = |name: &String| files.iter().all(|file| file.0 != name) && !was_read(&folder.join(name));
    let names = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut names: Vec<String> = names.filter(is_output).filter(is_left).collect();
    names.sort();
    names
}

/// The way from `folder`, which need not exist yet, to `file`, with forward slashes.
pub fn relative(folder: &Path, file: &Path) -> Option<String> {
    let (folder, file) = (resolved(folder)?, fs::canonicalize(file).ok()?);
    let shared = folder.components().zip(file.components()).take_while(|(one, other)| one == other).count();
    if shared == 0 {
        return Some(file.to_string_lossy().into_owned());
    }
    let way = folder.components().skip(shared).map(|_| Component::ParentDir).chain(file.components().skip(shared));
    Some(way.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/"))
}

fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    fs::canonicalize(&path).ok().or_else(|| Some(resolved(path.parent()?)?.join(path.file_name()?)))
}
