//! One matrix of heights among positions, titles and marks.

use serde_json::json;

use crate::*;

fn height(row: u32, column: u32) -> f64 {
    1.0 + f64::from(column) * 0.01 + f64::from(row) * 0.02 + f64::from((row * 7 + column * column) % 3) * 0.001
}

const RIGHT: [[f64; 3]; 2] = [[0.0, 0.0, 1.0], [9.5, 4.5, 1.371]];

fn matrix(cell: impl Fn(f64) -> String, side: impl Fn(u32) -> String) -> String {
    let cells = |row: u32| (0..20).map(|column| cell(height(row, column))).collect::<Vec<_>>().join(",");
    (0..10).map(|row| format!("{}{}\n", side(row), cells(row))).collect()
}

fn scaled(factor: f64) -> String {
    matrix(|value| ((value * factor * 1e6).round() / 1e6).to_string(), |_| String::new())
}

#[test]
fn positions_on_one_side_or_both_are_no_heights() {
    let top = (0..20).map(|column| (f64::from(column) * 0.5).to_string()).collect::<Vec<_>>().join(",");
    let placed = matrix(|value| value.to_string(), |row| format!("{},", f64::from(row) * 0.5));
    let named = matrix(|value| value.to_string(), |row| format!("Row {row},"));
    let plain = scaled(1.0);
    for text in [
        format!("{top}\n{plain}"),
        format!("0,{top}\n{placed}"),
        format!("20,{top}\n{placed}"),
        format!("x,{top}\n{named}"),
        matrix(|value| value.to_string(), |row| format!("{},", row + 1)),
        placed,
        plain,
    ] {
        let details = inspect_with(&text, json!({"pitch": [0.5, 0.5]}));
        assert_bounds(&details, RIGHT, 1e-9);
        assert_eq!([&details["points"], &details["warnings"]], [&json!(200), &json!([])], "{text}");
    }
    let timed = matrix(|value| value.to_string(), |row| format!("{},", 50 + row * row));
    let details = inspect_with(timed, json!({"pitch": [0.5, 0.5]}));
    assert_bounds(&details, RIGHT, 1e-9);
    assert!(warns(&details, "not evenly spaced"));
}

#[test]
fn titles_give_the_unit_of_heights_and_the_pitch() {
    let pitch = "XY Calibration,500,um\n";
    for text in [
        format!("# Channel: Height\n# Width: 10.00 mm\n# Height: 5000 µm\n# Value units: m\n{}", scaled(1e-3)),
        format!("XY calibration (nm/pixel),500000\nZ calibration (nm/digit),100\n\n{}", scaled(1e4)),
        format!("{pitch}Z Calibration,0.1,µm/digit\n{}", scaled(1e4)),
        format!("{pitch}Z Calibration,0.1,µm/digit\nUnit,mm\n{}", scaled(1.0)),
        format!("{pitch}Height in micrometres\n{}", scaled(1e3)),
    ] {
        let details = inspect(&text);
        assert_bounds(&details, RIGHT, 1e-9);
        assert_eq!(details["warnings"], json!([]), "{text}");
    }
    assert!(warns(&inspect(format!("{pitch}Z resolution,0.1,um\n{}", scaled(1e4))), "read as counts"));
    assert!(warns(&inspect(format!("{pitch}Z calibration,0.1,um\n{}", scaled(1.0))), "not whole counts"));
}

#[test]
fn marks_are_known_in_32_bits() {
    let tiff = |mark: f32| {
        let pixel = |at: u32| if at % 20 == 7 && at < 60 { mark } else { height(at / 20, at % 20) as f32 };
        let mut file = std::io::Cursor::new(Vec::new());
        let mut encoder = tiff::encoder::TiffEncoder::new(&mut file).unwrap();
        encoder
            .write_image::<tiff::encoder::colortype::Gray32Float>(20, 10, &(0..200).map(pixel).collect::<Vec<_>>())
            .unwrap();
        file.into_inner()
    };
    let pitch = json!({"pitch": [0.5, 0.5]});
    for mark in [-32.768, -99_999.999_9, 9_999.999_9, -999.999, -99.999, f64::from(f32::MIN)] {
        assert_eq!(inspect_with(tiff(mark as f32), pitch.clone())["missing"], 3, "{mark}");
    }
    assert_eq!(inspect_with(tiff(-7.3), json!({"pitch": [1, 1], "invalid_value": -7.3}))["missing"], 3);
    let marked = |mark: &str| scaled(1.0).replacen("1.011", mark, 1);
    assert_eq!(inspect_with(marked("-32.76800156"), pitch.clone())["missing"], 1);
    assert_eq!(inspect_with(format!("NODATA_value -1\n{}", marked("-1")), pitch.clone())["missing"], 1);
    let unknown = preview(marked("-5000"), pitch).unwrap();
    assert_eq!(first_fix(&unknown), json!({"invalid_value": -5000.0}));
}
