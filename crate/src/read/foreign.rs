//! Files that people bring by mistake: what they are, and what to do.

use super::bytes::head;
use super::text;
use super::words::among;
use crate::{Error, Message};

/// How they start, and all that is said of them.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"11111", "a VTK voxel volume, not an SLC file of contour slices. Export its surface as STL"),
    (b"# vtk DataFile", "a VTK data set. Export its surface as STL or PLY"),
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the file that it stands for. Fetch that with \"git lfs pull\"",
    ),
    (b"%PDF", "a PDF document. Export the drawing as DXF or SVG"),
    (b"AC10", "an AutoCAD DWG drawing. Save it as DXF"),
    (b"\xff\xd8\xff", "a JPEG picture, which holds no heights. Export a 16-bit PNG or TIFF"),
    (b"GIF8", "a GIF picture, which holds no heights. Export a 16-bit PNG or TIFF"),
    (b"\x1f\x8b", "packed with gzip twice. Unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive. Unpack it first"),
    (b"Rar!", "a RAR archive. Unpack it first"),
    (b"glTF", "a glTF scene. Export it as STL, OBJ or 3MF"),
    (b"Kaydara FBX", "an FBX scene. Export it as STL, OBJ or 3MF"),
    (b"3D Geometry File Format", "a Rhino model. Export it as STEP or STL"),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid model. Export it as STEP"),
    (
        b"\xd0\xcf\x11\xe0",
        "an old Office or native CAD document. Save a workbook as xlsx or CSV, and a part as STEP or STL",
    ),
    (b"&ACCESS", "a KUKA robot program, not a part or a scan"),
    (b"DEFDAT", "a KUKA robot program, not a part or a scan"),
    (b"<!DOCTYPE html", "a web page, perhaps from a download that failed"),
    (b"<html", "a web page, perhaps from a download that failed"),
    (b"OFF\n", "an OFF mesh. Export it as STL, OBJ or PLY"),
    (b"OFF\r", "an OFF mesh. Export it as STL, OBJ or PLY"),
];

/// What a family of formats holds, and what to do.
const MESH: &str = "a mesh format that is not read. Export it as STL, OBJ or 3MF";
const CAD: &str = "a CAD format that is not read. Export it as STEP or STL";
const SCAN: &str = "a scan format that is not read. Export it as PLY, E57, SDF or CSV";
const PICTURE: &str = "a picture format, which holds no heights. Export a 16-bit PNG or TIFF";
const DRAWING: &str = "a drawing format that is not read. Export it as DXF or SVG";
const PACKED: &str = "an archive format that is not read. Unpack it first";
const DATA: &str = "a data format that is not read. Export the numbers as CSV";

/// A name, its family, and bytes that its first kilobyte holds: at its start, unless they follow a star.
const SIGNED: &[(&str, &str, &[u8])] = &[
    ("VRML", MESH, b"#VRML"),
    ("X3D", MESH, b"*<X3D"),
    ("AMF", MESH, b"*<amf"),
    ("COLLADA", MESH, b"*<COLLADA"),
    ("VTK", MESH, b"*<VTKFile"),
    ("FBX", MESH, b"; FBX"),
    ("USD", MESH, b"#usda"),
    ("USD", MESH, b"PXR-USDC"),
    ("BLEND", MESH, b"BLENDER"),
    ("DRACO", MESH, b"DRACO"),
    ("MSH", MESH, b"$MeshFormat"),
    ("OFF", MESH, b"COFF"),
    ("OFF", MESH, b"NOFF"),
    ("glTF", MESH, b"*\"asset\""),
    ("JT", CAD, b"* JT "),
    ("ACIS", CAD, b"ACIS BinaryFile"),
    ("ACIS", CAD, b"* ACIS "),
    ("CATIA", CAD, b"V5_CFV2"),
    ("PRT", CAD, b"#UGC:"),
    ("PRT", CAD, b"SPLMSSTR"),
    ("BREP", CAD, b"*CASCADE Topology"),
    ("SUR", SCAN, b"DIGITAL SURF"),
    ("SUR", SCAN, b"DSCOMPRESSED"),
    ("GWY", SCAN, b"GWYP"),
    ("GSF", SCAN, b"Gwyddion Simple Field"),
    ("VK4", SCAN, b"VK4_"),
    ("VK6", SCAN, b"VK6"),
    ("VK7", SCAN, b"VK7"),
    ("AL3D", SCAN, b"AliconaImaging"),
    ("MetroPro", SCAN, b"\x88\x1b\x03"),
    ("Zygo", SCAN, b"Zygo ASCII Data File"),
    ("OPD", SCAN, b"\x01\x00Directory"),
    ("TMD", SCAN, b"Binary TrueMap"),
    ("ROS", SCAN, b"#ROSBAG"),
    ("OpenEXR", SCAN, b"\x76\x2f\x31\x01"),
    ("WebP", PICTURE, b"*WEBPVP8"),
    ("HEIF", PICTURE, b"*ftypheic"),
    ("PostScript", DRAWING, b"%!PS"),
    ("Gerber", DRAWING, b"*%FSLA"),
    ("bzip2", PACKED, b"BZh"),
    ("xz", PACKED, b"\xfd7zXZ"),
    ("zstd", PACKED, b"\x28\xb5\x2f\xfd"),
    ("tar", PACKED, b"*ustar\0"),
    ("tar", PACKED, b"*ustar  \0"),
    ("HDF5", DATA, b"\x89HDF"),
    ("MATLAB", DATA, b"MATLAB "),
    ("NumPy", DATA, b"\x93NUMPY"),
    ("Parquet", DATA, b"PAR1"),
    ("NetCDF", DATA, b"CDF\x01"),
    ("SQLite", DATA, b"SQLite format"),
];

/// A name, its family, and how the name of one of the zip archive's entries ends.
const ZIPPED: &[(&str, &str, &str)] = &[
    ("X3P", SCAN, "md5checksum.hex"),
    ("PLUX", SCAN, "layer_0.raw"),
    ("AMF", MESH, ".amf"),
    ("USDZ", MESH, ".usdc"),
    ("FreeCAD", CAD, "guidocument.xml"),
    ("F3D", CAD, "manifest.dat"),
    ("NumPy", DATA, ".npy"),
];

/// Formats with no sure signature go by their extension, once nothing else fits.
const EXTENSIONS: &[(&str, &str)] = &[
    ("sldprt|sldasm|ipt|iam|prt|par|asm|catpart|jt|x_b|x_t|sat|skp", CAD),
    ("3ds|max|mb|ma|ctm|g3d", MESH),
    ("fls|zfs|rcp|rcs|rxp|zon|zdf|datx|plu|opdx|os3d|frt|cag|gprec|ptg", SCAN),
    ("bmp|pgm|ppm|psd", PICTURE),
];

pub fn refusal(what: &str) -> Error {
    Error::new(message!("file-is", "The file is {what}.", what = Message::label(what)))
}

fn of_family(name: &str, family: &str) -> Error {
    Error::new(message!("file-is-in", "The file is in {name}, {family}.", name, family = Message::label(family)))
}

pub fn by_content(start: &[u8]) -> Option<Error> {
    // Prose may mention a format, and a table has no markup.
    let may_search = !text::is_text(start) || start.starts_with(b"<") || start.starts_with(b"{");
    let is_there = |signature: &[u8]| match signature {
        [b'*', within @ ..] => {
            let is_own_line = matches!(within, b" ACIS " | b"CASCADE Topology" | b"%FSLA");
            (may_search || is_own_line) && head(start, 1024).windows(within.len()).any(|window| window == within)
        }
        _ => {
            start.starts_with(signature)
                && (signature.len() > 4 || signature.ends_with(b"OFF") || !text::is_text(start))
        }
    };
    let signed = || SIGNED.iter().find(|own| is_there(own.2)).map(|(name, family, _)| of_family(name, family));
    described(start).map(refusal).or_else(signed)
}

pub fn by_entries(names: &[String]) -> Option<Error> {
    let found = ZIPPED.iter().find(|own| names.iter().any(|name| name.to_lowercase().ends_with(own.2)));
    found.map(|(name, family, _)| of_family(name, family))
}

pub fn by_name(name: &str) -> Option<Error> {
    let extension = name.rsplit_once('.')?.1.to_lowercase();
    let (_, family) = EXTENSIONS.iter().find(|(list, _)| among(&extension, list))?;
    Some(of_family(&extension.to_uppercase(), family))
}

fn described(start: &[u8]) -> Option<&'static str> {
    let is_iges =
        start.get(..82).is_some_and(|line| line.windows(8).any(|field| field == b"S      1" || field == b"S0000001"))
            || start.starts_with(b"S      1")
            || start.starts_with(b"S0000001");
    let fits = |signature: &[u8]| {
        // A table may start with the digits that a VTK volume does.
        let whole = signature != b"11111" || (start.get(5) == Some(&b'\n') && !text::is_text(start));
        whole && head(start, signature.len()).eq_ignore_ascii_case(signature)
    };
    let known = FOREIGN.iter().find(|(signature, _)| fits(signature)).map(|(_, what)| *what);
    known.or(is_iges.then_some("an IGES model. Export it as STEP or STL"))
}
