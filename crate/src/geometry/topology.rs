//! How indexed triangles join. Side `3 × triangle + k` runs from that triangle's corner `k` to its next.

use super::{Mesh, Point3, buckets};

/// One triangle's use of an edge.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EdgeUse {
    /// Ascending.
    pub ends: [u32; 2],
    pub side: u32,
}

fn vertex_count(triangles: &[[u32; 3]]) -> usize {
    triangles.as_flattened().iter().max().map_or(0, |&last| last as usize + 1)
}

/// Every side, sorted, so that those on one edge lie together.
pub fn edge_uses(triangles: &[[u32; 3]]) -> Vec<EdgeUse> {
    let uses = (0..3 * triangles.len()).map(|side| {
        let corners = triangles[side / 3];
        let (from, to) = (corners[side % 3], corners[(side + 1) % 3]);
        EdgeUse { ends: [from.min(to), from.max(to)], side: side as u32 }
    });
    buckets::sorted(uses, vertex_count(triangles), |edge| edge.ends[0] as usize)
}

/// Without those that have collapsed or that repeat an earlier one, in the order of their vertices.
pub fn without_doubles(triangles: &[[u32; 3]]) -> Vec<[u32; 3]> {
    let whole = triangles.iter().zip(0u32..).filter(|&(&[a, b, c], _)| a != b && b != c && c != a);
    let keyed =
        whole.map(|(&[a, b, c], number)| ([a.min(b).min(c), a.min(b).max(a.max(b).min(c)), a.max(b).max(c)], number));
    let mut keyed = buckets::sorted(keyed, vertex_count(triangles), |(corners, _)| corners[0] as usize);
    keyed.dedup_by_key(|(corners, _)| *corners);
    keyed.iter().map(|&(_, number)| triangles[number as usize]).collect()
}

/// The triangles with only the vertices that they use, numbered in the order of their first use.
pub fn compacted(vertices: &[Point3], triangles: impl Iterator<Item = [u32; 3]>) -> Mesh {
    let (mut kept, mut numbers) = (Vec::new(), vec![u32::MAX; vertices.len()]);
    let mut number = |vertex: u32| {
        if numbers[vertex as usize] == u32::MAX {
            numbers[vertex as usize] = kept.len() as u32;
            kept.push(vertices[vertex as usize]);
        }
        numbers[vertex as usize]
    };
    let triangles = triangles.map(|corners| corners.map(&mut number)).collect();
    Mesh { vertices: kept, triangles }
}
