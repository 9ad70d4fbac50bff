//! In the page, the rarer readers run in a second module. What crosses between the two must lose nothing.

use std::cell::Cell;

use meltpath::shell::extras::{send_by, serve};
use meltpath::{Job, Planner};

use crate::*;

thread_local! {
    static TRIPS: Cell<usize> = const { Cell::new(0) };
}

/// Asserts that the work takes the way to the second module, and gives the same there.
fn assert_same_apart<T: PartialEq + std::fmt::Debug>(work: impl Fn() -> T) {
    let here = work();
    TRIPS.set(0);
    send_by(Some(|task| {
        TRIPS.set(TRIPS.get() + 1);
        Some(serve(task))
    }));
    let apart = work();
    send_by(None);
    assert_eq!(here, apart);
    assert!(TRIPS.get() > 0, "{here:?}");
}

#[test]
fn files_read_the_same_apart() {
    let legacy = |text: String| encoding_rs::GBK.encode(&text).0.into_owned();
    let all = [
        files::zip(&files::threemf()),
        files::zip(&files::workbook(&[("Heights", &files::matrix_csv(""))])),
        files::plate_dxf().into(),
        files::binary_dxf(&files::plate_dxf(), true),
        legacy(format!("999\n底板图纸\n{}", files::plate_dxf())),
        files::SVG.into(),
        files::cli("long"),
        files::slc(),
        files::e57(),
        files::png(4, &files::PIXELS),
        files::tiff(),
        legacy(format!("x [毫米],y [毫米],z [毫米]\n{}", files::points_csv())),
    ];
    for bytes in &all {
        for settings in [json!({}), json!({"height": 0.1, "pitch": [0.3, 0.7], "scale": 1.0 / 3.0, "image_step": 0.1})]
        {
            for bytes in [&bytes[..], &bytes[..bytes.len() / 2]] {
                assert_same_apart(|| {
                    let shown = preview(bytes, settings.clone());
                    shown.map(|Preview { details, warnings, scene, .. }| (details, warnings, format!("{scene:?}")))
                });
            }
        }
    }
}

#[test]
fn a_project_packs_the_same_apart() {
    let (job, inputs) = meltpath::sample(Planner::Fill).unwrap();
    assert_same_apart(|| job.to_project(&inputs));
}

#[test]
fn no_sample_needs_the_second_module_and_no_other_file_is_read_without_it() {
    send_by(Some(|_| None));
    for &planner in Planner::ALL {
        let (job, inputs) = meltpath::sample(planner).unwrap();
        inputs.values().for_each(|input| drop(read::summarise(input, job.settings()).unwrap()));
    }
    assert_refused(files::SVG, &["not been loaded"]);
    assert_refused(b"x [\xb5m],y,z\n1,2,3\n", &["not been loaded"]);
    assert!(Job::new(Planner::Fill).to_project(&Default::default()).is_err());
    send_by(None);
}
