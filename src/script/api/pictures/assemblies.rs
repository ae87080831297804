//! Points a camera at an assembly.

use std::collections::BTreeSet;

use mlua::Value;

use super::cameras::{bounded, camera, graph_camera, without};
use super::framing::framed;
use super::looks::{colours, one_or_many};
use crate::feature::suggest;
use crate::picture::{AssemblyLook, Graph, GraphKind, Look, Panel, Scene, Tag};
use crate::product::assembly::{Assembly, Content};
use crate::script::api::assemblies::{AssemblyRef, ComponentRef, ConnectionRef};
use crate::script::binding::arguments::{Settings, Take, describe};
use crate::script::runtime::errors::{Failure, Result};

/// A component or a connection at any depth.
struct Member<'a> {
    path: Vec<String>,
    /// The assemblies that each name of the path is in.
    levels: Vec<*const Assembly>,
    /// What else it answers to: its part's name, or its class's.
    kind: &'a str,
}

fn visit(
    assembly: &Assembly,
    outer: (&[String], &[*const Assembly]),
    take: &mut dyn FnMut(&Member),
) {
    let contents = assembly.contents();
    let levels = [outer.1, &[assembly]].concat();
    let member = |name: &String, kind| Member {
        path: [outer.0, std::slice::from_ref(name)].concat(),
        levels: levels.clone(),
        kind,
    };
    for component in &contents.components {
        let member = member(&component.name, component.content.name());
        take(&member);
        if let Content::Compound(inner) = &component.content {
            visit(inner, (&member.path, &levels), take);
        }
    }
    for connection in &contents.connections {
        take(&member(&connection.name, &connection.class.name));
    }
}

/// The paths of the members that a setting gives: by themselves, by name, or all with `true`.
fn paths(
    assembly: &Assembly,
    settings: &Settings,
    key: &str,
) -> Result<Option<BTreeSet<Vec<String>>>> {
    let Some(given) = settings.get::<Value>(key)? else { return Ok(None) };
    let mut found = BTreeSet::new();
    for entry in one_or_many(given) {
        let component = ComponentRef::take(&entry).map(|c| (c.root, c.path));
        let object = component.or(ConnectionRef::take(&entry).map(|c| (c.assembly, vec![c.name])));
        let name = String::take(&entry);
        let mut matched = entry.is_boolean();
        let mut names = Vec::new();
        visit(assembly, (&[], &[]), &mut |Member { path, levels, kind }| {
            let is = match (&object, &name) {
                (Some((root, own)), _) => {
                    path.ends_with(own) && std::ptr::eq(levels[path.len() - own.len()], &**root)
                }
                (_, Some(name)) => {
                    path.last() == Some(name) || path.join("/") == *name || kind == name
                }
                _ => entry == Value::Boolean(true),
            };
            names.extend(path.last().cloned());
            matched |= is;
            found.extend(is.then(|| path.clone()));
        });
        if !matched {
            let path = &settings.path;
            let given = describe(&entry);
            return Err(Failure::unknown(
                format!("{path}.{key}: {given} is no component or connection of {}", assembly.name),
                suggest(&name.unwrap_or_default(), names),
            ));
        }
    }
    Ok(Some(found))
}

pub(super) fn panel(
    AssemblyRef(assembly): &AssemblyRef,
    graph: bool,
    settings: &Settings,
) -> Result<Panel> {
    without(settings, &["preview", "inconsistent", "violations"], "a view of a part")?;
    let arrangement = assembly.arrangement()?;
    let mut look = AssemblyLook {
        look: colours(settings)?,
        selected: paths(assembly, settings, "select")?,
        explode: bounded(settings, "explode", 0.0..=10.0)?.unwrap_or(0.0),
    };
    if !graph {
        look.look.hidden_components = paths(assembly, settings, "hide")?.unwrap_or_default();
        look.look.isolated_components = paths(assembly, settings, "isolate")?;
        let camera = camera(settings)?;
        look.look = Look { fineness: camera.fineness(), ..look.look };
        let scene = Scene::of_assembly(&arrangement, &look)?;
        let shows =
            |tag: &Tag| tag.component.as_ref().is_none_or(|path| look.look.shows_component(path));
        return framed(scene, camera, settings, &shows);
    }
    let kinds = [
        ("relational", GraphKind::Relational),
        ("hierarchical", GraphKind::Hierarchical),
        ("full", GraphKind::Full),
    ];
    let kind = settings.word("kind", &kinds)?.unwrap_or(GraphKind::Relational);
    let expand = paths(assembly, settings, "expand")?;
    let open = paths(assembly, settings, "open")?;
    // To show what is in a compound, those round it must be expanded too.
    let expanded = |path: &[String]| match &expand {
        Some(paths) => paths.iter().any(|inner| inner.starts_with(path)),
        None => kind == GraphKind::Full,
    };
    let opened = |path: &[String]| open.as_ref().is_some_and(|paths| paths.contains(path));
    let graph = Graph::of_assembly(&arrangement, &look, kind, [&expanded, &opened]);
    Ok(Panel::Graph(graph, graph_camera(settings)?))
}
