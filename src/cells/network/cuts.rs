//! Cutting strands where they meet the faces of other members.

use smallvec::SmallVec;

use super::{CurveSource, Network};
use crate::cells::stopping::until_stopped;
use crate::geometry::intersect::{self, Root};

/// A place where a strand meets a sheet.
struct Meeting {
    strand: usize,
    sheet: usize,
    root: Root,
}

/// What some strands meet.
#[derive(Default)]
pub struct Encounters {
    meetings: Vec<Meeting>,
    /// Strands that lie in a sheet's surface, in order, each with the sheet.
    pub along: Vec<[usize; 2]>,
}

impl Network<'_> {
    /// Adds what the strands from `first` on meet.
    pub(super) fn meet_from(&self, first: usize, found: &mut Encounters) {
        let operands = self.operands;
        for (index, strand) in until_stopped(self.strands.iter().enumerate().skip(first)) {
            let own: SmallVec<[_; 2]> =
                strand.sheets.iter().map(|&own| &operands.sheets[own]).collect();
            for near in operands.sheet_index.near(&strand.bounds) {
                let sheet = &operands.sheets[near];
                if own.iter().any(|own| own.original == sheet.original) {
                    continue;
                }
                let tolerance = strand.tolerance.max(sheet.misfit);
                if own.iter().any(|own| own.carrier == sheet.carrier)
                    || intersect::lies_along(&strand.curve, strand.range, &sheet.field, tolerance)
                {
                    found.along.push([index, near]);
                    continue;
                }
                let place = strand.bounds.intersection(sheet.bounds);
                let roots =
                    intersect::roots(&strand.curve, strand.range, &sheet.field, &place, tolerance);
                found.meetings.extend(roots.into_iter().map(|root| Meeting {
                    strand: index,
                    sheet: near,
                    root,
                }));
            }
        }
    }

    pub(super) fn cut_at(&mut self, Encounters { mut meetings, along }: Encounters) {
        for group in until_stopped(along.chunk_by(|a, b| a[0] == b[0])) {
            let sheets: SmallVec<[usize; 8]> = group.iter().map(|pair| pair[1]).collect();
            self.cross_smooth_edges(group[0][0], &sheets, &mut meetings);
        }
        // A vague root gives way to a sharp one that was found at the same place.
        meetings.sort_by(|a, b| a.root.slack.total_cmp(&b.root.slack));
        until_stopped(&meetings).for_each(|meeting| self.cut(meeting));
    }

    /// Finds where a strand that lies in some sheets leaves them over an edge at which the next face
    /// is tangent, and so gives no root or a vague one.
    fn cross_smooth_edges(&self, index: usize, along: &[usize], meetings: &mut Vec<Meeting>) {
        let (operands, strand) = (self.operands, &self.strands[index]);
        let may_be_smooth = |&sheet: &usize| {
            !operands.members[operands.sheets[sheet].member].body.smooth_edges().is_empty()
        };
        if !along.iter().any(may_be_smooth) {
            return;
        }
        for rim in self.strands_near(&strand.bounds).into_iter().map(|near| &self.strands[near]) {
            let CurveSource::Edge { member, edge } = rim.origin else { continue };
            if operands.members[member].body.smooth_edges().binary_search(&edge).is_err() {
                continue;
            }
            let Some(sheet) = rim.sheets.iter().copied().find(|sheet| along.contains(sheet)) else {
                continue;
            };
            let (place, tolerance) =
                (strand.bounds.intersection(rim.bounds), strand.tolerance.max(rim.tolerance));
            let field = &operands.sheets[sheet].field;
            for root in intersect::crossings(
                &strand.curve,
                strand.range,
                &rim.curve,
                field,
                &place,
                tolerance,
            ) {
                let point = strand.curve.point(root.t);
                if rim.curve.point(rim.nearest(point)).distance(point) <= 2.0 * tolerance {
                    meetings.push(Meeting { strand: index, sheet, root });
                }
            }
        }
    }

    fn cut(&mut self, &Meeting { strand: index, sheet, root }: &Meeting) {
        let (operands, strand) = (self.operands, &self.strands[index]);
        let (point, tolerance) =
            (strand.curve.point(root.t), strand.tolerance.max(operands.sheets[sheet].misfit));
        if !strand.bounds.contains(point)
            || !operands.sheets[sheet].bounds.grown(tolerance).contains(point)
        {
            return;
        }
        let stands_in = |&(t, node): &(f64, usize)| {
            let node = &self.nodes[node];
            let (gap, reach) = (node.point.distance(point), node.tolerance + tolerance);
            let near = |t: f64| operands.sheets[sheet].field.gap(strand.curve.point(t)) <= reach;
            let period = strand.range[1] - strand.range[0];
            let way = t
                - root.t
                - if strand.cyclic { ((t - root.t) / period).round() * period } else { 0.0 };
            gap <= reach
                || (gap <= root.slack * reach / tolerance && near(t) && near(root.t + way / 2.0))
        };
        let in_faces = || match strand.origin {
            CurveSource::Section(pair) => {
                pair.iter().all(|&own| operands.holds(own, point, 2.0 * tolerance))
            }
            CurveSource::Edge { .. } => true,
        };
        if !strand.knots.iter().any(stands_in)
            && operands.holds(sheet, point, 2.0 * tolerance)
            && in_faces()
        {
            self.add_node(point, tolerance, Some((index, root.t)));
        }
    }
}
