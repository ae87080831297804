//! Brings a model up to date after an edit: formulas and placement, downstream of the change only.

use std::rc::Rc;

use petgraph::algo::{tarjan_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::place::place;
use crate::cells::FeatureId;
use crate::feature::formula::Term;
use crate::feature::model::{Feature, Form, Model, Source};
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal, Violation};
use crate::geometry::Bounds;
use crate::ordering::Orderable;

/// A formula is a step of its own, so a block's height may follow the depth of a pocket in it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SettleStep {
    Formula(FeatureId, usize),
    /// The formulas in a profile, an origin and the like.
    Fields(FeatureId),
    Place(FeatureId),
}

impl Model {
    /// The step that settles what a term reads, if any does.
    fn step_of(&self, term: &Term) -> Option<SettleStep> {
        let Term::Param(id, name) = term else { return None };
        let feature = self.get(*id)?;
        let param = feature.class.param(name)?;
        let placed = feature.is_derived(param) || !feature.placement.flush.is_empty();
        match feature.sources[param] {
            Source::Formula(_) => Some(SettleStep::Formula(*id, param)),
            Source::Default if placed => Some(SettleStep::Place(*id)),
            _ => None,
        }
    }

    fn steps(&self, seeds: &[FeatureId]) -> Result<Vec<SettleStep>, Refusal> {
        let mut all = self.downstream(seeds.iter().copied());
        // A blend rests on all the blends before it, whether or not it names them.
        let blends = all
            .iter()
            .filter_map(|&id| self.get(id))
            .filter(|f| f.class.sweeps || f.rests_on_all_before());
        if let Some(last) = blends.map(|blend| blend.order).max() {
            all.extend(
                self.resting_on_model().filter(|blend| blend.order < last).map(|blend| blend.id),
            );
            all = self.downstream(all);
        }
        let mut features: Vec<_> = all.into_iter().filter_map(|id| self.get(id)).collect();
        let mut graph = DiGraph::<SettleStep, ()>::new();
        let mut nodes: FxHashMap<SettleStep, NodeIndex> = FxHashMap::default();
        for feature in &features {
            let formulas =
                feature.formulas().map(|(param, _)| SettleStep::Formula(feature.id, param));
            let fields =
                (!feature.field_formulas.is_empty()).then_some(SettleStep::Fields(feature.id));
            nodes.extend(
                formulas
                    .chain(fields)
                    .chain([SettleStep::Place(feature.id)])
                    .map(|s| (s, graph.add_node(s))),
            );
        }
        let mut order = |first: SettleStep, then: SettleStep| {
            if let Some(&first) = nodes.get(&first) {
                graph.add_edge(first, nodes[&then], ());
            }
        };
        for feature in &features {
            feature
                .supports()
                .for_each(|id| order(SettleStep::Place(id), SettleStep::Place(feature.id)));
            for formula in &feature.field_formulas {
                let step = SettleStep::Fields(feature.id);
                order(step, SettleStep::Place(feature.id));
                formula
                    .terms
                    .iter()
                    .filter_map(|t| self.step_of(t))
                    .for_each(|read| order(read, step));
            }
            for (param, formula) in feature.formulas() {
                let step = SettleStep::Formula(feature.id, param);
                order(step, SettleStep::Place(feature.id));
                formula
                    .terms
                    .iter()
                    .filter_map(|t| self.step_of(t))
                    .for_each(|read| order(read, step));
            }
        }
        // It is placed after all that is before it in the model, unless one of those needs it.
        let mut in_order = graph.clone();
        let mut earlier = Vec::new();
        features.order_by_key(|feature| feature.order);
        for feature in features {
            let node = nodes[&SettleStep::Place(feature.id)];
            if feature.class.sweeps || feature.rests_on_all_before() {
                earlier.drain(..).for_each(|first| _ = in_order.add_edge(first, node, ()));
            }
            earlier.push(node);
        }
        match toposort(&in_order, None).or_else(|_| toposort(&graph, None)) {
            Ok(sorted) => Ok(sorted.into_iter().map(|node| graph[node]).collect()),
            Err(_) => Err(self.cycle(&graph)),
        }
    }

    fn cycle(&self, graph: &DiGraph<SettleStep, ()>) -> Refusal {
        let closed =
            |nodes: &Vec<NodeIndex>| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        let cycle = tarjan_scc(graph).into_iter().find(closed).unwrap_or_default();
        let describe = |&node: &NodeIndex| match graph[node] {
            SettleStep::Fields(id) => {
                format!("the formulas in the profile or the place of {}", self.name_of(id))
            }
            SettleStep::Place(id) => format!("the placement of {}", self.name_of(id)),
            SettleStep::Formula(id, param) => self.get(id).map_or(String::new(), |feature| {
                let formula = feature.formulas().find(|(i, _)| *i == param);
                let text = formula.map(|(_, formula)| formula.text(self)).unwrap_or_default();
                format!("{}.{} = \"{text}\"", feature.name, feature.class.params[param].name)
            }),
        };
        let steps: Vec<_> = cycle.iter().map(describe).collect();
        Violation::new(
            Kind::Constraint,
            format!("a cycle: {} would depend on itself", steps.join(", then ")),
        )
        .advise("give one of them a plain value, or relate the features with view:constrain")
        .into()
    }

    /// Evaluates formulas and places features, from `seeds` on. Gives the boxes of what moved.
    pub fn follow(&mut self, seeds: &[FeatureId]) -> Result<Vec<Bounds>, Refusal> {
        let mut moved = Vec::new();
        let mut stale: FxHashSet<FeatureId> = seeds.iter().copied().collect();
        for step in self.steps(seeds)? {
            let (SettleStep::Formula(id, _) | SettleStep::Fields(id) | SettleStep::Place(id)) =
                step;
            let feature = self.require(id)?.clone();
            match step {
                SettleStep::Formula(_, param) => {
                    let Source::Formula(formula) = &feature.sources[param] else { continue };
                    let value = tidy(formula.eval(self).map_err(|error| error.of(&feature.name))?);
                    if value != feature.pose.values[param] {
                        let mut updated = Feature::clone(&feature);
                        updated.pose.values[param] = value;
                        self.put(updated);
                        stale.insert(id);
                    }
                }
                SettleStep::Fields(_) => {
                    let mut updated = Feature::clone(&feature);
                    for formula in &feature.field_formulas {
                        updated = self
                            .obeying(&updated, formula)
                            .map_err(|error| error.of(&feature.name))?;
                    }
                    if updated.data != feature.data || updated.placement != feature.placement {
                        self.put(updated);
                        stale.insert(id);
                    }
                }
                SettleStep::Place(_)
                    if stale.contains(&id)
                        || feature.rests_on_model()
                        || feature.supports().any(|s| stale.contains(&s)) =>
                {
                    let placed = place(self, &feature).map_err(|error| error.of(&feature.name))?;
                    let reshaped = !Rc::ptr_eq(&placed.form, &feature.form);
                    if reshaped {
                        moved.extend([feature.bounds(), placed.bounds()]);
                    }
                    if reshaped
                        || placed.pose != feature.pose
                        || placed.placement != feature.placement
                    {
                        stale.insert(id);
                        self.put(placed);
                    }
                }
                SettleStep::Place(_) => {}
            }
        }
        Ok(moved)
    }

    /// Gives every feature the form of the pose that it has, solving only those in `trimmed`.
    pub fn rebuild(&mut self, trimmed: &[FeatureId]) -> Result<(), Refusal> {
        let all: Vec<_> = self.features().map(|feature| feature.id).collect();
        let plain: Vec<_> = self.features().filter(|f| f.original().is_none()).cloned().collect();
        // A pattern may copy one that comes after it, so copies are built in the order of need.
        let mut copies = Vec::new();
        for step in self.steps(&all)? {
            if let SettleStep::Place(id) = step {
                copies.extend(self.get(id).filter(|f| f.original().is_some()).cloned());
            }
        }
        let build = |model: &mut Self, feature: &Feature| {
            let original = feature.original().map(|id| model.require(id).cloned()).transpose()?;
            let nature = feature
                .class
                .nature
                .or(original.as_ref().map(|o| o.nature))
                .unwrap_or(feature.nature);
            let form = Rc::new(Form::build(feature, original.as_deref())?);
            model.put(Feature { form, nature, ..feature.clone() });
            Ok::<_, Refusal>(())
        };
        // Copies are built twice: to be in the way of trimmed features, and then to copy those.
        plain.iter().chain(&copies).try_for_each(|feature| build(self, feature))?;
        for feature in plain.iter().filter(|feature| trimmed.contains(&feature.id)) {
            self.replace(feature)?;
            let needing = self.downstream([feature.id]);
            let mut own_copies = copies.iter().filter(|copy| needing.contains(&copy.id));
            own_copies.try_for_each(|copy| build(self, copy))?;
        }
        Ok(())
    }

    /// Solves all that depends on `seeds`, which were edited, and on `vacated`, where features were
    /// removed. After an error the model is half solved and must be dropped.
    pub fn settle(&mut self, seeds: &[FeatureId], vacated: &[Bounds]) -> Result<(), Refusal> {
        let mut moved = self.follow(seeds)?;
        moved.extend(vacated);
        moved.extend(self.solve_constraints()?);
        // A face that runs up to the next, or an edge feature, depends on whatever lies in its way.
        // Only earlier features do, so each round settles at least one more and the rounds end.
        for _ in 0..self.len() {
            let near =
                moved.iter().filter(|b| !b.is_empty()).flat_map(|b| self.near(b.surroundings()));
            let seekers =
                near.filter(|feature| feature.is_on_an_edge() || self.runs_up(feature).is_some());
            // New edges may appear anywhere on the faces that a selection names.
            let is_reached = |blend: &&Rc<Feature>| {
                let named = self.selection_bounds(&blend.placement.edges.items);
                moved.iter().any(|b| {
                    blend.rests_on_all_before()
                        || b.overlaps(&named)
                        || b.overlaps(&blend.bounds().surroundings())
                })
            };
            let seekers = seekers.chain(self.resting_on_model().filter(is_reached));
            let seekers: Vec<_> = seekers.map(|feature| feature.id).collect();
            if seekers.is_empty() {
                break;
            }
            moved = self.follow(&seekers)?;
        }
        Ok(())
    }
}
