//! What one pane draws, whichever camera looks: its scene, and the overlays of the selection and the preview.

use glam::Vec4;

use super::batches::{self, Highlights};
use super::captions::SELECTED;
use super::shared::Cached;
use crate::feature::{FeatureId, Refusal};
use crate::geometry::Bounds;
use crate::picture::{Camera, Colour, Look, NodeSubject, Scene, SectionPlane, Technique, palette};
use crate::viewer::eye::Eye;
use crate::viewer::platform::gpu::{Canvas, DrawBatch, Gpu};
use crate::viewer::settings::{DisplaySettings, HiddenParts};
use crate::viewer::work::picks::SolidItem;
use crate::viewer::work::{Work, assembly};

const BACKGROUND: Colour = [0xf7, 0xf8, 0xfa];
const MOVED: Colour = [0x00, 0xb3, 0x9b];

#[derive(Default)]
pub struct PaneContents {
    /// Those of the features that are shown, before the section.
    pub bounds: Bounds,
    /// Why there is no scene.
    pub fault: Option<Refusal>,
    /// Counts the changes of the batches.
    pub edition: u64,
    whole: Cached<(u64, Vec<NodeSubject>), Scene>,
    /// What is left by the section and by hiding, if that is not the whole.
    left: Cached<(Option<SectionPlane>, HiddenParts), Option<Scene>>,
    section: Option<SectionPlane>,
    camera: Camera,
    model: Cached<[Technique; 3], Vec<DrawBatch>>,
    overlay: Cached<u64, Vec<DrawBatch>>,
    picks: Cached<Vec<SolidItem>, Vec<DrawBatch>>,
}

fn selected(view: &str, work: &Work) -> Vec<FeatureId> {
    let here = work.selection.as_ref().is_some_and(|selection| selection.view == view);
    if here { work.selected_features() } else { Vec::new() }
}

fn scene(view: &str, work: &Work, look: &Look, apart: &[NodeSubject]) -> Result<Scene, Refusal> {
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

/// The selection, what the preview moves and what it finds wrong, and a feature about to be added.
fn ghosts(view: &str, scene: &Scene, bounds: Bounds, work: &Work) -> Highlights {
    let mut overlay = Highlights::new();
    let member = work.assembly_in(view).and_then(|assembled| assembled.selected.as_ref());
    if let Some(path) = member.map(assembly::path).filter(|_| !scene.selection) {
        overlay.add(scene, SELECTED, &|tag| tag.component.iter().any(|own| own.starts_with(path)));
    }
    let Some(model) = work.model(view) else { return overlay };
    if let Some(addition) = &work.addition {
        addition
            .preview
            .iter()
            .for_each(|new| overlay.add_feature(new, MOVED, scene.chord, bounds));
        return overlay;
    }
    let selected = selected(view, work);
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
        overlay.add_feature(feature, colour, scene.chord, bounds);
    }
    overlay
}

impl PaneContents {
    /// What can be seen.
    pub fn scene(&self) -> &Scene {
        self.left.1.as_ref().unwrap_or(&self.whole.1)
    }

    fn update_scene(&mut self, view: &str, work: &Work, display: &DisplaySettings) -> bool {
        let mut apart: Vec<_> =
            selected(view, work).into_iter().map(NodeSubject::Feature).collect();
        apart.extend(work.assembly_in(view).and_then(|assembled| assembled.selected.clone()));
        // A connection's features lie inside the assembly, where only lines let them be seen.
        apart.retain(|subject| display.apart || matches!(subject, NodeSubject::Connection(_)));
        let remade = self.whole.update((work.generation, apart.clone()), || {
            let scene = scene(view, work, &display.look, &apart);
            self.fault = scene.as_ref().err().cloned();
            scene.unwrap_or_default()
        });
        if remade {
            self.left = Cached::default();
        }
        // A part lies elsewhere in its own panes than in the assembly, whose plane would miss it.
        self.section =
            display.section.filter(|_| work.assembled.is_none() || view == assembly::PANE);
        let visibility = display.visibility.get(view).cloned().unwrap_or_default();
        self.left.update((self.section, visibility.clone()), || {
            let whole = &self.whole.1;
            let shown = whole.patches.iter().filter(|patch| visibility.shows_face(&patch.tag));
            self.bounds =
                Bounds::of(shown.flat_map(|it| &it.facets).flat_map(|facet| facet.points));
            let cut = self.section.map(|section| whole.cut(section));
            if visibility == HiddenParts::default() {
                return cut;
            }
            Some(cut.unwrap_or_else(|| whole.clone()).only(&|tag| visibility.shows_face(tag)))
        })
    }

    /// Catches up with the work and the settings.
    pub fn prepare(&mut self, view: &str, work: &Work, display: &DisplaySettings, gpu: &Gpu) {
        if self.update_scene(view, work, display) {
            self.model = Cached::default();
            self.overlay = Cached::default();
            self.picks = Cached::default();
        }
        let scene = self.left.1.as_ref().unwrap_or(&self.whole.1);
        let is_connection = scene.selection && !display.apart;
        self.camera = if is_connection { Camera::default() } else { display.camera.clone() };
        let camera = &self.camera;
        let techniques =
            [camera.model.unwrap_or(Technique::None), camera.on_boundary, camera.off_boundary];
        let is_marked = view != assembly::PANE && work.addition.is_none() && work.preview.is_none();
        let picks = Vec::from_iter(work.picks.items.iter().filter(|_| is_marked).map(|it| it.item));
        let changed = self.model.update(techniques, || gpu.upload(batches::model(scene, camera)))
            | self.overlay.update(work.version, || {
                gpu.upload(ghosts(view, scene, self.bounds, work).vertices())
            })
            | self.picks.update(picks.clone(), || {
                let mut marks = Highlights::new();
                for (item, solid) in picks.iter().filter_map(|&it| Some((it, work.solid()?))) {
                    marks.add_pick(solid, item, scene.chord);
                }
                gpu.upload(marks.vertices())
            });
        self.edition += u64::from(changed);
    }

    pub fn draw(&self, gpu: &Gpu, canvas: &Canvas, eye: &Eye, density: f32) {
        let silhouettes = gpu.upload(batches::silhouettes(self.scene(), &self.camera, eye));
        let plane = self.section.and_then(|SectionPlane { normal, point }| {
            Some(normal.extend(-normal.dot(point?)).as_vec4())
        });
        let layers = [
            (&self.model.1[..], Vec4::ZERO),
            (&silhouettes, Vec4::ZERO),
            (&self.overlay.1, Vec4::ZERO),
            (&self.picks.1, plane.unwrap_or_default()),
        ];
        gpu.draw(canvas, &eye.uniforms(canvas.size, density, self.bounds), BACKGROUND, &layers);
    }
}
