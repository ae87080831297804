//! Measures by how much a constraint fails to hold.

use crate::feature::locus::{ARM, Gaps, Locus, LocusKind};
use crate::feature::model::{Constraint, Element, Model, Relation};
use crate::feature::violation::{Kind, Refusal, Violation, length_limit, number};
use crate::geometry::{Vec3, tolerance};
use crate::ordering::Orderable;

impl Element {
    pub fn text(&self, model: &Model) -> String {
        let names: Vec<_> = self.0.iter().map(|datum| model.datum_name(datum)).collect();
        if names.len() == 1 { names.concat() } else { format!("{{ {} }}", names.join(", ")) }
    }

    /// The element as a plane, an axis or a point.
    pub fn locus(&self, model: &Model) -> Result<Locus, Refusal> {
        let loci = self.0.iter().map(|datum| model.require(datum.feature)?.locus(&datum.element));
        let mut loci = loci.collect::<Result<Vec<_>, _>>()?;
        loci.order_by_key(|locus| !locus.is_plane());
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
        let a = a.locus(model)?;
        let b = b.locus(model)?;
        Ok(Some(if (b.kind as u8) > a.kind as u8 { [b, a] } else { [a, b] }))
    }

    /// The side of its plane that the other element is on now; on the plane counts as inside.
    pub fn present_side(&self, model: &Model) -> Result<f64, Refusal> {
        let outside = |[a, b]: [Locus; 2]| (b.point - a.point).dot(a.direction) > tolerance::LENGTH;
        Ok(if self.loci(model)?.is_some_and(outside) { 1.0 } else { -1.0 })
    }

    /// Appends lengths that are all zero when the constraint holds.
    pub fn gaps(&self, model: &Model, gaps: &mut Gaps) -> Result<(), Refusal> {
        use LocusKind::{Axis, Plane, Point};
        let value = self.value.as_ref().map_or(Ok(0.0), |value| value.eval(model))?;
        if self.relation == Relation::Distance && value.abs() > tolerance::LARGEST_LENGTH {
            let message = format!("{} is beyond {}", self.text(model), length_limit());
            return Err(Violation::new(Kind::Parameter, message)
                .advise("give a shorter distance")
                .into());
        }
        let Some([a, b]) = self.loci(model)? else { return Ok(()) };
        let apart = b.point - a.point;
        let cross = a.direction.cross(b.direction);
        let dot = a.direction.dot(b.direction);
        // A line is parallel to a plane when it is square to the plane's normal.
        let mixed = a.kind != b.kind;
        let direction = |gaps: &mut Gaps, square: bool| match square {
            true => gaps.push(dot * ARM),
            false => gaps.extend((cross * ARM).to_array()),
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

    /// Whether it holds, or as a range is met, with all that it refers to still there.
    pub fn is_kept(&self, model: &Model) -> bool {
        self.holds(model) == Ok(true) && self.is_in_range(model) == Ok(true)
    }

    /// Whether its value is within its limits, if it has any.
    pub fn is_in_range(&self, model: &Model) -> Result<bool, Refusal> {
        let Some(formula) = &self.value else { return Ok(true) };
        let value = formula.eval(model)?;
        let [min, max] = self.limits;
        Ok(min.is_none_or(|min| value >= min - tolerance::LENGTH)
            && max.is_none_or(|max| value <= max + tolerance::LENGTH))
    }

    pub fn holds(&self, model: &Model) -> Result<bool, Refusal> {
        let mut gaps = Gaps::new();
        self.gaps(model, &mut gaps)?;
        Ok(gaps.iter().all(|gap| gap.abs() <= tolerance::SOLVED))
    }
}
