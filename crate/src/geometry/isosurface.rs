//! The closed surface where a field on a lattice passes a level, by surface nets (Gibson 1998).
//!
//! Every edge of the result belongs to exactly two triangles, which face the lower values.

use hashbrown::HashMap;

use super::{Mesh, Point3, Vector3};

/// Values on a cubic lattice, with x running fastest.
#[derive(Clone)]
pub struct Lattice {
    pub origin: Point3,
    pub pitch: f64,
    pub counts: [usize; 3],
    pub values: Vec<f32>,
}

impl Lattice {
    /// Zeros, from `low` to at least `high`.
    pub fn covering([low, high]: [Point3; 2], pitch: f64) -> Self {
        let counts = [0, 1, 2].map(|axis| ((high[axis] - low[axis]) / pitch).ceil() as usize + 2);
        Self { origin: low, pitch, counts, values: vec![0.0; counts.iter().product()] }
    }

    /// From a node to the next along each axis, in `values`.
    pub fn strides(&self) -> [usize; 3] {
        [1, self.counts[0], self.counts[0] * self.counts[1]]
    }

    pub fn position(&self, node: usize) -> Point3 {
        let strides = self.strides();
        self.origin + Vector3::from_fn(|axis, _| (node / strides[axis] % self.counts[axis]) as f64) * self.pitch
    }

    /// The point must lie within the lattice.
    pub fn nearest(&self, point: Point3) -> usize {
        let (at, strides) = ((point - self.origin) / self.pitch, self.strides());
        (0..3).map(|axis| (at[axis] + 0.5) as usize * strides[axis]).sum()
    }

    /// The same nodes, all with this value.
    pub fn filled(&self, value: f32) -> Self {
        Self { values: vec![value; self.values.len()], ..*self }
    }

    /// The eight nodes round a point, which must lie within the lattice, each with its weight along each axis.
    fn round(&self, point: Point3) -> [(usize, [f64; 3]); 8] {
        let (at, strides) = ((point - self.origin) / self.pitch, self.strides());
        let (first, past) = ((0..3).map(|axis| at[axis] as usize * strides[axis]).sum::<usize>(), at.map(f64::fract));
        std::array::from_fn(|corner| {
            let weight = |axis: usize| if corner >> axis & 1 == 1 { past[axis] } else { 1.0 - past[axis] };
            (first + offset(corner, strides), [0, 1, 2].map(weight))
        })
    }

    /// Shares `amount` among the eight nodes round a point.
    pub fn scatter(&mut self, point: Point3, amount: f64) {
        for (node, [x, y, z]) in self.round(point) {
            self.values[node] += (amount * x * y * z) as f32;
        }
    }

    pub fn sample(&self, point: Point3) -> f64 {
        let along = |axis: usize| (point[axis] - self.origin[axis]) / self.pitch;
        let (x, y, z, [_, row, level]) = (along(0), along(1), along(2), self.strides());
        let (first, whole) = (x as usize + y as usize * row + z as usize * level, |at: f64| at as usize as f64);
        let between = |low: f64, high: f64, at: f64| low + (high - low) * (at - whole(at));
        let line = |node: usize| between(self.values[node].into(), self.values[node + 1].into(), x);
        let plane = |node: usize| between(line(node), line(node + row), y);
        between(plane(first), plane(first + level), z)
    }

    /// The gradient, over one pitch.
    pub fn slope(&self, point: Point3) -> Vector3 {
        let half = |axis: usize| Vector3::ith(axis, self.pitch / 2.0);
        Vector3::from_fn(|axis, _| self.sample(point + half(axis)) - self.sample(point - half(axis))) / self.pitch
    }

    /// The same at a node.
    pub fn slope_at(&self, node: usize) -> Vector3 {
        let rise = |stride: usize| f64::from(self.values[node + stride] - self.values[node - stride]);
        Vector3::from(self.strides().map(rise)) / (2.0 * self.pitch)
    }

    /// Gives a sixth of each value to either neighbour, along each axis in turn.
    pub fn smooth(&mut self) {
        for stride in self.strides() {
            let before = self.values.clone();
            for node in stride..before.len() - stride {
                self.values[node] = (before[node - stride] + 4.0 * before[node] + before[node + stride]) / 6.0;
            }
        }
    }

    /// The two outermost layers of nodes must be below the level.
    pub fn surface(mut self, level: f32) -> Mesh {
        self.join_diagonals(level);
        let (strides, inside) = (self.strides(), |node: usize| self.values[node] > level);
        let mut edges = Vec::new();
        for node in 0..self.values.len() - strides[2] {
            edges.extend((0..3).filter(|&axis| inside(node) != inside(node + strides[axis])).map(|axis| (node, axis)));
        }
        self.patch(edges.into_iter(), level)
    }

    /// The part of that surface round some of the edges that pass the level: each a node, and the axis to the next.
    pub fn patch(&self, edges: impl Iterator<Item = (usize, usize)>, level: f32) -> Mesh {
        let (strides, mut mesh, mut vertex_of) = (self.strides(), Mesh::default(), HashMap::new());
        for (node, axis) in edges {
            let [one, other] = [1, 2].map(|turn| strides[(axis + turn) % 3]);
            let mut quad = [node - one - other, node - other, node, node - one].map(|cell| {
                *vertex_of.entry(cell).or_insert_with(|| {
                    mesh.vertices.push(self.crossing(cell, level));
                    mesh.vertices.len() as u32 - 1
                })
            });
            if self.values[node] <= level {
                quad.reverse();
            }
            mesh.triangles.extend([[quad[0], quad[1], quad[2]], [quad[0], quad[2], quad[3]]]);
        }
        mesh
    }

    /// The mean of the places where the cell's edges pass the level.
    fn crossing(&self, cell: usize, level: f32) -> Point3 {
        let (strides, mut sum, mut count) = (self.strides(), Vector3::zeros(), 0.0);
        for (corner, axis) in (0..8).flat_map(|corner| (0..3).map(move |axis| (corner, axis))) {
            let from = cell + offset(corner, strides);
            if corner >> axis & 1 == 0 {
                let [near, far] = [from, from + strides[axis]].map(|node| self.values[node]);
                if (near > level) != (far > level) {
                    // Off the nodes, so that no two vertices fall together once they are rounded.
                    let share = f64::from((level - near) / (far - near)).clamp(0.01, 0.99);
                    sum += self.position(from).coords + Vector3::ith(axis, share * self.pitch);
                    count += 1.0;
                }
            }
        }
        (sum / count).into()
    }

    /// A face that is inside at two opposite corners alone would put four triangles on one edge.
    fn join_diagonals(&mut self, level: f32) {
        let strides = self.strides();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for node in 0..self.values.len() - strides[2] - strides[1] {
                for (one, other) in [(1, strides[1]), (strides[1], strides[2]), (1, strides[2])] {
                    let inside = |step: usize| self.values[node + step] > level;
                    let (own, beside) = (inside(0), inside(one));
                    if own != beside && own == inside(one + other) && beside == inside(other) {
                        self.values[node + if own { one } else { 0 }] = 1.05 * level;
                        changed = true;
                    }
                }
            }
        }
    }
}

fn offset(corner: usize, strides: [usize; 3]) -> usize {
    (0..3).map(|axis| (corner >> axis & 1) * strides[axis]).sum()
}
