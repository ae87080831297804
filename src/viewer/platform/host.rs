//! The operating system's window, its OpenGL context, and its events as egui reads them.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::error::Error;
use std::mem::ManuallyDrop;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use egui::{Event, OutputCommand};
use egui_glow::{Painter, glow};
use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextApi, ContextAttributesBuilder, PossiblyCurrentContext, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{Surface, SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowId};

const SIZE: winit::dpi::LogicalSize<u32> = winit::dpi::LogicalSize::new(1400, 860);
/// What egui's own clipboard always holds, so that it reports each paste. The text comes from ours.
const PLACEHOLDER: &str = " ";

thread_local! {
    /// A process can make only one, so it outlives every window.
    static EVENTS: ManuallyDrop<RefCell<Option<EventLoop<()>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Runs graphics code, which reports some failures by panicking; gives the panic's text instead.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| ()));
    let result = catch_unwind(AssertUnwindSafe(work));
    std::panic::set_hook(hook);
    result.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("an unknown error");
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    })
}

#[derive(Default)]
struct Inbox(Vec<(WindowId, WindowEvent)>);

impl ApplicationHandler for Inbox {
    fn resumed(&mut self, _: &ActiveEventLoop) {}

    fn window_event(&mut self, _: &ActiveEventLoop, window: WindowId, event: WindowEvent) {
        self.0.push((window, event));
    }
}

/// The events that have come, without waiting for any.
fn arrived() -> Vec<(WindowId, WindowEvent)> {
    let mut inbox = Inbox::default();
    EVENTS.with(|events| {
        for events in events.borrow_mut().iter_mut() {
            events.pump_app_events(Some(Duration::ZERO), &mut inbox);
        }
    });
    inbox.0
}

/// The fields are dropped in this order, in which each needs those after it.
pub struct Host {
    pub painter: Painter,
    input: egui_winit::State,
    surface: Surface<WindowSurface>,
    context: PossiblyCurrentContext,
    pub window: Window,
    /// The system's, if it has one; and the last text copied, for when it has not.
    clipboard: Option<arboard::Clipboard>,
    copied: String,
    queue: VecDeque<Event>,
    pub is_closed: bool,
}

impl Host {
    fn create(events: &EventLoop<()>, title: &str) -> Result<Self, Box<dyn Error>> {
        let attributes = Window::default_attributes().with_title(title).with_inner_size(SIZE);
        let template =
            ConfigTemplateBuilder::new().with_alpha_size(0).with_depth_size(0).with_stencil_size(0);
        let builder = DisplayBuilder::new().with_window_attributes(Some(attributes));
        let (window, config) = builder.build(events, template, |configs| {
            configs.min_by_key(GlConfig::num_samples).expect("no way to draw")
        })?;
        let window = window.ok_or("no window")?;
        let display = config.display();
        let handle = window.window_handle()?.as_raw();
        let context_for = |api| {
            let attributes =
                ContextAttributesBuilder::new().with_context_api(api).build(Some(handle));
            // The handle is that of `window`, which outlives the context and the surface.
            unsafe { display.create_context(&config, &attributes) }
        };
        let context = context_for(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .or_else(|_| context_for(ContextApi::Gles(Some(Version::new(3, 0)))))?;
        let attributes = window.build_surface_attributes(Default::default())?;
        let surface = unsafe { display.create_window_surface(&config, &attributes)? };
        let context = context.make_current(&surface)?;
        // Waiting for the screen would stop the REPL while the window is hidden.
        _ = surface.set_swap_interval(&context, SwapInterval::DontWait);
        let gl = unsafe {
            glow::Context::from_loader_function_cstr(|name| display.get_proc_address(name))
        };
        let painter = Painter::new(Arc::new(gl), "", None, false)?;
        let mut input = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(painter.max_texture_side()),
        );
        input.set_clipboard_text(PLACEHOLDER.into());
        Ok(Self {
            painter,
            input,
            surface,
            context,
            window,
            clipboard: arboard::Clipboard::new().ok(),
            copied: String::new(),
            queue: VecDeque::new(),
            is_closed: false,
        })
    }

    /// The error says in a few words what is missing.
    pub fn open(title: &str) -> Result<Self, String> {
        EVENTS.with(|events| {
            let mut events = events.borrow_mut();
            let events = match &mut *events {
                Some(events) => events,
                None => {
                    events.insert(contained(EventLoop::new)?.map_err(|_| "there is no display")?)
                }
            };
            let host = contained(|| Self::create(events, title)).ok().and_then(Result::ok);
            host.ok_or("there is no graphics adapter with OpenGL 3.3".into())
        })
    }

    pub fn egui(&self) -> &egui::Context {
        self.input.egui_ctx()
    }

    /// Collects events; gives whether there is a reason to draw.
    pub fn poll(&mut self) -> bool {
        let mut stirred = false;
        for (_, event) in arrived().into_iter().filter(|event| event.0 == self.window.id()) {
            self.is_closed |= matches!(event, WindowEvent::CloseRequested | WindowEvent::Destroyed);
            stirred |= self.input.on_window_event(&self.window, &event).repaint;
        }
        self.queue.extend(self.input.egui_input_mut().events.drain(..));
        stirred || !self.queue.is_empty()
    }

    /// The input of one frame. A button's or a key's event has a frame to itself, so that it acts
    /// where it happened and with the modifiers of that moment, however slow the frames are.
    pub fn input(&mut self, with_events: bool) -> egui::RawInput {
        let acts = |event: &Event| {
            matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. })
        };
        let count = self.queue.iter().position(acts).map_or(self.queue.len(), |at| at.max(1));
        let mut input = self.input.take_egui_input(&self.window);
        input.events = self.queue.drain(..if with_events { count } else { 0 }).collect();
        for event in &mut input.events {
            if let Event::Paste(text) = event {
                let system = self.clipboard.as_mut().map(|it| it.get_text().unwrap_or_default());
                *text = system.unwrap_or(self.copied.clone());
            }
        }
        input
    }

    pub fn present(&mut self, mut output: egui::FullOutput) {
        for command in std::mem::take(&mut output.platform_output.commands) {
            if let OutputCommand::CopyText(text) = command {
                self.clipboard.iter_mut().for_each(|clipboard| _ = clipboard.set_text(&text));
                self.copied = text;
            }
        }
        self.input.handle_platform_output(&self.window, output.platform_output);
        let size: [u32; 2] = self.window.inner_size().into();
        if let [Some(width), Some(height)] = size.map(NonZeroU32::new) {
            self.surface.resize(&self.context, width, height);
        }
        let density = output.pixels_per_point;
        let shapes = self.egui().tessellate(output.shapes, density);
        self.painter.clear(size, [1.0; 4]);
        self.painter.paint_and_update_textures(size, density, &shapes, &mut output.textures_delta);
        _ = self.surface.swap_buffers(&self.context);
    }

    /// Takes the window off the screen at once: nothing will read its events afterwards.
    pub fn close(mut self) {
        self.painter.destroy();
        self.window.set_visible(false);
        drop(self);
        arrived();
    }
}
