//! A part that can be cut at any height, whatever kind of file it came from.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::slice::{Opening, Section, Slicer};
use super::{Mesh, Model, Point2, Point3, Region, Slab, Vector3, bounds, planar};
use crate::{Error, Message, Result};

/// A hole in a mesh's top up to this share of its width is passed over.
const PINHOLE: f64 = 0.015;
/// A region with more than this share open to the sky is no solid's.
const MOSTLY: f64 = 0.65;

/// Keeps the model's x and y, and stands on z = 0 unless it is [placed](Solid::placed).
pub struct Solid<'a> {
    source: Source<'a>,
    /// The model's own z at the plate.
    base: f64,
    bounds: [Point3; 2],
}

enum Source<'a> {
    /// The slicer is made with the first section, since a plan may need only the bounds.
    Mesh(&'a Mesh, OnceLock<Slicer>),
    Slabs(Cow<'a, [Slab]>),
}

impl<'a> Solid<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let source = match model {
            Model::Mesh(mesh) => Source::Mesh(mesh, OnceLock::new()),
            Model::Slices(slices) => Source::Slabs(Cow::Borrowed(&slices.slabs)),
            Model::Contours { regions, height: Some(top) } => {
                Source::Slabs(Cow::Owned(vec![Slab { bottom: 0.0, top: *top, regions: regions.clone() }]))
            }
            Model::Contours { height: None, .. } => {
                return Err(Error::new(message!(
                    "outlines-need-height",
                    "The file holds flat outlines. Give the height to extrude them to."
                ))
                .with_setting("height"));
            }
            Model::Cloud(_) | Model::Heights(_) => {
                let held = model.description();
                return Err(Error::new(message!(
                    "part-has-no-inside",
                    "The file holds {held}, which has no inside to fill. A part is a closed mesh, outlines or slices; scans go to the compensate and clad planners.",
                    held = Message::label(held)
                )));
            }
        };
        Self::standing(source)
    }

    fn standing(source: Source<'a>) -> Result<Self> {
        let extent = match &source {
            Source::Mesh(mesh, _) => bounds(mesh.vertices.iter().copied()),
            Source::Slabs(slabs) => bounds(slabs.iter().flat_map(|slab| {
                let corners = slab.regions.iter().map(|region| region.bounds());
                corners.flat_map(|[low, high]| [planar::at_height(low, slab.bottom), planar::at_height(high, slab.top)])
            })),
        };
        let [low, high] =
            extent.ok_or_else(|| Error::new(message!("part-empty", "The part has no closed outline and no face.")))?;
        let drop = Vector3::z() * low.z;
        Ok(Self { source, base: low.z, bounds: [low - drop, high - drop] })
    }

    /// In the model's own coordinates, moved by `shift`, which for a mesh must be upright. Without a shift, on z = 0.
    pub fn placed(model: &'a Model, shift: Option<Vector3>) -> Result<Self> {
        let solid = Self::new(model)?;
        Ok(match shift {
            Some(shift) => solid.moved(shift),
            None => solid,
        })
    }

    /// A mesh in its own coordinates.
    pub fn of_mesh(mesh: &'a Mesh) -> Result<Self> {
        Ok(Self::standing(Source::Mesh(mesh, OnceLock::new()))?.moved(Vector3::zeros()))
    }

    fn moved(mut self, shift: Vector3) -> Self {
        if let Source::Slabs(slabs) = &mut self.source {
            let regions = slabs.to_mut().iter_mut().flat_map(|slab| &mut slab.regions);
            regions.for_each(|region| *region = region.mapped(|point| point + shift.xy()));
        }
        let bounds = self.bounds.map(|corner| corner + Vector3::z() * self.base + shift);
        Self { base: -shift.z, bounds, ..self }
    }

    /// How far it has been moved up from its model's own z.
    pub fn rise(&self) -> f64 {
        -self.base
    }

    pub fn bounds(&self) -> [Point3; 2] {
        self.bounds
    }

    /// The section at height `z` above the plate, with gaps up to `gap_tolerance` bridged.
    pub fn section(&self, z: f64, gap_tolerance: f64) -> Result<Section> {
        // Meshes are stored in f32, so a face meant to lie in the plane may be a little above it.
        let own_z = z + self.base + 1e-6;
        let mut section = match &self.source {
            Source::Slabs(slabs) => {
                let slab =
                    slabs.get(slabs.partition_point(|slab| slab.top <= own_z)).filter(|slab| slab.bottom <= own_z);
                Section { regions: slab.map(|slab| slab.regions.clone()).unwrap_or_default(), ..Section::default() }
            }
            Source::Mesh(mesh, slicer) => {
                let section = slicer.get_or_init(|| Slicer::new(mesh)).section(mesh, own_z, gap_tolerance);
                section.map_err(|opening| open_outline(opening, z, gap_tolerance))?
            }
        };
        let pinhole = gap_tolerance.max(PINHOLE * (self.bounds[1] - self.bounds[0]).xy().norm());
        section.roofless.retain(|roofless| roofless.area > pinhole * pinhole);
        match section.roofless.iter().find(|roofless| roofless.share > MOSTLY) {
            Some(roofless) => Err(no_thickness(planar::at_height(roofless.place, z))),
            None => Ok(section),
        }
    }

    /// A surface to show the part by. For slabs it is their walls.
    pub fn skin(&self) -> Mesh {
        let mut mesh = match &self.source {
            Source::Mesh(mesh, _) => (*mesh).clone(),
            Source::Slabs(slabs) => Mesh::from_triangles(slabs.iter().flat_map(walls)),
        };
        mesh.vertices.iter_mut().for_each(|vertex| vertex.z -= self.base);
        mesh
    }
}

fn open_outline(Opening { place, width }: Opening, z: f64, gap_tolerance: f64) -> Error {
    let message = message!(
        "mesh-open",
        "the mesh is open at x = {x:.2}, y = {y:.2}, z = {z:.2} mm. The gap there is {width:.3} mm wide, and only gaps up to {gap_tolerance} mm are closed. Repair the mesh or raise the gap tolerance; an open surface goes to the clad or sweep planner.",
        x = place.x,
        y = place.y,
        z,
        width,
        gap_tolerance
    );
    Error::new(message).with_place(planar::at_height(place, z)).with_setting("gap_tolerance")
}

fn no_thickness(place: Point3) -> Error {
    let message = message!(
        "mesh-has-no-thickness",
        "the mesh is a surface with no thickness: it has no face over x = {x:.1}, y = {y:.1}, z = {z:.1} mm, so filling it would make a solid plug. To build it as a wall, use the sweep planner. To build it solid, close its top.",
        x = place.x,
        y = place.y,
        z = place.z
    );
    Error::new(message).with_place(place)
}

fn walls(slab: &Slab) -> impl Iterator<Item = [Point3; 3]> + '_ {
    slab.regions.iter().flat_map(Region::edges).flat_map(|edge| wall(edge, slab.bottom, slab.top))
}

/// The two triangles that stand on an edge with its material on the left.
pub fn wall(edge: [Point2; 2], bottom: f64, top: f64) -> [[Point3; 3]; 2] {
    let [start, end] = edge.map(|point| planar::at_height(point, bottom));
    let [above_start, above_end] = edge.map(|point| planar::at_height(point, top));
    [[start, end, above_end], [start, above_end, above_start]]
}
