//! The section of a blend, and where it stands at one point of an edge.
//!
//! The two faces at an edge enclose a *wedge*: of material at a convex edge, and of air at a concave
//! one. A blend takes the tip off that wedge, so a fillet is worked out exactly as a round is.
//!
//! ```text
//!   apex o-----o------ first face       The edge runs towards the reader. The blend's
//!        |  .´                          section is the apex and the two contacts.
//!        | /
//!        o     + centre of the ball
//!        |
//!   second face
//! ```

use glam::DMat3;

use super::limits::{CONVERGED, DIFFERENCE_STEP, NEWTON_STEPS, NOISE};
use crate::geometry::intersect::DistanceField;
use crate::geometry::{Profile, Surface, Vec3, tolerance};

#[derive(Clone, Debug, PartialEq)]
pub enum BlendSection {
    /// The arc of a ball that rolls on both faces.
    Ball { radius: f64 },
    /// A line between points of the two faces, at these distances from the edge.
    Bevel { distances: [f64; 2] },
    /// A line that leaves the first face at a distance from the edge, and at an angle in radians.
    Slope { distance: f64, angle: f64 },
    /// An author's own. Its x runs from the edge across the first face, and its y out of the material.
    Outline(Profile),
}

impl BlendSection {
    /// Whether it matters which of an edge's faces is the first.
    pub fn is_uneven(&self) -> bool {
        match self {
            Self::Ball { .. } => false,
            Self::Bevel { distances: [first, second] } => first != second,
            Self::Slope { .. } | Self::Outline(_) => true,
        }
    }
}

/// One of the two faces at an edge, without its bounds.
#[derive(Clone, Debug)]
pub struct Flank {
    pub surface: Surface,
    /// Whether the surface's natural side is inside the wedge.
    pub reversed: bool,
}

impl Flank {
    pub fn field(&self) -> FlankField<'_> {
        let sign = if self.reversed { -1.0 } else { 1.0 };
        FlankField { field: DistanceField::new(&self.surface, None), sign }
    }
}

pub struct FlankField<'a> {
    field: DistanceField<'a>,
    sign: f64,
}

impl FlankField<'_> {
    /// How far a point is outside the wedge, and the normal that points out of it.
    pub fn at(&self, point: Vec3) -> (f64, Vec3) {
        let (distance, normal) = match self.field.surface {
            // The field's own foot is good enough for a distance, but too rough for a normal.
            Surface::Freeform(nurbs) => {
                let uv = nurbs.parameters(point, Some(self.field.parameters(point)));
                let normal = nurbs.normal(uv);
                ((point - nurbs.derivatives(uv)[0]).dot(normal), normal)
            }
            _ => self.field.at(point),
        };
        (distance * self.sign, normal * self.sign)
    }
}

/// The section at one point of an edge.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub apex: Vec3,
    pub contacts: [Vec3; 2],
    /// Of a ball.
    pub centre: Option<Vec3>,
}

/// The point at which three functions vanish, given the value and the gradient of each.
pub fn newton(start: Vec3, functions: impl Fn(Vec3) -> [(f64, Vec3); 3]) -> Option<Vec3> {
    let mut point = start;
    let mut length = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let [a, b, c] = functions(point);
        let gradients = DMat3::from_cols(a.1, b.1, c.1).transpose();
        let step = gradients.try_inverse()? * Vec3::new(a.0, b.0, c.0);
        point -= step;
        length = step.length();
        if length <= CONVERGED || !length.is_finite() {
            break;
        }
    }
    (length <= NOISE).then_some(point)
}

/// The two faces at an edge.
pub struct Wedge<'a> {
    faces: [FlankField<'a>; 2],
    /// The two surfaces that make the edge, if a face has given way to another since it left them.
    edge: Option<[FlankField<'a>; 2]>,
}

impl<'a> Wedge<'a> {
    pub fn new(flanks: &'a [Flank; 2]) -> Self {
        Self { faces: flanks.each_ref().map(Flank::field), edge: None }
    }

    pub fn at_edge_of(self, flanks: &'a [Flank; 2]) -> Self {
        Self { edge: Some(flanks.each_ref().map(Flank::field)), ..self }
    }

    fn edge(&self) -> &[FlankField<'a>; 2] {
        self.edge.as_ref().unwrap_or(&self.faces)
    }

    pub fn normals(&self, point: Vec3) -> [Vec3; 2] {
        self.faces.each_ref().map(|flank| flank.at(point).1)
    }

    /// The way that the edge runs. Its length is the sine of the angle between the faces.
    pub fn tangent(&self, point: Vec3) -> Vec3 {
        let [first, second] = self.edge().each_ref().map(|flank| flank.at(point).1);
        second.cross(first)
    }

    /// The unit directions in which the faces leave the edge.
    pub fn across(&self, apex: Vec3) -> [Vec3; 2] {
        let [first, second] = self.normals(apex);
        let along = second.cross(first).normalize_or_zero();
        [along.cross(first), second.cross(along)]
    }

    /// The point of the edge in the plane through `near` with this normal.
    pub fn apex(&self, near: Vec3, normal: Vec3) -> Option<Vec3> {
        let [first, second] = self.edge();
        newton(near, |p| [first.at(p), second.at(p), ((p - near).dot(normal), normal)])
    }

    /// The section at a point of the edge, if there is room for it between the two surfaces.
    pub fn station(&self, section: &BlendSection, apex: Vec3) -> Option<Station> {
        let mut centre = None;
        let contacts = match *section {
            BlendSection::Ball { radius } => {
                let station = match self.trapped_ball(radius) {
                    Some(ball) => {
                        let contacts = self.normals(apex).map(|normal| ball + normal * radius);
                        Station { apex, contacts, centre: Some(ball) }
                    }
                    None => self.rolled(apex, self.ball(apex, radius)?, radius),
                };
                centre = station.centre;
                station.contacts
            }
            BlendSection::Bevel { distances: [first, second] } => {
                [self.set_back(0, apex, first)?, self.set_back(1, apex, second)?]
            }
            BlendSection::Slope { distance, angle } => {
                let first = self.set_back(0, apex, distance)?;
                [first, self.slope_end(apex, first, angle)?]
            }
            BlendSection::Outline(_) => return None,
        };
        let across = self.across(apex);
        let is_on_its_face = |side: usize| {
            (contacts[side] - apex).dot(across[side]) > 0.0
                && self.faces[side].at(contacts[side]).0.abs() <= tolerance::TRACED_FREEFORM
        };
        (is_on_its_face(0) && is_on_its_face(1)).then_some(Station { apex, contacts, centre })
    }

    /// The section of the ball with this centre.
    pub fn rolled(&self, apex: Vec3, centre: Vec3, radius: f64) -> Station {
        let contacts = self.normals(centre).map(|normal| centre + normal * radius);
        Station { apex, contacts, centre: Some(centre) }
    }

    /// The centre of a ball that fills two cylinders of its own radius, as at the mitre of two
    /// earlier rounds. It cannot roll, so the blend is its own surface.
    pub fn trapped_ball(&self, radius: f64) -> Option<Vec3> {
        let [first, second] = self.faces.each_ref().map(|face| match face.field.surface {
            Surface::Cylinder { frame, radius: own } if face.sign > 0.0 => {
                ((own - radius).abs() <= tolerance::LENGTH).then_some(frame)
            }
            _ => None,
        });
        let (first, second) = first.zip(second)?;
        let normal = first.z.cross(second.z);
        let offset = second.origin - first.origin;
        let along = offset.cross(second.z).dot(normal) / normal.length_squared();
        let axes_meet = offset.dot(normal.try_normalize()?).abs() <= tolerance::LENGTH;
        axes_meet.then(|| first.origin + first.z * along)
    }

    /// Where the centre of the ball would be, if the faces were their tangent planes at the apex.
    pub fn ball_between_planes(&self, apex: Vec3, radius: f64) -> Vec3 {
        let [first, second] = self.normals(apex);
        apex - (first + second) * (radius / (1.0 + first.dot(second)))
    }

    /// The centre of the ball in the plane through `near` with this normal.
    pub fn ball_in_plane(&self, near: Vec3, normal: Vec3, radius: f64) -> Option<Vec3> {
        newton(near, |centre| {
            let [first, second] = self.faces.each_ref().map(|flank| flank.at(centre));
            [
                (first.0 + radius, first.1),
                (second.0 + radius, second.1),
                ((centre - near).dot(normal), normal),
            ]
        })
    }

    /// The centre of the ball whose two contacts lie in one plane with the apex.
    fn ball(&self, apex: Vec3, radius: f64) -> Option<Vec3> {
        let lead = |centre: Vec3| (centre - apex).dot(self.tangent(centre).normalize_or_zero());
        newton(self.ball_between_planes(apex, radius), |centre| {
            let [first, second] = self.faces.each_ref().map(|flank| flank.at(centre));
            // The first two equations hold the centre on its path, so only the slope along that
            // path needs measuring.
            let along = second.1.cross(first.1).normalize_or_zero();
            let here = (centre - apex).dot(along);
            let step = DIFFERENCE_STEP * radius;
            let slope = (lead(centre + along * step) - here) / step;
            [(first.0 + radius, first.1), (second.0 + radius, second.1), (here, along * slope)]
        })
    }

    /// The point of one face that is `distance` from the apex, square to the edge.
    fn set_back(&self, side: usize, apex: Vec3, distance: f64) -> Option<Vec3> {
        let along = self.tangent(apex).try_normalize()?;
        newton(apex + self.across(apex)[side] * distance, |point| {
            let offset = point - apex;
            let from_apex = (offset.length() - distance, offset.normalize_or_zero());
            [self.faces[side].at(point), from_apex, (offset.dot(along), along)]
        })
    }

    /// Where a line that leaves the first face at `start` meets the second.
    fn slope_end(&self, apex: Vec3, start: Vec3, angle: f64) -> Option<Vec3> {
        let along = self.tangent(apex).try_normalize()?;
        let back = (apex - start).normalize();
        let way = back * angle.cos() + along.cross(back) * -angle.sin();
        let beside = along.cross(way);
        let end = newton(start + way * start.distance(apex), |point| {
            let offset = point - start;
            [self.faces[1].at(point), (offset.dot(beside), beside), (offset.dot(along), along)]
        })?;
        ((end - start).dot(way) > 0.0).then_some(end)
    }
}
