//! Seams for faces that go right round their surfaces.
//!
//! STEP allows a band with two loops, but a reader that needs a seam then has to invent one, and
//! on spheres and tori often gets it wrong. So each such face is slit along a meridian or a
//! parallel, where that crosses the fewest edges, and its surface is turned to start at the slit.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::crossings::UvLoops;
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
                face.loops.is_empty() || before.contains(index, Vec2::new(0.1, low + 1e-4))
            }
            None => {
                let [low, high] = before.uv_bounds(index);
                ring && (high - low).min_element() > TAU - 1e-6 && outline.are_all_holes()
            }
        };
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
    let (mut user, mut seams) = (vec![None; shell.edges.len()], vec![false; shell.edges.len()]);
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
    let points = own().flat_map(|edge| (0..=32).map(|i| edge.point(f64::from(i) / 32.0)));
    let points: Vec<Vec3> = points.map(|point| (point - frame.origin) / radius).collect();
    let nearness = |axis: Vec3| points.iter().map(|p| p.dot(axis).abs()).fold(0.0, f64::max);
    let rims =
        own().filter(|edge| edge.ends[0] == edge.ends[1]).filter_map(|edge| match edge.curve {
            Curve::Circle { frame, .. } => Some(frame.z),
            _ => None,
        });
    let spiral = (0..48).map(f64::from).map(|i| {
        let height = (i + 0.5) / 48.0;
        frame.radial(2.4 * i) * (1.0 - height * height).sqrt() + frame.z * height
    });
    let natural = rims.chain([frame.z]).take(8).find(|&axis| nearness(axis) < 0.99);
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
        let (mut path, mut visited) = (Vec::new(), FxHashMap::default());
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
