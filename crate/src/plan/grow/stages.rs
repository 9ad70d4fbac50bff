//! Divides what is to be added into stages, each built in offsets of all that is there before it.
//!
//! A face that overhangs too far, as seen from the offsets, casts a shadow along their normals. What lies
//! in it waits for a later stage, and then grows from the side of what has been built. Where the nozzle has
//! no room to work from the side, as in a gap or near the plate, that stage's layers slant upward.

use super::fields;
use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::isosurface::Lattice;
use crate::geometry::tree::BoxTree;
use crate::geometry::{Mesh, Point3, Vector3, triangle};

/// How many cells from the metal the fields are known: two for a layer's rim, and one for its cells.
pub const BAND: usize = 3;
/// In mm. No offset is that far from its base.
const FAR: f64 = 1e6;
/// Where the height rises more slowly than this, a layer is too thick for speed to fill.
pub const LEAST_RISE: f64 = 0.6;
/// In degrees. The lattice's error must not make a face that is just at the limit overhang.
const SLACK: f64 = 4.0;

pub struct Stage {
    /// Its level sets are the layers. Unless they slant, it is the distance from what is there already.
    pub height: Lattice,
    pub slants: bool,
    /// What it stands on, if that is the file's own mesh and so has no ripples of the lattice.
    base: Option<(Mesh, BoxTree)>,
    /// Negative within what this stage builds, and about the distance to its surface.
    pub edge: Lattice,
    /// The nodes that it builds.
    pub nodes: Vec<usize>,
}

impl Stage {
    /// The exact normal of the offset through a point.
    pub fn away_from_base(&self, point: Point3) -> Option<Vector3> {
        let (mesh, tree) = self.base.as_ref()?;
        let reach = self.height.sample(point).abs() + self.height.pitch;
        let corners =
            mesh.corners(tree.nearest(point, reach, |at| triangle::squared_distance(mesh.corners(at), point))?.0);
        (point - triangle::blend(corners, triangle::nearest_weights(corners, point))).try_normalize(1e-9)
    }
}

/// What is there before a stage.
pub enum Ground<'a> {
    Plate,
    /// A surface, and which nodes it holds.
    Base(&'a Mesh, &'a [bool]),
    /// The same of the earlier stages.
    Built(&'a Mesh, &'a [bool]),
}

impl Ground<'_> {
    pub fn heights(&self, lattice: &Lattice, nodes: &[usize], progress: Progress) -> Result<Lattice> {
        match self {
            Self::Base(mesh, holds) | Self::Built(mesh, holds) => {
                fields::distances(lattice, nodes, mesh, |node| holds[node], FAR, progress)
            }
            Self::Plate => {
                let mut field = lattice.filled(FAR as f32);
                nodes.iter().for_each(|&node| field.values[node] = lattice.position(node).z as f32);
                Ok(field)
            }
        }
    }
}

/// As much of `left` as can be built on the ground, and the nodes that are then still left. `part` is negative
/// within the part, and `overhang` is in degrees. `is_cramped` judges offsets by their heights.
pub fn next(
    part: &Lattice,
    left: &[usize],
    ground: &Ground,
    overhang: f64,
    is_cramped: impl Fn(&Lattice) -> bool,
    progress: Progress,
) -> Result<(Stage, Vec<usize>)> {
    let band = fields::around(part, left, BAND);
    let distance = ground.heights(part, &band, progress)?;
    let slanted = is_cramped(&distance).then(|| slanted(&distance, &band, overhang));
    let steepest = libm::sin((overhang + if slanted.is_some() { SLACK } else { 0.0 }).min(90.0).to_radians());
    let (mut shade, mut known) = shadows(part, &distance, slanted.as_ref(), left, steepest);
    for field in [&mut shade, &mut known] {
        field.smooth();
    }
    let mut edge = part.filled(part.values[0]);
    for node in band {
        let share = shade.values[node] / known.values[node].max(1e-9);
        // Smoothing spreads a step over about two cells.
        edge.values[node] = part.values[node].max((share - 0.5) * 2.0 * part.pitch as f32);
        if slanted.is_some() {
            edge.values[node] = edge.values[node].max(-distance.values[node]);
        }
    }
    let (nodes, left) = left.iter().partition(|&&node| edge.values[node] < 0.0);
    let base = if let Ground::Base(mesh, _) = ground { Some((Mesh::clone(mesh), mesh.tree())) } else { None };
    Ok((Stage { slants: slanted.is_some(), base, height: slanted.unwrap_or(distance), edge, nodes }, left))
}

/// Offsets of an upright wall, with their normals raised by `angle`. A level face then overhangs by just that much.
fn slanted(distance: &Lattice, band: &[usize], angle: f64) -> Lattice {
    let (up, out) = libm::sincos(angle.to_radians());
    let own = |node: usize| f64::from(distance.values[node]) * out + distance.position(node).z * up;
    let (lowest, mut height) =
        (band.iter().map(|&node| own(node)).fold(f64::MAX, f64::min), distance.filled(FAR as f32));
    band.iter().for_each(|&node| height.values[node] = (own(node) - lowest) as f32);
    height
}

/// For each of the nodes, how far it lies in shadow from 0 to 1. The second field is 1 at those nodes.
fn shadows(
    part: &Lattice,
    distance: &Lattice,
    slanted: Option<&Lattice>,
    nodes: &[usize],
    steepest: f64,
) -> (Lattice, Lattice) {
    let (mut shade, mut known) = (part.filled(0.0), part.filled(0.0));
    let height = slanted.unwrap_or(distance);
    let mut rising = nodes.to_vec();
    rising.sort_by(|&one, &other| height.values[one].total_cmp(&height.values[other]));
    for node in rising {
        let point = part.position(node);
        let rise = height.slope(point);
        let up = rise.try_normalize(1e-9).unwrap_or_default();
        let under = point - up * part.pitch;
        let inherited = |place: Point3| {
            Some(known.sample(place)).filter(|known| *known > 1e-3).map(|known| shade.sample(place) / known)
        };
        let overhangs = || part.sample(under) > 0.0 && -part.slope(under).normalize().dot(&up) > steepest;
        shade.values[node] = if f64::from(distance.values[node]) < 1.2 * part.pitch {
            0.0
        } else if overhangs() || slanted.is_some() && rise.norm() < LEAST_RISE {
            1.0
        } else {
            // Over a wall that leans a little, the metal below lies to one side.
            let inward = || under - part.slope(under).try_normalize(1e-9).unwrap_or_default() * part.pitch;
            inherited(under).or_else(|| inherited(inward())).unwrap_or(1.0) as f32
        };
        known.values[node] = 1.0;
    }
    (shade, known)
}
