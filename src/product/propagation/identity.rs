//! After a reopen: a feature that is found on the faces of a removed one is that feature.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::Comparison;
use crate::feature::{
    Datum, Feature, FeatureId, Locus, Model, Placement, Refusal, Targets, Wanted, refit, validity,
};
use crate::geometry::tolerance;
use crate::ordering::Orderable;
use crate::product::edits::inherit;

/// Whether a user has made the feature, or has put something into it that recognition cannot.
pub fn is_personal(model: &Model, feature: &Feature) -> bool {
    let number = feature.name.strip_prefix(&feature.class.name).and_then(|n| n.strip_prefix('_'));
    !feature.recognised
        || number.is_none_or(|number| number.parse::<u32>().is_err())
        || feature.colour.is_some()
        || !feature.notes.is_empty()
        || feature.formulas().next().is_some()
        || !feature.field_formulas.is_empty()
        || model.constraints.iter().any(|own| own.features().any(|id| id == feature.id))
}

/// A view before and after some of its features were recognised again.
pub struct Succession<'a> {
    pub start: &'a Model,
    pub found: &'a Model,
    /// Where the faces of the removed features were meant to go.
    pub targets: &'a Targets,
}

/// The faces of a feature that are not open.
fn walls(feature: &Feature) -> Vec<usize> {
    feature.form.present().filter(|&face| !feature.form.faces[face].role.is_open()).collect()
}

impl Succession<'_> {
    /// Where an element of a feature of `start` is expected after the edit.
    fn expected(&self, feature: &Feature, element: &str) -> Option<Locus> {
        let targets = self.targets.faces.get(&feature.id);
        let target = feature.form.face(element).and_then(|face| targets?.get(&face));
        target.copied().or_else(|| feature.locus(element).ok())
    }

    /// The share of their walls that an old and a new feature have in common, if it is half or more
    /// of those of one of them.
    fn likeness(&self, old: &Feature, new: &Feature) -> Option<f64> {
        let (theirs, own) = (walls(new), walls(old));
        let is_shared = |&&face: &&usize| {
            let expected = self.expected(old, &old.form.faces[face].name);
            let Some(expected) = expected else { return false };
            // A face that has moved is where its links say, which is somewhere on that surface.
            let has_moved = !expected.meets(&old.form.faces[face].locus);
            let reach = old.form.face_bounds(face).grown(tolerance::RECOVERY);
            theirs.iter().any(|&own| {
                new.form.faces[own].locus.meets_within(&expected, tolerance::RECOVERY)
                    && (has_moved || new.form.face_bounds(own).overlaps(&reach))
            })
        };
        let shared = own.iter().filter(is_shared).count();
        let is_alike = old.nature == new.nature && 2 * shared >= own.len().min(theirs.len()).max(1);
        is_alike.then(|| shared as f64 / own.len().max(theirs.len()) as f64)
    }

    /// For each new feature, the removed one that it is.
    fn predecessors(&self, added: &[Rc<Feature>]) -> FxHashMap<FeatureId, Rc<Feature>> {
        let mut pairs = Vec::new();
        for new in added {
            let near = self.start.near(new.bounds());
            for old in near.filter(|old| self.found.get(old.id).is_none()) {
                let same_class = old.class.name == new.class.name;
                // Nobody chose a recognised feature, so one of another class simply replaces it.
                if same_class || is_personal(self.start, old) || old.is_twin_of(new) {
                    let overlap = old.bounds().intersection(new.bounds()).size().element_product();
                    let rank = self.likeness(old, new).map(|share| (share, same_class, overlap));
                    pairs.extend(rank.map(|rank| (rank, old, new.id)));
                }
            }
        }
        pairs.order_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        let mut taken = FxHashSet::default();
        let mut predecessors = FxHashMap::default();
        for (_, old, new) in pairs {
            if !predecessors.contains_key(&new) && taken.insert(old.id) {
                predecessors.insert(new, old.clone());
            }
        }
        predecessors
    }

    /// `old` with the shape of `new`, if its class can take that. Its faces keep their names.
    fn reshaped(&self, old: &Feature, new: &Feature) -> Option<Feature> {
        let mut free = old.clone();
        free.detach();
        if old.is_twin_of(new) {
            return Some(free);
        }
        let mut faces = FxHashMap::default();
        for face in old.form.present() {
            let own = self.expected(old, &old.form.faces[face].name)?;
            let loci = new.form.present().map(|face| new.form.faces[face].locus);
            let nearest = loci.filter(|locus| locus.can_meet(&own)).min_by(|a, b| {
                let distance = |locus: &Locus| {
                    let mut gaps = crate::feature::Gaps::new();
                    locus.gaps(&own, &mut gaps);
                    // A face that is parallel comes before any that is only near.
                    let is_turned = gaps[..3].iter().any(|gap| gap.abs() > tolerance::RECOVERY);
                    (is_turned, gaps.iter().map(|gap| gap.abs()).sum::<f64>())
                };
                distance(a).partial_cmp(&distance(b)).unwrap_or(std::cmp::Ordering::Equal)
            });
            faces.insert(face, nearest?);
        }
        let mut alone = Model::default();
        alone.put(free);
        let mut targets = Targets::default();
        targets.faces.insert(old.id, faces);
        let fitted = refit(&alone, &targets, &alone).ok()?.model;
        fitted.get(old.id).filter(|own| own.is_twin_of(new)).map(|own| Feature::clone(own))
    }

    /// `old` in its own class in the place of `new`, if it is as valid there as it was. It goes back
    /// to its place in the order too, if that leaves the solid as it is.
    fn restored(&self, old: &Feature, new: &Feature) -> Result<Option<Feature>, Refusal> {
        // A sweep is nothing without its edges, so only a selection that somebody made is tried again.
        if new.has_edges() && (old.recognised || !old.has_edges()) {
            return Ok(None);
        }
        let Some(shaped) = self.reshaped(old, new) else { return Ok(None) };
        let same_class = old.class.name == new.class.name;
        let orders = if old.recognised { vec![new.order] } else { vec![old.order, new.order] };
        for order in orders {
            let own = Feature { order, ..shaped.clone() };
            if same_class && order == new.order {
                return Ok(Some(own));
            }
            let mut trial = self.found.clone();
            trial.take(new.id);
            trial.put(own.clone());
            let within = Some(own.bounds().surroundings());
            if Comparison::new(trial.layers(), self.found.layers(), within).disagreement().is_none()
                && validity::violations(&trial, &own)?.is_empty()
            {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }

    /// The element of `model` that a datum of `start` has become.
    fn carried(&self, model: &Model, datum: &Datum) -> Option<Datum> {
        let (old, new) = (self.start.get(datum.feature)?, model.get(datum.feature)?);
        if Rc::ptr_eq(&old.form, &new.form) || datum.is_whole() {
            return Some(datum.clone());
        }
        let element = new.element_on(&self.expected(old, &datum.element)?, &datum.element);
        let is_same = old.class.name == new.class.name && old.data == new.data;
        let by_name = (is_same && new.locus(&datum.element).is_ok()).then(|| datum.clone());
        element.or(by_name)
    }

    /// The placement of `was` where its datums are still there, and that of `now` where they are not.
    fn merged_placement(&self, model: &Model, was: &Feature, now: &Feature) -> Placement {
        let needing = model.downstream([was.id]);
        let carry = |datum: &mut Datum| {
            let carried = self.carried(model, datum).filter(|new| !needing.contains(&new.feature));
            carried.map(|new| *datum = new).is_some()
        };
        let mut merged = was.placement.clone();
        merged.attached.retain_mut(|own| own.next || own.datums.iter_mut().all(carry));
        merged.flush.retain_mut(|(_, datum)| carry(datum));
        merged.positions.retain_mut(|own| carry(&mut own.datum));
        for attached in &now.placement.attached {
            let is_open = merged.attached.iter().all(|own| own.slot != attached.slot);
            let had = was.placement.attached.iter().any(|own| own.slot == attached.slot);
            merged.attached.extend((is_open && (had || was.recognised)).then(|| attached.clone()));
        }
        for position in &now.placement.positions {
            let had = was.placement.position(position.param).is_some();
            let is_open = merged.position(position.param).is_none();
            merged.positions.extend((is_open && had).then(|| position.clone()));
        }
        merged.attached.order_by_key(|attached| attached.slot);
        merged.positions.order_by_key(|position| position.param);
        merged
    }

    /// Gives a feature back the datums and formulas that it had, where they hold it as it is now.
    fn reattach(&self, model: &mut Model, was: &Feature) -> Result<(), Refusal> {
        let mut now = Feature::clone(model.require(was.id)?);
        if now.placement.datums().next().is_none() && was.placement.datums().next().is_some() {
            now = model.anchor(&now, tolerance::SOLVED, &|other| other.order < now.order);
        }
        let mut wished = now.clone();
        wished.placement = self.merged_placement(model, was, &now);
        wished.sources = was.sources.clone();
        for param in (0..was.sources.len()).filter(|&param| was.class.params[param].is_placing()) {
            wished.pose.values[param] = was.pose.values[param];
        }
        let walls = Wanted::walls_of(&now);
        let held = model.held(&wished, &walls).ok().filter(|held| held.is_twin_of(&now));
        let mut own = held.unwrap_or_else(|| {
            for (param, _) in
                was.formulas().filter(|(param, _)| !was.class.params[*param].is_placing())
            {
                now.sources[param] = was.sources[param].clone();
            }
            now.clone()
        });
        own.form = if own.form.same_as(&was.form) { was.form.clone() } else { own.form };
        model.put(own);
        Ok(())
    }

    /// The model that was found, in which the features that were there before are themselves again.
    pub fn model(&self) -> Result<Model, Refusal> {
        let mut model = self.start.clone();
        let mut added = Vec::new();
        let mut touched = Vec::new();
        for change in self.start.changes(self.found) {
            match (change.before, change.after) {
                (Some(old), Some(new)) => {
                    model.put(Feature { name: old.name.clone(), ..Feature::clone(&new) });
                    touched.push(old);
                }
                (Some(old), None) => _ = model.take(old.id),
                (None, new) => added.extend(new),
            }
        }
        added.order_by_key(|feature| feature.order);

        // Old features take the places of new ones, whose users go over to the same surfaces.
        let predecessors = self.predecessors(&added);
        let mut replaced = Vec::new();
        for new in &added {
            let Some(old) = predecessors.get(&new.id) else { continue };
            let own = match self.restored(old, new)? {
                Some(own) => {
                    touched.push(old.clone());
                    own
                }
                None if old.class.name == new.class.name || is_personal(self.start, old) => {
                    Feature { order: new.order, ..inherit(self.found, old, Feature::clone(new)) }
                }
                None => continue,
            };
            model.put(own.clone());
            replaced.push((new, own));
        }
        for new in added.iter().filter(|new| replaced.iter().all(|pair| pair.0.id != new.id)) {
            let name = model.fresh_name(&new.class.name);
            model.put(Feature { name, ..Feature::clone(new) });
        }
        for (new, own) in &replaced {
            model.redirect(new.id, &|element| match element {
                Datum::WHOLE => Some(own.datum(element)),
                _ => own.element_on(&new.locus(element).ok()?, element),
            });
        }
        let is_replaced = |id| replaced.iter().any(|pair| pair.0.id == id);
        for id in Vec::from_iter(replaced.iter().flat_map(|pair| model.dependants(pair.0.id))) {
            model.put(model.without(model.require(id)?, &is_replaced, tolerance::SOLVED));
        }

        // Then what recognition knows nothing of is put back: datums, formulas and constraints.
        touched.order_by_key(|feature| feature.order);
        for was in &touched {
            self.reattach(&mut model, was)?;
        }
        let ids = touched.iter().map(|was| was.id).chain(replaced.iter().map(|pair| pair.1.id));
        for id in model.downstream(ids) {
            let own = model.require(id)?.clone();
            let faces = || Wanted::all_of(&own);
            if let Some(reconciled) = model.reconciled(&own, &faces, &|_| false) {
                model.put_sharing_form(reconciled);
            }
        }
        let mut constraints = self.start.constraints.clone();
        for constraint in &mut constraints {
            for datum in Rc::make_mut(constraint).elements.iter_mut().flat_map(|own| &mut own.0) {
                *datum = self.carried(&model, datum).unwrap_or(datum.clone());
            }
        }
        model.constraints = constraints;
        Ok(model)
    }
}
