//! A second opinion on a blend, from point membership alone.
//!
//! Sewing, mitres and trimming decide what a blend's shape holds by reasoning about faces. Here the
//! shapes are only asked about points: the tip of the wedge must be gone all along every edge, and
//! the blend must hold nothing that was not in the wedge.

use super::error::{BlendError, Obstacle};
use super::pieces::BlendPiece;
use super::stock::Stock;
use crate::cells::Shape;

/// The shares of each edge at which the blend is tested.
const ALONG: [f64; 2] = [0.31, 0.73];

/// How far the test point is from the edge, as a share of the way to the middle of the blend's face.
const DEPTH: f64 = 0.02;

pub fn audit(stock: &Stock, pieces: &[BlendPiece], shape: &Shape) -> Result<(), BlendError> {
    for BlendPiece { run, track } in pieces {
        let middle = track.range[0].midpoint(track.range[1]);
        for coedge in &run.edges {
            let is_wrong = |&share: &f64| {
                let apex = stock.shell().edges[coedge.edge].point(share);
                let t = track.parameter(apex, middle);
                let point = track.spine.point(t).lerp(track.point(1, 0.5, t), DEPTH);
                shape.contains(point).is_some_and(|taken| taken != stock.fills_wedge_at(point))
            };
            // The face at a slanted end may rightly cut the blend short of one of the points.
            if ALONG.iter().all(is_wrong) {
                return Err(run.fault(Obstacle::Untrimmed));
            }
        }
    }
    Ok(())
}
