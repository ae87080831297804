//! A camera whose Lua function gives each face of the solid its colour.

use mlua::{Function, Lua, Value};

use super::cameras::{camera, without};
use super::framing::framed;
use super::looks::{colours, parsed};
use crate::picture::{FacePaint, Look, Panel, Scene, palette};
use crate::recognition::attribute;
use crate::script::api::analysis::{BrepFaceRef, BrepRef};
use crate::script::api::model::{ProductRef, ViewRef};
use crate::script::binding::Held;
use crate::script::binding::arguments::{Settings, expect};
use crate::script::runtime::errors::{Result, call};

/// The panel for a product, whose faces get their features from `view` if there is one.
pub(super) fn panel(
    lua: &Lua,
    product: &ProductRef,
    view: Option<&ViewRef>,
    settings: &Settings,
    colour_of: &Function,
) -> Result<Panel> {
    let others = ["select", "hide", "isolate", "preview", "inconsistent", "violations", "colours"];
    without(settings, &others, "a camera without face_colour")?;
    let camera = camera(settings)?;
    let look = Look { fineness: camera.fineness(), ..colours(settings)? };
    let BrepRef(brep) = BrepRef::of(lua, product)?;
    let mut features = vec![None; brep.faces().len()];
    if let Some(open) = view {
        let view = open.get()?;
        let (_, owners) = attribute(product.0.state().material(), &view.model, view.consistent)?;
        features = owners.iter().map(|id| Some(open.feature(view.model.get((*id)?)?))).collect();
    }
    let path = format!("what {}.face_colour gives", settings.path);
    let mut paints = Vec::new();
    for (face, feature) in features.into_iter().enumerate() {
        let arguments = (Held(BrepFaceRef(brep.clone(), face)), feature.map(Held));
        let (colour, legend): (Value, Value) = call(lua, colour_of, arguments)?;
        paints.push(match colour {
            Value::Nil | Value::Boolean(false) => {
                FacePaint::plain(look.model_colour.unwrap_or(palette::PLAIN))
            }
            colour => FacePaint {
                legend: expect(&legend, format_args!("the second value of {path}"))?,
                ..FacePaint::plain(parsed(&colour, &path)?)
            },
        });
    }
    framed(Scene::of_painted(&[(brep.shell(), paints)], &look)?, camera, settings, &|_| true)
}
