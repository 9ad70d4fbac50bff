//! SVG: the outlines of every visible shape, with y upwards from the foot of the page.
//!
//! Fills only tell a background and what is invisible: as in a DXF, nesting tells holes from material.

mod copies;

use copies::Copies;
use usvg::tiny_skia_path::{PathSegment, Point};
use usvg::{Group, Node, Transform};

use super::chain;
use super::network::Stroke;
use super::place::short;
use super::{Reading, curves, frames, limits, text, xml};
use crate::base::message::plural;
use crate::geometry::{Model, Point2, Point3};
use crate::model::report::Warning;
use crate::{Error, Message, Result};

const PIXEL: f64 = 25.4 / 96.0;

/// What the root element and a first pass tell.
#[derive(Default)]
struct Page {
    /// Millimetres in the unit of its width or height, if that is a real length.
    unit: Option<f64>,
    view_width: Option<f64>,
    texts: usize,
    is_clipped: bool,
}

fn page(text: &str) -> Result<Page> {
    // The depth of elements that an entity expands to could not be checked.
    let holds_markup = |entity: &str| entity.split(['"', '\'']).nth(1).is_some_and(|value| value.contains('<'));
    if text.split("<!ENTITY").skip(1).any(holds_markup) {
        return Err(Error::new(message!(
            "svg-entities",
            "The SVG defines elements as XML entities, which are not read. Save it as plain SVG."
        )));
    }
    let (mut page, mut copies) = (Page::default(), Copies::default());
    // The declaration may name an encoding that the text no longer has.
    let body =
        text.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split_once("?>")).map_or(text, |split| split.1);
    xml::elements(body.as_bytes(), |element| {
        if element.depth == 0 {
            let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.0), ("pc", 25.4 / 6.0)];
            let size = element.attribute("width").or(element.attribute("height")).unwrap_or_default();
            page.unit = units.iter().find(|unit| size.trim().ends_with(unit.0)).map(|unit| unit.1);
            let view = element.attribute("viewBox").unwrap_or_default();
            page.view_width =
                view.split([' ', ',', '\t', '\n', '\r']).filter_map(text::finite).nth(2).filter(|width| *width > 0.0);
        }
        if ["d", "r", "rx", "ry"].iter().filter_map(|key| element.attribute(key)).any(|value| has_vast_number(&value)) {
            return Err(Error::new(message!(
                "svg-number-too-large",
                "a shape has a number too large for any drawing."
            )));
        }
        page.texts += usize::from(element.name() == "text");
        page.is_clipped |= matches!(element.name(), "clipPath" | "mask");
        copies.add(element)
    })?;
    copies.check()?;
    Ok(page)
}

/// The parser splits an arc into more pieces the larger its radius is, without limit.
fn has_vast_number(path: &str) -> bool {
    let words = path.split(|letter: char| !letter.is_ascii_digit() && !matches!(letter, '.' | 'e' | 'E' | '+'));
    words.filter_map(|word| word.parse::<f64>().ok()).any(|number| number > limits::FARTHEST)
}

pub fn read(text: &str, reading: &mut Reading) -> Result<Model> {
    reading.name_format("SVG");
    let page = page(text)?;
    // An image's address must never be opened.
    let image_href =
        usvg::ImageHrefResolver { resolve_data: Box::new(|_, _, _, _| None), resolve_string: Box::new(|_, _, _| None) };
    // Arrowheads are notes, and would come out as closed outlines.
    let style_sheet = Some(
        "* { marker-start: none !important; marker-mid: none !important; marker-end: none !important }".to_owned(),
    );
    let options = usvg::Options { style_sheet, max_depth: 2 * limits::DEEPEST as u32, ..usvg::Options::default() };
    let tree = usvg::Tree::from_str(text.trim_start(), &options, &usvg::Resolvers { image_href }).map_err(|error| {
        Error::new(message!("svg-unreadable", "The SVG cannot be read: {error}.", error = text::brief(error)))
    })?;
    reading.notes.unit = page.unit;
    // The tree is in CSS pixels. Without a real length, the numbers in the file are the lengths.
    let scale = match page.unit {
        Some(unit) => PIXEL / unit,
        None => page.view_width.map_or(1.0, |width| width / f64::from(tree.size().width())),
    };
    let tolerance = reading.settings.chord_tolerance / reading.factor();
    let mut pen = Pen { scale, foot: tree.size().height().into(), tolerance, ..Pen::default() };
    pen.group(tree.root(), Transform::identity())?;
    if pen.strokes.is_empty() {
        return Err(Error::new(message!(
            "svg-empty",
            "The SVG holds no visible path or shape. Convert any text to paths."
        )));
    }
    let size = Point2::new(tree.size().width().into(), tree.size().height().into()) * scale;
    let is_apart = pen.drop_background([Point2::origin(), size], reading);
    reading.fact("Curves", pen.strokes.len());
    if page.texts > 0 {
        reading
            .fact("Left out", message!("so-many-texts", "{count} text{s}", count = page.texts, s = plural(page.texts)));
    }
    if page.is_clipped {
        reading.warn(message!(
            "svg-clips-ignored",
            "The SVG has clip paths or masks, which were not applied. Check the shape."
        ));
    }
    if page.unit.is_none() && reading.settings.unit.is_none() && reading.settings.scale == 1.0 {
        let ratio = (PIXEL / scale * 1e6).round() / 1e6;
        let message = message!(
            "svg-has-no-size",
            "The SVG gives no real size, so its numbers were taken as mm. At 96 pixels to the inch it is {ratio} times as large.",
            ratio = short(ratio)
        );
        reading.warnings.push(Warning::new(message).with_fix(
            message!("read-as-96-dpi", "Read as 96 pixels to the inch"),
            "scale",
            ratio,
        ));
    }
    Ok(chain::contours(pen.strokes, is_apart, reading)?.0)
}

#[derive(Default)]
struct Pen {
    scale: f64,
    foot: f64,
    tolerance: f64,
    strokes: Vec<Stroke>,
    points: usize,
    /// For each shape, its strokes' count and, if it is only filled, how light it is from 0 to 1.
    shapes: Vec<(usize, Option<f64>)>,
}

fn lightness(path: &usvg::Path) -> Option<f64> {
    let fill = path.fill().filter(|_| !is_stroked(path))?;
    let usvg::Paint::Color(colour) = fill.paint() else { return None };
    let own = [colour.red, colour.green, colour.blue].map(f64::from).iter().sum::<f64>() / 765.0;
    Some(1.0 - (1.0 - own) * f64::from(fill.opacity().get()))
}

fn is_stroked(path: &usvg::Path) -> bool {
    path.stroke().is_some_and(|stroke| stroke.opacity().get() > 0.0)
}

fn is_painted(path: &usvg::Path) -> bool {
    path.is_visible() && (is_stroked(path) || path.fill().is_some_and(|fill| fill.opacity().get() > 0.0))
}

impl Pen {
    /// Takes out a white rectangle behind all else. Tells whether one of another colour may be a background too.
    fn drop_background(&mut self, page: [Point2; 2], reading: &mut Reading) -> bool {
        let [(1, Some(own)), ref others @ ..] = self.shapes[..] else { return false };
        let (first, others_box) = (&self.strokes[0].points, |stroke: &Stroke| frames::corners(&stroke.points));
        let corners = frames::corners(first);
        let is_behind = self.strokes.iter().all(|stroke| frames::contains(corners, others_box(stroke)));
        if self.strokes.len() == 1 || !frames::is_rectangle(first) || !is_behind {
            return false;
        }
        if own > 0.98 {
            self.strokes.remove(0);
            reading.fact("Background", Message::label("left out"));
            return false;
        }
        // A plate's holes are drawn in the page's white.
        let slack = 0.01 * (page[1] - page[0]);
        frames::contains(corners, [page[0] + slack, page[1] - slack])
            && others.iter().any(|(_, other)| other.is_none_or(|other| other <= 0.98))
    }

    fn group(&mut self, group: &Group, outer: Transform) -> Result<()> {
        let transform = outer.pre_concat(group.transform());
        for node in group.children() {
            match node {
                Node::Group(inner) if inner.opacity().get() > 0.0 => self.group(inner, transform)?,
                Node::Path(path)
                    if is_painted(path)
                        && path.stroke().is_none_or(|stroke| stroke.dasharray().is_none() || path.fill().is_some()) =>
                {
                    let before = self.strokes.len();
                    self.path(path, transform)?;
                    self.shapes.push((self.strokes.len() - before, lightness(path)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, transform: Transform) -> Result<()> {
        let [sx, kx, ky, sy, tx, ty] =
            [transform.sx, transform.kx, transform.ky, transform.sy, transform.tx, transform.ty].map(f64::from);
        let (scale, foot) = (self.scale, self.foot);
        let placed = |point: Point| {
            let (x, y) = (f64::from(point.x), f64::from(point.y));
            Point3::new(sx * x + kx * y + tx, foot - (ky * x + sy * y + ty), 0.0) * scale
        };
        // A fill closes its path. Lines that are also stroked may be pieces of one outline.
        let is_filled = path.fill().is_some() && path.stroke().is_none();
        let mut points: Vec<Point3> = Vec::new();
        for segment in path.data().segments() {
            let last = points.last().copied().unwrap_or_default();
            match segment {
                PathSegment::MoveTo(to) => {
                    self.finish(&points, is_filled);
                    points = vec![placed(to)];
                }
                PathSegment::LineTo(to) => points.push(placed(to)),
                PathSegment::QuadTo(control, to) => {
                    let [near, far] = [last, placed(to)].map(|end| end.lerp(&placed(control), 2.0 / 3.0));
                    curves::bezier([last, near, far, placed(to)], self.tolerance, &mut points);
                }
                PathSegment::CubicTo(near, far, to) => {
                    curves::bezier([last, placed(near), placed(far), placed(to)], self.tolerance, &mut points)
                }
                PathSegment::Close => points.extend(points.first().copied()),
            }
            limits::DRAWING_POINTS.check(self.points + points.len())?;
        }
        self.finish(&points, is_filled);
        Ok(())
    }

    fn finish(&mut self, points: &[Point3], is_filled: bool) {
        if points.len() > 1 {
            self.points += points.len();
            let closing = points.first().filter(|_| is_filled && points.len() > 2);
            self.strokes
                .push(Stroke { points: points.iter().chain(closing).map(|point| point.xy()).collect(), is_arc: false });
        }
    }
}
