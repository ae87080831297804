//! Reads which form feature, in which component, an end of a connection is.

use std::rc::Rc;

use mlua::{Lua, Value};

use super::components::ComponentRef;
use crate::product::Product;
use crate::product::assembly::{Assembly, End};
use crate::script::api::model::{FaceRef, FeatureRef, ProductRef};
use crate::script::binding::arguments::{Take, describe};
use crate::script::runtime::errors::{Failure, Result};

/// The single components of an assembly that are, or are in, `within`, each with its part.
fn candidates(
    assembly: &Rc<Assembly>,
    within: Option<&ComponentRef>,
) -> Result<Vec<(Vec<String>, Rc<Product>)>> {
    let inside = |path: &[String]| {
        within.is_none_or(|within| {
            (0..path.len()).filter(|&depth| path[depth..].starts_with(&within.path)).any(|depth| {
                let parent = assembly.component_at(&path[..=depth]);
                parent.is_ok_and(|(parent, _)| Rc::ptr_eq(&parent, &within.root))
            })
        })
    };
    let arrangement = assembly.arrangement()?;
    let leaves = arrangement.leaves().into_iter().filter(|leaf| inside(&leaf.path));
    Ok(leaves.map(|leaf| (leaf.path, leaf.part.clone())).collect())
}

/// The feature, and perhaps the face, that `feature` or `feature.face` names in a part. A part with
/// no open view is seen in the assembly's.
fn called(
    lua: &Lua,
    assembly: &Assembly,
    part: ProductRef,
    name: &str,
) -> Result<(FeatureRef, Option<Rc<str>>)> {
    if part.0.state().views.is_empty() {
        part.open(lua, &assembly.view)?;
    }
    let (name, face) = name.split_once('.').map_or((name, None), |(name, face)| (name, Some(face)));
    let views = part.0.state().views;
    let view = views.iter().find(|view| view.model.find(name).is_some()).or(views.first());
    let view = view.ok_or_else(|| Failure::new(format!("{} has no open view", part.0.name)))?;
    Ok((part.view(&view.spec.name).feature(view.model.named(name)?), face.map(Rc::from)))
}

/// An end from a feature or a face, or from `{ component, either or a name }`.
pub(super) fn end(lua: &Lua, assembly: &Rc<Assembly>, value: &Value, role: &str) -> Result<End> {
    let advice = format!("write {role} = feature, or {role} = {{ component, feature }}");
    let wrong =
        |given: &Value| Failure::wrong(format!("{role} cannot be {}", describe(given)), &advice);
    let (within, element) = match Vec::<Value>::take(value).as_deref() {
        Some([component, element]) => {
            (Some(ComponentRef::take(component).ok_or_else(|| wrong(component))?), element.clone())
        }
        _ => (None, value.clone()),
    };
    let mut found = candidates(assembly, within.as_ref())?;
    let face = FaceRef::take(&element).map(|face| (face.feature, Some(face.element)));
    let given = face.or(FeatureRef::take(&element).map(|feature| (feature, None)));
    let (feature, face) = match (given, String::take(&element), &found[..]) {
        (Some(given), ..) => given,
        (_, Some(name), [(_, part)]) => called(lua, assembly, ProductRef(part.clone()), &name)?,
        (_, Some(name), _) => {
            let message =
                format!("{role}: the name '{name}' needs a single component to be looked up in");
            return Err(Failure::unknown(
                message,
                format!("write {role} = {{ component, {name:?} }}"),
            ));
        }
        _ => return Err(wrong(&element)),
    };
    let view = feature.view()?;
    let name = feature.feature()?.name.clone();
    found.retain(|(_, part)| Rc::ptr_eq(part, &view.product));
    let part = &view.product.name;
    let place = within.map_or(assembly.name.clone(), |c| c.path.join("/"));
    match found.len() {
        1 => Ok(End {
            path: found.remove(0).0,
            view: view.name.to_string(),
            id: Some(feature.id),
            name,
            face,
        }),
        0 => Err(Failure::unknown(
            format!("{role}: {name} is a feature of {part}, which is not in {place}"),
            "add the part to the assembly first",
        )),
        count => Err(Failure::unknown(
            format!("{role}: {part} is in {place} {count} times"),
            format!("say which: {role} = {{ component, feature }}"),
        )),
    }
}
