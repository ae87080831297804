//! A point on every branch of an intersection, by subdividing one surface as a B-spline.
//!
//! A patch is halved until one of these holds:
//!
//! 1. Its control points are clear of the other surface, or of the region. It has no branch.
//! 2. Its tangents in one direction all climb, or all fall, against the other surface's normals. No
//!    loop can close inside it, so every branch crosses its sides.
//! 3. It is small and nearly tangent to the other surface. The [`GapPolynomial`] between them then shows its
//!    extremes, and a loop surrounds one of those.
//!
//! A side that two patches share is searched by the one that starts there.

use std::rc::Rc;

use super::gap::GapPolynomial;
use super::patch::{Directions, SplinePatch};
use crate::geometry::intersect::distance_field::DistanceField;
use crate::geometry::intersect::roots::roots;
use crate::geometry::tolerance::TRACED_FREEFORM;
use crate::geometry::{Bounds, Surface, Vec3};

/// Where both surfaces' normals stay within this angle, the gap between them is close to a quartic.
const GENTLE: f64 = 0.3;

/// A span that has been halved this often in a direction counts as gently curved there. What still
/// turns is the direction between control points that all but coincide.
const FINEST_SHARE_OF_SPAN: u32 = 6;

/// After this many halvings for a better fit, the fit is taken as it is. On a smooth gap they cut
/// the error a millionfold, so what is left comes from a crease or a rim of the other surface.
const MOST_REFITS: u32 = 8;

/// A gap is fitted over at most this many spans of the other surface, so that it sees each of them.
const MOST_SPANS: usize = 16;

/// Patches are halved at most this often: to a millionth of the surface in each direction. Only a
/// point with no normal, such as an apex, takes them that far.
const DEEPEST: u32 = 40;

#[derive(Default)]
pub struct SeedPoints {
    /// Points of both surfaces.
    pub points: Vec<Vec3>,
    /// Places at which the surfaces may touch between two branches, each with its size.
    pub contacts: Vec<(Vec3, f64)>,
}

/// What is known of the other surface near a patch.
struct Neighbour {
    /// Each part's normals.
    normals: Vec<Directions>,
    /// A B-spline's parts that come near.
    parts: Vec<Rc<OtherPatch>>,
    /// Whether it is smooth there, with no detail that is much smaller than the patch.
    is_plain: bool,
}

/// A patch of the other surface.
struct OtherPatch {
    patch: SplinePatch,
    normals: Directions,
    /// The direction to halve it in, unless it is one gently curved polynomial.
    unsettled: Option<usize>,
    /// The length over which it turns by a radian, in the direction in which that is the least.
    radius: f64,
}

impl OtherPatch {
    fn new(patch: SplinePatch) -> Rc<Self> {
        let mut radius = f64::INFINITY;
        for direction in 0..2 {
            let length = patch.length(direction);
            let turning = patch.turning(direction).min(GENTLE);
            // Between knots that all but coincide, a turn is only rounding.
            if length * turning > 8.0 * TRACED_FREEFORM {
                radius = radius.min(length / turning);
            }
        }
        Rc::new(Self { normals: patch.normals(), unsettled: unsettled(&patch), radius, patch })
    }
}

fn longer(patch: &SplinePatch) -> usize {
    usize::from(patch.length(1) > patch.length(0))
}

/// The direction in which halving a patch brings it nearer to one gently curved polynomial.
fn unsettled(patch: &SplinePatch) -> Option<usize> {
    match [0, 1].map(|direction| patch.has_knots(direction)) {
        [true, true] => Some(longer(patch)),
        [true, false] => Some(0),
        [false, true] => Some(1),
        [false, false] => {
            let turning = [0, 1].map(|direction| match patch.halvings[direction] {
                ..FINEST_SHARE_OF_SPAN => patch.turning(direction),
                _ => 0.0,
            });
            (turning[0].max(turning[1]) > GENTLE).then_some(usize::from(turning[1] > turning[0]))
        }
    }
}

struct Subdivision<'a> {
    other: &'a DistanceField<'a>,
    region: &'a Bounds,
    tolerance: f64,
    found: SeedPoints,
}

/// At least one point on each closed branch inside `region` that is deeper than `tolerance`, and
/// most open ones. The first surface is not a plane or a sphere.
pub fn search([first, other]: [&DistanceField; 2], region: &Bounds, tolerance: f64) -> SeedPoints {
    let mut subdivision = Subdivision { other, region, tolerance, found: SeedPoints::default() };
    let whole = other.is_freeform().then(|| SplinePatch::of(other.surface, region)).flatten();
    let parts: Vec<_> = whole.map(OtherPatch::new).into_iter().collect();
    if let Some(patch) = SplinePatch::of(first.surface, region) {
        subdivision.visit(&patch, &parts, 0, 0);
    }
    subdivision.found
}

/// Points of both surfaces, found without [`super::generators`], so that they can check it.
pub fn points_by_subdivision(
    mut fields: [&DistanceField; 2],
    region: &Bounds,
    tolerance: f64,
) -> Vec<Vec3> {
    // The thinner surface is halved, since its patches can stay long.
    let [first, second] = fields.map(|field| match field.surface {
        Surface::Freeform(_) => 0.0,
        Surface::Plane { .. } | Surface::Sphere { .. } => f64::INFINITY,
        _ => field.radius(region.centre()),
    });
    if second < first {
        fields.swap(0, 1);
    }
    let mut points = search(fields, region, tolerance).points;
    // The meridian of a torus with no hole goes on beyond the axis, where the surface does not.
    points.retain(|&point| fields[0].is_freeform() || fields[0].gap(point) <= tolerance);
    points
}

impl Subdivision<'_> {
    fn visit(&mut self, patch: &SplinePatch, parts: &[Rc<OtherPatch>], depth: u32, refits: u32) {
        if !patch.bounds.overlaps(self.region) || crate::interrupt::check().is_err() {
            return;
        }
        let Some(neighbour) = self.neighbour(patch, parts) else { return };
        let is_monotonic = |direction: usize| {
            let mut senses =
                neighbour.normals.iter().map(|&normals| patch.climbs(direction, normals));
            let first = senses.next().flatten();
            first.is_some() && senses.all(|sense| sense == first)
        };
        if is_monotonic(0) || is_monotonic(1) || depth == DEEPEST {
            return self.search_sides(patch);
        }
        let rough = if neighbour.is_plain { unsettled(patch) } else { Some(longer(patch)) };
        if rough.is_none() && self.search_gap(patch, refits == MOST_REFITS) {
            return;
        }
        let direction = rough.unwrap_or_else(|| {
            // The fit is worst along the direction in which either surface turns the most.
            let theirs = neighbour.normals.iter().map(|normals| normals.angle).fold(0.0, f64::max);
            let [u, v] = [0, 1].map(|direction| {
                patch.turning(direction)
                    + theirs * patch.length(direction) / patch.bounds.diagonal()
            });
            usize::from(v > u)
        });
        let refits = refits + u32::from(rough.is_none());
        for half in patch.halves(direction) {
            self.visit(&half, &neighbour.parts, depth + 1, refits);
        }
    }

    /// Nothing, if the other surface stays clear of the patch.
    fn neighbour(&self, patch: &SplinePatch, parts: &[Rc<OtherPatch>]) -> Option<Neighbour> {
        if self.other.is_freeform() {
            return self.freeform_neighbour(patch, parts);
        }
        let centre = patch.bounds.centre();
        let points = &patch.nurbs.points;
        let radius = points.iter().map(|point| point.distance(centre)).fold(0.0, f64::max);
        let (distance, axis) = self.other.at(centre);
        // The normal turns no faster than round the nearest axis, centre or centre circle.
        let room = match *self.other.surface {
            Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => distance + radius,
            Surface::Cone { frame, .. } => (centre - frame.origin).cross(frame.z).length(),
            Surface::Torus { frame, minor, .. } => {
                (centre - frame.origin).cross(frame.z).length().min(distance + minor)
            }
            Surface::Plane { .. } | Surface::Freeform(_) => f64::INFINITY,
        };
        let angle = if room > radius { radius / (room - radius) } else { f64::INFINITY };
        // The distance differs from that of the tangent plane by no more than the normal turns.
        let sag = radius * angle / 2.0 + self.tolerance;
        let heights = || points.iter().map(|&point| distance + (point - centre).dot(axis));
        let is_clear = distance.abs() > radius + self.tolerance
            || heights().all(|height| height > sag)
            || heights().all(|height| height < -sag);
        (!is_clear).then(|| Neighbour {
            normals: vec![Directions { axis, angle }],
            parts: Vec::new(),
            is_plain: angle <= GENTLE,
        })
    }

    /// Halves the other surface's parts until they are about as small as the patch.
    fn freeform_neighbour(
        &self,
        patch: &SplinePatch,
        parts: &[Rc<OtherPatch>],
    ) -> Option<Neighbour> {
        let place = patch.bounds.intersection(*self.region).grown(self.tolerance);
        let size = patch.bounds.diagonal().max(self.tolerance);
        let mut waiting = parts.to_vec();
        let mut near = Vec::new();
        while let Some(part) = waiting.pop() {
            if !part.patch.bounds.overlaps(&place) || self.is_apart(patch, &part) {
                continue;
            }
            let own = part.patch.bounds.diagonal();
            let direction = match part.unsettled {
                Some(direction) if own > size => direction,
                None if own > 2.0 * size => longer(&part.patch),
                _ => {
                    near.push(part);
                    continue;
                }
            };
            waiting.extend(part.patch.halves(direction).map(OtherPatch::new));
        }
        let first = near.first()?.normals.axis;
        let is_gentle = |part: &Rc<OtherPatch>| {
            part.unsettled.is_none()
                && size <= 2.0 * GENTLE * part.radius
                && part.normals.axis.angle_between(first) <= 2.0 * GENTLE
        };
        Some(Neighbour {
            normals: near.iter().map(|part| part.normals).collect(),
            is_plain: near.len() <= MOST_SPANS && near.iter().all(is_gentle),
            parts: near,
        })
    }

    /// Whether the mean plane of a part lies between it and the patch.
    fn is_apart(&self, patch: &SplinePatch, part: &OtherPatch) -> bool {
        let [a, b] = [patch, &part.patch].map(|patch| {
            let heights = patch.nurbs.points.iter().map(|point| point.dot(part.normals.axis));
            heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| {
                [low.min(height), high.max(height)]
            })
        });
        a[0].max(b[0]) - a[1].min(b[1]) > self.tolerance
    }

    /// Searches a patch by its gap, unless the fit is too rough to decide.
    fn search_gap(&mut self, patch: &SplinePatch, is_final: bool) -> bool {
        let gap = GapPolynomial::fit(|shares| self.other.at(patch.point(shares)).0);
        if gap.depth() < -self.tolerance {
            return true;
        }
        if !gap.is_monotonic() {
            if gap.error > self.tolerance && !is_final {
                return false;
            }
            if gap.depth() <= self.tolerance + gap.error {
                return true;
            }
            for spot in gap.level_spots(self.tolerance.max(gap.error)) {
                if spot.above.is_some() {
                    self.search_curve(patch, 0, spot.centre.y);
                } else {
                    let size = spot.size * patch.bounds.diagonal();
                    self.found.contacts.push((patch.point(spot.centre), size));
                }
            }
        }
        self.search_sides(patch);
        true
    }

    fn search_sides(&mut self, patch: &SplinePatch) {
        // A branch that runs along a side, or through a corner, crosses neither side.
        let corner = patch.nurbs.points[0];
        if self.region.contains(corner) && self.other.within(corner, self.tolerance) {
            self.found.points.push(corner);
        }
        self.search_curve(patch, 0, 0.0);
        self.search_curve(patch, 1, 0.0);
    }

    fn search_curve(&mut self, patch: &SplinePatch, direction: usize, share: f64) {
        let (curve, range) = patch.parameter_curve(direction, share);
        for root in roots(&curve, range, self.other, self.region, self.tolerance) {
            let point = curve.point(root.t);
            // The field of a B-spline goes on beyond its rim, where the surface does not.
            if self.region.contains(point) && self.other.within(point, 2.0 * self.tolerance) {
                self.found.points.push(point);
            }
        }
    }
}
