//! Grey PNG and TIFF images of 16 bits or more: depth from a camera, or heights on a grid.
//!
//! The file does not say which, so the settings do: intrinsics make it depth, a pitch heights.
//! Depth is along the optical axis, and points stay in the camera's frame: x right, y down, z ahead.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::heights::{self, Matrix};
use super::{Reading, limits, text};
use crate::base::message::Argument;
use crate::geometry::{Model, Point3};
use crate::model::import::Camera;
use crate::model::report::Fix;
use crate::{Error, Message, Result};

const KINECT_PIXELS: [usize; 2] = [512, 424];
/// The mean of two real units, with pixel centres at whole numbers.
const KINECT_INTRINSICS: [f64; 4] = [366.75, 366.75, 260.8, 203.55];
/// Deflate packs no better than about a thousand to one, and LZW not much better.
const MOST_PIXELS_IN_A_BYTE: u64 = 1500;

fn damaged(format: &str, cause: impl Argument) -> Error {
    Error::new(message!("image-damaged", "The {format} image is cut off or damaged: {cause}.", format, cause))
}

fn unsupported(feature: String) -> Error {
    Error::new(message!(
        "tiff-unsupported",
        "The TIFF image is stored in a way that is not read ({feature}). Save it with one channel of 16 or 32 bits, plain or with LZW or Deflate.",
        feature
    ))
}

fn is_a_picture(what: impl Argument) -> Error {
    Error::new(message!(
        "image-is-picture",
        "The image is a picture ({what}), not heights or depths. Export it with one channel of 16 bits.",
        what
    ))
}

fn pixel_count((width, height): (u32, u32), file: &[u8]) -> Result<usize> {
    let count = limits::POINTS.check(u64::from(width) * u64::from(height))?;
    if count == 0 || count as u64 > file.len() as u64 * MOST_PIXELS_IN_A_BYTE {
        return Err(Error::new(message!(
            "image-too-short",
            "The image is cut off or damaged: {width} × {height} pixels cannot be in {size} bytes.",
            width,
            height,
            size = file.len()
        )));
    }
    Ok(count)
}

/// Sensors mark a pixel that they could not measure with either end of its range.
fn counts<T: Into<f64>>(pixels: impl IntoIterator<Item = T>, marks: [f64; 2]) -> Vec<f64> {
    pixels.into_iter().map(Into::into).map(|count| if marks.contains(&count) { f64::NAN } else { count }).collect()
}

pub fn png(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    let mut image =
        png::Decoder::new(Cursor::new(bytes)).read_info().map_err(|error| damaged("PNG", text::brief(error)))?;
    let (size, layout) = (image.info().size(), image.output_color_type());
    if layout != (png::ColorType::Grayscale, png::BitDepth::Sixteen) {
        return Err(is_a_picture(message!(
            "image-layout",
            "{colours}, {bits} bits",
            colours = format!("{:?}", layout.0),
            bits = layout.1 as u8
        )));
    }
    let mut data = vec![0; pixel_count(size, bytes)? * 2];
    image.next_frame(&mut data).map_err(|error| damaged("PNG", text::brief(error)))?;
    reading.name_format("PNG, 16 bits");
    let values = counts(data.as_chunks().0.iter().map(|pair| u16::from_be_bytes(*pair)), [0.0, 65535.0]);
    interpret(Matrix { columns: size.0 as usize, values }, true, reading)
}

pub fn tiff(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    let fault = |error: tiff::TiffError| match error {
        tiff::TiffError::UnsupportedError(feature) => unsupported(text::brief(feature)),
        _ => damaged("TIFF", text::brief(error)),
    };
    let mut image = Decoder::new(Cursor::new(bytes)).map_err(fault)?;
    let (size, layout) = (image.dimensions().map_err(fault)?, image.colortype().map_err(fault)?);
    let bits = match layout {
        tiff::ColorType::Gray(bits @ (16 | 32 | 64)) => bits,
        tiff::ColorType::Gray(9..) | tiff::ColorType::Multiband { .. } => {
            return Err(unsupported(format!("{layout:?}")));
        }
        _ => return Err(is_a_picture(format!("{layout:?}"))),
    };
    let count = pixel_count(size, bytes)?;
    let mut allowed = Limits::default();
    allowed.decoding_buffer_size = (count * 8).max(1 << 24);
    allowed.intermediate_buffer_size = allowed.decoding_buffer_size;
    image = image.with_limits(allowed);
    // The library inverts an image that is shown white at zero, but the stored number is the measurement.
    let is_inverted = image.find_tag_unsigned(Tag::PhotometricInterpretation).map_err(fault)? == Some(0u16);
    let (values, is_counts) = match image.read_image().map_err(fault)? {
        DecodingResult::U16(pixels) if is_inverted => (counts(pixels.iter().map(|pixel| !pixel), [0.0, 65535.0]), true),
        _ if is_inverted => {
            return Err(Error::new(message!(
                "tiff-inverted",
                "The TIFF image is stored white at zero. Save it black at zero."
            )));
        }
        DecodingResult::U16(pixels) => (counts(pixels, [0.0, 65535.0]), true),
        DecodingResult::I16(pixels) => (counts(pixels, [-32768.0; 2]), true),
        DecodingResult::U32(pixels) => (counts(pixels, [0.0, u32::MAX.into()]), true),
        DecodingResult::I32(pixels) => (counts(pixels, [i32::MIN.into(); 2]), true),
        DecodingResult::F32(pixels) => (counts(pixels, [f64::NAN; 2]), false),
        DecodingResult::F64(pixels) => (pixels, false),
        DecodingResult::F16(pixels) => (counts(pixels, [f64::NAN; 2]), false),
        DecodingResult::I64(pixels) => (counts(pixels.iter().map(|&pixel| pixel as f64), [i64::MIN as f64; 2]), true),
        DecodingResult::U64(pixels) => (counts(pixels.iter().map(|&pixel| pixel as f64), [0.0, u64::MAX as f64]), true),
        _ => return Err(unsupported(format!("{layout:?}"))),
    };
    if values.len() != count {
        return Err(damaged(
            "TIFF",
            message!(
                "tiff-pixel-count",
                "{count} pixels were expected, and it holds {found}",
                count,
                found = values.len()
            ),
        ));
    }
    if image.more_images() {
        reading.warn(message!("image-first-only", "The file holds more than one image. Only the first was read."));
    }
    reading.name_format(message!(
        "format-tiff",
        "TIFF, {bits} bits{kind}",
        bits,
        kind = Message::label(if is_counts { "" } else { ", floating point" })
    ));
    let mut matrix = Matrix { columns: size.0 as usize, values };
    let stated = image.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|mark| text::number(mark.trim()));
    heights::blank(&mut matrix.values, stated);
    if !is_counts {
        heights::blank_marks(&mut matrix.values, |value| value);
        // In 32 bits, marks such as 99999.9999 are round numbers.
        let stray = heights::stray(&matrix.values, heights::range(matrix.values.iter().copied()));
        heights::blank(&mut matrix.values, stray.filter(|value| [1e4, 1e5, 1e6].contains(&value.abs())));
    }
    interpret(matrix, is_counts, reading)
}

fn interpret(matrix: Matrix, is_counts: bool, reading: &mut Reading) -> Result<Model> {
    let settings = reading.settings;
    let pixels = [matrix.columns, matrix.values.len() / matrix.columns];
    reading.uses(&["camera", "intrinsics", "image_step", "pitch"]);
    if settings.image_step.is_some() {
        // The step is in mm, whatever the unit setting says.
        reading.notes.unit = Some(1.0);
    }
    let step = settings.image_step.unwrap_or(1.0);
    if let Some(intrinsics) = intrinsics(pixels, reading)? {
        reading.fact("Image", message!("pixels", "{width} × {height} pixels", width = pixels[0], height = pixels[1]));
        reading.sensor = Some(Point3::origin());
        return Ok(Model::Cloud(unprojected(&matrix, intrinsics, step, settings.invalid_value)));
    }
    let model = heights::placed(matrix, [None; 2], step * reading.factor(), reading)?;
    if settings.pitch.is_none() {
        let message = message!(
            "image-meaning-needed",
            "The image does not say what it measures. For a depth camera's image, give the camera or its intrinsics fx, fy, cx, cy. For a height image, give the pitch and the height per count."
        );
        reading.obstacle =
            Some(Error::new(message).with_setting(if settings.image_step.is_some() { "pitch" } else { "intrinsics" }));
        let kinect =
            Fix { label: Message::label("Read as Kinect v2 depth"), setting: "camera", value: "kinect-v2".into() };
        reading.notes.fixes.extend((pixels == KINECT_PIXELS).then_some(kinect));
    } else if is_counts && settings.image_step.is_none() && settings.unit.is_none() {
        let message = message!(
            "image-step-needed",
            "The image does not say what height one count stands for. Give that step, in mm."
        );
        reading.obstacle = Some(Error::new(message).with_setting("image_step"));
        reading.notes.in_cells = true;
    }
    Ok(model)
}

fn intrinsics(pixels: [usize; 2], reading: &mut Reading) -> Result<Option<[f64; 4]>> {
    let [width, height] = pixels;
    match (reading.settings.intrinsics, reading.settings.camera) {
        (Some([fx, fy, ..]), _) if fx < 1.0 || fy < 1.0 => Err(Error::new(message!(
            "focal-lengths-invalid",
            "The focal lengths fx and fy are in pixels, and cannot be {fx} and {fy}.",
            fx,
            fy
        ))
        .with_setting("intrinsics")),
        (Some(given @ [_, _, cx, cy]), _) => {
            if !(0.0..width as f64).contains(&cx) || !(0.0..height as f64).contains(&cy) {
                reading.warn(message!(
"centre-outside-image",
"The centre {cx}, {cy} lies outside the image of {width} × {height} pixels. The order is fx, fy, cx, cy.",
cx,
cy,
width,
height
));
            }
            Ok(Some(given))
        }
        (None, Some(Camera::KinectV2)) if pixels == KINECT_PIXELS => {
            reading.warn(message!(
"kinect-typical",
"Typical Kinect v2 intrinsics were used, without lens distortion. Units differ by about 1%: give your own for accurate sizes."
));
            Ok(Some(KINECT_INTRINSICS))
        }
        (None, Some(Camera::KinectV2)) => {
            let message = message!(
                "kinect-size",
                "A Kinect v2 depth image is 512 × 424 pixels, and this one is {width} × {height}. Give its own intrinsics.",
                width,
                height
            );
            Err(Error::new(message).with_setting("intrinsics"))
        }
        (None, None) => Ok(None),
    }
}

fn unprojected(matrix: &Matrix, [fx, fy, cx, cy]: [f64; 4], step: f64, invalid: Option<f64>) -> Vec<Point3> {
    let point = |(index, &value): (usize, &f64)| {
        let depth = if value > 0.0 && !heights::is_same(value, invalid) { value * step } else { f64::NAN };
        let (column, row) = ((index % matrix.columns) as f64, (index / matrix.columns) as f64);
        Point3::new((column - cx) * depth / fx, (row - cy) * depth / fy, depth)
    };
    matrix.values.iter().enumerate().map(point).collect()
}
