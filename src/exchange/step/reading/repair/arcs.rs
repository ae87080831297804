//! Arcs that a file sends the wrong way round their curve.
//!
//! Two vertices cut a closed curve into two arcs, and a single flag says which one the edge is. If
//! it is wrong, every loop still closes, but a face of a fillet goes right round its cylinder and
//! has no end. An arc is replaced by its complement only if its faces are faulty as they stand, and
//! if that arc alone makes them sound with all the file's other flags as they are.

use crate::exchange::step::reading::edges;
use crate::geometry::tolerance::{CREASE, LOOSE_FIT, RECOVERY, SEWING};
use crate::geometry::{Coedge, Edge, Face, Shell, Surface};
use crate::interrupt::{self, Interrupted};

/// How far beside an arc its face is probed, as a share of the arc's length: clear of the gaps in
/// files, and inside all faces but slivers.
const PROBE_OFFSET: f64 = 1e-3;

/// Where along an arc its face is probed. Odd shares keep the probes off symmetries.
const PROBES: [f64; 5] = [0.13, 0.31, 0.52, 0.71, 0.89];

/// How many times closer to its faces an arc's complement must lie to be the one that was meant.
const PLAINLY_CLOSER: f64 = 10.0;

/// Mends the arcs of a shell whose edges have been measured. Gives the faces at which it did.
pub fn mend(shell: &mut Shell) -> Result<Vec<usize>, Interrupted> {
    let mut users = vec![Vec::new(); shell.edges.len()];
    for (index, face) in shell.faces.iter().enumerate() {
        face.coedges().for_each(|coedge| users[coedge.edge].push(index));
    }
    let mut mended = Vec::new();
    for (edge, faces) in users.iter().enumerate() {
        if leaves_its_faces(shell, edge, faces) {
            replace(shell, edge, complement(&shell.edges[edge]), faces);
            mended.push(faces[0]);
        }
    }
    for face in 0..shell.faces.len() {
        interrupt::check()?;
        let edges = shell.faces[face].coedges().map(|coedge| coedge.edge);
        let arcs: Vec<usize> = edges.filter(|&edge| is_arc(&shell.edges[edge])).collect();
        if arcs.is_empty() || !is_suspect(shell, face, &arcs, &users) {
            continue;
        }
        // Each arc that would do, and whether it would make cusps.
        let mut cures = Vec::new();
        for arc in arcs {
            interrupt::check()?;
            let given = shell.edges[arc].clone();
            replace(shell, arc, complement(&given), &users[arc]);
            if users[arc].iter().all(|&user| is_sound(shell, user, arc)) {
                cures.push((arc, users[arc].iter().any(|&user| has_cusps(shell, user, arc))));
            }
            replace(shell, arc, given, &users[arc]);
        }
        if cures.len() > 1 {
            cures.retain(|&(_, cusps)| !cusps);
        }
        if let [(arc, _)] = cures[..] {
            replace(shell, arc, complement(&shell.edges[arc]), &users[arc]);
            mended.push(face);
        }
    }
    Ok(mended)
}

/// A face on a ring torus whose loops go round it and do not come back. Its area is finite, so
/// only the windings show that it has no end.
pub fn endless_face(shell: &Shell) -> Option<usize> {
    shell.faces.iter().position(|face| {
        matches!(face.surface, Surface::Torus { .. })
            && !may_have_poles(&face.surface)
            && face.windings(&shell.edges) != [0, 0]
    })
}

/// A face with a loop that runs along an arc and straight back along another in the same place.
pub fn doubled_face(shell: &Shell) -> Option<usize> {
    let is_doubled = |(this, next): (Coedge, Coedge)| {
        let [first, second] = [this, next].map(|coedge| &shell.edges[coedge.edge]);
        this.edge != next.edge
            && is_arc(first)
            && first.point(0.5).distance(second.point(0.5)) <= RECOVERY
    };
    shell.faces.iter().position(|face| corners(face).any(is_doubled))
}

/// Each coedge of a face with the one after it.
fn corners(face: &Face) -> impl Iterator<Item = (Coedge, Coedge)> {
    let loops = face.loops.iter();
    loops.flat_map(|coedges| coedges.iter().copied().zip(coedges.iter().copied().cycle().skip(1)))
}

/// Whether an edge is a part of a closed curve.
fn is_arc(edge: &Edge) -> bool {
    let span = edge.range[1] - edge.range[0];
    edge.ends[0] != edge.ends[1] && edge.curve.period().is_some_and(|period| span < period)
}

/// The rest of an arc's curve, which runs from the arc's end to its start.
fn complement(arc: &Edge) -> Edge {
    let range = [arc.range[1], arc.range[0] + arc.curve.period().unwrap_or_default()];
    Edge { range, ends: [arc.ends[1], arc.ends[0]], ..arc.clone() }
}

/// Puts in an edge's place one that runs the other way between the same vertices.
fn replace(shell: &mut Shell, index: usize, edge: Edge, faces: &[usize]) {
    shell.edges[index] = edge;
    for &face in faces {
        for coedge in shell.faces[face].loops.iter_mut().flatten() {
            coedge.forward ^= coedge.edge == index;
        }
    }
}

/// Whether an arc runs off the surface of a face, on which its complement lies. A freeform surface
/// seldom reaches much further than its face.
fn leaves_its_faces(shell: &Shell, index: usize, faces: &[usize]) -> bool {
    let edge = &shell.edges[index];
    if edge.tolerance <= LOOSE_FIT || !is_arc(edge) {
        return false;
    }
    let gap = |edge: &Edge| {
        faces.iter().map(|&face| edges::gap(edge, &shell.faces[face].surface)).fold(0.0, f64::max)
    };
    PLAINLY_CLOSER * gap(&complement(edge)) < gap(edge)
}

/// Whether a single loop round the surface can bound a face, which then closes at a pole.
fn may_have_poles(surface: &Surface) -> bool {
    match *surface {
        Surface::Plane { .. } | Surface::Cylinder { .. } => false,
        Surface::Torus { major, minor, .. } => major <= minor + SEWING,
        _ => true,
    }
}

/// The windings of a face. A sphere has no axis to go round.
fn windings(shell: &Shell, face: &Face) -> [i32; 2] {
    match face.surface {
        Surface::Sphere { .. } => [0, 0],
        _ if face.surface.periods() == [None, None] => [0, 0],
        _ => face.windings(&shell.edges),
    }
}

/// Whether a face shows the signs of a wrong arc: it adds one turn round the surface, and where it
/// should have joined its neighbours smoothly it makes cusps.
fn is_suspect(shell: &Shell, index: usize, arcs: &[usize], users: &[Vec<usize>]) -> bool {
    let face = &shell.faces[index];
    // A loop in the wrong direction changes the windings by two, so it is not taken for this.
    let odd = windings(shell, face).iter().any(|turns| turns % 2 != 0);
    if !odd {
        return arcs
            .iter()
            .any(|&arc| has_cusps(shell, index, arc) && !is_sound(shell, index, arc));
    }
    // With one more turn, a piece of a cone is a sound tip. Then only its neighbours show the fault.
    let is_doubtful = |&arc: &usize| {
        users[arc].iter().any(|&user| has_cusps(shell, user, arc) || !is_sound(shell, user, arc))
    };
    !may_have_poles(&face.surface) || arcs.iter().any(is_doubtful)
}

/// Whether a face's loop turns right back at both ends of an arc.
fn has_cusps(shell: &Shell, face: usize, arc: usize) -> bool {
    let tangent = |coedge: Coedge, end: usize| {
        let slope = shell.edges[coedge.edge].curve.derivatives(coedge.range(&shell.edges)[end])[1];
        if coedge.forward { slope } else { -slope }
    };
    let at_arc = corners(&shell.faces[face]).filter(|(a, b)| a.edge == arc || b.edge == arc);
    at_arc.map(|(a, b)| tangent(a, 1).angle_between(-tangent(b, 0))).all(|angle| angle < CREASE)
}

/// Whether a face ends at its loops, and lies along the left of an arc and not on its right.
fn is_sound(shell: &Shell, index: usize, arc: usize) -> bool {
    let face = &shell.faces[index];
    let most_turns = i32::from(may_have_poles(&face.surface));
    if windings(shell, face).iter().any(|turns| turns.abs() > most_turns)
        || !shell.is_bounded(index, shell.face_mass(index).area)
    {
        return false;
    }
    let edge = &shell.edges[arc];
    let forward = face.coedges().any(|coedge| coedge.edge == arc && coedge.forward);
    let offset = PROBE_OFFSET * if forward { edge.length() } else { -edge.length() };
    let mut points = Vec::new();
    for share in PROBES {
        let t = edge.range[0] + (edge.range[1] - edge.range[0]) * share;
        let [point, slope] = edge.curve.derivatives(t);
        let left = face.normal(point).cross(slope).normalize_or_zero() * offset;
        points.extend([point + left, point - left]);
    }
    face.coverage(&shell.edges, &points).chunks(2).all(|counts| counts == [1, 0])
}
