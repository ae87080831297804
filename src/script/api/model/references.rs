//! The references that Lua holds. What scripts can do with each is in the file of its name.

use std::rc::Rc;

use mlua::Lua;

use crate::exchange::labels::Hints;
use crate::feature::{Feature, FeatureId, Model};
use crate::product::{Product, State, View, ViewSpec};
use crate::script::runtime::errors::{Failure, Result};
use crate::script::runtime::file_faces::FileFaces;
use crate::script::runtime::registry;
use crate::script::runtime::session::Shared;

/// A product, which the reference keeps alive.
#[derive(Clone)]
pub struct ProductRef(pub Rc<Product>);

impl ProductRef {
    pub fn new(lua: &Lua, name: &str, state: State) -> Result<Self> {
        let product = Product::new(name, state);
        Shared::of(lua)?.adopt(&product);
        Ok(Self(product))
    }

    pub fn view(&self, name: &str) -> ViewRef {
        ViewRef { product: self.0.clone(), name: name.into() }
    }

    /// Opens a view by its name.
    pub fn open(&self, lua: &Lua, name: &str) -> Result<ViewRef> {
        if self.0.state().index_of(name).is_err() {
            self.open_with(lua, registry::view(lua, name)?, Hints::new())?;
        }
        Ok(self.view(name))
    }

    /// Opens a view, whose strategy may read the hints.
    pub fn open_with(&self, lua: &Lua, view: Rc<ViewSpec>, hints: Hints) -> Result<()> {
        let state = self.0.state();
        let ids = state.face_ids.as_deref().unwrap_or_default();
        if let Some(stray) = hints.keys().find(|id| !ids.contains(id)) {
            let message = format!("{} has no face #{stray} for a hint", self.0.name);
            return Err(Failure::unknown(
                message,
                "give hints by face.id, for an imported and unedited product",
            ));
        }
        let faces = FileFaces::of(&state, Some(view.clone()), hints);
        Ok(Shared::of(lua)?.open_view(&self.0, view, faces)?)
    }
}

/// An open view, by its name.
#[derive(Clone)]
pub struct ViewRef {
    pub product: Rc<Product>,
    pub name: Rc<str>,
}

impl ViewRef {
    /// The view as it is now.
    pub fn get(&self) -> Result<View> {
        Ok(self.product.state().view(&self.name)?.clone())
    }

    pub fn feature(&self, feature: &Feature) -> FeatureRef {
        FeatureRef { home: Home::Open(self.clone()), id: feature.id, name: feature.name.clone() }
    }
}

/// Where a feature is looked up.
#[derive(Clone)]
pub enum Home {
    Open(ViewRef),
    /// A model in the middle of an edit or a recognition, which rules and strategies may only read.
    Frozen(Rc<Model>),
}

impl Home {
    pub fn model(&self) -> Result<Model> {
        match self {
            Self::Open(view) => Ok(view.get()?.model),
            Self::Frozen(model) => Ok(Model::clone(model)),
        }
    }

    pub fn feature(&self, model: &Model, id: FeatureId) -> FeatureRef {
        FeatureRef { home: self.clone(), id, name: model.name_of(id).into() }
    }
}

/// A feature, by its id.
#[derive(Clone)]
pub struct FeatureRef {
    pub home: Home,
    pub id: FeatureId,
    /// Its name when the reference was made, for saying that it is gone.
    pub name: Rc<str>,
}

impl FeatureRef {
    pub fn frozen(model: &Model, id: FeatureId) -> Self {
        Home::Frozen(Rc::new(model.clone())).feature(model, id)
    }

    /// The feature as it is now, with its model.
    pub fn get(&self) -> Result<(Model, Rc<Feature>)> {
        let model = self.home.model()?;
        let feature = model.get(self.id).cloned().ok_or_else(|| {
            let message = format!("{} no longer exists: it was removed, undone, or replaced when its view was reopened", self.name);
            Failure::from(crate::feature::Violation::new(crate::feature::Kind::Reference, message).of(&self.name).advise("look the view's features up again"))
        })?;
        Ok((model, feature))
    }

    pub fn feature(&self) -> Result<Rc<Feature>> {
        Ok(self.get()?.1)
    }

    /// The view in which it can be edited.
    pub fn view(&self) -> Result<&ViewRef> {
        self.get()?;
        match &self.home {
            Home::Open(view) => Ok(view),
            Home::Frozen(_) => Err(Failure::new(format!(
                "{} can only be read here, in a rule, criterion or strategy",
                self.name
            ))),
        }
    }
}

/// A face or a reference element of a feature, by its name.
#[derive(Clone)]
pub struct FaceRef {
    pub feature: FeatureRef,
    pub element: Rc<str>,
    /// Which of its separate parts on the boundary, from 0.
    pub part: Option<usize>,
}
