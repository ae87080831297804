//! Puts a feature that has been given a pose back on its datums, dropping as few as it can.

use std::rc::Rc;

use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Feature, Model, Placement, Source};
use crate::feature::placement::{Placer, place};
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal};
use crate::geometry::tolerance;

/// Where some of a feature's faces have to be, by their names.
#[derive(Clone, Default)]
pub struct Wanted(pub Vec<(Rc<str>, Locus)>);

impl Wanted {
    /// That every face of a feature which is not open stays where it is.
    pub fn walls_of(feature: &Feature) -> Self {
        let faces = feature.form.present().map(|face| &feature.form.faces[face]);
        let walls = faces.filter(|face| !face.role.is_open());
        Self(walls.map(|face| (face.name.clone(), face.locus)).collect())
    }

    /// That all its faces do.
    pub fn all_of(feature: &Feature) -> Self {
        let faces = feature.form.present().map(|face| &feature.form.faces[face]);
        Self(faces.map(|face| (face.name.clone(), face.locus)).collect())
    }

    pub fn is_met(&self, feature: &Feature) -> bool {
        self.0.iter().all(|(name, locus)| {
            locus.kind == LocusKind::Freeform
                || feature.locus(name).is_ok_and(|own| own.meets_within(locus, tolerance::LENGTH))
        })
    }
}

/// The placement with each of its flush faces and attachments dropped in turn, and then with all.
fn weakened(placement: &Placement) -> Vec<Placement> {
    let mut weaker = Vec::new();
    for index in 0..placement.flush.len() {
        let mut own = placement.clone();
        own.flush.remove(index);
        weaker.push(own);
    }
    // A class lists first the attachment that matters most.
    for index in (0..placement.attached.len()).rev() {
        let mut own = placement.clone();
        own.attached.remove(index);
        weaker.push(own);
    }
    weaker.push(Placement { flush: Vec::new(), ..placement.clone() });
    weaker.push(Placement { flush: Vec::new(), attached: Vec::new(), ..placement.clone() });
    weaker
}

impl Model {
    /// The feature placed at its own pose, with its positions measured again from the same datums.
    /// Formulas are not looked at.
    pub fn held(&self, posed: &Feature, wanted: &Wanted) -> Result<Feature, Refusal> {
        let placer = Placer { model: self, feature: posed };
        let mut measured = posed.clone();
        measured.placement.positions.retain(|position| placer.measure(position).is_ok());
        for position in &measured.placement.positions {
            let value = placer.measure(position)?;
            if (value - posed.pose.values[position.param]).abs() > tolerance::SOLVED {
                measured.pose.values[position.param] = value;
            }
        }
        self.measure_angle(&mut measured);
        let own = measured.placement.clone();
        let frame = Some(posed.unturned_frame());
        // A feature that had no frame of its own gets one only if its datums would leave it elsewhere.
        let mut placements = vec![Placement { frame: own.frame.and(frame), ..own.clone() }];
        placements.push(Placement { frame, ..own.clone() });
        placements.extend(weakened(&Placement { frame, pinned: true, ..own }));
        placements.dedup();
        let mut refusal = None;
        for placement in placements {
            match place(self, &Feature { placement, ..measured.clone() }) {
                Ok(placed) if wanted.is_met(&placed) => return Ok(placed),
                Ok(_) => {}
                // Fewer datums would not mend a value that the class forbids.
                Err(error) if error.first().kind == Kind::Parameter => return Err(error),
                Err(error) => _ = refusal.get_or_insert(error),
            }
        }
        Err(refusal.unwrap_or_else(|| posed.cannot_follow()))
    }

    /// Makes each formula of a feature hold. One that would move a wanted face becomes its value.
    /// `is_pending` tells the variables that are about to be given to this view too.
    pub fn reconciled(
        &self,
        feature: &Feature,
        wanted: &dyn Fn() -> Wanted,
        is_pending: &dyn Fn(&str) -> bool,
    ) -> Option<Feature> {
        let mut changed = self.with_field_formulas_kept(feature, wanted, is_pending);
        for (param, formula) in feature.formulas() {
            let value = formula.eval(self).map(tidy).ok();
            let holds =
                |value: f64| (value - feature.pose.values[param]).abs() <= tolerance::LENGTH;
            let waits = self.variables.keys().any(|name| formula.reads(name) && is_pending(name));
            if value.is_some_and(holds) || waits {
                continue;
            }
            let mut current = changed.take().unwrap_or_else(|| feature.clone());
            let obeyed = value.and_then(|value| {
                let mut trial = current.clone();
                trial.pose.values[param] = value;
                place(self, &trial).ok().filter(|placed| wanted().is_met(placed))
            });
            current.sources[param] = Source::Given;
            changed = Some(obeyed.unwrap_or(current));
        }
        changed
    }
}

impl Feature {
    pub fn cannot_follow(&self) -> Refusal {
        Refusal::new(Kind::Conflict, format!("{} cannot take the new shape", self.name))
    }
}
