//! The area to clad: zones that the user chose, less keep-outs and a margin.
//!
//! Each zone gives every vertex a depth, positive inside it, and the skin is clipped where the
//! combined depth is zero. Zones are stored as coordinates, so they outlast a change of bead.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::field::Sheet;
use super::skin::{Faces, Skin};
use crate::base::parallel;
use crate::geometry::direction::{angle_between, square_to};
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::{Point2, Point3, Vector3, curve, planar};
use crate::{Error, Message, Result};

const MOST_CORNERS: usize = 5000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub enum Zone {
    /// The smooth face nearest to this point.
    Face([f64; 3]),
    /// Everything between two opposite corners.
    Box([[f64; 3]; 2]),
    /// What is seen through the outline when looking in the direction `view`, by default downward.
    Lasso {
        #[serde(default = "downward")]
        view: [f64; 3],
        outline: Vec<[f64; 3]>,
    },
}

fn downward() -> [f64; 3] {
    [0.0, 0.0, -1.0]
}

/// How far inside the outline each point appears.
fn lasso_depths(view: Vector3, outline: &[[f64; 3]], points: &[Point3]) -> Vec<f64> {
    let right = square_to(view);
    let picture = |point: Point3| Point2::new(right.dot(&point.coords), view.cross(&right).dot(&point.coords));
    let outline: Vec<Point2> = outline.iter().map(|&corner| picture(corner.into())).collect();
    let inside = planar::inside(&outline);
    parallel::map(points, |&point| {
        let at = picture(point);
        let distance =
            planar::edges(&outline).map(|edge| curve::distance_to_segment(edge, at)).fold(f64::MAX, f64::min);
        if inside(at) { distance } else { -distance }
    })
}

impl Zone {
    /// Refuses zones that cannot be understood, naming the setting that holds them.
    pub fn check(zones: &serde_json::Value, key: &'static str) -> Result<()> {
        let refuse = |message: Message| Err(Error::new(message).with_setting(key));
        let zones = match Vec::<Self>::deserialize(zones) {
            Ok(zones) => zones,
            Err(error) => {
                return refuse(message!(
                    "zones-malformed",
                    "Zones must be a list such as [{{\"face\":[0,0,20]}}]: {error}.",
                    error = error.to_string()
                ));
            }
        };
        for zone in &zones {
            let corners = match zone {
                Self::Face(point) => vec![*point],
                Self::Box(corners) => corners.to_vec(),
                Self::Lasso { view, outline }
                    if (3..=MOST_CORNERS).contains(&outline.len()) && Vector3::from(*view).norm() > 1e-9 =>
                {
                    [&[*view], &outline[..]].concat()
                }
                Self::Lasso { .. } => {
                    return refuse(message!(
                        "lasso-malformed",
                        "A lasso needs 3 to {MOST_CORNERS} points, and a view that is not 0, 0, 0.",
                        MOST_CORNERS
                    ));
                }
            };
            if corners.as_flattened().iter().any(|value| value.abs() > 1e9) {
                return refuse(message!("zone-too-far", "A zone's coordinates must be within 1,000,000,000 mm."));
            }
        }
        Ok(())
    }

    /// How far inside the zone each point lies, whether it can be seen or not. None for a face.
    pub fn outline_depths(&self, points: &[Point3]) -> Option<Vec<f64>> {
        match self {
            Self::Face(_) => None,
            Self::Box(corners) => {
                let [one, other] = corners.map(Point3::from);
                let (low, high) = (one.inf(&other), one.sup(&other));
                let depth = |point: &Point3| {
                    let beyond = (low - point).sup(&(point - high));
                    if beyond.max() > 0.0 { -beyond.sup(&Vector3::zeros()).norm() } else { -beyond.max() }
                };
                Some(points.iter().map(depth).collect())
            }
            Self::Lasso { view, outline } => Some(lasso_depths(Vector3::from(*view).normalize(), outline, points)),
        }
    }
}

/// What it takes to tell which vertices a zone holds.
pub struct Chooser<'a> {
    /// Everything that can hide the skin from a lasso.
    pub scenery: &'a Faces<'a>,
    /// On a scan, whose edges are rounded: the turn of the normal, in degrees a millimetre, that ends a face.
    pub sharpest: Option<f64>,
    /// About the length of the skin's edges.
    pub grain: f64,
}

impl Chooser<'_> {
    /// The skin within any of the zones.
    pub fn inside(&self, skin: &Skin, zones: &[Zone]) -> Skin {
        skin.clipped(&self.deepest(skin, zones))
    }

    /// The skin at least `berth` from every zone.
    pub fn outside(&self, skin: &Skin, zones: &[Zone], berth: f64) -> Skin {
        let faces: Vec<Zone> = zones.iter().filter(|zone| matches!(zone, Zone::Face(_))).cloned().collect();
        // A face to keep out of may lie beside the skin rather than on it.
        let mut barred = self.inside(skin, zones);
        if !faces.is_empty() {
            barred.append(&self.inside(self.scenery.skin, &faces));
        }
        let (barred, depths, far) = (Faces::new(&barred), self.deepest(skin, zones), berth + 2.0 * self.grain);
        let mut distances = parallel::map_range(skin.vertices.len(), |vertex| {
            let point = skin.vertices[vertex];
            if depths[vertex] >= 0.0 {
                -depths[vertex]
            } else {
                barred.nearest(point, far).map_or(far, |near| (near.point - point).norm())
            }
        });
        // A zone too thin to hold a vertex still keeps the bead away.
        for zone in zones {
            for (vertex, depth) in zone.outline_depths(&skin.vertices).unwrap_or_default().into_iter().enumerate() {
                if -depth < distances[vertex] && self.sees(zone, skin, vertex) {
                    distances[vertex] = -depth;
                }
            }
        }
        skin.clipped(&distances.iter().map(|distance| distance - berth).collect::<Vec<_>>())
    }

    /// Whether the vertex is in a lasso's sight. Other zones see everything.
    fn sees(&self, zone: &Zone, skin: &Skin, vertex: usize) -> bool {
        let Zone::Lasso { view, .. } = zone else { return true };
        let (back, normal) = (-Vector3::from(*view).normalize(), skin.normals[vertex]);
        let start = skin.vertices[vertex] + normal * self.grain / 4.0;
        normal.dot(&back) > 0.05 && !self.scenery.blocks(start, start + back * 1e5)
    }

    fn deepest(&self, skin: &Skin, zones: &[Zone]) -> Vec<f64> {
        let mut deepest = vec![-1e9; skin.vertices.len()];
        for zone in zones {
            deepest.iter_mut().zip(self.depths(skin, zone)).for_each(|(most, depth)| *most = depth.max(*most));
        }
        deepest
    }

    fn depths(&self, skin: &Skin, zone: &Zone) -> Vec<f64> {
        let depths = zone.outline_depths(&skin.vertices).unwrap_or_default();
        match zone {
            Zone::Box(corners) => (0..depths.len()).map(|vertex| box_depth(corners, skin, vertex)).collect(),
            Zone::Face(point) => self.blurred(skin, &self.face(skin, (*point).into())),
            Zone::Lasso { .. } => {
                let seen = parallel::map_range(depths.len(), |vertex| {
                    depths[vertex] < -3.0 * self.grain || self.sees(zone, skin, vertex)
                });
                let sight = self.blurred(skin, &seen);
                let limited =
                    |(depth, sight): (&f64, f64)| if sight < 0.99 * self.grain { depth.min(sight) } else { *depth };
                depths.iter().zip(sight).map(limited).collect()
            }
        }
    }

    /// Depths for a set of vertices, smoothed so that its outline does not follow single triangles.
    fn blurred(&self, skin: &Skin, members: &[bool]) -> Vec<f64> {
        let mut depths: Vec<f64> =
            members.iter().map(|&member| if member { self.grain } else { -self.grain }).collect();
        skin.smooth(&mut depths, 4);
        depths
    }

    fn face(&self, skin: &Skin, pick: Point3) -> Vec<bool> {
        let mut smooth = vec![true; skin.vertices.len()];
        if let Some(sharpest) = self.sharpest {
            for side in skin.sides() {
                let [from, to] = skin.ends(side);
                let length = skin.along(side).norm().max(self.grain / 2.0);
                smooth[from] &= angle_between(skin.normals[from], skin.normals[to]) <= sharpest * length;
            }
        }
        let mut sets = DisjointSets::new(smooth.len());
        for [from, to] in skin.sides().map(|side| skin.ends(side)).filter(|&[from, to]| smooth[from] && smooth[to]) {
            sets.join(from, to);
        }
        // By triangle, since the faces of a mesh share the positions of the vertices on their creases.
        let away = |triangle: usize| skin.distance_to_triangle(triangle, pick);
        let candidates = (0..skin.triangles.len()).filter(|&triangle| smooth[skin.start(3 * triangle)]);
        let nearest =
            candidates.map(|triangle| (away(triangle), triangle)).min_by(|one, other| one.0.total_cmp(&other.0));
        // The face may have been left out already, and its neighbour must not stand in for it.
        let reach = self.scenery.nearest(pick, f64::INFINITY).map_or(0.0, |near| (near.point - pick).norm())
            + self.sharpest.map_or(0.01, |_| 10.0) * self.grain;
        let root =
            nearest.filter(|nearest| nearest.0 <= reach).map(|(_, triangle)| sets.root(skin.start(3 * triangle)));
        (0..smooth.len()).map(|vertex| Some(sets.root(vertex)) == root).collect()
    }
}

/// Measured along the skin, so that a wall of the box that lies flush with a face does not cut it.
fn box_depth([one, other]: &[[f64; 3]; 2], skin: &Skin, vertex: usize) -> f64 {
    let (point, normal) = (skin.vertices[vertex], skin.normals[vertex]);
    let along = |axis: usize| {
        let inside = (point[axis] - one[axis].min(other[axis])).min(one[axis].max(other[axis]) - point[axis]);
        (inside + 1e-4) / (1.0 - normal[axis] * normal[axis]).max(1e-12).sqrt()
    };
    (0..3).map(along).fold(f64::MAX, f64::min)
}

/// The skin at least `margin` from its boundary, measured along it.
pub fn inset(skin: &Skin, margin: f64) -> Skin {
    let distances = Sheet::new(skin).distances_from_boundary(f64::INFINITY);
    skin.clipped(&distances.iter().map(|distance| distance.min(1e9) - margin).collect::<Vec<_>>())
}
