//! Takes one instance out of a pattern, and puts it back. Neither changes the solid.
//!
//! Instances are numbered as their faces are: the original is 1. A copy that leaves becomes a feature
//! of its own, and the pattern leaves its place empty. When the original leaves, it keeps its
//! identity, and the pattern goes on copying a *suppressed* twin of it, which is not in the solid.
//! So in both cases the pattern's parameters and the original's formulas mean what they did.

use std::rc::Rc;

use super::hold::Wanted;
use crate::cells::FeatureId;
use crate::feature::class::{Data, NamedProfile};

use crate::feature::model::{Datum, Feature, Form, Model, Source};
use crate::feature::placement::place;

use crate::feature::violation::{Kind, Refusal};
use crate::geometry::{Frame, tolerance};
use std::sync::Arc;

impl Feature {
    fn copying(&self, original: FeatureId) -> Self {
        let mut pattern = self.clone();
        for (_, data) in &mut pattern.data {
            if matches!(data, Data::Feature(id) if Some(*id) == self.original()) {
                *data = Data::Feature(original);
            }
        }
        pattern
    }
}

/// A feature whose frame is a mirror image, with a right-handed frame and the same shape. A profile is
/// mirrored in its place; any other shape must be symmetric. `original` is what it copies, if it does.
fn mirror_image(feature: &Feature, original: Option<&Feature>) -> Result<Feature, Refusal> {
    let frame = feature.pose.frame;
    let mut mirrored = feature.data.clone();
    for (_, data) in &mut mirrored {
        if let Data::Profile(own) = data {
            *own = Arc::new(NamedProfile { profile: own.mirrored(), ..NamedProfile::clone(own) });
        }
    }
    let frames = [
        Frame { y: -frame.y, ..frame },
        Frame { x: -frame.x, ..frame },
        Frame { z: -frame.z, ..frame },
    ];
    let trials =
        [(frames[0], &mirrored)].into_iter().chain(frames.map(|frame| (frame, &feature.data)));
    for (frame, data) in trials.filter(|_| !feature.is_swept()) {
        let mut own = Feature { data: data.clone(), field_formulas: Vec::new(), ..feature.clone() };
        own.pose.frame = frame;
        own.trace = own.class.trace(&own.pose.values, data)?;
        own.form = Rc::new(Form::build(&own, original)?);
        if own.is_twin_of(feature) {
            return Ok(own);
        }
    }
    Err(Refusal::new(
        Kind::Conflict,
        format!("the mirror image of {} cannot stand by itself", feature.name),
    ))
}

impl Model {
    pub fn free_name(&mut self, name: String) -> Rc<str> {
        if self.find(&name).is_some() { self.fresh_name(&name) } else { name.into() }
    }

    /// New features that make one copy of a pattern: its original moved and, if that is a pattern
    /// too, the features that it repeats, the outermost first.
    fn features_of_copy(&self, pattern: &Feature, motion: &Frame) -> Result<Vec<Feature>, Refusal> {
        let mut features: Vec<Feature> = Vec::new();
        let mut level = pattern;
        let mut suppressed = false;
        while let Some(original) = level.original().filter(|_| level.is_pattern()) {
            let omits_original = level.omits_original;
            level = self.require(original)?;
            let mut moved = Feature { order: pattern.order, suppressed, ..level.duplicate() };
            moved.pose.frame = motion.then(&level.pose.frame);
            moved.form =
                Rc::new(level.form.moved(motion).map_err(|error| level.misshapen(&error))?);

            if let Some(outer) = features.last_mut() {
                *outer = outer.copying(moved.id);
            }
            features.push(moved);
            suppressed = omits_original;
        }
        // A pattern is built from its original, so the innermost comes first.
        for index in (0..features.len()).rev().filter(|_| motion.is_mirrored()) {
            features[index] = mirror_image(&features[index], features.get(index + 1))?;
        }
        Ok(features)
    }

    /// Lets the patterns of a feature copy a suppressed twin instead, so that it can change alone.
    fn release_original(&mut self, id: FeatureId) -> Result<(), Refusal> {
        let original = self.require(id)?.clone();
        let patterns: Vec<_> = self.copies_of(id).filter_map(|id| self.get(id).cloned()).collect();
        let Some(first) = patterns.first().filter(|_| !original.suppressed) else { return Ok(()) };
        let name = self.free_name(format!("{}_original", first.name));
        let twin = Feature { name, suppressed: true, ..original.duplicate() };
        let twin_id = twin.id;
        self.put(twin);
        patterns.iter().for_each(|pattern| self.put(pattern.copying(twin_id)));
        Ok(())
    }

    /// Whether a pattern's copies could stand by themselves. Those of a swept blend have no edges.
    pub fn can_take_from(&self, pattern: &Feature) -> bool {
        let original = |own: &&Feature| self.get(own.original()?).map(|original| &**original);
        std::iter::successors(Some(pattern), original).all(|level| !level.is_swept())
    }

    /// Takes some instances out of a pattern.
    pub fn take_from_pattern(&mut self, id: FeatureId, numbers: &[usize]) -> Result<(), Refusal> {
        if let Some(original) = self.require(id)?.original().filter(|_| numbers.contains(&1)) {
            self.release_original(original)?;
        }
        let form = self.require(id)?.form.clone();
        let leaving = form.copies.iter().filter(|copy| numbers.contains(&copy.number));
        if leaving.clone().next().is_none() {
            return Ok(());
        }
        // The patterns of this pattern keep all their copies.
        self.release_original(id)?;
        let mut pattern = Feature::clone(self.require(id)?);
        for copy in leaving {
            let features = self.features_of_copy(&pattern, &copy.motion)?;
            for (depth, feature) in features.iter().enumerate().rev() {
                let inner = if depth == 0 { String::new() } else { format!("_{}", feature.name) };
                let name = self.free_name(format!("{}_{}{inner}", pattern.name, copy.number));
                let named = Feature { name, ..feature.clone() };
                let is_earlier = |other: &Feature| other.order < pattern.order;
                let mut anchored = self.anchor(&named, tolerance::SOLVED, &is_earlier);
                anchored.form = named.form;
                self.put(anchored);
            }
            // `side_3` becomes the new feature's `side`. In a pattern of a pattern, the faces of the
            // inner original end in one more `_1`.
            self.redirect(id, &|element| {
                // A mirror exchanges faces, such as left and right.
                if copy.motion.is_mirrored() {
                    let face = form.face(element).filter(|face| copy.faces.contains(face))?;
                    return features.first()?.element_on(&form.faces[face].locus, "");
                }
                let mut element = element.strip_suffix(&format!("_{}", copy.number))?;
                for feature in &features {
                    if feature.form.face(element).is_some() {
                        return Some(feature.datum(element));
                    }
                    element = element.strip_suffix("_1")?;
                }
                None
            });
            pattern.omitted.push(copy.number);
        }
        pattern.omitted.sort_unstable();
        self.replace(&pattern)
    }

    /// The same solid with no pattern that lacks an instance: the copies of such a pattern stand by
    /// themselves. Only that can be made with `add` alone.
    pub fn with_whole_patterns(&self) -> Result<Model, Refusal> {
        let mut model = self.clone();
        let lacks_instances = |model: &Model, own: &Feature| {
            let original = own.original().and_then(|id| model.get(id));
            !own.omitted.is_empty()
                || own.omits_original && own.placement.leader.is_none()
                || original.is_some_and(|original| original.suppressed)
        };
        loop {
            let lacking =
                model.features().rfind(|own| !own.suppressed && lacks_instances(&model, own));
            let Some(lacking) = lacking else { break };
            let leader = model.require(lacking.placement.leader.unwrap_or(lacking.id))?.clone();
            for pattern in model.followers(leader.id).into_iter().chain([leader]) {
                let numbers = pattern.form.copies.iter().map(|copy| copy.number);
                let left = Vec::from_iter(numbers.filter(|own| !pattern.omitted.contains(own)));
                model.take_from_pattern(pattern.id, &left)?;
                model.take(pattern.id);
            }
        }
        for feature in Vec::from_iter(model.features().filter(|own| own.suppressed).cloned()) {
            model.take(feature.id);
        }
        // A formula over a pattern that has gone becomes its value.
        let whole = model.clone();
        let is_gone = |id| whole.get(id).is_none();
        for feature in whole.features().filter(|own| own.needs().any(is_gone)) {
            model.put(whole.without(feature, &is_gone, tolerance::SOLVED));
        }
        model.constraints.retain(|constraint| !constraint.features().any(is_gone));
        Ok(model)
    }

    /// What a face of a pattern has become, if its copy has left the pattern and kept its name.
    pub fn face_of_copy_apart(&self, pattern: &Feature, face: &str) -> Option<Datum> {
        let (stem, number) = face.rsplit_once('_')?;
        pattern.omitted.contains(&number.parse().ok()?).then_some(())?;
        let copy = self.find(&format!("{}_{number}", pattern.name))?;
        copy.locus(stem).is_ok().then(|| copy.datum(stem))
    }

    /// The feature in the solid that has the class and the shape of `model`.
    pub fn twin_of(&self, model: &Feature) -> Option<&Rc<Feature>> {
        let mut near = self.near(model.bounds());
        near.find(|own| own.class.name == model.class.name && own.is_twin_of(model))
    }

    /// Lets a pattern copy the twin of its suppressed original, if the solid has one.
    fn with_original_back(&self, suppressed: &Feature) -> Option<Model> {
        let twin = self.twin_of(suppressed)?;
        let patterns: Vec<_> = self.copies_of(suppressed.id).collect();
        if self.downstream(patterns.iter().copied()).contains(&twin.id) {
            return None;
        }
        let mut model = self.clone();
        // The copies have followed the suppressed one's formulas, and go on doing so.
        let mut original = Feature::clone(twin);
        for (param, formula) in suppressed.formulas() {
            let is_measured_alike =
                twin.placement.position(param) == suppressed.placement.position(param);
            let change = twin.pose.values[param] - suppressed.pose.values[param];
            if is_measured_alike && change.abs() < tolerance::LENGTH {
                original.sources[param] = Source::Formula(formula.renamed(suppressed.id, twin.id));
            }
        }
        model.put(original);
        for id in patterns {
            let pattern = self.get(id)?;
            let placed = place(&model, &pattern.copying(twin.id)).ok()?;
            model.put(placed.is_twin_of(pattern).then_some(placed)?);
        }
        model.take(suppressed.id);
        model.is_unneeded(suppressed.id).then_some(model)
    }

    /// Puts a copy back in its pattern, if features that `may_join` have its shape.
    fn with_copy_back(
        &self,
        pattern: &Feature,
        number: usize,
        may_join: &dyn Fn(&Feature) -> bool,
    ) -> Option<Model> {
        let copy = pattern.form.copies.iter().find(|copy| copy.number == number)?;
        let mut twins = Vec::new();
        for feature in self.features_of_copy(pattern, &copy.motion).ok()? {
            let twin = self.twin_of(&feature)?;
            let is_as_made = twin.name.starts_with(&format!("{}_{number}", pattern.name))
                && twin.notes == feature.notes
                && twin.colour == feature.colour;
            twins.push((is_as_made || may_join(twin)).then_some(twin)?);
        }
        // A pattern of this one would gain a copy too.
        if self.copies_of(pattern.id).next().is_some() {
            return None;
        }
        let mut whole = pattern.clone();
        whole.omitted.retain(|&omitted| omitted != number);
        let whole = place(self, &whole).ok()?;
        let mut model = self.clone();
        for twin in twins {
            model.redirect(twin.id, &|element| {
                let locus = twin.form.faces[twin.form.face(element)?].locus;
                let faces = &whole.form.faces[copy.faces.clone()];
                faces
                    .iter()
                    .find(|face| face.locus.meets(&locus))
                    .map(|face| whole.datum(&face.name))
            });
            model.take(twin.id);
            model.is_unneeded(twin.id).then_some(())?;
        }
        model.put(whole);
        Some(model)
    }

    pub fn is_unneeded(&self, id: FeatureId) -> bool {
        self.dependants(id).next().is_none()
            && self.constraints.iter().all(|constraint| constraint.features().all(|own| own != id))
    }

    /// Puts back in their patterns and blends what has their shape again. A feature that a user has
    /// renamed or given data stays out, unless it `may_join`.
    pub fn rejoin(&mut self, may_join: &dyn Fn(&Feature) -> bool) {
        loop {
            // Originals come first, since a copy of a pattern needs its own original back.
            let mut suppressed = self.features().filter(|feature| feature.suppressed);
            let rejoined = suppressed.find_map(|own| self.with_original_back(own)).or_else(|| {
                self.features().find_map(|pattern| {
                    let mut omitted = pattern.omitted.iter();
                    let back = omitted.find_map(|&own| self.with_copy_back(pattern, own, may_join));
                    back.or_else(|| self.with_edges_back(pattern))
                })
            });
            drop(suppressed);
            let Some(model) = rejoined else { return };
            *self = model;
        }
    }

    /// Gives the original of a pattern the shape that `copy`, once its instance `number`, has now.
    /// Gives that original, unless it is a pattern itself.
    pub fn change_all_copies(
        &mut self,
        pattern: FeatureId,
        number: usize,
        copy: &Feature,
    ) -> Result<Option<FeatureId>, Refusal> {
        let pattern = self.require(pattern)?.clone();
        let original = pattern.original().and_then(|id| self.get(id));
        let is_alike = |own: &&Rc<Feature>| !own.is_pattern() && own.class.name == copy.class.name;
        let Some(original) = original.filter(is_alike) else { return Ok(None) };
        let own = pattern.form.copies.iter().find(|own| own.number == number);
        let mut pose = original.pose.clone();
        pose.frame = own.map_or(Frame::WORLD, |own| own.motion.inverse()).then(&copy.pose.frame);
        let upright;
        let mut copy = copy;
        if pose.frame.is_mirrored() {
            let back = own.map_or(Frame::WORLD, |own| own.motion.inverse());
            let form = Rc::new(copy.form.moved(&back).map_err(|error| copy.misshapen(&error))?);
            let mut image = Feature { form, ..copy.clone() };
            image.pose.frame = pose.frame;
            upright = mirror_image(&image, None)?;
            copy = &upright;
            pose.frame = copy.pose.frame;
        }
        for (index, _) in copy.class.params.iter().enumerate().filter(|(_, own)| !own.is_placing())
        {
            pose.values[index] = copy.pose.values[index];
        }
        let changed = original.rebuilt(pose, &copy.data)?;
        let walls = Wanted::walls_of(&changed);
        self.put(self.held(&changed, &walls)?);
        if let Some(reconciled) =
            self.reconciled(self.require(changed.id)?, &|| walls.clone(), &|_| false)
        {
            self.put(reconciled);
        }
        self.settle(&[changed.id], &[]).map(|()| Some(changed.id))
    }

    /// Gives the features and constraints that refer to an element of one feature another datum.
    pub fn redirect(&mut self, id: FeatureId, new: &dyn Fn(&str) -> Option<Datum>) {
        let update = |datum: &mut Datum| {
            if let Some(new) = (datum.feature == id).then(|| new(&datum.element)).flatten() {
                *datum = new;
            }
        };
        for user in Vec::from_iter(self.dependants(id).filter_map(|user| self.get(user).cloned())) {
            let mut placement = user.placement.clone();
            placement.datums_mut().for_each(update);
            placement.edges.numbers.iter_mut().flat_map(|edge| &mut edge.faces).for_each(update);
            if placement != user.placement {
                self.put(Feature { placement, ..Feature::clone(&user) });
            }
        }
        for constraint in &mut self.constraints {
            if constraint.features().any(|own| own == id) {
                let elements = Rc::make_mut(constraint).elements.iter_mut();
                elements.flat_map(|element| &mut element.0).for_each(update);
            }
        }
    }
}
