//! Places a feature whose shape is the cavity in the model before it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::cells::{Body, Boundary, Layers, Operation, Owner, Part, Shape};
use crate::feature::blend::BlendSection;
use crate::feature::cavity::{CavityError, hollow};
use crate::feature::class::Role;
use crate::feature::locus::Locus;
use crate::feature::model::{BlendInputs, BlendRecord, Datum, Feature, Form, FormFace, Model};
use crate::feature::violation::{Kind, Refusal, Violation, number};
use crate::geometry::Vec3;
use crate::ordering::Orderable;

/// The name of the inner face that lies under a face of a feature.
pub fn inner_name(feature: &str, face: &str) -> String {
    format!("{feature}_{face}")
}

struct Hollower<'a> {
    model: &'a Model,
    feature: &'a Feature,
    thickness: f64,
    boundary: Boundary,
}

impl Hollower<'_> {
    fn maker(&self, face: usize) -> Option<Datum> {
        self.model.makers(&self.boundary, face).next()
    }

    fn open_faces(&self) -> Result<Vec<bool>, Refusal> {
        let mut open = vec![false; self.boundary.shell.faces.len()];
        for datum in self.feature.placement.edges.items.iter().flatten() {
            let owner = self.model.require(datum.feature)?;
            owner.locus(&datum.element)?;
            let own = owner.form.face(&datum.element).map(|face| (owner.id, face as u32));
            let is_named =
                |face: &usize| own.is_some_and(|own| self.boundary.owners[*face].contains(&own));
            let faces: Vec<_> = (0..open.len()).filter(is_named).collect();
            if faces.is_empty() {
                let face = self.model.datum_name(datum);
                let name = &self.feature.name;
                let message = format!("{name}.open: {face} is not a face of the model before it");
                return Err(Violation::new(Kind::Reference, message).parameter("open").into());
            }
            faces.into_iter().for_each(|face| open[face] = true);
        }
        Ok(open)
    }

    fn refusal(&self, error: CavityError) -> Refusal {
        let subject = format!("{} with a wall of {}", self.feature.name, number(self.thickness));
        let later = "make the wall thinner, or add the features there after it";
        let violation = match error {
            CavityError::NothingLeft => {
                Violation::new(Kind::Dimension, format!("{subject} leaves no cavity"))
                    .advise("make the wall thinner")
            }
            CavityError::NoOffset(face) => {
                let face =
                    self.maker(face).map_or("a face".into(), |own| self.model.datum_name(&own));
                Violation::new(Kind::Geometry, format!("{subject} has no exact offset of {face}"))
                    .advise("add that feature after it")
            }
            CavityError::Unclosed(point) => {
                let shell = &self.boundary.shell;
                let near = point.and_then(|point| {
                    let distance = |&face: &usize| {
                        let bounds = shell.face_bounds(face);
                        point.distance(point.clamp(bounds.min, bounds.max))
                            + shell.faces[face].surface.distance(point).abs()
                    };
                    self.maker(
                        (0..shell.faces.len())
                            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?,
                    )
                });
                let near = near.map(|own| format!(" near {}", self.model.datum_name(&own)));
                let message = format!(
                    "the inner faces of {subject} do not close{}",
                    near.unwrap_or_default()
                );
                Violation::new(Kind::Geometry, message).advise(later)
            }
        };
        violation.into()
    }

    /// The form, and a point on an inner face that moves with the thickness.
    fn form(&self) -> Result<(Form, Vec<Vec3>), Refusal> {
        let open = self.open_faces()?;
        let solid = &self.boundary.shell;
        let result = hollow(solid, self.thickness, open.clone());
        crate::interrupt::check()?;
        let (cavity, sources) = result.map_err(|error| self.refusal(error))?;
        let mut faces: Vec<FormFace> = Vec::new();
        let mut numbers = vec![0; sources.len()];
        let mut in_order: Vec<_> = (0..sources.len()).collect();
        in_order.order_by_key(|&index| self.boundary.owners[sources[index].source].first());
        for &index in &in_order {
            let own = &sources[index];
            let maker = self.maker(own.source);
            let name = maker.map(|own| inner_name(self.model.name_of(own.feature), &own.element));
            let stem = name.unwrap_or("face".into()) + if own.is_rim { "_rim" } else { "" };
            let locus = Locus::of(&cavity.faces[index].surface, cavity.faces[index].reversed);
            // One name is one surface.
            let mut name = stem.clone();
            let mut count = 1;
            while faces.iter().any(|face| *face.name == name && !face.locus.meets(&locus)) {
                count += 1;
                name = format!("{stem}_{count}");
            }
            let known = faces.iter().position(|face| *face.name == name);
            numbers[index] = known.unwrap_or(faces.len()) as u32;
            if known.is_none() {
                let role = if open[own.source] { Role::Off } else { Role::On };
                faces.push(FormFace { name: name.into(), role, locus });
            }
        }
        let walls = in_order.iter().map(|&index| sources[index].source).filter(|&face| !open[face]);
        let grips = walls.take(1).flat_map(|face| {
            let points = solid.samples(face, 1).into_iter();
            points.map(move |point| point - solid.faces[face].normal(point) * self.thickness)
        });
        let grips = grips.collect();
        let part =
            Part { body: Body::solid(Arc::new(cavity)), operation: Operation::Add, faces: numbers };
        Ok((Form { shape: Arc::new(Shape::new(vec![part])), faces, ..Form::default() }, grips))
    }
}

/// A feature whose class hollows the model. Like a blend, it is built again only when the features
/// before it, or its own values, have changed.
pub fn place_cavity(model: &Model, feature: &Feature) -> Result<Feature, Refusal> {
    let mut placed = feature.clone();
    placed.trace = feature.class.trace(&feature.pose.values, &feature.data)?;
    placed.check_values()?;
    let thickness = placed.trace.template.wall().map_or(0.0, |own| own.eval(&placed.pose.values));
    let is_earlier = |owner: &&Owner| owner.order < feature.order && owner.id != feature.id;
    let inputs = BlendInputs {
        // A wall is what a ball of its thickness sweeps over the faces.
        section: BlendSection::Ball { radius: thickness },
        concave: false,
        items: feature.placement.edges.items.clone(),
        within: None,
        owners: model.layers().near(None).into_iter().filter(is_earlier).cloned().collect(),
    };
    if feature
        .form
        .blend_record()
        .is_some_and(|record| record.inputs.changed_places(&inputs) == Some(Vec::new()))
    {
        return Ok(placed);
    }
    if inputs.owners.is_empty() || thickness.is_nan() || thickness <= 0.0 {
        let message = format!("{} needs a model before it, and a positive thickness", feature.name);
        return Err(Refusal::new(Kind::Parameter, message));
    }
    let mut earlier = Layers::default();
    inputs.owners.iter().for_each(|owner| earlier.insert(owner.clone()));
    let hollower = Hollower { model, feature, thickness, boundary: earlier.boundary()? };
    let (form, grips) = hollower.form()?;
    let blend = RefCell::new(Some(Rc::new(BlendRecord { inputs, is_swept: true, grips })));
    placed.form = Rc::new(Form { blend, ..form });
    Ok(placed)
}
