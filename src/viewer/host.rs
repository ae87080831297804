//! The operating system's window, and its events as egui reads them.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};

use kiss3d::context::Context;
use kiss3d::egui::{self, Event, Modifiers, PointerButton, Pos2};
use kiss3d::event::{Action, Key, MouseButton, WindowEvent};
use kiss3d::window::{CanvasSetup, NumSamples, Window};

const SIZE: [u32; 2] = [1400, 860];
/// What kiss3d reports for one notch of a mouse wheel, and how many points that scrolls.
const NOTCH: [f32; 2] = [10.0, 40.0];

/// Hands egui the events of one frame. kiss3d's own feed is a frame late, drops the modifiers, and
/// puts a click where the mouse is by then, which misses a handle whenever a frame is slow.
#[derive(Default)]
struct Feed(Vec<Event>);

impl egui::Plugin for Feed {
    fn debug_name(&self) -> &'static str {
        "feed"
    }

    fn input_hook(&mut self, _: &egui::Context, input: &mut egui::RawInput) {
        input.events = std::mem::take(&mut self.0);
    }
}

pub struct Host {
    pub window: Window,
    queue: VecDeque<Event>,
    pointer: Pos2,
    modifiers: Modifiers,
    /// Whether the window has changed in a way that egui has no event for.
    disturbed: bool,
}

/// Runs graphics code, which reports every failure by panicking; gives the panic's text instead.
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

fn key(key: Key) -> Option<egui::Key> {
    let name = format!("{key:?}");
    match key {
        Key::Back => Some(egui::Key::Backspace),
        Key::NumpadEnter => Some(egui::Key::Enter),
        _ => egui::Key::from_name(name.trim_start_matches("Key").trim_start_matches("Numpad")),
    }
}

impl Host {
    /// The error says in a few words what is missing.
    pub fn open(title: &str) -> Result<Self, String> {
        let setup = CanvasSetup { samples: NumSamples::One, ..CanvasSetup::default() };
        let open = || pollster::block_on(Window::new_with_setup(title, SIZE[0], SIZE[1], setup));
        let window = contained(open).map_err(|panic| match panic {
            _ if panic.contains("event loop") => "there is no display".into(),
            _ if panic.contains("adapter") => "there is no graphics adapter".into(),
            other => other,
        })?;
        // Some of kiss3d's caches outlive its device, and would break the next window. Counting
        // one window too many keeps the device.
        Context::increment_window_count();
        // Nor may the device go with the thread: wgpu needs thread-local state to drop it.
        std::mem::forget(Context::get());
        window.egui_context().add_plugin(Feed::default());
        let queue = VecDeque::new();
        let modifiers = Modifiers::NONE;
        Ok(Self { window, queue, pointer: Pos2::ZERO, modifiers, disturbed: true })
    }

    /// Modifiers are followed key by key, since events carry those that hold after a whole batch.
    fn press(&mut self, pressed_key: Key, pressed: bool) -> Option<Event> {
        let held = &mut self.modifiers;
        match pressed_key {
            Key::LShift | Key::RShift => held.shift = pressed,
            Key::LAlt | Key::RAlt => held.alt = pressed,
            Key::LControl | Key::RControl | Key::LWin | Key::RWin => held.command = pressed,
            other => {
                let key = key(other)?;
                let modifiers = *held;
                return Some(Event::Key {
                    key,
                    physical_key: None,
                    pressed,
                    repeat: false,
                    modifiers,
                });
            }
        }
        Some(Event::ModifiersChanged(*held))
    }

    fn translate(&mut self, event: WindowEvent) -> Option<Event> {
        let modifiers = self.modifiers;
        Some(match event {
            WindowEvent::CursorPos(x, y, _) => {
                self.pointer = Pos2::new(x as f32, y as f32) / self.window.scale_factor() as f32;
                Event::PointerMoved(self.pointer)
            }
            WindowEvent::MouseButton(button, action, _) => {
                let button = match button {
                    MouseButton::Button1 => PointerButton::Primary,
                    MouseButton::Button2 => PointerButton::Secondary,
                    MouseButton::Button3 => PointerButton::Middle,
                    _ => return None,
                };
                let pressed = action == Action::Press;
                Event::PointerButton { pos: self.pointer, button, pressed, modifiers }
            }
            WindowEvent::Scroll(x, y, _) => Event::MouseWheel {
                unit: egui::MouseWheelUnit::Point,
                delta: egui::vec2(x as f32, y as f32) * NOTCH[1] / NOTCH[0],
                phase: egui::TouchPhase::Move,
                modifiers: Modifiers::NONE,
            },
            WindowEvent::Char(typed) if !typed.is_control() && !modifiers.command => {
                Event::Text(typed.into())
            }
            WindowEvent::Key(key, action, _) => self.press(key, action == Action::Press)?,
            WindowEvent::Close => {
                self.window.close();
                return None;
            }
            _ => {
                self.disturbed = true;
                return None;
            }
        })
    }

    /// Collects events; gives whether there is a reason to draw.
    pub fn poll(&mut self) -> bool {
        self.window.canvas_mut().poll_events();
        for mut event in self.window.events().iter() {
            event.inhibited = true;
            let translated = self.translate(event.value);
            self.queue.extend(translated);
        }
        std::mem::take(&mut self.disturbed) || !self.queue.is_empty()
    }

    /// Starts a frame. A button's event has one to itself, so that it acts where it happened.
    pub fn begin(&mut self) -> egui::Ui {
        let acts = |event: &Event| {
            matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. })
        };
        let count = self.queue.iter().position(acts).map_or(self.queue.len(), |at| at.max(1));
        let context = self.window.egui_context().clone();
        context.with_plugin(|feed: &mut Feed| feed.0 = self.queue.drain(..count).collect());
        self.window.draw_ui(|_| ());
        // egui's own idea of the size is wrong in the frame after a change of scale.
        let size = egui::vec2(self.window.width() as f32, self.window.height() as f32);
        let area = egui::Rect::from_min_size(Pos2::ZERO, size / self.window.scale_factor() as f32);
        let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background());
        egui::Ui::new(context.clone(), egui::Id::new("root"), whole.max_rect(area))
    }

    pub fn present(&mut self) {
        // Rendering reads the events that have come meanwhile, so they are taken first.
        self.disturbed |= self.poll();
        pollster::block_on(self.window.render(None, None, None, None, None, None));
    }

    /// Takes the window off the screen at once: nothing will read its events afterwards.
    pub fn close(mut self) {
        self.window.hide();
        self.poll();
    }
}
