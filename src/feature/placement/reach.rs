//! How far a feature reaches: to a slanted face, or to the next face.

use std::rc::Rc;
use std::sync::Arc;

use super::limits::STEEPEST_END;
use super::placer::{Mating, Placer};
use crate::cells::{Body, Nature, Operation, Owner, Part, Scope, Shape, partition};
use crate::feature::class::Equation;
use crate::feature::locus::LocusKind;
use crate::feature::model::{Datum, Feature, Form, Model};
use crate::feature::solver::{Pose, Want, fit_equations};
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::{Vec3, tolerance};

impl<'a> Placer<'a> {
    /// Whether `mating` ends a feature that runs between two faces, and meets its datum at a slant.
    pub fn is_slanted(&self, mating: &Mating, start: &Pose) -> bool {
        let Feature { class, trace, .. } = self.feature;
        let normal = mating.equation.direction.eval(&start.values);
        let attached = class.attachments.iter().flat_map(|slot| &slot.elements);
        let mut others = attached.filter_map(|name| trace.element(name));
        let facing = start.frame.vector(normal);
        mating.target.is_plane()
            && facing.distance(mating.target.direction) > tolerance::SOLVED / 10.0
            && facing.dot(mating.target.direction) > STEEPEST_END
            && others.any(|other| {
                other.direction.eval(&start.values).distance(-normal) < tolerance::ANGLE
            })
    }
}

impl Feature {
    /// Moves one planar face to `offset` along its normal by the derived parameters, holding the rest.
    fn stretch(&mut self, face: usize, offset: f64) -> Result<(), Refusal> {
        let params = Vec::from_iter((0..self.sources.len()).filter(|&i| self.is_derived(i)));
        self.move_face(face, offset, &params)
    }

    /// The same by any of some parameters.
    pub(super) fn move_face(
        &mut self,
        face: usize,
        offset: f64,
        params: &[usize],
    ) -> Result<(), Refusal> {
        let trace = self.trace.clone();
        let now = |equation: &Equation| equation.eval(&self.pose.values).moved(&self.pose.frame);
        let normal = now(&trace.faces[face].equation).direction;
        let held = trace.faces.iter().enumerate().filter(|(other, _)| *other != face);
        let mut conditions: Vec<_> =
            held.map(|(_, f)| (Some(&f.equation), Want::Coincident(now(&f.equation)))).collect();
        conditions.push((Some(&trace.faces[face].equation), Want::At(normal, offset)));
        let params =
            Vec::from_iter(params.iter().copied().filter(|&i| self.class.params[i].is_symbolic()));
        let (pose, met) = fit_equations(&conditions, &params, false).least_squares(&self.pose);
        if !met {
            let message = format!(
                "{}: no derived parameter moves its {} alone",
                self.name, trace.faces[face].name
            );
            return Err(Violation::new(Kind::Constraint, message)
                .advise("attach it to a parallel face")
                .into());
        }
        self.pose = pose;
        self.check_values()?;
        self.form = Rc::new(Form::build(self, None)?);
        Ok(())
    }

    /// Whether other faces have a say in its shape, beyond its frame and its parameters.
    pub fn is_trimmed(&self) -> bool {
        let cut_off = self.form.shape.parts().len() > self.trace.pieces().len();
        self.placement.attached.iter().any(|attached| attached.next)
            || self.is_swept()
            || cut_off && self.original().is_none()
    }

    fn reshape(&mut self, parts: Vec<Part>) {
        Rc::make_mut(&mut self.form).shape = Arc::new(Shape::new(parts));
    }
}

/// Cuts the ends of a feature off at the slanted planes that they are attached to.
pub fn trim(feature: &mut Feature, slanted: &[Mating]) -> Result<(), Refusal> {
    let ends: Vec<_> = slanted
        .iter()
        .filter_map(|mating| Some((feature.form.face(mating.element)?, mating.target)))
        .collect();
    for &(face, plane) in &ends {
        let end = feature.form.faces[face].locus;
        let short = plane.offset() - feature.form.extent(face, plane.direction)[0];
        feature.stretch(face, end.offset() + short / end.direction.dot(plane.direction))?;
    }
    for (face, plane) in ends {
        let room = feature.bounds().surroundings();
        let mut planes = vec![(plane.direction, plane.offset())];
        planes.extend(
            Vec3::AXES
                .into_iter()
                .flat_map(|axis| [(axis, axis.dot(room.max)), (-axis, -axis.dot(room.min))]),
        );
        let body = Body::polyhedron(&planes)
            .map_err(|error| Refusal::new(Kind::Dimension, error.to_string()))?;
        let half_space =
            Part { body, operation: Operation::Keep, faces: vec![face as u32; planes.len()] };
        feature.reshape([feature.form.shape.parts(), &[half_space]].concat());
        if let Some(form) = Rc::get_mut(&mut feature.form) {
            form.faces[face].locus = plane;
        }
    }
    Ok(())
}

impl Model {
    /// Which of a feature's attachments runs a flat end up to the next face, or to a curved one.
    pub fn runs_up(&self, feature: &Feature) -> Option<usize> {
        feature.placement.attached.iter().position(|attached| {
            let is_curved = |datum: &Datum| {
                let owner = self.get(datum.feature).and_then(|owner| {
                    Some(owner.form.faces[owner.form.face(&datum.element)?].locus)
                });
                owner.is_some_and(|locus| !locus.is_plane() && locus.surface().is_some())
            };
            let is_flat = |name: &str| {
                feature
                    .trace
                    .face(name)
                    .is_some_and(|face| feature.trace.faces[face].equation.kind == LocusKind::Plane)
            };
            let slot = &feature.class.attachments[attached.slot];
            attached.next
                || slot.name == "to"
                    && attached.slot > 0
                    && matches!(&attached.datums[..], [datum] if is_curved(datum))
                    && is_flat(&slot.elements[0])
        })
    }
}

/// Runs a face up to whatever it meets first among the earlier features: through material for a
/// subtractive feature, and through empty space for an additive one.
pub fn run_up(model: &Model, feature: &mut Feature) -> Result<(), Refusal> {
    let Some(index) = model.runs_up(feature) else { return Ok(()) };
    let named = Some(&feature.placement.attached[index])
        .filter(|attached| !attached.next)
        .map(|attached| attached.datums[0].clone());
    let class = feature.class.clone();
    let slot = &class.attachments[feature.placement.attached[index].slot];
    let lost = |name: &str| -> Refusal {
        let fault = match &named {
            Some(datum) => format!("{} does not lie right across it", model.datum_name(datum)),
            None => "\"next\" meets no face".into(),
        };
        Violation::new(Kind::Reference, format!("{name}: {} = {fault}", slot.name))
            .parameter(&slot.name)
            .advise("name the face where it ends")
            .into()
    };
    let face = feature.trace.face(&slot.elements[0]).ok_or_else(|| lost(&feature.name))?;
    let normal = feature
        .pose
        .frame
        .vector(feature.trace.faces[face].equation.direction.eval(&feature.pose.values));
    let everything = model.layers().rough_bounds().with(feature.pose.frame.origin).surroundings();
    feature.stretch(
        face,
        everything.corners().map(|c| c.dot(normal)).into_iter().fold(f64::MIN, f64::max),
    )?;

    let mut earlier = model.layers().near(Some(feature.bounds()));
    earlier.retain(|owner| owner.order < feature.order);
    // Up to a named face, only its surface counts: as a solid, or as a cut from all space.
    let mut behind = Vec::new();
    if let Some(datum) = &named {
        let locus = model.require(datum.feature)?.facing(&datum.element)?;
        let body = locus
            .surface()
            .and_then(|own| Body::beside(&own, everything.union(feature.bounds()).surroundings()));
        let shape = Arc::new(Shape::from(body.ok_or_else(|| lost(&feature.name))?));
        let nature = if locus.hollow { Nature::Subtractive } else { Nature::Additive };
        behind.push(Owner { id: datum.feature, order: 0, nature, shape });
        earlier = behind.iter().collect();
    }
    let is_solid_space = behind.first().is_some_and(|own| own.nature == Nature::Subtractive);
    let probe = feature.form.shape.clone();
    let shapes: Vec<&Shape> =
        [&*probe].into_iter().chain(earlier.iter().map(|owner| &*owner.shape)).collect();
    let scope = Scope { within: Some(feature.bounds().surroundings()), by_face: false };
    let complex = partition(&shapes, scope, &mut |owners| {
        let material = owners
            .last()
            .filter(|&&last| last > 0)
            .map_or(is_solid_space, |&last| earlier[last as usize - 1].nature == Nature::Additive);
        u32::from(owners.first() == Some(&0) && material != (feature.nature == Nature::Additive))
    })?;
    let range = |cell: usize| {
        let ranges = complex.cells[cell].faces.iter().map(|&f| complex.shell.extent(f, normal));
        ranges.fold([f64::MAX, f64::MIN], |[low, high], [from, to]| [low.min(from), high.max(to)])
    };
    let crossed = (0..complex.cells.len()).filter(|&cell| complex.cells[cell].label == 1);
    let cell = crossed
        .min_by(|&a, &b| range(a)[0].total_cmp(&range(b)[0]))
        .ok_or_else(|| lost(&feature.name))?;
    let owners = |f: &usize| &complex.faces[*f].owners;
    let faces = &complex.cells[cell].faces;
    if faces.iter().flat_map(owners).any(|owner| owner.shape == 0 && owner.face as usize == face) {
        return Err(lost(&feature.name));
    }
    let far = range(cell)[1];
    let ends: Vec<_> =
        faces.iter().filter(|f| owners(f).iter().all(|owner| owner.shape != 0)).collect();
    let flat = ends.iter().all(|&&f| complex.shell.extent(f, normal)[0] > far - tolerance::LENGTH);
    let last = ends.iter().max_by(|&&&a, &&&b| {
        complex.shell.extent(a, normal)[1].total_cmp(&complex.shell.extent(b, normal)[1])
    });
    let met = last.filter(|_| named.is_none()).and_then(|f| owners(f).last()).and_then(|owner| {
        let met = model.get(earlier[owner.shape as usize - 1].id)?;
        Some(met.datum(&met.form.faces[owner.face as usize].name))
    });
    feature.placement.attached[index].datums = met.or(named).into_iter().collect();
    feature.stretch(face, far)?;
    if !flat {
        feature.reshape(vec![Form::part_of(&complex, |other| other == cell, face as u32)]);
    }
    Ok(())
}
