//! Shape analysis in Lua: a solid's boundary, its shape features, their volumes, and examples.

mod boundary;
mod examples;
mod shapes;
mod volumes;

use std::sync::Arc;

pub use boundary::{BrepRef, FaceRef};
pub use shapes::AnalysisRef;

use super::model::ProductRef;
use crate::brep::Brep;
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
        |_, this, ()| Ok(Held(boundary_of(&this)?)),
    )?;
    product.method(
        "analyse(): Analysis",
        "The main shape, concavities and convexities of the product's solid as it is now.",
        |_, this, ()| Ok(Held(AnalysisRef::of(&boundary_of(&this)?))),
    )
}

fn boundary_of(product: &ProductRef) -> Result<BrepRef> {
    Ok(BrepRef(Arc::new(Brep::new(product.0.state().boundary()?.shell.clone()))))
}
