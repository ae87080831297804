//! The plans that each pass makes for an unexplained face, the most ambitious first.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::passes::CutPass;
use super::plan::CutPlan;
use crate::geometry::tolerance::FILE_ANGLE;
use crate::geometry::{FaceId, Vec2, Vec3, parallel, perpendicular};
use crate::ordering::Orderable;
use crate::recognition::profiles::class_kind::ProfileKind;
use crate::recognition::profiles::limits::{CLEARING_HEIGHTS, LEAST_TURNED_ANGLE, SHORT_FACE};
use crate::recognition::profiles::sketch::rect::Rect;
use crate::recognition::profiles::sweep::mitre::MitredEnds;
use crate::recognition::profiles::sweep::motion::{Span, Sweep, WHOLE_TURN};
use crate::recognition::profiles::sweep::workpiece::{Workpiece, faces_along};

pub struct CutPlanner<'a> {
    pub workpiece: &'a Workpiece,
    /// For each face, whether it still needs a cut.
    pub unexplained: &'a [bool],
}

impl CutPlanner<'_> {
    pub fn plans_for_face(&self, pass: &CutPass, face: FaceId) -> Vec<CutPlan> {
        match pass {
            CutPass::Turning => self.turning(face),
            CutPass::Milling(kind, sweep) => self.milling(face, *kind, sweep).into_iter().collect(),
            CutPass::InnerMilling(sweep) => self.inner_milling(face, sweep),
            CutPass::Forming => self.forming(face),
            CutPass::Mitring => self.mitring(face),
            CutPass::Clearing => self.clearing(face),
        }
    }

    /// The plan for a point of excess material that may touch no face. It is cut as deep as there
    /// is room.
    pub fn plan_for_point(&self, pass: &CutPass, point: Vec3) -> Option<CutPlan> {
        let workpiece = self.workpiece;
        let face_hit = |direction: Vec3| {
            workpiece.target.brep.locator().ray(point, direction).map(|(_, face)| FaceId(face))
        };
        let floor = |sweep: &Sweep| face_hit(-sweep.frame.z).map(|face| sweep.span(face)[1]);
        let roof = |sweep: &Sweep| face_hit(sweep.frame.z).map(|face| sweep.span(face)[0]);
        let plan = match pass {
            CutPass::Turning => {
                let lathe = self.about_bar()?;
                return CutPlan::across_stock(workpiece, ProfileKind::Turned, &lathe, None);
            }
            CutPass::Milling(kind, sweep) => {
                let floor = floor(sweep);
                if roof(sweep).is_some() || floor.is_none() != (*kind == ProfileKind::Passage) {
                    return None;
                }
                CutPlan::across_stock(workpiece, *kind, sweep, floor)?
            }
            CutPass::InnerMilling(sweep) => {
                let [bottom, top] = workpiece.stock_extent(sweep, sweep.frame.z);
                let span = [floor(sweep).unwrap_or(bottom), roof(sweep).unwrap_or(top)];
                let window = workpiece.stock_outline(sweep)?.rect;
                CutPlan::in_window(ProfileKind::Form, sweep, span, window)?
            }
            CutPass::Forming | CutPass::Mitring | CutPass::Clearing => return None,
        };
        (plan.span[0]..plan.span[1]).contains(&plan.sweep.level(point)).then_some(plan)
    }

    /// The revolution about the stock's axis, if that is a round bar.
    fn about_bar(&self) -> Option<Rc<Sweep>> {
        self.workpiece.round_bar().map(|bar| self.workpiece.revolution(bar.point, bar.direction))
    }

    fn turning(&self, face: FaceId) -> Vec<CutPlan> {
        const KIND: ProfileKind = ProfileKind::Turned;
        let mut plans = Vec::new();

        // All that a lathe can take from the bar.
        if let Some(lathe) = self.about_bar()
            && lathe.is_wall(face)
            && self.is_round(face, &lathe)
        {
            plans.extend(CutPlan::across_stock(self.workpiece, KIND, &lathe, None));
        }

        // About the face's own axis: with the walls that are connected to it, and then alone.
        let sweep = self.workpiece.wall_revolutions(face).into_iter().next();
        let Some(sweep) = sweep.filter(|sweep| angle_covered(sweep, face) >= LEAST_TURNED_ANGLE)
        else {
            return plans;
        };
        let joins = |next: FaceId| self.unexplained[next.0] && self.is_round(next, &sweep);
        for window in [sweep.chain_window(face, joins), sweep.wall_window(face)] {
            // A hollow face may be a bore, which is cut right to the axis, or only a groove.
            if self.workpiece.locus(face).hollow {
                let to_axis = Rect { low: Vec2::Y * window.low.y, ..window };
                plans.extend(CutPlan::in_window(KIND, &sweep, WHOLE_TURN, to_axis));
            }
            plans.extend(CutPlan::in_window(KIND, &sweep, WHOLE_TURN, window));
        }
        plans
    }

    /// Whether a revolution's wall is curved, or is a ring or a disc with perhaps some holes in it.
    fn is_round(&self, wall: FaceId, sweep: &Sweep) -> bool {
        let brep = &self.workpiece.target.brep;
        let mut neighbours = brep.outer_coedges(wall.0).map(|coedge| brep.across(wall.0, coedge));
        !self.workpiece.locus(wall).is_plane()
            || neighbours.all(|other| other.is_some_and(|other| sweep.is_wall(FaceId(other))))
    }

    /// A pocket is sought from its floor, and a passage or a contour from a wall.
    fn milling(&self, face: FaceId, kind: ProfileKind, sweep: &Rc<Sweep>) -> Option<CutPlan> {
        let suits = match kind {
            ProfileKind::Pocket => faces_along(&self.workpiece.locus(face), sweep),
            _ => sweep.is_wall(face),
        };
        if !suits {
            return None;
        }
        let [bottom, top] = sweep.span(face);
        if kind != ProfileKind::Passage {
            return CutPlan::across_stock(self.workpiece, kind, sweep, Some(bottom));
        }
        let plan = CutPlan::across_stock(self.workpiece, kind, sweep, None)?;
        // Nobody crosses a whole part at a slant to make a short face: that is a form.
        let is_oblique = self.workpiece.axis_along(sweep.frame.z).is_none();
        let is_short = top - bottom < SHORT_FACE * (plan.span[1] - plan.span[0]);
        (!is_oblique || !is_short).then_some(plan)
    }

    fn inner_milling(&self, face: FaceId, sweep: &Rc<Sweep>) -> Vec<CutPlan> {
        if !sweep.is_wall(face) {
            return Vec::new();
        }
        let span = sweep.span(face);
        let window = sweep.chain_window(face, |next| {
            self.unexplained[next.0] && sweep.spans_overlap(sweep.span(next), span)
        });
        let kinds = [ProfileKind::Passage, ProfileKind::Pocket].into_iter();
        let plans = kinds.filter_map(|kind| CutPlan::in_window(kind, sweep, span, window));
        plans.map(|plan| CutPlan { walled: true, ..plan }).collect()
    }

    /// The paths of a form tool that could make a face: each sweep of which it is a wall, with the
    /// kind of cut and the face's span.
    fn tool_paths(&self, face: FaceId) -> Vec<(ProfileKind, Rc<Sweep>, Span)> {
        let directions = self.workpiece.wall_directions(face).into_iter();
        let extrusions = directions.map(|direction| self.workpiece.extrusion(direction));
        let sweeps = extrusions.chain(self.workpiece.wall_revolutions(face));
        let mut paths = Vec::new();
        for sweep in sweeps.filter(|sweep| sweep.is_wall(face)) {
            let span = sweep.span(face);
            paths.push(if !sweep.revolves {
                (ProfileKind::Form, sweep, span)
            } else if span[1] - span[0] > TAU - sweep.level_tolerance() {
                (ProfileKind::Turned, sweep, WHOLE_TURN)
            } else {
                (ProfileKind::CurvedForm, sweep, span)
            });
        }
        paths
    }

    /// A face is formed with its neighbours that have the same span, or failing that alone.
    fn forming(&self, face: FaceId) -> Vec<CutPlan> {
        let mut chained = Vec::new();
        let mut alone = Vec::new();
        for (kind, sweep, span) in self.tool_paths(face) {
            let runs_alongside = |next: FaceId| {
                let same_end = |end: usize| {
                    (sweep.span(next)[end] - span[end]).abs() <= sweep.level_tolerance()
                };
                self.unexplained[next.0] && same_end(0) && same_end(1)
            };
            let chain = sweep.chain_window(face, runs_alongside);
            for (plans, window) in [(&mut chained, chain), (&mut alone, sweep.wall_window(face))] {
                if let Some(longer) = self.run_out(face, &sweep, window).filter(|&s| s != span) {
                    plans.extend(CutPlan::in_window(kind, &sweep, longer, window));
                }
                plans.extend(CutPlan::in_window(kind, &sweep, span, window));
            }
        }
        chained.extend(alone);
        chained
    }

    /// The span of a straight cut that leaves the stock at a slant. It goes on until all its window
    /// is outside, which is beyond where its face ends.
    fn run_out(&self, face: FaceId, sweep: &Sweep, window: Rect) -> Option<Span> {
        if sweep.revolves {
            return None;
        }
        let z = sweep.frame.z;
        let [bottom, top] = self.workpiece.stock_extent(sweep, z);
        let [mut from, mut to] = sweep.span(face);
        for exit in self.workpiece.neighbours(face).map(|next| self.workpiece.locus(next)) {
            let is_slanted = !perpendicular(exit.direction, z, FILE_ANGLE)
                && !parallel(exit.direction, z, FILE_ANGLE);
            if !exit.is_plane() || !is_slanted || !self.workpiece.is_on_stock(&exit) {
                continue;
            }
            let rise = exit.direction.dot(z);
            for corner in window.corners() {
                let level = (exit.point - sweep.point_at(corner, 0.0)).dot(exit.direction) / rise;
                let level = level.max(bottom).min(top);
                if rise > 0.0 {
                    to = to.max(level);
                } else {
                    from = from.min(level);
                }
            }
        }
        Some([from, to])
    }

    /// A face is cut with its neighbours that end on the same two planes, or failing that alone.
    fn mitring(&self, face: FaceId) -> Vec<CutPlan> {
        let mut plans = Vec::new();
        for (_, sweep, _) in self.tool_paths(face).iter().filter(|path| !path.1.revolves) {
            let Some(MitredEnds { planes, between }) = MitredEnds::of(sweep, face) else {
                continue;
            };
            let mut add_plan = |span: Span, window: Rect| {
                let plan = CutPlan::in_window(ProfileKind::MitredForm, sweep, span, window);
                plans.extend(plan.map(|plan| CutPlan { mitres: Some(planes), ..plan }));
            };
            let ends_alike = |other: MitredEnds| {
                (0..2).all(|end| planes[end].coincides(&other.planes[end], sweep.level_tolerance()))
            };
            let chain = sweep.chain_window(face, |next| {
                self.unexplained[next.0] && MitredEnds::of(sweep, next).is_some_and(ends_alike)
            });
            let own = sweep.wall_window(face);
            if chain != own {
                // The section is read where all of the wider window is between the planes.
                let [mut from, mut to] = between;
                for corner in chain.corners() {
                    from = from.max(planes[0].level_at(corner));
                    to = to.min(planes[1].level_at(corner));
                }
                add_plan([from, to], chain);
            }
            add_plan(between, own);
        }
        plans
    }

    /// The space over a flat face, and then that round a face along each of its tool paths.
    fn clearing(&self, face: FaceId) -> Vec<CutPlan> {
        let mut plans = self.space_over(face);
        for (kind, sweep, span) in self.tool_paths(face) {
            let own = sweep.wall_window(face);
            let mut window = own.grown(own.size().max_element() / 2.0);
            if sweep.revolves {
                window.low.x = window.low.x.max(0.0);
            }
            plans.extend(CutPlan::in_window(kind, &sweep, span, window));
        }
        plans
    }

    /// Plans that take a flat face for a floor: up to what overhangs it, or else out of the stock,
    /// and then only as high as its neighbours.
    fn space_over(&self, face: FaceId) -> Vec<CutPlan> {
        let workpiece = self.workpiece;
        let locus = workpiece.locus(face);
        if !locus.is_plane() {
            return Vec::new();
        }
        let sweep = workpiece.extrusion(locus.direction);
        let floor = sweep.span(face)[0];
        let locator = workpiece.target.brep.locator();
        let samples = workpiece.target.samples_on(face).iter();
        let hits = samples.filter_map(|sample| locator.ray(sample.point, locus.direction));
        let roof = hits.map(|(_, over)| sweep.span(FaceId(over))[0]).min_by(f64::total_cmp);

        let mut plans = Vec::new();
        if roof.is_none() {
            plans.extend(CutPlan::across_stock(
                workpiece,
                ProfileKind::Pocket,
                &sweep,
                Some(floor),
            ));
        }
        let mut tops: Vec<f64> =
            workpiece.neighbours(face).map(|next| sweep.span(next)[1]).collect();
        tops.retain(|&top| roof.is_none_or(|roof| top < roof));
        tops.extend(roof);
        tops.order_by(|a, b| b.total_cmp(a));
        tops.dedup_by(|lower, kept| *kept - *lower <= sweep.level_tolerance());
        let window = sweep.window(face);
        for top in tops.into_iter().take(CLEARING_HEIGHTS) {
            plans.extend(CutPlan::in_window(ProfileKind::Form, &sweep, [floor, top], window));
        }
        plans
    }
}

/// How far a face goes round a revolution's axis, with the other pieces of its surface at its height.
fn angle_covered(sweep: &Sweep, face: FaceId) -> f64 {
    let [bottom, top] = sweep.extent(face, sweep.frame.z);
    let mut angle = 0.0;
    for piece in sweep.target.brep.cosurface(face.0).iter().copied().map(FaceId) {
        let [low, high] = sweep.extent(piece, sweep.frame.z);
        if bottom < high && low < top {
            let [from, to] = sweep.span(piece);
            angle += to - from;
        }
    }
    angle
}
