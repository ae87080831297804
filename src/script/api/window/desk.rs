//! The interpreter as the window uses it: it names things as a script would, and runs lines.

use std::cell::RefCell;
use std::rc::Rc;

use mlua::{Function, IntoLua, Lua, Value};

use crate::feature::{Datum, FeatureId, Field, Model, Refusal};
use crate::product::assembly::Assembly;
use crate::product::{Options, Product};
use crate::script::api::assemblies::AssemblyRef;
use crate::script::api::drags;
use crate::script::api::model::{FeatureRef, Home, ProductRef, ViewRef};
use crate::script::binding::Held;
use crate::script::binding::arguments::{Take, named};
use crate::script::runtime::errors::{Result, call};
use crate::script::runtime::session::Shared;

/// The global that holds what has been picked, and the registry's key for the same value.
pub const PICKED: &str = "picked";

/// The interpreter that made what is shown. It lives as long as that is shown.
#[derive(Clone)]
pub struct Desk(pub Lua);

/// Why a line did not run to its end.
#[derive(Debug)]
pub struct LineFailure {
    pub message: String,
    /// Present if the REPL would have asked whether to go on.
    pub refusal: Option<Refusal>,
}

impl Desk {
    /// A global whose value passes a test. Those that change by themselves do not count.
    fn global<T: Take>(&self, test: impl Fn(T) -> bool) -> Option<String> {
        let globals = named(&self.0.globals()).ok()?.into_iter();
        let mut stable = globals.filter(|(name, _)| name != "_" && name != PICKED);
        stable.find(|(_, value)| T::take(value).is_some_and(&test)).map(|(name, _)| name)
    }

    /// Puts a value in the first free one of `stem`, `stem_2` and so on.
    fn new_global(&self, stem: &str, value: impl IntoLua) -> Result<String> {
        let globals = self.0.globals();
        let mut names = [stem.into()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
        let is_free = |name: &String| globals.raw_get(&name[..]).is_ok_and(|v: Value| v.is_nil());
        let name = names.find(is_free).unwrap_or_default();
        globals.raw_set(&name[..], value)?;
        Ok(name)
    }

    /// The global that holds a product. One is made if there is none, so that printed lines run.
    pub fn name(&self, product: &Rc<Product>) -> Result<String> {
        let known = drags::global_of(&self.0, product)?;
        known.map_or_else(|| self.new_global("part", Held(ProductRef(product.clone()))), Ok)
    }

    /// The same for an assembly.
    pub fn assembly_name(&self, assembly: &Rc<Assembly>) -> Result<String> {
        let known = self.global(|held: AssemblyRef| Rc::ptr_eq(&held.0, assembly));
        known.map_or_else(|| self.new_global("assembly", Held(AssemblyRef(assembly.clone()))), Ok)
    }

    /// How lines speak of a view and of what is in it.
    pub fn wording(&self, product: &Rc<Product>, view: &str) -> Result<Wording> {
        let is_it = |held: ViewRef| Rc::ptr_eq(&held.product, product) && *held.name == *view;
        let path = match self.global(is_it) {
            Some(global) => global,
            None => format!("{}:open({view:?})", self.name(product)?),
        };
        let model = product.state().view(view)?.model.clone();
        Ok(Wording {
            desk: self.clone(),
            view: ProductRef(product.clone()).view(view),
            path,
            model,
        })
    }

    fn compile(&self, source: &str) -> Result<Function> {
        Ok(self.0.load(source).set_name("=window").into_function()?)
    }

    /// Runs a line. If it is an edit that `asks`, it is refused wherever the REPL would ask first.
    pub fn run(&self, line: &str, asks: bool) -> std::result::Result<(), LineFailure> {
        let noted = Rc::new(RefCell::new(None));
        let note = noted.clone();
        let decline: crate::script::runtime::session::Ask = Rc::new(move |refusal, _| {
            refusal.into_iter().for_each(|refusal| _ = note.replace(Some(refusal.clone())));
            false
        });
        let result = Shared::of(&self.0).and_then(|shared| {
            let outer = shared.ask.replace(asks.then_some(decline));
            let result = self.compile(line).and_then(|chunk| call(&self.0, &chunk, ()));
            shared.ask.replace(outer);
            result
        });
        result.map_err(|failure| {
            let message = failure.to_string().trim_start_matches("window:1: ").to_owned();
            LineFailure { message, refusal: noted.take() }
        })
    }

    /// Gives `window.picked` the value of an expression. The global gets it too, unless the user
    /// keeps something else under that name; says whether it did.
    pub fn set_picked(&self, expression: &str) -> Result<bool> {
        let value: Value = call(&self.0, &self.compile(&format!("return {expression}"))?, ())?;
        let global: Value = self.0.globals().raw_get(PICKED)?;
        let is_ours = global.is_nil() || global == self.0.named_registry_value(PICKED)?;
        self.0.set_named_registry_value(PICKED, &value)?;
        if is_ours {
            self.0.globals().raw_set(PICKED, value)?;
        }
        Ok(is_ours)
    }

    /// Applies a product's drags, and gives the line of Lua that does the same.
    pub fn apply(
        &self,
        product: &Rc<Product>,
        options: Options,
    ) -> std::result::Result<String, Refusal> {
        self.name(product)?;
        Ok(drags::apply(&self.0, product, options)?.1)
    }

    /// The names of the views that can be opened.
    pub fn views(&self) -> Vec<String> {
        Shared::of(&self.0).iter().flat_map(|shared| shared.registry.views.names()).collect()
    }
}

/// Writes the parts of one view as Lua, by the user's own globals where there are any.
pub struct Wording {
    desk: Desk,
    view: ViewRef,
    model: Model,
    /// The expression for the view.
    pub path: String,
}

impl Wording {
    /// Whether a name may stand after a dot or before `=`, which a keyword may not.
    fn is_word(&self, name: &str) -> bool {
        name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && self.desk.compile(&format!("local {name}")).is_ok()
    }

    pub fn feature(&self, id: FeatureId) -> String {
        let is_it = |held: FeatureRef| {
            let is_here = |home: &ViewRef| {
                Rc::ptr_eq(&home.product, &self.view.product) && home.name == self.view.name
            };
            held.id == id && matches!(&held.home, Home::Open(home) if is_here(home))
        };
        let looked_up = || format!("{}:feature({:?})", self.path, self.model.name_of(id));
        self.desk.global(is_it).unwrap_or_else(looked_up)
    }

    fn face(&self, Datum { feature, element }: &Datum) -> String {
        match self.is_word(element) {
            true => format!("{}.{element}", self.feature(*feature)),
            false => format!("{}[{element:?}]", self.feature(*feature)),
        }
    }

    /// The window makes no profiles, solids, colours or notes.
    pub fn field(&self, field: &Field) -> String {
        match field {
            Field::Number(value) => value.to_string(),
            Field::Text(text) => format!("{text:?}"),
            Field::Flag(flag) => flag.to_string(),
            Field::Element(datum) => self.face(datum),
            Field::Feature(id) => self.feature(*id),
            Field::Table(list, named) => {
                let entry = |(name, field): &(String, Field)| match self.is_word(name) {
                    true => format!("{name} = {}", self.field(field)),
                    false => format!("[{name:?}] = {}", self.field(field)),
                };
                let items = list.iter().map(|item| self.field(item)).chain(named.iter().map(entry));
                format!("{{ {} }}", items.collect::<Vec<_>>().join(", "))
            }
            _ => "nil".into(),
        }
    }
}
