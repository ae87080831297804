//! `mm.measure`.

use mlua::{Lua, Table, Value};

use super::analysis::{BrepEdgeRef, BrepFaceRef};
use super::model::FaceRef;
use crate::brep::measure::{Guide, Measurable, Separation};
use crate::feature::{LocusKind, number};
use crate::geometry::Vec3;
use crate::script::binding::arguments::{Take, describe, vector};
use crate::script::binding::{Api, Object, shown_as};
use crate::script::runtime::errors::{Failure, Result};

/// One result: its field in Lua, its words, and its value.
pub struct Reading {
    pub field: &'static str,
    pub words: String,
    pub value: f64,
}

impl Reading {
    /// The value to a tenth of a micrometre, with its unit.
    pub fn text(&self) -> String {
        let unit = match self.field {
            "angle" => "°",
            "area" => " mm²",
            _ => " mm",
        };
        format!("{}{unit}", number((self.value * 1e4).round() / 1e4))
    }
}

/// The sizes of one thing, or how two lie to each other.
#[derive(Default)]
pub struct Measurement {
    pub readings: Vec<Reading>,
    pub separation: Option<Separation>,
}

impl Measurement {
    fn note(&mut self, field: &'static str, words: &str, value: Option<f64>) {
        self.readings.extend(value.map(|value| Reading { field, words: words.into(), value }));
    }

    pub fn of(first: &Measurable, second: Option<&Measurable>) -> Self {
        let mut all = Self::default();
        let Some(second) = second else {
            all.note("area", "area", first.area());
            all.note("length", "length", first.length());
            all.note("diameter", "diameter", first.radius().map(|radius| 2.0 * radius));
            all.note("radius", "radius", first.radius());
            return all;
        };
        let separation = Separation::of(first, second);
        all.note("distance", "least distance", Some(separation.least.length()));
        if let Some((gap, [from, to])) = &separation.offset {
            all.note("offset", &format!("{from} to {to}"), Some(gap.length()));
        }
        all.note("angle", "angle", separation.angle);
        Self { separation: Some(separation), ..all }
    }

    pub fn table(&self, lua: &Lua) -> Result<Table> {
        let table = lua.create_table()?;
        let mut lines = Vec::new();
        for reading in &self.readings {
            table.set(reading.field, reading.value)?;
            lines.push(format!("{}: {}", reading.words, reading.text()));
        }
        if let Some(separation) = &self.separation {
            table.set("from", vector(separation.least.0[0]))?;
            table.set("to", vector(separation.least.0[1]))?;
        }
        shown_as(lua, table, lines.join("\n"))
    }
}

fn named_face(lua: &Lua, face: &FaceRef) -> Result<Measurable> {
    if face.feature.feature()?.form.face(&face.element).is_none() {
        let locus = face.locus()?;
        return Ok(Measurable::Reference(match locus.kind {
            LocusKind::Plane => Guide::Plane(locus.point, locus.direction),
            LocusKind::Axis => Guide::Axis(locus.point, locus.direction),
            _ => Guide::Point(locus.point),
        }));
    }
    let (brep, faces) = face.on_solid()?;
    if faces.is_empty() {
        let message = format!("{} is not on the boundary of the part", face.show(lua)?);
        return Err(Failure::wrong(message, "measure a face that can be seen"));
    }
    Ok(Measurable::Faces(brep, faces))
}

fn named_edge(lua: &Lua, first: &FaceRef, second: &FaceRef) -> Result<Measurable> {
    let (brep, own) = first.on_solid()?;
    let (other, theirs) = second.on_solid()?;
    let mut edges = Vec::new();
    if std::sync::Arc::ptr_eq(&brep, &other) {
        for &face in &own {
            theirs.iter().for_each(|&beside| edges.extend(brep.edges_between(face, beside)));
        }
    }
    if edges.is_empty() {
        let message =
            format!("{} and {} have no edge in common", first.show(lua)?, second.show(lua)?);
        let advice = "an edge is two faces of one view that meet; to measure between two faces, leave out the braces";
        return Err(Failure::wrong(message, advice));
    }
    Ok(Measurable::Edges(brep, edges))
}

fn measurable(lua: &Lua, value: &Value) -> Result<Measurable> {
    if let Some(face) = FaceRef::take(value) {
        named_face(lua, &face)
    } else if let Some([first, second]) = Vec::<FaceRef>::take(value).as_deref() {
        named_edge(lua, first, second)
    } else if let Some(BrepFaceRef(brep, face)) = BrepFaceRef::take(value) {
        Ok(Measurable::Faces(brep, vec![face]))
    } else if let Some(BrepEdgeRef(brep, edge)) = BrepEdgeRef::take(value) {
        Ok(Measurable::Edges(brep, vec![edge]))
    } else if let Some(point) = Vec3::take(value).filter(|point| point.is_finite()) {
        Ok(Measurable::Reference(Guide::Point(point)))
    } else {
        Err(Failure::wrong(
            format!("cannot measure {}", describe(value)),
            "give a face, an edge as { face, face }, a reference element or a point",
        ))
    }
}

pub(in crate::script) fn install(api: &Api) -> Result<()> {
    api.record(
        "Measurement",
        "The sizes of one face or edge, or how two things lie to each other.",
        &[
            ("area?: number", "Of a face."),
            ("length?: number", "Of an edge."),
            ("radius?: number", "Of a circle, a cylinder, a sphere or a torus's tube."),
            ("diameter?: number", "Twice that."),
            ("distance?: number", "The least distance between the two, as they are trimmed."),
            ("from?: number[]", "Where that starts, on the first."),
            ("to?: number[]", "Where it ends, on the second."),
            (
                "offset?: number",
                "The distance between their planes, lines, axes or centres, taken without ends. There is none to a plane that is not parallel.",
            ),
            ("angle?: number", "Between their planes, lines or axes, from 0 to 90."),
        ],
    );
    api.function(
        "measure(first: Face|Face[]|BrepFace|BrepEdge|number[], second?: Face|Face[]|BrepFace|BrepEdge|number[]): Measurement",
        "Measures a face or an edge, or between two faces, edges, reference elements or points. `{ face, face }` is the edge where they meet.",
        |lua, (first, second): (Value, Option<Value>)| {
            let second = second.map(|second| measurable(lua, &second)).transpose()?;
            let measurement = Measurement::of(&measurable(lua, &first)?, second.as_ref());
            if measurement.readings.is_empty() {
                let message = "a point or a reference element has no size";
                return Err(Failure::wrong(message, "give a second thing to measure to"));
            }
            measurement.table(lua)
        },
    )
}
