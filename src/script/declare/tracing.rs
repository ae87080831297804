//! Calls a class's functions with symbolic parameters, or with an instance's own to check that.

use mlua::{Function, IntoLua, Lua, Table, Value};

use super::shapes::ShapeValue;
use super::sketches::ProfileParam;
use super::symbolic::Symbol;
use super::{elements, sections};
use crate::feature::{
    Axes, Expr, Hooks, Inequality, Param, ParamKind, Template, TracedSolid, suggest,
};
use crate::script::binding::Held;
use crate::script::binding::arguments::{expect, named};
use crate::script::runtime::errors::{Failure, Result, call};

/// The parts of a declaration that tracing reads, and its rules as they were written.
#[derive(Clone, Default)]
pub struct Functions {
    pub shape: Option<Function>,
    pub section: Option<Function>,
    pub references: Option<Function>,
    pub handles: Option<Function>,
    pub constraints: Vec<String>,
    pub preferences: Vec<String>,
    pub rules: Vec<(String, Function)>,
}

/// What the functions get for the real parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Symbolic,
    /// Their values. Only the solids and the reference elements are then recorded.
    Plain,
}

impl Functions {
    /// Those of a class; none if it came from a saved product.
    pub fn of(hooks: &Hooks) -> Self {
        hooks.extras.iter().find_map(|extra| extra.downcast_ref()).cloned().unwrap_or_default()
    }

    /// Those that name no optional parameter that is without a value.
    fn inequalities(texts: &[String], params: &[Param], values: &[f64]) -> Result<Vec<Inequality>> {
        let parsed = texts.iter().map(|text| Ok(Inequality::parse(text, params)?));
        let mut all = parsed.collect::<Result<Vec<_>>>()?;
        let absent = || (0..params.len()).filter(|&i| params[i].optional && values[i] == 0.0);
        all.retain(|inequality| !absent().any(|param| inequality.uses(param)));
        Ok(all)
    }

    pub fn trace(
        &self,
        lua: &Lua,
        params: &[Param],
        values: &[f64],
        numbers: Numbers,
    ) -> Result<Template> {
        // 1. Make the table `p` that the functions get. Counts and choices are always plain values,
        //    since a shape may loop or branch on them; the class is traced again for each.
        let p = lua.create_table()?;
        for (i, param) in params.iter().enumerate() {
            let value = match &param.kind {
                ParamKind::Position | ParamKind::Turn => continue,
                _ if param.optional && values[i] == 0.0 => continue,
                ParamKind::Boolean => Value::Boolean(values[i] != 0.0),
                ParamKind::Count => Value::Integer(values[i] as i64),
                ParamKind::Choice(words) => {
                    words.get(values[i] as usize).map(String::as_str).into_lua(lua)?
                }
                ParamKind::Profile => Held(ProfileParam(i)).into_lua(lua)?,
                ParamKind::Solid | ParamKind::Feature => {
                    Held(ShapeValue::of(Axes::default(), TracedSolid::Param(i))).into_lua(lua)?
                }
                _ if numbers == Numbers::Plain => Value::Number(values[i]),
                _ => Held(Symbol(Expr::variable(&param.name, i))).into_lua(lua)?,
            };
            p.set(&param.name[..], value)?;
        }

        // 2. Make a misspelt parameter an error, where Lua would give nil.
        let mut known: Vec<String> = named(&p)?.into_iter().map(|(name, _)| name).collect();
        known.extend(params.iter().filter(|param| param.optional).map(|param| param.name.clone()));
        let misspelt =
            lua.create_function(move |lua, (_, name): (Value, String)| -> mlua::Result<()> {
                if known.contains(&name) {
                    return Ok(());
                }
                let place = crate::script::runtime::errors::place(lua)
                    .map_or(String::new(), |place| format!("{place}: "));
                Err(mlua::Error::runtime(format!(
                    "{place}the shape has no parameter '{name}'\n  {}",
                    suggest(&name, &known)
                )))
            })?;
        p.set_metatable(Some(lua.create_table_from([("__index", misspelt)])?))?;

        // 3. Call the functions. Plain numbers only check the geometry, and so need no handles.
        let ShapeValue(pieces) = match (&self.shape, &self.section) {
            (Some(shape), _) => expect(&call(lua, shape, &p)?, "the result of shape")?,
            (None, Some(_)) => ShapeValue(Vec::new()),
            (None, None) => {
                let advice = "give a function, or extend a class";
                return Err(Failure::wrong("a class needs the field 'shape'", advice));
            }
        };
        let table =
            |function: &Option<Function>, what: &str, references: Option<&Table>| match function {
                Some(function) => expect::<Table>(
                    &call(lua, function, (&p, references))?,
                    format_args!("the result of {what}"),
                ),
                None => Ok(lua.create_table()?),
            };
        let section = self.section.is_some().then(|| table(&self.section, "section", None));
        let section = section.map(|table| sections::section(table?)).transpose()?;
        let references = table(&self.references, "references", None)?;
        if numbers == Numbers::Plain {
            let references = elements::references(&references)?;
            return Ok(Template { pieces, section, references, ..Template::default() });
        }
        Ok(Template {
            pieces,
            section,
            handles: elements::handles(
                &table(&self.handles, "handles", Some(&references))?,
                params,
            )?,
            references: elements::references(&references)?,
            constraints: Self::inequalities(&self.constraints, params, values)?,
            preferences: Self::inequalities(&self.preferences, params, values)?,
        })
    }
}
