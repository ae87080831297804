//! The shell of a prism with draft. Lines sweep planes and arcs cones, so its edges are lines and
//! conics, and a side that the draft uses up ends in a point.

use std::sync::Arc;

use super::checked_profile::{CheckedProfile, CheckedSide};
use super::error::ShapeError;
use super::inset::{Inset, inward};
use super::sweep::{against, along, drawn, line, vertex};
use crate::geometry::tolerance::{ANGLE, LENGTH};
use crate::geometry::{Basis, Coedge, Curve, Edge, Face, Frame, NurbsCurve, Shell, Surface, Vec3};

/// A profile in the plane of `frame`, whose sides move inwards by `slope` for each unit of height.
struct Taper<'a> {
    frame: &'a Frame,
    slope: f64,
    inset: Inset,
}

impl Taper<'_> {
    fn point(&self, corner: usize, distance: f64) -> Vec3 {
        self.frame.point(self.inset.corner_at(corner, distance).extend(distance / self.slope))
    }

    /// The edge that a corner makes between two distances. Two cones of one angle on parallel axes
    /// meet in a plane, so it is a conic, which its ends, their tangents and one more point give.
    fn rising(&self, shell: &mut Shell, corner: usize, span: [f64; 2], ends: [usize; 2]) -> usize {
        let [from, to] = ends.map(|end| shell.vertices[end].point);
        let middle = self.point(corner, span[0].midpoint(span[1]));
        if (middle - from).reject_from(to - from).length() < LENGTH / 100.0 {
            return line(shell, ends);
        }
        let [leaving, arriving] = [from, to].map(|point| {
            let [m, n] = self.inset.normals(corner, self.frame.local_point(point).truncate());
            self.frame.vector((m + n).extend((1.0 + m.dot(n)) / self.slope))
        });
        let normal = leaving.cross(arriving);
        let apex = from + leaving * (to - from).cross(arriving).dot(normal) / normal.dot(normal);
        // On a rational quadratic the areas that a point makes with the sides of the control
        // triangle give the weight.
        let area = |a: Vec3, b: Vec3| (a - middle).cross(b - middle).length();
        let weight = area(from, to) / (2.0 * (area(from, apex) * area(apex, to)).sqrt());
        let curve = Curve::Spline(Arc::new(NurbsCurve {
            basis: Basis { degree: 2, knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0] },
            points: vec![from, apex, to],
            weights: vec![1.0, weight, 1.0],
        }));
        shell.edges.push(Edge { curve, range: [0.0, 1.0], ends, tolerance: LENGTH });
        shell.edges.len() - 1
    }

    fn surface(&self, side: &CheckedSide) -> Surface {
        let Some((centre, radius)) = side.circle else {
            let outward = self.frame.vector((-inward(side, side.from)).extend(self.slope));
            let along = self.frame.vector((side.to - side.from).extend(0.0));
            let origin = self.frame.point(side.from.extend(0.0));
            return Surface::Plane { frame: Frame::new(origin, outward, along) };
        };
        let height = radius * side.sweep.signum() / self.slope;
        let apex = self.frame.point(centre.extend(height));
        let frame = Frame::new(apex, self.frame.z * -height.signum(), self.frame.x);
        Surface::Cone { frame, half_angle: self.slope.abs().atan() }
    }
}

/// The shell, whose faces are the sides in order, the bottom and the top.
pub fn build(
    frame: &Frame,
    outline: &CheckedProfile,
    height: f64,
    slope: f64,
) -> Result<Shell, ShapeError> {
    let depth = height * slope;
    if slope.abs() < ANGLE {
        return Err(ShapeError::NotFinite);
    }
    let inset = Inset::of(outline, depth, false).map_err(|error| match error {
        ShapeError::ClosesUp(distance) => ShapeError::DraftClosesUp(distance / slope.abs()),
        other => other,
    })?;
    let taper = Taper { frame, slope, inset };
    let Inset { sides, corners, .. } = &taper.inset;
    let mut shell = Shell::default();

    // Vertex `i` is where corner `i` starts. The edge that rises from it is the end of one side's
    // face and the start of the next one's.
    for corner in corners {
        vertex(&mut shell, frame.point(corner.point.extend(corner.since / slope)));
    }
    let mut tops = Vec::new();
    let mut starts: Vec<Vec<Coedge>> = vec![Vec::new(); sides.len()];
    let mut ends = starts.clone();
    for (index, corner) in corners.iter().enumerate() {
        let (until, top) = match corner.until {
            Some(next) => next,
            None if corner.since == depth => (depth, index),
            None => (depth, vertex(&mut shell, taper.point(index, depth))),
        };
        tops.push(top);
        let [arriving, leaving] = corner.sides;
        if top != index && arriving != leaving {
            let edge = taper.rising(&mut shell, index, [corner.since, until], [index, top]);
            ends[arriving].push(along(edge));
            starts[leaving].insert(0, against(edge));
        }
    }

    let upper = frame.at(frame.origin + frame.z * height);
    let mut top_edges = vec![None; sides.len()];
    let mut top_loops = Vec::new();
    for ring in taper.inset.remaining() {
        let mut coedges = Vec::new();
        for (place, (side, corner, now)) in ring.iter().enumerate() {
            let next = ring[(place + 1) % ring.len()].1;
            let edge = drawn(&mut shell, &upper, now, [tops[*corner], tops[next]]);
            top_edges[*side] = Some(against(edge));
            coedges.push(along(edge));
        }
        top_loops.push(coedges);
    }
    for (index, side) in sides.iter().enumerate() {
        let bottom = along(drawn(&mut shell, frame, side, [index, outline.next(index)]));
        let mut rim = vec![bottom];
        rim.extend(ends[index].iter().chain(&top_edges[index]).chain(&starts[index]));
        let loops = match side.is_whole_circle() {
            true => rim.into_iter().map(|coedge| vec![coedge]).collect(),
            false => vec![rim],
        };
        shell.faces.push(Face { surface: taper.surface(side), reversed: side.sweep < 0.0, loops });
    }
    let bottom_edge = |side: usize| against(shell.faces[side].loops[0][0].edge);
    let loops = outline.loops.iter().map(|ring| ring.clone().rev().map(bottom_edge).collect());
    let loops = loops.collect();
    shell.faces.push(Face { surface: Surface::Plane { frame: *frame }, reversed: true, loops });
    let surface = Surface::Plane { frame: upper };
    shell.faces.push(Face { surface, reversed: false, loops: top_loops });
    Ok(shell)
}
