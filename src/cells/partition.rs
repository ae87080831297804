//! Dividing space into cells, attempt after attempt, and editing a given solid locally.

use super::audit::{self, Audit};
use super::complex::Complex;
use super::error::CellError;
use super::limits::COARSEST_TOLERANCE;
use super::operands::{Operands, clip_box};
use super::shape::{Shape, hull};
use super::{faces, network, regions, simplify};
use crate::geometry::tolerance::{ATTEMPTS, Attempt};
use crate::geometry::{Bounds, Shell, Vec3};
use crate::interrupt;

#[derive(Clone, Copy, Debug, Default)]
pub struct Scope {
    /// Only what is in this box, and a little round it, is looked at.
    pub within: Option<Bounds>,
    /// Whether cell faces are also split where their owners change.
    pub by_face: bool,
}

impl Scope {
    /// Whether it leaves nothing of any shape.
    pub(super) fn excludes(&self, shapes: &[&Shape]) -> bool {
        self.within.is_some_and(|within| {
            within.is_empty() || !shapes.iter().any(|shape| shape.bounds().overlaps(&within))
        })
    }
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

/// Like [`partition_leniently`], but with no second attempt, for when that would take too long.
pub fn partition_once(
    shapes: &[&Shape],
    label: &mut dyn FnMut(&[u32]) -> u32,
) -> (Complex, Vec<CellError>) {
    try_partition(shapes, Scope::default(), label, ATTEMPTS[0], Audit::Skip)
}

/// Like [`partition`] of all space, for a label that also depends on the place. It is given a point
/// `probe` inside the region, must change only across the shapes' faces, and is 0 far away.
pub fn partition_by_place(
    shapes: &[&Shape],
    probe: f64,
    label: &mut dyn FnMut(&[u32], Vec3) -> u32,
) -> Result<Complex, CellError> {
    let mut try_partition = |attempt: Attempt| {
        let operands = Operands::new(shapes, None, attempt);
        let network = network::build(&operands);
        let mut faces = faces::assemble(&network, false, 0, probe, label);
        interrupt::check()?;
        simplify::simplify(&mut faces.shell);
        let (complex, flaws) = regions::gather_cells(faces, 0);
        flaws.first().map_or(Ok(complex), |&flaw| Err(flaw))
    };
    // With a tolerance beyond the probe, the point need not be in its wedge.
    let mut finer = later_attempts(shapes).filter(|attempt| attempt.tolerance < probe / 4.0);
    try_partition(ATTEMPTS[0])
        .or_else(|flaw| finer.find_map(|next| try_partition(next).ok()).ok_or(flaw))
}

/// The first attempt that has no flaw, or else the one with the fewest.
fn best_attempt(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
    audit: Audit,
) -> (Complex, Vec<CellError>) {
    let shapes = if scope.excludes(shapes) { &[] } else { shapes };
    let (mut best, mut flaws) = try_partition(shapes, scope, label, ATTEMPTS[0], audit);
    for attempt in later_attempts(shapes) {
        if flaws.is_empty() {
            break;
        }
        let (next, next_flaws) = try_partition(shapes, scope, label, attempt, audit);
        if next_flaws.len() < flaws.len() || interrupt::check().is_err() {
            best = next;
            flaws = next_flaws;
        }
    }
    (best, flaws)
}

fn later_attempts(shapes: &[&Shape]) -> impl Iterator<Item = Attempt> {
    let coarsest = COARSEST_TOLERANCE * hull(shapes).diagonal();
    let fine = ATTEMPTS[1..].iter().filter(move |attempt| attempt.tolerance < coarsest);
    fine.copied().take_while(|_| interrupt::check().is_ok())
}

/// All the kernel's steps, once.
fn try_partition(
    shapes: &[&Shape],
    scope: Scope,
    label: &mut dyn FnMut(&[u32]) -> u32,
    attempt: Attempt,
    audit: Audit,
) -> (Complex, Vec<CellError>) {
    let clip = clip_box(shapes, scope.within, attempt.tolerance);
    let operands = Operands::new(shapes, clip.as_ref(), attempt);
    let network = network::build(&operands);
    let outside = label(&[]);
    let label = &mut |owners: &[u32], _| label(owners);
    let mut faces = faces::assemble(&network, scope.by_face, outside, 0.0, label);
    if interrupt::check().is_ok() {
        simplify::simplify(&mut faces.shell);
    }
    if audit == Audit::Run && faces.flaws.is_empty() {
        faces.flaws.extend(audit::check_result(&operands, &mut faces.shell, label).err());
    }
    regions::gather_cells(faces, outside)
}

/// The first shape, which is one solid body, after a change inside the `changed` shapes. `material`
/// is asked about the region that lies in just the given shapes, beside a point. The faces and edges
/// that the change does not reach are carried over as they are.
pub fn edit_locally(
    shapes: &[&Shape],
    changed: &[&Shape],
    material: &dyn Fn(&[u32], Vec3) -> bool,
) -> Result<Shell, CellError> {
    // The box reaches the solid's own, since the solid must be among the operands.
    let solid = hull(&shapes[..1]);
    let within = hull(changed);
    let within = within.with(within.centre().clamp(solid.min, solid.max));
    let may_change =
        |point, vagueness: f64| changed.iter().any(|shape| shape.is_near(point, 4.0 * vagueness));
    let try_edit = |attempt: Attempt| {
        let clip = clip_box(shapes, Some(within), attempt.tolerance);
        let operands = Operands::new(shapes, clip.as_ref(), attempt);
        interrupt::check()?;
        let label = &mut |list: &[u32], at| material(list, at).into();
        let mut shell = faces::edit_locally(&network::build(&operands), &may_change, label)?;
        audit::check_result(&operands, &mut shell, label)?;
        Ok(shell)
    };
    let edited = try_edit(ATTEMPTS[0])
        .or_else(|flaw| later_attempts(shapes).find_map(|next| try_edit(next).ok()).ok_or(flaw));
    interrupt::check()?;
    edited
}
