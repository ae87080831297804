//! Shape analysis in Lua: a solid's boundary, its shape features, their volumes, and examples.
//!
//! ```lua
//! local analysis = part:analyse()                -- shapes.rs, from part:brep() in boundary.rs
//! local slot = analysis:shapes("concavity")[1]
//! print(slot:interpretations())                  -- volumes.rs
//! mm.examples():teach("slot", slot)              -- examples.rs
//! ```
//!
//! Lua counts faces, edges and shapes from one, and Rust from zero.

mod boundary;
mod examples;
mod shapes;
mod volumes;

pub use boundary::{BrepEdgeRef, BrepFaceRef, BrepRef};
use shapes::AnalysisRef;

use super::model::ProductRef;
use crate::script::binding::{Api, Held};
use crate::script::runtime::errors::Result;

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    boundary::install(api)?;
    shapes::install(api)?;
    volumes::install(api)?;
    examples::install(api)?;
    let product = api.on::<ProductRef>()?;
    product.method(
        "brep(): Brep",
        "The faces, loops and edges of the product's solid as it is now.",
        |lua, this, ()| Ok(Held(BrepRef::of(lua, &this)?)),
    )?;
    product.method(
        "analyse(): Analysis",
        "The main shape, concavities and convexities of the product's solid as it is now.",
        |lua, this, ()| Ok(Held(AnalysisRef::of(&BrepRef::of(lua, &this)?))),
    )
}
