//! Builds a solid in curved layers that start on a base, and its overhangs without support.
//!
//! Layers are offsets of what is there. What they cannot carry waits for a later [stage](stages), which
//! starts anew on the side of what has been built. Each layer is laid flat, and filled as `fill` would.

mod beads;
mod chart;
mod fields;
mod findings;
mod room;
mod sheets;
mod stages;
mod unroll;
mod work;

use beads::Layer;
use sheets::Sheet;
use stages::{Ground, Stage};
use work::Work;

use super::fill::{self, FillSettings, Filler};
use super::size::Size;
use super::{Drafted, InputRole, PlannerForm, Request};
use crate::base::progress::Progress;
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Mesh, Model, Point3, Solid, Vector3, bounds, triangle};
use crate::model::draft::Draft;
use crate::model::report::{Basis, Figure};
use crate::model::scene::{Item, Shape, Tone};
use crate::model::setting::declared;
use crate::model::stock::{Body, Stock};
use crate::{Error, Message, Result};

const MOST_STAGES: usize = 8;
/// Less than this many cubes of the spacing is not worth a stage, or a warning.
const CRUMB: f64 = 2.0;

pub(super) fn form() -> PlannerForm {
    let mut settings = declared::<FillSettings>("Fill");
    for setting in settings.iter_mut().filter(|setting| setting.key == "overhang_angle") {
        setting.help = "What leans out by more than this from a layer's normal is built later, from the side.".into();
    }
    PlannerForm {
        summary: "Builds a solid on a curved base, and overhangs without support",
        inputs: &[
            InputRole {
                key: "part",
                label: "Part",
                help: "A closed mesh of the finished part, or of what is to be added.",
                required: true,
            },
            InputRole {
                key: "on",
                label: "Base",
                help: "A closed mesh of what it is built on, in the same frame. Without one, the plate.",
                required: false,
            },
        ],
        settings,
        defaults: vec![("speed", 5.0.into()), ("power", 900.0.into()), ("overhang_angle", 45.0.into())],
        unset: &[],
        main: &[],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let (settings, told): (FillSettings, _) = (request.settings()?, request.warnings.len());
    let (process, progress) = (request.process()?, request.progress);
    let part = request.open("part")?;
    let base = base(request)?;
    let steepest = libm::sin(settings.overhang_angle.to_radians());
    let in_flat_layers = |request: &mut Request| {
        request.warnings.truncate(told);
        fill::plan(request)
    };
    if base.is_none() && !overhangs(&part.model, steepest, process.layer_height) {
        return in_flat_layers(request);
    }
    if base.is_none() && request.earlier.is_some() {
        return Err(Error::new(message!(
            "grow-needs-base",
            "Grow does not start on what earlier operations leave. Give a closed mesh of that as its base."
        )));
    }
    mesh_of(&part.model, "part")?;
    let base_model = base.clone().map(Model::Mesh);
    let base_solid = base_model.as_ref().map(|model| Solid::placed(model, Some(Vector3::zeros()))).transpose()?;
    let solid = Solid::placed(&part.model, base.as_ref().map(|_| Vector3::zeros()))?;
    Size::check_solid(&solid, settings.gap_tolerance, &process)?;
    let work = Work::new(&solid, base_solid.as_ref().zip(base.as_ref()), &settings, &process, progress)?;

    let found = base.clone().map_or_else(Stock::level_plate, |mesh| Stock::default().with(Body::surface(mesh)));
    let (mut draft, mut too_thin) = (Draft::new(&process, found), Vec::new());
    let cell = work.part.pitch.powi(3);
    let is_crumb = |nodes: &[usize]| (nodes.len() as f64) * cell < CRUMB * process.spacing.powi(3);
    let (mut stage, mut left) =
        stages::next(&work.part, &work.nodes, &work.ground(), settings.overhang_angle, |_| false, progress)?;
    if base.is_none() && is_crumb(&left) {
        return in_flat_layers(request);
    }
    let (mut built, mut count) = (work.part.filled(work.part.values[0]), 0);
    while !is_crumb(&stage.nodes) {
        too_thin.extend(lay(&stage, &settings, &mut draft, progress)?);
        count += 1;
        if is_crumb(&left) || count == MOST_STAGES {
            stage.nodes.clear();
            break;
        }
        built.values.iter_mut().zip(&stage.edge.values).for_each(|(all, own)| *all = all.min(*own));
        let holds: Vec<bool> = built.values.iter().map(|value| *value < 0.0).collect();
        let skin = fields::skin(&built);
        let there = draft.found.clone().with(Body::surface(skin.clone()));
        let is_cramped = |distance: &Lattice| room::is_cramped(distance, &left, &there);
        let ground = Ground::Built(&skin, &holds);
        (stage, left) = stages::next(&work.part, &left, &ground, settings.overhang_angle, is_cramped, progress)?;
    }
    if draft.passes.is_empty() {
        return Err(nothing_to_build(left.first().map(|&node| work.part.position(node))));
    }

    left.extend(stage.nodes);
    let places: Vec<Point3> = left.iter().filter(|_| !is_crumb(&left)).map(|&node| work.part.position(node)).collect();
    let unbuilt = findings::unbuilt(&places, left.len() as f64 * cell, &process);
    let (warnings, mut items): (Vec<_>, Vec<_>) =
        unbuilt.into_iter().chain(findings::too_thin(too_thin, &draft)).unzip();
    let (slope, steep) = findings::slope(&draft);
    request.warnings.extend(warnings.into_iter().chain(steep));
    request.rise = solid.rise();
    items.push(Item::new("Part", Shape::Mesh(solid.skin()), Tone::Ghost));
    items.extend(base.map(|mesh| Item::new("Base", Shape::Mesh(mesh), Tone::Substrate)));
    let figures = vec![
        Figure::new("added_volume", "Volume to add", work.nodes.len() as f64 * cell, "mm³", Basis::Geometric),
        Figure::new("stages", "Stages", count as f64, "", Basis::Geometric),
        Figure::new("steepest_layer", "Steepest layer", slope, "°", Basis::Geometric),
    ];
    let review: super::Review = Box::new(move |_, outcome, _| {
        outcome.figures.extend(figures);
        outcome.scene.items.extend(items);
        Ok(())
    });
    Ok(Drafted { draft, review })
}

/// Whether a face above the first layer looks down more steeply than this sine. Outlines have none, and slices are left to fill.
fn overhangs(model: &Model, steepest: f64, layer_height: f64) -> bool {
    let Model::Mesh(mesh) = model else { return false };
    let Some([low, _]) = bounds(mesh.vertices.iter().copied()) else { return false };
    let outward = triangle::volume(mesh.faces(), low).signum();
    mesh.faces().filter(|corners| corners.iter().any(|corner| corner.z > low.z + layer_height)).any(|corners| {
        let area = triangle::vector_area(corners) * outward;
        -area.z > steepest * area.norm()
    })
}

/// Adds a stage's layers to the draft, and gives what was too thin for a bead.
fn lay(stage: &Stage, settings: &FillSettings, draft: &mut Draft, progress: Progress) -> Result<Vec<Vec<Point3>>> {
    let process = draft.process.clone();
    let crossings: Vec<_> = sheets::crossings(stage, process.layer_height).into_iter().zip(0u32..).collect();
    let layers = progress.map("Filling layers", &crossings, |(crossings, number)| {
        let sheet = Sheet::new(stage, crossings, *number as usize, process.layer_height);
        Layer::fill(&sheet, &Filler::for_layer(settings, &process, *number), *number, stage.height.pitch)
    })?;
    let laid = |layer: Layer| {
        layer.lay(draft);
        layer.too_thin
    };
    Ok(layers.into_iter().flat_map(laid).collect())
}

/// Facing outward. The import settings place it as they place the part, so that the two stay together.
fn base(request: &mut Request) -> Result<Option<Mesh>> {
    if request.input("on").is_none() {
        return Ok(None);
    }
    let opened = request.open("on")?;
    let mut mesh = mesh_of(&opened.model, "base")?.clone();
    if triangle::volume(mesh.faces(), mesh.vertices[0]) < 0.0 {
        mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
    Ok(Some(mesh))
}

fn mesh_of<'a>(model: &'a Model, role: &str) -> Result<&'a Mesh> {
    let Model::Mesh(mesh) = model else {
        return Err(Error::new(message!(
            "grow-needs-mesh",
            "The {role} holds {held}. Grow takes closed meshes.",
            role = Message::label(role),
            held = Message::label(model.description())
        )));
    };
    Ok(mesh)
}

fn nothing_to_build(unbuilt: Option<Point3>) -> Error {
    match unbuilt {
        Some(place) => Error::new(message!(
            "grow-does-not-touch",
            "The part does not stand on its base, or touches it only at an edge. Both files must be in one frame and one unit."
        ))
        .with_place(place),
        None => Error::new(message!("grow-nothing-to-add", "The part adds nothing to its base that is large enough for a bead.")),
    }
}
