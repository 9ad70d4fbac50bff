//! Leica's PTX: scans in the scanner's frame, each under its grid's size and its pose.

use nalgebra::Matrix4;

use super::{Reading, limits, text};
use crate::Result;
use crate::geometry::{Model, Point3};

/// Columns, rows, the scanner's place and axes, and the same as a matrix.
const HEADER: [usize; 10] = [1, 1, 3, 3, 3, 3, 4, 4, 4, 4];

pub fn is_one(opening: &str) -> bool {
    let lines = text::lines(opening).filter(|(_, line)| !line.trim().is_empty());
    lines.take(HEADER.len()).map(|(_, line)| line.split_whitespace().map_while(text::finite).count()).eq(HEADER)
}

pub fn read(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    reading.name_format("PTX");
    let text = text::decoded(bytes);
    let mut lines = text::lines(&text).filter(|(_, line)| !line.trim().is_empty()).peekable();
    let (mut points, mut sensors, mut last) = (Vec::new(), Vec::new(), 0);
    while lines.peek().is_some() {
        let mut row = |count: usize, expected: &'static str| {
            let (number, line) = lines.next().ok_or_else(|| text::cut_off(last, expected))?;
            let (mut words, mut row) = (line.split_whitespace(), [0.0; 4]);
            last = number;
            for value in &mut row[..count] {
                *value = words.next().and_then(text::number).ok_or_else(|| text::unexpected(number, expected, line))?;
            }
            let is_size = words.next().is_none() && row[0] >= 0.0 && row[0].fract() == 0.0;
            if count > 1 || is_size { Ok(row) } else { Err(text::unexpected(number, expected, line)) }
        };
        let header = HEADER.iter().map(|&count| row(count, "a scan's size and pose")).collect::<Result<Vec<_>>>()?;
        let end = limits::POINTS.check((points.len() as f64 + header[0][0] * header[1][0]) as u64)?;
        // The file's rows are the matrix's columns.
        let pose = Matrix4::from([header[6], header[7], header[8], header[9]]);
        let placed = |point: Point3| Point3::from((pose * point.to_homogeneous()).xyz());
        sensors.push(placed(Point3::origin()));
        while points.len() < end {
            let [x, y, z, _] = row(3, "a point")?;
            points.push(if [x, y, z] == [0.0; 3] { Point3::new(f64::NAN, 0.0, 0.0) } else { placed([x, y, z].into()) });
        }
    }
    reading.fact("Scans", sensors.len());
    // A cloud that was merely exported as PTX has no pose.
    reading.sensor = if let [only] = sensors[..] { Some(only).filter(|only| *only != Point3::origin()) } else { None };
    Ok(Model::Cloud(points))
}
