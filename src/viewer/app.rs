//! The open window: its parts, and one frame of it.

use std::sync::Arc;
use std::time::Duration;

use egui::{Color32, Rect, Ui};

use super::eye::Eye;
use super::panels::{Panels, context, keys, tools, widgets};
use super::panes::captions::LABEL;
use super::panes::geometry::Pane;
use super::platform::gpu::Gpu;
use super::platform::host::Host;
use super::settings::{CameraRole, DisplaySettings, GraphStyle};
use super::work::{Work, assembly};
use crate::geometry::{Bounds, Vec3};
use crate::picture::Camera;
use crate::script::api::window::{Desk, Exhibit};

/// How long a turn with nothing to do waits.
const PAUSE: Duration = Duration::from_millis(8);
/// The heights that the graphs start with, in points: of neighbours, and of whole graphs.
const GRAPH_HEIGHTS: [f32; 2] = [132.0, 240.0];
const GUTTER: f32 = 2.0;

/// The fields are dropped in this order, so that what OpenGL holds goes before its context.
pub struct App {
    pub work: Work,
    pub display: DisplaySettings,
    panels: Panels,
    panes: Vec<Pane>,
    gpu: Gpu,
    host: Host,
    /// The version of the work that the last frame started with.
    drawn: Option<u64>,
    /// egui lays out by the sizes of the frame before, so a change takes one frame more.
    unsettled: bool,
    /// Whether the last frame gave the keys to a field, a menu or a dialog.
    typing: bool,
}

fn title(work: &Work) -> String {
    format!("moonmill {}", work.title()).trim().into()
}

fn style(context: &egui::Context) {
    context.options_mut(|options| {
        // Time is told frame by frame, so a slow frame would turn a click into a drag.
        options.input_options.max_click_duration = f64::INFINITY;
        // A frame acts on the model, so it must not be run twice.
        options.max_passes = std::num::NonZeroUsize::MIN;
    });
    let mut fonts = egui::FontDefinitions::default();
    fonts
        .font_data
        .insert("noto".into(), Arc::new(egui::FontData::from_static(notosans::REGULAR_TTF)));
    fonts.families.entry(egui::FontFamily::Proportional).or_default().insert(0, "noto".into());
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Light);
    context.all_styles_mut(|style| {
        // Whatever moves by itself would have to be drawn.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.interaction.selectable_labels = false;
        style.spacing.button_padding = egui::vec2(8.0, 3.0);
        style.spacing.interact_size.y = 24.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.visuals.panel_fill = Color32::from_rgb(0xee, 0xf0, 0xf3);
        style.visuals.weak_text_color = Some(Color32::from_gray(0x68));
        style.visuals.widgets.noninteractive.fg_stroke.color = LABEL;
        style.visuals.widgets.inactive.fg_stroke.color = LABEL;
        style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(0xdd, 0xe1, 0xe6);
        style.visuals.widgets.inactive.bg_fill = Color32::from_rgb(0xcc, 0xd1, 0xd8);
    });
}

impl App {
    pub fn open(exhibit: Exhibit, desk: Desk) -> Result<Self, String> {
        let mut display = DisplaySettings::new();
        display.restyle(exhibit.style.clone());
        let work = Work::new(exhibit, desk);
        let host = Host::open(&title(&work))?;
        style(host.egui());
        Ok(Self {
            work,
            display,
            panels: Panels::default(),
            panes: Vec::new(),
            gpu: Gpu::new(host.painter.gl().clone())?,
            host,
            drawn: None,
            unsettled: true,
            typing: false,
        })
    }

    /// The eye and the section stay where they are if this is a new state of the same thing.
    pub fn show(&mut self, exhibit: Exhibit, desk: Desk) -> &mut Self {
        let before = title(&self.work);
        let style = exhibit.style.clone();
        self.work.replace(exhibit, desk);
        if title(&self.work) != before {
            self.display.fit = true;
            self.display.aim = true;
            self.display.section = None;
        }
        self.display.visibility.clear();
        self.display.restyle(style);
        self.host.window.set_title(&title(&self.work));
        self
    }

    /// Gives whether the window is to stay open.
    pub fn turn(&mut self, print: &mut dyn FnMut(&str)) -> bool {
        let stirred = self.host.poll() || self.host.egui().has_requested_repaint();
        self.work.refresh();
        let changed = stirred || self.drawn != Some(self.work.version);
        if std::mem::replace(&mut self.unsettled, changed) || changed {
            self.draw();
        } else {
            std::thread::sleep(PAUSE);
        }
        if self.work.queued.is_some() {
            // This frame closes the menu and says what runs. Later events wait for the result.
            self.frame(false);
            self.work.run_queued();
        }
        self.work.unprinted.drain(..).for_each(|line| print(&line));
        !self.host.is_closed
    }

    pub fn draw(&mut self) {
        self.frame(true);
    }

    fn frame(&mut self, with_events: bool) {
        self.work.refresh();
        self.drawn = Some(self.work.version);
        let context = self.host.egui().clone();
        let output = context.run_ui(self.host.input(with_events), |ui| self.lay_out(ui));
        self.host.present(output);
    }

    fn lay_out(&mut self, ui: &mut Ui) {
        widgets::forget_controls(ui.ctx());
        let Self { work, display, panels, .. } = self;
        if !self.typing && keys::act(ui, work, display, &mut panels.files) {
            self.panes.iter_mut().for_each(Pane::release);
        }
        panels.surround(ui, work, display);
        if std::mem::take(&mut work.turned) {
            display.eyes[CameraRole::Part as usize].refit();
            display.visibility.retain(|pane, _| pane == assembly::PANE);
        }
        self.choose_panes();
        self.show_graphs(ui);
        let area = ui.available_rect_before_wrap();
        self.show_geometry(ui, area);
        tools::show(ui, area, &mut self.work, &mut self.display);
        self.panels.overlay(ui, &mut self.work, &self.display);
        self.typing = ui.ctx().text_edit_focused()
            || egui::Popup::is_any_open(ui.ctx())
            || self.panels.files.is_some();
    }

    /// Keeps one pane for the assembly, and one for each view that is to be seen.
    fn choose_panes(&mut self) {
        let open = || self.work.state.views.iter().map(|view| &view.spec.name[..]);
        let mut views: Vec<_> =
            open().filter(|view| !self.display.hidden.contains(*view)).collect();
        match &self.work.assembled {
            Some(_) => views.insert(0, assembly::PANE),
            None if views.is_empty() => views.push(""),
            None => {}
        }
        let mut old = std::mem::take(&mut self.panes);
        for view in views {
            let known = old.iter().position(|pane| pane.view == view);
            self.panes.push(known.map_or_else(|| Pane::new(view), |index| old.remove(index)));
        }
        old.into_iter().for_each(|pane| pane.close(&mut self.host.painter));
    }

    /// Divides an area among the panes, with a line between them.
    fn columns(&self, ui: &Ui, area: Rect) -> Vec<Rect> {
        ui.painter().rect_filled(area, 0.0, Color32::from_gray(0xc8));
        let width = ((area.width() + GUTTER) / self.panes.len() as f32).floor().max(2.0 * GUTTER);
        let size = egui::vec2(width - GUTTER, area.height().floor().max(4.0));
        let corner = |number: usize| area.min.round() + egui::vec2(number as f32 * width, 0.0);
        (0..self.panes.len()).map(|number| Rect::from_min_size(corner(number), size)).collect()
    }

    fn show_graphs(&mut self, ui: &mut Ui) {
        if !self.display.graph || self.panes.iter().all(|pane| pane.view.is_empty()) {
            return;
        }
        let is_whole = self.display.graph_style == GraphStyle::Whole;
        let kind = usize::from(is_whole || self.work.assembled.is_some());
        let panel = egui::Panel::bottom(egui::Id::new(("graphs", kind))).frame(egui::Frame::NONE);
        let tallest = (0.7 * ui.available_height()).max(60.0);
        panel.resizable(true).default_size(GRAPH_HEIGHTS[kind]).size_range(60.0..=tallest).show(
            ui,
            |ui| {
                let (area, _) = ui.allocate_exact_size(ui.available_size(), egui::Sense::empty());
                for (rect, pane) in self.columns(ui, area).into_iter().zip(&mut self.panes) {
                    ui.painter().rect_filled(rect, 0.0, Color32::WHITE);
                    if is_whole || pane.view == assembly::PANE {
                        pane.graph.show(ui, rect, &pane.view, &mut self.work, &self.display.look);
                    } else {
                        let look = self.panels.list.look(&pane.view).unwrap_or(&self.display.look);
                        pane.neighbours.show(ui, rect, &pane.view, &mut self.work, look);
                    }
                }
            },
        );
    }

    /// Fits each camera that is to be fitted to the smallest of its panes.
    fn fit(&mut self) {
        let Self { display, panes, .. } = self;
        if std::mem::take(&mut display.aim) {
            let scene = panes[0].contents.scene();
            display.active = CameraRole::Part;
            display.look_from(scene.best_viewpoint(Camera::default().from, Vec3::Z, Vec3::ZERO));
        }
        if std::mem::take(&mut display.fit) {
            display.eyes.iter_mut().for_each(Eye::refit);
            panes.iter_mut().for_each(|pane| pane.graph.fit());
        }
        for (number, eye) in display.eyes.iter_mut().enumerate() {
            let mut bounds = Bounds::EMPTY;
            let mut size = egui::Vec2::INFINITY;
            for pane in panes.iter() {
                for (_, response) in pane.cameras.iter().filter(|it| it.0 as usize == number) {
                    bounds = bounds.union(pane.contents.bounds);
                    size = size.min(response.rect.size());
                }
            }
            eye.keep_fitted(bounds, size);
        }
        display.bounds = panes[0].contents.bounds;
        display.section = display.section.map(|section| section.through(display.bounds));
    }

    fn show_geometry(&mut self, ui: &Ui, area: Rect) {
        for (rect, pane) in self.columns(ui, area).into_iter().zip(&mut self.panes) {
            pane.interact(ui, rect, &mut self.work, &mut self.display);
            for (_, response) in &pane.cameras {
                let offered = &mut self.panels.offered;
                context::in_pane(response, &pane.view, offered, &mut self.work, &mut self.display);
            }
        }
        for pane in &mut self.panes {
            pane.contents.prepare(&pane.view, &self.work, &self.display, &self.gpu);
        }
        self.fit();
        for pane in &mut self.panes {
            pane.render(ui, &mut self.host.painter, &self.gpu, &self.display);
            pane.annotate(ui, &self.work, &self.display);
        }
    }

    fn in_pixels(&self, at: egui::Pos2) -> [f32; 2] {
        (at * self.host.egui().pixels_per_point()).into()
    }

    pub fn pixel(&self, point: Vec3, view: Option<&str>) -> Option<[f32; 2]> {
        let pane = self.panes.iter().find(|pane| view.is_none_or(|view| pane.view == view))?;
        let (role, response) = pane.cameras.first()?;
        Some(self.in_pixels(self.display.eyes[*role as usize].project(response.rect, point)))
    }

    pub fn control(&self, text: &str) -> Option<[f32; 2]> {
        widgets::find_control(self.host.egui(), text).map(|at| self.in_pixels(at))
    }

    pub fn close(self) {
        let Self { panes, gpu, host, .. } = self;
        drop((panes, gpu));
        host.close();
    }
}
