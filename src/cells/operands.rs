//! The bodies and faces that take part in one evaluation, with coincident surfaces made one.

use std::ops::{Index, Range};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::body::Body;
use super::limits::{
    CLIP_MARGIN_LENGTH, CLIP_MARGIN_SHARE, CLIP_SIDES, CLIP_SIDES_AT_SHAPES, LEAST_SHARED_SAMPLES,
    ODD_PARAMETERS, SPLINE_SAMPLES,
};
use super::shape::Shape;
use super::stopping::until_stopped;
use crate::geometry::intersect::DistanceField;
use crate::geometry::tolerance::{Attempt, TRACED_FREEFORM, WIDEST_WELD};
use crate::geometry::{Bounds, Bvh, Face, Surface, Vec2, Vec3, typed_index};

typed_index! {
    /// A face of one of the operands' bodies.
    OperandFaceId
}

/// A part of a shape, or the clip box, which comes last.
pub struct OperandBody<'a> {
    pub body: &'a Body,
    /// The indices of the shape and of the part in it; none for the clip box.
    pub place: Option<(u32, usize)>,
    faces: Range<usize>,
}

pub struct OperandFace<'a> {
    /// Its body, among [`Operands::bodies`].
    pub body: usize,
    /// The first of those that is the very same body, which two shapes may share.
    pub original: usize,
    /// Its number in the body's shell.
    pub index: usize,
    pub trimmed: &'a Face,
    pub field: DistanceField<'a>,
    pub bounds: Bounds,
    /// That of its loosest edge.
    pub tolerance: f64,
    /// How far its surface may be from its carrier's.
    pub misfit: f64,
    /// The face whose surface stands for all that coincide with this one's.
    pub carrier: OperandFaceId,
}

pub struct Operands<'a> {
    pub shapes: &'a [&'a Shape],
    pub bodies: Vec<OperandBody<'a>>,
    pub body_boxes: Bvh,
    faces: Vec<OperandFace<'a>>,
    face_boxes: Bvh,
    /// Faces of different bodies and carriers whose boxes overlap: those that may intersect.
    pub pairs: Vec<[OperandFaceId; 2]>,
    /// Nothing outside this box matters.
    pub region: Bounds,
    pub clipped: bool,
    pub tolerance: f64,
    /// The share of a sloppy edge's tolerance within which other things count as touching it.
    pub trust: f64,
}

impl<'a> Index<OperandFaceId> for Operands<'a> {
    type Output = OperandFace<'a>;

    fn index(&self, id: OperandFaceId) -> &Self::Output {
        &self.faces[id.0]
    }
}

/// The clip box for `within`, unless it would clip nothing. Its margins differ with the tolerance,
/// so that a second attempt has new ones.
pub fn clip_box(shapes: &[&Shape], within: Option<Bounds>, tolerance: f64) -> Option<Body> {
    let within = within?;
    let mut loosest: f64 = 0.0;
    for shape in shapes {
        for body in shape.parts_near(&within).into_iter().map(|part| &shape.parts()[part].body) {
            let faces = body.locator().into_iter().flat_map(|locator| locator.faces_near(&within));
            loosest = faces.map(|face| body.face_tolerance(face)).fold(loosest, f64::max);
        }
    }
    // The box stands well clear of whatever is vague at the edge of the place in question.
    let margin = CLIP_MARGIN_SHARE * within.diagonal()
        + CLIP_MARGIN_LENGTH
        + 30.0 * tolerance
        + (10.0 * loosest).min(WIDEST_WELD);
    let min = within.min - CLIP_SIDES[0] * margin;
    let max = within.max + CLIP_SIDES[1] * margin;
    let all = shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()));
    if (Bounds { min, max }).encloses(&all) {
        return None;
    }
    let min = min.max(all.min - margin * CLIP_SIDES_AT_SHAPES[0]);
    let max = max.min(all.max + margin * CLIP_SIDES_AT_SHAPES[1]);
    let planes = Vec3::AXES.map(|axis| [(-axis, -min.dot(axis)), (axis, max.dot(axis))]);
    Body::polyhedron(planes.as_flattened()).ok()
}

/// The faces of a body that reach into a region, ascending.
fn faces_in(body: &Body, region: &Bounds, clipped: bool) -> Vec<usize> {
    if let Some(locator) = body.locator().filter(|_| clipped) {
        let mut near: Vec<_> = locator.faces_near(region).collect();
        near.sort_unstable();
        return near;
    }
    (0..body.shell().faces.len()).filter(|&face| body.face_bounds(face).overlaps(region)).collect()
}

impl<'a> Operands<'a> {
    /// Gathers what reaches into the clip box, or everything if there is none.
    pub fn new(shapes: &'a [&'a Shape], clip: Option<&'a Body>, attempt: Attempt) -> Self {
        let Attempt { tolerance, trust } = attempt;
        let everywhere = Bounds { min: Vec3::NEG_INFINITY, max: Vec3::INFINITY };
        let region = clip.map_or(everywhere, |clip| clip.bounds().grown(10.0 * tolerance));
        let mut parts = Vec::new();
        for (shape, index) in shapes.iter().zip(0..) {
            if shape.bounds().overlaps(&region) {
                let near = shape.parts_near(&shape.bounds().intersection(region).grown(tolerance));
                parts.extend(near.iter().map(|&i| (&shape.parts()[i].body, Some((index, i)))));
            }
        }
        parts.extend(clip.map(|clip| (clip, None)));

        let mut bodies = Vec::new();
        let mut faces = Vec::new();
        let mut originals = FxHashMap::default();
        for (body, place) in until_stopped(parts) {
            let first = faces.len();
            let original =
                *originals.entry(std::ptr::from_ref(body.shell())).or_insert(bodies.len());
            for index in faces_in(body, &region, clip.is_some()) {
                let loosest = body.face_tolerance(index).max(tolerance);
                faces.push(OperandFace {
                    body: bodies.len(),
                    original,
                    index,
                    trimmed: &body.shell().faces[index],
                    field: body.field(index),
                    bounds: body.face_bounds(index).grown(2.0 * loosest),
                    tolerance: loosest,
                    misfit: tolerance,
                    carrier: OperandFaceId(faces.len()),
                });
            }
            bodies.push(OperandBody { body, place, faces: first..faces.len() });
        }
        let mut operands = Self {
            shapes,
            body_boxes: Bvh::new(bodies.iter().map(|operand| operand.body.bounds())),
            face_boxes: Bvh::new(faces.iter().map(|face| face.bounds)),
            bodies,
            faces,
            pairs: Vec::new(),
            region,
            clipped: clip.is_some(),
            tolerance,
            trust,
        };
        operands.find_carriers();
        operands
    }

    pub fn faces(&self) -> &[OperandFace<'a>] {
        &self.faces
    }

    /// The faces whose boxes overlap `place`, in no particular order.
    pub fn faces_near(&self, place: &Bounds) -> impl Iterator<Item = OperandFaceId> + use<'_> {
        self.face_boxes.near(place).map(OperandFaceId)
    }

    /// A face of a body's shell, if it is in the region.
    pub fn face_of(&self, body: usize, face: usize) -> Option<OperandFaceId> {
        let range = self.bodies[body].faces.clone();
        let place = self.faces[range.clone()].binary_search_by_key(&face, |face| face.index);
        place.ok().map(|place| OperandFaceId(range.start + place))
    }

    pub fn body_of(&self, face: OperandFaceId) -> &OperandBody<'a> {
        &self.bodies[self[face].body]
    }

    /// Whether a point of a face's surface is in the face, or within `slack` of it.
    pub fn holds(&self, face: OperandFaceId, point: Vec3, slack: f64) -> bool {
        self[face].bounds.grown(slack).contains(point) && self.covers(face, point, slack, 0.0)
    }

    /// The same for a point that may be as much as `off` away from the surface.
    pub fn covers(&self, face: OperandFaceId, point: Vec3, slack: f64, off: f64) -> bool {
        let OperandFace { index, field, tolerance, .. } = &self[face];
        // A point beyond a B-spline's rim projects on to the rim, which may well be in the face.
        let reach = 4.0 * (slack + off) + 8.0 * tolerance.max(TRACED_FREEFORM);
        (!field.is_freeform() || field.within(point, reach))
            && self.body_of(face).body.holds(*index, field, point, slack)
    }

    /// A point inside a face and the region, if its surface is closed and so may carry a cell face
    /// with no edge.
    pub fn point_on_closed_surface(&self, face: OperandFaceId) -> Option<Vec3> {
        let OperandFace { trimmed, index, .. } = self[face];
        let point = match &trimmed.surface {
            surface if trimmed.loops.is_empty() => surface.point(ODD_PARAMETERS),
            Surface::Sphere { .. } | Surface::Torus { .. } => {
                *self.body_of(face).body.shell().samples(index, 3).first()?
            }
            _ => return None,
        };
        self.region.contains(point).then_some(point)
    }

    /// The edges of a body that may be in the region.
    pub fn edges(&self, body: usize) -> Vec<usize> {
        let body = self.bodies[body].body;
        match body.locator().filter(|_| self.clipped) {
            Some(locator) => locator.edges_near(&self.region).collect(),
            None => (0..body.shell().edges.len()).collect(),
        }
    }

    /// Gives all the faces that overlap on one surface the same carrier, and lists the other pairs
    /// of overlapping faces. From here on, coincidence is identity and needs no tolerance.
    fn find_carriers(&mut self) {
        let mut groups = UnionFind::<usize>::new(self.faces.len());
        // The faces that coincide with another only as well as their sloppy edges do.
        let mut rough = Vec::new();
        for (i, a) in until_stopped(self.faces.iter().enumerate()) {
            for j in self.face_boxes.near(&a.bounds.intersection(self.region)).filter(|&j| j > i) {
                let b = &self.faces[j];
                let tolerance = (a.tolerance.max(b.tolerance) * self.trust).max(self.tolerance);
                if self.coincide(a, b, tolerance) {
                    groups.union(i, j);
                    if tolerance > self.tolerance {
                        rough.extend([i, j]);
                    }
                } else if a.original != b.original {
                    self.pairs.push([i, j].map(OperandFaceId));
                }
            }
        }
        // The largest analytic face fixes the surface best.
        let rank = |face: &OperandFace| (!face.field.is_freeform(), face.bounds.diagonal());
        let mut carriers: Vec<usize> = (0..self.faces.len()).collect();
        for (i, face) in self.faces.iter().enumerate() {
            let carrier = &mut carriers[groups.find_mut(i)];
            if *carrier != i && rank(face) > rank(&self.faces[*carrier]) {
                *carrier = i;
            }
        }
        for (i, face) in self.faces.iter_mut().enumerate() {
            face.carrier = OperandFaceId(carriers[groups.find_mut(i)]);
        }
        self.pairs.retain(|&[a, b]| self.faces[a.0].carrier != self.faces[b.0].carrier);
        let mut pairs = std::mem::take(&mut self.pairs);
        pairs.retain(|&[a, b]| !self.rests_on(a, b) && !self.rests_on(b, a));
        self.pairs = pairs;
        if !rough.is_empty() {
            rough.sort_unstable();
            rough.dedup();
            self.measure_misfits(&rough);
        }
    }

    /// Whether a face is known to meet the surface of another only along its own edges.
    fn rests_on(&self, face: OperandFaceId, other: OperandFaceId) -> bool {
        let OperandFace { body, index, .. } = self[face];
        self.bodies[body].body.rests().iter().any(|&[blend, flank]| {
            let is_other = |flank: OperandFaceId| self[flank].carrier == self[other].carrier;
            blend == index && self.face_of(body, flank).is_some_and(is_other)
        })
    }

    /// Loosens the faces that share a carrier by as much as any of them strays from it.
    fn measure_misfits(&mut self, rough: &[usize]) {
        /// A surface that strays from another does so at its first edges too.
        const EDGES_MEASURED: usize = 16;
        let mut misfits = vec![0.0; self.faces.len()];
        for face in rough.iter().map(|&i| &self.faces[i]) {
            let edges = &self.bodies[face.body].body.shell().edges;
            let carrier = &self[face.carrier];
            let most = 2.0 * face.tolerance.max(carrier.tolerance);
            for coedge in face.trimmed.coedges().take(EDGES_MEASURED) {
                for point in [0.0, 0.4].map(|share| edges[coedge.edge].point(share)) {
                    let misfit = carrier.field.at(point).0.abs() - face.field.at(point).0.abs();
                    let worst = &mut misfits[face.carrier.0];
                    *worst = f64::max(*worst, (2.0 * misfit.abs()).min(most));
                }
            }
        }
        for face in &mut self.faces {
            face.misfit = face.misfit.max(misfits[face.carrier.0]);
            face.tolerance = face.tolerance.max(face.misfit);
        }
    }

    /// Whether a B-spline face is on the surface of another, as far as it lies over it. Two fits of one
    /// blend share no control point.
    fn lies_on(&self, face: &OperandFace, other: &OperandFace, tolerance: f64) -> bool {
        let tolerance = tolerance.max(TRACED_FREEFORM);
        let mut shared = 0;
        for point in self.bodies[face.body].body.shell().samples(face.index, SPLINE_SAMPLES) {
            if !other.bounds.contains(point) {
                continue;
            }
            let (height, _) = other.field.at(point);
            let is_over_it = other.field.within(point, height.abs() + tolerance);
            if is_over_it && height.abs() > tolerance {
                return false;
            }
            shared += usize::from(is_over_it);
        }
        shared >= LEAST_SHARED_SAMPLES
    }

    fn coincide(&self, a: &OperandFace, b: &OperandFace, tolerance: f64) -> bool {
        let first = &a.trimmed.surface;
        let second = &b.trimmed.surface;
        match (first, second) {
            // The commonest case by far, answered quickly.
            (Surface::Plane { frame: p }, Surface::Plane { frame: q })
                if p.z.dot(q.z).abs() < 0.99 =>
            {
                false
            }
            (Surface::Freeform(_), Surface::Freeform(_)) => {
                first.coincides(second, &a.bounds, tolerance).is_some()
                    || a.original != b.original
                        && (self.lies_on(a, b, tolerance) || self.lies_on(b, a, tolerance))
            }
            // Some programs write planes and cylinders as splines. Irrational steps scatter the samples.
            (Surface::Freeform(nurbs), other) | (other, Surface::Freeform(nurbs)) => {
                let [low, high] = nurbs.domain();
                let is_on_other = |sample: u32| {
                    let shares = (Vec2::new(0.618_034, 0.414_214) * f64::from(sample)).fract();
                    let point = nurbs.derivatives(low + (high - low) * shares)[0];
                    other.distance(point).abs() <= tolerance
                };
                a.original != b.original && (1..24).all(is_on_other)
            }
            _ if first.kind() != second.kind() => false,
            _ => {
                let smaller = if a.bounds.diagonal() < b.bounds.diagonal() { a } else { b };
                // A sliver between sloppy edges is within tolerance of its neighbours' surfaces.
                let tolerance = if a.original == b.original { self.tolerance } else { tolerance };
                first.coincides(second, &smaller.bounds, tolerance).is_some()
            }
        }
    }
}
