//! SLC (3D Systems). A record's z is its bottom, and its contours hold until the next record.

use super::bytes::{Bytes, Scalar, find, head};
use super::units::unit_named;
use super::{Reading, limits, outlines, text};
use crate::base::message::plural;
use crate::base::parallel;
use crate::geometry::{Model, Point2, Ring, Slab, Slices};
use crate::{Error, Result};

const END: u64 = u32::MAX as u64;

pub fn read(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    reading.name_format("SLC");
    let end = find(head(bytes, 2051), b"\r\n\x1a").ok_or_else(|| {
        Error::new(message!(
            "slc-header-unended",
            "The file is cut off or damaged: the end of its SLC header was expected within 2048 bytes."
        ))
    })?;
    header(&text::decoded(&bytes[..end]), reading)?;
    let mut file = Bytes::at(bytes, end + 3);
    file.records(1, 256, "the reserved section")?;
    let entries = file.number(Scalar::U8, "the sampling table")?;
    let table = file.records(entries as u64, 16, "the sampling table")?;
    let thickness = table.chunks_exact(16).next_back().map_or(0.0, |entry| Scalar::F32.little(&entry[4..]));

    let mut layers: Vec<(f64, Vec<Ring>)> = Vec::new();
    let (mut points, mut unclosed) = (0, 0);
    let top = loop {
        let byte = file.position;
        let (z, count) = (file.number(Scalar::F32, "a layer or the end mark")?, file.count("a count of boundaries")?);
        let below = layers.last().map_or(f64::MIN, |layer| layer.0);
        if count == END && z.is_finite() {
            // Some writers end with the last layer's own z, or with none.
            break if z > below { z } else { below + thickness };
        } else if !z.is_finite() || z < below {
            return Err(Error::new(message!(
                "slc-layer-order",
                "Byte {byte}: expected a layer above the one before, but found one at {z}.",
                byte,
                z
            )));
        }
        let mut rings = Vec::new();
        for _ in 0..count {
            let mut ring = boundary(&mut file)?;
            points = limits::OUTLINE_POINTS.check(points + ring.len() + 1)?;
            let is_closed = ring.first() == ring.last();
            ring.truncate(ring.len().saturating_sub(usize::from(is_closed)));
            unclosed += usize::from(!is_closed);
            rings.push(ring);
        }
        layers.push((z, rings));
        limits::PLACEMENTS.check(layers.len())?;
    };
    reading.notes.layers = layers.len();
    if unclosed > 0 {
        reading.notes.repairs.push(message!(
            "contours-closed",
            "{count} contour{s} closed",
            count = unclosed,
            s = plural(unclosed)
        ));
    }
    let tops = layers.iter().skip(1).map(|layer| layer.0).chain([top]);
    let mut slabs = Vec::new();
    for ((layer, top), nested) in
        layers.iter().zip(tops).zip(parallel::map(&layers, |layer| outlines::nested(layer.1.clone())))
    {
        slabs.push(Slab { bottom: layer.0, top, regions: nested?.regions });
    }
    slabs.retain(|slab| slab.top > slab.bottom && !slab.regions.is_empty());
    Ok(Model::Slices(Slices { slabs }))
}

fn header(text: &str, reading: &mut Reading) -> Result<()> {
    let words: Vec<String> = text.split_whitespace().map(str::to_uppercase).collect();
    let value =
        |keys: &[&str]| words.windows(2).find(|pair| keys.contains(&pair[0].as_str())).map(|pair| pair[1].as_str());
    if let Some(unit) = value(&["-UNIT", "-UNITS"]) {
        reading.notes.unit = Some(unit_named(unit).ok_or_else(|| text::unexpected(1, "MM or INCH after -UNIT", unit))?);
    }
    match value(&["-TYPE"]) {
        Some("WEB") => {
            reading.obstacle = Some(Error::new(message!(
                "slc-web",
                "The file holds a web of support lines, which has no inside to fill."
            )))
        }
        Some("SUPPORT") => reading.warn(message!("slc-supports", "The file says that it holds supports, not a part.")),
        _ => {}
    }
    Ok(())
}

fn boundary(file: &mut Bytes) -> Result<Ring> {
    let count = file.count("a count of vertices")?;
    file.count("a count of gaps")?;
    let vertices = file.records(count, 8, "a boundary's vertices")?.chunks_exact(8);
    Ok(vertices.map(|vertex| Point2::new(Scalar::F32.little(vertex), Scalar::F32.little(&vertex[4..]))).collect())
}
