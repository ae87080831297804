//! Fits the feature that a model starts from: any base class, in the part's own orientation.

use crate::geometry::FaceId;
use std::cell::RefCell;
use std::rc::Rc;

use crate::cells::{Comparison, Layers};
use crate::feature::{Class, Feature, Goal, Locus, LocusKind, Pose, Want};
use crate::geometry::{Curve, Frame, Vec3, tolerance};
use crate::recognition::matching::candidate::{cloud, volume};
use crate::recognition::matching::pattern::Pattern;
use crate::recognition::target::axes::{self, DIRECTIONS, parallel};
use crate::recognition::target::faces::Target;

/// How many of the part's surfaces are tried for each face of a base.
const SURFACES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fitting {
    /// The tightest instance that holds all the material, as a stock does.
    Enclosing,
    /// The instance with the most material and the least space outside the part.
    Largest,
}

pub struct Fitter<'a> {
    target: &'a Target,
    /// The part's surfaces, each with its area, the largest first.
    surfaces: Vec<(Locus, f64)>,
    extents: RefCell<Vec<(Vec3, [f64; 2])>>,
}

impl<'a> Fitter<'a> {
    pub fn new(target: &'a Target) -> Self {
        Self { target, surfaces: axes::surfaces(target), extents: RefCell::default() }
    }

    fn loci(&self) -> impl Iterator<Item = (Locus, f64)> + '_ {
        self.surfaces.iter().copied()
    }

    /// How far the part extends along a direction.
    fn support(&self, direction: Vec3) -> f64 {
        let mut known = self.extents.borrow_mut();
        if let Some((way, ends)) =
            known.iter().find(|(way, _)| way.cross(direction).length() < tolerance::PARAMETER)
        {
            return if way.dot(direction) > 0.0 { ends[1] } else { -ends[0] };
        }
        let (target, brep) = (self.target, &self.target.brep);
        let widened = |[low, high]: [f64; 2], [from, to]: [f64; 2]| [low.min(from), high.max(to)];
        let span = |points: &mut dyn Iterator<Item = Vec3>| {
            points.map(|point| [point.dot(direction); 2]).fold([f64::MAX, f64::MIN], widened)
        };
        let is_freeform = |&face: &usize| brep.faces()[face].surface.frame().is_none();
        let (freeform, analytic): (Vec<_>, Vec<_>) = target.faces().partition(is_freeform);
        let mut ends = analytic
            .iter()
            .map(|&face| target.extent(FaceId(face), direction))
            .fold([f64::MAX, f64::MIN], widened);
        // Freeform faces are slow to measure, and most lie well within the others.
        for face in freeform {
            if widened(ends, span(&mut brep.face_bounds(face).corners().into_iter())) != ends {
                ends = widened(ends, target.extent(FaceId(face), direction));
            }
        }
        known.push((direction, ends));
        ends[1]
    }

    /// The narrowest cylinder like `own` round the part, about one of its axes or its middle.
    fn girdle(&self, own: Locus, frame: &Frame) -> Locus {
        let (shell, across) = (
            self.target.brep.shell(),
            Frame::new(
                Vec3::ZERO,
                own.direction,
                if parallel(own.direction, frame.x) { frame.y } else { frame.x },
            ),
        );
        let middle = |way: Vec3| way * (self.support(way) - self.support(-way)) / 2.0;
        let coaxial = self.loci().filter(|(locus, _)| {
            locus.kind.has_axis() && !locus.hollow && parallel(locus.direction, own.direction)
        });
        let centres =
            coaxial
                .take(DIRECTIONS)
                .map(|(locus, _)| locus.point)
                .chain([middle(across.x) + middle(across.y)]);
        let girdle = |point: Vec3| {
            let out = |at: Vec3| (at - point).reject_from_normalized(own.direction);
            // What is left of a point on the axis is noise, and need not even be square to it.
            let outwards = |way: Vec3, other: Vec3| {
                if way.length() > tolerance::FILE_LENGTH { way.normalize() } else { other }
            };
            let farthest = shell.edges.iter().map(|edge| {
                let count = if matches!(edge.curve, Curve::Line { .. }) { 1 } else { 16 };
                let ways = (0..=count).map(|i| out(edge.point(f64::from(i) / f64::from(count))));
                let way = ways.max_by(|a, b| a.length().total_cmp(&b.length()));
                let way = outwards(way.unwrap_or_default(), across.x);
                // The curve's extent along the way to its farthest point converges on that point.
                let refined = edge.curve.conic().map_or(way, |conic| outwards(out(conic[0]), way));
                [way, refined]
                    .map(|way| edge.curve.extent(edge.range, way)[1] - point.dot(way))
                    .into_iter()
                    .fold(0.0, f64::max)
            });
            let bulge = [across.x, across.y].map(|way| self.support(way) - point.dot(way));
            Locus { point, sizes: [farthest.chain(bulge).fold(0.0, f64::max), 0.0], ..own }
        };
        let narrower =
            |a: Locus, b: Locus| if b.sizes[0] < a.sizes[0] - self.target.nudge { b } else { a };
        centres.map(girdle).reduce(narrower).unwrap_or(own)
    }

    /// The instance with given axes whose every face touches the part from outside.
    fn enclose(&self, pattern: &Pattern, frame: Frame) -> Option<Feature> {
        let start = Pose { frame, values: pattern.sample.clone() };
        let mut goals = pattern.steady(&start);
        let loci: Vec<(usize, Locus)> =
            pattern.present().map(|face| (face, pattern.locus(face, &start))).collect();
        let round =
            loci.iter().filter(|(_, locus)| locus.kind == LocusKind::Cylinder && !locus.hollow);
        goals.extend(round.map(|&(face, locus)| (face, Want::On(self.girdle(locus, &frame)))));
        let planes = loci.iter().filter(|(_, locus)| locus.is_plane());
        goals.extend(planes.map(|&(face, locus)| {
            (face, Want::At(locus.direction, self.support(locus.direction)))
        }));
        pattern.build(pattern.sliding(&goals).solve(&start, self.target.tolerance)?)
    }

    /// Proves that a feature holds all the part's material.
    pub fn holds_all(&self, feature: &Feature) -> bool {
        let is_beyond = |locus: &Locus| {
            locus.is_plane()
                && locus.offset() > self.support(locus.direction) - self.target.tolerance
        };
        if feature.form.faces.iter().all(|face| is_beyond(&face.locus)) {
            return true;
        }
        let mut own = Layers::default();
        own.insert(feature.owner());
        let comparison = Comparison::new(&self.target.material, &own, None);
        let is_outside = &mut |list: &[u32]| comparison.label(list) == Comparison::FIRST;
        crate::cells::witness(&comparison.shapes(), None, is_outside).is_none()
    }

    /// The part's own axes, for when no base gives them.
    pub fn guide(&self) -> Frame {
        axes::frames(self.target, &self.surfaces).first().copied().unwrap_or_default()
    }

    /// Those instances in each orientation that gives another shape.
    fn enclosures(&self, pattern: &Pattern) -> Vec<Feature> {
        let directions = |frame: &Frame| {
            pattern
                .present()
                .map(|face| frame.vector(pattern.sample_locus(face).direction))
                .collect::<Vec<_>>()
        };
        let mut found = Vec::new();
        for Frame { origin, x, y, z } in axes::frames(self.target, &self.surfaces) {
            let mut tried: Vec<(Vec3, Vec<Vec3>)> = Vec::new();
            for frame in [(z, x), (x, y), (y, z), (z, y), (x, z), (y, x)]
                .map(|(z, x)| Frame::new(origin, z, x))
            {
                let own = directions(&frame);
                let covers = |(_, other): &(Vec3, Vec<Vec3>)| {
                    own.iter().all(|a| other.iter().any(|b| a.distance(*b) < tolerance::CREASE))
                };
                if !tried.iter().any(covers) {
                    tried.push((frame.z, own));
                    found.extend(self.enclose(pattern, frame));
                }
            }
        }
        found
    }

    /// The area of the part's faces that lie on a feature's.
    pub fn contact(&self, feature: &Feature) -> f64 {
        let touches = |locus: &Locus| {
            let mut faces = feature.form.faces.iter().map(|face| face.locus);
            faces.any(|own| own.kind == locus.kind && own.meets_within(locus, self.target.nudge))
        };
        self.loci().filter(|(locus, _)| touches(locus)).map(|(_, area)| area).sum()
    }

    /// Moves faces of an instance in, one at a time, onto faces of the part, while that makes it
    /// worth more. Gives the result and its worth.
    pub fn shrink(&self, pattern: &Pattern, feature: Feature, movable: &[usize]) -> (Feature, f64) {
        let (points, each) = cloud(&feature.form, &feature.pose.frame, 700);
        let worths: Vec<f64> = points
            .iter()
            .map(|&point| self.target.worth(point, &feature.pose.frame, &feature.form) * each)
            .collect();
        let worth = |feature: &Feature| {
            let held = points
                .iter()
                .zip(&worths)
                .filter(|(point, _)| feature.form.shape.contains(**point) == Some(true));
            // A face that lies on none of the part's is only a guess, so contact settles near ties.
            let seated = pattern.present().filter(|&face| {
                self.loci().any(|(locus, _)| {
                    feature.form.faces[face].locus.meets_within(&locus, self.target.nudge)
                })
            });
            held.map(|pair| pair.1).sum::<f64>() + seated.count() as f64 * each * 4.0
        };
        let moved = |feature: &Feature, face: usize, locus: Locus| {
            let mut goals: Vec<Goal> = pattern.steady(&feature.pose);
            goals.extend(pattern.present().map(|own| {
                (own, Want::On(if own == face { locus } else { feature.form.faces[own].locus }))
            }));
            pattern.build(pattern.sliding(&goals).solve(&feature.pose, self.target.tolerance)?)
        };
        let improve = |(best, feature): &(f64, Feature), faces: &[usize]| {
            let moves = faces.iter().flat_map(|&face| {
                let own = feature.form.faces[face].locus;
                let alike = self.loci().filter(move |(locus, _)| {
                    own.can_meet(locus)
                        && parallel(own.direction, locus.direction)
                        && (!own.is_plane() || own.direction.dot(locus.direction) > 0.0)
                });
                alike.take(SURFACES).filter_map(move |(locus, _)| moved(feature, face, locus))
            });
            let rated = moves
                .map(|next| (worth(&next), next))
                .filter(|(worth, _)| *worth > best + each / 2.0);
            rated.reduce(|a, b| if b.0 > a.0 + each / 2.0 { b } else { a })
        };
        // The best first move may cut off much that two lesser ones keep, so each face has a turn to wait.
        let start = (worth(&feature), feature);
        let waiting = movable
            .iter()
            .filter(|&&face| improve(&start, &[face]).is_some())
            .map(Some)
            .chain([None]);
        let ends = waiting.map(|waits| {
            let others: Vec<usize> =
                movable.iter().copied().filter(|face| Some(face) != waits).collect();
            let settle =
                |from, faces| std::iter::successors(Some(from), |now| improve(now, faces)).last();
            settle(start.clone(), &others).and_then(|settled| settle(settled, movable))
        });
        let (worth, feature) = ends
            .flatten()
            .reduce(|a, b| if b.0 > a.0 + each / 2.0 { b } else { a })
            .unwrap_or_else(|| start.clone());
        (feature, worth)
    }

    /// The smallest instance round the part, within its class's limits or not.
    pub fn tightest(&self, pattern: &Pattern) -> Option<Feature> {
        let mut all = self.enclosures(pattern);
        axes::largest_first(&mut all, |feature| volume(feature).recip());
        all.into_iter().find(|feature| self.holds_all(feature))
    }

    /// The best instance of any of the classes, its dimensions not yet named.
    pub fn fit(&self, classes: &[Rc<Class>], fitting: Fitting) -> Option<(Rc<Pattern>, Feature)> {
        let (mut best, area): (Option<(f64, Rc<Pattern>, Feature)>, f64) =
            (None, self.surfaces.iter().map(|surface| surface.1).sum());
        for pattern in classes.iter().flat_map(Pattern::of) {
            let merit = |feature: &Feature| {
                (self.contact(feature) + area / 10.0 + f64::MIN_POSITIVE) / volume(feature).powi(2)
            };
            let mut rated: Vec<_> = self
                .enclosures(&pattern)
                .into_iter()
                .map(|feature| (merit(&feature), feature))
                .collect();
            rated.retain(|(_, feature)| {
                fitting == Fitting::Largest || pattern.admits(&feature.pose)
            });
            // The proof is slow for a round one, so it waits until that would win.
            let least =
                best.as_ref().filter(|_| fitting == Fitting::Enclosing).map_or(0.0, |best| best.0);
            axes::largest_first(&mut rated, |rated| rated.0);
            let mut winners =
                rated.into_iter().take_while(|rated| rated.0 > least * (1.0 + tolerance::TIE));
            let Some((mut merit, mut feature)) = winners.find(|rated| self.holds_all(&rated.1))
            else {
                continue;
            };
            if fitting == Fitting::Largest {
                let named = self.named(&pattern, &feature, None).unwrap_or(feature);
                (feature, merit) =
                    self.shrink(&pattern, named, &pattern.present().collect::<Vec<_>>());
            }
            if best.as_ref().is_none_or(|best| merit > best.0 + best.0.abs() * tolerance::TIE) {
                best = Some((merit, pattern, feature));
            }
        }
        best.map(|(_, pattern, feature)| (pattern, feature))
    }

    /// Names the dimensions. The axes stay near `old` ones if there are any; otherwise they are
    /// the part's own.
    pub fn named(
        &self,
        pattern: &Pattern,
        feature: &Feature,
        old: Option<Frame>,
    ) -> Option<Feature> {
        let Frame { x, y, z, .. } = feature.pose.frame;
        let centre: Vec3 =
            [x, y, z].map(|way| way * (self.support(way) - self.support(-way)) / 2.0).iter().sum();
        let upright = axes::uprightness(self.target, centre);
        let liking = |frame: &Frame| {
            let near = |guide: Frame| frame.z.dot(guide.z) * 2.0 + frame.x.dot(guide.x);
            old.map_or_else(|| upright(frame), near)
        };
        pattern.build(self.target.snapped(pattern, pattern.named(&feature.pose, liking)?))
    }
}
