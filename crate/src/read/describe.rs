//! What was understood of a file, as a table, a scene and JSON.

use serde_json::{Map, Value, json};

use super::place::{extent, short, unit_name};
use super::{ImportSettings, Opened};
use crate::Message;
use crate::base::message::Argument;
use crate::base::message::plural;
use crate::geometry::topology::EdgeUse;
use crate::geometry::{Grid, Mesh, Model, Point3, Region, Solid, Vector3, bounds, curve, planar, region, triangle};
use crate::model::report::Warning;
use crate::model::scene::{Field, Item, Palette, Preview, Scale, Scene, Shape, Table, Tone};

/// Settings that apply to every file.
const ALWAYS: [&str; 2] = ["scale", "rotate"];

#[derive(Default)]
struct Description {
    rows: Vec<Vec<Message>>,
    details: Map<String, Value>,
    warnings: Vec<Warning>,
}

impl Description {
    fn row(&mut self, label: &str, value: impl Argument) {
        self.rows.push(vec![Message::label(label), value.styled("")]);
    }

    fn detail(&mut self, key: &str, value: impl Into<Value>) {
        self.details.insert(key.to_owned(), value.into());
    }

    fn count(&mut self, label: &str, key: &str, count: usize) {
        self.row(label, count);
        self.detail(key, count);
    }

    fn measure(&mut self, label: &str, key: &str, value: f64, unit: &str) {
        self.row(label, format!("{} {unit}", short(value)));
        self.detail(key, value);
    }
}

/// With `drawn`, the scene also holds the file's shapes, in the model's own coordinates.
pub fn preview(opened: &Opened, settings: &ImportSettings, drawn: bool) -> Preview {
    let notes = &opened.notes;
    // Until an open outline is dealt with, it may be the part.
    let open = notes.lines.iter().flatten().copied().filter(|_| opened.obstacle.is_some());
    let [low, high] = bounds(extent(&opened.model, &notes.lines).into_iter().flatten().chain(open)).unwrap_or_default();
    let mut told = Description { warnings: opened.warnings.clone(), ..Description::default() };
    identity(opened, settings, [low, high], &mut told);
    match &opened.model {
        Model::Mesh(mesh) => describe_mesh(mesh, notes.collapsed, &mut told),
        Model::Contours { regions, .. } => {
            told.count("Outlines", "outlines", regions.len());
            told.count("Holes", "holes", region::all_rings(regions).count() - regions.len());
            told.measure("Enclosed area", "area", region::area(regions), "mm²");
        }
        Model::Slices(slices) => {
            told.count("Layers", "layers", notes.layers);
            told.count(
                "Closed contours",
                "contours",
                slices.slabs.iter().map(|slab| region::all_rings(&slab.regions).count()).sum(),
            );
            let volume = slices.slabs.iter().map(|slab| region::area(&slab.regions) * (slab.top - slab.bottom));
            told.measure("Volume", "volume", volume.sum::<f64>() + 0.0, "mm³");
        }
        Model::Cloud(points) => describe_points(points.len(), notes.missing, &mut told),
        Model::Heights(grid) => describe_grid(grid, opened, &mut told),
    }
    if !notes.lines.is_empty() {
        told.count("Open lines", "lines", notes.lines.len());
        told.measure(
            "Length of open lines",
            "line_length",
            notes.lines.iter().map(|line| curve::length(line)).sum(),
            "mm",
        );
    }
    remarks(opened, &mut told);
    if let Some(first_rows) = notes.table.as_ref().filter(|_| drawn) {
        told.detail("table", json!(first_rows));
    }
    let table = Table { title: "File", columns: vec!["Property", "Value"], rows: told.rows };
    let items = if drawn { items(opened, [low, high]) } else { Vec::new() };
    let scene = Scene { items, tables: vec![table], ..Scene::default() };
    Preview { scene, figures: Vec::new(), warnings: told.warnings, details: told.details }
}

fn identity(opened: &Opened, settings: &ImportSettings, [low, high]: [Point3; 2], told: &mut Description) {
    let notes = &opened.notes;
    let (kind, label) = match &opened.model {
        Model::Mesh(_) => ("mesh", "Mesh"),
        Model::Contours { .. } => ("contours", "Flat outlines"),
        Model::Slices(slices) if slices.slabs.is_empty() => ("slices", "Scan paths in layers"),
        Model::Slices(_) => ("slices", "Slices"),
        Model::Cloud(_) => ("cloud", "Point cloud"),
        Model::Heights(_) => ("heights", "Height matrix"),
    };
    told.row("Kind", Message::label(label));
    told.detail("kind", kind);
    told.row("Format", &notes.format);
    told.detail("format", notes.format.as_str());
    let unit = match (notes.unit, settings.unit) {
        _ if notes.is_converted => Message::label("the file's own, converted to millimetres"),
        (Some(given), _) if notes.is_unit_set => message!("unit-set", "{unit}, as set", unit = unit_name(given)),
        (Some(stated), _) => message!("unit-stated", "{unit}, as the file states", unit = unit_name(stated)),
        (None, Some(given)) => message!("unit-set", "{unit}, as set", unit = unit_name(given.millimetres())),
        (None, None) => Message::label("millimetres, assumed"),
    };
    told.row(
        "Unit",
        if settings.scale == 1.0 {
            unit
        } else {
            message!("unit-scaled", "{unit}; scaled by {scale}", unit, scale = settings.scale)
        },
    );
    told.detail("bounds", json!([[low.x, low.y, low.z], [high.x, high.y, high.z]]));
    let size = (high - low).map(|length| length + 0.0);
    match &opened.model {
        _ if notes.in_cells => {
            told.row("Values", message!("from-to", "{low} to {high}", low = short(low.z), high = short(high.z)))
        }
        Model::Contours { height: None, .. } => told.row("Size", format!("{} × {} mm", short(size.x), short(size.y))),
        _ => told.row("Size", format!("{} × {} × {} mm", short(size.x), short(size.y), short(size.z))),
    }
    if !notes.in_cells {
        told.row("Bounds", message!("from-to", "{low} to {high}", low = place(low), high = place(high)));
    }
}

fn place(point: Point3) -> String {
    format!("({}, {}, {})", short(point.x), short(point.y), short(point.z))
}

fn remarks(opened: &Opened, told: &mut Description) {
    let notes = &opened.notes;
    notes.facts.iter().for_each(|(label, value)| told.row(label, value));
    if let Some(sensor) = opened.sensor {
        told.row("Sensor at", place(sensor));
        told.detail("sensor", json!([sensor.x, sensor.y, sensor.z]));
    }
    let mut repairs = notes.repairs.clone();
    repairs.extend((notes.collapsed > 0).then(|| {
        message!(
            "triangles-left-out",
            "{count} triangle{s} without area left out",
            count = notes.collapsed,
            s = plural(notes.collapsed)
        )
    }));
    told.detail("repairs", repairs.iter().map(Message::as_str).collect::<Value>());
    told.row("Repairs", if repairs.is_empty() { Message::label("none") } else { Message::clauses(repairs) });
    let mut needs = opened.obstacle.as_ref().and_then(|obstacle| obstacle.setting());
    told.warnings.extend(opened.obstacle.iter().map(|obstacle| Warning {
        place: obstacle.place(),
        fixes: notes.fixes.clone(),
        ..Warning::new(obstacle.message().clone())
    }));
    if opened.obstacle.is_none() && matches!(opened.model, Model::Contours { height: None, .. }) {
        needs = Some("height");
    }
    told.detail("needs", needs);
    let mut settings = Vec::from_iter(notes.unit.is_none().then_some("unit"));
    settings.extend(ALWAYS);
    match opened.model {
        Model::Mesh(_) => settings.extend(["up", "lay_flat", "origin"]),
        Model::Cloud(_) | Model::Heights(_) => settings.extend(["up", "origin"]),
        Model::Contours { .. } | Model::Slices(_) => {}
    }
    notes.settings.iter().for_each(|key| settings.extend((!settings.contains(key)).then_some(*key)));
    told.detail("settings", settings);
    told.detail("warnings", told.warnings.iter().map(|warning| warning.message.to_string()).collect::<Vec<_>>());
}

fn describe_points(valid: usize, missing: usize, told: &mut Description) {
    told.count("Points", "points", valid);
    let share = 100.0 * missing as f64 / (valid + missing) as f64;
    told.row(
        "Missing points",
        if missing == 0 { Message::label("none") } else { Message::verbatim(format!("{missing} ({share:.1}%)")) },
    );
    told.detail("missing", missing);
}

fn describe_grid(grid: &Grid, opened: &Opened, told: &mut Description) {
    told.count("Columns", "columns", grid.columns);
    told.count("Rows", "rows", grid.rows);
    let known = !opened.notes.in_cells;
    told.row(
        "Pitch",
        if known {
            Message::verbatim(format!("{} × {} mm", short(grid.pitch.x), short(grid.pitch.y)))
        } else {
            Message::label("not given")
        },
    );
    told.detail("pitch", known.then(|| vec![grid.pitch.x, grid.pitch.y]));
    describe_points(grid.values.len() - opened.notes.missing, opened.notes.missing, told);
}

fn describe_mesh(mesh: &Mesh, collapsed: usize, told: &mut Description) {
    let edges = mesh.edges();
    let open = edges.open().count();
    let ascends = |used: &&EdgeUse| mesh.ends(used.side()).is_sorted();
    let disagree =
        |uses: &&[EdgeUse]| uses.len().is_multiple_of(2) && 2 * uses.iter().filter(ascends).count() != uses.len();
    let flipped = edges.iter().filter(disagree).count();
    let bodies = mesh.roots().into_iter().enumerate().filter(|(vertex, root)| vertex == root).count();
    told.count("Triangles", "triangles", mesh.triangles.len() + collapsed);
    told.count("Bodies", "bodies", bodies);
    told.row(
        "Surface",
        if open == 0 {
            Message::label("closed")
        } else {
            message!("open-along-edges", "open along {count} edge{s}", count = open, s = plural(open))
        },
    );
    told.detail("open_edges", open);
    if flipped > 0 {
        told.row(
            "Winding",
            message!(
                "winding-disagrees",
                "faces disagree along {count} edge{s}; slicing does not depend on it",
                count = flipped,
                s = plural(flipped)
            ),
        );
    } else if open == 0 {
        let near = mesh.vertices.first().copied().unwrap_or_default();
        told.measure("Volume", "volume", triangle::volume(mesh.faces(), near).abs(), "mm³");
    }
}

fn items(opened: &Opened, [low, high]: [Point3; 2]) -> Vec<Item> {
    let by_height = |heights: Vec<f32>| Field {
        scale: Scale { title: "Height", unit: "mm", palette: Palette::Sequential, low: low.z, high: high.z },
        values: heights,
    };
    let mut items = match &opened.model {
        Model::Mesh(mesh) => vec![Item::new("Part", Shape::Mesh(mesh.clone()), Tone::Substrate)],
        Model::Cloud(points) => {
            let field = by_height(points.iter().map(|point| point.z as f32).collect());
            vec![Item::new("Scan", Shape::Points(points.clone()), Tone::Substrate).with_field(field)]
        }
        Model::Heights(grid) => {
            let field = by_height(grid.values.iter().map(|&height| height as f32).collect());
            vec![Item::new("Scan", Shape::Heights(grid.clone()), Tone::Substrate).with_field(field)]
        }
        Model::Contours { regions, height } => {
            let levels = [Some(0.0), *height].into_iter().flatten();
            outlined(&opened.model, low.z, levels.flat_map(|z| loops(regions, z)).collect())
        }
        Model::Slices(slices) => {
            let some = slices.slabs.iter().rev().step_by(1 + slices.slabs.len() / 40);
            outlined(&opened.model, low.z, some.flat_map(|slab| loops(&slab.regions, slab.top)).collect())
        }
    };
    if !opened.notes.lines.is_empty() {
        let tone = if matches!(opened.model, Model::Contours { .. }) { Tone::Fault } else { Tone::Accent };
        items.push(Item::new("Open lines", Shape::Lines(opened.notes.lines.clone()), tone));
    }
    items
}

fn loops(regions: &[Region], z: f64) -> impl Iterator<Item = Vec<Point3>> {
    region::all_rings(regions)
        .map(move |ring| ring.iter().chain(ring.first()).map(|&point| planar::at_height(point, z)).collect())
}

fn outlined(model: &Model, bottom: f64, outlines: Vec<Vec<Point3>>) -> Vec<Item> {
    let walls = Solid::new(model).ok().map(|solid| {
        let mut skin = solid.skin();
        skin.vertices.iter_mut().for_each(|vertex| *vertex += Vector3::z() * bottom);
        Item::new("Part", Shape::Mesh(skin), Tone::Substrate)
    });
    walls
        .into_iter()
        .chain((!outlines.is_empty()).then(|| Item::new("Outlines", Shape::Lines(outlines), Tone::Accent)))
        .collect()
}
