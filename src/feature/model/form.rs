//! A feature's shape in space, with its named faces.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::edge_selection::BlendRecord;
use crate::cells::{Operation, Part, Scope, Shape, ShapeError, partition};
use crate::feature::class::Role;
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::violation::Refusal;
use crate::geometry::{Bounds, Face, Frame, Shell, Surface, Vec3, tolerance};

#[derive(Clone)]
pub struct FormFace {
    pub name: Rc<str>,
    pub role: Role,
    /// Facing out of the shape.
    pub locus: Locus,
}

/// One of the copies that a pattern makes.
#[derive(Clone)]
pub struct PatternCopy {
    /// The number that the names of its faces end in. The original counts as 1.
    pub number: usize,
    /// Takes the original to it.
    pub motion: Frame,
    /// Its faces among the pattern's. They have no size if the copy is omitted.
    pub faces: Range<usize>,
}

impl PatternCopy {
    /// Its place among the solids of its class's shape.
    pub fn piece(&self) -> usize {
        self.number - 2
    }
}

/// The shape numbers its faces as `faces` does: the trace's first, then those of any copies.
#[derive(Clone)]
pub struct Form {
    pub shape: Arc<Shape>,
    pub faces: Vec<FormFace>,
    /// How many of the shape's parts come from its class. Placement may add more, to trim it.
    pub declared_parts: usize,
    /// The `side_N` of each side that has a name of its own, with its face.
    pub aliases: Vec<(Rc<str>, usize)>,
    /// Of a pattern, its first instance: the one that is not among its own faces.
    pub first_instance: Option<Rc<Form>>,
    /// Of a blend, the latest inputs that gave this form. Others may give it too, so it is a cache.
    pub blend: RefCell<Option<Rc<BlendRecord>>>,
    pub copies: Vec<PatternCopy>,
}

impl Default for Form {
    fn default() -> Self {
        let shape = Arc::new(Shape::new(Vec::new()));
        Self {
            shape,
            faces: Vec::new(),
            declared_parts: 0,
            aliases: Vec::new(),
            first_instance: None,
            blend: RefCell::default(),
            copies: Vec::new(),
        }
    }
}

/// A B-spline has no locus, so two are compared by their control points.
fn splines_agree(a: &Face, b: &Face, tolerance: f64) -> bool {
    let (Surface::Freeform(a), Surface::Freeform(b)) = (&a.surface, &b.surface) else {
        return true;
    };
    a.points.len() == b.points.len()
        && a.points.iter().zip(&b.points).all(|(p, q)| p.distance(*q) <= tolerance)
}

impl Form {
    pub fn blend_record(&self) -> Option<Rc<BlendRecord>> {
        self.blend.borrow().clone()
    }

    /// The same shape in another place.
    pub fn moved(&self, motion: &Frame) -> Result<Self, ShapeError> {
        let mut parts = self.shape.parts().to_vec();
        for part in &mut parts {
            part.body = part.body.moved(motion)?;
        }
        let mut moved =
            Self { shape: Arc::new(Shape::new(parts)), blend: RefCell::default(), ..self.clone() };
        moved.faces.iter_mut().for_each(|face| face.locus = face.locus.moved(motion));
        for copy in &mut moved.copies {
            copy.motion = motion.then(&copy.motion).then(&motion.inverse());
        }
        if let Some(first) = &self.first_instance {
            moved.first_instance = Some(Rc::new(first.moved(motion)?));
        }
        Ok(moved)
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
            let a = a.body.shell();
            let b = b.body.shell();
            // A full circle's one vertex is anywhere on it, so it is no corner.
            let corners = |shell: &Shell| -> Vec<Vec3> {
                let open = shell.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]);
                open.map(|edge| shell.vertices[edge.ends[0]].point).collect()
            };
            a.edges.len() == b.edges.len()
                && a.faces.iter().zip(&b.faces).all(|(a, b)| splines_agree(a, b, 4.0 * tolerance))
                && corners(a).iter().zip(corners(b)).all(|(p, q)| p.distance(q) <= 4.0 * tolerance)
        };
        let mine = self.shape.parts();
        let theirs = other.shape.parts();
        self.faces.len() == other.faces.len()
            && mine.len() == theirs.len()
            && self.faces.iter().zip(&other.faces).all(alike)
            && mine.iter().zip(theirs).all(corners_agree)
    }

    pub fn face(&self, name: &str) -> Option<usize> {
        let alias = || self.aliases.iter().find(|alias| *alias.0 == *name).map(|alias| alias.1);
        self.faces.iter().position(|face| *face.name == *name).or_else(alias)
    }

    /// The parts that give it faces. One that only trims it, and so reaches far beyond it, does not.
    fn parts_with_faces(&self) -> impl Iterator<Item = &Part> {
        let parts = self.shape.parts().iter().enumerate();
        parts
            .filter(|(index, part)| {
                part.operation != Operation::Keep || *index < self.declared_parts
            })
            .map(|(_, part)| part)
    }

    /// The trimmed faces that make up a face. There are none if its size is zero. Each is a whole
    /// face of one part, which others may hide; those of [`Self::as_one_body`] are exact.
    pub fn patches(&self, face: usize) -> impl Iterator<Item = (&Shell, usize)> {
        self.parts_with_faces().flat_map(move |Part { body, faces, .. }| {
            let own = move |&patch: &usize| faces[body.sources(patch) as usize] as usize == face;
            (0..body.shell().faces.len()).filter(own).map(|patch| (body.shell(), patch))
        })
    }

    /// The faces that have a size, in order.
    pub fn present(&self) -> impl Iterator<Item = usize> + use<> {
        let faces = self.parts_with_faces().flat_map(|Part { body, faces, .. }| {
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
