//! What a strategy can read off the walls of a part: bores, and the one thickness of a shell.

use mlua::{Lua, Table};

use super::context::Context;
use crate::recognition::{Bore, Search, bores_at, try_shell};
use crate::script::api::analysis::BrepFaceRef;
use crate::script::binding::arguments::frame;
use crate::script::binding::{Api, list};
use crate::script::runtime::errors::Result;

const WALL: &[(&str, &str)] = &[
    ("radii: number[]", "At its lower end and at its upper end."),
    ("heights: number[]", "Of those ends, along the z of the bore's frame."),
];

const BORE: &[(&str, &str)] = &[
    ("frame: Frame", "Its z is the axis, and points out of a blind bore."),
    (
        "walls: BoreWall[]",
        "From the lowest to the highest. Where the radius jumps, there is a flat seat.",
    ),
    ("blind: boolean", "Whether a floor or a point closes its lower end."),
    ("faces: BrepFace[]", "The faces of its walls."),
];

fn bore_table(lua: &Lua, search: &Search, bore: &Bore) -> Result<Table> {
    let table = lua.create_table()?;
    table.set("frame", frame(lua, search.target.to_world.frame.then(&bore.axis))?)?;
    table.set("blind", bore.blind)?;
    let walls = lua.create_table()?;
    for wall in &bore.walls {
        let radii = wall.ends.map(|end| end.x);
        walls.push(
            lua.create_table_from([("radii", radii), ("heights", wall.ends.map(|end| end.y))])?,
        )?;
    }
    table.set("walls", walls)?;
    let brep = search.target.brep_in_world();
    table.set("faces", list(lua, bore.faces().map(|face| BrepFaceRef(brep.clone(), face.0)))?)?;
    Ok(table)
}

pub(super) fn install(api: &Api) -> Result<()> {
    api.record("BoreWall", "A cylinder or a cone of a bore.", WALL);
    api.record("Bore", "Hollow cylinders and cones that follow each other along one axis.", BORE);
    let context = api.on::<Context>()?;
    context.method(
        "bores(): Bore[]",
        "The bores that have an unexplained wall. A wall goes more than half of the way round.",
        |lua, this, ()| {
            this.with(|search| {
                let seeds: Vec<_> = search.unexplained_faces().collect();
                let bores = bores_at(&search.target, &seeds, &search.reference_axes());
                let tables = bores.iter().map(|bore| bore_table(lua, search, bore));
                Ok(lua.create_sequence_from(tables.collect::<Result<Vec<_>>>()?)?)
            })
        },
    )?;
    context.method(
        "hollow(class: string): boolean",
        "Tries a class such as `shell` in place of the largest cut of a consistent model, and keeps it if \
         the walls are of one thickness. It is the last thing that a strategy does.",
        |_, this, (name,): (String,)| {
            this.with(|search| {
                let class = search.class(&name)?;
                Ok(try_shell(search, &class)?)
            })
        },
    )
}
