//! Takes some edges out of a blend, and puts them back. Neither changes the solid.
//!
//! A designer rounds four corners with one feature, and a machinist changes the radius of one. That
//! edge becomes a blend of its own, and the first keeps the other three, each named by its two faces.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::cells::{Comparison, FeatureId};
use crate::feature::model::{Change, Datum, Feature, Model};

/// The number of the edge that one of a blend's faces is on.
pub fn edge_of(face: &str) -> Option<usize> {
    face.rsplit('_').find_map(|part| part.parse().ok())
}

/// The edges that a blend is on now, by their numbers, each with its two faces.
fn edges(blend: &Feature) -> Vec<(usize, Vec<Datum>)> {
    let present: BTreeSet<_> =
        blend.form.present().filter_map(|face| edge_of(&blend.form.faces[face].name)).collect();
    let known = blend.placement.edges.numbers.iter();
    let known = known.map(|edge| (edge.number as usize, edge.faces.to_vec()));
    known.filter(|edge| present.contains(&edge.0)).collect()
}

impl Model {
    /// `changed` once it is solved from `seeds` on, if it still describes this model's solid.
    fn if_same_solid(&self, mut changed: Model, seeds: &[FeatureId]) -> Option<Model> {
        changed.settle(seeds, &[]).ok()?;
        let mut regions = Change::regions(&self.changes(&changed)).into_iter();
        let agrees = |region| {
            Comparison::new(self.layers(), changed.layers(), Some(region)).disagreement().is_none()
        };
        regions.all(agrees).then_some(changed)
    }

    /// The model with some of a blend's edges in a blend of their own, unless they meet the others.
    pub fn with_edges_apart(&self, id: FeatureId, numbers: &[usize]) -> Option<Model> {
        let blend = self.get(id)?;
        let (leaving, staying): (Vec<_>, Vec<_>) =
            edges(blend).into_iter().partition(|edge| numbers.contains(&edge.0));
        let mut model = self.clone();
        let name = model.free_name(format!("{}_{}", blend.name, leaving.first()?.0));
        let mut apart = Feature { name, order: blend.order + 1, ..blend.duplicate() };
        let mut rest = Feature::clone(blend);
        staying.first()?;
        apart.placement.edges.items = leaving.into_iter().map(|edge| edge.1).collect();
        rest.placement.edges.items = staying.into_iter().map(|edge| edge.1).collect();
        let seeds = [rest.id, apart.id];
        model.redirect(id, &|face| numbers.contains(&edge_of(face)?).then(|| apart.datum(face)));
        model.put(rest);
        model.put(apart);
        self.if_same_solid(model, &seeds)
    }

    /// The model with a blend back in the one that it was taken from, if their sizes are equal again.
    pub fn with_edges_back(&self, apart: &Feature) -> Option<Model> {
        let (stem, _) = apart.name.rsplit_once('_').filter(|_| apart.has_edges())?;
        let is_alike = |own: &&Rc<Feature>| {
            own.has_edges()
                && own.order + 1 == apart.order
                && own.class.name == apart.class.name
                && own.pose.values == apart.pose.values
                && (own.colour, &own.notes) == (apart.colour, &apart.notes)
        };
        let mut whole = Feature::clone(self.find(stem).filter(is_alike)?);
        whole.placement.edges.items.extend(apart.placement.edges.items.iter().cloned());
        let mut model = self.clone();
        model.redirect(apart.id, &|face| Some(whole.datum(face)));
        model.take(apart.id);
        let seeds = [whole.id];
        model.put(whole);
        model.is_unneeded(apart.id).then(|| self.if_same_solid(model, &seeds))?
    }
}
