//! Assemblies, their components and their connections, as Lua holds them.
//!
//! In `vice:connect("pin_hole", { pin = stem, hole = socket })`, `classes` finds the connection class,
//! `ends` works out which component each of the two features is in, and `connections` adds it.

mod classes;
mod components;
mod connections;
mod ends;
mod files;

use std::rc::Rc;

use mlua::{Function, Lua, Table};

pub(in crate::script) use classes::ConnectionClassRef;
pub use components::ComponentRef;
pub use connections::ConnectionRef;
pub(in crate::script) use files::{from_document, from_step};

use crate::feature::Violation;
use crate::product::assembly::Assembly;
use crate::script::binding::arguments::bounds;
use crate::script::binding::{Api, Held, Object, list, rows};
use crate::script::runtime::errors::{Result, call, violations};
use crate::script::runtime::registry;
use crate::script::runtime::session::Shared;
use crate::script::table::{counted, indented};

/// The assembly design view of an assembly that names none.
const USUAL_VIEW: &str = "assembly";

#[derive(Clone)]
pub struct AssemblyRef(pub Rc<Assembly>);

impl AssemblyRef {
    /// Notes a new assembly as the one that a script is about.
    fn adopted(lua: &Lua, assembly: Rc<Assembly>) -> Result<Self> {
        Shared::of(lua)?.latest_assembly.replace(Some(assembly.clone()));
        Ok(Self(assembly))
    }

    fn components(&self) -> Vec<ComponentRef> {
        let names = self.0.contents().components.into_iter().map(|c| c.name.clone());
        names.map(|name| ComponentRef { root: self.0.clone(), path: vec![name] }).collect()
    }

    fn connections(&self) -> Vec<ConnectionRef> {
        let names = self.0.contents().connections.into_iter().map(|c| c.name.clone());
        names.map(|name| ConnectionRef { assembly: self.0.clone(), name }).collect()
    }

    fn violations(&self) -> Result<Vec<Violation>> {
        let arrangement = self.0.arrangement()?;
        let joints = arrangement.all_joints().into_iter();
        Ok(joints.filter_map(|(_, joint)| joint.violation.clone()).collect())
    }
}

impl Object for AssemblyRef {
    const NAME: &'static str = "Assembly";

    fn show(&self, lua: &Lua) -> Result<String> {
        let components = self.components();
        let connections = self.connections();
        let mut lines = vec![format!(
            "assembly {}: {}, {}",
            self.0.name,
            counted(components.len(), "component"),
            counted(connections.len(), "connection")
        )];
        if !components.is_empty() {
            lines.push(indented(&rows(lua, components)?));
        }
        if !connections.is_empty() {
            lines.push(indented(&rows(lua, connections)?));
        }
        lines.extend(self.violations()?.iter().map(|wrong| indented(&format!("invalid: {wrong}"))));
        Ok(lines.join("\n"))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

fn interferences(lua: &Lua, this: AssemblyRef) -> Result<Table> {
    let found = lua.create_table()?;
    for (paths, volume) in this.0.arrangement()?.interferences()? {
        let pair = paths.map(|path| Held(ComponentRef { root: this.0.clone(), path }));
        let entry = lua.create_sequence_from(pair)?;
        entry.set("volume", volume)?;
        found.push(entry)?;
    }
    Ok(found)
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.function(
        "assembly(name?: string, view?: string): Assembly",
        "A new, empty assembly. Its view, `assembly` by default, lists the connections that it may use.",
        |lua, (name, view): (Option<String>, Option<String>)| {
            let view = registry::view(lua, view.as_deref().unwrap_or(USUAL_VIEW))?;
            let assembly = Assembly::new(name.as_deref().unwrap_or("assembly"), &view.name);
            AssemblyRef::adopted(lua, assembly).map(Held)
        },
    )?;
    let about = "Components, and the connection features that position them.";
    let assembly = api.object::<AssemblyRef>(about, Vec::new())?;
    assembly.property("name: string", "Its name.", |_, this| Ok(this.0.name.clone()));
    assembly.method("components(): Component[]", "Its own components.", |lua, this, ()| {
        list(lua, this.components())
    })?;
    assembly.method("connections(): Connection[]", "Its own connections.", |lua, this, ()| {
        list(lua, this.connections())
    })?;
    assembly.method(
        "valid(): boolean",
        "Whether all its connections hold, those in its compound components too.",
        |_, this, ()| Ok(this.violations()?.is_empty()),
    )?;
    assembly.method(
        "violations(): Violation[]",
        "The violations of its invalid connections; `feature` is the connection's name.",
        |lua, this, ()| Ok(violations(lua, &this.violations()?)?),
    )?;
    assembly.method(
        "volume(): number",
        "The sum of its parts' volumes, in mm³.",
        |_, this, ()| Ok(this.0.arrangement()?.volume()?),
    )?;
    assembly.method(
        "bounds(): Bounds?",
        "The smallest axis-aligned box round it; nil if it is empty.",
        |lua, this, ()| bounds(lua, this.0.arrangement()?.bounds()?),
    )?;
    assembly.method(
        "interferences(): table[]",
        "Every pair of single components that overlap, as `{ a, b, volume = ... }`.",
        |lua, this, ()| interferences(lua, this),
    )?;
    assembly.method(
        "batch(edits: function)",
        "Makes the function's edits of this assembly as one, checked at the end. If anything fails, none is made.",
        |lua, this, (work,): (Function,)| this.0.batch(|| call(lua, &work, ())),
    )?;
    assembly.method(
        "undo(): boolean",
        "Takes back the last edit of its components or connections; false if there is none.",
        |_, this, ()| Ok(this.0.undo()?),
    )?;
    assembly.method(
        "redo(): boolean",
        "Makes an undone edit again; false if there is none.",
        |_, this, ()| Ok(this.0.redo()?),
    )?;
    [classes::install, components::install, connections::install, files::install]
        .into_iter()
        .try_for_each(|install| install(api))
}
