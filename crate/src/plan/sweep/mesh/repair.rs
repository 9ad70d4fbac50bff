//! Mends a duct's mesh into one surface, or says why it is none.

use super::surface;
use crate::base::order::Order;
use crate::geometry::{Mesh, bounds};
use crate::model::report::Warning;
use crate::plan::sweep::course::place;
use crate::prepare::mesh::{Oriented, close_seams, drop_slivers, fill_hole};
use crate::{Error, Result};

/// Free edges within this distance, in mm, are one edge.
const CRACK: f64 = 0.01;

/// The mesh as one connected surface.
pub fn repaired(mesh: &Mesh, warnings: &mut Vec<Warning>) -> Result<Oriented> {
    let [low, high] = bounds(mesh.vertices.iter().copied()).unwrap_or_default();
    let mut mesh = mesh.clone();
    let crack = CRACK.min((high - low).norm() * 1e-4);
    // Two rings of a profile may all but coincide, as where its arcs meet.
    drop_slivers(&mut mesh, crack / 10.0);
    close_seams(&mut mesh, crack);
    let surface = surface::two_sided(mesh)?;
    let pieces = surface.patches(&surface.twins, |_, _| true);
    let largest = pieces.first().filter(|piece| surface.area_of(piece) > 0.0);
    let largest =
        largest.ok_or_else(|| Error::new(message!("mesh-has-no-area", "The mesh has no faces with an area.")))?;
    let Some(second) = pieces.get(1) else { return patched(surface, warnings) };
    let point = surface.corners(second[0])[0];
    if pieces[1..].iter().map(|piece| surface.area_of(piece)).sum::<f64>() > 0.002 * surface.area_of(largest) {
        return Err(Error::new(message!(
"mesh-in-pieces",
"The mesh is in {count} separate pieces; the second is near {place}. Export one duct, with its faces joined to within {CRACK} mm.",
count = pieces.len(),
place = place(point),
CRACK
))
        .with_place(point));
    }
    let message = message!(
        "specks-left-out",
        "Specks that do not touch the duct are left out, such as the one near {place}.",
        place = place(point)
    );
    warnings.push(Warning::new(message).with_place(point));
    patched(surface::part(&surface, largest)?, warnings)
}

/// Fills holes of a triangle or two, and slits. The longest rim is never one of those.
fn patched(surface: Oriented, warnings: &mut Vec<Warning>) -> Result<Oriented> {
    let rims =
        surface::rims(&surface).into_iter().filter_map(|rim| Some((super::strand_of(&surface, &rim, true)?, rim)));
    let mut rims: Vec<_> = rims.collect();
    rims.order_by(|one, other| other.0.length().total_cmp(&one.0.length()));
    let Some(((longest, _), others)) = rims.split_first() else { return Ok(surface) };
    let holes: Vec<_> = (others.iter())
        .filter(|(strand, rim)| {
            let area = strand.area().norm();
            area < 5.0 * CRACK * strand.length() || (rim.len() <= 4 && area < 0.02 * longest.area().norm())
        })
        .collect();
    let Some(point) = holes.first().map(|hole| hole.0.at(0.0)) else { return Ok(surface) };
    let message = message!(
        "holes-closed",
        "Small holes in the mesh were closed ({count} in all), such as the one near {place}.",
        count = holes.len(),
        place = place(point)
    );
    warnings.push(Warning::new(message).with_place(point));
    let mut mesh = surface.mesh;
    holes.into_iter().for_each(|(_, rim)| fill_hole(&mut mesh, rim));
    surface::two_sided(mesh)
}
