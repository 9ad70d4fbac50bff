//! PLY in its three encodings: a mesh if it has faces, else a cloud.

use super::bytes::{Bytes, Scalar};
use super::faces::Faces;
use super::reading::format_with;
use super::text::{self, Words};
use super::units;
use super::{Reading, limits, step};
use crate::geometry::{Model, Point3};
use crate::{Error, Message, Result};

struct Element {
    name: String,
    count: u64,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    scalar: Scalar,
    /// The type of the count, if this is a list.
    list: Option<Scalar>,
}

enum Source<'a> {
    Text(Words<'a>),
    Binary { bytes: Bytes<'a>, big_endian: bool },
}

impl Source<'_> {
    fn number(&mut self, scalar: Scalar, expected: &Message) -> Result<f64> {
        match self {
            Self::Text(words) => words.number(expected),
            Self::Binary { bytes, big_endian: false } => bytes.number(scalar, expected),
            Self::Binary { bytes, big_endian: true } => Ok(scalar.big(bytes.records(1, scalar.size(), expected)?)),
        }
    }

    fn fault(&self, expected: impl Into<Message>, found: f64) -> Error {
        let place = match self {
            Self::Text(words) => message!("line", "Line {line}", line = words.line()),
            Self::Binary { bytes, .. } => message!("before-byte", "Before byte {byte}", byte = bytes.position),
        };
        Error::new(message!(
            "ply-unexpected",
            "{place}: expected {expected}, but found {found}.",
            place,
            expected = expected.into(),
            found
        ))
    }

    /// Reads one record: its plain values, and the items of the list numbered `wanted`.
    fn record(
        &mut self,
        element: &Element,
        expected: &Message,
        wanted: Option<usize>,
        record: &mut Record,
    ) -> Result<()> {
        record.values.clear();
        record.items.clear();
        for (number, property) in element.properties.iter().enumerate() {
            let value = self.number(property.list.unwrap_or(property.scalar), expected)?;
            record.values.push(value);
            if property.list.is_some() {
                if value < 0.0 || value.fract() != 0.0 {
                    return Err(self.fault("the length of a list", value));
                }
                for _ in 0..value as u64 {
                    let item = self.number(property.scalar, expected)?;
                    record.items.extend((wanted == Some(number)).then_some(item));
                }
            }
        }
        Ok(())
    }
}

#[derive(Default)]
struct Record {
    values: Vec<f64>,
    items: Vec<f64>,
}

pub fn read(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    let keyword = b"end_header";
    let end = super::bytes::find(super::bytes::head(bytes, 1 << 20), keyword).ok_or_else(|| {
        Error::new(message!(
            "ply-header-unended",
            "The file is cut off or damaged: its PLY header has no \"end_header\"."
        ))
    })?;
    let header_text = text::decoded(&bytes[..end]);
    let (encoding, elements) = header(&header_text)?;
    reading.name_format(format_with("PLY", &encoding));
    comments(&header_text, reading);
    let mut start = end + keyword.len();
    start += bytes[start..].iter().take_while(|&&byte| byte == b' ').count();
    // A header with bare CR line ends may be followed by data that starts with LF.
    start += text::line_end(&bytes[start..]).min(if bytes[..end].contains(&b'\n') { 3 } else { 1 });
    let body;
    let mut source = if encoding == "ascii" {
        body = text::decoded(&bytes[start..]);
        Source::Text(Words::new(text::Lines { rest: &body, number: text::lines(&header_text).count() + 1 }))
    } else {
        Source::Binary { bytes: Bytes::at(bytes, start), big_endian: encoding == "binary_big_endian" }
    };
    let vertex_count = elements.iter().find(|element| element.name == "vertex").map_or(0, |element| element.count);
    limits::POINTS.check(vertex_count)?;
    let (mut vertices, mut faces) = (Vec::new(), Faces::default());
    for element in elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty()) {
        read_element(element, &mut source, vertex_count, &mut vertices, &mut faces)?;
    }
    if let Source::Text(words) = &mut source
        && let Some(word) = words.next().filter(|word| text::number(word).is_some())
    {
        return Err(text::unexpected(words.line(), "no more data than the header counts", word));
    }
    faces.into_model(vertices, reading)
}

fn read_element(
    element: &Element,
    source: &mut Source,
    vertex_count: u64,
    vertices: &mut Vec<Point3>,
    faces: &mut Faces,
) -> Result<()> {
    let named = |name: &str| element.properties.iter().position(|property| property.name == name);
    let expected = message!(
        "ply-record-value",
        "a value of one of the {count} {element} records",
        count = element.count,
        element = text::quoted(&element.name)
    );
    let axes = match (element.name.as_str(), ["x", "y", "z"].map(named)) {
        ("vertex", [Some(x), Some(y), Some(z)]) => Some([x, y, z]),
        ("vertex", _) => {
            return Err(Error::new(message!("ply-no-xyz", "The PLY header gives its vertices no x, y and z.")));
        }
        _ => None,
    };
    let is_strip = element.name == "tristrips";
    let list = if element.name == "face" || is_strip {
        limits::TRIANGLES.check(element.count)?;
        let list = named("vertex_indices").or(named("vertex_index"));
        let list = list.or(element.properties.iter().position(|property| property.list.is_some()));
        Some(list.ok_or_else(|| {
            Error::new(message!("ply-no-vertex-list", "The PLY header gives its faces no list of vertices."))
        })?)
    } else {
        None
    };
    let (mut record, mut corners) = (Record::default(), Vec::new());
    for _ in 0..element.count {
        source.record(element, &expected, list, &mut record)?;
        vertices.extend(axes.map(|axes| Point3::from(axes.map(|axis| record.values[axis]))));
        for run in record.items.split(|&item| is_strip && item == -1.0) {
            if let Some(&bad) =
                run.iter().find(|item| !(0.0..vertex_count as f64).contains(item) || item.fract() != 0.0)
            {
                return Err(source
                    .fault(&message!("ply-vertex-index", "a vertex index below {vertex_count}", vertex_count), bad));
            }
            corners.clear();
            corners.extend(run.iter().map(|&item| item as u32));
            if is_strip {
                for (number, three) in corners.windows(3).enumerate() {
                    faces.push(&[three[number % 2], three[1 - number % 2], three[2]])?;
                }
            } else {
                faces.push(&corners)?;
            }
        }
    }
    Ok(())
}

/// Comments may name the unit. The page's also tell how it tessellated a STEP file.
fn comments(header: &str, reading: &mut Reading) {
    for (_, line) in text::lines(header) {
        let words: Vec<&str> = line.split([' ', '\t', ':', '=']).filter(|word| !word.is_empty()).collect();
        match words[..] {
            ["comment", "STEP", "chord_tolerance", tolerance, "solids", solids, "lost_faces", lost] => {
                if let [Some(tolerance), Some(solids), Some(lost)] = [tolerance, solids, lost].map(text::finite) {
                    step::note_tessellation(tolerance, solids as usize, lost as usize, reading);
                }
            }
            ["comment", ref words @ ..] => {
                reading.notes.unit = reading.notes.unit.or(units::of_comment(&words.join(" ")))
            }
            _ => {}
        }
    }
}

fn header(text: &str) -> Result<(String, Vec<Element>)> {
    let (mut encoding, mut elements) = (None, Vec::<Element>::new());
    for (number, line) in text::lines(text) {
        let lower = line.to_lowercase();
        let words: Vec<&str> = lower.split_ascii_whitespace().collect();
        let fault = |expected: &'static str| text::unexpected(number, expected, line);
        let typed = |name: &str| scalar(name).ok_or_else(|| fault("a PLY number type such as float or uchar"));
        let property = match words[..] {
            ["format", name @ ("ascii" | "binary_little_endian" | "binary_big_endian"), ..] => {
                encoding = Some(name.to_owned());
                continue;
            }
            ["element", name, count] => {
                let count = count.parse().map_err(|_| fault("an element's name and count"))?;
                elements.push(Element { name: name.to_owned(), count, properties: Vec::new() });
                continue;
            }
            ["property", "list", count, item, name] => {
                Property { name: name.to_owned(), scalar: typed(item)?, list: Some(typed(count)?) }
            }
            ["property", kind, name, ..] => Property { name: name.to_owned(), scalar: typed(kind)?, list: None },
            ["format" | "element" | "property", ..] => return Err(fault("a PLY format, element or property")),
            _ => continue,
        };
        elements.last_mut().ok_or_else(|| fault("an element before its properties"))?.properties.push(property);
    }
    Ok((
        encoding.ok_or_else(|| Error::new(message!("ply-no-format", "The PLY header has no \"format\" line.")))?,
        elements,
    ))
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "int64" => Scalar::I64,
        "uint64" => Scalar::U64,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return None,
    })
}
