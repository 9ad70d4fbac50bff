//! Builds a solid in curved layers that start on a base, and its overhangs without support.
//!
//! Layers are offsets of what is there. What they cannot carry waits for a later [stage](stages), which starts anew
//! on the side of what has been built. Where the nozzle has no room for that, the layers [turn] over the overhang.
//! Each layer is laid flat, and filled as `fill` would.

mod base;
mod beads;
mod build;
mod chart;
pub(super) mod fields;
mod findings;
mod lay;
mod outline;
mod rings;
mod room;
mod settings;
mod sheets;
mod stages;
mod turn;
mod unroll;
mod work;

pub(crate) use base::outward;
pub(super) use build::{Grown, Method};
pub(super) use settings::LayerSettings;
pub(super) use stages::BAND;
pub(super) use work::{Work, lattice};

use base::Base;
use settings::GrowSettings;
use work::Part;

use super::fill::{self, FillSettings};
use super::size::Size;
use super::{Drafted, InputRole, PlannerForm, Request};
use crate::geometry::{Mesh, Model, Point3, Solid, Vector3, bounds, triangle};
use crate::model::Opened;
use crate::model::draft::Draft;
use crate::model::memo::Kept;
use crate::model::process::Process;
use crate::model::report::{Basis, Figure};
use crate::model::running::AimSettings;
use crate::model::scene::{Item, Shape, Tone};
use crate::model::setting::{Setting, declared};
use crate::model::stock::Stock;
use crate::{Error, Message, Result};

/// As a share of the part's size. A base in inches or metres is smaller.
const LEAST_BASE: f64 = 0.06;

pub(super) fn form() -> PlannerForm {
    PlannerForm {
        summary: "Builds a solid on a curved base, and overhangs without support",
        inputs: &[
            InputRole {
                key: "part",
                label: "Part",
                help: "A mesh of the finished part, or of what is to be added.",
                required: true,
            },
            InputRole {
                key: "on",
                label: "Base",
                help: "A mesh or a scan of what it is built on, in the same frame. Without one, the earlier operations or the plate.",
                required: false,
            },
        ],
        settings: [declared::<GrowSettings>("Part"), layer_settings()].concat(),
        defaults: vec![("speed", 5.0.into()), ("power", 900.0.into()), ("overhang_angle", 45.0.into())],
        unset: &[],
        main: &[],
    }
}

/// Those that [`Method`] and [`draft`] read.
pub(super) fn layer_settings() -> Vec<Setting> {
    let mut settings = [declared::<FillSettings>("Fill"), declared::<LayerSettings>("Curved layers")].concat();
    for setting in settings.iter_mut().filter(|setting| setting.key == "overhang_angle") {
        setting.help = "What leans out by more than this from a layer's normal is built from the side.".into();
    }
    settings
}

pub(super) fn method(request: &Request, process: &Process) -> Result<Method> {
    let features = request.settings::<LayerSettings>()?.features;
    Ok(Method { fill: request.settings()?, process: process.relative(), head: request.head, features })
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let (settings, told): (GrowSettings, _) = (request.settings()?, request.warnings.len());
    let (process, file) = (request.process()?, request.open("part")?);
    let method = method(request, &process)?;
    let in_flat_layers = |request: &mut Request| {
        request.warnings.truncate(told);
        fill::plan(request)
    };
    let is_plain = request.input("on").is_none() && settings == GrowSettings::default();
    if is_plain && suits_fill(&file.model, &method, request.earlier) {
        return in_flat_layers(request);
    }
    let (part, base) = part_and_base(request, file, &settings, &process)?;
    let shift = (!base.is_plate()).then(Vector3::zeros);
    let solid = Solid::placed(&part, shift)?;
    match settings.wall_thickness {
        Some(wall) => check_wall(&solid, wall, &process)?,
        None => Size::check_solid(&solid, method.fill.gap_tolerance, &process)?,
    }

    check_base(&base, &solid)?;

    let there = request.earlier.map_or(base.found.clone(), |earlier| earlier.joined(&base.found, 0));
    let key = (part.clone(), settings.wall_thickness, base.clone(), there, method);
    let grown = request.keep(key, |(part, wall, base, there, method), progress, _| {
        let solid = Solid::placed(part, (!base.is_plate()).then(Vector3::zeros))?;
        let work = Work::new(Part { solid: &solid, wall: *wall }, base, &method.fill, &method.process, progress)?;
        method.grow(work, there, base.is_plate() && wall.is_none(), progress)
    })?;
    let Some(grown) = &*grown else { return in_flat_layers(request) };
    let (mut draft, mut figures, mut items) = draft(request, grown, &process, base.found.clone())?;
    if draft.passes.is_empty() {
        return Err(nothing_to_build(grown.left.places.first().or(grown.unknown.places.first())));
    }
    (request.rise, draft.is_measured) = (solid.rise(), base.is_scanned());
    figures.insert(0, Figure::new("added_volume", "Volume to add", grown.volume, "mm³", Basis::Geometric));
    items.push(Item::new("Part", Shape::Mesh(solid.skin()), Tone::Ghost));
    items.extend(
        base.found.whole().surfaces().map(|mesh| Item::new("Base", Shape::Mesh(mesh.clone()), Tone::Substrate)),
    );
    let review: super::Review = Box::new(move |_, outcome, _| {
        outcome.figures.extend(figures);
        outcome.scene.items.extend(items);
        Ok(())
    });
    Ok(Drafted { draft, review })
}

/// The beads in their order, with what there is to tell and show of them. It may have none.
pub(super) fn draft(
    request: &mut Request,
    grown: &Grown,
    process: &Process,
    found: Stock,
) -> Result<(Draft, Vec<Figure>, Vec<Item>)> {
    let (settings, aim): (LayerSettings, AimSettings) = (request.settings()?, request.settings()?);
    let mut draft = Draft::new(process, found);
    draft.levels = request.settings::<FillSettings>()?.level;
    request.warnings.extend(lay::lay(grown, &mut draft, settings.features, &request.head, aim.max_lean));
    let (warnings, items): (Vec<_>, Vec<_>) = findings::left_out(grown, &draft).into_iter().unzip();
    let (slope, steep) = findings::slope(&draft, settings.max_slope);
    request.warnings.extend(warnings.into_iter().chain(steep.filter(|_| !request.head.holds_level)));
    let figures = vec![
        Figure::new("stages", "Stages", grown.stages.len() as f64, "", Basis::Geometric),
        Figure::new("steepest_layer", "Steepest layer", slope, "°", Basis::Geometric),
    ];
    Ok((draft, figures, items))
}

/// Whether no face above its first layer overhangs, and no earlier metal rises into it. Outlines and slices always do.
fn suits_fill(model: &Model, method: &Method, earlier: Option<&Stock>) -> bool {
    let Model::Mesh(mesh) = model else { return true };
    let Some([low, high]) = bounds(mesh.vertices.iter().copied()) else { return true };
    let (floor, steepest) = (low.z + method.process.layer_height, libm::sin(method.fill.overhang_angle.to_radians()));
    let outward = triangle::volume(mesh.faces(), low).signum();
    let overhangs = mesh.faces().filter(|corners| corners.iter().any(|corner| corner.z > floor)).any(|corners| {
        let area = triangle::vector_area(corners) * outward;
        -area.z > steepest * area.norm()
    });
    let rises_into = |point: Point3| point.z > floor && low.xy() < point.xy() && point.xy() < high.xy();
    !overhangs && earlier.is_none_or(|earlier| !earlier.whole().points().any(rises_into))
}

/// The import settings place the base as they place the part, so that the two stay together.
fn part_and_base(
    request: &mut Request,
    file: Kept<Opened>,
    settings: &GrowSettings,
    process: &Process,
) -> Result<(Kept<Model>, Kept<Base>)> {
    let has_file = request.input("on").is_some();
    if has_file && settings.base_body.is_some() {
        let message = message!("grow-two-bases", "A base file and a base body are both given. Remove one of them.");
        return Err(Error::new(message).with_setting("base_body"));
    }
    let split = request.keep((file, settings.base_body), |(file, body), _, _| {
        let mesh = mesh_of(&file.model)?;
        Ok(match body {
            Some(body) => {
                let [part, base] = base::part_and_base(mesh, Point3::from(*body))?;
                (Kept::new(Model::Mesh(part)), Kept::new(Base::of_mesh(&base)))
            }
            None => (Kept::new(file.model.clone()), Kept::new(Base::plate())),
        })
    })?;
    let (part, mut base) = (split.0.clone(), split.1.clone());
    if has_file {
        let key = (request.open("on")?, process.beads());
        let read =
            request.keep(key, |(file, beads), progress, warnings| Base::of_file(file, *beads, progress, warnings));
        base = read.map_err(|error| error.of(Message::label("Base")))?;
    } else if let Some(earlier) = request.earlier.filter(|_| settings.base_body.is_none()) {
        base = Kept::new(Base::after(request.before, earlier).map_err(|error| error.of(Message::label("Base")))?);
    }
    Ok((part, base))
}

fn mesh_of(model: &Model) -> Result<&Mesh> {
    let Model::Mesh(mesh) = model else {
        let held = Message::label(model.description());
        return Err(Error::new(message!(
            "grow-needs-mesh",
            "The part holds {held}. On a base, Grow takes a mesh.",
            held
        )));
    };
    Ok(mesh)
}

/// Layers would grow as shells round a speck.
fn check_base(base: &Base, part: &Solid) -> Result<()> {
    let across = |[low, high]: [Point3; 2]| (high - low).norm();
    let Some(size) = base.found.whole().bounds().map(across).filter(|size| *size < LEAST_BASE * across(part.bounds()))
    else {
        return Ok(());
    };
    let message = message!(
        "grow-base-too-small",
        "The base is only {size:.2} mm across, and the part {part:.0} mm. Both files must be in one unit.",
        size,
        part = across(part.bounds())
    );
    Err(Error::new(message))
}

fn check_wall(solid: &Solid, wall: f64, process: &Process) -> Result<()> {
    let layers = (solid.bounds()[1].z - solid.bounds()[0].z) / process.layer_height;
    let length = solid.skin().area() * wall / (process.spacing * process.layer_height);
    Size { layers, length, setting: "spacing" }.check(process)?;
    if wall < process.spacing {
        let message = message!(
            "grow-wall-too-thin",
            "A wall {wall} mm thick is thinner than the spacing of {spacing} mm, which is what one bead builds.",
            wall,
            spacing = process.spacing
        );
        return Err(Error::new(message).with_setting("wall_thickness"));
    }
    Ok(())
}

fn nothing_to_build(unbuilt: Option<&Point3>) -> Error {
    match unbuilt {
        Some(&place) => Error::new(message!(
            "grow-does-not-touch",
            "The part does not stand on its base, or touches it only at an edge. Both files must be in one frame and one unit."
        ))
        .with_place(place),
        None => Error::new(message!("grow-nothing-to-add", "The part adds nothing to its base that is large enough for a bead.")),
    }
}
