//! Finds instances of classes that sweep a profile parameter: cuts, bosses and bodies of any
//! outline.
//!
//! No pattern can describe such a class, so the profile is read off the product. A *sweep* moves a
//! plane section along a line or round an axis. The faces that it moves within themselves are its
//! *walls*; drawn in the section, with the shadows of the other faces, they divide it into tiles.
//! The tiles beside a face that can travel through a span without meeting material are a profile.
//!
//! What the class's end faces must do says which spans are tried, so no class is named here.

mod atlas;
mod build;
mod carve;
mod mitre;
mod mould;
mod network;
mod order;
mod plan;
mod section;
mod shadow;
mod site;
mod stroke;
mod sweep;
mod tiling;

use crate::geometry::FaceId;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::build::{Builder, Hollows};
use self::carve::{Carver, Seed};
use self::mould::{Kind, Mould};
use self::site::Site;
use crate::cells::Nature;
use crate::feature::{Class, Feature, Model, Refusal};
use crate::geometry::{Frame, Vec3};
use crate::recognition::matching::Candidate;
use crate::recognition::search::{Search, accept};
use crate::recognition::target::Target;

/// How many additive outlines may stand one on another.
const STOREYS: usize = 6;

/// Whether a class's instances are found here.
pub fn is_swept(class: &Rc<Class>) -> bool {
    Mould::of(class).is_some()
}

fn moulds(classes: &[Rc<Class>], nature: Nature) -> Vec<Mould> {
    classes.iter().filter(|class| class.nature == Some(nature)).filter_map(Mould::of).collect()
}

impl Search {
    /// The points that need a feature of some nature: by the face that they lie against, and then
    /// one by one where they lie against none.
    fn wanting(&self, solid: &Target, nature: Nature) -> Vec<Seed> {
        let (mut faces, mut waste) = (FxHashMap::<usize, Vec<Vec3>>::default(), Vec::new());
        for (own, point) in self.wrong_points(nature) {
            let face = match self.target.regions {
                None => own,
                Some(_) => own.and_then(|_| {
                    let mut near =
                        solid.faces_near(crate::geometry::Bounds::of([point]).grown(solid.nudge));
                    near.find(|&face| {
                        solid.brep.locator().on_face(face, point, 2.0 * self.target.nudge)
                    })
                }),
            };
            match face {
                Some(face) => faces.entry(face).or_default().push(point),
                None => waste.push(Seed { face: None, points: vec![point] }),
            }
        }
        let mut seeds: Vec<Seed> =
            faces.into_iter().map(|(face, points)| Seed { face: Some(face), points }).collect();
        seeds.sort_by_key(|seed| seed.face);
        seeds.extend(waste);
        seeds
    }

    /// Offers `take` cuts of some classes, until they hold all the excess or nothing else can be
    /// tried. It says whether it took the cut.
    fn carve(
        &self,
        classes: &[Rc<Class>],
        take: &mut dyn FnMut(&Rc<Candidate>) -> Result<bool, Refusal>,
    ) -> Result<(), Refusal> {
        let moulds = moulds(classes, Nature::Subtractive);
        if moulds.is_empty() || self.wrong_points(Nature::Subtractive).next().is_none() {
            return Ok(());
        }
        let solid = self.whole_target()?;
        let seeds = self.wanting(&solid, Nature::Subtractive);
        let site = Site::new(solid, self.model(), self.reference_axes());
        Carver::new(&self.target, &site, &moulds, seeds).run(take)
    }

    fn hollows(&self) -> Hollows {
        let mut cuts =
            self.library().iter().filter(|class| class.nature == Some(Nature::Subtractive));
        let any = moulds(self.library(), Nature::Subtractive)
            .iter()
            .any(|mould| mould.kind == Kind::Passage);
        Hollows { any, round: cuts.any(order::is_round) }
    }

    /// The additive instances of some classes that the model lacks, the best first.
    fn buildings(&self, classes: &[Rc<Class>]) -> Result<Vec<Rc<Candidate>>, Refusal> {
        let moulds = moulds(classes, Nature::Additive);
        if moulds.is_empty() || self.wrong_points(Nature::Additive).next().is_none() {
            return Ok(Vec::new());
        }
        let (solid, model) = (self.whole_target()?, self.model());
        let seeds = self.wanting(&solid, Nature::Additive).into_iter();
        let seeds = seeds.filter_map(|seed| Some((seed.face?, *seed.points.first()?))).collect();
        let site = &Site::new(solid, model, self.reference_axes());
        Builder { target: &self.target, site, model, hollows: self.hollows(), seeds }
            .candidates(&moulds)
    }

    /// Accepts additive instances, and then those that stand on them. Says whether there were any.
    fn build(&mut self, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
        let before = self.found.len();
        for _ in 0..STOREYS {
            let count = self.found.len();
            for candidate in self.buildings(classes)? {
                let lacks = |&face: &usize| self.mostly_needs(face, Nature::Additive);
                if self.gains(&candidate).iter().any(lacks) {
                    accept(self, &candidate)?;
                }
            }
            if self.found.len() == count {
                break;
            }
        }
        Ok(self.found.len() > before)
    }

    /// The instance of some base classes that makes most of a product's surface.
    pub(super) fn swept_base(
        &self,
        whole: &Rc<Target>,
        classes: &[Rc<Class>],
        guide: Frame,
    ) -> Result<Option<Feature>, Refusal> {
        let (moulds, model) = (moulds(classes, Nature::Additive), &Model::default());
        let behind = |face: usize| {
            whole.samples_on(FaceId(face))[0].inside_for(Nature::Additive, whole.nudge)
        };
        let seeds = whole.faces().map(|face| (face, behind(face))).collect();
        let site = &Site::new(whole.clone(), model, guide);
        let builder = Builder { target: whole, site, model, hollows: self.hollows(), seeds };
        Ok(builder.candidates(&moulds)?.first().map(|best| best.feature.clone()))
    }

    /// The instances of a class that would together explain what it can.
    pub(super) fn swept_candidates(
        &self,
        class: &Rc<Class>,
    ) -> Result<Vec<Rc<Candidate>>, Refusal> {
        if class.nature == Some(Nature::Additive) {
            return self.buildings(std::slice::from_ref(class));
        }
        let mut found = Vec::new();
        self.carve(std::slice::from_ref(class), &mut |candidate| {
            found.push(candidate.clone());
            Ok(true)
        })?;
        found.sort_by_key(|candidate| -candidate.size());
        Ok(found)
    }

    /// Accepts instances of some classes, each where it suits best. Says whether there were any.
    pub(super) fn sweep(&mut self, classes: &[Rc<Class>]) -> Result<bool, Refusal> {
        let before = self.clone();
        before.carve(classes, &mut |candidate| Ok(accept(self, candidate)?.is_some()))?;
        Ok(self.found.len() > before.found.len())
    }
}
