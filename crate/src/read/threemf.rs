//! 3MF: the build's items with their transforms and components, in one model part or in several
//! (the production extension). Supports are left out. Each placed object stays a body of its own.

use std::collections::BTreeMap;

use nalgebra::Matrix4;

use super::archive::{self, Archive};
use super::faces::Faces;
use super::units::unit_named;
use super::xml::{self, Element};
use super::{Reading, limits, text};
use crate::base::message::plural;
use crate::geometry::{Mesh, Model, Point3};
use crate::{Error, Message, Result};

/// A model part's number, and an object's id within it.
type Key = (usize, u64);

#[derive(Clone)]
struct Placement {
    object: Key,
    transform: Matrix4<f64>,
}

#[derive(Default)]
struct Object {
    vertices: Vec<Point3>,
    faces: Faces,
    mesh: Mesh,
    components: Vec<Placement>,
    is_support: bool,
}

#[derive(Default)]
struct Package {
    /// The model parts' names, the root first.
    parts: Vec<String>,
    part_numbers: BTreeMap<Vec<u8>, usize>,
    objects: BTreeMap<Key, Object>,
    build: Vec<Placement>,
    /// Millimetres in the root's unit.
    unit: f64,
    vertices: usize,
    unprintable: usize,
}

pub fn read(archive: &mut Archive, reading: &mut Reading) -> Result<Model> {
    reading.name_format("3MF");
    let mut package = Package::default();
    package.part_number(&root_name(archive)?);
    let mut part = 0;
    while let Some(name) = package.parts.get(part).cloned() {
        package
            .read_part(part, archive, reading)
            .map_err(|error| error.within(Message::verbatim(text::quoted(&name))))?;
        part += 1;
    }
    reading.notes.unit = Some(package.unit);
    if package.unprintable > 0 {
        let count = package.unprintable;
        let message = message!(
            "3mf-unprintable",
            "Left out, as the 3MF marks them as not to be printed: {count} item{s}.",
            count,
            s = plural(count)
        );
        if package.build.is_empty() {
            return Err(Error::new(message));
        }
        reading.warn(message);
    }
    if package.build.is_empty() {
        return Err(Error::new(message!(
            "3mf-build-empty",
            "The 3MF's build lists no item, so it holds nothing to make."
        )));
    }
    let [placements, triangles] = package.size(&package.build, 0, &mut BTreeMap::new())?;
    limits::PLACEMENTS.check(placements)?;
    limits::TRIANGLES.check(triangles)?;
    let own: usize = package.objects.values().map(|object| object.mesh.triangles.len()).sum();
    limits::COPIED_TRIANGLES.check(triangles.saturating_sub(own as u64))?;
    let mut mesh = Mesh::default();
    package.place(&mut mesh);
    if !mesh.vertices.iter().all(super::faces::is_finite) {
        return Err(Error::new(message!(
            "3mf-transform-not-finite",
            "A transform in the 3MF takes its object beyond any finite place."
        )));
    }
    reading.fact("Build items", package.build.len());
    let supports = package.objects.values().filter(|object| object.is_support).count();
    if supports > 0 {
        reading.fact(
            "Left out",
            message!("so-many-supports", "{count} support object{s}", count = supports, s = plural(supports)),
        );
    }
    check_slicer_volumes(archive, reading)?;
    Ok(Model::Mesh(mesh))
}

fn root_name(archive: &mut Archive) -> Result<String> {
    let mut root = None;
    if archive.has("_rels/.rels") {
        let relationships = xml::elements(archive.entry("_rels/.rels")?, |element| {
            if root.is_none() && element.attribute("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                root = element.attribute("Target").map(String::from);
            }
            Ok(())
        });
        relationships.map_err(|error| error.within(Message::verbatim("_rels/.rels")))?;
    }
    Ok(root.unwrap_or_else(|| "3D/3dmodel.model".to_owned()))
}

/// The format forbids reading a model that requires an extension which the reader does not know.
fn check_extensions(model: &Element) -> Result<()> {
    // These change no shape, or are refused where they are used.
    const KNOWN: [&str; 5] = ["/production/", "/material/", "/beamlattice/", "/booleanoperations/", "/displacement/"];
    for prefix in model.attribute("requiredextensions").unwrap_or_default().split_whitespace() {
        let name = model.attribute(prefix).unwrap_or(prefix.into());
        if !KNOWN.iter().any(|known| name.contains(known)) {
            return Err(Error::new(message!(
                "3mf-required",
                "the 3MF requires an extension that is not read, {name}. Export it as a plain mesh.",
                name = text::brief(&name)
            )));
        }
    }
    Ok(())
}

/// Slicers for plastics store cut-outs and modifiers as ordinary meshes, and say so only in files of their own.
fn check_slicer_volumes(archive: &mut Archive, reading: &mut Reading) -> Result<()> {
    let kinds = [
        "NegativeVolume",
        "ParameterModifier",
        "SupportEnforcer",
        "SupportBlocker",
        "negative_part",
        "modifier_part",
        "support_enforcer",
        "support_blocker",
    ];
    for name in ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"] {
        if archive.has(name) {
            xml::elements(archive.entry(name)?, |element| {
                if element.attribute("subtype").or(element.attribute("value")).is_some_and(|kind| kinds.contains(&&*kind)) {
                    reading.obstacle = Some(Error::new(
                        message!(
"3mf-modifiers",
"The 3MF is a slicer's project with negative or modifier volumes, which would be built as metal. Export the finished part from the slicer as STL."
),
                    ));
                }
                Ok(())
            })
            .map_err(|error| error.within(Message::verbatim(name)))?;
        }
    }
    Ok(())
}

impl Package {
    fn part_number(&mut self, name: &str) -> usize {
        *self.part_numbers.entry(archive::plain(name)).or_insert_with(|| {
            self.parts.push(name.to_owned());
            self.parts.len() - 1
        })
    }

    fn read_part(&mut self, part: usize, archive: &mut Archive, reading: &mut Reading) -> Result<()> {
        let mut objects: Vec<(u64, Object)> = Vec::new();
        // Everything is brought to the root's unit.
        let mut scale = 1.0;
        let whole = |word: &str| word.parse::<u32>().ok();
        xml::elements(archive.entry(&self.parts[part].clone())?, |element| {
            match (element.name(), objects.last_mut().map(|(_, object)| object)) {
                ("model", _) if element.depth == 0 => {
                    check_extensions(element)?;
                    let unit =
                        if element.attribute("unit").is_some() { element.parsed("unit", unit_named)? } else { 1.0 };
                    self.unit = if part == 0 { unit } else { self.unit };
                    scale = unit / self.unit;
                }
                ("object", _) => {
                    let is_support = element.attribute("type").is_some_and(|kind| kind.ends_with("support"));
                    objects.push((
                        element.parsed("id", |word| word.parse().ok())?,
                        Object { is_support, ..Object::default() },
                    ));
                    limits::PLACEMENTS.check(objects.len())?;
                }
                ("vertex", Some(object)) if element.depth == 5 => {
                    let [x, y, z] = ["x", "y", "z"].map(|axis| element.parsed(axis, text::finite));
                    object.vertices.push(Point3::new(x?, y?, z?) * scale);
                    self.vertices = limits::POINTS.check(self.vertices + 1)?;
                }
                ("triangle", Some(object)) if element.depth == 5 => {
                    let [a, b, c] = ["v1", "v2", "v3"].map(|corner| element.parsed(corner, whole));
                    object.faces.push(&[a?, b?, c?])?;
                }
                ("component", Some(object)) => object.components.push(self.placement(element, part, scale)?),
                ("item", _)
                    if element.attribute("printable").is_some_and(|value| matches!(value.trim(), "0" | "false")) =>
                {
                    self.unprintable += usize::from(part == 0);
                }
                ("item", _) if part == 0 => {
                    let item = self.placement(element, part, scale)?;
                    self.build.push(item);
                }
                (name @ ("beamlattice" | "booleanshape" | "displacementmesh" | "levelset"), _) => {
                    return Err(Error::new(message!(
                        "3mf-extension",
                        "the 3MF uses <{name}>, an extension that is not read. Export it as a plain mesh.",
                        name
                    )));
                }
                _ => {}
            }
            Ok(())
        })?;
        for (id, mut object) in objects {
            let (faces, vertices) = (std::mem::take(&mut object.faces), std::mem::take(&mut object.vertices));
            object.mesh = faces
                .into_mesh(&vertices, reading)
                .map_err(|error| error.within(message!("3mf-object", "object {id}", id)))?;
            self.objects.insert((part, id), object);
        }
        Ok(())
    }

    fn placement(&mut self, element: &Element, part: usize, scale: f64) -> Result<Placement> {
        let part = element.attribute("path").map_or(part, |path| self.part_number(&path));
        let mut transform = Matrix4::identity();
        if element.attribute("transform").is_some() {
            let twelve = |words: &str| {
                words
                    .split_ascii_whitespace()
                    .map(text::finite)
                    .collect::<Option<Vec<_>>>()
                    .filter(|numbers| numbers.len() == 12)
            };
            for (index, number) in element.parsed("transform", twelve)?.into_iter().enumerate() {
                transform[(index % 3, index / 3)] = if index < 9 { number } else { number * scale };
            }
        }
        Ok(Placement { object: (part, element.parsed("objectid", |word| word.parse().ok())?), transform })
    }

    /// How many objects and triangles these placements come to, before any is copied.
    fn size(&self, placements: &[Placement], depth: usize, known: &mut BTreeMap<Key, [u64; 2]>) -> Result<[u64; 2]> {
        if depth > limits::DEEPEST {
            return Err(Error::new(message!(
                "3mf-too-deep",
                "The 3MF's components contain themselves, or lie more than {depth} deep.",
                depth = limits::DEEPEST
            )));
        }
        let mut total = [0u64; 2];
        for Placement { object: key, .. } in placements {
            if !known.contains_key(key) {
                let object = self.objects.get(key).ok_or_else(|| {
                    Error::new(message!(
                        "3mf-object-missing",
                        "The 3MF places object {id}, which it does not hold.",
                        id = key.1
                    ))
                })?;
                let [objects, triangles] = self.size(&object.components, depth + 1, known)?;
                known.insert(
                    *key,
                    [objects.saturating_add(1), triangles.saturating_add(object.mesh.triangles.len() as u64)],
                );
            }
            total = [0, 1].map(|which| total[which].saturating_add(known[key][which]));
        }
        Ok(total)
    }

    fn place(&self, mesh: &mut Mesh) {
        let mut pending: Vec<(Key, Matrix4<f64>)> =
            self.build.iter().rev().map(|item| (item.object, item.transform)).collect();
        while let Some((key, transform)) = pending.pop() {
            let Some(object) = self.objects.get(&key).filter(|object| !object.is_support) else { continue };
            let first = mesh.vertices.len() as u32;
            let mirrored = transform.fixed_view::<3, 3>(0, 0).determinant() < 0.0;
            mesh.vertices.extend(object.mesh.vertices.iter().map(|vertex| transform.transform_point(vertex)));
            let wound = object.mesh.triangles.iter().map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] });
            mesh.triangles.extend(wound.map(|triangle| triangle.map(|vertex| first + vertex)));
            pending.extend(object.components.iter().rev().map(|inner| (inner.object, transform * inner.transform)));
        }
    }
}
