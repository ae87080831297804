//! Primitives described by arithmetic alone, to judge the kernel by.

use std::f64::consts::PI;

use super::*;
use crate::geometry::Surface;
use crate::geometry::intersect::SplinePatch;

#[derive(Clone, Copy, Debug)]
pub enum PrimitiveForm {
    Block {
        half: Vec3,
    },
    /// A rod if the radii are equal.
    Cone {
        radii: [f64; 2],
        height: f64,
    },
    Ball {
        radius: f64,
    },
    Ring {
        major: f64,
        minor: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    pub form: PrimitiveForm,
    pub frame: Frame,
}

impl Primitive {
    pub fn body(&self) -> Body {
        let bench = Bench(self.frame);
        match self.form {
            PrimitiveForm::Block { half } => bench.cuboid((-half).into(), (2.0 * half).into()),
            PrimitiveForm::Cone { radii, height } => {
                bench.cone([0.0, 0.0, -height / 2.0], Vec3::Z, radii, height)
            }
            PrimitiveForm::Ball { radius } => bench.ball([0.0; 3], radius),
            PrimitiveForm::Ring { major, minor } => bench.ring([0.0; 3], Vec3::Z, major, minor),
        }
    }

    /// The same, with its cylinder, cone or torus written as a rational B-spline.
    pub fn freeform_body(&self) -> Body {
        let body = self.body();
        let mut shell = body.shell().clone();
        for face in &mut shell.faces {
            if let Some(patch) = SplinePatch::of(&face.surface, &body.bounds()) {
                face.surface = Surface::Freeform(patch.nurbs.into());
            }
        }
        Body::solid(shell.into())
    }

    pub fn volume(&self) -> f64 {
        match self.form {
            PrimitiveForm::Block { half } => 8.0 * half.element_product(),
            PrimitiveForm::Cone { radii: [a, b], height } => {
                PI * height * (a * a + a * b + b * b) / 3.0
            }
            PrimitiveForm::Ball { radius } => 4.0 / 3.0 * PI * radius.powi(3),
            PrimitiveForm::Ring { major, minor } => 2.0 * PI * PI * major * minor * minor,
        }
    }

    /// FaceCoedge its least width.
    pub fn thickness(&self) -> f64 {
        match self.form {
            PrimitiveForm::Block { half } => half.min_element(),
            PrimitiveForm::Cone { radii, height } => radii[0].max(radii[1]).min(height / 2.0),
            PrimitiveForm::Ball { radius } | PrimitiveForm::Ring { minor: radius, .. } => radius,
        }
    }

    /// Negative inside, and never further from zero than the point is from the boundary.
    pub fn level(&self, point: Vec3) -> f64 {
        let local = self.frame.local_point(point);
        let from_axis = local.truncate().length();
        match self.form {
            PrimitiveForm::Block { half } => (local.abs() - half).max_element(),
            PrimitiveForm::Cone { radii: [a, b], height } => {
                let slope = (b - a) / height;
                let side = (from_axis - a.midpoint(b) - slope * local.z) / slope.hypot(1.0);
                side.max(local.z.abs() - height / 2.0)
            }
            PrimitiveForm::Ball { radius } => local.length() - radius,
            PrimitiveForm::Ring { major, minor } => (from_axis - major).hypot(local.z) - minor,
        }
    }

    /// A point of its main face and the outward normal there, given two shares.
    pub fn surface(&self, [u, v]: [f64; 2]) -> (Vec3, Vec3) {
        let out = Vec2::from_angle(TAU * u).extend(0.0);
        let tilted = |angle: f64| out * angle.cos() + Vec3::Z * angle.sin();
        let (point, normal) = match self.form {
            PrimitiveForm::Block { half } => {
                (half * Vec3::new(2.0 * u - 1.0, 2.0 * v - 1.0, 1.0), Vec3::Z)
            }
            PrimitiveForm::Cone { radii: [a, b], height } => {
                let point = out * (a + (b - a) * v) + Vec3::Z * (v - 0.5) * height;
                (point, tilted((a - b).atan2(height)))
            }
            PrimitiveForm::Ball { radius } => {
                (tilted(PI * (v - 0.5)) * radius, tilted(PI * (v - 0.5)))
            }
            PrimitiveForm::Ring { major, minor } => {
                (out * major + tilted(TAU * v) * minor, tilted(TAU * v))
            }
        };
        (self.frame.point(point), self.frame.vector(normal))
    }
}
