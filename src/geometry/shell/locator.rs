//! Which side of a solid a point is on, and what lies near a place or along a ray.

use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::limits::GRAZING_COSINE;
use super::pierce::{FlatPatches, pierce};
use super::trim::Trim;
use super::{Edge, Shell};
use crate::geometry::{Bounds, Bvh, Curve, Surface, Vec2, Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Inside,
    Outside,
    OnFace(usize),
    OnEdge(usize),
    OnVertex(usize),
}

/// An index of a shell. Each part of it is built when a question first needs it.
#[derive(Debug)]
pub struct Locator {
    shell: Arc<Shell>,
    face_boxes: OnceLock<Bvh>,
    edge_boxes: OnceLock<Bvh>,
    edge_faces: OnceLock<Vec<SmallVec<[usize; 2]>>>,
    regions: Vec<OnceLock<Box<FaceRegion>>>,
    splines: Vec<OnceLock<Box<SplineSpans>>>,
}

#[derive(Debug)]
struct FaceRegion {
    trim: Trim,
    patches: OnceLock<FlatPatches>,
}

/// A spline's breaks, and the boxes of the spans between them.
type SplineSpans = (Vec<f64>, Bvh);

/// Where a ray meets a face or its boundary.
#[derive(Clone, Copy)]
struct RayHit {
    distance: f64,
    face: usize,
    /// The cosine between the ray and the normal to the front.
    leaving: f64,
    on_edge: bool,
}

impl Locator {
    pub fn new(shell: Arc<Shell>) -> Self {
        Self {
            face_boxes: OnceLock::new(),
            edge_boxes: OnceLock::new(),
            edge_faces: OnceLock::new(),
            regions: shell.faces.iter().map(|_| OnceLock::new()).collect(),
            splines: shell.edges.iter().map(|_| OnceLock::new()).collect(),
            shell,
        }
    }

    pub fn shell(&self) -> &Arc<Shell> {
        &self.shell
    }

    /// A box round the shell that is never too small.
    pub fn bounds(&self) -> Bounds {
        self.face_boxes().bounds()
    }

    /// The faces whose boxes overlap or touch `place`, in no particular order.
    pub fn faces_near(&self, place: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        self.face_boxes().near(place)
    }

    /// The edges whose boxes, grown by their tolerances, overlap or touch `place`.
    pub fn edges_near(&self, place: &Bounds) -> impl Iterator<Item = usize> + use<'_> {
        let shell = &self.shell;
        let reach = |edge: &Edge| {
            let ends = edge.ends.map(|end| shell.vertices[end]);
            let ends = ends.iter().map(|end| Bounds::of([end.point]).grown(end.tolerance));
            ends.fold(edge.curve.bounds(edge.range).grown(edge.tolerance), Bounds::union)
        };
        self.edge_boxes.get_or_init(|| Bvh::new(shell.edges.iter().map(reach))).near(place)
    }

    /// The faces that use an edge, once for each use.
    pub fn faces_of(&self, edge: usize) -> &[usize] {
        let all = self.edge_faces.get_or_init(|| {
            let mut all = vec![SmallVec::new(); self.shell.edges.len()];
            for (index, face) in self.shell.faces.iter().enumerate() {
                face.coedges().for_each(|coedge| all[coedge.edge].push(index));
            }
            all
        });
        &all[edge]
    }

    /// The lowest and highest parameters of a face. An angle's range may run past π, and is a whole
    /// turn where the face goes all the way round.
    pub fn uv_bounds(&self, face: usize) -> [Vec2; 2] {
        self.region(face).trim.bounds(&self.shell.edges)
    }

    /// Whether parameters of a face's surface lie in the face. On the boundary either answer may come.
    pub fn contains(&self, face: usize, uv: Vec2) -> bool {
        self.region(face).trim.contains(&self.shell.edges, uv)
    }

    /// Whether a point is within `tolerance` of a face, its boundary included.
    pub fn on_face(&self, face: usize, point: Vec3, tolerance: f64) -> bool {
        self.on_interior(face, point, tolerance) || self.on_boundary(face, point, tolerance, 1.0)
    }

    /// Where a point lies in the closed shell. It is on a vertex or an edge when it is within
    /// `tolerance` of it, or within that vertex's or edge's own tolerance.
    pub fn locate(&self, point: Vec3, tolerance: f64) -> Location {
        let place = Bounds::of([point]).grown(tolerance);
        if !self.bounds().overlaps(&place) {
            return Location::Outside;
        }
        let mut on_edge = None;
        for index in self.edges_near(&place) {
            let edge = &self.shell.edges[index];
            for end in edge.ends {
                let vertex = self.shell.vertices[end];
                if vertex.point.distance(point) <= tolerance.max(vertex.tolerance) {
                    return Location::OnVertex(end);
                }
            }
            if on_edge.is_none() && self.near_edge(index, point, tolerance.max(edge.tolerance)) {
                on_edge = Some(Location::OnEdge(index));
            }
        }
        let on_face = || self.faces_near(&place).find(|&f| self.on_interior(f, point, tolerance));
        on_edge.or_else(|| on_face().map(Location::OnFace)).unwrap_or_else(|| self.side(point))
    }

    /// The distance to the first face that a ray meets, and that face. A face on which the ray
    /// starts does not count there.
    pub fn ray(&self, origin: Vec3, direction: Vec3) -> Option<(f64, usize)> {
        let hit =
            self.first_hit(origin, direction.try_normalize()?, 10.0 * tolerance::LENGTH, 1.0).0?;
        Some((hit.distance, hit.face))
    }

    /// Asks the first face along a ray which side it shows, and tries again where the ray grazes.
    pub fn side(&self, point: Vec3) -> Location {
        let mut votes = 0.0f64;
        for attempt in (0..16).map(f64::from) {
            let height = 2.0 * (0.81 + 0.618_034 * attempt).fract() - 1.0;
            let angle = 0.83 + 1.9 * attempt;
            let direction =
                (Vec2::from_angle(angle) * (1.0 - height * height).sqrt()).extend(height);
            let (hit, is_exact) = self.first_hit(point, direction, 0.0, 3.0);
            let leaving = hit.map_or(-1.0, |hit| hit.leaving);
            let grazes = hit.is_some_and(|hit| hit.on_edge) || leaving.abs() < GRAZING_COSINE;
            // A ray can miss a freeform face that it grazes, so such a ray needs a second.
            votes += if grazes {
                0.05 * leaving
            } else if is_exact {
                3.0f64.copysign(leaving)
            } else {
                leaving.signum()
            };
            if votes.abs() > 1.5 {
                break;
            }
        }
        if votes > 0.0 { Location::Inside } else { Location::Outside }
    }

    /// The nearest hit beyond `start`, and whether only analytic faces were in the way. Edges are
    /// `width` times as wide as their tolerances, so that no ray slips through a crack.
    fn first_hit(
        &self,
        origin: Vec3,
        direction: Vec3,
        start: f64,
        width: f64,
    ) -> (Option<RayHit>, bool) {
        let mut best = None::<RayHit>;
        let mut is_exact = true;
        self.face_boxes().along(origin, direction, |index| {
            let face = &self.shell.faces[index];
            let meetings = if face.surface.frame().is_some() {
                pierce(&face.surface, origin, direction)
                    .into_iter()
                    .map(|t| (t, Vec2::ZERO))
                    .collect()
            } else {
                is_exact = false;
                self.patches(index).pierce(&self.region(index).trim.chart, origin, direction)
            };
            for (distance, uv) in meetings {
                if distance <= start || best.is_some_and(|best| best.distance <= distance) {
                    continue;
                }
                let point = origin + direction * distance;
                let (uv, normal) = match &face.surface {
                    Surface::Freeform(nurbs) => (uv, nurbs.normal(uv)),
                    surface => (surface.parameters(point), surface.normal(point)),
                };
                let on_edge = self.on_boundary(index, point, width * tolerance::LENGTH, width);
                if on_edge || self.contains(index, uv) {
                    let leaving = direction.dot(if face.reversed { -normal } else { normal });
                    best = Some(RayHit { distance, face: index, leaving, on_edge });
                }
            }
            best.map_or(f64::INFINITY, |best| best.distance)
        });
        (best, is_exact)
    }

    fn face_boxes(&self) -> &Bvh {
        let boxes =
            (0..self.shell.faces.len()).map(|f| self.shell.face_bounds(f).grown(tolerance::LENGTH));
        self.face_boxes.get_or_init(|| Bvh::new(boxes))
    }

    fn region(&self, face: usize) -> &FaceRegion {
        self.regions[face].get_or_init(|| {
            let trim = Trim::of(&self.shell.faces[face], &self.shell.edges);
            Box::new(FaceRegion { trim, patches: OnceLock::new() })
        })
    }

    fn patches(&self, face: usize) -> &FlatPatches {
        let region = self.region(face);
        region.patches.get_or_init(|| FlatPatches::new(&region.trim.chart, self.uv_bounds(face)))
    }

    fn on_interior(&self, face: usize, point: Vec3, tolerance: f64) -> bool {
        match &self.shell.faces[face].surface {
            Surface::Freeform(nurbs) => {
                let chart = &self.region(face).trim.chart;
                self.patches(face).near(&Bounds::of([point]).grown(tolerance)).any(|start| {
                    let uv = nurbs.parameters(point, Some(chart.wrapped(start)));
                    chart.point(uv).distance(point) <= tolerance && self.contains(face, uv)
                })
            }
            surface => {
                surface.distance(point).abs() <= tolerance
                    && self.contains(face, surface.parameters(point))
            }
        }
    }

    fn on_boundary(&self, face: usize, point: Vec3, tolerance: f64, width: f64) -> bool {
        self.edges_near(&Bounds::of([point]).grown(tolerance)).any(|edge| {
            let reach = tolerance.max(width * self.shell.edges[edge].tolerance);
            self.faces_of(edge).contains(&face) && self.near_edge(edge, point, reach)
        })
    }

    /// Whether a point is within `reach` of an edge.
    pub fn near_edge(&self, index: usize, point: Vec3, reach: f64) -> bool {
        let Edge { curve, range: [from, to], .. } = &self.shell.edges[index];
        let near = |t: f64| curve.point(t).distance(point) <= reach;
        if !matches!(curve, Curve::Spline(_)) {
            let t = curve.parameter(point);
            let lap = |period: f64| ((from.midpoint(*to) - t) / period).round() * period;
            return near((t + curve.period().map_or(0.0, lap)).max(*from).min(*to));
        }
        let (breaks, boxes) = &**self.splines[index].get_or_init(|| {
            let breaks = curve.breaks([*from, *to]);
            let boxes = Bvh::new(breaks.windows(2).map(|span| curve.bounds([span[0], span[1]])));
            Box::new((breaks, boxes))
        });
        boxes.near(&Bounds::of([point]).grown(reach)).any(|span| {
            let from = breaks[span];
            let to = breaks[span + 1];
            near((0..6).fold(from.midpoint(to), |t, _| {
                let [at, slope] = curve.derivatives(t);
                (t + (point - at).dot(slope) / slope.length_squared()).max(from).min(to)
            }))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixtures::{self, ASKEW};
    use super::*;

    #[test]
    fn points_beside_every_face_fall_on_the_right_side() {
        for solid in fixtures::solids() {
            for shell in [solid.shell.moved(&ASKEW), solid.shell] {
                let locator = Locator::new(Arc::new(shell.clone()));
                for (index, face) in shell.faces.iter().enumerate() {
                    let samples = shell.samples(index, 20);
                    assert_eq!(samples.len(), 20, "{}", solid.name);
                    for point in samples {
                        let step = face.normal(point) * 1e-5;
                        let found =
                            [point - step, point, point + step].map(|p| locator.locate(p, 1e-7));
                        let sides = [Location::Inside, Location::OnFace(index), Location::Outside];
                        assert_eq!(found, sides, "{} at {point}", solid.name);
                    }
                }
            }
        }
    }

    #[test]
    fn a_grid_through_a_drilled_plate_is_located_as_arithmetic_says() {
        let locator = Locator::new(Arc::new(fixtures::plate(6)));
        for i in 0..47 * 47 {
            let at = Vec2::new(f64::from(i / 47 + 1), f64::from(i % 47 + 1)) / 2.0;
            let from_axis = (at % 4.0).distance(Vec2::splat(2.0));
            let middle = locator.locate(at.extend(1.0), 1e-7);
            let top = locator.locate(at.extend(2.0), 1e-7);
            if from_axis == 1.0 {
                assert!(matches!(middle, Location::OnFace(6..)));
                assert!(matches!(top, Location::OnEdge(_) | Location::OnVertex(_)));
            } else if from_axis < 1.0 {
                assert_eq!([middle, top], [Location::Outside; 2]);
            } else {
                assert_eq!([middle, top], [Location::Inside, Location::OnFace(1)]);
            }
            assert_eq!(locator.on_face(1, at.extend(2.0), 1e-7), from_axis >= 1.0);
        }
        assert_eq!(locator.ray(Vec3::new(0.0, 2.0, 1.0), Vec3::X * 3.0), Some((1.0, 6)));
    }

    #[test]
    fn parameter_bounds_follow_the_face_past_the_seam_and_up_to_a_pole() {
        let [low, high] = Locator::new(Arc::new(fixtures::bend(5.0))).uv_bounds(0);
        assert!((high - low).abs_diff_eq(Vec2::new(5.0, std::f64::consts::TAU), 1e-12));
        let [low, high] = Locator::new(Arc::new(fixtures::spike())).uv_bounds(0);
        assert!(low.y == 0.0 && (high.y - 5.0).abs() < 1e-12);
    }
}
