//! Areas, volumes and centroids, by integrating along the exact edges.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg};
use std::sync::Arc;

use super::quadrature::{EIGHT, FOUR, TWO, gauss};
use super::trim::Trim;
use super::{Coedge, Edge, Face, Shell};
use crate::geometry::limits::COUNT_SLACK;
use crate::geometry::{Bounds, Curve, Frame, Surface, Vec2, Vec3};

/// What a face adds to a solid's measures. By the divergence theorem, the shares of the faces
/// round a solid add up to the solid's own, if their fronts are its outside.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mass {
    pub area: f64,
    pub volume: f64,
    /// The first moment of the area about the origin.
    pub area_moment: Vec3,
    /// The first moment of the volume about the origin.
    pub moment: Vec3,
}

impl Mass {
    /// The centre of the volume, which has a meaning for a closed set of faces.
    pub fn centroid(&self) -> Vec3 {
        if self.volume == 0.0 { self.area_centroid() } else { self.moment / self.volume }
    }

    /// The centre of the area.
    pub fn area_centroid(&self) -> Vec3 {
        if self.area == 0.0 { Vec3::ZERO } else { self.area_moment / self.area }
    }

    /// The share of a flat patch at `point`, whose normal has the length of its signed `area`.
    fn of_patch(point: Vec3, normal: Vec3, area: f64) -> Self {
        let cone = point.dot(normal);
        Self { area, volume: cone / 3.0, area_moment: point * area, moment: point * (cone / 4.0) }
    }
}

impl Add for Mass {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            volume: self.volume + other.volume,
            area_moment: self.area_moment + other.area_moment,
            moment: self.moment + other.moment,
        }
    }
}

impl AddAssign for Mass {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The share of the same face with its front and back exchanged: the area stays as it is.
impl Neg for Mass {
    type Output = Self;

    fn neg(self) -> Self {
        Self { volume: -self.volume, moment: -self.moment, ..self }
    }
}

impl Sum for Mass {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        shares.fold(Self::default(), Add::add)
    }
}

impl Shell {
    pub fn face_mass(&self, face: usize) -> Mass {
        self.faces[face].mass(&self.edges)
    }

    /// The measures of a closed shell.
    pub fn mass(&self) -> Mass {
        // Measuring from the middle keeps cracks and rounding from growing with the distance to
        // the origin.
        let bounds = Bounds::of(self.vertices.iter().map(|vertex| vertex.point));
        let middle = if bounds.is_empty() { Vec3::ZERO } else { bounds.centre() };
        let mut mass: Mass =
            self.faces.iter().map(|face| face.mass_about(&self.edges, middle)).sum();
        mass.area_moment += middle * mass.area;
        mass.moment += middle * mass.volume;
        mass
    }
}

impl Edge {
    pub fn length(&self) -> f64 {
        let mut length = 0.0;
        for span in self.curve.breaks(self.range).windows(2) {
            gauss(EIGHT, [span[0], span[1]], 1.0, |t, weight| {
                length += self.curve.derivatives(t)[1].length() * weight
            });
        }
        length
    }
}

impl Face {
    pub fn mass(&self, edges: &[Edge]) -> Mass {
        self.mass_about(edges, Vec3::ZERO)
    }

    /// The face's share with `origin` in the place of the world's origin.
    pub fn mass_about(&self, edges: &[Edge], origin: Vec3) -> Mass {
        let natural = match &self.surface {
            Surface::Plane { frame } => self.flat_mass(frame, edges, origin),
            // Strips are cheapest across the fewer knots.
            Surface::Freeform(nurbs) if nurbs.v.count() > nurbs.u.count() => {
                let surface = Surface::Freeform(Arc::new(nurbs.transposed()));
                let turned = Self { surface, reversed: !self.reversed, loops: self.loops.clone() };
                return turned.mass_about(edges, origin);
            }
            _ => curved_mass(&Trim::clear_of_poles(self, edges), edges, origin),
        };
        if self.reversed { -natural } else { natural }
    }

    fn flat_mass(&self, frame: &Frame, edges: &[Edge], origin: Vec3) -> Mass {
        let mut mass = Mass::default();
        let height = (frame.origin - origin).dot(frame.z);
        for coedges in &self.loops {
            let (area, moment) = enclosed(frame, edges, coedges);
            mass.area += area;
            mass.area_moment += (frame.origin - origin) * area + frame.vector(moment.extend(0.0));
        }
        let side = if self.reversed { -1.0 } else { 1.0 };
        let area = mass.area * side;
        let area_moment = mass.area_moment * side;
        Mass { area, volume: area * height / 3.0, area_moment, moment: area_moment * height / 4.0 }
    }
}

/// The area that a loop encloses anticlockwise in the plane of `frame`, and its moment there.
pub(super) fn enclosed(frame: &Frame, edges: &[Edge], coedges: &[Coedge]) -> (f64, Vec2) {
    let Some(first) = coedges.first() else { return (0.0, Vec2::ZERO) };
    let start = edges[first.edge].curve.point(first.range(edges)[0]);
    let flat = |vector: Vec3| Vec2::new(vector.dot(frame.x), vector.dot(frame.y));
    let mut area = 0.0;
    let mut moment = Vec2::ZERO;
    let mut cursor = Vec2::ZERO;
    let mut add = |share: f64, centre: Vec2| {
        area += share;
        moment += centre * share;
    };
    for coedge in coedges {
        let edge = &edges[coedge.edge];
        let [from, to] = coedge.range(edges);
        let [a, b] = [from, to].map(|t| flat(edge.curve.point(t) - start));
        add(cursor.perp_dot(a) / 2.0, (cursor + a) / 3.0);
        cursor = b;
        if let Curve::Spline(_) = edge.curve {
            let sign = if coedge.forward { 0.5 } else { -0.5 };
            for span in edge.curve.breaks(edge.range).windows(2) {
                gauss(EIGHT, [span[0], span[1]], 1.0, |t, weight| {
                    let [point, tangent] = edge.curve.derivatives(t);
                    let at = flat(point - start);
                    add(at.perp_dot(flat(tangent)) * weight * sign, at * (2.0 / 3.0));
                });
            }
            continue;
        }
        add(a.perp_dot(b) / 2.0, (a + b) / 3.0);
        if let Some([centre, x, y]) = edge.curve.conic() {
            // The segment between the chord and the arc.
            let x = flat(x);
            let y = flat(y);
            let sweep = to - from;
            let unit = (sweep - sweep.sin()) / 2.0;
            if unit != 0.0 {
                let towards = Vec2::from_angle(from.midpoint(to));
                let reach = 2.0 / 3.0 * (sweep / 2.0).sin().powi(3) / unit;
                let centre = flat(centre - start) + (x * towards.x + y * towards.y) * reach;
                add(x.perp_dot(y) * unit, centre);
            }
        }
    }
    (area, moment + flat(start - frame.origin) * area)
}

/// Sums strips that run in v, from a datum to each node of the boundary.
fn curved_mass(trim: &Trim, edges: &[Edge], origin: Vec3) -> Mass {
    let chart = &trim.chart;
    let datum = trim.datum();
    let stride = chart.stride().y;
    let mut knots = Vec::new();
    if let Surface::Freeform(nurbs) = &chart.surface {
        let laps = chart.periods[1].map_or(vec![0.0], |p| vec![-2.0 * p, -p, 0.0, p, 2.0 * p]);
        let inner = nurbs.v.spans().map(|span| span[0]).collect::<Vec<_>>();
        knots.extend(laps.iter().flat_map(|lap| inner.iter().map(move |knot| knot + lap)));
    }
    let rule = match chart.surface {
        Surface::Freeform(_) => FOUR,
        _ if stride.is_finite() => EIGHT,
        _ => TWO,
    };
    let mut mass = Mass::default();
    trim.integrate(edges, &mut |uv, width| {
        let (mut from, to, width) =
            if uv.y < datum { (uv.y, datum, -width) } else { (datum, uv.y, width) };
        let inner = &knots[knots.partition_point(|&knot| knot <= from)..];
        for &end in inner.iter().take_while(|&&knot| knot < to).chain([&to]) {
            if end > from {
                gauss(rule, [from, end], (end - from) / stride - COUNT_SLACK, |v, height| {
                    let [point, du, dv] = chart.derivatives(uv.with_y(v));
                    let normal = du.cross(dv);
                    let weight = width * height;
                    mass +=
                        Mass::of_patch(point - origin, normal * weight, normal.length() * weight);
                });
            }
            from = end;
        }
    });
    mass
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::super::fixtures::{self, ASKEW};
    use super::*;

    #[test]
    fn volumes_areas_and_centroids_follow_from_arithmetic() {
        for solid in fixtures::solids() {
            let shell = solid.shell.moved(&ASKEW);
            let shares: Mass = (0..shell.faces.len()).map(|face| shell.face_mass(face)).sum();
            for mass in [solid.shell.mass(), shell.mass(), shares] {
                assert!(
                    (mass.volume / solid.volume - 1.0).abs() < 1e-11,
                    "{} {mass:?}",
                    solid.name
                );
            }
        }
        let dome = fixtures::dome(Frame::along(Vec3::ZERO, Vec3::X)).mass();
        assert!((dome.area - 3.0 * PI * 4.0).abs() < 1e-11);
        assert!(dome.centroid().distance(Vec3::Z * 0.75) < 1e-11);
        let bend = fixtures::bend(PI).mass();
        assert!((bend.centroid().y - (2.0 * 5.0 + 1.0 / (2.0 * 5.0)) / PI).abs() < 1e-11);
    }
}
