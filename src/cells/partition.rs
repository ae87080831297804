//! The questions that can be asked of a set of shapes.

use super::network::Network;
use super::operands::{Operands, clip_box};
use super::radial::RadialOrder;
use super::stopping::until_stopped;
use super::{Complex, Shape, audit, faces, regions, simplify};
use crate::geometry::{Bounds, Shell, Vec3, tolerance};
use crate::interrupt::{self, Interrupted};

#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// Only what is in this box, and a little round it, is looked at.
    pub within: Option<Bounds>,
    /// Whether cell faces are also split where their owners change.
    pub by_face: bool,
}

/// A place at which the faces could not be made to fit together.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum CellError {
    #[error("the faces that meet near ({:.4}, {:.4}, {:.4}) are too nearly tangent to be told apart", at.x, at.y, at.z)]
    Tangled { at: Vec3 },
    #[error("the edges of a face do not close near ({:.4}, {:.4}, {:.4}), where faces almost touch", at.x, at.y, at.z)]
    OpenFace { at: Vec3 },
    #[error("the faces near ({:.4}, {:.4}, {:.4}) do not enclose a cell", at.x, at.y, at.z)]
    OpenCell { at: Vec3 },
    #[error("two faces cross at ({:.4}, {:.4}, {:.4}), but their edge could not be followed", at.x, at.y, at.z)]
    Missed { at: Vec3 },
    #[error("the face at ({:.4}, {:.4}, {:.4}) does not lie between material and air", at.x, at.y, at.z)]
    Misplaced { at: Vec3 },
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

/// Whether a result is checked by the [`audit`], which about doubles the work on curved faces.
#[derive(Clone, Copy, PartialEq)]
enum Audit {
    Skip,
    Run,
}

/// Whether the scope leaves nothing of any shape.
fn is_void(shapes: &[&Shape], within: Option<Bounds>) -> bool {
    within.is_some_and(|within| {
        within.is_empty() || !shapes.iter().any(|shape| shape.bounds().overlaps(&within))
    })
}

fn attempt(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
    tolerance: (f64, f64),
    audit: Audit,
) -> (Complex, Vec<CellError>) {
    let clip = clip_box(shapes, scope.within, tolerance.0);
    let operands = Operands::new(shapes, clip.as_ref(), tolerance);
    let (network, outside) = (Network::new(&operands), label(&[]));
    let mut draft = faces::draft(&network, scope.by_face, outside, &mut |owners, _| label(owners));
    if interrupt::check().is_ok() {
        simplify::simplify(&mut draft.shell);
    }
    if audit == Audit::Run && draft.flaws.is_empty() {
        let checked =
            audit::check_edges(&operands, &mut draft.shell, &mut |owners, _| label(owners));
        draft.flaws.extend(checked.err());
    }
    regions::complex(draft, outside)
}

fn hull(shapes: &[&Shape]) -> Bounds {
    shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()))
}

/// A tolerance must stay far below the size of what it is to tell apart.
fn later_attempts(shapes: &[&Shape]) -> impl Iterator<Item = (f64, f64)> {
    let size = hull(shapes).diagonal();
    let fine = tolerance::ATTEMPTS[1..].iter().filter(move |tolerance| tolerance.0 < 1e-3 * size);
    fine.copied().take_while(|_| interrupt::check().is_ok())
}

/// Divides space into cells. `label` names the region that lies in just the given shapes, whose
/// indices ascend; neighbouring regions with one label are one cell.
pub fn partition(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
) -> Result<Complex, CellError> {
    let (complex, flaws) = partition_leniently(shapes, scope, label);
    flaws.first().map_or(Ok(complex), |&flaw| Err(flaw))
}

/// Like [`partition`] of all space, and checked by the [`audit`]: for a solid that reaches the user.
pub(super) fn partition_audited(
    shapes: &[&Shape],
    label: &mut dyn FnMut(&[u32]) -> u32,
) -> Result<Complex, CellError> {
    let (complex, flaws) = best_attempt(shapes, Scope::default(), label, Audit::Run);
    flaws.first().map_or(Ok(complex), |&flaw| Err(flaw))
}

/// Like [`partition`], but gives whatever could be assembled, with the flaws. At a flaw a straight
/// edge stands in for a missing one, or a face is left out, so the cells there are only rough.
pub fn partition_leniently(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
) -> (Complex, Vec<CellError>) {
    best_attempt(shapes, scope, label, Audit::Skip)
}

/// The first attempt that has no flaw, or else the one with the fewest.
fn best_attempt(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
    audit: Audit,
) -> (Complex, Vec<CellError>) {
    let shapes = if is_void(shapes, scope.within) { &[] } else { shapes };
    let mut best = attempt(shapes, scope, label, tolerance::ATTEMPTS[0], audit);
    for tolerance in later_attempts(shapes) {
        if best.1.is_empty() {
            break;
        }
        let next = attempt(shapes, scope, label, tolerance, audit);
        if next.1.len() < best.1.len() || interrupt::check().is_err() {
            best = next;
        }
    }
    best
}

/// Like [`partition_leniently`], but with no second attempt, for when that would take too long.
pub fn partition_once(
    shapes: &[&Shape],
    label: &mut dyn FnMut(&[u32]) -> u32,
) -> (Complex, Vec<CellError>) {
    attempt(shapes, Scope::default(), label, tolerance::ATTEMPTS[0], Audit::Skip)
}

/// The first shape, which is one solid body, after a change inside the `changed` shapes. `material`
/// is asked about the region that lies in just the given shapes, beside a point. The faces and edges
/// that the change does not reach are carried over as they are.
pub fn edit_locally(
    shapes: &[&Shape],
    changed: &[&Shape],
    material: &dyn Fn(&[u32], Vec3) -> bool,
) -> Result<Shell, CellError> {
    // The box reaches the solid's own, since the solid must be in the operands.
    let (within, solid) = (hull(changed), hull(&shapes[..1]));
    let within = within.with(within.centre().clamp(solid.min, solid.max));
    let may_change =
        |point, vague: f64| changed.iter().any(|shape| shape.is_near(point, 4.0 * vague));
    let attempt = |tolerance: (f64, f64)| {
        let clip = clip_box(shapes, Some(within), tolerance.0);
        let operands = Operands::new(shapes, clip.as_ref(), tolerance);
        let label = &mut |list: &[u32], at| material(list, at).into();
        let mut shell = faces::edit_locally(&Network::new(&operands), &may_change, label)?;
        audit::check_edges(&operands, &mut shell, label)?;
        Ok(shell)
    };
    let grafted = attempt(tolerance::ATTEMPTS[0])
        .or_else(|flaw| later_attempts(shapes).find_map(|next| attempt(next).ok()).ok_or(flaw));
    interrupt::check()?;
    grafted
}

/// A point on the rim of some region whose owners pass the test. No faces are assembled. If work is
/// stopped, the answer is some point: nothing is ever proved by a search that did not end.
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
    find_witness(shapes, within, test, count, Audit::Skip)
}

/// Like [`witness`], but where it finds nothing the [`audit`] must agree: for a proof that reaches
/// the user.
pub(super) fn witness_audited(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
) -> Option<Vec3> {
    find_witness(shapes, within, test, &|_| true, Audit::Run)
}

fn find_witness(
    shapes: &[&Shape],
    within: Option<Bounds>,
    test: &mut dyn FnMut(&[u32]) -> bool,
    count: &dyn Fn(Vec3) -> bool,
    audit: Audit,
) -> Option<Vec3> {
    if is_void(shapes, within) {
        return within
            .filter(|within| !within.is_empty() && test(&[]))
            .map(|within| within.centre());
    }
    let clip = clip_box(shapes, within, tolerance::LENGTH);
    let operands = Operands::new(shapes, clip.as_ref(), tolerance::ATTEMPTS[0]);
    let (network, mut fan) = (Network::new(&operands), RadialOrder::default());
    let mut passes = |fan: &mut RadialOrder| {
        (0..fan.fins.len()).any(|wedge| fan.owners(&operands, wedge).is_some_and(&mut *test))
    };
    let on_edge = until_stopped(network.segments()).find(|segment| {
        fan.look(&network, segment).is_some() && passes(&mut fan) && count(segment.point)
    });
    let found = on_edge.map(|segment| segment.point).or_else(|| {
        let whole = (0..operands.sheets.len())
            .filter(|&sheet| operands.sheets[sheet].face.loops.is_empty());
        let mut closed =
            whole.filter_map(|sheet| Some((sheet, faces::point_on_closed(&operands, sheet)?)));
        closed
            .find(|&(sheet, point)| {
                fan.look_across(&operands, sheet, point).is_some() && passes(&mut fan)
            })
            .map(|found| found.1)
    });
    found
        .or_else(|| (audit == Audit::Run).then(|| audit::witness(&operands, test))?)
        .or_else(|| interrupt::check().err().map(|_| hull(shapes).centre()))
}
