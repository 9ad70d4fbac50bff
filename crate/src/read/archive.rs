//! Zip archives and gzip files, which must not inflate beyond reason.

use std::io::{BufRead, BufReader, Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{limits, text};
use crate::{Error, Result};

/// Meshes and sheets pack about ten to one. Only filler packs this well.
const MOST_INFLATION: u64 = 200;
const SMALL: u64 = 32 << 20;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
}

fn damaged(name: &str, error: impl ToString) -> Error {
    Error::new(message!(
        "archive-entry-damaged",
        "The archive's {name} cannot be unpacked: {error}.",
        name = text::quoted(name),
        error = error.to_string()
    ))
}

fn most_unpacked(packed: &[u8]) -> u64 {
    SMALL.max(MOST_INFLATION * packed.len() as u64)
}

/// A gzip file states no size that could be trusted, so unpacking stops at the limit.
pub fn gunzip(packed: &[u8]) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), most_unpacked(packed).min(limits::UNPACKED.most));
    MultiGzDecoder::new(packed).take(most + 1).read_to_end(&mut bytes).map_err(|error| {
        Error::new(message!(
            "gzip-damaged",
            "The gzip file is cut off or damaged: {error}.",
            error = text::brief(error)
        ))
    })?;
    if limits::UNPACKED.check(bytes.len())? as u64 > most {
        let message = message!(
            "gzip-bomb",
            "The gzip file unpacks to more than {MOST_INFLATION} times its size, which is the limit.",
            MOST_INFLATION
        );
        return Err(Error::new(message));
    }
    Ok(bytes)
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            let end = bytes.len();
            Error::new(message!(
                "archive-cut-off",
                "The file is cut off or damaged: a zip directory was expected before its end at byte {end} ({error}).",
                end,
                error = error.to_string()
            ))
        })?;
        let (mut names, mut total) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip
                .by_index_raw(index)
                .map_err(|error| damaged(&message!("archive-entry", "entry {number}", number = index + 1), error))?;
            total = total.saturating_add(entry.size());
            names.push(String::from_utf8_lossy(entry.name_raw()).into_owned());
        }
        limits::UNPACKED.check(total)?;
        if total > most_unpacked(bytes) {
            let packed = bytes.len();
            return Err(Error::new(message!(
                "archive-bomb",
                "The archive of {packed} bytes unpacks to {total}; the limit is {MOST_INFLATION} times its size.",
                packed,
                total,
                MOST_INFLATION
            )));
        }
        Ok(Self { zip, names })
    }

    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Part names ignore case and a leading slash, and may be percent-encoded on one side only.
    fn index(&self, name: &str) -> Option<usize> {
        let wanted = plain(name);
        self.names.iter().position(|own| plain(own) == wanted)
    }

    pub fn has(&self, name: &str) -> bool {
        self.index(name).is_some()
    }

    /// An entry's bytes, up to its stated size.
    pub fn entry(&mut self, name: &str) -> Result<impl BufRead + use<'_, 'a>> {
        let index = self.index(name).ok_or_else(|| {
            Error::new(message!("archive-lacks", "The archive lacks {name}.", name = text::quoted(name)))
        })?;
        let entry = self.zip.by_index(index).map_err(|error| damaged(name, error))?;
        // The byte beyond lets the checksum be tested at the end.
        let size = entry.size() + 1;
        Ok(BufReader::with_capacity(1 << 16, entry.take(size)))
    }

    /// Unpacks everything once, for a library that would trust the stated sizes.
    pub fn verify(&mut self) -> Result<()> {
        for (index, name) in self.names.iter().enumerate() {
            let entry = self.zip.by_index(index).map_err(|error| damaged(name, error))?;
            let size = entry.size();
            if std::io::copy(&mut entry.take(size + 1), &mut std::io::sink()).map_err(|error| damaged(name, error))?
                != size
            {
                return Err(damaged(name, "its size is not the stated one"));
            }
        }
        Ok(())
    }
}

pub fn plain(name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = name.trim_start_matches(['/', '\\']).as_bytes();
    while let [first, after @ ..] = rest {
        let digits = after.get(..2).filter(|_| *first == b'%').and_then(|digits| std::str::from_utf8(digits).ok());
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(if *first == b'\\' { b'/' } else { *first }).to_ascii_lowercase());
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    bytes
}
