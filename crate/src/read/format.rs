//! Tells formats apart by their content. A file's name only words the refusal.

use super::archive::{self, Archive};
use super::bytes::{find, head};
use super::{
    Reading, cli, dxf, e57, foreign, image, las, obj, pcd, ply, ptx, sdf, slc, step, stl, svg, table, text, threemf,
    xlsx,
};
use crate::geometry::Model;
use crate::{Error, Message, Result};

const READABLE: &str = "Meltpath reads STL, OBJ, PLY, 3MF, STEP, DXF, SVG, CLI, SLC, PCD, E57, LAS, LAZ, PTX, SDF, tables of points or heights (text or xlsx), and 16-bit PNG or TIFF.";

type Reader = fn(&[u8], &mut Reading) -> Result<Model>;

/// Binary formats that start with a signature.
const SIGNED: &[(&[u8], Reader)] = &[
    (b"PK\x03\x04", zipped),
    (b"PK\x05\x06", zipped),
    (b"ASTM-E57", e57::read),
    (b"LASF", las::read),
    (b"bISO-", sdf::binary),
    (b"bBCR-", sdf::binary),
    (b"\x89PNG", image::png),
    (b"II*\0", image::tiff),
    (b"MM\0*", image::tiff),
    (b"II+\0", image::tiff),
    (b"MM\0+", image::tiff),
    (dxf::BINARY_SIGNATURE, dxf::binary),
];

pub fn read(name: &str, bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    if !bytes.starts_with(b"\x1f\x8b\x08") || stl::has_binary_length(bytes) {
        return unpacked(name, bytes, reading);
    }
    let bytes = archive::gunzip(bytes)?;
    // The page hands STEP to another importer before the core sees it.
    if find(head(&bytes, 64), b"ISO-10303-21").is_some() {
        return Err(foreign::refusal("a STEP file packed with gzip. Unpack it first"));
    }
    reading.fact("Packed with", "gzip");
    unpacked(name.trim_end_matches(".gz"), &bytes, reading)
}

fn unpacked(name: &str, bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    if stl::has_binary_length(bytes) && (bytes.len() > 84 || !text::is_text(bytes)) {
        return stl::binary(bytes, reading);
    }
    if let Some((_, reader)) = SIGNED.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return reader(bytes, reading);
    }
    let bytes = &*text::narrowed(bytes);
    let start = bytes.trim_ascii_start();
    if start.is_empty() {
        return Err(Error::new(message!("file-empty", "The file is empty.")));
    }
    let opening = String::from_utf8_lossy(head(start, 1 << 16)).to_lowercase();
    if let Some(reader) = by_header(&opening) {
        return reader(bytes, reading);
    }
    if let Some(refusal) = foreign::by_content(start) {
        return Err(refusal);
    }
    if text::is_text(bytes) {
        plain_text(bytes, &opening, reading)
    } else if stl::has_binary_facets(bytes) {
        stl::binary(bytes, reading)
    } else {
        Err(foreign::by_name(name).unwrap_or_else(|| unknown_binary(name, bytes)))
    }
}

fn zipped(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    let mut archive = Archive::open(bytes)?;
    let what = if archive.has("xl/workbook.xml") {
        return xlsx::read(bytes, &mut archive, reading);
    } else if archive.names().iter().any(|name| name.to_lowercase().ends_with(".model")) {
        return threemf::read(&mut archive, reading);
    } else if let Some(refusal) = foreign::by_entries(archive.names()) {
        return Err(refusal);
    } else if archive.has("job.json") {
        "a Meltpath project, not a part or a scan. Open it in the page, or with \"meltpath run\""
    } else if archive.has("content.xml") || archive.has("xl/workbook.bin") {
        "an office document that is not xlsx. Save it as xlsx or CSV"
    } else {
        "a zip archive that is neither 3MF nor xlsx. Unpack it first"
    };
    Err(foreign::refusal(what))
}

/// The first word of each line that is no comment.
fn keywords(opening: &str) -> impl Iterator<Item = &str> {
    let words = text::lines(opening).filter_map(|(_, line)| line.split_ascii_whitespace().next());
    words.filter(|word| !word.starts_with('#'))
}

/// Formats with a header in text, which binary data may follow.
fn by_header(opening: &str) -> Option<Reader> {
    let first = keywords(opening).next().unwrap_or_default();
    let names_fields = matches!(first, "version" | "fields") && keywords(opening).take(2).any(|word| word == "fields");
    if first == "ply" {
        Some(ply::read)
    } else if names_fields && opening.contains("size") || opening.starts_with("# .pcd") {
        Some(pcd::read)
    } else if opening.contains("$$headerstart") {
        Some(cli::read)
    } else if first.starts_with('-') && find(head(opening.as_bytes(), 2048), b"-slcver").is_some() {
        Some(slc::read)
    } else if first.starts_with("iso-10303-21") {
        Some(step::read)
    } else if first.starts_with("aiso-") || first.starts_with("abcr-") {
        Some(sdf::ascii)
    } else if ptx::is_one(opening) {
        Some(ptx::read)
    } else {
        None
    }
}

fn plain_text(bytes: &[u8], opening: &str, reading: &mut Reading) -> Result<Model> {
    let start: Vec<&str> = keywords(opening).take(1000).collect();
    match start[..] {
        ["solid" | "facet"] | ["facet", "normal" | "outer", ..] => return stl::ascii(&text::decoded(bytes), reading),
        ["solid", next, ..] if text::number(next).is_none() => return stl::ascii(&text::decoded(bytes), reading),
        [first, ..] if first.starts_with('<') && opening.contains("<svg") => {
            return svg::read(&text::decoded(bytes), reading);
        }
        ["0", "section", ..] => return dxf::ascii(&text::decoded(bytes), reading),
        ["999", ..] if start.contains(&"section") => return dxf::ascii(&text::decoded(bytes), reading),
        _ => {}
    }
    let text = &*text::decoded(bytes);
    if start.contains(&"v")
        && start.iter().take(20).filter(|word| word.starts_with(char::is_alphabetic)).count() * 2 > start.len().min(20)
    {
        return obj::read(text, reading);
    }
    table::read(text, reading)?.ok_or_else(|| {
        let (number, line) = text::lines(text).find(|(_, line)| !line.trim().is_empty()).unwrap_or((1, ""));
        Error::new(message!(
"unknown-text",
"The file is text, but in no known format and with no table of three or more columns of numbers. Line {number} is {text}. {READABLE}",
number,
text = text::quoted(line),
READABLE = Message::label(READABLE)
))
    })
}

fn unknown_binary(name: &str, bytes: &[u8]) -> Error {
    let start: Vec<String> = head(bytes, 8).iter().map(|byte| format!("{byte:02x}")).collect();
    if name.to_lowercase().ends_with(".stl") {
        let cause = match super::bytes::Bytes::at(bytes, 80).count("") {
            Ok(count) => message!(
                "stl-size-differs",
                "byte 80 counts {count} triangles, which need {needed} bytes, and the file has {size}",
                count,
                needed = 84 + 50 * count,
                size = bytes.len()
            ),
            Err(_) => message!(
                "stl-ends-in-header",
                "it ends at byte {size}, within the header of 84 bytes",
                size = bytes.len()
            ),
        };
        return Error::new(message!("stl-cut-off", "The file is cut off or is no STL: {cause}.", cause));
    }
    Error::new(message!(
        "unknown-format",
        "The file is in no known format: from byte 0 it reads {start}. {READABLE}",
        start = start.join(" "),
        READABLE = Message::label(READABLE)
    ))
}
