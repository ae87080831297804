//! Says which feature each face of the product stands in, and what no feature explains.

use crate::geometry::FaceId;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::brep::Brep;
use crate::cells::{
    Boundary, Comparison, Layers, Nature, Owner, Scope, partition_leniently, partition_once,
};
use crate::feature::{FeatureId, Model, Refusal};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::recognition::matching::candidate::spread;
use crate::recognition::target::canonical_pose;
use crate::recognition::target::faces::Target;
use crate::recognition::target::sample_points::SamplePoint;

/// With more faces than this, a second attempt at the inconsistent cells takes seconds.
const MANY_FACES: usize = 50;

/// How many points estimate the volume of cells that could not be closed.
const POINTS: usize = 10_000;

pub struct Explanation {
    pub boundary: Boundary,
    /// For each face of the boundary, the one feature that it stands in: none if the model lacks
    /// most of it.
    pub faces: Vec<Option<FeatureId>>,
    pub unexplained_volume: f64,
    /// Whether some inconsistent cells could not be closed, so that volumes are only estimates.
    pub estimated: bool,
    /// The box and the volume of each inconsistent cell, the largest first.
    pub regions: Vec<(Bounds, f64)>,
}

/// The features that make the model's boundary at a sample; none if it has no boundary there.
fn makers<'a>(model: &'a Model, sample: &SamplePoint, nudge: f64) -> SmallVec<[&'a Owner; 2]> {
    let [air, solid] =
        [Nature::Subtractive, Nature::Additive].map(|nature| sample.inside_for(nature, nudge));
    let holds = |owner: &Owner, point: Vec3| owner.shape.contains(point) == Some(true);
    let (mut makers, mut material) = (SmallVec::new(), [false; 2]);
    for owner in model.layers().near(Some(Bounds::of([air, solid]))) {
        let (held, adds) =
            ([holds(owner, air), holds(owner, solid)], owner.nature == Nature::Additive);
        let before = material;
        material = [0, 1].map(|side| if held[side] { adds } else { before[side] });
        if material != [false, true] {
            makers.clear();
        } else if held[0] != held[1]
            && (before != material
                || makers.iter().all(|maker: &&Owner| maker.nature == owner.nature))
        {
            makers.push(owner);
        }
    }
    makers
}

/// The earliest feature that makes a fair share of a face, if the model has most of the face.
fn owner(model: &Model, target: &Target, face: usize, consistent: bool) -> Option<FeatureId> {
    let spread = target.spread_of(face);
    let (mut votes, mut made): (Vec<(&Owner, usize)>, _) = (Vec::new(), 0);
    for index in spread.clone() {
        let makers = makers(model, &target.samples[index], target.nudge);
        made += usize::from(!makers.is_empty());
        for maker in makers {
            match votes.iter_mut().find(|vote| vote.0.id == maker.id) {
                Some(vote) => vote.1 += 1,
                None => votes.push((maker, 1)),
            }
        }
    }
    let most =
        votes.iter().map(|vote| vote.1).max().filter(|_| consistent || 2 * made > spread.len())?;
    votes
        .into_iter()
        .filter(|vote| 2 * vote.1 > most)
        .min_by_key(|vote| vote.0.order)
        .map(|vote| vote.0.id)
}

/// The last feature with a face on the surface of a sliver too thin to hold a sample.
fn owner_of_sliver(model: &Model, target: &Target, face: usize) -> Option<FeatureId> {
    let has_it = |feature: &&Rc<crate::feature::Feature>| {
        let locus = target.locus(FaceId(face), feature.nature);
        feature.form.faces.iter().any(|own| own.locus.meets_within(&locus, target.nudge))
    };
    model
        .near(target.brep.face_bounds(face).grown(target.nudge))
        .filter(has_it)
        .last()
        .map(|feature| feature.id)
}

/// The volume in which a model is wrong, by sampling; or a `rough` one, if samples bear that out.
fn sampled(material: &Layers, model: &Model, rough: f64) -> f64 {
    let added = model.features().filter(|feature| feature.nature == Nature::Additive);
    let bounds = added.fold(material.rough_bounds(), |all, feature| all.union(feature.bounds()));
    let is_wrong = |&point: &Vec3| {
        material.contains(point).zip(model.layers().contains(point)).is_some_and(|(a, b)| a != b)
    };
    let count = spread(bounds, POINTS).filter(is_wrong).count() as f64;
    let each = bounds.size().element_product() / POINTS as f64;
    if (rough / each - count).abs() <= 2.0 * (count + 1.0).sqrt() { rough } else { count * each }
}

/// Compares a model with the product, face by face.
pub fn explain(material: &Layers, model: &Model) -> Result<Explanation, Refusal> {
    let (own, moved, _) = stood(material, model)?;
    let comparison = Comparison::new(&own, moved.layers(), None);
    explain_given(material, model, comparison.disagreement().is_none())
}

/// The product and a model in the axes in which it is recognised, and where those are.
fn stood(material: &Layers, model: &Model) -> Result<(Layers, Model, Frame), Refusal> {
    if model.features().any(|feature| feature.original().is_some()) {
        return Ok((material.clone(), model.clone(), Frame::WORLD));
    }
    let (own, place) = canonical_pose::stand(material);
    Ok((own, canonical_pose::carry(model, &place.inverse())?, place))
}

/// The product's boundary, and the feature that each of its faces stands in.
pub fn attribute(
    material: &Layers,
    model: &Model,
    consistent: bool,
) -> Result<(Boundary, Vec<Option<FeatureId>>), Refusal> {
    let boundary = material.boundary()?;
    let target = Target::of(material.clone(), Brep::new(boundary.shell.clone()), &[], false);
    let mut faces = Vec::new();
    for face in 0..boundary.shell.faces.len() {
        crate::interrupt::check()?;
        let found = owner(model, &target, face, consistent);
        faces.push(found.or_else(|| consistent.then(|| owner_of_sliver(model, &target, face))?));
    }
    Ok((boundary, faces))
}

/// Like [`explain`], for a model that is known to be consistent or not, as an outcome's is.
pub fn explain_given(
    material: &Layers,
    model: &Model,
    consistent: bool,
) -> Result<Explanation, Refusal> {
    let (boundary, faces) = attribute(material, model, consistent)?;
    let (mut regions, mut unexplained_volume, mut estimated) = (Vec::new(), 0.0, false);
    if !consistent {
        let (material, model, place) = &stood(material, model)?;
        let comparison = Comparison::new(material, model.layers(), None);
        let (shapes, label) = (comparison.shapes(), &mut |list: &[u32]| comparison.label(list));
        let large = faces.len() > MANY_FACES;
        let (complex, flaws) = match large {
            true => partition_once(&shapes, label),
            false => partition_leniently(&shapes, Scope::default(), label),
        };
        for (cell, shape) in complex.cells.iter().enumerate().filter(|(_, cell)| cell.label != 0) {
            regions.push((shape.bounds.moved(place), complex.volume(cell).abs()));
        }
        regions.sort_by(|a, b| b.1.total_cmp(&a.1));
        unexplained_volume = regions.iter().map(|region| region.1).sum();
        estimated = !flaws.is_empty();
        // Cells that could not be closed have no true volumes, but the two solids still have.
        if large && !flaws.is_empty() {
            unexplained_volume = sampled(material, model, unexplained_volume);
        } else if let Some(Ok(own)) = (!flaws.is_empty()).then(|| model.layers().boundary()) {
            unexplained_volume = (own.shell.mass().volume - boundary.shell.mass().volume).abs();
        }
    }
    Ok(Explanation { boundary, faces, unexplained_volume, estimated, regions })
}
