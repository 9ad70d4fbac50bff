//! One surface between two ends, and cuts through it.
//!
//! A cut starts on the shortest way from end to end and is followed from triangle to triangle. So it
//! costs only its own length, and never picks up another stretch of a duct that doubles back.

use super::ends::End;
use super::surface::Surface;
use crate::geometry::Point3;
use crate::plan::sweep::sampling::least;
use crate::plan::sweep::strand::{FINE, Strand};

pub struct Skin {
    surface: Surface,
    pub rims: [Strand; 2],
    /// For each vertex, its distance from the start as a share of its distances from both ends.
    progress: Vec<f64>,
    /// The edges of the shortest way from start to end, each with one of its triangles.
    way: Vec<([u32; 2], u32)>,
    /// The length of that way.
    pub length: f64,
}

impl Skin {
    pub fn new(surface: Surface, ends: [End; 2]) -> Option<Self> {
        let neighbours = surface.neighbours();
        let [gone, left] = [0, 1].map(|end| surface.distances(&neighbours, &ends[end].vertices));
        let mut here = *least(&ends[0].vertices, |&&vertex| left[vertex as usize])?;
        let (length, mut way) = (left[here as usize], Vec::new());
        while left[here as usize] > 0.0 {
            let nearer = neighbours[here as usize].iter().filter(|next| left[next.0 as usize] < left[here as usize]);
            let &(next, triangle) =
                least(nearer, |next| left[next.0 as usize] + (surface.point(next.0) - surface.point(here)).norm())?;
            way.push(([here, next], triangle));
            here = next;
        }
        let progress = gone.iter().zip(&left).map(|(gone, left)| gone / (gone + left)).collect();
        let [start, end] = ends.map(|end| Strand::simplified(end.rim.points().to_vec(), end.rim.is_closed()));
        (length > 0.0).then_some(Self { surface, rims: [start?, end?], progress, way, length })
    }

    /// A ragged section at a share of the way along, which needs no centreline.
    pub fn rough_cut(&self, share: f64) -> Option<Strand> {
        let field = |vertex: u32| self.progress[vertex as usize] - share;
        let seed = self.way.iter().find(|(edge, _)| field(edge[0]) < 0.0 && field(edge[1]) >= 0.0)?;
        self.follow(*seed, &field)
    }

    /// Where `height` is zero, near `origin` and about `share` of the way along. `None` if the cut
    /// runs off an end.
    pub fn cut(&self, share: f64, origin: Point3, height: impl Fn(Point3) -> f64) -> Option<Strand> {
        let field = |vertex: u32| height(self.surface.point(vertex));
        let mut above = field(self.way[0].0[0]);
        let seeds = self.way.iter().filter_map(|&(edge, triangle)| {
            let below = std::mem::replace(&mut above, field(edge[1]));
            (below < 0.0 && above >= 0.0).then(|| {
                let part = below / (below - above);
                let [from, to] = edge.map(|vertex| self.progress[vertex as usize]);
                let point = self.surface.point(edge[0]).lerp(&self.surface.point(edge[1]), part);
                ((point - origin).norm() + (from + part * (to - from) - share).abs() * self.length, (edge, triangle))
            })
        });
        let cut = self.follow(least(seeds, |seed| seed.0)?.1, &field)?;
        let on_end = |tip: &Point3| self.rims.iter().any(|rim| rim.distance_to(*tip) < 1.5 * FINE);
        (cut.is_closed() || !cut.ends().iter().any(on_end)).then_some(cut)
    }

    fn follow(&self, (edge, triangle): ([u32; 2], u32), field: &impl Fn(u32) -> f64) -> Option<Strand> {
        let (mut points, closed) = self.walk(edge, Some(triangle), field);
        if closed != self.rims[0].is_closed() {
            return None;
        }
        if !closed {
            points.reverse();
            points.extend(&self.walk(edge, self.surface.across(triangle, edge), field).0[1..]);
        }
        Strand::simplified(points, closed)
    }

    /// From an edge that runs from below the cut to above it, until the cut closes or leaves the surface.
    fn walk(&self, start: [u32; 2], mut next: Option<u32>, field: &impl Fn(u32) -> f64) -> (Vec<Point3>, bool) {
        let (mut edge, mut values, mut points) = (start, start.map(field), Vec::new());
        loop {
            let [below, above] = edge.map(|vertex| self.surface.point(vertex));
            points.push(below.lerp(&above, values[0] / (values[0] - values[1])));
            let Some(triangle) = next else { return (points, false) };
            let third = self.surface.mesh.triangles[triangle as usize][self.surface.corner_off(triangle, edge)];
            let value = field(third);
            let side = usize::from(value >= 0.0);
            (edge[side], values[side]) = (third, value);
            if edge == start {
                return (points, true);
            }
            next = self.surface.across(triangle, edge);
        }
    }
}
