//! The flatness of a scan by itself.

use serde_json::json;

use super::settings::{CleanSettings, FlatnessSettings};
use super::view;
use super::zone::Zone;
use crate::base::progress::Progress;
use crate::geometry::cloud::Plane;
use crate::geometry::{Grid, Model, Point2, Point3, cells};
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Field, Item, Preview, Scene, Shape, Tone};
use crate::prepare::align::{self, Pose};
use crate::prepare::plate;
use crate::prepare::scan::{self, Relief};
use crate::{Error, Result};

/// With fewer points there is no telling noise from form: they are probed points, not a scan.
const FEWEST_TO_CLEAN: usize = 200;
const MOST_DRAWN: usize = 300_000;

/// The surface to measure, and the rest of the scan, in a frame in which they are heights.
struct Selection {
    to_scan: Pose,
    surface: Grid,
    /// The surface with its single empty cells filled, to show it and to take its area.
    whole: Grid,
    rest: Grid,
    dropped: usize,
}

pub fn measure(
    model: &Model,
    settings: &FlatnessSettings,
    clean: &CleanSettings,
    progress: Progress,
) -> Result<Preview> {
    progress.report("Cleaning", 0.0)?;
    let mut points = clean.cropped(if settings.raw {
        scan::points(model)?.into_owned()
    } else {
        scan::surface_points(model, 0.0)?
    })?;
    let mut warnings = Vec::new();
    let selection = if settings.raw { None } else { select(&points, settings, clean)? };
    match &selection {
        Some(selection) => points = selection.surface.points().map(|point| selection.to_scan * point).collect(),
        None if settings.raw => {}
        None => warnings.push(Warning::new(message!(
            "points-not-cleaned",
            "The points are too few or too scattered to clean, so all of them are measured."
        ))),
    }
    progress.report("Measuring", 0.0)?;
    let zone = Zone::narrowest(&points)
        .ok_or_else(|| Error::new(message!("scan-has-no-point", "The scan holds no valid point.")))?;
    let least_squares = least_squares(&points, &zone);
    if let Some(floor) = zone.unproven_above {
        warnings.push(Warning::new(message!(
"flatness-inexact",
"The points are so nearly a ball that the search was cut short. The flatness lies between {floor:.5} mm and the figure given.",
floor
)));
    }
    let tilt = libm::acos(zone.normal.z.min(1.0)).to_degrees();
    let mut figures = vec![
        Figure::new("flatness", "Flatness, minimum zone", zone.width(), "mm", Basis::Measured),
        Figure::new("least_squares", "Flatness, least squares", least_squares, "mm", Basis::Measured),
        Figure::new("tilt", "Tilt of the surface", tilt, "°", Basis::Measured),
        Figure::new("points", "Points measured", points.len() as f64, "", Basis::Measured),
    ];
    if let Some(Selection { whole, dropped, .. }) = &selection {
        figures.extend([
            Figure::new("area", "Area measured", cells::area(whole, whole.points().count()), "mm²", Basis::Measured),
            Figure::new("dropped", "Stray points dropped", *dropped as f64, "", Basis::Measured),
        ]);
    }
    let mut details = view::zone_details(&zone);
    details.insert("least_squares".to_owned(), json!(least_squares));
    details.insert("points".to_owned(), json!(points.len()));
    let corners = crate::geometry::bounds(points.iter().copied()).unwrap_or_default();
    details.insert("bounds".to_owned(), json!(corners.map(<[f64; 3]>::from)));
    Ok(Preview { scene: scene(&points, selection, &zone), figures, warnings, details })
}

/// The width of the zone that is parallel to the plane of least squared distances.
pub fn least_squares(points: &[Point3], narrowest: &Zone) -> f64 {
    Plane::fit(points.iter().copied()).map_or(narrowest.width(), |plane| Zone::along(points, plane.normal).width())
}

fn select(points: &[Point3], settings: &FlatnessSettings, clean: &CleanSettings) -> Result<Option<Selection>> {
    if points.len() < FEWEST_TO_CLEAN {
        return Ok(None);
    }
    let frame = plate::upright(points);
    let upright = align::moved(points, &frame);
    let corners = Relief::body(&upright);
    let size = corners[1] - corners[0];
    let relief = Relief::new(&upright, corners, (size.x * size.y / 4e5).sqrt().max(size.max() / 5000.0).max(1e-6));
    let pick = settings.surface_at.map(Point2::from).and_then(|pick| {
        let away = |index: &usize| (points[*index].xy() - pick).norm();
        let nearest = (0..points.len()).min_by(|one, other| away(one).total_cmp(&away(other)))?;
        Some(if away(&nearest) < 3.0 * relief.cell() { upright[nearest].xy() } else { Point2::new(f64::MAX, 0.0) })
    });
    let mask = match scan::top_surface(&relief, pick) {
        Some(mask) => mask,
        None if pick.is_some() => {
            return Err(
                Error::new(message!("no-surface-there", "The scan has no surface there.")).with_setting("surface_at")
            );
        }
        None => return Ok(None),
    };
    let rest = cells::only(&relief.heights, &cells::mask(&relief.heights, |index| !mask[index]));
    let surface = scan::smoothed(&relief, &mask, clean.smoothing);
    let on_surface = |index, step| cells::beside(&surface, index, step).is_some_and(|other| mask[other]);
    let between =
        |index| [[1, 0], [0, 1], [1, 1]].iter().any(|&[x, y]| on_surface(index, [x, y]) && on_surface(index, [-x, -y]));
    let whole = scan::bridged(&surface, &cells::mask(&surface, |index| !relief.is_known(index) && between(index)), 0.0);
    Ok(Some(Selection { to_scan: frame.inverse(), surface, whole, rest, dropped: relief.dropped }))
}

fn scene(points: &[Point3], selection: Option<Selection>, zone: &Zone) -> Scene {
    let middle = (zone.levels[0] + zone.levels[1]) / 2.0;
    let off_middle = |point: Point3| (point.coords.dot(&zone.normal) - middle) as f32;
    let scale = view::diverging("From the zone's middle", zone.width() / 2.0);
    let rest = selection.as_ref().map(|selection| {
        align::moved(&scan::some_of(&selection.rest.points().collect::<Vec<_>>(), MOST_DRAWN), &selection.to_scan)
    });
    let (shape, values) = match selection.filter(|selection| selection.to_scan == Pose::identity()) {
        Some(Selection { whole: surface, .. }) => {
            let at = |index| surface.position(index).coords.push(surface.values[index]).into();
            let values = (0..surface.values.len()).map(|index| off_middle(at(index))).collect();
            (Shape::Heights(surface), values)
        }
        None => {
            let drawn = scan::some_of(points, MOST_DRAWN);
            let values = drawn.iter().copied().map(off_middle).collect();
            (Shape::Points(drawn), values)
        }
    };
    let mut items = vec![Item::new("Measured surface", shape, Tone::Substrate).with_field(Field { scale, values })];
    items.extend(rest.map(|rest| Item::new("Rest of the scan", Shape::Points(rest), Tone::Muted)));
    items.extend(view::zone_items("Flatness planes", zone, points));
    Scene { items, ..Scene::default() }
}
