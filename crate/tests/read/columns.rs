//! One cloud under many headers. It is read right, and only what is doubtful is warned of.

use serde_json::{Value, json};

use crate::*;

const RIGHT: [[f64; 3]; 2] = [[0.5, 0.25, 1.0], [10.5, 8.25, 1.4]];

/// Thirty points, twice. In `row`, the letters stand for x, y, z, the row's number, and an id with gaps.
fn table(titles: &str, row: &str) -> String {
    let line = |at: u32| {
        let (column, line) = (f64::from(at % 6), f64::from(at / 6 % 5));
        let values = [("X", 0.5 + 2.0 * column), ("Y", 0.25 + 2.0 * line), ("Z", 1.0 + column * 0.04 + line * 0.05)];
        let row = values.iter().fold(row.to_owned(), |row, (axis, value)| row.replace(axis, &format!("{value:.3}")));
        row.replace('N', &(at + 1).to_string()).replace('G', &(100 + at * 3 + at % 2).to_string()) + "\n"
    };
    format!("{titles}\n{}", (0..60).map(line).collect::<String>())
}

#[track_caller]
fn read_right(text: &str, scale: [f64; 3]) -> Value {
    let details = preview(text, json!({})).unwrap_or_else(|error| panic!("{error}\n{text}")).details.into();
    let bounds: [[f64; 3]; 2] = serde_json::from_value(Value::clone(&details)["bounds"].take()).unwrap();
    let is_right = |end: usize| (0..3).all(|axis| (bounds[end][axis] / scale[axis] - RIGHT[end][axis]).abs() < 1e-9);
    assert!(is_right(0) && is_right(1) && details["points"] == 60, "{details}\n{text}");
    details
}

fn doubts(details: &Value) -> Vec<&Value> {
    // The sizes that units give are not in question here.
    details["warnings"].as_array().unwrap().iter().filter(|text| !text.as_str().unwrap().contains(" across")).collect()
}

#[test]
fn a_plain_header_is_obeyed_without_a_warning() {
    for (titles, row) in [
        ("# columns: x y z intensity", "X Y Z 200"),
        ("# Columns: z, y, x, intensity", "Z Y X 200"),
        ("FIELDS intensity x y z", "200 X Y Z"),
        ("VARIABLES = \"Deviation\" \"X\" \"Y\" \"Z\"", "0.1 X Y Z"),
        ("Point ID  X coord  Y coord  Z coord  Signal strength", "N X Y Z 9"),
        ("Point ID X Y Z", "G X Y Z"),
        ("x y z signal strength", "X Y Z 0.5"),
        ("Signal Pos Z Pos Y Pos X", "0.5 Z Y X"),
        ("Signal Z coord X coord Y coord", "0.5 Z X Y"),
        ("# the columns are i x y z", "7 X Y Z"),
        ("x,y,z", "N,X,Y,Z"),
        (",x,y,z", "G,X,Y,Z"),
        ("#,X,Y,Z", "G,X,Y,Z"),
        ("\"Normals:0\",\"Points:0\",\"Points:1\",\"Points:2\"", "0.1,X,Y,Z"),
        ("Name,Nominal X,Nominal Y,Nominal Z,Actual X,Actual Y,Actual Z", "pN,1,2,3,X,Y,Z"),
        ("Xnom;Xact;Xdev;Ynom;Yact;Ydev;Znom;Zact;Zdev", "1;X;0;2;Y;0;3;Z;0"),
        ("X Soll,Y Soll,Z Soll,X,Y,Z", "1,2,3,X,Y,Z"),
        ("Date,Time,Operator,Name,X,Y,Z", "2026-05-17,10:00:01,ab,pt,X,Y,Z"),
        ("Points,60,,\nName,X,Y,Z", "pN,X,Y,Z"),
        ("X,Y,Z\nfloat,float,float\n====,====,====", "X,Y,Z"),
        ("# made by scanner", "X Y Z"),
        ("Stylus 3 mm\nProbe radius (um),1500\nAngle unit: deg\nUnit under test: left bracket", "X,Y,Z"),
        ("X in Millimetern;Y in Millimetern;Z in Millimetern", "X;Y;Z"),
        ("Measured in lab\nX in part frame,Y in part frame,Z in part frame", "X,Y,Z"),
        ("", "X Y Z 200 12 13"),
    ] {
        let details = read_right(&table(titles, row), [1.0; 3]);
        assert!(doubts(&details).is_empty(), "{titles}: {details}");
    }
}

#[test]
fn a_guess_at_the_columns_is_told() {
    for (titles, row, words) in [
        ("", "N,X,Y,Z", "counts the rows"),
        ("", "G X Y Z 200", "counts the rows"),
        ("", "pt N 0 X Y Z", "counts the rows"),
        ("x,y,z", "X,Y,Z,0.5", "does not say plainly"),
        ("Point ID X Y Z Signal strength", "G X Y Z 9", "does not say plainly"),
        ("radius,theta,z", "X,Y,Z", "does not say plainly"),
        ("No,X,Y,Wert", "N,X,Y,Z", "No column is named z"),
        ("Nominal X,Nominal Y,Nominal Z", "X,Y,Z", "nominal"),
        ("x1,y1,z1,x2,y2,z2", "X,Y,Z,1,2,3", "could be x"),
        ("Origin,7,8,9\nName,X,Y,Z", "pN,X,Y,Z", "above the columns' names"),
        ("X [px],Y [px],Z [px]", "X,Y,Z", "not a known one"),
        ("Unit: furlong", "X,Y,Z", "not a known one"),
    ] {
        let details = read_right(&table(titles, row), [1.0; 3]);
        assert!(warns(&details, words), "{titles}: {details}");
    }
    let timed = table("", "N.25,X,Y,Z");
    assert_bounds(&inspect_with(&timed, first_fix(&preview(&timed, json!({})).unwrap())), RIGHT, 1e-9);
    assert!(warns(&inspect(table("", "N,X,Y")), "no z"));
}

#[test]
fn a_table_that_lacks_an_axis_is_refused() {
    for (titles, row, axis) in [
        ("index,x,y", "N,X,Y", "no z"),
        ("Punkt,x,y", "G,X,Y", "no z"),
        ("x y intensity", "X Y 7", "no z"),
        ("time,x,z", "N.5,X,Z", "no y"),
    ] {
        assert_eq!(assert_refused(table(titles, row), &[axis]).setting(), Some("columns"));
    }
}

#[test]
fn remarks_stay_and_summaries_go() {
    let labelled = table("Name,X,Y,Z,Note", "pN,X,Y,Z,");
    for remarked in [
        labelled.replacen("1.000,", "1.000,burr", 1),
        labelled.replacen("1.040,", "1.040,\"chip, 2 mm\"", 1),
        table("X,Y,Z", "X,Y,Z").replacen("1.040", "1.040,burr", 1),
        table("X Y Z", "X Y Z").replacen("1.040", "1.040 burr of 2 mm", 1),
        table("X,Y,Z,Note", "X,Y,Z,good").replacen("1.040,good", "1.040", 1),
        table("Note,X,Y,Z", ",X,Y,Z").replacen(",0.500", "burr,0.500", 1),
        table("X,Y,Z,I", "X,Y,Z,9").replacen("1.040,9", "1.040,over", 1),
    ] {
        assert!(doubts(&read_right(&remarked, [1.0; 3])).is_empty(), "{remarked}");
    }
    assert_refused(labelled.replacen("0.500", "about 0.5", 1), &["Line 2", "about 0.5"]);
    for footer in ["Total,165,127,36,", "Mean,5.5,4.2,1.2,\nMax,99,99,9,", "Schwerpunkt,50,40,9,", ",165,127,36,"] {
        assert!(warns(&read_right(&format!("{labelled}{footer}\n"), [1.0; 3]), "sum up"));
    }
    assert!(warns(&read_right(&(table("N,X,Y,Z", "N,X,Y,Z") + "Total,165,127,36\n"), [1.0; 3]), "footer"));
    let two = table("X,Y,Z", "X,Y,Z").replacen("1.040\n", "1.040\nSecond pass\n", 1);
    assert!(warns(&read_right(&two, [1.0; 3]), "between the rows"));
}

#[test]
fn units_are_found_wherever_they_stand() {
    let (inch, um) = ([25.4; 3], [0.001; 3]);
    for (titles, row, scale) in [
        ("X (in),Y (in),Z (in)", "X,Y,Z", inch),
        ("X in inches,Y in inches,Z in inches", "X,Y,Z", inch),
        ("x_um y_um z_um", "X Y Z", um),
        ("X / µm   Y / µm   Z / µm", "X Y Z", um),
        ("X in mm Y in mm Z in um I", "X Y Z 9", [1.0, 1.0, 0.001]),
        ("X [Mikrometer];Y [Mikrometer];Z [Mikrometer]", "X;Y;Z", um),
        ("X,Y,Z,I\ninch,inch,inch,counts", "X,Y,Z,9", inch),
        ("No,X,Y,Z\n,in,in,in", "N,X,Y,Z", inch),
        ("X Y Z\n[mm] [mm] [µm]", "X Y Z", [1.0, 1.0, 0.001]),
        ("X unit: mm\nY unit: mm\nZ unit: um\nX,Y,Z", "X,Y,Z", [1.0, 1.0, 0.001]),
        ("Units,mm,mm,um\nX,Y,Z", "X,Y,Z", [1.0, 1.0, 0.001]),
        ("# x, y in cm, z in µm\nX,Y,Z", "X,Y,Z", [10.0, 10.0, 0.001]),
        ("Length unit = Inches", "X Y Z", inch),
        ("Unit,in,", "X,Y,Z", inch),
        ("Unit: 1/100 mm", "X Y Z", [0.01; 3]),
        ("Einheit: Zentimeter", "X;Y;Z", [10.0; 3]),
        ("All coordinates in metres", "X Y Z", [1000.0; 3]),
        ("Name,X,Y,Z,Unit", "pN,X,Y,Z,inch", inch),
        ("", "X mm Y mm Z um", [1.0, 1.0, 0.001]),
        ("Name,X,Y,Z", "pN,X cm,Y cm,Zum", [10.0, 10.0, 0.001]),
    ] {
        let details = read_right(&table(titles, row), scale);
        assert!(doubts(&details).is_empty(), "{titles}: {details}");
    }
}

#[test]
fn a_doubtful_unit_is_told_and_can_be_overruled() {
    for (titles, scale, fixed) in [
        ("X,Y,Z (µm)", [1.0, 1.0, 0.001], 0.001),
        ("Z unit: inch", [1.0, 1.0, 25.4], 25.4),
        ("Bracket scan 3 (inch)", [25.4; 3], 1.0),
        ("Inch scan", [25.4; 3], 1.0),
    ] {
        let text = table(titles, "X,Y,Z");
        assert_eq!(doubts(&read_right(&text, scale)).len(), 1, "{titles}");
        let details = inspect_with(&text, first_fix(&preview(&text, json!({})).unwrap()));
        assert_bounds(&details, RIGHT.map(|end| end.map(|value| value * fixed)), 1e-9);
        assert!(doubts(&details).is_empty(), "{details}");
    }
    let set = inspect_with(table("No,X (in),Y (in),Z (in)", "N,X,Y,Z"), json!({"table_units": "mm,cm,0.1mm"}));
    assert_bounds(&set, [[0.5, 2.5, 0.1], [10.5, 82.5, 0.14]], 1e-9);
    assert_eq!(set["table"]["columns"], json!([2, 3, 4]));
    assert_eq!(set["table"]["units"], json!(["mm", "cm", "0.1mm"]));
    assert_eq!(set["table"]["rows"][1], json!(["2", "2.500", "0.250", "1.040"]));
    let refusal = common::refusal(preview(table("", "X,Y,Z"), json!({"table_units": "mm,mm"})));
    assert_eq!(refusal.setting(), Some("table_units"));
}
