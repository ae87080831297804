//! The words for how edges and faces bend.

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Convexity {
    Convex,
    Concave,
    Smooth,
}

impl Convexity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Convex => "convex",
            Self::Concave => "concave",
            Self::Smooth => "smooth",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Convex => Self::Concave,
            Self::Concave => Self::Convex,
            Self::Smooth => Self::Smooth,
        }
    }

    /// The convexity of a turn of the normal, which is smooth within `crease`.
    pub(super) fn of(turn: f64, crease: f64) -> Self {
        match turn {
            _ if turn > crease => Self::Convex,
            _ if turn < -crease => Self::Concave,
            _ => Self::Smooth,
        }
    }

    /// The convexity that both have, where smooth agrees with anything.
    pub(super) fn with(self, other: Self) -> Option<Self> {
        (self != other.opposite() || self == other).then_some(self.min(other))
    }
}

/// How two faces meet at an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    pub convexity: Convexity,
    /// The convexity, but at a smooth edge the way in which the faces curve away from it: a
    /// fillet's edges are concave and a round's convex. Smooth if they are flat or disagree.
    pub sense: Convexity,
    /// How far the outward normal turns across the edge, positive where it is convex.
    pub turn: f64,
}

/// Whether a face curves round material or round empty space. A torus goes by its tube.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum Bend {
    Flat,
    Hollow,
    Bulging,
}

impl Bend {
    pub fn name(self) -> &'static str {
        match self {
            Self::Flat => "flat",
            Self::Hollow => "hollow",
            Self::Bulging => "bulging",
        }
    }
}
