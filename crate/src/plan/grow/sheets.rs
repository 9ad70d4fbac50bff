//! Cuts a stage into its layers: the surfaces halfway through each, a little wider than the metal.

use super::fields;
use super::stages::{BAND, LEAST_RISE, Stage};
use crate::geometry::direction::angle_between;
use crate::geometry::{Mesh, Vector3};

/// Passes of smoothing over the normals.
const SMOOTHING: usize = 4;
/// Normals that turn toward each other by more than this from one vertex to the next meet in a crease, in degrees.
const CREASE: f64 = 10.0;

pub struct Sheet {
    /// Faces away from the base.
    pub mesh: Mesh,
    /// Smoothed, to unroll by.
    pub normals: Vec<Vector3>,
    /// For the nozzle.
    pub axes: Vec<Vector3>,
    /// At each vertex, negative within the metal.
    pub edge: Vec<f64>,
    /// At each vertex, in layers.
    pub thickness: Vec<f64>,
}

/// For each layer, the lattice's edges that it crosses: a node and an axis.
pub fn crossings(stage: &Stage, layer_height: f64) -> Vec<Vec<(usize, usize)>> {
    let (height, mut layers) = (&stage.height, Vec::new());
    let near = fields::around(height, &stage.nodes, BAND - 1);
    for (&node, (axis, stride)) in
        near.iter().flat_map(|node| height.strides().into_iter().enumerate().map(move |way| (node, way)))
    {
        if near.binary_search(&(node + stride)).is_ok() {
            let [one, other] = [node, node + stride].map(|node| height.values[node]);
            let lowest = (f64::from(one.min(other)) / layer_height - 1.5).max(0.0) as usize;
            let under = (lowest..).take_while(|&layer| level(layer, layer_height) < one.max(other));
            for layer in under.filter(|&layer| level(layer, layer_height) >= one.min(other)) {
                layers.resize(layers.len().max(layer + 1), Vec::new());
                layers[layer].push((node, axis));
            }
        }
    }
    layers
}

fn level(layer: usize, layer_height: f64) -> f32 {
    ((layer as f64 + 0.5) * layer_height) as f32
}

/// Smoothed normals tilt where a layer rolls over the base's edge, just beyond the metal. But in an inside
/// corner the exact ones jump, and the nozzle could not follow.
fn exact_axes(stage: &Stage, mesh: &Mesh, edge: &[f64]) -> Option<Vec<Vector3>> {
    let axes: Vec<Vector3> = mesh.vertices.iter().map(|&vertex| stage.away_from_base(vertex)).collect::<Option<_>>()?;
    let jumps = |[from, to]: [usize; 2]| {
        let (turn, way) = (axes[to] - axes[from], mesh.vertices[to] - mesh.vertices[from]);
        edge[from].max(edge[to]) < 0.0 && turn.dot(&way) < 0.0 && angle_between(axes[from], axes[to]) > CREASE
    };
    (!mesh.sides().any(|side| jumps(mesh.ends(side)))).then_some(axes)
}

impl Sheet {
    pub fn new(stage: &Stage, crossings: &[(usize, usize)], layer: usize, layer_height: f64) -> Self {
        let mut mesh = stage.height.patch(crossings.iter().copied(), level(layer, layer_height));
        mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        let edge: Vec<f64> = mesh.vertices.iter().map(|&vertex| stage.edge.sample(vertex)).collect();
        let mut normals: Vec<Vector3> = Vec::new();
        for pass in 0..=SMOOTHING {
            let mut sums = vec![Vector3::zeros(); mesh.vertices.len()];
            for triangle in 0..mesh.triangles.len() {
                let corners = mesh.vertices_of(triangle);
                let own =
                    if pass == 0 { mesh.vector_area(triangle) } else { corners.iter().map(|&at| normals[at]).sum() };
                corners.into_iter().for_each(|at| sums[at] += own);
            }
            normals = sums.into_iter().map(|sum| sum.try_normalize(1e-12).unwrap_or(Vector3::z())).collect();
        }
        let rise = |vertex| if stage.slants { stage.height.slope(vertex).norm().clamp(LEAST_RISE, 1.5) } else { 1.0 };
        let thickness = mesh.vertices.iter().map(|&vertex| 1.0 / rise(vertex)).collect();
        let axes = exact_axes(stage, &mesh, &edge).unwrap_or_else(|| normals.clone());
        Self { mesh, normals, axes, edge, thickness }
    }

    /// The connected groups of these triangles that reach into the metal.
    pub fn pieces(&self, triangles: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let has_metal = |triangle: &usize| self.mesh.vertices_of(*triangle).iter().any(|&at| self.edge[at] < 0.0);
        let mut triangles: Vec<usize> = triangles.filter(has_metal).collect();
        let kept = triangles.iter().map(|&triangle| self.mesh.triangles[triangle]).collect();
        let roots = Mesh { vertices: self.mesh.vertices.clone(), triangles: kept }.roots();
        let root = |triangle: &usize| roots[self.mesh.vertices_of(*triangle)[0]];
        triangles.sort_by_key(root);
        triangles.chunk_by(|one, other| root(one) == root(other)).map(<[usize]>::to_vec).collect()
    }
}
