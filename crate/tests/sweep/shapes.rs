//! Ducts in closed form, and meshes of them, made without the planner's own loft.
#![allow(dead_code, reason = "other test files use only some")]

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, TAU};

use nalgebra::{Rotation3, Vector3};

pub type Point = Vector3<f64>;
pub type Triangle = [[f64; 3]; 3];

/// Rows of points along the duct. A closed row repeats its first point.
pub type Rows = Vec<Vec<Point>>;

/// `at(along, round)` takes shares from 0 to 1.
pub fn rows(along: usize, round: usize, at: impl Fn(f64, f64) -> Point) -> Rows {
    let row =
        |row: usize| (0..=round).map(|column| at(row as f64 / along as f64, column as f64 / round as f64)).collect();
    (0..=along).map(row).collect()
}

pub fn surface(rows: &[Vec<Point>]) -> Vec<Triangle> {
    let quads = rows.windows(2).flat_map(|two| two[0].windows(2).zip(two[1].windows(2)));
    let halves = quads.flat_map(|(low, high)| [[low[0], low[1], high[1]], [low[0], high[1], high[0]]]);
    halves.map(|corners| corners.map(Into::into)).collect()
}

/// A tube's two skins, with its end faces.
pub fn solid(inner: &Rows, outer: &Rows) -> Vec<Triangle> {
    surface(&outer.iter().chain(inner.iter().rev()).chain(&outer[..1]).cloned().collect::<Rows>())
}

/// An open wall's two faces, closed all round.
pub fn slab(one: &Rows, other: &Rows) -> Vec<Triangle> {
    let side = |column: usize| {
        surface(&one.iter().zip(other).map(|(one, other)| vec![one[column], other[column]]).collect::<Rows>())
    };
    [solid(one, other), side(0), side(one[0].len() - 1)].concat()
}

pub fn polar(radius: f64, turns: f64) -> [f64; 2] {
    let (sine, cosine) = libm::sincos(TAU * (turns % 1.0));
    [radius * cosine, radius * sine]
}

/// A point of a section, `angle` radians round a bend from z toward x.
pub fn on_bend(radius: f64, angle: f64, [x, y]: [f64; 2]) -> Point {
    Rotation3::new(Point::y() * angle) * Point::new(x - radius, y, 0.0) + Point::x() * radius
}

/// The angle round such a bend at which a point lies, and its place in the section there.
pub fn off_bend(radius: f64, point: Point) -> (f64, [f64; 2]) {
    (libm::atan2(point.z, radius - point.x), [radius - libm::hypot(radius - point.x, point.z), point.y])
}

pub fn pipe_bend(bend_radius: f64, angle: f64, radius: f64) -> Rows {
    rows(60, 128, |along, round| on_bend(bend_radius, along * angle, polar(radius, round)))
}

pub fn cone(length: f64, radii: [f64; 2]) -> Rows {
    rows(1, 128, |along, round| {
        let [x, y] = polar(radii[0] + along * (radii[1] - radii[0]), round);
        Point::new(x, y, along * length)
    })
}

/// The paper's section at a share of its length, `bearing` radians from the middle of a side.
pub fn paper_radius(along: f64, bearing: f64) -> f64 {
    let square = 30.0 / libm::cos((bearing + FRAC_PI_4).rem_euclid(FRAC_PI_2) - FRAC_PI_4);
    30.0 + along * (square - 30.0)
}

/// A 60 mm circle to a 60 mm square, bent 45° at a radius of 250 mm and twisted 45°: 25,600 triangles.
pub fn paper_duct() -> Rows {
    rows(80, 160, |along, round| {
        on_bend(250.0, along * FRAC_PI_4, polar(paper_radius(along, TAU * (round % 1.0)), round % 1.0 + along / 8.0))
    })
}
