//! Finds the datums that put a new feature at a point of a face, from what its class declares.

use std::rc::Rc;

use crate::feature::{
    Attachment, Class, Datum, Feature, Field, Fields, Locus, LocusKind, Model, ParamKind, tidy,
};
use crate::geometry::{Frame, Vec3, parallel, perpendicular, tolerance};

/// An angle about a cylinder is rounded to this many degrees.
const DEGREES: f64 = 5.0;

/// A position or an angle, with what it is measured from.
pub struct MeasuredPosition {
    pub name: String,
    pub datum: Option<Datum>,
    pub value: f64,
}

#[derive(Default)]
pub struct Placed {
    pub attachments: Fields,
    pub dimensions: Vec<MeasuredPosition>,
}

/// A flat face that stands square to the picked one.
struct SideFace {
    datum: Datum,
    /// Its normal points out of its feature's shape, and positions are measured against that.
    locus: Locus,
    /// Away from material.
    facing: Vec3,
    /// That of its feature, as a datum: the lower, the likelier.
    rank: usize,
}

struct Placing<'a> {
    model: &'a Model,
    blank: Feature,
    owner: &'a Rc<Feature>,
    point: Vec3,
    step: f64,
}

fn rounded(value: f64, step: f64) -> f64 {
    tidy((value / step).round() * step)
}

impl Placing<'_> {
    /// The features to measure from, with their ranks. That of the picked face comes before the
    /// base, unless it has a profile, among whose many sides none stands out.
    fn references(&self) -> Vec<(usize, &Rc<Feature>)> {
        let rank = |feature: &Feature| match (feature.id == self.owner.id, feature.class.base) {
            (true, _) if feature.data.is_empty() => 0,
            (_, true) => 1,
            (true, _) => 2,
            _ => 3,
        };
        let present = self.model.features().filter(|feature| !feature.suppressed);
        let mut ranked = Vec::from_iter(present.map(|feature| (rank(feature), feature)));
        ranked.sort_by_key(|ranked| ranked.0);
        ranked
    }

    /// The flat faces whose normals pass a test.
    fn planes(&self, test: impl Fn(Vec3) -> bool) -> Vec<SideFace> {
        let mut found = Vec::new();
        for (rank, feature) in self.references() {
            let flat = feature.form.faces.iter().filter(|it| it.locus.is_plane());
            for face in flat.filter(|it| !it.role.is_open() && test(it.locus.direction)) {
                found.extend(feature.facing(&face.name).ok().map(|facing| SideFace {
                    datum: feature.datum(&face.name),
                    locus: face.locus,
                    facing: facing.direction,
                    rank,
                }));
            }
        }
        found
    }

    fn distance(&self, side: &SideFace) -> f64 {
        (side.locus.point - self.point).dot(side.locus.direction)
    }

    /// Of the likeliest feature's faces, the one from which positions grow with the coordinates, as
    /// they do from a block's left, front and bottom.
    fn datum_among<'s>(&self, sides: impl Iterator<Item = &'s SideFace>) -> Option<&'s SideFace> {
        let order = |side: &SideFace| side.locus.direction.dot(Vec3::new(4.0, 2.0, 1.0));
        sides.min_by(|a, b| {
            let nearer = self.distance(a).abs().total_cmp(&self.distance(b).abs());
            a.rank.cmp(&b.rank).then(order(a).total_cmp(&order(b))).then(nearer)
        })
    }

    fn measured_from(&self, param: usize, side: &SideFace) -> MeasuredPosition {
        MeasuredPosition {
            name: self.blank.class.params[param].name.clone(),
            datum: Some(side.datum.clone()),
            value: rounded(self.distance(side), self.step),
        }
    }

    /// Positions from the axis of the likeliest round feature that stands along `normal`.
    fn round_an_axis(&self, normal: Vec3) -> Option<(usize, Vec<MeasuredPosition>)> {
        let upright = |direction| parallel(direction, normal, tolerance::SOLVED);
        let (rank, feature, face) = self.references().into_iter().find_map(|(rank, feature)| {
            let mut faces = feature.form.faces.iter().filter(|_| upright(feature.pose.frame.z));
            let round = faces.find(|it| it.locus.kind.has_axis() && upright(it.locus.direction))?;
            Some((rank, feature, round))
        })?;
        let class = &self.blank.class;
        let directions = [feature.pose.frame.x, feature.pose.frame.y];
        let positions = class.of_kind(ParamKind::Position).zip(directions);
        let dimension = |(param, direction): (usize, Vec3)| MeasuredPosition {
            name: class.params[param].name.clone(),
            datum: Some(feature.datum(&face.name)),
            value: rounded((self.point - face.locus.point).dot(direction), self.step),
        };
        Some((rank, positions.map(dimension).collect()))
    }

    /// The direction, in the class's own axes, that the face under an attached element must have.
    fn wanted_facing(&self, element: &str) -> Option<Vec3> {
        let own = self.blank.trace.element(element)?.eval(&self.blank.pose.values);
        let against = self.blank.class.faces_against_support(self.blank.nature, element);
        own.is_plane().then_some(if against { -own.direction } else { own.direction })
    }

    /// The attachments to side faces for one way of turning the feature, and how far off they are.
    fn sides_for(
        &self,
        frame: &Frame,
        slots: &[&Attachment],
        sides: &[SideFace],
    ) -> Option<(f64, Fields)> {
        let mut total = 0.0;
        let mut fields = Vec::new();
        for slot in slots {
            let mut faces = Vec::new();
            for element in &slot.elements {
                let wanted = frame.vector(self.wanted_facing(element)?);
                let ahead = |side: &SideFace| (side.locus.point - self.point).dot(wanted);
                let suits = |side: &&SideFace| {
                    side.facing.distance(wanted) < tolerance::SOLVED && ahead(side) >= 0.0
                };
                let side = sides
                    .iter()
                    .filter(suits)
                    .min_by(|a, b| a.rank.cmp(&b.rank).then(ahead(a).total_cmp(&ahead(b))))?;
                total += ahead(side);
                faces.push(Field::Element(side.datum.clone()));
            }
            let field =
                if faces.len() == 1 { faces.remove(0) } else { Field::Table(faces, vec![]) };
            fields.push((slot.name.clone(), field));
        }
        Some((total, fields))
    }

    fn on_plane(&self, normal: Vec3) -> Option<Placed> {
        let class = &self.blank.class;
        let up = self.wanted_facing(&class.attachments[0].elements[0])?;
        let sides = self.planes(|direction| perpendicular(direction, normal, tolerance::SOLVED));
        let is_sideways = |element: &String| {
            self.blank.trace.face(element).is_some()
                && self
                    .wanted_facing(element)
                    .is_some_and(|it| perpendicular(it, up, tolerance::SOLVED))
        };
        let slots = class.attachments[1..].iter().filter(|it| it.elements.iter().all(is_sideways));
        let slots: Vec<_> = slots.collect();
        let mut placed = Placed::default();

        // A slot or a step runs out through the nearest sides. Anything else stands square to them.
        let turned = |x: Vec3| {
            Frame::new(Vec3::ZERO, normal, x).then(&Frame::new(Vec3::ZERO, up, Vec3::X).inverse())
        };
        let first = self.datum_among(sides.iter());
        let mut frame = first.map(|side| turned(-side.locus.direction));
        if !slots.is_empty() {
            let mut turns: Vec<Frame> = Vec::new();
            for x in sides.iter().flat_map(|side| [side.facing, normal.cross(side.facing)]) {
                let turn = turned(x);
                let is_new = turns.iter().all(|it| it.x.distance(turn.x) > tolerance::SOLVED);
                turns.extend(is_new.then_some(turn));
            }
            let ways =
                turns.iter().filter_map(|it| Some((it, self.sides_for(it, &slots, &sides)?)));
            let (best, (_, fields)) = ways.min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
            frame = Some(*best);
            placed.attachments = fields;
        }

        let positions: Vec<_> = class.of_kind(ParamKind::Position).collect();
        let datums = frame.and_then(|frame| {
            let datum = |axis: &Vec3| {
                let across =
                    |it: &&SideFace| parallel(it.locus.direction, *axis, tolerance::SOLVED);
                self.datum_among(sides.iter().filter(across))
            };
            [frame.x, frame.y].iter().take(positions.len()).map(datum).collect::<Option<Vec<_>>>()
        });
        let axis = self.round_an_axis(normal).filter(|_| slots.is_empty());
        placed.dimensions = match (datums, axis) {
            (Some(datums), axis)
                if axis.as_ref().is_none_or(|axis| datums.iter().all(|it| it.rank <= axis.0)) =>
            {
                let pairs = positions.iter().zip(datums);
                pairs.map(|(&param, side)| self.measured_from(param, side)).collect()
            }
            (_, Some((_, dimensions))) => dimensions,
            _ => return None,
        };
        Some(placed)
    }

    fn on_cylinder(&self, cylinder: &Locus) -> Placed {
        let class = &self.blank.class;
        let frame = self.owner.frame_about(cylinder);
        let ends = self.planes(|direction| parallel(direction, frame.z, tolerance::SOLVED));
        let along = class.of_kind(ParamKind::Position).next().zip(self.datum_among(ends.iter()));
        let mut dimensions = Vec::from_iter(along.map(|(it, end)| self.measured_from(it, end)));
        if self.wanted_facing(&class.attachments[0].elements[0]).is_some() {
            let local = frame.local_point(self.point);
            let turn = class.of_kind(ParamKind::Turn).next();
            dimensions.push(MeasuredPosition {
                name: turn.map_or("angle".into(), |turn| class.params[turn].name.clone()),
                datum: None,
                value: rounded(local.y.atan2(local.x).to_degrees(), DEGREES),
            });
        }
        Placed { attachments: Vec::new(), dimensions }
    }
}

/// The fields that put a feature of a class on a face, at a point whose positions are rounded to
/// `step`. There are none if the class does not stand on such a face, or lacks the sides that it needs.
pub fn place_at(
    model: &Model,
    class: &Rc<Class>,
    (face, point): (&Datum, Vec3),
    step: f64,
) -> Option<Placed> {
    let slot = class.attachments.first().filter(|slot| slot.name == "on")?;
    if class.base || class.params.iter().any(|param| param.is_data()) {
        return None;
    }
    let owner = model.get(face.feature)?;
    let placing =
        Placing { model, blank: Feature::blank(class, &class.name).ok()?, owner, point, step };
    let locus = owner.facing(&face.element).ok()?;
    let mut placed = match locus.kind {
        LocusKind::Plane => placing.on_plane(locus.direction)?,
        LocusKind::Cylinder => placing.on_cylinder(&locus),
        _ => return None,
    };
    placed.attachments.insert(0, (slot.name.clone(), Field::Element(face.clone())));
    Some(placed)
}
