//! Pieces: each run with its track, and what lies at its two ends.

use std::f64::consts::TAU;

use super::chains::EdgeRun;
use super::error::BlendError;
use super::limits::{LEAST_OVERRUN, MATCHED, MOST_OVERRUN};
use super::section::BlendSection;
use super::stock::{Stock, same_surface};
use super::tracks::{Track, TrackPath, analytic_track, freeform_track};
use crate::geometry::{Coedge, Curve, Surface, Vec3};

#[derive(Clone)]
pub struct BlendPiece {
    pub run: EdgeRun,
    pub track: Track,
}

/// The start (0) or the end (1) of a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PieceEnd {
    pub piece: usize,
    pub end: usize,
}

impl PieceEnd {
    /// 1 if the parameter rises on the way out of the piece here, and otherwise −1.
    pub fn sign(self) -> f64 {
        if self.end == 1 { 1.0 } else { -1.0 }
    }
}

impl EdgeRun {
    pub fn edge_at(&self, end: usize) -> Coedge {
        self.edges[end * (self.edges.len() - 1)]
    }

    pub fn vertex(&self, stock: &Stock, end: usize) -> Vec3 {
        stock.shell().vertices[self.ends[end]].point
    }

    /// The surfaces at an end, other than its own two.
    pub fn end_surfaces<'a>(&self, stock: &'a Stock, end: usize, reach: f64) -> Vec<&'a Surface> {
        let point = self.vertex(stock, end);
        let mut found: Vec<&Surface> = Vec::new();
        for face in stock.faces_at(self.ends[end]) {
            let surface = &stock.shell().faces[face].surface;
            let own = self.flanks.iter().map(|flank| &flank.surface);
            if !own.chain(found.iter().copied()).any(|s| same_surface(s, surface, point, reach)) {
                found.push(surface);
            }
        }
        found
    }

    /// How far a section of this reach must go on past an end, to be clear of the faces there.
    pub fn overrun(&self, stock: &Stock, end: usize, reach: f64) -> f64 {
        let point = self.vertex(stock, end);
        let tangent = stock.tangent(self.edge_at(end), end);
        let surfaces = self.end_surfaces(stock, end, reach);
        let sines = surfaces.iter().map(|surface| surface.normal(point).dot(tangent).abs());
        // A face that goes on tangentially from one of the run's own ends nothing.
        let sine =
            sines.filter(|&sine| sine > crate::geometry::tolerance::CREASE).fold(1.0, f64::min);
        reach * (LEAST_OVERRUN / sine).min(MOST_OVERRUN)
    }
}

impl BlendPiece {
    fn new(stock: &Stock, run: EdgeRun, section: &BlendSection) -> Result<Self, BlendError> {
        let overrun = |end: usize, reach: f64| match stock.continuation(run.edge_at(end), end) {
            // A ball may have to roll on, to a border that leaves the edge at a slant.
            Some(_) if matches!(section, BlendSection::Ball { .. }) => 2.0 * reach,
            Some(_) => 0.0,
            None => run.overrun(stock, end, reach),
        };
        let track = analytic_track(stock, &run, section).and_then(|track| match track {
            Some(track) => Ok(track),
            None => freeform_track(stock, &run, section, &overrun),
        });
        let track = track.map_err(|obstacle| run.fault(obstacle))?;
        Ok(Self { run, track })
    }

    /// The parameter to which it goes on past an end, before it is trimmed.
    pub fn overrun(&self, stock: &Stock, end: usize) -> f64 {
        let Track { range, reach, spine, .. } = &self.track;
        let mut span = self.track.span_of(self.run.overrun(stock, end, *reach));
        match spine {
            Curve::Spline(nurbs) => return nurbs.basis.domain()[end],
            Curve::Circle { .. } => span = span.min(0.47 * (TAU - (range[1] - range[0]))),
            _ => {}
        }
        range[end] + if end == 1 { span } else { -span }
    }

    /// If `next` goes on along the same track after a short gap, the parameter at which it ends.
    fn bridge_to(&self, stock: &Stock, next: &Self) -> Option<f64> {
        let Track { range, reach, spine, path, .. } = &self.track;
        let start = next.run.vertex(stock, 0);
        let is_same = |side: usize| {
            let [own, other] = [self, next].map(|piece| &piece.run.flanks[side].surface);
            same_surface(own, other, start, *reach)
        };
        let t = self.track.parameter(start, range[1] + TAU / 2.0 - MATCHED);
        if self.track.is_freeform() || spine.point(t).distance(start) > MATCHED {
            return None;
        }
        let mut longest = self.run.overrun(stock, 1, *reach) + next.run.overrun(stock, 0, *reach);
        if let (TrackPath::Round(_), Curve::Circle { radius, .. }) = (path, spine) {
            // A flat that is shallower than the section is at most 2 √(2 × radius × reach) wide.
            longest = longest.max(3.0 * (2.0 * radius * reach).sqrt());
        }
        let is_short = (-MATCHED..=self.track.span_of(longest)).contains(&(t - range[1]));
        let length = next.track.range[1] - next.track.range[0];
        (is_short && is_same(0) && is_same(1)).then_some(t + length)
    }
}

/// Makes one piece of runs that only a notch or a rib parts. The blend may be deeper than the notch,
/// and must then go on under it; whatever it should not take is trimmed later.
fn bridge_gaps(stock: &Stock, pieces: &mut Vec<BlendPiece>) {
    let mut ends_at = vec![0; stock.shell().vertices.len()];
    pieces.iter().flat_map(|piece| piece.run.ends).for_each(|vertex| ends_at[vertex] += 1);
    let is_open = |piece: &BlendPiece, end: usize| {
        ends_at[piece.run.ends[end]] == 1
            && stock.continuation(piece.run.edge_at(end), end).is_none()
    };
    let mut index = 0;
    while index < pieces.len() {
        let piece = &pieces[index];
        let others = (0..pieces.len())
            .filter(|&i| !piece.run.closed && is_open(piece, 1) && is_open(&pieces[i], 0));
        let bridges =
            others.filter_map(|other| Some((other, piece.bridge_to(stock, &pieces[other])?)));
        match bridges.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((other, _)) if other == index => {
                pieces[index].run.closed = true;
                pieces[index].track.range[1] = pieces[index].track.range[0] + TAU;
            }
            Some((other, end)) => {
                let next = pieces.remove(other).run;
                index -= usize::from(other < index);
                let BlendPiece { run, track } = &mut pieces[index];
                run.edges.extend(next.edges);
                run.ends[1] = next.ends[1];
                run.makers = run.makers.min(next.makers);
                track.range[1] = end;
            }
            None => index += 1,
        }
    }
}

pub fn pieces_of(
    stock: &Stock,
    runs: &[EdgeRun],
    section: &BlendSection,
) -> Result<Vec<BlendPiece>, BlendError> {
    let mut pieces = Vec::with_capacity(runs.len());
    for run in runs {
        crate::interrupt::check().map_err(|reason| BlendError::Model(reason.into()))?;
        pieces.push(BlendPiece::new(stock, run.clone(), section)?);
    }
    if !matches!(section, BlendSection::Outline(_)) {
        bridge_gaps(stock, &mut pieces);
    }
    Ok(pieces)
}
