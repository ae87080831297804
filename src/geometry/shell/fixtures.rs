//! Small solids for tests, whose measures follow from arithmetic.

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, LazyLock};

use super::{Coedge, Edge, Face, Shell, Vertex};
use crate::geometry::{Basis, Curve, Frame, NurbsSurface, Surface, Vec3, tolerance};

pub static ASKEW: LazyLock<Frame> =
    LazyLock::new(|| Frame::new(Vec3::new(7.0, -3.0, 2.0), Vec3::new(1.0, 2.0, 3.0), Vec3::Y));

pub struct Solid {
    pub name: &'static str,
    pub shell: Shell,
    pub volume: f64,
}

pub fn solids() -> Vec<Solid> {
    let frame = Frame::WORLD;
    let whole = |surface| Shell { faces: vec![face(surface, false, vec![])], ..Shell::default() };
    let tilted = |axis| dome(Frame::along(Vec3::ZERO, axis));
    [
        ("plate", plate(3), 12.0 * 12.0 * 2.0 - 9.0 * PI * 2.0),
        ("ball", whole(Surface::Sphere { frame, radius: 3.0 }), 36.0 * PI),
        ("ring", whole(Surface::Torus { frame, major: 5.0, minor: 2.0 }), 40.0 * PI * PI),
        ("dome", tilted(Vec3::Z), 16.0 / 3.0 * PI),
        ("dome on its south pole", tilted(-Vec3::Z), 16.0 / 3.0 * PI),
        ("dome through both poles", tilted(Vec3::X), 16.0 / 3.0 * PI),
        ("dome through poles mid-edge", tilted(Vec3::new(1.0, 0.3, 0.0)), 16.0 / 3.0 * PI),
        ("dome near its poles", tilted(Vec3::new(1.0, 0.3, 0.001)), 16.0 / 3.0 * PI),
        ("spike", spike(), 12.0 * PI),
        ("half spike", half_spike(), 6.0 * PI),
        ("short bend", bend(1.0), 5.0 * PI),
        ("long bend", bend(5.0), 25.0 * PI),
        ("mitre", mitre(), 4.0 * PI * 5.0),
        ("stepped rod", stepped_rod(), 4.0 * PI * 4.0),
        ("cushion", cushion(), 16.0 / 9.0),
    ]
    .map(|(name, shell, volume)| Solid { name, shell, volume })
    .into()
}

pub fn face(surface: Surface, reversed: bool, loops: Vec<Vec<Coedge>>) -> Face {
    Face { surface, reversed, loops }
}

pub fn back(coedges: &[Coedge]) -> Vec<Coedge> {
    coedges.iter().rev().map(|c| Coedge { edge: c.edge, forward: !c.forward }).collect()
}

fn vertex(shell: &mut Shell, point: Vec3) -> usize {
    shell.vertices.iter().position(|v| v.point.distance(point) < 1e-9).unwrap_or_else(|| {
        shell.vertices.push(Vertex { point, tolerance: tolerance::LENGTH });
        shell.vertices.len() - 1
    })
}

pub fn edge(shell: &mut Shell, curve: Curve, range: [f64; 2]) -> Coedge {
    let ends = range.map(|t| vertex(shell, curve.point(t)));
    shell.edges.push(Edge { curve, range, ends, tolerance: tolerance::LENGTH });
    Coedge { edge: shell.edges.len() - 1, forward: true }
}

/// A straight edge, shared with whoever already runs it the other way.
pub fn line(shell: &mut Shell, from: Vec3, to: Vec3) -> Coedge {
    let ends = [to, from].map(|point| vertex(shell, point));
    let twin = |edge: &Edge| edge.ends == ends && matches!(edge.curve, Curve::Line { .. });
    if let Some(edge) = shell.edges.iter().position(twin) {
        return Coedge { edge, forward: false };
    }
    let curve = Curve::Line { origin: from, direction: (to - from).normalize() };
    edge(shell, curve, [0.0, from.distance(to)])
}

pub fn polygon(shell: &mut Shell, corners: &[Vec3]) -> Vec<Coedge> {
    (0..corners.len()).map(|i| line(shell, corners[i], corners[(i + 1) % corners.len()])).collect()
}

pub fn circle(shell: &mut Shell, centre: Vec3, axis: Vec3, radius: f64) -> Vec<Coedge> {
    vec![edge(shell, Curve::Circle { frame: Frame::along(centre, axis), radius }, [0.0, TAU])]
}

/// An anticlockwise polygon raised from z = 0. The bottom is face 0 and the top face 1.
pub fn prism(outline: &[[f64; 2]], height: f64) -> Shell {
    extrusion(&outline.iter().map(|&at| (at, 0.0)).collect::<Vec<_>>(), height)
}

/// A [`prism`] whose corners each have the bulge (the tangent of a quarter of the angle) of the
/// arc to the next one.
pub fn extrusion(outline: &[([f64; 2], f64)], height: f64) -> Shell {
    let mut shell = Shell::default();
    let up = Vec3::Z * height;
    let mut bottom = Vec::new();
    let mut top = Vec::new();
    for (&(from, bulge), &(to, _)) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        let [a, b] = [from, to].map(|[x, y]| Vec3::new(x, y, 0.0));
        let (surface, [low, high]) = if bulge == 0.0 {
            let lines = [Vec3::ZERO, up].map(|z| line(&mut shell, a + z, b + z));
            (Surface::plane(a, (b - a).cross(up)), lines)
        } else {
            let centre = a.midpoint(b) + Vec3::Z.cross(b - a) * (1.0 / bulge - bulge) / 4.0;
            let frame = Frame::new(centre, up * bulge, a - centre);
            let radius = a.distance(centre);
            let circles =
                [centre, centre + up].map(|at| Curve::Circle { frame: frame.at(at), radius });
            let arcs =
                circles.map(|circle| edge(&mut shell, circle, [0.0, 4.0 * bulge.abs().atan()]));
            (Surface::Cylinder { frame, radius }, arcs)
        };
        let rim =
            vec![low, line(&mut shell, b, b + up), back(&[high])[0], line(&mut shell, a + up, a)];
        shell.faces.push(face(surface, bulge < 0.0, vec![rim]));
        bottom.push(low);
        top.push(high);
    }
    shell.faces.insert(0, face(Surface::plane(Vec3::ZERO, -up), false, vec![back(&bottom)]));
    shell.faces.insert(1, face(Surface::plane(up, up), false, vec![top]));
    shell
}

/// A rod on z = 0, whose ends are numbered as a prism's.
pub fn rod(radius: f64, height: f64) -> Shell {
    let mut shell = Shell::default();
    let [low, high] = [0.0, height].map(|z| circle(&mut shell, Vec3::Z * z, Vec3::Z, radius));
    shell.faces.push(face(Surface::plane(Vec3::ZERO, -Vec3::Z), false, vec![back(&low)]));
    shell.faces.push(face(Surface::plane(Vec3::Z * height, Vec3::Z), false, vec![high.clone()]));
    shell.faces.push(face(
        Surface::Cylinder { frame: Frame::WORLD, radius },
        false,
        vec![low, back(&high)],
    ));
    shell
}

/// Drills through a [`prism`] or a [`rod`].
pub fn drill(shell: &mut Shell, [x, y]: [f64; 2], radius: f64, height: f64) {
    let foot = Vec3::new(x, y, 0.0);
    let [low, high] = [0.0, height].map(|z| circle(shell, foot + Vec3::Z * z, Vec3::Z, radius));
    let wall = Surface::Cylinder { frame: Frame::along(foot, Vec3::Z), radius };
    shell.faces.push(face(wall, true, vec![back(&low), high.clone()]));
    shell.faces[0].loops.push(low);
    shell.faces[1].loops.push(back(&high));
}

/// A plate 2 thick with a square of holes of radius 1 at a pitch of 4.
pub fn plate(count: u32) -> Shell {
    let side = 4.0 * f64::from(count);
    let mut shell = prism(&[[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]], 2.0);
    for i in 0..count * count {
        drill(&mut shell, [i / count, i % count].map(|n| 4.0 * f64::from(n) + 2.0), 1.0, 2.0);
    }
    shell
}

/// The upper half of a ball of radius 2, whose surface has the given frame.
pub fn dome(frame: Frame) -> Shell {
    let mut shell = Shell::default();
    let rim = circle(&mut shell, Vec3::ZERO, Vec3::Z, 2.0);
    shell.faces.push(face(Surface::Sphere { frame, radius: 2.0 }, false, vec![rim.clone()]));
    shell.faces.push(face(Surface::Plane { frame: Frame::WORLD }, true, vec![back(&rim)]));
    shell
}

fn cone() -> Surface {
    Surface::Cone { frame: Frame::WORLD, half_angle: 0.75f64.atan() }
}

/// A cone on its apex, 4 high and of radius 3.
pub fn spike() -> Shell {
    let mut shell = Shell::default();
    let rim = circle(&mut shell, Vec3::Z * 4.0, Vec3::Z, 3.0);
    shell.faces.push(face(cone(), false, vec![back(&rim)]));
    shell.faces.push(face(Surface::plane(Vec3::Z * 4.0, Vec3::Z), false, vec![rim]));
    shell
}

fn half_spike() -> Shell {
    let mut shell = Shell::default();
    let [a, b] = [3.0, -3.0].map(|x| Vec3::new(x, 0.0, 4.0));
    let cut = polygon(&mut shell, &[Vec3::ZERO, a, b]);
    let rim = Curve::Circle { frame: Frame::WORLD.at(Vec3::Z * 4.0), radius: 3.0 };
    let arc = edge(&mut shell, rim, [0.0, PI]);
    let lid = vec![arc, back(&cut)[1]];
    shell.faces.push(face(cone(), false, vec![back(&[cut[0], arc, cut[2]])]));
    shell.faces.push(face(Surface::plane(a, Vec3::Z), false, vec![lid]));
    shell.faces.push(face(Surface::plane(a, -Vec3::Y), false, vec![cut]));
    shell
}

/// A rod of radius 1, bent through `angle` at a radius of 5.
pub fn bend(angle: f64) -> Shell {
    let mut shell = Shell::default();
    let frame = Frame::WORLD;
    shell.faces.push(face(Surface::Torus { frame, major: 5.0, minor: 1.0 }, false, vec![]));
    for (u, way) in [(0.0, -1.0), (angle, 1.0)] {
        let centre = frame.radial(u) * 5.0;
        let out = Vec3::Z.cross(frame.radial(u)) * way;
        let rim = circle(&mut shell, centre, out, 1.0);
        shell.faces[0].loops.push(back(&rim));
        shell.faces.push(face(Surface::plane(centre, out), false, vec![rim]));
    }
    shell
}

/// A rod of radius 2, cut at 45° through the point 5 up its axis.
fn mitre() -> Shell {
    let mut shell = Shell::default();
    let foot = circle(&mut shell, Vec3::ZERO, Vec3::Z, 2.0);
    let frame = Frame::new(Vec3::Z * 5.0, Vec3::new(0.0, 1.0, 1.0), Vec3::Y);
    let ellipse = Curve::Ellipse { frame, major: 8f64.sqrt(), minor: 2.0 };
    let rim = vec![edge(&mut shell, ellipse, [0.4, 0.4 + TAU])];
    let wall = Surface::Cylinder { frame: Frame::WORLD, radius: 2.0 };
    shell.faces.push(face(wall, false, vec![foot.clone(), back(&rim)]));
    shell.faces.push(face(Surface::plane(Vec3::ZERO, -Vec3::Z), false, vec![back(&foot)]));
    shell.faces.push(face(Surface::Plane { frame }, false, vec![rim]));
    shell
}

/// A rod of radius 2, half of which is 3 high and half 5.
fn stepped_rod() -> Shell {
    let mut shell = Shell::default();
    let foot = circle(&mut shell, Vec3::ZERO, Vec3::Z, 2.0);
    let corners =
        [[2.0, 3.0], [2.0, 5.0], [-2.0, 5.0], [-2.0, 3.0]].map(|[x, z]| Vec3::new(x, 0.0, z));
    let riser = polygon(&mut shell, &corners);
    let mut rim = Vec::new();
    for (z, from, [up, across]) in [(5.0, 0.0, [0, 1]), (3.0, PI, [2, 3])] {
        let frame = Frame::WORLD.at(Vec3::Z * z);
        let arc = edge(&mut shell, Curve::Circle { frame, radius: 2.0 }, [from, from + PI]);
        let tread = vec![arc, back(&[riser[across]])[0]];
        shell.faces.push(face(Surface::Plane { frame }, false, vec![tread]));
        rim.extend([riser[up], arc]);
    }
    let wall = Surface::Cylinder { frame: Frame::WORLD, radius: 2.0 };
    shell.faces.push(face(wall, false, vec![foot.clone(), back(&rim)]));
    shell.faces.push(face(Surface::plane(Vec3::ZERO, -Vec3::Y), false, vec![riser]));
    shell.faces.push(face(Surface::plane(Vec3::ZERO, -Vec3::Z), false, vec![back(&foot)]));
    shell
}

/// A rod of radius 2 and height 3, whose wall is a B-spline that ends exactly at its rims.
pub fn spline_rod() -> Shell {
    let mut shell = rod(2.0, 3.0);
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).into();
    let weight = |i: u32| if (i / 2).is_multiple_of(2) { 1.0 } else { 0.5f64.sqrt() };
    let point = |i: u32| {
        Frame::WORLD.radial(f64::from(i / 2) * PI / 4.0) * 2.0 / weight(i)
            + Vec3::Z * f64::from(i % 2 * 3)
    };
    let spline = NurbsSurface {
        u: Basis { degree: 2, knots },
        v: Basis { degree: 1, knots: vec![0.0, 0.0, 1.0, 1.0] },
        points: (0..18).map(point).collect(),
        weights: (0..18).map(weight).collect(),
    };
    for wall in shell.faces.iter_mut().filter(|face| face.loops.len() == 2) {
        wall.surface = Surface::Freeform(Arc::new(spline.clone()));
    }
    shell
}

/// The solid under z = x (2 − x) y (2 − y).
pub fn cushion() -> Shell {
    let mut shell = Shell::default();
    let basis = Basis { degree: 2, knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0] };
    let point =
        |i: i32| Vec3::new(f64::from(i / 3), f64::from(i % 3), if i == 4 { 4.0 } else { 0.0 });
    let points: Vec<_> = (0..9).map(point).collect();
    let rim = polygon(&mut shell, &[0, 6, 8, 2].map(|i| points[i]));
    let top = NurbsSurface { u: basis.clone(), v: basis, points, weights: vec![] };
    shell.faces.push(face(Surface::Freeform(Arc::new(top)), false, vec![rim.clone()]));
    shell.faces.push(face(Surface::plane(Vec3::ZERO, -Vec3::Z), false, vec![back(&rim)]));
    shell
}

/// Stands a [`prism`] or a [`rod`] on a level face at height `z`, or sinks it in if it is `hollow`.
/// Its free end becomes the last face.
pub fn emboss(shell: &mut Shell, host: usize, tool: &Shell, [x, y, z]: [f64; 3], hollow: bool) {
    let depth = if hollow { tool.bounds().max.z } else { 0.0 };
    let mut tool = tool.moved(&Frame::WORLD.at(Vec3::new(x, y, z - depth)));
    for face in &mut tool.faces {
        face.loops.iter_mut().flatten().for_each(|coedge| coedge.edge += shell.edges.len());
        if hollow {
            face.reversed ^= true;
            face.loops.iter_mut().for_each(|coedges| *coedges = back(coedges));
        }
    }
    let first = shell.vertices.len();
    shell
        .edges
        .extend(tool.edges.into_iter().map(|e| Edge { ends: e.ends.map(|end| end + first), ..e }));
    shell.vertices.extend(tool.vertices);
    shell.faces[host].loops.extend(tool.faces.remove(usize::from(hollow)).loops);
    tool.faces.rotate_left(1);
    shell.faces.extend(tool.faces);
}

pub fn block(length: f64, width: f64, height: f64) -> Shell {
    prism(&[[0.0, 0.0], [length, 0.0], [length, width], [0.0, width]], height)
}
