//! Lists the blend chains that a model lacks, and makes the search go on without some of them.

use std::rc::Rc;
use std::sync::Arc;

use super::claims::Claimants;
use super::limits::LEAST_FLAT_CLAIM;
use super::state::{Accepted, Search, Suppression};
use crate::brep::Brep;
use crate::cells::{Layers, Nature};
use crate::feature::{Class, Refusal, TracedSection};
use crate::geometry::{Bounds, FaceId};
use crate::recognition::blends::{BlendChain, blend_face, chains_of, suppress};
use crate::recognition::matching::{Candidate, MatchRole, Pattern};
use crate::recognition::target::Target;

/// A chain of the whole product, and the class that would make it.
pub struct ListedChain {
    pub chain: BlendChain,
    pub class: Rc<Class>,
    /// The product whose faces it numbers.
    pub whole: Rc<Target>,
}

fn can_make(class: &Class, chain: &BlendChain) -> bool {
    let trace = class.open_trace(&class.defaults()).ok().filter(|_| class.sweeps);
    let is_ball = trace.and_then(|trace| match trace.template.section {
        Some(TracedSection::Ball { .. }) => Some(true),
        Some(TracedSection::Bevel { .. }) => Some(false),
        _ => None,
    });
    is_ball == Some(chain.section.is_ball())
        && (class.nature == Some(Nature::Subtractive)) == chain.convex
}

/// A face of the `whole` product, as the search numbers it. On a reopen it may not see that face.
fn own_face(search: &Search, whole: &Target, face: usize) -> Option<FaceId> {
    if search.target.regions.is_none() {
        return Some(FaceId(face));
    }
    whole.samples_on(FaceId(face)).iter().find_map(|sample| search.target.face_at(sample.point))
}

impl ListedChain {
    /// Its faces as the search numbers them, where it sees them.
    pub fn faces_in<'a>(&'a self, search: &'a Search) -> impl Iterator<Item = Option<FaceId>> + 'a {
        self.chain.faces().map(|face| own_face(search, &self.whole, face))
    }

    /// Whether each of its faces is a face of an intact instance, which also has a support of that face.
    pub fn is_claimed(&self, claimants: &Claimants) -> bool {
        let search = claimants.search;
        self.chain.members.iter().all(|member| {
            let Some(seed) = own_face(search, &self.whole, member.face) else { return false };
            let supports = member.supports.map(|face| own_face(search, &self.whole, face));
            // Any flat face beside another fits some class, so a chamfer takes more to claim.
            let is_flat = search.target.locus(seed, Nature::Additive).is_plane();
            let (least_faces, least_supports) =
                if is_flat { (LEAST_FLAT_CLAIM, 2) } else { (2, 1) };
            let admits = |pattern: &Pattern| {
                !(is_flat && pattern.nature == Nature::Additive)
                    && pattern.with_role(MatchRole::Real).count() >= least_faces
            };
            let has_supports = |own: &[Option<FaceId>]| {
                supports.iter().filter(|face| face.is_some() && own.contains(face)).count()
                    >= least_supports
            };
            claimants.claim(seed, &admits, &has_supports)
        })
    }
}

/// The chains that the model does not explain, and that one of some classes could make.
pub fn list_chains(search: &Search, classes: &[Rc<Class>]) -> Result<Vec<ListedChain>, Refusal> {
    // A reopen looks at the whole product only if something near the edit may be a blend.
    let target = &search.target;
    let mut unexplained = search.unexplained_faces();
    if target.regions.is_some()
        && !unexplained.any(|face| blend_face(&target.brep, face.0).is_some())
    {
        return Ok(Vec::new());
    }
    let whole = search.whole_target()?;
    let is_unexplained = |chain: &BlendChain| {
        let near = target
            .regions
            .as_ref()
            .is_none_or(|all| all.iter().any(|own| own.overlaps(&chain.bounds)));
        let mut faces = chain.faces().filter_map(|face| own_face(search, &whole, face));
        near && faces.any(|face| !search.is_explained(face))
    };
    let listed = |chain: BlendChain| {
        let class = classes.iter().find(|class| can_make(class, &chain))?.clone();
        Some(ListedChain { chain, class, whole: whole.clone() })
    };
    Ok(chains_of(&whole.brep).into_iter().filter(is_unexplained).filter_map(listed).collect())
}

/// The same search on another target. What it has accepted gets that target's sample points.
fn with_target(search: &Search, target: Rc<Target>) -> Search {
    let mut next = search.restarted(target.clone(), search.model.clone());
    next.late = search.late.clone();
    next.piercing = search.piercing.clone();
    let resampled = |Accepted { id, candidate }: &Accepted| {
        let found = target.samples_on_feature(&candidate.feature, false, &Layers::default());
        let samples = found.unwrap_or_default();
        let faces = target.faces_of(&samples);
        let candidate = Rc::new(Candidate { samples, faces, ..Candidate::clone(candidate) });
        Accepted { id: *id, candidate }
    };
    next.accepted = search.accepted.iter().map(resampled).collect();
    if !next.late.is_empty() {
        next.update_needs(target.brep.bounds());
    }
    next
}

/// Goes on with those of some chains suppressed that can be. Gives their places in the list.
pub fn suppress_chains(
    search: &mut Search,
    listed: &[&ListedChain],
) -> Result<Vec<usize>, Refusal> {
    let Some(whole) = listed.first().map(|first| first.whole.clone()) else {
        return Ok(Vec::new());
    };
    let chains: Vec<&BlendChain> = listed.iter().map(|own| &own.chain).collect();
    let (shell, suppressed) = suppress(&whole, &chains);
    crate::interrupt::check()?;
    if suppressed.is_empty() || shell.check_closed().is_err() {
        return Ok(Vec::new());
    }

    let sharp = Brep::new(Arc::new(shell)).merged().shell().clone();
    let regions = search.target.regions.as_ref().map(|regions| {
        let changed = suppressed.iter().map(|(_, chain)| chain.bounds.surroundings());
        Bounds::merged(regions.iter().copied().chain(changed))
    });
    let Ok(mut target) = Target::new(Layers::solid(sharp), regions) else { return Ok(Vec::new()) };
    target.to_world.frame = search.target.to_world.frame;

    let mut suppression = match &search.suppression {
        Some(earlier) => Suppression::clone(earlier),
        None => Suppression { given: search.target.clone(), chains: Vec::new() },
    };
    let places = suppressed.iter().map(|&(place, _)| place).collect();
    for (place, chain) in suppressed {
        suppression.chains.push((listed[place].class.clone(), chain));
    }
    *search = with_target(search, Rc::new(target));
    search.suppression = Some(Rc::new(suppression));
    Ok(places)
}
