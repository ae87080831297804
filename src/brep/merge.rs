//! Joining the faces and edges that a modeller split for no reason of shape.

use std::f64::consts::TAU;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::solid::Brep;
use super::surfaces::group_by_key;
use crate::geometry::{Coedge, Curve, Edge, Face, Shell};
use crate::ordering::Orderable;

impl Brep {
    /// The same solid with neighbouring faces on one surface joined, so that a hole's wall is one
    /// face however it arrived. Lines and arcs that continue each other are joined too.
    pub fn merged(&self) -> Self {
        // An edge goes if it has just two faces, and they are on one surface.
        let mut connected = UnionFind::new(self.faces().len());
        let mut gone = vec![false; self.uses.len()];
        for (edge, uses) in self.uses.iter().enumerate() {
            if let [(a, a_forward), (b, b_forward)] = uses[..]
                && a_forward != b_forward
                && self.surface_class(a) == self.surface_class(b)
            {
                connected.union(a, b);
                gone[edge] = true;
            }
        }
        let groups = group_by_key(&connected.into_labeling());

        let shell = if gone.contains(&true) {
            let faces = groups.iter().map(|group| self.joined(group, &gone)).collect();
            let mut shell = Shell {
                faces,
                edges: self.shell.edges.clone(),
                vertices: self.shell.vertices.clone(),
            };
            join_edges(&mut shell, self.tolerance());
            Arc::new(compacted(shell))
        } else {
            self.shell.clone()
        };
        let mut merged = Self::new(shell);
        merged.originals = groups;
        merged
    }

    /// The faces, of the solid that this one was merged from, that make up a face; else the face itself.
    pub fn originals(&self, face: usize) -> Vec<usize> {
        self.originals.get(face).cloned().unwrap_or_else(|| vec![face])
    }

    /// One face from several, without the edges that are `gone`.
    fn joined(&self, group: &[usize], gone: &[bool]) -> Face {
        let first = &self.faces()[group[0]];
        if !first.coedges().any(|coedge| gone[coedge.edge]) {
            return first.clone();
        }

        // Walk round from each edge that stays. Each coedge is left once, so each loop is found once.
        let loops = || group.iter().flat_map(|&face| &self.faces()[face].loops);
        let pairs =
            loops().flat_map(|all| all.iter().copied().zip(all.iter().copied().cycle().skip(1)));
        let mut next: FxHashMap<Coedge, Coedge> = pairs.collect();
        let mut face =
            Face { surface: first.surface.clone(), reversed: first.reversed, loops: Vec::new() };
        for &start in loops().flatten().filter(|coedge| !gone[coedge.edge]) {
            let mut coedges = Vec::new();
            let mut at = start;
            while let Some(following) = next.remove(&at) {
                coedges.extend((!gone[at.edge]).then_some(at));
                // At an edge that is gone, step over into the face beyond it.
                at = Coedge { forward: following.forward != gone[following.edge], ..following };
            }
            face.loops.extend((!coedges.is_empty()).then_some(coedges));
        }

        // Outer loops go before holes.
        let mut loops: Vec<_> = face.holes(&self.shell.edges).into_iter().zip(face.loops).collect();
        loops.order_by_key(|(is_hole, _)| *is_hole);
        Face { loops: loops.into_iter().map(|(_, coedges)| coedges).collect(), ..face }
    }
}

/// Lengthens edges over the vertices at which nothing else meets them, and drops what they cover.
fn join_edges(shell: &mut Shell, tolerance: f64) {
    let mut at_vertex = vec![Vec::new(); shell.vertices.len()];
    let mut in_use = vec![false; shell.edges.len()];
    for coedge in shell.faces.iter().flat_map(Face::coedges) {
        if !std::mem::replace(&mut in_use[coedge.edge], true) {
            shell.edges[coedge.edge].ends.iter().for_each(|&end| at_vertex[end].push(coedge.edge));
        }
    }
    for vertex in 0..at_vertex.len() {
        let [keep, drop] = at_vertex[vertex][..] else { continue };
        if keep == drop || !continues(&shell.edges[keep], &shell.edges[drop], tolerance) {
            continue;
        }
        // Lengthen one edge from this vertex to the far end of the other.
        let mut edge = shell.edges[keep].clone();
        let other = &shell.edges[drop];
        let end = usize::from(edge.ends[1] == vertex);
        let far = other.ends[usize::from(other.ends[0] == vertex)];
        let length = other.range[1] - other.range[0];
        edge.range[end] += if end == 1 { length } else { -length };
        edge.ends[end] = far;
        let gap = edge.curve.point(edge.range[end]).distance(shell.vertices[far].point);
        if gap > tolerance + shell.vertices[far].tolerance {
            continue;
        }
        if edge.ends[0] == edge.ends[1] {
            edge.range[1] = edge.range[0] + TAU;
        }
        edge.tolerance = edge.tolerance.max(other.tolerance).max(gap);
        shell.edges[keep] = edge;
        at_vertex[far].iter_mut().filter(|edge| **edge == drop).for_each(|edge| *edge = keep);
        in_use[drop] = false;
    }
    for coedges in shell.faces.iter_mut().flat_map(|face| &mut face.loops) {
        coedges.retain(|coedge| in_use[coedge.edge]);
    }
}

/// Whether two edges that meet lie on one line or one circle.
fn continues(a: &Edge, b: &Edge, tolerance: f64) -> bool {
    let on_a = |share: f64| {
        a.curve.point(a.curve.parameter(b.point(share))).distance(b.point(share)) <= tolerance
    };
    let alike = matches!(
        (&a.curve, &b.curve),
        (Curve::Line { .. }, Curve::Line { .. }) | (Curve::Circle { .. }, Curve::Circle { .. })
    );
    alike && [0.0, 0.5, 1.0].into_iter().all(on_a)
}

/// The shell without the edges and vertices that no face uses.
fn compacted(Shell { vertices, edges, mut faces }: Shell) -> Shell {
    let mut shell = Shell::default();
    let mut new_edges = vec![None; edges.len()];
    let mut new_vertices = vec![None; vertices.len()];
    for coedge in faces.iter_mut().flat_map(|face| &mut face.loops).flatten() {
        coedge.edge = *new_edges[coedge.edge].get_or_insert_with(|| {
            let ends = edges[coedge.edge].ends.map(|end| {
                *new_vertices[end].get_or_insert_with(|| {
                    shell.vertices.push(vertices[end]);
                    shell.vertices.len() - 1
                })
            });
            shell.edges.push(Edge { ends, ..edges[coedge.edge].clone() });
            shell.edges.len() - 1
        });
    }
    Shell { faces, ..shell }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::geometry::shell::fixtures::{self, ASKEW};

    #[test]
    fn a_rod_in_four_faces_becomes_a_rod_in_one() {
        let corners = [[2., 0.], [0., 2.], [-2., 0.], [0., -2.]].map(|at| (at, (PI / 8.0).tan()));
        let rod = Brep::new(Arc::new(fixtures::extrusion(&corners, 3.0).moved(&ASKEW))).merged();
        assert_eq!(rod.shell().check(), Ok(()));
        assert_eq!((rod.faces().len(), rod.shell().edges.len()), (3, 2));
        assert_eq!(rod.originals(2), [2, 3, 4, 5]);
        assert!((rod.area(2) - 12.0 * PI).abs() < 1e-10);
    }

    #[test]
    fn a_box_with_a_split_side_becomes_a_box() {
        let outline = [[0., 0.], [1., 0.], [4., 0.], [4., 2.], [0., 2.]];
        let merged = Brep::new(Arc::new(fixtures::prism(&outline, 3.0))).merged();
        assert_eq!(merged.shell().check(), Ok(()));
        assert_eq!(
            (merged.faces().len(), merged.shell().edges.len(), merged.shell().vertices.len()),
            (6, 12, 8)
        );
        assert!((merged.shell().mass().volume - 24.0).abs() < 1e-12);
    }
}
