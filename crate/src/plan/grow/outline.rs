//! The rings round the part of a mesh where values at its vertices are negative.

use std::collections::BTreeMap;

use crate::geometry::topology::OPEN;
use crate::geometry::{Mesh, Point3};

/// This share of the way between two vertices, or at one.
#[derive(Clone, Copy)]
pub struct Corner {
    ends: [usize; 2],
    share: f64,
}

impl Corner {
    /// Whether the mesh ends here, before the values pass zero.
    pub fn is_on_cut(&self) -> bool {
        self.ends[0] == self.ends[1]
    }

    pub fn place(&self, mesh: &Mesh) -> Point3 {
        mesh.vertices[self.ends[0]].lerp(&mesh.vertices[self.ends[1]], self.share)
    }

    pub fn weights(&self) -> [(usize, f64); 2] {
        [(self.ends[0], 1.0 - self.share), (self.ends[1], self.share)]
    }
}

/// Each has that part on its left.
pub fn outlines(mesh: &Mesh, values: &[f64]) -> Vec<Vec<Corner>> {
    let mut onward: BTreeMap<[usize; 2], Vec<[usize; 2]>> = BTreeMap::new();
    let (twins, is_in) = (mesh.twins(), |vertex: usize| values[vertex] < 0.0);
    let between = |[from, to]: [usize; 2]| [from.min(to), from.max(to)];
    for side in mesh.sides() {
        let ends @ [from, to] = mesh.ends(side);
        if twins[side] == OPEN && (is_in(from) || is_in(to)) {
            let [start, end] = ends.map(|end| if is_in(end) { [end; 2] } else { between(ends) });
            onward.entry(start).or_default().push(end);
        }
        if is_in(from) && !is_in(to) {
            let mut others = (0..3).map(|other| mesh.ends(side - side % 3 + other));
            let entry = others.find(|&[from, to]| !is_in(from) && is_in(to));
            onward.entry(between(ends)).or_default().extend(entry.map(between));
        }
    }
    let corner = |ends @ [one, other]: [usize; 2]| Corner {
        ends,
        share: if one == other { 0.0 } else { values[one] / (values[one] - values[other]) },
    };
    let mut rings = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        let (mut ring, mut at) = (Vec::new(), start);
        while let Some(next) = onward.get_mut(&at).and_then(Vec::pop) {
            ring.push(corner(std::mem::replace(&mut at, next)));
        }
        rings.extend((ring.len() >= 3).then_some(ring));
    }
    rings
}
