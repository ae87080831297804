//! Stands a given solid square on its own faces, and carries features back to where it lay.
//!
//! The kernel prunes by boxes along the world's axes, and on a sloppy file its answers depend on
//! them. Standing the solid up first makes that work the same, and as quick, however it lay.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use crate::brep::Brep;
use crate::cells::Layers;
use crate::feature::{Feature, Form, Model, Refusal, tidy};
use crate::geometry::{Curve, Frame, Shell, Surface, Vec3, tolerance};
use crate::recognition::search::state::Search;
use crate::recognition::target::axes::parallel;

/// Axes that turn with a solid: those that most of its faces share, through the first such faces.
fn own_axes(shell: &Shell) -> Option<Frame> {
    let surfaces = || {
        let faces =
            shell.faces.iter().filter(|face| !matches!(face.surface, Surface::Sphere { .. }));
        faces.filter_map(|face| {
            let (frame, flat) =
                (face.surface.frame()?, matches!(face.surface, Surface::Plane { .. }));
            Some((frame.origin, if flat && face.reversed { -frame.z } else { frame.z }, flat))
        })
    };
    let mut tally: Vec<(Vec3, usize)> = Vec::new();
    // A recovered axis may point either way, so planes speak first.
    for (_, way, _) in surfaces().filter(|s| s.2).chain(surfaces().filter(|s| !s.2)) {
        match tally.iter_mut().find(|known| parallel(known.0, way)) {
            Some(known) => known.1 += 1,
            None => tally.push((way, 1)),
        }
    }
    tally.sort_by_key(|way| std::cmp::Reverse(way.1));
    let corner = shell.vertices.first()?.point;
    let chords = || {
        let points = shell.edges.iter().flat_map(|edge| [0.0, 0.5].map(|share| edge.point(share)));
        points
            .filter(|point| point.distance(corner) > tolerance::LOOSE_FIT)
            .map(|p| (p - corner).normalize())
    };
    let ways = || tally.iter().map(|way| way.0).chain(chords());
    let z = ways().next()?;
    let square = tally.iter().map(|way| way.0).find(|x| x.dot(z).abs() < tolerance::FILE_ANGLE);
    let axes =
        Frame::new(Vec3::ZERO, z, square.or_else(|| ways().find(|x| x.cross(z).length() > 0.1))?);
    let level = |axis: Vec3| {
        let fixes = |&(_, way, flat): &(Vec3, Vec3, bool)| {
            (if flat { way.cross(axis).length() } else { way.dot(axis).abs() }) < tolerance::ANGLE
        };
        surfaces().find(fixes).map_or(corner, |surface| surface.0).dot(axis)
    };
    Some(axes.at(axes.vector(Vec3::from_array([axes.x, axes.y, axes.z].map(level)))))
}

/// Rounds off the noise that turning and moving leave, which would otherwise decide ties.
fn steadied(mut shell: Shell) -> Shell {
    let round =
        |x: f64, grain: f64| (x * grain.recip().round()).round() / grain.recip().round() + 0.0;
    let length = |x: &mut f64| *x = round(*x, tolerance::GRAIN);
    let angle = |x: f64| round(x, tolerance::PARAMETER);
    let point = |point: &mut Vec3| point.as_mut().iter_mut().for_each(length);
    let axes = |frame: &mut Frame| {
        *frame = Frame::new(frame.origin, frame.z.map(angle), frame.x.map(angle));
        point(&mut frame.origin);
    };
    for vertex in &mut shell.vertices {
        point(&mut vertex.point);
        length(&mut vertex.tolerance);
    }
    for edge in &mut shell.edges {
        length(&mut edge.tolerance);
        match &mut edge.curve {
            Curve::Line { origin, direction } => {
                point(origin);
                *direction = direction.map(angle).normalize();
                edge.range.iter_mut().for_each(length);
            }
            Curve::Circle { frame, .. } | Curve::Ellipse { frame, .. } => {
                axes(frame);
                let turn = |x: f64| angle(x / TAU) * TAU;
                let (from, by) = (turn(edge.range[0]), turn(edge.range[1] - edge.range[0]));
                edge.range = [from, from + by];
            }
            Curve::Spline(nurbs) => Arc::make_mut(nurbs).points.iter_mut().for_each(point),
        }
    }
    for face in &mut shell.faces {
        match &mut face.surface {
            Surface::Plane { frame }
            | Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. } => axes(frame),
            Surface::Freeform(nurbs) => Arc::make_mut(nurbs).points.iter_mut().for_each(point),
        }
    }
    shell
}

/// The product in its own axes, and where those are; or as it is, unless it is one given solid.
pub fn stand(target: &Layers) -> (Layers, Frame) {
    let stood = |shell: &Arc<Shell>| {
        let place = own_axes(shell)?;
        Some((Layers::solid(Arc::new(steadied(shell.moved(&place.inverse())))), place))
    };
    target.as_solid().and_then(stood).unwrap_or_else(|| (target.clone(), Frame::WORLD))
}

/// A feature carried from the world's axes to `place`. It must not be a copy of another.
fn carried(feature: &Feature, place: &Frame) -> Result<Feature, Refusal> {
    let carry = |frame: Frame| {
        let Frame { origin, x, y, z } = place.then(&frame);
        Frame { origin: origin.map(tidy), x: x + 0.0, y: y + 0.0, z: z + 0.0 }
    };
    let mut moved = feature.clone();
    if *place != Frame::WORLD {
        moved.pose.frame = carry(feature.pose.frame);
        moved.placement.frame = feature.placement.frame.map(carry);
        moved.form = Rc::new(Form::build(&moved, None)?);
    }
    Ok(moved)
}

/// The same for all of a model.
pub fn carry(model: &Model, place: &Frame) -> Result<Model, Refusal> {
    let mut moved = model.clone();
    if *place != Frame::WORLD {
        // All go out first, so that no box round them stays behind.
        moved.clear();
        for feature in model.features() {
            moved.put(carried(feature, place)?);
        }
    }
    Ok(moved)
}

/// A search works in the product's own axes. Users and strategies see the world's.
impl Search {
    /// Where the search's axes are in the world.
    pub fn place(&self) -> Frame {
        self.target.place
    }

    /// Only what has changed since the last call is built again.
    pub fn in_world(&self, model: &Model) -> Result<Model, Refusal> {
        if self.place() == Frame::WORLD {
            return Ok(model.clone());
        }
        let Some([before, mut moved]) = self.target.carried.take() else {
            let moved = carry(model, &self.place())?;
            self.target.carried.replace(Some([model.clone(), moved.clone()]));
            return Ok(moved);
        };
        let changes = before.changes(model);
        changes.iter().for_each(|change| drop(moved.take(change.id)));
        for feature in changes.iter().filter_map(|change| change.after.as_ref()) {
            moved.put(self.feature_in_world(feature)?);
        }
        self.target.carried.replace(Some([model.clone(), moved.clone()]));
        Ok(moved)
    }

    pub fn feature_in_world(&self, feature: &Feature) -> Result<Feature, Refusal> {
        carried(feature, &self.place())
    }

    pub fn brep_in_world(&self) -> &Arc<Brep> {
        self.target.placed.get_or_init(|| match self.place() == Frame::WORLD {
            true => self.target.brep.clone(),
            false => Arc::new(self.target.brep.moved(&self.place())),
        })
    }
}
