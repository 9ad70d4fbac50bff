//! Each defect: its size, whether it can be filled, and its layers.

use super::damage::{self, Site};
use super::ground::Ground;
use super::missing::{RUN_OUT, Surfaces};
use super::placing::Placed;
use super::pocket::{self, Pocket};
use super::settings::RepairSettings;
use crate::base::order::Order;
use crate::base::progress::Progress;
use crate::geometry::{Mesh, Point3};
use crate::model::stock::Stock;
use crate::plan::grow::{Grown, Method, Work};
use crate::{Error, Result};

/// Less than this share of a spacing squared times a layer is not worth a start.
const LEAST_VOLUME: f64 = 0.5;
const MOST_DEFECTS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Filled,
    /// The user has switched it off.
    Skipped,
    /// The beam cannot reach this place.
    Steep(Point3),
    /// No layer fits in it.
    Shallow,
    /// It is filled once its pocket is machined.
    Scooped,
}

pub struct Defect {
    /// As scanned, in mm³ and mm.
    pub volume: f64,
    pub depth: f64,
    pub place: Point3,
    pub state: State,
    pub unseen: Option<Point3>,
    /// The surface that it is built on, and points spread through all that is missing over that.
    pub floor: Vec<Point3>,
    pub points: Vec<Point3>,
    pub pocket: Option<(Pocket, Mesh)>,
    work: Option<Work>,
}

/// Those among the `wanted` points, the largest first.
pub fn find(
    placed: &Placed,
    wanted: &[bool],
    settings: &RepairSettings,
    method: &Method,
    progress: Progress,
) -> Result<Vec<Defect>> {
    let (process, allowance) = (&method.process, method.fill.allowance);
    let depth = damage::least_depth(placed, settings.threshold);
    // Nearer together, two run-outs would lie on each other.
    let apart = 2.0 * (allowance + (RUN_OUT + 1.0) * process.spacing);
    let groups = damage::groups(placed, depth, wanted, apart);
    if groups.len() > MOST_DEFECTS {
        let message = message!(
            "repair-too-many",
            "The scan shows {count} defects, and the limit is {MOST_DEFECTS}. Raise the least depth, or mark the damage.",
            count = groups.len(),
            MOST_DEFECTS
        );
        return Err(Error::new(message).with_setting("threshold"));
    }
    let mut defects = Vec::new();
    for (number, deep) in groups.iter().enumerate() {
        progress.report("Measuring the defects", number as f64 / groups.len() as f64)?;
        let site = |reach: f64| Site::new(placed, deep, depth, process.spacing, reach);
        defects.extend(measure(placed, site, settings.machine_first, method, progress)?);
    }
    defects.retain(|defect| defect.volume > LEAST_VOLUME * process.spacing.powi(2) * process.layer_height);
    if settings.pairs.is_none() && settings.area.is_empty() {
        placed.check_loss(defects.iter().map(|defect| defect.volume).sum())?;
    }
    defects.order_by(|one, other| other.volume.total_cmp(&one.volume));
    for &number in settings.skip.iter().flatten() {
        let count = defects.len();
        let defect =
            defects.get_mut((number as usize).wrapping_sub(1)).filter(|_| number.fract() == 0.0).ok_or_else(|| {
                let message = message!(
                    "repair-no-such-defect",
                    "There is no defect {number}. The scan shows {count}.",
                    number,
                    count
                );
                Error::new(message).with_setting("skip")
            })?;
        (defect.state, defect.pocket) = (State::Skipped, None);
    }
    Ok(defects)
}

/// `site` gives the scan with the sound metal within some reach.
fn measure(
    placed: &Placed,
    site: impl Fn(f64) -> Site,
    scoops: bool,
    method: &Method,
    progress: Progress,
) -> Result<Option<Defect>> {
    let (process, allowance) = (&method.process, method.fill.allowance);
    let reach = allowance + (RUN_OUT + 2.5) * process.spacing;
    let own = site(reach.max(method.head.stand_off));
    if own.damaged.is_empty() {
        return Ok(None);
    }
    let on = |site: &Site| match Ground::new(site, reach, placed.survey.pitch, process.beads(), progress) {
        Err(error) if !error.is_cancelled() => Ok(None),
        ground => ground.map(Some),
    };
    let ground = on(&own)?;
    let heights = own.depths.iter().copied().zip(own.damaged.iter().copied());
    let (deepest, place) = heights.max_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or_default();
    // Points that form no surface are those of a crack.
    let steep = pocket::steep_place(placed, &own, ground.as_ref(), method.head.stand_off, process)
        .or(ground.is_none().then_some(place));
    let mut defect = Defect {
        volume: own.volume,
        depth: deepest,
        place,
        state: steep.map_or(State::Filled, State::Steep),
        unseen: None,
        floor: own.damaged.clone(),
        points: own
            .damaged
            .iter()
            .zip(&own.outward)
            .flat_map(|(&point, out)| [point, point - out * placed.height(point)])
            .collect(),
        pocket: None,
        work: None,
    };
    if let Some(ground) = ground.filter(|_| steep.is_none()) {
        let surfaces = Surfaces::new(placed, &own, &ground);
        let missing = surfaces.missing(allowance, process)?;
        (defect.volume, defect.depth, defect.place) = (missing.volume, missing.depth, missing.place);
        defect.work = Some(surfaces.work(&missing, allowance, process));
        (defect.points, defect.unseen) = (missing.points, missing.unseen);
    }
    if steep.is_some() {
        let pocket = Pocket::new(placed, &own, process.spacing);
        let (solid, cut) = pocket.cut(placed, &site(pocket.reach() + reach), process)?;
        if let Some(ground) = if scoops { on(&cut)? } else { None } {
            let surfaces = Surfaces::new(placed, &cut, &ground);
            let missing = surfaces.missing(allowance, process)?;
            (defect.work, defect.state) = (Some(surfaces.work(&missing, allowance, process)), State::Scooped);
            (defect.points, defect.floor, defect.unseen) = (missing.points, cut.damaged.clone(), None);
        }
        defect.pocket = Some((pocket, solid));
    }
    Ok(Some(defect))
}

/// The layers of all that are to be filled, each as a feature of its own. `there` is what stands already.
pub fn grow(defects: &mut [Defect], there: &Stock, method: &Method, progress: Progress) -> Result<Grown> {
    let mut all = Grown::default();
    for defect in defects {
        if let Some(work) = defect.work.take().filter(|_| defect.state != State::Skipped) {
            let grown = method.grow(work, there, false, progress)?.unwrap_or_default();
            if grown.stages.iter().flatten().all(|layer| layer.pieces.is_empty()) {
                defect.state = State::Shallow;
            }
            all.add(grown);
        }
    }
    Ok(all)
}
