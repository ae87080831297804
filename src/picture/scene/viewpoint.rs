//! Chooses the direction from which most features can be seen.
//!
//! The scene is painted coarsely from each corner of its box, and each feature scores by the pixels
//! that it gets. The score grows ever more slowly, so many small features beat one large face.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Scene, SceneFace, Set};
use crate::feature::FeatureId;
use crate::geometry::{Bounds, Frame, Vec2, Vec3};

/// The pixels along the model's diagonal. A hole of a hundredth of the part still gets a few.
const PIXELS: usize = 256;

/// A feature with this many pixels has half of its greatest score.
const HALF_SEEN: f64 = 12.0;

/// What an eye must gain over the usual one to be taken, and one that looks up from below. Without
/// this a part would turn round between two pictures for the sake of a sliver.
const GAIN: f64 = 1.08;
const GAIN_FROM_BELOW: f64 = 1.18;

/// The nearest face at each pixel, by its index, in a square of `side` pixels that spans `width`.
fn painted(faces: &[&SceneFace], axes: Frame, width: f64, side: usize) -> Vec<Option<usize>> {
    let scale = side as f64 / width;
    let mut nearest = vec![(f64::NEG_INFINITY, None); side * side];
    let middle = Vec2::splat(side as f64 / 2.0).extend(0.0);
    for (index, face) in faces.iter().enumerate() {
        for facet in &face.facets {
            let points = facet.points.map(|point| axes.local_point(point) * scale + middle);
            let depths = Vec3::from_array(points.map(|point| point.z));
            let [a, b, c] = points.map(Vec3::truncate);
            let area = (b - a).perp_dot(c - a);
            let low = a.min(b).min(c).ceil().as_usizevec2();
            let high = a.max(b).max(c).as_usizevec2();
            for y in low.y..=high.y.min(side - 1) {
                for x in low.x..=high.x.min(side - 1) {
                    let [a, b, c] = [a, b, c].map(|at| at - Vec2::new(x as f64, y as f64));
                    let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
                    let pixel = &mut nearest[y * side + x];
                    if weights.min_element() >= 0.0 && weights.dot(depths) > pixel.0 {
                        *pixel = (weights.dot(depths), Some(index));
                    }
                }
            }
        }
    }
    nearest.into_iter().map(|pixel| pixel.1).collect()
}

/// How well the faces are seen. Those of one feature or component count together.
fn score(faces: &[&SceneFace], pixels: &[Option<usize>], counts: impl Fn(Set) -> bool) -> f64 {
    let mut of_face = vec![0.0; faces.len()];
    pixels.iter().flatten().for_each(|&face| of_face[face] += 1.0);
    let mut seen = FxHashMap::<_, f64>::default();
    for (index, face) in faces.iter().enumerate().filter(|(_, face)| counts(face.set)) {
        let tag = &face.tag;
        let alone = (tag.feature.is_none() && tag.component.is_none()).then_some(index);
        *seen.entry((tag.feature, tag.component.as_deref(), alone)).or_default() += of_face[index];
    }
    let worth = |pixels: f64| pixels.sqrt() / (pixels.sqrt() + HALF_SEEN.sqrt());
    seen.into_values().map(worth).sum()
}

impl Scene {
    /// The share of a square picture, seen along the z of `axes`, that a feature's faces take.
    pub fn exposure(&self, axes: Frame, feature: FeatureId) -> f64 {
        let seen = Bounds::of(self.points().map(|point| axes.local_point(point)));
        /// A share to a few per cent needs no more.
        const SIDE: usize = 80;
        let width = seen.size().truncate().max_element();
        let faces = Vec::from_iter(&self.patches);
        let pixels = painted(&faces, axes.at(axes.point(seen.centre())), width, SIDE);
        let own = pixels.iter().flatten().filter(|&&face| faces[face].tag.feature == Some(feature));
        own.count() as f64 / pixels.len() as f64
    }

    /// The direction to the eye that shows most features, or most of the selected ones. It is
    /// `usual`, turned about `up` or mirrored, and on the side `towards` unless that is zero.
    pub fn best_viewpoint(&self, usual: Vec3, up: Vec3, towards: Vec3) -> Vec3 {
        let frame = Frame::new(Vec3::ZERO, up, Vec3::X);
        let mut eyes = Vec::new();
        for (z, gain) in [(usual.z, GAIN), (-usual.z, GAIN_FROM_BELOW)] {
            for level in [usual.truncate(), Vec2::new(-usual.y, -usual.x)] {
                let signs = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(Vec2::from);
                eyes.extend(signs.map(|sign| (frame.vector((level * sign).extend(z)), gain)));
            }
        }
        // A cut is looked at as squarely as these directions allow.
        let squarest = eyes.iter().map(|eye| eye.0.dot(towards)).fold(0.0, f64::max);
        eyes.retain(|eye| eye.0.dot(towards) >= 0.9 * squarest);
        let Some(first) = eyes.first_mut() else { return usual };
        first.1 = 1.0;

        let bounds = self.bounds();
        let faces = Vec::from_iter(self.patches.iter().filter(|face| face.set != Set::OffBoundary));
        if bounds.is_empty() {
            return eyes[0].0;
        }
        let judged = eyes.par_iter().map(|&(from, gain)| {
            let axes = Frame::new(bounds.centre(), from, up.cross(from));
            let pixels = painted(&faces, axes, bounds.diagonal(), PIXELS);
            (from, score(&faces, &pixels, |set| !self.selection || set != Set::Model) / gain)
        });
        let judged: Vec<_> = judged.collect();
        // Of equals, the earliest is taken.
        let better = |best: (Vec3, f64), next: (Vec3, f64)| {
            if next.1 > best.1 * 1.01 { next } else { best }
        };
        judged.into_iter().reduce(better).map_or(usual, |best| best.0)
    }
}
