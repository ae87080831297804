//! What a feature's faces depend on, and the fields that say so.

use super::field::{Field, Fields};
use crate::feature::class::Equation;
use crate::feature::model::{Datum, Feature, Model, Position};
use crate::feature::placement::Placer;
use crate::geometry::{Vec3, tolerance};

impl Feature {
    /// The fields that would place the feature as it is placed.
    pub fn placement_fields(&self) -> Fields {
        let placement = &self.placement;
        let mut fields = Fields::new();
        let list = |items: Vec<Field>| Field::Table(items, Vec::new());
        for attached in &placement.attached {
            let mut faces: Vec<_> = attached.datums.iter().cloned().map(Field::Element).collect();
            let field = match faces.len() {
                _ if attached.next => Field::Text("next".into()),
                1 => faces.remove(0),
                _ => list(faces),
            };
            fields.push((self.class.attachments[attached.slot].name.clone(), field));
        }
        if self.has_edges() {
            let side = |datum: &Datum| match datum.is_whole() {
                true => Field::Feature(datum.feature),
                false => Field::Element(datum.clone()),
            };
            let item = |item: &Vec<Datum>| match &item[..] {
                [only] => side(only),
                pair => list(pair.iter().map(side).collect()),
            };
            let name = if self.is_cavity() { "open" } else { "edges" };
            fields.push((name.into(), list(placement.edges.items.iter().map(item).collect())));
        }
        for Position { param, datum, side } in &placement.positions {
            let side =
                side.iter().map(|side| ("side".into(), Field::Text(side.to_string()))).collect();
            let distance =
                vec![Field::Element(datum.clone()), Field::Number(self.pose.values[*param])];
            fields.push((self.class.params[*param].name.clone(), Field::Table(distance, side)));
        }
        if placement.angle != 0.0 {
            fields.push(("angle".into(), Field::Number(placement.angle)));
        }
        if !placement.flush.is_empty() {
            let sides = placement
                .flush
                .iter()
                .map(|(side, datum)| (side.to_string(), Field::Element(datum.clone())));
            fields.push(("flush".into(), Field::Table(Vec::new(), sides.collect())));
        }
        if let Some(frame) = placement.frame.filter(|_| placement.pinned) {
            let vector = |vector: Vec3| list(vector.to_array().map(Field::Number).into());
            fields.push(("origin".into(), vector(frame.origin)));
            fields.push((
                "axes".into(),
                Field::Table(
                    Vec::new(),
                    vec![("x".into(), vector(frame.x)), ("z".into(), vector(frame.z))],
                ),
            ));
        }
        fields
    }
}

impl Model {
    /// The feature's part of the dependent-faces tree: each element, the one that it is
    /// dimensioned from, if any, and the fields that do that.
    pub fn dependent_faces(&self, feature: &Feature) -> Vec<(Datum, Option<Datum>, String)> {
        let class = &feature.class;
        let placer = Placer { model: self, feature };
        let mut nodes: Vec<(Datum, Option<Datum>, String)> = Vec::new();
        for mating in placer.matings(0).unwrap_or_default() {
            nodes.push((
                feature.datum(mating.element),
                Some(mating.datum.clone()),
                mating.field.into(),
            ));
        }
        nodes.extend(
            feature
                .placement
                .flush
                .iter()
                .map(|(side, datum)| (feature.datum(side), Some(datum.clone()), "flush".into())),
        );
        // Reference planes come first, since a slot's walls hang from its centre face.
        let references =
            feature.trace.template.references.iter().map(|(name, equation)| (&name[..], equation));
        let faces = feature
            .form
            .present()
            .filter_map(|face| feature.trace.faces.get(face))
            .map(|face| (&*face.name, &face.equation));
        for (name, equation) in references.chain(faces) {
            let own = feature.datum(name);
            let locus = equation.eval(&feature.pose.values).moved(&feature.pose.frame);
            let parallel =
                |direction: Vec3| locus.direction.cross(direction).length() < tolerance::SOLVED;
            let alike = |node: &&(Datum, _, _)| {
                feature.locus(&node.0.element).is_ok_and(|other| {
                    other.is_plane() == locus.is_plane() && parallel(other.direction)
                })
            };
            let measured = |position: &&Position| {
                placer
                    .measuring_direction(position)
                    .is_ok_and(|datum| parallel(datum.0) == locus.is_plane())
            };
            let uses = |equation: &Equation| {
                (0..class.params.len()).filter(|&i| equation.uses(i)).collect::<Vec<_>>()
            };
            let (parent, mut by) = match nodes.iter().find(alike) {
                _ if nodes.iter().any(|node| node.0 == own) => continue,
                Some(sibling) => (
                    Some(sibling.0.clone()),
                    feature.trace.element(&sibling.0.element).map(uses).unwrap_or_default(),
                ),
                None => {
                    let positions: Vec<_> =
                        feature.placement.positions.iter().filter(measured).collect();
                    (
                        positions.first().map(|position| position.datum.clone()),
                        positions.iter().map(|position| position.param).collect(),
                    )
                }
            };
            by.extend(uses(equation));
            by.sort_unstable();
            by.dedup();
            nodes.push((
                own,
                parent,
                by.iter()
                    .map(|&param| &class.params[param].name[..])
                    .collect::<Vec<_>>()
                    .join(", "),
            ));
        }
        nodes
    }

    /// Another datum for a position, among the faces that pass a test, with the distance from it
    /// that leaves the feature where it is. One that measures the same way comes first.
    pub fn other_datum(
        &self,
        feature: &Feature,
        position: &Position,
        usable: &dyn Fn(&Datum) -> bool,
    ) -> Option<(Datum, f64)> {
        let placer = Placer { model: self, feature };
        let needing = self.downstream([feature.id]);
        let direction = placer.measuring_direction(position).ok()?.0;
        let datum_planes = || {
            self.features()
                .filter(|other| !needing.contains(&other.id))
                .flat_map(|other| Self::datum_planes(other, &[]))
        };
        let along = |sense: f64| {
            datum_planes().find(|(datum, inward)| {
                inward.distance(direction * sense) < tolerance::SOLVED && usable(datum)
            })
        };
        let (datum, _) = along(1.0).or_else(|| along(-1.0))?;
        let distance = placer
            .measure(&Position { datum: datum.clone(), side: None, ..position.clone() })
            .ok()?;
        Some((datum, distance))
    }
}
