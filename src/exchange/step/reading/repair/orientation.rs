//! Checking a file's orientation flags against its geometry.
//!
//! Two things must agree: the two faces at an edge run along it in opposite directions, and each
//! face lies to the left of its loops. Where flags contradict one another, the majority wins.
//! Which way a whole boundary faces is left to `lumps`.

use std::f64::consts::TAU;

use crate::exchange::step::reading::geometry::splines;
use crate::exchange::step::reading::limits::{
    CONIC_QUADRATURE_ERROR, QUADRATURE_PIECES, SPLINE_QUADRATURE_ERROR, TANGENT_COSINE,
};
use crate::geometry::shell::Mass;
use crate::geometry::{Coedge, Curve, Edge, Face, Shell, Surface, Vec3};

pub fn reverse(coedges: &mut [Coedge]) {
    coedges.reverse();
    coedges.iter_mut().for_each(|coedge| coedge.forward = !coedge.forward);
}

/// Makes the faces of each boundary agree with one another. Gives the measures of each face.
pub fn mend(shell: &mut Shell) -> Vec<Mass> {
    let mut areas: Vec<_> = shell.faces.iter().map(|face| areas(face, &shell.edges)).collect();
    align_loops(shell, &mut areas);
    for (face, areas) in shell.faces.iter_mut().zip(&areas) {
        let total: f64 = areas.iter().map(|area| area.signed).sum();
        if total < -areas.iter().map(|area| area.doubt).sum::<f64>() {
            face.reversed = !face.reversed;
        }
    }
    let mut masses: Vec<Mass> = (0..shell.faces.len()).map(|face| shell.face_mass(face)).collect();
    for index in suspects(shell, &masses) {
        let face = Face { reversed: !shell.faces[index].reversed, ..shell.faces[index].clone() };
        let mass = face.mass(&shell.edges);
        let before = masses[index].area;
        // A blend is a small part of its surface; a true knife edge can be on any face.
        if mass.area > 0.0 && (before < 0.0 || 3.0 * mass.area < before) {
            shell.faces[index] = face;
            masses[index] = mass;
        }
    }
    masses
}

/// The doubly curved faces that seem to face the wrong way: their area is negative, or they meet
/// every tangent neighbour in a knife edge. (On a closed surface, loops alone fit either side.)
fn suspects(shell: &Shell, masses: &[Mass]) -> Vec<usize> {
    let mut users = vec![Vec::new(); shell.edges.len()];
    for (index, face) in shell.faces.iter().enumerate() {
        face.coedges().for_each(|coedge| users[coedge.edge].push(index));
    }
    let suspect = |&index: &usize| {
        let face = &shell.faces[index];
        let closed = match &face.surface {
            Surface::Sphere { .. } | Surface::Torus { .. } => true,
            Surface::Freeform(spline) => spline.periods() != [None, None],
            _ => return false,
        };
        let cosines = face.coedges().filter_map(|coedge| {
            let other = *users[coedge.edge].iter().find(|&&other| other != index)?;
            let middle = shell.edges[coedge.edge].point(0.5);
            Some(face.normal(middle).dot(shell.faces[other].normal(middle)))
        });
        let tangent: Vec<f64> = cosines.filter(|cosine| cosine.abs() > TANGENT_COSINE).collect();
        // One knife edge among ordinary ones is a real shape, as where a torus grazes a plane.
        let mostly = tangent.len() >= 2 && 2 * tangent.len() >= face.coedges().count();
        masses[index].area < 0.0 || closed && mostly && tangent.iter().all(|&cosine| cosine < 0.0)
    };
    (0..shell.faces.len()).filter(suspect).collect()
}

/// What a loop adds to its face's area (or to a projection of it), if the face's flag is right.
struct Area {
    signed: f64,
    /// How far that may be out, through the edges' tolerances and the quadrature.
    doubt: f64,
    /// How often the loop goes round a cylinder, anticlockwise if its flag is right.
    turns: f64,
}

/// The area of each loop, on the surfaces where loops alone fix the side that the face is on.
fn areas(face: &Face, edges: &[Edge]) -> Vec<Area> {
    let Some(first) = face.coedges().next() else { return Vec::new() };
    let base = edges[first.edge].point(0.0);
    // The rates at which area is swept, and angle round a cylinder.
    let rates = |[point, slope]: [Vec3; 2]| match &face.surface {
        Surface::Plane { frame } => Some([(point - base).cross(slope).dot(frame.z) / 2.0, 0.0]),
        Surface::Cone { frame, .. } => Some([slope.cross(point - base).dot(frame.z) / 2.0, 0.0]),
        Surface::Cylinder { frame, radius } => {
            let round = (point - frame.origin).cross(slope).dot(frame.z) / radius;
            Some([(base - point).dot(frame.z) * round, round / radius])
        }
        _ => None,
    };
    let area = |coedges: &Vec<Coedge>| {
        let mut signed = 0.0;
        let mut angle = 0.0;
        let mut doubt = 0.0;
        for coedge in coedges {
            let edge = &edges[coedge.edge];
            let sign = if coedge.forward == face.reversed { -1.0 } else { 1.0 };
            let rough = if matches!(edge.curve, Curve::Spline(_)) {
                SPLINE_QUADRATURE_ERROR
            } else {
                CONIC_QUADRATURE_ERROR
            };
            for (t, weight) in quadrature(edge) {
                let at = edge.curve.derivatives(t);
                let [sweep, turn] = rates(at)?;
                signed += sign * weight * sweep;
                angle += sign * weight * turn;
                doubt += weight * (at[1].length() * edge.tolerance + rough * sweep.abs());
            }
        }
        Some(Area { signed, doubt, turns: (angle / TAU).round() })
    };
    face.loops.iter().map(area).collect::<Option<_>>().unwrap_or_default()
}

/// Parameters and weights of Gauss's three-point rule on pieces of an edge.
fn quadrature(edge: &Edge) -> impl Iterator<Item = (f64, f64)> {
    let pieces = match &edge.curve {
        Curve::Line { .. } => 1,
        Curve::Spline(spline) => spline.points.len().max(QUADRATURE_PIECES),
        _ => QUADRATURE_PIECES,
    };
    let width = (edge.range[1] - edge.range[0]) / pieces as f64;
    let side = 0.15f64.sqrt();
    let rule = [(0.5 - side, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.5 + side, 5.0 / 18.0)];
    let starts = splines::steps(edge.range, pieces).into_iter().take(pieces);
    starts.flat_map(move |start| rule.map(|(at, weight)| (start + at * width, weight * width)))
}

/// How strongly the geometry says that each loop runs the right way for its face's flag.
fn votes(areas: &[Area], loops: usize) -> Vec<f64> {
    // With nothing else to go by, a loop keeps the direction that the file gave it.
    const AS_GIVEN: f64 = 0.1;
    let size = |index: &usize| areas[*index].signed.abs();
    let outer = (0..areas.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
    let rims: Vec<&Area> = areas.iter().filter(|area| area.turns != 0.0).collect();
    let height = |rim: &Area| -rim.signed / rim.turns;
    let vote = |index: usize| match areas.get(index) {
        // The lower rim of a band runs anticlockwise.
        Some(area) if area.turns != 0.0 => {
            let lower = rims.iter().all(|rim| height(rim) >= height(area));
            if lower == (area.turns > 0.0) { 1.0 } else { -1.0 }
        }
        Some(area) if area.signed.abs() > area.doubt => {
            let bounds = rims.is_empty() && outer == Some(index);
            if bounds == (area.signed > 0.0) { 1.0 } else { -1.0 }
        }
        _ => 0.0,
    };
    (0..loops).map(|index| AS_GIVEN + vote(index)).collect()
}

/// Makes loops that share an edge run against each other.
fn align_loops(shell: &mut Shell, areas: &mut [Vec<Area>]) {
    let mut users: Vec<Vec<(usize, bool)>> = vec![Vec::new(); shell.edges.len()];
    let mut loops = Vec::new();
    for (index, face) in shell.faces.iter().enumerate() {
        for (place, vote) in votes(&areas[index], face.loops.len()).into_iter().enumerate() {
            for coedge in &face.loops[place] {
                users[coedge.edge].push((loops.len(), coedge.forward));
            }
            loops.push((index, place, vote));
        }
    }
    let mut flipped: Vec<Option<bool>> = vec![None; loops.len()];
    for seed in 0..loops.len() {
        if flipped[seed].is_some() {
            continue;
        }
        flipped[seed] = Some(false);
        let mut group = vec![(seed, false)];
        let mut next = 0;
        let mut support = 0.0;
        while let Some(&(current, flip)) = group.get(next) {
            let (face, place, vote) = loops[current];
            support += if flip { -vote } else { vote };
            for coedge in &shell.faces[face].loops[place] {
                let pair = &users[coedge.edge];
                for &(other, forward) in pair.iter().filter(|_| pair.len() == 2) {
                    if flipped[other].is_none() {
                        let other_flip = flip ^ (forward == coedge.forward);
                        flipped[other] = Some(other_flip);
                        group.push((other, other_flip));
                    }
                }
            }
            next += 1;
        }
        for (member, _) in group.into_iter().filter(|member| member.1 ^ (support < 0.0)) {
            let (face, place, _) = loops[member];
            reverse(&mut shell.faces[face].loops[place]);
            areas[face].get_mut(place).into_iter().for_each(|area| area.signed = -area.signed);
        }
    }
}
