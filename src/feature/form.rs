//! A feature's shape in space, with its named faces.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::class::Role;
use super::instance::{Data, Feature};
use super::locus::{Locus, LocusKind};
use super::param::Param;
use super::template::TracedSolid;
use super::violation::{Kind, Refusal, Violation, length_limit};
use crate::cells::{Body, Complex, Operation, Part, Scope, Shape, ShapeError, partition};
use crate::geometry::{Bounds, Frame, Shell, Vec3, tolerance};

#[derive(Clone)]
pub struct FormFace {
    pub name: Rc<str>,
    pub role: Role,
    /// Facing out of the shape.
    pub locus: Locus,
}

/// The shape numbers its faces as `faces` does: the trace's first, then those of any copies.
#[derive(Clone)]
pub struct Form {
    pub shape: Arc<Shape>,
    pub faces: Vec<FormFace>,
    /// The `side_N` of each side that has a name of its own, with its face.
    pub aliases: Vec<(Rc<str>, usize)>,
    /// Of a pattern, its first instance: the one that is not among its own faces.
    first_instance: Option<Rc<Form>>,
}

impl Default for Form {
    fn default() -> Self {
        let shape = Arc::new(Shape::new(Vec::new()));
        Self { shape, faces: Vec::new(), aliases: Vec::new(), first_instance: None }
    }
}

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
        TracedSolid::Param(_) => return None,
    })
}

impl Form {
    /// Builds a feature at its pose; `original` is the feature that it copies, if it does.
    pub fn build(feature: &Feature, original: Option<&Feature>) -> Result<Self, Refusal> {
        let (trace, values, frame) = (&feature.trace, &feature.pose.values, &feature.pose.frame);
        let placed = trace.faces.iter().map(|face| FormFace {
            name: face.name.clone(),
            role: face.role,
            locus: face.equation.eval(values).moved(frame),
        });
        let (mut faces, mut parts): (Vec<_>, Vec<_>) = (placed.collect(), Vec::new());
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
        for (number, (piece, numbers)) in
            trace.template.pieces.iter().zip(&trace.numbers).enumerate()
        {
            let (at, operation) = (frame.then(&piece.axes.eval(values)), piece.operation);
            let first = faces.len() as u32;
            if let Some(body) = body(&piece.solid, &at, values) {
                let body = body.map_err(|error| feature.misshapen(&error))?;
                parts.push(Part { body, operation, faces: numbers.clone() });
            } else if let Some((source, copied)) = source.zip(copied.as_ref()) {
                let motion = at.then(&frame.inverse());
                source.name_instance(number + 2, &motion, &mut faces, &mut aliases);
                for part in copied {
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
        Ok(Self { shape: Arc::new(Shape::new(parts)), faces, aliases, first_instance })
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
        Ok(Rc::new(Self { shape, faces, aliases, first_instance: None }))
    }

    /// The shape as a plain union, whose copies cannot cut each other.
    fn united(&self) -> Result<Vec<Part>, Refusal> {
        let parts = self.shape.parts();
        if parts.iter().all(|part| part.operation == Operation::Add) {
            return Ok(parts.to_vec());
        }
        let scope = Scope { within: None, by_face: true };
        let complex = partition(&[&self.shape], scope, &mut |owners| owners.len() as u32)?;
        Ok(vec![Self::part_of(&complex, |cell| complex.cells[cell].label == 1, 0)])
    }

    /// Some cells as one part. Faces that the first shape does not own get the number `other`.
    pub(super) fn part_of(complex: &Complex, inside: impl Fn(usize) -> bool, other: u32) -> Part {
        let (shell, faces) = complex.boundary(inside);
        let own = |face: usize| complex.faces[face].owners.iter().find(|owner| owner.shape == 0);
        let faces =
            faces.into_iter().map(|face| own(face).map_or(other, |owner| owner.face)).collect();
        Part { body: Body::solid(Arc::new(shell)), operation: Operation::Add, faces }
    }

    /// Whether the two are one shape, as they are when their faces and corners agree.
    pub fn same_as(&self, other: &Form) -> bool {
        self.is_like(other, tolerance::ROUNDING) && self.aliases == other.aliases
    }

    /// Whether faces of equal names agree, and so do the corners, to within `tolerance`.
    pub fn is_like(&self, other: &Form, tolerance: f64) -> bool {
        let alike = |(a, b): (&FormFace, &FormFace)| {
            let freeform = [a, b].iter().all(|face| face.locus.kind == LocusKind::Freeform);
            a.name == b.name
                && a.role == b.role
                && (freeform || a.locus.meets_within(&b.locus, tolerance))
        };
        let corners_agree = |(a, b): (&Part, &Part)| {
            let (a, b) = (a.body.shell(), b.body.shell());
            // A full circle's one vertex is anywhere on it, so it is no corner.
            let corners = |shell: &Shell| -> Vec<Vec3> {
                let open = shell.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]);
                open.map(|edge| shell.vertices[edge.ends[0]].point).collect()
            };
            a.edges.len() == b.edges.len()
                && corners(a).iter().zip(corners(b)).all(|(p, q)| p.distance(q) <= 4.0 * tolerance)
        };
        let (mine, theirs) = (self.shape.parts(), other.shape.parts());
        self.faces.len() == other.faces.len()
            && mine.len() == theirs.len()
            && self.faces.iter().zip(&other.faces).all(alike)
            && mine.iter().zip(theirs).all(corners_agree)
    }

    pub fn face(&self, name: &str) -> Option<usize> {
        let alias = || self.aliases.iter().find(|alias| *alias.0 == *name).map(|alias| alias.1);
        self.faces.iter().position(|face| *face.name == *name).or_else(alias)
    }

    /// The trimmed faces that make up a face. There are none if its size is zero.
    pub fn patches(&self, face: usize) -> impl Iterator<Item = (&Shell, usize)> {
        let parts = self.shape.parts().iter().filter(|part| part.operation != Operation::Keep);
        parts.flat_map(move |Part { body, faces, .. }| {
            let own = move |&patch: &usize| faces[body.sources(patch) as usize] as usize == face;
            (0..body.shell().faces.len()).filter(own).map(|patch| (body.shell(), patch))
        })
    }

    /// The faces that have a size, in order.
    pub fn present(&self) -> impl Iterator<Item = usize> + use<> {
        let parts = self.shape.parts().iter().filter(|part| part.operation != Operation::Keep);
        let faces = parts.flat_map(|Part { body, faces, .. }| {
            (0..body.shell().faces.len()).map(|patch| faces[body.sources(patch) as usize] as usize)
        });
        faces.collect::<std::collections::BTreeSet<_>>().into_iter()
    }

    /// The boundary of the shape as a whole.
    pub fn solid(&self) -> Result<Shell, Refusal> {
        let complex =
            partition(&[&self.shape], Scope { within: None, by_face: false }, &mut |owners| {
                owners.len() as u32
            })?;
        Ok(complex.boundary(|cell| complex.cells[cell].label == 1).0)
    }

    pub fn face_bounds(&self, face: usize) -> Bounds {
        self.patches(face)
            .fold(Bounds::EMPTY, |all, (shell, patch)| all.union(shell.face_bounds(patch)))
    }

    /// The least and greatest offset of a face along a direction; the least is the greater if the
    /// face is absent.
    pub fn extent(&self, face: usize, direction: Vec3) -> [f64; 2] {
        self.patches(face).fold(
            [f64::INFINITY, f64::NEG_INFINITY],
            |[low, high], (shell, patch)| {
                let [from, to] = shell.extent(patch, direction);
                [low.min(from), high.max(to)]
            },
        )
    }
}

impl Feature {
    /// The refusal of a shape that is too large, or too far from the origin.
    pub(super) fn out_of_range(&self) -> Refusal {
        let message = format!("{} reaches beyond {} from the origin", self.name, length_limit());
        let violation = Violation::new(Kind::Dimension, message).of(&self.name);
        violation.advise("make it smaller, or place it nearer").into()
    }

    fn misshapen(&self, error: &ShapeError) -> Refusal {
        let symbolic = (0..self.sources.len()).filter(|&i| self.class.params[i].is_symbolic());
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
