//! One solid's faces, loops, edges and vertices.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edges;
use super::errors::{Result, listing};
use super::geometry::curves::GeometryReader;
use super::geometry::space::Space;
use super::repair::lumps::{self, ClosedShell};
use super::repair::{arcs, corners, orientation, sewing};
use super::syntax::entity::Entity;
use crate::exchange::limits;
use crate::exchange::step::{StepSolid, unseam};
use crate::geometry::shell::ShellError;
use crate::geometry::tolerance::{LARGEST_LENGTH, LENGTH, LOOSE_FIT, SEWING};
use crate::geometry::{Bounds, Coedge, Curve, Face, Shell, Surface, Vec3, Vertex};
use crate::interrupt;

/// The kinds of solid that are given by their boundary.
pub const SOLIDS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];

/// The widest gap that a file's uncertainty can close, as a share of the solid's diagonal. Some
/// programs declare 0.01 whatever the unit, and in metres that would sew up a missing face.
const WIDEST_GAP_SHARE: f64 = 0.05;

/// The solid of an entity, and then any separate lumps that it lists as voids.
pub fn build(solid: &Entity, space: Space) -> Result<Vec<StepSolid>> {
    // 1. Read the faces as they are written, and join them. Every edge then has two faces.
    let mut builder = SolidBuilder {
        geometry: GeometryReader { space, approximated: Vec::new() },
        shell: Shell::default(),
        face_ids: Vec::new(),
        listed_in: Vec::new(),
        vertices: FxHashMap::default(),
        edges: FxHashMap::default(),
        chords: FxHashMap::default(),
    };
    let shell_ids = builder.shells(solid)?;
    let SolidBuilder { mut shell, face_ids, listed_in, geometry, .. } = builder;
    close(&mut shell, solid, &face_ids, space)?;

    // 2. Mend directions: first arcs, since a face's area depends on them, and then faces.
    let given: Vec<bool> = shell.faces.iter().map(|face| face.reversed).collect();
    let rerouted = arcs::mend(&mut shell)?;
    if !rerouted.is_empty() {
        edges::measure(&mut shell);
    }
    let masses = orientation::mend(&mut shell);
    interrupt::check()?;
    let boundaries = lumps::boundaries(&mut shell, &listed_in, &masses);

    // 3. Refuse what is still no solid, and give each void to the lump that it lies in.
    let unbounded = |face: usize| {
        solid.error(format!("has a face that its edges do not bound: #{}", face_ids[face]))
    };
    match shell.check() {
        Ok(()) => arcs::endless_face(&shell).map_or(Ok(()), |face| Err(unbounded(face)))?,
        Err(ShellError::Unbounded { face }) => return Err(unbounded(face)),
        Err(fault) => return Err(solid.error(format!("is not a solid: {fault}"))),
    }
    let solids = lumps::solids(&mut shell, &boundaries).map_err(|faces| {
        let [first, second] = faces.map(|face| face_ids[face]);
        solid.error(format!(
            "has shells that cross or coincide: those of faces #{first} and #{second}"
        ))
    })?;
    let turned = turned_faces(&shell, &given, &boundaries);
    // Turning a face can make wrong arcs look right, but it leaves them lying on others.
    if !turned.is_empty()
        && let Some(face) = arcs::doubled_face(&shell)
    {
        return Err(unbounded(face));
    }

    // 4. Tell of everything that was changed or assumed.
    let mut warnings = Vec::new();
    let mut warn = |what: &str, ids: Vec<u64>| {
        warnings.extend(listing(what, ids.iter().map(|id| format!("#{id}"))));
    };
    let ids = |faces: Vec<usize>| faces.into_iter().map(|face| face_ids[face]).collect();
    warn("offset or composite geometry was approximated by B-splines", geometry.approximated);
    warn("an arc ran the wrong way round, and was mended, in these faces", ids(rerouted));
    warn("faces were turned to face outwards", ids(turned));
    warn(&format!("edges fit these faces no closer than {LOOSE_FIT} mm"), ids(loose_faces(&shell)));
    warn(
        "shells that are listed as voids bound material, and were read as solids",
        solids.keys().filter(|&&listed| listed > 0).map(|&listed| shell_ids[listed]).collect(),
    );
    if !space.declared {
        warnings.push("the file names no unit of length; millimetres were assumed".into());
    }

    // 5. Give each lump a shell of its own. None can hold more than its bounding box does.
    let mut built = Vec::new();
    for lumps::LumpWithVoids { faces, volume } in solids.into_values() {
        let own = shell.subset(faces.iter().copied());
        if let Some(capacity) = lumps::overfilled_box(&own, volume) {
            return Err(solid.error(format!(
                "has faces that its edges do not bound: they enclose {volume:.3} mm³ in a box of \
                 {capacity:.3} mm³"
            )));
        }
        let warnings = warnings.clone();
        let shell = Arc::new(own);
        built.push(StepSolid { name: String::new(), shell, face_ids: ids(faces), warnings });
    }
    Ok(built)
}

/// Joins the faces into a closed shell without seams, and measures its gaps.
fn close(shell: &mut Shell, solid: &Entity, face_ids: &[u64], space: Space) -> Result<()> {
    let corners = Bounds::of(shell.vertices.iter().map(|vertex| vertex.point));
    if !corners.is_empty()
        && corners.min.abs().max(corners.max.abs()).max_element() > LARGEST_LENGTH
    {
        return Err(solid.error(format!("reaches beyond the limit of {LARGEST_LENGTH} mm")));
    }
    let size = Bounds::of(shell.edges.iter().map(|edge| edge.point(0.5))).union(corners).diagonal();
    let reach = space.widest_gap().min(WIDEST_GAP_SHARE * size).max(SEWING);
    sewing::sew(shell, reach);
    unseam::remove_seams(shell, reach);
    if let Some(face) = sewing::open_face(shell) {
        return Err(solid.error(format!("is not closed: face #{} has a free edge", face_ids[face])));
    }
    interrupt::check()?;
    edges::measure(shell);
    if corners::mend(shell) {
        edges::measure(shell);
    }
    Ok(interrupt::check()?)
}

/// The faces whose front was `given` on the wrong side. Programs disagree on which way a void
/// faces, so there only a face that contradicts most others counts.
fn turned_faces(shell: &Shell, given: &[bool], boundaries: &[ClosedShell]) -> Vec<usize> {
    let mut turned = Vec::new();
    for ClosedShell { faces, listed_in, .. } in boundaries {
        let (changed, kept): (Vec<usize>, Vec<usize>) =
            faces.iter().partition(|&&face| shell.faces[face].reversed != given[face]);
        turned.extend(if *listed_in > 0 && changed.len() > kept.len() { kept } else { changed });
    }
    turned
}

fn loose_faces(shell: &Shell) -> Vec<usize> {
    let is_loose = |coedge: Coedge| shell.edges[coedge.edge].tolerance > LOOSE_FIT;
    (0..shell.faces.len()).filter(|&face| shell.faces[face].coedges().any(is_loose)).collect()
}

/// The shells of a solid entity: the outer one and then each void, with whether it is used as it is.
pub fn shells<'a>(solid: &Entity<'a>) -> Result<Vec<(Entity<'a>, bool)>> {
    let outer =
        solid.part("MANIFOLD_SOLID_BREP", 1).map_or(solid.child(1), |part| part.child(0))?;
    let voids = solid.part("BREP_WITH_VOIDS", 2).map_or(Ok(vec![]), |part| part.children(0))?;
    std::iter::once(outer).chain(voids).map(unoriented).collect()
}

/// The shell that an oriented one stands for, and whether it is used as it is.
pub fn unoriented(mut shell: Entity) -> Result<(Entity, bool)> {
    let mut as_is = true;
    while shell.kind().starts_with("ORIENTED_") {
        as_is ^= !shell.flag(3);
        shell = shell.child(2)?;
    }
    Ok((shell, as_is))
}

struct SolidBuilder {
    geometry: GeometryReader,
    shell: Shell,
    face_ids: Vec<u64>,
    /// For each face, which of the solid's shells lists it.
    listed_in: Vec<usize>,
    vertices: FxHashMap<u64, usize>,
    /// Each edge entity, as the coedge that runs from its start to its end.
    edges: FxHashMap<u64, Coedge>,
    /// The edges of polygons, by their vertices.
    chords: FxHashMap<[usize; 2], Coedge>,
}

impl SolidBuilder {
    /// Reads the outer shell and then each void, and gives their entity numbers.
    fn shells(&mut self, solid: &Entity) -> Result<Vec<u64>> {
        let mut ids = Vec::new();
        let mut seen = FxHashSet::default();
        for (boundary, outwards) in shells(solid)? {
            let start = self.shell.faces.len();
            let faces = boundary.list(1)?;
            if faces.is_empty() {
                return Err(boundary.error("has no faces"));
            }
            if start + faces.len() > limits::FACES {
                return Err(solid.error(format!("exceeds the limit of {} faces", limits::FACES)));
            }
            for face in faces {
                interrupt::check()?;
                let face = boundary.follow(face)?;
                if seen.insert(face.id) {
                    self.face(&face, outwards)?;
                }
            }
            self.listed_in.resize(self.shell.faces.len(), ids.len());
            ids.push(boundary.id);
        }
        Ok(ids)
    }

    fn face(&mut self, entity: &Entity, outwards: bool) -> Result<()> {
        match entity.kind() {
            "ORIENTED_FACE" => return self.face(&entity.child(2)?, outwards == entity.flag(3)),
            "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" => {}
            _ => return Err(entity.error("stands where a face should")),
        }
        let mut loops = Vec::new();
        let mut near = Vec::new();
        for bound in entity.children(1)? {
            let mut coedges = self.coedges(&bound.child(1)?, &mut near)?;
            if bound.flag(2) != outwards {
                orientation::reverse(&mut coedges);
            }
            loops.extend((!coedges.is_empty()).then_some(coedges));
        }
        let (surface, reversed) = if entity.is("FACE") {
            (self.plane_of(&loops).ok_or_else(|| entity.error("has no area"))?, false)
        } else {
            let surface = entity.child(2)?;
            if !surface.is("PLANE") && !surface.is("CYLINDRICAL_SURFACE") {
                let edges = loops.iter().flatten().map(|coedge| &self.shell.edges[coedge.edge]);
                near.extend(edges.flat_map(edges::samples));
            }
            let (surface, opposite) = self.geometry.surface(&surface, &near)?;
            (surface, opposite ^ (entity.flag(3) != outwards))
        };
        if loops.is_empty()
            && matches!(
                surface,
                Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Cone { .. }
            )
        {
            return Err(entity.error("has no edges to bound it"));
        }
        self.shell.faces.push(Face { surface, reversed, loops });
        self.face_ids.push(entity.id);
        Ok(())
    }

    /// The plane of a polygon that names none.
    fn plane_of(&self, loops: &[Vec<Coedge>]) -> Option<Surface> {
        let origin = self.shell.edges[loops.first()?.first()?.edge].point(0.0);
        let swept = loops.iter().flatten().map(|coedge| {
            let edge = &self.shell.edges[coedge.edge];
            let area = (edge.point(0.0) - origin).cross(edge.point(1.0) - origin);
            if coedge.forward { area } else { -area }
        });
        Some(Surface::plane(origin, swept.sum::<Vec3>().try_normalize()?))
    }

    /// A loop's coedges. A loop of one vertex has none, and adds its point to `poles`.
    fn coedges(&mut self, entity: &Entity, poles: &mut Vec<Vec3>) -> Result<Vec<Coedge>> {
        match entity.kind() {
            "EDGE_LOOP" => entity.children(1)?.iter().map(|edge| self.coedge(edge)).collect(),
            "VERTEX_LOOP" => {
                poles.push(self.geometry.space.point(&entity.child(1)?.child(1)?)?);
                Ok(Vec::new())
            }
            "POLY_LOOP" => {
                let corners = entity.children(1)?.into_iter().map(|point| self.vertex(&point));
                let corners = corners.collect::<Result<Vec<_>>>()?;
                let sides = corners.iter().zip(corners.iter().cycle().skip(1));
                Ok(sides.filter(|(a, b)| a != b).map(|(&a, &b)| self.chord([a, b])).collect())
            }
            _ => Err(entity.error("stands where a loop should")),
        }
    }

    fn coedge(&mut self, entity: &Entity) -> Result<Coedge> {
        if entity.is("ORIENTED_EDGE") {
            let known = entity.reference(3).and_then(|id| self.edges.get(&id).copied());
            let coedge = known.map_or_else(|| self.coedge(&entity.child(3)?), Ok)?;
            return Ok(Coedge { forward: coedge.forward == entity.flag(4), ..coedge });
        }
        if !entity.is("EDGE_CURVE") && !entity.is("SUBEDGE") {
            return Err(entity.error("stands where an edge should"));
        }
        if let Some(&known) = self.edges.get(&entity.id) {
            return Ok(known);
        }
        let mut ends = [self.vertex(&entity.child(1)?)?, self.vertex(&entity.child(2)?)?];
        let mut carrier = entity.clone();
        while carrier.is("SUBEDGE") {
            carrier = carrier.child(3)?;
        }
        if !carrier.flag(4) {
            ends.reverse();
        }
        let points = ends.map(|end| self.shell.vertices[end].point);
        let curve = match carrier.reference(3) {
            Some(_) => self.geometry.curve(&carrier.child(3)?, &points)?.curve,
            None => line(points),
        };
        let (edge, forward) = edges::between(curve, ends, points, self.geometry.space.widest_gap());
        let coedge = Coedge { edge: self.shell.edges.len(), forward: forward == carrier.flag(4) };
        self.shell.edges.push(edge);
        self.edges.insert(entity.id, coedge);
        Ok(coedge)
    }

    fn chord(&mut self, ends: [usize; 2]) -> Coedge {
        if let Some(twin) = self.chords.remove(&[ends[1], ends[0]]) {
            return Coedge { forward: !twin.forward, ..twin };
        }
        let points = ends.map(|end| self.shell.vertices[end].point);
        let (edge, forward) = edges::between(line(points), ends, points, SEWING);
        let coedge = Coedge { edge: self.shell.edges.len(), forward };
        self.shell.edges.push(edge);
        self.chords.insert(ends, coedge);
        coedge
    }

    /// The vertex of a vertex entity or of a polygon's corner.
    fn vertex(&mut self, entity: &Entity) -> Result<usize> {
        if let Some(&known) = self.vertices.get(&entity.id) {
            return Ok(known);
        }
        let space = &self.geometry.space;
        let point = if entity.is("VERTEX_POINT") {
            space.point(&entity.child(1)?)
        } else {
            space.point(entity)
        }?;
        self.shell.vertices.push(Vertex { point, tolerance: LENGTH });
        self.vertices.insert(entity.id, self.shell.vertices.len() - 1);
        Ok(self.shell.vertices.len() - 1)
    }
}

fn line([from, to]: [Vec3; 2]) -> Curve {
    Curve::Line { origin: from, direction: (to - from).normalize_or(Vec3::X) }
}
