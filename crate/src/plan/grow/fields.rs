//! Solids as signed distances on a lattice, known only in a band round the metal that is to be added.

use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::isosurface::Lattice;
use crate::geometry::{Grid, Mesh, Solid, Vector2, cells, triangle};

const NODES_A_TASK: usize = 8192;

/// Which nodes lie in a solid.
pub fn inside(lattice: &Lattice, solid: &Solid, gap_tolerance: f64, progress: Progress) -> Result<Vec<bool>> {
    let [columns, rows, levels] = lattice.counts;
    let (origin, pitch) = (lattice.origin.xy(), Vector2::repeat(lattice.pitch));
    let grid = Grid { origin, pitch, columns, rows, values: vec![0.0; columns * rows] };
    let heights: Vec<f64> = (0..levels).map(|level| lattice.origin.z + level as f64 * lattice.pitch).collect();
    let [low, high] = solid.bounds();
    let masks = progress.map("Slicing", &heights, |&z| {
        let regions = if low.z < z && z < high.z { solid.section(z, gap_tolerance)?.regions } else { Vec::new() };
        Ok(cells::inside(&grid, &regions))
    })?;
    Ok(masks.concat())
}

/// The nodes up to `reach` steps along each axis from these, which must lie that far within the lattice. They ascend.
pub fn around(lattice: &Lattice, nodes: &[usize], reach: usize) -> Vec<usize> {
    let (mut is_in, mut found) = (vec![false; lattice.values.len()], nodes.to_vec());
    nodes.iter().for_each(|&node| is_in[node] = true);
    for stride in lattice.strides() {
        for at in 0..found.len() {
            for node in (found[at] - reach * stride..=found[at] + reach * stride).step_by(stride) {
                found.extend((!std::mem::replace(&mut is_in[node], true)).then_some(node));
            }
        }
    }
    found.sort_unstable();
    found
}

/// The distance from each of these nodes to a mesh, up to `most`, and negative inside. Elsewhere it is `most`.
pub fn distances(
    lattice: &Lattice,
    nodes: &[usize],
    mesh: &Mesh,
    is_inside: impl Fn(usize) -> bool + Sync,
    most: f64,
    progress: Progress,
) -> Result<Lattice> {
    let tree = mesh.tree();
    let tasks: Vec<&[usize]> = nodes.chunks(NODES_A_TASK).collect();
    let found = progress.map("Finding the layers", &tasks, |nodes| {
        // The last node's nearest triangle is nearly this one's, and so cuts the search short.
        let mut last = None;
        let distance = |&node: &usize| {
            let point = lattice.position(node);
            let squared = |at: usize| triangle::squared_distance(mesh.corners(at), point);
            let bound = last.map_or(most, |last| squared(last).sqrt().min(most));
            let nearest = tree.nearest(point, bound, squared);
            last = nearest.map(|(at, _)| at).or(last);
            let distance = nearest.map_or(bound, |(_, distance)| distance).max(1e-6) as f32;
            if is_inside(node) { -distance } else { distance }
        };
        Ok(nodes.iter().map(distance).collect::<Vec<_>>())
    })?;
    let mut field = lattice.filled(most as f32);
    nodes.iter().zip(found.concat()).for_each(|(&node, distance)| field.values[node] = distance);
    Ok(field)
}

/// The closed surface round where a field is negative.
pub fn skin(field: &Lattice) -> Mesh {
    let mut solid = field.filled(0.0);
    let share = |distance: f32| (1.0 - distance / (2.0 * field.pitch as f32)).clamp(0.0, 2.0);
    solid.values.iter_mut().zip(&field.values).for_each(|(value, &distance)| *value = share(distance));
    solid.surface(1.0)
}
