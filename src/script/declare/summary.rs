//! A class as Lua holds it: what it prints as, and what can be asked of it.

use std::rc::Rc;

use mlua::Lua;

use super::params::kind_name;
use super::tracing::Functions;
use crate::cells::Nature;
use crate::feature::{Class, Inequality, ParamKind, number};
use crate::script::binding::arguments::colour_text;
use crate::script::binding::{Api, Object};
use crate::script::runtime::errors::Result;
use crate::script::table::{columns, indented};

#[derive(Clone)]
pub struct ClassRef(pub Rc<Class>);

fn describe(class: &Class, index: usize) -> Vec<String> {
    let param = &class.params[index];
    let mut notes: Vec<String> = Vec::new();
    if let ParamKind::Choice(words) = &param.kind {
        notes.push(words.join(" | "));
    }
    if param.derived {
        notes.push("derived".into());
    } else if param.optional {
        notes.push("optional".into());
    } else if !param.is_data() && param.kind != ParamKind::Position {
        notes.push(format!("default {}", class.shown(index, param.default)));
    }
    notes.extend(
        [("min", param.min), ("max", param.max)]
            .iter()
            .filter_map(|(name, limit)| Some(format!("{name} {}", number((*limit)?)))),
    );
    vec![param.name.clone(), kind_name(&param.kind).into(), notes.join(", "), param.about.clone()]
}

impl Object for ClassRef {
    const NAME: &'static str = "Class";
    const HEADER: &'static [&'static str] = &["class", "nature", "about"];

    fn show(&self, lua: &Lua) -> Result<String> {
        let class = &self.0;
        let [name, nature, about] = <[String; 3]>::try_from(self.row(lua)?).unwrap_or_default();
        let trace = class.open_trace(&class.defaults())?;
        let params: Vec<_> = (0..class.params.len()).map(|index| describe(class, index)).collect();
        let listed = |title: &str, items: Vec<String>| {
            (!items.is_empty()).then(|| vec![format!("{title}:"), items.join(", ")])
        };
        let facts = [
            listed(
                "attached by",
                class
                    .attachments
                    .iter()
                    .map(|slot| format!("{} ({})", slot.name, slot.elements.join(", ")))
                    .chain(class.sweeps.then(|| "edges".into()))
                    .collect(),
            ),
            listed("faces", trace.faces.iter().map(|face| face.name.to_string()).collect()),
            listed(
                "references",
                trace.template.references.iter().map(|reference| reference.0.clone()).collect(),
            ),
            listed(
                "constraints",
                trace.template.constraints.iter().map(Inequality::to_string).collect(),
            ),
            listed("forbids", class.forbids.iter().map(|kind| kind.name().into()).collect()),
        ];
        let facts: Vec<_> = facts.into_iter().flatten().collect();
        Ok(format!(
            "class {name} ({nature}): {about}\n{}\n{}",
            indented(&columns(&[], &params)),
            indented(&columns(&[], &facts))
        ))
    }

    fn row(&self, _: &Lua) -> Result<Vec<String>> {
        Ok(vec![
            self.0.name.clone(),
            self.0.nature.map_or("as its original", Nature::name).into(),
            self.0.about.clone(),
        ])
    }

    fn same(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let class = api.object::<ClassRef>(
        "A feature class. It prints as a summary of its declaration.",
        Vec::new(),
    )?;
    class.property("name: string", "Its name.", |_, this| Ok(this.0.name.clone()));
    class.property("about: string", "What it is.", |_, this| Ok(this.0.about.clone()));
    class.property("nature?: string", "`additive` or `subtractive`.", |_, this| {
        Ok(this.0.nature.map(Nature::name))
    });
    class.property("base: boolean", "Whether a model starts from it.", |_, this| Ok(this.0.base));
    class.property(
        "sweeps: boolean",
        "Whether it has a `section`, and so takes `edges`.",
        |_, this| Ok(this.0.sweeps),
    );
    class.property("colour: string", "As `#rrggbb`.", |_, this| Ok(colour_text(this.0.colour)));
    class.property(
        "rules: table<string, fun(feature: Feature): string?>",
        "Its Lua rules by name, which another class may take over.",
        |lua, this| Ok(lua.create_table_from(Functions::of(&this.0.hooks).rules)?),
    );
    class.property("params: string[]", "The names of its parameters, in order.", |_, this| {
        Ok(this.0.params.iter().map(|p| p.name.clone()).collect::<Vec<_>>())
    });
    class.property(
        "faces: string[]",
        "The names of its faces, with default parameters.",
        |_, this| {
            Ok(this
                .0
                .open_trace(&this.0.defaults())?
                .faces
                .iter()
                .map(|face| face.name.to_string())
                .collect::<Vec<_>>())
        },
    );
    Ok(())
}
