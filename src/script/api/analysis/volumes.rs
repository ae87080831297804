//! Feature volumes and their interpretations.

use std::rc::Rc;
use std::sync::Arc;

use mlua::{Function, Lua, Table, Value};

use super::boundary::{BrepRef, face_indices, face_list};
use super::shapes::ShapeRef;
use crate::analysis::{self, Analysis, FeatureVolume};
use crate::brep::Brep;
use crate::feature::number;
use crate::ordering::Orderable;
use crate::script::binding::arguments::{Settings, bounds, expect, vector};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::{Failure, Result, call};
use crate::script::table::columns;

#[derive(Clone)]
pub(super) struct VolumeRef(pub Rc<Analysis>, pub Rc<FeatureVolume>);

const OPTIONS: &[(&str, &str)] = &[
    ("positive?: boolean", "Whether volumes may also add material; false by default."),
    (
        "cost?: fun(interpretation: Interpretation): number",
        "Ranks them, the cheapest first; by default the number of volumes.",
    ),
];

fn signed(volume: &FeatureVolume) -> String {
    format!("{}{}", if volume.positive { "+" } else { "-" }, number(volume.volume))
}

impl Object for VolumeRef {
    const NAME: &'static str = "FeatureVolume";
    const HEADER: &'static [&'static str] = &["volume", "closed", "faces"];

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!("a volume of {}", signed(&self.1)))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        Ok(vec![signed(&self.1), self.1.closed.to_string(), face_indices(&self.1.faces)])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.1, &other.1)
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let volume = api.object::<VolumeRef>(
        "What a feature removes or adds, from the half-spaces of its faces.",
        vec![],
    )?;
    volume
        .property("positive: boolean", "Whether it adds material.", |_, this| Ok(this.1.positive));
    volume.property("volume: number", "Its size in mm³, which is never negative.", |_, this| {
        Ok(this.1.volume)
    });
    volume.property("centroid: number[]", "Its centre.", |_, this| Ok(vector(this.1.centroid)));
    volume.property("bounds: Bounds", "The smallest box round it.", |lua, this| {
        bounds(lua, this.1.shell.bounds())
    });
    volume.property(
        "closed: boolean",
        "False if its half-spaces are unbounded, so that it was cut off at the bounding box of \
         its faces.",
        |_, this| Ok(this.1.closed),
    );
    volume.method(
        "faces(): BrepFace[]",
        "The faces of the analysed solid that it accounts for.",
        |lua, this, ()| face_list(lua, this.0.brep(), &this.1.faces),
    )?;
    volume.method("brep(): Brep", "Its own boundary.", |_, this, ()| {
        Ok(Held(BrepRef(Arc::new(Brep::new(this.1.shell.clone())))))
    })?;
    api.record(
        "Interpretation",
        "Volumes that together account for a shape and those with which it interacts.",
        &[
            ("volumes: FeatureVolume[]", "In the order in which they apply."),
            ("overlap: number", "How many mm³ are removed, or added, more than once."),
            ("cost: number", "What the cost function gave."),
        ],
    );
    api.record(
        "InterpretationOptions",
        "Which interpretations to list, and in what order.",
        OPTIONS,
    );
    api.on::<ShapeRef>()?.method(
        "interpretations(options?: InterpretationOptions): Interpretation[]",
        "The ways to read it, with the shapes that interact with it, as volumes.",
        |lua, this, (options,): (Option<Table>,)| {
            let options = Settings::of(options, "interpretations", OPTIONS)?;
            interpretations(
                lua,
                &this,
                options.get("positive")?.unwrap_or(false),
                options.get("cost")?,
            )
        },
    )
}

fn interpretations(
    lua: &Lua,
    ShapeRef(analysis, shape): &ShapeRef,
    positive: bool,
    cost: Option<Function>,
) -> Result<Table> {
    let failed =
        |error| Failure::new(format!("shape {} has no interpretation: {error}", shape.0 + 1));
    let mut ranked = Vec::new();
    for reading in analysis::interpretations(analysis, *shape, positive).map_err(failed)? {
        let sizes: Vec<_> = reading.volumes.iter().map(signed).collect();
        let table = lua.create_table_from([("overlap", reading.overlap)])?;
        let volumes =
            reading.volumes.into_iter().map(|volume| VolumeRef(analysis.clone(), Rc::new(volume)));
        table.set("volumes", list(lua, volumes)?)?;
        let price = match &cost {
            Some(cost) => {
                expect(&call::<Value>(lua, cost, &table)?, "what the cost function returns")?
            }
            None => sizes.len() as f64,
        };
        if price.is_nan() {
            return Err(Failure::wrong(
                "what the cost function returns cannot be NaN",
                "give a number",
            ));
        }
        table.set("cost", price)?;
        ranked.push((price, table, vec![number(price), number(reading.overlap), sizes.join(" ")]));
    }
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    let (tables, rows): (Vec<_>, Vec<_>) =
        ranked.into_iter().map(|(_, table, row)| (table, row)).unzip();
    shown_as(
        lua,
        lua.create_sequence_from(tables)?,
        columns(&["cost", "overlap", "volumes"], &rows),
    )
}
