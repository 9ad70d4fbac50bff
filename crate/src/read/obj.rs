//! Wavefront OBJ: vertices and polygons. Materials, normals and lines are ignored.

use super::faces::Faces;
use super::{Reading, limits, text, units};
use crate::geometry::{Model, Point3};
use crate::{Error, Result};

pub fn read(text: &str, reading: &mut Reading) -> Result<Model> {
    reading.name_format("OBJ");
    let (mut vertices, mut faces, mut corners) = (Vec::new(), Faces::default(), Vec::new());
    let mut highest = (0, 0);
    let mut lines = text::lines(text);
    let mut joined = String::new();
    while let Some((number, mut line)) = lines.next() {
        if line.ends_with('\\') && line.starts_with(['v', 'f']) {
            joined.clear();
            while let Some(start) = line.strip_suffix('\\') {
                joined.extend([start, " "]);
                line = lines.next().ok_or_else(|| text::cut_off(number, "the rest of the line"))?.1;
            }
            joined.push_str(line);
            line = &joined;
        }
        let mut words = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'));
        match words.next() {
            Some("v") => {
                let mut coordinate = || {
                    let word = words.next().unwrap_or_default();
                    text::number(word).ok_or_else(|| text::unexpected(number, "three coordinates after \"v\"", word))
                };
                vertices.push(Point3::new(coordinate()?, coordinate()?, coordinate()?));
                limits::POINTS.check(vertices.len())?;
            }
            Some("f") => {
                corners.clear();
                for word in words {
                    let index = index(word, vertices.len());
                    corners.push(index.ok_or_else(|| text::unexpected(number, "the number of a vertex", word))?);
                }
                if corners.len() < 3 {
                    return Err(text::unexpected(number, "a face of three or more vertices", line));
                }
                highest = corners.iter().fold(highest, |highest, &corner| highest.max((corner, number)));
                faces.push(&corners)?;
            }
            Some("surf") => {
                return Err(Error::new(message!(
                    "obj-free-form",
                    "Line {number}: the file holds free-form surfaces, which are not read. Export it as polygons, or as STEP.",
                    number
                )));
            }
            None if vertices.is_empty() => reading.notes.unit = reading.notes.unit.or_else(|| units::of_comment(line)),
            _ => {}
        }
    }
    if highest.1 > 0 && highest.0 as usize >= vertices.len() {
        let expected = message!("obj-vertex-number", "a vertex number up to {count}", count = vertices.len());
        return Err(text::unexpected(highest.1, &expected, &(u64::from(highest.0) + 1).to_string()));
    }
    if highest.1 == 0 {
        reading.warn(message!(
            "obj-read-as-cloud",
            "The OBJ has vertices but no faces, so it was read as a point cloud. If it should be a mesh, it is cut off."
        ));
    }
    faces.into_model(vertices, reading)
}

/// Numbers count from 1, or back from the latest vertex.
fn index(word: &str, vertices: usize) -> Option<u32> {
    let number: i64 = word.split('/').next()?.parse().ok()?;
    u32::try_from(if number < 0 { vertices as i64 + number } else { number - 1 }).ok()
}
