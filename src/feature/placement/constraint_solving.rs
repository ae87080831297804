//! Constraints between features of one model.
//!
//! Placement is one-way. A constraint is not: it may close a cycle, so all of a model's constraints
//! are solved together by least squares, over whatever their features have not been given.

use std::rc::Rc;

use super::limits::SECOND_START;
use crate::cells::FeatureId;
use crate::feature::class::ParamKind;
use crate::feature::formula::Term;
use crate::feature::locus::{ARM, Gaps};
use crate::feature::model::{Constraint, Feature, Model, Relation, Source};
use crate::feature::rounding::tidy;
use crate::feature::solver;
use crate::feature::violation::{Kind, Refusal, Violation, number};
use crate::geometry::{Bounds, Vec3, tolerance};
use crate::ordering::Orderable;

/// Something that constraints may change.
#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    Slide(FeatureId, Vec3),
    Turn(FeatureId, Vec3),
    Param(FeatureId, usize),
}

impl Model {
    /// What nobody has fixed of a feature: its place, and with `sizes` its dimensions too.
    fn unknowns(&self, feature: &Feature, sizes: bool) -> Vec<Unknown> {
        let id = feature.id;
        let placement = &feature.placement;
        let mut unknowns = Vec::new();
        if !placement.pinned && self.freedom(feature) > 0 {
            unknowns.extend(Vec3::AXES.map(|axis| Unknown::Slide(id, axis)));
            if placement.attached.is_empty() {
                unknowns.extend(Vec3::AXES.map(|axis| Unknown::Turn(id, axis)));
            }
        }
        let open = feature.class.params.iter().enumerate().filter(|(i, param)| {
            let size = sizes && param.is_symbolic() && !param.derived;
            feature.sources[*i] == Source::Default && (size || param.kind == ParamKind::Turn)
        });
        unknowns.extend(open.map(|(param, _)| Unknown::Param(id, param)));
        unknowns
    }

    /// The model with the unknowns changed by `steps`, and the boxes of what that moves.
    fn stepped(
        &self,
        unknowns: &[Unknown],
        steps: &[f64],
    ) -> Result<(Model, Vec<Bounds>), Refusal> {
        let mut model = self.clone();
        let mut seeds = Vec::new();
        for (&unknown, &step) in unknowns.iter().zip(steps).filter(|(_, step)| **step != 0.0) {
            let (Unknown::Slide(id, _) | Unknown::Turn(id, _) | Unknown::Param(id, _)) = unknown;
            let feature = model.require(id)?;
            let mut feature = if seeds.contains(&id) {
                Feature::clone(feature)
            } else {
                model.reposed(feature, feature.pose.clone())?
            };
            match (unknown, &mut feature.placement.frame) {
                (Unknown::Slide(_, axis), Some(frame)) => {
                    frame.origin = (frame.origin + axis * step).map(tidy)
                }
                (Unknown::Turn(_, axis), Some(frame)) => *frame = frame.turned(axis * step / ARM),
                (Unknown::Param(_, param), _) => {
                    let value = feature.pose.values[param] + step;
                    let turns = feature.class.params[param].kind == ParamKind::Turn;
                    let whole = if turns { (value / 360.0).round() * 360.0 } else { 0.0 };
                    feature.pose.values[param] = tidy(value - whole);
                }
                _ => {}
            }
            model.put(feature);
            seeds.push(id);
        }
        let moved = model.follow(&seeds)?;
        Ok((model, moved))
    }

    fn gaps_after(
        &self,
        constraints: &[Rc<Constraint>],
        unknowns: &[Unknown],
        steps: &[f64],
        gaps: &mut Gaps,
    ) {
        let measured = self
            .stepped(unknowns, steps)
            .and_then(|(model, _)| constraints.iter().try_for_each(|c| c.gaps(&model, gaps)));
        if measured.is_err() {
            gaps.push(f64::NAN);
        }
    }

    /// The features of some constraints, the latest first.
    fn involved(&self, constraints: &[Rc<Constraint>]) -> Vec<&Rc<Feature>> {
        let mut features: Vec<_> =
            constraints.iter().flat_map(|c| c.features()).filter_map(|id| self.get(id)).collect();
        features.order_by_key(|feature| std::cmp::Reverse(feature.order));
        features.dedup_by_key(|feature| feature.id);
        features
    }

    /// Makes every constraint hold. Gives the boxes of what had to move.
    pub fn solve_constraints(&mut self) -> Result<Vec<Bounds>, Refusal> {
        let mut broken = Vec::new();
        for constraint in &self.constraints {
            if !constraint.holds(self)? {
                broken.push(constraint.clone());
            }
        }
        let mut moved = Vec::new();
        if !broken.is_empty() {
            (*self, moved) = self.mended(&broken)?;
        }
        self.check_ranges().map(|()| moved)
    }

    /// Moves the latest feature if that is enough, and resizes only if moving is not.
    fn mended(&self, broken: &[Rc<Constraint>]) -> Result<(Model, Vec<Bounds>), Refusal> {
        let near = self.involved(broken);
        let all = self.involved(&self.constraints);
        let mut tried = Vec::new();
        for (features, sizes) in [
            (&near[..near.len().min(1)], false),
            (&near, false),
            (&all, false),
            (&near, true),
            (&all, true),
        ] {
            let unknowns: Vec<_> =
                features.iter().flat_map(|feature| self.unknowns(feature, sizes)).collect();
            if unknowns == tried {
                continue;
            }
            for nudge in [0.0, SECOND_START] {
                let mut steps = vec![nudge; unknowns.len()];
                let gaps = &mut |steps: &[f64], gaps: &mut Gaps| {
                    self.gaps_after(&self.constraints, &unknowns, steps, gaps)
                };
                if solver::solve(&mut steps, gaps) <= tolerance::SOLVED {
                    return self.stepped(&unknowns, &steps);
                }
            }
            tried = unknowns;
        }
        let ids: Vec<_> = near
            .iter()
            .map(|feature| feature.id)
            .filter(|&id| self.dependants(id).all(|d| near.iter().all(|f| f.id != d)))
            .collect();
        let rivals = self
            .constraints
            .iter()
            .filter(|c| broken.contains(c) || c.features().any(|id| ids.contains(&id)));
        let mut named: Vec<_> = rivals.map(|constraint| constraint.text(self)).collect();
        for feature in near.iter().filter(|feature| ids.contains(&feature.id)) {
            let given = (0..feature.sources.len()).filter(|&i| {
                feature.sources[i] != Source::Default && feature.class.params[i].is_real()
            });
            named.extend(given.map(|param| feature.setting(param)));
        }
        let violation = Violation::new(
            Kind::Constraint,
            format!("over-constrained: these cannot all hold: {}", named.join("; ")),
        )
        .advise("remove a constraint, or let a parameter follow it: feature:set { x = false }");
        Err(Violation {
            feature: near.first().map(|feature| feature.name.to_string()),
            ..violation
        }
        .into())
    }

    fn check_ranges(&self) -> Result<(), Refusal> {
        for constraint in self.constraints.iter().filter(|c| c.relation == Relation::Range) {
            let Some(formula) = &constraint.value else { continue };
            let value = formula.eval(self)?;
            if !constraint.is_in_range(self)? {
                let message = format!(
                    "{} = {} breaks {}",
                    formula.text(self),
                    number(value),
                    constraint.text(self)
                );
                let violation = Violation::new(Kind::Dimension, message);
                return Err(match formula.terms.first() {
                    Some(Term::Param(id, param)) => {
                        violation.of(self.name_of(*id)).parameter(param)
                    }
                    _ => violation,
                }
                .into());
            }
        }
        Ok(())
    }

    /// The features that can still move, each with the number of ways, and the constraints that
    /// fix nothing that was not fixed already.
    pub fn diagnose(&self) -> (Vec<(FeatureId, usize)>, Vec<Rc<Constraint>>) {
        let rank = |constraints: &[Rc<Constraint>], unknowns: &[Unknown]| {
            solver::rank(&mut vec![0.0; unknowns.len()], &mut |steps, gaps| {
                self.gaps_after(constraints, unknowns, steps, gaps)
            })
        };
        let open = self
            .features()
            .filter(|f| !f.placement.pinned && f.original().is_none())
            .filter_map(|feature| {
                let mut slides = self.unknowns(feature, false);
                slides.retain(|unknown| matches!(unknown, Unknown::Slide(..)));
                let held =
                    if self.constraints.is_empty() { 0 } else { rank(&self.constraints, &slides) };
                Some((feature.id, self.freedom(feature).saturating_sub(held)))
                    .filter(|open| open.1 > 0)
            });
        let unknowns: Vec<_> =
            self.involved(&self.constraints).iter().flat_map(|f| self.unknowns(f, true)).collect();
        let ranks: Vec<_> =
            (0..=self.constraints.len()).map(|n| rank(&self.constraints[..n], &unknowns)).collect();
        let idle = self
            .constraints
            .iter()
            .zip(ranks.windows(2))
            .filter(|(c, r)| r[0] == r[1] && c.relation != Relation::Range);
        (open.collect(), idle.map(|(constraint, _)| constraint.clone()).collect())
    }
}
