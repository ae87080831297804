//! Tests a shape against the product's boundary: at sample points, along rays, and exactly.
//!
//! What the first two reject is certainly wrong. What they pass is proved later, if it wins.

use super::faces::Target;
use super::limits::{
    ALONG_CLOSED_EDGE, CONCAVITY_WALLS, OUTSIDE_PENALTY, RAY_INSET, RING_GROWTH, RING_POINTS,
    RING_START, RING_STEP, SAME_FACING,
};
use super::sample_points::{SampleId, SamplePoint};
use crate::cells::{Layers, Nature, Shape, witness_where};
use crate::feature::{Feature, Form};
use crate::geometry::{Bounds, FaceId, Frame, Vec3};

/// A point at which a feature would take the product's material, or add some.
#[derive(Debug)]
pub struct Trespass(pub Vec3);

fn contains(form: &Form, point: Vec3) -> bool {
    form.shape.contains(point) == Some(true)
}

/// Whether a later feature will undo what this one does at a point.
fn is_undone(later: &Layers, point: Vec3) -> bool {
    later.contains(point) != Some(false)
}

/// The vertices of a shape, and two more points on each closed edge.
fn ray_targets(shape: &Shape) -> Vec<Vec3> {
    let mut points = Vec::new();
    for part in shape.parts() {
        let shell = part.body.shell();
        points.extend(shell.vertices.iter().map(|vertex| vertex.point));
        for edge in shell.edges.iter().filter(|edge| edge.ends[0] == edge.ends[1]) {
            points.extend(ALONG_CLOSED_EDGE.map(|share| edge.point(share)));
        }
    }
    points
}

impl Target {
    /// Whether a feature of this nature may contain a point.
    pub fn allows(&self, nature: Nature, point: Vec3) -> bool {
        self.material.contains(point) != Some(nature == Nature::Subtractive)
    }

    /// The sample points that lie on a feature's boundary, rising. If `strict`, it fails at any
    /// sign that the feature trespasses outside the `later` shapes that undo it.
    pub fn samples_on_feature(
        &self,
        feature: &Feature,
        strict: bool,
        later: &Layers,
    ) -> Result<Vec<SampleId>, Trespass> {
        let mut own = Vec::new();
        for id in self.samples_near(feature.bounds()) {
            let sample = &self.samples[id];
            let beyond = sample.outside_for(feature.nature, self.nudge);
            if contains(&feature.form, beyond) && !is_undone(later, beyond) {
                // Where a wall thins to nothing, the point beyond a sample point is through it.
                if strict && !self.allows(feature.nature, beyond) {
                    return Err(Trespass(beyond));
                }
            } else if contains(&feature.form, sample.inside_for(feature.nature, self.nudge)) {
                own.push(id);
            }
        }
        own.sort_unstable();
        Ok(own)
    }

    /// A point just beyond where the product's boundary first crosses a line segment.
    fn first_crossing(&self, from: Vec3, to: Vec3) -> Option<Vec3> {
        let way = (to - from).try_normalize()?;
        let (distance, face) = self.brep.locator().ray(from, way)?;
        let hit = from + way * distance;
        (distance < from.distance(to) && self.is_sampled(FaceId(face))).then(|| {
            let normal = self.brep.faces()[face].normal(hit);
            hit + normal * self.nudge.copysign(normal.dot(way))
        })
    }

    /// Casts rays from a point in a feature to its vertices. They find a trespass through the
    /// middle of a large face, where there may be no sample point.
    pub fn cast_rays(&self, feature: &Feature, from: Vec3, later: &Layers) -> Result<(), Trespass> {
        let vertices = ray_targets(&feature.form.shape);
        let centre = vertices.iter().sum::<Vec3>() / vertices.len() as f64;
        for vertex in vertices {
            let end = vertex.lerp(centre, RAY_INSET);
            // On a reopen, rays know only the faces in the regions, so the end is tested too.
            let unseen = self.regions.is_some().then_some(end);
            for point in self.first_crossing(from, end).into_iter().chain(unseen) {
                if contains(&feature.form, point)
                    && !self.allows(feature.nature, point)
                    && !is_undone(later, point)
                {
                    return Err(Trespass(point));
                }
            }
        }
        Ok(())
    }

    /// A point at which a shape would take the product's material, or add to its empty space.
    /// `None` is a proof that there is no such point outside the `later` shapes.
    pub fn find_trespass(&self, shape: &Shape, nature: Nature, later: &Layers) -> Option<Vec3> {
        // Owner lists number the product's shapes first, then the later ones, then `shape`.
        let within = shape.bounds().surroundings();
        let mut owners = self.material.near(Some(within));
        let first_later = owners.len();
        owners.extend(later.near(Some(within)));
        let shapes: Vec<&Shape> = owners.iter().map(|owner| &*owner.shape).chain([shape]).collect();
        let adds = |&last: &u32| owners[last as usize].nature == Nature::Additive;
        let trespasses = &mut |list: &[u32]| match list.split_last() {
            Some((_, [.., last])) if *last as usize >= first_later => false,
            Some((&own, product)) if own as usize == owners.len() => {
                product.last().is_some_and(adds) == (nature == Nature::Subtractive)
            }
            _ => false,
        };
        // A true cut may overlap a sloppy file's face by a film, which does not count.
        let exact = nature == Nature::Additive || self.is_exact();
        let counts = |point| exact || self.cuts_deep(shape, point);
        witness_where(&shapes, Some(within), trespasses, &counts)
    }

    /// Whether a shape that overlaps the product at a point gets more than a nudge into it.
    fn cuts_deep(&self, shape: &Shape, point: Vec3) -> bool {
        let near = self.faces_near(Bounds::of([point]));
        let faces: Vec<FaceId> =
            near.filter(|face| self.brep.locator().on_face(face.0, point, self.nudge)).collect();
        faces.is_empty() || faces.iter().any(|&face| self.cuts_under(shape, face, point))
    }

    /// Whether a shape takes material a nudge under a face. The overlap may be a thin wedge, so it
    /// is sought on ever wider rings round the point.
    fn cuts_under(&self, shape: &Shape, id: FaceId, point: Vec3) -> bool {
        let face = &self.brep.faces()[id];
        let frame = Frame::new(point, face.normal(point), self.samples_on(id)[0].point - point);
        let depth = if face.reversed { -self.nudge } else { self.nudge };
        let mut radius = RING_GROWTH * self.nudge;
        while radius < shape.bounds().diagonal() {
            for i in 0..RING_POINTS {
                let beside = point + frame.radial(RING_START + RING_STEP * f64::from(i)) * radius;
                let (height, natural) = face.surface.distance_and_normal(beside);
                let under = beside - natural * (height + depth);
                if shape.contains(under) == Some(true)
                    && self.material.contains(under) == Some(true)
                    && self.face_at(under).is_none()
                {
                    return true;
                }
            }
            radius *= RING_GROWTH;
        }
        false
    }

    /// Whether a sample point on a feature's boundary lies on a given face of it.
    pub fn lies_on(&self, sample: SampleId, feature: &Feature, face: usize) -> bool {
        let SamplePoint { point, normal, .. } = self.samples[sample];
        let locus = feature.form.faces[face].locus;
        let outward = if feature.nature == Nature::Additive { normal } else { -normal };
        let (height, front) = if locus.is_plane() {
            ((point - locus.point).dot(locus.direction), locus.direction)
        } else {
            let Some(surface) = locus.surface() else { return false };
            let (height, natural) = surface.distance_and_normal(point);
            (height, if locus.hollow { -natural } else { natural })
        };
        height.abs() <= self.nudge && front.dot(outward) > SAME_FACING
    }

    /// Whether any of a feature's sample points lies on a given face of it.
    pub fn any_lies_on(&self, samples: &[SampleId], feature: &Feature, face: usize) -> bool {
        samples.iter().any(|&sample| self.lies_on(sample, feature, face))
    }

    /// Whether some of a feature's face is on the product's boundary. If none of the product's
    /// `samples` on the feature says so, points on the feature's own face are tried.
    pub fn shows(&self, feature: &Feature, samples: &[SampleId], face: usize) -> bool {
        let on_product = |sample: SamplePoint| {
            !self.allows(feature.nature, sample.raised(self.nudge))
                && self.allows(feature.nature, sample.raised(-self.nudge))
        };
        self.any_lies_on(samples, feature, face)
            || SamplePoint::of_form(&feature.form, face, self.nudge).into_iter().any(on_product)
    }

    /// What a point is worth to an additive feature that contains it. Material is worth one. Empty
    /// space in a concavity costs nothing, since a subtractive feature will take it.
    pub fn worth(&self, point: Vec3, feature: &Feature) -> f64 {
        if self.allows(Nature::Additive, point) {
            return 1.0;
        }
        let far = feature.form.shape.bounds().diagonal();
        let Frame { x, y, z, .. } = feature.pose.frame;
        let walls = [x, -x, y, -y, z, -z]
            .into_iter()
            .filter_map(|way| self.first_crossing(point, point + way * far))
            .filter(|&hit| contains(&feature.form, hit));
        if walls.count() >= CONCAVITY_WALLS { 0.0 } else { -OUTSIDE_PENALTY }
    }
}
