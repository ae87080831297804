//! Finds prisms with draft, from a flat face whose neighbours all lean by one angle.
//!
//! Leaning walls are not swept by any extrusion, so they draw no sketch. But the loop in which they meet
//! a flat end is the profile at that end, and the profile at the other is an offset of it.
//!
//! ```text
//!        _____ end            ___           ___
//!       /     \                  \         /        The profile of a feature is drawn at its wide
//!   ___/ . . . \___               \_______/ end     end, where a designer would sketch it.
//! ```

use std::f64::consts::PI;
use std::rc::Rc;

use super::class_kind::{ProfileClass, ProfileKind};
use super::instance::swept_instance;
use super::limits::{CONTOUR_MARGIN, LONGEST_ARC, STEEPEST_DRAFT};
use super::sweep::motion::{Span, Sweep};
use super::sweep::workpiece::Workpiece;
use crate::brep::Convexity;
use crate::cells::{Layers, Nature, offset_profile};
use crate::feature::{Feature, ParamKind, Pose};
use crate::geometry::{Coedge, Corner, Curve, FaceId, Profile, Surface, Vec3, parallel, tolerance};
use crate::ordering::Orderable;
use crate::recognition::matching::Candidate;
use crate::recognition::target::{Target, volume};

/// A loop of a flat face, with walls that all lean by one angle.
struct DraftedLoop<'a> {
    coedges: &'a [Coedge],
    walls: Vec<FaceId>,
    is_inner: bool,
    convex: bool,
    /// In radians; positive where the walls look the same way as the face.
    lean: f64,
}

fn drafted_loop(
    target: &Target,
    face: FaceId,
    index: usize,
    normal: Vec3,
) -> Option<DraftedLoop<'_>> {
    let brep = &target.brep;
    let coedges = &brep.faces()[face].loops[index];
    let mut walls = Vec::new();
    let mut first: Option<(f64, Convexity)> = None;
    for &coedge in coedges {
        let wall = brep.across(face.0, coedge)?;
        let is_ruled = match brep.faces()[wall].surface {
            Surface::Plane { .. } => true,
            Surface::Cone { frame, .. } => parallel(frame.z, normal, tolerance::FILE_ANGLE),
            _ => false,
        };
        let lean = brep.faces()[wall]
            .normal(brep.shell().edges[coedge.edge].point(0.5))
            .dot(normal)
            .asin();
        let (usual, convexity) = *first.get_or_insert((lean, brep.convexity(coedge.edge)));
        if !is_ruled
            || !(tolerance::CREASE..STEEPEST_DRAFT).contains(&lean.abs())
            || (lean - usual).abs() > tolerance::FILE_ANGLE
            || brep.convexity(coedge.edge) != convexity
        {
            return None;
        }
        walls.push(FaceId(wall));
    }
    // One cone alone is turned or drilled.
    let (lean, convexity) = first.filter(|_| coedges.len() > 1)?;
    let is_inner = brep.is_inner(face.0, index);
    Some(DraftedLoop { coedges, walls, is_inner, convex: convexity == Convexity::Convex, lean })
}

impl DraftedLoop<'_> {
    fn corners(&self, sweep: &Sweep) -> Option<Vec<Corner>> {
        let edges = &sweep.target.brep.shell().edges;
        let mut corners = Vec::new();
        for coedge in self.coedges {
            let curve = &edges[coedge.edge].curve;
            let [from, to] = coedge.range(edges);
            let turn = match curve {
                Curve::Line { .. } => 0.0,
                Curve::Circle { frame, .. } => (to - from) * frame.z.dot(sweep.frame.z).signum(),
                _ => return None,
            };
            let starts: &[f64] = if turn.abs() > LONGEST_ARC { &[0.0, 0.5] } else { &[0.0] };
            let bulge = (turn / starts.len() as f64 / 4.0).tan();
            let corner = |share: &f64| Corner {
                point: sweep.project(curve.point(from + (to - from) * share)),
                bulge,
            };
            corners.extend(starts.iter().map(corner));
        }
        Some(corners)
    }

    /// The lowest and the highest level of its walls.
    fn span(&self, sweep: &Sweep) -> Span {
        let spans = self.walls.iter().map(|&wall| sweep.span(wall));
        spans.fold([f64::MAX, f64::MIN], |[low, high], [from, to]| [low.min(from), high.max(to)])
    }
}

/// The optional angle that gives a class's prism its draft.
fn draft_param(class: &ProfileClass) -> Option<usize> {
    let class = &class.class;
    class.of_kind(ParamKind::Angle).filter(|&param| class.params[param].optional).find(|&param| {
        let mut values = class.defaults();
        values[param] = class.params[param].typical;
        class.open_trace(&values).is_ok_and(|trace| trace.template.has_draft())
    })
}

/// Where a class could have a loop's walls: its sweep, its span, and its profile at the wide end.
fn layout(
    workpiece: &Workpiece,
    class: &ProfileClass,
    own: &DraftedLoop,
    normal: Vec3,
) -> Option<(Rc<Sweep>, Span, Profile, f64)> {
    let (way, draft) = match (class.kind, own.is_inner, own.convex) {
        (ProfileKind::ExtrudedBoss, false, true) if own.lean > 0.0 || !class.class.base => {
            (normal, own.lean)
        }
        (ProfileKind::Pocket, false, false) => (normal, own.lean),
        (ProfileKind::Passage, true, true) if own.lean < 0.0 => (-normal, -own.lean),
        // What stands is left by a cut all round it, from its top down.
        (ProfileKind::Pocket | ProfileKind::Passage, false, true) if own.lean > 0.0 => {
            let sweep = workpiece.extrusion(normal);
            let span = own.span(&sweep);
            let outline = workpiece.stock_outline(&sweep)?.rect;
            let margin = CONTOUR_MARGIN * outline.size().max_element()
                + (span[1] - span[0]) * own.lean.tan();
            let outside =
                outline.grown(margin.ceil()).corners().map(|point| Corner { point, bulge: 0.0 });
            let profile = Profile { loops: vec![outside.into(), own.corners(&sweep)?] };
            return Some((sweep, span, profile, own.lean));
        }
        _ => return None,
    };
    let sweep = workpiece.extrusion(way);
    let span = own.span(&sweep);
    let at_end = Profile { loops: vec![own.corners(&sweep)?] };
    let (profile, _) = offset_profile(&at_end, (span[1] - span[0]) * draft.tan(), false).ok()?;
    Some((sweep, span, profile, draft))
}

/// The drafted instances of some classes that have a `wanted` wall. `later` features may put back
/// what a cut takes. The candidates are tested against `target`, which on a reopen is part of the whole.
pub fn drafted_candidates(
    target: &Target,
    workpiece: &Workpiece,
    classes: &[ProfileClass],
    later: &Layers,
    wanted: &dyn Fn(FaceId) -> bool,
) -> Vec<Rc<Candidate>> {
    let whole = &workpiece.target;
    let mut found = Vec::new();
    for face in whole.faces().filter(|&face| workpiece.locus(face).is_plane()) {
        let normal = workpiece.locus(face).direction;
        let loops = (0..whole.brep.faces()[face].loops.len())
            .filter_map(|i| drafted_loop(whole, face, i, normal));
        for own in loops.filter(|own| own.walls.iter().any(|&wall| wanted(wall))) {
            let candidate = |class: &ProfileClass| {
                let param = draft_param(class)?;
                let (sweep, span, profile, draft) = layout(workpiece, class, &own, normal)?;
                let Feature { pose, data, .. } = swept_instance(class, &sweep, span, profile)?;
                let Pose { frame, mut values } = pose;
                values[param] = draft * 180.0 / PI;
                let pose = target.snapped(Pose { frame, values }, &[param]);
                let feature = Feature::at(&class.class, pose, data).ok()?;
                let cuts = feature.nature == Nature::Subtractive;
                let samples = target.samples_on_feature(&feature, cuts, later).ok()?;
                let is_as_declared = |cap: usize| {
                    let role = feature.form.faces[cap].role;
                    let shows = target.any_lies_on(&samples, &feature, cap);
                    if shows { !role.is_open() } else { !role.is_real() }
                };
                let is_valid = class.caps(&feature).all(is_as_declared);
                is_valid.then(|| {
                    Candidate::swept(target, volume(&feature), feature.clone(), samples.clone())
                })
            };
            found.extend(classes.iter().filter_map(candidate).map(Rc::new));
        }
    }
    found.order_by_key(|candidate| -candidate.size());
    found
}
