//! The members' edges, and the sections of their faces that have a closed form.

use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::{CurveSource, Network, NetworkCurve};
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::Section;
use crate::geometry::tolerance::TRACED_FREEFORM;
use crate::geometry::{Bounds, Curve, Surface, Vec3};

impl Network<'_> {
    pub(super) fn add_edges(&mut self) {
        let operands = self.operands;
        self.strands.reserve(operands.sheets.len() * 2 + operands.pairs.len() / 2);
        for (member, body) in operands.members.iter().map(|member| member.body).enumerate() {
            for index in operands.edges(member) {
                let (edge, uses) = (&body.shell().edges[index], body.uses(index));
                let sheets = uses.iter().map(|used| operands.sheet(member, used.face as usize));
                let Some(sheets) = sheets.collect::<Option<SmallVec<[usize; 2]>>>() else {
                    continue;
                };
                let misfits = sheets.iter().map(|&sheet| operands.sheets[sheet].misfit);
                let tolerance = misfits.fold(edge.tolerance * operands.trust, f64::max);
                let bounds = edge
                    .curve
                    .bounds(edge.range)
                    .grown(2.0 * tolerance)
                    .intersection(operands.region);
                if !bounds.is_empty() && !uses.is_empty() {
                    let (curve, range, origin) =
                        (edge.curve.clone(), edge.range, CurveSource::Edge { member, edge: index });
                    self.strands.push(NetworkCurve {
                        curve,
                        range,
                        cyclic: false,
                        bounds,
                        tolerance,
                        origin,
                        sheets,
                        knots: SmallVec::new(),
                    });
                }
            }
        }
    }

    /// The box in which two sheets may meet, and the tolerance of their meeting.
    pub(super) fn overlap(&self, pair: [usize; 2]) -> (Bounds, f64) {
        let [a, b] = pair.map(|sheet| &self.operands.sheets[sheet]);
        let least = if a.field.is_freeform() || b.field.is_freeform() {
            2.0 * TRACED_FREEFORM
        } else {
            0.0
        };
        let loose = self.loose.get(&pair).map_or(least, |loose| loose.max(least));
        (
            a.bounds.intersection(b.bounds).intersection(self.operands.region),
            a.misfit.max(b.misfit).max(loose),
        )
    }

    /// Whether a sheet ends at a plane without passing it, so that any contact is along its edges.
    fn stops_at(&self, sheet: usize, plane: usize, tolerance: f64) -> bool {
        let [sheet, plane] = [sheet, plane].map(|index| &self.operands.sheets[index]);
        let Surface::Plane { frame } = &plane.face.surface else { return false };
        let ruled = match &sheet.face.surface {
            Surface::Plane { .. } => true,
            Surface::Cylinder { frame: axis, .. } => axis.z.dot(frame.z).abs() > 0.1,
            _ => false,
        };
        let edges = &self.operands.members[sheet.member].body.shell().edges;
        let level = frame.origin.dot(frame.z);
        let (mut above, mut below) = (false, false);
        ruled
            && sheet.face.loops.len() <= 2
            && sheet.face.loops.iter().all(|coedges| coedges.len() <= 12)
            && sheet.face.coedges().map(|coedge| &edges[coedge.edge]).all(|edge| {
                let [low, high] = edge.curve.extent(edge.range, frame.z);
                (above, below) =
                    (above || high > level + tolerance, below || low < level - tolerance);
                !(above && below)
            })
    }

    /// Adds the sections that have a closed form. Returns their singular points, and the pairs that
    /// have to be traced.
    pub(super) fn add_sections(&mut self) -> (Vec<(Vec3, f64)>, Vec<[usize; 2]>) {
        let (operands, mut points, mut partial) = (self.operands, Vec::new(), Vec::new());
        for &pair @ [a, b] in until_stopped(&operands.pairs) {
            let (overlap, tolerance) = self.overlap(pair);
            if overlap.is_empty()
                || self.stops_at(a, b, tolerance)
                || self.stops_at(b, a, tolerance)
            {
                continue;
            }
            let surfaces = pair.map(|sheet| &operands.sheets[sheet].face.surface);
            let section = Section::of(surfaces[0], surfaces[1], &overlap, tolerance);
            let apexes = surfaces.into_iter().flat_map(Surface::apexes);
            for point in section.points.into_iter().chain(apexes) {
                let on = |&sheet: &usize| {
                    operands.sheets[sheet].field.gap(point) <= tolerance
                        && operands.holds(sheet, point, tolerance)
                };
                if overlap.contains(point) && pair.iter().all(on) {
                    points.push((point, tolerance));
                }
            }
            for curve in section.curves {
                let Some(range) = range_in(&curve, &overlap) else { continue };
                let bounds = curve.bounds(range).grown(2.0 * tolerance).intersection(overlap);
                let (cyclic, origin) = (curve.period().is_some(), CurveSource::Section(pair));
                if !bounds.is_empty() {
                    self.strands.push(NetworkCurve {
                        curve,
                        range,
                        cyclic,
                        bounds,
                        tolerance,
                        origin,
                        sheets: pair.into(),
                        knots: SmallVec::new(),
                    });
                }
            }
            partial.extend(section.partial.then_some(pair));
        }
        (points, partial)
    }
}

/// A range of a line or a conic that covers, with room to spare, what is inside a box.
fn range_in(curve: &Curve, bounds: &Bounds) -> Option<[f64; 2]> {
    // A root exactly at the start of a conic's range would be missed, so it starts at an odd angle.
    let Curve::Line { origin, direction } = curve else { return Some([-2.901_37, TAU - 2.901_37]) };
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for axis in 0..3 {
        let [a, b] =
            [bounds.min, bounds.max].map(|side| (side[axis] - origin[axis]) / direction[axis]);
        (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
    }
    let margin = 0.013 * (high - low);
    (low < high && margin.is_finite()).then_some([low - margin, high + margin])
}
