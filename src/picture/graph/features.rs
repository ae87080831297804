//! The feature dependency graph of a view.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Arc, ArcKind, FeatureGroup, Graph, GraphNode, NodeSubject};
use crate::feature::{Constraint, Feature, FeatureId, Model, Relation, Source};
use crate::picture::colour::palette;
use crate::picture::scene::Look;

fn icon(relation: Relation) -> &'static str {
    match relation {
        Relation::Distance => "M3 5v14 M21 5v14 M3 12h18 M7 9l-4 3 4 3 M17 9l4 3-4 3",
        Relation::Parallel => "M5 20L12 4 M12 20L19 4",
        Relation::Perpendicular => "M3 20h18 M12 20V4",
        Relation::Angle => "M21 20H3L16 5 M13 20q0-5-3.5-7.5",
        Relation::Coplanar => "M1 8h22 M3 8v11h7V8 M14 8v7h7V8",
        Relation::Coaxial => "M1 12h22 M4 6h6v12H4z M14 8h6v8h-6z",
        Relation::Range => "M8 5H4v14h4 M16 5h4v14h-4 M9 12h6",
    }
}

/// What an opened node says: the class, the parameters and what the feature is attached to.
fn details(model: &Model, feature: &Feature) -> Vec<String> {
    let class = &feature.class;
    let numbers = (0..class.params.len())
        .filter(|&param| feature.has_value(param) && feature.data_of(param).is_none());
    let params = numbers.map(|param| {
        let value = class.shown(param, (feature.pose.values[param] * 1e4).round() / 1e4);
        let source = match (&feature.sources[param], feature.placement.position(param)) {
            (Source::Formula(formula), _) => format!(" ({})", formula.text(model)),
            (_, Some(position)) => format!(" from {}", model.datum_name(&position.datum)),
            _ => String::new(),
        };
        format!("{} = {value}{source}", class.params[param].name)
    });
    let attached = feature.placement.attached.iter().map(|attached| {
        let faces: Vec<_> = attached.datums.iter().map(|datum| model.datum_name(datum)).collect();
        format!("{}: {}", class.attachments[attached.slot].name, faces.join(", "))
    });
    let kind = format!("{}, {}", class.name, feature.nature.name());
    [kind].into_iter().chain(params).chain(attached).collect()
}

/// The fields by which a feature depends on each other one.
fn dependences(feature: &Feature) -> BTreeMap<(FeatureId, ArcKind), Vec<&str>> {
    let class = &feature.class;
    let placement = &feature.placement;
    let mut all: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    let mut note = |on: FeatureId, kind, field| {
        let fields = all.entry((on, kind)).or_default();
        if !fields.contains(&field) {
            fields.push(field);
        }
    };
    for attached in &placement.attached {
        let field = &class.attachments[attached.slot].name[..];
        attached.datums.iter().for_each(|datum| note(datum.feature, ArcKind::Attach, field));
    }
    for position in &placement.positions {
        note(position.datum.feature, ArcKind::Position, &class.params[position.param].name);
    }
    placement.flush.iter().for_each(|flush| note(flush.1.feature, ArcKind::Position, "flush"));
    for (param, formula) in feature.formulas() {
        formula.features().for_each(|on| note(on, ArcKind::Value, &class.params[param].name));
    }
    feature.original().into_iter().for_each(|on| note(on, ArcKind::Value, "copy"));
    all.retain(|key, _| key.0 != feature.id);
    all
}

fn constraint_node(model: &Model, constraint: &Constraint, opened: bool) -> GraphNode {
    let name = &constraint.name;
    let relation = constraint.relation;
    let mut node =
        GraphNode::new(NodeSubject::Constraint(name.clone()), name, icon(relation), palette::PLAIN);
    if opened {
        node.details.push(relation.name().into());
        node.details.extend(constraint.elements.iter().map(|element| element.text(model)));
        node.details.extend(constraint.value.iter().map(|value| value.text(model)));
        let limits = ["min", "max"].into_iter().zip(constraint.limits);
        node.details.extend(limits.filter_map(|(end, limit)| Some(format!("{end} = {}", limit?))));
    }
    node
}

/// How much of a model's graph is drawn. What is not said depends on the size of the model.
#[derive(Clone, Copy, Debug, Default)]
pub struct GraphDetail {
    /// Whether a pattern, or features of one class and size, are one node.
    pub grouped: Option<bool>,
    /// Whether the arcs from the base are drawn. Nearly every feature has one or two.
    pub base_arcs: Option<bool>,
}

/// With more features than this, the whole graph is too large to read.
const MANY_FEATURES: usize = 20;

fn group_node(model: &Model, look: &Look, group: FeatureGroup, opened: bool) -> Option<GraphNode> {
    let first = model.get(group.members[0])?;
    let subject = NodeSubject::Feature(first.id);
    Some(GraphNode {
        details: if opened { details(model, first) } else { Vec::from_iter(group.note) },
        bold: group.members.iter().any(|&member| look.selects(member)),
        stacked: group.members.len() > 1,
        members: group.members,
        ..GraphNode::new(subject, &group.label, &first.class.icon, look.colour(first))
    })
}

impl Graph {
    /// The whole graph, with a node for every feature.
    #[allow(dead_code, reason = "only the window asks for it")]
    pub fn of_model(model: &Model, look: &Look, opened: &dyn Fn(&str) -> bool) -> Self {
        let detail = GraphDetail { grouped: Some(false), base_arcs: Some(true) };
        Self::of_features(model, look, opened, detail)
    }

    /// Arcs run from a feature to those that depend on it, and to its constraints. `opened` says
    /// which nodes, by name, show their details; those are in no group.
    pub fn of_features(
        model: &Model,
        look: &Look,
        opened: &dyn Fn(&str) -> bool,
        detail: GraphDetail,
    ) -> Self {
        let look = &look.for_model(model);
        let is_large = model.features().count() > MANY_FEATURES;
        let groups = if detail.grouped.unwrap_or(is_large) {
            FeatureGroup::all(model, &|feature| opened(&feature.name))
        } else {
            model.features().map(|feature| FeatureGroup::single(feature)).collect()
        };
        let nodes = groups.into_iter().filter_map(|group| {
            let opened = opened(&group.label) && group.members.len() == 1;
            group_node(model, look, group, opened)
        });
        let mut graph = Self { nodes: nodes.collect(), arcs: Vec::new() };
        let mut index = FxHashMap::default();
        for (number, node) in graph.nodes.iter().enumerate() {
            index.extend(node.members.iter().map(|&member| (member, number)));
        }

        // The members of a group share their arcs.
        let base_arcs = detail.base_arcs.unwrap_or(!is_large);
        let mut fields = BTreeMap::<(usize, usize, ArcKind), Vec<&str>>::new();
        for feature in model.features() {
            for ((on, kind), by) in dependences(feature) {
                let is_drawn = model.get(on).is_some_and(|on| base_arcs || !on.class.base);
                if is_drawn && index[&on] != index[&feature.id] {
                    let known = fields.entry((index[&feature.id], index[&on], kind)).or_default();
                    for field in by {
                        known.extend((!known.contains(&field)).then_some(field));
                    }
                }
            }
        }
        let arc =
            |((to, from, kind), by): (_, Vec<&str>)| Arc { from, to, kind, label: by.join(", ") };
        graph.arcs.extend(fields.into_iter().map(arc));

        for constraint in &model.constraints {
            let to = graph.nodes.len();
            let kind = ArcKind::Constraint;
            graph.nodes.push(constraint_node(model, constraint, opened(&constraint.name)));
            let features: BTreeSet<_> =
                constraint.features().flat_map(|id| index.get(&id)).collect();
            let arc = |&from| Arc { from, to, kind, label: String::new() };
            graph.arcs.extend(features.into_iter().map(arc));
        }
        graph
    }
}
