//! Says whether a point of a solid is in the wall that hollowing leaves.
//!
//! It is if it lies under a face by less than the thickness. At a concave edge that leaves a gap,
//! which the mitre of the two faces fills; and likewise at a concave corner, and where a wall leans
//! away from an open face.

use std::sync::Arc;

use super::limits::{LONGEST_MITRE, MITRE_SLACK, ON_SURFACE};
use crate::geometry::{Bounds, Edge, Face, Location, Locator, Shell, Surface, Vec3, tolerance};

/// Two faces at one point of their edge.
struct Crease {
    faces: [usize; 2],
    /// For each face, the direction in it that leads away from the edge.
    inwards: [Vec3; 2],
    normals: [Vec3; 2],
}

impl Crease {
    /// Positive if it is concave.
    fn bend(&self) -> f64 {
        self.normals[1].dot(self.inwards[0])
    }

    fn is_concave(&self) -> bool {
        self.bend() > tolerance::FILE_ANGLE
    }

    fn is_smooth(&self) -> bool {
        self.bend().abs() <= tolerance::FILE_ANGLE
    }
}

pub struct WallRule {
    pub locator: Locator,
    pub thickness: f64,
    pub open: Vec<bool>,
    /// The rounds beside an open face that the offset uses up. The walls go on under them.
    bridged: Vec<bool>,
    /// For each edge, the face on its left and the one on its right.
    edge_faces: Vec<[usize; 2]>,
    vertex_edges: Vec<Vec<usize>>,
    /// The edges that may need a mitre, each with a box round that.
    mitred: Vec<(usize, Bounds)>,
}

/// The parameter of an edge's nearest point, and which end that is if the point lies beyond it.
fn nearest(edge: &Edge, point: Vec3) -> (f64, Option<usize>) {
    let [from, to] = edge.range;
    let mut t = edge.curve.parameter(point);
    if let Some(period) = edge.curve.period() {
        let middle = from.midpoint(to);
        t -= ((t - middle) / period).round() * period;
    }
    let t = t.clamp(from, to);
    let [foot, slope] = edge.curve.derivatives(t);
    let past = (point - foot).dot(slope.normalize_or_zero());
    let end = usize::from(past > 0.0);
    let is_past = past.abs() > ON_SURFACE && (t - edge.range[end]).abs() < ON_SURFACE;
    (t, is_past.then_some(end))
}

impl WallRule {
    pub fn new(shell: Arc<Shell>, thickness: f64, open: Vec<bool>) -> Self {
        let mut edge_faces = vec![[0; 2]; shell.edges.len()];
        for (index, face) in shell.faces.iter().enumerate() {
            face.coedges()
                .for_each(|used| edge_faces[used.edge][usize::from(!used.forward)] = index);
        }
        let mut vertex_edges = vec![Vec::new(); shell.vertices.len()];
        for (index, edge) in shell.edges.iter().enumerate() {
            edge.ends.into_iter().for_each(|end| vertex_edges[end].push(index));
        }
        let locator = Locator::new(shell.clone());
        let is_bridged = |(index, face): (usize, &Face)| {
            let radius = match face.surface {
                Surface::Cylinder { radius, .. } | Surface::Torus { minor: radius, .. } => radius,
                _ => f64::INFINITY,
            };
            let mut neighbours = face.coedges().flat_map(|used| edge_faces[used.edge]);
            !open[index]
                && !face.reversed
                && radius < thickness + tolerance::SMALLEST_LENGTH
                && neighbours.any(|other| open[other])
        };
        let bridged = shell.faces.iter().enumerate().map(is_bridged).collect();
        let mut rule = Self {
            locator,
            thickness,
            open,
            bridged,
            edge_faces,
            vertex_edges,
            mitred: Vec::new(),
        };
        for (index, edge) in shell.edges.iter().enumerate() {
            let reach = rule.longest_mitre(index);
            if reach > 0.0 {
                rule.mitred.push((index, edge.curve.bounds(edge.range).grown(2.0 * reach)));
            }
        }
        rule
    }

    pub fn shell(&self) -> &Shell {
        self.locator.shell()
    }

    fn crease(&self, edge: usize, t: f64) -> Crease {
        let faces = self.edge_faces[edge];
        let [point, slope] = self.shell().edges[edge].curve.derivatives(t);
        let along = slope.normalize_or_zero();
        let normals = faces.map(|face| self.shell().faces[face].normal(point));
        Crease { faces, normals, inwards: [normals[0].cross(along), along.cross(normals[1])] }
    }

    fn creases(&self, edge: usize) -> impl Iterator<Item = Crease> {
        let [from, to] = self.shell().edges[edge].range;
        [0.01, 0.27, 0.5, 0.73, 0.99]
            .into_iter()
            .map(move |share| self.crease(edge, from + (to - from) * share))
    }

    fn is_smooth(&self, edge: usize) -> bool {
        self.creases(edge).all(|crease| crease.is_smooth())
    }

    /// Which of an edge's two faces has a wall that goes on under the other.
    fn bridging(&self, faces: [usize; 2]) -> Option<usize> {
        (0..2).find(|&side| {
            self.bridged[faces[1 - side]] && !self.bridged[faces[side]] && !self.open[faces[side]]
        })
    }

    /// Whether the offsets of an edge's faces end there, and touch.
    pub fn is_tangent_joint(&self, edge: usize) -> bool {
        self.is_smooth(edge) && self.bridging(self.edge_faces[edge]).is_none()
    }

    /// Whether a wall runs smoothly into an open face at an edge, and so ends square there.
    pub fn ends_square(&self, edge: usize) -> bool {
        let [left, right] = self.edge_faces[edge];
        self.open[left] != self.open[right] && self.is_smooth(edge)
    }

    /// How far from an edge its mitre can reach; zero if it needs none.
    fn mitre(&self, crease: &Crease) -> f64 {
        let cosine = crease.normals[0].dot(crease.normals[1]);
        let length = match crease.faces.map(|face| self.open[face]) {
            [false, false] if crease.is_concave() => (2.0 / (1.0 + cosine)).sqrt(),
            [true, false] | [false, true] if !crease.is_smooth() => 1.0 / crease.bend().abs(),
            _ if crease.is_smooth() && self.bridging(crease.faces).is_some() => 1.0,
            _ => 0.0,
        };
        self.thickness * (length * MITRE_SLACK).min(LONGEST_MITRE)
    }

    fn longest_mitre(&self, edge: usize) -> f64 {
        self.creases(edge).map(|crease| self.mitre(&crease)).fold(0.0, f64::max)
    }

    /// How far the mitres at a face's edges and corners can reach.
    pub fn reach(&self, face: usize) -> f64 {
        let corners = self.shell().faces[face].coedges().flat_map(|c| c.ends(&self.shell().edges));
        let edges = corners.flat_map(|corner| &self.vertex_edges[corner]);
        edges.map(|&edge| self.longest_mitre(edge)).fold(0.0, f64::max)
    }

    /// How far a point lies under the surface of a face.
    pub fn depth(&self, face: usize, point: Vec3) -> f64 {
        let own = &self.shell().faces[face];
        own.surface.distance(point) * if own.reversed { 1.0 } else { -1.0 }
    }

    /// Whether the nearest point of a face's surface is in the face.
    pub fn is_under(&self, face: usize, point: Vec3) -> bool {
        let own = &self.shell().faces[face];
        let foot = point + own.normal(point) * self.depth(face, point);
        if let Surface::Cone { frame, .. } = &own.surface
            && frame.local_point(foot).z < 0.0
        {
            return self.locator.uv_bounds(face)[0].y < tolerance::SMALLEST_LENGTH;
        }
        self.locator.on_face(face, foot, ON_SURFACE)
    }

    /// Whether a point is in the cavity. `in_slab` says whether it is in the slab of a face, which
    /// decides where it is too near the offset surface to be measured.
    pub fn is_cavity(&self, point: Vec3, in_slab: &dyn Fn(usize) -> bool) -> bool {
        let is_shallow = |face: usize| {
            let thickness = if self.open[face] { 0.0 } else { self.thickness };
            in_slab(face) || self.depth(face, point) < thickness - ON_SURFACE
        };
        if !self.locator.bounds().grown(ON_SURFACE).contains(point) {
            return false;
        }
        let mut is_inside = None;
        for face in self.locator.faces_near(&Bounds::of([point]).grown(self.thickness + ON_SURFACE))
        {
            let depth = self.depth(face, point);
            if self.open[face] {
                if depth.abs() <= ON_SURFACE && self.is_under(face, point) {
                    is_inside = Some(!in_slab(face));
                }
            } else if depth >= -ON_SURFACE && is_shallow(face) && self.is_under(face, point) {
                return false;
            }
        }
        let mut near = self.mitred.iter().filter(|(_, bounds)| bounds.contains(point));
        !near.any(|&(edge, _)| self.is_in_mitre(edge, point, &is_shallow))
            && is_inside.unwrap_or_else(|| self.locator.side(point) == Location::Inside)
    }

    fn is_in_mitre(&self, index: usize, point: Vec3, is_shallow: &dyn Fn(usize) -> bool) -> bool {
        let edge = &self.shell().edges[index];
        if self.edge_faces[index]
            .iter()
            .any(|&face| !self.open[face] && !self.bridged[face] && !is_shallow(face))
        {
            return false;
        }
        let (t, end) = nearest(edge, point);
        let crease = self.crease(index, t);
        let from_edge = point - edge.curve.point(t);
        let longest = self.mitre(&crease);
        if longest == 0.0 || from_edge.length() > longest * MITRE_SLACK {
            return false;
        }
        let is_beyond = |side: usize| from_edge.dot(crease.inwards[side]) <= ON_SURFACE;
        let is_in_section = match crease.faces.iter().position(|&face| self.open[face]) {
            // The wall goes on under its own face, as far as the open one.
            Some(open) if !crease.is_concave() => {
                let [own, other] = [1 - open, open].map(|side| crease.faces[side]);
                is_beyond(1 - open) && self.depth(own, point) >= -ON_SURFACE && !is_shallow(other)
            }
            Some(open) => is_beyond(1 - open) && is_shallow(crease.faces[open]),
            None => match self.bridging(crease.faces).filter(|_| crease.is_smooth()) {
                Some(side) => {
                    is_beyond(side) && self.depth(crease.faces[side], point) >= -ON_SURFACE
                }
                None => is_beyond(0) && is_beyond(1),
            },
        };
        let Some(end) = end else { return is_in_section };

        // Past its end a mitre goes on until the faces that end it.
        let vertex = edge.ends[end];
        let mut is_all_concave = true;
        let mut others = Vec::new();
        let mut is_past_all = true;
        for &other in self.vertex_edges[vertex].iter().filter(|&&other| other != index) {
            let next = &self.shell().edges[other];
            let at = usize::from(next.ends[0] != vertex);
            let away = next.curve.derivatives(next.range[at])[1].normalize_or_zero();
            let away = if at == 0 { away } else { -away };
            let there = self.crease(other, next.range[at]);
            if there.is_smooth()
                || away.dot(edge.curve.derivatives(t)[1].normalize()).abs() > 1.0 - tolerance::ANGLE
            {
                // The edge is continued, and so is its mitre.
                return false;
            }
            is_all_concave &= there.is_concave();
            is_past_all &= from_edge.dot(away) <= ON_SURFACE;
            others.extend(there.faces.into_iter().filter(|face| !crease.faces.contains(face)));
        }
        if others.is_empty() {
            false
        } else if is_all_concave && crease.is_concave() {
            (is_in_section || is_past_all) && others.into_iter().all(is_shallow)
        } else {
            is_in_section && others.into_iter().all(|face| self.depth(face, point) >= -ON_SURFACE)
        }
    }
}
