//! Gives the features of a model colours that can be told apart.
//!
//! A library has more classes than the eye has colours, but one part uses few of them. So a class
//! keeps its own colour unless an earlier class of the part looks like it. A feature that touches
//! another of its class gets a further colour for that class. Both go in the model's order, so adding a
//! feature changes no colour that is already there.

use rustc_hash::FxHashMap;

use super::Look;
use crate::feature::{Class, FeatureId, Model};
use crate::picture::colour::{Colour, difference, palette};

/// Colours that differ by this much are told apart in a legend's swatch, and under any shading.
const DISTINCT: f64 = 0.085;

/// Faces that meet need more, since one is often in shade and the other in the light.
const DISTINCT_BESIDE: f64 = 0.12;

/// A class has at most this many colours, which are enough for most maps and leave some for others.
const MOST_OF_CLASS: usize = 4;

/// The least difference between a colour and some others, or `enough` if that is less.
fn contrast(colour: Colour, others: &[Colour], enough: f64) -> f64 {
    others.iter().map(|&other| difference(colour, other)).fold(enough, f64::min)
}

/// The colour that stands out best from those `beside` it, and then from all that are `taken`. Of
/// those that stand out well enough, the first.
fn clearest(colours: &[Colour], beside: &[Colour], taken: &[Colour]) -> Colour {
    let merit = |colour| {
        let near = contrast(colour, beside, DISTINCT_BESIDE);
        (near.min(DISTINCT), contrast(colour, taken, DISTINCT), near)
    };
    let better = |best, &next| if merit(next) > merit(best) { next } else { best };
    colours.iter().fold(colours[0], better)
}

/// A class's own colour, and then the spare ones from the most like it.
fn first_choices(class: &Class) -> Vec<Colour> {
    // A base is the ground that the others stand out from.
    let mut spare = if class.base { Vec::new() } else { palette::SPARE.to_vec() };
    spare.sort_by(|&a, &b| difference(a, class.colour).total_cmp(&difference(b, class.colour)));
    [vec![class.colour], spare].concat()
}

impl Look {
    /// The same look, in which [`Look::colour`] tells the features of this model apart.
    pub fn for_model(&self, model: &Model) -> Self {
        let mut taken = vec![palette::UNEXPLAINED];
        taken.extend(model.features().filter_map(|feature| self.given_colour(feature)));
        taken.sort_unstable();
        taken.dedup();
        let mut of_class = FxHashMap::<&str, Vec<Colour>>::default();
        let mut chosen = FxHashMap::<FeatureId, Colour>::default();
        for feature in model.features().filter(|feature| self.given_colour(feature).is_none()) {
            // Features whose boxes meet are taken to touch. That needs no cells, so a list or a graph
            // can have the colours of the geometry.
            let class = &feature.class;
            let mut beside = Vec::new();
            let mut rivals = Vec::new();
            for other in model.near(feature.bounds()) {
                let colour = chosen.get(&other.id).copied();
                beside.extend(colour.filter(|_| !other.class.base));
                // A chain of blends reads better as one band.
                rivals.extend(colour.filter(|_| other.class.name == class.name && !class.sweeps));
            }
            let own = of_class.entry(&class.name).or_default();
            let free = own.iter().copied().find(|colour| !rivals.contains(colour));
            let colour = free.unwrap_or_else(|| {
                if own.len() == MOST_OF_CLASS {
                    let uses = |colour: &Colour| rivals.iter().filter(|&own| own == colour).count();
                    return own.iter().copied().min_by_key(uses).unwrap_or(class.colour);
                }
                let choices =
                    if own.is_empty() { first_choices(class) } else { palette::SPARE.into() };
                let colour = clearest(&choices, &beside, &taken);
                own.push(colour);
                taken.push(colour);
                colour
            });
            chosen.insert(feature.id, colour);
        }
        Self { chosen, ..self.clone() }
    }
}
