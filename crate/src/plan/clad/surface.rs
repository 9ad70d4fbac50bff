//! From a file to the skin that may be clad, and what surrounds it.

use serde_json::json;

use super::area::Zone;
use super::choice::{chosen_faces, chosen_objects, handle, near_area};
use super::scan;
use super::settings::SurfaceSettings;
use super::skin::{Cut, Faces, Skin};
use crate::base::progress::Progress;
use crate::geometry::cloud::Plane;
use crate::geometry::{Mesh, Model, Point3, Vector3, bounds, cells};
use crate::model::Opened;
use crate::model::memo::Kept;
use crate::model::outcome::Outcome;
use crate::model::process::Beads;
use crate::model::report::{Basis, Figure, Warning};
use crate::model::scene::{Item, Shape, Tone};
use crate::model::stock::{Body, Kind, Stock};
use crate::plan::Request;
use crate::prepare::scan::{Quality, Scan};
use crate::{Error, Message, Result};

/// The longest edge of a mesh's skin, in spacings.
pub const GRAIN: f64 = 0.6;
/// Farther from the origin than this, in mm, a file is in no robot's frame.
const FAR: f64 = 1e5;

pub struct Surface {
    /// A mesh's faces that the area may reach. Of a scan, the scenery serves.
    faces: Option<Skin>,
    /// The whole part, as far as it is known as triangles.
    scenery: Skin,
    /// The scenery, and the scanned points that it does not stand for.
    pub stock: Stock,
    pub table: Option<Plane>,
    scanned: Option<Scanned>,
}

/// What is told and shown of a scan.
struct Scanned {
    scan: Kept<Scan>,
    quality: Quality,
    /// For each point of each object, whether the skin was fitted to it.
    fitted: Vec<Vec<bool>>,
}

impl Surface {
    pub fn of(
        request: &mut Request,
        opened: Kept<Opened>,
        settings: &SurfaceSettings,
        beads: Beads,
    ) -> Result<Kept<Self>> {
        request.progress.report("Finding the surface", 0.0)?;
        let settings = SurfaceSettings { keep_out: Vec::new(), margin: 0.0, ..settings.clone() };
        if matches!(opened.model, Model::Mesh(_)) {
            let cut = request.keep((opened, settings.crease_angle), |(opened, crease_angle), _, _| {
                let Model::Mesh(mesh) = &opened.model else { return Err(unsuitable(&opened.model)) };
                Ok(Cut::new(mesh, *crease_angle))
            })?;
            return request.keep((cut, settings, beads), |(cut, settings, beads), _, warnings| {
                Self::of_mesh(cut, settings, *beads, warnings)
            });
        }
        let finest = settings.smoothing.unwrap_or(f64::MAX).min(beads.spacing) / 4.0;
        let scan = request
            .keep((opened, settings.table, finest, beads.width), |(opened, table, finest, width), _, _| {
                scan::sorted(opened, *table, *finest, *width)
            })?;
        request.keep((scan, settings, beads), |(scan, settings, beads), progress, warnings| {
            Self::of_scan(scan, settings, *beads, progress, warnings)
        })
    }

    fn new(scenery: Skin) -> Self {
        let stock = Stock::default().with(Body::surface(scenery.mesh.clone()));
        Self { faces: None, scenery, stock, table: None, scanned: None }
    }

    /// What may be clad.
    pub fn skin(&self) -> &Skin {
        self.faces.as_ref().unwrap_or(&self.scenery)
    }

    pub fn scenery(&self) -> Faces<'_> {
        Faces::new(&self.scenery)
    }

    pub fn quality(&self) -> Option<Quality> {
        self.scanned.as_ref().map(|scanned| scanned.quality)
    }

    /// With the table. `facing` is the way that the surface to be clad looks, on the whole.
    pub fn found(&self, facing: Vector3) -> Stock {
        let mut stock = self.stock.clone();
        // A camera's z points at the work.
        let upright = if facing.z < -0.9 { -Vector3::z() } else { Vector3::z() };
        (stock.plate, stock.up) = (self.table, self.table.map_or(upright, |table| table.normal));
        match &self.scanned {
            Some(Scanned { scan, quality, .. }) => {
                stock.with(Body::scan(Kind::Plate, scan.ground.clone(), quality.pitch))
            }
            None => stock,
        }
    }

    /// The direction that the nozzle's tilt is measured from.
    pub fn up(&self) -> Vector3 {
        self.table.map_or(Vector3::z(), |table| table.normal)
    }

    fn of_mesh(cut: &Cut, settings: &SurfaceSettings, beads: Beads, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut cut = cut.clone();
        if settings.other_side {
            if cut.closed {
                let message = message!(
                    "solid-has-one-side",
                    "The mesh is a solid, so its other side lies in the metal. Pick a face as the area."
                );
                return Err(Error::new(message).with_setting("other_side"));
            }
            cut.skin.turn_over();
        }
        let mut skin = chosen_faces(&cut, settings, warnings);
        if settings.area.iter().any(|zone| !matches!(zone, Zone::Face(_))) {
            // Only what is near the area is worth refining.
            let coarse = (skin.area() / 5000.0).sqrt().max(4.0 * beads.spacing);
            skin.refine(coarse, 0.001)?;
            let near = near_area(&skin.vertices, &settings.area, coarse);
            skin = skin.only(|triangle| skin.vertices_of(triangle).iter().any(|&vertex| near[vertex]));
        }
        let grain = (skin.area().sqrt() / 40.0).clamp(0.1 * beads.spacing, GRAIN * beads.spacing);
        skin.refine(grain, 0.001)?;
        Ok(Self { faces: Some(skin), ..Self::new(cut.skin) })
    }

    fn of_scan(
        scan: &Kept<Scan>,
        settings: &SurfaceSettings,
        beads: Beads,
        progress: Progress,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let to_fit = |(object, chosen): (&Vec<Point3>, bool)| {
            // Patches at the area's edge need points beyond it.
            if chosen { near_area(object, &settings.area, 6.0 * beads.width) } else { vec![false; object.len()] }
        };
        let chosen = chosen_objects(scan, settings, warnings);
        let backs = cells::members(&chosen).filter_map(|object| scan.backs[object]);
        let back: Vec<Point3> = backs.flat_map(|(back, _)| &scan.objects[back]).copied().collect();
        let fitted: Vec<Vec<bool>> = scan.objects.iter().zip(chosen).map(to_fit).collect();
        let wanted = points_of(scan, &fitted, true);
        if wanted.is_empty() && scan.table.is_some() {
            let message = message!(
                "area-only-table",
                "The area holds nothing but the table. To clad that plane, keep the table."
            );
            return Err(Error::new(message).with_setting("table"));
        }
        let (mut skin, quality) = scan::skin(scan, [&wanted, &back], settings.smoothing, beads, progress, warnings)?;
        if settings.other_side && back.is_empty() {
            skin.turn_over();
        }
        if quality.noise > beads.width / 10.0 || quality.pitch > beads.width / 2.0 {
            warnings.push(Warning::new(message!(
"scan-coarse",
"The scan is coarse for a bead {width} mm wide: {noise:.2} mm of noise, and points {pitch:.2} mm apart. Detail under about {detail:.0} mm across is smoothed away.",
width = beads.width,
noise = quality.noise,
pitch = quality.pitch,
detail = quality.radius.ceil()
)));
        }
        let mut surface = Self::new(skin);
        surface.stock = surface.stock.with(Body::scan(Kind::Fixture, points_of(scan, &fitted, false), quality.pitch));
        Ok(Self { table: scan.table, scanned: Some(Scanned { scan: scan.clone(), quality, fitted }), ..surface })
    }

    /// Adds the part, and what was found in its scan.
    pub fn add_to(&self, outcome: &mut Outcome) {
        outcome.scene.items.push(Item::new("Part", Shape::Mesh(self.scenery.mesh.clone()), Tone::Substrate));
        let Some(Scanned { scan, quality, fitted }) = &self.scanned else { return };
        outcome.figures.extend([
            Figure::new("scan_noise", "Scan noise", quality.noise, "mm", Basis::Measured),
            Figure::new("scan_pitch", "Point pitch", quality.pitch, "mm", Basis::Measured),
            Figure::new("smoothing", "Smoothing radius", quality.radius, "mm", Basis::Geometric),
            Figure::new("table_share", "Scan removed as table", 100.0 * scan.table_share(), "%", Basis::Measured),
        ]);
        let objects = scan.objects.iter().map(|object| json!({ "at": handle(object), "points": object.len() }));
        outcome.details.insert("objects".to_owned(), objects.collect());
        outcome.details.insert("table_removed".to_owned(), scan.table.is_some().into());
        let clouds = [
            ("Table", scan.ground.clone(), Tone::Muted, true),
            ("Rest of the scan", points_of(scan, fitted, false), Tone::Substrate, true),
            ("Scanned points", points_of(scan, fitted, true), Tone::Accent, false),
            ("Stray points", scan.strays.clone(), Tone::Fault, false),
        ];
        for (name, points, tone, visible) in clouds.into_iter().filter(|cloud| !cloud.1.is_empty()) {
            outcome.scene.items.push(Item { visible, ..Item::new(name, Shape::Points(points), tone) });
        }
    }
}

/// The objects' points that were fitted, or the others.
fn points_of(scan: &Scan, fitted: &[Vec<bool>], which: bool) -> Vec<Point3> {
    let all = scan.objects.iter().flatten().zip(fitted.iter().flatten());
    all.filter(|(_, fitted)| **fitted == which).map(|(&point, _)| point).collect()
}

fn unsuitable(model: &Model) -> Error {
    Error::new(message!(
        "clad-needs-surface",
        "Cladding needs a cloud, a depth image or a mesh, but the file holds {held}.",
        held = Message::label(model.description())
    ))
}

/// Refuses a file of the wrong kind, or one that is plainly in another unit. Returns the area of
/// the largest side of its box.
pub fn check_extent(model: &Model, beads: Beads, warnings: &mut Vec<Warning>) -> Result<f64> {
    let corners = match model {
        Model::Mesh(Mesh { vertices: points, .. }) | Model::Cloud(points) => bounds(points.iter().copied()),
        Model::Heights(grid) => bounds(grid.points()),
        other => return Err(unsuitable(other)),
    };
    let [low, high] = corners.unwrap_or_default();
    let (size, farthest) = (high - low, low.coords.amax().max(high.coords.amax()));
    let refuse = |message: Message| Err(Error::new(message).with_setting("unit"));
    // A scan of a point or two is refused for that.
    if size.norm() < 1.5 * beads.width && !matches!(model, Model::Cloud(points) if points.len() <= 3) {
        return refuse(message!(
            "file-smaller-than-bead",
            "The whole file is {size:.3} mm across, too small for a bead {width} mm wide. Is it in another unit?",
            size = size.norm(),
            width = beads.width
        ));
    } else if farthest > 1e9 {
        return refuse(message!(
            "file-too-far",
            "The file has coordinates beyond 1,000,000,000 mm. Is it in another unit?"
        ));
    } else if farthest > FAR {
        warnings.push(Warning::new(message!(
"file-far-from-origin",
"The file lies {distance:.0} m from its origin, and so will the path. If these are survey coordinates, they are most likely in metres. Check the unit, and shift the origin.",
distance = farthest / 1000.0
)));
    }
    Ok((size.x * size.y).max(size.y * size.z).max(size.z * size.x))
}
