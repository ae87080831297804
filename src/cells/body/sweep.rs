//! The shells of prisms and revolutions.

use std::f64::consts::TAU;

use super::checked_profile::{CheckedProfile, CheckedSide};
use crate::geometry::tolerance::LENGTH;
use crate::geometry::{Coedge, Curve, Edge, Face, Frame, Shell, Surface, Vec2, Vec3, Vertex};

pub fn along(edge: usize) -> Coedge {
    Coedge { edge, forward: true }
}

pub fn against(edge: usize) -> Coedge {
    Coedge { edge, forward: false }
}

pub fn vertex(shell: &mut Shell, point: Vec3) -> usize {
    shell.vertices.push(Vertex { point, tolerance: LENGTH });
    shell.vertices.len() - 1
}

fn edge(shell: &mut Shell, curve: Curve, end: f64, ends: [usize; 2]) -> usize {
    shell.edges.push(Edge { curve, range: [0.0, end], ends, tolerance: LENGTH });
    shell.edges.len() - 1
}

pub fn line(shell: &mut Shell, ends: [usize; 2]) -> usize {
    let [origin, to] = ends.map(|end| shell.vertices[end].point);
    edge(
        shell,
        Curve::Line { origin, direction: (to - origin).normalize() },
        origin.distance(to),
        ends,
    )
}

/// The edge of a side that is drawn in the plane of `frame`.
pub fn drawn(shell: &mut Shell, frame: &Frame, side: &CheckedSide, ends: [usize; 2]) -> usize {
    let Some((centre, radius)) = side.circle else { return line(shell, ends) };
    let start = frame.vector((side.from - centre).extend(0.0));
    let frame = Frame::new(frame.point(centre.extend(0.0)), frame.z * side.sweep.signum(), start);
    let sweep = if side.is_whole_circle() { TAU } else { side.sweep.abs() };
    edge(shell, Curve::Circle { frame, radius }, sweep, ends)
}

/// The flat face that an outline's edges bound, facing along `frame.z` or against it.
fn cap(frame: Frame, outline: &CheckedProfile, edges: &[usize], reversed: bool) -> Face {
    let run = |edges: &[usize]| match reversed {
        true => edges.iter().rev().copied().map(against).collect(),
        false => edges.iter().copied().map(along).collect(),
    };
    let loops = outline.loops.iter().map(|sides| run(&edges[sides.clone()])).collect();
    Face { surface: Surface::Plane { frame }, reversed, loops }
}

pub fn prism(frame: &Frame, outline: &CheckedProfile, z: [f64; 2]) -> Shell {
    let mut shell = Shell::default();
    let count = outline.sides.len();
    let levels = z.map(|z| frame.at(frame.origin + frame.z * z));
    for level in &levels {
        for side in &outline.sides {
            vertex(&mut shell, level.point(side.from.extend(0.0)));
        }
    }
    let [bottom, top] = [0, 1].map(|level| {
        let ends = |i: usize| [i, outline.next(i)].map(|corner| level * count + corner);
        (0..count)
            .map(|i| drawn(&mut shell, &levels[level], &outline.sides[i], ends(i)))
            .collect::<Vec<_>>()
    });
    let rises = |(i, side): (usize, &CheckedSide)| {
        if side.is_whole_circle() { 0 } else { line(&mut shell, [i, count + i]) }
    };
    let upright: Vec<_> = outline.sides.iter().enumerate().map(rises).collect();
    for (i, side) in outline.sides.iter().enumerate() {
        let place = |point: Vec2| levels[0].point(point.extend(0.0));
        let surface = match side.circle {
            Some((centre, radius)) => Surface::Cylinder { frame: frame.at(place(centre)), radius },
            None => {
                let x = frame.vector((side.to - side.from).normalize().extend(0.0));
                Surface::Plane {
                    frame: Frame { origin: place(side.from), x, y: frame.z, z: x.cross(frame.z) },
                }
            }
        };
        let loops = match side.is_whole_circle() {
            true => vec![vec![along(bottom[i])], vec![against(top[i])]],
            false => vec![vec![
                along(bottom[i]),
                along(upright[outline.next(i)]),
                against(top[i]),
                against(upright[i]),
            ]],
        };
        shell.faces.push(Face { surface, reversed: side.sweep < 0.0, loops });
    }
    shell
        .faces
        .extend([cap(levels[0], outline, &bottom, true), cap(levels[1], outline, &top, false)]);
    shell
}

/// The surface that a side sweeps, and whether the outside is opposite to its natural side.
fn turned(frame: &Frame, side: &CheckedSide) -> (Surface, bool) {
    let at = |height: f64| frame.at(frame.origin + frame.z * height);
    let step = side.to - side.from;
    match side.circle {
        Some((centre, radius)) if centre.x.abs() <= LENGTH => {
            (Surface::Sphere { frame: at(centre.y), radius }, side.sweep < 0.0)
        }
        Some((centre, minor)) => {
            (Surface::Torus { frame: at(centre.y), major: centre.x, minor }, side.sweep < 0.0)
        }
        None if step.y.abs() <= LENGTH => (Surface::Plane { frame: at(side.from.y) }, step.x > 0.0),
        None if step.x.abs() <= LENGTH => {
            (Surface::Cylinder { frame: at(side.from.y), radius: side.from.x }, step.y < 0.0)
        }
        None => {
            let apex = at(side.from.y - side.from.x * step.y / step.x);
            let frame =
                if step.x * step.y > 0.0 { apex } else { Frame { y: -apex.y, z: -apex.z, ..apex } };
            (Surface::Cone { frame, half_angle: (step.x / step.y).abs().atan() }, step.y < 0.0)
        }
    }
}

/// The shell, and the side that sweeps each face.
pub fn revolution(frame: &Frame, outline: &CheckedProfile, sweep: f64) -> (Shell, Vec<usize>) {
    let mut shell = Shell::default();
    let whole = sweep == TAU;
    let sides = &outline.sides;
    let planes = [0.0, sweep].map(|angle| {
        let x = frame.radial(angle);
        Frame { origin: frame.origin, x, y: frame.z, z: x.cross(frame.z) }
    });
    let mut corners = Vec::new();
    let mut arcs = Vec::new();
    for side in sides {
        let sweeps = side.from.x > 0.0 && !side.is_whole_circle();
        let mut place = |plane: &Frame| vertex(&mut shell, plane.point(side.from.extend(0.0)));
        let start = if sweeps || !whole { place(&planes[0]) } else { 0 };
        let ends = [start, if whole || side.from.x == 0.0 { start } else { place(&planes[1]) }];
        let circle = Curve::Circle {
            frame: frame.at(frame.origin + frame.z * side.from.y),
            radius: side.from.x,
        };
        arcs.push(sweeps.then(|| edge(&mut shell, circle, sweep, ends)));
        corners.push(ends);
    }
    let mut sweeping = Vec::new();
    let mut first = Vec::new();
    let mut last = Vec::new();
    for (i, side) in sides.iter().enumerate() {
        let next = outline.next(i);
        let on_axis = side.circle.is_none() && side.from.x + side.to.x == 0.0;
        if !whole {
            let mut draw = |end: usize| {
                drawn(&mut shell, &planes[end], side, [corners[i][end], corners[next][end]])
            };
            first.push(draw(0));
            last.push(if on_axis { first[i] } else { draw(1) });
        }
        if on_axis {
            continue;
        }
        let rim = [
            arcs[i].map(along),
            last.get(i).copied().map(along),
            arcs[next].map(against),
            first.get(i).copied().map(against),
        ];
        let rim = rim.into_iter().flatten();
        let loops = if whole || side.is_whole_circle() {
            rim.map(|coedge| vec![coedge]).collect()
        } else {
            vec![rim.collect()]
        };
        let (surface, reversed) = turned(frame, side);
        shell.faces.push(Face { surface, reversed, loops });
        sweeping.push(i);
    }
    if !whole {
        shell
            .faces
            .extend([cap(planes[0], outline, &first, false), cap(planes[1], outline, &last, true)]);
    }
    (shell, sweeping)
}
