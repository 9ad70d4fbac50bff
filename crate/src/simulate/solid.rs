//! The whole build as a closed surface, by mass balance.
//!
//! Each move's metal is spread over a strip one spacing wide and one layer thick. The surface lies where
//! metal fills half of the space. It shows no ripple of single beads, and rounds edges by about a cell.

use crate::geometry::direction::tangent;
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Mesh, Point3, Vector3, bounds};
use crate::model::outcome::Outcome;
use crate::model::stock::{Kind, Stock};
use crate::{Error, Result};

const MOST_NODES: f64 = 16e6;
/// Nodes to a spacing, where the size of the build allows.
const RESOLUTION: f64 = 3.0;
/// A coat is thinner than a cell, so the first layer on a base is carried this many cells into it.
const ROOT: f64 = 2.0;
/// The share of its metal that a surface may lose to cells too coarse for its walls.
const MOST_LOST: f64 = 0.15;

/// What the operations leave. `found` is what the first was built on: a base that is known as a surface is
/// added as it is, and a scanned deposit is filled down to the plate.
pub fn solid(operations: &[&Outcome], found: &Stock) -> Result<Mesh> {
    let mut mesh = laid(operations, found)?;
    found.only(|kind| kind == Kind::Base).whole().surfaces().for_each(|surface| mesh.append(surface));
    Ok(mesh)
}

/// The same, without the bases that are known as surfaces.
pub fn laid(operations: &[&Outcome], found: &Stock) -> Result<Mesh> {
    let base = found.only(|kind| kind == Kind::Base);
    let is_scanned = !base.is_bare() && base.whole().surfaces().next().is_none();
    let under = base.whole().bounds().filter(|_| is_scanned).map(|[low, high]| [Point3::new(low.x, low.y, 0.0), high]);
    let laid = operations.iter().flat_map(|outcome| {
        let moves = outcome.toolpath.motion().windows(2).filter(|pair| pair[1].laser()).flatten();
        moves.map(|step| step.pose().backed_off(-outcome.raised).point)
    });
    let [low, high] = bounds(laid.chain(under.into_iter().flatten())).unwrap_or_default();
    let processes = || operations.iter().map(|outcome| &outcome.process);
    let bead = processes().map(|process| process.spacing + process.layer_height).fold(0.0, f64::max);
    let finest = processes().map(|process| process.spacing / RESOLUTION).fold(f64::MAX, f64::min);
    let margin = |pitch: f64| Vector3::repeat(bead + (ROOT + 5.0) * pitch);
    let nodes = |pitch: f64| ((high - low + 2.0 * margin(pitch)) / pitch).product();
    let pitch =
        std::iter::successors(Some(finest), |pitch| Some(1.1 * pitch)).find(|&pitch| nodes(pitch) <= MOST_NODES);
    let pitch = pitch.unwrap_or(finest);

    let mut metal = Lattice::covering([low - margin(pitch), high + margin(pitch)], pitch);
    for (index, outcome) in operations.iter().enumerate() {
        lay(&mut metal, outcome, if index == 0 && !base.is_bare() && !is_scanned { ROOT * pitch } else { 0.0 });
    }
    if is_scanned {
        fill_under(&mut metal, &base);
    }
    // Closes the seams between strips that lie wider apart than they are wide.
    metal.smooth();
    let all: f64 = metal.values.iter().map(|&share| f64::from(share)).sum();
    if (metal.values.iter().filter(|&&share| share > 0.5).count() as f64) < (1.0 - MOST_LOST) * all {
        return Err(Error::new(message!(
            "stock-too-thin",
            "The build's walls are too thin for its size: on cells of {pitch:.2} mm, its surface would have holes. Use toolpath.csv.",
            pitch
        )));
    }
    Ok(metal.surface(0.5))
}

/// Adds an operation's beads as shares of a cell. Its first layer reaches `root` under its surface.
fn lay(metal: &mut Lattice, outcome: &Outcome, root: f64) {
    let (process, pitch) = (&outcome.process, metal.pitch);
    // The middles of equal parts of a length, each under half a cell.
    let middles = |length: f64| {
        let count = (2.0 * length / pitch).ceil().max(1.0);
        (0..count as u32).map(move |part| ((f64::from(part) + 0.5) / count, length / count))
    };
    for pair in outcome.toolpath.motion().windows(2).filter(|pair| pair[1].laser()) {
        let [from, to] = [pair[0], pair[1]].map(|step| step.pose().backed_off(-outcome.raised));
        let (along, density) = (to.point - from.point, process.share_at(pair[1].speed) / pitch.powi(3));
        let depth = if pair[1].layer == 0 { root } else { 0.0 };
        for (share, length) in middles(along.norm()) {
            let pose = from.toward(to, share);
            let aside = tangent(along, pose.axis).cross(&pose.axis) * process.spacing;
            for (up, height) in middles(depth + process.layer_height) {
                let centre = pose.backed_off(up * (depth + process.layer_height) - depth).point;
                for (across, width) in middles(process.spacing) {
                    metal.scatter(centre + aside * (across - 0.5), density * length * height * width);
                }
            }
        }
    }
}

fn fill_under(metal: &mut Lattice, base: &Stock) {
    let [_, _, layer] = metal.strides();
    for column in 0..layer {
        let top = base.whole().top_under(metal.position(column)).unwrap_or(0.0);
        for node in (column..metal.values.len()).step_by(layer) {
            let z = metal.position(node).z;
            let within = top.min(z + metal.pitch / 2.0) - (z - metal.pitch / 2.0).max(0.0);
            metal.values[node] += (within.max(0.0) / metal.pitch) as f32;
        }
    }
}
