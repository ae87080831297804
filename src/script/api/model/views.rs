//! Open views.

use std::rc::Rc;

use mlua::Lua;

use super::references::{ProductRef, ViewRef};
use crate::feature::number;
use crate::recognition::explain;
use crate::script::binding::arguments::bounds;
use crate::script::binding::{Api, Held, Object, list, rows};
use crate::script::runtime::errors::Result;
use crate::script::runtime::session::Shared;
use crate::script::table::{counted, indented};

impl Object for ViewRef {
    const NAME: &'static str = "View";

    fn show(&self, lua: &Lua) -> Result<String> {
        /// More features than this would scroll the start away.
        const SHOWN: usize = 200;
        let Ok(view) = self.get() else {
            return Ok(format!("view {} of {} (closed)", self.name, self.product.name));
        };
        let mut lines = vec![format!(
            "view {} of {}: {}",
            self.name,
            self.product.name,
            counted(view.model.len(), "feature")
        )];
        if !view.model.is_empty() {
            lines.push(indented(&rows(
                lua,
                view.model.features().take(SHOWN).map(|feature| self.feature(feature)),
            )?));
        }
        lines.extend(
            view.model
                .len()
                .checked_sub(SHOWN + 1)
                .map(|more| format!("  and {} more; view:features() has them all", more + 1)),
        );
        lines.extend(
            view.model
                .constraints
                .iter()
                .map(|constraint| format!("  constraint {}", constraint.text(&view.model))),
        );
        if !view.consistent {
            let short = |value: f64| number((value * 1e3).round() / 1e3);
            let explanation = explain(self.product.state().material(), &view.model, false)?;
            let faces =
                counted(explanation.faces.iter().filter(|face| face.is_none()).count(), "face");
            lines.push(format!(
                "  unexplained: {}{} mm³ and {faces}",
                if explanation.estimated { "about " } else { "" },
                short(explanation.unexplained_volume)
            ));
            if let Some((largest, _)) = explanation.regions.first() {
                let [x, y, z] = largest.centre().to_array().map(short);
                lines.push(format!("  the largest difference is at {{ {x}, {y}, {z} }}"));
            }
            lines.extend(
                view.spec.lacks_base().then(|| format!("  {}", crate::recognition::NO_BASE)),
            );
        }
        Ok(lines.join("\n"))
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.product, &other.product) && self.name == other.name
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let view = api.object::<ViewRef>(
        "One feature model of a product. It prints as a table of its features.",
        Vec::new(),
    )?;
    view.property("name: string", "Its name.", |_, this| Ok(this.name.to_string()));
    view.property("product: Product", "The product that it is a view of.", |_, this| {
        Ok(Held(ProductRef(this.product)))
    });
    view.property("priority: number", "Its priority.", |_, this| Ok(this.get()?.spec.priority));
    view.property("library: string[]", "The names of its classes.", |_, this| {
        Ok(this.get()?.spec.library.clone())
    });
    view.method(
        "features(class?: string): Feature[]",
        "Its features in order, or those of exactly one class.",
        |lua, this, (class,): (Option<String>,)| {
            let view = this.get()?;
            let shared = Shared::of(lua)?;
            let chosen = view.model.features().filter(|feature| {
                class.as_ref().is_none_or(|class| {
                    feature.class.name == *class || view.spec.label(&feature.class.name) == class
                })
            });
            let chosen: Vec<_> = chosen.map(|feature| this.feature(feature)).collect();
            match class.filter(|class| {
                chosen.is_empty()
                    && !shared.registry.classes.has(class)
                    && view.spec.labels.values().all(|label| label != class)
            }) {
                Some(misspelt) => Err(shared.registry.classes.unknown(&misspelt)),
                None => list(lua, chosen),
            }
        },
    )?;
    view.method(
        "feature(name: string): Feature",
        "One feature; an unknown name is an error.",
        |_, this, (name,): (String,)| Ok(Held(this.feature(this.get()?.model.named(&name)?))),
    )?;
    view.method(
        "find(name: string): Feature?",
        "One feature, or nil.",
        |_, this, (name,): (String,)| {
            Ok(this.get()?.model.find(&name).map(|feature| Held(this.feature(feature))))
        },
    )?;
    view.method(
        "consistent(): boolean",
        "Whether its features alone rebuild the product.",
        |_, this, ()| Ok(this.get()?.consistent),
    )?;
    api.record("Unexplained", "What a view's features do not account for.", &[
        ("volume: number", "In mm³."),
        ("estimated: boolean", "True if some regions could not be closed, as beside a file's sloppy edges. `volume` and the regions' volumes are then estimates."),
        ("faces: integer[]", "The product's faces that no feature makes: their entity numbers in an imported file, or else their indices."),
        ("regions: table[]", "Each with its `bounds` and `volume`."),
    ]);
    view.method(
        "unexplained(): Unexplained",
        "What its features do not account for.",
        |lua, this, ()| {
            let state = this.product.state();
            let view = this.get()?;
            let explanation = explain(state.material(), &view.model, view.consistent)?;
            let result = lua.create_table()?;
            let regions = lua.create_table()?;
            let faces =
                explanation.faces.iter().enumerate().filter(|(_, feature)| feature.is_none());
            let id = |face: usize| {
                state
                    .face_ids
                    .as_ref()
                    .and_then(|ids| ids.get(face).copied())
                    .unwrap_or(face as u64 + 1)
            };
            result.set("faces", faces.map(|(face, _)| id(face)).collect::<Vec<_>>())?;
            result.set("volume", explanation.unexplained_volume)?;
            result.set("estimated", explanation.estimated)?;
            for (extent, volume) in explanation.regions {
                let region = lua.create_table_from([("volume", volume)])?;
                region.set("bounds", bounds(lua, extent)?)?;
                regions.push(region)?;
            }
            result.set("regions", regions)?;
            Ok(result)
        },
    )
}
