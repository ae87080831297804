//! Constraints between a view's features.

use std::rc::Rc;

use mlua::{Lua, Table, Value};

use super::references::{FaceRef, FeatureRef, ViewRef};
use crate::feature::{Constraint, Element, Formula, Model, Relation, Source, Term, check_name};
use crate::product::Edit;
use crate::script::binding::arguments::{Settings, Take, choose, expect};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::counted;

const FIELDS: &[(&str, &str)] = &[
    ("value?: number|string", "A distance or an angle; it may be a formula."),
    ("min?: number", "A range's lower limit."),
    ("max?: number", "A range's upper limit."),
    (
        "free?: string[]",
        "Parameters, such as `\"hole.x\"`, that the constraint may change even though they were \
         given values.",
    ),
    ("name?: string", "By default its kind and a number."),
];

#[derive(Clone)]
struct ConstraintRef {
    view: ViewRef,
    name: String,
}

impl ConstraintRef {
    fn get(&self) -> Result<(Model, Rc<Constraint>)> {
        let model = self.view.get()?.model;
        let found =
            model.constraints.iter().find(|constraint| constraint.name == self.name).cloned();
        let gone = || {
            Failure::unknown(
                format!("constraint {} no longer exists", self.name),
                "view:constraints() lists those that do",
            )
        };
        Ok((model, found.ok_or_else(gone)?))
    }
}

impl Object for ConstraintRef {
    const NAME: &'static str = "Constraint";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(self.get().map_or(format!("{} (no longer exists)", self.name), |(model, constraint)| {
            constraint.text(&model)
        }))
    }

    fn same(&self, other: &Self) -> bool {
        self.view.same(&other.view) && self.name == other.name
    }
}

fn formula(value: &Value, model: &Model, path: &str) -> Result<Formula> {
    match String::take(value) {
        Some(text) => Ok(Formula::parse(&text, model, None)?),
        None => Some(expect::<f64>(value, path)?)
            .filter(|n| n.is_finite())
            .map(Formula::from)
            .ok_or_else(|| Failure::wrong(format!("{path} is not finite"), "give a number")),
    }
}

fn element(value: &Value, path: &str) -> Result<Element> {
    let faces = FaceRef::take(value)
        .map(|face| vec![face])
        .or_else(|| Vec::take(value))
        .filter(|faces| (1..=3).contains(&faces.len()));
    let faces = faces.ok_or_else(|| {
        Failure::wrong(
            format!("{path} relates something that is no element"),
            "give a face, a reference element, an edge as two faces or a vertex as three",
        )
    })?;
    Ok(Element(faces.iter().map(FaceRef::datum).collect::<Result<_>>()?))
}

/// Reads the value and the limits into a constraint, and gives the edit that sets it.
fn completed(mut constraint: Constraint, settings: &Settings, model: &Model) -> Result<Edit> {
    let path = &settings.path;
    if let Some(value) = settings.get::<Value>("value")? {
        constraint.value = Some(formula(&value, model, &format!("{path}.value"))?);
    }
    constraint.limits = [
        settings.get("min")?.or(constraint.limits[0]),
        settings.get("max")?.or(constraint.limits[1]),
    ];
    let measured =
        matches!(constraint.relation, Relation::Distance | Relation::Angle | Relation::Range);
    if measured != constraint.value.is_some() {
        return Err(Failure::wrong(
            format!("{path} {} a value", if measured { "needs" } else { "does not take" }),
            "distance and angle take one, and no other",
        ));
    }
    if (constraint.relation == Relation::Range) == (constraint.limits == [None, None]) {
        return Err(Failure::wrong(
            format!("{path}: a range needs min or max, and no other constraint takes them"),
            "write view:constrain(\"range\", { \"slot.width\", min = 6 })",
        ));
    }
    let free = |name: &String| match Term::find(name, model, None)? {
        Term::Param(id, param) => Ok((id, param)),
        Term::Variable(_) => Err(Failure::wrong(
            format!("{path}.free: {name} is a variable"),
            "name a feature's parameter",
        )),
    };
    Ok(Edit::Constrain(
        constraint,
        settings
            .get::<Vec<String>>("free")?
            .unwrap_or_default()
            .iter()
            .map(free)
            .collect::<Result<_>>()?,
    ))
}

fn constrain(
    lua: &Lua,
    view: ViewRef,
    (kind, table, options): (String, Table, Option<Table>),
) -> Result<Held<ConstraintRef>> {
    let relation = choose(&kind, "the kind of a constraint", &Relation::NAMED)?;
    let model = view.get()?.model;
    let settings = Settings::of(table, format!("constraint {kind}"), FIELDS)?;
    let unused =
        |name: &String| model.constraints.iter().all(|constraint| constraint.name != *name);
    let name = settings
        .get("name")?
        .or_else(|| (1..).map(|n| format!("{kind}_{n}")).find(unused))
        .unwrap_or_default();
    check_name("constraint", &name)?;
    if !unused(&name) {
        return Err(Failure::wrong(
            format!("there is already a constraint named {name}"),
            "choose another name",
        ));
    }
    let mut constraint = Constraint {
        name: name.clone(),
        relation,
        elements: Vec::new(),
        value: None,
        limits: [None; 2],
        side: -1.0,
    };
    match (relation, &settings.list()?[..]) {
        (Relation::Range, [subject]) => {
            constraint.value = Some(formula(subject, &model, "what a range limits")?)
        }
        (Relation::Range, _) => {
            return Err(Failure::wrong(
                "a range limits one formula",
                "write { \"slot.width\", min = 6 }",
            ));
        }
        (_, [a, b]) => {
            constraint.elements = vec![element(a, &settings.path)?, element(b, &settings.path)?]
        }
        _ => {
            return Err(Failure::wrong(
                format!("{} relates two elements", settings.path),
                "write, for example, { hole.axis, slot.centre, value = 20 }",
            ));
        }
    }
    constraint.side = constraint.present_side(&model)?;
    view.edit(lua, &completed(constraint, &settings, &model)?, options)?;
    Ok(Held(ConstraintRef { view, name }))
}

fn diagnose(lua: &Lua, view: ViewRef) -> Result<Table> {
    let model = view.get()?.model;
    let (open, redundant) = model.diagnose();
    let result = lua.create_table()?;
    let loose = lua.create_table()?;
    let undimensioned = lua.create_table()?;
    let mut lines = Vec::new();
    for (id, freedom) in open {
        let held: Vec<_> = model
            .constraints
            .iter()
            .filter(|c| c.features().any(|other| other == id))
            .map(|c| &c.name[..])
            .collect();
        let despite =
            if held.is_empty() { String::new() } else { format!(", given {}", held.join(", ")) };
        lines.push(format!(
            "{} is under-constrained: it can still move in {}{despite}",
            model.name_of(id),
            counted(freedom, "way")
        ));
        loose.set(model.name_of(id), freedom)?;
    }
    for feature in model.features() {
        let params = (0..feature.sources.len())
            .filter(|&i| !feature.is_derived(i))
            .map(|i| (&feature.class.params[i], &feature.sources[i]));
        for (param, _) in params.filter(|(p, source)| {
            p.is_symbolic() && p.default != 0.0 && **source == Source::Default
        }) {
            lines.push(format!("{}.{} has not been given", feature.name, param.name));
            undimensioned.push(format!("{}.{}", feature.name, param.name))?;
        }
    }
    lines.extend(
        redundant.iter().map(|constraint| format!("{} is redundant", constraint.text(&model))),
    );
    result.set("under_constrained", loose)?;
    result.set("undimensioned", undimensioned)?;
    result.set(
        "redundant",
        redundant.iter().map(|constraint| constraint.name.clone()).collect::<Vec<_>>(),
    )?;
    shown_as(
        lua,
        result,
        if lines.is_empty() { "fully constrained".into() } else { lines.join("\n") },
    )
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record(
        "ConstraintSettings",
        "What a constraint takes after its two elements, or after a range's formula.",
        FIELDS,
    );
    api.record(
        "Diagnosis",
        "What is under-constrained or redundant in a view.",
        &[
            (
                "under_constrained: table<string, integer>",
                "The features that can still move, and in how many ways.",
            ),
            (
                "undimensioned: string[]",
                "The parameters that have not been given, and so have their defaults.",
            ),
            ("redundant: string[]", "The constraints that fix nothing more than the rest does."),
        ],
    );
    let view = api.on::<ViewRef>()?;
    view.method("constrain(kind: string, settings: ConstraintSettings, options?: Options): Constraint", "Adds a `distance`, `parallel`, `perpendicular`, `angle`, `coplanar` or `coaxial` constraint between two elements, or a `range` on a formula.", constrain)?;
    view.method("constraints(): Constraint[]", "Its constraints.", |lua, this, ()| {
        list(
            lua,
            this.get()?.model.constraints.iter().map(|constraint| ConstraintRef {
                view: this.clone(),
                name: constraint.name.clone(),
            }),
        )
    })?;
    view.method(
        "diagnose(): Diagnosis",
        "Names what is under-constrained, undimensioned or redundant.",
        |lua, this, ()| diagnose(lua, this),
    )?;
    api.on::<FeatureRef>()?.method(
        "freedom(): integer",
        "The number of degrees of freedom that its own placement leaves.",
        |_, this, ()| {
            let (model, feature) = this.get()?;
            Ok(if feature.placement.pinned { 0 } else { model.freedom(&feature) })
        },
    )?;
    let constraint = api.object::<ConstraintRef>("A constraint in a view.", Vec::new())?;
    constraint.property("name: string", "Its name.", |_, this| Ok(this.name));
    constraint.property("kind: string", "Its kind.", |_, this| Ok(this.get()?.1.relation.name()));
    constraint.property(
        "value?: number",
        "Its distance or angle, or the value that a range limits.",
        |_, this| {
            let (model, constraint) = this.get()?;
            Ok(constraint.value.as_ref().map(|value| value.eval(&model)).transpose()?)
        },
    );
    constraint.method(
        "set(settings: ConstraintSettings, options?: Options): Report",
        "Changes its value or its limits.",
        |lua, this, (table, options): (Table, Option<Table>)| {
            let ((model, constraint), settings) = (
                this.get()?,
                Settings::of(table, format!("constraint {}", this.name), &FIELDS[..4])?,
            );
            this.view.edit(
                lua,
                &completed(Constraint::clone(&constraint), &settings, &model)?,
                options,
            )
        },
    )?;
    constraint.method(
        "remove(options?: Options): Report",
        "Removes it; the features stay where they are.",
        |lua, this, (options,)| this.view.edit(lua, &Edit::Unconstrain(this.name.clone()), options),
    )
}
