//! Gives a feature a new profile, and keeps all that refers to a side on that side.

use std::rc::Rc;
use std::sync::Arc;

use crate::cells::FeatureId;
use crate::feature::class::{Data, NamedProfile, side_name};
use crate::feature::model::{Datum, Feature, Form, Model};
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::tolerance;

/// One feature before and after its profile is replaced.
struct ProfileEdit<'a> {
    old: &'a Feature,
    new: &'a Feature,
    /// The face of each side of the old profile, and the face that the side has now.
    successors: Vec<(usize, Option<usize>)>,
    /// The faces of the new profile's sides.
    sides: Vec<usize>,
}

fn face_of(feature: &Feature, number: u32) -> Option<usize> {
    feature.form.face(&side_name(number))
}

impl ProfileEdit<'_> {
    /// Which of the new faces stands for an old one. `attached` is the feature that lies on it, if
    /// one does. The error says what has become of the face.
    fn successor(&self, face: usize, attached: Option<&Feature>) -> Result<usize, &'static str> {
        let before = &self.old.form;
        let after = &self.new.form;
        let locus = before.faces[face].locus;
        let own = self.successors.iter().filter(|pair| pair.0 == face).find_map(|pair| pair.1);
        let predecessor = |side: usize| self.successors.iter().find(|pair| pair.1 == Some(side));
        if let Some(own) = own.filter(|&own| !after.faces[own].locus.meets(&locus)) {
            // A distance from a plane would silently become one from an axis.
            let suits = after.faces[own].locus.is_plane() == locus.is_plane();
            return suits.then_some(own).ok_or("would change between flat and round");
        }
        // A side that was divided, or joined to its neighbour, is still there as a surface.
        let mut pieces: Vec<usize> = own.into_iter().collect();
        for &side in &self.sides {
            let has_joined = |was: usize| own.is_none() && before.faces[was].locus.meets(&locus);
            let is_piece = after.faces[side].locus.meets(&locus)
                && predecessor(side).is_none_or(|pair| has_joined(pair.0));
            if is_piece && !pieces.contains(&side) {
                pieces.push(side);
            }
        }
        let first = *pieces.first().ok_or("is gone, or cannot be told from the other sides")?;
        let Some(attached) = attached else { return Ok(first) };
        let reach = attached.bounds().grown(tolerance::NUDGE);
        pieces.retain(|&piece| after.face_bounds(piece).overlaps(&reach));
        if pieces.len() > 1 && attached.is_on_an_edge() {
            return Err("would be divided, and either part could be meant");
        }
        Ok(pieces.first().copied().unwrap_or(first))
    }

    /// The new name of an element, which `user` refers to.
    fn renamed(
        &self,
        element: &str,
        user: &str,
        attached: Option<&Feature>,
    ) -> Result<Rc<str>, Refusal> {
        let is_side = |&face: &usize| self.successors.iter().any(|pair| pair.0 == face);
        let Some(face) = self.old.form.face(element).filter(is_side) else {
            return Ok(element.into());
        };
        let fate = match self.successor(face, attached) {
            Ok(successor) => return Ok(self.new.form.faces[successor].name.clone()),
            Err(fate) => fate,
        };
        let name = &self.old.name;
        let message = format!("{user} needs {name}.{element}, which in the new profile {fate}");
        let advice = format!(
            "say which side it is, as in {{ x, y, \"{element}\" }}, or first give {user} another face"
        );
        let violation = Violation::new(Kind::Reference, message).of(user).advise(advice);
        Err(Violation { cause: Some(name.to_string()), ..violation }.into())
    }

    /// Renames a datum on `owner`, which is the feature itself or a pattern of it, `depth` deep. The
    /// face of a copy has its original's name, and one more number for each level of pattern.
    fn carry(
        &self,
        datum: &mut Datum,
        (owner, depth): (FeatureId, usize),
        user: &str,
        attached: Option<&Feature>,
    ) -> Result<(), Refusal> {
        if datum.feature == owner
            && let Some(stem) = datum.element.rsplitn(depth + 1, '_').nth(depth)
        {
            let renamed = self.renamed(stem, user, attached.filter(|_| depth == 0))?;
            datum.element = format!("{renamed}{}", &datum.element[stem.len()..]).into();
        }
        Ok(())
    }

    /// Renames the datums on one owner in the features and the constraints of a model.
    fn carry_all(&self, model: &mut Model, owner: (FeatureId, usize)) -> Result<(), Refusal> {
        for id in Vec::from_iter(model.dependants(owner.0)) {
            let user = model.require(id)?.clone();
            let mut placement = user.placement.clone();
            // The face that a feature runs up to is looked for again.
            for attached in placement.attached.iter_mut().filter(|attached| !attached.next) {
                for datum in &mut attached.datums {
                    self.carry(datum, owner, &user.name, Some(&user))?;
                }
            }
            let positions = placement.positions.iter_mut().map(|position| &mut position.datum);
            let edges = placement.edges.items.iter_mut().flatten();
            for datum in
                positions.chain(edges).chain(placement.flush.iter_mut().map(|flush| &mut flush.1))
            {
                self.carry(datum, owner, &user.name, None)?;
            }
            if placement != user.placement {
                model.put(Feature { placement, ..Feature::clone(&user) });
            }
        }
        for constraint in &mut model.constraints {
            let mut elements = constraint.elements.clone();
            for datum in elements.iter_mut().flat_map(|element| &mut element.0) {
                self.carry(datum, owner, &constraint.name, None)?;
            }
            if elements != constraint.elements {
                Rc::make_mut(constraint).elements = elements;
            }
        }
        Ok(())
    }
}

impl Model {
    /// The feature with `written` as the value of a profile parameter. Whatever refers to one of its
    /// sides is renamed to follow that side; if that cannot be done with certainty, it is an error.
    /// Nothing is placed yet.
    pub fn with_profile(
        &mut self,
        feature: &Feature,
        param: usize,
        written: &NamedProfile,
    ) -> Result<Feature, Refusal> {
        let Some(Data::Profile(before)) = feature.data_of(param) else {
            return Ok(feature.clone());
        };
        let after = Arc::new(written.replacing(Some(before)));
        let mut result = feature.clone();
        if after == *before {
            return Ok(result);
        }
        result.set_data(param, Data::Profile(after.clone()));

        // Both profiles are built alike, with no trimmed ends, so that their faces can be compared.
        let original = feature.original().map(|id| self.require(id).cloned()).transpose()?;
        let built = |feature: &Feature| {
            let mut built = feature.clone();
            built.trace = feature.class.trace(&feature.pose.values, &feature.data)?;
            built.form = Rc::new(Form::build(&built, original.as_deref())?);
            Ok::<_, Refusal>(built)
        };
        let old = built(feature)?;
        let new = built(&result)?;
        let predecessors = written.predecessors(before);
        let mut successors = Vec::new();
        for (side, &number) in before.numbers.iter().enumerate() {
            let now = predecessors.iter().position(|&was| was == Some(side));
            let successor = now.and_then(|now| face_of(&new, after.numbers[now]));
            successors.extend(face_of(&old, number).map(|face| (face, successor)));
        }
        let sides = after.numbers.iter().filter_map(|&number| face_of(&new, number)).collect();
        let edit = ProfileEdit { old: &old, new: &new, successors, sides };

        let placement = &mut result.placement;
        let measured_to = placement.positions.iter_mut().flat_map(|position| &mut position.side);
        for side in measured_to.chain(placement.flush.iter_mut().map(|flush| &mut flush.0)) {
            *side = edit.renamed(side, &feature.name, None)?;
        }
        let mut owners = vec![(feature.id, 0)];
        while let Some((id, depth)) = owners.pop() {
            edit.carry_all(self, (id, depth))?;
            owners.extend(self.copies_of(id).map(|copy| (copy, depth + 1)));
        }
        Ok(result)
    }
}
