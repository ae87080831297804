//! What can be asked of a face or a reference element, and the gaps by which it falls short.

use crate::feature::locus::{Gaps, Locus, LocusKind};
use crate::geometry::Vec3;

/// What is asked of one element.
#[derive(Clone, Copy)]
pub enum Want {
    /// That it has this direction.
    Along(Vec3),
    /// That it lies on this locus, given that its direction is right.
    On(Locus),
    /// That it lies on this locus and has its direction.
    Coincident(Locus),
    /// That its point is at an offset along a direction. In a step by priority, it yields to the
    /// goals before it.
    At(Vec3, f64),
}

/// An element, such as the number of a face, and what is asked of it.
pub type Goal<Element = usize> = (Element, Want);

/// Appends the two components of `vector` across `axis`.
fn push_across(vector: Vec3, axis: Vec3, scale: f64, gaps: &mut Gaps) {
    let (u, v) = axis.any_orthonormal_pair();
    gaps.push(vector.dot(u) * scale);
    gaps.push(vector.dot(v) * scale);
}

impl Want {
    /// Appends numbers that are all zero when an element at `locus` is as wanted.
    pub(super) fn gaps(&self, locus: &Locus, gaps: &mut Gaps) {
        match self {
            // The stereographic projection is zero for the right direction and no other.
            Self::Along(wanted) => {
                let scale = 2.0 / (1.0 + locus.direction.dot(*wanted));
                push_across(locus.direction, *wanted, scale, gaps);
            }
            Self::On(wanted) => {
                let apart = locus.point - wanted.point;
                match locus.kind {
                    LocusKind::Plane => return gaps.push(apart.dot(locus.direction)),
                    LocusKind::Cylinder => {
                        let off_axis = apart.reject_from_normalized(locus.direction);
                        push_across(off_axis, wanted.direction, 1.0, gaps);
                    }
                    _ => gaps.extend(apart.to_array()),
                }
                gaps.push(locus.sizes[0] - wanted.sizes[0]);
                if locus.kind == LocusKind::Torus {
                    gaps.push(locus.sizes[1] - wanted.sizes[1]);
                }
            }
            Self::Coincident(wanted) => locus.gaps(wanted, gaps),
            Self::At(direction, offset) => gaps.push(locus.point.dot(*direction) - offset),
        }
    }

    /// Whether a solution by priority must meet it.
    pub(super) fn is_required(&self) -> bool {
        !matches!(self, Self::At(..))
    }
}
