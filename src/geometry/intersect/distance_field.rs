//! A surface as a field of signed distance.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::limits::{BEND_STEP, FREEFORM_BEND_STEP, SMALLEST_RADIUS};
use super::tiles::TileIndex;
use crate::geometry::limits::DEGENERATE_NORMAL;
use crate::geometry::projection::Foot;
use crate::geometry::{Bounds, Frame, NurbsSurface, Surface, Vec2, Vec3};

/// A surface that is asked about many nearby points. A freeform one starts each search where the
/// last one ended, and beyond its rim continues along its tangent planes.
pub struct DistanceField<'a> {
    pub surface: &'a Surface,
    shared: Option<&'a OnceLock<TileIndex>>,
    own: OnceLock<Box<TileIndex>>,
    last: Mutex<Option<Box<Foot>>>,
}

impl<'a> DistanceField<'a> {
    /// A freeform surface keeps its tiles in `shared`, if that is given, for the next field.
    pub fn new(surface: &'a Surface, shared: Option<&'a OnceLock<TileIndex>>) -> Self {
        Self { surface, shared, own: OnceLock::new(), last: Mutex::new(None) }
    }

    pub fn is_freeform(&self) -> bool {
        matches!(self.surface, Surface::Freeform(_))
    }

    fn tiles(&self, nurbs: &NurbsSurface) -> &TileIndex {
        match self.shared {
            Some(shared) => shared.get_or_init(|| TileIndex::new(nurbs)),
            None => self.own.get_or_init(|| Box::new(TileIndex::new(nurbs))),
        }
    }

    fn foot(&self, nurbs: &NurbsSurface, point: Vec3) -> Foot {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let foot = self.tiles(nurbs).foot(nurbs, point, last.as_deref().copied());
        **last.get_or_insert_with(|| Box::new(foot)) = foot;
        foot
    }

    /// The signed distance and the natural normal.
    #[inline]
    pub fn at(&self, point: Vec3) -> (f64, Vec3) {
        let Surface::Freeform(nurbs) = self.surface else {
            return self.surface.distance_and_normal(point);
        };
        let Foot { uv, point: foot, tangents: [du, dv] } = self.foot(nurbs, point);
        let normal = du.cross(dv);
        let scale = du.length_squared().max(dv.length_squared());
        let normal = if normal.length() > DEGENERATE_NORMAL * scale {
            normal.normalize()
        } else {
            nurbs.normal(uv)
        };
        ((point - foot).dot(normal), normal)
    }

    /// The unsigned distance to the surface itself, with no continuation beyond a rim.
    pub fn gap(&self, point: Vec3) -> f64 {
        match self.surface {
            Surface::Freeform(nurbs) => self.foot(nurbs, point).point.distance(point),
            surface => surface.distance(point).abs(),
        }
    }

    /// Whether the gap is at most `reach`.
    pub fn within(&self, point: Vec3, reach: f64) -> bool {
        self.may_enter(&Bounds::of([point]).grown(reach)) && self.gap(point) <= reach
    }

    pub fn parameters(&self, point: Vec3) -> Vec2 {
        match self.surface {
            Surface::Freeform(nurbs) => self.foot(nurbs, point).uv,
            surface => surface.parameters(point),
        }
    }

    /// False only for a freeform surface that stays out of the box.
    pub fn may_enter(&self, place: &Bounds) -> bool {
        let Surface::Freeform(nurbs) = self.surface else { return true };
        self.tiles(nurbs).near(place).next().is_some()
    }

    /// The part of a box in which the surface may meet another; all of it unless this is freeform.
    pub fn meeting_place(&self, other: &DistanceField, place: Bounds, reach: f64) -> Bounds {
        let Surface::Freeform(nurbs) = self.surface else { return place };
        let tiles =
            self.tiles(nurbs).near(&place).map(|tile| tile.bounds.grown(reach).intersection(place));
        let met = tiles.filter(|tile| match other.surface {
            Surface::Freeform(_) => other.may_enter(tile),
            Surface::Plane { frame } => {
                other.gap(tile.centre()) <= tile.size().dot(frame.z.abs()) / 2.0
            }
            _ => other.gap(tile.centre()) <= tile.diagonal() / 2.0,
        });
        met.fold(Bounds::EMPTY, Bounds::union)
    }

    /// The length over which the normal turns by about a radian near `point`.
    pub fn radius(&self, point: Vec3) -> f64 {
        let from_axis = |frame: &Frame| (point - frame.origin).cross(frame.z).length();
        match self.surface {
            Surface::Plane { .. } => f64::INFINITY,
            Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => *radius,
            Surface::Cone { frame, half_angle } => {
                (from_axis(frame) / half_angle.cos()).max(SMALLEST_RADIUS)
            }
            Surface::Torus { frame, minor, .. } => minor.min(from_axis(frame).max(minor * 0.05)),
            Surface::Freeform(nurbs) => self.tiles(nurbs).radius,
        }
    }

    /// The same when leaving `point` along a unit tangent. Along a thin rod or tube it is far longer.
    pub fn radius_along(&self, point: Vec3, tangent: Vec3) -> f64 {
        let radius = self.radius(point);
        let (Surface::Cylinder { frame, .. }
        | Surface::Cone { frame, .. }
        | Surface::Torus { frame, .. }) = self.surface
        else {
            return radius;
        };
        let offset = point - frame.origin;
        let round = frame.z.cross(offset);
        let turning = tangent.dot(round.normalize_or_zero()).abs();
        let longer = match self.surface {
            Surface::Cone { .. } => (radius / turning).min(offset.length()),
            Surface::Torus { minor, .. } => {
                (minor / (1.0 - turning * turning).max(0.0).sqrt()).min(round.length())
            }
            _ => radius / turning,
        };
        longer.max(radius)
    }

    /// How fast the surface bends towards its natural side when leaving `point` along the unit
    /// tangent `direction`.
    pub fn bend(&self, point: Vec3, direction: Vec3) -> f64 {
        if matches!(self.surface, Surface::Plane { .. }) {
            return 0.0;
        }
        let step =
            self.radius(point) * if self.is_freeform() { FREEFORM_BEND_STEP } else { BEND_STEP };
        (self.at(point).1 - self.at(point + direction * step).1).dot(direction) / step
    }
}
