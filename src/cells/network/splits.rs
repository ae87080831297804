//! Splitting curves where they meet the faces of other bodies.

use smallvec::SmallVec;

use super::graph::{CurveSource, Network, Split};
use super::vertices;
use crate::cells::limits::CURVES_IN_BATCH;
use crate::cells::operands::OperandFaceId;
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::{self, Root};
use crate::parallel::in_batches;

/// A place where a curve meets the surface of a face.
struct Meeting {
    curve: usize,
    face: OperandFaceId,
    root: Root,
}

/// What some curves meet.
#[derive(Default)]
pub struct Encounters {
    meetings: Vec<Meeting>,
    /// The curves that lie in the surface of a face, in order, each with that face.
    along: Vec<(usize, OperandFaceId)>,
}

impl Encounters {
    /// Adds what the curves from `first` on meet.
    pub fn gather(&mut self, network: &Network, first: usize) {
        let count = network.curves.len() - first;
        let batches = in_batches(count, CURVES_IN_BATCH, &|batch| {
            let mut found = Self::default();
            until_stopped(batch).for_each(|index| found.follow(network, first + index));
            vec![found]
        });
        for mut found in batches {
            self.meetings.append(&mut found.meetings);
            self.along.append(&mut found.along);
        }
    }

    /// Adds what one curve meets.
    fn follow(&mut self, network: &Network, index: usize) {
        let operands = network.operands;
        let curve = &network.curves[index];
        let own: SmallVec<[_; 2]> = curve.faces.iter().map(|&own| &operands[own]).collect();
        for near in operands.faces_near(&curve.bounds) {
            let face = &operands[near];
            // A body's own faces meet only at its edges and vertices.
            if own.iter().any(|own| own.original == face.original) {
                continue;
            }
            // A field remembers its last point, so a new one keeps this apart from other curves.
            let field = operands.body_of(near).body.field(face.index);
            let tolerance = curve.tolerance.max(face.misfit);
            if own.iter().any(|own| own.carrier == face.carrier)
                || intersect::lies_along(&curve.curve, curve.range, &field, tolerance)
            {
                self.along.push((index, near));
                continue;
            }
            let place = curve.bounds.intersection(face.bounds);
            for root in intersect::roots(&curve.curve, curve.range, &field, &place, tolerance) {
                self.meetings.push(Meeting { curve: index, face: near, root });
            }
        }
    }

    /// Two faces meet as vaguely as any edge of one that lies along the other.
    pub fn loosen_pairs(&self, network: &mut Network) {
        for &(curve, other) in &self.along {
            let curve = &network.curves[curve];
            if curve.tolerance > network.operands.tolerance {
                for &own in &curve.faces {
                    let pair = [own.min(other), own.max(other)];
                    let loose = network.loose_pairs.entry(pair).or_default();
                    *loose = curve.tolerance.max(*loose);
                }
            }
        }
    }

    /// Makes a vertex of each meeting that is inside the faces.
    pub fn split_curves(self, network: &mut Network) {
        let mut meetings = self.meetings;
        for group in until_stopped(self.along.chunk_by(|a, b| a.0 == b.0)) {
            let faces: SmallVec<[OperandFaceId; 8]> = group.iter().map(|&(_, face)| face).collect();
            cross_smooth_edges(network, group[0].0, &faces, &mut meetings);
        }
        // A vague root gives way to a sharp one that was found at the same place.
        meetings.sort_by(|a, b| a.root.slack.total_cmp(&b.root.slack));
        for meeting in until_stopped(&meetings) {
            split(network, meeting);
        }
    }
}

/// Finds where a curve that lies `along` some faces leaves one over a smooth edge. The next face is
/// tangent there, and so gives no root or a vague one.
fn cross_smooth_edges(
    network: &Network,
    index: usize,
    along: &[OperandFaceId],
    meetings: &mut Vec<Meeting>,
) {
    let operands = network.operands;
    let curve = &network.curves[index];
    if along.iter().all(|&face| operands.body_of(face).body.smooth_edges().is_empty()) {
        return;
    }
    for near in network.curves_near(&curve.bounds) {
        let rim = &network.curves[near];
        let CurveSource::Edge { body, edge } = rim.source else { continue };
        if operands.bodies[body].body.smooth_edges().binary_search(&edge).is_err() {
            continue;
        }
        let Some(&face) = rim.faces.iter().find(|face| along.contains(face)) else { continue };
        let place = curve.bounds.intersection(rim.bounds);
        let tolerance = curve.tolerance.max(rim.tolerance);
        let field = &operands[face].field;
        for root in
            intersect::crossings(&curve.curve, curve.range, &rim.curve, field, &place, tolerance)
        {
            let (_, gap) = rim.nearest(curve.curve.point(root.t));
            if gap <= 2.0 * tolerance {
                meetings.push(Meeting { curve: index, face, root });
            }
        }
    }
}

/// Adds a vertex at a meeting, unless it is outside a face or the curve has one there.
fn split(network: &mut Network, meeting: &Meeting) {
    let operands = network.operands;
    let curve = &network.curves[meeting.curve];
    let face = &operands[meeting.face];
    let point = curve.curve.point(meeting.root.t);
    let tolerance = curve.tolerance.max(face.misfit);
    if !curve.bounds.contains(point)
        || !face.bounds.grown(tolerance).contains(point)
        || curve.splits.iter().any(|&known| stands_for(network, known, meeting, tolerance))
    {
        return;
    }
    let holds = |face: OperandFaceId| operands.holds(face, point, 2.0 * tolerance);
    let in_own_faces = || curve.body().is_some() || curve.faces.iter().copied().all(holds);
    if holds(meeting.face) && in_own_faces() {
        vertices::add(network, point, tolerance, Some((meeting.curve, meeting.root.t)));
    }
}

/// Whether a vertex that the curve has is the same meeting. Where the curve grazes the face the two
/// may be far apart, provided that the curve stays within tolerance of the face between them.
fn stands_for(network: &Network, known: Split, meeting: &Meeting, tolerance: f64) -> bool {
    let curve = &network.curves[meeting.curve];
    let root = meeting.root;
    let vertex = &network.vertices[known.vertex];
    let gap = vertex.point.distance(curve.curve.point(root.t));
    let reach = vertex.tolerance + tolerance;
    let is_near = |t: f64| network.operands[meeting.face].field.gap(curve.curve.point(t)) <= reach;
    let mut way = known.t - root.t;
    if curve.cyclic {
        let period = curve.range[1] - curve.range[0];
        way -= (way / period).round() * period;
    }
    gap <= reach
        || (gap <= root.slack * reach / tolerance
            && is_near(known.t)
            && is_near(root.t + way / 2.0))
}
