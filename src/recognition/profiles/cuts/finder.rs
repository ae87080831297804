//! Follows plans, and makes candidates of the regions that they find.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::Layers;
use crate::feature::{Feature, Refusal};
use crate::geometry::{Bounds, Bvh, Vec3};
use crate::recognition::matching::{Candidate, Rejection};
use crate::recognition::profiles::class_kind::{Kind, Mould};
use crate::recognition::profiles::cuts::plans::{Plan, Stage};
use crate::recognition::profiles::sweep::motion::Place;
use crate::recognition::profiles::sweep::section::Section;
use crate::recognition::profiles::sweep::workpiece::Site;
use crate::recognition::target::{SampleId, Target, bounds_along, volume};

/// How often a region may shrink from material that its probes missed.
pub const RETRIES: usize = 6;

/// How many faces a contour must finish. Fewer are a form along an edge.
const CONTOUR_FACES: usize = 3;

/// How many analytic faces, if they are all that is left, are cleared piece by piece.
const REMNANTS: usize = 4;

/// How many edges all sections together may have, and how many faces the proofs may look at. A
/// part that needs more keeps what has been found by then.
const DRAWING: usize = 100_000;
const PROVING: usize = 8_000;

/// How many tests of a sample against a profile's side take as long as drawing one edge.
const TESTS_PER_EDGE: usize = 2_000;

/// Points that a cut should hold, and the face that they lie against.
pub struct Seed {
    pub face: Option<usize>,
    pub points: Vec<Vec3>,
}

pub struct Carver<'a> {
    target: &'a Target,
    site: &'a Site,
    moulds: &'a [Mould],
    seeds: Vec<Seed>,
    index: Bvh,
    /// Whether each face still has points to be held.
    open: Vec<bool>,
    sections: FxHashMap<Place, Option<Rc<Section>>>,
    /// What each class made of each region.
    cuts: FxHashMap<(Place, usize, Vec<usize>), Option<Rc<Candidate>>>,
    offered: FxHashSet<*const Candidate>,
    drawn: usize,
    proved: usize,
}

fn index(seeds: &[Seed]) -> Bvh {
    Bvh::new(seeds.iter().map(|seed| Bounds::of(seed.points.iter().copied())))
}

fn holds(feature: &Feature, point: &Vec3) -> bool {
    feature.form.shape.contains(*point) == Some(true)
}

/// A survey that fails at the first sample at which it can, and not at the first that it meets, which
/// depends on how the part lies.
pub fn survey(target: &Target, feature: &Feature, clean: bool) -> Result<Vec<SampleId>, Rejection> {
    target.samples_on_feature(feature, clean, &Layers::default()).map_err(|miss| {
        let mut samples: Vec<SampleId> = target.samples_near(feature.bounds()).collect();
        samples.sort_unstable();
        let beyond =
            |sample: SampleId| target.samples[sample].outside_for(feature.nature, target.nudge);
        let is_wrong =
            |point: &Vec3| holds(feature, point) && !target.allows(feature.nature, *point);
        samples.into_iter().map(beyond).find(is_wrong).map_or(miss.into(), Rejection::Trespass)
    })
}

impl<'a> Carver<'a> {
    pub fn new(target: &'a Target, site: &'a Site, moulds: &'a [Mould], seeds: Vec<Seed>) -> Self {
        let index = index(&seeds);
        let mut open = vec![false; site.solid.brep.faces().len()];
        seeds.iter().filter_map(|seed| seed.face).for_each(|face| open[face] = true);
        let (sections, cuts, offered) = Default::default();
        Self {
            target,
            site,
            moulds,
            seeds,
            index,
            open,
            sections,
            cuts,
            offered,
            drawn: 0,
            proved: 0,
        }
    }

    pub fn run(
        mut self,
        take: &mut dyn FnMut(&Rc<Candidate>) -> Result<bool, Refusal>,
    ) -> Result<(), Refusal> {
        let faces: Vec<usize> = self.seeds.iter().filter_map(|seed| seed.face).collect();
        let stages = self.site.stages(&faces);
        self.try_stages(&stages, take)?;
        // No one cut may finish a floor that lies partly under something, but several can.
        self.seeds.retain(|seed| !seed.points.is_empty());
        let is_analytic = |seed: &Seed| {
            seed.face
                .is_some_and(|face| self.site.solid.brep.faces()[face].surface.frame().is_some())
        };
        if self.seeds.len() <= REMNANTS && self.seeds.iter().all(is_analytic) {
            let points = self.seeds.iter().flat_map(|seed| &seed.points);
            self.seeds = points.map(|&point| Seed { face: None, points: vec![point] }).collect();
            self.index = index(&self.seeds);
            self.try_stages(&stages, take)?;
        }
        Ok(())
    }

    fn try_stages(
        &mut self,
        stages: &[Stage],
        take: &mut dyn FnMut(&Rc<Candidate>) -> Result<bool, Refusal>,
    ) -> Result<(), Refusal> {
        for stage in stages {
            for seed in 0..self.seeds.len() {
                crate::interrupt::check()?;
                // Forms are small and each finishes a face, so half the work is kept for them.
                let share =
                    if matches!(stage, Stage::Milling(..) | Stage::Inner(_)) { 2 } else { 1 };
                if self.drawn * share > DRAWING || self.proved * share > PROVING {
                    break;
                }
                let Some(&point) = self.seeds[seed].points.first() else { continue };
                let plans = match self.seeds[seed].face {
                    Some(face) => self.site.plans(stage, face, &|face| self.open[face]),
                    None => self.site.waste(stage, point).into_iter().collect(),
                };
                for plan in plans {
                    if !self.seeds[seed].points.is_empty() {
                        self.follow(&plan, seed, take)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn follow(
        &mut self,
        plan: &Plan,
        seed: usize,
        take: &mut dyn FnMut(&Rc<Candidate>) -> Result<bool, Refusal>,
    ) -> Result<(), Refusal> {
        for mould in (0..self.moulds.len()).filter(|&i| self.moulds[i].kind == plan.kind) {
            for cut in self.options(plan, mould, seed) {
                self.offered.insert(Rc::as_ptr(&cut));
                let (atlas, form) = (&self.site.atlas, &cut.feature.form);
                self.proved += atlas.faces(bounds_along(form, &atlas.guide)).count();
                if take(&cut)? {
                    self.cover(&cut.feature);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// The new cuts that hold all of a seed, the best first. They keep within the raw material if
    /// they can, but a passage round the outside is one contour, not a cut at each corner.
    fn options(&mut self, plan: &Plan, mould: usize, seed: usize) -> Vec<Rc<Candidate>> {
        let mut cuts = Vec::from_iter(self.cut(plan, mould, seed, true));
        if plan.window != plan.fence.window && (cuts.is_empty() || plan.kind == Kind::Passage) {
            cuts.extend(self.cut(plan, mould, seed, false));
        }
        let Seed { face, points } = &self.seeds[seed];
        let is_contour = plan.kind == Kind::Contour && face.is_some();
        cuts.retain(|cut| {
            !self.offered.contains(&Rc::as_ptr(cut))
                && points.iter().all(|point| holds(&cut.feature, point))
                && (!is_contour || self.finished(&cut.feature) >= CONTOUR_FACES)
        });
        cuts.sort_by_cached_key(|cut| std::cmp::Reverse(self.finished(&cut.feature)));
        cuts
    }

    /// How many seeds a feature would leave nothing of.
    fn finished(&self, feature: &Feature) -> usize {
        let near = self.index.near(&feature.bounds()).map(|seed| &self.seeds[seed].points);
        near.filter(|points| !points.is_empty() && points.iter().all(|point| holds(feature, point)))
            .count()
    }

    fn cover(&mut self, feature: &Feature) {
        for seed in self.index.near(&feature.bounds()) {
            let Seed { face, points } = &mut self.seeds[seed];
            points.retain(|point| !holds(feature, point));
            if let Some(face) = *face {
                self.open[face] = !points.is_empty();
            }
        }
    }

    /// The instance that sweeps the region at a seed.
    fn cut(
        &mut self,
        plan: &Plan,
        mould: usize,
        seed: usize,
        fenced: bool,
    ) -> Option<Rc<Candidate>> {
        let Plan { sweep, span, .. } = plan;
        let place = sweep.key(plan.window, *span);
        let points = &self.seeds[seed].points;
        if !self.sections.contains_key(&place) && !is_reachable(plan, points) {
            return None;
        }
        let section = self.sections.entry(place).or_insert_with(|| {
            let section = Section::new(sweep, *span, plan.window, plan.fence);
            self.drawn +=
                20 + section.as_ref().map_or(1000, |section| section.tiling.network.edges.len());
            section.map(Rc::new)
        });
        let section = section.clone()?;
        for _ in 0..RETRIES {
            let region = section.region(points, fenced);
            let key = (place, mould, region);
            if let Some(known) = self.cuts.get(&key) {
                return known.clone();
            }
            if !section.holds(&key.2, points) {
                return None;
            }
            let made = self.make(plan, &self.moulds[mould], &section, &key.2);
            let near = sweep.atlas.samples(sweep.bounds(plan.window, *span)).count();
            self.drawn += near * section.tiling.border(&key.2).len().min(200) / TESTS_PER_EDGE;
            if !matches!(made, Err(Rejection::Trespass(point)) if section.block(point)) {
                return self.cuts.entry(key).or_insert(made.ok().map(Rc::new)).clone();
            }
        }
        None
    }

    fn make(
        &self,
        plan: &Plan,
        mould: &Mould,
        section: &Section,
        region: &[usize],
    ) -> Result<Candidate, Rejection> {
        let (target, border) = (self.target, section.tiling.border(region));
        // A round one is a hole, whatever else the library can call it.
        let is_hole = plan.kind <= Kind::Pocket
            && !plan.sweep.turns
            && section.is_round(&border)
            && self.moulds.iter().any(|other| other.kind == Kind::Turned);
        if border.is_empty() || is_hole || (plan.walled && !section.is_walled(&border)) {
            return Err(Rejection::Shapeless);
        }
        let profile = section.tiling.profile(&border).ok_or(Rejection::Shapeless)?;
        let feature = match plan.mitres {
            Some(ends) => mould.cast_between(&plan.sweep, ends, profile),
            None => mould.cast(&plan.sweep, section.span, profile),
        };
        let feature = feature.ok_or(Rejection::Shapeless)?;
        let samples = survey(target, &feature, true)?;
        for cap in mould.caps(&feature).into_iter().flatten() {
            let (role, shows) = (feature.form.faces[cap].role, || {
                samples.iter().any(|&sample| target.lies_on(sample, &feature, cap))
            });
            if role.is_real() && !shows() {
                return Err(Rejection::Apart(cap));
            } else if role.is_open() && shows() {
                return Err(Rejection::Closed(cap));
            }
        }
        Ok(Candidate::swept(target, volume(&feature), feature, samples))
    }
}

/// Whether no material is in the way of some points as a plan sweeps them. This spares drawing
/// most sections that would be of no use.
fn is_reachable(Plan { sweep, span, .. }: &Plan, points: &[Vec3]) -> bool {
    let clear = |point: &Vec3| {
        [(span[0], -1.0), (span[1], 1.0)].into_iter().all(|(end, way)| {
            let room = (end - sweep.level(*point)) * way - 2.0 * sweep.slack();
            room <= 0.0
                || sweep
                    .solid
                    .brep
                    .locator()
                    .ray(*point, sweep.frame.z * way)
                    .is_none_or(|hit| hit.0 > room)
        })
    };
    sweep.turns || points.iter().step_by(points.len().div_ceil(4).max(1)).all(clear)
}
