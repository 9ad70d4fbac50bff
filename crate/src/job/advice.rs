//! What the page says on a file's card: its size, and how it may be meant to be scaled and laid down.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::base::order::Order;
use crate::geometry::direction::cosine_of;
use crate::geometry::{Mesh, Model, Point3, Vector3, triangle};
use crate::model::{Rescaling, Settings};
use crate::plan::grow::outward;
use crate::{Input, Result};

/// In degrees from the vertical. A face that leans out by more has nothing to be built on, in flat layers.
const STEEPEST_LEAN: f64 = 45.0;
/// So many of the largest flat directions are tried. Each costs two passes over the mesh.
const MOST_TRIED: usize = 24;
/// A face within this share of the part's height from its lowest point lies on the plate.
const FLUSH: f64 = 0.002;
/// A part can stand on this share of its surface.
const LEAST_FOOT: f64 = 0.005;
/// Another face is worth a word if it leaves this share of the overhangs at most,
const MOST_LEFT: f64 = 0.6;
/// and rids this share of the whole surface of them.
const LEAST_GAIN: f64 = 0.01;

#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct Advice {
    /// In mm, along x, y and z. None for a matrix without a pitch.
    pub size: Option<[f64; 3]>,
    /// The likeliest first. None unless the size is unusual.
    pub rescalings: Vec<Rescaling>,
    pub face: Option<BetterFace>,
}

/// A face on which the part overhangs far less than it does as it stands.
#[derive(Debug, Clone, Serialize, JsonSchema)]
pub struct BetterFace {
    /// Outward, as the part is now shown.
    pub normal: [f64; 3],
    /// The area that overhangs, in mm²: now, and on that face.
    pub overhangs: [f64; 2],
}

/// Of a file as these import settings read it.
pub fn advise(input: &Input, settings: &Settings) -> Result<Advice> {
    let opened = input.understand(&settings.group()?)?;
    let face = if let Model::Mesh(mesh) = &opened.model { better_face(mesh) } else { None };
    Ok(Advice { size: opened.notes.size, rescalings: opened.notes.rescalings.clone(), face })
}

/// A triangle's outward normal, area and centre.
struct Facet {
    normal: Vector3,
    area: f64,
    centre: Point3,
}

/// Areas, in mm², with a direction pointing down.
struct Stance {
    down: Vector3,
    foot: f64,
    overhang: f64,
}

fn better_face(mesh: &Mesh) -> Option<BetterFace> {
    let facets = facets(mesh)?;
    let whole: f64 = facets.iter().map(|facet| facet.area).sum();
    let stance = |down: Vector3| Stance::new(mesh, &facets, down);
    let now = stance(-Vector3::z());
    if now.overhang < LEAST_GAIN * whole {
        return None;
    }
    let mut stances: Vec<Stance> = flat_directions(&facets).map(stance).collect();
    stances.retain(|stance| stance.foot >= LEAST_FOOT * whole);
    let least = stances.iter().map(|stance| stance.overhang).min_by(f64::total_cmp)?;
    // Of those that are about as good, the broadest foot takes the heat away best.
    stances.retain(|stance| stance.overhang <= least + LEAST_GAIN * whole / 2.0);
    let best = stances.into_iter().max_by(|one, other| one.foot.total_cmp(&other.foot))?;
    let is_better = best.overhang <= MOST_LEFT * now.overhang && now.overhang - best.overhang >= LEAST_GAIN * whole;
    is_better.then(|| BetterFace { normal: best.down.into(), overhangs: [now.overhang, best.overhang] })
}

/// None for an open sheet, which has no outside.
fn facets(mesh: &Mesh) -> Option<Vec<Facet>> {
    let of = |mesh: &Mesh| {
        let side = triangle::volume(mesh.faces(), *mesh.vertices.first()?).signum();
        let facet = |corners: [Point3; 3]| {
            let area = triangle::vector_area(corners);
            let (normal, centre) = (side * area.try_normalize(0.0)?, triangle::blend(corners, [1.0 / 3.0; 3]));
            Some(Facet { normal, area: area.norm(), centre })
        };
        (!mesh.gapes()).then(|| mesh.faces().filter_map(facet).collect())
    };
    // Winding a mesh anew is slow, and the faces of one that is closed and sound cancel.
    let is_sound = mesh.faces().map(triangle::vector_area).sum::<Vector3>().norm() < 1e-9 * mesh.area();
    if is_sound { of(mesh) } else { of(&outward(mesh)) }
}

/// The directions that the most area faces, to within about half a degree.
fn flat_directions(facets: &[Facet]) -> impl Iterator<Item = Vector3> {
    let mut bins = BTreeMap::<[i8; 3], (f64, &Facet)>::new();
    for facet in facets {
        let bin = facet.normal.map(|part| (100.0 * part).round() as i8).into();
        let (area, largest) = bins.entry(bin).or_insert((0.0, facet));
        *area += facet.area;
        if facet.area > largest.area {
            *largest = facet;
        }
    }
    let mut bins = Vec::from_iter(bins.into_values());
    bins.order_by(|one, other| other.0.total_cmp(&one.0));
    bins.into_iter().take(MOST_TRIED).map(|(_, largest)| largest.normal)
}

impl Stance {
    fn new(mesh: &Mesh, facets: &[Facet], down: Vector3) -> Self {
        let depths = mesh.vertices.iter().map(|vertex| vertex.coords.dot(&down));
        let (top, bottom) = depths.fold((f64::MAX, f64::MIN), |(top, bottom), own| (top.min(own), bottom.max(own)));
        // The margin keeps a chamfer of just that lean from counting by its rounding.
        let leaning = cosine_of(90.0 - STEEPEST_LEAN) + 1e-3;
        let mut stance = Self { down, foot: 0.0, overhang: 0.0 };
        for facet in facets.iter().filter(|facet| facet.normal.dot(&down) > leaning) {
            let is_flush = bottom - facet.centre.coords.dot(&down) <= FLUSH * (bottom - top);
            *(if is_flush { &mut stance.foot } else { &mut stance.overhang }) += facet.area;
        }
        stance
    }
}
