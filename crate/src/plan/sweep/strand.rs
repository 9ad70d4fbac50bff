//! A polyline in space, addressed by the distance along it.

use crate::geometry::direction::angle;
use crate::geometry::{Point3, Vector3, curve};

/// Vertices that change a curve by less than this, in mm, are dropped.
pub const FINE: f64 = 0.002;

/// Has at least two points. A closed one repeats its first, and distances along it wrap round.
#[derive(Debug, Clone)]
pub struct Strand {
    points: Vec<Point3>,
    along: Vec<f64>,
    closed: bool,
    /// At as many even steps as there are segments, a segment that begins no later.
    shortcuts: Vec<u32>,
    shortcuts_per_mm: f64,
}

impl Strand {
    /// `None` if the points span no length.
    pub fn new(mut points: Vec<Point3>, closed: bool) -> Option<Self> {
        if closed && points.first() != points.last() {
            points.push(points[0]);
        }
        let mut along = vec![0.0];
        for pair in points.windows(2) {
            along.push(along[along.len() - 1] + (pair[1] - pair[0]).norm());
        }
        (along[along.len() - 1] > FINE).then(|| Self::measured(points, along, closed))
    }

    fn measured(points: Vec<Point3>, along: Vec<f64>, closed: bool) -> Self {
        let count = along.len() - 1;
        let (shortcuts_per_mm, mut segment) = (count as f64 / along[count], 0);
        let shortcut = |step: usize| {
            while segment + 1 < count && ((along[segment + 1] * shortcuts_per_mm) as usize) < step {
                segment += 1;
            }
            segment as u32
        };
        Self { shortcuts: (0..count).map(shortcut).collect(), shortcuts_per_mm, points, along, closed }
    }

    /// Without the vertices that say nothing, such as those where a cut crosses a quad's diagonal.
    pub fn simplified(points: Vec<Point3>, closed: bool) -> Option<Self> {
        Self::new(curve::simplified(&Self::new(points, closed)?.points, FINE), closed)
    }

    pub fn points(&self) -> &[Point3] {
        &self.points
    }

    /// The distance to each point.
    pub fn along(&self) -> &[f64] {
        &self.along
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn length(&self) -> f64 {
        self.along[self.along.len() - 1]
    }

    pub fn ends(&self) -> [Point3; 2] {
        [self.points[0], self.points[self.points.len() - 1]]
    }

    pub fn segments(&self) -> impl Iterator<Item = [Point3; 2]> + '_ {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub fn reverse(&mut self) {
        let along = self.along.iter().rev().map(|distance| self.length() - distance).collect();
        *self = Self::measured(self.points.iter().rev().copied().collect(), along, self.closed);
    }

    /// The same place, as a distance from 0 to the length.
    #[inline]
    pub fn wrapped(&self, distance: f64) -> f64 {
        let length = self.length();
        if (0.0..length).contains(&distance) {
            distance
        } else if self.closed {
            distance - (distance / length).floor() * length
        } else {
            distance.clamp(0.0, length)
        }
    }

    /// The segment at a distance, and the share of it that lies before.
    #[inline]
    pub fn locate(&self, distance: f64) -> (usize, f64) {
        let distance = self.wrapped(distance);
        let last = self.along.len() - 2;
        let mut segment = self.shortcuts[((distance * self.shortcuts_per_mm) as u32 as usize).min(last)] as usize;
        while segment < last && self.along[segment + 1] <= distance {
            segment += 1;
        }
        let length = self.along[segment + 1] - self.along[segment];
        (segment, (distance - self.along[segment]) / length.max(1e-12))
    }

    pub fn at(&self, distance: f64) -> Point3 {
        let (segment, share) = self.locate(distance);
        self.points[segment].lerp(&self.points[segment + 1], share)
    }

    pub fn direction(&self, segment: usize) -> Vector3 {
        (self.points[segment + 1] - self.points[segment]) / (self.along[segment + 1] - self.along[segment]).max(1e-12)
    }

    pub fn tangent(&self, distance: f64) -> Vector3 {
        self.direction(self.locate(distance).0)
    }

    /// The directions into and out of a vertex. At an open end they are the same.
    pub fn directions_at(&self, vertex: usize) -> [Vector3; 2] {
        let last = self.points.len() - 2;
        let (before_first, after_last) = if self.closed { (last, 0) } else { (0, last) };
        [vertex.checked_sub(1).unwrap_or(before_first), if vertex > last { after_last } else { vertex }]
            .map(|segment| self.direction(segment))
    }

    /// The angle in radians by which the strand turns at a vertex.
    pub fn turn(&self, vertex: usize) -> f64 {
        let [before, after] = self.directions_at(vertex);
        angle(before, after)
    }

    /// The vertices strictly between two distances, each with its own distance in that range.
    pub fn vertices_between(&self, from: f64, to: f64) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (count, lap) = (self.points.len() - 1, if self.closed { from - self.wrapped(from) } else { 0.0 });
        let first = self.locate(from).0 + 1;
        let vertex = move |index: usize| {
            let (laps, index) = if index < count { (0, index) } else { (index / count, index % count) };
            (index, lap + self.along[index] + laps as f64 * self.length())
        };
        (first..if self.closed { first + 2 * count } else { count })
            .map(vertex)
            .take_while(move |&(_, distance)| distance < to - 1e-9)
    }

    /// The open piece between two distances.
    pub fn piece(&self, from: f64, to: f64) -> Option<Self> {
        let inner = self.vertices_between(from, to).map(|(vertex, _)| self.points[vertex]);
        Self::simplified([self.at(from)].into_iter().chain(inner).chain([self.at(to)]).collect(), false)
    }

    /// The distance along the strand of its nearest point, among the segments that `allow` accepts.
    /// A `guess` near the answer makes the search short.
    pub fn nearest_among(&self, point: Point3, guess: f64, allow: impl Fn(usize) -> bool) -> Option<f64> {
        let room = if allow(self.locate(guess).0) { (self.at(guess) - point).norm() + FINE } else { f64::INFINITY };
        let mut best = (f64::INFINITY, None);
        let mut index = 0;
        while let Some(&[start, end]) = self.points.get(index..index + 2) {
            let share = curve::nearest_share([start, end], point);
            let distance = (start.lerp(&end, share) - point).norm();
            if distance < best.0 && allow(index) {
                best = (distance, Some(self.along[index] + share * (self.along[index + 1] - self.along[index])));
            }
            index = self.next_within(index, point, best.0.min(room));
        }
        best.1
    }

    /// The nearest point among those within `reach` of a distance along the strand.
    pub fn nearest_about(&self, point: Point3, distance: f64, reach: f64) -> Point3 {
        let ((mut segment, share), last) = (self.locate(distance - reach), self.points.len() - 2);
        let mut start = self.points[segment].lerp(&self.points[segment + 1], share);
        let mut left = if self.closed {
            (2.0 * reach).min(self.length())
        } else {
            distance + reach - self.wrapped(distance - reach)
        };
        let mut nearest = (f64::INFINITY, point);
        let mut length = (1.0 - share) * (self.along[segment + 1] - self.along[segment]);
        loop {
            let is_last = left <= length || left.is_nan() || segment == last && !self.closed;
            let end = self.points[segment + 1];
            let foot = curve::nearest_on_segment(
                [start, if left < length { start.lerp(&end, left / length) } else { end }],
                point,
            );
            let squared = (foot - point).norm_squared();
            nearest = if squared < nearest.0 { (squared, foot) } else { nearest };
            if is_last {
                return nearest.1;
            }
            (start, left, segment) = (end, left - length, if segment == last { 0 } else { segment + 1 });
            length = self.along[segment + 1] - self.along[segment];
        }
    }

    /// Whether no part of the strand is nearer to the point than `room`.
    pub fn keeps_clear_of(&self, point: Point3, room: f64) -> bool {
        let mut segment = 0;
        while let Some(&[start, end]) = self.points.get(segment..segment + 2) {
            if curve::distance_to_segment([start, end], point) < room {
                return false;
            }
            segment = self.next_within(segment, point, room);
        }
        true
    }

    /// The first segment after this one that could come within `room` of the point, going straight there.
    fn next_within(&self, segment: usize, point: Point3, room: f64) -> usize {
        let safe = self.along[segment + 1] + (self.points[segment + 1] - point).norm() - room;
        if safe >= self.length() { self.points.len() } else { self.locate(safe.max(0.0)).0.max(segment + 1) }
    }

    pub fn distance_to(&self, point: Point3) -> f64 {
        self.segments().map(|segment| curve::distance_to_segment(segment, point)).fold(f64::INFINITY, f64::min)
    }

    /// Normal to a closed strand, and as long as its area is large.
    pub fn area(&self) -> Vector3 {
        self.segments().map(|[start, end]| (start - self.points[0]).cross(&(end - start))).sum::<Vector3>() / 2.0
    }

    /// The centroid of the area that it encloses, or of the line itself if it is open.
    pub fn centroid(&self) -> Point3 {
        let moments = self.segments().map(|[start, end]| (start.coords + end.coords) * (end - start).norm() / 2.0);
        let of_line = Point3::from(moments.sum::<Vector3>() / self.length());
        let area = self.area();
        if !self.closed || area.norm() < 1e-9 {
            return of_line;
        }
        let moments = self.segments().map(|[start, end]| {
            let [start, end] = [start - of_line, end - of_line];
            (start + end) * start.cross(&end).dot(&area) / 6.0
        });
        of_line + moments.sum::<Vector3>() / area.norm_squared()
    }
}
