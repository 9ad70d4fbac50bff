//! Fills a stack's layers as tasks: on threads natively, and in the page on several workers, with
//! the visible layer first.

use super::bead::{Bead, Knot};
use super::filler::{Filling, Run, Style};
use super::layers::{Layer, Layers};
use super::settings::{ContourOrder, Pattern};
use super::stagger::Stagger;
use super::walls::Limits;
use crate::base::wire::{Wire, wire_fields, wire_variants};
use crate::geometry::{Point2, Region, planar, region};
use crate::model::memo::Task;
use crate::model::scene::{Item, Preview, Scene, Shape, Tone};
use crate::plan::Request;
use crate::{Result, Role};

/// A sketch shows the part by about this many of its outlines.
const SKETCHED_OUTLINES: usize = 30;

pub struct SectionTask {
    pub style: Style,
    pub section: Vec<Region>,
}

impl Task for SectionTask {
    type Output = Filling;
    const STAGE: &'static str = "Filling layers";

    fn run(&self) -> Result<Filling> {
        self.style.fill(&self.section, None)
    }
}

wire_fields!(SectionTask: style, section);
wire_fields!(Region: rings);
wire_fields!(Style: pattern, level, contours, contour_order, spacing, limits, shortest, angle, variant);
wire_fields!(Limits: shares, thinnest_wall, narrowest_pair, stagger);
wire_fields!(Stagger: rim, shift);
wire_fields!(Filling: runs, too_thin);
wire_fields!(Run: bead, group, stage, reversible);
wire_fields!(Bead: knots);
wire_fields!(Knot: point, share, role, region);
wire_variants!(Role: Contour | Fill | Track | Wall | Link | Travel);
wire_variants!(Pattern: Continuous | Subarea | Grouped);
wire_variants!(ContourOrder: Auto | First | Last);

/// Each task's filling. `task_of` has an index into `tasks` for each of the stack's layers.
pub fn fill_layers<T: Task<Output = Filling>>(
    request: &Request,
    stack: &Layers,
    tasks: &[T],
    task_of: &[usize],
) -> Result<Vec<Filling>> {
    if let Some(memo) = request.memo {
        request.progress.report(T::STAGE, 0.0)?;
        if let Some(visible) = memo.visible_layer()
            && let Some(index) = stack.layers.iter().rposition(|layer| layer.number <= visible)
            // A refusal comes again below, where that of the lowest layer goes first.
            && let Ok(filling) = memo.result_of(&tasks[task_of[index]])
        {
            memo.set_sketch(stack.layers[index].number, sketch(stack, &stack.layers[index], &filling));
        }
        memo.expect(tasks)?;
    }
    let numbers: Vec<usize> = (0..tasks.len()).collect();
    request.progress.map(T::STAGE, &numbers, |&number| {
        let filling = request.memo.map_or_else(|| tasks[number].run(), |memo| memo.result_of(&tasks[number]));
        filling.map_err(|error| {
            let first = task_of.iter().position(|&task| task == number).unwrap_or(0);
            error.within(message!("layer", "Layer {layer}", layer = stack.layers[first].number))
        })
    })
}

fn sketch(stack: &Layers, visible: &Layer, filling: &Filling) -> Preview {
    let raised = |line: &[Point2], z: f64| line.iter().map(|&point| planar::at_height(point, z)).collect();
    let shown = stack.layers.iter().step_by(1 + stack.layers.len() / SKETCHED_OUTLINES).chain(stack.layers.last());
    let outlines = shown.flat_map(|layer| {
        region::all_rings(&stack.sections[layer.section]).map(|ring| raised(&[ring, &ring[..1]].concat(), layer.z))
    });
    let beads = filling.runs.iter().map(|run| raised(&run.bead.points(), visible.z));
    let items = vec![
        Item::new("Outlines", Shape::Lines(outlines.collect()), Tone::Muted),
        Item::new("Preview of one layer", Shape::Lines(beads.collect()), Tone::Accent),
    ];
    Preview { scene: Scene { items, ..Scene::default() }, ..Preview::default() }
}
