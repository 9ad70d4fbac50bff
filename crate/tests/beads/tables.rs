//! Tables of beads, however they were saved or typed.

use meltpath::shell::beads::{self, SingleBead};

use crate::{common, files};

const HEADER: &str = "power (W),speed (mm/s),feed (g/min),width (mm),height (mm)\n";
const BEADS: [[f64; 5]; 2] = [[1200.0, 10.0, 6.0, 2.125, 0.5], [900.0, 25.0, 4.5, 1.75, 0.25]];

fn values(bytes: &[u8]) -> Vec<[f64; 5]> {
    let table = beads::read(bytes, None).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes)));
    table.beads.iter().map(SingleBead::values).collect()
}

#[test]
fn every_spelling_gives_the_same_beads() {
    let rows = "1200,10,6,2.125,0.5\n900,25,4.5,1.75,0.25\n";
    let texts = [
        [HEADER, rows].concat(),
        ["\u{feff}Trial of 3 May, 316L\r\n\r\n# ", HEADER, rows, "\nMean,17.5,5.25,1.9,0.4\nCut by 2 saws\n"].concat(),
        [HEADER, "1200\t10\t6\t2,125\t0,5\n900 25 4,5 1,75 0,25"].concat(),
        [HEADER, "\"1,200\",10,6,2.125,0.5\n", HEADER, "# 1,2,3,4,5\n900 W,1.5 m/min,4.5,1750 µm,0.25 mm,,\n"].concat(),
        "Nr;Höhe [µm];Breite [µm];Leistung [kW];Vorschub [mm/min];Pulver [kg/h]\n#1;500;2.125;1,2;600;0,36\n#2;250;1.750;0,9;1.500;0,27".into(),
        "P (W) v (mm/s) F (g/min) W (mm) H (mm)\n1200 10 6 2.125 0.5\n900 25 4.5 1.75 0.25".into(),
        "Laser power  Feed rate  Powder flow  Bead width  Bead height\nW  m/min  g/s  mm  mm\n1200  0.6  0.1  2.125  0.5\n900  1.5  0.075  1.75  0.25".into(),
        "power_w,speed_mm_per_s,feed_g_min,width_mm,height_mm,width std (mm),layer height (mm),gas (l/min),note\n1200,10,6,2.125,0.5,0.1,1,8,\"good, even\"\n900,25,4.5,1.75,0.25,0.1,1,8,".into(),
        ["激光功率(W),扫描速度（mm/s）,送粉率/(g·min-1),熔道宽度/mm,熔道高度/mm\n", rows].concat(),
        "| power in W | speed in mm/s | feed in g/min | width in mm | height in mm |\n|---|---|---|---|---|\n| 1200 | 10 | 6 | 2.125 | 0.5 |\n| 900 | 25 | 4.5 | 1.75 | 0.25 |".into(),
        [HEADER, "1200,10,6,2.125,0.5\nW (um)\tH (um)\tP (kW)\tv (m/min)\tF (g/min)\n1750\t250\t0.9\t1.5\t4.5"].concat(),
        beads::as_text(&BEADS.map(SingleBead::new)),
    ];
    for text in &texts {
        assert_eq!(values(text.as_bytes()), BEADS, "{text}");
        assert!(beads::is_table(text.as_bytes()), "{text}");
    }
    let wide: Vec<u8> = texts[1].encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(values(&wide), BEADS);
    assert_eq!(values(&files::zip(&files::workbook(&[("Notes", "1,2,3"), ("Beads", &texts[0])]))), BEADS);
    assert!(!beads::is_table(b"x,y,height,power,width\n1,2,3,4,5\n"));
}

#[test]
fn beads_that_were_not_measured_are_left_out_by_line() {
    let text = [HEADER, "500,10,6,,\n1200,10,6,2.125,0.5\n300,50,2,0,0\n300,40,2,0.4,n/a\n"].concat();
    let table = beads::read(text.as_bytes(), None).unwrap();
    assert_eq!(table.beads, [SingleBead::new(BEADS[0])]);
    assert!(table.warnings[0].message.ends_with("lines 2, 4, 5."));
}

#[test]
fn what_cannot_be_read_is_refused_by_its_cause() {
    let row = |row: &str| [HEADER, row].concat();
    let header = |from: &str, to: &str| HEADER.replace(from, to) + "1200,10,6,2.1,0.5,2\n";
    let cases = [
        (String::new(), "needs a header"),
        ("1200,10,6,2.1,0.5".into(), "needs a header"),
        (header("(g/min)", "(rpm)"), "Line 1: The header \"feed (rpm)\" gives no known unit"),
        (header("speed (mm/s)", "speed"), "The header \"speed\" gives no known unit"),
        (header("height (mm)", "height (0.1 mm)"), "gives no known unit"),
        (header("height (mm)", "depth (mm)"), "Bead height has no column"),
        (header("\n", ",top width (mm)\n"), "may be in \"width (mm)\" or in \"top width (mm)\""),
        (row("1200,10,6,2100,500"), "Line 2: Bead width is 2100 mm, outside 0.01 to 75 mm. Check the unit"),
        (row("1200,-10,6,2.1,0.5"), "Speed is -10 mm/s"),
        (row("1200,10,6,2,1,0,5"), "Line 2: The row has 7 cells under 5 headers"),
        (row("1200,10,six,2.1,0.5"), "Line 2: \"feed (g/min)\": \"six\" is no number"),
        (row("1200,,6,2.1,0.5"), "Line 2: \"speed (mm/s)\""),
        (row("\"1,200\",10,6,2,1"), "may be a decimal mark or may group thousands"),
        (
            row("moc (W),prędkość (mm/min),proszek (g/min),s (mm),wys (mm)\n1200,600,6,2.1,0.5"),
            "Line 2: Bead width has no",
        ),
        (row("power,speed,feed,width,height\n1200,600,6,2.1,0.5"), "Line 2: The header \"power\" gives no known unit"),
        (row("1200,10,6,,"), "No row of the table has both"),
        (row(&"1200,10,6,2.1,0.5\n".repeat(1001)), "up to 1000"),
        ("\0\u{1}\u{2}binary".into(), "must be text"),
    ];
    for (text, words) in cases {
        let refusal = common::refusal(beads::read(text.as_bytes(), None)).to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let bare = "power (W),speed (mm/s),feed (g/min),width,height\n1200,10,6,2125,500";
    assert_eq!(beads::read(bare.as_bytes(), Some(0.001)).unwrap().beads, [SingleBead::new(BEADS[0])]);
}

#[test]
fn no_damage_panics() {
    let (text, mut random) =
        ([HEADER, "1200,10,6,2.125,0.5\n900 W;25;4,5;１.75;0.25 mm\n"].concat(), fastrand::Rng::with_seed(1));
    let marks: Vec<char> = "0９.,;\t |\"#-e(µ宽\n".chars().collect();
    for _ in 0..2000 {
        let mut letters: Vec<char> = text.chars().collect();
        for _ in 0..3 {
            let at = random.usize(..letters.len());
            letters[at] = marks[random.usize(..marks.len())];
        }
        if let Ok(table) = beads::read(String::from_iter(letters).as_bytes(), None) {
            assert!(table.beads.iter().all(|bead| bead.check().is_ok()));
        }
    }
}
