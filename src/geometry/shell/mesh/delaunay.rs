//! Triangulating one face that has been laid flat.

use rustc_hash::{FxHashMap, FxHashSet};
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, PositionInTriangulation, Triangulation,
};

use super::flat_face::{FlatFace, FlatNode};
use super::polyline::Chord;
use super::seal::seal;
use super::{MeshError, Triangle};
use crate::geometry::shell::limits::SLIVER_TRIANGLE;
use crate::geometry::{Curve, Surface, Vec2, Vec3};
use crate::interrupt::{self, Interrupted};

/// The triangles of one face.
pub(super) struct FaceMesh {
    pub triangles: Vec<Triangle>,
    pub inner: Vec<Vec3>,
    /// Chords that cut across other chords, or leave them on the wrong side, and where to split them.
    pub crossed: Vec<(Chord, f64)>,
}

struct DelaunayVertex {
    position: Point2<f64>,
    node: FlatNode,
    normal: Vec3,
}

impl HasPosition for DelaunayVertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

struct Mesher<'a> {
    flat_face: FlatFace<'a>,
    cdt: ConstrainedDelaunayTriangulation<DelaunayVertex>,
    /// The edges that have the face on their left, each with its side of the flat face.
    walls: FxHashMap<FixedDirectedEdgeHandle, usize>,
    /// The sides at which the boundary is not a simple polygon.
    faults: Vec<usize>,
}

pub(super) fn triangulate(flat_face: FlatFace) -> Result<FaceMesh, MeshError> {
    let grid = flat_face.grid;
    let mut mesher = Mesher::new(flat_face)?;
    let mut inside = mesher.inside()?;
    for _ in 0..if grid.is_flat() { 0 } else { 8 } {
        if !mesher.refine(&inside)? {
            break;
        }
        inside = mesher.inside()?;
    }
    let Mesher { flat_face, cdt, faults, .. } = mesher;
    let mut triangles: Vec<_> = cdt
        .inner_faces()
        .filter(|face| inside[face.fix().index()])
        .map(|face| Triangle {
            corners: face.vertices().map(|vertex| vertex.data().node.point),
            normals: face.vertices().map(|vertex| vertex.data().normal),
            face: grid.face,
        })
        .filter(|&Triangle { corners: [a, b, c], .. }| a != b && b != c && c != a)
        .collect();
    seal(&flat_face, &mut triangles);
    if grid.face().reversed {
        for triangle in &mut triangles {
            triangle.corners.reverse();
            triangle.normals = [2, 1, 0].map(|corner| -triangle.normals[corner]);
        }
    }
    let bends = |chord: &Chord| {
        !grid.is_flat() || !matches!(grid.shell.edges[chord.0].curve, Curve::Line { .. })
    };
    let crossed = faults
        .into_iter()
        .map(|side| flat_face.sides[side].chord)
        .filter(bends)
        .map(|chord| (chord, 0.5))
        .collect();
    Ok(FaceMesh { triangles, inner: flat_face.inner, crossed })
}

fn site(flat_face: &FlatFace, node: FlatNode) -> DelaunayVertex {
    let at = (node.uv - flat_face.grid.low) * flat_face.grid.scale();
    let position = spade::mitigate_underflow(Point2::new(at.x, at.y));
    DelaunayVertex { position, node, normal: flat_face.grid.normal(node.home) }
}

impl<'a> Mesher<'a> {
    fn new(mut flat_face: FlatFace<'a>) -> Result<Self, MeshError> {
        let failure = MeshError::Face(flat_face.grid.face);
        let loose = flat_face.nodes()?;
        let mut sites = Vec::new();
        let mut known = FxHashMap::default();
        let mut place = |node: FlatNode| {
            let at = (node.uv - flat_face.grid.low) * flat_face.grid.scale() + 0.0;
            *known.entry(at.to_array().map(f64::to_bits)).or_insert_with(|| {
                sites.push(site(&flat_face, node));
                FixedVertexHandle::from_index(sites.len() - 1)
            })
        };
        let sides: Vec<_> = flat_face.sides.iter().map(|side| side.ends.map(&mut place)).collect();
        for node in loose {
            interrupt::check()?;
            place(node);
        }
        let count = sites.len();
        let cdt =
            ConstrainedDelaunayTriangulation::bulk_load_cdt(sites, Vec::new()).or(Err(failure))?;
        if cdt.num_vertices() != count {
            return Err(failure);
        }
        let mut mesher = Self { flat_face, cdt, walls: FxHashMap::default(), faults: Vec::new() };
        mesher.constrain(&sides)?;
        Ok(mesher)
    }

    fn constrain(&mut self, sides: &[[FixedVertexHandle; 2]]) -> Result<(), Interrupted> {
        for (side, &[from, to]) in sides.iter().enumerate().filter(|(_, ends)| ends[0] != ends[1]) {
            interrupt::check()?;
            let edges = self.cdt.try_add_constraint(from, to);
            if edges.is_empty() {
                let crossing = self.cdt.get_conflicting_edges_between_vertices(from, to);
                let crossing = crossing.flat_map(|edge| [edge.fix(), edge.fix().rev()]);
                self.faults
                    .extend(crossing.filter_map(|edge| self.walls.get(&edge)).chain([&side]));
            }
            self.walls.extend(edges.into_iter().map(|edge| (edge, side)));
        }
        Ok(())
    }

    /// Which triangles belong to the face: those reached from the left of a wall.
    fn inside(&mut self) -> Result<Vec<bool>, Interrupted> {
        interrupt::check()?;
        let mut inside = vec![self.walls.is_empty(); self.cdt.num_all_faces()];
        if self.faults.is_empty() {
            let mut waiting: Vec<_> =
                self.walls.keys().map(|&edge| self.cdt.directed_edge(edge)).collect();
            while let Some(edge) = waiting.pop() {
                if !edge.is_outer_edge()
                    && !std::mem::replace(&mut inside[edge.face().fix().index()], true)
                {
                    let others = [edge, edge.next(), edge.prev()].into_iter();
                    waiting.extend(
                        others.filter(|edge| !edge.is_constraint_edge()).map(|edge| edge.rev()),
                    );
                }
            }
            for (&edge, &side) in &self.walls {
                let wall = self.cdt.directed_edge(edge);
                let leaks = inside[wall.rev().face().fix().index()]
                    && !self.walls.contains_key(&edge.rev());
                if leaks || wall.is_outer_edge() {
                    self.faults.push(side);
                }
            }
        }
        if !self.faults.is_empty() {
            // The chords do not enclose the face, so ask the exact edges.
            for face in self.cdt.inner_faces() {
                interrupt::check()?;
                let middle =
                    face.vertices().map(|vertex| vertex.data().node.uv).iter().sum::<Vec2>() / 3.0;
                // A needle along a straight edge is on neither side, and is better left out.
                let longest = face
                    .adjacent_edges()
                    .map(|edge| edge.length_2())
                    .into_iter()
                    .fold(0.0, f64::max);
                inside[face.fix().index()] =
                    face.area() > SLIVER_TRIANGLE * longest && self.flat_face.grid.contains(middle);
            }
        }
        Ok(inside)
    }

    /// Halves the inner edges that stray from the surface, and tells whether there were any.
    fn refine(&mut self, inside: &[bool]) -> Result<bool, Interrupted> {
        let grid = self.flat_face.grid;
        // A triangle strays a third more than its sides do, unless the surface is ruled.
        let allowed = grid.spacing.chord * if grid.is_ruled() { 1.005 } else { 0.75 };
        let points: Vec<_> =
            self.cdt.vertices().map(|vertex| grid.chart.point(vertex.data().node.home)).collect();
        let mut wanted = Vec::new();
        let mut busy = FxHashSet::default();
        for edge in self.cdt.undirected_edges().filter(|edge| !edge.is_constraint_edge()) {
            interrupt::check()?;
            let faces = [edge.as_directed(), edge.as_directed().rev()]
                .map(|side| side.face().fix().index());
            let [a, b] = edge.vertices();
            let uv = a.data().node.uv.midpoint(b.data().node.uv);
            // A seam is refined from its lower side, for both sides at once.
            let seam = (0..2).find(|&axis| grid.wraps[axis] && uv[axis] == grid.low[axis]);
            let is_free = seam.is_some() || !edge.is_part_of_convex_hull();
            if !is_free
                || !faces.iter().any(|&face| face > 0 && inside[face])
                || faces.iter().any(|face| busy.contains(face))
            {
                continue;
            }
            let middle = points[a.fix().index()].midpoint(points[b.fix().index()]);
            let strays = match &grid.chart.surface {
                Surface::Freeform(_) => (middle - grid.chart.point(uv)).dot(grid.normal(uv)),
                surface => surface.distance(middle),
            };
            if strays.abs() > allowed {
                wanted.push((uv, seam));
                busy.extend(faces.into_iter().filter(|&face| face > 0));
            }
        }
        for &(uv, seam) in &wanted {
            interrupt::check()?;
            let mut node = self.flat_face.add(uv);
            self.insert(node);
            if let Some(axis) = seam {
                node.uv[axis] = grid.high[axis];
                self.insert(node);
            }
        }
        Ok(!wanted.is_empty())
    }

    /// Adds a node, unless it rounds onto a wall or another node, which would break the boundary.
    fn insert(&mut self, node: FlatNode) {
        let site = site(&self.flat_face, node);
        let is_free = match self.cdt.locate(site.position) {
            PositionInTriangulation::OnFace(_) => true,
            PositionInTriangulation::OnEdge(edge) => {
                !self.cdt.is_constraint_edge(edge.as_undirected())
            }
            _ => false,
        };
        if is_free {
            self.cdt.insert(site).ok();
        }
    }
}
