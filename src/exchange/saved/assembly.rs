//! Saved assemblies. Each part and each compound stands once, however often it is used.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::to_json;
use crate::feature::Refusal;
use crate::geometry::{Frame, tolerance};
use crate::product::Product;
use crate::product::assembly::{
    Assembly, Component, Connection, ConnectionClass, Content, End, Params, PlacedConnection,
};

pub const KIND: &str = "assembly";

#[derive(Serialize, Deserialize)]
struct SavedAssembly {
    format: u64,
    kind: String,
    #[serde(flatten)]
    top: Level,
    /// Each refers only to those before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    compounds: Vec<Level>,
    parts: Vec<Value>,
}

#[derive(Serialize, Deserialize)]
struct Level {
    name: String,
    view: String,
    components: Vec<SavedComponent>,
    connections: Vec<SavedConnection>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Reference {
    Part(usize),
    Compound(usize),
}

#[derive(Serialize, Deserialize)]
struct SavedComponent {
    name: String,
    #[serde(flatten)]
    content: Reference,
    frame: Frame,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fixed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    colour: Option<[u8; 3]>,
}

#[derive(Serialize, Deserialize)]
struct SavedConnection {
    name: String,
    class: String,
    /// By role.
    joins: BTreeMap<String, SavedEnd>,
    params: Params,
}

#[derive(Serialize, Deserialize)]
struct SavedEnd {
    component: Vec<String>,
    view: String,
    feature: Rc<str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    face: Option<Rc<str>>,
}

fn saved(PlacedConnection { connection, joined, .. }: &PlacedConnection) -> SavedConnection {
    let end = |side: usize| {
        let End { path, view, name, face, .. } = connection.ends[side].clone();
        let feature = joined[side].as_ref().map_or(name, |joined| joined.feature.name.clone());
        (
            connection.class.roles[side].name.clone(),
            SavedEnd { component: path, view, feature, face },
        )
    };
    SavedConnection {
        name: connection.name.clone(),
        class: connection.class.name.clone(),
        joins: [0, 1].map(end).into(),
        params: connection.params.clone(),
    }
}

#[derive(Default)]
struct AssemblySaver {
    parts: Vec<Rc<Product>>,
    compounds: Vec<(Rc<Assembly>, Level)>,
}

impl AssemblySaver {
    fn reference(&mut self, content: &Content) -> Result<Reference, Refusal> {
        Ok(match content {
            Content::Single(part) => {
                let known = self.parts.iter().position(|known| Rc::ptr_eq(known, part));
                self.parts.extend(known.is_none().then(|| part.clone()));
                Reference::Part(known.unwrap_or(self.parts.len() - 1))
            }
            Content::Compound(inner) => {
                let known = self.compounds.iter().position(|known| Rc::ptr_eq(&known.0, inner));
                if known.is_none() {
                    let level = self.level(inner)?;
                    self.compounds.push((inner.clone(), level));
                }
                Reference::Compound(known.unwrap_or(self.compounds.len() - 1))
            }
        })
    }

    /// Components are saved where they stand, so that they are there without any class's code.
    fn level(&mut self, assembly: &Assembly) -> Result<Level, Refusal> {
        let arrangement = assembly.arrangement()?;
        let mut components = Vec::new();
        for placed in &arrangement.components {
            let Component { name, content, fixed, colour, .. } =
                Component::clone(&placed.component);
            let content = self.reference(&content)?;
            components.push(SavedComponent { name, content, frame: placed.frame, fixed, colour });
        }
        let connections = arrangement.joints.iter().map(saved).collect();
        Ok(Level {
            name: assembly.name.clone(),
            view: assembly.view.clone(),
            components,
            connections,
        })
    }
}

pub fn write(assembly: &Assembly) -> Result<Value, Refusal> {
    let mut writer = AssemblySaver::default();
    let top = writer.level(assembly)?;
    let parts = writer.parts.iter().map(|part| to_json(&part.name, &part.state()));
    let parts: Vec<Value> = parts.collect::<Result<_, _>>()?;
    let document = SavedAssembly {
        format: parts.iter().filter_map(|part| part["format"].as_u64()).fold(1, u64::max),
        kind: KIND.into(),
        top,
        parts,
        compounds: writer.compounds.into_iter().map(|compound| compound.1).collect(),
    };
    serde_json::to_value(document)
        .map_err(|error| Refusal::new(crate::feature::Kind::Script, error.to_string()))
}

/// Gives the connection class of a name, if it is defined.
type Classes<'a> = &'a dyn Fn(&str) -> Option<Rc<ConnectionClass>>;

fn connection(saved: SavedConnection, classes: Classes) -> Result<Connection, String> {
    let SavedConnection { name, class, joins, params: given } = saved;
    let joins: [_; 2] = Vec::from_iter(joins)
        .try_into()
        .map_err(|_| format!("connection {name} does not have two ends"))?;
    let roles = joins.each_ref().map(|join| join.0.clone());
    let known =
        classes(&class).filter(|class| class.roles.iter().map(|role| &role.name).eq(&roles));
    let class = known.unwrap_or_else(|| Rc::new(ConnectionClass::absent(&class, roles)));
    let ends = joins.map(|(_, SavedEnd { component, view, feature, face })| End {
        path: component,
        view,
        id: None,
        name: feature,
        face,
    });
    let mut params = class.defaults();
    params.extend(given);
    Ok(Connection { name, class, ends, params })
}

fn is_rigid(frame: &Frame) -> bool {
    let square = Frame::new(frame.origin, frame.z, frame.x);
    let axes = [(square.x, frame.x), (square.y, frame.y), (square.z, frame.z)];
    frame.origin.abs().max_element() <= tolerance::LARGEST_LENGTH
        && axes.iter().all(|(a, b)| a.distance(*b) <= tolerance::FILE_ANGLE)
}

fn level(
    level: Level,
    (parts, compounds): (&[Rc<Product>], &[Rc<Assembly>]),
    classes: Classes,
) -> Result<Rc<Assembly>, String> {
    let assembly = Assembly::new(&level.name, &level.view);
    for SavedComponent { name, content, frame, fixed, colour } in level.components {
        let content = match content {
            Reference::Part(index) => parts.get(index).cloned().map(Content::Single),
            Reference::Compound(index) => compounds.get(index).cloned().map(Content::Compound),
        };
        let content = content.ok_or_else(|| format!("component {name} refers to nothing"))?;
        if !is_rigid(&frame) {
            return Err(format!("the frame of component {name} is not a rigid motion"));
        }
        let component = Component { name, content, placement: frame, fixed, colour };
        assembly.add(component).map_err(|refusal| refusal.first().message.clone())?;
    }
    for saved in level.connections {
        let mut connection = connection(saved, classes)?;
        // With its identity known, a feature can be renamed.
        for end in &mut connection.ends {
            let state = assembly.part_at(&end.path).map(|part| part.state());
            end.id =
                state.and_then(|state| Some(state.view(&end.view).ok()?.model.find(&end.name)?.id));
        }
        assembly.restore(connection).map_err(|refusal| refusal.first().message.clone())?;
    }
    assembly.forget();
    Ok(assembly)
}

/// The assembly in a document; `part` makes a product of each part's own document.
pub fn read<E>(
    document: &Value,
    part: &dyn Fn(&Value) -> Result<Rc<Product>, E>,
    classes: Classes,
    damaged: &dyn Fn(String) -> E,
) -> Result<Rc<Assembly>, E> {
    let document =
        SavedAssembly::deserialize(document).map_err(|error| damaged(error.to_string()))?;
    let parts = document.parts.iter().map(part).collect::<Result<Vec<_>, E>>()?;
    let mut compounds = Vec::new();
    for saved in document.compounds {
        compounds.push(level(saved, (&parts, &compounds), classes).map_err(damaged)?);
    }
    level(document.top, (&parts, &compounds), classes).map_err(damaged)
}
