//! A file of measured beads: text or a workbook, packed with gzip or not.

use super::archive::{self, Archive};
use super::table::beads::{self, BeadTable};
use super::{text, xlsx};
use crate::model::measured::QUANTITIES;
use crate::{Error, Message, Result};

/// A workbook may hold micrographs beside its table, and text holds little else.
const MOST_BYTES: usize = 64 << 20;
const MOST_TEXT_BYTES: usize = 1 << 20;

/// The file's text, or that of each of its sheets, by name.
fn texts(bytes: &[u8]) -> Result<Vec<(String, String)>> {
    let too_large = |most: usize| {
        Error::new(message!("bead-file-too-large", "A table of beads may have up to {size} MB.", size = most >> 20))
    };
    if bytes.len() > MOST_BYTES {
        return Err(too_large(MOST_BYTES));
    }
    if bytes.starts_with(b"PK\x03\x04") {
        let mut archive = Archive::open(bytes)?;
        if archive.has("xl/workbook.xml") {
            return xlsx::sheets(bytes, &mut archive, MOST_TEXT_BYTES);
        }
    }
    let unpacked = bytes.starts_with(b"\x1f\x8b\x08").then(|| archive::gunzip(bytes)).transpose()?;
    let bytes = text::narrowed(unpacked.as_deref().unwrap_or(bytes));
    if !bytes.is_empty() && !text::is_text(&bytes) {
        return Err(Error::new(message!("bead-file-foreign", "A table of beads must be text, such as CSV, or xlsx.")));
    }
    if bytes.len() > MOST_TEXT_BYTES {
        return Err(too_large(MOST_TEXT_BYTES));
    }
    Ok(vec![(String::new(), text::decoded(&bytes).into_owned())])
}

/// Whether a file is meant as a table of beads, and not as a scan.
pub fn is_table(bytes: &[u8]) -> bool {
    texts(bytes).is_ok_and(|texts| texts.iter().any(|(_, text)| beads::is_bead_table(text)))
}

/// `unit` is that of a width or a height that states none, in mm.
pub fn read(bytes: &[u8], unit: Option<f64>) -> Result<BeadTable> {
    let texts = texts(bytes)?;
    let tables: Vec<_> = texts.iter().filter(|(_, text)| beads::is_bead_table(text)).collect();
    if tables.len() > 1 {
        return Err(Error::new(message!(
            "several-bead-sheets",
            "Several sheets hold beads: {sheets}. Save the one to use as a file of its own.",
            sheets = Message::list(tables.iter().take(20).map(|(name, _)| Message::verbatim(text::quoted(name))))
        )));
    }
    beads::read(tables.first().copied().or(texts.first()).map_or("", |(_, text)| text), unit)
}

/// The names of the five columns, as `read` takes them.
pub fn header() -> [String; 5] {
    QUANTITIES.map(|quantity| [quantity.key, " (", quantity.unit, ")"].concat())
}
