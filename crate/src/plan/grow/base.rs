//! What the part is built on: a mesh, a scan, a body of the part's own file, earlier operations or the plate.

use super::fields;
use crate::base::progress::Progress;
use crate::geometry::bodies::Bodies;
use crate::geometry::cloud::Plane;
use crate::geometry::isosurface::Lattice;
use crate::geometry::sided::{Foot, Sided};
use crate::geometry::{Mesh, Model, Point3, Solid, cells, triangle};
use crate::model::Opened;
use crate::model::outcome::{Outcome, Planned};
use crate::model::process::Beads;
use crate::model::report::Warning;
use crate::model::stock::{Body, Kind, Stock};
use crate::plan::clad;
use crate::prepare::mesh::{Oriented, fill_hole};
use crate::simulate::solid;
use crate::{Error, Result};

/// In mm. No offset is that far from its base.
pub const FAR: f64 = 1e6;

#[derive(Clone, Default)]
pub struct Base {
    /// Each faces outward.
    surfaces: Vec<Mesh>,
    plate: Option<Plane>,
    /// What the operation's own files show.
    pub found: Stock,
    /// Whether it is scanned or predicted, and so strays from the part's own faces.
    pub is_rough: bool,
}

/// Where a node lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Free,
    Within,
    /// Past the rim of an open surface, where nothing shows what is there.
    Unknown,
}

impl Base {
    pub fn plate() -> Self {
        Self { plate: Stock::level_plate().plate, found: Stock::level_plate(), ..Self::default() }
    }

    pub fn of_mesh(mesh: &Mesh) -> Self {
        let mesh = outward(mesh);
        Self { found: Stock::default().with(Body::surface(mesh.clone())), surfaces: vec![mesh], ..Self::default() }
    }

    pub fn of_file(opened: &Opened, beads: Beads, progress: Progress, warnings: &mut Vec<Warning>) -> Result<Self> {
        if let Model::Mesh(mesh) = &opened.model {
            return Ok(Self::of_mesh(mesh));
        }
        let mesh = clad::scanned_surface(opened, true, beads, progress, warnings)?;
        let found = Stock::default().with(Body::surface(mesh.clone()));
        Ok(Self { found, surfaces: vec![mesh], plate: None, is_rough: true })
    }

    /// The predicted metal of these operations, and all that they were built on. `stock` is what they leave.
    pub fn after(operations: &[Planned], stock: &Stock) -> Result<Self> {
        let outcomes: Vec<&Outcome> = operations.iter().map(|operation| &operation.outcome).collect();
        let mut base = Self { plate: stock.plate, is_rough: true, ..Self::default() };
        base.surfaces.push(solid::laid(&outcomes, &operations[0].stock)?);
        // A surface may have been cut apart along its edges.
        let welded = |mesh: &Mesh| Mesh::from_triangles(mesh.faces());
        base.surfaces.extend(stock.only(|kind| kind == Kind::Base).whole().surfaces().map(welded));
        Ok(base)
    }

    pub fn is_plate(&self) -> bool {
        self.surfaces.is_empty()
    }

    /// What is predicted comes from no file of the operation's own.
    pub fn is_scanned(&self) -> bool {
        self.is_rough && !self.found.is_bare()
    }

    pub fn surface(&self) -> Sided {
        let mut all = Mesh::default();
        self.surfaces.iter().for_each(|surface| all.append(surface));
        Sided::new(all)
    }

    /// Of every node. An open surface is asked only about those `near`.
    pub fn sides(
        &self,
        lattice: &Lattice,
        near: impl Fn() -> Vec<usize>,
        gap: f64,
        progress: Progress,
    ) -> Result<Vec<Side>> {
        let mut sides = vec![Side::Free; lattice.values.len()];
        if let Some(plate) = self.plate {
            let is_under = |node: usize| plate.height(lattice.position(node)) < 0.0;
            let length = lattice.counts[0];
            for (row, own) in sides.chunks_mut(length).enumerate() {
                // A plane cuts a row once at most, so its two ends tell of most rows.
                match [0, length - 1].map(|along| is_under(row * length + along)) {
                    [false, false] => {}
                    [true, true] => own.fill(Side::Within),
                    _ => {
                        (0..length).filter(|along| is_under(row * length + along)).for_each(|at| own[at] = Side::Within)
                    }
                }
            }
        }
        let mut open = Mesh::default();
        for surface in &self.surfaces {
            let sliced = || fields::inside(lattice, &Solid::of_mesh(surface)?, gap, progress);
            match (!surface.gapes()).then(sliced) {
                Some(Ok(holds)) => cells::members(&holds).for_each(|node| sides[node] = Side::Within),
                Some(Err(error)) if error.is_cancelled() => return Err(error),
                _ => open.append(surface),
            }
        }
        if open.triangles.is_empty() {
            return Ok(sides);
        }
        let (open, near) = (Sided::new(open), near());
        let side = |_, foot: Option<Foot>| match foot {
            Some(foot) if foot.height < 0.0 => Side::Within,
            // Higher up, the part may lean out over the rim and stand on itself.
            Some(foot) if foot.beyond > lattice.pitch + 0.7 * foot.height => Side::Unknown,
            _ => Side::Free,
        };
        for (&node, side) in near.iter().zip(fields::by_feet(lattice, &near, &open, FAR, progress, side)?) {
            // Beside an open surface, the plate or earlier beads may be what the part stands on.
            if sides[node] == Side::Free && (side == Side::Within || self.surfaces.len() == 1) {
                sides[node] = side;
            }
        }
        Ok(sides)
    }

    /// The distance of these nodes from the base, up to `most`, and negative within it. `surface` is its own.
    pub fn heights(
        &self,
        surface: &Sided,
        lattice: &Lattice,
        nodes: &[usize],
        sides: &[Side],
        most: f64,
        progress: Progress,
    ) -> Result<Lattice> {
        let is_within = |node: usize| sides[node] == Side::Within;
        let mut heights = fields::distances(lattice, nodes, surface, is_within, most, progress)?;
        if let Some(plate) = self.plate {
            for &node in nodes {
                heights.values[node] = heights.values[node].min(plate.height(lattice.position(node)) as f32);
            }
        }
        Ok(heights)
    }
}

/// The mesh with those holes closed that lie in the base or within `gap` of it, as a blade's open root does.
pub fn capped(mesh: &Mesh, base: &Sided, gap: f64) -> Option<Mesh> {
    mesh.edges().open().next()?;
    let Oriented { mut mesh, twins, .. } = Oriented::new(mesh.clone());
    let is_in = |&vertex: &usize| base.foot(mesh.vertices[vertex], FAR).is_some_and(|foot| foot.height < gap);
    let mut holes = mesh.boundaries(&twins);
    holes.retain(|hole| hole.iter().all(is_in));
    holes.iter().for_each(|hole| fill_hole(&mut mesh, &Vec::from_iter(hole[1..].iter().rev().copied())));
    (!holes.is_empty()).then_some(mesh)
}

/// A solid keeps its cavities, and an open surface faces as it does for cladding.
pub fn outward(mesh: &Mesh) -> Mesh {
    let mut whole = Oriented::new(mesh.clone());
    if whole.gapes() {
        whole.face_outward();
    } else if triangle::volume(whole.faces(), whole.vertices[0]) < 0.0 {
        whole.mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
    }
    whole.mesh
}

/// The other bodies of a mesh, and the one that is nearest to a point.
pub fn part_and_base(mesh: &Mesh, near: Point3) -> Result<[Mesh; 2]> {
    let mut bodies = Bodies::separate(mesh);
    let gap = |body: &[[Point3; 3]]| {
        body.iter().map(|&face| triangle::squared_distance(face, near)).fold(FAR * FAR, f64::min)
    };
    let nearest = (0..bodies.len()).min_by(|&one, &other| gap(&bodies[one]).total_cmp(&gap(&bodies[other])));
    let Some(nearest) = nearest.filter(|_| bodies.len() > 1) else {
        let message = message!(
            "grow-one-body",
            "The part's file has one body, so none can be its base. Give the base as a file of its own."
        );
        return Err(Error::new(message).with_setting("base_body"));
    };
    let base = Mesh::from_triangles(bodies.remove(nearest));
    let mut part = Mesh::default();
    bodies.into_iter().for_each(|body| part.append(&Mesh::from_triangles(body)));
    Ok([part, base])
}
