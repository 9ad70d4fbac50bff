//! Restores a worn part from its scan.
//!
//! The design is [laid on the scan](placing), and bent as the part is. Points that lie inside it are gathered into
//! [defects](damage). What is [missing] over each is filled with grow's layers, which are offsets of the scanned
//! surface. One that the beam cannot reach gets a [pocket]. The path is in the scan's frame.

mod damage;
mod defects;
mod doubts;
mod ground;
mod marked;
mod missing;
mod placing;
mod pocket;
mod settings;
mod summary;
mod view;

use defects::Defect;
use placing::Placed;
use settings::RepairSettings;
use view::Skin;

use super::clad::{self, area::Zone};
use super::grow::{self, Grown};
use super::size::Size;
use super::{Drafted, InputRole, PlannerForm, Request};
use crate::geometry::{Mesh, Model};
use crate::model::Opened;
use crate::model::import::ImportSettings;
use crate::model::memo::Kept;
use crate::model::process::{Beads, Process};
use crate::model::report::Warning;
use crate::model::setting::declared;
use crate::model::stock::Stock;
use crate::prepare::align::{Pairs, Pose};
use crate::prepare::register::{Bend, Design};
use crate::{Error, Message, Result};

pub(super) fn form() -> PlannerForm {
    let mut settings = [declared::<RepairSettings>("Repair"), grow::layer_settings()].concat();
    settings.retain(|setting| setting.key != "gap_tolerance");
    for setting in settings.iter_mut().filter(|setting| setting.key == "allowance") {
        setting.help = "Stock over the design, which runs out onto the sound metal.".into();
        setting.maximum = Some(10.0);
    }
    PlannerForm {
        summary: "Restores a worn part from its scan",
        inputs: &[
            InputRole {
                key: "scan",
                label: "Scan",
                help: "A cloud or a mesh of the damaged part, in any pose.",
                required: true,
            },
            InputRole {
                key: "part",
                label: "Design",
                help: "A mesh of the part as it should be, or a scan of a sound one. Without it, mark the damage.",
                required: false,
            },
            InputRole {
                key: "after",
                label: "Scan after the repair",
                help: "Shows what is still under size.",
                required: false,
            },
        ],
        settings,
        defaults: vec![
            ("speed", 5.0.into()),
            ("power", 900.0.into()),
            ("overhang_angle", 45.0.into()),
            ("allowance", 0.5.into()),
        ],
        unset: &[],
        main: &["allowance"],
    }
}

struct Repair {
    defects: Vec<Defect>,
    skin: Skin,
    found: Stock,
    grown: Grown,
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    Zone::check(&request.settings::<serde_json::Value>()?["area"], "area")?;
    let (settings, process): (RepairSettings, _) = (request.settings()?, request.process()?);
    Size { layers: 1.0, length: 0.0, setting: "spacing" }.check_fineness(&process)?;
    let (scan, has_design) = (request.open("scan")?, request.input("part").is_some());
    let placed = if has_design {
        on_design(request, scan, &settings, &process)?
    } else {
        on_marks(request, scan, &settings, &process)?
    };

    let key = (placed.clone(), settings.clone(), grow::method(request, &process)?);
    let repair = request.keep(key, |(placed, settings, method), progress, _| {
        let everywhere = || Ok(vec![true; placed.heights.len()]);
        let wanted =
            if settings.area.is_empty() { everywhere() } else { marked::held(&placed.survey, &settings.area) }?;
        let mut defects = defects::find(placed, &wanted, settings, method, progress)?;
        let skin = Skin::new(placed, &defects, method.process.spacing)?;
        let found = skin.stock(placed, &defects);
        let grown = defects::grow(&mut defects, &found, method, progress)?;
        Ok(Repair { defects, skin, found, grown })
    })?;
    request.warnings.extend(summary::warnings(&repair.defects));
    let (mut draft, figures, items) = grow::draft(request, &repair.grown, &process, repair.found.clone())?;
    if draft.passes.is_empty() {
        return Err(summary::refusal(&placed, &repair.defects, settings.threshold));
    }
    draft.is_measured = true;
    let after = request.input("after").map(|_| after(request, &placed, &process)).transpose()?;

    let review: super::Review = Box::new(move |request, outcome, _| {
        let Repair { defects, skin, .. } = &*repair;
        let scale = view::scale(defects);
        summary::add(outcome, &placed, defects, has_design);
        outcome.scene.items.extend(skin.items(&placed, defects, &scale));
        if let Some(after) = &after {
            request.warnings.extend(summary::verify(outcome, [&placed, after], skin, &scale, settings.threshold));
        }
        outcome.figures.extend(figures);
        outcome.scene.items.extend(items);
        for (_, solid) in defects.iter().filter_map(|defect| defect.pocket.as_ref()) {
            outcome.pocket.get_or_insert_default().append(solid);
        }
        Ok(())
    });
    Ok(Drafted { draft, review })
}

fn on_design(
    request: &mut Request,
    scan: Kept<Opened>,
    settings: &RepairSettings,
    process: &Process,
) -> Result<Kept<Placed>> {
    let ImportSettings { unit, chord_tolerance, .. } = request.settings()?;
    let import = ImportSettings { unit: settings.part_unit.or(unit), chord_tolerance, ..Default::default() };
    let key = (request.open_with("part", &import)?, process.beads());
    let design = request.keep(key, |(file, beads), progress, warnings| {
        let mesh: Mesh = match &file.model {
            Model::Mesh(mesh) => grow::outward(mesh),
            Model::Cloud(_) | Model::Heights(_) => clad::scanned_surface(file, false, *beads, progress, warnings)?,
            other => {
                let held = Message::label(other.description());
                return Err(Error::new(message!(
                    "repair-design-kind",
                    "It holds {held}. A design is a mesh or a scan.",
                    held
                )));
            }
        };
        Ok(Design::new(mesh))
    });
    let design = design.map_err(|error| error.of(Message::label("Design")))?;
    let given = settings.pairs.as_deref().map(|numbers| Pairs::new(numbers)?.rigid()).transpose()?;
    request.keep((scan, design, given, process.spacing), |(scan, design, given, spacing), progress, warnings| {
        let placed = Placed::find(&placing::points(&scan.model, spacing / 4.0)?, design, *given, *spacing, progress)?;
        warnings.extend(placed.warnings(given.is_some()));
        Ok(placed)
    })
}

fn on_marks(
    request: &mut Request,
    scan: Kept<Opened>,
    settings: &RepairSettings,
    process: &Process,
) -> Result<Kept<Placed>> {
    if settings.area.is_empty() {
        let message = message!(
            "repair-needs-design",
            "Give the part's design, or mark the damage, so that the surface round it can be continued."
        );
        return Err(Error::new(message).with_setting("area"));
    }
    request.keep(
        (scan, settings.area.clone(), process.beads()),
        |(scan, zones, beads): &(Kept<Opened>, Vec<Zone>, Beads), progress, warnings| {
            let survey = placing::survey(&placing::points(&scan.model, beads.spacing / 4.0)?, beads.spacing)?;
            let (mesh, shapes) = marked::continued(&survey, zones, scan.sensor, *beads, progress)?;
            warnings.push(Warning::new(message!(
            "repair-continued",
            "There is no design, so the surface round the marks is continued as {shapes}. Check that the part was so.",
            shapes = Message::list(shapes)
        )));
            let among = survey.kept.clone();
            Ok(Placed::at(survey, &among, Kept::new(Design::new(mesh)), Pose::identity(), Kept::new(Bend::default())))
        },
    )
}

/// It is read as the first scan is. With no design to align it by, it must lie as that does.
fn after(request: &mut Request, first: &Kept<Placed>, process: &Process) -> Result<Kept<Placed>> {
    let key = (request.open("after")?, first.clone(), request.input("part").is_some(), process.spacing);
    let placed = request.keep(key, |(scan, first, has_design, spacing), progress, _| {
        first.again(&placing::points(&scan.model, spacing / 4.0)?, *has_design, *spacing, progress)
    });
    placed.map_err(|error| error.of(Message::label("Scan after the repair")))
}
