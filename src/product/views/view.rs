//! What a view is declared as, and one that is open on a product.

use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::criteria::Criteria;
use super::permissions::Permissions;
use crate::feature::{Class, Kind, Model, Refusal, Violation};
use crate::recognition::Strategy;

/// A view's declaration.
#[derive(Clone, Serialize, Deserialize)]
pub struct ViewSpec {
    pub name: String,
    pub about: String,
    /// The higher number wins a conflict.
    pub priority: f64,
    /// The names of its classes.
    pub library: Vec<String>,
    /// Whether a user may also add classes from outside the library.
    pub any_class: bool,
    pub permissions: Permissions,
    /// The kinds of thing that it will not lose by following an edit, such as `formulas`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub protects: Vec<String>,
    /// Whether it leaves material that its classes cannot remove unexplained, and follows all the same.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub later_operations: bool,
    /// What its classes are called in reports, where that is not their name.
    pub labels: BTreeMap<String, String>,
    /// Absent from a view that was loaded without its Lua.
    #[serde(skip)]
    pub code: Option<ViewCode>,
}

/// Gives the classes with some names, as they are defined at the time.
pub type Resolver = Rc<dyn Fn(&[String]) -> Result<Vec<Rc<Class>>, Refusal>>;

#[derive(Clone)]
pub struct ViewCode {
    pub classes: Resolver,
    pub strategy: Rc<dyn Strategy>,
    pub removal: Criteria,
    /// What later modules keep with the view.
    pub extras: Vec<Rc<dyn Any>>,
}

impl ViewSpec {
    /// Whether its library is known to have no base class.
    pub fn lacks_base(&self) -> bool {
        self.classes().is_ok_and(|classes| !classes.iter().any(|class| class.base))
    }

    pub fn code(&self) -> Result<&ViewCode, Refusal> {
        self.code.as_ref().ok_or_else(|| {
            Violation::new(
                Kind::Script,
                format!("this needs the strategy of view {}, which is not loaded", self.name),
            )
            .advise("load the Lua file that defines the view before the product, or close the view")
            .into()
        })
    }

    pub fn classes(&self) -> Result<Vec<Rc<Class>>, Refusal> {
        (self.code()?.classes)(&self.library)
    }

    pub fn label<'a>(&'a self, class: &'a str) -> &'a str {
        self.labels.get(class).map_or(class, |label| label)
    }
}

#[derive(Clone)]
pub struct View {
    pub spec: Rc<ViewSpec>,
    pub model: Model,
    /// Whether its features alone rebuild the product.
    pub consistent: bool,
    /// Whether its features were found in the geometry, not modelled by someone.
    pub recognised: bool,
    /// The product's step count when it was opened.
    pub opened: u64,
}
