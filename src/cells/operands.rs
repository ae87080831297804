//! The bodies and faces that take part in one evaluation, with coincident surfaces made one.

use std::ops::Range;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::stopping::until_stopped;
use super::{Body, Shape};
use crate::geometry::intersect::DistanceField;
use crate::geometry::tolerance::{TRACED_FREEFORM, WIDEST_WELD};
use crate::geometry::{Bounds, Bvh, Face, Surface, Vec2, Vec3};

/// A part of a shape, or the clip box, which comes last.
pub struct OperandBody<'a> {
    pub body: &'a Body,
    /// The indices of the shape and of the part in it; none for the clip box.
    pub place: Option<(u32, usize)>,
    sheets: Range<usize>,
}

/// A face of a member.
pub struct OperandFace<'a> {
    pub member: usize,
    /// The first member that is the very same body.
    pub original: usize,
    pub index: usize,
    pub face: &'a Face,
    pub field: DistanceField<'a>,
    pub bounds: Bounds,
    /// That of its loosest edge.
    pub tolerance: f64,
    /// How far its surface may be from its carrier's.
    pub misfit: f64,
    /// The sheet whose surface stands for all that coincide with this one's.
    pub carrier: usize,
}

pub struct Operands<'a> {
    pub shapes: &'a [&'a Shape],
    pub members: Vec<OperandBody<'a>>,
    pub sheets: Vec<OperandFace<'a>>,
    pub member_index: Bvh,
    pub sheet_index: Bvh,
    /// Sheets of different members and carriers whose boxes overlap.
    pub pairs: Vec<[usize; 2]>,
    /// Nothing outside this box matters.
    pub region: Bounds,
    pub clipped: bool,
    pub tolerance: f64,
    /// The share of a sloppy edge's tolerance within which other things count as touching it.
    pub trust: f64,
}

/// The clip box for `within`, unless it would clip nothing. Its margins are odd, so that it
/// coincides with nothing, and differ with the tolerance, so that a second attempt has new ones.
pub fn clip_box(shapes: &[&Shape], within: Option<Bounds>, tolerance: f64) -> Option<Body> {
    let within = within?;
    let mut slop: f64 = 0.0;
    for shape in shapes {
        for body in shape.parts_near(&within).into_iter().map(|part| &shape.parts()[part].body) {
            let faces = body.locator().into_iter().flat_map(|locator| locator.faces_near(&within));
            slop = faces.map(|face| body.face_tolerance(face)).fold(slop, f64::max);
        }
    }
    let margin =
        2e-3 * within.diagonal() + 1e-3 + 30.0 * tolerance + (10.0 * slop).min(WIDEST_WELD);
    let min = within.min - Vec3::new(0.713_29, 0.871_13, 0.619_77) * margin;
    let max = within.max + Vec3::new(0.931_57, 0.667_31, 0.797_43) * margin;
    let all = shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()));
    if (Bounds { min, max }).encloses(&all) {
        return None;
    }
    let (min, max) = (min.max(all.min - margin * 0.751_91), max.min(all.max + margin * 0.837_11));
    let planes = Vec3::AXES.map(|axis| [(-axis, -min.dot(axis)), (axis, max.dot(axis))]);
    Body::polyhedron(planes.as_flattened()).ok()
}

impl<'a> Operands<'a> {
    pub fn new(
        shapes: &'a [&'a Shape],
        clip: Option<&'a Body>,
        (tolerance, trust): (f64, f64),
    ) -> Self {
        let everywhere = Bounds { min: Vec3::NEG_INFINITY, max: Vec3::INFINITY };
        let region = clip.map_or(everywhere, |clip| clip.bounds().grown(10.0 * tolerance));
        let (mut members, mut sheets, mut originals) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        let parts = shapes.iter().zip(0..).filter(|(shape, _)| shape.bounds().overlaps(&region));
        let parts = parts.flat_map(|(shape, index)| {
            let near = shape.parts_near(&shape.bounds().intersection(region).grown(tolerance));
            near.into_iter().map(move |part| (&shape.parts()[part].body, Some((index, part))))
        });
        for (body, place) in parts.chain(clip.map(|clip| (clip, None))) {
            let first = sheets.len();
            let original =
                *originals.entry(std::ptr::from_ref(body.shell())).or_insert(members.len());
            let mut add = |index: usize| {
                let (face, loose) =
                    (&body.shell().faces[index], body.face_tolerance(index).max(tolerance));
                sheets.push(OperandFace {
                    member: members.len(),
                    original,
                    index,
                    face,
                    field: body.field(index),
                    bounds: body.face_bounds(index).grown(2.0 * loose),
                    tolerance: loose,
                    misfit: tolerance,
                    carrier: sheets.len(),
                });
            };
            match body.locator().filter(|_| clip.is_some()) {
                Some(locator) => {
                    let mut near: Vec<_> = locator.faces_near(&region).collect();
                    near.sort_unstable();
                    near.into_iter().for_each(add);
                }
                None => (0..body.shell().faces.len())
                    .filter(|&f| body.face_bounds(f).overlaps(&region))
                    .for_each(&mut add),
            }
            members.push(OperandBody { body, place, sheets: first..sheets.len() });
        }
        let member_index = Bvh::new(members.iter().map(|member| member.body.bounds()));
        let sheet_index = Bvh::new(sheets.iter().map(|sheet| sheet.bounds));
        let (pairs, clipped) = (Vec::new(), clip.is_some());
        let mut operands = Self {
            shapes,
            members,
            sheets,
            member_index,
            sheet_index,
            pairs,
            region,
            clipped,
            tolerance,
            trust,
        };
        operands.intern();
        operands
    }

    /// The sheet of a member's face, if it is in the region.
    pub fn sheet(&self, member: usize, face: usize) -> Option<usize> {
        let range = self.members[member].sheets.clone();
        let place = self.sheets[range.clone()].binary_search_by_key(&face, |sheet| sheet.index);
        place.ok().map(|place| range.start + place)
    }

    /// Whether a point of a sheet's surface is in its face, or within `slack` of it.
    pub fn holds(&self, sheet: usize, point: Vec3, slack: f64) -> bool {
        self.sheets[sheet].bounds.grown(slack).contains(point)
            && self.covers(sheet, point, slack, 0.0)
    }

    /// The same for a point that may be as much as `off` away from the surface.
    pub fn covers(&self, sheet: usize, point: Vec3, slack: f64, off: f64) -> bool {
        let OperandFace { member, index, field, tolerance, .. } = &self.sheets[sheet];
        let reach = 4.0 * (slack + off) + 8.0 * tolerance.max(TRACED_FREEFORM);
        (!field.is_freeform() || field.within(point, reach))
            && self.members[*member].body.holds(*index, field, point, slack)
    }

    /// The edges of a member that may be in the region.
    pub fn edges(&self, member: usize) -> Vec<usize> {
        let body = self.members[member].body;
        match body.locator().filter(|_| self.clipped) {
            Some(locator) => locator.edges_near(&self.region).collect(),
            None => (0..body.shell().edges.len()).collect(),
        }
    }

    fn intern(&mut self) {
        let mut classes = UnionFind::<usize>::new(self.sheets.len());
        let mut rough = Vec::new();
        for (i, a) in until_stopped(self.sheets.iter().enumerate()) {
            for j in self.sheet_index.near(&a.bounds.intersection(self.region)).filter(|&j| j > i) {
                let b = &self.sheets[j];
                let tolerance = (a.tolerance.max(b.tolerance) * self.trust).max(self.tolerance);
                if self.coincide(a, b, tolerance) {
                    classes.union(i, j);
                    if tolerance > self.tolerance {
                        rough.extend([i, j]);
                    }
                } else if a.original != b.original {
                    self.pairs.push([i, j]);
                }
            }
        }
        // The largest analytic face fixes the surface best.
        let rank = |sheet: &OperandFace| (!sheet.field.is_freeform(), sheet.bounds.diagonal());
        let mut carriers: Vec<usize> = (0..self.sheets.len()).collect();
        for (i, sheet) in self.sheets.iter().enumerate() {
            let carrier = &mut carriers[classes.find_mut(i)];
            if *carrier != i && rank(sheet) > rank(&self.sheets[*carrier]) {
                *carrier = i;
            }
        }
        for (i, sheet) in self.sheets.iter_mut().enumerate() {
            sheet.carrier = carriers[classes.find_mut(i)];
        }
        self.pairs.retain(|&[a, b]| self.sheets[a].carrier != self.sheets[b].carrier);
        rough.sort_unstable();
        rough.dedup();
        self.measure_misfits(&rough);
    }

    /// Loosens the faces that share a carrier by as much as any of them strays from it.
    fn measure_misfits(&mut self, rough: &[usize]) {
        let mut misfits = vec![0.0; if rough.is_empty() { 0 } else { self.sheets.len() }];
        for sheet in rough.iter().map(|&i| &self.sheets[i]) {
            let (edges, carrier) =
                (&self.members[sheet.member].body.shell().edges, &self.sheets[sheet.carrier].field);
            for point in sheet
                .face
                .coedges()
                .take(16)
                .flat_map(|c| [0.0, 0.4].map(|share| edges[c.edge].point(share)))
            {
                let misfit = (carrier.at(point).0.abs() - sheet.field.at(point).0.abs()).abs();
                misfits[sheet.carrier] = f64::max(
                    misfits[sheet.carrier],
                    (2.0 * misfit)
                        .min(2.0 * sheet.tolerance.max(self.sheets[sheet.carrier].tolerance)),
                );
            }
        }
        for sheet in self.sheets.iter_mut().filter(|_| !rough.is_empty()) {
            sheet.misfit = sheet.misfit.max(misfits[sheet.carrier]);
            sheet.tolerance = sheet.tolerance.max(sheet.misfit);
        }
    }

    fn coincide(&self, a: &OperandFace, b: &OperandFace, tolerance: f64) -> bool {
        let (first, second) = (&a.face.surface, &b.face.surface);
        match (first, second) {
            (Surface::Plane { frame: p }, Surface::Plane { frame: q })
                if p.z.dot(q.z).abs() < 0.99 =>
            {
                false
            }
            (Surface::Freeform(_), Surface::Freeform(_)) => {
                first.coincides(second, &a.bounds, tolerance).is_some()
            }
            // Some programs write planes and cylinders as splines.
            (Surface::Freeform(nurbs), other) | (other, Surface::Freeform(nurbs)) => {
                let ([u0, u1], [v0, v1]) = (nurbs.u.domain(), nurbs.v.domain());
                let share =
                    |i: u32| Vec2::new(f64::from(i) * 0.618_034, f64::from(i) * 0.414_214).fract();
                let place = |i| Vec2::new(u0, v0) + Vec2::new(u1 - u0, v1 - v0) * share(i);
                a.original != b.original
                    && (1..24)
                        .all(|i| other.distance(nurbs.derivatives(place(i))[0]).abs() <= tolerance)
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
