//! What no rigid motion changes about two or three faces. A match must keep those that are the
//! same in every instance of a class.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::feature::{Form, Locus, LocusKind};
use crate::geometry::{Vec3, parallel, perpendicular, tolerance};

/// The numbers that relate two faces. Each is `None` where it has no meaning.
#[derive(Clone, Copy, Default)]
pub struct Invariants {
    /// The cosine between their directions; without its sign, unless both [`is_directed`].
    pub cosine: Option<f64>,
    /// The difference of their radii.
    size_difference: Option<f64>,
    /// The gap between two planes that face one way, a plane and a cylinder, or two parallel axes.
    gap: Option<f64>,
    /// How far a cylinder's axis is in front of a plane.
    axis_height: Option<f64>,
}

/// Whether a face's direction is more than a line, which can be followed either way.
pub fn is_directed(kind: LocusKind) -> bool {
    matches!(kind, LocusKind::Plane | LocusKind::Cone)
}

/// Whether a measured value is as wanted, if anything is wanted.
pub fn agrees(wanted: Option<f64>, found: Option<f64>, within: f64) -> bool {
    wanted.is_none_or(|wanted| found.is_some_and(|found| (wanted - found).abs() <= within))
}

impl Invariants {
    pub fn of(a: &Locus, b: &Locus) -> Self {
        let cosine = a.direction.dot(b.direction);
        let apart = b.point - a.point;
        let aligned = parallel(a.direction, b.direction, tolerance::CREASE);
        let mut all = Self::default();
        if a.kind != LocusKind::Sphere && b.kind != LocusKind::Sphere {
            let signed = is_directed(a.kind) && is_directed(b.kind);
            all.cosine = Some(if signed { cosine } else { cosine.abs() });
        }
        match (a.kind, b.kind) {
            (LocusKind::Plane, LocusKind::Plane) => {
                all.gap = (aligned && cosine > 0.0).then(|| apart.dot(a.direction));
            }
            (LocusKind::Plane, LocusKind::Cylinder)
                if perpendicular(a.direction, b.direction, tolerance::CREASE) =>
            {
                let height = apart.dot(a.direction);
                all.axis_height = Some(height);
                all.gap = Some(height.abs() - b.sizes[0]);
            }
            (LocusKind::Cylinder, LocusKind::Plane) => return Self::of(b, a),
            (one, other) if one.has_axis() && other.has_axis() => {
                all.size_difference = (one == other).then(|| a.sizes[0] - b.sizes[0]);
                all.gap = aligned.then(|| apart.cross(a.direction).length());
            }
            _ => {}
        }
        all
    }

    /// Whether two round faces with parallel axes have one axis.
    pub fn is_coaxial(&self) -> bool {
        self.gap.is_some_and(|gap| gap.abs() < tolerance::LENGTH)
    }

    /// Whether `found` has each of the lengths that these have.
    pub fn lengths_agree(&self, found: &Self, within: f64) -> bool {
        agrees(self.size_difference, found.size_difference, within)
            && agrees(self.gap, found.gap, within)
            && agrees(self.axis_height, found.axis_height, within)
    }
}

/// The value that all have, if there is one.
pub fn constant(mut values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let first = values.next()?.filter(|first| first.is_finite())?;
    let is_same = |value: f64| (value - first).abs() < tolerance::LENGTH;
    values.all(|value| value.is_some_and(is_same)).then_some(first)
}

/// How a second face of a class is related to a first.
#[derive(Clone, Copy, Default)]
pub struct PairRelation {
    /// The invariants that are the same in all instances.
    pub fixed: Invariants,
    /// The first is a plane, and the second is wholly behind it.
    pub behind: bool,
    /// The first is a plane, and the second extends to it.
    pub reaches: bool,
    /// The angle between them passes through zero or half a turn, as that of a sector's sides does.
    pub may_align: bool,
}

impl PairRelation {
    /// The relation that holds in some example instances.
    pub fn in_examples(forms: &[Rc<Form>], first: usize, second: usize) -> Self {
        let measured: SmallVec<[Invariants; 8]> = (forms.iter())
            .map(|form| Invariants::of(&form.faces[first].locus, &form.faces[second].locus))
            .collect();
        let fixed = Invariants {
            cosine: constant(measured.iter().map(|one| one.cosine)),
            size_difference: constant(measured.iter().map(|one| one.size_difference)),
            gap: constant(measured.iter().map(|one| one.gap)),
            axis_height: constant(measured.iter().map(|one| one.axis_height)),
        };
        let hinge = |form: &Rc<Form>| {
            form.faces[first].locus.direction.cross(form.faces[second].locus.direction)
        };
        let may_align = forms.iter().any(|form| hinge(form).dot(hinge(&forms[0])) < 0.0);
        let mut relation = Self { fixed, behind: false, reaches: false, may_align };
        if forms[0].faces[first].locus.is_plane() {
            let margin = tolerance::SMALLEST_LENGTH;
            relation.behind = true;
            for form in forms.iter().filter(|form| form.patches(second).next().is_some()) {
                let plane = form.faces[first].locus;
                let [low, high] =
                    form.extent(second, plane.direction).map(|end| end - plane.offset());
                relation.behind &= low < -margin && high < margin;
                relation.reaches |= low < -margin && high > -margin;
            }
        }
        relation
    }
}

/// The sign of a triple product, or 0 if it is `within` a margin of zero. A mirror changes it.
pub fn handedness([a, b, c]: [Vec3; 3], within: f64) -> i8 {
    let product = a.cross(b).dot(c);
    i8::from(product > within) - i8::from(product < -within)
}
