//! Reference elements, and the handles that sit on them.

use mlua::{Lua, Table, Value};

use crate::feature::{Equation, Handle, HandleKind, LocusKind, Param, ParamKind, Triple, suggest};
use crate::geometry::Vec3;
use crate::ordering::Orderable;
use crate::script::binding::arguments::{Settings, Take, expect, named};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};

#[derive(Clone)]
pub struct ReferenceElement {
    pub serial: u64,
    pub equation: Equation,
}

impl Object for ReferenceElement {
    const NAME: &'static str = "Element";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a reference {}", self.equation.kind.name()))
    }
}

fn element(kind: LocusKind, point: Triple, direction: Triple) -> Held<ReferenceElement> {
    Held(ReferenceElement {
        serial: super::serial(),
        equation: Equation::new(kind, point, direction),
    })
}

fn directed(kind: LocusKind, table: Table, key: &str) -> Result<Held<ReferenceElement>> {
    let settings = Settings::new(table, format!("mm.{}", kind.name()), &["at", key])?;
    let direction = settings.require::<Triple>(key)?;
    if direction.length().constant() == Some(0.0) {
        return Err(Failure::wrong(format!("{}.{key} is zero", settings.path), "give a direction"));
    }
    Ok(element(kind, settings.get("at")?.unwrap_or(Vec3::ZERO.into()), direction.unit()))
}

/// The reference elements that a class's function returned, in the order in which it made them.
pub(super) fn references(table: &Table) -> Result<Vec<(String, Equation)>> {
    let read = |(name, value): (String, Value)| {
        Ok((expect::<ReferenceElement>(&value, format_args!("reference {name}"))?, name))
    };
    let mut elements = named(table)?.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    elements.order_by_key(|(element, _)| element.serial);
    Ok(elements.into_iter().map(|(element, name)| (name, element.equation)).collect())
}

const HANDLE: &[(&str, &str)] = &[
    ("at: Element|number[]", "The reference point where it sits."),
    (
        "along?: Element|number[]",
        "The line that it moves along, or the axis that it turns about. Without one, it moves as `at` does.",
    ),
    ("across?: Element|number[]", "A planar handle's second line."),
    (
        "kind?: \"linear\"|\"angular\"|\"planar\"|\"slider\"",
        "By default it follows from the parameters.",
    ),
    ("params?: string[]", "What it drives; by default the parameter whose name it has."),
];

fn handle(name: String, value: &Value, params: &[Param]) -> Result<Handle> {
    let path = format!("handle {name}");
    let settings = Settings::of(expect::<Table>(value, &path)?, &path, HANDLE)?;
    let real = || params.iter().filter(|param| param.is_real()).map(|param| &param.name);
    let index = |name: &String| {
        let found = params.iter().position(|param| param.name == *name && param.is_real());
        found.ok_or_else(|| {
            Failure::unknown(
                format!("{path}: there is no real parameter '{name}'"),
                suggest(name, real()),
            )
        })
    };
    let driven = settings
        .get("params")?
        .unwrap_or_else(|| vec![name.clone()])
        .iter()
        .map(index)
        .collect::<Result<Vec<_>>>()?;
    let kinds = [
        ("linear", HandleKind::Linear),
        ("angular", HandleKind::Angular),
        ("planar", HandleKind::Planar),
        ("slider", HandleKind::Slider),
    ];
    let kind = settings.word("kind", &kinds)?.unwrap_or(
        match driven.iter().map(|&i| &params[i].kind).collect::<Vec<_>>()[..] {
            [ParamKind::Angle | ParamKind::Turn] => HandleKind::Angular,
            [ParamKind::Number] => HandleKind::Slider,
            [_] => HandleKind::Linear,
            _ => HandleKind::Planar,
        },
    );
    if driven.len() != if kind == HandleKind::Planar { 2 } else { 1 } {
        return Err(Failure::wrong(
            format!("{path} drives {} parameters", driven.len()),
            "a planar handle drives two, and any other one",
        ));
    }
    let at: Value = settings.require("at")?;
    let at = ReferenceElement::take(&at).map_or_else(
        || expect(&at, format_args!("{path}.at")),
        |element| Ok(element.equation.point),
    )?;
    let mut guides = Vec::new();
    for key in ["along", "across"] {
        if let Some(guide) = settings.get::<Value>(key)? {
            let through = if kind == HandleKind::Angular { Vec3::ZERO.into() } else { at.clone() };
            let line = || {
                Ok::<_, Failure>(Equation::new(
                    LocusKind::Axis,
                    through,
                    expect::<Triple>(&guide, format_args!("{path}.{key}"))?.unit(),
                ))
            };
            guides.push(
                ReferenceElement::take(&guide).map_or_else(line, |element| Ok(element.equation))?,
            );
        }
    }
    Ok(Handle { name, kind, params: driven, at, guides })
}

/// The handles that a class's function returned, in the order of their parameters.
pub(super) fn handles(table: &Table, params: &[Param]) -> Result<Vec<Handle>> {
    let mut handles = named(table)?
        .into_iter()
        .map(|(name, value)| handle(name, &value, params))
        .collect::<Result<Vec<_>>>()?;
    handles.order_by(|a, b| a.params.cmp(&b.params));
    Ok(handles)
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.object::<ReferenceElement>(
        "A reference element: a plane, an axis or a point in a class's own coordinates.",
        Vec::new(),
    )?;
    api.record("HandleSettings", "How a class declares a handle.", HANDLE);
    api.function(
        "plane(settings: table): Element",
        "A plane: `{ at = { x, y, z }, normal = { x, y, z } }`. `at` is the origin unless given.",
        |_, (table,)| directed(LocusKind::Plane, table, "normal"),
    )?;
    api.function(
        "axis(settings: table): Element",
        "An axis: `{ at = { x, y, z }, along = { x, y, z } }`.",
        |_, (table,)| directed(LocusKind::Axis, table, "along"),
    )?;
    api.function("point(at: number[]): Element", "A point: `{ x, y, z }`.", |_, (at,)| {
        Ok(element(LocusKind::Point, at, Vec3::ZERO.into()))
    })
}
