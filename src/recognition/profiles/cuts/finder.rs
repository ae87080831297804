//! Follows the plans of each pass, and offers the cuts that they find.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::operation::CutOperation;
use super::passes::{CutPass, passes};
use super::plan::CutPlan;
use super::planner::CutPlanner;
use crate::feature::{Feature, Refusal};
use crate::geometry::{Bounds, Bvh, FaceId, Vec3};
use crate::ordering::Orderable;
use crate::recognition::matching::{Candidate, Rejection};
use crate::recognition::profiles::class_kind::{ProfileClass, ProfileKind};
use crate::recognition::profiles::instance::{
    boundary_samples, holds, mitred_instance, swept_instance,
};
use crate::recognition::profiles::limits::{
    CONTOUR_FACES, DRAWING_BUDGET, FAILED_SECTION_COST, MAX_CHARGED_SIDES, MAX_SHARED_FACES,
    RETRIES, SECTION_COST, TESTS_PER_EDGE, VERIFYING_BUDGET,
};
use crate::recognition::profiles::sketch::arrangement::RegionId;
use crate::recognition::profiles::sketch::planar_graph::HalfEdge;
use crate::recognition::profiles::sweep::motion::SectionKey;
use crate::recognition::profiles::sweep::section::{Medium, SweptSection};
use crate::recognition::profiles::sweep::workpiece::Workpiece;
use crate::recognition::target::{Target, volume};

/// Is offered a cut, and says whether it took it.
pub type TakeCut<'a> = dyn FnMut(&Rc<Candidate>) -> Result<bool, Refusal> + 'a;

/// Points that one feature should hold, and the face that they lie against.
pub struct Seed {
    pub face: Option<FaceId>,
    pub points: Vec<Vec3>,
}

impl Seed {
    fn is_finished_by(&self, cut: &Feature) -> bool {
        !self.points.is_empty() && self.points.iter().all(|&point| holds(cut, point))
    }
}

fn index_of(seeds: &[Seed]) -> Bvh {
    Bvh::new(seeds.iter().map(|seed| Bounds::of(seed.points.iter().copied())))
}

pub struct CutFinder<'a> {
    /// What candidates are tested against. On a reopen it is only a part of the workpiece.
    target: &'a Target,
    workpiece: &'a Workpiece,
    classes: &'a [ProfileClass],
    /// They lose their points as cuts are taken.
    seeds: Vec<Seed>,
    seed_index: Bvh,
    /// For each face, whether it still has points to be cut.
    unexplained: Vec<bool>,
    /// Many faces lead to one section, and to one selection in it, so both are remembered.
    sections: FxHashMap<SectionKey, Option<Rc<SweptSection>>>,
    cuts: FxHashMap<(SectionKey, usize, Vec<RegionId>), Option<Rc<Candidate>>>,
    offered: FxHashSet<*const Candidate>,
    /// What has been spent of [`DRAWING_BUDGET`] and of [`VERIFYING_BUDGET`].
    drawing_cost: usize,
    verifying_cost: usize,
}

impl<'a> CutFinder<'a> {
    pub fn new(
        target: &'a Target,
        workpiece: &'a Workpiece,
        classes: &'a [ProfileClass],
        seeds: Vec<Seed>,
    ) -> Self {
        let mut unexplained = vec![false; workpiece.target.brep.faces().len()];
        for face in seeds.iter().filter_map(|seed| seed.face) {
            unexplained[face.0] = true;
        }
        Self {
            target,
            workpiece,
            classes,
            seed_index: index_of(&seeds),
            seeds,
            unexplained,
            sections: FxHashMap::default(),
            cuts: FxHashMap::default(),
            offered: FxHashSet::default(),
            drawing_cost: 0,
            verifying_cost: 0,
        }
    }

    /// Offers cuts until those that were taken hold all the seeds, or nothing else can be tried.
    pub fn run(mut self, order: &[CutOperation], take: &mut TakeCut) -> Result<(), Refusal> {
        let faces: Vec<FaceId> = self.seeds.iter().filter_map(|seed| seed.face).collect();
        let passes = passes(self.workpiece, order, &faces);
        self.run_passes(&passes, take)?;

        // No one cut may finish a floor that lies partly under something, but several can. So if
        // little is left, each point becomes a seed of its own.
        self.seeds.retain(|seed| !seed.points.is_empty());
        let faces = self.workpiece.target.brep.faces();
        let is_analytic =
            |seed: &Seed| seed.face.is_some_and(|f| faces[f].surface.frame().is_some());
        if self.seeds.len() <= MAX_SHARED_FACES && self.seeds.iter().all(is_analytic) {
            let points = self.seeds.iter().flat_map(|seed| &seed.points);
            self.seeds = points.map(|&point| Seed { face: None, points: vec![point] }).collect();
            self.seed_index = index_of(&self.seeds);
            self.run_passes(&passes, take)?;
        }
        Ok(())
    }

    fn run_passes(&mut self, passes: &[CutPass], take: &mut TakeCut) -> Result<(), Refusal> {
        for pass in passes {
            for seed in 0..self.seeds.len() {
                crate::interrupt::check()?;
                if self.is_over_budget(pass) {
                    break;
                }
                for plan in self.plans(pass, &self.seeds[seed]) {
                    if !self.seeds[seed].points.is_empty() {
                        self.follow_plan(&plan, seed, take)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Milling may spend only half of each budget. Forms are cheap, and each finishes a face.
    fn is_over_budget(&self, pass: &CutPass) -> bool {
        let is_milling = matches!(pass, CutPass::Milling(..) | CutPass::InnerMilling(_));
        let divisor = if is_milling { 2 } else { 1 };
        self.drawing_cost > DRAWING_BUDGET / divisor
            || self.verifying_cost > VERIFYING_BUDGET / divisor
    }

    fn plans(&self, pass: &CutPass, seed: &Seed) -> Vec<CutPlan> {
        let planner = CutPlanner { workpiece: self.workpiece, unexplained: &self.unexplained };
        match (seed.points.first(), seed.face) {
            (None, _) => Vec::new(),
            (Some(_), Some(face)) => planner.plans_for_face(pass, face),
            (Some(&point), None) => planner.plan_for_point(pass, point).into_iter().collect(),
        }
    }

    /// Offers the cuts of a plan, class by class, until one is taken.
    fn follow_plan(
        &mut self,
        plan: &CutPlan,
        seed: usize,
        take: &mut TakeCut,
    ) -> Result<(), Refusal> {
        for class in (0..self.classes.len()).filter(|&i| self.classes[i].kind == plan.kind) {
            for cut in self.new_cuts(plan, class, seed) {
                self.offered.insert(Rc::as_ptr(&cut));
                self.verifying_cost += self.workpiece.index.count_faces_near(&cut.feature.form);
                if take(&cut)? {
                    self.remove_points_in(&cut.feature);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// The cuts that finish a seed and have not been offered, those that finish most seeds first.
    fn new_cuts(&mut self, plan: &CutPlan, class: usize, seed: usize) -> Vec<Rc<Candidate>> {
        // A cut keeps within the stock if it can. But a passage round the outside is better as one
        // contour than as a cut at each corner, so that is always tried beyond the stock too.
        let mut cuts = Vec::from_iter(self.cut_at(plan, class, seed, true));
        let has_margin = plan.window != plan.containment.rect;
        if has_margin && (cuts.is_empty() || plan.kind == ProfileKind::Passage) {
            cuts.extend(self.cut_at(plan, class, seed, false));
        }
        let seed = &self.seeds[seed];
        let is_contour = plan.kind == ProfileKind::Contour && seed.face.is_some();
        cuts.retain(|cut| {
            !self.offered.contains(&Rc::as_ptr(cut))
                && seed.is_finished_by(&cut.feature)
                && (!is_contour || self.count_finished(&cut.feature) >= CONTOUR_FACES)
        });
        cuts.order_by_key(|cut| Reverse(self.count_finished(&cut.feature)));
        cuts
    }

    fn count_finished(&self, cut: &Feature) -> usize {
        let near = self.seed_index.near(&cut.bounds());
        near.filter(|&seed| self.seeds[seed].is_finished_by(cut)).count()
    }

    fn remove_points_in(&mut self, cut: &Feature) {
        for seed in self.seed_index.near(&cut.bounds()) {
            let Seed { face, points } = &mut self.seeds[seed];
            points.retain(|&point| !holds(cut, point));
            if let Some(face) = face {
                self.unexplained[face.0] = !points.is_empty();
            }
        }
    }

    /// A plan's section, unless it is too intricate or would plainly be of no use to a seed.
    fn section(
        &mut self,
        plan: &CutPlan,
        key: SectionKey,
        seed: usize,
    ) -> Option<Rc<SweptSection>> {
        if let Some(known) = self.sections.get(&key) {
            return known.clone();
        }
        if !plan.may_reach(&self.seeds[seed].points) {
            return None;
        }
        let section =
            SweptSection::new(&plan.sweep, plan.span, plan.window, plan.containment, Medium::Air);
        let edges = section.as_ref().map(|section| section.sketch.graph.edges.len());
        self.drawing_cost += SECTION_COST + edges.unwrap_or(FAILED_SECTION_COST);
        self.sections.entry(key).or_insert(section.map(Rc::new)).clone()
    }

    /// The instance of a class that sweeps the clear regions at a seed.
    fn cut_at(
        &mut self,
        plan: &CutPlan,
        class: usize,
        seed: usize,
        contained: bool,
    ) -> Option<Rc<Candidate>> {
        let sweep = &plan.sweep;
        let section_key = sweep.key(plan.window, plan.span);
        let section = self.section(plan, section_key, seed)?;
        let points = &self.seeds[seed].points;
        for _ in 0..RETRIES {
            let selection = section.select(points, contained);
            let key = (section_key, class, selection.clone());
            if let Some(known) = self.cuts.get(&key) {
                return known.clone();
            }
            if !section.holds(&selection, points) {
                return None;
            }
            let border = section.sketch.border(&selection);
            let attempt = self.candidate(plan, &self.classes[class], &section, &border);
            let samples = sweep.index.count_samples_in(sweep.swept_box(plan.window, plan.span));
            self.drawing_cost += samples * border.len().min(MAX_CHARGED_SIDES) / TESTS_PER_EDGE;
            match attempt {
                // A region held material that its samples missed. Select again without it.
                Err(Rejection::Trespass(material)) if section.block(material) => {}
                _ => return self.cuts.entry(key).or_insert(attempt.ok().map(Rc::new)).clone(),
            }
        }
        None
    }

    /// The instance whose profile is within a border.
    fn candidate(
        &self,
        plan: &CutPlan,
        class: &ProfileClass,
        section: &SweptSection,
        border: &[HalfEdge],
    ) -> Result<Candidate, Rejection> {
        // A round passage or pocket is a hole, and is left to a class that can turn it.
        let is_hole = matches!(plan.kind, ProfileKind::Passage | ProfileKind::Pocket)
            && section.is_circle(border)
            && self.classes.iter().any(|other| other.kind == ProfileKind::Turned);
        if border.is_empty() || is_hole || (plan.walled && !section.is_walled(border)) {
            return Err(Rejection::Shapeless);
        }
        let profile = section.profile(border).ok_or(Rejection::Shapeless)?;
        let feature = match plan.mitres {
            Some(ends) => mitred_instance(class, &plan.sweep, ends, profile),
            None => swept_instance(class, &plan.sweep, section.span, profile),
        };
        let feature = feature.ok_or(Rejection::Shapeless)?;
        let samples = boundary_samples(self.target, &feature, true)?;

        // A real end must be on the product's boundary, and an open one must not.
        for cap in class.caps(&feature) {
            let role = feature.form.faces[cap].role;
            let shows = || samples.iter().any(|&sample| self.target.lies_on(sample, &feature, cap));
            if role.is_real() && !shows() {
                return Err(Rejection::Apart(cap));
            } else if role.is_open() && shows() {
                return Err(Rejection::Closed(cap));
            }
        }
        Ok(Candidate::swept(self.target, volume(&feature), feature, samples))
    }
}
