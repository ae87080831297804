//! Every kind of STEP surface, as one of ours.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::curves::{DirectedCurve, GeometryReader};
use super::space::direction;
use super::{analytic, splines};
use crate::exchange::step::reading::errors::Result;
use crate::exchange::step::reading::limits::INTO_PROFILE;
use crate::exchange::step::reading::syntax::entity::Entity;
use crate::geometry::tolerance::{ANGLE, RECOVERY};
use crate::geometry::{Bounds, Curve, Frame, NurbsSurface, Surface, Vec2, Vec3};

/// A surface, and whether its natural side is opposite to that of the file's.
type Sided = (Surface, bool);

impl GeometryReader {
    /// The surface of an entity. The points `near` lie on the face: they choose a cone's nappe
    /// and a spindle torus's sheet, and bound a swept surface.
    pub fn surface(&mut self, entity: &Entity, near: &[Vec3]) -> Result<Sided> {
        let space = self.space;
        let frame = || space.frame(&entity.child(1)?);
        Ok(match entity.kind() {
            "PLANE" => (Surface::Plane { frame: frame()? }, false),
            "CYLINDRICAL_SURFACE" => {
                (Surface::Cylinder { frame: frame()?, radius: space.extent(entity, 2)? }, false)
            }
            "SPHERICAL_SURFACE" => {
                (Surface::Sphere { frame: frame()?, radius: space.extent(entity, 2)? }, false)
            }
            "CONICAL_SURFACE" => {
                let frame = frame()?;
                let radius = entity.number(2)? * space.length;
                let angle = entity.number(3)?;
                // Some files give degrees where they declare radians, or the reverse.
                let angles = [angle * space.angle, angle.to_radians(), angle];
                let cones = angles.into_iter().filter(|angle| angle.abs() < FRAC_PI_2);
                let cone = nearest(cones.map(|angle| cone(frame, radius, angle, near)), near);
                (cone.ok_or_else(|| entity.error(format!("has a half angle of {angle}")))?, false)
            }
            "TOROIDAL_SURFACE" => {
                let major = entity.number(2)? * space.length;
                torus(frame()?, major, space.extent(entity, 3)?, near)
            }
            "DEGENERATE_TOROIDAL_SURFACE" => {
                let major =
                    entity.number(2)? * space.length * if entity.flag(4) { 1.0 } else { -1.0 };
                (torus(frame()?, major, space.extent(entity, 3)?, near).0, false)
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let profile = self.curve(&entity.child(1)?, near)?;
                extrusion(&profile, direction(&entity.child(2)?.child(1)?)?, near)
            }
            "SURFACE_OF_REVOLUTION" => {
                let profile = self.curve(&entity.child(1)?, near)?;
                revolution(&profile, &space.frame(&entity.child(2)?)?, near)
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (surface, opposite) = self.surface(&entity.child(1)?, near)?;
                (surface, opposite ^ (entity.flag(6) != entity.flag(7)))
            }
            "CURVE_BOUNDED_SURFACE" => self.surface(&entity.child(1)?, near)?,
            "OFFSET_SURFACE" => self.offset_surface(entity, near)?,
            "SURFACE_REPLICA" => {
                let (frame, scale) = space.transformation(&entity.child(2)?)?;
                let local: Vec<Vec3> = near.iter().map(|&p| frame.local_point(p)).collect();
                self.space.length *= scale;
                let parent = self.surface(&entity.child(1)?, &local);
                self.space = space;
                parent.map(|(surface, opposite)| (surface.moved(&frame), opposite))?
            }
            _ if splines::is_spline(entity, "SURFACE") => {
                simplest(splines::surface(entity, &space)?)
            }
            _ => return Err(entity.error("is not a kind of surface that can be read")),
        })
    }

    fn offset_surface(&mut self, entity: &Entity, near: &[Vec3]) -> Result<Sided> {
        let given = entity.number(2)? * self.space.length;
        // The basis must reach to the feet of the points, which lie up to the offset away.
        let basis = entity.child(1)?;
        let corners = Bounds::of(near.iter().copied()).grown(given.abs()).corners();
        let swept = basis.is("SURFACE_OF_LINEAR_EXTRUSION") && !near.is_empty();
        let (mut surface, opposite) = self.surface(&basis, if swept { &corners } else { near })?;
        let distance = if opposite { -given } else { given };
        match &mut surface {
            Surface::Plane { frame } => frame.origin += frame.z * distance,
            Surface::Cone { frame, half_angle } => {
                frame.origin -= frame.z * distance / half_angle.sin()
            }
            Surface::Cylinder { radius, .. }
            | Surface::Sphere { radius, .. }
            | Surface::Torus { minor: radius, .. } => {
                *radius += distance;
                if *radius <= 0.0 {
                    return Err(entity.error("is offset by more than its radius"));
                }
            }
            Surface::Freeform(spline) => {
                self.approximated.push(entity.id);
                *spline = Arc::new(offset(spline, distance));
            }
        }
        Ok((surface, opposite))
    }
}

fn simplest(spline: NurbsSurface) -> Sided {
    analytic::surface(&spline).unwrap_or_else(|| (Surface::Freeform(Arc::new(spline)), false))
}

/// The first of some surfaces, unless the points lie plainly nearer to another.
fn nearest(surfaces: impl IntoIterator<Item = Surface>, near: &[Vec3]) -> Option<Surface> {
    let gap = |surface: &Surface| near.iter().map(|&p| surface.distance(p).abs()).sum::<f64>();
    surfaces
        .into_iter()
        .reduce(|best, other| if 4.0 * gap(&other) + RECOVERY < gap(&best) { other } else { best })
}

/// The nappe that holds the points, of the cone with this radius at the frame's origin.
fn cone(frame: Frame, radius: f64, angle: f64, near: &[Vec3]) -> Surface {
    if angle.abs() < ANGLE {
        return Surface::Cylinder { frame, radius };
    }
    let apex = frame.origin - frame.z * radius / angle.tan();
    let side: f64 = near.iter().map(|&p| (p - apex).dot(frame.z)).sum();
    let frame = if side < 0.0 { Frame { y: -frame.y, z: -frame.z, ..frame } } else { frame };
    Surface::Cone { frame: frame.at(apex), half_angle: angle.abs() }
}

/// The sheet of a torus that holds the points. Beyond the axis, the file's parameters give the
/// normal that points into the tube.
fn torus(frame: Frame, major: f64, minor: f64, near: &[Vec3]) -> Sided {
    if major.abs() < RECOVERY {
        return (Surface::Sphere { frame, radius: minor }, false);
    }
    let sheet = |major: f64| Surface::Torus { frame, major, minor };
    let sheets = [major, -major].into_iter().filter(|&major| major + minor > 0.0).map(sheet);
    let chosen = nearest(sheets, near).unwrap_or(sheet(major.abs()));
    let opposite = chosen != sheet(major);
    (chosen, opposite)
}

fn extrusion(profile: &DirectedCurve, along: Vec3, near: &[Vec3]) -> Sided {
    match profile.curve {
        Curve::Line { origin, direction } => {
            (Surface::plane(origin, direction.cross(along)), false)
        }
        Curve::Circle { frame, radius } if frame.z.cross(along).length() * radius < RECOVERY => {
            let cylinder =
                Surface::Cylinder { frame: Frame::new(frame.origin, along, frame.x), radius };
            (cylinder, frame.z.dot(along) < 0.0)
        }
        _ => {
            let spline = splines::exact(&profile.curve, profile.range(near));
            let span =
                |points: &[Vec3]| Bounds::of(points.iter().map(|p| Vec3::splat(p.dot(along))));
            let face = span(if near.is_empty() { &spline.points } else { near });
            let section = span(&spline.points);
            let low = face.min.x - section.max.x;
            let high = face.max.x - section.min.x;
            // The points are only samples of the face's edges, which may reach a little further.
            let margin = (high - low) / 4.0 + RECOVERY;
            simplest(splines::extruded(spline, along, [low - margin, high + margin]))
        }
    }
}

fn revolution(profile: &DirectedCurve, axis: &Frame, near: &[Vec3]) -> Sided {
    let range = profile.range(near);
    // Poles alone fit either sheet of a spindle torus; the profile starts out on the right one.
    let start = [profile.curve.point(range[0] + INTO_PROFILE * (range[1] - range[0]))];
    let on_axis = |point: &Vec3| axis.local_point(*point).truncate().length() < RECOVERY;
    let near = if near.iter().all(on_axis) { &start } else { near };
    let Some(surface) = revolved_analytic(&profile.curve, axis, near) else {
        return simplest(splines::revolved(splines::exact(&profile.curve, range), axis));
    };
    let agreement = |t: f64| {
        let [point, slope] = profile.curve.derivatives(t);
        let (distance, normal) = surface.distance_and_normal(point);
        let on_sheet = distance.abs() < 10.0 * RECOVERY;
        if on_sheet { axis.z.cross(point - axis.origin).cross(slope).dot(normal) } else { 0.0 }
    };
    // Of a whole circle about its diameter, the half where its parameter starts counts.
    let whole_sphere = profile.ends.is_none() && matches!(surface, Surface::Sphere { .. });
    let range = if whole_sphere { [0.0, FRAC_PI_2] } else { range };
    let opposite = splines::steps(range, 32).into_iter().map(agreement).sum::<f64>() < 0.0;
    (surface, opposite)
}

/// What a line or a circle sweeps, if it lies in a plane with the axis.
fn revolved_analytic(curve: &Curve, axis: &Frame, near: &[Vec3]) -> Option<Surface> {
    match curve.moved(&axis.inverse()) {
        Curve::Line { origin, direction } => {
            let foot = origin.truncate();
            let spread = direction.truncate();
            let frame = axis.at(axis.origin + axis.z * origin.z);
            if direction.z.abs() < ANGLE {
                return Some(Surface::Plane { frame });
            }
            if spread.length() < ANGLE {
                return Some(Surface::Cylinder { frame, radius: foot.length() });
            }
            let out = spread.normalize();
            let angle = (spread.length() / direction.z).atan();
            (foot.perp_dot(out).abs() < RECOVERY).then(|| cone(frame, foot.dot(out), angle, near))
        }
        Curve::Circle { frame, radius } => {
            let meridian =
                frame.z.z.abs() * radius < RECOVERY && frame.origin.dot(frame.z).abs() < RECOVERY;
            let centred = axis.at(axis.origin + axis.z * frame.origin.z);
            meridian.then(|| torus(centred, frame.origin.truncate().length(), radius, near).0)
        }
        _ => None,
    }
}

/// A bicubic through points at a distance from a spline.
fn offset(spline: &NurbsSurface, distance: f64) -> NurbsSurface {
    let [u, v] = [&spline.u, &spline.v].map(|basis| {
        let spans = splines::breaks(basis, 1).len() - 1;
        splines::breaks(basis, if basis.count() == 2 { 4 } else { 32usize.div_ceil(spans) })
    });
    let at = |uv: Vec2| spline.derivatives(uv)[0] + spline.normal(uv) * distance;
    let columns = splines::thirds(&v);
    let row = |u: f64| {
        splines::through(&columns.iter().map(|&v| at(Vec2::new(u, v))).collect::<Vec<_>>())
    };
    let mut rows: Vec<Vec<Vec3>> = splines::thirds(&u).into_iter().map(row).collect();
    for column in 0..columns.len() {
        let points = splines::through(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
        rows.iter_mut().zip(points).for_each(|(row, point)| row[column] = point);
    }
    let u = splines::piecewise(3, &u);
    let v = splines::piecewise(3, &v);
    NurbsSurface { u, v, points: rows.concat(), weights: Vec::new() }
}
