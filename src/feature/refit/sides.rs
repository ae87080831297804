//! Moves the sides of a feature's profile, and finds its corners again.
//!
//! ```text
//!        hidden
//!     +---------+          The section of a cut round a boss. Its wall and its arc show, and go where
//!     |         | hidden   they are wanted. The arc runs on into the floor of another cut, so the
//!  wall\        |          corner there is where those two meet, and the hidden side follows that
//!       `-.._ __+-------   corner. The other hidden side goes with the face that it lies on.
//!          arc      floor
//! ```

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use super::hidden::Before;
use super::hold::Wanted;
use super::limits::COINCIDENT;
use super::sketch_curve::{ProfilePlane, SideCurve};
use crate::feature::class::{Data, NamedProfile, TracedProfile, TracedSolid, side_name};
use crate::feature::locus::Locus;
use crate::feature::model::{Feature, Model};
use crate::feature::rounding::tidy;
use crate::geometry::{Corner, Profile, Segment, Vec2, tolerance};

/// A feature's profile parameter, and the plane that it is drawn in.
pub struct DrawnProfile<'a> {
    param: usize,
    profile: &'a NamedProfile,
    pub plane: ProfilePlane,
}

impl<'a> DrawnProfile<'a> {
    pub fn all(feature: &'a Feature) -> Vec<Self> {
        let mut drawings = Vec::new();
        for (param, data) in &feature.data {
            let Data::Profile(profile) = data else { continue };
            let Ok(open) = feature.class.open_trace(&feature.pose.values) else { continue };
            let own = TracedProfile::Param(*param);
            let plane = open.template.pieces.iter().find_map(|piece| {
                let ends = match &piece.solid {
                    TracedSolid::Prism { outline, z, .. }
                    | TracedSolid::Drafted { outline, z, .. }
                        if *outline == own =>
                    {
                        Some(z.each_ref().map(|height| height.eval(&feature.pose.values)))
                    }
                    TracedSolid::Revolution { outline, .. } if *outline == own => None,
                    _ => return None,
                };
                let frame = feature.pose.frame.then(&piece.axes.eval(&feature.pose.values));
                Some(ProfilePlane { frame, ends })
            });
            drawings.extend(plane.map(|plane| Self { param: *param, profile, plane }));
        }
        drawings
    }

    /// Whether a surface passes through a corner of the profile, along the sweep or at one of its
    /// ends. No other surface has a say in where the sides go.
    pub fn has_corner_on(&self, locus: &Locus) -> bool {
        let plane = &self.plane;
        let curves =
            [plane.curve_of(locus), plane.section_of(locus, 0), plane.section_of(locus, 1)];
        curves.iter().flatten().any(|curve| {
            let mut corners = self.profile.loops.iter().flatten();
            corners.any(|corner| curve.distance(corner.point).abs() < COINCIDENT)
        })
    }

    /// The face of each side. A side on the axis of a revolution has none, and neighbours on one
    /// curve, such as the halves of a circle, share one.
    pub fn faces(&self, feature: &Feature) -> Vec<Option<usize>> {
        let form = &feature.form;
        let present: Vec<_> = form.present().collect();
        let own: Vec<_> =
            self.profile.numbers.iter().map(|&own| form.face(&side_name(own))).collect();
        let shared = |face: usize| {
            let mut others = own.iter().flatten().copied().filter(|other| present.contains(other));
            others.find(|&other| form.faces[other].locus.meets(&form.faces[face].locus))
        };
        own.iter()
            .map(|face| face.filter(|face| present.contains(face)).or_else(|| shared((*face)?)))
            .collect()
    }
}

/// A curve before the edit, and now.
#[derive(Clone, Copy)]
struct MovedCurve {
    was: SideCurve,
    is: SideCurve,
}

impl MovedCurve {
    fn new(was: SideCurve, is: SideCurve) -> Self {
        Self { was, is: is.directed_like(&was) }
    }

    fn has_moved(&self) -> bool {
        !self.is.is_same(&self.was, tolerance::LENGTH)
    }
}

struct MovedSide {
    segment: Segment,
    curve: MovedCurve,
    shows: bool,
    /// At each end, the other feature's face into which the product's surface runs on from it.
    continued: [Option<MovedCurve>; 2],
}

/// One feature's profile while its sides are being moved.
pub struct SideFit<'a> {
    pub before: &'a Before<'a>,
    pub now: &'a Model,
    pub was: &'a Feature,
    pub wanted: &'a Wanted,
    /// Whether a round or a chamfer in the profile goes with its edge, as in the edit view. In a view
    /// that follows, its place is given like that of any other side.
    pub carries_blends: bool,
}

impl SideFit<'_> {
    /// `posed` with new profiles, unless a side would vanish or turn round.
    pub fn apply(&self, posed: &Feature) -> Option<Feature> {
        let mut result = posed.clone();
        for (old, new) in DrawnProfile::all(self.was).iter().zip(DrawnProfile::all(posed)) {
            let mut faces = old.faces(self.was).into_iter();
            let mut loops = Vec::new();
            for corners in &old.profile.loops {
                let faces: Vec<_> = faces.by_ref().take(corners.len()).collect();
                let mut sides = self.sides(corners, &faces, [old.plane, new.plane])?;
                if self.carries_blends {
                    carry_blends(&mut sides);
                }
                loops.push(corners_of(&mut sides)?);
            }
            let profile = NamedProfile { profile: Profile { loops }, ..old.profile.clone() };
            result.set_data(old.param, Data::Profile(Arc::new(profile)));
        }
        result.trace = result.class.trace(&result.pose.values, &result.data).ok()?;
        Some(result)
    }

    /// Where a hidden side goes that stands on the edge in which its floor meets a slope, as the
    /// island of a facing cut does on the chamfer of a boss.
    fn on_slope(
        &self,
        face: usize,
        was: &SideCurve,
        [old, new]: [ProfilePlane; 2],
    ) -> Option<SideCurve> {
        (0..2).filter(|_| self.was.recognised).find_map(|end| {
            let near = self.before.near_faces(self.now, (self.was, face), &|locus| {
                old.section_of(locus, end).is_some_and(|own| own.is_same(was, COINCIDENT))
            });
            let slope = near.iter().find(|near| self.before.shows(near.feature, near.face))?;
            new.section_of(&slope.is, end)
        })
    }

    /// The sides of one loop, each on the curve that its own face calls for.
    fn sides(
        &self,
        corners: &[Corner],
        faces: &[Option<usize>],
        [old, new]: [ProfilePlane; 2],
    ) -> Option<Vec<MovedSide>> {
        let mut sides = Vec::new();
        for (segment, &face) in Profile::sides(corners).zip(faces) {
            let was = SideCurve::of(&segment);
            let name = face.map(|face| &self.was.form.faces[face].name);
            let wanted = self.wanted.0.iter().find(|wanted| Some(&wanted.0) == name);
            let is = match (wanted, face) {
                (Some((_, locus)), _) => new.curve_of(locus)?,
                (None, Some(face)) => {
                    let carried = self.before.carried(self.now, self.was, face);
                    let carried = carried.and_then(|locus| new.curve_of(&locus));
                    carried.or_else(|| self.on_slope(face, &was, [old, new])).unwrap_or(was)
                }
                (None, None) => was,
            };
            let curve = MovedCurve::new(was, is);
            sides.push(MovedSide { segment, curve, shows: wanted.is_some(), continued: [None; 2] });
        }
        let count = sides.len();
        for index in 0..count {
            let Some(face) = faces[index].filter(|_| sides[index].shows) else { continue };
            let Segment { from, to, .. } = sides[index].segment;
            for (end, corner, next) in [(0, from, index + count - 1), (1, to, index + 1)] {
                let next = &sides[next % count];
                if next.shows || !self.was.recognised {
                    continue;
                }
                let own = [sides[index].curve.was, next.curve.was];
                let passes = |curve: SideCurve| {
                    curve.distance(corner).abs() < COINCIDENT
                        && own.iter().all(|own| !own.is_same(&curve, COINCIDENT))
                };
                let near = self.before.near_faces(self.now, (self.was, face), &|locus| {
                    old.curve_of(locus).is_some_and(passes)
                });
                let shown = near.iter().find(|near| self.before.shows(near.feature, near.face));
                sides[index].continued[end] = shown
                    .and_then(|near| old.curve_of(&near.was).zip(new.curve_of(&near.is)))
                    .map(|(was, is)| MovedCurve::new(was, is));
            }
        }
        Some(sides)
    }
}

/// Keeps each round tangent to, and each chamfer at its size on, the two surfaces that it joins.
fn carry_blends(sides: &mut [MovedSide]) {
    let count = sides.len();
    for index in 0..count {
        let side = &sides[index];
        let first = side.continued[0].unwrap_or(sides[(index + count - 1) % count].curve);
        let second = side.continued[1].unwrap_or(sides[(index + 1) % count].curve);
        if side.shows
            && (first.has_moved() || second.has_moved())
            && let Some(curve) = blend_between(side, [first, second])
        {
            sides[index].curve.is = curve;
        }
    }
}

/// Where a side goes, if it is a round or a chamfer between two curves.
fn blend_between(side: &MovedSide, [first, second]: [MovedCurve; 2]) -> Option<SideCurve> {
    let Segment { from, to, .. } = side.segment;
    match side.curve.was {
        SideCurve::Circle { centre, radius } => {
            let path = |joined: MovedCurve| {
                let height = joined.was.distance(centre);
                ((height.abs() - radius).abs() < COINCIDENT).then(|| joined.is.offset(height))
            };
            let centre = path(first)?.crossing(&path(second)?, centre)?;
            Some(SideCurve::Circle { centre, radius })
        }
        SideCurve::Line { point, along } => {
            let edge = first.was.crossing(&second.was, from)?;
            let is_square = first.was.normal(from).dot(second.was.normal(to)).abs() < COINCIDENT;
            let is_even = (edge.distance(from) - edge.distance(to)).abs() < COINCIDENT;
            let shift = first.is.crossing(&second.is, edge)? - edge;
            (is_square && is_even).then_some(SideCurve::Line { point: point + shift, along })
        }
    }
}

/// The corners of a loop whose sides that show are on their final curves.
fn corners_of(sides: &mut [MovedSide]) -> Option<Vec<Corner>> {
    let count = sides.len();

    // Where the product's surface runs on into another feature, the two decide the corner.
    let mut points: Vec<Option<Vec2>> = vec![None; count];
    for (index, side) in sides.iter().enumerate() {
        for (end, old) in [side.segment.from, side.segment.to].into_iter().enumerate() {
            let next =
                side.continued[end].filter(|next| next.has_moved() || side.curve.has_moved());
            let point = next.and_then(|next| side.curve.is.crossing(&next.is, old));
            points[(index + end) % count] = point.or(points[(index + end) % count]);
        }
    }

    // A hidden side passes through such corners, and keeps its direction or its centre if it can.
    for (index, side) in sides.iter_mut().enumerate().filter(|(_, side)| !side.shows) {
        side.curve.is = match (points[index], points[(index + 1) % count], side.curve.is) {
            (Some(point), Some(end), SideCurve::Line { .. }) => {
                SideCurve::Line { point, along: (end - point).try_normalize()? }
            }
            (Some(point), _, curve) | (_, Some(point), curve) => {
                curve.offset(curve.distance(point))
            }
            (None, None, curve) => curve,
        };
    }

    // The other corners are where neighbouring sides meet.
    let mut found = Vec::new();
    for (index, side) in sides.iter().enumerate() {
        let (previous, own) = (sides[(index + count - 1) % count].curve, side.curve);
        let old = side.segment.from;
        let point = match points[index] {
            Some(point) => point,
            None if !previous.has_moved() && !own.has_moved() => old,
            None if own.is.is_same(&previous.is, COINCIDENT) => own.is.carry(&own.was, old),
            None => own.is.crossing(&previous.is, old)?,
        };
        found.push(if point.distance(old) < tolerance::ROUNDING { old } else { point.map(tidy) });
    }

    let corner = |(index, side): (usize, &MovedSide)| {
        let (from, to, old) = (found[index], found[(index + 1) % count], side.segment);
        let bulge = match side.curve.is {
            _ if from == old.from && to == old.to && !side.curve.has_moved() => old.bulge,
            SideCurve::Line { .. } => ((to - from).dot(old.to - old.from) > 0.0).then_some(0.0)?,
            SideCurve::Circle { centre, .. } => {
                let sense = old.bulge.signum();
                let sweep = sense * (sense * (from - centre).angle_to(to - centre)).rem_euclid(TAU);
                // An arc whose ends have passed each other would run the long way round.
                ((sweep - old.sweep()).abs() < PI).then_some(tidy((sweep / 4.0).tan()))?
            }
        };
        Some(Corner { point: from, bulge })
    };
    sides.iter().enumerate().map(corner).collect()
}
