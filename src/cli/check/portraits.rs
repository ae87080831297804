//! The picture of a class in the catalogue: an instance at its defaults, as large as it can be shown.
//!
//! The instance is set in the middle of the simplest parts that take it. Each is cropped to a block
//! round the feature and looked at from every corner, and the view with most of the feature wins. A
//! hole shows little from outside, so it is cut open if that shows much more.

use std::cmp::Reverse;

use super::samples::{Sample, Sampler};
use crate::cells::Nature;
use crate::cli::random_features::Draw;
use crate::feature::{FeatureId, Refusal};
use crate::geometry::{Bounds, Vec3, parallel, tolerance};
use crate::picture::{Camera, Look, Scene, SectionPlane, palette};

/// The material that is left round a feature, as a share of its middle dimension.
const MARGIN: f64 = 0.3;
/// The block's shortest side is at least this share of the feature's longest.
const STOUTNESS: f64 = 0.4;
/// A feature along an edge is shown for this many times the size of its section.
const EDGE_LENGTH: f64 = 4.0;
/// How much more of a feature a section must show, to be preferred to the whole.
const SECTION_GAIN: f64 = 1.25;
/// How many random samples are compared, for a class that no simple part takes at its defaults, and
/// how many are drawn in search of them.
const RANDOM_SAMPLES: usize = 6;
const RANDOM_TRIES: usize = 100;

pub struct Portrait {
    pub scene: Scene,
    pub camera: Camera,
    /// The share of the picture that the feature takes.
    exposure: f64,
    /// How many sides of its part's box it reaches. More than it must, and the part is too small.
    sides_reached: usize,
}

/// The box round the faces that a feature has in a scene.
fn extent(scene: &Scene, feature: FeatureId) -> Bounds {
    scene.clone().only(&|tag| tag.feature == Some(feature)).bounds()
}

/// The scene with those of its flat outer sides moved in that are far from a feature's box.
fn cropped(mut scene: Scene, own: Bounds, is_along_edge: bool) -> Scene {
    let whole = scene.bounds();
    let mut sizes = own.size().to_array();
    sizes.sort_by(f64::total_cmp);
    let [_, middle, longest] = sizes;
    let reach = if is_along_edge {
        Vec3::splat(middle * EDGE_LENGTH)
    } else {
        // Material may lie on one side only, so each side gets enough.
        (own.size() + 2.0 * MARGIN * middle)
            .max(Vec3::splat(2.0 * STOUTNESS * longest) - own.size())
    } / 2.0;
    for normal in Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let outermost = whole.min.dot(normal).max(whole.max.dot(normal));
        let is_side = |points: &[Vec3; 3]| {
            points.iter().all(|point| point.dot(normal) > outermost - tolerance::FILE_LENGTH)
        };
        let mut flat =
            scene.patches.iter().filter(|face| !face.curved).flat_map(|face| &face.facets);
        let point = own.centre() + reach * normal;
        if point.dot(normal) < outermost && flat.any(|facet| is_side(&facet.points)) {
            scene = scene.cut(SectionPlane { normal, point: Some(point) });
        }
    }
    scene.hatching.clear();
    for face in scene.patches.iter_mut().filter(|face| face.tag.cap) {
        face.colour = palette::PLAIN;
    }
    scene
}

impl Portrait {
    /// The best of the views from the eight corners of a frame's axes.
    fn best_view(scene: Scene, feature: FeatureId, [x, y, z]: [Vec3; 3], corners: usize) -> Self {
        let usual = Camera::default();
        let mut best = Self { scene, camera: usual.clone(), exposure: 0.0, sides_reached: 0 };
        for corner in 0..corners {
            let [along, up, across] =
                [1, 2, 4].map(|bit| if corner & bit == 0 { 1.0 } else { -1.0 });
            let from = x * along * usual.from.x + y * across * usual.from.y + z * up * usual.from.z;
            let camera = Camera { from: from.normalize(), up: z * up, ..usual.clone() };
            let exposure = best.scene.exposure(camera.axes(), feature);
            if exposure > best.exposure * 1.03 {
                best.exposure = exposure;
                best.camera = camera;
            }
        }
        best
    }

    fn of(sample: &Sample) -> Result<Self, Refusal> {
        let model = sample.part.model();
        let feature = sample.feature()?;
        let plain = model.features().filter(|other| other.id != sample.id);
        let colours = plain.map(|other| (other.name.to_string(), palette::PLAIN)).collect();
        let chosen = [(feature.name.to_string(), feature.class.colour)];
        let mut look = Look { colours, ..Look::default() };
        look.colours.extend(chosen);
        let scene = Scene::of_model(model, &look)?;
        if extent(&scene, sample.id).is_empty() {
            return Ok(Self { scene, camera: Camera::default(), exposure: 0.0, sides_reached: 0 });
        }
        // A copy is shown with its original.
        let original = feature.original().map_or(Bounds::EMPTY, |id| extent(&scene, id));
        let own = extent(&scene, sample.id).union(original);
        let all = scene.bounds();
        let gaps = [own.min - all.min, all.max - own.max].map(|gaps| gaps.to_array());
        let sides_reached = gaps.as_flattened().iter().filter(|&&gap| gap < scene.chord).count();
        let scene = cropped(scene, own, feature.class.sweeps);
        let frame = feature.pose.frame;
        let axes = [frame.x, frame.y, frame.z];
        let whole = Self { sides_reached, ..Self::best_view(scene.clone(), sample.id, axes, 8) };
        // Half of a pocket hides its outline, but half of a round hole says all.
        let is_round = (feature.form.faces.iter())
            .all(|face| parallel(face.locus.direction, frame.z, tolerance::FILE_ANGLE));
        if feature.nature == Nature::Additive || !is_round || feature.original().is_some() {
            return Ok(whole);
        }
        let point = Some(extent(&scene, sample.id).centre());
        let half = scene.cut(SectionPlane { normal: -frame.y, point });
        // The first four corners are on the side that is removed.
        let half = Self { sides_reached, ..Self::best_view(half, sample.id, axes, 4) };
        Ok(if half.exposure > whole.exposure * SECTION_GAIN { half } else { whole })
    }

    /// The best picture of a sampler's class, unless no part takes it.
    pub fn of_class(sampler: &mut Sampler) -> Option<Self> {
        let usual = Draw::usual(&sampler.class).ok();
        let mut samples = usual.map(|draw| sampler.on_simplest_parts(&draw)).unwrap_or_default();
        if samples.is_empty() {
            let random = |_| sampler.draw().and_then(|draw| sampler.place(&draw, 1.0)).ok()?;
            let all = (0..RANDOM_TRIES).filter_map(random);
            samples.extend(all.filter(|sample| !sample.is_crowded()).take(RANDOM_SAMPLES));
        }
        let portraits = samples.iter().filter_map(|sample| Self::of(sample).ok());
        let merit = |own: &Self| (own.exposure > 0.0, Reverse(own.sides_reached), own.exposure);
        portraits.reduce(|best, next| if merit(&next) > merit(&best) { next } else { best })
    }
}
