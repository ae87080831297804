//! Draws triangles and lines into one texture for each camera.
//!
//! Every call of OpenGL is unsafe in Rust. They are sound here because there is one context, which is
//! current on this thread for as long as the window is open, and all these objects go before it does.

use std::sync::Arc;

use egui::TextureId;
use egui_glow::Painter;
use egui_glow::glow::{self, HasContext};
use glam::{Mat3, Mat4, Vec4};

use crate::geometry::Vec3;

const SAMPLES: i32 = 4;
/// The words in a vertex: two vectors, a colour and a line's width.
const STRIDE: usize = 8;

/// How something is drawn against the depth of what came before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// Faces that hide what is behind them. With no alpha, that is all they do.
    Opaque,
    /// Transparent faces that show through everything.
    Ghost,
    /// Transparent faces that are seen only where nothing hides them.
    Tint,
    VisibleLines,
    /// Dashed, and only where something hides them.
    HiddenLines,
    AllLines,
}

/// Triangles or lines on their way to the adapter.
pub struct Vertices {
    pass: Pass,
    words: Vec<u32>,
}

impl Vertices {
    pub fn new(pass: Pass) -> Self {
        Self { pass, words: Vec::new() }
    }

    fn push(&mut self, vectors: [Vec3; 2], colour: [u8; 4], width: f32) {
        let numbers = vectors.into_iter().flat_map(|vector| vector.as_vec3().to_array());
        self.words.extend(numbers.map(f32::to_bits));
        self.words.extend([u32::from_ne_bytes(colour), width.to_bits()]);
    }

    pub fn triangle(&mut self, corners: [Vec3; 3], normals: [Vec3; 3], colour: [u8; 4]) {
        (0..3).for_each(|i| self.push([corners[i], normals[i]], colour, 0.0));
    }

    pub fn line(&mut self, points: &[Vec3], colour: [u8; 4], width: f32) {
        points.windows(2).for_each(|ends| self.push([ends[0], ends[1]], colour, width));
    }
}

pub struct DrawBatch {
    gl: Arc<glow::Context>,
    pass: Pass,
    buffer: glow::Buffer,
    count: i32,
}

impl Drop for DrawBatch {
    fn drop(&mut self) {
        unsafe { self.gl.delete_buffer(self.buffer) }
    }
}

/// The picture of one camera. It is drawn with several samples a pixel, which a copy then averages.
pub struct Canvas {
    gl: Arc<glow::Context>,
    /// The painter owns the texture, and is told when to free it.
    pub texture: TextureId,
    pub size: [i32; 2],
    sampled: glow::Framebuffer,
    resolved: glow::Framebuffer,
    storage: Vec<glow::Renderbuffer>,
}

impl Drop for Canvas {
    fn drop(&mut self) {
        unsafe {
            self.gl.delete_framebuffer(self.sampled);
            self.gl.delete_framebuffer(self.resolved);
            self.storage.iter().for_each(|&storage| self.gl.delete_renderbuffer(storage));
        }
    }
}

impl Canvas {
    pub fn new(painter: &mut Painter, size @ [width, height]: [i32; 2]) -> Result<Self, String> {
        use glow::{COLOR_ATTACHMENT0, FRAMEBUFFER, RENDERBUFFER, TEXTURE_2D};
        let gl = painter.gl().clone();
        unsafe {
            let samples = SAMPLES.min(gl.get_parameter_i32(glow::MAX_SAMPLES));
            let sampled = gl.create_framebuffer()?;
            gl.bind_framebuffer(FRAMEBUFFER, Some(sampled));
            let mut storage = Vec::new();
            for (format, role) in [
                (glow::RGBA8, COLOR_ATTACHMENT0),
                (glow::DEPTH_COMPONENT24, glow::DEPTH_ATTACHMENT),
            ] {
                let buffer = gl.create_renderbuffer()?;
                gl.bind_renderbuffer(RENDERBUFFER, Some(buffer));
                gl.renderbuffer_storage_multisample(RENDERBUFFER, samples, format, width, height);
                gl.framebuffer_renderbuffer(FRAMEBUFFER, role, RENDERBUFFER, Some(buffer));
                storage.push(buffer);
            }
            let image = gl.create_texture()?;
            gl.bind_texture(TEXTURE_2D, Some(image));
            let (format, blank) = (glow::RGBA8 as i32, glow::PixelUnpackData::Slice(None));
            gl.tex_image_2d(
                TEXTURE_2D,
                0,
                format,
                width,
                height,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                blank,
            );
            for filter in [glow::TEXTURE_MIN_FILTER, glow::TEXTURE_MAG_FILTER] {
                gl.tex_parameter_i32(TEXTURE_2D, filter, glow::NEAREST as i32);
            }
            let resolved = gl.create_framebuffer()?;
            gl.bind_framebuffer(FRAMEBUFFER, Some(resolved));
            gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, Some(image), 0);
            gl.bind_framebuffer(FRAMEBUFFER, None);
            let texture = painter.register_native_texture(image);
            Ok(Self { gl, texture, size, sampled, resolved, storage })
        }
    }
}

/// What the shader needs of the eye.
pub struct Uniforms {
    pub view: Mat4,
    pub axes: Mat3,
    pub density: f32,
}

/// Batches, and the plane that cuts them off. A plane of zeros cuts nothing.
pub type DrawLayer<'a> = (&'a [DrawBatch], Vec4);

pub struct Gpu {
    gl: Arc<glow::Context>,
    /// For faces, lines and dashed lines.
    programs: [glow::Program; 3],
    layout: glow::VertexArray,
}

fn program(gl: &glow::Context, definitions: &str) -> Result<glow::Program, String> {
    let version =
        if gl.version().is_embedded { "300 es\nprecision highp float;" } else { "330 core" };
    unsafe {
        let program = gl.create_program()?;
        for (kind, stage) in [(glow::VERTEX_SHADER, "CORNERS"), (glow::FRAGMENT_SHADER, "PIXELS")] {
            let shader = gl.create_shader(kind)?;
            let code = include_str!("pane.glsl");
            gl.shader_source(
                shader,
                &format!("#version {version}\n#define {stage}\n{definitions}\n{code}"),
            );
            gl.compile_shader(shader);
            if !gl.get_shader_compile_status(shader) {
                return Err(gl.get_shader_info_log(shader));
            }
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        if gl.get_program_link_status(program) {
            Ok(program)
        } else {
            Err(gl.get_program_info_log(program))
        }
    }
}

impl Gpu {
    pub fn new(gl: Arc<glow::Context>) -> Result<Self, String> {
        let [faces, lines, dashed] =
            ["", "#define LINES", "#define LINES\n#define DASHED"].map(|it| program(&gl, it));
        let layout = unsafe { gl.create_vertex_array()? };
        Ok(Self { gl, programs: [faces?, lines?, dashed?], layout })
    }

    pub fn upload(&self, all: impl IntoIterator<Item = Vertices>) -> Vec<DrawBatch> {
        let gl = &self.gl;
        let upload = |Vertices { pass, words }| unsafe {
            let buffer = gl.create_buffer().ok()?;
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(buffer));
            gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&words),
                glow::STATIC_DRAW,
            );
            Some(DrawBatch { gl: gl.clone(), pass, buffer, count: (words.len() / STRIDE) as i32 })
        };
        all.into_iter().filter(|vertices| !vertices.words.is_empty()).filter_map(upload).collect()
    }

    fn draw_batch(&self, batch: &DrawBatch, eye: &Uniforms, size: [i32; 2], section: Vec4) {
        let gl = &self.gl;
        let (kind, depth_test) = match batch.pass {
            Pass::Opaque | Pass::Tint => (0, glow::LEQUAL),
            Pass::Ghost => (0, glow::ALWAYS),
            Pass::VisibleLines => (1, glow::LEQUAL),
            Pass::AllLines => (1, glow::ALWAYS),
            Pass::HiddenLines => (2, glow::GREATER),
        };
        let is_lines = kind > 0;
        let is_opaque = batch.pass == Pass::Opaque;
        unsafe {
            let program = self.programs[kind];
            let uniform = |name| gl.get_uniform_location(program, name);
            gl.use_program(Some(program));
            gl.uniform_matrix_4_f32_slice(
                uniform("view").as_ref(),
                false,
                &eye.view.to_cols_array(),
            );
            gl.uniform_matrix_3_f32_slice(
                uniform("axes").as_ref(),
                false,
                &eye.axes.to_cols_array(),
            );
            gl.uniform_3_f32(uniform("size").as_ref(), size[0] as f32, size[1] as f32, eye.density);
            gl.uniform_4_f32_slice(uniform("section").as_ref(), &section.to_array());
            gl.depth_func(depth_test);
            gl.depth_mask(is_opaque);
            // Opaque faces stand back a little, so that what lies on them wins.
            let setback = f32::from(is_opaque);
            gl.polygon_offset(1.5 * setback, 200.0 * setback);
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(batch.buffer));
            let attributes = [
                (3, glow::FLOAT, 0),
                (3, glow::FLOAT, 12),
                (4, glow::UNSIGNED_BYTE, 24),
                (1, glow::FLOAT, 28),
            ];
            for ((count, format, offset), index) in attributes.into_iter().zip(0..) {
                gl.enable_vertex_attrib_array(index);
                gl.vertex_attrib_pointer_f32(index, count, format, true, 4 * STRIDE as i32, offset);
                // A line is one instance of a strip of four corners.
                gl.vertex_attrib_divisor(index, is_lines.into());
            }
            if is_lines {
                gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, batch.count);
            } else {
                gl.draw_arrays(glow::TRIANGLES, 0, batch.count);
            }
        }
    }

    pub fn draw(&self, canvas: &Canvas, eye: &Uniforms, background: [u8; 3], layers: &[DrawLayer]) {
        let gl = &self.gl;
        let [width, height] = canvas.size;
        let [red, green, blue] = background.map(|channel| f32::from(channel) / 255.0);
        unsafe {
            gl.bind_framebuffer(glow::FRAMEBUFFER, Some(canvas.sampled));
            gl.viewport(0, 0, width, height);
            gl.disable(glow::SCISSOR_TEST);
            for capability in [glow::DEPTH_TEST, glow::BLEND, glow::POLYGON_OFFSET_FILL] {
                gl.enable(capability);
            }
            gl.blend_func_separate(
                glow::SRC_ALPHA,
                glow::ONE_MINUS_SRC_ALPHA,
                glow::ZERO,
                glow::ONE,
            );
            gl.depth_mask(true);
            gl.clear_color(red, green, blue, 1.0);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            gl.bind_vertex_array(Some(self.layout));
            for (batches, section) in layers {
                batches.iter().for_each(|batch| self.draw_batch(batch, eye, canvas.size, *section));
            }
            gl.bind_framebuffer(glow::DRAW_FRAMEBUFFER, Some(canvas.resolved));
            let (colours, exactly) = (glow::COLOR_BUFFER_BIT, glow::NEAREST);
            gl.blit_framebuffer(0, 0, width, height, 0, 0, width, height, colours, exactly);
            gl.bind_framebuffer(glow::FRAMEBUFFER, None);
        }
    }
}
