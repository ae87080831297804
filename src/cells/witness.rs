//! Whether some region has given owners, without assembling any face.
//!
//! A region is bounded by edges, unless a whole sphere or torus bounds it. So it is enough to look
//! into the wedges round every edge, and at both sides of each face that has none.

use super::audit::{self, Audit};
use super::network::{self, CurvePiece};
use super::operands::{OperandFaceId, Operands, clip_box};
use super::partition::Scope;
use super::radial::RadialOrder;
use super::shape::{Shape, hull};
use super::stopping::until_stopped;
use crate::geometry::tolerance::ATTEMPTS;
use crate::geometry::{Bounds, Vec3};
use crate::interrupt;

/// A point on the boundary of some region whose owners pass the test. If work is stopped, the
/// answer is some point: nothing is ever proved by a search that did not end.
pub fn witness(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
) -> Option<Vec3> {
    witness_where(shapes, within, test, &|_| true)
}

/// Like [`witness`], but passes over the points of edges that do not `count`. Every edge of every
/// such region is offered.
pub fn witness_where(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
    count: &dyn Fn(Vec3) -> bool,
) -> Option<Vec3> {
    search(shapes, within, test, count, Audit::Skip)
}

/// Like [`witness_where`], but where it finds nothing the [`audit`] must agree: for a proof that reaches
/// the user.
pub(super) fn witness_audited(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
    count: &dyn Fn(Vec3) -> bool,
) -> Option<Vec3> {
    search(shapes, within, test, count, Audit::Run)
}

fn search(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
    count: &dyn Fn(Vec3) -> bool,
    audit: Audit,
) -> Option<Vec3> {
    if (Scope { within, by_face: false }).excludes(shapes) {
        let empty_space = within.filter(|within| !within.is_empty() && test(&[]));
        return empty_space.map(|within| within.centre());
    }
    let clip = clip_box(shapes, within, ATTEMPTS[0].tolerance);
    let operands = Operands::new(shapes, clip.as_ref(), ATTEMPTS[0]);
    let network = network::build(&operands);
    let mut radial = RadialOrder::default();
    let mut has_such_wedge = |radial: &mut RadialOrder| {
        (0..radial.fins.len()).any(|wedge| radial.owners(&operands, wedge).is_some_and(&mut *test))
    };
    for piece in until_stopped(CurvePiece::all(&network)) {
        if radial.look(&network, &piece).is_some()
            && has_such_wedge(&mut radial)
            && count(piece.point)
        {
            return Some(piece.point);
        }
    }
    for face in OperandFaceId::all(operands.faces().len()) {
        if operands[face].trimmed.loops.is_empty()
            && let Some(point) = operands.point_on_closed_surface(face)
            && radial.look_across(&operands, face, point).is_some()
            && has_such_wedge(&mut radial)
        {
            return Some(point);
        }
    }
    let missed = if audit == Audit::Run { audit::witness(&operands, test) } else { None };
    missed.or_else(|| interrupt::check().err().map(|_| hull(shapes).centre()))
}
