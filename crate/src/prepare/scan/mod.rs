//! From a scanner's points to clean surfaces.
//!
//! A scan is cleaned in the form that its use calls for. A [`Cloud`] may face any way: a point's
//! neighbours are searched for, [`Scan`] sorts it into objects, and [`Patches`] smooths them. A
//! [`Relief`] is seen from above: its neighbours are the cells round it, which is many times quicker.

mod cloud;
mod objects;
mod patches;
mod relief;
mod sheet;
mod skins;
mod smooth;
mod top;

pub use cloud::{Cloud, FEWEST_POINTS};
pub use objects::Scan;
pub use patches::{Patches, Quality};
pub use relief::Relief;
pub use sheet::{Sheet, robust_deviation};
pub use skins::Wall;
pub use smooth::{bridged, extended, smoothed};
pub use top::top_surface;

use std::borrow::Cow;

use crate::geometry::{Mesh, Model, Point3, bounds, cells};
use crate::{Error, Message, Result};

/// Every measured point. Of a mesh, its vertices.
pub fn points(model: &Model) -> Result<Cow<'_, [Point3]>> {
    let points = match model {
        Model::Cloud(points) | Model::Mesh(Mesh { vertices: points, .. }) => Cow::from(points),
        Model::Heights(grid) => grid.points().collect(),
        Model::Contours { .. } | Model::Slices(_) => {
            let held = model.description();
            return Err(Error::new(message!(
                "not-a-scan",
                "The scan holds {held}. A scan is a height matrix, a cloud or a mesh.",
                held = Message::label(held)
            )));
        }
    };
    if points.is_empty() {
        return Err(Error::new(message!("scan-has-no-point", "The scan holds no valid point.")));
    }
    Ok(points)
}

/// Points spread over the scanned surface. A mesh's faces may be far larger than a dent, so they
/// are sampled, no more closely than `finest`.
pub fn surface_points(model: &Model, finest: f64) -> Result<Vec<Point3>> {
    let vertices = points(model)?.into_owned();
    let Model::Mesh(mesh) = model else { return Ok(vertices) };
    let seen = seen_from_above(mesh, finest);
    Ok(if seen.is_empty() { vertices } else { seen })
}

fn seen_from_above(mesh: &Mesh, finest: f64) -> Vec<Point3> {
    let Some(corners) = bounds(mesh.vertices.iter().map(|vertex| vertex.xy())) else { return Vec::new() };
    let mut grid = cells::covering(corners, finest.max((corners[1] - corners[0]).max() / 700.0), f64::NAN);
    for [a, b, c] in mesh.faces() {
        let (to_b, to_c) = ((b - a).xy(), (c - a).xy());
        let area = to_b.perp(&to_c);
        for index in cells::within(&grid, [a.inf(&b).inf(&c).xy(), a.sup(&b).sup(&c).xy()]) {
            let offset = grid.position(index) - a.xy();
            let (of_b, of_c) = (offset.perp(&to_c) / area, to_b.perp(&offset) / area);
            if of_b >= 0.0 && of_c >= 0.0 && of_b + of_c <= 1.0 {
                grid.values[index] = grid.values[index].max(a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z));
            }
        }
    }
    grid.points().collect()
}

/// At most `count` of the items, drawn evenly but not in step with a scanner's rows.
pub fn some_of<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    let stride = items.len().div_ceil(count).max(1);
    let mut random = fastrand::Rng::with_seed(5);
    items.chunks(stride).map(|chunk| chunk[random.u32(..chunk.len() as u32) as usize]).collect()
}
