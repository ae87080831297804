//! Components.

use std::rc::Rc;

use mlua::{IntoLua, Lua, Table, Value};

use super::AssemblyRef;
use crate::feature::number;
use crate::geometry::{Frame, Vec3, tolerance};
use crate::product::assembly::{Assembly, Component, Content, DegreesOfFreedom};
use crate::script::api::model::ProductRef;
use crate::script::api::pictures::colour;
use crate::script::binding::arguments::{Settings, Take, frame};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::{Failure, Result};

const FIELDS: &[(&str, &str)] = &[
    (
        "name?: string",
        "By default its part's, with a number if that is taken. Only `add` takes it.",
    ),
    (
        "origin?: number[]",
        "Its starting position. Connections move it from there as little as they can.",
    ),
    ("axis?: number[]", "The direction of its z axis, likewise."),
    ("axes?: table", "Two or three of its axes: `{ x = { 0, 1, 0 }, z = { 0, 0, 1 } }`."),
    ("fixed?: boolean", "Whether connections may not move it. If none is fixed, the first is."),
    ("colour?: string", "As `#rrggbb`."),
];

#[derive(Clone)]
pub struct ComponentRef {
    /// The assembly from which it was reached.
    pub root: Rc<Assembly>,
    /// Never empty.
    pub path: Vec<String>,
}

impl Take for Content {
    fn wanted() -> String {
        "a product or an assembly".into()
    }

    fn take(value: &Value) -> Option<Self> {
        let single = ProductRef::take(value).map(|part| Self::Single(part.0));
        single.or(AssemblyRef::take(value).map(|inner| Self::Compound(inner.0)))
    }
}

impl ComponentRef {
    /// The assembly that it is directly in, and its record there.
    fn get(&self) -> Result<(Rc<Assembly>, Rc<Component>)> {
        Ok(self.root.component_at(&self.path)?)
    }

    fn freedom(&self) -> Result<DegreesOfFreedom> {
        let (parent, component) = self.get()?;
        let arrangement = parent.arrangement()?;
        Ok(arrangement.freedom(arrangement.index(&component.name)?))
    }

    fn frame(&self) -> Result<Frame> {
        Ok(self.root.arrangement()?.at(&self.path)?.1)
    }

    fn inner(&self, name: &str) -> Self {
        Self { root: self.root.clone(), path: [&self.path[..], &[name.into()]].concat() }
    }
}

impl Object for ComponentRef {
    const NAME: &'static str = "Component";
    const HEADER: &'static [&'static str] = &["component", "of", "origin", "freedom"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(match &self.row(lua)?[..] {
            [name, of, origin, freedom] => format!("{name}: {of} at {origin}; freedom: {freedom}"),
            gone => gone.join(" "),
        })
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let name = self.path.join("/");
        let Ok((_, component)) = self.get() else { return Ok(vec![name, "(removed)".into()]) };
        let what =
            if matches!(component.content, Content::Single(_)) { "part" } else { "assembly" };
        let origin = self.frame()?.origin.to_array().map(|c| number((c * 1e4).round() / 1e4 + 0.0));
        Ok(vec![
            name,
            format!("{what} {}", component.content.name()),
            format!("{{ {} }}", origin.join(", ")),
            self.freedom()?.to_string(),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.root, &other.root) && self.path == other.path
    }
}

fn axes(table: Table, path: String) -> Result<Frame> {
    let settings = Settings::new(table, path, &["x", "y", "z", "origin"])?;
    let unit = |key| Ok::<_, Failure>(settings.get::<Vec3>(key)?.map(Vec3::normalize_or_zero));
    let (x, y, z) = match (unit("x")?, unit("y")?, unit("z")?) {
        (Some(x), Some(y), z) => (x, y, z.unwrap_or(x.cross(y))),
        (Some(x), None, Some(z)) => (x, z.cross(x), z),
        (None, Some(y), Some(z)) => (y.cross(z), y, z),
        _ => Default::default(),
    };
    let frame = Frame::new(Vec3::ZERO, z, x);
    let pairs = [(frame.x, x), (frame.y, y), (frame.z, z)];
    if pairs.iter().all(|(a, b)| a.distance(*b) <= tolerance::FILE_ANGLE) {
        return Ok(frame);
    }
    let message = format!("{} are not the axes of a frame", settings.path);
    Err(Failure::wrong(message, "give two or three right-handed, square directions"))
}

/// A component with some settings changed.
fn changed(mut component: Component, settings: &Settings) -> Result<Component> {
    let wrong = |key: &str, advice: &str| {
        Failure::wrong(format!("{}.{key} cannot be used", settings.path), advice)
    };
    let origin = settings.get("origin")?.unwrap_or(component.placement.origin);
    if origin.abs().max_element() > tolerance::LARGEST_LENGTH {
        let message =
            format!("{}.origin is beyond {}", settings.path, crate::feature::length_limit());
        return Err(Failure::wrong(message, "keep it within 10 km of the assembly's"));
    }
    if let Some(axis) = settings.get::<Vec3>("axis")? {
        let axis = axis.try_normalize().ok_or_else(|| wrong("axis", "give a direction"))?;
        component.placement = Frame::along(origin, axis);
    }
    if let Some(table) = settings.get("axes")? {
        component.placement = axes(table, format!("{}.axes", settings.path))?;
    }
    Ok(Component {
        placement: component.placement.at(origin),
        fixed: settings.get("fixed")?.unwrap_or(component.fixed),
        colour: colour(settings, "colour")?.or(component.colour),
        ..component
    })
}

fn add(this: AssemblyRef, content: Content, fields: Option<Table>) -> Result<ComponentRef> {
    let settings = Settings::of(fields, "fields", FIELDS)?;
    let name = settings.get("name")?;
    let name = name.unwrap_or_else(|| this.0.contents().fresh_name(content.name(), 0));
    this.0.add(changed(Component::new(&name, content), &settings)?)?;
    Ok(ComponentRef { root: this.0, path: vec![name] })
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record(
        "ComponentFields",
        "A component's name, colour and position in its assembly.",
        FIELDS,
    );
    let about = "A part (a single component) or an assembly (a compound one) in an assembly.";
    let component = api.object::<ComponentRef>(about, Vec::new())?;
    component.property("name: string", "Its name.", |_, this| Ok(this.path.last().cloned()));
    component.property("part: Product|Assembly", "What it is an occurrence of.", |lua, this| {
        Ok(match this.get()?.1.content.clone() {
            Content::Single(part) => Held(ProductRef(part)).into_lua(lua)?,
            Content::Compound(inner) => Held(AssemblyRef(inner)).into_lua(lua)?,
        })
    });
    component.property(
        "frame: table",
        "Its position in the assembly through which it was obtained: `origin`, `x`, `y` and `z`.",
        |lua, this| frame(lua, this.frame()?),
    );
    component.property(
        "freedom: string[]",
        "A `slide` or a `turn` for each way in which it can move while its neighbours stay.",
        |_, this| Ok(this.freedom()?.words()),
    );
    component.method(
        "components(): Component[]",
        "Those in it; none if it is single.",
        |lua, this, ()| {
            let inner = match &this.get()?.1.content {
                Content::Single(_) => Default::default(),
                Content::Compound(inner) => inner.contents().components,
            };
            list(lua, inner.iter().map(|inner| this.inner(&inner.name)))
        },
    )?;
    component.method(
        "component(name: string): Component",
        "One of those in it.",
        |_, this, (name,): (String,)| this.inner(&name).get().map(|_| Held(this.inner(&name))),
    )?;
    component.method(
        "set(fields: ComponentFields)",
        "Changes its position, unless that would break a connection.",
        |_, this, (fields,): (Table,)| {
            let (parent, component) = this.get()?;
            let settings = Settings::of(fields, "fields", &FIELDS[1..])?;
            let placement = parent.arrangement()?.at(std::slice::from_ref(&component.name))?.1;
            Ok(parent.set(changed(
                Component { placement, ..Component::clone(&component) },
                &settings,
            )?)?)
        },
    )?;
    component.method("remove()", "Takes it out; it must have no connections.", |_, this, ()| {
        let (parent, component) = this.get()?;
        Ok(parent.remove(&component.name)?)
    })?;
    let assembly = api.on::<AssemblyRef>()?;
    assembly.method(
        "add(part: Product|Assembly, fields?: ComponentFields): Component",
        "Adds an occurrence of a part or of another assembly, which it follows from then on.",
        |_, this, (content, fields)| add(this, content, fields).map(Held),
    )?;
    assembly.method(
        "component(name: string): Component",
        "One component; an unknown name is an error.",
        |_, this, (name,): (String,)| {
            let found = ComponentRef { root: this.0, path: vec![name] };
            found.get().map(|_| Held(found))
        },
    )
}
