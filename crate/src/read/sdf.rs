//! Surface data files (ISO 25178-71, and BCR before it), ASCII and binary. Their scales are in metres.

use super::bytes::{Bytes, Scalar};
use super::heights::{self, Matrix, Spacing};
use super::{Reading, limits, text};
use crate::geometry::Model;
use crate::{Error, Result};

/// By their numbers in the header, each with the two values that may mark a missing point.
const TYPES: [(Scalar, [f64; 2]); 8] = [
    (Scalar::U8, [255.0; 2]),
    (Scalar::U16, [65_535.0; 2]),
    (Scalar::U32, [u32::MAX as f64; 2]),
    (Scalar::F32, [f32::MIN as f64, f32::MAX as f64]),
    (Scalar::I8, [-128.0, 127.0]),
    (Scalar::I16, [-32_768.0, 32_767.0]),
    (Scalar::I32, [i32::MIN as f64, i32::MAX as f64]),
    (Scalar::F64, [f64::MIN, f64::MAX]),
];

pub fn ascii(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    reading.name_format("SDF, ASCII");
    let text = text::decoded(bytes);
    let mut lines = text::lines(&text);
    let header: Vec<&str> =
        lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != "*").take(200).collect();
    let value = |key: &str| {
        let mut entries = header.iter().filter_map(|line| line.split_once('='));
        entries.find(|(own, _)| own.trim().eq_ignore_ascii_case(key)).and_then(|(_, value)| text::finite(value.trim()))
    };
    let [columns, rows, x, y, z] = ["NumPoints", "NumProfiles", "Xscale", "Yscale", "Zscale"].map(|key| {
        value(key).ok_or_else(|| Error::new(message!("sdf-lacks", "The SDF header gives no number for {key}.", key)))
    });
    let (columns, count) = size(columns?, rows?)?;
    let marks = value("DataType").and_then(|code| TYPES.get(code as usize)).map_or([f64::NAN; 2], |own| own.1);
    let (mut words, mut values) = (text::Words::new(lines), Vec::new());
    while values.len() < count {
        let expected = || message!("point-of", "point {number} of {count}", number = values.len() + 1, count);
        let word = words.next().filter(|word| *word != "*").ok_or_else(|| text::cut_off(words.line(), expected()))?;
        let height = if word.eq_ignore_ascii_case("BAD") { Some(f64::NAN) } else { text::number(word) };
        values.push(height.ok_or_else(|| text::unexpected(words.line(), expected(), word))?);
    }
    if let Some(word) = words.next().filter(|word| text::number(word).is_some()) {
        return Err(text::unexpected(words.line(), "the end of the heights", word));
    }
    placed(Matrix { columns, values }, marks, [x?, y?, z?], reading)
}

pub fn binary(file: &[u8], reading: &mut Reading) -> Result<Model> {
    reading.name_format("SDF, binary");
    // The version, the maker and two dates come first. Version 2 has wider counts.
    let mut bytes = Bytes::at(file, 42);
    let mut field = |scalar: Scalar| bytes.number(scalar, "the SDF header");
    let counter = if file.get(5) == Some(&b'2') { Scalar::U32 } else { Scalar::U16 };
    let (columns, count) = size(field(counter)?, field(counter)?)?;
    let scales = [field(Scalar::F64)?, field(Scalar::F64)?, field(Scalar::F64)?];
    let [_resolution, packing, code, _check] = [Scalar::F64, Scalar::U8, Scalar::U8, Scalar::U8].map(field);
    let (packing, code) = (packing?, code?);
    let &(scalar, marks) = TYPES.get(code as usize).filter(|_| packing == 0.0).ok_or_else(|| {
        Error::new(message!(
            "sdf-type-unread",
            "The SDF has data type {code} and compression {packing}. Types 0 to 7 are read, without compression.",
            code,
            packing
        ))
    })?;
    let data = bytes.records(count as u64, scalar.size(), &message!("so-many-points", "{count} points", count))?;
    let values = data.chunks_exact(scalar.size()).map(|value| scalar.little(value)).collect();
    placed(Matrix { columns, values }, marks, scales, reading)
}

/// The columns, and the cells.
fn size(columns: f64, rows: f64) -> Result<(usize, usize)> {
    if [columns, rows].iter().any(|count| *count < 1.0 || count.fract() != 0.0) {
        let message = message!("sdf-size", "The SDF header gives {rows} profiles of {columns} points.", rows, columns);
        return Err(Error::new(message));
    }
    Ok((columns as usize, limits::POINTS.check((columns * rows) as u64)?))
}

fn placed(mut matrix: Matrix, marks: [f64; 2], [x, y, z]: [f64; 3], reading: &mut Reading) -> Result<Model> {
    if !z.is_normal() {
        return Err(Error::new(message!("sdf-scale", "The SDF header gives a z scale of {z}.", z)));
    }
    matrix.values.iter_mut().filter(|value| marks.contains(value)).for_each(|value| *value = f64::NAN);
    reading.notes.unit = Some(1000.0);
    let spacing = [x, y].map(|step| (step != 0.0).then_some(Spacing { start: 0.0, step }));
    heights::placed(matrix, spacing, z * reading.factor(), reading)
}
