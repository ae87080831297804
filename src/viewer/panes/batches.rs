//! Turns scenes into batches, by the techniques of the geometry cameras.

use crate::brep::Brep;
use crate::feature::Feature;
use crate::geometry::{Bounds, Vec3, tolerance};
use crate::picture::{Camera, Colour, Facet, Scene, Set, Technique, toned};
use crate::viewer::eye::Eye;
use crate::viewer::platform::gpu::{Pass, Vertices};
use crate::viewer::work::picks::SolidItem;

/// No class has so bright a green.
pub const PICKED: Colour = [0x3c, 0xe6, 0x14];
const INK: Colour = [0x20, 0x26, 0x2e];
const LINE_WIDTH: f32 = 1.2;
/// How opaque one face of an overlay is, out of 255.
const GHOST: u8 = 58;
const TINT: u8 = 170;
/// A feature of more than this share of the part's size would veil the part, so it is drawn in lines.
const LARGE: f64 = 0.7;
/// The pieces in which a picked edge is drawn.
const EDGE_PIECES: u32 = 96;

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
            pass.line(points, colour, LINE_WIDTH);
        }
    }
}

/// Faces that are not shaded come after those that are, so that they hide lines and nothing else.
pub fn model(scene: &Scene, camera: &Camera) -> Vec<Vertices> {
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
    let mut hatching = Vertices::new(Pass::VisibleLines);
    for wire in &scene.hatching {
        hatching.line(&wire.points, with(toned(wire.colour, 0.5), 255), 0.7);
    }
    [shaded, hiding, hatching].into_iter().chain(lines.0).collect()
}

/// Where a triangle of a curved face turns away from the eye.
fn silhouette(
    Facet { points, normals }: &Facet,
    to_eye: &dyn Fn(Vec3) -> Vec3,
) -> Option<[Vec3; 2]> {
    let facing = [0, 1, 2].map(|i| normals[i].dot(to_eye(points[i])) - tolerance::FILE_ANGLE);
    let sides = [(0, 1), (1, 2), (2, 0)].into_iter();
    let mut crossings = sides
        .filter(|&(i, j)| (facing[i] < 0.0) != (facing[j] < 0.0))
        .map(|(i, j)| points[i].lerp(points[j], facing[i] / (facing[i] - facing[j])));
    Some([crossings.next()?, crossings.next()?])
}

pub fn silhouettes(scene: &Scene, camera: &Camera, eye: &Eye) -> [Vertices; 3] {
    let to_eye = &eye.towards();
    let mut lines = LineBatch::new();
    for patch in scene.patches.iter().filter(|patch| patch.curved) {
        let technique = camera.technique(patch.set, scene.selection);
        for ends in patch.facets.iter().filter_map(|facet| silhouette(facet, to_eye)) {
            // A silhouette grazes its own face, so it stands well before it.
            let ends = ends.map(|end| end + to_eye(end) * 12.0 * scene.chord);
            lines.add(&ends, patch.set, patch.colour, technique);
        }
    }
    lines.0
}

/// Shapes laid transparently over the model.
pub struct Highlights {
    faces: Vertices,
    tinted: Vertices,
    lines: [Vertices; 2],
}

impl Highlights {
    pub fn new() -> Self {
        let lines = [Pass::HiddenLines, Pass::VisibleLines].map(Vertices::new);
        Self { faces: Vertices::new(Pass::Ghost), tinted: Vertices::new(Pass::Tint), lines }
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
        for wire in scene.wires.iter().filter(|wire| test(&wire.tag)) {
            self.add_line(&wire.points, toned(colour, 0.8), 2.0);
        }
    }

    fn add_line(&mut self, points: &[Vec3], colour: Colour, width: f32) {
        for (lines, width) in self.lines.iter_mut().zip([0.7 * width, width]) {
            lines.line(points, with(colour, 255), width);
        }
    }

    /// Adds a face or an edge of the solid.
    pub fn add_pick(&mut self, solid: &Brep, item: SolidItem, chord: f64) {
        let face = match item {
            SolidItem::Face(face) => face,
            SolidItem::Edge(edge) => return self.add_line(&edge_points(solid, edge), PICKED, 4.0),
        };
        let mut scene = Scene { chord, ..Scene::default() };
        _ = scene.add_shell(&solid.shell().subset([face]), Set::Marked, PICKED);
        for Facet { points, normals } in scene.patches.iter().flat_map(|patch| &patch.facets) {
            // The model's own triangles of this face may stand as far out as this.
            let lifted = [0, 1, 2].map(|i| points[i] + normals[i] * 2.0 * chord);
            self.tinted.triangle(lifted, *normals, with(PICKED, TINT));
        }
        scene.wires.iter().for_each(|wire| self.add_line(&wire.points, toned(PICKED, 0.8), 2.0));
    }

    /// Adds a feature's own shape. One that cannot be meshed is left out: this is only a hint.
    pub fn add_feature(&mut self, feature: &Feature, colour: Colour, chord: f64, part: Bounds) {
        let mut scene = Scene { chord, ..Scene::default() };
        _ = match feature.form.shape.parts() {
            [only] => scene.add_shell(only.body.shell(), Set::Marked, colour),
            _ => {
                feature.form.solid().and_then(|shell| scene.add_shell(&shell, Set::Marked, colour))
            }
        };
        if feature.is_pattern() || feature.bounds().diagonal() < LARGE * part.diagonal() {
            return self.add(&scene, colour, &|_| true);
        }
        scene.wires.iter().for_each(|wire| self.add_line(&wire.points, colour, 1.3));
    }

    pub fn vertices(self) -> impl Iterator<Item = Vertices> {
        [self.faces, self.tinted].into_iter().chain(self.lines)
    }
}

pub fn edge_points(solid: &Brep, edge: usize) -> Vec<Vec3> {
    let edge = &solid.shell().edges[edge];
    (0..=EDGE_PIECES).map(|piece| edge.point(f64::from(piece) / f64::from(EDGE_PIECES))).collect()
}
