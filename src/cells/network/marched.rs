//! The sections that have no closed form, which are followed step by step.

use smallvec::SmallVec;

use super::graph::{CurveSource, FacePair, Network, NetworkCurve, Split};
use super::vertices;
use crate::cells::limits::MARCHING_MARGIN;
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::{self, BranchEnd, Marcher};
use crate::geometry::tolerance::WIDEST_SPREAD;
use crate::geometry::{Bounds, Bvh, Curve, Vec3};

/// Adds the branches of these pairs' sections that lie inside both faces.
///
/// A branch enters a face only across one of its edges, and the network has a vertex wherever an
/// edge meets a face. So every branch is closed, or runs between known vertices and points of tangency.
pub fn add_sections(network: &mut Network, pairs: &[FacePair]) {
    let operands = network.operands;
    let first_curve = network.curves.len();
    let first_vertex = network.vertices.len();
    let boxes =
        network.vertices.iter().map(|known| Bounds::of([known.point]).grown(known.tolerance));
    let known = Bvh::new(boxes);
    let mut ends = Vec::new();
    for &pair in until_stopped(pairs) {
        // A B-spline narrows the box down to those of its tiles that come near the other surface.
        let (overlap, tolerance) = network.overlap(pair);
        let [a, b] = pair.map(|face| &operands[face]);
        let reach = 2.0 * a.tolerance.max(b.tolerance);
        let overlap = a.field.meeting_place(&b.field, overlap, reach);
        let overlap = b.field.meeting_place(&a.field, overlap, reach);
        if overlap.is_empty() {
            continue;
        }
        let region = overlap.grown(MARCHING_MARGIN * overlap.diagonal());
        let mut marcher = Marcher::new([&a.field, &b.field], region, tolerance);

        // The vertex at each of the marcher's end points. One that it finds itself has none yet.
        let mut end_vertices = Vec::new();
        for index in known.near(&overlap).chain(first_vertex..network.vertices.len()) {
            let vertex = &network.vertices[index];
            if overlap.grown(WIDEST_SPREAD * vertex.tolerance).contains(vertex.point)
                && let Some(reach) = network.on_both(vertex, pair, tolerance)
            {
                marcher.end_at(vertex.point, reach);
                end_vertices.push(Some(index));
            }
        }

        let is_wanted = |point: Vec3| {
            operands.region.contains(point)
                && pair.iter().all(|&face| operands.holds(face, point, 0.0))
                && !is_on_known_curve(network, pair, point)
        };
        for branch in marcher.run(&is_wanted) {
            let range = branch.curve.basis.domain();
            for (end, t) in branch.ends.into_iter().zip(range) {
                let BranchEnd::At(end) = end else { continue };
                end_vertices.resize(end_vertices.len().max(end + 1), None);
                let vertex = *end_vertices[end].get_or_insert_with(|| {
                    vertices::find_or_add(network, marcher.end_point(end), tolerance)
                });
                ends.push((network.curves.len(), Split { t, vertex }));
            }
            let curve = Curve::Spline(branch.curve.into());
            network.curves.push(NetworkCurve {
                bounds: curve.bounds(range).grown(2.0 * tolerance).intersection(overlap),
                curve,
                range,
                cyclic: branch.ends[0] == BranchEnd::Closed,
                tolerance: tolerance.max(branch.error),
                source: CurveSource::Section(pair),
                faces: pair.into(),
                splits: SmallVec::new(),
            });
        }
    }
    for (curve, split) in ends {
        network.curves[curve].splits.push(split);
    }
    // The new vertices may also lie on branches of other pairs.
    network.index_curves_from(first_curve);
    for vertex in until_stopped(first_vertex..network.vertices.len()) {
        vertices::split_curves_at(network, vertex);
    }
}

/// Whether a point of two faces' intersection is on an edge of one that lies in the other, or on a
/// branch that has a closed form.
fn is_on_known_curve(network: &Network, pair: FacePair, point: Vec3) -> bool {
    let [a, b] = pair.map(|face| &network.operands[face]);
    let (_, tolerance) = network.overlap(pair);
    let sine = a.field.at(point).1.cross(b.field.at(point).1).length();
    let reach = tolerance * (4.0 / sine).min(2.0 * WIDEST_SPREAD);
    network.curves_near(&Bounds::of([point]).grown(reach)).into_iter().any(|near| {
        let known = &network.curves[near];
        let Some(&own) = known.faces.iter().find(|own| pair.contains(own)) else { return false };
        let other = if own == pair[0] { b } else { a };
        let tolerance = tolerance.max(known.tolerance);
        intersect::lies_along(&known.curve, known.range, &other.field, tolerance)
            && (known.body().is_some() || known.source == CurveSource::Section(pair))
            && known.nearest(point).1 <= reach
    })
}
