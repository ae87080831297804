//! The trace of the candidates that were tried, for a strategy's context and for a view.

use std::sync::Arc;

use mlua::{IntoLua, Lua, Table, Value};

use super::context::{Context, classes};
use crate::geometry::FaceId;
use crate::recognition::{Search, Task, trace};
use crate::script::api::analysis::BrepFaceRef;
use crate::script::api::model::ViewRef;
use crate::script::binding::arguments::Settings;
use crate::script::binding::{Api, Held, shown_as};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::table::columns;

/// The trials of one class or all, on some faces. `shown` gives a face's number and its value.
fn trials(
    lua: &Lua,
    search: &Search,
    class: Option<Value>,
    faces: &[FaceId],
    shown: impl Fn(FaceId) -> Result<(u64, Value)>,
) -> Result<Table> {
    let classes = match class {
        Some(names) => classes(search, &names)?,
        None => search.library.to_vec(),
    };
    let all = lua.create_table()?;
    let mut rows = Vec::new();
    for trial in trace(search, &classes, faces)? {
        let verdict = trial.verdict.name();
        let entry = lua.create_table_from([
            ("class", &trial.class[..]),
            ("verdict", verdict),
            ("reason", &trial.reason),
        ])?;
        let matched = lua.create_table()?;
        let mut words = Vec::new();
        for (name, face) in &trial.faces {
            let (number, value) = shown(*face)?;
            matched.set(&**name, value)?;
            words.push(format!("{name} {number}"));
        }
        entry.set("faces", matched)?;
        let on = if words.is_empty() { String::new() } else { format!(" on {}", words.join(", ")) };
        all.push(shown_as(
            lua,
            entry,
            format!("{}{on}: {verdict} ({})", trial.class, trial.reason),
        )?)?;
        rows.push(vec![trial.class, words.join(", "), verdict.into(), trial.reason]);
    }
    shown_as(lua, all, columns(&["class", "faces", "verdict", "reason"], &rows))
}

fn trace_context(lua: &Lua, context: &Context, filter: Option<Table>) -> Result<Table> {
    let settings = Settings::new(filter, "filter", &["class", "face"])?;
    let wanted: Option<BrepFaceRef> = settings.get("face")?;
    context.with(|search| {
        let brep = search.target.brep_in_world();
        let faces: Vec<FaceId> = match wanted {
            Some(BrepFaceRef(own, face)) if Arc::ptr_eq(&own, brep) => vec![FaceId(face)],
            Some(_) => {
                let fault = "filter.face is a face of another solid";
                return Err(Failure::wrong(fault, "take it from context:faces()"));
            }
            None => search.unexplained_faces().collect(),
        };
        trials(lua, search, settings.get("class")?, &faces, |FaceId(face)| {
            Ok((face as u64 + 1, Held(BrepFaceRef(brep.clone(), face)).into_lua(lua)?))
        })
    })
}

fn trace_view(lua: &Lua, view: &ViewRef, filter: Option<Table>) -> Result<Table> {
    let settings = Settings::new(filter, "filter", &["class", "face"])?;
    let own = view.get()?;
    let state = view.product.state();
    let search = Search::new(Task {
        target: state.material().clone(),
        model: own.model.clone(),
        library: own.spec.classes()?,
        regions: None,
    })?;

    // A face of the search may be several of the file's, and users know those by their numbers.
    let number = |face: usize| {
        state.face_ids.as_ref().and_then(|ids| ids.get(face).copied()).unwrap_or(face as u64 + 1)
    };
    let numbers =
        |face: FaceId| search.target.brep_in_world().originals(face.0).into_iter().map(number);
    let mut faces: Vec<FaceId> = search.target.faces().collect();
    if let Some(wanted) = settings.get::<usize>("face")? {
        faces.retain(|&face| numbers(face).any(|number| number == wanted as u64));
        if faces.is_empty() {
            return Err(Failure::unknown(
                format!("the product has no face {wanted}"),
                "faces are numbered as in view:unexplained()",
            ));
        }
    }
    trials(lua, &search, settings.get("class")?, &faces, |face| {
        let number = numbers(face).next().unwrap_or_default();
        Ok((number, number.into_lua(lua)?))
    })
}

pub(super) fn install(api: &Api) -> Result<()> {
    let fields = [
        ("class: string", "The class that was tried."),
        (
            "faces: table<string, integer|BrepFace>",
            "For each face of the class, the product's face that it was matched to.",
        ),
        (
            "verdict: string",
            "`accepted`, `valid`, `superseded`, `unattached`, `limits`, `rule`, `trespass`, `closed`, `apart`, `undecided`, `hollow`, `shapeless` or `unmatched`.",
        ),
        ("reason: string", "The same in words."),
    ];
    api.record("Trial", "One attempt to read some faces as an instance of a class.", &fields);
    api.on::<Context>()?.method(
        "trace(filter?: { class?: string|string[], face?: BrepFace }): Trial[]",
        "The candidates for one face or all unexplained ones, and why each loses, the nearest to success first.",
        |lua, this, (filter,): (Option<Table>,)| trace_context(lua, &this, filter),
    )?;
    api.on::<ViewRef>()?.method(
        "trace(filter?: { class?: string|string[], face?: integer }): Trial[]",
        "The candidates that recognition tries for a face or a class, and why each lost. Faces are numbered as in `unexplained`.",
        |lua, this, (filter,): (Option<Table>,)| trace_view(lua, &this, filter),
    )
}
