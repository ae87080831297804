//! Points on faces, beside which it is asked whether there is material.

use crate::cells::Nature;
use crate::feature::Form;
use crate::geometry::{Curve, Shell, Vec3};

/// How many nudges a sample stands in from its edge, so that it clears a wedge of two degrees.
const INSET: f64 = 40.0;

/// A point of a face, and the normal to the face's front.
#[derive(Clone, Copy, Debug)]
pub struct SamplePoint {
    pub point: Vec3,
    pub normal: Vec3,
    pub face: usize,
}

impl SamplePoint {
    /// The point just beside it that a feature of this nature holds if the face is its own.
    pub fn inside_for(&self, nature: Nature, nudge: f64) -> Vec3 {
        self.point + self.normal * if nature == Nature::Subtractive { nudge } else { -nudge }
    }

    /// The point on the other side.
    pub fn outside_for(&self, nature: Nature, nudge: f64) -> Vec3 {
        self.inside_for(nature, -nudge)
    }

    /// Marks just inside the rim of a face. On a sliver some may fall outside it.
    pub fn rim(shell: &Shell, index: usize, nudge: f64) -> impl Iterator<Item = SamplePoint> + '_ {
        let face = &shell.faces[index];
        face.coedges().flat_map(move |coedge| {
            let (curve, [from, to]) = (&shell.edges[coedge.edge].curve, coedge.range(&shell.edges));
            // Odd shares keep the samples off the places where other features tend to end.
            let shares: &[f64] = match curve {
                Curve::Line { .. } => &[0.013, 0.471, 0.983],
                _ => &[0.031, 0.283, 0.529, 0.787, 0.967],
            };
            shares.iter().map(move |share| {
                let [point, tangent] = curve.derivatives(from + (to - from) * share);
                let inward = face.normal(point).cross(tangent * (to - from)).normalize_or_zero();
                let inside = point + inward * (INSET * nudge);
                let (height, natural) = face.surface.distance_and_normal(inside);
                let normal = if face.reversed { -natural } else { natural };
                SamplePoint { point: inside - natural * height, normal, face: index }
            })
        })
    }

    /// Marks spread through a face.
    pub fn spread(
        shell: &Shell,
        face: usize,
        count: usize,
    ) -> impl Iterator<Item = SamplePoint> + '_ {
        let sample =
            move |point| SamplePoint { point, normal: shell.faces[face].normal(point), face };
        shell.samples(face, count).into_iter().map(sample)
    }

    /// Marks round the rim of one face of a feature, with normals that point out of its shape.
    pub fn of_form(form: &Form, face: usize, nudge: f64) -> Vec<SamplePoint> {
        let rim =
            form.patches(face).flat_map(|(shell, patch)| SamplePoint::rim(shell, patch, nudge));
        if form.shape.parts().len() == 1 {
            return rim.collect();
        }
        // Other parts may hide a patch, or turn it inside out.
        let on_shape = |sample: SamplePoint| {
            let holds =
                |way: f64| form.shape.contains(sample.point + sample.normal * (way * nudge));
            let (behind, before) = (holds(-1.0)?, holds(1.0)?);
            let normal = if behind { sample.normal } else { -sample.normal };
            (behind != before).then_some(SamplePoint { normal, ..sample })
        };
        rim.filter_map(on_shape).collect()
    }
}

/// A sample point of the target: an index into its `samples`.
pub type SampleId = usize;
