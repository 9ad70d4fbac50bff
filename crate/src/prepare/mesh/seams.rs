//! Closes the cracks that CAD exports leave between faces.
//!
//! Faces that were meshed one by one may meet at vertices that differ in the last digits, or at
//! vertices that only one of them has. Triangles may also be doubled, or missing.

use crate::base::order::Order;
use crate::geometry::tree::BoxTree;
use crate::geometry::{Mesh, Vector3, curve};

/// Makes one edge of open edges that lie within `crack` of each other, and drops doubled triangles.
pub fn close_seams(mesh: &mut Mesh, crack: f64) {
    drop_doubles(mesh);
    let mut open: Vec<usize> = mesh.edges().open().collect();
    if mesh.weld(&mesh.ends_of(open.iter().copied()), crack) > 0 {
        drop_doubles(mesh);
        open = mesh.edges().open().collect();
    }
    if split_at_junctions(mesh, open, crack) {
        drop_doubles(mesh);
    }
}

/// Collapses the edges that are shorter than `reach`, joins the ends of open edges that are as near, and drops
/// doubled triangles.
pub fn drop_slivers(mesh: &mut Mesh, reach: f64) {
    let short = mesh.sides().filter(|&side| mesh.along(side).norm_squared() <= reach * reach);
    let loose = mesh.ends_of(mesh.edges().open().chain(short));
    mesh.weld(&loose, reach);
    drop_doubles(mesh);
}

/// Adds triangles from a loop of vertices to a new one at their mean. They run the way of the loop.
pub fn fill_hole(mesh: &mut Mesh, outline: &[usize]) {
    let sum: Vector3 = outline.iter().map(|&vertex| mesh.vertices[vertex].coords).sum();
    let centre = mesh.vertices.len();
    mesh.vertices.push((sum / outline.len() as f64).into());
    let fan = (0..outline.len()).map(|at| [outline[at], outline[(at + 1) % outline.len()], centre]);
    mesh.triangles.extend(fan.map(|corners| corners.map(|vertex| vertex as u32)));
}

/// Keeps the first of the triangles on the same three vertices, and leaves them in the order of their vertices.
fn drop_doubles(mesh: &mut Mesh) {
    let mut kept = Vec::with_capacity(mesh.triangles.len());
    mesh.for_each_face(|copies| kept.push(mesh.triangles[copies[0].triangle as usize]));
    mesh.triangles = kept;
}

/// Splits each open side at the ends of others that lie on it. Returns whether there were any.
fn split_at_junctions(mesh: &mut Mesh, mut open: Vec<usize>, crack: f64) -> bool {
    let (loose, count) = (mesh.ends_of(open.iter().copied()), mesh.triangles.len());
    let tree = BoxTree::new(loose.len(), |number| [mesh.vertices[loose[number]]]);
    open.sort_unstable();
    for sides in open.chunk_by(|one, other| one / 3 == other / 3) {
        let (triangle, mut outline) = (sides[0] / 3, Vec::new());
        for side in 3 * triangle..3 * triangle + 3 {
            outline.push(mesh.start(side));
            if !sides.contains(&side) {
                continue;
            }
            let segment @ [from, to] = mesh.ends(side).map(|vertex| mesh.vertices[vertex]);
            let reach = [from.inf(&to) - Vector3::repeat(crack), from.sup(&to) + Vector3::repeat(crack)];
            let mut junctions: Vec<(f64, usize)> = Vec::new();
            tree.each(
                |node| node.touches(reach),
                |number| {
                    let (vertex, point) = (loose[number], mesh.vertices[loose[number]]);
                    let share = curve::nearest_share(segment, point);
                    let is_on = 0.0 < share && share < 1.0 && (from.lerp(&to, share) - point).norm() < crack;
                    junctions
                        .extend((is_on && !mesh.vertices_of(triangle).contains(&vertex)).then_some((share, vertex)));
                },
            );
            junctions.order_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(&other.1)));
            outline.extend(junctions.iter().map(|junction| junction.1));
        }
        if outline.len() > 3 {
            fill_hole(mesh, &outline);
            mesh.triangles.swap_remove(triangle);
        }
    }
    mesh.triangles.len() > count
}
