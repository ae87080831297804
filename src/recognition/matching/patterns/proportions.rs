//! Lengths between a class's faces that follow from each other, although each varies.
//!
//! The holes of a bolt circle may be any distance apart, so no [`Invariants`](super::invariants)
//! tell one order of them from another. But the first two fix all the other distances. In general,
//! each length is measured on many instances, which makes it a vector. If that vector is a linear
//! combination of those of earlier lengths, the length on the product must be the same combination
//! of theirs. Gram–Schmidt orthogonalisation finds the combinations one length at a time.

use std::cell::OnceCell;

use super::limits::{DEPENDENT, INDEPENDENT, MOST_INDEPENDENT, PROBES};
use crate::feature::{Locus, LocusKind};
use crate::geometry::{parallel, perpendicular, tolerance};

/// One length, on each of the instances that are measured.
type Measurements = [f64; PROBES];

/// The lengths of a pattern, worked out as they are asked for.
pub struct LengthTable {
    /// For each face, its locus in each instance. Empty if those do not stand for all instances.
    loci: Vec<Vec<Locus>>,
    lengths: Vec<OnceCell<Option<Box<Measurements>>>>,
}

impl LengthTable {
    pub fn new(loci: Vec<Vec<Locus>>) -> Self {
        Self { lengths: vec![OnceCell::new(); loci.len().pow(2)], loci }
    }

    /// The length between two faces, if all instances have one; for a face and itself, its radius.
    fn length(&self, first: usize, second: usize) -> Option<&Measurements> {
        let measure = || {
            let mut all = Box::new([0.0; PROBES]);
            for (probe, value) in all.iter_mut().enumerate() {
                let a = self.loci[first].get(probe)?;
                let b = self.loci[second].get(probe)?;
                let length = if first == second { radius(a) } else { separation(a, b) };
                *value = length.filter(|length| length.value.is_finite())?.value;
            }
            Some(all)
        };
        self.lengths[first * self.loci.len() + second].get_or_init(measure).as_deref()
    }
}

/// A length, and how much it changes if its faces move by one unit.
struct MeasuredLength {
    value: f64,
    sensitivity: f64,
}

fn radius(locus: &Locus) -> Option<MeasuredLength> {
    let is_round = matches!(locus.kind, LocusKind::Cylinder | LocusKind::Sphere | LocusKind::Torus);
    is_round.then_some(MeasuredLength { value: locus.sizes[0], sensitivity: 1.0 })
}

/// The height of a parallel plane, an axis or a centre above a plane; or the square of the distance
/// between axes and centres, since squares add up across a grid.
fn separation(a: &Locus, b: &Locus) -> Option<MeasuredLength> {
    let apart = b.point - a.point;
    let aligned = parallel(a.direction, b.direction, tolerance::CREASE);
    if a.is_plane() {
        let has_height = match b.kind {
            LocusKind::Plane => aligned,
            LocusKind::Cylinder => perpendicular(a.direction, b.direction, tolerance::CREASE),
            _ => true,
        };
        // An error in the normal grows with the distance at which the height is taken.
        let sensitivity = 1.0 + apart.length();
        return has_height.then(|| MeasuredLength { value: apart.dot(a.direction), sensitivity });
    }
    let distance = match (a.kind.has_axis(), b.kind.has_axis()) {
        _ if b.is_plane() => return separation(b, a),
        (true, true) if !aligned => return None,
        (true, _) => apart.cross(a.direction).length(),
        (false, true) => apart.cross(b.direction).length(),
        (false, false) => apart.length(),
    };
    let sensitivity = (1.0 + 2.0 * distance) * (1.0 + apart.length());
    Some(MeasuredLength { value: distance * distance, sensitivity })
}

/// A combination of lengths: its measurements, its value on the product, and the error of that.
struct Combination {
    measurements: Measurements,
    found: f64,
    error: f64,
}

fn dot(a: &Measurements, b: &Measurements) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What the faces that are matched so far say about the lengths of an instance.
pub struct Proportions<'a> {
    table: &'a LengthTable,
    /// How far a face may be from its true place.
    within: f64,
    /// Orthonormal. The first is the constant, so that fixed lengths count too.
    basis: Vec<Combination>,
}

impl<'a> Proportions<'a> {
    pub fn new(table: &'a LengthTable, within: f64) -> Self {
        let unit = (PROBES as f64).sqrt().recip();
        let constant = Combination { measurements: [unit; PROBES], found: unit, error: 0.0 };
        Self { table, within, basis: vec![constant] }
    }

    /// A mark for [`Self::rewind`].
    pub fn mark(&self) -> usize {
        self.basis.len()
    }

    /// Forgets what was admitted since a mark.
    pub fn rewind(&mut self, mark: usize) {
        self.basis.truncate(mark);
    }

    /// Whether a face of the class can lie on a locus, given the `earlier` ones. It notes the new
    /// lengths either way, so the caller must rewind.
    pub fn admits(
        &mut self,
        (face, locus): (usize, Locus),
        mut earlier: impl Iterator<Item = (usize, Locus)>,
    ) -> bool {
        self.admits_length(face, face, radius(&locus))
            && earlier.all(|(other, its)| self.admits_length(other, face, separation(&its, &locus)))
    }

    fn admits_length(
        &mut self,
        first: usize,
        second: usize,
        found: Option<MeasuredLength>,
    ) -> bool {
        let Some(found) = found else { return true };
        let Some(&measurements) = self.table.length(first, second) else { return true };
        let size = dot(&measurements, &measurements).sqrt().max(1.0);
        let mut rest = Combination {
            measurements,
            found: found.value,
            error: found.sensitivity * self.within,
        };
        for known in &self.basis {
            let share = dot(&rest.measurements, &known.measurements);
            for (own, its) in rest.measurements.iter_mut().zip(&known.measurements) {
                *own -= share * its;
            }
            rest.found -= share * known.found;
            rest.error += share.abs() * known.error;
        }
        let left = dot(&rest.measurements, &rest.measurements).sqrt();
        if left < DEPENDENT * size {
            return rest.found.abs() <= rest.error;
        }
        if left > INDEPENDENT * size && self.basis.len() < MOST_INDEPENDENT {
            self.basis.push(Combination {
                measurements: rest.measurements.map(|value| value / left),
                found: rest.found / left,
                error: rest.error / left,
            });
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Vec3;

    fn hole(x: f64) -> Locus {
        Locus { sizes: [2.0, 0.0], ..Locus::new(LocusKind::Cylinder, Vec3::X * x, Vec3::Z) }
    }

    #[test]
    fn two_holes_of_an_even_row_fix_the_third() {
        let row = |place: f64| Vec::from_iter((0..PROBES).map(|i| hole(place * (9.0 + i as f64))));
        let table = LengthTable::new(vec![row(0.0), row(1.0), row(2.0)]);
        let fits = |third: f64| {
            let holes = [(0, hole(0.0)), (1, hole(70.0)), (2, hole(third))];
            let mut known = Proportions::new(&table, 1e-6);
            (0..3).all(|next| known.admits(holes[next], holes[..next].iter().copied()))
        };
        assert!(fits(140.0));
        assert!(!fits(141.0) && !fits(-140.0));
    }
}
