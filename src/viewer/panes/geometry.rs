//! One view's geometry: the model, the overlay of the selection and the preview, and the mouse.

use kiss3d::egui::{self, Color32, PointerButton, Pos2, Rect, Response, Sense, Ui};
use kiss3d::window::Window;

use super::captions::{self, LABEL, colour, label};
use super::graph::GraphPane;
use super::shared::{Cached, wheel};
use crate::feature::{FeatureId, PlacedHandle, Refusal};
use crate::geometry::Bounds;
use crate::picture::{Camera, Colour, Look, NodeSubject, Scene, Tag, Technique, palette};
use crate::viewer::assembly;
use crate::viewer::batches::{self, Highlights};
use crate::viewer::eye::Eye;
use crate::viewer::gpu::{Canvas, DrawBatch, Gpu};
use crate::viewer::grips::{self, Grip, Snap};
use crate::viewer::settings::DisplaySettings;
use crate::viewer::work::Work;

const BACKGROUND: Colour = [0xf7, 0xf8, 0xfa];
const SELECTED: Colour = [0x1e, 0x78, 0xff];
const MOVED: Colour = [0x00, 0xb3, 0x9b];

#[derive(Default)]
pub struct Pane {
    /// The name of its view; empty for a solid with no view open.
    pub view: String,
    pub rect: Option<Rect>,
    pub bounds: Bounds,
    pub graph: GraphPane,
    scene: Cached<(u64, Vec<NodeSubject>), Scene>,
    /// Why there is no scene.
    fault: Option<Refusal>,
    model: Cached<[Technique; 3], Vec<DrawBatch>>,
    overlay: Cached<u64, Vec<DrawBatch>>,
    handles: Cached<u64, Vec<PlacedHandle>>,
    canvas: Option<Canvas>,
    /// The eye for which the canvas is up to date.
    drawn: Option<Eye>,
    grip: Option<Grip>,
}

impl Pane {
    pub fn new(view: &str) -> Self {
        Self { view: view.into(), ..Self::default() }
    }

    fn selected(&self, work: &Work) -> Vec<FeatureId> {
        let here = work.selection.as_ref().is_some_and(|selection| selection.view == self.view);
        if here { work.selected_features() } else { Vec::new() }
    }

    /// Which of the display's eyes it is seen by.
    pub fn eye(&self) -> usize {
        usize::from(self.view == assembly::PANE)
    }

    fn scene(
        view: &str,
        work: &Work,
        look: &Look,
        apart: &[NodeSubject],
    ) -> Result<Scene, Refusal> {
        if let Some(assembled) = work.assembly_in(view) {
            return assembled.scene(look, apart.first());
        }
        let ids = apart
            .iter()
            .filter_map(|it| if let NodeSubject::Feature(id) = it { Some(*id) } else { None });
        let look = Look { selected: (!apart.is_empty()).then(|| ids.collect()), ..look.clone() };
        match work.state.view(view) {
            Ok(view) => Scene::of_view(&work.state, view, &look),
            Err(_) => Scene::of_solid(&work.state.boundary()?.shell, &look),
        }
    }

    /// Brings the scene up to date, which gives the pane its bounds.
    pub fn prepare(&mut self, work: &Work, display: &DisplaySettings) {
        let mut apart: Vec<_> = self.selected(work).into_iter().map(NodeSubject::Feature).collect();
        apart.extend(work.assembly_in(&self.view).and_then(|assembled| assembled.selected.clone()));
        // A connection's features lie inside the assembly, where only lines let them be seen.
        apart.retain(|subject| display.apart || matches!(subject, NodeSubject::Connection(_)));
        let remade = self.scene.update((work.generation, apart.clone()), || {
            let scene = Self::scene(&self.view, work, &display.look, &apart);
            self.fault = scene.as_ref().err().cloned();
            scene.unwrap_or_default()
        });
        if remade {
            self.bounds = self.scene.1.bounds();
            self.model = Cached::default();
            self.overlay = Cached::default();
        }
    }

    /// The selection, what the preview moves and what it finds wrong.
    fn ghosts(view: &str, selected: &[FeatureId], scene: &Scene, work: &Work) -> Vec<DrawBatch> {
        let mut overlay = Highlights::new();
        let member = work.assembly_in(view).and_then(|assembled| assembled.selected.as_ref());
        if let Some(path) = member.map(assembly::path).filter(|_| !scene.selection) {
            overlay
                .add(scene, SELECTED, &|tag| tag.component.iter().any(|own| own.starts_with(path)));
        }
        let Some(model) = work.model(view) else { return overlay.upload() };
        let moved = work.preview.iter().flat_map(|preview| preview.moved(&work.state, view));
        let named = work.violations().iter().flat_map(|v| v.feature.iter().chain(&v.cause));
        let blamed = named.filter_map(|name| model.find(name)).filter(|f| work.blames(view, f));
        let mut ids: Vec<_> = moved.map(|f| f.id).chain(blamed.map(|f| f.id)).collect();
        // A scene that sets the selection apart needs no overlay to show it.
        ids.extend(selected.iter().filter(|_| !scene.selection));
        ids.sort_unstable();
        ids.dedup();
        for feature in ids.into_iter().filter_map(|id| model.get(id)) {
            let colour = match selected.contains(&feature.id) {
                _ if work.blames(view, feature) => palette::INVALID,
                true => SELECTED,
                false => MOVED,
            };
            overlay.add_feature(feature, colour, scene.chord);
        }
        overlay.upload()
    }

    fn tag_at(&self, eye: &Eye, rect: Rect, pointer: Pos2) -> Option<&Tag> {
        let (origin, direction) = eye.ray(rect, pointer);
        batches::hit(&self.scene.1, origin, direction).map(|patch| &patch.tag)
    }

    fn place_handles(&mut self, work: &Work) {
        self.handles.update(work.version, || {
            let selected = work.feature().filter(|(view, _)| *view == self.view);
            let handles =
                selected.and_then(|(view, feature)| Some(work.model(view)?.handles(feature)));
            handles.unwrap_or_default()
        });
    }

    /// Takes the mouse: a handle if it is on one, and otherwise the eye or the selection.
    pub fn interact(
        &mut self,
        ui: &Ui,
        rect: Rect,
        work: &mut Work,
        eye: &mut Eye,
        snap: Snap,
    ) -> Response {
        self.rect = Some(rect);
        self.place_handles(work);
        let response = ui.interact(rect, ui.id().with(&self.view), Sense::click_and_drag());
        let (pressed, down, shift, pointer) = ui.input(|input| {
            let pointer = &input.pointer;
            (
                pointer.primary_pressed(),
                pointer.primary_down(),
                input.modifiers.shift,
                pointer.latest_pos(),
            )
        });
        let Some(pointer) = pointer else { return response };
        if let Some((_, feature)) = work.feature().filter(|_| pressed && response.hovered()) {
            let knobs = grips::knobs(&self.handles.1, eye, rect);
            self.grip =
                grips::nearest(&knobs, pointer).map(|knob| Grip::new(knob, feature, pointer));
        }
        match &mut self.grip {
            Some(grip) if down => {
                if response.drag_delta() != egui::Vec2::ZERO {
                    grip.follow(pointer, (eye, rect), if shift { Snap::Off } else { snap }, work);
                }
            }
            Some(_) => self.grip = None,
            None if response.clicked() => {
                let subject = |tag: &Tag| match &tag.component {
                    Some(path) => Some(NodeSubject::Component(path.to_vec())),
                    None => tag.feature.map(NodeSubject::Feature),
                };
                work.select(&self.view, self.tag_at(eye, rect, pointer).and_then(subject));
            }
            None if response.dragged_by(PointerButton::Primary) && !shift => {
                eye.orbit(response.drag_delta())
            }
            None if response.dragged() => eye.pan(response.drag_delta()),
            None => {
                wheel(ui, &response).into_iter().for_each(|(factor, about)| eye.zoom(factor, about))
            }
        }
        response
    }

    /// Lets go of a handle without another step.
    pub fn release(&mut self) {
        self.grip = None;
    }

    /// Draws the geometry into its canvas if it has changed, and puts that on the screen.
    pub fn render(
        &mut self,
        ui: &Ui,
        (window, gpu): (&mut Window, &Gpu),
        work: &Work,
        eye: &Eye,
        display: &DisplaySettings,
    ) {
        let (Some(rect), density) = (self.rect, ui.pixels_per_point()) else { return };
        let usual = (self.scene.1.selection && !display.apart).then(Camera::default);
        let camera = usual.as_ref().unwrap_or(&display.camera);
        let size =
            [rect.width(), rect.height()].map(|points| ((points * density).round() as u32).max(1));
        if let Some(outgrown) = self.canvas.take_if(|canvas| canvas.size != size) {
            window.unregister_egui_texture(outgrown.texture);
        }
        let selected = self.selected(work);
        let scene = &self.scene.1;
        let techniques =
            [camera.model.unwrap_or(Technique::None), camera.on_boundary, camera.off_boundary];
        let stale = self.canvas.is_none()
            | (self.model.update(techniques, || batches::model(scene, camera)))
            | (self
                .overlay
                .update(work.version, || Self::ghosts(&self.view, &selected, scene, work)))
            | (self.drawn.replace(*eye) != Some(*eye));
        let canvas = self.canvas.get_or_insert_with(|| Canvas::new(window, size));
        if stale {
            let silhouettes = batches::silhouettes(scene, camera, eye.axes()[2]);
            let batches: Vec<_> =
                self.model.1.iter().chain(&silhouettes).chain(&self.overlay.1).collect();
            gpu.draw(canvas, eye.uniforms(size, density, self.bounds), BACKGROUND, &batches);
        }
        let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
        ui.painter().image(canvas.texture, rect, whole, Color32::WHITE);
    }

    pub fn close(self, window: &mut Window) {
        self.canvas.into_iter().for_each(|canvas| window.unregister_egui_texture(canvas.texture));
    }

    /// Draws the title, the axes, the handles and the label at the mouse.
    pub fn annotate(&mut self, ui: &Ui, response: &Response, work: &Work, eye: &Eye) {
        self.place_handles(work);
        let rect = response.rect;
        let pointer = response.hover_pos().filter(|_| !response.dragged());
        captions::title(ui, rect, &self.view, work, self.fault.as_ref());
        captions::axes(ui, rect, eye);
        let knobs = grips::knobs(&self.handles.1, eye, rect);
        let hot = match &self.grip {
            Some(grip) => knobs.iter().find(|knob| knob.handle.name == grip.handle.name),
            None => pointer.and_then(|pointer| grips::nearest(&knobs, pointer)),
        };
        let feature = work.feature().map(|(_, feature)| feature);
        for (knob, feature) in knobs.iter().zip(feature.into_iter().cycle()) {
            let is_hot = hot.is_some_and(|hot| std::ptr::eq(hot, knob));
            if is_hot || self.grip.is_none() {
                knob.draw(&ui.painter_at(rect), feature, eye, is_hot);
            }
        }
        let Some(at) = response.interact_pointer_pos().or(pointer) else { return };
        match (&self.grip, hot.zip(feature), work.violations().first()) {
            (Some(grip), _, Some(wrong)) => {
                label(
                    ui,
                    rect,
                    at,
                    format!("{}\n{}", grip.caption(), wrong.message),
                    colour(palette::INVALID),
                );
            }
            (Some(grip), _, None) => label(ui, rect, at, grip.caption(), LABEL),
            (None, Some((knob, feature)), _) => {
                label(ui, rect, at, grips::caption(knob.handle, feature), LABEL);
            }
            _ => {
                let name = pointer
                    .and_then(|at| captions::name(self.tag_at(eye, rect, at)?, &self.view, work));
                name.into_iter().for_each(|name| label(ui, rect, at, name, LABEL));
            }
        }
    }
}
