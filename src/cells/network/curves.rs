//! The bodies' edges, and the sections of their faces that have a closed form.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::graph::{CurveSource, FacePair, Network, NetworkCurve};
use crate::cells::limits::{LINE_OVERRUN, ODD_START_ANGLE};
use crate::cells::operands::{OperandFaceId, Operands};
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::Section;
use crate::geometry::{Bounds, Curve, Surface, Vec3};

/// What the sections with a closed form leave to later steps.
#[derive(Default)]
pub struct Unfinished {
    /// The points where branches of a section meet, each with its tolerance.
    pub singular_points: Vec<(Vec3, f64)>,
    /// The pairs that may meet in other curves.
    pub to_march: Vec<FacePair>,
}

/// Adds the edges whose faces all reach into the region.
pub fn add_edges(network: &mut Network) {
    let operands = network.operands;
    network.curves.reserve(operands.faces().len() * 2 + operands.pairs.len() / 2);
    for (number, body) in
        until_stopped(operands.bodies.iter().map(|operand| operand.body)).enumerate()
    {
        for index in operands.edges(number) {
            let edge = &body.shell().edges[index];
            let uses = body.uses(index);
            let faces = uses.iter().map(|used| operands.face_of(number, used.face as usize));
            let Some(faces) = faces.collect::<Option<SmallVec<[_; 2]>>>() else { continue };
            let misfits = faces.iter().map(|&face| operands[face].misfit);
            let tolerance = misfits.fold(edge.tolerance * operands.trust, f64::max);
            let bounds =
                body.edge_bounds(index).grown(2.0 * tolerance).intersection(operands.region);
            if !bounds.is_empty() && !uses.is_empty() {
                network.curves.push(NetworkCurve {
                    curve: edge.curve.clone(),
                    range: edge.range,
                    cyclic: false,
                    bounds,
                    tolerance,
                    source: CurveSource::Edge { body: number, edge: index },
                    faces,
                    splits: SmallVec::new(),
                });
            }
        }
    }
}

/// Adds the sections that are lines, circles and ellipses.
pub fn add_sections(network: &mut Network) -> Unfinished {
    let operands = network.operands;
    let mut unfinished = Unfinished::default();
    for &pair @ [a, b] in until_stopped(&operands.pairs) {
        let (overlap, tolerance) = network.overlap(pair);
        if overlap.is_empty()
            || ends_at_plane(operands, a, b, tolerance)
            || ends_at_plane(operands, b, a, tolerance)
        {
            continue;
        }
        let surfaces = pair.map(|face| &operands[face].trimmed.surface);
        let section = Section::of(surfaces[0], surfaces[1], &overlap, tolerance);
        let apexes = surfaces.into_iter().flat_map(Surface::apexes);
        for point in section.points.into_iter().chain(apexes) {
            let is_on = |&face: &OperandFaceId| {
                operands[face].field.gap(point) <= tolerance
                    && operands.holds(face, point, tolerance)
            };
            if overlap.contains(point) && pair.iter().all(is_on) {
                unfinished.singular_points.push((point, tolerance));
            }
        }
        for curve in section.curves {
            let Some(range) = range_in(&curve, &overlap) else { continue };
            let bounds = curve.bounds(range).grown(2.0 * tolerance).intersection(overlap);
            if !bounds.is_empty() {
                network.curves.push(NetworkCurve {
                    cyclic: curve.period().is_some(),
                    curve,
                    range,
                    bounds,
                    tolerance,
                    source: CurveSource::Section(pair),
                    faces: pair.into(),
                    splits: SmallVec::new(),
                });
            }
        }
        if section.partial {
            unfinished.to_march.push(pair);
        }
    }
    unfinished
}

/// Whether a face ends at a plane without passing it. Any contact is then along the face's edges,
/// which are in the network already, so the section can be skipped. That is only a short cut, and is
/// not tried on faces with many edges.
fn ends_at_plane(
    operands: &Operands,
    face: OperandFaceId,
    plane: OperandFaceId,
    tolerance: f64,
) -> bool {
    let Surface::Plane { frame } = &operands[plane].trimmed.surface else { return false };
    let trimmed = operands[face].trimmed;
    // Only then are a face's highest and lowest points on its edges.
    let is_ruled = match &trimmed.surface {
        Surface::Plane { .. } => true,
        Surface::Cylinder { frame: axis, .. } => axis.z.dot(frame.z).abs() > 0.1,
        _ => false,
    };
    let is_simple = trimmed.loops.len() <= 2 && trimmed.loops.iter().all(|l| l.len() <= 12);
    if !is_ruled || !is_simple {
        return false;
    }
    let edges = &operands.body_of(face).body.shell().edges;
    let level = frame.origin.dot(frame.z);
    let mut above = false;
    let mut below = false;
    for edge in trimmed.coedges().map(|coedge| &edges[coedge.edge]) {
        let [low, high] = edge.curve.extent(edge.range, frame.z);
        above |= high > level + tolerance;
        below |= low < level - tolerance;
        if above && below {
            return false;
        }
    }
    true
}

/// A range of a line or a conic that covers, with room to spare, what is inside a box.
fn range_in(curve: &Curve, bounds: &Bounds) -> Option<[f64; 2]> {
    let Curve::Line { origin, direction } = curve else {
        return Some([ODD_START_ANGLE, TAU + ODD_START_ANGLE]);
    };
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    for axis in 0..3 {
        let [a, b] =
            [bounds.min, bounds.max].map(|side| (side[axis] - origin[axis]) / direction[axis]);
        low = low.max(a.min(b));
        high = high.min(a.max(b));
    }
    let margin = LINE_OVERRUN * (high - low);
    (low < high && margin.is_finite()).then_some([low - margin, high + margin])
}
