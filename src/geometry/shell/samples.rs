//! Points spread over a face.

use super::Shell;
use super::chart::Chart;
use super::limits::SAMPLE_WIDTHS;
use super::trim::Trim;
use crate::geometry::{Frame, Surface, Vec2, Vec3};

impl Shell {
    /// A face's surface with its parameters starting from the face's first edge. The direction that
    /// they came with is arbitrary, and is often one of the world's.
    fn reframed(&self, face: usize) -> Surface {
        let mut surface = self.faces[face].surface.clone();
        let first = self.faces[face].coedges().next();
        let Some(edge) = first.map(|first| &self.edges[first.edge]) else { return surface };
        let [start, on] = [0.0, 0.37].map(|share| edge.point(share));
        match &mut surface {
            Surface::Plane { frame } => *frame = Frame::new(frame.origin, frame.z, on - start),
            Surface::Sphere { frame, .. } => {
                let [start, on] = [start, on].map(|point| point - frame.origin);
                *frame = Frame::new(frame.origin, start.cross(on), on);
            }
            Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Torus { frame, .. } => {
                *frame = Frame::new(frame.origin, frame.z, on - frame.origin);
            }
            Surface::Freeform(_) => {}
        }
        surface
    }

    /// About `count` points on a face's surface, spread through the face and clear of its edges.
    /// They turn and move with the face.
    pub fn samples(&self, face: usize, count: usize) -> Vec<Vec3> {
        let own = &self.faces[face];
        let edges = own.coedges().map(|coedge| &self.edges[coedge.edge]);
        let trim = Trim::in_chart(Chart::clear_of(&self.reframed(face), edges), own, &self.edges);
        let [low, high] = trim.bounds(&self.edges);
        let mut cuts = Vec::new();
        // Each point lies well inside a stretch of its own line of constant u, so thin faces and
        // rings cost no more than plump ones. Odd shares keep the lines off symmetries.
        let on_line = |index: usize| {
            let u = low.x + (high.x - low.x) * (index as f64 + 0.4713) / count as f64;
            let [start, depth] =
                [0.618_034, 0.414_214].map(|step| (0.43 + step * index as f64).fract());
            cuts.clear();
            cuts.extend([low.y, high.y]);
            cuts.extend(trim.cuts(&self.edges, u).map(|v| match trim.chart.periods[1] {
                Some(period) => low.y + (v - low.y).rem_euclid(period),
                None => v,
            }));
            cuts.sort_by(f64::total_cmp);
            let first = cuts.partition_point(|&v| v <= low.y + (high.y - low.y) * start).max(1) - 1;
            let stretches = cuts[first..].windows(2).chain(cuts[..=first].windows(2));
            SAMPLE_WIDTHS.into_iter().find_map(|least| {
                stretches
                    .clone()
                    .filter(|ends| ends[1] - ends[0] > least * (high.y - low.y))
                    .map(|ends| Vec2::new(u, ends[0] + (ends[1] - ends[0]) * (0.15 + 0.7 * depth)))
                    .find(|&uv| trim.contains(&self.edges, uv))
            })
        };
        (0..count).filter_map(on_line).map(|uv| trim.chart.point(uv)).collect()
    }
}
