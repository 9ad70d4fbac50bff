//! One triangle in space, given by its corners.

use super::{Point3, Vector3, curve};

/// The normal times the area.
#[inline]
pub fn vector_area([a, b, c]: [Point3; 3]) -> Vector3 {
    (b - a).cross(&(c - a)) / 2.0
}

/// What the faces of a closed shell enclose, negative if they face inward. `near` is any point near them.
pub fn volume(faces: impl Iterator<Item = [Point3; 3]>, near: Point3) -> f64 {
    faces.map(|[a, b, c]| (a - near).dot(&(b - near).cross(&(c - near))) / 6.0).sum()
}

/// The point with these barycentric weights.
#[inline]
pub fn blend([a, b, c]: [Point3; 3], weights: [f64; 3]) -> Point3 {
    a + (b - a) * weights[1] + (c - a) * weights[2]
}

/// The barycentric weights of the triangle's nearest point.
pub fn nearest_weights(corners: [Point3; 3], point: Point3) -> [f64; 3] {
    let normal = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    let areas =
        [1, 2, 3].map(|corner| (corners[corner % 3] - point).cross(&(corners[(corner + 1) % 3] - point)).dot(&normal));
    let total: f64 = areas.iter().sum();
    if total > 0.0 && areas.iter().all(|&area| area >= 0.0) {
        return areas.map(|area| area / total);
    }
    let mut best = (f64::INFINITY, [1.0, 0.0, 0.0]);
    for opposite in (0..3).filter(|&corner| areas[corner] <= 0.0) {
        let (from, to) = ((opposite + 1) % 3, (opposite + 2) % 3);
        let share = curve::nearest_share([corners[from], corners[to]], point);
        let squared = (corners[from].lerp(&corners[to], share) - point).norm_squared();
        if squared < best.0 {
            best = (squared, [0.0; 3]);
            (best.1[from], best.1[to]) = (1.0 - share, share);
        }
    }
    best.1
}

#[inline]
pub fn squared_distance(corners: [Point3; 3], point: Point3) -> f64 {
    (blend(corners, nearest_weights(corners, point)) - point).norm_squared()
}

/// The share of `along`, from 0 to 1, at which a line that leaves `from` crosses the triangle. One that
/// runs in its plane never does.
pub fn crossing([a, b, c]: [Point3; 3], from: Point3, along: Vector3) -> Option<f64> {
    let normal = (b - a).cross(&(c - a));
    let share = (a - from).dot(&normal) / along.dot(&normal);
    let turns = [(a, b), (b, c), (c, a)].map(|(one, other)| (one - from).cross(&(other - from)).dot(&along));
    let inside = turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0);
    ((0.0..=1.0).contains(&share) && inside).then_some(share)
}

/// Where a linear function with these values at the corners is negative: that part's share of the area, and its
/// centroid as weights of the corners.
pub fn negative_part(values: [f64; 3]) -> (f64, [f64; 3]) {
    let count = values.iter().filter(|&&value| value < 0.0).count();
    let Some(lone) = (0..3).find(|&at| count % 3 != 0 && (values[at] < 0.0) == (count == 1)) else {
        return (count as f64 / 3.0, [1.0 / 3.0; 3]);
    };
    // The small triangle at the corner that differs from the others.
    let [one, other] = [1, 2].map(|step| values[lone] / (values[lone] - values[(lone + step) % 3]));
    let (share, mut weights) = (one * other, [1.0 - (one + other) / 3.0, one / 3.0, other / 3.0]);
    weights.rotate_right(lone);
    if count == 1 {
        (share, weights)
    } else {
        (1.0 - share, weights.map(|own| (1.0 / 3.0 - share * own) / (1.0 - share).max(1e-12)))
    }
}
