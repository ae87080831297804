//! A body for each face, between its surface and the offset of that.
//!
//! The body reaches beyond the face's sharp edges, so that neighbouring offsets cross. It stops at
//! smooth edges, where they touch instead.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::limits::{LEAST_EXTENSION, LEAST_GAP, MITRE_SLACK};
use super::wall::WallRule;
use crate::cells::{Body, Operation, Part, ShapeError};
use crate::geometry::{Corner, Profile, Segment, Surface, Vec2, tolerance};
use crate::ordering::Orderable;

/// The number that a slab gives to its offset face. Its other faces have 1.
pub const OFFSET_FACE: u32 = 0;

/// For each parameter of a face's surface, whether the face may be extended at its two ends.
fn extensible(rule: &WallRule, face: usize, range: [Vec2; 2]) -> [[bool; 2]; 2] {
    let own = &rule.shell().faces[face];
    let periods = own.surface.periods();
    [0, 1].map(|parameter| {
        [0, 1].map(|end| {
            let lies_there = |&edge: &usize| {
                [0.2, 0.5, 0.9].into_iter().all(|share| {
                    let at = own.surface.parameters(rule.shell().edges[edge].point(share));
                    let apart = at[parameter] - range[end][parameter];
                    let turns = periods[parameter].map_or(0.0, |own| (apart / own).round() * own);
                    (apart - turns).abs() < tolerance::FILE_ANGLE
                })
            };
            let edges: Vec<_> = own.coedges().map(|used| used.edge).filter(lies_there).collect();
            edges.is_empty() || edges.into_iter().any(|edge| !rule.is_tangent_joint(edge))
        })
    })
}

/// The shares of the way along a side at which it crosses the axis, between 0 and 1.
fn axis_crossings(side: &Segment) -> Vec<f64> {
    let mut shares = match side.circle() {
        None => vec![side.from.x / (side.from.x - side.to.x)],
        Some((centre, radius)) => {
            let angle = (-centre.x / radius).acos();
            let start = (side.from - centre).to_angle();
            let share = |angle: f64| {
                ((angle - start) * side.bulge.signum()).rem_euclid(TAU) / side.sweep().abs()
            };
            vec![share(angle), share(-angle)]
        }
    };
    shares.retain(|share| (tolerance::ANGLE..1.0 - tolerance::ANGLE).contains(share));
    shares.extend([0.0, 1.0]);
    shares.order_by(f64::total_cmp);
    shares
}

/// The part of a section on the near side of the axis, and the face number of each of its sides.
/// The first side of the section is the offset.
fn clipped(section: &[Corner]) -> (Vec<Corner>, Vec<u32>) {
    let mut corners = Vec::new();
    let mut faces = Vec::new();
    for (index, side) in Profile::sides(section).enumerate() {
        for pair in axis_crossings(&side).windows(2) {
            if side.point(pair[0].midpoint(pair[1])).x > tolerance::LENGTH {
                let bulge = (side.sweep() * (pair[1] - pair[0]) / 4.0).tan();
                corners.push(Corner { point: side.point(pair[0]), bulge });
                // A side of no length, unless the section goes on along the axis.
                corners.push(Corner { point: side.point(pair[1]), bulge: 0.0 });
                faces.extend([if index == 0 { OFFSET_FACE } else { 1 }, 1]);
            }
        }
    }
    (corners, faces)
}

/// The slab of a face that is not freeform, unless the offset uses its surface up. That of an open
/// face lies outside the solid, with the face's own surface as the offset.
pub fn slab(rule: &WallRule, face: usize) -> Result<Option<Part>, ShapeError> {
    let own = &rule.shell().faces[face];
    let Some(frame) = own.surface.frame() else { return Ok(None) };
    let thickness = rule.thickness;
    let depths = if rule.open[face] { [0.0, -thickness] } else { [thickness, 0.0] };
    let [offset, back] = depths.map(|depth| if own.reversed { depth } else { -depth });
    let margin = (rule.reach(face) * MITRE_SLACK).max(LEAST_EXTENSION * thickness);
    let range @ [low, high] = rule.locator.uv_bounds(face);
    let part = |body, faces| Some(Part { body, operation: Operation::Add, faces });
    let extensible = extensible(rule, face, range);
    let extended = |parameter: usize, by: f64| {
        let [before, after] = extensible[parameter].map(|is| if is { by } else { 0.0 });
        [low[parameter] - before, high[parameter] + after]
    };
    let corner = |point: Vec2, bulge: f64| Corner { point, bulge };
    let straight = |at: &dyn Fn(f64, f64) -> Vec2, [from, to]: [f64; 2]| {
        [at(from, offset), at(to, offset), at(to, back), at(from, back)].map(|p| corner(p, 0.0))
    };
    let section = match own.surface {
        Surface::Cylinder { radius, .. } => {
            straight(&|v, out| Vec2::new(radius + out, v), extended(1, margin))
        }
        Surface::Cone { half_angle, .. } => {
            let along = Vec2::from(half_angle.sin_cos());
            let mut span = extended(1, margin);
            if low.y < tolerance::SMALLEST_LENGTH {
                span[0] = -margin - thickness / half_angle.tan();
            }
            straight(&|v, out| along * v - along.perp() * out, span)
        }
        Surface::Sphere { radius, .. } | Surface::Torus { minor: radius, .. } => {
            let radii = [radius + offset, (radius + back).max(0.0)];
            if radii[0] < tolerance::SMALLEST_LENGTH {
                return Ok(None);
            }
            let mut span = extended(1, (margin / radii[0]).min(FRAC_PI_2));
            let mut centre = Vec2::ZERO;
            match own.surface {
                Surface::Torus { major, .. } => centre.x = major,
                _ => span = span.map(|v| v.clamp(-FRAC_PI_2, FRAC_PI_2)),
            }
            if span[1] - span[0] > TAU - LEAST_GAP {
                let rings = radii.map(|radius| Profile::circle(centre, radius).loops.concat());
                let is_outer = radii[0] > radii[1];
                let mut loops = rings.to_vec();
                loops.rotate_left(usize::from(!is_outer));
                let numbers = [!is_outer, !is_outer, is_outer, is_outer, true, true].map(u32::from);
                let body =
                    Body::revolution(frame, &Profile { loops }, sweep(extended(0, PI / 8.0)))?;
                return Ok(part(body, numbers.into()));
            }
            let at = |end: usize, ring: usize| centre + Vec2::from_angle(span[end]) * radii[ring];
            let bulge = ((span[1] - span[0]) / 4.0).tan();
            let inner = if radii[1] > 0.0 { -bulge } else { 0.0 };
            [
                corner(at(0, 0), bulge),
                corner(at(1, 0), 0.0),
                corner(at(1, 1), inner),
                corner(at(0, 1), 0.0),
            ]
        }
        _ => {
            let [low, high] = [low - margin, high + margin];
            let outline = Profile::polygon([low, low.with_x(high.x), high, low.with_y(high.y)]);
            let body = Body::prism(frame, &outline, [offset, back])?;
            return Ok(part(body, vec![1, 1, 1, 1, OFFSET_FACE, 1]));
        }
    };
    let (corners, mut faces) = clipped(&section);
    if !faces.contains(&OFFSET_FACE) {
        return Ok(None);
    }
    let arm = section[0].point.x.min(section[1].point.x).max(thickness / 2.0);
    let sweep = sweep(extended(0, (margin / arm).min(FRAC_PI_2)));
    faces.extend([1, 1]);
    Ok(part(Body::revolution(frame, &Profile { loops: vec![corners] }, sweep)?, faces))
}

fn sweep([from, to]: [f64; 2]) -> [f64; 2] {
    if to - from > TAU - LEAST_GAP { [0.0, TAU] } else { [from, to] }
}
