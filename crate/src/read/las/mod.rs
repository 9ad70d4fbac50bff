//! LAS 1.0 to 1.4, and LAZ. Every point format starts with x, y and z as scaled integers.

mod packed;
mod system;

use super::bytes::{Bytes, Scalar};
use super::{Reading, limits};
use crate::geometry::{Model, Point3};
use crate::{Error, Result};

pub fn read(file: &[u8], reading: &mut Reading) -> Result<Model> {
    let field = |byte: usize, scalar: Scalar| Bytes::at(file, byte).number(scalar, "the LAS header");
    Bytes::at(file, 0).records(1, 227, "the LAS header")?;
    let (minor, format) = (field(25, Scalar::U8)?, field(104, Scalar::U8)? as u8);
    let (is_packed, format) = (format >= 64, format % 64);
    reading.name_format(message!(
        "format-las",
        "{name} {major}.{minor}, point format {format}",
        name = if is_packed { "LAZ" } else { "LAS" },
        major = field(24, Scalar::U8)?,
        minor,
        format
    ));
    let (header, start, length) =
        (field(94, Scalar::U16)? as usize, field(96, Scalar::U32)? as usize, field(105, Scalar::U16)? as usize);
    if length < 20 || start < header.max(227) {
        return Err(Error::new(message!(
            "las-record-size",
            "Byte 96: expected points of 20 bytes or more after the header, but found {length} bytes at byte {start}.",
            length,
            start
        )));
    }
    let wide_count = if minor >= 4.0 && header >= 375 { field(247, Scalar::U64)? } else { 0.0 };
    let count = wide_count.max(field(107, Scalar::U32)?) as u64;
    let plain = if is_packed { 0 } else { count };
    let points = Bytes::at(file, start).records(plain, length, &message!("so-many-points", "{count} points", count))?;
    limits::POINTS.check(count)?;
    let three = |byte: usize| {
        Ok::<_, Error>([field(byte, Scalar::F64)?, field(byte + 8, Scalar::F64)?, field(byte + 16, Scalar::F64)?])
    };
    let (scale, offset) = (three(131)?, three(155)?);
    if !scale.iter().all(|scale| scale.is_normal()) || !offset.iter().all(|offset| offset.is_finite()) {
        return Err(Error::new(message!(
            "las-scales",
            "Byte 131: expected three scales other than zero, and three finite offsets."
        )));
    }
    let mut records = records_in(file.get(header..start).unwrap_or_default(), Scalar::U16);
    if minor >= 4.0 && header >= 375 && field(243, Scalar::U32)? > 0.0 {
        records.extend(records_in(Bytes::at(file, field(235, Scalar::U64)? as usize).rest(), Scalar::U64));
    }
    let stretch = [1.0, 1.0, system::apply(&records, reading)];
    // Withheld points are deleted ones.
    let withheld = if format < 6 { 0x80 } else { 0x04 };
    let point = |record: &[u8]| match record[15] & withheld {
        0 => [0, 1, 2]
            .map(|axis| (Scalar::I32.little(&record[4 * axis..]) * scale[axis] + offset[axis]) * stretch[axis])
            .into(),
        _ => Point3::new(f64::NAN, 0.0, 0.0),
    };
    let mut cloud: Vec<Point3> = points.chunks_exact(length).map(point).collect();
    if is_packed {
        let layout = records.iter().find(|(id, _)| *id == 22204).map_or(&[][..], |(_, data)| data);
        packed::unpack(Bytes::at(file, start), layout, count, length, |record| cloud.push(point(record)))?;
    }
    Ok(Model::Cloud(cloud))
}

/// The number and the data of each record. Those after the points have wider lengths than those before.
fn records_in(mut bytes: &[u8], length: Scalar) -> Vec<(u16, &[u8])> {
    let next = || {
        let (header, rest) = bytes.split_at_checked(52 + length.size())?;
        let (data, rest) = rest.split_at_checked(length.little(&header[20..]) as usize)?;
        bytes = rest;
        Some((Scalar::U16.little(&header[18..]) as u16, data))
    };
    std::iter::from_fn(next).take(1000).collect()
}
