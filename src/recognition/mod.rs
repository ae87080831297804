//! Recognition: the open function, which finds a view's features in a product.
//!
//! It knows no class by name. It starts a model with a base, and adds one feature at a time until
//! the model equals the product. For a block with a slot, the base leaves the slot's three faces
//! unexplained. They match the pattern of the slot class, and the instance that has them is a
//! [`Candidate`]. Once that is accepted, nothing is left.
//!
//! | folder | its question |
//! | --- | --- |
//! | `target` | What are the product's faces, and which points stand for them? |
//! | `blends` | Which of them are blends, and what is the product like without those? |
//! | `matching` | Which instance of a class has some of those faces? |
//! | `search` | Where is the model still wrong, and does a candidate put that right? |
//! | `profiles` | Which profile, extruded or revolved, would do so? |
//! | `base` | Which feature does the model start from? |
//! | `strategy` | Which classes are sought when? |
//! | `finish` | What does each accepted feature start on, and what is it attached to? |
//! | `report` | Which feature has each face, and why did other candidates lose? |

mod base;
mod blends;
mod finish;
#[cfg(test)]
pub mod fixtures;
mod matching;
mod profiles;
mod report;
mod search;
mod strategy;
mod target;
#[cfg(test)]
mod tests;

pub use base::{Fitting, start_from_base};
pub use blends::{BlendFace, ChainSection, EdgePath};
pub use finish::{restore_blends, try_shell};
pub use matching::{Candidate, Leniency, place_in_library};
pub use profiles::{CutOperation, is_profile_class};
pub use report::owners_in;
pub use report::{Explanation, Trial, attribute, explain, score, trace};
pub use report::{
    FeaturePattern, Fingerprint, PatternLayout, disagreement, find_patterns, is_in_place_of,
};
pub use search::{Claimants, ListedChain, list_chains, suppress_chains};
pub use search::{Search, Task, accept, differences, is_consistent, preferred_feature, propose};
pub use strategy::{ClassOrder, Strategy, WithCutOrder, candidates_of, merit, run_in_order};
pub use target::bores::{Bore, bores_at};

use self::target::canonical_pose::moved_model;
use crate::feature::{Model, Refusal};

/// Why a view can recognise nothing.
pub const NO_BASE: &str = "the library has no base class, so there is nothing to start from; \
    add one, such as a stock";

pub struct Outcome {
    pub model: Model,
    /// Proved: the model describes the product.
    pub consistent: bool,
    /// Why the nearest candidates for what is left failed, as readable lines.
    pub near_misses: Vec<String>,
}

/// Adds features to the task's model until it describes the product, or the strategy gives up.
pub fn recognise(task: Task, strategy: &dyn Strategy) -> Result<Outcome, Refusal> {
    let mut search = strategy.run(Search::new(task)?)?;
    restore_blends(&mut search)?;
    let consistent = is_consistent(&mut search);
    let model = finish::finished_model(&search, consistent)?;
    let mut near_misses = if consistent { Vec::new() } else { report::near_misses(&search)? };
    if !consistent && model.is_empty() && !search.library.iter().any(|class| class.base) {
        near_misses = vec![NO_BASE.into()];
    }
    let model = moved_model(&model, &search.target.to_world.frame)?;
    Ok(Outcome { model, consistent, near_misses })
}
