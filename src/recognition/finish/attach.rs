//! Makes ordinary features of the accepted candidates: needed, seated, in order and attached.

use rustc_hash::FxHashSet;

use crate::cells::Nature;
use crate::feature::{Feature, FeatureId, Model, Refusal};
use crate::geometry::tolerance;
use crate::recognition::search::state::{Found, Search};
use crate::recognition::search::trim_to_face::{Supports, is_spare};

impl Search {
    /// Takes out the features that later ones have made needless.
    fn prune(&self, model: &mut Model, smallest_first: &[&Found]) {
        let mut claims = vec![0u32; self.target.samples.len()];
        smallest_first
            .iter()
            .flat_map(|found| &found.candidate.samples)
            .for_each(|&sample| claims[sample] += 1);
        for Found { id, candidate } in smallest_first {
            let shared =
                candidate.is_late() || candidate.samples.iter().all(|&sample| claims[sample] > 1);
            if shared && model.get(*id).is_some_and(|feature| is_spare(model, feature, None)) {
                candidate.samples.iter().for_each(|&sample| claims[sample] -= 1);
                model.take(*id);
            }
        }
    }

    /// The new subtractive features, each after those that it starts on. They take no material
    /// that the product has, so their order changes nothing else. It does those that come before
    /// the late features, or those that come after.
    fn reorder(&self, model: &mut Model, supports: &Supports, after: bool) {
        fn visit(
            id: FeatureId,
            supports: &Supports,
            waiting: &mut FxHashSet<FeatureId>,
            sorted: &mut Vec<FeatureId>,
        ) {
            if waiting.remove(&id) {
                supports
                    .get(&id)
                    .into_iter()
                    .flatten()
                    .for_each(|&support| visit(support, supports, waiting, sorted));
                sorted.push(id);
            }
        }
        let piercing: FxHashSet<_> = self.piercing.near(None).iter().map(|cut| cut.id).collect();
        let early = self.found.iter().filter(|found| !found.candidate.is_late());
        let chosen = early.filter(|found| piercing.contains(&found.id) == after);
        let new = chosen.filter_map(|found| model.get(found.id));
        let last_added = new
            .clone()
            .filter(|feature| feature.nature == Nature::Additive)
            .map(|feature| feature.order)
            .max();
        let cuts: Vec<(FeatureId, u64)> =
            new.filter(|f| Some(f.order) > last_added).map(|f| (f.id, f.order)).collect();
        let (mut waiting, mut sorted) = (cuts.iter().map(|cut| cut.0).collect(), Vec::new());
        cuts.iter().for_each(|cut| visit(cut.0, supports, &mut waiting, &mut sorted));
        for (id, (_, order)) in sorted.into_iter().zip(&cuts).filter(|(id, cut)| *id != cut.0) {
            if let Some(feature) = model.get(id) {
                model.put(Feature { order: *order, ..Feature::clone(feature) });
            }
        }
    }

    /// The model with its new features attached, and whether any of them moved for it.
    fn anchored(&self, mut model: Model, tolerance: f64) -> Result<(Model, bool), Refusal> {
        let mut new: Vec<_> =
            self.found.iter().filter_map(|found| model.get(found.id).cloned()).collect();
        new.sort_by_key(|feature| feature.order);
        let mut moved = false;
        for feature in new {
            crate::interrupt::check()?;
            let anchored = model.anchor(&feature, tolerance, &|other| other.order < feature.order);
            moved |= !anchored.form.is_like(&feature.form, tolerance::LENGTH / 20.0);
            model.put(anchored);
        }
        Ok((model, moved))
    }

    /// The finished model, and whether it is proved consistent. One begun `afresh` has its faces
    /// named after the world's axes, and its features numbered in order.
    pub fn finish(&mut self, afresh: bool) -> Result<(Model, bool), Refusal> {
        let consistent = self.is_consistent();
        let (mut model, mut supports) = (self.whole(), self.supports.clone());
        let mut smallest_first: Vec<&Found> = self.found.iter().rev().collect();
        smallest_first.sort_by_key(|found| found.candidate.size());
        self.prune(&mut model, &smallest_first);
        for found in smallest_first.into_iter().filter(|found| !found.candidate.is_late()) {
            crate::interrupt::check()?;
            self.pull_back(&mut model, &found.candidate, &mut supports, false)?;
        }
        self.reorder(&mut model, &supports, false);
        self.reorder(&mut model, &supports, true);
        if afresh {
            self.face_the_world(&mut model);
            model.renumber();
        }
        for tolerance in [self.target.tolerance, tolerance::SOLVED] {
            let (anchored, moved) = self.anchored(model.clone(), tolerance)?;
            if !(consistent && moved) || self.describes(&anchored) {
                return Ok((anchored, consistent));
            }
        }
        Ok((model, consistent))
    }
}
