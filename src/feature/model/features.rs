//! The feature model of one view.

use std::rc::Rc;

use imbl::ordmap::DiffItem;
use imbl::{HashMap, OrdMap, OrdSet};
use rustc_hash::FxHashSet;

use super::constraint::Constraint;
use super::datum::Datum;
use super::findings::Findings;
use super::instance::Feature;
use crate::cells::{Boundary, FeatureId, Layers, Nature};
use crate::feature::locus::Locus;
use crate::feature::violation::{Kind, Refusal, Violation, suggest};
use crate::geometry::Bounds;

/// Compared by identity, so that a diff visits only what an edit replaced.
#[derive(Clone)]
struct SharedFeature(Rc<Feature>);

impl PartialEq for SharedFeature {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

/// Features, their constraints and their shapes. Cloning one is as cheap as copying a pointer.
#[derive(Clone, Default)]
pub struct Model {
    features: OrdMap<FeatureId, SharedFeature>,
    sequence: OrdSet<(u64, FeatureId)>,
    names: HashMap<Rc<str>, FeatureId>,
    /// Pairs of a feature and one that needs it.
    dependants: OrdSet<(FeatureId, FeatureId)>,
    /// The features that are built from the model before them.
    resting_on_model: OrdSet<FeatureId>,
    /// The last number that a name made from each class's took.
    numbers: HashMap<String, u32>,
    layers: Layers,
    /// Shared by all the copies that have the same `layers`.
    findings: Rc<Findings>,
    pub constraints: Vec<Rc<Constraint>>,
    /// The product's variables, the same in every view.
    pub variables: OrdMap<Rc<str>, f64>,
}

/// A feature that differs between two models.
#[derive(Clone)]
pub struct Change {
    pub id: FeatureId,
    pub before: Option<Rc<Feature>>,
    pub after: Option<Rc<Feature>>,
}

impl Change {
    /// Whether it can make a difference to the product's geometry.
    pub fn reshapes(&self) -> bool {
        match (&self.before, &self.after) {
            (Some(a), Some(b)) => {
                !Rc::ptr_eq(&a.form, &b.form) || a.order != b.order || a.nature != b.nature
            }
            _ => true,
        }
    }

    pub fn both(&self) -> impl DoubleEndedIterator<Item = &Rc<Feature>> {
        self.before.iter().chain(&self.after)
    }

    /// Disjoint boxes that hold every shape that the changes moved, with a margin round each.
    pub fn regions(changes: &[Change]) -> Vec<Bounds> {
        let moved = changes.iter().filter(|change| change.reshapes()).flat_map(Change::both);
        Bounds::merged(moved.map(|feature| feature.bounds().surroundings()))
    }
}

impl Model {
    pub fn len(&self) -> usize {
        self.features.len()
    }

    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
    }

    pub fn get(&self, id: FeatureId) -> Option<&Rc<Feature>> {
        self.features.get(&id).map(|entry| &entry.0)
    }

    /// The feature, or the error for a reference to one that is not in this view.
    pub fn require(&self, id: FeatureId) -> Result<&Rc<Feature>, Refusal> {
        self.get(id).ok_or_else(|| {
            Refusal::new(Kind::Reference, "a feature that it refers to is not in this view")
        })
    }

    pub fn find(&self, name: &str) -> Option<&Rc<Feature>> {
        self.get(*self.names.get(name)?)
    }

    pub fn named(&self, name: &str) -> Result<&Rc<Feature>, Refusal> {
        self.find(name).ok_or_else(|| {
            Violation::new(Kind::Reference, format!("there is no feature '{name}'"))
                .advise(suggest(name, self.features().map(|feature| &*feature.name)))
                .into()
        })
    }

    pub fn name_of(&self, id: FeatureId) -> &str {
        self.get(id).map_or("a removed feature", |feature| &feature.name)
    }

    /// `feature.face`, as scripts write it.
    pub fn datum_name(&self, datum: &Datum) -> String {
        format!("{}.{}", self.name_of(datum.feature), datum.element)
    }

    /// The features in order.
    pub fn features(&self) -> impl DoubleEndedIterator<Item = &Rc<Feature>> {
        self.sequence.iter().filter_map(|(_, id)| self.get(*id))
    }

    /// The features whose boxes overlap `bounds`, in order.
    pub fn near(&self, bounds: Bounds) -> impl Iterator<Item = &Rc<Feature>> {
        self.layers.near(Some(bounds)).into_iter().filter_map(|owner| self.get(owner.id))
    }

    pub fn layers(&self) -> &Layers {
        &self.layers
    }

    fn layers_mut(&mut self) -> &mut Layers {
        self.findings = Rc::default();
        &mut self.layers
    }

    pub fn findings(&self) -> &Findings {
        &self.findings
    }

    /// The features' faces that make one face of the model's own boundary, in order. A face that
    /// only lies there, like the mouth of a hole that was filled in, makes nothing.
    pub fn makers<'a>(
        &'a self,
        boundary: &'a Boundary,
        face: usize,
    ) -> impl DoubleEndedIterator<Item = Datum> + 'a {
        let made = &boundary.shell.faces[face];
        let outside = Locus::of(&made.surface, made.reversed);
        boundary.owners[face].iter().filter_map(move |&(id, number)| {
            let feature = self.get(id)?;
            let own = feature.form.faces.get(number as usize)?;
            let agrees = if outside.is_plane() {
                own.locus.direction.dot(outside.direction) > 0.0
            } else {
                own.locus.hollow == outside.hollow
            };
            (agrees == (feature.nature == Nature::Additive)).then(|| feature.datum(&own.name))
        })
    }

    /// The features that need this one directly.
    pub fn dependants(&self, id: FeatureId) -> impl Iterator<Item = FeatureId> + '_ {
        self.dependants.range((id, FeatureId(0))..=(id, FeatureId(u64::MAX))).map(|pair| pair.1)
    }

    /// The features that are built from the model before them.
    pub fn resting_on_model(&self) -> impl Iterator<Item = &Rc<Feature>> {
        self.resting_on_model.iter().filter_map(|&id| self.get(id))
    }

    /// The feature that a pattern repeats, through any patterns between; of any other, itself.
    pub fn first_original<'a>(&'a self, feature: &'a Feature) -> &'a Feature {
        let original =
            feature.original().filter(|_| feature.is_pattern()).and_then(|id| self.get(id));
        original.map_or(feature, |original| self.first_original(original))
    }

    /// The features that copy this one directly.
    pub fn copies_of(&self, id: FeatureId) -> impl Iterator<Item = FeatureId> + '_ {
        let copies = move |other: &Rc<Feature>| other.original() == Some(id);
        self.dependants(id).filter(move |&other| self.get(other).is_some_and(copies))
    }

    /// The given features and all that need them, however indirectly.
    pub fn downstream(&self, seeds: impl IntoIterator<Item = FeatureId>) -> Vec<FeatureId> {
        let mut seen = FxHashSet::default();
        let mut all: Vec<_> = seeds.into_iter().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(&id) = all.get(next) {
            all.extend(self.dependants(id).filter(|&id| seen.insert(id)));
            next += 1;
        }
        all
    }

    /// The next free name of the form `class_1`.
    pub fn fresh_name(&mut self, class: &str) -> Rc<str> {
        let number = self.numbers.entry(class.into()).or_insert(0);
        loop {
            *number += 1;
            let name = format!("{class}_{number}");
            if !self.names.contains_key(&name[..]) {
                return name.into();
            }
        }
    }

    /// Names every feature after its class, counting from 1 in the model's order.
    pub fn renumber(&mut self) {
        self.numbers.clear();
        self.names.clear();
        for feature in Vec::from_iter(self.features().cloned()) {
            let name = self.fresh_name(&feature.class.name);
            self.names.insert(name.clone(), feature.id);
            if name != feature.name {
                let renamed = Feature { name, ..Feature::clone(&feature) };
                self.features.insert(feature.id, SharedFeature(Rc::new(renamed)));
            }
        }
    }

    pub fn last_order(&self) -> u64 {
        self.sequence.get_max().map_or(0, |last| last.0)
    }

    /// Adds a feature after all others, naming it if it has no name. Nothing is solved or checked.
    pub fn push(&mut self, mut feature: Feature) -> FeatureId {
        /// Leaves room to put features between two others.
        const SPACING: u64 = 1 << 24;
        if feature.name.is_empty() {
            feature.name = self.fresh_name(&feature.class.name);
        }
        feature.order = self.last_order() + SPACING;
        let id = feature.id;
        self.put(feature);
        id
    }

    /// Adds a feature, or replaces the one with its identity. Nothing is solved or checked.
    pub fn put(&mut self, feature: Feature) {
        let id = feature.id;
        self.take(id);
        self.sequence.insert((feature.order, id));
        self.names.insert(feature.name.clone(), id);
        self.dependants.extend(feature.needs().map(|needed| (needed, id)));
        self.resting_on_model.extend(feature.rests_on_model().then_some(id));
        if !feature.suppressed {
            self.layers_mut().insert(feature.owner());
        }
        self.features.insert(id, SharedFeature(Rc::new(feature)));
    }

    /// Like [`Self::put`], but a feature whose shape is as it was does not count as reshaped.
    pub fn put_sharing_form(&mut self, mut feature: Feature) {
        if let Some(known) = self.get(feature.id).filter(|known| known.form.same_as(&feature.form))
        {
            feature.form = known.form.clone();
        }
        self.put(feature);
    }

    /// Takes all features out.
    pub fn clear(&mut self) {
        let ids: Vec<FeatureId> = self.features().map(|feature| feature.id).collect();
        ids.into_iter().for_each(|id| drop(self.take(id)));
        *self.layers_mut() = Layers::default();
    }

    /// Takes a feature out. What needs it is left as it is.
    pub fn take(&mut self, id: FeatureId) -> Option<Rc<Feature>> {
        let SharedFeature(feature) = self.features.remove(&id)?;
        self.sequence.remove(&(feature.order, id));
        self.names.remove(&feature.name);
        for needed in feature.needs() {
            self.dependants.remove(&(needed, id));
        }
        self.resting_on_model.remove(&id);
        self.layers_mut().remove(id);
        Some(feature)
    }

    /// What differs in `after`, at a cost that depends on how much does.
    pub fn changes(&self, after: &Model) -> Vec<Change> {
        let change = |item: DiffItem<FeatureId, SharedFeature>| match item {
            DiffItem::Add(&id, new) => Change { id, before: None, after: Some(new.0.clone()) },
            DiffItem::Remove(&id, old) => Change { id, before: Some(old.0.clone()), after: None },
            DiffItem::Update { old: (&id, old), new: (_, new) } => {
                Change { id, before: Some(old.0.clone()), after: Some(new.0.clone()) }
            }
        };
        self.features.diff(&after.features).map(change).collect()
    }
}
