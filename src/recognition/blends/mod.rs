//! Finds the rounds, fillets and chamfers on a solid's boundary, and suppresses them.
//!
//! A blend hides the edge that it was made on, and with it the features that meet there. So the
//! solid is made sharp first, that is read, and the blends are put back on the model's edges.
//!
//! ```text
//!    support            spring edge                     sharp edge
//!   ---------o - - +         |                 ---------------+
//!             `.   :         v                                |
//!   blend face  \  :    the same corner,                      |
//!                | :    with the chain suppressed             |
//!                o-+                                          |
//!                |  support                                   |
//! ```
//!
//! | step | where |
//! | --- | --- |
//! | 1. A face that bridges two *supports*, along two *spring* edges, is a blend face | `faces` |
//! | 2. Blend faces of one size that follow each other are a *chain* | `chains` |
//! | 3. Each face is shared out between its supports, which then meet in a sharp edge | `rewiring` |
//! | 4. The vertices and edges round it are solved for again | `healing` |
//! | 5. They replace the old ones in the shell | `suppression` |
//!
//! Nothing here knows of classes. A wrong suppression cannot give a wrong model, since the model is
//! proved against the solid as it was given.

mod chains;
mod faces;
mod healing;
mod limits;
mod rewiring;
mod suppression;

pub use chains::{BlendChain, chains_of};
pub use faces::{BlendFace, ChainSection, EdgePath, blend_face};
pub use suppression::{SuppressedChain, suppress};
