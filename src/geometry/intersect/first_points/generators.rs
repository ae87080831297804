//! A point on every branch of the intersection of two analytic surfaces.
//!
//! One surface is swept about its axis by a generator: a ruling of a cylinder or a cone, or a
//! meridian circle of a torus. Where a generator meets the other surface is known completely (see
//! [`roots`]), so it remains to choose generators that cross every branch:
//!
//! - A branch between two known points crosses a generator between them.
//! - A closed branch that goes round the axis crosses every generator. One that goes round a torus's
//!   tube crosses every parallel.
//! - Any other closed branch bounds a disc, in which the distance from the other surface has an
//!   extreme. There the surfaces have a common normal, or the disc is pierced by the other's axis or
//!   centre circle, where the distance has a crease. The generator through that point crosses the
//!   branch, however small it is.
//!
//! Common normals are found in closed form, or on a torus as the roots of a polynomial.

use std::f64::consts::{PI, TAU};

use crate::geometry::intersect::distance_field::DistanceField;
use crate::geometry::intersect::extremes::brackets;
use crate::geometry::intersect::polynomial::solve;
use crate::geometry::intersect::roots::roots;
use crate::geometry::{Bounds, Curve, Frame, Surface, Vec2, Vec3, tolerance};

/// A little more than a turn from an odd angle, so that no root of a circle is lost at its start.
const WHOLE_TURN: [f64; 2] = [-2.817_31, TAU - 2.817_31];

/// Angles of generators and parallels that lie in no plane of symmetry.
const ODD_ANGLES: [f64; 2] = [0.613_7, -2.231_9];

/// Whether the first of two surfaces is the one to sweep: a B-spline or a torus if there is one, and
/// otherwise the more tightly curved.
pub fn comes_first(fields: [&DistanceField; 2], near: Vec3) -> bool {
    let [first, second] = fields.map(|field| match field.surface {
        Surface::Freeform(_) => (0, field.radius(near)),
        Surface::Torus { minor, .. } => (1, *minor),
        Surface::Cylinder { .. } | Surface::Cone { .. } => (2, field.radius(near)),
        Surface::Sphere { .. } | Surface::Plane { .. } => (3, 0.0),
    });
    first <= second
}

/// Points of both surfaces: at least one on each branch inside `region` that is closed or runs
/// between two of the `known` points, and each isolated point at which the surfaces touch.
pub fn meeting_points(
    [swept, other]: [&DistanceField; 2],
    region: &Bounds,
    known: impl Iterator<Item = Vec3>,
    tolerance: f64,
) -> Vec<Vec3> {
    let Some(frame) = swept.surface.frame() else { return Vec::new() };
    let mut angles = common_normals(swept.surface, frame, other.surface);
    let creases = crease_points(swept, other.surface, region);
    angles.extend(creases.into_iter().map(|point| azimuth(frame, point - frame.origin)));
    let known = known.map(|point| azimuth(frame, point - frame.origin));
    let between = halfway(known.chain(ODD_ANGLES).collect());

    // The points between known ones come first: they are the furthest from any tangency.
    let mut curves = Vec::new();
    for angle in between.into_iter().chain(distinct(angles)) {
        curves.extend(generator(swept.surface, angle, region));
    }
    if let Surface::Torus { major, minor, .. } = *swept.surface {
        for on_tube in ODD_ANGLES.map(|angle| Vec2::from_angle(angle) * minor) {
            let frame = frame.at(frame.origin + frame.z * on_tube.y);
            curves.push((Curve::Circle { frame, radius: (major + on_tube.x).abs() }, WHOLE_TURN));
        }
    }
    let mut points = Vec::new();
    for (curve, range) in curves {
        if curve.bounds(range).overlaps(region) {
            let found = roots(&curve, range, other, region, tolerance);
            points.extend(found.into_iter().map(|root| curve.point(root.t)));
        }
    }
    // The meridian of a torus with no hole goes on beyond the axis, where the surface does not.
    points.retain(|&point| region.contains(point) && swept.gap(point) <= tolerance);
    points
}

fn azimuth(frame: &Frame, direction: Vec3) -> f64 {
    direction.dot(frame.y).atan2(direction.dot(frame.x))
}

/// The angles in one turn, rising and each once.
fn distinct(mut angles: Vec<f64>) -> Vec<f64> {
    angles.iter_mut().for_each(|angle| *angle = angle.rem_euclid(TAU));
    angles.sort_by(f64::total_cmp);
    angles.dedup_by(|a, b| *a - *b <= tolerance::PARAMETER);
    angles
}

/// An angle in each of the gaps between some angles.
fn halfway(angles: Vec<f64>) -> Vec<f64> {
    let mut angles = distinct(angles);
    angles.extend(angles.first().map(|first| first + TAU));
    angles.windows(2).map(|gap| gap[0].midpoint(gap[1])).collect()
}

/// The generator at an angle about the axis, and a range of it that covers `region`.
fn generator(surface: &Surface, angle: f64, region: &Bounds) -> Option<(Curve, [f64; 2])> {
    if let &Surface::Torus { frame, major, minor } = surface {
        let out = frame.radial(angle);
        let frame = Frame::new(frame.origin + out * major, out.cross(frame.z), out);
        return Some((Curve::Circle { frame, radius: minor }, WHOLE_TURN));
    }
    let [origin, _, direction] = surface.derivatives(Vec2::new(angle, 0.0));
    let middle = (region.centre() - origin).dot(direction);
    let mut from = middle - region.diagonal();
    if matches!(surface, Surface::Cone { .. }) {
        from = from.max(0.0);
    }
    let to = middle + region.diagonal();
    (from < to).then_some((Curve::Line { origin, direction }, [from, to]))
}

/// The angles of the generators on which the two surfaces may have a common normal.
fn common_normals(swept: &Surface, frame: &Frame, other: &Surface) -> Vec<f64> {
    let Some(other_frame) = other.frame() else { return Vec::new() };
    if let Surface::Torus { major, .. } = *swept {
        return normals_through_circle(&Curve::Circle { frame: *frame, radius: major }, other);
    }
    // All along a ruling the normal is the same. It has to pass through a sphere's centre, be that
    // of a plane, or lean from the axis of a cylinder or a cone as that surface's own normals do.
    let taper = |surface: &Surface| match surface {
        Surface::Cone { half_angle, .. } => half_angle.sin_cos(),
        _ => (0.0, 1.0),
    };
    let to_origin = azimuth(frame, other_frame.origin - frame.origin);
    let to_axis = azimuth(frame, other_frame.z);
    let mut angles = vec![to_origin, to_origin + PI, to_axis, to_axis + PI];
    if matches!(other, Surface::Cylinder { .. } | Surface::Cone { .. }) {
        let (sin, cos) = taper(swept);
        let axis = frame.local_vector(other_frame.z);
        for lean in [taper(other).0, -taper(other).0] {
            let turn = ((lean + sin * axis.z) / (cos * axis.truncate().length())).acos();
            if turn.is_finite() {
                angles.extend([to_axis + turn, to_axis - turn]);
            }
        }
    }
    angles
}

/// The angles at which a normal of a surface meets a torus's centre circle squarely. Just those
/// lines are normals of the torus too.
fn normals_through_circle(circle: &Curve, surface: &Surface) -> Vec<f64> {
    let [from, to] = WHOLE_TURN;
    let mut breaks = brackets(circle, WHOLE_TURN, surface);
    breaks.insert(0, from);
    breaks.push(to);
    let mut angles = Vec::new();
    for far in [false, true] {
        let lean = |angle: f64| {
            let [point, tangent] = circle.derivatives(angle);
            normal_through(surface, point, far).dot(tangent.normalize_or_zero())
        };
        let mut before = (from, lean(from));
        for &angle in &breaks {
            let next = (angle, lean(angle));
            if (before.1 < 0.0) != (next.1 < 0.0) {
                angles.push(solve(lean, before, next));
            } else if next.1.abs() <= tolerance::ANGLE {
                // A double root does not change the sign, but it is one of the breaks.
                angles.push(angle);
            }
            before = next;
        }
    }
    angles
}

/// The direction of the surface's normal that passes through a point. A cone and a torus have a
/// second one, from the `far` side of their axis.
fn normal_through(surface: &Surface, point: Vec3, far: bool) -> Vec3 {
    let outwards = |frame: &Frame| {
        (point - frame.origin).reject_from_normalized(frame.z).normalize_or(frame.x)
    };
    match surface {
        Surface::Cone { frame, half_angle } if far => {
            outwards(frame) * half_angle.cos() + frame.z * half_angle.sin()
        }
        Surface::Torus { frame, major, .. } if far => {
            (point - frame.origin + outwards(frame) * *major).normalize_or_zero()
        }
        _ => surface.normal(point),
    }
}

/// The points at which the swept surface is pierced by the axis or the centre circle of the other.
fn crease_points(swept: &DistanceField, other: &Surface, region: &Bounds) -> Vec<Vec3> {
    let (Surface::Cylinder { frame, .. }
    | Surface::Cone { frame, .. }
    | Surface::Torus { frame, .. }) = *other
    else {
        return Vec::new();
    };
    // A disc may bulge out of the region that holds its rim, by the swept surface's diameter.
    let bulge = match *swept.surface {
        Surface::Torus { major, minor, .. } => major.abs() + minor,
        _ => swept.radius(region.centre()) + region.diagonal(),
    };
    let reach = region.diagonal() + 2.0 * bulge;
    let axis = Curve::Line { origin: frame.origin, direction: frame.z };
    let middle = axis.parameter(region.centre());
    let mut creases = vec![(axis, [middle - reach, middle + reach])];
    if let Surface::Torus { major, .. } = *other {
        creases.push((Curve::Circle { frame, radius: major.abs() }, WHOLE_TURN));
    }
    // If the axis lies in the swept surface, the distance is extreme at the other's own centre.
    let mut points = vec![frame.origin];
    for (crease, range) in creases {
        let found = roots(&crease, range, swept, &region.grown(reach), tolerance::LENGTH);
        points.extend(found.into_iter().map(|root| crease.point(root.t)));
    }
    points
}
