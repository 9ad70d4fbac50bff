//! Cuts a stage into its layers: the surfaces halfway through each, a little wider than the metal.

use super::fields;
use super::stages::{BAND, Stage};
use crate::geometry::direction::angle_between;
use crate::geometry::isosurface::Lattice;
use crate::geometry::sided::Sided;
use crate::geometry::statistics::twiced;
use crate::geometry::{Mesh, Point3, Vector3, triangle};
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::model::wanted::Patch;

/// Passes of smoothing over the normals, and over the nozzle's axes where layers turn and so have creases.
const SMOOTHING: [usize; 2] = [4, 16];
/// A top whose normal has this cosine to a layer's cuts it at so low an angle that a scan's noise makes the outline
/// wander. It is smoothed by so many passes.
const FEATHERED: f64 = 0.97;
const CALMING: usize = 24;
/// In layers.
const MARGIN: f64 = 0.15;
/// The least and the most that uneven layers are thick, in layers.
const THICKNESS: [f64; 2] = [0.6, 1.6];
/// Normals that turn toward each other by more than this from one vertex to the next meet in a crease, in degrees.
const CREASE: f64 = 10.0;

pub struct Sheet {
    /// Faces away from the base.
    pub mesh: Mesh,
    /// Smoothed, to unroll by.
    pub normals: Vec<Vector3>,
    /// For the nozzle.
    axes: Vec<Vector3>,
    /// At each vertex, negative within the metal.
    pub edge: Vec<f64>,
    /// At each vertex, as for a [`Spot`].
    thickness: Vec<f64>,
    metal: Vec<f64>,
}

/// What is known more exactly than a stage's fields hold it, as in a [`Work`](super::Work).
#[derive(Clone, Copy)]
pub struct There<'a> {
    pub base: Option<&'a Sided>,
    pub barred: Option<&'a [Lattice; 2]>,
}

/// A place on a sheet.
#[derive(Clone, Copy)]
pub struct Spot {
    pub middle: Point3,
    pub axis: Vector3,
    /// In layers: the layer's own, and that of the metal that is wanted here.
    thickness: f64,
    pub metal: f64,
}

impl Spot {
    /// On the layer below.
    pub fn foot(&self, layer_height: f64) -> Pose {
        Pose { point: self.middle, axis: self.axis }.backed_off(-self.thickness * layer_height / 2.0)
    }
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

/// How much deeper than its middle a layer must lie under a top to be laid, in layers. Where a level top lies
/// just at a layer's middle, that layer would fall into crumbs, so the one under it is made thicker.
pub fn margin(stage: &Stage, layer_height: f64) -> f64 {
    let top = |&node: &usize| {
        let (up, depth) = (stage.height.slope_at(node), -f64::from(stage.edge.values[node]));
        let is_level = depth < stage.edge.pitch && stage.edge.slope_at(node).dot(&up) > FEATHERED * up.norm();
        is_level.then(|| ((f64::from(stage.height.values[node]) + depth * up.norm()) / layer_height).fract())
    };
    let tops: Vec<f64> = stage.nodes.iter().filter_map(top).collect();
    let near = |margin: f64| tops.iter().filter(|top| (*top - 0.5 - margin).abs() < MARGIN / 2.0).count();
    if 30 * near(0.0) > tops.len() && 2 * near(MARGIN) < near(0.0) { MARGIN } else { 0.0 }
}

fn level(layer: usize, layer_height: f64) -> f32 {
    ((layer as f64 + 0.5) * layer_height) as f32
}

/// Smoothed normals tilt where a layer rolls over the base's edge, just beyond the metal. But in an inside
/// corner the exact ones jump, and the nozzle could not follow.
fn exact_axes(base: &Sided, reach: f64, mesh: &Mesh, edge: &[f64]) -> Option<Vec<Vector3>> {
    let mut last = None;
    let away = |&vertex: &Point3| (vertex - base.next_foot(vertex, reach, &mut last)?.point).try_normalize(1e-9);
    let axes: Vec<Vector3> = mesh.vertices.iter().map(away).collect::<Option<_>>()?;
    let jumps = |[from, to]: [usize; 2]| {
        let (turn, way) = (axes[to] - axes[from], mesh.vertices[to] - mesh.vertices[from]);
        edge[from].max(edge[to]) < 0.0 && turn.dot(&way) < 0.0 && angle_between(axes[from], axes[to]) > CREASE
    };
    (!mesh.sides().any(|side| jumps(mesh.ends(side)))).then_some(axes)
}

/// For each vertex, the direction of the sum over its triangles.
fn spread(mesh: &Mesh, of_triangle: impl Fn(usize) -> Vector3) -> Vec<Vector3> {
    let sums = mesh.gather(0..mesh.triangles.len(), of_triangle);
    sums.into_iter().map(|(sum, _)| sum.try_normalize(1e-12).unwrap_or(Vector3::z())).collect()
}

/// As [`Mesh::smooth`], with unit vectors after every pass.
fn smoothed(mesh: &Mesh, normals: Vec<Vector3>, passes: usize) -> Vec<Vector3> {
    (0..passes).fold(normals, |normals, _| spread(mesh, |triangle| mesh.corner_sum(triangle, &normals)))
}

impl Sheet {
    pub fn new(
        stage: &Stage,
        There { base, barred }: There,
        crossings: &[(usize, usize)],
        layer: usize,
        [layer_height, margin]: [f64; 2],
    ) -> Self {
        let mut mesh = stage.height.patch(crossings.iter().copied(), level(layer, layer_height));
        mesh.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        let edge: Vec<f64> = mesh.vertices.iter().map(|&vertex| stage.edge.sample(vertex)).collect();
        let normals = smoothed(&mesh, spread(&mesh, |triangle| mesh.vector_area(triangle)), SMOOTHING[0]);
        let reach = f64::from(level(layer, layer_height)) + stage.height.pitch;
        let axes = base.and_then(|base| exact_axes(base, reach, &mesh, &edge));
        let axes =
            axes.unwrap_or_else(|| smoothed(&mesh, normals.clone(), if stage.is_uneven { SMOOTHING[1] } else { 0 }));
        let own = |vertex| (1.0 / stage.height.slope(vertex).norm()).clamp(THICKNESS[0], THICKNESS[1]);
        let thickness: Vec<f64> =
            mesh.vertices.iter().map(|&vertex| if stage.is_uneven { own(vertex) } else { 1.0 }).collect();
        let step = |at: usize| thickness[at] * layer_height;
        let rises: Vec<f64> = (0..edge.len())
            .map(|at| stage.edge.sample(mesh.vertices[at] + normals[at] * step(at)) - edge[at])
            .collect();
        // Under a top that the next layer will not reach, this one holds all the metal up to it.
        let metal = |at: usize| {
            let is_top = edge[at] + (1.0 + margin) * rises[at] > 0.0 && rises[at] > step(at) / 2.0;
            thickness[at] * if is_top { 0.5 + (-edge[at]).max(0.0) / rises[at] } else { 1.0 }
        };
        let metal = (0..edge.len()).map(metal).collect();
        let edge: Vec<f64> = (0..edge.len()).map(|at| edge[at] + margin * rises[at].max(0.0)).collect();
        let is_feathered =
            |&triangle: &usize| mesh.vertices_of(triangle).iter().all(|&at| rises[at] > FEATHERED * step(at));
        let feathered: Vec<usize> = (0..mesh.triangles.len()).filter(is_feathered).collect();
        let mut edge = twiced(&edge, |mut edge| {
            mesh.smooth_over(feathered.iter().copied(), &mut edge, CALMING);
            edge
        });
        for (own, &vertex) in edge.iter_mut().zip(&mesh.vertices) {
            *own = barred.map_or(*own, |[one, other]| own.max(one.sample(vertex).min(other.sample(vertex))));
        }
        Self { mesh, normals, axes, edge, thickness, metal }
    }

    /// Between vertices, by their weights.
    pub fn spot(&self, weights: &[(usize, f64)]) -> Spot {
        let mean = |values: &[f64]| weights.iter().map(|&(at, weight)| values[at] * weight).sum();
        let sum =
            |own: &dyn Fn(usize) -> Vector3| weights.iter().map(|&(at, weight)| own(at) * weight).sum::<Vector3>();
        Spot {
            middle: sum(&|at| self.mesh.vertices[at].coords).into(),
            axis: sum(&|at| self.axes[at]).try_normalize(1e-9).unwrap_or(Vector3::z()),
            thickness: mean(&self.thickness),
            metal: mean(&self.metal),
        }
    }

    /// The metal that is wanted on these triangles.
    pub fn patches(&self, triangles: &[usize], pitch: f64, process: &Process) -> Vec<Patch> {
        // No depth over the lattice's pitch is known.
        let inner = (0.9 * pitch).min(0.4 * process.spacing);
        let scrap = |&triangle: &usize| {
            let corners = self.mesh.vertices_of(triangle);
            let (share, weights) = triangle::negative_part(corners.map(|at| self.edge[at]));
            let weights = [0, 1, 2].map(|corner| (corners[corner], weights[corner]));
            let (spot, depth) =
                (self.spot(&weights), weights.iter().map(|&(at, weight)| -self.edge[at] * weight).sum::<f64>());
            let metal = share * self.mesh.vector_area(triangle).norm() * spot.metal;
            (spot.foot(process.layer_height).point, self.normals[corners[0]], metal, depth > inner)
        };
        Patch::gather(triangles.iter().map(scrap), process.spacing)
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
