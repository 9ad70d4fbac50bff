//! Splits a file of several bodies into files of one, each for an operation of its own.

use super::check_count;
use crate::base::order::Order;
use crate::geometry::bodies::Bodies;
use crate::geometry::{Mesh, Model, Point3, Vector3};
use crate::model::Settings;
use crate::write::stl;
use crate::{Error, Input, Result};

/// An STL in mm for each body with its cavities, placed as `settings` place the file, from the plate up.
///
/// The first operation's part is lowered to z = 0, and later ones stay where they are. So if these
/// are to begin a job, they are all lowered together.
pub fn split(input: &Input, settings: &Settings, begins_job: bool) -> Result<Vec<Input>> {
    let opened = input.open(&settings.group()?)?;
    let mut bodies = match &opened.model {
        Model::Mesh(mesh) => Bodies::separate(mesh),
        _ => Vec::new(),
    };
    if bodies.len() < 2 {
        return Err(Error::new(message!(
            "split-one-body",
            "{name} cannot be split: it has one body. A cavity belongs to the body round it, and all open surfaces count as one.",
            name = input.name()
        )));
    }
    check_count(bodies.len())?;
    let floor = |body: &[[Point3; 3]]| body.as_flattened().iter().fold(f64::INFINITY, |low, at| low.min(at.z));
    bodies.order_by(|one, other| floor(one).total_cmp(&floor(other)));
    let drop = Vector3::z() * if begins_job { floor(&bodies[0]) } else { 0.0 };
    let stem = input.name().split_once('.').map_or(input.name(), |(stem, _)| stem);
    let files = bodies.into_iter().zip(1..).map(|(body, number)| {
        let mesh = Mesh::from_triangles(body.into_iter().map(|face| face.map(|corner| corner - drop)));
        Input::new(format!("{stem}-{number}.stl"), stl::binary("Meltpath body", &mesh))
    });
    Ok(files.collect())
}
