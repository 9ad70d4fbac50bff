//! One stage: as much of the part as can be built in offsets of all that is there before it.
//!
//! A face that overhangs too far, as seen from the offsets, casts a shadow along their normals. What lies
//! in it is left, for a later stage or for layers that [turn](super::turn).

use super::fields;
use crate::geometry::Point3;
use crate::geometry::isosurface::Lattice;

/// How many cells from the metal the fields are known: two for a layer's rim, and one for its cells.
pub const BAND: usize = 3;

pub struct Stage {
    /// Its level sets are the layers. Unless they are uneven, it is the distance from what is there already.
    pub height: Lattice,
    pub is_uneven: bool,
    /// Negative within what this stage builds, and about the distance to its surface.
    pub edge: Lattice,
    /// The nodes that it builds, and those that it leaves. They ascend.
    pub nodes: Vec<usize>,
    pub left: Vec<usize>,
}

impl Stage {
    /// `part` is negative within the part, and `overhang` is in degrees.
    pub fn new(part: &Lattice, nodes: &[usize], height: Lattice, overhang: f64) -> Self {
        let band = fields::around(part, nodes, BAND);
        let mut shade = shadows(part, &height, nodes, &band, libm::sin(overhang.to_radians()));
        fields::blur(part, &band, &mut shade);
        let mut edge = part.filled(2.0 * part.pitch as f32);
        for (&node, [shade, known]) in band.iter().zip(shade) {
            // The blur spreads a step over about two cells.
            edge.values[node] = part.values[node].max((shade / known.max(1e-9) - 0.5) * 2.0 * part.pitch as f32);
        }
        let (nodes, left) = nodes.iter().partition(|&&node| edge.values[node] < 0.0);
        Self { height, is_uneven: false, edge, nodes, left }
    }
}

/// For each node of the band, how far it lies in shadow from 0 to 1, and 1 if it is among `nodes`.
fn shadows(part: &Lattice, height: &Lattice, nodes: &[usize], band: &[usize], steepest: f64) -> Vec<[f32; 2]> {
    let (mut shade, mut known) = (part.filled(0.0), part.filled(0.0));
    let mut rising: Vec<(f32, usize)> = nodes.iter().map(|&node| (height.values[node], node)).collect();
    rising.sort_unstable_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
    for (own, node) in rising {
        let point = part.position(node);
        let up = height.slope_at(node).try_normalize(1e-9).unwrap_or_default();
        let under = point - up * part.pitch;
        let inherited = |place: Point3| {
            Some(known.sample(place)).filter(|known| *known > 1e-3).map(|known| shade.sample(place) / known)
        };
        let overhangs = || part.sample(under) > 0.0 && -part.slope(under).normalize().dot(&up) > steepest;
        shade.values[node] = if f64::from(own) < 1.2 * part.pitch {
            0.0
        } else if overhangs() {
            1.0
        } else {
            // Over a wall that leans a little, the metal below lies to one side.
            let inward = || under - part.slope(under).try_normalize(1e-9).unwrap_or_default() * part.pitch;
            inherited(under).or_else(|| inherited(inward())).unwrap_or(1.0) as f32
        };
        known.values[node] = 1.0;
    }
    band.iter().map(|&node| [shade.values[node], known.values[node]]).collect()
}
