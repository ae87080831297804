//! A representation's units, and the points, directions and frames that are given in them.

use std::f64::consts::PI;

use crate::exchange::step::reading::errors::Result;
use crate::exchange::step::reading::limits::DEGREE_ROUNDING;
use crate::exchange::step::reading::syntax::entity::{Entity, Value};
use crate::geometry::{Frame, Vec3, tolerance};

#[derive(Clone, Copy, Debug)]
pub struct Space {
    /// Millimetres in one unit of length; negative in a mirrored component.
    pub length: f64,
    /// Radians in one unit of angle.
    pub angle: f64,
    /// Whether the file names its unit of length.
    pub declared: bool,
    /// The distance within which the file counts two points as one, in its units of length; zero
    /// if it does not say.
    uncertainty: f64,
}

impl Space {
    pub const MILLIMETRES: Self =
        Self { length: 1.0, angle: 1.0, declared: false, uncertainty: 0.0 };

    /// The units of a representation.
    pub fn of(representation: &Entity) -> Result<Self> {
        let mut space = Self::MILLIMETRES;
        if representation.reference(2).is_none() {
            return Ok(space);
        }
        let context = representation.child(2)?;
        let assigned = context.part("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2);
        for unit in assigned.map_or(Ok(Vec::new()), |assigned| assigned.children(0))? {
            if is_unit(&unit, "LENGTH_UNIT", b"METRE") {
                space.length = size(&unit)?;
                space.declared = true;
            } else if is_unit(&unit, "PLANE_ANGLE_UNIT", b"RADIAN") {
                space.angle = size(&unit)?;
            }
        }
        if (space.angle * 180.0 / PI - 1.0).abs() < DEGREE_ROUNDING {
            space.angle = PI / 180.0;
        }
        space.uncertainty = uncertainty(&context) / space.length;
        Ok(space)
    }

    /// The space of a component that is magnified by `scale`, or mirrored if that is negative.
    pub fn scaled(self, scale: f64) -> Self {
        Self { length: self.length * scale, ..self }
    }

    /// The widest gap to close, in millimetres. A file's own uncertainty can only widen it, since
    /// many programs declare one far finer than they keep to.
    pub fn widest_gap(&self) -> f64 {
        (self.uncertainty * self.length.abs()).max(tolerance::SEWING)
    }

    pub fn point(&self, point: &Entity) -> Result<Vec3> {
        if !point.is("CARTESIAN_POINT") {
            return Err(point.error("stands where a CARTESIAN_POINT should"));
        }
        let position = coordinates(point)? * self.length;
        if position.abs().max_element() > tolerance::LARGEST_LENGTH.powi(2) {
            return Err(point.error("lies too far from the origin"));
        }
        Ok(position)
    }

    /// A length that must be positive, such as a radius.
    pub fn extent(&self, entity: &Entity, index: usize) -> Result<f64> {
        let extent = entity.number(index)? * self.length;
        if extent > 0.0 && extent < tolerance::LARGEST_LENGTH.powi(2) {
            return Ok(extent);
        }
        Err(entity.error(format!("has a radius of {extent} mm")))
    }

    /// The frame of an axis placement of any kind.
    pub fn frame(&self, placement: &Entity) -> Result<Frame> {
        let origin = self.point(&placement.child(1)?)?;
        let axis = |index, default| direction_or(placement, index, default);
        Ok(if placement.is("AXIS2_PLACEMENT_2D") {
            Frame::new(origin, Vec3::Z, axis(2, Vec3::X)?)
        } else {
            Frame::new(origin, axis(2, Vec3::Z)?, axis(3, Vec3::X)?)
        })
    }

    /// The frame and the scale of a placement or a transformation operator. A mirror is a turn
    /// with a negative scale, which takes every point through the origin.
    pub fn transformation(&self, operator: &Entity) -> Result<(Frame, f64)> {
        if !operator.is("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            return Ok((self.frame(operator)?, 1.0));
        }
        // Programs disagree on how many names come first.
        let first = operator.values().len().saturating_sub(5);
        let origin = self.point(&operator.child(first + 2)?)?;
        let axis = |index, default| direction_or(operator, first + index, default);
        let frame = Frame::new(origin, axis(4, Vec3::Z)?, axis(0, Vec3::X)?);
        let scale = operator.number(first + 3).unwrap_or(1.0);
        if !scale.is_normal() || scale < 0.0 {
            return Err(operator.error(format!("scales a component by {scale}")));
        }
        let mirrors = axis(1, frame.y)?.dot(frame.y) < 0.0;
        Ok(if mirrors { (Frame::new(origin, -frame.z, -frame.x), -scale) } else { (frame, scale) })
    }
}

fn coordinates(entity: &Entity) -> Result<Vec3> {
    let values = entity.list(usize::from(!entity.is_complex()))?;
    if !(2..=3).contains(&values.len()) {
        return Err(entity.error(format!("has {} coordinates", values.len())));
    }
    let at = |index: usize| values.get(index).map_or(Ok(0.0), |value| entity.number_in(value));
    Ok(Vec3::new(at(0)?, at(1)?, at(2)?))
}

pub fn direction(direction: &Entity) -> Result<Vec3> {
    coordinates(direction)?.try_normalize().ok_or_else(|| direction.error("has no length"))
}

fn direction_or(owner: &Entity, index: usize, default: Vec3) -> Result<Vec3> {
    match owner.value(index) {
        Value::Unset => Ok(default),
        value => Ok(coordinates(&owner.follow(value)?)?.normalize_or(default)),
    }
}

fn is_unit(unit: &Entity, kind: &str, si_name: &[u8]) -> bool {
    unit.is(kind) || unit.part("SI_UNIT", 1).is_some_and(|si| si.word(1) == si_name)
}

/// The largest uncertainty of length that a context declares, in millimetres. Each has a unit of
/// its own, and one that is faulty counts for nothing.
fn uncertainty(context: &Entity) -> f64 {
    let Some(assigned) = context.part("GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT", 2) else { return 0.0 };
    let mut largest = 0.0f64;
    for value in assigned.list(0).unwrap_or_default() {
        let Ok(measure) = assigned.follow(value) else { continue };
        let measure = measure.part("MEASURE_WITH_UNIT", 0).unwrap_or(measure);
        if let (Ok(number), Ok(unit)) = (measure.number(0), measure.child(1))
            && is_unit(&unit, "LENGTH_UNIT", b"METRE")
            && let Ok(size) = size(&unit)
        {
            largest = largest.max(number * size);
        }
    }
    largest
}

/// A unit in millimetres or radians.
fn size(unit: &Entity) -> Result<f64> {
    if let Some(si) = unit.part("SI_UNIT", 1) {
        const PREFIXES: [(&str, i32); 13] = [
            ("", 0),
            ("GIGA", 9),
            ("MEGA", 6),
            ("KILO", 3),
            ("HECTO", 2),
            ("DECA", 1),
            ("DECI", -1),
            ("CENTI", -2),
            ("MILLI", -3),
            ("MICRO", -6),
            ("NANO", -9),
            ("PICO", -12),
            ("FEMTO", -15),
        ];
        let prefix = PREFIXES.iter().find(|prefix| prefix.0.as_bytes() == si.word(0));
        let power = prefix.ok_or_else(|| si.error("has an unknown prefix"))?.1;
        return Ok(10f64.powi(if si.word(1) == b"METRE" { power + 3 } else { power }));
    }
    let converted = unit.part("CONVERSION_BASED_UNIT", 1);
    let measure = converted.ok_or_else(|| unit.error("is a unit of unknown size"))?.child(1)?;
    let measure = measure.part("MEASURE_WITH_UNIT", 0).unwrap_or(measure);
    let size = measure.number(0)? * size(&measure.child(1)?)?;
    if size.is_normal() && size > 0.0 { Ok(size) } else { Err(unit.error("is a unit of no size")) }
}
