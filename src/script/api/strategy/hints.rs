//! A face's entity number, and another program's guesses at its class.

use mlua::Lua;

use crate::script::api::analysis::BrepFaceRef;
use crate::script::binding::Api;
use crate::script::runtime::errors::Result;
use crate::script::runtime::session::Shared;

fn ids(lua: &Lua, BrepFaceRef(brep, face): &BrepFaceRef) -> Result<Vec<u64>> {
    Ok(Shared::of(lua)?.file_faces_of(brep).map(|file| file.ids(brep, *face)).unwrap_or_default())
}

pub(super) fn install(api: &Api) -> Result<()> {
    let face = api.on::<BrepFaceRef>()?;
    face.property(
        "id?: integer",
        "Its entity number in the STEP file: 412 is `#412`. It has none once the product is edited.",
        |lua, this| Ok(ids(lua, &this)?.first().copied()),
    );
    face.property(
        "ids: integer[]",
        "The entity numbers of all the file's faces that it joins, as a strategy's faces may.",
        |lua, this| ids(lua, &this),
    );
    face.property(
        "hints?: table<string, number>",
        "In a strategy, the probability that another program gives each label, if it has given any.",
        |lua, BrepFaceRef(brep, face)| {
            let Some(file) = Shared::of(lua)?.file_faces_of(&brep) else { return Ok(None) };
            let hints = file.hints(&brep, face);
            Ok((!hints.is_empty()).then(|| lua.create_table_from(hints)).transpose()?)
        },
    );
    face.method(
        "hint(class: string): number",
        "The probability that its hints give a class, under the view's label for it or its own name.",
        |lua, BrepFaceRef(brep, face), (class,): (String,)| {
            let Some(file) = Shared::of(lua)?.file_faces_of(&brep) else { return Ok(0.0) };
            let hints = file.hints(&brep, face);
            let label = file.view.as_ref().map_or(&class[..], |view| view.label(&class));
            Ok(hints.get(label).or(hints.get(&class[..])).copied().unwrap_or_default())
        },
    )
}
