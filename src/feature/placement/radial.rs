//! Features that stand on a cylinder, though their class stands on a plane.
//!
//! ```text
//!        |   |        The feature is placed on the plane that touches the cylinder at `angle`, with
//!     ---+-o-+---     its x along the axis. So its depth or height counts from `o`. A boss would only
//!      .-'   '-.      touch the shaft there: it is built longer, and the cylinder is cut from it.
//! ```

use std::rc::Rc;
use std::sync::Arc;

use super::limits::SUNK_BEYOND;
use crate::cells::{Body, Nature, Operation, Part, Shape};
use crate::feature::class::ParamKind;
use crate::feature::formula::Unary;
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Datum, Feature, Model};
use crate::feature::rounding::tidy;
use crate::feature::violation::{Kind, Refusal};
use crate::geometry::{Frame, Vec3, tolerance};

/// The cylinder that a feature is on.
#[derive(Clone, Copy)]
pub struct RoundSupport<'a> {
    pub datum: &'a Datum,
    /// Its z is the axis, and its x is where angles start.
    pub frame: Frame,
    /// Facing away from material.
    pub surface: Locus,
    /// From the axis towards the feature.
    pub radial: Vec3,
}

impl Feature {
    /// The frame from which angles about one of its round faces are measured.
    pub fn frame_about(&self, face: &Locus) -> Frame {
        let own = self.pose.frame;
        let axis = if face.direction.dot(own.z) < -tolerance::ANGLE {
            -face.direction
        } else {
            face.direction
        };
        let is_along_x = own.x.dot(axis).abs() > 1.0 - tolerance::FILE_ANGLE;
        Frame::new(face.point, axis, if is_along_x { own.y } else { own.x })
    }

    /// Its angle about the cylinder that it is on: its turn, if its class has one.
    pub fn angle_about_support(&self) -> f64 {
        let turn = self.class.of_kind(ParamKind::Turn).next();
        turn.map_or(self.placement.angle, |turn| self.pose.values[turn])
    }

    /// Whether some choice of its class has a round face for `on`.
    fn can_be_round(&self, element: &str) -> bool {
        self.class.params.iter().enumerate().any(|(index, param)| {
            let ParamKind::Choice(words) = &param.kind else { return false };
            param.derived
                && (0..words.len()).any(|word| {
                    let mut values = self.pose.values.clone();
                    values[index] = word as f64;
                    let trace = self.class.open_trace(&values);
                    trace.is_ok_and(|own| {
                        own.element(element).is_some_and(|e| e.kind != LocusKind::Plane)
                    })
                })
        })
    }
}

impl Model {
    /// The cylinder that a feature's flat face is `on`, if it is on one.
    pub fn round_support<'a>(&self, feature: &'a Feature) -> Option<RoundSupport<'a>> {
        let attached = feature.placement.attached.first().filter(|own| own.slot == 0)?;
        let slot = Some(&feature.class.attachments[0]).filter(|slot| slot.name == "on")?;
        let ([element], [datum]) = (&slot.elements[..], &attached.datums[..]) else { return None };
        let owner = self.get(datum.feature)?;
        let surface =
            owner.facing(&datum.element).ok().filter(|own| own.kind == LocusKind::Cylinder)?;
        if feature.trace.element(element)?.kind != LocusKind::Plane || feature.can_be_round(element)
        {
            return None;
        }
        let frame = owner.frame_about(&surface);
        let [cos, sin] = [Unary::Cos, Unary::Sin].map(|f| f.apply(feature.angle_about_support()));
        Some(RoundSupport { datum, frame, surface, radial: frame.x * cos + frame.y * sin })
    }

    /// Gives a feature on a cylinder the angle at which its pose stands.
    pub fn measure_angle(&self, feature: &mut Feature) {
        let Some(support) = self.round_support(feature) else { return };
        let now = feature.pose.frame.z * if support.surface.hollow { -1.0 } else { 1.0 };
        let change = support.radial.cross(now).dot(support.frame.z).atan2(support.radial.dot(now));
        let angle = tidy(feature.angle_about_support() + change.to_degrees());
        match feature.class.clone().of_kind(ParamKind::Turn).next() {
            _ if change.abs() < tolerance::ANGLE => {}
            Some(turn) => feature.pose.values[turn] = angle,
            None => feature.placement.angle = angle,
        }
    }
}

impl RoundSupport<'_> {
    /// The plane that touches the cylinder at the feature, facing away from material.
    pub fn plane(&self) -> Locus {
        let normal = if self.surface.hollow { -self.radial } else { self.radial };
        Locus::new(
            LocusKind::Plane,
            self.frame.origin + self.radial * self.surface.sizes[0],
            normal,
        )
    }

    /// The face of a feature that lies in that plane.
    pub fn foot(&self, feature: &Feature) -> Option<usize> {
        let plane = self.plane();
        let own = if feature.nature == Nature::Additive { plane.flipped() } else { plane };
        feature.trace.faces.iter().position(|face| {
            face.equation.eval(&feature.pose.values).moved(&feature.pose.frame).meets(&own)
        })
    }

    /// Whether the feature lies outside the cylinder, as a boss on a shaft or a cut in a bore does.
    pub fn is_outside(&self, feature: &Feature) -> bool {
        self.surface.hollow != (feature.nature == Nature::Additive)
    }

    /// How far a face must move towards the axis for all of it to be inside the cylinder.
    pub fn sag(&self, feature: &Feature, foot: usize) -> f64 {
        let radius = self.surface.sizes[0];
        let across = self.frame.z.cross(self.radial);
        let ends = feature.form.extent(foot, across).map(|end| end - self.frame.origin.dot(across));
        let half = ends[0].abs().max(ends[1].abs()).min(radius);
        (SUNK_BEYOND * (radius - (radius * radius - half * half).sqrt())).min(radius)
    }

    /// Ends a feature's shape at the cylinder, where a cut into a shaft needs no end.
    pub fn end(&self, feature: &mut Feature, foot: usize) -> Result<(), Refusal> {
        let operation = match (self.is_outside(feature), feature.nature) {
            (true, _) => Operation::Cut,
            (false, Nature::Additive) => Operation::Keep,
            (false, Nature::Subtractive) => return Ok(()),
        };
        let surface = self.surface.surface();
        let body = surface.and_then(|own| Body::beside(&own, feature.bounds().surroundings()));
        let body = body.ok_or_else(|| Refusal::new(Kind::Geometry, "its cylinder is too large"))?;
        let cylinder = Part { faces: vec![foot as u32; body.source_count()], body, operation };
        let parts = [feature.form.shape.parts(), &[cylinder]].concat();
        Rc::make_mut(&mut feature.form).shape = Arc::new(Shape::new(parts));
        Ok(())
    }
}
