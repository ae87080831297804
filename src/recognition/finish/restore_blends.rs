//! Puts suppressed chains back, as features on the edges of the finished sharp model.
//!
//! The last to be suppressed was the first to be made, so they go back in the reverse order. Chains of
//! one class and size share a feature, unless another has to come between them.

use std::rc::Rc;

use super::limits::{LEAST_RESTORED_SHARE, SITE_NUDGES};
use crate::cells::{Nature, Owner, Shape};
use crate::feature::{
    Attached, BlendSection, Class, EdgeSelector, EdgeSite, Feature, Model, Pose, Refusal, Source,
    place, solve,
};
use crate::geometry::{Bounds, Frame, tolerance};
use crate::recognition::blends::{ChainSection, SuppressedChain};
use crate::recognition::target::{SamplePoint, Target};

type Entry = (Rc<Class>, SuppressedChain);

/// An unplaced instance whose section is a chain's. It has an optional parameter only if it must.
fn sized_instance(class: &Rc<Class>, wanted: ChainSection, target: &Target) -> Option<Feature> {
    let options = (0..class.params.len()).filter(|&param| class.params[param].optional);
    let [first, second] = wanted.sizes();
    let sizes = [first, if first - second <= target.tolerance { first } else { second }];
    for option in [None].into_iter().chain(options.map(Some)) {
        let mut values = class.defaults();
        option.into_iter().for_each(|param| values[param] = class.params[param].typical);
        let trace = class.open_trace(&values).ok()?;
        let section = trace.template.section.as_ref()?;
        let used: Vec<usize> = (0..values.len()).filter(|&param| section.uses(param)).collect();
        let residual = solve(&mut values, &mut |values, gaps| match section.eval(values) {
            Ok(BlendSection::Ball { radius }) => gaps.extend(sizes.map(|size| radius - size)),
            Ok(BlendSection::Bevel { distances }) => {
                gaps.extend([0, 1].map(|i| distances[i] - sizes[i]))
            }
            _ => gaps.extend(sizes),
        });
        if residual <= tolerance::SOLVED {
            let mut feature = Feature::blank(class, "").ok()?;
            feature.pose = target.snapped(Pose { frame: Frame::WORLD, values }, &used);
            feature.trace = trace.clone();
            used.into_iter().for_each(|param| feature.sources[param] = Source::Given);
            return Some(feature);
        }
    }
    None
}

struct Restorer<'a> {
    /// The product as it was given.
    given: &'a Target,
    entries: &'a [Entry],
    model: Model,
    /// For each chain, whether it has yet to be tried.
    waiting: Vec<bool>,
    failed: Vec<usize>,
}

impl Restorer<'_> {
    /// The last waiting chain, with those like it that need not wait for any other.
    fn next_group(&self) -> Vec<usize> {
        let mut waiting = (0..self.entries.len()).rev().filter(|&index| self.waiting[index]);
        let Some(leader) = waiting.next() else { return Vec::new() };
        let (class, first) = &self.entries[leader];
        let mut group = vec![leader];
        let mut passed_over: Vec<usize> = Vec::new();
        for index in waiting {
            let (own_class, own) = &self.entries[index];
            let is_alike = Rc::ptr_eq(class, own_class)
                && own.section.is_like(first.section, self.given.tolerance);
            let rests_on = |&other: &usize| own.rests_on(&self.entries[other].1, self.given.nudge);
            if is_alike && !passed_over.iter().chain(&group).any(rests_on) {
                group.push(index);
            } else {
                passed_over.push(index);
            }
        }
        group.reverse();
        group
    }

    fn sites(&self, group: &[usize]) -> Vec<EdgeSite> {
        group.iter().flat_map(|&index| self.entries[index].1.sites.iter().copied()).collect()
    }

    /// Whether a shape has the faces of some chains, and changes nothing that the product has kept.
    fn is_right(&self, group: &[usize], shape: &Shape) -> bool {
        let given = self.given;
        let convex = self.entries[group[0]].1.convex;
        let nature = if convex { Nature::Subtractive } else { Nature::Additive };
        let holds = |point| shape.contains(point) == Some(true);
        let is_on_it = |&(sample, clearance): &(SamplePoint, f64)| {
            holds(sample.inside_for(nature, clearance))
                && !holds(sample.outside_for(nature, clearance))
        };
        // A later blend of the other nature may undo some of it.
        let opposite =
            |&index: &usize| self.waiting[index] && self.entries[index].1.convex != convex;
        let later: Vec<Bounds> = (0..self.entries.len())
            .filter(opposite)
            .map(|index| self.entries[index].1.bounds)
            .collect();
        let trespasses = |sample: &SamplePoint| {
            let point = sample.outside_for(nature, given.clearance(sample.face));
            holds(point)
                && !given.allows(nature, point)
                && !later.iter().any(|own| own.contains(point))
        };
        let places = shape.parts().iter().map(|part| part.body.bounds());
        let mut near =
            Bounds::merged(places).into_iter().flat_map(|place| given.samples_near(place));
        // What a round or a chamfer fails to take at a few places, other cuts can take afterwards.
        let least_share = if convex { LEAST_RESTORED_SHARE } else { 1.0 };
        let has_faces = |&index: &usize| {
            let points = &self.entries[index].1.points;
            points.iter().filter(|own| is_on_it(own)).count() as f64
                >= least_share * points.len() as f64
        };
        group.iter().all(has_faces) && !near.any(|id| trespasses(&given.samples[id]))
    }

    /// The feature for some chains. One edge alone is attached as `edge`, which has more to read off.
    fn placed(&self, selector: &EdgeSelector, blank: &Feature, group: &[usize]) -> Option<Feature> {
        let section = blank.trace.template.section.as_ref()?.eval(&blank.pose.values).ok()?;
        let sites = self.sites(group);
        let mut blank = blank.duplicate();
        blank.order = self.model.last_order() + 1;
        let slot = blank.class.attachments.iter().position(|slot| !slot.ends.is_empty());
        let on_one_edge = slot.zip(selector.lone_edge(&sites)).map(|(slot, datums)| {
            let mut own = blank.clone();
            own.placement.attached.push(Attached { slot, datums, next: false });
            own
        });
        let on_edges = || {
            blank.placement.edges.items = selector.items(&sites, &section)?;
            Some(blank)
        };
        let is_right = |feature: &Feature| self.is_right(group, &feature.form.shape);
        let try_placing = |feature: Feature| place(&self.model, &feature).ok().filter(is_right);
        on_one_edge.and_then(try_placing).or_else(|| on_edges().and_then(try_placing))
    }

    /// Adds one feature for a group if that is right. If not, it divides the group into what can be
    /// put back together and what cannot, and gives those parts to be tried in turn.
    fn restore(&mut self, group: &[usize]) -> Vec<Vec<usize>> {
        let (class, first) = &self.entries[group[0]];
        let owners: Vec<Owner> = self.model.layers().near(None).into_iter().cloned().collect();
        let within = SITE_NUDGES * self.given.nudge;
        let selector = EdgeSelector::new(&self.model, &owners, !first.convex, within);
        let Some((selector, blank)) =
            selector.zip(sized_instance(class, first.section, self.given))
        else {
            self.failed.extend(group);
            return Vec::new();
        };
        if let Some(feature) = self.placed(&selector, &blank, group) {
            self.model.push(Feature { recognised: true, ..feature });
            return Vec::new();
        }

        let section =
            blank.trace.template.section.as_ref().and_then(|own| own.eval(&blank.pose.values).ok());
        let fits_alone = |&index: &usize| {
            let shape =
                section.as_ref().and_then(|section| selector.shape(&self.sites(&[index]), section));
            shape.is_some_and(|shape| self.is_right(&[index], &shape))
        };
        let (fitting, others): (Vec<usize>, Vec<usize>) =
            group.iter().copied().partition(|index| group.len() > 1 && fits_alone(index));
        let all_fit = others.is_empty();
        self.failed.extend(others);
        // Where each fits alone, some get in each other's way.
        let count = if all_fit { fitting.len().div_ceil(2) } else { fitting.len().max(1) };
        fitting.chunks(count).map(Vec::from).collect()
    }
}

/// The model with the chains put back, and the places in the list of those that could not be.
pub fn with_blends(
    given: &Target,
    model: Model,
    entries: &[Entry],
) -> Result<(Model, Vec<usize>), Refusal> {
    let waiting = vec![true; entries.len()];
    let mut restorer = Restorer { given, entries, model, waiting, failed: Vec::new() };
    loop {
        let group = restorer.next_group();
        if group.is_empty() {
            return Ok((restorer.model, restorer.failed));
        }
        group.iter().for_each(|&index| restorer.waiting[index] = false);
        let mut parts = vec![group];
        while let Some(part) = parts.pop() {
            crate::interrupt::check()?;
            parts.extend(restorer.restore(&part));
        }
    }
}
