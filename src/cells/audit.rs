//! A second opinion on the cellular model, which shares nothing with the search for sections.
//!
//! If the intersection of two faces were missed, they would be assembled as if they did not meet,
//! and the result would still be closed. So the places where curved faces cross are sought again by
//! another method, and each is judged by the shapes' own point membership, which needs no sections.

use std::sync::Arc;

use smallvec::SmallVec;

use super::error::CellError;
use super::operands::{OperandFace, Operands};
use super::stopping::until_stopped;
use crate::geometry::intersect::{Section, points_by_subdivision};
use crate::geometry::{Bounds, Locator, Shell, Vec3, tolerance};

/// Whether a result is audited, which about doubles the work on curved faces.
#[derive(Clone, Copy, PartialEq)]
pub enum Audit {
    Skip,
    Run,
}

/// A test point stands this many tolerances from every face, so that its side is beyond doubt.
const CLEARANCE: f64 = 8.0;

/// A face that is wholly on the wrong side shows at any of its points.
const POINTS_ON_A_FACE: usize = 3;

/// The ascending indices of the shapes that hold a point.
type PointOwners = SmallVec<[u32; 8]>;

/// A point inside two faces that cross there, with no other surface near.
struct FaceCrossing {
    point: Vec3,
    /// A point in each of the four wedges, in order round the intersection.
    beside: [Vec3; 4],
    /// How far those are from it.
    reach: f64,
}

/// The points at which faces of different bodies cross, where their section has no closed form.
fn crossings(operands: &Operands) -> Vec<FaceCrossing> {
    let mut found = Vec::new();
    for &pair in until_stopped(&operands.pairs) {
        let [a, b] = pair.map(|face| &operands[face]);
        let overlap = a.bounds.intersection(b.bounds).intersection(operands.region);
        let tolerance = a.tolerance.max(b.tolerance);
        let clips = |face: &OperandFace| operands.bodies[face.body].place.is_none();
        if overlap.is_empty()
            || clips(a)
            || clips(b)
            || !Section::of(&a.trimmed.surface, &b.trimmed.surface, &overlap, tolerance).partial
        {
            continue;
        }
        let fields = [&a.field, &b.field];
        for point in points_by_subdivision(fields, &overlap, CLEARANCE * tolerance) {
            if pair.iter().all(|&face| operands.holds(face, point, 0.0)) {
                found.extend(crossing(operands, [a, b], point, CLEARANCE * tolerance));
            }
        }
    }
    found
}

/// The wedges round a point of two faces, if there is room for a test point in each.
fn crossing(
    operands: &Operands,
    [a, b]: [&OperandFace; 2],
    point: Vec3,
    height: f64,
) -> Option<FaceCrossing> {
    let (gap_a, normal_a) = a.field.at(point);
    let (gap_b, normal_b) = b.field.at(point);
    let tangent = normal_a.cross(normal_b);
    // Each of these leaves one surface at unit rate, and stays on the other.
    let off_a = normal_b.cross(tangent) / tangent.length_squared();
    let off_b = tangent.cross(normal_a) / tangent.length_squared();
    let point = point - off_a * gap_a - off_b * gap_b;
    let sides = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
    let beside = sides.map(|[p, q]| point + (off_a * p + off_b * q) * height);
    for (point, [p, q]) in beside.into_iter().zip(sides) {
        // Where the surfaces are nearly tangent, they curve away from the point that was aimed at.
        if !(a.field.at(point).0 * p > height / 2.0 && b.field.at(point).0 * q > height / 2.0) {
            return None;
        }
    }
    let reach = 2.0 * (off_a.length() + off_b.length()) * height;
    let place = Bounds::of([point]).grown(reach);
    let is_in_the_way = |face: &OperandFace| {
        ![a.carrier, b.carrier].contains(&face.carrier)
            && face.field.within(point, reach + CLEARANCE * face.tolerance)
    };
    let crowded = operands.faces_near(&place).any(|near| is_in_the_way(&operands[near]));
    (!crowded && operands.region.encloses(&place)).then_some(FaceCrossing { point, beside, reach })
}

/// Nothing if the point is on a shape's boundary.
fn owners(operands: &Operands, point: Vec3) -> Option<PointOwners> {
    let bodies = operands.body_boxes.near(&Bounds::of([point]));
    let mut near: PointOwners = bodies.filter_map(|i| Some(operands.bodies[i].place?.0)).collect();
    near.sort_unstable();
    near.dedup();
    let mut owners = PointOwners::new();
    for shape in near {
        if operands.shapes[shape as usize].contains(point)? {
            owners.push(shape);
        }
    }
    Some(owners)
}

/// A point beside the crossing of two faces whose owners pass the test.
pub fn witness(operands: &Operands, test: &mut dyn FnMut(&[u32]) -> bool) -> Option<Vec3> {
    let mut points = crossings(operands).into_iter().flat_map(|crossing| crossing.beside);
    points.find(|&point| owners(operands, point).is_some_and(|owners| test(&owners)))
}

/// Checks a result against the labels of its operands. `label` is given a point and its owners.
pub fn check_result(
    operands: &Operands,
    shell: &mut Shell,
    label: &mut dyn FnMut(&[u32], Vec3) -> u32,
) -> Result<(), CellError> {
    let crossings = crossings(operands);
    if crossings.is_empty() {
        return Ok(());
    }
    // A locator needs the shell to be shared, for as long as it lives.
    let shared = Arc::new(std::mem::take(shell));
    let locator = Locator::new(shared.clone());
    let label_at = &mut |point| Some(label(&owners(operands, point)?, point));
    let verdict = check_edges(&locator, crossings, label_at)
        .and_then(|()| check_freeform_faces(&locator, &operands.region, label_at));
    drop(locator);
    *shell = Arc::unwrap_or_clone(shared);
    verdict
}

/// There must be an edge wherever faces cross and the labels round them call for one.
fn check_edges(
    locator: &Locator,
    crossings: Vec<FaceCrossing>,
    label_at: &mut dyn FnMut(Vec3) -> Option<u32>,
) -> Result<(), CellError> {
    for FaceCrossing { point, beside, reach } in until_stopped(crossings) {
        let is_near = |edge: usize| {
            locator.near_edge(edge, point, reach + locator.shell().edges[edge].tolerance)
        };
        if locator.edges_near(&Bounds::of([point]).grown(reach)).any(is_near) {
            continue;
        }
        // With no edge, at most one of the two faces parts unlike labels, and it runs through.
        if let [Some(p), Some(q), Some(r), Some(s)] = beside.map(&mut *label_at)
            && !(p == q && r == s || q == r && s == p)
        {
            return Err(CellError::Missed { at: point });
        }
    }
    Ok(())
}

/// A B-spline face must part unlike labels. Which side of its loops it lies on is found by
/// projection, which unlike that on an analytic surface is a search, and can go astray.
fn check_freeform_faces(
    locator: &Locator,
    region: &Bounds,
    label_at: &mut dyn FnMut(Vec3) -> Option<u32>,
) -> Result<(), CellError> {
    let shell = locator.shell();
    for (index, face) in until_stopped(shell.faces.iter().enumerate()) {
        if face.surface.frame().is_some() || !shell.face_bounds(index).overlaps(region) {
            continue;
        }
        let mut wrong = misplaced_points(locator, index, &mut |[behind, in_front]| {
            region.contains(behind)
                && label_at(behind).is_some_and(|label| Some(label) == label_at(in_front))
        });
        // Membership in a sloppy solid is found by rays, so one point alone proves nothing.
        if wrong.len() > POINTS_ON_A_FACE / 2 {
            return Err(CellError::Misplaced { at: wrong.swap_remove(0) });
        }
    }
    Ok(())
}

/// Checks that there is material behind each face and air in front. `material` gives no answer on
/// the boundary.
pub fn check_faces(
    shell: &Arc<Shell>,
    material: &dyn Fn(Vec3) -> Option<bool>,
) -> Result<(), CellError> {
    let locator = Locator::new(shell.clone());
    let is_wrong = &mut |[behind, in_front]: [Vec3; 2]| {
        material(behind) == Some(false) || material(in_front) == Some(true)
    };
    for face in 0..shell.faces.len() {
        crate::interrupt::check()?;
        if let Some(&at) = misplaced_points(&locator, face, is_wrong).first() {
            return Err(CellError::Misplaced { at });
        }
    }
    Ok(())
}

/// Those of a few points of a face at which the points just behind and in front of it are wrong.
fn misplaced_points(
    locator: &Locator,
    index: usize,
    is_wrong: &mut dyn FnMut([Vec3; 2]) -> bool,
) -> Vec<Vec3> {
    let shell = locator.shell();
    let face = &shell.faces[index];
    let vagueness = face.coedges().map(|coedge| shell.edges[coedge.edge].tolerance);
    let height = CLEARANCE * vagueness.fold(tolerance::TRACED_FREEFORM, f64::max);
    // A wall or a gap may be thinner than the step.
    let is_thin = |point: Vec3| {
        let mut near = locator.faces_near(&Bounds::of([point]).grown(2.0 * height));
        near.any(|other| other != index && locator.on_face(other, point, 2.0 * height))
    };
    let mut points = shell.samples(index, POINTS_ON_A_FACE);
    points.retain(|&point| {
        let step = face.normal(point) * height;
        is_wrong([point - step, point + step]) && !is_thin(point)
    });
    points
}
