//! Recognition: the open function, which finds a view's features in a product.
//!
//! It knows no class. From a class's trace it derives a *pattern*: what all instances have in
//! common. It matches a pattern's real faces to faces of the product that the model does not yet
//! explain, solves for the frame and the parameters, and grows the instance along its open faces
//! as far as it can go without taking the product's material. That is a [`Candidate`].
//!
//! A [`Strategy`] chooses among candidates, through a [`Search`]. Candidates are tested at *marks*,
//! points on the product's faces; one that is accepted is proved, and so is the whole model.

mod base;
mod finish;
mod matching;
mod profiles;
mod report;
mod search;
mod strategy;
mod target;

use std::rc::Rc;

pub use base::fit::Fitting;
pub use matching::{Candidate, Leniency};
pub use profiles::{CutOperation, WithCutOrder};
pub use report::attribution::{Explanation, attribute, explain, explain_given};
pub use report::rejections::Trial;
pub use report::score;
pub use search::Search;
pub use search::rounds::ClassOrder;

use crate::cells::Layers;
use crate::feature::{Class, Model, Refusal};
use crate::geometry::Bounds;

pub struct Task {
    /// The product: another view's layers, or a solid.
    pub target: Layers,
    /// Empty on an open; the features that are kept on a reopen.
    pub model: Model,
    pub library: Vec<Rc<Class>>,
    /// On a reopen, the boxes that hold all disagreement. The cost then depends on them alone.
    pub regions: Option<Vec<Bounds>>,
}

/// Decides which classes are sought, in what order, and which candidates win.
pub trait Strategy {
    fn run(&self, search: Search) -> Result<Search, Refusal>;
}

pub struct Outcome {
    pub model: Model,
    /// Proved: the model describes the product.
    pub consistent: bool,
    /// Why the nearest candidates for what is left failed, as readable lines.
    pub near_misses: Vec<String>,
}

/// Adds features to the task's model until it describes the product, or the strategy gives up.
pub fn recognise(task: Task, strategy: &dyn Strategy) -> Result<Outcome, Refusal> {
    let afresh = !task.model.features().any(|feature| feature.class.base);
    let mut search = strategy.run(Search::new(task)?)?;
    let (model, consistent) = search.finish(afresh)?;
    let near_misses = if consistent { Vec::new() } else { search.near_misses()? };
    Ok(Outcome {
        model: target::canonical_pose::carry(&model, &search.place())?,
        consistent,
        near_misses,
    })
}
