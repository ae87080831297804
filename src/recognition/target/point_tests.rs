//! Tests a shape against the product's boundary, at samples and along rays.
//!
//! What these tests reject is certainly wrong. What they pass is proved later, if it wins.

use crate::cells::{Layers, Nature, Shape};
use crate::feature::{Feature, Form};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::recognition::matching::candidate::Rejection;
use crate::recognition::target::faces::Target;
use crate::recognition::target::sample_points::SamplePoint;

/// How many times empty space that is outside the product counts against an additive feature.
/// It must outweigh the four corners that a square has beyond the disc in it.
const OUTSIDE: f64 = 4.0;

/// A point at which a feature would take the product's material, or add some.
pub struct Trespass(pub Vec3);

fn holds(form: &Form, point: Vec3) -> bool {
    form.shape.contains(point) == Some(true)
}

/// Whether a later feature will undo what this one does at a point.
fn is_undone(later: &Layers, point: Vec3) -> bool {
    later.contains(point) != Some(false)
}

impl Target {
    /// The samples that lie on a feature's boundary. If `clean`, it fails at any sign that the
    /// feature holds what the product's other side should, outside the `later` shapes that undo it.
    pub fn samples_on_feature(
        &self,
        feature: &Feature,
        clean: bool,
        later: &Layers,
    ) -> Result<Vec<usize>, Trespass> {
        let mut own = Vec::new();
        for index in self.samples_near(feature.bounds()) {
            let sample = &self.samples[index];
            let beyond = sample.outside_for(feature.nature, self.nudge);
            if holds(&feature.form, beyond) && !is_undone(later, beyond) {
                // Where a wall thins to nothing, the point beyond a sample is through it.
                if clean && !self.allows(feature.nature, beyond) {
                    return Err(Trespass(beyond));
                }
            } else if holds(&feature.form, sample.inside_for(feature.nature, self.nudge)) {
                own.push(index);
            }
        }
        own.sort_unstable();
        Ok(own)
    }

    /// Looks for the product's boundary between `from`, which the feature holds, and its corners.
    pub fn sound(&self, feature: &Feature, from: Vec3, later: &Layers) -> Result<(), Rejection> {
        let parts = feature.form.shape.parts().iter();
        let shells = parts.map(|part| part.body.shell());
        let rims = shells.flat_map(|shell| {
            let rounds = shell.edges.iter().filter(|edge| edge.ends[0] == edge.ends[1]);
            let round = rounds.flat_map(|edge| [edge.point(0.35), edge.point(0.68)]);
            shell.vertices.iter().map(|vertex| vertex.point).chain(round)
        });
        let corners: Vec<Vec3> = rims.collect();
        let centre = corners.iter().sum::<Vec3>() / corners.len() as f64;
        for end in corners.into_iter().map(|corner| corner.lerp(centre, 0.011)) {
            // On a reopen, rays know only the faces in the regions.
            let unseen = self.regions.is_some().then_some(end);
            for point in self.obstacle(from, end).into_iter().chain(unseen) {
                if holds(&feature.form, point)
                    && !self.allows(feature.nature, point)
                    && !is_undone(later, point)
                {
                    return Err(Rejection::Trespass(point));
                }
            }
        }
        Ok(())
    }

    /// Whether a shape that overlaps the product at a point gets more than a nudge into it. The
    /// overlap may be a thin wedge, so it is sought under the faces there, ever further out.
    pub fn cuts_deep(&self, shape: &Shape, point: Vec3) -> bool {
        let near = self.faces_near(Bounds::of([point]));
        let faces: Vec<usize> =
            near.filter(|&face| self.brep.locator().on_face(face, point, self.nudge)).collect();
        let reaches = std::iter::successors(Some(4.0 * self.nudge), |reach| Some(reach * 4.0));
        let reaches = reaches.take_while(|&reach| reach < shape.bounds().diagonal());
        let under = |&face: &usize| {
            let (first, face) = (self.samples[self.marks_of(face).start], &self.brep.faces()[face]);
            let frame = Frame::new(point, face.normal(point), first.point - point);
            let round =
                |reach| (0..9).map(move |i| point + frame.radial(0.3 + 0.7 * f64::from(i)) * reach);
            reaches.clone().flat_map(round).any(|beside| {
                let (height, natural) = face.surface.distance_and_normal(beside);
                let depth = if face.reversed { -self.nudge } else { self.nudge };
                let inside = beside - natural * (height + depth);
                shape.contains(inside) == Some(true)
                    && self.material.contains(inside) == Some(true)
                    && self.face_at(inside).is_none()
            })
        };
        faces.is_empty() || faces.iter().any(under)
    }

    /// Whether a sample on a feature's boundary lies on a given face of it.
    pub fn lies_on(&self, sample: usize, feature: &Feature, face: usize) -> bool {
        let (SamplePoint { point, normal, .. }, locus) =
            (self.samples[sample], feature.form.faces[face].locus);
        let outward = if feature.nature == Nature::Additive { normal } else { -normal };
        let (height, front) = if locus.is_plane() {
            ((point - locus.point).dot(locus.direction), locus.direction)
        } else {
            let Some((height, natural)) = locus.surface().map(|s| s.distance_and_normal(point))
            else {
                return false;
            };
            (height, if locus.hollow { -natural } else { natural })
        };
        height.abs() <= self.nudge && front.dot(outward) > 0.99
    }

    /// Whether some of a feature's face is on the product's boundary. `own` are the feature's samples.
    pub fn shows(&self, feature: &Feature, own: &[usize], face: usize) -> bool {
        let on_product = |sample: SamplePoint| {
            let side = |way: f64| {
                self.allows(feature.nature, sample.point + sample.normal * (way * self.nudge))
            };
            !side(1.0) && side(-1.0)
        };
        own.iter().any(|&sample| self.lies_on(sample, feature, face))
            || SamplePoint::of_form(&feature.form, face, self.nudge).into_iter().any(on_product)
    }

    /// What a point is worth to an additive feature that holds it. Empty space with material on
    /// half its sides costs nothing: it is a concavity, which a subtractive feature will take.
    pub fn worth(&self, point: Vec3, axes: &Frame, form: &Form) -> f64 {
        if self.allows(Nature::Additive, point) {
            return 1.0;
        }
        let far = form.shape.bounds().diagonal();
        let ways = [axes.x, axes.y, axes.z].into_iter().flat_map(|axis| [axis, -axis]);
        let walled = ways.filter(|&way| {
            self.obstacle(point, point + way * far).is_some_and(|hit| holds(form, hit))
        });
        if walled.count() >= 3 { 0.0 } else { -OUTSIDE }
    }
}
