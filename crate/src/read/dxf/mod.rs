//! DXF drawings, ASCII and binary: the curves of model space, seen from above, with blocks in place.
//!
//! Notes are left out: text, dimensions, hatching, dashed lines, and layers that are off or frozen.

mod entities;
mod records;
mod sheet;

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{Matrix3, Matrix4};
use records::Record;

use super::chain;
use super::network::Stroke;
use super::place::sine_and_cosine;
use super::{Reading, heights, limits, text};
use crate::geometry::{Model, Point2, Vector3, curve};
use crate::model::report::Warning;
use crate::{Error, Message, Result};

pub const BINARY_SIGNATURE: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// Millimetres in each unit, by the value of $INSUNITS from 1.
const UNITS: [f64; 16] =
    [25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 0.0254, 914.4, 1e-7, 1e-6, 1e-3, 100.0, 1e4, 1e5];
/// Shapes that may be the part, but that are not read.
const SOLIDS: [&str; 8] = ["3DSOLID", "REGION", "BODY", "3DFACE", "MESH", "POLYLINE", "SURFACE", "ACAD_PROXY_ENTITY"];

const IN_PAPER_SPACE: &str = "in paper space";

pub fn ascii(text: &str, reading: &mut Reading) -> Result<Model> {
    reading.name_format("DXF, ASCII");
    read(&records::ascii(text)?, reading)
}

pub fn binary(bytes: &[u8], reading: &mut Reading) -> Result<Model> {
    reading.name_format("DXF, binary");
    read(&records::binary(bytes, BINARY_SIGNATURE.len())?, reading)
}

/// Names ignore case, so the keys are in upper case.
#[derive(Default)]
struct Drawing<'a> {
    entities: &'a [Record<'a>],
    /// Each block's own record, and its entities.
    blocks: BTreeMap<String, (&'a Record<'a>, &'a [Record<'a>])>,
    layers: BTreeMap<String, &'a Record<'a>>,
    dashed: BTreeSet<String>,
    /// Model space has no curve, so the layout is the drawing.
    reads_paper: bool,
}

/// What a block's entities take from the insert that places them.
#[derive(Clone, Copy)]
struct Context<'a> {
    transform: Matrix4<f64>,
    layer: &'a str,
    line_type: &'a str,
}

#[derive(Default)]
struct Drawn<'a> {
    /// In the file's unit.
    tolerance: f64,
    wanted: Option<Vec<String>>,
    /// Each with its layer.
    strokes: Vec<(&'a str, Stroke)>,
    points: usize,
    layers: BTreeSet<&'a str>,
    left_out: BTreeMap<String, usize>,
    is_tilted: bool,
    /// The lowest and the highest z.
    heights: Option<[f64; 2]>,
}

fn read(records: &[Record], reading: &mut Reading) -> Result<Model> {
    let code = records.iter().find(|record| record.kind == "$INSUNITS").map_or(0.0, |record| record.number(70, 0.0));
    reading.notes.unit = UNITS.get((code as usize).wrapping_sub(1)).copied();
    reading.uses(&["drawing_layers"]);
    let mut drawing = Drawing::index(records);
    limits::PLACEMENTS.check(drawing.size(drawing.entities, 0, &mut BTreeMap::new())?)?;
    let wanted = reading
        .settings
        .drawing_layers
        .as_ref()
        .map(|names| names.split(',').map(|name| name.trim().to_uppercase()).collect());
    let tolerance = reading.settings.chord_tolerance / reading.factor();
    let mut drawn = drawing.drawn(Drawn { tolerance, wanted, ..Drawn::default() })?;
    if drawn.strokes.is_empty() && drawn.left_out.contains_key(IN_PAPER_SPACE) {
        drawing.reads_paper = true;
        drawn = drawing.drawn(Drawn { tolerance, wanted: drawn.wanted, ..Drawn::default() })?;
        reading.warn(message!(
            "dxf-paper-space",
            "Model space holds no curves, so those of the layout were read. Check the size: a layout may be drawn to scale."
        ));
    }
    if drawn.wanted.is_none() {
        sheet::leave_out(&mut drawn.strokes, reading);
    }
    drawn.layers = drawn.strokes.iter().map(|(layer, _)| *layer).collect();
    drawn.report(&drawing, reading)?;
    let is_apart = drawn.wanted.is_none() && sheet::has_outer_layer(&drawn.strokes);
    let is_upright = drawn.heights.is_some_and(|[low, high]| high - low > tolerance) && drawn.is_edge_on();
    if is_upright {
        return Err(Error::new(message!(
            "dxf-upright",
            "The outline stands upright, so that from above it is a line. Draw it in the XY plane, or export the view from its front."
        )));
    }
    let strokes = drawn.strokes.into_iter().map(|(_, stroke)| stroke).collect();
    let (model, levels) = chain::contours(strokes, is_apart, reading)?;
    if levels > 2 && drawn.layers.len() > 1 && drawn.wanted.is_none() {
        let warning = Warning::new(message!(
            "dxf-nested-layers",
            "Outlines on several layers lie within one another. If one is a frame or a title block, choose the part's layers."
        ));
        let offer = |warning: Warning, layer: &&str| {
            warning.with_fix(message!("only-layer", "Only layer {layer}", layer = *layer), "drawing_layers", *layer)
        };
        reading.warnings.push(drawn.layers.iter().take(4).fold(warning, offer));
    }
    Ok(model)
}

fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    names.into_iter().take(20).map(|name| text::quoted(name.as_ref())).collect::<Vec<_>>().join(", ")
}

impl Drawn<'_> {
    fn report(&self, drawing: &Drawing, reading: &mut Reading) -> Result<()> {
        let left_out = Message::list(
            self.left_out
                .iter()
                .take(20)
                .map(|(what, count)| message!("dxf-left-out", "{count} {what}", count, what = Message::label(what))),
        );
        let solids = listed(SOLIDS.iter().filter(|kind| self.left_out.contains_key(**kind)));
        if self.strokes.is_empty() {
            return Err(if self.wanted.is_some() {
                let used = drawing
                    .layers
                    .values()
                    .map(|layer| layer.text(2))
                    .chain(drawing.entities.iter().map(|entity| entity.text(8)));
                let names = listed(used.collect::<BTreeSet<_>>());
                Error::new(message!(
                    "dxf-layers-empty",
                    "No curve is on the chosen layers. The drawing's layers are {names}.",
                    names
                ))
                .with_setting("drawing_layers")
            } else if !solids.is_empty() {
                Error::new(message!(
                    "dxf-only-solids",
                    "The DXF holds solids or faces ({solids}), not flat outlines. Export them as STEP or STL.",
                    solids
                ))
            } else {
                Error::new(message!(
                    "dxf-empty",
                    "The drawing holds no lines or curves. Left out: {left_out}.",
                    left_out = if left_out.is_empty() { Message::label("nothing") } else { left_out.clone() }
                ))
            });
        }
        reading.fact("Curves", self.strokes.len());
        reading.fact("Drawing layers", listed(&self.layers));
        if !left_out.is_empty() {
            reading.fact("Left out", left_out);
        }
        if !solids.is_empty() {
            reading.warn(message!(
                "dxf-solids-unread",
                "The drawing also holds solids or faces ({solids}), which were not read.",
                solids
            ));
        }
        if self.is_tilted {
            reading.warn(message!(
                "dxf-flattened",
                "Some curves do not lie level. They were flattened as seen from above."
            ));
        }
        Ok(())
    }

    /// Whether all points lie on one line as seen from above.
    fn is_edge_on(&self) -> bool {
        let points = || self.strokes.iter().flat_map(|(_, stroke)| &stroke.points).copied();
        let farthest =
            |from: Point2| points().max_by(|one, other| (one - from).norm().total_cmp(&(other - from).norm()));
        let Some(start) = farthest(Point2::origin()).and_then(farthest) else { return false };
        let line = [start, farthest(start).unwrap_or(start)];
        points().all(|point| curve::distance_to_segment(line, point) <= self.tolerance)
    }

    fn leave_out(&mut self, what: &str) {
        *self.left_out.entry(what.chars().filter(|letter| !letter.is_control()).take(40).collect()).or_default() += 1;
    }
}

impl<'a> Drawing<'a> {
    fn index(records: &'a [Record<'a>]) -> Self {
        let mut drawing = Self::default();
        for section in records.split(|record| record.kind == "ENDSEC") {
            match section.split_first().map(|(start, rest)| (start.text(2), rest)) {
                Some(("ENTITIES", entities)) => drawing.entities = entities,
                Some(("BLOCKS", blocks)) => {
                    let blocks = blocks.split(|record| record.kind == "ENDBLK").filter_map(<[Record]>::split_first);
                    drawing.blocks.extend(blocks.map(|block| (block.0.text(2).to_uppercase(), block)));
                }
                Some(("TABLES", entries)) => {
                    let named = |kind: &'a str| {
                        entries
                            .iter()
                            .filter(move |entry| entry.kind == kind)
                            .map(|entry| (entry.text(2).to_uppercase(), entry))
                    };
                    drawing.layers.extend(named("LAYER"));
                    drawing.dashed.extend(
                        named("LTYPE").filter(|(_, entry)| entry.all(49).any(|dash| dash < 0.0)).map(|named| named.0),
                    );
                }
                _ => {}
            }
        }
        drawing
    }

    fn block(&self, insert: &Record) -> Result<(&'a Record<'a>, &'a [Record<'a>])> {
        let block = self.blocks.get(&insert.text(2).to_uppercase()).copied();
        block.ok_or_else(|| {
            insert.fault(message!(
                "dxf-block-missing",
                "places block {block}, which the file does not hold",
                block = text::quoted(insert.text(2))
            ))
        })
    }

    /// How many entities these come to with every insert expanded, before any is.
    fn size(&self, entities: &[Record], depth: usize, known: &mut BTreeMap<usize, u64>) -> Result<u64> {
        let mut total = entities.iter().filter(|entity| entity.kind != "VERTEX").count() as u64;
        for insert in entities.iter().filter(|entity| entity.kind == "INSERT") {
            let (block, content) = self.block(insert)?;
            check_depth(insert, depth)?;
            let size = match known.get(&block.place.1) {
                Some(&size) => size,
                None => self.size(content, depth + 1, known)?,
            };
            known.insert(block.place.1, size);
            let [columns, rows] = copies(insert);
            total = total.saturating_add(size.max(1).saturating_mul(columns).saturating_mul(rows));
        }
        Ok(total)
    }

    /// Why an entity is a note rather than a part of the shape, if it is.
    fn hidden(&self, entity: &Record, context: Context, wanted: Option<&Vec<String>>) -> Option<&'static str> {
        let name = context.layer.to_uppercase();
        let layer = self.layers.get(&name);
        let is_insert = entity.kind == "INSERT";
        if entity.number(67, 0.0) == 1.0 && !self.reads_paper {
            Some(IN_PAPER_SPACE)
        } else if entity.number(60, 0.0) == 1.0 {
            Some("invisible")
        } else if let Some(wanted) = wanted {
            (!is_insert && !wanted.contains(&name)).then_some("on other layers")
        } else if name == "DEFPOINTS"
            || layer.is_some_and(|layer| layer.has_flag(1) || !is_insert && layer.number(62, 1.0) < 0.0)
        {
            Some("on hidden layers")
        } else {
            (!is_insert && self.dashed.contains(&context.line_type.to_uppercase())).then_some("dashed")
        }
    }

    fn drawn(&self, mut drawn: Drawn<'a>) -> Result<Drawn<'a>> {
        self.draw(self.entities, Context { transform: Matrix4::identity(), layer: "0", line_type: "" }, 0, &mut drawn)?;
        Ok(drawn)
    }

    fn draw(&self, entities: &'a [Record<'a>], outer: Context<'a>, depth: usize, drawn: &mut Drawn<'a>) -> Result<()> {
        let linear = outer.transform.fixed_view::<3, 3>(0, 0);
        // No direction is stretched by more than this.
        let stretch = (linear.transpose() * linear).abs().row_sum().max().sqrt();
        for run in entities.chunk_by(|_, next| matches!(&*next.kind, "VERTEX" | "SEQEND" | "ATTRIB")) {
            let entity = &run[0];
            let context = self.context(entity, outer);
            let vertices = &run[1..1 + run[1..].iter().take_while(|record| record.kind == "VERTEX").count()];
            if let Some(reason) = self.hidden(entity, context, drawn.wanted.as_ref()) {
                drawn.leave_out(reason);
            } else if entity.kind == "INSERT" {
                self.insert(entity, context, depth, drawn)?;
            } else if let Some(mut points) = entities::points(entity, vertices, drawn.tolerance / stretch)? {
                drawn.points = limits::DRAWING_POINTS.check(drawn.points + points.len())?;
                points.iter_mut().for_each(|point| *point = outer.transform.transform_point(point));
                drawn.is_tilted |= points.iter().any(|point| (point.z - points[0].z).abs() > drawn.tolerance);
                let heights = points.iter().map(|point| point.z).chain(drawn.heights.into_iter().flatten());
                drawn.heights = Some(heights::range(heights));
                let points = points.iter().map(|point| point.xy()).collect();
                drawn.strokes.push((context.layer, Stroke { points, is_arc: entity.kind == "ARC" }));
            } else {
                drawn.leave_out(&entity.kind);
            }
        }
        Ok(())
    }

    fn context(&self, entity: &'a Record<'a>, outer: Context<'a>) -> Context<'a> {
        let layer = if matches!(entity.text(8), "" | "0") { outer.layer } else { entity.text(8) };
        let line_type = match entity.text(6).to_uppercase().as_str() {
            "" | "BYLAYER" => self.layers.get(&layer.to_uppercase()).map_or("", |layer| layer.text(6)),
            "BYBLOCK" => outer.line_type,
            _ => entity.text(6),
        };
        Context { layer, line_type, ..outer }
    }

    fn insert(&self, insert: &Record, context: Context<'a>, depth: usize, drawn: &mut Drawn<'a>) -> Result<()> {
        check_depth(insert, depth)?;
        let (block, content) = self.block(insert)?;
        if block.has_flag(4) && content.is_empty() {
            return Err(insert.fault(message!(
                "dxf-external",
                "refers to another drawing, {drawing}. Bind it into this one",
                drawing = text::quoted(block.text(2))
            )));
        }
        let (sine, cosine) = sine_and_cosine(insert.number(50, 0.0));
        let turn = Matrix3::new(cosine, -sine, 0.0, sine, cosine, 0.0, 0.0, 0.0, 1.0).to_homogeneous();
        let placed = context.transform
            * entities::plane_axes(insert).to_homogeneous()
            * turn.append_translation(&insert.point(10).coords);
        let scale = Vector3::from([41, 42, 43].map(|code| insert.number(code, 1.0)));
        let sized = Matrix4::new_nonuniform_scaling(&scale).prepend_translation(&-block.point(10).coords);
        let [columns, rows] = copies(insert);
        for copy in 0..columns * rows {
            let step = Vector3::new(
                (copy % columns) as f64 * insert.number(44, 0.0),
                (copy / columns) as f64 * insert.number(45, 0.0),
                0.0,
            );
            self.draw(
                content,
                Context { transform: placed * sized.append_translation(&step), ..context },
                depth + 1,
                drawn,
            )?;
        }
        Ok(())
    }
}

fn copies(insert: &Record) -> [u64; 2] {
    [70, 71].map(|code| (insert.number(code, 1.0) as u64).max(1))
}

fn check_depth(insert: &Record, depth: usize) -> Result<()> {
    if depth < limits::DEEPEST {
        return Ok(());
    }
    Err(insert.fault(message!(
        "dxf-blocks-too-deep",
        "places a block that contains itself, or lies more than {depth} blocks deep",
        depth
    )))
}
