//! Which boundaries of a solid are lumps of material, and which are voids.
//!
//! Files are careless here: a separate lump is listed as a void, a void faces either way, and one
//! shell holds several boundaries. So the geometry decides. A boundary that lies inside an odd
//! number of others is a void, and any other is the outside of a lump.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{orientation, sewing};
use crate::exchange::manifold;
use crate::exchange::step::reading::edges;
use crate::geometry::shell::{Location, Locator, Mass};
use crate::geometry::tolerance::{FILE_LENGTH, LOOSE_FIT, SEWING};
use crate::geometry::{Bounds, Bvh, Curve, Shell, Vec3};
use crate::ordering::Orderable;

/// How many sample points of each face are tested against another boundary.
const SAMPLES: usize = 4;

/// A boundary whose squared distance from the origin is this many times its area is measured about
/// a point of its own, so that its gaps do not count for more than they would near the origin.
const FAR: f64 = 1e2;

/// A connected set of faces that encloses a volume.
pub struct ClosedShell {
    pub faces: Vec<usize>,
    /// The file's shell that lists it: 0 for the outer one, and then the voids.
    pub listed_in: usize,
    pub volume: f64,
}

/// The boundaries of a shell, each turned to face away from what it encloses. `listed_in` and
/// `masses` have an entry for each face.
pub fn boundaries(shell: &mut Shell, listed_in: &[usize], masses: &[Mass]) -> Vec<ClosedShell> {
    // Where a void touches the outside along an edge, the file's shells keep the two apart.
    let uses = sewing::uses(shell);
    let group = |edge: usize, face: usize| if uses[edge] > 2 { listed_in[face] } else { 0 };
    let mut boundaries = Vec::new();
    for faces in manifold::boundaries(shell, group) {
        let mut mass: Mass = faces.iter().map(|&face| masses[face]).sum();
        if let Some(coedge) = shell.faces[faces[0]].coedges().next()
            && shell.edges[coedge.edge].point(0.0).length_squared() > FAR * mass.area
        {
            mass = shell.subset(faces.iter().copied()).mass();
        }
        if mass.volume < 0.0 {
            turn(shell, &faces);
        }
        let listed_in = listed_in[faces[0]];
        boundaries.push(ClosedShell { faces, listed_in, volume: mass.volume.abs() });
    }
    boundaries
}

fn turn(shell: &mut Shell, faces: &[usize]) {
    for &face in faces {
        let face = &mut shell.faces[face];
        face.reversed = !face.reversed;
        face.loops.iter_mut().for_each(|coedges| orientation::reverse(coedges));
    }
}

/// The lumps that one of the file's shells lists, with their voids.
#[derive(Default)]
pub struct LumpWithVoids {
    /// In the order of the file.
    pub faces: Vec<usize>,
    pub volume: f64,
}

/// Turns the voids inside out, and gives the solids by the file's shell that lists their outside.
/// Fails with a face of each of two boundaries that cross or coincide.
pub fn solids(
    shell: &mut Shell,
    boundaries: &[ClosedShell],
) -> Result<BTreeMap<usize, LumpWithVoids>, [usize; 2]> {
    let around = enclosing(shell, boundaries)?;
    let mut solids = BTreeMap::<usize, LumpWithVoids>::new();
    for (boundary, around) in boundaries.iter().zip(&around) {
        let is_void = around.len() % 2 == 1;
        let outside = if is_void { &boundaries[around[0]] } else { boundary };
        let solid = solids.entry(outside.listed_in).or_default();
        solid.faces.extend(&boundary.faces);
        solid.volume += if is_void { -boundary.volume } else { boundary.volume };
        if is_void {
            turn(shell, &boundary.faces);
        }
    }
    solids.values_mut().for_each(|solid| solid.faces.sort_unstable());
    Ok(solids)
}

/// For each boundary, those that it lies inside, the smallest first.
fn enclosing(shell: &Shell, boundaries: &[ClosedShell]) -> Result<Vec<Vec<usize>>, [usize; 2]> {
    let mut around = vec![Vec::new(); boundaries.len()];
    if boundaries.len() == 1 {
        return Ok(around);
    }
    let mut locators = Vec::new();
    let mut boxes = Vec::new();
    for boundary in boundaries {
        let own = shell.subset(boundary.faces.iter().copied());
        boxes.push(own.bounds());
        locators.push(Locator::new(Arc::new(own)));
    }
    let index = Bvh::new(boxes.iter().copied());
    let size = |number: usize| (boundaries[number].volume, number);
    for (inner, around) in around.iter_mut().enumerate() {
        for outer in index.near(&boxes[inner]).filter(|&outer| size(outer) > size(inner)) {
            let points = sample_points(locators[inner].shell(), &locators[outer]);
            let places = points.iter().map(|&point| locators[outer].locate(point, FILE_LENGTH));
            let places: Vec<Location> = places.collect();
            // Boundaries may touch, so a point that lies on the other one says nothing.
            match (places.contains(&Location::Inside), places.contains(&Location::Outside)) {
                (true, false) if boxes[outer].grown(SEWING).encloses(&boxes[inner]) => {
                    around.push(outer)
                }
                (false, true) => {}
                _ => return Err([inner, outer].map(|number| boundaries[number].faces[0])),
            }
        }
        around.order_by(|&a, &b| boundaries[a].volume.total_cmp(&boundaries[b].volume));
    }
    Ok(around)
}

/// Points all over a boundary, and where its straight edges have just passed through `other`.
fn sample_points(boundary: &Shell, other: &Locator) -> Vec<Vec3> {
    let mut points = Vec::new();
    for face in 0..boundary.faces.len() {
        points.extend(boundary.samples(face, SAMPLES));
    }
    for edge in &boundary.edges {
        points.extend(edges::samples(edge));
        if let Curve::Line { direction, .. } = edge.curve
            && let Some((distance, _)) = other.ray(edge.point(0.0), direction)
            && distance + SEWING < edge.range[1] - edge.range[0]
        {
            points.push(edge.point(0.0) + direction * (distance + SEWING));
        }
    }
    points
}

/// The volume of the box round a solid, if the solid's own is larger, as no true solid's can be.
/// `volume` is an estimate, which spares nearly every solid the exact measures.
pub fn overfilled_box(shell: &Shell, volume: f64) -> Option<f64> {
    let stray = shell.vertices.iter().map(|vertex| vertex.tolerance).fold(FILE_LENGTH, f64::max);
    // An edge far off its face must not excuse any volume.
    let capacity = |bounds: Bounds| bounds.grown(stray.min(LOOSE_FIT)).size().element_product();
    let corners = Bounds::of(shell.vertices.iter().map(|vertex| vertex.point));
    if !corners.is_empty() && volume <= capacity(corners) {
        return None;
    }
    let bounds = shell.bounds();
    (shell.mass().volume > capacity(bounds)).then(|| bounds.size().element_product())
}
