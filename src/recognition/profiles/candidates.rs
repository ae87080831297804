//! The instances of profile classes that a search could use, found from where its model is wrong.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::bosses::{BossFinder, CuttableHoles};
use super::class_kind::{ProfileClass, ProfileKind, is_round};
use super::cuts::finder::{CutFinder, Seed, TakeCut};
use super::drafted::drafted_candidates;
use super::sweep::workpiece::Workpiece;
use crate::cells::Nature;
use crate::feature::{Class, Feature, Model, Refusal};
use crate::geometry::{Bounds, FaceId, Frame, Vec3};
use crate::ordering::Orderable;
use crate::recognition::matching::Candidate;
use crate::recognition::search::{Search, WrongPoint};
use crate::recognition::target::{Target, largest_first};

/// The instances of a profile class that would together explain what it can, the best first.
pub fn profile_candidates(
    search: &Search,
    class: &Rc<Class>,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let classes = std::slice::from_ref(class);
    if class.nature == Some(Nature::Additive) {
        return Ok([
            boss_candidates(search, classes)?,
            draft_candidates(search, classes, Nature::Additive)?,
        ]
        .concat());
    }
    let mut found = draft_candidates(search, classes, Nature::Subtractive)?;
    offer_cuts(search, classes, &mut |candidate| {
        found.push(candidate.clone());
        Ok(true)
    })?;
    found.order_by_key(|candidate| -candidate.size());
    Ok(found)
}

/// The instance of some base classes that makes most of a product's surface. `library` holds the
/// classes that could later cut it, and ties follow the reference `axes`.
pub fn profile_base(
    whole: &Rc<Target>,
    classes: &[Rc<Class>],
    library: &[Rc<Class>],
    axes: Frame,
) -> Result<Option<Feature>, Refusal> {
    let mut seeds = Vec::new();
    for face in whole.faces() {
        let sample = &whole.samples_on(face)[0];
        seeds.push((face, sample.inside_for(Nature::Additive, whole.nudge)));
    }
    let model = &Model::default();
    let workpiece = Workpiece::new(whole.clone(), model, axes);
    let finder = BossFinder::new(whole, &workpiece, model, cuttable_holes(library), seeds);
    let classes = profile_classes(classes, Nature::Additive);
    let mut found = finder.candidates(&classes)?;
    found.truncate(1);
    found.extend(drafted_candidates(whole, &workpiece, &classes, model.layers(), &|_| true));
    largest_first(&mut found, |candidate| finder.area_made(candidate));
    Ok(found.first().map(|best| best.feature.clone()))
}

/// The instances with draft of those of some classes that have a nature, the largest first.
pub fn draft_candidates(
    search: &Search,
    classes: &[Rc<Class>],
    nature: Nature,
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let classes = profile_classes(classes, nature);
    if classes.is_empty() || search.wrong_points(nature).next().is_none() {
        return Ok(Vec::new());
    }
    let whole = search.whole_target()?;
    let walls: Vec<FaceId> =
        seeds(search, &whole, nature).iter().filter_map(|seed| seed.face).collect();
    let workpiece = Workpiece::new(whole, &search.model, search.reference_axes());
    let is_wanted = |wall| walls.binary_search(&wall).is_ok();
    Ok(drafted_candidates(&search.target, &workpiece, &classes, search.late.layers(), &is_wanted))
}

/// The additive instances of some classes that the model lacks, the best first.
pub fn boss_candidates(
    search: &Search,
    classes: &[Rc<Class>],
) -> Result<Vec<Rc<Candidate>>, Refusal> {
    let classes = profile_classes(classes, Nature::Additive);
    if classes.is_empty() || search.wrong_points(Nature::Additive).next().is_none() {
        return Ok(Vec::new());
    }
    let whole = search.whole_target()?;
    let seeds = seeds(search, &whole, Nature::Additive).into_iter();
    let seeds = seeds.filter_map(|seed| Some((seed.face?, *seed.points.first()?))).collect();
    let model = &search.model;
    let workpiece = Workpiece::new(whole, model, search.reference_axes());
    let holes = cuttable_holes(&search.library);
    BossFinder::new(&search.target, &workpiece, model, holes, seeds).candidates(&classes)
}

/// Offers cuts of some classes to `take`, until those that it took hold all the model's excess
/// material or nothing else can be tried.
pub fn offer_cuts(
    search: &Search,
    classes: &[Rc<Class>],
    take: &mut TakeCut,
) -> Result<(), Refusal> {
    let classes = profile_classes(classes, Nature::Subtractive);
    if classes.is_empty() || search.wrong_points(Nature::Subtractive).next().is_none() {
        return Ok(());
    }
    let whole = search.whole_target()?;
    let seeds = seeds(search, &whole, Nature::Subtractive);
    let workpiece = Workpiece::new(whole, &search.model, search.reference_axes());
    CutFinder::new(&search.target, &workpiece, &classes, seeds).run(&search.cut_order, take)
}

fn profile_classes(classes: &[Rc<Class>], nature: Nature) -> Vec<ProfileClass> {
    classes
        .iter()
        .filter(|class| class.nature == Some(nature))
        .filter_map(ProfileClass::of)
        .collect()
}

fn cuttable_holes(library: &[Rc<Class>]) -> CuttableHoles {
    let mut cuts = library.iter().filter(|class| class.nature == Some(Nature::Subtractive));
    let profile_cuts = profile_classes(library, Nature::Subtractive);
    CuttableHoles {
        any: profile_cuts.iter().any(|class| class.kind == ProfileKind::Passage),
        round: cuts.any(is_round),
    }
}

/// The points that need a feature of some nature: by the face of the `whole` product that they lie
/// against, and then one by one where they lie against none.
fn seeds(search: &Search, whole: &Target, nature: Nature) -> Vec<Seed> {
    let mut by_face: BTreeMap<FaceId, Vec<Vec3>> = BTreeMap::new();
    let mut faceless = Vec::new();
    for WrongPoint { mut face, point, .. } in search.wrong_points(nature) {
        // On a reopen the search has only a part of the product, whose faces have other numbers.
        if face.is_some() && search.target.regions.is_some() {
            let reach = 2.0 * search.target.nudge;
            let mut near = whole.faces_near(Bounds::of([point]).grown(whole.nudge));
            face = near.find(|&face| whole.brep.locator().on_face(face.0, point, reach));
        }
        match face {
            Some(face) => by_face.entry(face).or_default().push(point),
            None => faceless.push(Seed { face: None, points: vec![point] }),
        }
    }
    let on_faces = by_face.into_iter().map(|(face, points)| Seed { face: Some(face), points });
    on_faces.chain(faceless).collect()
}
