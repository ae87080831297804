//! Draws triangles and lines into one texture for each pane, since kiss3d has one camera a window.

use kiss3d::context::Context;
use kiss3d::egui::TextureId;
use kiss3d::window::Window;
use wgpu::{CompareFunction, TextureFormat, TextureUsages};

use crate::geometry::Vec3;

const COLOUR: TextureFormat = TextureFormat::Rgba8Unorm;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;
const SAMPLES: u32 = 4;

/// How something is drawn against the depth of what came before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// Faces that hide what is behind them. With no alpha, that is all they do.
    Opaque,
    /// Transparent faces that show through everything.
    Ghost,
    VisibleLines,
    /// Dashed, and only where something hides them.
    HiddenLines,
    AllLines,
}

impl Pass {
    const ALL: [Self; 5] =
        [Self::Opaque, Self::Ghost, Self::VisibleLines, Self::HiddenLines, Self::AllLines];

    fn is_lines(self) -> bool {
        matches!(self, Self::VisibleLines | Self::HiddenLines | Self::AllLines)
    }

    /// The words in a vertex.
    fn stride(self) -> usize {
        if self.is_lines() { 8 } else { 7 }
    }
}

/// Triangles or lines on their way to the adapter.
pub struct Vertices {
    pass: Pass,
    words: Vec<u32>,
}

pub struct DrawBatch {
    pass: Pass,
    buffer: wgpu::Buffer,
    count: u32,
}

impl Vertices {
    pub fn new(pass: Pass) -> Self {
        Self { pass, words: Vec::new() }
    }

    fn push(&mut self, vectors: [Vec3; 2], colour: [u8; 4]) {
        let numbers = vectors.into_iter().flat_map(|vector| vector.as_vec3().to_array());
        self.words.extend(numbers.map(f32::to_bits).chain([u32::from_ne_bytes(colour)]));
    }

    pub fn triangle(&mut self, corners: [Vec3; 3], normals: [Vec3; 3], colour: [u8; 4]) {
        (0..3).for_each(|i| self.push([corners[i], normals[i]], colour));
    }

    pub fn line(&mut self, ends: [Vec3; 2], colour: [u8; 4], width: f32) {
        self.push(ends, colour);
        self.words.push(width.to_bits());
    }

    pub fn upload(self) -> Option<DrawBatch> {
        let bytes = bytemuck::cast_slice(&self.words);
        let usage = wgpu::BufferUsages::VERTEX;
        (!self.words.is_empty()).then(|| DrawBatch {
            pass: self.pass,
            buffer: Context::get().create_buffer_init(None, bytes, usage),
            count: (self.words.len() / self.pass.stride()) as u32,
        })
    }
}

/// The picture of one pane.
pub struct Canvas {
    pub texture: TextureId,
    pub size: [u32; 2],
    samples: wgpu::TextureView,
    depth: wgpu::TextureView,
    resolved: wgpu::TextureView,
}

impl Canvas {
    pub fn new(window: &mut Window, size: [u32; 2]) -> Self {
        let view = |format, sample_count, usage| {
            let texture = Context::get().create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            });
            texture.create_view(&wgpu::TextureViewDescriptor::default())
        };
        let resolved = view(COLOUR, 1, TextureUsages::TEXTURE_BINDING);
        Self {
            texture: window.register_egui_texture(&resolved, wgpu::FilterMode::Nearest),
            size,
            samples: view(COLOUR, SAMPLES, TextureUsages::empty()),
            depth: view(DEPTH, SAMPLES, TextureUsages::empty()),
            resolved,
        }
    }
}

pub struct Gpu {
    pipelines: [wgpu::RenderPipeline; 5],
    eye: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

fn pipeline(
    pass: Pass,
    module: &wgpu::ShaderModule,
    layout: &wgpu::PipelineLayout,
) -> wgpu::RenderPipeline {
    let attributes =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Unorm8x4, 3 => Float32];
    let lines = pass.is_lines();
    let opaque = pass == Pass::Opaque;
    let (fragment, compare) = match pass {
        Pass::Opaque => ("shade", CompareFunction::LessEqual),
        Pass::Ghost => ("shade", CompareFunction::Always),
        Pass::VisibleLines => ("solid", CompareFunction::LessEqual),
        Pass::HiddenLines => ("dashed", CompareFunction::Greater),
        Pass::AllLines => ("solid", CompareFunction::Always),
    };
    let vertices = wgpu::VertexBufferLayout {
        array_stride: 4 * pass.stride() as u64,
        step_mode: if lines {
            wgpu::VertexStepMode::Instance
        } else {
            wgpu::VertexStepMode::Vertex
        },
        attributes: &attributes[..if lines { 4 } else { 3 }],
    };
    // Opaque faces stand back a little, so that what lies on them wins.
    let behind = wgpu::DepthBiasState { constant: 400, slope_scale: 1.5, clamp: 0.0 };
    Context::get().create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(if lines { "stroke" } else { "corner" }),
            buffers: &[Some(vertices)],
            compilation_options: Default::default(),
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            targets: &[Some(wgpu::ColorTargetState {
                format: COLOUR,
                blend: Some(wgpu::BlendState::ALPHA_BLENDING),
                write_mask: wgpu::ColorWrites::COLOR,
            })],
            compilation_options: Default::default(),
        }),
        primitive: wgpu::PrimitiveState {
            topology: match lines {
                true => wgpu::PrimitiveTopology::TriangleStrip,
                false => wgpu::PrimitiveTopology::TriangleList,
            },
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(opaque),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: if opaque { behind } else { Default::default() },
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

impl Gpu {
    pub fn new() -> Self {
        let context = Context::get();
        let module = context.create_shader_module(None, include_str!("pane.wgsl"));
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let eye = context.create_buffer_simple(None, size_of::<[[f32; 4]; 4]>() as u64, usage);
        let group = context.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &[wgpu::BindGroupLayoutEntry {
                binding: 0,
                visibility: wgpu::ShaderStages::VERTEX,
                ty: wgpu::BindingType::Buffer {
                    ty: wgpu::BufferBindingType::Uniform,
                    has_dynamic_offset: false,
                    min_binding_size: None,
                },
                count: None,
            }],
        });
        let layout = context.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(&group)],
            ..Default::default()
        });
        let bindings = context.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &group,
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: eye.as_entire_binding() }],
        });
        Self { pipelines: Pass::ALL.map(|pass| pipeline(pass, &module, &layout)), eye, bindings }
    }

    /// `eye` is the shader's structure of that name.
    pub fn draw(
        &self,
        canvas: &Canvas,
        eye: [[f32; 4]; 4],
        background: [u8; 3],
        batches: &[&DrawBatch],
    ) {
        let context = Context::get();
        context.write_buffer(&self.eye, 0, bytemuck::cast_slice(&eye));
        let [r, g, b] = background.map(|channel| f64::from(channel) / 255.0);
        let store = wgpu::StoreOp::Discard;
        let mut encoder = context.create_command_encoder(None);
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &canvas.samples,
                resolve_target: Some(&canvas.resolved),
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
                    store,
                },
                depth_slice: None,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &canvas.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_bind_group(0, &self.bindings, &[]);
        for batch in batches {
            pass.set_pipeline(&self.pipelines[batch.pass as usize]);
            pass.set_vertex_buffer(0, batch.buffer.slice(..));
            match batch.pass.is_lines() {
                true => pass.draw(0..4, 0..batch.count),
                false => pass.draw(0..batch.count, 0..1),
            }
        }
        drop(pass);
        context.submit([encoder.finish()]);
    }
}
