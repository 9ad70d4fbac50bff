//! A plan or a preview, in the form that the page draws.

use meltpath::shell::{
    Advice, Chart, Field, Figures, Planned, Preview, Report, Scale, Scene, Shape, Table, Tone, Warning,
};
use meltpath::{Format, Plan};
use schemars::JsonSchema;
use serde::Serialize;

use crate::host::{Answer, Bulk, to_js};
use crate::item::Item;
use crate::path::Path;

pub type Place = [f64; 3];

pub const NO_BOUNDS: [Place; 2] = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];

/// The box that holds a place as well.
pub fn grown([low, high]: [Place; 2], place: Place) -> [Place; 2] {
    [[0, 1, 2].map(|axis| low[axis].min(place[axis])), [0, 1, 2].map(|axis| high[axis].max(place[axis]))]
}

/// Turns places into nodes for the viewer.
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: Place,
}

impl Frame {
    pub fn node(self, place: impl Into<Place>, fourth: f64) -> [f32; 4] {
        let place = place.into();
        let [x, y, z] = [0, 1, 2].map(|axis| place[axis] - self.origin[axis]);
        [x, y, z, fourth].map(|number| number as f32)
    }
}

#[derive(Serialize, JsonSchema)]
struct Colouring<'a> {
    scale: &'a Scale,
    values: Bulk<f32>,
}

/// What one operation adds to a plan.
#[derive(Serialize, JsonSchema)]
struct Built<'a> {
    /// Its place in the job.
    index: usize,
    /// Each is its first, and the one after its last.
    moves: [usize; 2],
    layers: [u32; 2],
    /// The height of its first bead's foot.
    floor: f64,
    /// Of its beads.
    width: f64,
    height: f64,
    /// Where there are several. Their layers count from its own first.
    charts: &'a [Chart],
    tables: &'a [Table],
    /// Of it alone.
    figures: Figures,
    /// By key, the value behind each setting that is unset.
    derived: serde_json::Map<String, serde_json::Value>,
}

impl<'a> Built<'a> {
    fn new(plan: &Plan, operation: &'a Planned) -> Self {
        let (Planned { index, moves, layers, bead: [width, height, _], .. }, scene) = (operation, operation.scene());
        let first_bead = plan.toolpath().motion()[moves.clone()].iter().find(|step| step.laser());
        let is_alone = plan.operations().len() == 1;
        Self {
            index: *index,
            moves: [moves.start, moves.end],
            layers: [layers.start, layers.end],
            floor: first_bead.map_or(0.0, |step| step.position[2]),
            width: *width,
            height: *height,
            charts: if is_alone { &[] } else { &scene.charts },
            tables: if is_alone { &[] } else { &scene.tables },
            figures: operation.figures(),
            derived: operation.derived(),
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Drawing<'a> {
    origin: Place,
    bounds: [Place; 2],
    /// Lines on the plane under the scene.
    grid: Bulk<f32>,
    grid_step: f64,
    items: Vec<Item>,
    path: Option<Path>,
    operations: Vec<Built<'a>>,
    colourings: Vec<Colouring<'a>>,
    charts: &'a [Chart],
    tables: &'a [Table],
    figures: Figures,
    /// Of a file.
    advice: Option<Advice>,
    warnings: &'a [Warning],
    details: Option<&'a serde_json::Map<String, serde_json::Value>>,
    report: Option<&'a Report>,
    formats: Vec<&'static str>,
}

impl<'a> Drawing<'a> {
    /// With no shapes: neither items nor a path.
    fn bare(scene: &'a Scene, plan: Option<&Plan>) -> Self {
        let bounds = bounds(scene, plan);
        let frame = Frame { origin: [0, 1, 2].map(|axis| (bounds[0][axis] + bounds[1][axis]) / 2.0) };
        let (grid, grid_step) = grid(bounds, frame);
        let colouring = |field: &'a Field| Colouring { scale: &field.scale, values: Bulk(field.values.clone()) };
        Self {
            origin: frame.origin,
            bounds,
            grid,
            grid_step,
            items: Vec::new(),
            path: None,
            operations: Vec::new(),
            colourings: scene.colourings.iter().map(colouring).collect(),
            charts: &scene.charts,
            tables: &scene.tables,
            figures: Figures::default(),
            advice: None,
            warnings: &[],
            details: None,
            report: None,
            formats: Vec::new(),
        }
    }

    fn new(scene: &'a Scene, plan: Option<&Plan>) -> Self {
        let bare = Self::bare(scene, plan);
        let frame = Frame { origin: bare.origin };
        let items = scene.items.iter().map(|item| Item::new(item, frame)).collect();
        Self { items, path: plan.map(|plan| Path::new(plan, frame)), ..bare }
    }
}

pub fn of_preview(preview: &Preview, advice: Option<Advice>) -> Answer {
    to_js(&Drawing {
        figures: Figures::of_list(&preview.figures),
        advice,
        warnings: &preview.warnings,
        details: Some(&preview.details),
        ..Drawing::new(&preview.scene, None)
    })
}

pub fn of_plan(plan: &Plan) -> Answer {
    with_report(plan, Drawing::new(plan.scene(), Some(plan)))
}

/// For a plan whose path and items the page has already.
pub fn without_shapes(plan: &Plan) -> Answer {
    with_report(plan, Drawing::bare(plan.scene(), Some(plan)))
}

fn with_report<'a>(plan: &'a Plan, drawing: Drawing<'a>) -> Answer {
    let (report, scene, is_alone) = (plan.report(), plan.scene(), plan.operations().len() == 1);
    to_js(&Drawing {
        operations: plan.operations().iter().map(|operation| Built::new(plan, operation)).collect(),
        charts: if is_alone { &scene.charts } else { &[] },
        tables: if is_alone { &scene.tables } else { &[] },
        figures: Figures::of_plan(report),
        warnings: &report.warnings,
        report: Some(report),
        formats: Format::ALL.iter().filter(|&&format| plan.supports(format)).map(|format| format.name()).collect(),
        ..drawing
    })
}

/// The box round the beads and the items that show at first. Beside a plan, mere context is left out.
fn bounds(scene: &Scene, plan: Option<&Plan>) -> [Place; 2] {
    let mut bounds = NO_BOUNDS;
    let mut include = |place: Place| bounds = grown(bounds, place);
    let moves = plan.map_or(&[][..], |plan| plan.toolpath().motion());
    moves.windows(2).filter(|pair| pair[1].laser()).flatten().for_each(|step| include(step.position));
    for item in scene.items.iter().filter(|item| item.visible && (plan.is_none() || item.tone != Tone::Muted)) {
        match &item.shape {
            Shape::Mesh(mesh) => mesh.vertices.iter().for_each(|&point| include(point.into())),
            Shape::Heights(grid) => grid.points().for_each(|point| include(point.into())),
            Shape::Points(points) | Shape::Markers(points) => points.iter().for_each(|&point| include(point.into())),
            Shape::Lines(lines) => lines.iter().flatten().for_each(|&point| include(point.into())),
        }
    }
    if bounds.as_flattened().iter().all(|side| side.is_finite()) { bounds } else { [[0.0; 3], [100.0, 100.0, 0.0]] }
}

/// Lines at a round step, reaching a step or two past the bounds.
fn grid([low, high]: [Place; 2], frame: Frame) -> (Bulk<f32>, f64) {
    let least = (0..3).map(|axis| high[axis] - low[axis]).fold(1e-6, f64::max) / 16.0;
    let steps = (-7..15).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    let step = steps.into_iter().find(|&step| step >= least).unwrap_or(least);
    let [first, last] =
        [[0, 1].map(|axis| (low[axis] / step).floor() - 1.0), [0, 1].map(|axis| (high[axis] / step).ceil() + 1.0)];
    let mut nodes = Vec::new();
    for (axis, other) in [(0, 1), (1, 0)] {
        for line in 0..=(last[axis] - first[axis]).min(64.0) as u32 {
            for (end, drawn) in [(first[other], 0.0), (last[other], 1.0)] {
                let mut place = low;
                (place[axis], place[other]) = ((first[axis] + f64::from(line)) * step, end * step);
                nodes.extend(frame.node(place, drawn));
            }
        }
    }
    (Bulk(nodes), step)
}
