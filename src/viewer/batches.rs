//! Turns scenes into batches, by the techniques of the geometry cameras, and finds what a ray hits.

use super::gpu::{DrawBatch, Pass, Vertices};
use crate::feature::Feature;
use crate::geometry::{Vec3, tolerance};
use crate::picture::{Camera, Colour, Facet, Scene, SceneFace, Set, Technique, toned};

const INK: Colour = [0x20, 0x26, 0x2e];
const LINE_WIDTH: f32 = 1.2;
/// How opaque one face of an overlay is, out of 255.
const GHOST: u8 = 58;

fn with(colour: Colour, alpha: u8) -> [u8; 4] {
    [colour[0], colour[1], colour[2], alpha]
}

/// Lines, each in the pass that its technique asks for.
struct LineBatch([Vertices; 3]);

impl LineBatch {
    fn new() -> Self {
        Self([Pass::HiddenLines, Pass::VisibleLines, Pass::AllLines].map(Vertices::new))
    }

    fn add(&mut self, points: &[Vec3], set: Set, face: Colour, technique: Technique) {
        let passes = match technique.lines() {
            Technique::Dashed => &mut self.0[..2],
            Technique::Visible => &mut self.0[1..2],
            Technique::Wireframe => &mut self.0[2..],
            _ => return,
        };
        let colour = with(if set == Set::Model { INK } else { toned(face, 0.55) }, 255);
        for pass in passes {
            points.windows(2).for_each(|ends| pass.line([ends[0], ends[1]], colour, LINE_WIDTH));
        }
    }
}

/// Faces that are not shaded come after those that are, so that they hide lines and nothing else.
pub fn model(scene: &Scene, camera: &Camera) -> Vec<DrawBatch> {
    let technique = |set| camera.technique(set, scene.selection);
    let [mut shaded, mut hiding] = [Pass::Opaque; 2].map(Vertices::new);
    for patch in scene.patches.iter().filter(|patch| technique(patch.set) != Technique::None) {
        let (faces, alpha) =
            if technique(patch.set).shades() { (&mut shaded, 255) } else { (&mut hiding, 0) };
        for facet in &patch.facets {
            faces.triangle(facet.points, facet.normals, with(patch.colour, alpha));
        }
    }
    let mut lines = LineBatch::new();
    for wire in &scene.wires {
        lines.add(&wire.points, wire.set, wire.colour, technique(wire.set));
    }
    [shaded, hiding].into_iter().chain(lines.0).filter_map(Vertices::upload).collect()
}

/// Where a triangle of a curved face turns away from the eye.
fn silhouette(Facet { points, normals }: &Facet, to_eye: Vec3) -> Option<[Vec3; 2]> {
    let facing = normals.map(|normal| normal.dot(to_eye) - tolerance::FILE_ANGLE);
    let sides = [(0, 1), (1, 2), (2, 0)].into_iter();
    let mut crossings = sides
        .filter(|&(i, j)| (facing[i] < 0.0) != (facing[j] < 0.0))
        .map(|(i, j)| points[i].lerp(points[j], facing[i] / (facing[i] - facing[j])));
    Some([crossings.next()?, crossings.next()?])
}

pub fn silhouettes(scene: &Scene, camera: &Camera, to_eye: Vec3) -> Vec<DrawBatch> {
    let mut lines = LineBatch::new();
    for patch in scene.patches.iter().filter(|patch| patch.curved) {
        let technique = camera.technique(patch.set, scene.selection);
        for ends in patch.facets.iter().filter_map(|facet| silhouette(facet, to_eye)) {
            // A silhouette grazes its own face, so it stands well before it.
            let ends = ends.map(|end| end + to_eye * 12.0 * scene.chord);
            lines.add(&ends, patch.set, patch.colour, technique);
        }
    }
    lines.0.into_iter().filter_map(Vertices::upload).collect()
}

/// Shapes laid transparently over the model.
pub struct Highlights {
    faces: Vertices,
    lines: [Vertices; 2],
}

impl Highlights {
    pub fn new() -> Self {
        let lines = [Pass::HiddenLines, Pass::VisibleLines].map(Vertices::new);
        Self { faces: Vertices::new(Pass::Ghost), lines }
    }

    /// Adds those faces and edges of a scene whose tags pass a test.
    pub fn add(
        &mut self,
        scene: &Scene,
        colour: Colour,
        test: &dyn Fn(&crate::picture::Tag) -> bool,
    ) {
        for facet in scene.patches.iter().filter(|p| test(&p.tag)).flat_map(|patch| &patch.facets) {
            self.faces.triangle(facet.points, facet.normals, with(colour, GHOST));
        }
        let wires = scene.wires.iter().filter(|wire| test(&wire.tag));
        for ends in wires.flat_map(|wire| wire.points.windows(2)) {
            for (lines, width) in self.lines.iter_mut().zip([1.4, 2.0]) {
                lines.line([ends[0], ends[1]], with(toned(colour, 0.8), 255), width);
            }
        }
    }

    /// Adds a feature's own shape. One that cannot be meshed is left out: this is only a hint.
    pub fn add_feature(&mut self, feature: &Feature, colour: Colour, chord: f64) {
        let mut scene = Scene { chord, ..Scene::default() };
        _ = match feature.form.shape.parts() {
            [only] => scene.add_shell(only.body.shell(), Set::Marked, colour),
            _ => {
                feature.form.solid().and_then(|shell| scene.add_shell(&shell, Set::Marked, colour))
            }
        };
        self.add(&scene, colour, &|_| true);
    }

    pub fn upload(self) -> Vec<DrawBatch> {
        [self.faces].into_iter().chain(self.lines).filter_map(Vertices::upload).collect()
    }
}

/// How far along a line it passes through a triangle, if it does.
fn pierce([a, b, c]: [Vec3; 3], origin: Vec3, direction: Vec3) -> Option<f64> {
    let [a, b, c] = [a, b, c].map(|corner| corner - origin);
    let weights = Vec3::from_array([b.cross(c), c.cross(a), a.cross(b)].map(|n| n.dot(direction)));
    let shares = weights / weights.element_sum();
    (shares.is_finite() && shares.min_element() >= 0.0)
        .then(|| (a * shares.x + b * shares.y + c * shares.z).dot(direction))
}

/// The first face of the solid on a line of sight.
pub fn hit(scene: &Scene, origin: Vec3, direction: Vec3) -> Option<&SceneFace> {
    let faces =
        scene.patches.iter().filter(|patch| matches!(patch.set, Set::Model | Set::OnBoundary));
    let hits = faces.flat_map(|patch| {
        patch.facets.iter().filter_map(move |f| Some((pierce(f.points, origin, direction)?, patch)))
    });
    hits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, patch)| patch)
}
