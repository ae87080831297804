//! Features that lie along the edge between two faces: where they end, and whether they fit.

use std::f64::consts::TAU;

use super::placer::{Demands, Mating, Placer};
use crate::cells::{Nature, Owner};
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Datum, Feature, Source};
use crate::feature::solver::{Pose, Want};
use crate::feature::violation::{Kind, Refusal, Violation, number};
use crate::geometry::intersect::{DistanceField, lies_along, roots};
use crate::geometry::{Curve, Frame, Vec3, tolerance};
use crate::ordering::Orderable;

/// The line between two planes, or the circle between a plane and a cylinder across it.
fn edge_between(a: Locus, b: Locus) -> Option<Curve> {
    let along = a.direction.cross(b.direction);
    let (plane, other) = if a.is_plane() { (a, b) } else { (b, a) };
    match (plane.kind, other.kind) {
        (LocusKind::Plane, LocusKind::Plane) if along.length() > tolerance::CREASE => {
            let towards = b.direction * a.offset() - a.direction * b.offset();
            let origin = towards.cross(along) / along.length_squared();
            Some(Curve::Line { origin, direction: along.normalize() })
        }
        (LocusKind::Plane, LocusKind::Cylinder) if along.length() < tolerance::CREASE => {
            let rise = plane.offset() - other.point.dot(plane.direction);
            let frame = Frame::along(other.point + plane.direction * rise, plane.direction);
            Some(Curve::Circle { frame, radius: other.sizes[0] })
        }
        _ => None,
    }
}

/// A point just beyond each of a feature's two faces, beside a point of their edge.
fn beyond(faces: [Locus; 2], point: Vec3) -> [Vec3; 2] {
    let [a, b] = faces.map(|face| match face.kind {
        LocusKind::Plane => face.direction,
        _ => {
            let out = (point - face.point).reject_from_normalized(face.direction).normalize();
            if face.hollow { -out } else { out }
        }
    });
    [(a, b), (b, a)].map(|(own, other)| {
        point + (own - other.reject_from_normalized(own).normalize_or_zero()) * tolerance::NUDGE
    })
}

/// The stretches of a curve between the places where it passes a surface of one of the owners.
fn stretches(edge: &Curve, range: [f64; 2], owners: &[&Owner]) -> Vec<[f64; 2]> {
    let mut stations = range.to_vec();
    let near = edge.bounds(range).grown(tolerance::NUDGE);
    for part in owners.iter().flat_map(|owner| owner.shape.parts()) {
        let shell = part.body.shell();
        for face in (0..shell.faces.len()).filter(|&face| shell.face_bounds(face).overlaps(&near)) {
            let field = DistanceField::new(&shell.faces[face].surface, None);
            if !lies_along(edge, range, &field, tolerance::NUDGE) {
                let found = roots(edge, range, &field, &near, tolerance::LENGTH);
                stations.extend(found.iter().map(|root| root.t));
            }
        }
    }
    stations.order_by(f64::total_cmp);
    let mut all: Vec<_> = stations.windows(2).map(|pair| [pair[0], pair[1]]).collect();
    all.retain(|&[from, to]| {
        edge.point(from).distance(edge.point(from.midpoint(to))) > 4.0 * tolerance::NUDGE
    });
    all
}

impl Feature {
    /// Whether it lies along an edge, and so depends on all that cuts or covers that edge.
    pub fn is_on_an_edge(&self) -> bool {
        let mut slots = self.placement.attached.iter().map(|a| &self.class.attachments[a.slot]);
        slots.any(|slot| !slot.ends.is_empty())
    }
}

impl<'a> Placer<'a> {
    /// The ends of what earlier features have left of a straight edge. Beyond them, or in a gap,
    /// added material would hang in the air, and a cut would run under what stands there.
    fn free_ends(&self, [a, b]: [&Mating; 2]) -> Result<Option<[Vec3; 2]>, Refusal> {
        let Some(edge) = edge_between(a.target, b.target) else { return Ok(None) };
        let mut range = [0.0, TAU];
        let straight = matches!(edge, Curve::Line { .. });
        if let Curve::Line { direction, .. } = edge {
            let first = self.span(a.datum, direction)?;
            let second = self.span(b.datum, direction)?;
            range = [first[0].max(second[0]), first[1].min(second[1])];
        }
        if !(0.0..tolerance::LARGEST_LENGTH).contains(&(range[1] - range[0])) {
            return Ok(None);
        }
        let mut earlier =
            self.model.layers().near(Some(edge.bounds(range).grown(tolerance::FILE_LENGTH)));
        earlier.retain(|owner| owner.order < self.feature.order && owner.id != self.feature.id);
        let decider =
            |point| earlier.iter().rev().find(|owner| owner.shape.contains(point) == Some(true));
        let beside =
            |&[from, to]: &[f64; 2]| beyond([a.target, b.target], edge.point(from.midpoint(to)));
        let adds = self.feature.nature == Nature::Additive;
        let suits = |point: Vec3| {
            decider(point).is_some_and(|owner| owner.nature == Nature::Additive) == adds
        };
        let is_free = |stretch: &[f64; 2]| beside(stretch).into_iter().all(suits);
        let all = stretches(&edge, range, &earlier);
        // With no edge left at all, validity has the better words.
        let Some((first, last)) = all.iter().position(is_free).zip(all.iter().rposition(is_free))
        else {
            return Ok(None);
        };
        let inner = if straight { &all[first..=last] } else { &all[..] };
        let Some(gap) = inner.iter().find(|stretch| !is_free(stretch)) else {
            return Ok(straight.then(|| [edge.point(all[first][0]), edge.point(all[last][1])]));
        };
        let other = beside(gap).into_iter().filter(|&point| !suits(point)).find_map(decider);
        let cause = other.map(|owner| self.model.name_of(owner.id).to_string());
        let name = &self.feature.name;
        let verb = if adds { "bridge" } else { "undercut" };
        let other = cause.as_deref().unwrap_or("a gap");
        let message = format!("{name} would {verb} {other}, which interrupts its edge");
        let advice =
            cause.as_ref().map_or("choose a whole edge".into(), |c| format!("add it before {c}"));
        Err(Violation { cause, ..Violation::new(Kind::Geometric, message).advise(advice) }.into())
    }

    /// The range of a datum face along a direction.
    fn span(&self, datum: &Datum, direction: Vec3) -> Result<[f64; 2], Refusal> {
        let form = &self.model.require(datum.feature)?.form;
        Ok(form
            .face(&datum.element)
            .map_or([f64::MIN, f64::MAX], |face| form.extent(face, direction)))
    }

    /// Demands that end faces stop where the faces attached to do, unless a length was given.
    pub fn stop_at_ends(
        &self,
        matings: &[Mating<'a>],
        start: &Pose,
        demands: &mut Demands<'a>,
    ) -> Result<(), Refusal> {
        let Feature { class, trace, sources, placement, .. } = self.feature;
        for slot in placement.attached.iter().map(|attached| &class.attachments[attached.slot]) {
            let ends: Vec<_> = slot.ends.iter().filter_map(|end| trace.element(end)).collect();
            let given =
                |i: usize| sources[i] != Source::Default && ends.iter().any(|end| end.uses(i));
            if (0..sources.len()).any(given) {
                continue;
            }
            let pair: Vec<_> = matings.iter().filter(|mating| mating.field == slot.name).collect();
            let free = match pair[..] {
                [a, b] => self.free_ends([a, b])?,
                _ => None,
            };
            for end in ends {
                let direction = start.frame.vector(end.direction.eval(&start.values));
                let mut nearest: Option<(f64, &Mating)> = None;
                for &mating in &pair {
                    let limit = self.span(mating.datum, direction)?[1];
                    nearest = nearest.filter(|known| known.0 <= limit).or(Some((limit, mating)));
                }
                if let Some((limit, mating)) = nearest {
                    let last = free.map(|[a, b]| a.dot(direction).max(b.dot(direction)));
                    let limit =
                        last.filter(|&last| last < limit - tolerance::NUDGE).unwrap_or(limit);
                    demands.push(
                        mating.field,
                        mating.datum,
                        (Some(end), Want::At(direction, limit)),
                    );
                }
            }
        }
        Ok(())
    }

    /// Checks that a feature along an edge stays within the two faces at that edge.
    pub fn check_ends(&self, matings: &[Mating]) -> Result<(), Refusal> {
        let Feature { class, form, name, .. } = self.feature;
        for slot in class.attachments.iter().filter(|slot| !slot.ends.is_empty()) {
            let pair: Vec<_> = matings.iter().filter(|mating| mating.field == slot.name).collect();
            let [a, b] = pair[..] else { continue };
            for (mating, other) in [(a, b), (b, a)] {
                let Some(face) = form.face(mating.element) else { continue };
                let n = mating.target.direction;
                let m = other.target.direction;
                let inwards = match (mating.target.is_plane(), other.target.is_plane()) {
                    (true, true) => n.cross(m).cross(n).normalize_or_zero(),
                    (true, false) => Frame::along(Vec3::ZERO, n).x,
                    (false, _) => n,
                };
                let [low, high] = self.span(mating.datum, inwards)?;
                let [from, to] = form.extent(face, inwards);
                let excess = (low - from).max(to - high);
                if excess > tolerance::LENGTH {
                    let size = (0..class.params.len())
                        .find(|&i| class.params[i].is_symbolic() && !class.params[i].derived);
                    let subject = size.map_or(name.to_string(), |size| self.feature.setting(size));
                    let datum = self.model.datum_name(mating.datum);
                    let message = format!("{subject} reaches {} beyond {datum}", number(excess));
                    let violation = Violation::new(Kind::Geometric, message)
                        .advise("make it smaller than the faces at its edge, and check that the edge bends the right way");
                    return Err(Violation {
                        parameter: size.map(|i| class.params[i].name.clone()),
                        ..violation
                    }
                    .into());
                }
            }
        }
        Ok(())
    }
}
