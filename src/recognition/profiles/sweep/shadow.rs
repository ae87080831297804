//! The curves that bound the shadow of the faces that are not walls.
//!
//! A point of the section is in a face's *shadow* if it meets that face on its way through a span.
//! The shadow is bounded by the face's edges, by its silhouette, and by where the span ends in it.
//! A curve too many does no harm: it only divides a region whose halves are then selected together.

use super::motion::{Span, Sweep};
use crate::geometry::tolerance::FILE_ANGLE;
use crate::geometry::{FaceId, Surface, Vec2, parallel, perpendicular};
use crate::recognition::profiles::sketch::curve::SketchCurve;
use crate::recognition::profiles::sketch::rect::Rect;

/// The curves round the shadows of those `faces` that are not walls. The faces are sorted.
pub fn shadow_curves(
    sweep: &Sweep,
    faces: &[FaceId],
    window: Rect,
    span: Span,
) -> Vec<SketchCurve> {
    let target = &sweep.target;
    let is_drawn_wall = |face: FaceId| sweep.is_wall(face) && faces.binary_search(&face).is_ok();
    let mut curves = Vec::new();
    for &face in faces.iter().filter(|&&face| !sweep.is_wall(face)) {
        let bounds = sweep.window(face);
        if !sweep.revolves && !bounds.overlaps(window, -target.nudge) {
            continue;
        }
        let mut is_exact = false;
        if sweep.revolves {
            curves.extend(extreme_radii(sweep, face).into_iter().flatten());
        } else {
            curves.extend(silhouettes(sweep, face, span));
            is_exact = has_simple_silhouettes(sweep, face);
        }
        for edge in sweep.edges_of(face) {
            // An edge of a wall lies on the wall's own curve.
            if target.brep.faces_of(edge.0).map(FaceId).any(is_drawn_wall) {
                continue;
            }
            let points: Vec<Vec2> =
                sweep.edge_points(edge).into_iter().map(|point| sweep.project(point)).collect();
            match SketchCurve::fit(&points, target.tolerance) {
                Some(curve) => curves.push(curve),
                None => is_exact = false,
            }
        }
        // Where lines and arcs cannot follow the shadow, a rectangle holds it.
        if !is_exact {
            curves.extend(SketchCurve::sides_of(bounds));
        }
    }
    curves
}

/// A line that crosses all of a face's window.
fn line_across(sweep: &Sweep, face: FaceId, point: Vec2, direction: Vec2) -> SketchCurve {
    SketchCurve::line_spanning(point, direction, sweep.window(face).corners())
}

/// For a plane or cylinder that runs along a revolution's axis, the lines at which it is nearest
/// to that axis and furthest from it. These may be in the middle of the face.
fn extreme_radii(sweep: &Sweep, face: FaceId) -> Option<[SketchCurve; 2]> {
    let own = sweep.surface(face).frame()?;
    let origin = sweep.frame.local_point(own.origin);
    let radii = match *sweep.surface(face) {
        Surface::Plane { .. } if perpendicular(own.z, sweep.frame.z, FILE_ANGLE) => {
            [origin.dot(sweep.frame.local_vector(own.z)).abs(); 2]
        }
        Surface::Cylinder { radius, .. } if parallel(own.z, sweep.frame.z, FILE_ANGLE) => {
            [radius, -radius].map(|more| (origin.truncate().length() + more).abs())
        }
        _ => return None,
    };
    Some(radii.map(|radius| line_across(sweep, face, Vec2::X * radius, Vec2::Y)))
}

/// Whether the planes across an extrusion cut a face's surface in lines or circles.
fn has_simple_silhouettes(sweep: &Sweep, face: FaceId) -> bool {
    match sweep.surface(face) {
        Surface::Plane { .. } | Surface::Sphere { .. } => true,
        Surface::Cylinder { frame, .. } => perpendicular(frame.z, sweep.frame.z, FILE_ANGLE),
        Surface::Cone { frame, .. } | Surface::Torus { frame, .. } => {
            parallel(frame.z, sweep.frame.z, FILE_ANGLE)
        }
        Surface::Freeform(_) => false,
    }
}

/// The lines and circles that bound a face's shadow between its edges, under an extrusion. They are
/// its surface's sections at the ends of the span, and at the level where it is widest.
fn silhouettes(sweep: &Sweep, face: FaceId, span: Span) -> Vec<SketchCurve> {
    let surface = sweep.surface(face);
    let Some(own) = surface.frame().filter(|_| has_simple_silhouettes(sweep, face)) else {
        return Vec::new();
    };
    let origin = sweep.frame.local_point(own.origin);
    let axis = sweep.frame.local_vector(own.z);
    let margin = sweep.level_tolerance();
    let is_within = |z: f64, [low, high]: Span| low + margin < z && z < high - margin;
    let widest = Some(origin.z).filter(|&z| is_within(z, span));
    let levels = span.into_iter().chain(widest).filter(|&z| is_within(z, sweep.span(face)));

    let centre = origin.truncate();
    let flat_axis = axis.truncate();
    let mut curves = Vec::new();
    for height in levels.map(|z| z - origin.z) {
        let half_chord = |radius: f64| (radius * radius - height * height).max(0.0).sqrt();
        match *surface {
            Surface::Plane { .. } => {
                let point = centre - flat_axis * (height * axis.z / flat_axis.length_squared());
                curves.push(line_across(
                    sweep,
                    face,
                    point,
                    flat_axis.perp().normalize_or(Vec2::X),
                ));
            }
            Surface::Cylinder { radius, .. } => {
                let aside = flat_axis.perp() * half_chord(radius);
                for point in [centre + aside, centre - aside] {
                    curves.push(line_across(sweep, face, point, flat_axis.normalize()));
                }
            }
            Surface::Cone { half_angle, .. } => {
                curves.push(SketchCurve::circle(centre, height.abs() * half_angle.tan()));
            }
            Surface::Sphere { radius, .. } => {
                curves.push(SketchCurve::circle(centre, half_chord(radius)));
            }
            Surface::Torus { major, minor, .. } => {
                for radius in [major + half_chord(minor), major - half_chord(minor)] {
                    curves.push(SketchCurve::circle(centre, radius.abs()));
                }
            }
            Surface::Freeform(_) => {}
        }
    }
    curves
}
