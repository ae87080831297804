//! Features that a strategy works out for itself, where no matching of faces would find them.

use mlua::Table;

use super::context::Context;
use crate::feature::Model;
use crate::recognition::propose;
use crate::script::api::model::{FeatureRef, fields};
use crate::script::binding::{Api, Held};
use crate::script::runtime::errors::{Failure, Result};

pub(super) fn install(api: &Api) -> Result<()> {
    api.on::<Context>()?.method(
        "propose(class: string, fields: table): Feature?",
        "Adds a feature with given sizes, placed by `origin` and `axes`. One of a base class becomes \
         a further body of the base. Any other gives nil unless it explains something, is proved to \
         keep to the product, and keeps the rules of its class.",
        |_, this, (name, table): (String, Table)| {
            this.with(|search| {
                let class = search.class(&name)?;
                if class.base && search.model.features().any(|feature| !feature.class.base) {
                    return Err(Failure::wrong(
                        format!("{name} is a base class, and the model has other features already"),
                        "propose all the bodies of the base first",
                    ));
                }
                let mut alone = Model::default();
                let id = alone.add(&class, &fields(&class, Some(&table))?)?;
                let Some(id) = propose(search, alone.require(id)?)? else { return Ok(None) };
                let model = search.target.to_world.model(&search.whole_model())?;
                Ok(Some(Held(FeatureRef::frozen(&model, id))))
            })
        },
    )
}
