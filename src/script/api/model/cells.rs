//! The cellular model: cells, cell faces, their owner lists, and the links that they give.

use std::rc::Rc;

use mlua::{Lua, Table};

use super::references::{FaceRef, FeatureRef, Home, ProductRef, ViewRef};
use crate::cells::{Layers, Nature, Overlay};
use crate::feature::{FeatureId, Model, number};
use crate::geometry::Bounds;
use crate::product::links;
use crate::script::binding::arguments::{Settings, bounds};
use crate::script::binding::{Api, Held, Object, list, shown_as};
use crate::script::runtime::errors::Result;
use crate::script::table::columns;

/// The cells of some views at one moment.
struct Snapshot {
    overlay: Overlay,
    views: Vec<(String, Home, Model)>,
    /// The layers that say where the product has material: a view's, or one more.
    product: usize,
}

#[derive(Clone)]
struct CellRef(Rc<Snapshot>, usize);

#[derive(Clone)]
struct CellFaceRef(Rc<Snapshot>, usize);

impl Snapshot {
    fn new(
        views: Vec<(String, Home, Model)>,
        material: &Layers,
        within: Option<Bounds>,
    ) -> Result<Rc<Self>> {
        let mut layers: Vec<_> = views.iter().map(|view| view.2.layers()).collect();
        let product =
            layers.iter().position(|view| view.is_copy_of(material)).unwrap_or(layers.len());
        layers.extend((product == layers.len()).then_some(material));
        Ok(Rc::new(Self { overlay: Overlay::new(&layers, within)?, product, views }))
    }

    fn of_product(product: &ProductRef) -> Result<Rc<Self>> {
        let state = product.0.state();
        let views = state.views.iter().map(|view| {
            (view.spec.name.clone(), Home::Open(product.view(&view.spec.name)), view.model.clone())
        });
        Self::new(views.collect(), state.material(), None)
    }

    fn of_view(home: &Home, within: Option<Bounds>) -> Result<Rc<Self>> {
        let model = home.model()?;
        let name = if let Home::Open(view) = home { &view.name } else { "view" };
        Self::new(vec![(name.into(), home.clone(), model.clone())], model.layers(), within)
    }

    /// Cell 0 is the air round the product.
    fn cells(self: &Rc<Self>) -> impl Iterator<Item = CellRef> {
        (1..self.overlay.complex.cells.len()).map(|cell| CellRef(self.clone(), cell))
    }

    /// A table with an entry for each view.
    fn by_view<T: mlua::IntoLua>(
        &self,
        lua: &Lua,
        entry: impl Fn(usize, &Home, &Model) -> Result<T>,
    ) -> Result<Table> {
        let entries = self
            .views
            .iter()
            .enumerate()
            .map(|(i, (name, home, model))| Ok((&name[..], entry(i, home, model)?)));
        Ok(lua.create_table_from(entries.collect::<Result<Vec<_>>>()?)?)
    }

    fn owner_lists(&self, list: impl Fn(usize, &Model) -> Vec<String>) -> String {
        let lists =
            self.views.iter().enumerate().map(|(i, (name, _, model))| (name, list(i, model)));
        let lists = lists
            .filter(|(_, owners)| !owners.is_empty())
            .map(|(name, owners)| format!("{name}: {}", owners.join(", ")));
        lists.collect::<Vec<_>>().join("; ")
    }
}

fn nature(material: bool) -> &'static str {
    if material { Nature::Additive } else { Nature::Subtractive }.name()
}

impl CellRef {
    fn is_consistent(&self) -> bool {
        let material = |view| self.0.overlay.material(self.1, view);
        (0..self.0.views.len()).all(|view| material(view) == material(self.0.product))
    }

    fn owners(&self, view: usize) -> impl Iterator<Item = FeatureId> {
        self.0.overlay.owners(self.1, view).map(|owner| owner.id)
    }
}

impl Object for CellRef {
    const NAME: &'static str = "Cell";
    const HEADER: &'static [&'static str] = &["cell", "volume", "nature", "owners"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(columns(Self::HEADER, &[self.row(lua)?]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Self(snapshot, cell) = self;
        let nature = if self.is_consistent() {
            nature(snapshot.overlay.material(*cell, snapshot.product))
        } else {
            "inconsistent"
        };
        let owners = snapshot.owner_lists(|view, model| {
            self.owners(view).map(|id| model.name_of(id).into()).collect()
        });
        Ok(vec![
            cell.to_string(),
            number((snapshot.overlay.complex.volume(*cell) * 1e3).round() / 1e3),
            nature.into(),
            owners,
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

impl CellFaceRef {
    fn owners<'a>(
        &'a self,
        view: usize,
        model: &'a Model,
    ) -> impl Iterator<Item = crate::feature::Datum> + 'a {
        self.0.overlay.face_owners(self.1, view).filter_map(|(owner, side)| {
            let feature = model.get(owner.id)?;
            Some(feature.datum(&feature.form.faces.get(side.face as usize)?.name))
        })
    }

    fn surface(&self) -> &'static str {
        self.0.overlay.complex.shell.faces[self.1].surface.kind().name()
    }
}

impl Object for CellFaceRef {
    const NAME: &'static str = "CellFace";
    const HEADER: &'static [&'static str] = &["face", "surface", "area", "boundary", "owners"];

    fn show(&self, lua: &Lua) -> Result<String> {
        Ok(columns(Self::HEADER, &[self.row(lua)?]))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        let Self(snapshot, face) = self;
        let boundary =
            if snapshot.overlay.on_boundary(*face, snapshot.product) { "on" } else { "off" };
        let owners = snapshot.owner_lists(|view, model| {
            self.owners(view, model).map(|datum| model.datum_name(&datum)).collect()
        });
        let area = number((snapshot.overlay.complex.area(*face) * 1e3).round() / 1e3);
        Ok(vec![(face + 1).to_string(), self.surface().into(), area, boundary.into(), owners])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

fn install_cells(api: &Api) -> Result<()> {
    let cell = api.object::<CellRef>(
        "A connected region with one owner list for each view, as it was when it was asked for.",
        Vec::new(),
    )?;
    cell.property("volume: number", "In mm³.", |_, this| {
        Ok(this.0.overlay.complex.volume(this.1))
    });
    cell.property("bounds: Bounds", "A box round it.", |lua, this| {
        bounds(lua, this.0.overlay.complex.cells[this.1].bounds)
    });
    cell.property(
        "nature: string",
        "`additive` if the product has material there, otherwise `subtractive`.",
        |_, this| Ok(nature(this.0.overlay.material(this.1, this.0.product))),
    );
    cell.property(
        "natures: table<string, string>",
        "Its nature in each view: that of its last owner there.",
        |lua, this| {
            this.0.by_view(lua, |view, _, _| Ok(nature(this.0.overlay.material(this.1, view))))
        },
    );
    cell.property(
        "consistent: boolean",
        "Whether every view agrees with the product about it.",
        |_, this| Ok(this.is_consistent()),
    );
    cell.property(
        "owners: table<string, Feature[]>",
        "Its owner list in each view.",
        |lua, this| {
            this.0.by_view(lua, |view, home, model| {
                list(lua, this.owners(view).map(|id| home.feature(model, id)))
            })
        },
    );
    cell.property("faces: CellFace[]", "Its cell faces.", |lua, this| {
        list(
            lua,
            this.0.overlay.complex.cells[this.1]
                .faces
                .iter()
                .map(|&face| CellFaceRef(this.0.clone(), face)),
        )
    });
    let face = api.object::<CellFaceRef>(
        "A face between two cells, or between a cell and the air.",
        Vec::new(),
    )?;
    face.property("surface: string", "The kind of its surface.", |_, this| Ok(this.surface()));
    face.property("area: number", "In mm².", |_, this| Ok(this.0.overlay.complex.area(this.1)));
    face.property(
        "on_boundary: boolean",
        "Whether the product has material on one side only.",
        |_, this| Ok(this.0.overlay.on_boundary(this.1, this.0.product)),
    );
    face.property("cells: Cell[]", "The one or two cells beside it.", |lua, this| {
        let sides = &this.0.overlay.complex.faces[this.1];
        list(
            lua,
            [sides.back, sides.front]
                .into_iter()
                .filter(|&cell| cell != 0)
                .map(|cell| CellRef(this.0.clone(), cell)),
        )
    });
    face.property("owners: table<string, Face[]>", "Its owner list in each view.", |lua, this| {
        this.0.by_view(lua, |view, home, model| {
            list(lua, this.owners(view, model).map(|datum| FaceRef::of(home, model, &datum)))
        })
    });
    Ok(())
}

pub(super) fn install(api: &Api) -> Result<()> {
    install_cells(api)?;
    let product = api.on::<ProductRef>()?;
    product.method("cells(filter?: { consistent: boolean? }): Cell[]", "The cells of all open views together; `{ consistent = false }` keeps those that they disagree about.", |lua, this, (filter,): (Option<Table>,)| {
        let wanted: Option<bool> = Settings::new(filter, "filter", &["consistent"])?.get("consistent")?;
        list(lua, Snapshot::of_product(&this)?.cells().filter(|cell| wanted.is_none_or(|wanted| cell.is_consistent() == wanted)))
    })?;
    product.method(
        "cell_faces(): CellFace[]",
        "The cell faces of all open views together.",
        |lua, this, ()| {
            let snapshot = Snapshot::of_product(&this)?;
            list(
                lua,
                (0..snapshot.overlay.complex.faces.len())
                    .map(|face| CellFaceRef(snapshot.clone(), face)),
            )
        },
    )?;
    api.on::<FeatureRef>()?.method(
        "cells(): Cell[]",
        "The cells of its view that it owns.",
        |lua, this, ()| {
            let snapshot =
                Snapshot::of_view(&this.home, Some(this.feature()?.bounds().surroundings()))?;
            list(lua, snapshot.cells().filter(|cell| cell.owners(0).any(|id| id == this.id)))
        },
    )?;
    let view = api.on::<ViewRef>()?;
    view.method("cells(): Cell[]", "The cells that its own features make.", |lua, this, ()| {
        list(lua, Snapshot::of_view(&Home::Open(this), None)?.cells())
    })?;
    api.record(
        "Link",
        "Two faces of different views on the same part of the product's boundary.",
        &[
            ("from: Face", "The face in the edit view."),
            ("to: Face", "The face that follows it."),
            ("view: string", "The view of `to`."),
            ("opposed: boolean", "Whether they face opposite ways."),
        ],
    );
    view.method(
        "links(): Link[]",
        "The links by which every other open view follows an edit in this one.",
        |lua, this, ()| {
            let own = this.get()?;
            let all = lua.create_table()?;
            let mut rows = Vec::new();
            for other in
                this.product.state().views.iter().filter(|other| other.spec.name != own.spec.name)
            {
                let face = |view: &crate::product::View,
                            (id, face): (FeatureId, usize)|
                 -> Result<FaceRef> {
                    let feature = view.model.require(id)?;
                    let home = Home::Open(ProductRef(this.product.clone()).view(&view.spec.name));
                    Ok(FaceRef::of(
                        &home,
                        &view.model,
                        &feature.datum(&feature.form.faces[face].name),
                    ))
                };
                for link in links(&own.model, &other.model, None)? {
                    let from = face(&own, link.from)?;
                    let to = face(other, link.to)?;
                    rows.push(vec![
                        from.show(lua)?,
                        other.spec.name.clone(),
                        to.show(lua)?,
                        if link.opposed { "opposed" } else { "alike" }.into(),
                    ]);
                    let entry = lua.create_table_from([("from", Held(from)), ("to", Held(to))])?;
                    entry.set("view", &other.spec.name[..])?;
                    entry.set("opposed", link.opposed)?;
                    all.push(entry)?;
                }
            }
            shown_as(lua, all, columns(&["from", "view", "to", "facing"], &rows))
        },
    )
}
