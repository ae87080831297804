//! Which faces are blends, between which supports, and of what size.

use super::healing::CommonPoint;
use super::limits::{
    ALONG_BLEND, ALONG_EDGE, FITTED_BEVEL, FITTED_BEVEL_STEP, FITTED_RADIUS, LEAST_TURN,
    MOST_CHAMFER_EDGES, MOST_FITTED_SIDES, ROUGH_RADIUS, WIDEST_TURN,
};
use crate::brep::{Bend, Brep, Convexity};
use crate::geometry::{Coedge, Curve, Frame, Surface, Vec3, parallel, tolerance};
use crate::ordering::Orderable;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChainSection {
    Ball {
        radius: f64,
    },
    /// How far it reaches along each support, the further first.
    Bevel {
        distances: [f64; 2],
    },
}

impl ChainSection {
    pub fn sizes(self) -> [f64; 2] {
        match self {
            Self::Ball { radius } => [radius; 2],
            Self::Bevel { distances } => distances,
        }
    }

    pub fn is_ball(self) -> bool {
        matches!(self, Self::Ball { .. })
    }

    pub fn is_like(self, other: Self, within: f64) -> bool {
        let [own, theirs] = [self.sizes(), other.sizes()];
        self.is_ball() == other.is_ball() && (0..2).all(|i| (own[i] - theirs[i]).abs() <= within)
    }
}

/// The shape of the edge that a face blends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EdgePath {
    Straight(Vec3),
    /// Anticlockwise about the frame's z.
    Circular(Frame),
    Freeform,
}

impl EdgePath {
    fn direction(self, point: Vec3) -> Vec3 {
        match self {
            Self::Straight(direction) => direction,
            Self::Circular(axis) => axis.z.cross(point - axis.origin).normalize_or_zero(),
            Self::Freeform => Vec3::ZERO,
        }
    }

    /// How far along the path one point is beyond another, as a length or an angle.
    pub fn lead(self, from: Vec3, to: Vec3) -> f64 {
        match self {
            Self::Straight(direction) => (to - from).dot(direction),
            Self::Circular(axis) => {
                let angle = |point: Vec3| axis.local_point(point).truncate().to_angle();
                (angle(to) - angle(from)).rem_euclid(std::f64::consts::TAU)
            }
            Self::Freeform => from.distance(to),
        }
    }
}

#[derive(Clone, Debug)]
pub struct BlendFace {
    pub face: usize,
    pub convex: bool,
    pub section: ChainSection,
    pub path: EdgePath,
    /// Its edges on each support. Those on the first run with the path, as the face uses them.
    pub springs: [Vec<usize>; 2],
    pub supports: [usize; 2],
    /// The support on which a bevel reaches further.
    pub wider_side: usize,
    /// The vertex that its second side has shrunk to, if it has no spring edge there.
    pub tip: Option<usize>,
    /// A point of the edge that it blends.
    pub apex: Vec3,
    /// The distance between its spring edges there, and the angle that the normal turns through.
    pub width: f64,
    pub turn: f64,
}

impl BlendFace {
    pub fn side_of(&self, edge: usize) -> Option<usize> {
        self.springs.iter().position(|side| side.contains(&edge))
    }
}

/// The points of a coedge at which it is looked at, each with its unit direction.
fn along(brep: &Brep, coedge: Coedge) -> [[Vec3; 2]; 3] {
    let edges = &brep.shell().edges;
    let [from, to] = coedge.range(edges);
    ALONG_EDGE.map(|share| {
        let [point, slope] = edges[coedge.edge].curve.derivatives(from + (to - from) * share);
        [point, (slope * (to - from)).normalize_or_zero()]
    })
}

/// A face's edges that follow a path and pass a test: those that run with it, and those against.
fn springs_along(
    brep: &Brep,
    face: usize,
    path: EdgePath,
    counts: &dyn Fn(usize) -> bool,
) -> [Vec<Coedge>; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    for coedge in brep.faces()[face].coedges().filter(|coedge| counts(coedge.edge)) {
        let places = along(brep, coedge);
        if places.iter().all(|&[at, way]| parallel(way, path.direction(at), ALONG_BLEND)) {
            let [at, way] = places[1];
            sides[usize::from(way.dot(path.direction(at)) < 0.0)].push(coedge);
        }
    }
    sides
}

/// A face's edges by the surface across them, those that make up most of its outline first.
fn edges_by_surface(brep: &Brep, face: usize, smooth: bool) -> Vec<Vec<Coedge>> {
    let mut sides: Vec<(Option<usize>, f64, Vec<Coedge>)> = Vec::new();
    let coedges = brep.faces()[face].coedges();
    for coedge in coedges.filter(|own| (brep.convexity(own.edge) == Convexity::Smooth) == smooth) {
        let [[first, _], [middle, _], [last, _]] = along(brep, coedge);
        let surface = brep.across(face, coedge).map(|other| brep.surface_class(other));
        let index = sides.iter().position(|side| side.0 == surface).unwrap_or(sides.len());
        sides.extend((index == sides.len()).then(|| (surface, 0.0, Vec::new())));
        sides[index].1 += first.distance(middle) + middle.distance(last);
        sides[index].2.push(coedge);
    }
    sides.order_by(|a, b| b.1.total_cmp(&a.1));
    sides.into_iter().take(MOST_FITTED_SIDES).map(|side| side.2).collect()
}

/// The first blend that two of a B-spline face's sides give, as its spring edges.
fn fitted(
    brep: &Brep,
    face: usize,
    smooth: bool,
    section: &dyn Fn(&BlendFace) -> Option<ChainSection>,
) -> Option<BlendFace> {
    let sides = edges_by_surface(brep, face, smooth);
    let mut pairs =
        (0..sides.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    pairs.find_map(|pair| {
        let blend = between(brep, face, EdgePath::Freeform, &pair.map(|side| sides[side].clone()))?;
        Some(BlendFace { section: section(&blend)?, ..blend })
    })
}

/// The radius of the ball that touches the first support at `contact`, and also the second. A
/// B-spline's own curvature gives only about three digits of it.
fn rolling_radius(brep: &Brep, blend: &BlendFace, contact: Vec3, mut radius: f64) -> f64 {
    let [first, second] = blend.supports.map(|face| &brep.faces()[face]);
    let inwards = if blend.convex { -1.0 } else { 1.0 };
    let way = first.normal(contact) * inwards;
    for _ in ALONG_EDGE {
        let centre = contact + way * radius;
        let (distance, normal) = second.surface.distance_and_normal(centre);
        let sign = if second.reversed { -inwards } else { inwards };
        radius -= (distance * sign - radius) / (normal.dot(way) * sign - 1.0);
    }
    radius
}

/// Each side's spring edges on the surface that most of their length is on.
fn on_one_support(brep: &Brep, face: usize, side: &[Coedge]) -> Option<(Vec<usize>, usize)> {
    let length = |coedge: &&Coedge| {
        let [[first, _], _, [last, _]] = along(brep, **coedge);
        first.distance(last)
    };
    let longest = side.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let support = brep.across(face, *longest).filter(|&support| support != face)?;
    let is_on_it = |coedge: &&Coedge| {
        brep.across(face, **coedge).is_some_and(|other| brep.cosurface(support).contains(&other))
    };
    let others = side.iter().filter(is_on_it).filter(|coedge| coedge.edge != longest.edge);
    Some(([longest].into_iter().chain(others).map(|coedge| coedge.edge).collect(), support))
}

/// The blend between some spring edges, as a bevel. The caller knows if it is a ball.
fn between(
    brep: &Brep,
    face: usize,
    path: EdgePath,
    sides: &[Vec<Coedge>; 2],
) -> Option<BlendFace> {
    let (first, first_support) = on_one_support(brep, face, &sides[0])?;
    let (second, second_support) = on_one_support(brep, face, &sides[1])?;
    let edges = &brep.shell().edges;
    let start = edges[first[0]].point(ALONG_EDGE[1]);
    let far = &edges[second[0]].curve;
    let contacts = [start, far.point(far.parameter(start))];
    let supports = [first_support, second_support];
    let faces = supports.map(|support| &brep.faces()[support]);
    let normals = [0, 1].map(|side| faces[side].normal(contacts[side]));
    let turn = normals[0].angle_between(normals[1]);
    if !(LEAST_TURN..WIDEST_TURN).contains(&turn) {
        return None;
    }

    let middle = contacts[0].midpoint(contacts[1]);
    let meeting = CommonPoint::of(faces.map(|support| &support.surface));
    let (apex, _) = meeting.solve(middle, brep.tolerance())?;
    // Each support must go on beyond its spring edge to reach the apex, on the same side of the face.
    let own = &brep.faces()[face];
    let convex = (contacts[1] - contacts[0]).dot(normals[0]) < 0.0;
    let chord = (contacts[1] - contacts[0]).normalize_or_zero();
    let is_beyond = ((apex - middle).dot(own.normal(middle)) > 0.0) == convex;
    // The face must take the short way between its spring edges, and not be a lobe.
    let [_, [at, way], _] = along(brep, *sides[0].iter().find(|own| own.edge == first[0])?);
    let is_short = own.normal(at).cross(way).dot(chord) > 0.0;
    let is_between = (apex - contacts[0]).dot(chord) > 0.0 && (apex - contacts[1]).dot(chord) < 0.0;
    let distances = contacts.map(|contact| contact.distance(apex));
    let wider_side = usize::from(distances[1] > distances[0]);
    (is_beyond && is_between && is_short).then(|| BlendFace {
        face,
        convex,
        section: ChainSection::Bevel {
            distances: [distances[wider_side], distances[1 - wider_side]],
        },
        path,
        springs: [first, second],
        supports,
        wider_side,
        tip: None,
        apex,
        width: contacts[0].distance(contacts[1]),
        turn,
    })
}

fn ball(brep: &Brep, face: usize, path: EdgePath, radius: f64) -> Option<BlendFace> {
    let is_smooth = |edge| brep.convexity(edge) == Convexity::Smooth;
    let blend = between(brep, face, path, &springs_along(brep, face, path, &is_smooth))?;
    let bends_so = (brep.bend(face) == Bend::Bulging) == blend.convex;
    bends_so.then_some(BlendFace { section: ChainSection::Ball { radius }, ..blend })
}

/// The section of a B-spline face, if one ball rolls along both its spring edges.
fn fitted_ball(brep: &Brep, blend: &BlendFace) -> Option<ChainSection> {
    let rough = blend.width / 2.0 / (blend.turn / 2.0).sin();
    let edge = &brep.shell().edges[blend.springs[0][0]];
    let radii = ALONG_EDGE.map(|share| rolling_radius(brep, blend, edge.point(share), rough));
    let is_rough = |own: &f64| (own / rough - 1.0).abs() < ROUGH_RADIUS;
    let is_constant = radii.iter().all(|own| (own / radii[1] - 1.0).abs() < FITTED_RADIUS);
    // The file's edge is only as good as its tolerance, and a designer types few digits.
    let typed = (radii[1] / tolerance::SEWING).round() * tolerance::SEWING;
    let within = brep.tolerance().max(tolerance::RECOVERY).max(edge.tolerance);
    let radius = if (typed - radii[1]).abs() <= within { typed } else { radii[1] };
    (is_constant && radii.iter().all(is_rough)).then_some(ChainSection::Ball { radius })
}

/// The section of a B-spline face, if its spring edges keep one distance from the sharp edge. Programs
/// differ in how they measure that between curved faces, so it only has to be near.
fn fitted_bevel(brep: &Brep, blend: &BlendFace) -> Option<ChainSection> {
    let meeting = CommonPoint::of(blend.supports.map(|support| &brep.faces()[support].surface));
    let mut distances = Vec::new();
    for side in &blend.springs {
        for point in ALONG_EDGE.map(|share| brep.shell().edges[side[0]].point(share)) {
            distances.push(meeting.solve(point, brep.tolerance())?.0.distance(point));
        }
    }
    let mean = distances.iter().sum::<f64>() / distances.len() as f64;
    let size = (mean / FITTED_BEVEL_STEP).round() * FITTED_BEVEL_STEP;
    let is_even = distances.iter().all(|own| (own / size - 1.0).abs() < FITTED_BEVEL);
    is_even.then_some(ChainSection::Bevel { distances: [size; 2] })
}

fn bevel(brep: &Brep, face: usize, path: EdgePath) -> Option<BlendFace> {
    [Convexity::Convex, Convexity::Concave].into_iter().find_map(|sense| {
        let sides = springs_along(brep, face, path, &|edge| brep.convexity(edge) == sense);
        let blend = between(brep, face, path, &sides)?;
        (blend.convex == (sense == Convexity::Convex)).then_some(blend)
    })
}

/// A flat face may lie between several pairs of faces. It is a chamfer across its narrowest way.
fn flat_bevel(brep: &Brep, face: usize) -> Option<BlendFace> {
    let coedges: Vec<Coedge> = brep.faces()[face].coedges().take(MOST_CHAMFER_EDGES + 1).collect();
    if coedges.len() > MOST_CHAMFER_EDGES {
        return None;
    }
    let mut directions: Vec<Vec3> = Vec::new();
    for coedge in coedges {
        if let Curve::Line { direction, .. } = brep.shell().edges[coedge.edge].curve
            && !directions.iter().any(|&known| parallel(known, direction, ALONG_BLEND))
        {
            directions.push(direction);
        }
    }
    let edges = &brep.shell().edges;
    let is_even = |blend: &BlendFace| {
        let [first, second] = blend.springs.each_ref().map(|side| &edges[side[0]]);
        let width = |at: Vec3| second.curve.point(second.curve.parameter(at)).distance(at);
        (width(first.point(0.0)) - width(first.point(1.0))).abs() <= brep.tolerance()
    };
    let bevels =
        directions.into_iter().filter_map(|way| bevel(brep, face, EdgePath::Straight(way)));
    bevels.filter(is_even).min_by(|a, b| a.width.total_cmp(&b.width))
}

/// The face as a blend along an edge, if it could be one.
pub fn blend_face(brep: &Brep, face: usize) -> Option<BlendFace> {
    match brep.faces()[face].surface {
        Surface::Cylinder { frame, radius } => {
            ball(brep, face, EdgePath::Straight(frame.z), radius)
        }
        Surface::Torus { frame, minor, .. } => ball(brep, face, EdgePath::Circular(frame), minor),
        Surface::Freeform(_) => fitted(brep, face, true, &|blend| fitted_ball(brep, blend))
            .or_else(|| fitted(brep, face, false, &|blend| fitted_bevel(brep, blend))),
        Surface::Cone { frame, .. } => bevel(brep, face, EdgePath::Circular(frame)),
        Surface::Plane { .. } => flat_bevel(brep, face),
        Surface::Sphere { .. } => None,
    }
}
