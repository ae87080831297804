//! Feature classes.

use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::instance::Data;
use super::named_profile::{NamedProfile, side_name};
use super::param::{Param, ParamKind};
use super::template::Template;
use super::trace::Trace;
use super::violation::{Kind, Refusal, Violation, number};
use crate::cells::Nature;

/// Names that no parameter, face or reference element may have: a feature's methods and
/// properties, the fields that every class takes, and some kept for later.
pub const RESERVED: &[&str] = &[
    "attachments",
    "axes",
    "bounds",
    "cells",
    "centroid",
    "class",
    "coincident",
    "color",
    "colour",
    "constraints",
    "copy",
    "data",
    "datums",
    "dependants",
    "dependents",
    "drag",
    "edges",
    "equations",
    "exists",
    "export",
    "faces",
    "fields",
    "flush",
    "formulas",
    "frame",
    "freedom",
    "handles",
    "hide",
    "id",
    "imprint",
    "is",
    "label",
    "links",
    "mirror",
    "move",
    "name",
    "nature",
    "neighbours",
    "origin",
    "params",
    "preview",
    "product",
    "references",
    "remove",
    "rename",
    "render",
    "reorder",
    "request",
    "retype",
    "select",
    "set",
    "show",
    "suppress",
    "tags",
    "type",
    "vertices",
    "view",
    "violations",
    "volume",
];

const KEYWORDS: &[&str] = &[
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];

/// Checks that `name`, the name of a `what`, is a Lua identifier.
pub fn check_name(what: &str, name: &str) -> Result<(), Refusal> {
    let legal = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.contains(&name);
    if legal {
        return Ok(());
    }
    Err(Violation::new(Kind::Parameter, format!("{name:?} cannot name a {what}"))
        .parameter("name")
        .advise("use letters, digits and underscores, with no digit first and no Lua keyword")
        .into())
}

/// Where a face must be, relative to the product's boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// At least partly on it, like a wall.
    On,
    WhollyOn,
    /// At least partly off it, like the mouth of a hole.
    Off,
    WhollyOff,
    /// Anywhere.
    Any,
}

impl Role {
    pub const NAMED: [(&'static str, Role); 5] = [
        ("on", Self::On),
        ("wholly_on", Self::WhollyOn),
        ("off", Self::Off),
        ("wholly_off", Self::WhollyOff),
        ("any", Self::Any),
    ];

    /// Whether the face closes the feature's volume without being part of the product.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Off | Self::WhollyOff)
    }

    /// Whether the face must show on the product.
    pub fn is_real(self) -> bool {
        matches!(self, Self::On | Self::WhollyOn)
    }
}

/// A field, such as `on`, that attaches some of the class's elements to other features.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    /// One or two faces, or a reference element.
    pub elements: Vec<String>,
    /// Faces that stop where the faces attached to stop.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ends: Vec<String>,
}

/// The plain data of a class's declaration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    pub name: String,
    pub about: String,
    /// The classes that it extends, the nearest first.
    pub ancestors: Vec<String>,
    /// `None` for a class that takes the nature of the feature that it copies.
    pub nature: Option<Nature>,
    /// Whether a model starts from it, so that a reopen refits it instead of removing it.
    pub base: bool,
    pub params: Vec<Param>,
    pub attachments: Vec<Attachment>,
    pub roles: BTreeMap<String, Role>,
    pub forbids: BTreeSet<Kind>,
    /// The names of its rules, which are code and so are not saved.
    pub rules: Vec<String>,
    pub colour: [u8; 3],
    pub icon: String,
}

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

impl Declaration {
    pub fn param(&self, name: &str) -> Option<usize> {
        self.params.iter().position(|param| param.name == name)
    }

    pub fn defaults(&self) -> Vec<f64> {
        self.params.iter().map(|param| param.default).collect()
    }

    /// The indices of the parameters of one kind.
    pub fn of_kind(&self, kind: ParamKind) -> impl Iterator<Item = usize> + '_ {
        (0..self.params.len()).filter(move |&i| self.params[i].kind == kind)
    }

    /// Whether this is the named class or extends it.
    pub fn is(&self, name: &str) -> bool {
        self.name == name || self.ancestors.iter().any(|ancestor| ancestor == name)
    }

    /// A face's role. One declared for `side` holds for `side_1`, `side_2` and so on; attached
    /// faces are off the boundary and others on it, unless declared otherwise.
    pub fn role(&self, face: &str) -> Role {
        let stem = face.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches('_');
        let mut attached = self.attachments.iter().flat_map(|a| a.elements.iter().chain(&a.ends));
        match self.roles.get(face).or_else(|| self.roles.get(stem)) {
            Some(role) => *role,
            None if attached.any(|name| name == face) => Role::Off,
            None => Role::On,
        }
    }

    fn concrete(&self) -> impl Iterator<Item = usize> + '_ {
        let concrete = |kind: &ParamKind| matches!(kind, ParamKind::Count | ParamKind::Choice(_));
        (0..self.params.len()).filter(move |&i| concrete(&self.params[i].kind))
    }
}

impl Class {
    pub fn new(declaration: Declaration, hooks: Hooks) -> Self {
        Self { declaration, hooks, traces: RefCell::default() }
    }

    /// The values that select a trace: those of the whole-number and choice parameters.
    pub fn key(&self, values: &[f64]) -> Vec<u32> {
        self.concrete().map(|i| values[i] as u32).collect()
    }

    /// The defaults, with the concrete parameters as a key has them.
    pub fn values_for(&self, key: &[u32]) -> Vec<f64> {
        let mut values = self.defaults();
        self.concrete().zip(key).for_each(|(i, &value)| values[i] = value.into());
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
            let which = self.concrete().map(shown).collect::<Vec<_>>().join(", ");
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
    pub(super) fn trace_of(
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
        let mut filled: Option<Template> = None;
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
            _ => number(value),
        }
    }
}
