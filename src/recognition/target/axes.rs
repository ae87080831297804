//! A part's own axes, which turn and move with it, so that no choice need look at the world's.
//!
//! Where the shape leaves a tie, the order of its faces breaks it.

use nalgebra::Matrix3;

use super::faces::Target;
use super::limits::{
    FACE_ORDER_WEIGHT, LEAN_WEIGHTS, LEAST_SINE, SKEW_DIRECTION, SKEW_OFFSET, X_DIRECTIONS,
    Z_DIRECTIONS,
};
use crate::cells::Nature;
use crate::feature::{Locus, LocusKind};
use crate::geometry::{FaceId, Frame, Mass, Vec3, parallel, perpendicular, tolerance};
use crate::ordering::Orderable;

/// An analytic surface of the part, and the area of all the faces on it.
#[derive(Clone, Copy)]
pub struct PartSurface {
    pub locus: Locus,
    pub area: f64,
}

/// Sorts by a size, the largest first. Sizes that differ only by noise keep their order.
pub fn largest_first<T>(items: &mut Vec<T>, size: impl Fn(&T) -> f64) {
    let mut ranked: Vec<(usize, T)> = items.drain(..).enumerate().collect();
    ranked.order_by(|a, b| size(&b.1).total_cmp(&size(&a.1)));
    let is_tie = |a: &(usize, T), b: &(usize, T)| {
        size(&a.1) - size(&b.1) <= size(&a.1).abs() * tolerance::TIE
    };
    for tied in ranked.chunk_by_mut(is_tie) {
        tied.order_by_key(|item| item.0);
    }
    items.extend(ranked.into_iter().map(|item| item.1));
}

/// The part's analytic surfaces, the largest first.
pub fn surfaces(target: &Target) -> Vec<PartSurface> {
    let mut surfaces = Vec::new();
    for faces in target.brep.surface_classes() {
        let first = FaceId(faces[0]);
        if !target.is_freeform(first) {
            let area = faces.iter().map(|&face| target.brep.area(face)).sum();
            surfaces.push(PartSurface { locus: target.locus(first, Nature::Additive), area });
        }
    }
    largest_first(&mut surfaces, |surface| surface.area);
    surfaces
}

/// The directions of the planes and axes, those with the most area first.
fn directions(surfaces: &[PartSurface]) -> Vec<Vec3> {
    let mut all: Vec<(Vec3, f64)> = Vec::new();
    for &PartSurface { locus, area } in surfaces {
        if locus.kind == LocusKind::Sphere {
            continue;
        }
        match all.iter_mut().find(|known| parallel(known.0, locus.direction, tolerance::CREASE)) {
            Some((_, total)) => *total += area,
            None => all.push((locus.direction, area)),
        }
    }
    largest_first(&mut all, |&(_, area)| area);
    all.into_iter().map(|(direction, _)| direction).collect()
}

/// The way from the largest round face to the next that has another axis, or else to a vertex.
fn eccentricity(target: &Target, surfaces: &[PartSurface], axis: Vec3) -> Vec3 {
    let round = surfaces.iter().filter(|surface| !surface.locus.is_plane());
    let vertices = target.brep.shell().vertices.iter().map(|vertex| vertex.point);
    let points = round.map(|surface| surface.locus.point).chain(vertices);
    let mut across = points.map(|point| point.reject_from_normalized(axis));
    let first = across.next().unwrap_or_default();
    let way = across.map(|point| point - first).find(|way| way.length() > tolerance::SEWING);
    way.unwrap_or(Frame::along(first, axis).x)
}

/// The axes along which the part's surface spreads least and most.
fn principal_axes(target: &Target) -> Frame {
    let points = || target.samples.iter().map(|sample| sample.point);
    let centre = points().sum::<Vec3>() / target.samples.len().max(1) as f64;
    let moment = |point: Vec3| Matrix3::from_fn(|i, j| (point - centre)[i] * (point - centre)[j]);
    let eigen = points().map(moment).sum::<Matrix3<f64>>().symmetric_eigen();
    let axis = |column: usize| Vec3::from_slice(eigen.eigenvectors.column(column).as_slice());
    Frame::new(centre, axis(eigen.eigenvalues.imin()), axis(eigen.eigenvalues.imax()))
}

/// Whether two frames lie along the same three lines, in any order.
fn share_axes(a: &Frame, b: &Frame) -> bool {
    let is_axis_of_b =
        |axis: Vec3| [b.x, b.y, b.z].iter().any(|&other| parallel(axis, other, tolerance::CREASE));
    is_axis_of_b(a.x) && is_axis_of_b(a.z)
}

/// Sets of axes that follow the part's faces, the likeliest first.
pub fn frames(target: &Target, surfaces: &[PartSurface]) -> Vec<Frame> {
    let directions = directions(surfaces);
    let centre = target.brep.bounds().centre();
    let mut frames: Vec<Frame> = Vec::new();
    for &z in directions.iter().take(Z_DIRECTIONS) {
        let square = directions.iter().filter(|&&x| perpendicular(x, z, tolerance::CREASE));
        let mut x_axes: Vec<Vec3> = square.take(X_DIRECTIONS).copied().collect();
        // The main direction gets a frame even if nothing is square to it.
        if x_axes.is_empty() && frames.is_empty() {
            let slanted = directions.iter().filter(|&&other| !parallel(other, z, LEAST_SINE));
            x_axes.extend(slanted.take(X_DIRECTIONS).map(|other| other.cross(z)));
            if x_axes.is_empty() {
                x_axes.push(eccentricity(target, surfaces, z));
            }
        }
        for x in x_axes {
            let frame = Frame::new(centre, z, x);
            if !frames.iter().any(|other| share_axes(&frame, other)) {
                frames.push(frame);
            }
        }
    }
    if frames.is_empty() { vec![principal_axes(target)] } else { frames }
}

/// Rates axes by how far they point away from where the material is, z above all, which for most
/// parts makes the worked side the top. Only axes that a symmetry exchanges are rated nearly alike.
pub fn uprightness(target: &Target, middle: Vec3) -> impl Fn(&Frame) -> f64 + use<> {
    let brep = &target.brep;
    let faces: Vec<Mass> = target.faces().map(|face| *brep.face_mass(face.0)).collect();
    // The cracks of a sloppy file spoil moments about an origin far away.
    let whole: Mass =
        if target.is_exact() { faces.iter().copied().sum() } else { brep.shell().mass() };
    let lean = (middle - whole.centroid()) / whole.volume.abs().cbrt();

    // A balanced part does not lean. Its faces then break the tie, each by its weight and by its
    // offset from the middle, scaled to at most one.
    let offsets = || faces.iter().map(|face| face.area_centroid() - middle);
    let scale = offsets().map(Vec3::length).fold(whole.area.sqrt() / 4.0, f64::max);
    let weights = faces.iter().zip(1..).map(|(face, rank)| {
        let by_area = (face.area / whole.area).sqrt() / (faces.len() as f64).sqrt();
        by_area + FACE_ORDER_WEIGHT / f64::from(rank)
    });
    let weighted: Vec<(Vec3, f64)> = offsets().map(|offset| offset / scale).zip(weights).collect();
    move |frame| {
        let skew = frame.vector(SKEW_DIRECTION);
        let tie_break: f64 =
            weighted.iter().map(|(offset, weight)| weight / (SKEW_OFFSET + offset.dot(skew))).sum();
        (frame.local_vector(lean) / tolerance::LEAN).round().dot(LEAN_WEIGHTS) + tie_break
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_that_differ_by_noise_keep_their_order() {
        let mut items = vec![("a", 5.0), ("b", 5.0 + 1e-6), ("c", 7.0), ("d", 1.0)];
        largest_first(&mut items, |item| item.1);
        assert_eq!(items.iter().map(|item| item.0).collect::<String>(), "cabd");
    }
}
