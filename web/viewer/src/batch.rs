//! Geometry on the GPU, with a copy to pick from. It arrives in pieces, so that no call takes long.

use wasm_bindgen::JsError;
use wgpu::BufferUsages;

use crate::blocks::{Block, Blocks};
use crate::pipelines::{AXIS, NODE, VALUE};
use crate::renderer::Renderer;

/// Stands for NaN, which shaders cannot be trusted to tell from a number.
const UNKNOWN: f32 = -1e30;
const TRIANGLE_BYTES: u64 = 12;

pub struct Batch {
    nodes: Vec<f32>,
    triangles: Vec<u32>,
    pub values: Vec<f32>,
    /// Of a path: the first node of each layer, then the count of nodes.
    pub layer_starts: Vec<usize>,
    /// Round the triangles, or if there are none, round each node and the one before it.
    pub blocks: Blocks,
    /// It has a blank node at each end, as a bead reads its neighbours.
    pub node_buffer: wgpu::Buffer,
    pub triangle_buffer: Option<wgpu::Buffer>,
    /// Without one, beads stand upright.
    pub axis_buffer: Option<wgpu::Buffer>,
    pub value_buffer: Option<wgpu::Buffer>,
}

fn room<T>(count: usize) -> Result<Vec<T>, JsError> {
    let mut room = Vec::new();
    room.try_reserve_exact(count).map_err(|_| JsError::new("The viewer ran out of memory."))?;
    Ok(room)
}

impl Batch {
    pub fn new(renderer: &Renderer, nodes: usize, triangles: usize, layer_starts: Vec<usize>) -> Result<Self, JsError> {
        let indices = || renderer.buffer(triangles as u64 * TRIANGLE_BYTES, BufferUsages::INDEX);
        Ok(Self {
            nodes: room(4 * nodes)?,
            triangles: room(3 * triangles)?,
            values: Vec::new(),
            layer_starts,
            blocks: Blocks::default(),
            node_buffer: renderer.buffer((nodes as u64 + 2) * NODE.size(), BufferUsages::VERTEX)?,
            triangle_buffer: (triangles > 0).then(indices).transpose()?,
            axis_buffer: None,
            value_buffer: None,
        })
    }

    pub fn nodes(&self) -> &[[f32; 4]] {
        self.nodes.as_chunks().0
    }

    pub fn triangles(&self) -> &[[u32; 3]] {
        self.triangles.as_chunks().0
    }

    pub fn add_nodes(&mut self, renderer: &mut Renderer, piece: &[f32]) {
        renderer.write(&self.node_buffer, self.nodes.len() + 4, piece);
        self.nodes.extend(piece);
        if self.triangle_buffer.is_none() {
            let nodes: &[[f32; 4]] = self.nodes.as_chunks().0;
            self.blocks.extend(nodes.len(), |run| {
                Block::around(nodes[run.start.saturating_sub(1)..run.end].iter().map(|&[x, y, z, _]| [x, y, z]))
            });
        }
    }

    /// Triangles, axes and values come after all the nodes.
    pub fn add_triangles(&mut self, renderer: &mut Renderer, piece: &[u32]) {
        let Some(buffer) = &self.triangle_buffer else { return };
        renderer.write(buffer, self.triangles.len(), piece);
        self.triangles.extend(piece);
        let place = |&node: &u32| [0, 1, 2].map(|axis| self.nodes[4 * node as usize + axis]);
        self.blocks.extend(self.triangles.len() / 3, |run| {
            Block::around(self.triangles[3 * run.start..3 * run.end].iter().map(place))
        });
    }

    pub fn set_axes(&mut self, renderer: &mut Renderer, first: usize, piece: &[f32]) -> Result<(), JsError> {
        let size = self.nodes().len() as u64 * AXIS.size();
        let pack = |axis: &[f32; 3]| [axis[0], axis[1], axis[2], 0.0].map(|part| (part * f32::from(i16::MAX)) as i16);
        let packed: Vec<[i16; 4]> = piece.as_chunks().0.iter().map(pack).collect();
        renderer.write(made(&mut self.axis_buffer, renderer, size)?, first, &packed);
        Ok(())
    }

    pub fn set_values(&mut self, renderer: &mut Renderer, first: usize, piece: &[f32]) -> Result<(), JsError> {
        let count = self.nodes().len();
        if self.values.capacity() < count {
            self.values = room(count)?;
        }
        self.values.truncate(first);
        self.values.extend(piece);
        let known: Vec<f32> = piece.iter().map(|&value| if value.is_finite() { value } else { UNKNOWN }).collect();
        renderer.write(made(&mut self.value_buffer, renderer, count as u64 * VALUE.size())?, first, &known);
        Ok(())
    }
}

/// The buffer in a slot, which is made at its first use.
fn made<'a>(slot: &'a mut Option<wgpu::Buffer>, renderer: &Renderer, size: u64) -> Result<&'a wgpu::Buffer, JsError> {
    let buffer = slot.take().map_or_else(|| renderer.buffer(size, BufferUsages::VERTEX), Ok)?;
    Ok(slot.insert(buffer))
}

impl Drop for Batch {
    /// WebGPU would otherwise hold the memory until the next garbage collection.
    fn drop(&mut self) {
        let optional = [&self.triangle_buffer, &self.axis_buffer, &self.value_buffer];
        optional.into_iter().flatten().chain([&self.node_buffer]).for_each(wgpu::Buffer::destroy);
    }
}
