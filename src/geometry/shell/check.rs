//! Whether a shell bounds a solid.

use super::limits::LARGEST_AREA;
use super::{Edge, Shell};
use crate::geometry::{Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ShellError {
    #[error("the shell has no faces")]
    Empty,
    #[error("face {face} uses edge {edge}, which does not exist")]
    NoEdge { face: usize, edge: usize },
    #[error("edge {edge} ends at vertex {vertex}, which does not exist")]
    NoVertex { edge: usize, vertex: usize },
    #[error("edge {edge} has no length, or runs backwards")]
    Range { edge: usize },
    #[error("edge {edge} ends {gap:.2e} mm from its vertex at {at:.4}")]
    Gap { edge: usize, gap: f64, at: Vec3 },
    #[error("a loop of face {face} breaks off at {at:.4}, after edge {edge}")]
    OpenLoop { face: usize, edge: usize, at: Vec3 },
    #[error(
        "the shell is not closed at {at:.4}: edge {edge} is used {forward} times forwards and \
         {backward} times backwards"
    )]
    Unpaired { edge: usize, forward: usize, backward: usize, at: Vec3 },
    #[error("face {face} is not bounded by its loops: it lies on their right, or has no end")]
    Unbounded { face: usize },
    #[error("the shell encloses {volume:.6} mm³: it is flat or inside out")]
    Volume { volume: f64 },
}

impl ShellError {
    pub fn place(&self) -> Option<Vec3> {
        match *self {
            Self::Gap { at, .. } | Self::OpenLoop { at, .. } | Self::Unpaired { at, .. } => {
                Some(at)
            }
            _ => None,
        }
    }
}

impl Shell {
    /// Checks that the shell is closed, and that its faces face outwards. An edge at which the
    /// solid touches itself may have four faces, or any even number.
    pub fn check(&self) -> Result<(), ShellError> {
        self.check_closed()?;
        let mut volume = 0.0;
        for index in 0..self.faces.len() {
            let mass = self.face_mass(index);
            if !self.is_bounded(index, mass.area) {
                return Err(ShellError::Unbounded { face: index });
            }
            volume += mass.volume;
        }
        if volume > 0.0 { Ok(()) } else { Err(ShellError::Volume { volume }) }
    }

    /// Whether a face, which measures `area`, lies to the left of its loops and ends at them.
    pub fn is_bounded(&self, index: usize, area: f64) -> bool {
        let face = &self.faces[index];
        let size = self.face_bounds(index).diagonal();
        // A sliver's area may be negative by as much as its edges may stray.
        let vagueness = |edge: &Edge| edge.tolerance.max(self.vertices[edge.ends[0]].tolerance);
        let stray: f64 = face.coedges().map(|c| vagueness(&self.edges[c.edge]) * size).sum();
        (-stray..=LARGEST_AREA * size * size + stray).contains(&area)
            && size > 0.0
            && !face.lacks_rim(&self.edges)
    }

    /// The cheap half of [`Shell::check`]: loops close, and each edge is used as often either way.
    pub fn check_closed(&self) -> Result<(), ShellError> {
        if self.faces.is_empty() {
            return Err(ShellError::Empty);
        }
        (0..self.edges.len()).try_for_each(|edge| self.check_edge(edge))?;
        let mut uses = vec![[0, 0]; self.edges.len()];
        for (face, loops) in self.faces.iter().map(|face| &face.loops).enumerate() {
            for coedge in loops.iter().flatten() {
                let missing = ShellError::NoEdge { face, edge: coedge.edge };
                uses.get_mut(coedge.edge).ok_or(missing)?[usize::from(coedge.forward)] += 1;
            }
            for (this, next) in loops.iter().flat_map(|l| l.iter().zip(l.iter().cycle().skip(1))) {
                let end = this.ends(&self.edges)[1];
                if end != next.ends(&self.edges)[0] {
                    let at = self.vertices[end].point;
                    return Err(ShellError::OpenLoop { face, edge: this.edge, at });
                }
            }
        }
        match uses.into_iter().enumerate().find(|(_, uses)| uses[0] != uses[1]) {
            Some((edge, [backward, forward])) => Err(ShellError::Unpaired {
                edge,
                forward,
                backward,
                at: self.edges[edge].point(0.5),
            }),
            None => Ok(()),
        }
    }

    fn check_edge(&self, index: usize) -> Result<(), ShellError> {
        let edge = &self.edges[index];
        let length = edge.range[1] - edge.range[0];
        if !length.is_finite() || length <= 0.0 {
            return Err(ShellError::Range { edge: index });
        }
        for (end, t) in edge.ends.into_iter().zip(edge.range) {
            let vertex =
                self.vertices.get(end).ok_or(ShellError::NoVertex { edge: index, vertex: end })?;
            let gap = vertex.point.distance(edge.curve.point(t));
            if gap.is_nan() || gap > vertex.tolerance + edge.tolerance + tolerance::SMALLEST_LENGTH
            {
                return Err(ShellError::Gap { edge: index, gap, at: vertex.point });
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{self, back};
    use super::*;

    fn broken(change: impl FnOnce(&mut Shell)) -> ShellError {
        let mut shell = fixtures::plate(1);
        assert_eq!(shell.check(), Ok(()));
        change(&mut shell);
        shell.check().unwrap_err()
    }

    #[test]
    fn each_fault_is_named() {
        assert!(matches!(broken(|s| drop(s.faces.pop())), ShellError::Unpaired { edge: 12, .. }));
        assert!(matches!(
            broken(|s| s.faces[2].loops[0].swap(0, 1)),
            ShellError::OpenLoop { face: 2, .. }
        ));
        assert!(matches!(broken(|s| s.vertices[0].point.x += 0.1), ShellError::Gap { .. }));
        assert_eq!(broken(|s| s.faces[6].reversed = false), ShellError::Unbounded { face: 6 });
        let inside_out = broken(|shell| {
            for face in &mut shell.faces {
                face.reversed ^= true;
                face.loops.iter_mut().for_each(|coedges| *coedges = back(coedges));
            }
        });
        assert!(matches!(inside_out, ShellError::Volume { .. }));
    }
}
