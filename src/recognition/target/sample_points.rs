//! Points on faces, beside which it is asked whether there is material.

use super::limits::{ALONG_CURVE, ALONG_LINE, EDGE_INSET};
use crate::cells::Nature;
use crate::feature::Form;
use crate::geometry::{Curve, FaceId, Shell, Vec3, typed_index};

/// A point of a face, and the normal to the face's front.
#[derive(Clone, Copy, Debug)]
pub struct SamplePoint {
    pub point: Vec3,
    pub normal: Vec3,
    pub face: FaceId,
}

typed_index! {
    /// A sample point of the target.
    SampleId for SamplePoint
}

impl SamplePoint {
    /// The point at a height in front of the face, or behind it if that is negative.
    pub fn raised(&self, height: f64) -> Vec3 {
        self.point + self.normal * height
    }

    /// The point just beside it that is inside a feature of this nature, if that makes the face.
    pub fn inside_for(&self, nature: Nature, nudge: f64) -> Vec3 {
        self.raised(if nature == Nature::Subtractive { nudge } else { -nudge })
    }

    /// The point on the other side.
    pub fn outside_for(&self, nature: Nature, nudge: f64) -> Vec3 {
        self.inside_for(nature, -nudge)
    }

    /// Points just inside the edges of a face. On a sliver some may fall outside it.
    pub fn along_edges(shell: &Shell, id: FaceId, nudge: f64) -> impl Iterator<Item = Self> + '_ {
        let face = &shell.faces[id];
        face.coedges().flat_map(move |coedge| {
            let curve = &shell.edges[coedge.edge].curve;
            let [from, to] = coedge.range(&shell.edges);
            let shares = if matches!(curve, Curve::Line { .. }) { ALONG_LINE } else { ALONG_CURVE };
            shares.iter().map(move |share| {
                // Step in from the edge along the tangent plane, then drop back on to the surface.
                let [point, tangent] = curve.derivatives(from + (to - from) * share);
                let inward = face.normal(point).cross(tangent * (to - from)).normalize_or_zero();
                let inside = point + inward * (EDGE_INSET * nudge);
                let (height, natural) = face.surface.distance_and_normal(inside);
                let normal = if face.reversed { -natural } else { natural };
                Self { point: inside - natural * height, normal, face: id }
            })
        })
    }

    /// Points spread through the area of a face.
    pub fn spread(shell: &Shell, face: FaceId, count: usize) -> impl Iterator<Item = Self> + '_ {
        let sample = move |point| Self { point, normal: shell.faces[face].normal(point), face };
        shell.samples(face.0, count).into_iter().map(sample)
    }

    /// Points along the edges of one face of a feature, with normals that point out of its shape.
    pub fn of_form(form: &Form, face: usize, nudge: f64) -> Vec<Self> {
        let patches = form.patches(face);
        let all = patches.flat_map(|(shell, patch)| Self::along_edges(shell, FaceId(patch), nudge));
        if form.shape.parts().len() == 1 {
            return all.collect();
        }
        // Other parts may hide a patch, or turn it inside out.
        let on_shape = |sample: Self| {
            let behind = form.shape.contains(sample.raised(-nudge))?;
            let in_front = form.shape.contains(sample.raised(nudge))?;
            let normal = if behind { sample.normal } else { -sample.normal };
            (behind != in_front).then_some(Self { normal, ..sample })
        };
        all.filter_map(on_shape).collect()
    }
}
