//! The surroundings of a candidate, which orient and seat it where its own faces do not.

use crate::geometry::FaceId;
use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use crate::brep::Convexity;
use crate::cells::{Layers, Nature, Owner};
use crate::feature::{Feature, Locus, LocusKind, Model};
use crate::geometry::{Bounds, Coedge, Curve, Frame, Vec3, tolerance};
use crate::recognition::matching::candidate::{
    Attempt, Candidate, Recipe, Rejection, bounds_along,
};
use crate::recognition::matching::grow::Draft;
use crate::recognition::matching::orient::{Bearing, Compass};
use crate::recognition::matching::pattern::Duty;
use crate::recognition::target::faces::Target;

/// The product, and the model that is to become it.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub target: &'a Target,
    pub model: &'a Model,
    /// Additive features that will come after the model's.
    pub late: &'a Layers,
    /// Whether every step is proved, and not only sampled.
    pub exact: bool,
    /// Gathers the box in which the model has been looked at.
    pub seen: Option<&'a Cell<Bounds>>,
}

impl Site<'_> {
    /// Notes that what is found depends on the model in this box.
    pub fn look_at(&self, bounds: Bounds) -> Bounds {
        self.seen.inspect(|seen| seen.set(seen.get().union(bounds)));
        bounds
    }

    pub fn base(&self) -> Option<&Feature> {
        self.model
            .features()
            .next()
            .filter(|first| first.nature == Nature::Additive)
            .map(|first| &**first)
    }

    /// The axes that choices follow, so that they do not depend on how the part lies.
    pub fn guide(&self) -> Frame {
        self.base().map_or(Frame::WORLD, |base| base.pose.frame)
    }

    /// The shapes that will come after a feature and undo it. For a cut they are the late features.
    /// For a `late` feature they are the cuts that pierce it: those no wider than it on two axes.
    pub fn undoing(&self, feature: &Feature, late: bool) -> Cow<'_, Layers> {
        if feature.nature == Nature::Subtractive {
            return Cow::Borrowed(self.late);
        }
        let mut cuts = Layers::default();
        if late {
            let place = |of: &Feature| bounds_along(&of.form, &feature.pose.frame);
            let own = place(feature);
            let pierces = |cut: &&Rc<Feature>| {
                let other = place(cut);
                let is_inside = |&i: &usize| own.min[i] < other.min[i] && other.max[i] < own.max[i];
                own.overlaps(&other) && (0..3).filter(is_inside).count() >= 2
            };
            let near = self.model.near(feature.bounds());
            for cut in near.filter(|other| other.nature == Nature::Subtractive).filter(pierces) {
                cuts.insert(Owner { nature: Nature::Additive, ..cut.owner() });
            }
        }
        Cow::Owned(cuts)
    }

    /// How far cosines may be off.
    pub fn slack(&self) -> f64 {
        self.target.tolerance.min(tolerance::CREASE / 20.0)
    }

    /// The base's faces, and then the faces next to the matched ones, facing out of the material.
    fn surroundings<'a>(&'a self, recipe: &'a Recipe) -> impl Iterator<Item = (bool, Locus)> + 'a {
        let base = self
            .base()
            .into_iter()
            .flat_map(|base| &base.form.faces)
            .map(|face| (true, face.locus));
        let next = recipe.matched().flat_map(|(_, face)| self.target.neighbours(face));
        let others = next.filter(|&&face| !recipe.assignment.contains(&Some(face)));
        base.chain(others.map(|&face| (false, self.target.locus(FaceId(face), Nature::Additive))))
    }

    /// The normals, as its open faces would have them, of the planes that a feature along an edge
    /// runs into smoothly.
    fn blended<'a>(&'a self, recipe: &'a Recipe) -> impl Iterator<Item = Vec3> + 'a {
        let brep = &self.target.brep;
        let faces = recipe.matched().filter(|_| recipe.pattern.has_ends()).map(|pair| pair.1);
        let smooth = faces.flat_map(move |face| {
            let coedges = brep.faces()[face].coedges();
            coedges
                .filter(move |coedge| brep.convexity(coedge.edge) == Convexity::Smooth)
                .filter_map(move |coedge| brep.across(face, coedge))
        });
        let loci = smooth.map(|face| self.target.locus(FaceId(face), recipe.pattern.nature));
        loci.filter(Locus::is_plane).map(|locus| -locus.direction)
    }

    fn hints(&self, recipe: &Recipe) -> Vec<Vec3> {
        let directed = self
            .surroundings(recipe)
            .filter(|(_, locus)| locus.is_plane() || locus.kind.has_axis());
        let mut hints: Vec<Vec3> = Vec::new();
        // Only so many are tried, and a blend lies on the faces that it runs into.
        let others = directed.flat_map(|(_, locus)| [locus.direction, -locus.direction]);
        for direction in self.blended(recipe).chain(others) {
            if hints.iter().all(|hint| hint.distance(direction) > self.slack()) {
                hints.push(direction);
            }
        }
        hints
    }

    /// The face round the matched ones, and about their axis, that a curved open face lies on.
    pub fn curved_seat(
        &self,
        recipe: &Recipe,
        own: &Locus,
        matched: &[(usize, Locus)],
    ) -> Option<Locus> {
        let facing = |locus: Locus| {
            if recipe.pattern.nature == Nature::Additive { locus.flipped() } else { locus }
        };
        let seats = self.surroundings(recipe).map(|(base, locus)| (base, facing(locus))).filter(
            |(_, locus)| {
                let coaxial = |(_, other): &(usize, Locus)| {
                    other.is_plane()
                        || (other.point - locus.point).cross(locus.direction).length()
                            <= self.target.nudge
                };
                own.can_meet(locus)
                    && own.direction.cross(locus.direction).length() <= self.slack()
                    && matched.iter().all(coaxial)
            },
        );
        seats.min_by_key(|seat| seat.0).map(|seat| seat.1)
    }

    /// How well a candidate's open faces lie on the faces round it; those of the base count double.
    fn seating(&self, recipe: &Recipe, feature: &Feature) -> usize {
        let seat = |face: usize| {
            let own = feature.form.faces[face].locus;
            let own = if feature.nature == Nature::Additive { own.flipped() } else { own };
            let mut around = self.surroundings(recipe);
            around
                .find(|(_, locus)| own.meets_within(locus, self.target.nudge))
                .map_or(0, |(base, _)| 1 + usize::from(base))
        };
        recipe.pattern.with_duty(Duty::Open).map(seat).sum()
    }

    /// How many faces continue the matched cylinders smoothly without being the feature's, or
    /// lying on its open faces. The corner of a pocket has two, and so is no hole.
    pub fn run_ons(&self, recipe: &Recipe, feature: &Feature, faces: &[usize]) -> usize {
        let (target, brep) = (self.target, &self.target.brep);
        let is_seat = |other: usize| {
            let locus = target.locus(FaceId(other), Nature::Additive);
            let mut open =
                recipe.pattern.with_duty(Duty::Open).map(|face| feature.form.faces[face].locus);
            open.any(|own| {
                [own, own.flipped()].iter().any(|own| own.meets_within(&locus, target.nudge))
            })
        };
        let runs_on = |face: usize, coedge: Coedge| {
            matches!(brep.shell().edges[coedge.edge].curve, Curve::Line { .. })
                && brep.convexity(coedge.edge) == Convexity::Smooth
                && brep
                    .across(face, coedge)
                    .is_some_and(|other| !faces.contains(&other) && !is_seat(other))
        };
        let round = recipe
            .matched()
            .filter(|&(own, _)| recipe.pattern.faces[own].kind == LocusKind::Cylinder);
        round
            .map(|(_, face)| {
                brep.faces()[face].coedges().filter(|&coedge| runs_on(face, coedge)).count().min(2)
            })
            .sum()
    }

    /// Where a face that is cut off at a slant starts to end.
    pub fn inner_end(&self, face: usize, direction: Vec3) -> f64 {
        let (shell, [low, high]) =
            (self.target.brep.shell(), self.target.extent(FaceId(face), direction));
        let edges = shell.faces[face].coedges().map(|coedge| &shell.edges[coedge.edge]);
        let starts = edges.map(|edge| edge.curve.extent(edge.range, direction)[0]);
        starts.filter(|&start| start > low.midpoint(high)).fold(high, f64::min)
    }

    /// The best candidate with the recipe's faces.
    pub fn grow(&self, recipe: &Recipe) -> Attempt {
        let pattern = &*recipe.pattern;
        let loci: Vec<_> = recipe
            .matched()
            .map(|(own, face)| (own, self.target.locus(FaceId(face), pattern.nature)))
            .collect();
        let origin = recipe.point.or(loci.first().map(|first| first.1.point)).unwrap_or_default();
        let hints = &|| self.hints(recipe);
        let compass =
            Compass { pattern, guide: self.guide().at(origin), hints, slack: self.slack() };
        let is_plausible = |bearing: &Bearing| {
            let hints = hints();
            let mut open = pattern
                .with_duty(Duty::Open)
                .map(|face| pattern.locus(face, &bearing.pose).direction);
            open.all(|direction| {
                hints.iter().any(|hint| hint.distance(direction) < tolerance::CREASE)
            })
        };
        let bearings = compass
            .bearings(&loci)
            .into_iter()
            .filter(|bearing| !bearing.guessed || is_plausible(bearing))
            .flat_map(|bearing| self.mitred(recipe, bearing));
        let better = |best: Attempt, next: Attempt| match (best, next) {
            (Ok(best), Ok(next)) => {
                let merit = |c: &Candidate| {
                    (
                        self.seating(recipe, &c.feature),
                        c.faces.len(),
                        c.volume * (1.0 + tolerance::LENGTH),
                    )
                };
                let (old, new) = (merit(&best), merit(&next));
                Ok(if (new.0, new.1, next.volume) > old { next } else { best })
            }
            (Err(Rejection::Shapeless | Rejection::Apart(_)), next) | (Err(_), next @ Ok(_)) => {
                next
            }
            (best, Err(_)) => best,
        };
        bearings
            .map(|bearing| Draft::new(*self, recipe, &loci, bearing).finish().map(Rc::new))
            .fold(Err(Rejection::Shapeless), better)
    }
}
