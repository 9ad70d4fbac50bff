//! Solids as signed distances on a lattice, known only in a band round the metal that is to be added.

use crate::Result;
use crate::base::progress::Progress;
use crate::geometry::disjoint::DisjointSets;
use crate::geometry::isosurface::Lattice;
use crate::geometry::sided::{Foot, Sided};
use crate::geometry::{Grid, Mesh, Solid, Vector2, cells};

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

/// From a node to each of those up to `reach` away along each axis, and how far that is in cells.
pub fn steps(lattice: &Lattice, reach: isize) -> Vec<(isize, f32)> {
    let [_, row, level] = lattice.strides().map(|stride| stride as isize);
    let span = || -reach..=reach;
    let all = span().flat_map(|z| span().flat_map(move |y| span().map(move |x| (x, y, z))));
    let step = |(x, y, z): (isize, isize, isize)| (x + y * row + z * level, ((x * x + y * y + z * z) as f32).sqrt());
    all.map(step).filter(|step| step.0 != 0).collect()
}

/// The places in an ascending list of the nodes that lie `step` apart.
fn pairs(nodes: &[usize], step: usize) -> impl Iterator<Item = (usize, usize)> {
    let mut other = 0;
    (0..nodes.len()).filter_map(move |at| {
        other += nodes[other..].iter().take_while(|&&node| node < nodes[at] + step).count();
        (nodes.get(other) == Some(&(nodes[at] + step))).then_some((at, other))
    })
}

/// The groups of these ascending nodes that touch, largest first.
pub fn groups(lattice: &Lattice, nodes: &[usize]) -> Vec<Vec<usize>> {
    let mut sets = DisjointSets::new(nodes.len());
    for (step, _) in steps(lattice, 1).into_iter().filter(|step| step.0 > 0) {
        for (one, other) in pairs(nodes, step as usize) {
            sets.join(one, other);
        }
    }
    sets.groups(0..nodes.len()).into_iter().map(|group| group.into_iter().map(|at| nodes[at]).collect()).collect()
}

/// As [`Lattice::smooth`], of values at these ascending nodes alone.
pub fn blur<const N: usize>(lattice: &Lattice, nodes: &[usize], values: &mut Vec<[f32; N]>) {
    for stride in lattice.strides() {
        let mut blurred: Vec<[f32; N]> = values.iter().map(|own| own.map(|value| value * 4.0 / 6.0)).collect();
        for ((one, other), part) in pairs(nodes, stride).flat_map(|pair| (0..N).map(move |part| (pair, part))) {
            blurred[one][part] += values[other][part] / 6.0;
            blurred[other][part] += values[one][part] / 6.0;
        }
        *values = blurred;
    }
}

/// Something of each node's foot on a surface, if that is within `reach`.
pub fn by_feet<T: Send>(
    lattice: &Lattice,
    nodes: &[usize],
    surface: &Sided,
    reach: f64,
    progress: Progress,
    work: impl Fn(usize, Option<Foot>) -> T + Sync,
) -> Result<Vec<T>> {
    let tasks: Vec<&[usize]> = nodes.chunks(NODES_A_TASK).collect();
    let found = progress.map("Finding the layers", &tasks, |nodes| {
        let mut last = None;
        let own = |&node: &usize| work(node, surface.next_foot(lattice.position(node), reach, &mut last));
        Ok(nodes.iter().map(own).collect::<Vec<_>>())
    })?;
    Ok(found.into_iter().flatten().collect())
}

/// The distance from each of these nodes to a surface, up to `most`, and negative inside. Elsewhere it is `most`.
pub fn distances(
    lattice: &Lattice,
    nodes: &[usize],
    surface: &Sided,
    is_inside: impl Fn(usize) -> bool + Sync,
    most: f64,
    progress: Progress,
) -> Result<Lattice> {
    let found = by_feet(lattice, nodes, surface, most, progress, |node, foot| {
        let distance = foot.map_or(most, |foot| foot.height.abs()).max(1e-6) as f32;
        if is_inside(node) { -distance } else { distance }
    })?;
    Ok(field(lattice, nodes, found, most))
}

/// With these values at these nodes.
pub fn field(lattice: &Lattice, nodes: &[usize], values: Vec<f32>, elsewhere: f64) -> Lattice {
    let mut field = lattice.filled(elsewhere as f32);
    nodes.iter().zip(values).for_each(|(&node, value)| field.values[node] = value);
    field
}

/// The closed surface round where a field is negative.
pub fn skin(field: &Lattice) -> Mesh {
    let mut solid = field.filled(0.0);
    let share = |distance: f32| (1.0 - distance / (2.0 * field.pitch as f32)).clamp(0.0, 2.0);
    solid.values.iter_mut().zip(&field.values).for_each(|(value, &distance)| *value = share(distance));
    solid.surface(1.0)
}
