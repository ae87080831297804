//! Builds a feature's form from its class's trace, at its pose.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::form::{Form, FormFace, PatternCopy};
use super::instance::Feature;
use crate::cells::{Body, Complex, Operation, Part, Scope, Shape, ShapeError, partition};
use crate::feature::class::{Data, Param, Role, TracedSolid};
use crate::feature::locus::Locus;
use crate::feature::violation::{Kind, Refusal, Violation, length_limit};
use crate::geometry::Frame;

fn body(solid: &TracedSolid, frame: &Frame, values: &[f64]) -> Option<Result<Body, ShapeError>> {
    Some(match solid {
        TracedSolid::Polyhedron(planes) => {
            let loci = planes.iter().map(|(_, plane)| plane.eval(values).moved(frame));
            Body::polyhedron(
                &loci.map(|plane| (plane.direction, plane.offset())).collect::<Vec<_>>(),
            )
        }
        TracedSolid::Prism { outline, z, .. } => {
            Body::prism(frame, &outline.eval(values), [z[0].eval(values), z[1].eval(values)])
        }
        TracedSolid::Revolution { outline, sweep, .. } => {
            let sweep =
                sweep.as_ref().map(|ends| [0, 1].map(|i| ends[i].eval(values).to_radians()));
            Body::revolution(frame, &outline.eval(values), sweep.unwrap_or([0.0, TAU]))
        }
        TracedSolid::Drafted { outline, z, draft, .. } => {
            let z = z.each_ref().map(|z| z.eval(values));
            Body::drafted(frame, &outline.eval(values), z, draft.eval(values).to_radians())
        }
        TracedSolid::Param(_) | TracedSolid::Cavity { .. } => return None,
    })
}

impl Feature {
    /// The refusal of a shape that is too large, or too far from the origin.
    pub fn out_of_range(&self) -> Refusal {
        let message = format!("{} reaches beyond {} from the origin", self.name, length_limit());
        let violation = Violation::new(Kind::Dimension, message).of(&self.name);
        violation.advise("make it smaller, or place it nearer").into()
    }

    pub fn misshapen(&self, error: &ShapeError) -> Refusal {
        let symbolic =
            (0..self.sources.len()).filter(|&i| self.class.params[i].varies(self.pose.values[i]));
        let values: Vec<_> = symbolic.map(|i| self.setting(i)).collect();
        let cause = match error {
            ShapeError::NotFinite => {
                format!("a size or a coordinate is beyond {}, or is not a number", length_limit())
            }
            other => other.to_string(),
        };
        Violation::new(Kind::Dimension, format!("{} has no proper shape: {cause}", self.name))
            .of(&self.name)
            .advise(format!("check {}", values.join(", ")))
            .into()
    }
}

impl Form {
    /// Builds a feature at its pose; `original` is the feature that it copies, if it does.
    pub fn build(feature: &Feature, original: Option<&Feature>) -> Result<Self, Refusal> {
        let trace = &feature.trace;
        let values = &feature.pose.values;
        let frame = &feature.pose.frame;
        let placed = trace.faces.iter().map(|face| FormFace {
            name: face.name.clone(),
            role: face.role,
            locus: face.equation.eval(values).moved(frame),
        });
        let (mut faces, mut parts): (Vec<_>, Vec<_>) = (placed.collect(), Vec::new());
        let mut copies = Vec::new();
        let mut aliases = Vec::new();
        for (alias, _) in &trace.aliases {
            aliases.extend(trace.face(alias).map(|face| (alias.clone(), face)));
        }
        let whole =
            original.map(|original| Self::with_first_instance(&original.form)).transpose()?;
        let source =
            if feature.omits_original { original.map(|inner| &inner.form) } else { whole.as_ref() };
        let copied = source.map(|source| source.united()).transpose()?;
        if trace.template.pieces.len() as f64 > Param::LARGEST_COUNT {
            let message = format!(
                "{} has more solids than the limit of {}",
                feature.name,
                Param::LARGEST_COUNT
            );
            return Err(Refusal::new(Kind::Parameter, message));
        }
        for (number, (piece, numbers)) in trace.pieces().iter().zip(&trace.numbers).enumerate() {
            let at = frame.then(&piece.axes.eval(values));
            let operation = piece.operation;
            let first = faces.len() as u32;
            if let Some(body) = body(&piece.solid, &at, values) {
                let body = body.map_err(|error| feature.misshapen(&error))?;
                parts.push(Part { body, operation, faces: numbers.clone() });
            } else if let Some((source, copied)) = source.zip(copied.as_ref()) {
                let motion = at.then(&frame.inverse());
                source.name_instance(number + 2, &motion, &mut faces, &mut aliases);
                crate::interrupt::check()?;
                let own = first as usize..faces.len();
                copies.push(PatternCopy { number: number + 2, motion, faces: own });
                for part in copied.iter().filter(|_| !feature.omitted.contains(&(number + 2))) {
                    let body =
                        part.body.moved(&motion).map_err(|error| feature.misshapen(&error))?;
                    parts.push(Part {
                        body,
                        operation,
                        faces: part.faces.iter().map(|face| first + face).collect(),
                    });
                }
            } else if let TracedSolid::Param(param) = piece.solid
                && let Some(Data::Solid(shell)) = feature.data_of(param)
            {
                let shell = shell.moved(&at);
                faces.extend(shell.faces.iter().zip(first + 1..).map(|(face, number)| FormFace {
                    name: format!("face_{number}").into(),
                    role: Role::Any,
                    locus: Locus::of(&face.surface, face.reversed != (operation == Operation::Cut)),
                }));
                let faces = (first..faces.len() as u32).collect();
                parts.push(Part { body: Body::solid(Arc::new(shell)), operation, faces });
            }
        }
        let first_instance = whole.filter(|_| feature.is_pattern());
        Ok(Self {
            declared_parts: parts.len(),
            shape: Arc::new(Shape::new(parts)),
            faces,
            aliases,
            first_instance,
            copies,
            ..Self::default()
        })
    }

    /// Adds the faces of one instance of this form to those of a pattern, with its number.
    fn name_instance(
        &self,
        number: usize,
        motion: &Frame,
        faces: &mut Vec<FormFace>,
        aliases: &mut Vec<(Rc<str>, usize)>,
    ) {
        for (alias, face) in &self.aliases {
            aliases.push((format!("{alias}_{number}").into(), faces.len() + face));
        }
        faces.extend(self.faces.iter().map(|face| FormFace {
            name: format!("{}_{number}", face.name).into(),
            role: face.role,
            locus: face.locus.moved(motion),
        }));
    }

    /// All that a copy of a feature repeats: its form and, if it is a pattern, its first instance.
    fn with_first_instance(form: &Rc<Self>) -> Result<Rc<Self>, Refusal> {
        let Some(first) = &form.first_instance else { return Ok(form.clone()) };
        let mut faces = form.faces.clone();
        let mut aliases = form.aliases.clone();
        let mut parts = form.united()?;
        for mut part in first.united()? {
            part.faces.iter_mut().for_each(|face| *face += faces.len() as u32);
            parts.push(part);
        }
        first.name_instance(1, &Frame::WORLD, &mut faces, &mut aliases);
        let shape = Arc::new(Shape::new(parts));
        Ok(Rc::new(Self { shape, faces, aliases, ..Self::default() }))
    }

    /// The shape as a plain union, whose copies cannot cut each other.
    fn united(&self) -> Result<Vec<Part>, Refusal> {
        let parts = self.shape.parts();
        if parts.iter().all(|part| part.operation == Operation::Add) {
            return Ok(parts.to_vec());
        }
        Ok(vec![self.fused()?])
    }

    /// The same shape with its booleans carried out, so that its patches are just what is on its
    /// boundary. Parts that are all added and lie apart are left as they are.
    pub fn as_one_body(self: &Rc<Self>) -> Result<Rc<Self>, Refusal> {
        let parts = self.shape.parts();
        let stands_alone = |(index, part): (usize, &Part)| {
            part.operation == Operation::Add
                && !parts[..index]
                    .iter()
                    .any(|other| other.body.bounds().overlaps(&part.body.bounds()))
        };
        if parts.iter().enumerate().all(stands_alone) {
            return Ok(self.clone());
        }
        let shape = Arc::new(Shape::new(vec![self.fused()?]));
        Ok(Rc::new(Self { shape, ..Self::clone(self) }))
    }

    fn fused(&self) -> Result<Part, Refusal> {
        let scope = Scope { within: None, by_face: true };
        let complex = partition(&[&self.shape], scope, &mut |owners| owners.len() as u32)?;
        Ok(Self::part_of(&complex, |cell| complex.cells[cell].label == 1, 0))
    }

    /// Some cells as one part. Faces that the first shape does not own get the number `other`.
    pub fn part_of(complex: &Complex, inside: impl Fn(usize) -> bool, other: u32) -> Part {
        let (shell, faces) = complex.boundary(inside);
        let own = |face: usize| complex.faces[face].owners.iter().find(|owner| owner.shape == 0);
        let faces =
            faces.into_iter().map(|face| own(face).map_or(other, |owner| owner.face)).collect();
        Part { body: Body::solid(Arc::new(shell)), operation: Operation::Add, faces }
    }
}
