//! The shell of a convex polyhedron, from its planes.

use super::error::ShapeError;
use crate::geometry::tolerance::{ANGLE, LARGEST_LENGTH, LENGTH};
use crate::geometry::{Coedge, Curve, Edge, Face, Shell, Surface, Vec3, Vertex, parallel};

/// A unit normal and an offset along it.
type HalfSpace = (Vec3, f64);

/// The stretch of two planes' common line that the other planes leave, with the first plane's
/// face to its left.
fn common_edge(
    planes: &[HalfSpace],
    (a, p): HalfSpace,
    (b, q): HalfSpace,
) -> Result<Option<[Vec3; 2]>, ShapeError> {
    let along = a.cross(b);
    if along.length() < ANGLE {
        return Ok(None);
    }
    let origin = (b.cross(along) * p + along.cross(a) * q) / along.length_squared();
    let direction = along.normalize();
    let mut low = f64::NEG_INFINITY;
    let mut high = f64::INFINITY;
    for &(normal, offset) in planes {
        let room = offset - normal.dot(origin);
        let slope = normal.dot(direction);
        if slope > ANGLE {
            high = high.min(room / slope);
        } else if slope < -ANGLE {
            low = low.max(room / slope);
        } else if room < -LENGTH {
            return Ok(None);
        }
    }
    match high - low {
        length if length > 4.0 * LARGEST_LENGTH => Err(ShapeError::Unbounded),
        length => Ok((length > LENGTH).then(|| [low, high].map(|t| origin + direction * t))),
    }
}

/// The shell, and the plane of each face. The normals have unit length.
pub fn build(planes: &[HalfSpace]) -> Result<(Shell, Vec<u32>), ShapeError> {
    let same = |a: HalfSpace, b: HalfSpace| {
        a.0.distance_squared(b.0) < ANGLE * ANGLE && (a.1 - b.1).abs() <= LENGTH
    };
    let distinct: Vec<usize> =
        (0..planes.len()).filter(|&i| !planes[..i].iter().any(|&p| same(p, planes[i]))).collect();
    let mut shell = Shell {
        vertices: Vec::with_capacity(8),
        edges: Vec::with_capacity(12),
        faces: Vec::with_capacity(6),
    };
    let mut sides: Vec<Vec<Coedge>> = vec![Vec::new(); planes.len()];
    for (place, &i) in distinct.iter().enumerate() {
        for &j in &distinct[place + 1..] {
            let Some(coedge) =
                common_edge(planes, planes[i], planes[j])?.and_then(|ends| edge(&mut shell, ends))
            else {
                continue;
            };
            // A plane that only touches an edge gives the edge a second time.
            for (face, coedge) in [(i, coedge), (j, Coedge { forward: !coedge.forward, ..coedge })]
            {
                if !sides[face].iter().any(|known| known.edge == coedge.edge) {
                    sides[face].push(coedge);
                }
            }
        }
    }
    let mut sources = Vec::with_capacity(6);
    for (index, mut coedges) in sides.into_iter().enumerate().filter(|side| side.1.len() >= 3) {
        for i in 1..coedges.len() {
            let end = coedges[i - 1].ends(&shell.edges)[1];
            let next = coedges[i..].iter().position(|next| next.ends(&shell.edges)[0] == end);
            coedges.swap(i, i + next.ok_or(ShapeError::Empty)?);
        }
        let (normal, offset) = planes[index];
        let corner = shell.vertices[coedges[0].ends(&shell.edges)[0]].point;
        let surface = Surface::plane(corner - normal * (normal.dot(corner) - offset), normal);
        shell.faces.push(Face { surface, reversed: false, loops: vec![coedges] });
        sources.push(index as u32);
    }
    if shell.faces.len() < 4 || shell.vertices.len() + shell.faces.len() != shell.edges.len() + 2 {
        let is_slab = planes.iter().all(|plane| parallel(plane.0, planes[0].0, ANGLE));
        return Err(if is_slab { ShapeError::Unbounded } else { ShapeError::Empty });
    }
    Ok((shell, sources))
}

/// The edge between two points, which is added unless it is there already.
fn edge(shell: &mut Shell, points: [Vec3; 2]) -> Option<Coedge> {
    let ends = points.map(|point| {
        let near = |vertex: &Vertex| vertex.point.distance_squared(point) <= LENGTH * LENGTH;
        shell.vertices.iter().position(near).unwrap_or_else(|| {
            shell.vertices.push(Vertex { point, tolerance: LENGTH });
            shell.vertices.len() - 1
        })
    });
    if ends[0] == ends[1] {
        return None;
    }
    let known =
        shell.edges.iter().position(|edge| edge.ends == ends || edge.ends == [ends[1], ends[0]]);
    let edge = known.unwrap_or_else(|| {
        let length = points[0].distance(points[1]);
        let curve = Curve::Line { origin: points[0], direction: (points[1] - points[0]) / length };
        shell.edges.push(Edge { curve, range: [0.0, length], ends, tolerance: LENGTH });
        shell.edges.len() - 1
    });
    Some(Coedge { edge, forward: shell.edges[edge].ends == ends })
}
