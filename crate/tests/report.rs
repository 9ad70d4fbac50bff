//! `report.html`, read back by a scanner of its own.

mod common;

use std::io::Cursor;

use base64::{Engine, engine::general_purpose::STANDARD};
use meltpath::{Format, Input, Inputs, Job, Plan, Planner};
use serde_json::{Value, json};

const HOSTILE: &str = "<script>alert(1)</script><img src=x onerror=\"a\">&amp;'.stl";

fn html(plan: &Plan) -> String {
    let files = plan.write(Format::Html).unwrap();
    assert_eq!(files[0].name, "report.html");
    String::from_utf8(files[0].bytes.clone()).unwrap()
}

/// Each opening tag, with the text that follows it.
fn tags(html: &str) -> Vec<(&str, String)> {
    let parts = html.split('<').skip(1).map(|part| part.split_once('>').expect("a tag is not closed"));
    let unescaped = |text: &str| text.trim().replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    parts.filter(|(tag, _)| !tag.starts_with('/')).map(|(tag, text)| (tag, unescaped(text))).collect()
}

/// The texts of each table row, joined by bars, with its opening tag.
fn rows(html: &str) -> Vec<String> {
    let row = |row: &str| {
        let row = format!("<tr{}", row.split("</tr>").next().unwrap());
        let found = tags(&row);
        let texts = found.iter().map(|(_, text)| text.as_str()).filter(|text| !text.is_empty());
        [found[0].0].into_iter().chain(texts).collect::<Vec<_>>().join("|")
    };
    html.split("<tr").skip(1).map(row).collect()
}

struct Picture {
    width: usize,
    pixels: Vec<[u8; 3]>,
    /// Pixels in a millimetre, by its scale bar.
    scale: f64,
}

fn pictures(html: &str) -> Vec<Picture> {
    let between = |text: &str, from: &str, to: &str| -> String {
        text.split_once(from).unwrap().1.split_once(to).unwrap().0.to_owned()
    };
    let picture = |rest: &str| {
        let bytes = STANDARD.decode(rest.split('"').next().unwrap()).unwrap();
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
        let mut data = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut data).unwrap().width as usize;
        reader.finish().unwrap();
        let [bar, length] = [between(rest, ",-8v8h", "v"), between(rest, "translate=\"no\">", " mm")];
        Picture {
            width,
            pixels: data.as_chunks().0.to_vec(),
            scale: bar.parse::<f64>().unwrap() / length.parse::<f64>().unwrap(),
        }
    };
    html.split("data:image/png;base64,").skip(1).map(picture).collect()
}

fn is_coloured(pixel: &[u8; 3]) -> bool {
    pixel.iter().max().unwrap() - pixel.iter().min().unwrap() > 50
}

fn block_file(size: [f64; 3]) -> Vec<u8> {
    let corner = |bits: usize| [0, 1, 2].map(|axis| size[axis] * (bits >> axis & 1) as f64);
    let quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = quads.map(|[a, b, c, d]| [[a, b, c], [a, c, d]].map(|corners| corners.map(corner)));
    common::stl(triangles.as_flattened())
}

/// A block from the origin, under this name, in this cell.
fn block(name: &str, size: [f64; 3], cell: Option<Value>) -> Plan {
    let inputs = Inputs::from([("part".to_owned(), Input::new(name, block_file(size)))]);
    let mut job = Job::new(Planner::Fill);
    job.set("spacing", 1.25).unwrap();
    if let Some(cell) = cell {
        job.set_cell(&json!({ "version": 1, "cell": cell }).to_string()).unwrap();
    }
    meltpath::plan(&job, &inputs, &|_, _| true).unwrap()
}

#[test]
fn each_sample_has_its_inputs_settings_figures_warnings_and_pictures() {
    for &planner in Planner::ALL {
        let (job, inputs) = meltpath::sample(planner).unwrap();
        let plan = meltpath::plan(&job, &inputs, &|_, _| true).unwrap();
        let (html, report) = (html(&plan), common::report(&plan));
        // Left there for a person to look at.
        std::fs::write(format!("{}/{}.html", env!("CARGO_TARGET_TMPDIR"), planner.name()), &html).unwrap();
        let (rows, tags) = (rows(&html), tags(&html));
        let has_row = |start: &str, end: &str| rows.iter().any(|row| row.contains(start) && row.ends_with(end));
        let has_text = |wanted: &str| tags.iter().any(|(_, text)| text == wanted);

        assert!(
            has_row("|Toolpath digest|", plan.digest()) && has_row("|Meltpath version|", env!("CARGO_PKG_VERSION"))
        );
        for input in inputs.values() {
            assert!(
                has_row(&format!("|{}|", input.name()), &format!("|{}|{}", input.bytes().len(), input.sha256())),
                "{rows:?}"
            );
        }
        for setting in job.settings().declared().iter().filter(|setting| setting.main && setting.unset.is_empty()) {
            let is_idle = setting.default == json!([]);
            assert!(is_idle || has_row(&format!("|{}|", setting.label), ""), "{}", setting.label);
        }
        for figure in report["figures"].as_array().unwrap() {
            let label = format!("tr|{}|", figure["label"].as_str().unwrap());
            let row =
                rows.iter().find(|row| row.starts_with(&label) && row.ends_with(figure["basis"].as_str().unwrap()));
            let cells: Vec<&str> = row.expect(&label).split('|').collect();
            let larger = [("min", 60.0), ("h", 3600.0), ("m", 1e3), ("kg", 1e3), ("cm²", 1e2), ("cm³", 1e3)];
            let unit = larger.iter().find(|(unit, _)| *unit == cells[3]).map_or(1.0, |(_, size)| *size);
            let shown = unit * cells[2].replace('−', "-").parse::<f64>().unwrap();
            let (share, least) = if figure["basis"] == "simulated" { (0.05, 0.05) } else { (0.005, 0.005) };
            let miss = (shown - figure["value"].as_f64().unwrap()).abs();
            assert!(miss <= f64::max(share * shown.abs(), least), "{label}: {shown}");
        }
        let lead = self::rows(html.split_once("</header>").unwrap().0.split_once("class=lead").unwrap().1);
        let has_top = report["figures"].as_array().unwrap().iter().any(|figure| figure["key"] == "top_error");
        assert!(lead.len() == 5 && lead.iter().any(|row| row.starts_with("tr|Time|")), "{lead:?}");
        assert_eq!(lead[0].starts_with("tr|Worst height error of the top|"), has_top);
        assert!(has_text(report["note"].as_str().unwrap()) && plan.warnings().all(has_text));
        assert!(plan.scene().charts.iter().all(|chart| has_text(chart.title)));
        assert!(plan.scene().tables.iter().all(|table| {
            table
                .rows
                .iter()
                .all(|row| has_row("tr|", &row.iter().map(|cell| cell.as_str()).collect::<Vec<_>>().join("|")))
        }));
        assert!(plan.scene().colourings.iter().all(|field| field.scale.unit.is_empty() || has_text(field.scale.title)));

        let pictures = pictures(&html);
        assert!(pictures.len() >= 3 && html.len() < 2_000_000, "{planner:?}: {} bytes", html.len());
        for picture in &pictures[..2] {
            let coloured = picture.pixels.iter().filter(|pixel| is_coloured(pixel)).count();
            assert!(coloured * 100 > picture.pixels.len(), "{planner:?}");
        }
        assert!(tags.iter().all(|(tag, _)| tag.starts_with("image") || !tag.contains("NaN") && !tag.contains("inf")));
    }
}

#[test]
fn a_layer_measures_what_its_scale_bar_says() {
    let picture = &pictures(&html(&block("block.stl", [40.0, 20.0, 1.2], None)))[1];
    let coloured = || picture.pixels.iter().enumerate().filter(|(_, pixel)| is_coloured(pixel)).map(|(index, _)| index);
    let extent = |along: &dyn Fn(usize) -> usize| {
        (coloured().map(along).max().unwrap() - coloured().map(along).min().unwrap()) as f64 / picture.scale
    };
    let size = [extent(&|index| index % picture.width), extent(&|index| index / picture.width)];
    // The outer bead is drawn a little inside the outline.
    assert!((size[0] - 39.5).abs() < 0.5 && (size[1] - 19.5).abs() < 0.5, "{size:?}");
    assert!(picture.pixels.contains(&[0x0a, 0x80, 0x43]), "no start is marked");
}

#[test]
fn changed_settings_are_marked_and_the_cell_is_shown_with_its_check() {
    let cell =
        json!({ "machine": "three-axis", "full_power": 500, "lower_limits": [0, 0, 0], "upper_limits": [5, 90, 90] });
    let plan = block("block.stl", [20.0, 10.0, 1.2], Some(cell));
    let (rows, report) = (rows(&html(&plan)), common::report(&plan));
    for row in [
        "tr class=changed|Spacing|1.25|mm",
        "tr|Speed|5|mm/s",
        "tr|Layer height|0.6|mm|derived",
        "tr|Bead width|1.875|mm|derived",
    ] {
        assert!(rows.iter().any(|found| found == row), "{row} is not among {rows:?}");
    }
    assert!(rows.iter().any(|row| row == "tr class=changed|Machine|Three-axis CNC"));
    let faults = report["machine"]["faults"].as_array().unwrap();
    assert!(faults.len() >= 2);
    assert!(faults.iter().all(|fault| rows.iter().any(|row| row.ends_with(fault["message"].as_str().unwrap()))));
}

#[test]
fn it_opens_with_the_part_and_the_worst_finding() {
    let opening = |plan: &Plan| -> Vec<String> {
        let html = html(plan);
        let texts = tags(html.split_once("<body>").unwrap().1).into_iter().map(|(_, text)| text);
        texts.filter(|text| !text.is_empty()).skip(1).take(40).collect()
    };
    let sound = block("bracket v1.2.STEP.ply", [20.0, 10.0, 1.2], None);
    let told = opening(&sound);
    assert_eq!(told[..2], ["bracket v1.2", "Plan ready"]);
    assert_eq!(
        told[3..8],
        ["Heat was not predicted.", "Size of the part", "20 × 10 × 1.2 mm", "Material", "Ti-6Al-4V"]
    );
    assert!(html(&sound).contains(">bracket v1.2 · Meltpath</title>"));

    // It is small enough for a caution, which comes before the fault in report.json.
    let faulty = block("tiny.stl", [8.0, 8.0, 1.2], Some(json!({ "full_power": 500 })));
    assert_eq!(opening(&faulty)[1], "Do not run: faults in the cell");
    let listed = html(&faulty);
    let severities: Vec<_> = listed.split("<li class=").skip(1).map(|item| tags(item)[0].1.clone()).collect();
    assert_eq!(severities, ["Fault", "Caution"]);
}

#[test]
fn settings_that_do_not_apply_are_left_out_unless_they_were_changed() {
    let labels = ["|Pitch|", "|Emissivity|", "|Scan angle|", "|Measured beads|", "|Scale|"];
    let listed = |settings: Value| {
        let plan = common::in_order([common::filled_box([0.0; 3], [20.0, 10.0, 1.2], settings)]).unwrap();
        let rows = rows(&html(&plan));
        labels.map(|label| rows.iter().any(|row| row.contains(label)))
    };
    assert_eq!(listed(json!({})), [false; 5]);
    assert_eq!(listed(json!({ "heat": true, "pattern": "subarea", "scale": 1.1 })), [false, true, true, false, true]);
}

#[test]
fn heat_leaves_the_lead_figures_as_they_are() {
    let lead = |heat: bool| {
        let plan =
            common::in_order([common::filled_box([0.0; 3], [20.0, 10.0, 1.2], json!({ "heat": heat }))]).unwrap();
        assert_eq!(html(&plan).contains("Heat was not predicted."), !heat);
        json!(meltpath::shell::Figures::of_plan(plan.report()).lead)
    };
    assert_eq!(lead(true), lead(false));
}

#[test]
fn every_choice_has_a_label_and_every_fixed_list_names_its_numbers() {
    use meltpath::shell::{Kind, machine::Cell};
    let of_planners = Planner::ALL.iter().flat_map(|&planner| Job::new(planner).settings().declared());
    for setting in of_planners.chain(Cell::default().settings().declared()) {
        match &setting.kind {
            Kind::Choice { choices } => assert!(choices.iter().all(|own| own.label != own.value), "{}", setting.key),
            Kind::Numbers { count: Some(count) } => assert_eq!(setting.parts.len(), *count, "{}", setting.key),
            _ => {}
        }
    }
}

#[test]
fn users_text_stays_text_and_nothing_outside_is_named() {
    let cell = json!({ "name": HOSTILE, "start_code": [HOSTILE] });
    let html = html(&block(HOSTILE, [10.0, 10.0, 0.6], Some(cell)));
    let tags = tags(&html);
    let holders: Vec<&str> = tags.iter().filter(|(_, text)| text == HOSTILE).map(|(tag, _)| *tag).collect();
    assert!(holders.len() == 3 && holders.iter().all(|tag| tag.ends_with("translate=\"no\"")), "{holders:?}");
    for (tag, text) in &tags {
        let name = tag.split(' ').next().unwrap();
        assert!(!["script", "img", "link", "a", "iframe", "object", "form", "base"].contains(&name), "{tag}");
        assert!(!tag.contains(" on") && !tag.contains(" src=") && !text.contains("url(") && !text.contains("@import"));
        assert!(!tag.contains("href=") || tag.contains("href=\"data:image/png"));
    }
    assert!(tags.iter().any(|(tag, _)| tag.contains("Content-Security-Policy") && tag.contains("default-src 'none'")));
}

#[test]
fn the_command_line_writes_the_same_bytes_from_any_folder() {
    let plan = block("block.stl", [20.0, 10.0, 1.2], None);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("block.stl"), block_file([20.0, 10.0, 1.2])).unwrap();
    let arguments = ["fill", "block.stl", "--spacing", "1.25", "--format", "html", "--out", "deep/out"];
    let printed = common::meltpath().args(arguments).current_dir(folder.path()).output().unwrap().stdout;
    assert!(printed.starts_with(b"Plan ready\n\nWorst height error of the top"));
    assert!(std::fs::read_to_string(folder.path().join("deep/out/report.html")).unwrap() == html(&plan));
}
