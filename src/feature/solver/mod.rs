//! The solver: Newton's method for the small systems of placement, links, constraints, assemblies
//! and recognition.
//!
//! A problem is some *unknowns*, and some *gaps*: lengths that are all zero at a solution. Every step
//! is the shortest that closes the gaps to first order, so what nothing decides stays put. Most
//! classes are linear once their axes are known, and then the first step is exact.
//!
//! A [`Fit`] is such a problem in a [`Pose`]. Take a slot whose walls are at `x = ±width / 2`, and
//! the goals "left wall at 10" and "right wall at 16". The unknowns are the origin and the width,
//! and the answer is `x = 13, width = 6`, with the origin's y and z as they were.
//!
//! Callers differ in what they want when goals contradict each other, say by a third, "origin at 14":
//!
//! | step | the contradiction | for |
//! | --- | --- | --- |
//! | `least_squares` | is spread over all three, so that a refusal can name them | what a user wrote |
//! | `priority` | is left wholly to the goal that ranks last | what recognition measured or guessed |

mod equations;
mod fit;
mod goal;
mod least_squares;
mod limits;
mod pose;
mod priority;
mod system;
#[cfg(test)]
mod tests;

pub use equations::{Condition, fit_equations, is_met};
pub use fit::{Fit, ParametricShape};
pub use goal::{Goal, Want};
pub use least_squares::{rank, solve};
pub use pose::Pose;
