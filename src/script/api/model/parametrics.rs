//! The tables of face-based parametrics (Higashi and others), and previews of a change.

use mlua::{Lua, Table};
use rustc_hash::FxHashMap;

use super::edits::{options, report};
use super::faces::NamedBoundary;
use super::fields::{fields, script_of, to_lua};
use super::references::{FaceRef, FeatureRef, Home, ViewRef};
use crate::cells::Comparison;
use crate::feature::validity::{Imprint, shown_area};
use crate::feature::{Datum, Field, LocusKind, Model, Triple, number};
use crate::geometry::{Bounds, tolerance};
use crate::product::{Edit, Influence};
use crate::script::binding::arguments::bounds;
use crate::script::binding::{Api, Held, Object, shown_as};
use crate::script::runtime::errors::{Result, violations};
use crate::script::table::columns;

fn connections(lua: &Lua, view: ViewRef) -> Result<Table> {
    let model = view.get()?.model;
    let home = Home::Open(view);
    let named = NamedBoundary::of(&model)?;
    let table = lua.create_table()?;
    let mut rows = Vec::new();
    let name = |face: usize| {
        named.face(&home, &model, face).map_or(Ok(String::new()), |face| face.show(lua))
    };
    for face in 0..named.makers.len() {
        let loops = named
            .brep
            .connections(face)
            .into_iter()
            .map(|faces| faces.into_iter().map(name).collect::<Result<Vec<_>>>());
        let loops = loops.collect::<Result<Vec<_>>>()?;
        rows.push(vec![
            name(face)?,
            loops
                .iter()
                .map(|faces| format!("({})", faces.join(", ")))
                .collect::<Vec<_>>()
                .join(" "),
        ]);
        table.set(name(face)?, loops)?;
    }
    rows.sort();
    shown_as(lua, table, columns(&["face", "loops"], &rows))
}

fn equations(lua: &Lua, this: FeatureRef) -> Result<Table> {
    let feature = this.feature()?;
    let table = lua.create_table()?;
    let mut rows = Vec::new();
    let triple =
        |triple: &Triple| format!("({})", triple.0.each_ref().map(ToString::to_string).join(", "));
    for (name, equation) in feature.trace.faces.iter().map(|face| (&face.name, &face.equation)) {
        let point = triple(&equation.point);
        let direction = triple(&equation.direction);
        let [size, minor] = &equation.sizes;
        let text = match equation.kind {
            LocusKind::Plane => {
                format!("{direction} · p = {}", equation.point.dot(&equation.direction))
            }
            LocusKind::Cone => format!("cone from {point} along {direction}, half angle {size}"),
            LocusKind::Sphere => format!("sphere about {point}, radius {size}"),
            LocusKind::Torus => {
                format!("torus about {point} and {direction}, radii {size} and {minor}")
            }
            _ => format!("cylinder through {point} along {direction}, radius {size}"),
        };
        table.set(&**name, &text[..])?;
        rows.push(vec![name.to_string(), text]);
    }
    shown_as(lua, table, columns(&["face", "equation"], &rows))
}

fn coincident(lua: &Lua, this: FeatureRef) -> Result<Table> {
    let (model, feature) = this.get()?;
    let list = lua.create_table()?;
    let mut rows = Vec::new();
    for found in Imprint::of(&model, &feature)?.coincident {
        let own = feature.datum(&feature.form.faces[found.face].name);
        rows.push(vec![
            own.element.to_string(),
            found.with.as_ref().map_or("-".into(), |with| model.datum_name(with)),
            found.direction.to_string(),
        ]);
        let entry =
            lua.create_table_from([("face", Some(own)), ("with", found.with)].map(
                |(key, datum)| (key, datum.map(|d| Held(FaceRef::of(&this.home, &model, &d)))),
            ))?;
        entry.set("direction", found.direction)?;
        list.push(entry)?;
    }
    shown_as(lua, list, columns(&["face", "with", "direction"], &rows))
}

/// One node of the dependent-faces tree, with all below it.
fn branch(
    lua: &Lua,
    (home, model): (&Home, &Model),
    children: &FxHashMap<Option<Datum>, Vec<(Datum, String)>>,
    parent: Option<&Datum>,
    lines: &mut Vec<String>,
    depth: usize,
) -> Result<Table> {
    let nodes = lua.create_table()?;
    for (datum, by) in children.get(&parent.cloned()).into_iter().flatten() {
        lines.push(
            format!("{}{}  {by}", "  ".repeat(depth), model.datum_name(datum)).trim_end().into(),
        );
        let node = lua.create_table_from([("by", &by[..])])?;
        node.set("face", Held(FaceRef::of(home, model, datum)))?;
        node.set("children", branch(lua, (home, model), children, Some(datum), lines, depth + 1)?)?;
        nodes.push(node)?;
    }
    Ok(nodes)
}

fn dependent_faces(lua: &Lua, view: ViewRef) -> Result<Table> {
    let model = view.get()?.model;
    let mut children = FxHashMap::<_, Vec<_>>::default();
    let mut lines = Vec::new();
    for (face, parent, by) in model.features().flat_map(|feature| model.dependent_faces(feature)) {
        children.entry(parent).or_default().push((face, by));
    }
    let roots = branch(lua, (&Home::Open(view), &model), &children, None, &mut lines, 0)?;
    shown_as(lua, roots, lines.join("\n"))
}

fn preview(lua: &Lua, this: FeatureRef, (table, given): (Table, Option<Table>)) -> Result<Table> {
    let view = this.view()?;
    let (before, feature) = this.get()?;
    let fields = fields(&feature.class, Some(&table))?;
    let result = lua.create_table()?;
    let mut after = before.clone();
    after.set(this.id, &fields)?;
    let attempt = view.product.state().attempt(
        &view.name,
        &[Edit::Set(this.id, fields)],
        options(lua, given)?,
    );
    let mut lines = vec![
        attempt.as_ref().map_or_else(|refusal| format!("invalid: {refusal}"), |_| "valid".into()),
    ];
    result.set("valid", attempt.is_ok())?;
    result.set(
        "violations",
        violations(lua, attempt.as_ref().err().map_or(&[], |refusal| refusal.violations()))?,
    )?;
    result.set("report", attempt.as_ref().ok().map(|(_, done)| report(lua, done)).transpose()?)?;
    let influence = Influence::of(&before, &after)?;
    for (name, label) in [("added", Comparison::FIRST), ("removed", Comparison::SECOND)] {
        let volume =
            influence.cells(label).fold(0.0, |sum, (complex, cell)| sum + complex.volume(cell));
        let region = lua.create_table_from([("volume", volume)])?;
        region.set(
            "bounds",
            bounds(
                lua,
                influence.cells(label).fold(Bounds::EMPTY, |all, (complex, cell)| {
                    all.union(complex.cells[cell].bounds)
                }),
            )?,
        )?;
        result.set(name, region)?;
        lines.push(format!("{name} {} mm³", number(volume)));
    }
    let faces = [
        ("deleted", influence.deleted),
        ("divided", influence.divided),
        ("combined", influence.combined),
        ("created", influence.created),
    ];
    lines.extend(
        faces
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(what, names)| format!("faces {what}: {}", names.join(", "))),
    );
    result.set("faces", lua.create_table_from(faces)?)?;
    shown_as(lua, result, lines.join("\n"))
}

/// The features that are placed by a face which is no longer on the boundary.
fn lost_datums(lua: &Lua, view: ViewRef) -> Result<Table> {
    let model = view.get()?.model;
    let list = lua.create_table()?;
    let mut rows = Vec::new();
    let mut known: FxHashMap<Datum, bool> = FxHashMap::default();
    for feature in model.features() {
        let mut lost = Vec::new();
        for datum in feature.placement.positions.iter().map(|position| &position.datum) {
            if !known.contains_key(datum) {
                let owner = model.require(datum.feature)?;
                known.insert(
                    datum.clone(),
                    owner.form.face(&datum.element).is_some()
                        && shown_area(&model, owner, &datum.element)? == 0.0,
                );
            }
            lost.extend(known[datum].then_some(datum));
        }
        let Some(first) = lost.first() else { continue };
        let this = view.feature(feature);
        let mut suggestion = Vec::new();
        for position in
            feature.placement.positions.iter().filter(|position| lost.contains(&&position.datum))
        {
            let shows = |datum: &Datum| {
                model.get(datum.feature).is_some_and(|f| {
                    shown_area(&model, f, &datum.element).is_ok_and(|area| area > tolerance::LENGTH)
                })
            };
            suggestion.extend(model.other_datum(feature, position, &shows).map(
                |(datum, distance)| {
                    (
                        feature.class.params[position.param].name.clone(),
                        Field::Table(
                            vec![Field::Element(datum), Field::Number(distance)],
                            Vec::new(),
                        ),
                    )
                },
            ));
        }
        rows.push(vec![
            feature.name.to_string(),
            model.datum_name(first),
            script_of(&model, &suggestion),
        ]);
        let entry = lua.create_table_from([(
            "suggestion",
            to_lua(lua, &this, &model, &Field::Table(Vec::new(), suggestion))?,
        )])?;
        entry.set("datum", Held(FaceRef::of(&this.home, &model, first)))?;
        entry.set("feature", Held(this))?;
        list.push(entry)?;
    }
    shown_as(lua, list, columns(&["feature", "lost datum", "to keep it in place, set"], &rows))
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record(
        "Preview",
        "What a change would do.",
        &[
            ("valid: boolean", "Whether it would be accepted."),
            ("violations: Violation[]", "Why not."),
            ("report?: Report", "How the other views would follow."),
            ("added: { volume: number, bounds: Bounds? }", "The material that it would add."),
            ("removed: { volume: number, bounds: Bounds? }", "The material that it would take."),
            (
                "faces: table<string, string[]>",
                "The names of the faces `deleted`, `divided`, `combined` and `created`.",
            ),
        ],
    );
    let view = api.on::<ViewRef>()?;
    view.method("connections(): table<string, string[][]>", "The face connection table: for each face of the boundary, its loops as the names of its neighbours, anticlockwise.", |lua, this, ()| connections(lua, this))?;
    view.method("dependent_faces(): table[]", "The dependent-faces tree. Each node has its `face`, the field or parameter `by` which it depends on its parent, and its `children`.", |lua, this, ()| dependent_faces(lua, this))?;
    view.method("lost_datums(): table[]", "Each `feature` that is measured from a `datum` face that has left the boundary, with a `suggestion` for `set` that keeps it in place.", |lua, this, ()| lost_datums(lua, this))?;
    let feature = api.on::<FeatureRef>()?;
    feature.method(
        "equations(): table<string, string>",
        "The equation of each face, in its own frame and in terms of its parameters.",
        |lua, this, ()| equations(lua, this),
    )?;
    feature.method(
        "coincident(): table[]",
        "Its faces that coincide with a face of an earlier feature, or have vanished. Each entry \
         has `face`, `with` and `direction`: 1 if the two merge into one face, -1 if they cancel, \
         0 if the face vanished.",
        |lua, this, ()| coincident(lua, this),
    )?;
    feature.method(
        "preview(fields: table, options?: Options): Preview",
        "What `set` would do, with nothing changed.",
        preview,
    )?;
    feature.property("type: string", "Its basic type, by its coincident faces: `base`, `boss`, `rib` or `bridge`; `void`, `pocket`, `closed_slot`, `open_slot`, `closed_step`, `open_step`, `passage` or `cut`.", |_, this| {
        let (model, feature) = this.get()?;
        Ok(Imprint::of(&model, &feature)?.basic_type)
    });
    feature.property("datums: table", "A copy of the fields that place it.", |lua, this| {
        let (model, feature) = this.get()?;
        to_lua(lua, &this, &model, &Field::Table(Vec::new(), feature.placement_fields()))
    });
    Ok(())
}
