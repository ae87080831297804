//! The open window: its parts, and one frame of it.

use std::collections::BTreeSet;
use std::time::Duration;

use kiss3d::egui::{self, Rect, Ui};

use super::eye::Eye;
use super::gpu::Gpu;
use super::grips::Snap;
use super::host::{Host, contained};
use super::panes::geometry::Pane;
use super::settings::DisplaySettings;
use super::work::Work;
use super::{assembly, bars, sidebar};
use crate::geometry::{Bounds, Vec3};
use crate::picture::{Camera, Look, Technique};
use crate::script::api::window::{Desk, Exhibit};

/// How long a turn with nothing to do waits.
const PAUSE: Duration = Duration::from_millis(8);
/// The share of a pane's height that its graph takes.
const GRAPH: f32 = 0.3;
const GUTTER: f32 = 2.0;

pub struct App {
    pub work: Work,
    display: DisplaySettings,
    panes: Vec<Pane>,
    gpu: Gpu,
    host: Host,
    /// The version of the work that the last frame started with.
    drawn: Option<u64>,
    /// egui lays out by the sizes of the frame before, so a change takes one frame more.
    unsettled: bool,
    /// Whether the last frame gave the keys to a field or a menu.
    typing: bool,
}

fn title(work: &Work) -> String {
    format!("moonmill {}", work.title()).trim().into()
}

fn style(context: &egui::Context) {
    // Time is told frame by frame, so a slow frame would turn a click into a drag.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    context.set_theme(egui::Theme::Light);
    context.all_styles_mut(|style| {
        // Whatever moves by itself would have to be drawn.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.interaction.selectable_labels = false;
        style.spacing.button_padding = egui::vec2(8.0, 3.0);
        style.visuals.panel_fill = egui::Color32::from_rgb(0xee, 0xf0, 0xf3);
        style.visuals.widgets.noninteractive.fg_stroke.color = super::panes::captions::LABEL;
        style.visuals.widgets.inactive.weak_bg_fill = egui::Color32::from_rgb(0xdd, 0xe1, 0xe6);
    });
}

impl App {
    pub fn open(exhibit: Exhibit, desk: Desk) -> Result<Self, String> {
        let given = exhibit.style.clone();
        let work = Work::new(exhibit, desk);
        let host = Host::open(&title(&work))?;
        style(host.window.egui_context());
        let mut display = DisplaySettings {
            eyes: [Eye::default(); 2],
            camera: Camera { model: Some(Technique::ShadedVisible), ..Camera::default() },
            look: Look::default(),
            apart: false,
            graph: true,
            snap: Snap::Auto,
            hidden: BTreeSet::new(),
            fit: true,
        };
        display.look_from(display.camera.from);
        display.restyle(given);
        let gpu = contained(Gpu::new)?;
        Ok(Self {
            work,
            display,
            panes: Vec::new(),
            gpu,
            host,
            drawn: None,
            unsettled: true,
            typing: false,
        })
    }

    /// The eye stays where it is if this is a new state of the same thing.
    pub fn show(&mut self, exhibit: Exhibit, desk: Desk) -> &mut Self {
        let before = title(&self.work);
        self.display.restyle(exhibit.style.clone());
        self.work.replace(exhibit, desk);
        self.display.fit |= title(&self.work) != before;
        self.host.window.set_title(&title(&self.work));
        self
    }

    /// Gives whether the window is to stay open.
    pub fn turn(&mut self, print: &mut dyn FnMut(&str)) -> bool {
        let stirred = self.host.poll() || self.host.window.egui_context().has_requested_repaint();
        self.work.refresh();
        let changed = stirred || self.drawn != Some(self.work.version);
        if std::mem::replace(&mut self.unsettled, changed) || changed {
            self.draw();
        } else {
            std::thread::sleep(PAUSE);
        }
        self.work.unprinted.drain(..).for_each(|line| print(&line));
        !self.host.window.should_close()
    }

    pub fn draw(&mut self) {
        self.work.refresh();
        self.drawn = Some(self.work.version);
        let mut ui = self.host.begin();
        if !self.typing && bars::keys(&ui, &mut self.work, &mut self.display) {
            self.panes.iter_mut().for_each(Pane::release);
        }
        bars::toolbar(&mut ui, &mut self.work, &mut self.display);
        bars::status(&mut ui, &mut self.work);
        sidebar::show(&mut ui, &mut self.work, &self.display.look);
        bars::fault(&mut ui, &self.work);
        if std::mem::take(&mut self.work.turned) {
            self.display.eyes[0].refit();
        }
        self.choose_panes();
        self.show_panes(&ui, ui.available_rect_before_wrap());
        bars::question(&ui, &mut self.work);
        self.typing = ui.ctx().text_edit_focused() || egui::Popup::is_any_open(ui.ctx());
        self.host.present();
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
        old.into_iter().for_each(|pane| pane.close(&mut self.host.window));
    }

    fn show_panes(&mut self, ui: &Ui, area: Rect) {
        let Self { work, display, panes, gpu, host, .. } = self;
        ui.painter().rect_filled(area, 0.0, egui::Color32::from_gray(0xc8));
        let width = ((area.width() + GUTTER) / panes.len() as f32).floor().max(2.0 * GUTTER);
        let graph = if display.graph { (area.height() * GRAPH).round() } else { 0.0 };
        let size = egui::vec2(width - GUTTER, (area.height() - graph).floor().max(1.0));
        let mut responses = Vec::new();
        for (pane, number) in panes.iter_mut().zip(0_u16..) {
            let corner = area.min.round() + egui::vec2(f32::from(number) * width, 0.0);
            let rect = Rect::from_min_size(corner, size);
            let eye = &mut display.eyes[pane.eye()];
            responses.push(pane.interact(ui, rect, work, eye, display.snap));
            if display.graph {
                let below =
                    Rect::from_x_y_ranges(rect.x_range(), rect.bottom() + 1.0..=area.bottom());
                pane.graph.show(ui, below, &pane.view, work, &display.look);
            }
        }
        panes.iter_mut().for_each(|pane| pane.prepare(work, display));
        if std::mem::take(&mut display.fit) {
            display.eyes.iter_mut().for_each(Eye::refit);
            panes.iter_mut().for_each(|pane| pane.graph.fit());
        }
        for (number, eye) in display.eyes.iter_mut().enumerate() {
            let seen = panes.iter().filter(|pane| pane.eye() == number);
            eye.keep_fitted(seen.fold(Bounds::EMPTY, |all, pane| all.union(pane.bounds)), size);
        }
        for (pane, response) in panes.iter_mut().zip(&responses) {
            let eye = &display.eyes[pane.eye()];
            pane.render(ui, (&mut host.window, gpu), work, eye, display);
            pane.annotate(ui, response, work, eye);
        }
    }

    pub fn pixel(&self, point: Vec3, view: Option<&str>) -> Option<[f32; 2]> {
        let pane = self.panes.iter().find(|pane| view.is_none_or(|view| pane.view == view))?;
        let at = self.display.eyes[pane.eye()].project(pane.rect?, point);
        Some((at * self.host.window.scale_factor() as f32).into())
    }

    pub fn close(self) {
        let Self { panes, gpu, host, .. } = self;
        drop((panes, gpu));
        host.close();
    }
}
