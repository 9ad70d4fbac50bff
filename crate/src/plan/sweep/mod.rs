//! Builds a duct in layers normal to its centreline (Jin et al. 2022, doi:10.3788/CJL202249.2202014).
//!
//! A loft or a mesh is cut into courses, and the wedge between two courses is a layer. Feed is
//! constant, so each unit of a wedge is laid at a speed that goes as 1 / its height. The path keeps
//! to the mid-surface, and its volume matches the gaps unless a warning says otherwise. Nothing
//! here models heat.

mod check;
mod course;
mod frame;
mod helix;
mod level;
mod loft;
mod mesh;
mod pairing;
mod pass;
mod path;
mod pivot;
mod sampling;
mod seam;
mod settings;
mod spacing;
mod stack;
mod strand;
mod view;
mod wall;

use check::Findings;
use course::Duct;
use path::Laid;
use settings::{LoftSettings, SweepSettings};
use wall::{Build, Wall};

use super::{Drafted, Request};
use crate::geometry::{Mesh, Point3};
use crate::model::memo::Kept;
use crate::model::process::{Process, ProcessSettings};
use crate::model::report::{Basis, Figure, Warning, rounded};
use crate::model::running::RunSettings;
use crate::model::scene::{Item, Shape, Tone};
use crate::model::setting::declared;
use crate::plan::{InputRole, PlannerForm};
use crate::{Message, Result};

/// The paper's bead in mm, and its first and held power in W.
const PAPER_WIDTH: f64 = 6.0;
const PAPER_POWER: [f64; 2] = [4000.0, 2100.0];

pub(super) fn form() -> PlannerForm {
    PlannerForm {
        summary: "Builds a duct in layers normal to its centreline",
        inputs: &[
            InputRole {
                key: "mesh",
                label: "Mesh",
                help: "An open surface or a thin-walled solid. Without one, the sections and centreline give a loft.",
                required: false,
            },
            InputRole {
                key: "outline",
                label: "Outline",
                help: "A flat drawing, such as DXF or SVG, for a loft's outline sections.",
                required: false,
            },
        ],
        settings: [declared::<LoftSettings>("Loft"), declared::<SweepSettings>("Sweep")].concat(),
        defaults: vec![("width", PAPER_WIDTH.into()), ("speed", 8.5.into()), ("power", PAPER_POWER[1].into())],
        unset: &[("start_power", "1.9 × power, up to 4000 W")],
        main: &["width"],
    }
}

/// The part, from whichever way it came in.
#[derive(Clone)]
struct Source {
    duct: Kept<Box<dyn Duct>>,
    skin: Mesh,
    /// A point on each end that a mesh may be built from, beginning with the start and the far end.
    ends: Vec<Point3>,
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let settings: SweepSettings = request.settings()?;
    let mut given: ProcessSettings = request.settings()?;
    let width = given.known_width(1.0)?.unwrap_or(PAPER_WIDTH);
    // The spacing waits on the wall's thickness, so the duct is first read as a wall of one bead.
    (given.width, given.spacing) = (Some(width), width);
    let source = source(request, &settings, &given.resolve(&mut Vec::new())?)?;

    let build = Build { duct: source.duct, aim: settings.aim, wall_thickness: settings.wall_thickness, width };
    let wall = request.keep(build, |build, progress, _| Wall::new(build.clone(), progress))?;
    given.spacing = wall.spacing;
    let process = given.resolve(&mut request.warnings)?;
    wall.size(&process).check(&process)?;
    let cut = request
        .keep((wall.clone(), process.relative()), |(wall, process), progress, _| wall.stack(process, progress))?;
    let key = (cut.clone(), process.relative(), settings.pattern, settings.end_stock);
    let passes = request.keep(key, |(cut, process, pattern, end_stock), progress, _| {
        let (stack, surveys) = &**cut;
        path::Layout::new(stack, surveys, process, *pattern, *end_stock).passes(progress)
    })?;
    let (mut draft, units) = path::draft(&passes, cut.0.is_closed(), &process);
    draft.start_power = Some(usual_start_power(request, process.power)?);

    let (skin, ends, thickness) = (source.skin, source.ends, wall.thickness);
    let review: super::Review = Box::new(move |request, outcome, sources| {
        let (stack, surveys) = &*cut;
        let stops = sources.iter().map(|source| units[(*source)? as usize]).collect();
        let laid = Laid { toolpath: &outcome.toolpath, stops };
        let mut findings = Findings::default();
        findings.speeds(&laid, &process, request.head.stand_off);
        findings.steps(surveys, &process, &settings);
        findings.narrow_bore(stack, width);
        let mut figures = view::figures(&stack.courses, surveys, &laid);
        if let Some(thickness) = thickness {
            findings.lone_bead(thickness, width);
            figures.push(Figure::new("wall_thickness", "Wall thickness", thickness, "mm", Basis::Geometric));
        }
        request.warnings.extend(findings.warnings);
        let offset = rounded(settings.defocus + settings.pivot);
        figures.push(Figure::new("pivot_offset", "Pivot offset", offset, "mm", Basis::Geometric));
        request.warnings.extend(pivot_warning(offset));

        let mut scene = view::scene(&stack.courses, &laid);
        scene.items.insert(0, Item::new("Part", Shape::Mesh(skin), Tone::Ghost));
        scene.items.extend(findings.items);
        let ends: Vec<[f64; 3]> = ends.iter().map(|end| end.coords.map(rounded).into()).collect();
        outcome.details.insert("ends".to_owned(), serde_json::json!(ends));
        (outcome.pivot, outcome.figures, outcome.scene) =
            (Some(pivot::path(&outcome.toolpath, offset)?), figures, scene);
        Ok(())
    });
    Ok(Drafted { draft, review })
}

fn source(request: &mut Request, settings: &SweepSettings, process: &Process) -> Result<Source> {
    let loft: LoftSettings = request.settings()?;
    if request.input("mesh").is_none() {
        return loft::source(request, &loft);
    }
    if !loft.section.is_empty() {
        let warning =
            Warning::new(message!("sections-unused", "The mesh is planned, so the loft's sections are not used."));
        request.warnings.push(warning.with_fix(
            message!("remove-sections", "Remove the sections"),
            "section",
            Vec::<String>::new(),
        ));
    }
    mesh::source(request, settings.start_near.map(Point3::from), process)
}

/// Unless told otherwise, the ramp starts in the paper's ratio, and no higher than the paper does.
fn usual_start_power(request: &mut Request, held: f64) -> Result<f64> {
    let run: RunSettings = request.settings()?;
    let [first, nominal] = PAPER_POWER;
    let usual = (held * first / nominal).min(first).max(held).round();
    // Whoever gives a power of their own may take it for the most that the laser will be asked for.
    if run.start_power.is_none() && held != nominal && usual > held + 0.5 {
        let warning = Warning::new(message!(
            "first-layer-hotter",
            "The first layer runs at {usual} W, above the {held} W that you gave, and ramps down to it. Give the first-layer power to confirm or change that.",
            usual,
            held
        ));
        request.warnings.push(
            warning.with_fix(message!("keep-power", "Keep {usual} W", usual), "start_power", usual).with_fix(
                message!("no-ramp", "No ramp"),
                "start_power",
                held,
            ),
        );
    }
    Ok(usual.max(held))
}

fn pivot_warning(offset: f64) -> Option<Warning> {
    let side = if offset > 0.0 { "above" } else { "below" };
    (offset != 0.0).then(|| {
        Warning::new(message!(
"pivot-offset",
"The pivot lies {offset} mm {side} the working point. A machine that positions the pivot must run pivot.csv (the pivot format), and add no offset of its own; toolpath.csv stays on the surface.",
offset = offset.abs(),
side = Message::label(side)
))
    })
}
