//! Sections made of ribs, with their junctions known by construction.
#![allow(dead_code, reason = "other test files use only some")]

use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use nalgebra::Vector2;

pub type Point = [f64; 2];
pub type Ring = Vec<Point>;

pub fn polar(radius: f64, degrees: f64) -> Point {
    let (sine, cosine) = libm::sincos(degrees.to_radians());
    [radius * cosine, radius * sine]
}

pub fn rectangle([left, bottom]: Point, [right, top]: Point) -> Ring {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

pub fn circle([x, y]: Point, radius: f64) -> Ring {
    (0..120).map(|step| polar(radius, 3.0 * f64::from(step))).map(|[dx, dy]| [x + dx, y + dy]).collect()
}

pub fn rib(start: Point, end: Point, width: f64) -> Ring {
    let (dx, dy) = (end[0] - start[0], end[1] - start[1]);
    let scale = width / 2.0 / libm::hypot(dx, dy);
    let beside = |[x, y]: Point, side: f64| [x - side * dy * scale, y + side * dx * scale];
    vec![beside(start, -1.0), beside(end, -1.0), beside(end, 1.0), beside(start, 1.0)]
}

/// The union of counter-clockwise rings, with its inside corners rounded.
pub fn filleted(rings: &[Ring], radius: f64) -> Vec<Ring> {
    let rounded = |ring: &Ring| {
        let at = |index: usize| Vector2::from(ring[index % ring.len()]);
        (0..ring.len()).flat_map(|index| fillet([at(index), at(index + 1), at(index + 2)], radius)).collect()
    };
    rings.to_vec().simplify_shape(FillRule::NonZero).concat().iter().map(rounded).collect()
}

/// The arc in an inside corner. Between short edges it is tighter than asked.
fn fillet([before, corner, after]: [Vector2<f64>; 3], radius: f64) -> Ring {
    let (incoming, outgoing) = (corner - before, after - corner);
    let turn = -libm::atan2(incoming.perp(&outgoing), incoming.dot(&outgoing));
    if turn < 0.2 || radius == 0.0 {
        return vec![corner.into()];
    }
    let setback = (radius * libm::tan(turn / 2.0)).min(0.45 * incoming.norm().min(outgoing.norm()));
    let (along, radius) = (incoming.normalize(), setback / libm::tan(turn / 2.0));
    let point = |step: u32| {
        let [cosine, sine] = polar(radius, turn.to_degrees() * f64::from(step) / 10.0);
        (corner + along * (sine - setback) + Vector2::new(along.y, -along.x) * (radius - cosine)).into()
    };
    (0..=10).map(point).collect()
}

pub struct Network {
    pub rings: Vec<Ring>,
    pub junctions: Vec<(Point, &'static str)>,
}

impl Network {
    /// A grid of ribs of mixed widths, some left out, then sheared, filleted and bent.
    pub fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let counts = [random.u8(3..=4), random.u8(3..=4)].map(usize::from);
        Self::new(&mut random, counts, [90.0, 150.0], 0.2)
    }

    pub fn new(random: &mut fastrand::Rng, counts: [usize; 2], pitch: [f64; 2], left_out: f64) -> Self {
        let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
        let [cosine, sine] = polar(1.0, between(48.0, 90.0));
        let (amplitude, wave, fillet) =
            (between(-4.0, 12.0).max(0.0), between(70.0, 110.0), between(-3.0, 10.0).max(0.0));
        let shear = |[u, v]: Point| [u + v * cosine, v * sine];
        let bend = |[x, y]: Point| [x, y + amplitude * libm::sin(x / wave)];
        // Each line's place and half its width, before the shear narrows it.
        let lines: [Vec<(f64, f64)>; 2] = counts.map(|count| {
            let mut place = 0.0;
            let mut next = |_| {
                place += between(pitch[0], pitch[1]);
                (place, between(7.0, 20.0) / 2.0 / sine)
            };
            (0..count).map(&mut next).collect()
        });
        let mut rectangles = Vec::new();
        let mut arms = vec![vec![[0; 2]; counts[1]]; counts[0]];
        for (column, row) in (0..counts[0]).flat_map(|column| (0..counts[1]).map(move |row| (column, row))) {
            for (axis, [to_column, to_row]) in [[column + 1, row], [column, row + 1]].into_iter().enumerate() {
                if to_column < counts[0] && to_row < counts[1] && between(0.0, 1.0) >= left_out {
                    let (low, high) = ([lines[0][column], lines[1][row]], [lines[0][to_column], lines[1][to_row]]);
                    rectangles.push(rectangle(low.map(|(at, half)| at - half), high.map(|(at, half)| at + half)));
                    arms[column][row][axis] += 1;
                    arms[to_column][to_row][axis] += 1;
                }
            }
        }
        let sheared: Vec<Ring> =
            filleted(&rectangles, 0.0).into_iter().map(|ring| ring.into_iter().map(shear).collect()).collect();
        let rings =
            filleted(&sheared, fillet).iter().map(|ring| densified(ring).into_iter().map(bend).collect()).collect();
        let mut junctions = Vec::new();
        for (column, row) in (0..counts[0]).flat_map(|column| (0..counts[1]).map(move |row| (column, row))) {
            let kind = match arms[column][row] {
                [2, 2] => "cross",
                [2, 1] | [1, 2] => "tee",
                [1, 1] => "ell",
                _ => continue,
            };
            junctions.push((bend(shear([lines[0][column].0, lines[1][row].0])), kind));
        }
        Self { rings, junctions }
    }

    /// Turned about the origin, mirrored first if asked, and moved.
    pub fn placed(&self, degrees: f64, mirrored: bool, [dx, dy]: Point) -> Self {
        let [cosine, sine] = polar(1.0, degrees);
        let place = |[x, y]: Point| {
            let x = if mirrored { -x } else { x };
            [x * cosine - y * sine + dx, x * sine + y * cosine + dy]
        };
        Self {
            rings: self.rings.iter().map(|ring| ring.iter().copied().map(place).collect()).collect(),
            junctions: self.junctions.iter().map(|&(at, kind)| (place(at), kind)).collect(),
        }
    }
}

fn densified(ring: &Ring) -> Ring {
    let edge = |(start, end): (&Point, &Point)| {
        let ([x, y], [dx, dy]) = (*start, [end[0] - start[0], end[1] - start[1]]);
        let pieces = (libm::hypot(dx, dy) / 6.0).ceil();
        (0..pieces as u32).map(move |piece| [x + dx * f64::from(piece) / pieces, y + dy * f64::from(piece) / pieces])
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(edge).collect()
}
