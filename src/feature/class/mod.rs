//! Feature classes, and the traces that stand for their shape functions.
//!
//! A class's shape function is called once, with symbols in place of its parameters. For a blind hole,
//!
//! ```text
//! mm.cylinder { diameter = p.diameter, z = { -p.depth, 0 } }
//! ```
//!
//! leaves a [`Template`] of one revolution. From it comes a [`Trace`], with an [`Equation`] for each
//! face: `side` is a cylinder of radius `diameter / 2`, and `bottom` the plane `z = -depth`. All that
//! the engine does with a class, it does with those equations and without Lua.

mod axes;
mod data;
mod declaration;
mod definition;
mod equation;
mod face_table;
mod named_profile;
mod names;
mod outline;
mod param;
mod section;
mod side_matching;
mod tape;
mod template;
mod trace;

pub use axes::Axes;
pub use data::Data;
pub use declaration::{Attachment, Declaration, Role};
pub use definition::{Class, Hooks};
pub use equation::Equation;
pub use named_profile::{NamedProfile, side_name};
pub use names::{RESERVED, check_name};
pub use outline::{TracedProfile, TracedSide};
pub use param::{Param, ParamKind};
pub use section::TracedSection;
pub use tape::Tape;
pub use template::{Handle, HandleKind, Inequality, Template, TracedPart, TracedSolid};
pub use trace::Trace;
