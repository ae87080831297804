//! Assemblies to and from files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use mlua::{Lua, Table};
use rustc_hash::FxHashMap;

use super::classes::class;
use super::{AssemblyRef, USUAL_VIEW};
use crate::exchange::step::{self, StepModel, StepNode};
use crate::exchange::{self, StyledShell, saved};
use crate::product::assembly::{self, Arrangement, Assembly, Component, Content};
use crate::product::{Product, State};
use crate::script::api::files::{ExportOptions, body, unwritten};
use crate::script::api::model::ProductRef;
use crate::script::api::saving;
use crate::script::binding::Api;
use crate::script::runtime::entry::Access;
use crate::script::runtime::errors::{Failure, Result};

/// Builds one product for each part of a file, and one assembly for each of its subassemblies.
struct Importer<'a> {
    lua: &'a Lua,
    file: &'a StepModel,
    /// By solid and name: products that share a body are still different parts.
    parts: FxHashMap<(usize, &'a str), Rc<Product>>,
    compounds: Vec<(&'a StepNode, Rc<Assembly>)>,
}

impl<'a> Importer<'a> {
    fn content(&mut self, node: &'a StepNode, name: &str) -> Result<Content> {
        match &node.content {
            &step::StepContent::Solid(index) => {
                if let Some(known) = self.parts.get(&(index, &node.name[..])) {
                    return Ok(Content::Single(known.clone()));
                }
                let solid = &self.file.solids[index];
                let mut state = State::of_solid(solid.shell.clone());
                state.face_ids = Some(solid.face_ids[..].into());
                let part = ProductRef::new(self.lua, name, state)?.0;
                self.parts.insert((index, &node.name), part.clone());
                Ok(Content::Single(part))
            }
            step::StepContent::Children(children) => {
                let same = |known: &&(&StepNode, _)| known.0.is_same_product(node);
                if let Some(known) = self.compounds.iter().find(same) {
                    return Ok(Content::Compound(known.1.clone()));
                }
                let inner = self.assembly(name, children, &Default::default())?;
                self.compounds.push((node, inner.clone()));
                Ok(Content::Compound(inner))
            }
        }
    }

    fn assembly(
        &mut self,
        name: &str,
        nodes: &'a [StepNode],
        at: &crate::geometry::Frame,
    ) -> Result<Rc<Assembly>> {
        let assembly = Assembly::new(name, USUAL_VIEW);
        for node in nodes {
            crate::interrupt::check()?;
            let name = if node.name.is_empty() { "part" } else { &node.name };
            let own = if node.occurrence.is_empty() { name } else { &node.occurrence };
            let component =
                Component::new(assembly.contents().fresh_name(own, 0), self.content(node, name)?);
            assembly.add(Component { placement: at.then(&node.placement), ..component })?;
        }
        assembly.forget();
        Ok(assembly)
    }
}

/// The assembly in a STEP file; `name` serves if the file gives none.
pub fn from_step(lua: &Lua, file: &StepModel, name: &str) -> Result<AssemblyRef> {
    let mut importer = Importer { lua, file, parts: FxHashMap::default(), compounds: Vec::new() };
    let name = if file.root.name.is_empty() { name } else { &file.root.name };
    let assembly = match &file.root.content {
        step::StepContent::Children(nodes) => {
            importer.assembly(name, nodes, &file.root.placement)?
        }
        _ => importer.assembly(name, std::slice::from_ref(&file.root), &Default::default())?,
    };
    AssemblyRef::adopted(lua, assembly)
}

/// The assembly in a saved document from `path`.
pub fn from_document(lua: &Lua, document: &serde_json::Value, path: &Path) -> Result<AssemblyRef> {
    let assembly = saved::assembly::read(
        document,
        &|part| saving::product(lua, part, path).map(|part| part.0),
        &|name| class(lua, name).ok(),
        &|cause| {
            Failure::new(format!("cannot load {}: the file is damaged: {cause}", path.display()))
        },
    )?;
    AssemblyRef::adopted(lua, assembly)
}

/// The tree of an arrangement. Each part goes into `bodies` once.
fn tree(
    arrangement: &Arrangement,
    view: Option<&str>,
    bodies: &mut Vec<(Rc<Product>, StyledShell)>,
) -> Result<StepNode> {
    let mut children = Vec::new();
    for placed in &arrangement.components {
        let node = match &placed.body {
            assembly::PlacedContent::Compound(inner) => tree(inner, view, bodies)?,
            assembly::PlacedContent::Single(part, state) => {
                let known = bodies.iter().position(|known| Rc::ptr_eq(&known.0, part));
                if known.is_none() {
                    bodies.push((part.clone(), body(state, view)?));
                }
                StepNode::new(
                    &part.name,
                    step::StepContent::Solid(known.unwrap_or(bodies.len() - 1)),
                )
            }
        };
        children.push(StepNode {
            occurrence: placed.component.name.clone(),
            placement: placed.frame,
            ..node
        });
    }
    Ok(StepNode::new(&arrangement.name, step::StepContent::Children(children)))
}

pub(super) fn install(api: &Api) -> Result<()> {
    let assembly = api.on::<AssemblyRef>()?;
    assembly.method_with(
        Access::Files,
        "export(path: string, options?: ExportOptions)",
        "Writes it as STEP, with its structure, or as STL, 3MF, OBJ or GLB, by the path's extension.",
        |_, this, (path, options): (PathBuf, Option<Table>)| {
            let options = ExportOptions::of(options)?;
            let mut bodies = Vec::new();
            let root = tree(&*this.0.arrangement()?, options.view.as_deref(), &mut bodies)?;
            let bodies: Vec<_> = bodies.into_iter().map(|body| body.1).collect();
            exchange::export(&path, &bodies, &root, options.fineness).map_err(|error| unwritten(&path, error))
        },
    )?;
    assembly.method_with(
        Access::Files,
        "save(path: string)",
        "Writes it as JSON, with its connections and all its parts.",
        |_, this, (path,): (PathBuf,)| {
            saved::write(&path, &saved::assembly::write(&this.0)?).map_err(Failure::new)
        },
    )
}
