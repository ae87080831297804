//! The geometric relations by which a connection positions its components.

use crate::feature::{Locus, LocusKind};
use crate::geometry::Frame;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MateKind {
    /// Two planes face each other.
    Against,
    /// Two planes face the same way.
    Flush,
    /// Two planes are one, whichever way they face.
    Coplanar,
    Coaxial,
    /// Two points or spheres have one centre.
    Concentric,
    /// Two normals or axes.
    Parallel,
}

/// A relation between an element of one component and an element of another.
#[derive(Clone, Copy, Debug)]
pub struct Mate {
    pub kind: MateKind,
    /// Each element in its own component's coordinates.
    pub loci: [Locus; 2],
    /// Which end of the connection the first element is on.
    pub first: usize,
    /// How far the first plane is in front of the second.
    pub gap: f64,
}

/// The independent ways in which something can move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DegreesOfFreedom {
    pub slides: usize,
    pub turns: usize,
}

impl DegreesOfFreedom {
    pub fn words(self) -> Vec<&'static str> {
        [vec!["slide"; self.slides], vec!["turn"; self.turns]].concat()
    }
}

impl std::fmt::Display for DegreesOfFreedom {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.slides + self.turns {
            0 => f.write_str("none"),
            6 => f.write_str("all"),
            _ => f.write_str(&self.words().join(", ")),
        }
    }
}

/// Differences of direction count as lengths over this arm.
const ARM: f64 = 10.0;

impl MateKind {
    pub const NAMED: [(&'static str, MateKind); 6] = [
        ("against", Self::Against),
        ("flush", Self::Flush),
        ("coplanar", Self::Coplanar),
        ("coaxial", Self::Coaxial),
        ("concentric", Self::Concentric),
        ("parallel", Self::Parallel),
    ];

    pub fn takes(self, element: LocusKind) -> bool {
        match self {
            Self::Against | Self::Flush | Self::Coplanar => element == LocusKind::Plane,
            Self::Coaxial => element.has_axis(),
            Self::Concentric => matches!(element, LocusKind::Point | LocusKind::Sphere),
            Self::Parallel => element == LocusKind::Plane || element.has_axis(),
        }
    }

    pub fn has_gap(self) -> bool {
        matches!(self, Self::Against | Self::Flush)
    }
}

impl Mate {
    /// The two elements, when the connection's ends stand at these frames.
    pub fn placed(&self, ends: [&Frame; 2]) -> [Locus; 2] {
        [self.loci[0].moved(ends[self.first]), self.loci[1].moved(ends[1 - self.first])]
    }

    /// Three lengths for direction and three for place, which are all zero when it holds.
    pub(super) fn gaps(&self, ends: [&Frame; 2]) -> [[f64; 3]; 2] {
        let [a, b] = self.placed(ends);
        let apart = a.point - b.point;
        let tilted = a.direction.cross(b.direction);
        let height = b.direction * (apart.dot(b.direction) - self.gap);
        let (turned, moved) = match self.kind {
            MateKind::Against => (a.direction + b.direction, height),
            MateKind::Flush => (a.direction - b.direction, height),
            MateKind::Coplanar => (tilted, height),
            MateKind::Coaxial => (tilted, apart.cross(b.direction)),
            MateKind::Concentric => (Default::default(), apart),
            MateKind::Parallel => (tilted, Default::default()),
        };
        [(turned * ARM).to_array(), moved.to_array()]
    }
}
