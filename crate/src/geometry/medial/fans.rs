//! Points along a region's boundary, their Delaunay triangulation, and the walk round its inside.

use std::ops::Range;

use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, Triangulation as _};

use crate::geometry::{Point2, Region, Vector2, planar, region};

type Triangulation = ConstrainedDelaunayTriangulation<spade::Point2<f64>>;
pub type Edge<'a> = DirectedEdgeHandle<'a, spade::Point2<f64>, (), CdtEdge<()>, ()>;

/// Graded sampling starts from one in this many points of each edge.
const COARSEST: usize = 8;

#[derive(Clone, Copy)]
pub struct Sampling {
    pub step: f64,
    pub step_in_radii: f64,
}

/// A boundary point, with the material on the left.
pub struct Wall {
    pub point: Point2,
    /// The ways to the points before and after it, and each over its squared length.
    sides: [(Vector2, Vector2); 2],
}

impl Wall {
    fn new(before: Point2, point: Point2, after: Point2) -> Self {
        let side = |along: Vector2| (along, along / along.norm_squared().max(1e-300));
        Self { point, sides: [side(before - point), side(after - point)] }
    }

    pub fn offset_from(&self, point: Point2) -> Vector2 {
        let toward = point - self.point;
        let offset = |(along, scaled): &(Vector2, Vector2)| along * toward.dot(scaled).clamp(0.0, 1.0) - toward;
        let (before, after) = (offset(&self.sides[0]), offset(&self.sides[1]));
        if before.norm_squared() < after.norm_squared() { before } else { after }
    }

    pub fn faces(&self, point: Point2) -> bool {
        let (incoming, outgoing, toward) = (-self.sides[0].0, self.sides[1].0, point - self.point);
        let sides = [incoming.perp(&toward) > 0.0, outgoing.perp(&toward) > 0.0];
        if incoming.perp(&outgoing) > 0.0 { sides[0] && sides[1] } else { sides[0] || sides[1] }
    }
}

/// A fan is the edges that leave one boundary point into the material, in the order of the walk.
/// Its last runs along the boundary.
pub struct Fans {
    pub triangulation: Triangulation,
    /// The fans of each ring.
    pub rings: Vec<Range<usize>>,
    /// Fan n is at `walls[n]`, and has `edges[starts[n]..starts[n + 1]]`.
    pub walls: Vec<Wall>,
    pub starts: Vec<usize>,
    pub edges: Vec<FixedDirectedEdgeHandle>,
    fan_of_edge: Vec<u32>,
}

pub fn position(vertex: spade::Point2<f64>) -> Point2 {
    Point2::new(vertex.x, vertex.y)
}

impl Fans {
    /// `None` if the rings cross.
    pub fn new(regions: &[Region], sampling: Sampling) -> Option<Self> {
        let (mut triangulation, boundary) = triangulate(regions, sampling)?;
        let is_boundary = constrain(&mut triangulation, boundary)?;
        let inside = inside(&triangulation, &is_boundary);
        let is_inside = |edge: Edge| inside[edge.face().index()] == Some(true);
        let on_boundary = |edge: Edge| is_inside(edge) && !is_inside(edge.rev());

        let count = triangulation.num_vertices();
        let (mut rings, mut walls, mut edges) = (Vec::new(), Vec::with_capacity(count), Vec::with_capacity(3 * count));
        let (mut starts, mut fan_of_edge) = (vec![0], vec![0; triangulation.num_directed_edges()]);
        let mut walked = vec![false; fan_of_edge.len()];
        let candidates = triangulation.directed_edges().filter(|edge| is_boundary[edge.as_undirected().index()]);
        for mut incoming in candidates.filter(|&edge| on_boundary(edge)) {
            let first = walls.len();
            while !std::mem::replace(&mut walked[incoming.index()], true) {
                let mut edge = incoming.next();
                loop {
                    edges.push(edge.fix());
                    fan_of_edge[edge.index()] = walls.len() as u32;
                    if on_boundary(edge) {
                        break;
                    }
                    edge = edge.rev().next();
                }
                let [point, after] = edge.positions();
                walls.push(Wall::new(position(incoming.from().position()), position(point), position(after)));
                starts.push(edges.len());
                incoming = edge;
            }
            rings.extend((walls.len() > first).then_some(first..walls.len()));
        }
        Some(Self { triangulation, rings, walls, starts, edges, fan_of_edge })
    }

    /// The wall at the origin of an edge that has material on its left.
    pub fn wall_at(&self, edge: Edge) -> &Wall {
        &self.walls[self.fan_of_edge[edge.index()] as usize]
    }
}

/// The triangulation of the samples, and the ends of each stretch of boundary between two.
fn triangulate(regions: &[Region], sampling: Sampling) -> Option<(Triangulation, Vec<[FixedVertexHandle; 2]>)> {
    // A stretch is its first and last point, and how many steps it spans.
    let (mut points, mut stretches) = (Vec::new(), Vec::<(usize, usize, usize)>::new());
    let stride = if sampling.step_in_radii > 0.0 { COARSEST } else { 1 };
    for ring in region::all_rings(regions) {
        let first = stretches.len();
        for [start, end] in planar::edges(ring) {
            let pieces = ((end - start).norm() / sampling.step).ceil() as usize;
            for piece in (0..pieces).step_by(stride) {
                stretches.push((
                    points.len() + piece,
                    points.len() + (piece + stride).min(pieces),
                    stride.min(pieces - piece),
                ));
            }
            let samples = (0..pieces).map(|piece| start + (end - start) * (piece as f64 / pieces as f64));
            points.extend(samples.map(|point| spade::mitigate_underflow(spade::Point2::new(point.x, point.y))));
        }
        if let [(start, ..), .., (_, end, _)] = &mut stretches[first..] {
            *end = *start;
        } else {
            stretches.truncate(first);
        }
    }
    // Coarse to fine along the rings, so that each point is near the last and flips few edges. Spade's bulk
    // load takes quadratic time on oblique straight walls, and then inserts points in a hash set's order.
    let mut triangulation = Triangulation::with_capacity(points.len(), 3 * points.len(), 2 * points.len());
    let mut handles = vec![FixedVertexHandle::from_index(0); points.len()];
    let first = stretches.first()?.0;
    handles[first] = triangulation.insert(points[first]).ok()?;
    for round in (0..=stretches.len().ilog2()).rev() {
        for index in (1 << round..stretches.len()).step_by(2 << round) {
            let (point, earlier) = (stretches[index].0, stretches[index - (1 << round)].0);
            handles[point] = triangulation.insert_with_hint(points[point], handles[earlier]).ok()?;
        }
    }
    // A new point can show that the wall opposite is nearer than it seemed, so all are judged again.
    let mut known = 0;
    while known < stretches.len() {
        known = stretches.len();
        for index in 0..known {
            let (start, end, steps) = stretches[index];
            if steps > 1 && !is_short_enough(&triangulation, [handles[start], handles[end]], sampling) {
                let middle = start + steps / 2;
                handles[middle] = triangulation.insert_with_hint(points[middle], handles[start]).ok()?;
                stretches[index] = (start, middle, steps / 2);
                stretches.push((middle, end, steps - steps / 2));
            }
        }
    }
    Some((triangulation, stretches.into_iter().map(|(start, end, _)| [handles[start], handles[end]]).collect()))
}

/// Whether the empty circle on the stretch's material side is large enough for its length.
fn is_short_enough(triangulation: &Triangulation, [from, to]: [FixedVertexHandle; 2], sampling: Sampling) -> bool {
    let Some(edge) = triangulation.get_edge_from_neighbors(from, to) else { return false };
    let Some(face) = edge.face().as_inner() else { return false };
    let ([start, end], centre) = (edge.positions().map(position), position(face.circumcenter()));
    (end - start).perp(&(centre - start)) * sampling.step_in_radii >= (end - start).norm_squared()
}

/// Makes the boundary part of the triangulation, and says of each undirected edge whether it is on it.
/// Nearly all of it is there already, and is far quicker to find than to add.
fn constrain(triangulation: &mut Triangulation, mut boundary: Vec<[FixedVertexHandle; 2]>) -> Option<Vec<bool>> {
    boundary.retain(|[from, to]| from != to);
    loop {
        let mut is_boundary = vec![false; triangulation.num_undirected_edges()];
        let mut missing = Vec::new();
        boundary.retain(|&[from, to]| {
            let found = triangulation.get_edge_from_neighbors(from, to);
            match found {
                Some(edge) => is_boundary[edge.as_undirected().index()] = true,
                None => missing.push([from, to]),
            }
            found.is_some()
        });
        if missing.is_empty() {
            triangulation.undirected_edges().for_each(|edge| is_boundary[edge.index()] |= edge.is_constraint_edge());
            return Some(is_boundary);
        }
        // These may take the place of edges that were found, so those are sought again.
        for [from, to] in missing {
            triangulation.try_add_constraint(from, to).first()?;
        }
    }
}

/// For each face, whether it is material. Crossing the boundary flips that.
fn inside(triangulation: &Triangulation, is_boundary: &[bool]) -> Vec<Option<bool>> {
    let mut inside = vec![None; triangulation.num_all_faces()];
    inside[0] = Some(false);
    let mut pending: Vec<Edge> = triangulation.convex_hull().collect();
    while let Some(edge) = pending.pop() {
        let beyond = edge.rev();
        if inside[beyond.face().index()].is_none() {
            let flips = is_boundary[edge.as_undirected().index()];
            inside[beyond.face().index()] = inside[edge.face().index()].map(|here| here != flips);
            pending.extend([beyond.next(), beyond.prev()]);
        }
    }
    inside
}
