//! The body of a blend, whose B-spline faces rest on the faces that they join.
//!
//! Such a face is tangent to a face of the model all along its rim. A search for their section would
//! creep along that rim, only to find the edge that the body already has.

use std::sync::Arc;

use super::Body;
use crate::geometry::{NurbsSurface, Shell, Surface, Vec2, tolerance};

/// Whether a blend's surface, whose v runs from rim to rim, stays on one side of another.
fn rests_on(blend: &NurbsSurface, other: &Surface) -> bool {
    let [low, high] = blend.v.domain();
    let distance = |u: f64, share: f64| {
        other.distance(blend.derivatives(Vec2::new(u, low + (high - low) * share))[0])
    };
    let along = blend.u.samples();
    let has_rim =
        |share: f64| along.iter().all(|&u| distance(u, share).abs() <= tolerance::TRACED_FREEFORM);
    let keeps_to = |sign: f64| {
        let is_clear = |u: f64, step: u32| {
            distance(u, f64::from(step) / 4.0) * sign >= -tolerance::TRACED_FREEFORM
        };
        along.iter().all(|&u| (0..=4).all(|step| is_clear(u, step)))
    };
    (has_rim(0.0) || has_rim(1.0)) && (keeps_to(1.0) || keeps_to(-1.0))
}

impl Body {
    /// Like [`Body::solid`], for a shell whose B-spline faces have been swept along edges.
    pub fn blend(shell: Arc<Shell>) -> Self {
        let body = Self::solid(shell.clone());
        let mut rests = Vec::new();
        for (index, face) in shell.faces.iter().enumerate() {
            let Surface::Freeform(blend) = &face.surface else { continue };
            let uses = face.coedges().flat_map(|coedge| body.uses(coedge.edge));
            let mut neighbours: Vec<usize> = uses.map(|used| used.face as usize).collect();
            neighbours.sort_unstable();
            neighbours.dedup();
            neighbours
                .retain(|&other| other != index && rests_on(blend, &shell.faces[other].surface));
            rests.extend(neighbours.into_iter().map(|other| [index, other]));
        }
        body.0.rests.get_or_init(|| rests);
        body
    }

    pub(in crate::cells) fn rests(&self) -> &[[usize; 2]] {
        self.0.rests.get().map_or(&[], |rests| rests)
    }
}
