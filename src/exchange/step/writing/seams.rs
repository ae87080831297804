//! Seams for faces that go right round their surfaces.
//!
//! STEP allows a band with two loops, but a reader that needs a seam then has to invent one, and
//! on spheres and tori often gets it wrong. So each such face is slit along a meridian or a
//! parallel, where that crosses the fewest edges, and its surface is turned to start at the slit.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::crossings::UvLoops;
use super::limits::{
    BESIDE_POLE, CLEAR_OF_POLE, EDGE_SAMPLES, FULL_TURN_SLACK, GOLDEN_ANGLE, NATURAL_AXES,
    ODD_ANGLE, SPREAD_AXES,
};
use super::revolved::{is_ring, poles};
use super::slitter::Slitter;
use crate::geometry::shell::Locator;
use crate::geometry::{Curve, Edge, Face, Frame, Shell, Surface, Vec2, Vec3};

pub fn add(shell: &mut Shell) {
    shell.faces.iter_mut().for_each(|face| clear_poles(face, &shell.edges));
    shell.faces.iter_mut().for_each(|face| free_holes(face, &shell.edges));
    let before = Locator::new(Arc::new(shell.clone()));
    let mut slitter = Slitter::new(shell);
    for (index, face) in before.shell().faces.iter().enumerate() {
        if matches!(face.surface, Surface::Plane { .. } | Surface::Freeform(_)) {
            continue;
        }
        let Some(outline) = UvLoops::of(face, &before.shell().edges) else { continue };
        let winds = [0, 1].map(|axis| outline.winds(axis));
        let ring = is_ring(&face.surface);
        let surrounds = || match poles(&face.surface) {
            Some([low, _]) => {
                face.loops.is_empty()
                    || before.contains(index, Vec2::new(ODD_ANGLE, low + BESIDE_POLE))
            }
            None => {
                let [low, high] = before.uv_bounds(index);
                ring && (high - low).min_element() > TAU - FULL_TURN_SLACK
                    && outline.are_all_holes()
            }
        };
        // A band has loops that go round. A whole sphere or torus with holes in it has none.
        if winds[0] || winds[1] {
            slitter.slit(index, usize::from(!winds[0]), false);
        } else if !matches!(face.surface, Surface::Cone { .. }) && surrounds() {
            slitter.slit(index, 0, true);
            if ring {
                slitter.slit(index, 1, false);
            }
        }
    }
}

/// For each edge, whether it has the same face on both sides.
pub fn find(shell: &Shell) -> Vec<bool> {
    let mut user = vec![None; shell.edges.len()];
    let mut seams = vec![false; shell.edges.len()];
    for (index, face) in shell.faces.iter().enumerate() {
        for coedge in face.coedges() {
            seams[coedge.edge] = user[coedge.edge].replace(index) == Some(index);
        }
    }
    seams
}

/// Turns a sphere so that no edge comes near its poles, if possible to the axis of a circular edge.
fn clear_poles(face: &mut Face, edges: &[Edge]) {
    let Surface::Sphere { frame, radius } = face.surface else { return };
    let own = || face.coedges().map(|coedge| &edges[coedge.edge]);
    let points = own()
        .flat_map(|edge| (0..=EDGE_SAMPLES).map(|i| edge.point(i as f64 / EDGE_SAMPLES as f64)));
    let points: Vec<Vec3> = points.map(|point| (point - frame.origin) / radius).collect();
    let nearness = |axis: Vec3| points.iter().map(|p| p.dot(axis).abs()).fold(0.0, f64::max);
    let rims =
        own().filter(|edge| edge.ends[0] == edge.ends[1]).filter_map(|edge| match edge.curve {
            Curve::Circle { frame, .. } => Some(frame.z),
            _ => None,
        });
    let spiral = (0..SPREAD_AXES).map(f64::from).map(|i| {
        let height = (i + 0.5) / f64::from(SPREAD_AXES);
        frame.radial(GOLDEN_ANGLE * i) * (1.0 - height * height).sqrt() + frame.z * height
    });
    let natural =
        rims.chain([frame.z]).take(NATURAL_AXES).find(|&axis| nearness(axis) < CLEAR_OF_POLE);
    let axis = natural.or_else(|| spiral.min_by(|&a, &b| nearness(a).total_cmp(&nearness(b))));
    face.surface = Surface::Sphere {
        frame: Frame::new(frame.origin, axis.unwrap_or(frame.z), frame.x),
        radius,
    };
}

/// Makes a loop of its own of each hole that touches another loop at a vertex.
fn free_holes(face: &mut Face, edges: &[Edge]) {
    let outlines = |face: &Face| face.holes(edges).into_iter().filter(|hole| !hole).count();
    let mut loops = Vec::new();
    for coedges in &face.loops {
        let mut path = Vec::new();
        let mut visited = FxHashMap::default();
        for &coedge in coedges {
            let [from, to] = coedge.ends(edges);
            visited.insert(from, path.len());
            path.push(coedge);
            if let Some(&start) = visited.get(&to) {
                visited.retain(|_, place| *place < start);
                loops.push(path.split_off(start));
            }
        }
    }
    if loops.len() > face.loops.len() {
        let freed = Face { loops, ..face.clone() };
        if outlines(&freed) == outlines(face) {
            *face = freed;
        }
    }
}
