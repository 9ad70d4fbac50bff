//! Cuts the surface down to the area, and leaves out of that what the nozzle cannot get at.

use crate::model::stock::Stock;
use std::cell::LazyCell;

use super::area::{self, Chooser};
use super::nozzle::{GRAZING, Nozzle, Stop};
use super::review::Review;
use super::settings::SurfaceSettings;
use super::skin::Skin;
use super::surface::{GRAIN, Surface};
use crate::base::parallel;
use crate::geometry::direction::angle_between;
use crate::model::nozzle::Pose;
use crate::model::process::Beads;
use crate::model::report::Warning;
use crate::{Error, Message, Result};

/// The surface's skin within the area, less the keep-outs and the margin.
pub fn trimmed(surface: &Surface, settings: &SurfaceSettings, beads: Beads) -> Result<Skin> {
    let left = |skin: Skin, message: Message, key: &'static str| {
        if skin.area() >= beads.spacing * beads.spacing { Ok(skin) } else { Err(Error::new(message).with_setting(key)) }
    };
    let nothing = message!("area-empty", "The area holds no surface as large as a bead.");
    let mut skin =
        left(surface.skin().clone(), nothing.clone(), if settings.area.is_empty() { "width" } else { "area" })?;
    let sharpest = surface.quality().map(|quality| settings.crease_angle / (1.5 * quality.radius));
    let scenery = LazyCell::new(|| surface.scenery());
    let chooser = || Chooser { scenery: &scenery, sharpest, grain: GRAIN * beads.spacing };
    if !settings.area.is_empty() {
        skin = left(chooser().inside(&skin, &settings.area), nothing, "area")?;
    }
    if !settings.keep_out.is_empty() {
        let outside = chooser().outside(&skin, &settings.keep_out, beads.width / 2.0);
        skin = left(outside, message!("keep-outs-leave-nothing", "The keep-outs leave nothing to clad."), "keep_out")?;
    }
    if settings.margin > 0.0 {
        skin = left(
            area::inset(&skin, settings.margin),
            message!("margin-leaves-nothing", "The margin leaves nothing to clad."),
            "margin",
        )?;
    }
    Ok(skin)
}

/// The connected pieces that are left, largest first.
pub fn pieces(
    skin: Skin,
    nozzle: &Nozzle,
    stock: &Stock,
    lift: f64,
    spacing: f64,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Skin>> {
    let least = spacing * spacing;
    let mut cut = |skin: Skin, spare: Vec<f64>, fault: Message, key: &'static str| {
        if spare.iter().all(|&spare| spare >= 0.0) {
            return Ok(skin);
        }
        let left = skin.clipped(&spare);
        let lost = skin.area() - left.area();
        if lost > 0.0 && left.area() < 2.0 * least {
            return Err(Error::new(message!("area-unreachable", "The whole area {fault}.", fault)).with_setting(key));
        }
        let worst = (0..spare.len()).min_by(|&one, &other| spare[one].total_cmp(&spare[other]));
        if let Some(worst) = worst.filter(|_| lost > least) {
            let message =
                message!("area-left-bare", "{lost:.0} mm² of the area {fault}, and is left bare.", lost, fault);
            warnings.push(Warning::new(message).incomplete().with_place(skin.vertices[worst]));
        }
        Ok(left)
    };

    let spare =
        skin.normals.iter().map(|&normal| nozzle.tilt.most + GRAZING - angle_between(normal, nozzle.tilt.up)).collect();
    let fault = message!(
        "faces-away",
        "faces more than {GRAZING}° away from a nozzle that leans at most {tilt}°",
        GRAZING,
        tilt = nozzle.tilt.most
    );
    let skin = cut(skin, spare, fault, "max_tilt")?;

    let mut spare = parallel::map_range(skin.vertices.len(), |vertex| {
        let pose = Pose { point: skin.vertices[vertex], axis: nozzle.tilt.limited(skin.normals[vertex]) };
        // Weighted so that smoothing only ever widens what is left out.
        if stock.whole().lets_go(pose, nozzle.axial_offset, lift) { 1.0 } else { -8.0 }
    });
    skin.smooth(&mut spare, 2);
    let fault = message!("no-room-to-lift", "has no room for the nozzle to back off by the lift of {lift} mm", lift);
    Ok(cut(skin, spare, fault, "lift")?.pieces(2.0 * least))
}

/// The stops from the first to the last that the nozzle can back off from. With its lead angle, or
/// between two vertices, it may find less room than the skin did.
pub fn with_free_ends<'a>(stops: &'a [Stop], can_leave: impl Fn(Pose) -> bool, review: &mut Review) -> &'a [Stop] {
    let free = |stop: &Stop| can_leave(stop.pose);
    let (first, last) = stops.iter().position(free).zip(stops.iter().rposition(free)).unwrap_or_default();
    review.see_omitted(&stops[..=first]);
    review.see_omitted(&stops[last..]);
    &stops[first..=last]
}
