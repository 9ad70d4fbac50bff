//! Coats a curved surface at equal overlap (Su, Shi, Shi and Fu 2020).
//!
//! The paper marches from track to track by local sections. Here a scan or a mesh first becomes one
//! [`Skin`], and the tracks are level lines of the distance along it from the first track: the same
//! curves, but found all at once, so that holes, closed shafts and steep walls need no special care.
//!
//! Tracks lie on the skin, do not cross, and keep their spacing except along the ridges where fronts
//! meet. There speed makes up the volume, and the place is reported.

pub mod area;
mod choice;
mod coat;
mod field;
mod nozzle;
mod reach;
mod review;
mod scan;
mod settings;
mod skin;
mod surface;
mod tracks;

use std::cell::OnceCell;

use area::Zone;
use coat::Coat;
use field::{Agility, Layout, Sheet};
use nozzle::{Nozzle, SHORTEST_MOVE, Stop};
use review::Review;
use serde_json::Value;
use settings::{NozzleSettings, Pattern, SurfaceSettings, Table, TrackSettings};
use skin::{Faces, Skin};
use surface::Surface;

use super::size::Size;
use super::{Drafted, Request};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::{Mesh, Point3, Vector3};
use crate::model::Opened;
use crate::model::draft::{Draft, Leeway};
use crate::model::memo::Kept;
use crate::model::nozzle::Pose;
use crate::model::process::{Beads, Process, ProcessSettings};
use crate::model::report::Warning;
use crate::model::setting::declared;
use crate::model::stock::Stock;
use crate::model::toolpath::MOST_MOVES;
use crate::plan::{InputRole, PlannerForm};
use crate::{Error, Result, Role};

/// The paper's bead.
const WIDTH: f64 = 3.2;

pub(super) fn form() -> PlannerForm {
    PlannerForm {
        summary: "Coats a curved surface at equal overlap",
        inputs: &[InputRole {
            key: "surface",
            label: "Surface",
            help: "A cloud, a depth image or a mesh.",
            required: true,
        }],
        settings: [
            declared::<TrackSettings>("Tracks"),
            declared::<SurfaceSettings>("Surface"),
            declared::<NozzleSettings>("Nozzle"),
        ]
        .concat(),
        defaults: vec![("width", WIDTH.into())],
        unset: &[],
        main: &["width"],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let settings: TrackSettings = request.settings()?;
    let process = process(request, settings.overlap)?;
    let layout = Layout::new(&settings, Agility::new(&request.settings()?, process.speed))?;
    let (surface, nozzle, pieces) = pieces(request, &settings, &process)?;
    let can_leave = |pose: Pose| surface.stock.whole().lets_go(pose, nozzle.axial_offset, process.lift);
    check_size(pieces.iter().map(|piece| piece.area()).sum(), &settings, &process)?;
    let key = (pieces.clone(), layout.clone(), process.spacing);
    let coats =
        request.keep(key, |(pieces, layout, spacing), progress, _| Coat::all(pieces, layout, *spacing, progress))?;

    let (mut draft, mut review) = (Draft::new(&process, Stock::default()), Review::new(&process));
    // Two moves that are each too short to run may be joined, whatever the step.
    let longest = settings.max_move.max(2.0 * process.speed * process.motion.shortest_move);
    draft.leeway = Leeway { stray: draft.leeway.stray.min(2.0 * settings.path_tolerance), longest };
    for layer in 0..settings.layers {
        (draft.layer, draft.region) = (layer, 0);
        let height = f64::from(layer) * process.layer_height;
        for (number, coat) in coats.iter().enumerate() {
            let done = f64::from(layer) + number as f64 / pieces.len() as f64;
            request.progress.report("Laying tracks", done / f64::from(settings.layers))?;
            let (base, raised) = (&pieces[coat.piece], OnceCell::new());
            let (faces, tracks) = if layer == 0 {
                review.see_coat(base, coat);
                (Faces::with(base, &coat.tree), coat.tracks.clone())
            } else {
                let skin = offset(base, height, &process)
                    .map_err(|error| error.within(message!("layer", "Layer {layer}", layer)))?;
                let faces = Faces::new(raised.get_or_init(|| skin));
                let tracks =
                    tracks::lay(&Sheet::new(faces.skin), &faces, &coat.source, &layout, process.spacing, layer);
                (faces, tracks)
            };
            if settings.layers > 1 {
                draft.wanted.add_curved(layer, Kept::new(coat.patches(faces.skin, process.spacing)));
            }
            review.see_tracks(&tracks, layer);
            let tracks = tracks::in_order(tracks, settings.order, draft.end().map(|pose| pose.point));
            for stops in parallel::map(&tracks, |track| nozzle.stops(track, &faces, &settings, &process)) {
                let stops = reach::with_free_ends(&stops, can_leave, &mut review);
                if stops.len() > 1 {
                    review.see_stops(stops);
                    run(&mut draft, stops, &nozzle);
                }
            }
        }
    }

    if draft.passes.is_empty() {
        let message =
            message!("area-too-small", "The area is too small for a track {width} mm wide.", width = process.width);
        return Err(Error::new(message).with_setting("width"));
    }
    draft.found = surface.found(facing(&draft));
    (draft.is_measured, draft.raised, draft.tilt) =
        (surface.quality().is_some(), nozzle.axial_offset, Some(nozzle.tilt));

    let review: super::Review = Box::new(move |request, outcome, sources| {
        review.see_path(&outcome.toolpath, sources, nozzle.axial_offset, surface.up());
        request.warnings.extend(review.warnings(settings.pattern == Pattern::Planes));
        outcome.figures = review.figures();
        surface.add_to(outcome);
        outcome.scene = review.scene(std::mem::take(&mut outcome.scene.items), sources);
        Ok(())
    });
    Ok(Drafted { draft, review })
}

/// The smooth surface of a scan, facing outward: of all that it shows, or else of its main object without its table.
pub(super) fn scanned_surface(
    opened: &Opened,
    whole: bool,
    beads: Beads,
    progress: Progress,
    warnings: &mut Vec<Warning>,
) -> Result<Mesh> {
    surface::check_extent(&opened.model, beads, warnings)?;
    let scan = scan::sorted(opened, if whole { Table::Keep } else { Table::Auto }, beads.spacing / 4.0, beads.width)?;
    let is_wanted = |object: usize| whole || object == 0 || scan.backs[0].is_some_and(|(back, _)| back == object);
    let points: Vec<Point3> =
        (0..scan.objects.len()).filter(|&at| is_wanted(at)).flat_map(|at| scan.objects[at].clone()).collect();
    Ok(scan::skin(&scan, [&points, &[]], None, beads, progress, warnings)?.0.mesh)
}

/// The same shape with no edge longer than `longest`, cut apart where it is sharp.
pub(super) fn refined(mesh: &Mesh, longest: f64) -> Result<Mesh> {
    let mut skin = skin::Cut::new(mesh, SurfaceSettings::default().crease_angle).skin;
    skin.refine(longest, 0.001)?;
    Ok(skin.mesh)
}

fn run(draft: &mut Draft, stops: &[Stop], nozzle: &Nozzle) {
    let first_region = draft.region;
    draft.start(nozzle.commanded(stops[0].pose));
    for stop in &stops[1..] {
        draft.region = first_region + stop.turn - stops[0].turn;
        draft.deposit(nozzle.commanded(stop.pose), Role::Track, stop.speed);
        draft.normals.push(stop.normal);
    }
    draft.region += 1;
}

/// The mean of the nozzle's axis along the tracks, as a unit vector or zero.
fn facing(draft: &Draft) -> Vector3 {
    let moves = draft.passes.iter().flat_map(|pass| pass.moves.windows(2));
    let weighted = moves.map(|pair| pair[1].pose().axis * (pair[1].point() - pair[0].point()).norm());
    weighted.sum::<Vector3>().try_normalize(1e-6).unwrap_or_default()
}

/// The connected pieces of the file's surface that are to be clad, and can be.
fn pieces(
    request: &mut Request,
    tracks: &TrackSettings,
    process: &Process,
) -> Result<(Kept<Surface>, Nozzle, Kept<Vec<Skin>>)> {
    let values: Value = request.settings()?;
    ["area", "keep_out"].into_iter().try_for_each(|key| Zone::check(&values[key], key))?;
    let (settings, beads): (SurfaceSettings, _) = (request.settings()?, process.beads());
    let opened = request.open("surface")?;
    let rough_area = surface::check_extent(&opened.model, beads, &mut request.warnings)?;
    size(rough_area, tracks, process).check_fineness(process)?;
    let surface = Surface::of(request, opened, &settings, beads)?;
    let nozzle = Nozzle::new(&request.settings()?, surface.up(), surface.table.is_some());
    let key = (surface.clone(), settings, beads, nozzle, process.lift);
    let pieces = request.keep(key, |(surface, settings, beads, nozzle, lift), _, warnings| {
        let skin = reach::trimmed(surface, settings, *beads)?;
        reach::pieces(skin, nozzle, &surface.stock, *lift, beads.spacing, warnings)
    })?;
    Ok((surface, nozzle, pieces))
}

fn process(request: &mut Request, overlap: f64) -> Result<Process> {
    let settings: ProcessSettings = request.settings()?;
    let width = settings.known_width(1.0 - overlap)?.unwrap_or(WIDTH);
    ProcessSettings { spacing: (1.0 - overlap) * width, width: Some(width), ..settings }.resolve(&mut request.warnings)
}

fn size(area: f64, settings: &TrackSettings, process: &Process) -> Size {
    let layers = f64::from(settings.layers);
    Size { layers, length: layers * area / process.spacing, setting: "width" }
}

fn check_size(area: f64, settings: &TrackSettings, process: &Process) -> Result<()> {
    let size = size(area, settings, process);
    let moves = (size.length / settings.max_move).ceil();
    if settings.max_move < SHORTEST_MOVE {
        let cause = message!(
            "step-too-short",
            "A step of {step} mm is under the least of {SHORTEST_MOVE} mm, and would make {moves} moves.",
            step = settings.max_move,
            SHORTEST_MOVE,
            moves
        );
        return Err(size.refusal(&cause, "max_move", process));
    }
    if moves.max(2.0 * size.length / process.spacing) > MOST_MOVES as f64 / 2.0 {
        let cause = message!(
            "too-much-track",
            "There is more track than one plan can hold. Use fewer layers, a longer step or a smaller area."
        );
        return Err(size.refusal(&cause, if settings.layers > 1 { "layers" } else { "max_move" }, process));
    }
    size.check(process)
}

/// The surface that a later layer is laid on.
fn offset(base: &Skin, height: f64, process: &Process) -> Result<Skin> {
    let skin = base.offset(height);
    let folded: Vec<usize> = (0..skin.triangles.len())
        .filter(|&triangle| skin.vector_area(triangle).dot(&base.vector_area(triangle)) < 0.0)
        .collect();
    if folded.iter().map(|&triangle| base.vector_area(triangle).norm()).sum::<f64>() <= process.width * process.width {
        return Ok(skin);
    }
    let message = message!(
        "hollow-folds",
        "A hollow is tighter than the {height:.2} mm of coat in it, so this layer would fold. Use fewer layers, or keep the hollow out.",
        height
    );
    Err(Error::new(message).with_setting("layers").with_place(base.corners(folded[folded.len() / 2])[0]))
}
