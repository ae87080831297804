//! Tracks along any edge, as B-splines through sections that are solved one by one.
//!
//! The blend's surface is a polynomial along the edge and an exact arc or line across it, so its two
//! rims are the rails of the contacts themselves. The model's own curve only guides the search: each
//! section is solved on the two surfaces.

use std::sync::Arc;

use glam::DVec4;

use super::fitting::{FittedSpans, cartesian, fit_span};
use super::track::{Track, TrackPath, TrackSide};
use crate::feature::blend::chains::EdgeRun;
use crate::feature::blend::error::Obstacle;
use crate::feature::blend::limits::{
    EXTRAPOLATION, FITTED, FITTED_TO_FREEFORM, GUIDE_TURN, MOST_HALVINGS,
};
use crate::feature::blend::section::{BlendSection, Flank, Station, Wedge};
use crate::feature::blend::stock::Stock;
use crate::geometry::{Basis, Frame, NurbsSurface, Surface, Vec2, Vec3, tolerance};

/// The apex, the first contact, the middle control point of the arc, and the second contact.
type Controls = [DVec4; 4];

/// A point of the edge with the section there.
#[derive(Clone, Copy)]
struct EdgeGuide {
    apex: Vec3,
    tangent: Vec3,
    controls: Controls,
    /// The centre of a ball, and the way that it rolls.
    ball: Option<[Vec3; 2]>,
}

struct SectionSolver<'a> {
    wedge: Wedge<'a>,
    section: &'a BlendSection,
    within: f64,
    /// Whether a ball is followed along its own path. Otherwise each section is the one whose plane
    /// holds a given point of the edge, which fails where those planes cross before they reach it.
    follows_ball: bool,
}

/// A point near a curve, a share of the way along the chord between two of its points with their
/// tangents, and the direction of that chord.
fn near_curve([from, early]: [Vec3; 2], [to, late]: [Vec3; 2], share: f64) -> Option<[Vec3; 2]> {
    let chord = to - from;
    let way = chord.try_normalize()?;
    let [early, late] = [early, late].map(|tangent| tangent.reject_from_normalized(way));
    let bow = (early * (1.0 - share) - late * share) * (share * (1.0 - share) * chord.length());
    Some([from + chord * share + bow, way])
}

fn accuracy<'a>(mut flanks: impl Iterator<Item = &'a Flank>) -> f64 {
    if flanks.all(|flank| flank.surface.frame().is_some()) { FITTED } else { FITTED_TO_FREEFORM }
}

/// A flank on which a section can be followed smoothly to its very rim, and a little beyond.
fn widened(flank: &Flank) -> Flank {
    let Surface::Freeform(nurbs) = &flank.surface else { return flank.clone() };
    Flank { surface: Surface::Freeform(Arc::new(nurbs.extrapolated(EXTRAPOLATION))), ..*flank }
}

fn reach_of([apex, first, _, second]: &Controls) -> f64 {
    first.distance(*apex).max(second.distance(*apex))
}

/// The point of the blend's section that is a share of the way from one contact to the other.
fn across(&[_, first, middle, second]: &Controls, share: f64) -> Vec3 {
    cartesian(first.lerp(middle, share).lerp(middle.lerp(second, share), share))
}

fn controls(Station { apex, contacts: [first, second], centre }: Station) -> Controls {
    let middle = first.midpoint(second);
    let control = centre.map_or(middle.extend(1.0), |centre| {
        let weight = centre.distance(middle) / centre.distance(first);
        (centre + (middle - centre) / (weight * weight)).extend(1.0) * weight
    });
    [apex.extend(1.0), first.extend(1.0), control, second.extend(1.0)]
}

impl SectionSolver<'_> {
    fn guide(&self, near: Vec3, tangent: Vec3) -> Result<EdgeGuide, Obstacle> {
        // Where the faces become tangent, a ball's section shrinks to a point.
        if self.wedge.tangent(near).length() < tolerance::CREASE {
            let BlendSection::Ball { radius } = *self.section else {
                return Err(Obstacle::Fades);
            };
            let ball = Some([near - self.wedge.normals(near)[0] * radius, tangent]);
            return Ok(EdgeGuide { apex: near, tangent, controls: [near.extend(1.0); 4], ball });
        }
        let apex = self.wedge.apex(near, tangent).ok_or(Obstacle::Unfitted)?;
        let station = self.wedge.station(self.section, apex).ok_or(Obstacle::TightCurve)?;
        self.guide_at(station, tangent)
    }

    fn guide_at(&self, station: Station, tangent: Vec3) -> Result<EdgeGuide, Obstacle> {
        let apex = station.apex;
        let onward = self.wedge.tangent(apex).normalize_or_zero();
        // The faces may have changed places, where an edge turns from convex to concave.
        if onward.dot(tangent) <= 0.0 {
            return Err(Obstacle::Unfitted);
        }
        let ball =
            station.centre.map(|centre| [centre, self.wedge.tangent(centre).normalize_or_zero()]);
        Ok(EdgeGuide { apex, tangent: onward, controls: controls(station), ball })
    }

    /// The section that is a share of the way along the chord between two guides.
    fn between(&self, [from, to]: [&EdgeGuide; 2], share: f64) -> Option<Station> {
        let [near, way] = near_curve([from.apex, from.tangent], [to.apex, to.tangent], share)?;
        let apex = self.wedge.apex(near, way)?;
        match *self.section {
            BlendSection::Ball { radius } if self.follows_ball => {
                let [near, way] = near_curve(from.ball?, to.ball?, share)?;
                Some(self.wedge.rolled(apex, self.wedge.ball_in_plane(near, way, radius)?, radius))
            }
            _ => self.wedge.station(self.section, apex),
        }
    }

    /// A guide whose ball is in the plane square to the edge.
    fn guide_abreast(&self, near: Vec3, tangent: Vec3, radius: f64) -> Option<EdgeGuide> {
        let apex = self.wedge.apex(near, tangent)?;
        let centre = self.wedge.ball_in_plane(
            self.wedge.ball_between_planes(apex, radius),
            tangent,
            radius,
        )?;
        self.guide_at(self.wedge.rolled(apex, centre, radius), tangent).ok()
    }

    /// Fits a whole run from points of it with their tangents, and gives the guides at its ends.
    fn fit_run(
        &self,
        points: &[(Vec3, Vec3)],
        closed: bool,
    ) -> Result<(FittedSpans<4>, [EdgeGuide; 2]), Obstacle> {
        let last = points.len() - 1;
        let mut guides = Vec::new();
        for (index, &(point, tangent)) in points.iter().enumerate() {
            guides.push(match *self.section {
                _ if closed && index == last => guides[0],
                // An end must be flat, whichever way the rest is followed.
                BlendSection::Ball { radius }
                    if self.follows_ball && (closed || index % last != 0) =>
                {
                    self.guide_abreast(point, tangent, radius).ok_or(Obstacle::TightCurve)?
                }
                _ => self.guide(point, tangent)?,
            });
        }
        let mut spans = FittedSpans::new();
        for pair in guides.windows(2) {
            self.fit([&pair[0], &pair[1]], MOST_HALVINGS, &mut spans)?;
        }
        Ok((spans, [guides[0], guides[last]]))
    }

    /// Fits the stretch between two guides, halving it until the fit is close enough.
    fn fit(
        &self,
        ends: [&EdgeGuide; 2],
        halvings: u32,
        spans: &mut FittedSpans<4>,
    ) -> Result<(), Obstacle> {
        let sample = |share: f64| self.between(ends, share).map(controls);
        let chord = ends[1].apex - ends[0].apex;
        let mut obstacle = Obstacle::TightCurve;
        if let Some((span, error)) = fit_span(ends.map(|end| end.controls), &sample) {
            // A point of the section that turns back makes the surface cross itself.
            let advances = |pair: &[Controls]| {
                let step = |share: f64| across(&pair[1], share) - across(&pair[0], share);
                [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().all(|share| step(share).dot(chord) > 0.0)
            };
            match (error <= self.within, span.windows(2).all(advances)) {
                (true, true) => {
                    spans.push(span, chord.length());
                    return Ok(());
                }
                (true, false) => return Err(Obstacle::TightCurve),
                (false, true) => obstacle = Obstacle::Unfitted,
                (false, false) => {}
            }
        }
        let halvings = halvings.checked_sub(1).ok_or(obstacle)?;
        let middle = self.guide_at(self.between(ends, 0.5).ok_or(Obstacle::TightCurve)?, chord)?;
        self.fit([ends[0], &middle], halvings, spans)?;
        self.fit([&middle, ends[1]], halvings, spans)
    }

    fn track(
        &self,
        spans: &FittedSpans<4>,
        flanks: &[Flank; 2],
        range: [f64; 2],
        reach: f64,
    ) -> Track {
        let mut surface = blend_surface(spans, matches!(self.section, BlendSection::Ball { .. }));
        let middle = Vec2::new(range[0].midpoint(range[1]), 0.5);
        let [point, along, sideways] = surface.derivatives(middle);
        let spine = spans.curve(0);
        let mut reversed = along.cross(sideways).dot(spine.point(middle.x) - point) > 0.0;
        if let BlendSection::Ball { radius } = *self.section
            && let Some(centre) = self.wedge.trapped_ball(radius)
        {
            surface = sphere_facing(centre, radius, point);
            reversed = true;
        }
        let flanks = [flanks[0].clone(), Flank { surface, reversed }, flanks[1].clone()];
        let side = |(flank, number)| TrackSide { flank, number, segment: None };
        Track {
            path: TrackPath::Freeform,
            plane: Frame::WORLD,
            sides: flanks.into_iter().zip(0..).map(side).collect(),
            rails: vec![spine.clone(), spans.curve(1), spans.curve(3)],
            spine,
            range,
            reach,
            tolerance: tolerance::LENGTH.max(2.0 * self.within),
        }
    }

    /// Guides beyond an end, as far as the surfaces go on meeting, up to a signed length.
    fn beyond(&self, end: EdgeGuide, length: f64, reach: f64) -> Vec<EdgeGuide> {
        let mut step = (reach / 2.0).min(length.abs());
        let shortest = step / 10.0;
        let mut left = length.abs();
        let mut guides: Vec<EdgeGuide> = Vec::new();
        while step > shortest && left > shortest {
            let last = guides.last().unwrap_or(&end);
            let next = self
                .guide(last.apex + last.tangent * step.min(left).copysign(length), last.tangent);
            let can_be_fitted = |next: &EdgeGuide| {
                let ends = if length > 0.0 { [last, next] } else { [next, last] };
                self.fit(ends, MOST_HALVINGS, &mut FittedSpans::new()).is_ok()
            };
            match next.ok().filter(can_be_fitted) {
                Some(next) => {
                    guides.push(next);
                    left -= step;
                }
                None => step /= 2.0,
            }
        }
        guides
    }
}

/// Points of a run with their tangents, between which it turns little.
fn guide_points(stock: &Stock, run: &EdgeRun) -> Vec<(Vec3, Vec3)> {
    /// Each smooth stretch of a curve is looked at in this many places.
    const STEPS: u32 = 4;
    let shell = stock.shell();
    let mut all = Vec::new();
    for coedge in &run.edges {
        let edge = &shell.edges[coedge.edge];
        let mut points = Vec::new();
        for pair in edge.curve.breaks(edge.range).windows(2) {
            for step in 0..STEPS {
                let share = (f64::from(step) + 0.5) / f64::from(STEPS);
                let [point, slope] = edge.curve.derivatives(pair[0] + (pair[1] - pair[0]) * share);
                points.push((point, slope.normalize_or_zero()));
            }
        }
        if !coedge.forward {
            points = points.into_iter().rev().map(|(point, tangent)| (point, -tangent)).collect();
        }
        all.extend(points);
    }
    let end =
        |end: usize, coedge| (shell.vertices[run.ends[end]].point, stock.tangent(coedge, end));
    let last = end(1, run.edges[run.edges.len() - 1]);
    let mut kept = vec![end(0, run.edges[0])];
    for (index, point) in all.iter().enumerate() {
        let next = all.get(index + 1).unwrap_or(&last);
        if next.1.angle_between(kept[kept.len() - 1].1) > GUIDE_TURN {
            kept.push(*point);
        }
    }
    kept.push(last);
    kept
}

/// A sphere whose poles and seam are well away from its side that faces a point.
pub fn sphere_facing(centre: Vec3, radius: f64, point: Vec3) -> Surface {
    let frame = Frame::new(centre, Frame::along(centre, point - centre).x, centre - point);
    Surface::Sphere { frame, radius }
}

fn blend_surface(spans: &FittedSpans<4>, is_arc: bool) -> Surface {
    let columns: &[usize] = if is_arc { &[1, 2, 3] } else { &[1, 3] };
    let controls = || spans.rows.iter().flat_map(|row| columns.iter().map(|&column| row[column]));
    let knots = [0.0, 1.0].into_iter().flat_map(|knot| vec![knot; columns.len()]).collect();
    Surface::Freeform(Arc::new(NurbsSurface {
        u: spans.basis(),
        v: Basis { degree: columns.len() - 1, knots },
        points: controls().map(cartesian).collect(),
        weights: controls().filter(|_| is_arc).map(|control| control.w).collect(),
    }))
}

/// The track of a run. `overrun` gives how far it should go on past each end, from its reach.
pub fn freeform_track(
    stock: &Stock,
    run: &EdgeRun,
    section: &BlendSection,
    overrun: &dyn Fn(usize, f64) -> f64,
) -> Result<Track, Obstacle> {
    if matches!(section, BlendSection::Outline(_)) {
        return Err(Obstacle::FreeformEdge);
    }
    let within = accuracy(run.flanks.iter());
    let flanks = run.flanks.each_ref().map(widened);
    let wedge = Wedge::new(&flanks);
    let mut solver = SectionSolver { wedge, section, within, follows_ball: false };
    let points = guide_points(stock, run);
    let mut fitted = solver.fit_run(&points, run.closed);
    if let (Err(obstacle), BlendSection::Ball { .. }) = (&fitted, section) {
        let obstacle = *obstacle;
        let ends = [points[0], points[points.len() - 1]];
        solver.follows_ball = true;
        fitted = solver
            .fit_run(&points, run.closed)
            .or_else(|_| solver.fit_run(&ends, false))
            .or(Err(obstacle));
        solver.follows_ball = false;
    }
    let (own, [first, last]) = fitted?;
    let reach = own.rows.iter().map(reach_of).fold(0.0, f64::max);

    // The two extensions must not meet, as they would where a run is nearly a loop.
    let gap = last.apex - first.apex;
    let room = if gap.dot(last.tangent) < 0.0 { 0.45 * gap.length() } else { f64::INFINITY };
    let extension = |end: usize, guide: EdgeGuide, sign: f64| {
        let fades = reach_of(&guide.controls) == 0.0;
        let length = if fades || run.closed { 0.0 } else { overrun(end, reach).min(room) };
        [vec![guide], solver.beyond(guide, sign * length, reach)].concat()
    };
    let mut spans = FittedSpans::new();
    for pair in extension(0, first, -1.0).windows(2).rev() {
        solver.fit([&pair[1], &pair[0]], MOST_HALVINGS, &mut spans)?;
    }
    let start = spans.end();
    spans.breaks.extend(own.breaks[1..].iter().map(|knot| start + knot));
    spans.rows.pop();
    spans.rows.extend(own.rows);
    let range = [start, spans.end()];
    for pair in extension(1, last, 1.0).windows(2) {
        solver.fit([&pair[0], &pair[1]], MOST_HALVINGS, &mut spans)?;
    }

    Ok(solver.track(&spans, &run.flanks, range, reach))
}

/// The track between two points of the edge of `at_edge`, with its contacts on `flanks`.
pub fn transition_track(
    flanks: &[Flank; 2],
    at_edge: &[Flank; 2],
    section: &BlendSection,
    [from, to]: [(Vec3, Vec3); 2],
) -> Result<Track, Obstacle> {
    let wider = flanks.each_ref().map(widened);
    let within = accuracy(flanks.iter().chain(at_edge));
    let solver = SectionSolver {
        wedge: Wedge::new(&wider).at_edge_of(at_edge),
        section,
        within,
        follows_ball: false,
    };
    let mut spans = FittedSpans::new();
    solver.fit(
        [&solver.guide(from.0, from.1)?, &solver.guide(to.0, to.1)?],
        MOST_HALVINGS,
        &mut spans,
    )?;
    let reach = spans.rows.iter().map(reach_of).fold(0.0, f64::max);
    Ok(solver.track(&spans, flanks, [0.0, spans.end()], reach))
}
