//! A file of every format, damaged. Whatever opens has finite bounds.

use serde_json::json;

use super::{mutate, mutations, withstand};
use crate::{assert_refused, common, files, formats, preview};

fn is_judged(case: usize, bytes: &[u8]) -> bool {
    let settings = match case % 3 {
        0 => json!({}),
        1 => json!({"height": 2, "pitch": [1, -1], "unit": "m"}),
        _ => json!({"rotate": [0, 0, 30], "intrinsics": [9, 9, 1, 1]}),
    };
    match preview(bytes, settings) {
        Ok(preview) => serde_json::from_value::<[[f64; 3]; 2]>(preview.details["bounds"].clone()).is_ok(),
        Err(error) => error.to_string().starts_with("file: ") && error.to_string().len() < 2000,
    }
}

/// Reads damaged copies of `original`, each wrapped by `pack`.
fn survive(name: &str, original: Vec<u8>, pack: impl Fn(Vec<u8>) -> Vec<u8> + Send + 'static) {
    assert!(preview(pack(original.clone()), json!({})).is_ok(), "{name} is sound to start with");
    withstand(name, mutate::cuts(original.clone()).chain(mutate::copies(original, mutations())).map(pack), is_judged);
}

#[test]
#[ignore = "needs MELTPATH_CORPUS"]
fn small_files_of_the_corpus() {
    let within = |folder| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let small = within(common::corpus("")).flat_map(within).filter(|path| path.metadata().unwrap().len() < 60_000);
    let paths: Vec<_> = small.filter(|path| path.is_file()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let copies = mutate::copies(std::fs::read(&path).unwrap(), mutations() / 40);
        withstand(&path.file_name().unwrap().to_string_lossy(), copies, is_judged);
    }
}

macro_rules! plain {
    ($($name:ident: $bytes:expr,)*) => {$(
        #[test]
        fn $name() {
            survive(stringify!($name), $bytes.into(), |bytes| bytes);
        }
    )*};
}

plain! {
    stl_binary: common::stl(&files::triangles()),
    stl_ascii: files::ascii_stl(&files::triangles()),
    obj: files::obj(),
    ply_ascii: files::ply("ascii"),
    ply_binary: files::ply("binary_big_endian"),
    threemf_archive: files::zip(&files::threemf()),
    dxf_ascii: files::plate_dxf(),
    dxf_binary: files::binary_dxf(&files::plate_dxf(), true),
    svg: files::SVG,
    cli_ascii: files::cli("ascii"),
    cli_long: files::cli("long"),
    cli_short: files::cli("short"),
    slc: files::slc(),
    pcd_ascii: files::pcd("ascii"),
    pcd_binary: files::pcd("binary"),
    pcd_compressed: files::pcd("binary_compressed"),
    las: files::las(),
    laz_in_chunks: formats::LAZ[0],
    laz_in_layers: formats::LAZ[1],
    ptx: formats::PTX,
    sdf_ascii: formats::SDF,
    sdf_binary: formats::binary_sdf(),
    gzip: formats::gzip(files::obj().as_bytes()),
    labelled: format!("X unit: mm\nZ unit: 0.1 um\nName,Pos X,Pos Y,Z,Note\n,mm,mm,,\n{}Total,1,2,3,\n", files::points_csv().replace('\n', ",\nP1,").trim_end_matches("P1,").replacen("", "P0,", 1)),
    spaced: format!("# columns: id X coord Y coord Z coord\n{}", files::points_csv().replace(',', " ").replace('\n', " 7\n")),
    e57_pages: files::e57(),
    png: files::png(4, &files::PIXELS),
    tiff: files::tiff(),
    points: format!("Scan 3\nx [mm],y [mm],z [mm]\n{}", files::points_csv()),
    matrix: files::matrix_csv(""),
    small_matrix: ",0,0.5,1,1.5\n0,1,5,2,7\n2,3,,1,8\n4,9,2,2,1\n6,4,4,0,3\n",
    gocator: files::gocator(files::GOCATOR_PART),
    xlsx_archive: files::zip(&files::workbook(&[("Heights", &files::matrix_csv(""))])),
}

/// Checksums would stop nearly all damage to an archive, so its entries are damaged before packing.
fn survive_within(name: &str, entries: files::Entries, entry: usize) {
    survive(name, entries[entry].1.clone(), move |bytes| {
        let mut entries = entries.clone();
        entries[entry].1 = bytes;
        files::zip(&entries)
    });
}

#[test]
fn threemf_model() {
    survive_within("3MF", files::threemf(), 0);
}

#[test]
fn xlsx_sheet_and_workbook() {
    for entry in [0, 2] {
        survive_within(
            &format!("xlsx-{entry}"),
            files::workbook(&[("Heights", &format!("Title\n{}", files::matrix_csv("")))]),
            entry,
        );
    }
}

#[test]
fn e57_with_sound_checksums() {
    let castagnoli = |bytes: &[u8]| {
        !bytes.iter().fold(!0u32, |sum, &byte| {
            (0..8).fold(sum ^ u32::from(byte), |sum, _| (sum >> 1) ^ (0x82f6_3b78 * (sum & 1)))
        })
    };
    let content: Vec<u8> = files::e57().chunks(1024).flat_map(|page| page[..1020].to_vec()).collect();
    let length = content.len();
    survive("E57", content, move |mut content| {
        content.resize(length, b' ');
        content.chunks(1020).flat_map(|page| [page, &castagnoli(page).to_be_bytes()].concat()).collect()
    });
}

#[test]
fn a_vast_circle_is_refused_before_it_is_drawn() {
    for shape in
        [r#"<circle r="1e19"/>"#, r#"<ellipse rx="5" ry="1e38mm"/>"#, r#"<path d="M0 0A1e19 1e19 0 1 1 9 9"/>"#]
    {
        let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="9cm" height="9cm">{shape}</svg>"#);
        assert_refused(svg, &["too large for any drawing"]);
    }
}
