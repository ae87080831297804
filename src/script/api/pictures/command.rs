//! What the command line needs to draw a file.

use std::path::Path;
use std::rc::Rc;

use mlua::{Table, Value};

use super::{PanelSubject, picture, sheet};
use crate::product::ViewSpec;
use crate::product::assembly::Content;
use crate::script::api::assemblies::AssemblyRef;
use crate::script::api::model::{ProductRef, from_json};
use crate::script::api::{files, saving};
use crate::script::binding::Held;
use crate::script::binding::arguments::Take;
use crate::script::runtime::errors::{Failure, Result, ScriptError, call};
use crate::script::runtime::session::{Session, Shared};

/// One picture to take.
pub struct Shot {
    pub subject: PanelSubject,
    /// Those to open and show, in place of the subject as it is.
    pub views: Vec<Rc<ViewSpec>>,
    pub graph: bool,
    pub camera: Table,
}

impl PanelSubject {
    /// What a script has made last.
    pub fn latest(shared: &Shared) -> Option<Self> {
        let latest = shared.latest.borrow().clone();
        // A script that ends by assembling its parts is about the assembly.
        let is_latest = |inner: &Content| matches!((inner, &latest), (Content::Single(a), Some(b)) if Rc::ptr_eq(a, b));
        let assembly = shared.latest_assembly.borrow().clone();
        let assembly = assembly.filter(|whole| Content::Compound(whole.clone()).holds(&is_latest));
        assembly
            .map(|whole| Self::Assembly(AssemblyRef(whole)))
            .or(latest.map(|part| Self::Product(ProductRef(part))))
    }
}

impl Session {
    fn find_subject(&self, path: &Path) -> Result<PanelSubject> {
        let lua = self.lua();
        let value = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("lua") => {
                lua.globals().set("arg", lua.create_table_from([(0, path.to_string_lossy())])?)?;
                self.call_file(path, &[])?.pop_front().unwrap_or(Value::Nil)
            }
            Some("step" | "stp" | "p21" | "stpz" | "gz") => files::import(lua, path)?,
            _ => saving::load(lua, path)?,
        };
        let subject = PanelSubject::take(&value).or(PanelSubject::latest(&*self.shared()?));
        subject.ok_or_else(|| Failure::new(format!("{} makes no product", path.display())))
    }

    /// What a STEP file or a saved file holds; what a script returns, or else its latest product.
    pub fn subject(&self, path: &Path) -> std::result::Result<PanelSubject, ScriptError> {
        Ok(self.find_subject(path)?)
    }

    /// A camera from the Lua for its table, with or without the braces. `flags` replace its settings.
    pub fn camera(
        &self,
        source: &str,
        flags: &serde_json::Map<String, serde_json::Value>,
    ) -> std::result::Result<Table, ScriptError> {
        let source = source.trim();
        let fields = source.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let chunk = self.lua().load(format!("return {{{}}}", fields.unwrap_or(source)));
        let function = chunk.set_name("=--camera").into_function().map_err(Failure::from)?;
        let camera: Table = call(self.lua(), &function, ())?;
        for (key, value) in flags {
            camera.set(&key[..], from_json(self.lua(), value)?).map_err(Failure::from)?;
        }
        Ok(camera)
    }

    fn take(&self, Shot { subject, views, graph, camera }: Shot, path: &Path) -> Result<()> {
        let lua = self.lua();
        let product = match &subject {
            _ if views.is_empty() => return picture(lua, &subject, graph, path, Some(camera)),
            PanelSubject::Product(product) => product.clone(),
            PanelSubject::Assembly(AssemblyRef(assembly)) => {
                let message = format!("{} is an assembly, and views are of parts", assembly.name);
                return Err(Failure::wrong(message, "leave out --view"));
            }
            PanelSubject::View(view) => ProductRef(view.product.clone()),
        };
        views.iter().try_for_each(|spec| product.0.open(spec.clone()))?;
        if let [only] = &views[..] {
            return picture(
                lua,
                &PanelSubject::View(product.view(&only.name)),
                graph,
                path,
                Some(camera),
            );
        }
        for spec in views {
            let panel = lua.create_sequence_from([Held(product.view(&spec.name))])?;
            panel.set("title", &spec.name[..])?;
            panel.set("graph", graph)?;
            camera.push(panel)?;
        }
        sheet(lua, path, camera)
    }

    pub fn render(&self, shot: Shot, path: &Path) -> std::result::Result<(), ScriptError> {
        Ok(self.take(shot, path)?)
    }
}
