//! The curves and vertices of a network, and the questions that every step asks of them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::cells::operands::{OperandFaceId, Operands};
use crate::geometry::tolerance::{TRACED_FREEFORM, WIDEST_SPREAD};
use crate::geometry::{Bounds, Bvh, Curve, Vec3};

pub type FacePair = [OperandFaceId; 2];

/// Where a curve comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CurveSource {
    Edge {
        body: usize,
        edge: usize,
    },
    /// The intersection of two faces' surfaces, which counts only where it is in both faces.
    Section(FacePair),
}

/// A vertex on a curve.
#[derive(Clone, Copy)]
pub struct Split {
    pub t: f64,
    pub vertex: usize,
}

pub struct NetworkCurve {
    pub curve: Curve,
    pub range: [f64; 2],
    /// Whether the range is one period, with no end of its own.
    pub cyclic: bool,
    pub bounds: Bounds,
    pub tolerance: f64,
    pub source: CurveSource,
    /// The faces that it is known to lie on.
    pub faces: SmallVec<[OperandFaceId; 2]>,
    /// In no particular order.
    pub splits: SmallVec<[Split; 4]>,
}

pub struct NetworkVertex {
    pub point: Vec3,
    pub tolerance: f64,
    /// The last body that has a vertex of its own here.
    pub(super) corner_of: Option<usize>,
    /// The faces on whose edges it lies, each with how far it may be from the surface. A body's own
    /// topology says more than its sloppy geometry: the vertex is on no other face of that body.
    pub(super) on_faces: SmallVec<[(OperandFaceId, f64); 4]>,
}

pub struct Network<'a> {
    pub operands: &'a Operands<'a>,
    pub curves: Vec<NetworkCurve>,
    pub vertices: Vec<NetworkVertex>,
    /// The boxes of each batch of curves, with the number of its first.
    curve_boxes: Vec<(Bvh, usize)>,
    /// The tolerances of those pairs of faces that meet along a sloppy edge.
    pub(super) loose_pairs: FxHashMap<FacePair, f64>,
}

impl NetworkVertex {
    pub fn new(point: Vec3, tolerance: f64) -> Self {
        Self { point, tolerance, corner_of: None, on_faces: SmallVec::new() }
    }
}

impl NetworkCurve {
    /// The parameter of its point that is nearest `point`, and the distance.
    pub fn nearest(&self, point: Vec3) -> (f64, f64) {
        let t = self.curve.nearest(self.range, point);
        (t, self.curve.point(t).distance(point))
    }

    /// The body whose edge it is.
    pub fn body(&self) -> Option<usize> {
        match self.source {
            CurveSource::Edge { body, .. } => Some(body),
            CurveSource::Section(_) => None,
        }
    }
}

impl<'a> Network<'a> {
    pub(super) fn empty(operands: &'a Operands<'a>) -> Self {
        Self {
            operands,
            curves: Vec::new(),
            vertices: Vec::new(),
            curve_boxes: Vec::new(),
            loose_pairs: FxHashMap::default(),
        }
    }

    /// Makes the curves from `first` on known to [`Self::curves_near`].
    pub(super) fn index_curves_from(&mut self, first: usize) {
        let boxes = Bvh::new(self.curves[first..].iter().map(|curve| curve.bounds));
        self.curve_boxes.push((boxes, first));
    }

    pub(super) fn curves_near(&self, place: &Bounds) -> SmallVec<[usize; 16]> {
        let mut near = SmallVec::new();
        for (boxes, first) in &self.curve_boxes {
            near.extend(boxes.near(place).map(|i| i + first));
        }
        near
    }

    /// The box in which two faces may meet, and the tolerance of their meeting.
    pub(super) fn overlap(&self, pair: FacePair) -> (Bounds, f64) {
        let [a, b] = pair.map(|face| &self.operands[face]);
        let mut tolerance = a.misfit.max(b.misfit);
        if a.field.is_freeform() || b.field.is_freeform() {
            tolerance = tolerance.max(2.0 * TRACED_FREEFORM);
        }
        if let Some(&loose) = self.loose_pairs.get(&pair) {
            tolerance = tolerance.max(loose);
        }
        (a.bounds.intersection(b.bounds).intersection(self.operands.region), tolerance)
    }

    /// If a vertex counts as on a face's surface, how far from it it may be.
    fn on_surface(&self, vertex: &NetworkVertex, id: OperandFaceId, tolerance: f64) -> Option<f64> {
        let face = &self.operands[id];
        let known = || vertex.on_faces.iter();
        let slack = match known().find(|(other, _)| *other == id) {
            Some(&(_, slack)) => slack.max(tolerance),
            None if known().any(|&(other, _)| self.operands[other].body == face.body) => {
                2.0 * face.misfit
            }
            None => vertex.tolerance + tolerance,
        };
        face.field.within(vertex.point, slack).then_some(slack)
    }

    /// The same for both of two faces.
    pub(super) fn on_both(
        &self,
        vertex: &NetworkVertex,
        [a, b]: FacePair,
        tolerance: f64,
    ) -> Option<f64> {
        Some(self.on_surface(vertex, a, tolerance)?.max(self.on_surface(vertex, b, tolerance)?))
    }

    /// How far the section of two faces may be from a point within `tolerance` of both. The shallower
    /// the angle between them, the further that is.
    pub(super) fn spread(&self, pair: FacePair, point: Vec3, tolerance: f64) -> f64 {
        let [a, b] = pair.map(|face| self.operands[face].field.at(point).1);
        tolerance * (2.0 / a.cross(b).length()).min(WIDEST_SPREAD)
    }
}
