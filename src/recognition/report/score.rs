//! Scores recognition against labelled faces. Counts are pooled over all parts.

use std::collections::{BTreeMap, BTreeSet};

/// A face's true class, and its instance where that is known.
pub type Truth<'a> = BTreeMap<u64, (&'a str, Option<&'a str>)>;

/// A recognised feature: its class and its faces.
pub type Found<'a> = (&'a str, BTreeSet<u64>);

/// How often something was true, was found, and both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub labelled: usize,
    pub found: usize,
    pub right: usize,
}

pub fn share(part: usize, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

impl Counts {
    pub fn precision(self) -> Option<f64> {
        share(self.right, self.found)
    }

    pub fn recall(self) -> Option<f64> {
        share(self.right, self.labelled)
    }

    pub fn iou(self) -> Option<f64> {
        share(self.right, self.labelled + self.found - self.right)
    }

    pub fn f1(self) -> Option<f64> {
        share(2 * self.right, self.labelled + self.found)
    }

    fn sum(all: impl Iterator<Item = Self>) -> Self {
        all.fold(Self::default(), |a, b| Self {
            labelled: a.labelled + b.labelled,
            found: a.found + b.found,
            right: a.right + b.right,
        })
    }
}

#[derive(Clone, Copy, Default)]
pub struct ClassScore {
    pub faces: Counts,
    instances: Counts,
    /// Whether a part with instances has faces of this class that are in none.
    background: bool,
}

impl ClassScore {
    /// None for a class whose faces the labels put in no instance, as they do the stock's.
    pub fn instances(&self) -> Option<Counts> {
        (!self.background || self.instances.labelled > 0).then_some(self.instances)
    }
}

#[derive(Default)]
pub struct Score {
    pub classes: BTreeMap<String, ClassScore>,
    /// The faces of each true class that were given each class, or none.
    pub confusion: BTreeMap<(String, Option<String>), usize>,
}

impl Score {
    fn class(&mut self, name: &str) -> &mut ClassScore {
        self.classes.entry(name.into()).or_default()
    }

    /// An instance is found by one feature of its class whose faces have an IoU of at least a half.
    fn add_instances(&mut self, truth: &Truth, found: &[Found]) {
        let mut instances: BTreeMap<_, BTreeSet<u64>> = BTreeMap::new();
        for (&face, &(class, instance)) in truth {
            match instance {
                Some(instance) => _ = instances.entry((class, instance)).or_default().insert(face),
                None => self.class(class).background = true,
            }
        }
        for (class, _) in instances.keys() {
            self.class(class).instances.labelled += 1;
        }
        for (class, faces) in found.iter().filter(|found| !found.1.is_empty()) {
            let matched = instances.iter().find(|((own_class, _), own)| {
                own_class == class
                    && 2 * own.intersection(faces).count() >= own.union(faces).count()
            });
            let matched = matched.map(|(key, _)| *key).and_then(|key| instances.remove(&key));
            let counts = &mut self.class(class).instances;
            counts.found += 1;
            counts.right += usize::from(matched.is_some());
        }
    }

    /// Adds a part, and gives how many of its faces are wrong. Faces with no label count nowhere.
    pub fn add(&mut self, truth: &Truth, mut found: Vec<Found>) -> usize {
        for (_, faces) in &mut found {
            faces.retain(|face| truth.contains_key(face));
        }
        let given =
            found.iter().flat_map(|(class, faces)| faces.iter().map(|face| (*face, *class)));
        let given: BTreeMap<u64, &str> = given.collect();
        let mut wrong = 0;
        for (face, &(class, _)) in truth {
            let given = given.get(face).copied();
            self.class(class).faces.labelled += 1;
            self.class(class).faces.right += usize::from(given == Some(class));
            if let Some(given) = given {
                self.class(given).faces.found += 1;
            }
            *self.confusion.entry((class.into(), given.map(String::from))).or_default() += 1;
            wrong += usize::from(given != Some(class));
        }
        if truth.values().any(|(_, instance)| instance.is_some()) {
            self.add_instances(truth, &found);
        }
        wrong
    }

    /// Its recall is the face accuracy.
    pub fn faces(&self) -> Counts {
        Counts::sum(self.classes.values().map(|class| class.faces))
    }

    pub fn instances(&self) -> Counts {
        Counts::sum(self.classes.values().filter_map(ClassScore::instances))
    }

    /// Over the classes that are labelled or found.
    pub fn mean_iou(&self) -> Option<f64> {
        let each: Vec<f64> = self.classes.values().filter_map(|class| class.faces.iou()).collect();
        (!each.is_empty()).then(|| each.iter().sum::<f64>() / each.len() as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn truth() -> Truth<'static> {
        let stock = ("stock", None);
        let slot = ("slot", Some("a"));
        let hole = ("hole", Some("b"));
        (1..).zip([stock, stock, slot, slot, slot, slot, hole]).collect()
    }

    #[test]
    fn a_wrong_class_and_an_unexplained_face_both_cost() {
        let mut score = Score::default();
        let found =
            vec![("stock", [1, 2].into()), ("slot", [3, 4, 5].into()), ("step", [6].into())];
        assert_eq!(score.add(&truth(), found), 2);
        assert_eq!(score.faces().recall(), Some(5.0 / 7.0));
        assert_eq!(score.mean_iou(), Some((1.0 + 0.75 + 0.0 + 0.0) / 4.0));
        assert_eq!(score.instances(), Counts { labelled: 2, found: 2, right: 1 });
        assert_eq!(score.confusion[&("hole".into(), None)], 1);
    }

    #[test]
    fn an_instance_in_two_halves_is_found_once() {
        let mut score = Score::default();
        score.add(&truth(), vec![("slot", [3, 4].into()), ("slot", [5, 6].into())]);
        assert_eq!(score.instances(), Counts { labelled: 2, found: 2, right: 1 });
    }

    #[test]
    fn labels_without_instances_give_no_instance_score() {
        let mut score = Score::default();
        score.add(&[(1, ("slot", None))].into(), vec![("slot", [1].into())]);
        assert_eq!((score.faces().recall(), score.instances().f1()), (Some(1.0), None));
    }
}
