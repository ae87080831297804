//! A feature class: its declaration, its code, and the traces that the code has given.

use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::data::Data;
use super::declaration::Declaration;
use super::named_profile::{NamedProfile, side_name};
use super::names::{RESERVED, check_name};
use super::param::{Param, ParamKind};
use super::template::Template;
use super::trace::Trace;
use crate::feature::violation::{Kind, Refusal, Violation, number};

/// Calls the class's functions, given every parameter's value for the concrete ones to be read.
type Tracer = Rc<dyn Fn(&[Param], &[f64]) -> Result<Template, Refusal>>;

/// The code of a class. One loaded from a saved product has none.
#[derive(Clone, Default)]
pub struct Hooks {
    pub tracer: Option<Tracer>,
    /// Calls the same functions with plain numbers for all parameters, to check the trace by.
    pub evaluator: Option<Tracer>,
    /// What later modules keep with the class, such as its rules and its removal criteria.
    pub extras: Vec<Rc<dyn Any>>,
}

pub struct Class {
    declaration: Declaration,
    pub hooks: Hooks,
    /// By the values of the whole-number and choice parameters.
    traces: RefCell<BTreeMap<Vec<u32>, Rc<Trace>>>,
}

impl std::ops::Deref for Class {
    type Target = Declaration;
    fn deref(&self) -> &Declaration {
        &self.declaration
    }
}

impl Class {
    pub fn new(declaration: Declaration, hooks: Hooks) -> Self {
        Self { declaration, hooks, traces: RefCell::default() }
    }

    /// The values that select a trace: those of the whole-number and choice parameters, and then the
    /// places of the optional ones that are given.
    pub fn key(&self, values: &[f64]) -> Vec<u32> {
        let given = (0..values.len()).filter(|&i| self.params[i].optional && values[i] != 0.0);
        self.concrete().map(|i| values[i] as u32).chain(given.map(|i| i as u32)).collect()
    }

    /// The defaults, with the concrete parameters as a key has them.
    pub fn values_for(&self, key: &[u32]) -> Vec<f64> {
        let mut values = self.defaults();
        self.concrete().zip(key).for_each(|(i, &value)| values[i] = value.into());
        for &given in key.iter().skip(self.concrete().count()) {
            if let Some(param) = self.params.get(given as usize) {
                values[given as usize] = param.typical;
            }
        }
        values
    }

    /// Keeps a template that was traced earlier, for the concrete parameters in `key`.
    pub fn learn(&self, key: Vec<u32>, template: Template) -> Result<Rc<Trace>, Refusal> {
        let trace = Rc::new(Trace::new(self, template, &self.values_for(&key), Vec::new())?);
        self.traces.borrow_mut().insert(key, trace.clone());
        Ok(trace)
    }

    /// The trace for the concrete parameters in `values`, with any profile left open.
    pub fn open_trace(&self, values: &[f64]) -> Result<Rc<Trace>, Refusal> {
        let key = self.key(values);
        if let Some(trace) = self.traces.borrow().get(&key) {
            return Ok(trace.clone());
        }
        let Some(tracer) = &self.hooks.tracer else {
            let shown =
                |i: usize| format!("{} = {}", self.params[i].name, self.shown(i, values[i]));
            let given = (0..values.len()).filter(|&i| self.params[i].optional && values[i] != 0.0);
            let which = self.concrete().chain(given).map(shown).collect::<Vec<_>>().join(", ");
            let message = format!("class {} has no saved trace for {which}", self.name);
            return Err(Violation::new(Kind::Script, message)
                .advise("load the Lua library that defines the class before the product")
                .into());
        };
        self.learn(key, tracer(&self.params, values)?)
    }

    /// The trace for the concrete parameters in `values` and the profiles in `data`.
    pub fn trace(&self, values: &[f64], data: &[(usize, Data)]) -> Result<Rc<Trace>, Refusal> {
        let open = self.open_trace(values)?;
        self.with_profiles(open, values, data)
    }

    /// The same for a template that is not the class's own.
    pub fn trace_of(
        &self,
        template: Template,
        values: &[f64],
        data: &[(usize, Data)],
    ) -> Result<Rc<Trace>, Refusal> {
        self.with_profiles(Rc::new(Trace::new(self, template, values, Vec::new())?), values, data)
    }

    /// Whether `feature.NAME` could mean a profile's side, as it means nothing else in the class.
    fn can_name_a_side(&self, open: &Trace, name: &str) -> bool {
        check_name("side", name).is_ok()
            && !RESERVED.contains(&name)
            && self.param(name).is_none()
            && open.element(name).is_none()
    }

    /// The names that a profile gives to sides, and that their faces cannot have in this class.
    pub fn unusable_side_names(&self, written: &NamedProfile) -> Result<BTreeSet<String>, Refusal> {
        let open = self.open_trace(&self.defaults())?;
        let profile = written.replacing(None);
        let faces = profile.face_names(&|name| self.can_name_a_side(&open, name));
        Ok(profile.names.into_iter().flatten().filter(|name| !faces.contains(name)).collect())
    }

    /// An open trace with the profiles in `data` filled in.
    fn with_profiles(
        &self,
        open: Rc<Trace>,
        values: &[f64],
        data: &[(usize, Data)],
    ) -> Result<Rc<Trace>, Refusal> {
        // The kinds of a drafted prism's faces depend on the values.
        let mut filled = open.template.has_draft().then(|| open.template.clone());
        let mut aliases: Vec<(Rc<str>, Rc<str>)> = Vec::new();
        for (param, value) in data {
            let Data::Profile(profile) = value else { continue };
            let faces = profile.face_names(&|name| {
                self.can_name_a_side(&open, name) && aliases.iter().all(|alias| *alias.1 != *name)
            });
            for (&number, face) in profile.numbers.iter().zip(&faces) {
                let numbered = side_name(number);
                if numbered != *face {
                    aliases.push((numbered.into(), face[..].into()));
                }
            }
            filled.get_or_insert_with(|| open.template.clone()).fill_in(*param, profile, &faces);
        }
        match filled {
            Some(template) => Ok(Rc::new(Trace::new(self, template, values, aliases)?)),
            None => Ok(open),
        }
    }

    /// A parameter's value in words: a choice's name, or a number.
    pub fn shown(&self, param: usize, value: f64) -> String {
        match &self.params[param].kind {
            ParamKind::Choice(words) => words.get(value as usize).cloned().unwrap_or_default(),
            ParamKind::Boolean => (value != 0.0).to_string(),
            _ => number(value),
        }
    }
}
