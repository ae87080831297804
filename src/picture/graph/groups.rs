//! Sorts a model's features into groups that a graph or a list can show as one.

use rustc_hash::FxHashMap;

use crate::exchange::callout::callout;
use crate::feature::{Feature, FeatureId, Model};
use crate::recognition::{PatternLayout, find_patterns};

/// One feature, a pattern, or features of one class and size.
#[derive(Clone, Debug)]
pub struct FeatureGroup {
    /// In the model's order. There is at least one.
    pub members: Vec<FeatureId>,
    /// The name of a single feature, or else such as `6 × through_hole`.
    pub label: String,
    /// For several: their sizes, and their layout if they have one.
    pub note: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
enum Likeness<'a> {
    Alone(FeatureId),
    /// By the pattern's index.
    Pattern(usize),
    /// By class and sizes.
    Equal(&'a str, String),
}

fn layout_words(layout: &PatternLayout) -> &'static str {
    match layout {
        PatternLayout::Row { .. } => "in a row",
        PatternLayout::Grid { .. } => "in a grid",
        PatternLayout::Circle { .. } => "on a circle",
        PatternLayout::Mirror { .. } => "mirrored",
    }
}

impl FeatureGroup {
    pub(super) fn single(feature: &Feature) -> Self {
        Self { members: vec![feature.id], label: feature.name.to_string(), note: None }
    }

    /// Every feature in one group, in the order of the groups' first members. A feature for which
    /// `alone` holds has a group to itself.
    pub fn all(model: &Model, alone: &dyn Fn(&Feature) -> bool) -> Vec<Self> {
        let patterns = find_patterns(model);
        let mut pattern_of = FxHashMap::default();
        for (index, pattern) in patterns.iter().enumerate() {
            pattern_of.extend(pattern.members.iter().map(|&member| (member, index)));
        }
        let mut groups = Vec::<Self>::new();
        let mut known = FxHashMap::default();
        for feature in model.features() {
            let class = &feature.class;
            // Sizes say nothing of a profile's shape, but a pattern has compared that.
            let has_data = (0..class.params.len()).any(|param| feature.data_of(param).is_some());
            let likeness = match pattern_of.get(&feature.id) {
                _ if class.base || alone(feature) => Likeness::Alone(feature.id),
                Some(&index) if has_data || patterns[index].members.len() > 2 => {
                    Likeness::Pattern(index)
                }
                _ if has_data && !class.sweeps => Likeness::Alone(feature.id),
                _ => Likeness::Equal(&class.name, callout(feature)),
            };
            let layout = match likeness {
                Likeness::Pattern(index) => layout_words(&patterns[index].layout),
                _ => "",
            };
            let index = *known.entry(likeness).or_insert(groups.len());
            let Some(group) = groups.get_mut(index) else {
                groups.push(Self::single(feature));
                continue;
            };
            group.members.push(feature.id);
            group.label = format!("{} × {}", group.members.len(), class.name);
            let sizes = callout(feature);
            let words = [&sizes[..], layout].into_iter().filter(|words| !words.is_empty());
            group.note = Some(Vec::from_iter(words).join(", ")).filter(|note| !note.is_empty());
        }
        groups
    }
}
