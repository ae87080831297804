//! Spells a view's operations out as passes over the unexplained faces of one part.

use std::cmp::Reverse;
use std::rc::Rc;

use super::operation::CutOperation;
use crate::geometry::tolerance::FILE_ANGLE;
use crate::geometry::{FaceId, Vec3, parallel};
use crate::ordering::Orderable;
use crate::recognition::profiles::class_kind::ProfileKind;
use crate::recognition::profiles::limits::{MAX_OBLIQUE_DIRECTIONS, OBLIQUE_WALLS};
use crate::recognition::profiles::sweep::motion::Sweep;
use crate::recognition::profiles::sweep::workpiece::Workpiece;

/// A [`CutOperation`], with one direction and one kind of cut if it has a choice of them.
pub enum CutPass {
    Turning,
    Milling(ProfileKind, Rc<Sweep>),
    InnerMilling(Rc<Sweep>),
    Forming,
    Mitring,
    Clearing,
}

/// The passes of some operations, for a part on which some `faces` are unexplained.
pub fn passes(workpiece: &Workpiece, order: &[CutOperation], faces: &[FaceId]) -> Vec<CutPass> {
    let directions = main_directions(workpiece, faces);
    let both_ways = |sweep: &Rc<Sweep>| [sweep.clone(), workpiece.reversed(sweep)];
    let mut passes = Vec::new();
    for operation in order {
        match operation {
            CutOperation::Turning => passes.push(CutPass::Turning),
            CutOperation::Milling => {
                // The kinds that claim most about their ends go first.
                for sweep in &directions {
                    passes.push(CutPass::Milling(ProfileKind::Passage, sweep.clone()));
                    for kind in [ProfileKind::Pocket, ProfileKind::Contour] {
                        passes.extend(both_ways(sweep).map(|sweep| CutPass::Milling(kind, sweep)));
                    }
                }
            }
            CutOperation::InnerMilling => {
                passes.extend(directions.iter().flat_map(both_ways).map(CutPass::InnerMilling));
            }
            CutOperation::Forming => passes.push(CutPass::Forming),
            CutOperation::Mitring => passes.push(CutPass::Mitring),
            CutOperation::Clearing => passes.push(CutPass::Clearing),
        }
    }
    passes
}

/// The extrusions along the reference axes, and along the oblique directions that many walls share.
/// Those with the most walls and floors come first.
fn main_directions(workpiece: &Workpiece, faces: &[FaceId]) -> Vec<Rc<Sweep>> {
    let mut oblique: Vec<(Vec3, usize)> = Vec::new();
    for direction in faces.iter().flat_map(|&face| workpiece.wall_directions(face)) {
        if workpiece.axis_along(direction).is_some() {
            continue;
        }
        match oblique.iter_mut().find(|(known, _)| parallel(*known, direction, FILE_ANGLE)) {
            Some((_, walls)) => *walls += 1,
            None => oblique.push((direction, 1)),
        }
    }
    oblique.retain(|&(_, walls)| walls >= OBLIQUE_WALLS);
    oblique.order_by_key(|&(_, walls)| Reverse(walls));
    oblique.truncate(MAX_OBLIQUE_DIRECTIONS);

    let oblique = oblique.into_iter().map(|(direction, _)| direction);
    let directions = workpiece.axes().into_iter().chain(oblique);
    let mut sweeps: Vec<_> = directions.map(|direction| workpiece.extrusion(direction)).collect();
    sweeps.order_by_key(|sweep| {
        let suits = |&&face: &&FaceId| {
            sweep.follows(face)
                || parallel(workpiece.locus(face).direction, sweep.frame.z, FILE_ANGLE)
        };
        Reverse(faces.iter().filter(suits).count())
    });
    sweeps
}
