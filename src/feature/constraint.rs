//! Constraints between features of one model.
//!
//! Placement is one-way. A constraint is not: it may close a cycle, so all of a model's constraints
//! are solved together by least squares, over whatever their features have not been given.

use std::rc::Rc;

use super::formula::Formula;
use super::instance::{Datum, Feature, FeatureId, Source};
use super::locus::{Gaps, Locus, LocusKind};
use super::model::Model;
use super::param::ParamKind;
use super::rounding::tidy;
use super::solver;
use super::violation::{Kind, Refusal, Violation, number};
use crate::geometry::{Bounds, Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Relation {
    Distance,
    Parallel,
    Perpendicular,
    Angle,
    Coplanar,
    Coaxial,
    /// The value stays between two limits.
    Range,
}

impl Relation {
    pub const NAMED: [(&'static str, Relation); 7] = [
        ("distance", Self::Distance),
        ("parallel", Self::Parallel),
        ("perpendicular", Self::Perpendicular),
        ("angle", Self::Angle),
        ("coplanar", Self::Coplanar),
        ("coaxial", Self::Coaxial),
        ("range", Self::Range),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// A face or a reference element, or the edge of two faces, or the vertex of three.
#[derive(Clone, Debug, PartialEq)]
pub struct Element(pub Vec<Datum>);

#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub name: String,
    pub relation: Relation,
    /// Two, or none for a range.
    pub elements: Vec<Element>,
    pub value: Option<Formula>,
    pub limits: [Option<f64>; 2],
    /// Which side of a plane a distance is measured on: the side that it was on when it was made.
    pub side: f64,
}

impl Element {
    pub fn text(&self, model: &Model) -> String {
        let names: Vec<_> = self.0.iter().map(|datum| model.datum_name(datum)).collect();
        if names.len() == 1 { names.concat() } else { format!("{{ {} }}", names.join(", ")) }
    }

    /// The element as a plane, an axis or a point.
    pub fn locus(&self, model: &Model) -> Result<Locus, Refusal> {
        let loci = self.0.iter().map(|datum| model.require(datum.feature)?.locus(&datum.element));
        let mut loci = loci.collect::<Result<Vec<_>, _>>()?;
        loci.sort_by_key(|locus| !locus.is_plane());
        let meet = |a: &Locus, b: &Locus, normal: Vec3, offset: f64| {
            let volume = a.direction.cross(b.direction).dot(normal);
            let sum = b.direction.cross(normal) * a.offset()
                + normal.cross(a.direction) * b.offset()
                + a.direction.cross(b.direction) * offset;
            (volume.abs() > tolerance::SOLVED).then(|| sum / volume)
        };
        let found = match &loci[..] {
            [one] if one.kind.has_axis() => {
                Some(Locus::new(LocusKind::Axis, one.point, one.direction))
            }
            [one] if one.is_plane() => Some(*one),
            [one] => (one.kind != LocusKind::Freeform)
                .then(|| Locus::new(LocusKind::Point, one.point, Vec3::ZERO)),
            [a, b] if b.is_plane() => {
                let along = a.direction.cross(b.direction).normalize_or_zero();
                meet(a, b, along, 0.0).map(|point| Locus::new(LocusKind::Axis, point, along))
            }
            // A circular edge stands for its centre.
            [a, b]
                if a.is_plane()
                    && b.kind.has_axis()
                    && a.direction.dot(b.direction).abs() > tolerance::SOLVED =>
            {
                let reach = (a.point - b.point).dot(a.direction) / a.direction.dot(b.direction);
                Some(Locus::new(LocusKind::Point, b.point + b.direction * reach, Vec3::ZERO))
            }
            [a, b, c] if c.is_plane() => meet(a, b, c.direction, c.offset())
                .map(|point| Locus::new(LocusKind::Point, point, Vec3::ZERO)),
            _ => None,
        };
        let message =
            || format!("{} is not a plane, an axis, an edge or a vertex", self.text(model));
        found.ok_or_else(|| Refusal::new(Kind::Reference, message()))
    }
}

impl Constraint {
    pub fn features(&self) -> impl Iterator<Item = FeatureId> + '_ {
        let datums = self.elements.iter().flat_map(|element| &element.0);
        datums.map(|datum| datum.feature).chain(self.value.iter().flat_map(Formula::features))
    }

    pub fn text(&self, model: &Model) -> String {
        let elements = self.elements.iter().map(|element| element.text(model));
        let value = self.value.iter().map(|value| value.text(model));
        let limits = ["min", "max"]
            .into_iter()
            .zip(self.limits)
            .filter_map(|(n, l)| Some(format!("{n} = {}", number(l?))));
        let all: Vec<_> = elements.chain(value).chain(limits).collect();
        format!("{} ({}: {})", self.name, self.relation.name(), all.join(", "))
    }

    /// The two loci, a plane first if there is one, then an axis.
    fn loci(&self, model: &Model) -> Result<Option<[Locus; 2]>, Refusal> {
        let [a, b] = &self.elements[..] else { return Ok(None) };
        let (a, b) = (a.locus(model)?, b.locus(model)?);
        Ok(Some(if (b.kind as u8) > a.kind as u8 { [b, a] } else { [a, b] }))
    }

    /// The side of its plane that the other element is on now; on the plane counts as inside.
    pub fn present_side(&self, model: &Model) -> Result<f64, Refusal> {
        let outside = |[a, b]: [Locus; 2]| (b.point - a.point).dot(a.direction) > tolerance::LENGTH;
        Ok(if self.loci(model)?.is_some_and(outside) { 1.0 } else { -1.0 })
    }

    /// Appends lengths that are all zero when the constraint holds.
    fn gaps(&self, model: &Model, gaps: &mut Gaps) -> Result<(), Refusal> {
        use LocusKind::{Axis, Plane, Point};
        let value = self.value.as_ref().map_or(Ok(0.0), |value| value.eval(model))?;
        if self.relation == Relation::Distance && value.abs() > tolerance::LARGEST_LENGTH {
            let message = format!("{} is beyond {}", self.text(model), super::length_limit());
            return Err(Violation::new(Kind::Parameter, message)
                .advise("give a shorter distance")
                .into());
        }
        let Some([a, b]) = self.loci(model)? else { return Ok(()) };
        let (apart, cross, dot) =
            (b.point - a.point, a.direction.cross(b.direction), a.direction.dot(b.direction));
        // A line is parallel to a plane when it is square to the plane's normal.
        let mixed = a.kind != b.kind;
        let direction = |gaps: &mut Gaps, square: bool| match square {
            true => gaps.push(dot * 10.0),
            false => gaps.extend((cross * 10.0).to_array()),
        };
        match (self.relation, a.kind, b.kind) {
            (Relation::Distance | Relation::Coplanar, Plane, _) => {
                direction(gaps, mixed);
                gaps.push(apart.dot(a.direction) - value * self.side);
            }
            (Relation::Distance, Axis, Axis) if cross.length() > tolerance::SOLVED => {
                gaps.push(apart.dot(cross.normalize()).abs() - value)
            }
            (Relation::Distance, Axis, _) => gaps.push(apart.cross(a.direction).length() - value),
            (Relation::Distance, Point, _) => gaps.push(apart.length() - value),
            (Relation::Coaxial, Axis, _) => {
                direction(gaps, false);
                gaps.extend(apart.cross(a.direction).to_array());
            }
            (Relation::Parallel, _, Plane | Axis) => direction(gaps, mixed),
            (Relation::Perpendicular, _, Plane | Axis) => direction(gaps, !mixed),
            (Relation::Angle, _, Plane | Axis) => {
                let between = cross.length().atan2(dot).to_degrees();
                gaps.push(if mixed { (90.0 - between).abs() } else { between } - value);
            }
            (_, a, b) => {
                let message =
                    format!("{} cannot relate a {} and a {}", self.text(model), a.name(), b.name());
                return Err(Refusal::new(Kind::Constraint, message));
            }
        }
        Ok(())
    }

    pub fn holds(&self, model: &Model) -> Result<bool, Refusal> {
        let mut gaps = Gaps::new();
        self.gaps(model, &mut gaps)?;
        Ok(gaps.iter().all(|gap| gap.abs() <= tolerance::SOLVED))
    }
}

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
        let (id, placement) = (feature.id, &feature.placement);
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
        let (mut model, mut seeds) = (self.clone(), Vec::new());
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
                (Unknown::Turn(_, axis), Some(frame)) => *frame = frame.turned(axis * step / 10.0),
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
        features.sort_by_key(|feature| std::cmp::Reverse(feature.order));
        features.dedup_by_key(|feature| feature.id);
        features
    }

    /// Makes every constraint hold. Gives the boxes of what had to move.
    pub(super) fn solve_constraints(&mut self) -> Result<Vec<Bounds>, Refusal> {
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
        let (near, all) = (self.involved(broken), self.involved(&self.constraints));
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
            // Distances and angles have no slope where they are zero, so a second try starts off it.
            for nudge in [0.0, 0.01] {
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
            let (value, [min, max]) = (formula.eval(self)?, constraint.limits);
            if !(min.unwrap_or(f64::MIN) - tolerance::LENGTH
                ..=max.unwrap_or(f64::MAX) + tolerance::LENGTH)
                .contains(&value)
            {
                let message = format!(
                    "{} = {} breaks {}",
                    formula.text(self),
                    number(value),
                    constraint.text(self)
                );
                let violation = Violation::new(Kind::Dimension, message);
                return Err(match formula.terms.first() {
                    Some(super::Term::Param(id, param)) => {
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
