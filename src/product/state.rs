//! Everything that a product is at one moment.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use imbl::OrdMap;

use super::edits::Request;
use super::given_solid::GivenSolid;
use super::views::{View, ViewSpec};
use crate::cells::{Boundary, Layers};
use crate::feature::{Kind, Model, Refusal, Violation};
use crate::geometry::Shell;
use crate::product::remainder::Remainder;
use crate::recognition::{Task, recognise};

/// Cloning a state costs a few pointers for each view.
#[derive(Clone, Default)]
pub struct State {
    /// The open views, in the order of opening.
    pub views: Vec<View>,
    pub variables: OrdMap<Rc<str>, f64>,
    pub requests: Vec<Rc<Request>>,
    /// Present while the view being edited does not explain the whole product.
    pub remainder: Option<Rc<Remainder>>,
    /// The imported solid, once a view that describes it has been edited.
    pub given: Option<Rc<GivenSolid>>,
    /// The entity numbers of an imported solid's faces, until it is edited.
    pub face_ids: Option<Rc<[u64]>>,
    /// The solid: the shapes of the view that was edited last, or a given boundary.
    material: Layers,
    boundary: Rc<OnceCell<Boundary>>,
}

impl State {
    pub fn of_solid(shell: Arc<Shell>) -> Self {
        Self { material: Layers::solid(shell), ..Self::default() }
    }

    pub fn material(&self) -> &Layers {
        &self.material
    }

    /// The imported solid, if an edit has given a model back just as it was when it described that.
    pub fn given_by(&self, model: &Model) -> Option<Rc<GivenSolid>> {
        self.given.clone().filter(|given| given.is_described_by(model))
    }

    pub fn set_material(&mut self, material: Layers) {
        (self.material, self.boundary, self.face_ids) = (material, Rc::default(), None);
    }

    /// The product's exact surface, evaluated once for each shape that it takes.
    pub fn boundary(&self) -> Result<&Boundary, Refusal> {
        if let Some(known) = self.boundary.get() {
            return Ok(known);
        }
        let evaluated = self.material.boundary()?;
        Ok(self.boundary.get_or_init(|| evaluated))
    }

    pub fn index_of(&self, view: &str) -> Result<usize, Refusal> {
        self.views.iter().position(|open| open.spec.name == view).ok_or_else(|| {
            Violation::new(
                Kind::Reference,
                format!("view {view} is not open: it was closed or discarded"),
            )
            .advise(format!("open it with part:open({view:?})"))
            .into()
        })
    }

    pub fn view(&self, view: &str) -> Result<&View, Refusal> {
        Ok(&self.views[self.index_of(view)?])
    }

    /// Recognises a view from the geometry and adds it to the open ones.
    pub(super) fn open(&mut self, spec: Rc<ViewSpec>, step: u64) -> Result<(), Refusal> {
        let mut view = View {
            spec,
            model: Model::default(),
            consistent: true,
            recognised: false,
            opened: step,
        };
        view.model.variables = self.variables.clone();
        if !self.material.is_copy_of(&Layers::default()) {
            let task = Task {
                target: self.material.clone(),
                model: view.model,
                library: view.spec.classes()?,
                regions: None,
            };
            let outcome = recognise(task, &*view.spec.code()?.strategy)?;
            view = View {
                model: outcome.model,
                consistent: outcome.consistent,
                recognised: true,
                ..view
            };
        }
        self.views.push(view);
        Ok(())
    }
}
