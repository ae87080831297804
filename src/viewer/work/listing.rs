//! The feature list: a pattern goes with what it repeats, and equal features with each other.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::feature::{Feature, Model};
use crate::picture::FeatureGroup;
use crate::product::View;

/// One line of the list, which opens if it has several members.
pub struct ListGroup {
    pub title: String,
    /// What its members have in common.
    pub detail: String,
    pub members: Vec<Rc<Feature>>,
}

/// The parameters that give a feature its size, each as `name value`.
fn sizes(feature: &Feature) -> Vec<String> {
    let class = &feature.class;
    let own = class.params.iter().enumerate().filter(|(index, param)| {
        !(param.is_placing() || param.is_data() || feature.is_derived(*index))
            && feature.has_value(*index)
    });
    let rounded =
        |index: usize| class.shown(index, (feature.pose.values[index] * 1e3).round() / 1e3);
    own.map(|(index, param)| format!("{} {}", param.name, rounded(index))).collect()
}

/// How many instances a feature stands for, the original included.
fn instances(model: &Model, feature: &Feature) -> usize {
    let original = feature.original().filter(|_| feature.is_pattern()).and_then(|id| model.get(id));
    let own = (feature.form.copies.len() + 1).saturating_sub(feature.omitted.len());
    original.map_or(1, |original| own * instances(model, original))
}

/// The title and the detail of a feature with the patterns that repeat it, if it has any.
fn family_title(model: &Model, members: &[Rc<Feature>]) -> Option<(String, String)> {
    let patterns = members.iter().filter(|it| it.is_pattern() && it.placement.leader.is_none());
    let last = patterns.clone().next_back()?;
    let added = |pattern: &Rc<Feature>| {
        let original = pattern.original().and_then(|id| model.get(id));
        instances(model, pattern).saturating_sub(original.map_or(0, |it| instances(model, it)))
    };
    let original = model.first_original(last);
    let count = usize::from(!original.suppressed) + patterns.map(added).sum::<usize>();
    Some((last.name.to_string(), format!("{count} × {}", original.name)))
}

fn is_numbered(feature: &Feature) -> bool {
    feature.name.starts_with(&format!("{}_", feature.class.name))
}

/// All of a view's features, in the order of each group's first.
pub fn groups(model: &Model) -> Vec<ListGroup> {
    // Each pattern, and each feature that is repeated, has the first that is repeated with it.
    let mut families = FxHashMap::default();
    for pattern in model.features().filter(|feature| feature.is_pattern()) {
        let leader = pattern.placement.leader.and_then(|id| model.get(id)).unwrap_or(pattern);
        let first = model.first_original(leader).id;
        let family = *families.get(&first).unwrap_or(&first);
        families.insert(pattern.id, family);
        families.entry(model.first_original(pattern).id).or_insert(family);
    }
    let mut places = FxHashMap::default();
    let mut all: Vec<ListGroup> = Vec::new();
    for group in FeatureGroup::all(model, &|feature| families.contains_key(&feature.id)) {
        let first = group.members[0];
        let place = *places.entry(*families.get(&first).unwrap_or(&first)).or_insert(all.len());
        if place == all.len() {
            let detail = group.note.unwrap_or_default();
            all.push(ListGroup { title: group.label, detail, members: Vec::new() });
        }
        all[place].members.extend(group.members.iter().filter_map(|&id| model.get(id).cloned()));
    }
    for group in &mut all {
        if let Some(words) = family_title(model, &group.members) {
            (group.title, group.detail) = words;
        } else if group.members.len() > 1 && !group.members.iter().any(|it| is_numbered(it)) {
            // Names that someone chose say more than sizes.
            group.detail = Vec::from_iter(group.members.iter().map(|it| &*it.name)).join(", ");
        }
    }
    all
}

/// Whether every word of a search is somewhere in a text, in either case.
pub fn matches(search: &str, text: &str) -> bool {
    let text = text.to_lowercase();
    search.to_lowercase().split_whitespace().all(|word| text.contains(word))
}

/// What a search looks through: a feature's name, its class and its sizes.
pub fn searchable(view: &View, feature: &Feature) -> String {
    let class = &feature.class.name;
    format!("{} {class} {} {}", feature.name, view.spec.label(class), sizes(feature).join(" "))
}
