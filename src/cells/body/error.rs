//! Why a body cannot be made.

use crate::geometry::{Vec2, tolerance};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    #[error("a length or an angle is not a number, or is beyond {}", tolerance::LARGEST_LENGTH)]
    NotFinite,
    #[error("the shape has no volume")]
    Empty,
    #[error("the planes do not enclose a bounded region")]
    Unbounded,
    #[error("the height is zero")]
    ZeroHeight,
    #[error("the sweep must be more than nothing and at most a whole turn")]
    Sweep,
    #[error("sides {} and {} of the profile cross or touch at ({:.4}, {:.4})", sides[0] + 1, sides[1] + 1, at.x, at.y)]
    SelfCrossing { sides: [u32; 2], at: Vec2 },
    #[error("loop {} of the profile must lie inside the first loop and outside the others", .0 + 1)]
    StrayLoop(usize),
    #[error("side {} of the profile passes the axis of revolution", .0 + 1)]
    AcrossAxis(u32),
    #[error("the outline closes up or crosses itself at an offset of {0:.4}")]
    ClosesUp(f64),
    #[error("the draft closes the outline up, or makes it cross itself, at a height of {0:.4}")]
    DraftClosesUp(f64),
    #[error("the draft must be less than a right angle")]
    Draft,
}

pub fn finite(values: impl IntoIterator<Item = f64>) -> Result<(), ShapeError> {
    let fine = values.into_iter().all(|value| value.abs() <= tolerance::LARGEST_LENGTH);
    if fine { Ok(()) } else { Err(ShapeError::NotFinite) }
}
