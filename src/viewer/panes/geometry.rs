//! One view's geometry on the screen, as one camera or two see it, and the mouse in it.

use egui::{Color32, PointerButton, Pos2, Rect, Response, Sense, Ui};
use egui_glow::Painter;

use super::batches::{PICKED, edge_points};
use super::captions::{self, LABEL, colour, label};
use super::contents::PaneContents;
use super::graph::GraphPane;
use super::grips::{self, Grip, Snap};
use super::hits::Sight;
use super::neighbourhood::NeighbourPane;
use super::shared::{Cached, wheel};
use crate::feature::PlacedHandle;
use crate::picture::{NodeSubject, Tag, palette};
use crate::viewer::eye::Eye;
use crate::viewer::platform::gpu::{Canvas, Gpu};
use crate::viewer::settings::{CameraRole, DisplaySettings};
use crate::viewer::work::picks::{PickedItem, SolidItem};
use crate::viewer::work::{Work, assembly};

/// The picture of one camera.
#[derive(Default)]
struct Viewport {
    canvas: Option<Canvas>,
    /// The eye and the edition of the contents for which the canvas is up to date.
    drawn: Option<(Eye, u64)>,
    grip: Option<Grip>,
}

#[derive(Default)]
pub struct Pane {
    /// The name of its view; empty for a solid with no view open.
    pub view: String,
    pub contents: PaneContents,
    pub graph: GraphPane,
    pub neighbours: NeighbourPane,
    /// Each of its cameras, with its place in this frame.
    pub cameras: Vec<(CameraRole, Response)>,
    viewports: [Viewport; 2],
    handles: Cached<(u64, bool), Vec<PlacedHandle>>,
}

fn subject(tag: &Tag) -> Option<NodeSubject> {
    match &tag.component {
        Some(path) => Some(NodeSubject::Component(path.to_vec())),
        None => tag.feature.map(NodeSubject::Feature),
    }
}

impl Pane {
    pub fn new(view: &str) -> Self {
        Self { view: view.into(), ..Self::default() }
    }

    /// The face under the mouse, and what a click there would pick.
    fn under(
        &self,
        work: &Work,
        eye: &Eye,
        rect: Rect,
        at: Pos2,
    ) -> (Option<Tag>, Option<PickedItem>) {
        let sight = Sight { scene: self.contents.scene(), eye, rect };
        let model = work.state.view(&self.view).ok().map(|view| &view.model);
        let solid = if self.view == assembly::PANE { None } else { work.solid() };
        let pick = |solid| Some(PickedItem::new(&self.view, model, solid, sight.item(solid, at)?));
        (sight.face(at).map(|hit| hit.0.clone()), solid.map(|it| &**it).and_then(pick))
    }

    fn place_handles(&mut self, work: &Work, display: &DisplaySettings) {
        let is_wanted = !display.measuring && work.addition.is_none();
        self.handles.update((work.version, is_wanted), || {
            let selected = work.feature().filter(|(view, _)| is_wanted && *view == self.view);
            let handles =
                selected.and_then(|(view, feature)| Some(work.model(view)?.handles(feature)));
            handles.unwrap_or_default()
        });
    }

    /// A click picks, and selects what it is on. A right click keeps the picks if it is on one.
    fn click(&self, response: &Response, at: Pos2, work: &mut Work, display: &DisplaySettings) {
        let (tag, pick) = self.under(work, display.eye(), response.rect, at);
        let named = pick.iter().flat_map(|pick| pick.names.first()).map(|face| face.feature);
        let chosen = tag.as_ref().and_then(subject).or(named.map(NodeSubject::Feature).next());
        let adds = response.ctx.input(|input| input.modifiers.command || input.modifiers.shift);
        let is_known =
            pick.iter().any(|new| work.picks.items.iter().any(|old| old.item == new.item));
        work.addition = None;
        if !(display.measuring || adds) || response.secondary_clicked() {
            work.select(&self.view, chosen);
        }
        if !(response.secondary_clicked() && is_known) {
            let completes = display.measuring && work.picks.items.len() == 1 && pick.is_some();
            work.pick(pick, adds || completes);
        }
    }

    /// Takes the mouse in one camera: a handle if it is on one, and otherwise the eye or the picks.
    fn take_mouse(
        &mut self,
        ui: &Ui,
        number: usize,
        work: &mut Work,
        display: &mut DisplaySettings,
    ) {
        let (role, response) = self.cameras[number].clone();
        let rect = response.rect;
        let (pointer, shift) = ui.input(|input| (input.pointer.clone(), input.modifiers.shift));
        let Some(at) = pointer.latest_pos() else { return };
        if pointer.any_pressed() && response.hovered() {
            display.active = role;
        }
        let eye = &mut display.eyes[role as usize];
        let grip = &mut self.viewports[number].grip;
        let is_taken = pointer.primary_pressed() && response.hovered();
        if let Some((_, feature)) = work.feature().filter(|_| is_taken) {
            let knobs = grips::knobs(&self.handles.1, eye, rect);
            *grip = grips::under(&knobs, at).map(|knob| Grip::new(knob, feature, at));
        }
        match grip {
            Some(grip) if pointer.primary_down() => {
                if response.drag_delta() != egui::Vec2::ZERO {
                    grip.follow(
                        at,
                        (eye, rect),
                        if shift { Snap::Off } else { display.snap },
                        work,
                    );
                }
            }
            Some(_) => *grip = None,
            None if response.clicked() || response.secondary_clicked() => {
                self.click(&response, at, work, display);
            }
            None if response.dragged_by(PointerButton::Primary) && !shift => {
                eye.orbit(response.drag_delta())
            }
            None if response.dragged() => eye.pan(response.drag_delta()),
            None => {
                wheel(ui, &response).into_iter().for_each(|(factor, about)| eye.zoom(factor, about))
            }
        }
    }

    /// Lays its cameras out in a rectangle, and takes the mouse in each.
    pub fn interact(
        &mut self,
        ui: &Ui,
        rect: Rect,
        work: &mut Work,
        display: &mut DisplaySettings,
    ) {
        let first =
            if self.view == assembly::PANE { CameraRole::Assembly } else { CameraRole::Part };
        let mut places = vec![(first, rect)];
        if display.doubled.contains(&self.view) {
            let middle = rect.center().y.round();
            places = vec![
                (first, rect.with_max_y(middle)),
                (CameraRole::Second, rect.with_min_y(middle + 1.0)),
            ];
        }
        let sensed = |(role, rect): (CameraRole, Rect)| {
            let id = egui::Id::new(("pane", &self.view, role as usize));
            (role, ui.interact(rect, id, Sense::CLICK | Sense::DRAG))
        };
        self.cameras = places.into_iter().map(sensed).collect();
        self.place_handles(work, display);
        (0..self.cameras.len()).for_each(|number| self.take_mouse(ui, number, work, display));
    }

    /// Lets go of a handle without another step.
    pub fn release(&mut self) {
        self.viewports.iter_mut().for_each(|viewport| viewport.grip = None);
    }

    /// Draws the geometry into each canvas that is out of date, and puts them on the screen.
    pub fn render(&mut self, ui: &Ui, painter: &mut Painter, gpu: &Gpu, display: &DisplaySettings) {
        let density = ui.pixels_per_point();
        for (viewport, (role, Response { rect, .. })) in
            self.viewports.iter_mut().zip(&self.cameras)
        {
            let size =
                [rect.width(), rect.height()].map(|it| ((it * density).round() as i32).max(1));
            if let Some(outgrown) = viewport.canvas.take_if(|canvas| canvas.size != size) {
                painter.free_texture(outgrown.texture);
            }
            if viewport.canvas.is_none() {
                viewport.canvas = Canvas::new(painter, size).ok();
                viewport.drawn = None;
            }
            let Some(canvas) = &viewport.canvas else { continue };
            let wanted = (display.eyes[*role as usize], self.contents.edition);
            if viewport.drawn.replace(wanted) != Some(wanted) {
                self.contents.draw(gpu, canvas, &wanted.0, density);
            }
            // OpenGL's rows run upwards.
            let whole = Rect::from_min_max(Pos2::new(0.0, 1.0), Pos2::new(1.0, 0.0));
            ui.painter().image(canvas.texture, *rect, whole, Color32::WHITE);
        }
    }

    pub fn close(self, painter: &mut Painter) {
        let canvases = self.viewports.into_iter().filter_map(|viewport| viewport.canvas);
        canvases.for_each(|canvas| painter.free_texture(canvas.texture));
    }

    /// Names what is under the mouse, and marks it if it is an edge.
    fn point_out(&self, ui: &Ui, rect: Rect, at: Pos2, work: &Work, eye: &Eye) {
        let (tag, pick) = self.under(work, eye, rect, at);
        if let Some(PickedItem { item: SolidItem::Edge(edge), .. }) = pick
            && let Some(solid) = work.solid()
        {
            let points = edge_points(solid, edge).into_iter().map(|point| eye.project(rect, point));
            ui.painter_at(rect).line(points.collect(), (2.5, colour(PICKED)));
        }
        if let Some(name) = captions::name(tag.as_ref(), pick.as_ref(), work) {
            label(ui, rect, at, name, LABEL);
        }
    }

    fn annotate_camera(
        &self,
        ui: &Ui,
        response: &Response,
        grip: Option<&Grip>,
        work: &Work,
        eye: &Eye,
    ) {
        let rect = response.rect;
        let is_free = !response.dragged() && !egui::Popup::is_any_open(ui.ctx());
        let pointer = response.hover_pos().filter(|_| is_free);
        captions::axes(ui, rect, eye);
        if work.picks.items.last().is_some_and(|pick| pick.view == self.view) {
            captions::dimensions(ui, rect, eye, work);
        }
        let knobs = grips::knobs(&self.handles.1, eye, rect);
        let hot = match grip {
            Some(grip) => knobs.iter().find(|knob| knob.handle.name == grip.handle.name),
            None => pointer.and_then(|pointer| grips::under(&knobs, pointer)),
        };
        let feature = work.feature().map(|(_, feature)| feature);
        if let Some(feature) = feature {
            let painter = ui.painter_at(rect);
            let is_hot = |knob| hot.is_some_and(|hot| std::ptr::eq(hot, knob));
            let shown = || knobs.iter().filter(|&knob| grip.is_none() || is_hot(knob));
            shown().for_each(|knob| knob.draw_stem(&painter, feature));
            shown().for_each(|knob| knob.draw(&painter, feature, eye, is_hot(knob)));
        }
        let Some(at) = response.interact_pointer_pos().or(pointer) else { return };
        let cost = work.state.views.iter().find_map(|view| {
            Some(format!("{} would {}", view.spec.name, work.costs(&view.spec.name).first()?))
        });
        let warning = match work.violations().first() {
            Some(wrong) => Some((wrong.message.clone(), colour(palette::INVALID))),
            None => cost.map(|cost| (cost, captions::COSTLY)),
        };
        match (grip, hot.zip(feature), warning) {
            (Some(grip), _, Some((text, ink))) => {
                label(ui, rect, at, format!("{}\n{text}", grip.caption()), ink);
            }
            (Some(grip), _, None) => label(ui, rect, at, grip.caption(), LABEL),
            (None, Some((knob, feature)), _) => {
                label(ui, rect, at, grips::caption(knob.handle, feature), LABEL);
            }
            _ => pointer.into_iter().for_each(|at| self.point_out(ui, rect, at, work, eye)),
        }
    }

    /// Draws the title, the axes, the handles and the label at the mouse.
    pub fn annotate(&mut self, ui: &Ui, work: &Work, display: &DisplaySettings) {
        self.place_handles(work, display);
        for (viewport, (role, response)) in self.viewports.iter().zip(&self.cameras) {
            if *role != CameraRole::Second {
                captions::title(ui, response.rect, &self.view, work, self.contents.fault.as_ref());
            }
            let eye = &display.eyes[*role as usize];
            self.annotate_camera(ui, response, viewport.grip.as_ref(), work, eye);
        }
    }
}
