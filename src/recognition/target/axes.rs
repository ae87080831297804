//! A part's own axes, which turn and move with it, so that no choice need look at the world's.
//!
//! Where the shape leaves a tie, the order of its faces breaks it.

use crate::geometry::FaceId;
use nalgebra::Matrix3;

use crate::cells::Nature;
use crate::feature::{Locus, LocusKind};
use crate::geometry::shell::Mass;
use crate::geometry::{Frame, Vec3, tolerance};
use crate::recognition::target::faces::Target;

/// How many of the part's directions are tried.
pub const DIRECTIONS: usize = 6;

pub fn parallel(a: Vec3, b: Vec3) -> bool {
    a.cross(b).length() < tolerance::CREASE
}

/// Sorts by a size, the largest first. Sizes that differ only by noise keep their order.
pub fn largest_first<T>(items: &mut Vec<T>, size: impl Fn(&T) -> f64) {
    let mut ranked: Vec<(usize, T)> = items.drain(..).enumerate().collect();
    ranked.sort_by(|a, b| size(&b.1).total_cmp(&size(&a.1)));
    let is_tie = |a: &(usize, T), b: &(usize, T)| {
        size(&a.1) - size(&b.1) <= size(&a.1).abs() * tolerance::TIE
    };
    ranked.chunk_by_mut(is_tie).for_each(|tied| tied.sort_by_key(|item| item.0));
    items.extend(ranked.into_iter().map(|item| item.1));
}

/// The part's analytic surfaces, each with its area, the largest first.
pub fn surfaces(target: &Target) -> Vec<(Locus, f64)> {
    let brep = &target.brep;
    let classes = brep.surface_classes().iter();
    let analytic = classes.filter(|faces| brep.faces()[faces[0]].surface.frame().is_some());
    let surface = |faces: &Vec<usize>| {
        let area = faces.iter().map(|&face| brep.area(face)).sum::<f64>();
        (target.locus(FaceId(faces[0]), Nature::Additive), area)
    };
    let mut surfaces = analytic.map(surface).collect();
    largest_first(&mut surfaces, |surface| surface.1);
    surfaces
}

/// The directions of the planes and axes, those with the most area first.
fn directions(surfaces: &[(Locus, f64)]) -> Vec<Vec3> {
    let mut all: Vec<(Vec3, f64)> = Vec::new();
    for (locus, area) in surfaces.iter().filter(|surface| surface.0.kind != LocusKind::Sphere) {
        match all.iter_mut().find(|known| parallel(known.0, locus.direction)) {
            Some(known) => known.1 += area,
            None => all.push((locus.direction, *area)),
        }
    }
    largest_first(&mut all, |direction| direction.1);
    all.into_iter().map(|direction| direction.0).collect()
}

/// The way from the largest round face to the next that has another axis, or else to a vertex.
fn eccentricity(target: &Target, surfaces: &[(Locus, f64)], axis: Vec3) -> Vec3 {
    let round = surfaces.iter().filter(|surface| !surface.0.is_plane());
    let corners = target.brep.shell().vertices.iter().map(|vertex| vertex.point);
    let points = round.map(|surface| surface.0.point).chain(corners);
    let mut across = points.map(|point| point.reject_from_normalized(axis));
    let first = across.next().unwrap_or_default();
    let way = across.map(|point| point - first).find(|way| way.length() > tolerance::SEWING);
    way.unwrap_or(Frame::along(first, axis).x)
}

/// The axes along which the part's surface spreads least and most.
fn principal(target: &Target) -> Frame {
    let points = || target.samples.iter().map(|sample| sample.point);
    let centre = points().sum::<Vec3>() / target.samples.len().max(1) as f64;
    let spread = |point: Vec3| Matrix3::from_fn(|i, j| (point - centre)[i] * (point - centre)[j]);
    let eigen = points().map(spread).sum::<Matrix3<f64>>().symmetric_eigen();
    let axis = |column: usize| Vec3::from_slice(eigen.eigenvectors.column(column).as_slice());
    Frame::new(centre, axis(eigen.eigenvalues.imin()), axis(eigen.eigenvalues.imax()))
}

/// Sets of axes that follow the part's faces, the likeliest first.
pub fn frames(target: &Target, surfaces: &[(Locus, f64)]) -> Vec<Frame> {
    let (directions, centre) = (directions(surfaces), target.brep.bounds().centre());
    let mut frames: Vec<Frame> = Vec::new();
    for &z in directions.iter().take(DIRECTIONS) {
        let square = directions.iter().copied().filter(|x| x.dot(z).abs() < tolerance::CREASE);
        let mut across: Vec<Vec3> = square.take(DIRECTIONS / 2).collect();
        if across.is_empty() && frames.is_empty() {
            let slanted = directions.iter().map(|other| other.cross(z));
            across.extend(slanted.filter(|x| x.length() > 0.1).take(DIRECTIONS / 2));
            across.extend(across.is_empty().then(|| eccentricity(target, surfaces, z)));
        }
        for frame in across.into_iter().map(|x| Frame::new(centre, z, x)) {
            let same = |other: &Frame| {
                let has = |&a: &Vec3| [other.x, other.y, other.z].iter().any(|&b| parallel(a, b));
                [frame.x, frame.z].iter().all(has)
            };
            if !frames.iter().any(same) {
                frames.push(frame);
            }
        }
    }
    if frames.is_empty() { vec![principal(target)] } else { frames }
}

/// Rates axes by how far they point away from where the material is, z above all, which for most
/// parts makes the worked side the top. Only axes that a symmetry exchanges are rated nearly alike.
pub fn uprightness(target: &Target, middle: Vec3) -> impl Fn(&Frame) -> f64 + use<> {
    let brep = &target.brep;
    let faces: Vec<Mass> = target.faces().map(|face| *brep.face_mass(face)).collect();
    // The cracks of a sloppy file spoil moments about an origin far away.
    let exact = target.tolerance <= 10.0 * tolerance::LENGTH;
    let whole: Mass = if exact { faces.iter().copied().sum() } else { brep.shell().mass() };
    let lean = (middle - whole.centroid()) / whole.volume.abs().cbrt();
    let arms = || faces.iter().map(|face| face.area_centroid() - middle);
    let reach = arms().map(Vec3::length).fold(whole.area.sqrt() / 4.0, f64::max);
    let weights = faces.iter().zip(1..).map(|(face, rank)| {
        (face.area / whole.area).sqrt() / (faces.len() as f64).sqrt() + 1e-3 / f64::from(rank)
    });
    let faces: Vec<(Vec3, f64)> = arms().map(|arm| arm / reach).zip(weights).collect();
    move |frame| {
        let askew = frame.vector(Vec3::new(0.569, 0.331, 0.753));
        let tie: f64 = faces.iter().map(|(arm, weight)| weight / (1.7 + arm.dot(askew))).sum();
        (frame.local_vector(lean) / tolerance::LEAN).round().dot(Vec3::new(31.0, 10.0, 1e6)) + tie
    }
}
