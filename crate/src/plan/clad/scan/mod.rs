//! Turns a raw scan into objects, and objects into a skin.

mod net;

use super::settings::Table;
use super::skin::Skin;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::geometry::cloud::Neighbours;
use crate::geometry::{Model, Point3};
use crate::model::Opened;
use crate::model::process::Beads;
use crate::model::report::Warning;
use crate::prepare::plate;
use crate::prepare::scan::{self, Cloud, FEWEST_POINTS, Patches, Quality, Scan};
use crate::{Error, Result};

/// Points nearer together than `finest` are merged. An object is larger than `width`.
pub fn sorted(opened: &Opened, table: Table, finest: f64, width: f64) -> Result<Scan> {
    let sensor = match &opened.model {
        // Heights are seen from above.
        Model::Heights(grid) => Some(Point3::new(grid.origin.x, grid.origin.y, 1e9)),
        _ => opened.sensor,
    };
    let (cloud, insist) = (Cloud::new(&scan::points(&opened.model)?, finest)?, table == Table::Remove);
    let whole = Scan::new(&cloud, None, sensor, width);
    // The back of a sheet would pass for its table.
    if table == Table::Keep || !insist && whole.as_ref().is_ok_and(Scan::is_one_wall) {
        return whole;
    }
    let found = plate::Table::find(&cloud, sensor, width, insist);
    if insist && found.is_none() {
        return Err(Error::new(message!(
            "no-object-on-table",
            "No object stands on a table in this scan. To clad the plane itself, keep the table."
        ))
        .with_setting("table"));
    }
    if found.is_none() {
        return whole;
    }
    drop(whole);
    Scan::new(&cloud, found, sensor, width)
}

/// A smooth skin through these points of the scan, facing outward and ending where they end. `back` holds the
/// points of a thin wall's other skin.
pub fn skin(
    scan: &Scan,
    [points, back]: [&[Point3]; 2],
    smoothing: Option<f64>,
    beads: Beads,
    progress: Progress,
    warnings: &mut Vec<Warning>,
) -> Result<(Skin, Quality)> {
    if points.len() < FEWEST_POINTS {
        let message = message!(
            "area-too-few-points",
            "The area holds {count} points of the object, and a surface needs at least {FEWEST_POINTS}.",
            count = points.len(),
            FEWEST_POINTS
        );
        return Err(Error::new(message).with_setting("area"));
    }
    let mut patches = Patches::fit(points, smoothing, beads, progress)?;
    patches.orient(scan.sensor, scan.up(), back);
    let foot = patches.foot(&scan.ground);
    patches.inliers.extend(&foot);
    let mut skin = net::skin(&patches, beads, progress, warnings)?;
    if let Some(table) = scan.table.filter(|_| !foot.is_empty()) {
        // The nearest of them give the height of a warped table.
        let index = Neighbours::new(&foot);
        let height = |&point: &Point3| {
            let near = index.nearest_within(point, 3.0 * patches.quality.radius).map(|_| index.nearest_few(point, 16));
            near.map_or(patches.quality.radius, |near| {
                let ground = near.iter().map(|&(at, _)| table.height(foot[at])).sum::<f64>() / near.len() as f64;
                table.height(point) - ground - patches.quality.noise
            })
        };
        skin = skin.clipped(&parallel::map(&skin.vertices, height));
    }
    Ok((skin, patches.quality))
}
