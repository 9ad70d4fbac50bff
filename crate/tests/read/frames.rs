//! Frames and backgrounds round a part, and drawings that are not what they seem.

use std::f64::consts::PI;

use serde_json::json;

use crate::files::dxf;
use crate::*;

fn rectangle(layer: &str, [x, y, width, height]: [f64; 4]) -> String {
    let (right, top) = (x + width, y + height);
    format!("0=LWPOLYLINE 8={layer} 70=1 10={x} 20={y} 10={right} 20={y} 10={right} 20={top} 10={x} 20={top} ")
}

fn drawing(entities: &str) -> String {
    dxf("", "", "", entities)
}

fn svg(shapes: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="100mm" viewBox="0 0 200 100">{shapes}</svg>"#
    )
}

const PART: [f64; 4] = [0.0, 0.0, 100.0, 60.0];

#[test]
fn a_layer_named_as_a_frame_is_left_out_and_can_be_brought_back() {
    for layer in ["FRAME", "A3_Border", "Rahmen", "TitleBlock"] {
        let text = drawing(&(rectangle(layer, [-20.0, -20.0, 250.0, 150.0]) + &rectangle("0", PART)));
        let shown = preview(&text, json!({})).unwrap();
        assert_eq!(shown.details["area"], 6000.0);
        assert_eq!(inspect_with(&text, first_fix(&shown))["area"], 31_500.0);
    }
}

#[test]
fn a_likely_frame_is_warned_of_with_a_fix() {
    let part = rectangle("0", PART);
    let sheet = rectangle("0", [-50.0, -50.0, 297.0, 210.0]);
    let white_on_grey = r##"<rect width="200" height="100" fill="#ddd"/><rect x="9" y="9" width="100" height="60"/>"##;
    for text in [
        drawing(&(sheet.clone() + &part)),
        drawing(&(sheet + &rectangle("0", [-40.0, -40.0, 277.0, 190.0]) + &part)),
        drawing(&(rectangle("0", [-9.0, -9.0, 390.0, 277.0]) + &part)),
        drawing(&(rectangle("L7", [-9.0, -9.0, 333.0, 222.0]) + &part)),
        svg(white_on_grey),
    ] {
        let details = inspect_with(&text, first_fix(&preview(&text, json!({})).unwrap()));
        assert_near(&details["area"], 6000.0, 0.01);
        assert_eq!(details["warnings"], json!([]), "{text}");
    }
}

#[test]
fn a_plate_with_holes_is_no_frame() {
    let window = [10.0, 10.0, 20.0, 20.0];
    for text in [
        drawing(&(rectangle("0", PART) + &rectangle("0", window))),
        drawing(&(rectangle("Frame", PART) + &rectangle("Holes", window))),
        drawing(&(rectangle("Outline", PART) + "0=CIRCLE 8=M6 10=9 20=9 40=3")),
        svg(r#"<rect width="200" height="100"/><rect x="9" y="9" width="20" height="20" fill="white"/>"#),
    ] {
        let details = inspect(&text);
        assert_eq!([&details["holes"], &details["warnings"]], [&json!(1), &json!([])], "{text}");
    }
}

#[test]
fn what_cannot_be_seen_in_an_svg_is_no_outline() {
    for paint in [
        r#"fill="white""#,
        r#"fill-opacity="0""#,
        r#"fill="transparent""#,
        r#"fill="none""#,
        r##"style="fill:#fff;stroke:none""##,
    ] {
        let details = inspect(svg(&format!(
            r#"<rect width="100%" height="100%" {paint}/><rect x="9" y="9" width="100" height="60"/>"#
        )));
        assert_near(&details["area"], 6000.0, 0.01);
        assert_eq!(details["warnings"], json!([]));
    }
}

#[test]
fn a_click_leaves_out_the_nearest_outline_however_the_drawing_is_placed() {
    let text = drawing(&(rectangle("0", PART) + &rectangle("0", [10.0, 10.0, 20.0, 20.0])));
    let mut placed = json!({"unit": "cm", "rotate": [0, 0, 90]});
    let changes =
        read::leave_out(&Input::new("file", text.clone().into_bytes()), &settings(&placed), [-150.0, 95.0]).unwrap();
    assert_eq!(changes["leave_out"], json!([10.0, 15.0]));
    placed["leave_out"] = changes["leave_out"].clone();
    assert_near(&inspect_with(&text, placed)["area"], 600_000.0, 1e-3);
    assert!(warns(&inspect_with(&text, json!({"leave_out": [60, 30]})), "No outline passes near"));
}

#[test]
fn an_ellipse_closes_however_its_full_turn_was_rounded() {
    for end in ["6.28", "6.283", "6.2832", "6.28319", "6.3"] {
        let details =
            inspect(drawing(&format!("{}0=ELLIPSE 10=50 20=30 11=20 21=0 40=0.5 41=0 42={end}", rectangle("0", PART))));
        assert_near(&details["area"], 6000.0 - PI * 200.0, 1.0);
        assert_eq!(details["warnings"], json!([]));
    }
}

#[test]
fn outlines_in_paper_space_or_upright_are_named() {
    let details = inspect(drawing(&(rectangle("0", PART) + "67=1")));
    assert!(details["area"] == 6000.0 && warns(&details, "layout"));
    assert_refused(drawing(&(rectangle("0", PART) + "210=0 220=-1 230=0")), &["upright"]);
    assert_refused(drawing("0=LINE 11=9 21=9  0=LINE 10=9 20=9 11=9 21=9 31=5  0=LINE 10=9 20=9 30=5"), &["upright"]);
}

#[test]
fn a_small_drawing_that_asks_for_millions_is_refused() {
    let bar = |name: &str, size: [f64; 4]| format!("0=BLOCK 2={name} {} 0=ENDBLK ", rectangle("0", size));
    let blocks = bar("A", [-1.0, 0.0, 2001.0, 0.5]) + &bar("B", [0.0, -1.0, 0.5, 2001.0]);
    assert_refused(dxf("", "", &blocks, "0=INSERT 2=A 71=2000 45=1  0=INSERT 2=B 70=2000 44=1"), &["crossings"]);
    let group =
        |level: u32| format!(r#"<g id="a{level}">{}</g>"#, format!(r##"<use href="#a{}"/>"##, level - 1).repeat(10));
    let (path, groups) = ("L1 1L2 0".repeat(5000), (1..5).map(group).collect::<String>());
    assert_refused(
        svg(&format!(r##"<defs><path id="a0" d="M0 0{path}"/>{groups}</defs><use href="#a4"/>"##)),
        &["the limit"],
    );
}
