//! PTX, SDF, LAZ and gzip, what mesh and slice files say beside their shapes, and formats that are not read.

use std::io::Write;

use serde_json::json;

use crate::*;

/// Written by LASzip 3.5, in point formats 3 and 7: 300 × 167 points 0.1 apart, with z = 1 + x / 10. Each has two chunks.
pub const LAZ: [&[u8]; 2] = [include_bytes!("laz/chunks.laz"), include_bytes!("laz/layers.laz")];

/// The second scan is turned a quarter about z, and shifted.
pub const PTX: &str = "2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 2 3 0.5\n0 0 0 0.5\n\
    1\n1\n100 0 5\n0 1 0\n-1 0 0\n0 0 1\n0 1 0 0\n-1 0 0 0\n0 0 1 0\n100 0 5 1\n30 10 1 0.5 9 9 9\n";

pub const SDF: &str = "aISO-1.0\nManufacID = test\nNumPoints = 3\nNumProfiles = 2\nXscale = 5.0E-4\nYscale = 2.0E-3\n\
    Zscale = 1.0E-6\nDataType = 5\n*\n100 200 BAD 400\n500 600\n*\nNote = 7\n*\n";

pub fn binary_sdf() -> Vec<u8> {
    let (start, counts) = (format!("{:42}", "bISO-1.0").into_bytes(), [3u16, 2].map(u16::to_le_bytes).concat());
    let scales = [5e-4, 2e-3, 1e-6, -1.0].map(f64::to_le_bytes).concat();
    [start, counts, scales, vec![0, 5, 0], [100, 200, i16::MIN, 400, 500, 600].map(i16::to_le_bytes).concat()].concat()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn ptx_scans_are_placed_by_their_poses() {
    for bytes in tables::savings(PTX) {
        let details = inspect(bytes);
        assert_bounds(&details, [[1.0, 2.0, 3.0], [90.0, 30.0, 6.0]], 0.0);
        assert_eq!([&details["points"], &details["missing"]], [2, 1]);
    }
    assert_refused(PTX.replacen("2\n1\n", "2\n9\n", 1), &["a point"]);
}

#[test]
fn sdf_is_in_metres_in_both_forms() {
    for bytes in [tables::savings(SDF), vec![binary_sdf()]].concat() {
        let details = inspect(bytes);
        assert_bounds(&details, [[0.0, 0.0, 0.1], [1.0, 2.0, 0.6]], 1e-12);
        assert_eq!([&details["missing"], &details["warnings"]], [&json!(1), &json!([])]);
    }
    assert_refused(SDF.replace(" 600", ""), &["cut off", "point 6 of 6"]);
}

#[test]
fn laz_gives_the_points_that_were_packed() {
    for bytes in LAZ {
        let meltpath::shell::Shape::Points(points) = &preview(bytes, json!({})).unwrap().scene.items[0].shape else {
            panic!()
        };
        assert_eq!(points.len(), 50_100);
        for (point, at) in points.iter().zip(0..) {
            let [x, y] = [at % 300, at / 300].map(|step| f64::from(step) * 0.1);
            assert!((point.x - x).abs() + (point.y - y).abs() + (point.z - 1.0 - x / 10.0).abs() < 1e-9, "{at}");
        }
        assert_refused(&bytes[..bytes.len() - 400], &["cut off"]);
    }
}

#[test]
fn las_heights_may_have_a_unit_of_their_own() {
    let with = |id: u16, data: &[u8]| {
        let plain = files::las();
        let mut bytes = [&plain[..281], data, &plain[297..]].concat();
        bytes[96..100].copy_from_slice(&(281 + data.len() as u32).to_le_bytes());
        bytes[245..249].copy_from_slice(&[id, data.len() as u16].map(u16::to_le_bytes).concat());
        inspect(bytes)
    };
    let keys = |keys: &[u16]| {
        with(34735, &[&[1, 1, 0, 2], keys].concat().into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
    };
    let text = r#"COMPD_CS["a",PROJCS["b",GEOGCS["c",UNIT["degree",0.0174532925]],UNIT["foot",0.3048]],VERT_CS["d",UNIT["metre",1]]]"#;
    for details in [keys(&[3076, 0, 1, 9002, 4099, 0, 1, 9001]), with(2112, text.as_bytes())] {
        assert_bounds(&details, files::BOX.map(|[x, y, z]| [(x + 100.0) * 304.8, y * 304.8, z * 1000.0]), 1e-6);
    }
    assert!(warns(&keys(&[3072, 0, 1, 2263]), "not its unit"));
    assert!(warns(&keys(&[1024, 0, 1, 2]), "degrees"));
}

#[test]
fn a_gzip_file_reads_as_its_content_within_a_limit() {
    for bytes in [files::obj().into_bytes(), files::ply("binary_big_endian"), common::stl(&files::triangles())] {
        assert_eq!(inspect(gzip(&bytes)), inspect(&bytes));
    }
    assert_refused(&gzip(files::obj().as_bytes())[..40], &["gzip", "cut off"]);
    assert_refused(gzip(&vec![b' '; 40 << 20]), &["200 times"]);
}

#[test]
fn a_mesh_comment_gives_the_unit_only_if_it_says_so() {
    let top = |comment: &str| {
        inspect(format!("# {comment}\n{}", files::obj()))["bounds"][1][0].as_f64().unwrap() / files::BOX[1][0]
    };
    assert_eq!(top("This file uses centimeters as units for non-parametric coordinates."), 10.0);
    assert_eq!(top("1 unit = 1 inch"), 25.4);
    assert_eq!(top("Made in Blender (m) for a 3 inch pipe"), 1.0);
}

#[test]
fn a_3mf_is_taken_at_its_word() {
    let packed = |objects: &str, items: &str, required: &str| {
        let model = String::from_utf8(files::model("millimeter", objects, items)).unwrap();
        files::zip(&vec![("3D/3dmodel.model", model.replace(r#"xmlns:p="p""#, required).into_bytes())])
    };
    let item = r#"<item objectid="1"/>"#;
    let details = inspect(packed(
        "",
        &format!(r#"{item}<item objectid="1" printable="0" transform="1 0 0 0 1 0 0 0 1 99 0 0"/>"#),
        "",
    ));
    assert_bounds(&details, files::BOX, 0.0);
    assert!(warns(&details, "not to be printed"));
    assert_refused(packed("", item, r#"xmlns:q="urn:other" requiredextensions="q""#), &["requires", "urn:other"]);
    let production =
        r#"xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06" requiredextensions="p""#;
    assert_bounds(&inspect(packed("", item, production)), files::BOX, 0.0);
    let many =
        format!(r#"<object id="2"><components>{}</components></object>"#, r#"<component objectid="1"/>"#.repeat(700));
    assert_refused(packed(&many, &r#"<item objectid="2"/>"#.repeat(700), ""), &["triangles in copies"]);
}

#[test]
fn a_cli_contour_with_its_own_id_is_a_hole_if_it_is_flagged_as_one() {
    let file = |flag: u8| {
        let layer = |z: u8| {
            format!(
                "$$LAYER/{z}\n$$POLYLINE/1,1,5,0,0,40,0,40,40,0,40,0,0\n$$POLYLINE/2,{flag},5,10,10,10,30,30,30,30,10,10,10\n"
            )
        };
        inspect(format!(
            "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$HEADEREND\n$$GEOMETRYSTART\n{}{}$$GEOMETRYEND\n",
            layer(1),
            layer(2)
        ))
    };
    assert_eq!([&file(0)["volume"], &file(0)["warnings"]], [&json!(2400.0), &json!([])]);
    assert!(file(1)["volume"] == 3200.0 && warns(&file(1), "within that of another part"));
}

#[test]
fn known_formats_that_are_not_read_are_named() {
    assert_refused("#VRML V2.0 utf8\npoint [\n0 0 0\n1 0 0\n0 1 0\n1 1 1\n]", &["VRML", "STL"]);
    assert_refused("<?xml version=\"1.0\"?>\n<amf unit=\"inch\"></amf>", &["AMF"]);
    assert_refused(b"DIGITAL SURF\0\0\x01", &["SUR", "scan"]);
    assert_refused(b"\x93NUMPY\x01\0", &["NumPy"]);
    assert_refused(files::zip(&vec![("main.xml", vec![]), ("md5checksum.hex", vec![])]), &["X3P"]);
    let mut tiff = files::tiff();
    let compression = tiff.windows(4).position(|tag| tag == [3, 1, 3, 0]).unwrap();
    tiff[compression + 8..compression + 10].copy_from_slice(&34925u16.to_le_bytes());
    assert_refused(tiff, &["stored in a way that is not read"]);
}
