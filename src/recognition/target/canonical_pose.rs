//! Moves a given solid into axes that its own faces fix, and moves features back to where it lay.
//!
//! The kernel prunes by boxes along the world's axes, and on a sloppy file its answers depend on
//! them. In its canonical pose a solid gives the same features, as quickly, however it lay.

use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;
use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::limits::LEAST_SINE;
use crate::brep::Brep;
use crate::cells::{Layers, Owner};
use crate::feature::{Feature, Form, Model, Refusal, tidy};
use crate::geometry::{Curve, Frame, Shell, Surface, Vec3, parallel, perpendicular, tolerance};
use crate::ordering::Orderable;

/// The outward normal of a planar face, or the axis of a round one, through a point.
struct FaceAxis {
    origin: Vec3,
    direction: Vec3,
    planar: bool,
}

impl FaceAxis {
    /// Whether the face is at one definite offset along an axis.
    fn fixes_offset(&self, axis: Vec3) -> bool {
        let test = if self.planar { parallel } else { perpendicular };
        test(self.direction, axis, tolerance::ANGLE)
    }
}

fn face_axes(shell: &Shell) -> Vec<FaceAxis> {
    let mut all = Vec::new();
    for face in shell.faces.iter().filter(|face| !matches!(face.surface, Surface::Sphere { .. })) {
        let Some(frame) = face.surface.frame() else { continue };
        let planar = matches!(face.surface, Surface::Plane { .. });
        let direction = if planar && face.reversed { -frame.z } else { frame.z };
        all.push(FaceAxis { origin: frame.origin, direction, planar });
    }
    all
}

/// The distinct directions of some faces, the commonest first.
fn commonest_directions(faces: &[FaceAxis]) -> Vec<Vec3> {
    // A recovered axis may point either way, so the planes are counted first.
    let planar = faces.iter().filter(|face| face.planar);
    let round = faces.iter().filter(|face| !face.planar);
    let mut tally: Vec<(Vec3, usize)> = Vec::new();
    for face in planar.chain(round) {
        match tally.iter_mut().find(|known| parallel(known.0, face.direction, tolerance::CREASE)) {
            Some((_, count)) => *count += 1,
            None => tally.push((face.direction, 1)),
        }
    }
    tally.order_by_key(|&(_, count)| Reverse(count));
    tally.into_iter().map(|(direction, _)| direction).collect()
}

/// Axes that turn with a solid: those that most of its faces share, through the first such faces.
fn own_axes(shell: &Shell) -> Option<Frame> {
    let faces = face_axes(shell);
    let common = commonest_directions(&faces);

    // Where the faces give too few directions, chords from the first vertex give more.
    let vertex = shell.vertices.first()?.point;
    let chords = (shell.edges.iter())
        .flat_map(|edge| [edge.point(0.0), edge.point(0.5)])
        .filter(|point| point.distance(vertex) > tolerance::LOOSE_FIT)
        .map(|point| (point - vertex).normalize());
    let mut directions = common.iter().copied().chain(chords);
    let z = directions.next()?;
    let square = common.iter().copied().find(|&x| perpendicular(x, z, tolerance::FILE_ANGLE));
    let x = square.or_else(|| directions.find(|&x| !parallel(x, z, LEAST_SINE)))?;
    let axes = Frame::new(Vec3::ZERO, z, x);

    let offset = |axis: Vec3| {
        let first = faces.iter().find(|face| face.fixes_offset(axis));
        first.map_or(vertex, |face| face.origin).dot(axis)
    };
    Some(axes.at(axes.vector(Vec3::new(offset(axes.x), offset(axes.y), offset(axes.z)))))
}

fn round_to(value: f64, grain: f64) -> f64 {
    let steps = grain.recip().round();
    (value * steps).round() / steps + 0.0
}

fn rounded_angle(angle: f64) -> f64 {
    round_to(angle, tolerance::PARAMETER)
}

fn round_length(length: &mut f64) {
    *length = round_to(*length, tolerance::GRAIN);
}

fn round_point(point: &mut Vec3) {
    point.as_mut().iter_mut().for_each(round_length);
}

fn round_frame(frame: &mut Frame) {
    *frame = Frame::new(frame.origin, frame.z.map(rounded_angle), frame.x.map(rounded_angle));
    round_point(&mut frame.origin);
}

/// Rounds off the noise that turning and moving leave, which would otherwise decide ties.
fn rounded(mut shell: Shell) -> Shell {
    for vertex in &mut shell.vertices {
        round_point(&mut vertex.point);
        round_length(&mut vertex.tolerance);
    }
    for edge in &mut shell.edges {
        round_length(&mut edge.tolerance);
        match &mut edge.curve {
            Curve::Line { origin, direction } => {
                round_point(origin);
                *direction = direction.map(rounded_angle).normalize();
                edge.range.iter_mut().for_each(round_length);
            }
            Curve::Circle { frame, .. } | Curve::Ellipse { frame, .. } => {
                round_frame(frame);
                // Angles are rounded as shares of a turn, so that a whole turn stays one.
                let from = rounded_angle(edge.range[0] / TAU) * TAU;
                let sweep = rounded_angle((edge.range[1] - edge.range[0]) / TAU) * TAU;
                edge.range = [from, from + sweep];
            }
            Curve::Spline(nurbs) => Arc::make_mut(nurbs).points.iter_mut().for_each(round_point),
        }
    }
    for face in &mut shell.faces {
        match &mut face.surface {
            Surface::Plane { frame }
            | Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. } => round_frame(frame),
            Surface::Freeform(nurbs) => {
                Arc::make_mut(nurbs).points.iter_mut().for_each(round_point);
            }
        }
    }
    shell
}

/// The product in its own axes, and where those are; or as it is, unless it is one given solid.
pub fn in_own_axes(material: &Layers) -> (Layers, Frame) {
    if let Some(shell) = material.as_solid()
        && let Some(axes) = own_axes(shell)
    {
        return (Layers::solid(Arc::new(rounded(shell.moved(&axes.inverse())))), axes);
    }
    (material.clone(), Frame::WORLD)
}

/// A feature moved from the world's axes to `place`. It must not be a copy of another.
fn moved_feature(feature: &Feature, place: &Frame) -> Result<Feature, Refusal> {
    let moved_frame = |frame: Frame| {
        let Frame { origin, x, y, z } = place.then(&frame);
        Frame { origin: origin.map(tidy), x: x + 0.0, y: y + 0.0, z: z + 0.0 }
    };
    let mut moved = feature.clone();
    if *place != Frame::WORLD {
        moved.pose.frame = moved_frame(feature.pose.frame);
        moved.placement.frame = feature.placement.frame.map(moved_frame);
        moved.form = Rc::new(if feature.is_trimmed() {
            // Other features have a say in this form, so its class alone cannot build it again.
            let form = feature.form.moved(place).map_err(|error| feature.misshapen(&error))?;
            form.blend.replace(
                feature.form.blend_record().map(|own| Rc::new(own.moved(place, &|_| None))),
            );
            form
        } else {
            Form::build(&moved, None)?
        });
    }
    Ok(moved)
}

/// The same for all of a model.
pub fn moved_model(model: &Model, place: &Frame) -> Result<Model, Refusal> {
    let mut moved = model.clone();
    if *place != Frame::WORLD {
        // All go out first, so that no box round them stays behind.
        moved.clear();
        for feature in model.features() {
            let own = moved_feature(feature, place)?;
            let moved_owner = |owner: &Owner| {
                let is_current = Arc::ptr_eq(&model.get(owner.id)?.form.shape, &owner.shape);
                moved.get(owner.id).filter(|_| is_current).map(|own| own.owner())
            };
            if let Some(record) = feature.form.blend_record().filter(|_| feature.is_trimmed()) {
                own.form.blend.replace(Some(Rc::new(record.moved(place, &moved_owner))));
            }
            moved.put(own);
        }
    }
    Ok(moved)
}

/// A search works in the product's own axes, but users, rules and strategies see the world's.
pub struct ToWorld {
    /// Where the product's own axes are in the world.
    pub frame: Frame,
    brep: OnceCell<Arc<Brep>>,
    /// The last model that was moved, before and after.
    last: RefCell<Option<(Model, Model)>>,
}

impl Default for ToWorld {
    fn default() -> Self {
        Self { frame: Frame::WORLD, brep: OnceCell::new(), last: RefCell::default() }
    }
}

impl ToWorld {
    /// Only what has changed since the last call is built again.
    pub fn model(&self, model: &Model) -> Result<Model, Refusal> {
        if self.frame == Frame::WORLD {
            return Ok(model.clone());
        }
        let moved = match self.last.take() {
            None => moved_model(model, &self.frame)?,
            Some((before, mut moved)) => {
                let changes = before.changes(model);
                for change in &changes {
                    moved.take(change.id);
                }
                for feature in changes.iter().filter_map(|change| change.after.as_ref()) {
                    moved.put(self.feature(feature)?);
                }
                moved
            }
        };
        self.last.replace(Some((model.clone(), moved.clone())));
        Ok(moved)
    }

    pub fn feature(&self, feature: &Feature) -> Result<Feature, Refusal> {
        moved_feature(feature, &self.frame)
    }

    /// The target's boundary, which is moved only once.
    pub(super) fn brep(&self, own: &Arc<Brep>) -> &Arc<Brep> {
        self.brep.get_or_init(|| {
            if self.frame == Frame::WORLD { own.clone() } else { Arc::new(own.moved(&self.frame)) }
        })
    }
}
