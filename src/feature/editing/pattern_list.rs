//! Patterns of several features.
//!
//! A feature has one nature, so `of = { boss, hole }` makes two: the *leader*, which copies the boss
//! and has the parameters, and a *follower*, which copies the hole and takes its pose from the leader.
//! Each is then an ordinary pattern of one feature to validity, pictures and the other views.

use std::rc::Rc;

use super::field::{Field, Fields};
use crate::cells::FeatureId;
use crate::feature::class::{Class, Data, ParamKind};
use crate::feature::model::{Feature, Model, Placement, Source};
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::ordering::Orderable;

impl Model {
    /// The patterns that take their pose from this one, in order.
    pub fn followers(&self, id: FeatureId) -> Vec<Rc<Feature>> {
        let all = self.dependants(id).filter_map(|other| self.get(other));
        let mut own: Vec<_> =
            all.filter(|other| other.placement.leader == Some(id)).cloned().collect();
        own.order_by_key(|feature| feature.order);
        own
    }

    /// Whether a pattern is one of several that copy a list.
    pub fn copies_a_list(&self, pattern: &Feature) -> bool {
        pattern.placement.leader.is_some()
            || pattern.is_pattern() && !self.followers(pattern.id).is_empty()
    }

    /// Leaves only the first feature in a pattern's list, and gives them all in the model's order.
    /// A leader stands for its followers too.
    pub(super) fn take_list(
        &self,
        class: &Class,
        fields: &mut Fields,
    ) -> Result<Option<Vec<FeatureId>>, Refusal> {
        let param = class.of_kind(ParamKind::Feature).next().filter(|_| class.nature.is_none());
        let is_list = |own: &&mut (String, Field)| param.is_some() && class.param(&own.0) == param;
        let Some((name, field)) = fields.iter_mut().find(is_list) else { return Ok(None) };
        let items = match &*field {
            Field::Table(list, named) if named.is_empty() && !list.is_empty() => &list[..],
            Field::Feature(id) if self.get(*id).is_some() => std::slice::from_ref(&*field),
            _ => return Ok(None),
        };
        let mut members = Vec::new();
        for (index, item) in items.iter().enumerate() {
            let feature = if let Field::Feature(id) = item { self.get(*id) } else { None };
            let feature = feature.ok_or_else(|| {
                let message =
                    format!("{}.{name}[{}] is not a feature of this view", class.name, index + 1);
                Violation::new(Kind::Parameter, message)
                    .parameter(name)
                    .advise("give a feature, or a list of features")
            })?;
            members.push(feature.clone());
            members.extend(self.followers(feature.id));
        }
        members.order_by_key(|feature| (feature.order, feature.id));
        members.dedup_by_key(|feature| feature.id);
        *field = Field::Feature(members[0].id);
        Ok(Some(members.iter().map(|feature| feature.id).collect()))
    }

    /// Gives a pattern a follower for each member of its list but the first. Gives those that are to
    /// be placed.
    pub(super) fn follow_list(
        &mut self,
        id: FeatureId,
        members: &[FeatureId],
    ) -> Result<Vec<FeatureId>, Refusal> {
        let leader = self.require(id)?.clone();
        let mut unused = self.followers(id);
        let mut seeds = Vec::new();
        for (rank, &member) in members.iter().enumerate().skip(1) {
            let original = self.require(member)?.clone();
            let known = unused.iter().position(|own| own.original() == Some(member));
            let mut follower = match known {
                Some(known) => Feature::clone(&unused.remove(known)),
                None => {
                    let name = format!("{}_{}", leader.name, original.name);
                    let name = if self.find(&name).is_some() {
                        self.fresh_name(&name)
                    } else {
                        name.into()
                    };
                    let mut blank = Feature::blank(&leader.class, &name)?;
                    blank.sources.fill(Source::Given);
                    blank.data = leader.data.clone();
                    blank.placement = Placement { leader: Some(id), ..Placement::default() };
                    blank
                }
            };
            if let Some(param) = leader.class.of_kind(ParamKind::Feature).next() {
                follower.set_data(param, Data::Feature(member));
            }
            follower.order = leader.order + rank as u64;
            // A feature that is listed beside its pattern is copied once.
            follower.omits_original = original.is_pattern()
                && original.original().is_some_and(|own| members.contains(&own));
            seeds.push(follower.id);
            self.put(follower);
        }
        for follower in unused {
            let constrains =
                self.constraints.iter().find(|own| own.features().any(|id| id == follower.id));
            let user = self.dependants(follower.id).next().map(|user| self.name_of(user));
            if let Some(user) = user.or(constrains.map(|own| &own.name[..])) {
                let message = format!("{} would go, but is needed by {user}", follower.name);
                return Err(Refusal::new(Kind::Reference, message));
            }
            self.take(follower.id);
        }
        Ok(seeds)
    }
}
