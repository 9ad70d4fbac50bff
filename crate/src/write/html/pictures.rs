//! Which pictures a report has, and what is drawn in each.

use super::canvas::{Canvas, View};
use super::colours::{self, CATEGORIES, FAULT, START, SUBSTRATE, TRAVEL};
use super::markup::{element, number, round_step, section, text, verbatim};
use crate::geometry::{Point3, Vector3, bounds};
use crate::model::outcome::Outcome;
use crate::model::scene::{Field, Item, Palette, Scale, Shape, Tone};
use crate::{Move, Result};

/// In pixels, for about 190 dots an inch on paper.
const WHOLE_WIDTH: [usize; 2] = [1360, 580];
const HALF_WIDTH: [usize; 2] = [680, 500];
const MOST_LAYERS: usize = 4;

/// The overview, some layers, and the colour maps. What maps only one layer maps `middle`.
pub fn all(outcome: &Outcome, layers: &[u32], middle: u32) -> Result<[String; 3]> {
    let kinds = outcome.scene.colourings.iter().find(|field| !is_graded(field));
    let overview = whole(outcome, layers[0], kinds, WHOLE_WIDTH, &text("b", "The beads, as planned"))?;

    let count = layers.len().min(MOST_LAYERS);
    let chosen = (0..count).map(|step| layers[step * (layers.len() - 1) / (count - 1).max(1)]);
    let pictures: String = chosen.map(|layer| path(outcome, layer, kinds)).collect::<Result<_>>()?;
    let keys = [
        text("span", "Seen from the nozzle. Beads are drawn narrower than they are laid."),
        colours::key(START, "Laser start"),
        colours::key(TRAVEL, "Travel"),
    ];
    let pictures = element("p class=\"note keys\"", &keys.concat()) + &element("div class=pairs", &pictures);
    let maps = element("div class=pairs", &maps(outcome, layers[0], middle)?);
    let maps = if maps.is_empty() { maps } else { text("p class=note", "What is predicted is simulated.") + &maps };
    Ok([overview, section("Chosen layers", &pictures), section("Colour maps", &maps)])
}

fn maps(outcome: &Outcome, first: u32, middle: u32) -> Result<String> {
    let (scene, moves, mut maps) = (&outcome.scene, outcome.toolpath.motion(), String::new());
    let own = outcome.layer_items(middle, &|_| true);
    let items = || scene.items.iter().chain(&own).filter_map(|item| Some((item, item.field.as_ref()?)));
    for (item, field) in items().filter(|(item, _)| item.layer.is_none_or(|layer| layer == middle)) {
        // A hidden twin of a map that shows is there for the page's profiles.
        if item.visible || !items().any(|(other, twin)| other.visible && twin.scale.title == field.scale.title) {
            let view = from_nozzle(outcome.toolpath.layer(first));
            let mut canvas = Canvas::fitting(view, &mut places(&item.shape), outcome.process.width, HALF_WIDTH);
            canvas.darken();
            draw(&mut canvas, &item.shape, Some(field), SUBSTRATE);
            let layer =
                item.layer.map(|layer| text("span", &message!("layer", "Layer {layer}", layer))).unwrap_or_default();
            let title = if field.scale.title.starts_with(item.name) {
                text("b", field.scale.title)
            } else {
                text("b", item.name) + &text("span", field.scale.title)
            };
            maps += &figure(&canvas, view, &(title + &layer + &colours::legend(&field.scale)))?;
        }
    }

    let upright = moves.iter().all(|step| step.axis[2] > 0.9999);
    let laid = if upright { outcome.toolpath.layer(middle) } else { moves }.iter().filter(|step| step.laser());
    let [low, high] = bounds(laid.map(|step| [step.speed].into())).unwrap_or_default().map(|speed| speed.x);
    let speeds = (high > 1.01 * low).then(|| Field {
        scale: Scale { title: "Speed", unit: "mm/s", palette: Palette::Sequential, low, high },
        values: moves.iter().map(|step| step.speed as f32).collect(),
    });
    let graded = scene.colourings.iter().filter(|field| is_graded(field));
    for field in graded.chain(&speeds) {
        let title = text("b", field.scale.title);
        maps += &if upright {
            let (canvas, view) = layer(outcome, middle, Some(field), 0.5 * outcome.process.width);
            figure(
                &canvas,
                view,
                &(title
                    + &text("span", &message!("layer", "Layer {layer}", layer = middle))
                    + &colours::legend(&field.scale)),
            )?
        } else {
            whole(outcome, first, Some(field), HALF_WIDTH, &title)?
        };
    }
    Ok(maps)
}

/// Every bead at a slant, on what it is built on.
fn whole(outcome: &Outcome, first: u32, field: Option<&Field>, size: [usize; 2], title: &str) -> Result<String> {
    let (moves, width) = (outcome.toolpath.motion(), outcome.process.width);
    let [east, north, up] = from_nozzle(outcome.toolpath.layer(first));
    let (right, ahead) = (east * 0.8 + north * 0.6, north * 0.8 - east * 0.6);
    let view = [right, ahead * 0.6 + up * 0.8, up * 0.6 - ahead * 0.8];
    let substrate = outcome.scene.items.iter().find(|item| item.tone == Tone::Substrate);
    let plate = plate(if outcome.planar { moves } else { outcome.toolpath.layer(first) }, [east, north, up], width);
    let under = substrate.map_or(&plate, |item| &item.shape);

    // A small repair on a large part is shown with only its surroundings.
    let [low, high] = bounds(ends(moves)).unwrap_or_default();
    let near = places(under).filter(|place| (place - low.lerp(&high, 0.5)).norm() < (high - low).norm());
    let mut canvas = Canvas::fitting(view, &mut ends(moves).chain(near), width, size);
    canvas.shadow = 0.65;
    if field.is_some_and(is_graded) {
        // Strong shading would pass for a change of value.
        canvas.shadow = 0.3;
        canvas.darken();
    }
    beads(&mut canvas, outcome, 0..moves.len(), field, 0.5 * width);
    draw(&mut canvas, under, None, SUBSTRATE);
    for item in outcome.scene.items.iter().filter(|item| item.tone == Tone::Muted && item.visible) {
        draw(&mut canvas, &item.shape, None, SUBSTRATE);
    }
    let legend = field.map_or_else(|| text("span", "Coloured by region"), |field| colours::legend(&field.scale));
    figure(&canvas, view, &(title.to_owned() + &legend))
}

/// A slab under these moves, for a plan that was given no substrate.
fn plate(moves: &[Move], frame: View, width: f64) -> Shape {
    let seen = ends(moves).map(|place| Point3::from(frame.map(|along| along.dot(&place.coords))));
    let [low, high] = bounds(seen).unwrap_or_default();
    let rim = width + 0.05 * (high - low).xy().max();
    let sides = [[low.x - rim, high.x + rim], [low.y - rim, high.y + rim], [low.z - 0.4 * rim, low.z]];
    let corner = |bits: usize| (0..3).map(|axis| frame[axis] * sides[axis][bits >> axis & 1]).sum::<Vector3>().into();
    let triangles = vec![[4, 5, 7], [4, 7, 6], [0, 1, 5], [0, 5, 4], [1, 3, 7], [1, 7, 5]];
    Shape::Mesh(crate::geometry::Mesh { vertices: (0..8).map(corner).collect(), triangles })
}

/// One layer's path with its travel, its starts and the faults that the planner marks in it.
fn path(outcome: &Outcome, number: u32, kinds: Option<&Field>) -> Result<String> {
    let process = &outcome.process;
    let (mut canvas, view) = layer(outcome, number, kinds, 0.3 * process.spacing.min(process.width));
    let (moves, pixel) = (outcome.toolpath.layer(number), canvas.pixel());
    let start = moves.windows(2).position(|pair| pair[1].laser()).unwrap_or(0);
    canvas.shadow = 0.0;
    canvas.overlay();
    for pair in moves[start..].windows(2).filter(|pair| !pair[1].laser()) {
        canvas.rod([pair[0].point(), pair[1].point()], 0.45 * pixel, TRAVEL);
    }
    let mut caption = text("b", &message!("layer", "Layer {layer}", layer = number));
    let is_fault = |item: &&Item| item.tone == Tone::Fault && item.visible && item.layer == Some(number);
    for item in outcome.scene.items.iter().filter(is_fault) {
        canvas.overlay();
        draw(&mut canvas, &item.shape, None, FAULT);
        caption += &colours::key(FAULT, item.name);
    }
    for (radius, colour) in [(7.0, 0xffffff), (5.5, START)] {
        canvas.overlay();
        for pair in moves.windows(2).filter(|pair| !pair[0].laser() && pair[1].laser()) {
            canvas.rod([pair[0].point(); 2], radius * pixel, colour);
        }
    }
    figure(&canvas, view, &caption)
}

fn layer(outcome: &Outcome, number: u32, field: Option<&Field>, radius: f64) -> (Canvas, View) {
    let (moves, own) = (outcome.toolpath.motion(), outcome.toolpath.layer(number));
    let view = from_nozzle(own);
    let mut canvas = Canvas::fitting(view, &mut ends(own), outcome.process.width, HALF_WIDTH);
    let end = moves.partition_point(|step| step.layer <= number);
    canvas.shadow = 0.3;
    if field.is_some_and(is_graded) {
        canvas.darken();
    }
    beads(&mut canvas, outcome, end - own.len()..end, field, radius);
    (canvas, view)
}

/// The last are drawn first, as they hide the others.
fn beads(canvas: &mut Canvas, outcome: &Outcome, range: std::ops::Range<usize>, field: Option<&Field>, radius: f64) {
    let (moves, height) = (outcome.toolpath.motion(), outcome.process.layer_height);
    for index in (range.start + 1..range.end).rev().filter(|&index| moves[index].laser()) {
        let by_region = CATEGORIES[moves[index].region as usize % CATEGORIES.len()];
        let colour = field.map_or(by_region, |field| colours::of(&field.scale, value(field, index)));
        let ends = [index - 1, index].map(|end| moves[end].point() + Vector3::from(moves[end].axis) * (height / 2.0));
        canvas.rod(ends, radius, colour);
    }
}

fn draw(canvas: &mut Canvas, shape: &Shape, field: Option<&Field>, plain: u32) {
    let pixel = canvas.pixel();
    let mut face = |nodes: [usize; 3], corners: [Point3; 3]| match field {
        Some(field) => {
            let values = Vector3::from(nodes.map(|node| value(field, node)));
            canvas.triangle(corners, &|weights| colours::of(&field.scale, weights.dot(&values)));
        }
        None => canvas.triangle(corners, &|_| plain),
    };
    match shape {
        Shape::Mesh(mesh) => {
            (0..mesh.triangles.len()).for_each(|triangle| face(mesh.vertices_of(triangle), mesh.corners(triangle)));
        }
        Shape::Heights(grid) => {
            for node in (grid.columns..grid.values.len()).filter(|node| node % grid.columns > 0) {
                let below = node - grid.columns;
                for nodes in [[below - 1, below, node], [below - 1, node, node - 1]] {
                    let corner =
                        |node: usize| crate::geometry::planar::at_height(grid.position(node), grid.values[node]);
                    if nodes.iter().all(|&node| grid.values[node].is_finite()) {
                        face(nodes, nodes.map(corner));
                    }
                }
            }
        }
        Shape::Lines(lines) => {
            lines.iter().flat_map(|line| line.windows(2)).for_each(|pair| canvas.rod([pair[0], pair[1]], pixel, plain));
        }
        Shape::Points(points) | Shape::Markers(points) => {
            let radius = if matches!(shape, Shape::Points(_)) { pixel } else { 4.0 * pixel };
            for (node, &point) in points.iter().enumerate() {
                canvas.rod(
                    [point; 2],
                    radius,
                    field.map_or(plain, |field| colours::of(&field.scale, value(field, node))),
                );
            }
        }
    }
}

/// Whether its colours stand for amounts, not for kinds.
fn is_graded(field: &Field) -> bool {
    !matches!(field.scale.palette, Palette::Categories(_))
}

fn value(field: &Field, index: usize) -> f64 {
    field.values.get(index).map_or(f64::NAN, |&value| value.into())
}

fn places(shape: &Shape) -> Box<dyn Iterator<Item = Point3> + '_> {
    match shape {
        Shape::Heights(grid) => Box::new(grid.points()),
        Shape::Lines(lines) => Box::new(lines.iter().flatten().copied()),
        Shape::Mesh(crate::geometry::Mesh { vertices: points, .. })
        | Shape::Points(points)
        | Shape::Markers(points) => Box::new(points.iter().copied()),
    }
}

/// Both ends of every bead.
fn ends(moves: &[Move]) -> impl Iterator<Item = Point3> {
    moves.windows(2).filter(|pair| pair[1].laser()).flatten().map(Move::point)
}

/// Down the mean nozzle axis, or down z where that is near it or the axes point all round.
fn from_nozzle(moves: &[Move]) -> View {
    let beads = moves.windows(2).filter(|pair| pair[1].laser());
    let (sum, length) = beads.fold((Vector3::zeros(), 0.0), |(sum, total), pair| {
        let length = (pair[1].point() - pair[0].point()).norm();
        (sum + Vector3::from(pair[1].axis) * length, total + length)
    });
    let (all_round, flat) = (sum.norm() <= 0.3 * length, sum.norm() > 0.9999 * length);
    let toward = if all_round || (!flat && sum.z > 0.95 * sum.norm()) { Vector3::z() } else { sum.normalize() };
    let right = if toward.x.abs() > 0.9 { Vector3::y() } else { Vector3::x() };
    let up = toward.cross(&right).normalize();
    [up.cross(&toward), up, toward]
}

/// The picture with a scale bar and the directions of the part's axes.
fn figure(canvas: &Canvas, view: View, caption: &str) -> Result<String> {
    let [width, height] = canvas.size();
    let length = round_step(80.0 * canvas.pixel());
    let (bar, foot) = (length / canvas.pixel(), height - 16);
    let mut drawing = format!(
        "<image width={width} height={height} href=\"{}\"/><path d=M16,{foot}m0,-8v8h{bar:.1}v-8 />",
        canvas.address()?
    );
    drawing += &verbatim(&format!("text x={:.0} y={foot}", bar + 24.0), &format!("{} mm", number(length)));
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let ([x, y], [across, down]) = ([width - 56, height - 30], [view[0][axis], -view[1][axis]]);
        if across * across + down * down > 0.1 {
            drawing += &format!("<path d=M{x},{y}l{:.0},{:.0} />", 28.0 * across, 28.0 * down);
            let place = format!("x={x} y={y} dx={:.0} dy={:.0}", 40.0 * across - 5.0, 40.0 * down + 4.0);
            drawing += &verbatim(&format!("text {place}"), name);
        }
    }
    let picture = element(&format!("svg class=picture viewBox=\"0 0 {width} {height}\""), &drawing);
    Ok(element("figure", &(picture + &element("figcaption", caption))))
}
