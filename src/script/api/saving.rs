//! `part:save` and `mm.load`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{IntoLua, Lua};
use serde_json::Value;

use super::model::ProductRef;
use crate::exchange::saved::{self, Definitions};
use crate::feature::Class;
use crate::product::ViewSpec;
use crate::script::binding::{Api, Held};
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::registry;
use crate::script::runtime::session::Shared;

impl Definitions for Lua {
    fn class(&self, name: &str) -> Option<Rc<Class>> {
        registry::class(self, name).ok()
    }

    fn view(&self, name: &str) -> Option<Rc<ViewSpec>> {
        registry::view(self, name).ok()
    }
}

/// The product in a document from `path`. Its classes that are new here become known, so that more
/// instances can be added.
pub(in crate::script) fn product(lua: &Lua, document: &Value, path: &Path) -> Result<ProductRef> {
    let (name, state) = saved::from_json(document, lua)
        .map_err(|cause| Failure::new(format!("cannot load {}: {cause}", path.display())))?;
    let shared = Shared::of(lua)?;
    for feature in state.views.iter().flat_map(|view| view.model.features()) {
        if !shared.registry.classes.has(&feature.class.name) {
            shared.registry.classes.define(&feature.class.name, feature.class.clone());
        }
    }
    ProductRef::new(lua, &name, state)
}

pub(in crate::script) fn load(lua: &Lua, path: &Path) -> Result<mlua::Value> {
    let document = saved::read(path).map_err(Failure::new)?;
    if document["kind"] == saved::assembly::KIND {
        return Ok(Held(super::assemblies::from_document(lua, &document, path)?).into_lua(lua)?);
    }
    Ok(Held(product(lua, &document, path)?).into_lua(lua)?)
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.on::<ProductRef>()?.method_with(Access::Files, "save(path: string)", "Writes the product with all its views as JSON. The old file stays until the new one is whole.", |_, this, (path,): (PathBuf,)| {
        saved::write(&path, &saved::to_json(&this.0.name, &this.0.state())?).map_err(Failure::new)
    })?;
    api.function_with(
        Access::Files,
        "load(path: string): Product|Assembly",
        "Reads a saved product or assembly. No code in the file is run.",
        |lua, (path,): (PathBuf,)| load(lua, &path),
    )
}
