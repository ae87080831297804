//! Says which feature each face of the product belongs to, and what no feature explains.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::limits::{DEVIATIONS, LEAST_SHOWN_VOLUME, MANY_FACES, MARKER_SHARE, VOLUME_POINTS};
use crate::brep::Brep;
use crate::cells::{
    Boundary, Comparison, Layers, Nature, Owner, Scope, partition_leniently, partition_once,
};
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::geometry::{Bounds, FaceId, Frame, Locator, Vec3};
use crate::ordering::Orderable;
use crate::parallel::in_batches;
use crate::recognition::target::canonical_pose::{in_own_axes, moved_model};
use crate::recognition::target::{SamplePoint, Target, points_in_box};

pub struct Explanation {
    pub boundary: Boundary,
    /// For each face of the boundary, the one feature that it belongs to: none if the model lacks
    /// most of it.
    pub faces: Vec<Option<FeatureId>>,
    pub unexplained_volume: f64,
    /// Whether some inconsistent cells could not be closed, so that volumes are only estimates.
    pub estimated: bool,
    /// The box and the volume of each inconsistent cell, the largest first.
    pub regions: Vec<(Bounds, f64)>,
}

/// A point at which a model differs from the product. `None` proves that it describes it.
///
/// A comparison may fail at a file's vague edges in one set of axes and not in another. It never
/// succeeds wrongly, so either will do.
pub fn disagreement(material: &Layers, model: &Model) -> Option<Vec3> {
    let in_world = Comparison::new(material, model.layers(), None).disagreement()?;
    let (own_material, frame) = in_own_axes(material);
    let mut own_layers = Layers::default();
    for feature in model.features().filter(|feature| !feature.suppressed) {
        let Ok(form) = feature.form.moved(&frame.inverse()) else { return Some(in_world) };
        own_layers.insert(Owner { shape: form.shape, ..feature.owner() });
    }
    Comparison::new(&own_material, &own_layers, None).disagreement().map(|_| in_world)
}

/// Compares a model with the product, face by face. It is known to be `consistent` or not.
pub fn explain(material: &Layers, model: &Model, consistent: bool) -> Result<Explanation, Refusal> {
    let (boundary, faces) = attribute(material, model, consistent)?;
    let mut explanation = Explanation {
        boundary,
        faces,
        unexplained_volume: 0.0,
        estimated: false,
        regions: Vec::new(),
    };
    if !consistent {
        let own = InOwnAxes::new(material, model)?;
        measure_differences(&own, &mut explanation);
        mark_thin_difference(&own, &mut explanation)?;
    }
    Ok(explanation)
}

/// The product's boundary, and the feature that each of its faces belongs to.
pub fn attribute(
    material: &Layers,
    model: &Model,
    consistent: bool,
) -> Result<(Boundary, Vec<Option<FeatureId>>), Refusal> {
    let boundary = material.boundary()?;
    let target = Target::coarse(material.clone(), Brep::new(boundary.shell.clone()));
    let mut owners = Vec::new();
    for face in FaceId::all(boundary.shell.faces.len()) {
        crate::interrupt::check()?;
        owners.push(match owner_by_vote(model, &target, face, consistent) {
            None if consistent => owner_of_sliver(model, &target, face),
            owner => owner,
        });
    }
    Ok((boundary, owners))
}

/// The same for the faces of a search's target, and a model in its axes.
pub fn owners_in(target: &Target, model: &Model) -> Vec<Option<FeatureId>> {
    let faces = FaceId::all(target.brep.faces().len());
    faces.map(|face| owner_by_vote(model, target, face, false)).collect()
}

/// The features that make the model's boundary at a sample point; none if it has no boundary there.
fn makers<'a>(model: &'a Model, sample: &SamplePoint, nudge: f64) -> SmallVec<[&'a Owner; 2]> {
    /// No material in front of the point, and material behind it.
    const BOUNDARY: [bool; 2] = [false, true];

    // Replay the features in order, watching the material on the two sides.
    let sides = [sample.raised(nudge), sample.raised(-nudge)];
    let mut material = [false; 2];
    let mut makers: SmallVec<[&Owner; 2]> = SmallVec::new();
    for owner in model.layers().near(Some(Bounds::of(sides))) {
        let holds = sides.map(|point| owner.shape.contains(point) == Some(true));
        let was_boundary = material == BOUNDARY;
        for side in [0, 1].into_iter().filter(|&side| holds[side]) {
            material[side] = owner.nature == Nature::Additive;
        }
        // A feature with a face here counts if it made the boundary, or did as its makers did.
        if material != BOUNDARY {
            makers.clear();
        } else if holds[0] != holds[1]
            && (!was_boundary || makers.iter().all(|maker| maker.nature == owner.nature))
        {
            makers.push(owner);
        }
    }
    makers
}

/// The earliest feature that makes more than half as much of a face as any does. Unless the model
/// is consistent, it must also have most of the face.
fn owner_by_vote(
    model: &Model,
    target: &Target,
    face: FaceId,
    consistent: bool,
) -> Option<FeatureId> {
    let samples = target.area_samples_on(face);
    let mut votes: Vec<(&Owner, usize)> = Vec::new();
    let mut on_model = 0;
    for sample in samples {
        let makers = makers(model, sample, target.nudge);
        on_model += usize::from(!makers.is_empty());
        for maker in makers {
            match votes.iter_mut().find(|(owner, _)| owner.id == maker.id) {
                Some((_, count)) => *count += 1,
                None => votes.push((maker, 1)),
            }
        }
    }
    if !consistent && 2 * on_model <= samples.len() {
        return None;
    }
    let most = votes.iter().map(|&(_, count)| count).max()?;
    let leaders = votes.into_iter().filter(|&(_, count)| 2 * count > most).map(|(owner, _)| owner);
    leaders.min_by_key(|owner| owner.order).map(|owner| owner.id)
}

/// The last feature with a face on the surface of a sliver too thin to hold a sample point.
fn owner_of_sliver(model: &Model, target: &Target, face: FaceId) -> Option<FeatureId> {
    let has_it = |feature: &&Rc<Feature>| {
        let locus = target.locus(face, feature.nature);
        feature.form.faces.iter().any(|own| own.locus.meets_within(&locus, target.nudge))
    };
    let near = model.near(target.face_bounds(face).grown(target.nudge));
    near.filter(has_it).last().map(|feature| feature.id)
}

/// The product and a model in the axes in which it is recognised, so that the kernel compares them
/// as it did then.
struct InOwnAxes {
    material: Layers,
    model: Model,
    /// Where those axes are in the world.
    frame: Frame,
}

impl InOwnAxes {
    fn new(material: &Layers, model: &Model) -> Result<Self, Refusal> {
        // A copy of a feature cannot be moved by itself.
        if model.features().any(|feature| feature.original().is_some()) {
            return Ok(Self {
                material: material.clone(),
                model: model.clone(),
                frame: Frame::WORLD,
            });
        }
        let (material, frame) = in_own_axes(material);
        Ok(Self { material, model: moved_model(model, &frame.inverse())?, frame })
    }
}

/// Fills in the regions in which a model differs from the product, and their volume.
fn measure_differences(own: &InOwnAxes, explanation: &mut Explanation) {
    let Explanation { boundary, faces, regions, unexplained_volume, estimated } = explanation;
    let comparison = Comparison::new(&own.material, own.model.layers(), None);
    let shapes = comparison.shapes();
    let label = &mut |list: &[u32]| comparison.label(list);
    let is_large = faces.len() > MANY_FACES;
    let (complex, flaws) = if is_large {
        partition_once(&shapes, label)
    } else {
        partition_leniently(&shapes, Scope::default(), label)
    };
    for (index, cell) in complex.cells.iter().enumerate().filter(|(_, cell)| cell.label != 0) {
        regions.push((cell.bounds.moved(&own.frame), complex.volume(index).abs()));
    }
    regions.order_by(|a, b| b.1.total_cmp(&a.1));
    *unexplained_volume = regions.iter().fold(0.0, |sum, (_, volume)| sum + volume);

    // Cells that could not be closed have no true volumes, but the two solids still have.
    *estimated = !flaws.is_empty();
    if *estimated && is_large {
        *unexplained_volume = sampled_volume(&own.material, &own.model, *unexplained_volume);
    } else if *estimated && let Ok(of_model) = own.model.layers().boundary() {
        *unexplained_volume = (of_model.shell.mass().volume - boundary.shell.mass().volume).abs();
    }
}

/// A model may be wrong by a sliver that is too thin to be a cell, and that leaves it most of every
/// face. The place that refutes it then counts as a region, and the faces there as unexplained.
fn mark_thin_difference(own: &InOwnAxes, explanation: &mut Explanation) -> Result<(), Refusal> {
    let lacks_a_face = explanation.faces.contains(&None);
    let has_volume = explanation.unexplained_volume >= LEAST_SHOWN_VOLUME;
    if !explanation.regions.is_empty() && (lacks_a_face || has_volume) {
        return Ok(());
    }
    let target = Target::new(own.material.clone(), None)?;
    let comparison = Comparison::new(&own.material, own.model.layers(), None);
    let mut beside_faces =
        target.samples.iter().flat_map(|own| [own.raised(target.nudge), own.raised(-target.nudge)]);
    let found = comparison.disagreement();
    let found = found
        .or_else(|| beside_faces.find(|&point| is_wrong(&own.material, own.model.layers(), point)));
    let largest = explanation.regions.first().map(|(bounds, _)| bounds.centre());
    let Some(point) = found.map(|point| own.frame.point(point)).or(largest) else { return Ok(()) };
    let shell = explanation.boundary.shell.clone();
    let reach = MARKER_SHARE * shell.bounds().diagonal();
    let marker = Bounds::of([point]).grown(reach);
    if explanation.regions.iter().all(|(bounds, _)| !bounds.overlaps(&marker)) {
        explanation.regions.push((marker, 0.0));
    }
    if !lacks_a_face && !has_volume {
        // Of the faces that meet there, the smallest says most about where it is.
        let locator = Locator::new(shell.clone());
        let remoteness = |&face: &usize| {
            let bounds = shell.face_bounds(face);
            let outside = point.distance(point.clamp(bounds.min, bounds.max));
            let is_touched = outside <= reach && locator.on_face(face, point, reach);
            (!is_touched, if is_touched { 0.0 } else { outside }, bounds.diagonal())
        };
        let ranked = (0..shell.faces.len()).map(|face| (remoteness(&face), face));
        if let Some((_, face)) = ranked.min_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal)) {
            explanation.faces[face] = None;
        }
    }
    Ok(())
}

fn is_wrong(material: &Layers, model: &Layers, point: Vec3) -> bool {
    material.contains(point).zip(model.contains(point)).is_some_and(|(a, b)| a != b)
}

/// The volume in which a model is wrong, by sampling; or a `rough` one, if sampling bears that out.
fn sampled_volume(material: &Layers, model: &Model, rough: f64) -> f64 {
    let added = model.features().filter(|feature| feature.nature == Nature::Additive);
    let bounds = added.fold(material.rough_bounds(), |all, feature| all.union(feature.bounds()));
    let points = Vec::from_iter(points_in_box(bounds, VOLUME_POINTS));
    let own = model.layers();
    let wrong_among = |batch: Range<usize>| {
        points[batch].iter().filter(|&&point| is_wrong(material, own, point)).collect()
    };
    let count = in_batches::<&Vec3>(VOLUME_POINTS, VOLUME_POINTS / 16, &wrong_among).len() as f64;
    let point_volume = bounds.size().element_product() / VOLUME_POINTS as f64;
    let deviation = (count + 1.0).sqrt();
    let is_borne_out = (rough / point_volume - count).abs() <= DEVIATIONS * deviation;
    if is_borne_out { rough } else { count * point_volume }
}
