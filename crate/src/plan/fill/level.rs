//! Levels beads against their predicted thickness error. Lengths are in spacings.
//!
//! Damped gradient descent moves each vertex across its bead and changes each piece's volume.
//! Speeds stay within their limits, contours near their place, and no crossing appears. The error
//! falls, but not to any promised figure.

use super::bead::{Bead, Knot};
use super::error_field::ErrorField;
use super::untangle::near_crossings;
use crate::Role;
use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Region, Vector2, planar};
use crate::simulate::blur::COARSE;

/// Short enough for a piece to count as a point under the blur.
const PIECE: f64 = 0.9;
/// To shape beads, and to trim them once they are drawn in few moves.
const STEPS: [usize; 2] = [6, 7];
/// The share of its last step that a step keeps, and its size for a volume and for a place. Larger steps oscillate.
const MOMENTUM: f64 = 0.7;
const VOLUME_RATE: f64 = 0.45;
const POSITION_RATE: f64 = 0.35;
/// How strongly neighbours along a bead pull each other into line.
const STIFFNESS: f64 = 0.03;
/// The share of the way to the next bead, or to the outline, that a vertex may go, and the most in any case,
/// while beads are shaped and while they are trimmed.
const ROOM_SHARE: f64 = 0.25;
const FARTHEST: [f64; 2] = [0.8, 0.35];
/// A contour is kept between the depths of a narrowed one and a full one. With the tolerances of thinning, it then stays
/// within 0.1 spacing of half a spacing from the outline.
const CONTOUR_DEPTH: f64 = 0.46;
const CONTOUR_PLAY: f64 = 0.03;

/// A smaller lack of volume is not worth taking straight runs off the nominal speed.
const VOLUME_PLAY: f64 = 0.007;

/// A knot, and the piece that it ends.
struct Vertex {
    home: Knot,
    /// The vertices before and after it. At a bead's open end, itself.
    neighbours: [usize; 2],
    normal: Vector2,
    limits: [f64; 2],
    shift: f64,
    shift_velocity: f64,
    length: f64,
    /// How many points the piece counts as.
    samples: u32,
    /// Volume over the piece's length at home, so that moving a vertex does not change it.
    load: f64,
    load_velocity: f64,
}

impl Vertex {
    fn point(&self) -> Point2 {
        self.home.point + self.normal * self.shift
    }
}

pub struct Leveller<'a> {
    region: &'a Region,
    target: &'a dyn Fn(Point2) -> f64,
    shares: [f64; 2],
    outline: SegmentIndex,
    field: ErrorField,
}

impl<'a> Leveller<'a> {
    /// `target` gives the thickness wanted at a point in nominal layers, and `shares` the limits.
    pub fn new(region: &'a Region, target: &'a dyn Fn(Point2) -> f64, shares: [f64; 2]) -> Self {
        let (outline, field) = (SegmentIndex::new(region.edges().collect(), 2.0), ErrorField::new(region, target));
        Self { region, target, shares, outline, field }
    }

    /// A pattern's beads, bent wherever that helps.
    pub fn shaped(&mut self, beads: &[Bead]) -> Vec<Bead> {
        let mut vertices = Vec::new();
        let spans: Vec<_> = beads.iter().map(|bead| add_vertices(&mut vertices, bead, PIECE, self.target)).collect();
        self.set_freedom(&mut vertices, beads, None);
        self.level(&mut vertices, STEPS[0]);
        self.uncrossed(&mut vertices, |vertices| {
            spans.iter().map(|span| bead_of(vertices, span.clone(), self.shares).thinned()).collect()
        })
    }

    /// Beads that have their shape, with the same moves, and none much under `shortest` that was not.
    pub fn trimmed(&mut self, beads: &[Bead], shortest: f64) -> Vec<Bead> {
        let mut vertices = Vec::new();
        let spans: Vec<_> = beads.iter().map(|bead| add_vertices(&mut vertices, bead, f64::MAX, &|_| 1.0)).collect();
        self.set_freedom(&mut vertices, beads, Some(shortest));
        self.level(&mut vertices, STEPS[1]);
        self.uncrossed(&mut vertices, |vertices| {
            spans.iter().map(|span| bead_of(vertices, span.clone(), self.shares)).collect()
        })
    }

    fn level(&mut self, vertices: &mut [Vertex], steps: usize) {
        let volume = |vertices: &[Vertex]| vertices.iter().map(|vertex| vertex.load * vertex.length).sum::<f64>();
        let patterned = volume(vertices);
        for _ in 0..steps {
            descend(vertices, &mut self.field, self.shares);
        }
        // Descent trades volume for evenness at the edges, which counts in thin walls. The pattern's own
        // volume caps the cure, since it leaves out what is too thin to build.
        let lacking = self.field.wanted_volume().min(1.01 * patterned) / volume(vertices) - VOLUME_PLAY;
        if lacking > 1.0 {
            vertices.iter_mut().for_each(|vertex| vertex.load *= lacking);
        }
    }

    /// The room of each vertex is judged along one line only, so a crossing is rare but possible.
    fn uncrossed(&self, vertices: &mut [Vertex], beads_of: impl Fn(&[Vertex]) -> Vec<Bead>) -> Vec<Bead> {
        for retreat in [0.5, 0.0, 0.0, 0.0] {
            let levelled = beads_of(vertices);
            let segments = levelled.iter().flat_map(Bead::segments).chain(self.region.edges());
            let Some(is_near) = near_crossings(segments.collect()) else { return levelled };
            vertices.iter_mut().filter(|vertex| is_near(vertex.home.point)).for_each(|vertex| vertex.shift *= retreat);
        }
        beads_of(vertices)
    }

    /// With `shortest`, the beads have had their play already.
    fn set_freedom(&self, vertices: &mut [Vertex], beads: &[Bead], shortest: Option<f64>) {
        let obstacles =
            SegmentIndex::new(beads.iter().flat_map(Bead::segments).chain(self.region.edges()).collect(), 1.0);
        for index in 0..vertices.len() {
            let (home, [before, after]) = (vertices[index].home, vertices[index].neighbours);
            let heading = |along: Vector2| along.try_normalize(1e-12).unwrap_or_default();
            let (incoming, outgoing) =
                (heading(home.point - vertices[before].home.point), heading(vertices[after].home.point - home.point));
            let normal = planar::left_of(heading(incoming + outgoing));
            let on_contour = [home, vertices[after].home].iter().any(|knot| knot.role == Role::Contour);
            // A vertex at a corner must not outrun the short pieces beside it.
            let beside = vertices[index].length.min(vertices[after].length);
            let spare = shortest.map_or(0.7 * beside, |shortest| (beside - shortest).max(0.0) / 2.0);
            let inward = outgoing - incoming;
            let limits = [-1.0, 1.0].map(|side| {
                let farthest = match (on_contour, shortest) {
                    (true, None) => contour_play(&self.outline, home.point, normal * side),
                    (true, Some(_)) => return 0.0,
                    (false, None) => FARTHEST[0],
                    (false, Some(_)) => FARTHEST[1],
                };
                let probe = [home.point, home.point + normal * (side * farthest / ROOM_SHARE)];
                let room = farthest * obstacles.first_hit(probe).map_or(1.0, |(_, share)| share);
                let closing = inward.dot(&normal) * side;
                side * if closing > 0.05 { room.min(spare / closing) } else { room }
            });
            (vertices[index].normal, vertices[index].limits) = (normal, limits);
        }
    }
}

/// With no piece over `longest`.
fn add_vertices(
    vertices: &mut Vec<Vertex>,
    bead: &Bead,
    longest: f64,
    target: &dyn Fn(Point2) -> f64,
) -> std::ops::Range<usize> {
    let first = vertices.len();
    let mut push = |home: Knot, length: f64| {
        let index = vertices.len();
        vertices.push(Vertex {
            home,
            neighbours: [index.max(first + 1) - 1, index + 1],
            normal: Vector2::zeros(),
            limits: [0.0; 2],
            shift: 0.0,
            shift_velocity: 0.0,
            length,
            samples: (length / PIECE - 1e-6).ceil().max(1.0) as u32,
            load: home.share * target(home.point),
            load_velocity: 0.0,
        });
    };
    if !bead.is_closed() {
        push(bead.knots[1].moved_to(bead.start()), 0.0);
    }
    for pair in bead.knots.windows(2) {
        let length = (pair[1].point - pair[0].point).norm();
        let pieces = (length / longest).ceil();
        for piece in 1..=pieces as usize {
            push(pair[1].moved_to(pair[0].point.lerp(&pair[1].point, piece as f64 / pieces)), length / pieces);
        }
    }
    let last = vertices.len() - 1;
    vertices[last].neighbours[1] = if bead.is_closed() { first } else { last };
    if bead.is_closed() {
        vertices[first].neighbours[0] = last;
    }
    first..last + 1
}

/// How far a contour's vertex may go this way. Toward a corner that is more than across an edge, and
/// in a thin wall, where it is off half a spacing already, it is hardly any farther off.
fn contour_play(outline: &SegmentIndex, from: Point2, heading: Vector2) -> f64 {
    const PROBE: f64 = 0.2;
    let depth = |point: Point2| outline.near(point, 1.0).map(|(_, distance)| distance).fold(1.0, f64::min);
    let here = depth(from);
    let slope = (depth(from + heading * PROBE) - here) / PROBE;
    if here > 0.9 {
        // It runs along a cut between subareas or islands, and shapes no surface.
        return FARTHEST[1];
    }
    let allowed = (CONTOUR_PLAY + (CONTOUR_DEPTH - here) * slope.signum()).clamp(0.015, 0.15);
    (allowed / slope.abs().max(0.4)).min(0.4 * here)
}

fn descend(vertices: &mut [Vertex], field: &mut ErrorField, shares: [f64; 2]) {
    let points: Vec<Point2> = vertices.iter().map(Vertex::point).collect();
    let mut samples = Vec::with_capacity(vertices.len());
    for (vertex, point) in vertices.iter().zip(&points) {
        let (start, count) = (points[vertex.neighbours[0]], f64::from(vertex.samples));
        let amount = (vertex.load * vertex.length / count / COARSE.pitch.powi(2)) as f32;
        let place = |part: u32| field.blur.locate(start.lerp(point, (f64::from(part) + 0.5) / count));
        samples.extend((0..vertex.samples).map(|part| (place(part), amount)));
    }
    field.judge(&samples);
    // The derivatives of the cost by each piece's volume, and by the places of its start and its end.
    let mut places = samples.iter().map(|sample| sample.0);
    let gradient = |vertex: &Vertex| {
        let (count, mut sums) = (f64::from(vertex.samples), (0.0, [Vector2::zeros(); 2]));
        for (part, place) in (0..vertex.samples).zip(&mut places) {
            let ((value, slope), along) = (field.blur.read(place), (f64::from(part) + 0.5) / count);
            sums = (sums.0 + value / count, [sums.1[0] + slope * (1.0 - along), sums.1[1] + slope * along]);
        }
        (sums.0, sums.1, count)
    };
    let gradients: Vec<(f64, [Vector2; 2], f64)> = vertices.iter().map(gradient).collect();
    let shifts: Vec<Vector2> = vertices.iter().map(|vertex| vertex.normal * vertex.shift).collect();
    for (index, vertex) in vertices.iter_mut().enumerate() {
        let [before, after] = vertex.neighbours;
        let reach = (gradients[index].2 + gradients[after].2) / 2.0;
        let push = -(gradients[index].1[1] + gradients[after].1[0]).dot(&vertex.normal) / reach;
        let pull = ((shifts[before] + shifts[after]) / 2.0 - shifts[index]).dot(&vertex.normal);
        let shift = vertex.shift + MOMENTUM * vertex.shift_velocity + POSITION_RATE * push + STIFFNESS * pull / reach;
        let shift = shift.clamp(vertex.limits[0], vertex.limits[1]);
        (vertex.shift_velocity, vertex.shift) = (shift - vertex.shift, shift);

        let stretch = (points[index] - points[before]).norm() / vertex.length.max(1e-12);
        let load = vertex.load + MOMENTUM * vertex.load_velocity - VOLUME_RATE * gradients[index].0;
        let load = load.clamp(shares[0] * stretch, shares[1] * stretch);
        (vertex.load_velocity, vertex.load) = (load - vertex.load, load);
    }
}

fn bead_of(vertices: &[Vertex], span: std::ops::Range<usize>, shares: [f64; 2]) -> Bead {
    let knot = |vertex: &Vertex| {
        let length = (vertex.point() - vertices[vertex.neighbours[0]].point()).norm();
        let share = (vertex.load * vertex.length / length.max(1e-12)).clamp(shares[0], shares[1]);
        Knot { point: vertex.point(), share, ..vertex.home }
    };
    let closing = Some(vertices[span.start].neighbours[0]).filter(|&before| before != span.start);
    Bead { knots: closing.into_iter().chain(span).map(|index| knot(&vertices[index])).collect() }
}
