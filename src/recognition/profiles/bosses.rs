//! Finds additive instances: bases and bosses whose profile is extruded or revolved.
//!
//! A profile is first drawn from the walls alone, so that what is later cut from the feature does
//! not break it. If they do not close it, it is the regions that are material all the way.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::class_kind::{ProfileClass, ProfileKind};
use super::instance::{boundary_samples, holds, swept_instance};
use super::limits::{
    BOSS_MARGIN, INTO_STEP, MAX_BOSS_SECTIONS, PATH_SAMPLES, RETRIES, SUPPORT_DISTANCE,
};
use super::sketch::arrangement::RegionId;
use super::sketch::rect::Rect;
use super::sweep::motion::{Span, Sweep, WHOLE_TURN};
use super::sweep::section::{Medium, SweptSection};
use super::sweep::workpiece::{Workpiece, faces_along};
use crate::cells::Nature;
use crate::feature::{Model, Refusal};
use crate::geometry::{Bounds, FaceId, Vec2, Vec3};
use crate::recognition::matching::{Candidate, Rejection};
use crate::recognition::target::{Target, largest_first, volume};

/// Which holes in a profile are filled, because the library can cut them again.
#[derive(Clone, Copy)]
pub struct CuttableHoles {
    pub round: bool,
    pub any: bool,
}

/// Where a profile is sought: the walls in `wall_span` draw it, and it is swept through `span`.
struct BossPlan {
    sweep: Rc<Sweep>,
    wall_span: Span,
    span: Span,
    window: Rect,
}

pub struct BossFinder<'a> {
    /// What candidates are tested against. On a reopen it is only a part of the workpiece.
    target: &'a Target,
    workpiece: &'a Workpiece,
    model: &'a Model,
    holes: CuttableHoles,
    /// The faces that the model lacks, the largest first, each with a point of the material behind.
    seeds: Vec<(FaceId, Vec3)>,
    lacking: FxHashSet<FaceId>,
}

impl<'a> BossFinder<'a> {
    pub fn new(
        target: &'a Target,
        workpiece: &'a Workpiece,
        model: &'a Model,
        holes: CuttableHoles,
        mut seeds: Vec<(FaceId, Vec3)>,
    ) -> Self {
        largest_first(&mut seeds, |(face, _)| workpiece.target.brep.area(face.0));
        let lacking = seeds.iter().map(|&(face, _)| face).collect();
        Self { target, workpiece, model, holes, seeds, lacking }
    }

    /// The instances at the seeds, those that make the most of the seeds' area first.
    pub fn candidates(&self, classes: &[ProfileClass]) -> Result<Vec<Rc<Candidate>>, Refusal> {
        let mut rated = Vec::new();
        for class in classes {
            // All the walls of one boss give the same plan.
            let mut tried = FxHashSet::default();
            for &(face, point) in &self.seeds {
                crate::interrupt::check()?;
                if tried.len() >= MAX_BOSS_SECTIONS {
                    break;
                }
                for plan in self.plans(class, face) {
                    if tried.insert(plan.sweep.key(plan.window, plan.span))
                        && let Some(candidate) = self
                            .within_walls(class, &plan, point)
                            .or_else(|| self.within_material(class, &plan, point))
                    {
                        rated.push((self.area_made(&candidate), Rc::new(candidate)));
                    }
                }
            }
        }
        rated.retain(|&(area, _)| area > 0.0);
        largest_first(&mut rated, |&(area, _)| area);
        Ok(rated.into_iter().map(|(_, candidate)| candidate).collect())
    }

    fn plans(&self, class: &ProfileClass, wall: FaceId) -> Vec<BossPlan> {
        if class.kind == ProfileKind::RevolvedBoss {
            // A base has an outside, which gives its axis. The corners of pockets would each give another.
            let is_inside = class.class.base && self.workpiece.locus(wall).hollow;
            return if is_inside { Vec::new() } else { Vec::from_iter(self.revolution_plan(wall)) };
        }
        let is_base = class.class.base;
        let mut plans = Vec::new();
        for direction in self.workpiece.wall_directions(wall) {
            plans.extend(self.extrusion_plan(wall, direction, is_base));
            // A base is the same from either end, but a boss stands on one of them.
            if !is_base {
                plans.extend(self.extrusion_plan(wall, -direction, is_base));
            }
        }
        plans
    }

    /// The extrusion of a wall, from the face that it stands on to the one that caps it.
    fn extrusion_plan(&self, wall: FaceId, direction: Vec3, is_base: bool) -> Option<BossPlan> {
        let sweep = self.workpiece.extrusion(direction);
        sweep.wall(wall)?;
        let bottom = match is_base {
            true => -self.cap_level(&self.workpiece.extrusion(-direction), wall)?,
            false => self.support_level(&sweep, wall)?,
        };
        let span = [bottom, self.cap_level(&sweep, wall)?];
        let wall_span = sweep.span(wall);
        let window = sweep.chain_window(wall, |next| {
            self.lacking.contains(&next) && sweep.spans_overlap(sweep.span(next), wall_span)
        });
        Some(BossPlan { sweep, wall_span, span, window })
    }

    /// The level of the nearest face that could cap the top of a wall. It is a neighbour of the
    /// wall, or of a blend at the wall's top.
    fn cap_level(&self, sweep: &Sweep, wall: FaceId) -> Option<f64> {
        let top = sweep.span(wall)[1] - sweep.level_tolerance();
        let above = |face: FaceId| {
            let neighbours = self.workpiece.neighbours(face);
            neighbours.filter(move |&next| !sweep.is_wall(next) && sweep.span(next)[1] > top)
        };
        let near = above(wall).chain(above(wall).flat_map(above));
        let caps = near.filter(|&face| faces_along(&self.workpiece.locus(face), sweep));
        caps.map(|cap| sweep.span(cap)[0]).min_by(f64::total_cmp)
    }

    /// The level of the model's highest face that looks up at a wall from below.
    fn support_level(&self, sweep: &Sweep, wall: FaceId) -> Option<f64> {
        let mut levels = Vec::new();
        for feature in self.model.features() {
            let adds = feature.nature == Nature::Additive;
            for face in feature.form.faces.iter().filter(|face| !face.role.is_open()) {
                let locus = if adds { face.locus } else { face.locus.flipped() };
                if faces_along(&locus, sweep) {
                    levels.push(sweep.level(locus.point));
                }
            }
        }
        let bottom = sweep.span(wall)[0] + sweep.level_tolerance();
        levels.into_iter().filter(|&level| level < bottom).max_by(f64::total_cmp)
    }

    /// The revolution of a round wall, with its axis pointing away from the model.
    fn revolution_plan(&self, wall: FaceId) -> Option<BossPlan> {
        let window_of = |sweep: &Sweep| sweep.chain_window(wall, |f| self.lacking.contains(&f));
        let mut sweep = self.workpiece.wall_revolutions(wall).into_iter().next()?;
        sweep.wall(wall)?;
        let window = window_of(&sweep);
        let has_model_at = |height: f64| {
            let point = Vec2::new(window.centre().x, height);
            self.material_along(&sweep, point, WHOLE_TURN).contains(&true)
        };
        let nudge = sweep.target.nudge;
        if has_model_at(window.high.y + nudge) && !has_model_at(window.low.y - nudge) {
            sweep = self.workpiece.reversed(&sweep);
        }
        let window = window_of(&sweep);
        Some(BossPlan { sweep, wall_span: WHOLE_TURN, span: WHOLE_TURN, window })
    }

    /// Whether the model has material, before any cuts, at some places on the path of a point.
    fn material_along(&self, sweep: &Sweep, point: Vec2, [from, to]: Span) -> [bool; PATH_SAMPLES] {
        std::array::from_fn(|step| {
            let level = from + (to - from) * (step as f64 + INTO_STEP) / PATH_SAMPLES as f64;
            let at = sweep.point_at(point, level);
            let mut near = self.model.near(Bounds::of([at]));
            near.any(|feature| feature.nature == Nature::Additive && holds(feature, at))
        })
    }

    /// The instance whose profile is what the walls enclose round a point.
    fn within_walls(
        &self,
        class: &ProfileClass,
        plan: &BossPlan,
        point: Vec3,
    ) -> Option<Candidate> {
        let BossPlan { sweep, window, .. } = plan;
        let margin = window.size().max_element() * BOSS_MARGIN;
        let window = match sweep.revolves {
            true => Rect { low: Vec2::Y * window.low.y, high: window.high + Vec2::X * margin },
            false => window.grown(margin),
        };
        let section =
            SweptSection::new(sweep, plan.wall_span, window, window.into(), Medium::SomeMaterial)?;
        let mut selection = section.select(&[point], false);
        section.fill_holes(&mut selection, |hole| match sweep.revolves {
            true => self.holes.round && section.is_bore(hole),
            false => self.holes.any || (self.holes.round && section.is_circle(hole)),
        });

        // Where no wall bounds the profile, it must end on its axis or against the model.
        let border = section.sketch.border(&selection);
        for half in border.into_iter().filter(|&half| !section.is_walled(&[half])) {
            let beyond = section.sketch.point_across(half, SUPPORT_DISTANCE * sweep.target.nudge);
            let on_axis = sweep.revolves && beyond.x < 0.0;
            if !on_axis && self.material_along(sweep, beyond, plan.span).contains(&false) {
                return None;
            }
        }
        self.candidate(class, plan, &section, &selection).ok()
    }

    /// The instance whose profile is the regions round a point that are material all the way.
    fn within_material(
        &self,
        class: &ProfileClass,
        plan: &BossPlan,
        point: Vec3,
    ) -> Option<Candidate> {
        let BossPlan { sweep, span, window, .. } = plan;
        let section = SweptSection::new(sweep, *span, *window, (*window).into(), Medium::Material)?;
        for _ in 0..RETRIES {
            match self.candidate(class, plan, &section, &section.select(&[point], false)) {
                Err(Rejection::Trespass(air)) if section.block(air) => {}
                attempt => return attempt.ok(),
            }
        }
        None
    }

    fn candidate(
        &self,
        class: &ProfileClass,
        BossPlan { sweep, span, .. }: &BossPlan,
        section: &SweptSection,
        selection: &[RegionId],
    ) -> Result<Candidate, Rejection> {
        let border = section.sketch.border(selection);
        let profile = section.profile(&border).ok_or(Rejection::Shapeless)?;
        let feature = swept_instance(class, sweep, *span, profile).ok_or(Rejection::Shapeless)?;
        let samples = boundary_samples(self.target, &feature, section.medium == Medium::Material)?;

        // An extruded boss must have some of the model under it.
        if !class.class.base && !sweep.revolves {
            let points =
                selection.iter().flat_map(|&region| section.sketch.interior_points(region));
            let mut under = points.map(|point| sweep.point_at(point, span[0] - sweep.target.nudge));
            if !under.any(|point| self.model.layers().contains(point) == Some(true)) {
                return Err(Rejection::Shapeless);
            }
        }
        // Its real ends must be on the product's boundary.
        for cap in class.caps(&feature).filter(|&cap| feature.form.faces[cap].role.is_real()) {
            if !samples.iter().any(|&sample| self.target.lies_on(sample, &feature, cap)) {
                return Err(Rejection::Shapeless);
            }
        }
        Ok(Candidate::swept(self.target, volume(&feature), feature, samples))
    }

    /// The area of those of the seeds' faces that lie wholly on a candidate's boundary.
    pub fn area_made(&self, candidate: &Candidate) -> f64 {
        let whole = &self.workpiece.target;
        let shape = &candidate.feature.form.shape;
        let is_made = |&face: &FaceId| {
            whole.area_samples_on(face).iter().all(|sample| {
                let behind = sample.inside_for(Nature::Additive, whole.nudge);
                let in_front = sample.outside_for(Nature::Additive, whole.nudge);
                shape.contains(behind) == Some(true) && shape.contains(in_front) == Some(false)
            })
        };
        let made = self.seeds.iter().map(|&(face, _)| face).filter(is_made);
        made.map(|face| whole.brep.area(face.0)).sum()
    }
}
