//! Gives the features of a model colours that can be told apart.
//!
//! A library has more classes than the eye has colours, but one part uses few of them. So a class
//! keeps its own colour unless an earlier class of the part looks like it. A feature that touches
//! another of its class gets a lighter or darker tint. Both go in the model's order, so adding a
//! feature changes no colour that is already there.

use rustc_hash::FxHashMap;

use super::Look;
use crate::feature::{Feature, FeatureId, Model};
use crate::picture::colour::{Colour, difference, mixed, palette, toned};

/// Colours that differ by this much are told apart in a legend's swatch, and under any shading.
const DISTINCT: f64 = 0.085;

/// The least difference between a colour and some others, or [`DISTINCT`] if that is less.
fn contrast(colour: Colour, others: &[Colour]) -> f64 {
    others.iter().map(|&other| difference(colour, other)).fold(DISTINCT, f64::min)
}

/// The first of the colours that stands out from `others`, or else the one that does so best.
fn clearest(first: Colour, rest: &[Colour], others: &[Colour]) -> Colour {
    let better =
        |best, &next| if contrast(next, others) > contrast(best, others) { next } else { best };
    rest.iter().fold(first, better)
}

fn tints(colour: Colour) -> [Colour; 3] {
    [mixed(colour, palette::PAPER, 0.5), toned(colour, 0.62), mixed(colour, palette::PAPER, 0.75)]
}

impl Look {
    /// The same look, in which [`Look::colour`] tells the features of this model apart.
    pub fn for_model(&self, model: &Model) -> Self {
        let mut taken = vec![palette::UNEXPLAINED];
        taken.extend(model.features().filter_map(|feature| self.given_colour(feature)));
        taken.sort_unstable();
        taken.dedup();
        let mut of_class = FxHashMap::<&str, Colour>::default();
        let mut chosen = FxHashMap::<FeatureId, Colour>::default();
        for feature in model.features().filter(|feature| self.given_colour(feature).is_none()) {
            let class = &feature.class;
            let usual = *of_class.entry(&class.name).or_insert_with(|| {
                let mut spare = palette::SPARE;
                spare.sort_by(|&a, &b| {
                    difference(a, class.colour).total_cmp(&difference(b, class.colour))
                });
                // A base is the ground that the others stand out from.
                let spare = if class.base { &[] } else { &spare[..] };
                let colour = clearest(class.colour, spare, &taken);
                taken.push(colour);
                colour
            });
            let beside = model.near(feature.bounds()).filter(|other| touches(feature, other));
            let beside = Vec::from_iter(beside.filter_map(|other| chosen.get(&other.id).copied()));
            chosen.insert(feature.id, clearest(usual, &tints(usual), &beside));
        }
        Self { chosen, ..self.clone() }
    }
}

/// Whether two features of one class may share an edge. Blends are left out: a chain of them reads
/// better as one band.
fn touches(feature: &Feature, other: &Feature) -> bool {
    feature.class.name == other.class.name
        && !feature.class.sweeps
        && feature.bounds().overlaps(&other.bounds())
}
