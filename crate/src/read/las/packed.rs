//! LAZ: the points of a LAS file in chunks, each packed on its own.
//!
//! The library trusts the sizes that it reads, so the chunks are walked here, and checked first.

use std::io::Cursor;

use laz::record::{LayeredPointRecordDecompressor, RecordDecompressor, SequentialPointRecordDecompressor};
use laz::{DecompressionSelection, LazItemType, LazVlr};

use crate::read::bytes::{Bytes, Scalar};
use crate::read::text;
use crate::{Error, Result};

/// A plane of evenly spaced points packs to about a fifth of a bit for each.
const MOST_POINTS_IN_A_BYTE: u64 = 2000;
/// Each further byte of a record has a model of its own in memory.
const LONGEST_RECORD: usize = 512;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(message!("laz-damaged", "The LAZ points are cut off or damaged: {cause}.", cause = text::brief(cause)))
}

/// The item's size, and its count of layers in the newer of the two layouts.
fn shape(item: LazItemType) -> (usize, usize) {
    match item {
        LazItemType::Point10 => (20, 0),
        LazItemType::GpsTime => (8, 0),
        LazItemType::RGB12 => (6, 0),
        LazItemType::WavePacket13 => (29, 0),
        LazItemType::Byte(count) => (count.into(), 0),
        LazItemType::Point14 => (30, 9),
        LazItemType::RGB14 => (6, 1),
        LazItemType::RGBNIR14 => (8, 2),
        LazItemType::WavePacket14 => (29, 1),
        LazItemType::Byte14(count) => (count.into(), count.into()),
    }
}

/// Calls `each` with `count` records of `length` bytes. `layout` is the data of the record that tells how they are packed.
pub fn unpack(mut bytes: Bytes, layout: &[u8], count: u64, length: usize, mut each: impl FnMut(&[u8])) -> Result<()> {
    let vlr = LazVlr::from_buffer(layout).map_err(damaged)?;
    let shapes = || vlr.items().iter().map(|item| shape(item.item_type()));
    let layers: usize = shapes().map(|shape| shape.1).sum();
    let is_chunked = Scalar::U16.little(layout) != 1.0;
    let sizes_agree =
        vlr.items().iter().zip(shapes()).all(|(item, (size, _))| usize::from(item.size()) == size && size > 0);
    let is_known = sizes_agree
        && vlr.items_size() == length as u64
        && length <= LONGEST_RECORD
        && (layers > 0 || !vlr.uses_variable_size_chunks());
    if !is_known || count > MOST_POINTS_IN_A_BYTE * bytes.rest().len() as u64 {
        return Err(Error::new(message!(
            "laz-layout",
            "The LAZ header is damaged, or its points are packed in a way that is not read. Export LAS or E57."
        )));
    }
    bytes.records(is_chunked.into(), 8, "the LAZ header")?;
    let (mut record, mut left) = (vec![0; length], count);
    while left > 0 {
        let mut source = Cursor::new(bytes.rest());
        let mut points = if is_chunked { u64::from(vlr.chunk_size()) } else { left };
        let mut chunk: Box<dyn RecordDecompressor<&mut Cursor<&[u8]>>> = if layers > 0 {
            // The first point as it is, the count, the layers' sizes, and the layers.
            let mut ahead = Bytes::at(bytes.rest(), length);
            points = ahead.count("a LAZ chunk")?;
            let size = (0..layers).map(|_| ahead.count("a LAZ chunk")).sum::<Result<u64>>()?;
            ahead.records(size, 1, "a LAZ chunk")?;
            Box::new(LayeredPointRecordDecompressor::new(&mut source))
        } else {
            Box::new(SequentialPointRecordDecompressor::new(&mut source))
        };
        chunk.set_fields_from(vlr.items()).map_err(damaged)?;
        chunk.set_selection(DecompressionSelection::base().decompress_z().decompress_flags());
        for _ in 0..points.clamp(1, left) {
            chunk.decompress_next(&mut record).map_err(damaged)?;
            each(&record);
            left -= 1;
        }
        drop(chunk);
        bytes.records(source.position(), 1, "a LAZ chunk")?;
    }
    Ok(())
}
