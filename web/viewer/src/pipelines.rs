//! A render pipeline for each shape.

use wgpu::{CompareFunction, VertexFormat, VertexStepMode};

use crate::pass::{Pass, Shape};

pub const SAMPLES: u32 = 4;
pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth24Plus;

pub const NODE: VertexFormat = VertexFormat::Float32x4;
pub const VALUE: VertexFormat = VertexFormat::Float32;
pub const AXIS: VertexFormat = VertexFormat::Snorm16x4;

pub struct Pipelines {
    device: wgpu::Device,
    layout: wgpu::PipelineLayout,
    shader: wgpu::ShaderModule,
    format: wgpu::TextureFormat,
    /// By shape and by whether it is opaque. Each is compiled when first drawn.
    made: Vec<((Shape, bool), wgpu::RenderPipeline)>,
}

fn key(pass: &Pass) -> (Shape, bool) {
    (pass.shape, pass.colour[3] >= 1.0)
}

impl Pipelines {
    pub fn new(device: &wgpu::Device, uniforms: &wgpu::BindGroupLayout, format: wgpu::TextureFormat) -> Self {
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: &[Some(uniforms)], ..Default::default() };
        Self {
            device: device.clone(),
            layout: device.create_pipeline_layout(&layout),
            shader: device.create_shader_module(wgpu::include_wgsl!("shader.wgsl")),
            format,
            made: Vec::new(),
        }
    }

    pub fn has(&self, pass: &Pass) -> bool {
        self.made.iter().any(|(made, _)| *made == key(pass))
    }

    pub fn get(&mut self, pass: &Pass) -> &wgpu::RenderPipeline {
        let key = key(pass);
        let index = self.made.iter().position(|(made, _)| *made == key).unwrap_or_else(|| {
            self.made.push((key, self.make(key.0, key.1)));
            self.made.len() - 1
        });
        &self.made[index].1
    }

    fn make(&self, shape: Shape, opaque: bool) -> wgpu::RenderPipeline {
        // Each attribute has a buffer of its own. The first `shared` step by vertex, the rest by instance.
        let (vertex, fragment, formats, shared): (_, _, &[VertexFormat], usize) = match shape {
            Shape::Surface => ("surface", "shade_surface", &[NODE, VALUE], 2),
            Shape::Points => ("sprite", "shade_point", &[NODE, VALUE], 0),
            Shape::Markers => ("sprite", "shade_marker", &[NODE, VALUE], 0),
            Shape::Lines => ("segment", "shade_line", &[NODE, NODE, VALUE, VALUE], 0),
            Shape::Beads => ("bead", "shade_bead", &[NODE, NODE, NODE, NODE, NODE, VALUE, AXIS, AXIS], 1),
        };
        let attribute = |(&format, shader_location)| [wgpu::VertexAttribute { format, offset: 0, shader_location }];
        let attributes: Vec<_> = formats.iter().zip(0..).map(attribute).collect();
        let buffers = attributes.iter().enumerate().map(|(slot, attributes)| {
            let step_mode = if slot < shared { VertexStepMode::Vertex } else { VertexStepMode::Instance };
            Some(wgpu::VertexBufferLayout { array_stride: attributes[0].format.size(), step_mode, attributes })
        });
        let topology =
            if shared > 0 { wgpu::PrimitiveTopology::TriangleList } else { wgpu::PrimitiveTopology::TriangleStrip };
        // A marker's outline is blended, whatever its colour.
        let opaque = opaque && shape != Shape::Markers;
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(fragment),
            layout: Some(&self.layout),
            vertex: wgpu::VertexState {
                module: &self.shader,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &buffers.collect::<Vec<_>>(),
            },
            primitive: wgpu::PrimitiveState { topology, ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(opaque),
                depth_compare: Some(CompareFunction::LessEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: &self.shader,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: self.format,
                    blend: (!opaque).then_some(wgpu::BlendState::ALPHA_BLENDING),
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
