//! Turns classified faces into triangles, and finds the edges between them that are worth a line.

use smallvec::SmallVec;

use super::{Facet, Scene, SceneFace, Set, Tag, Wire};
use crate::feature::{Kind, Refusal};
use crate::geometry::shell::MeshError;
use crate::geometry::{Bounds, Shell, Surface, Vec3, tolerance};
use crate::interrupt;
use crate::picture::colour::Colour;

/// The most that a surface turns within a triangle, in radians.
const TURN: f64 = 0.35;

/// A face of a shell, and how it is to be shown.
#[derive(Clone)]
pub(super) struct Shown {
    pub face: usize,
    /// Whether its back is the outside.
    pub turned: bool,
    pub set: Set,
    pub colour: Colour,
    pub tag: Tag,
}

/// Whether the faces at an edge are just two pieces of one face.
fn is_seam(shell: &Shell, faces: &[&Shown], points: &[Vec3]) -> bool {
    let [a, b] = faces else { return false };
    let [first, second] = [a, b].map(|shown| &shell.faces[shown.face].surface);
    let near = Bounds::of(points.iter().copied());
    let near = near.grown(near.diagonal());
    (a.set, a.colour, a.tag.feature) == (b.set, b.colour, b.tag.feature)
        && (first == second || first.coincides(second, &near, tolerance::FILE_LENGTH).is_some())
}

/// The line for an edge at which these faces meet.
fn wire(shell: &Shell, faces: &[&Shown], points: Vec<Vec3>) -> Option<Wire> {
    let (off, on): (Vec<&Shown>, Vec<_>) =
        faces.iter().partition(|shown| shown.set == Set::OffBoundary);
    let (set, beside) = if on.is_empty() || is_seam(shell, &on, &points) {
        (Set::OffBoundary, *off.first().filter(|_| !is_seam(shell, &off, &points))?)
    } else {
        let beside = *on.iter().find(|on| on.set != Set::Model).or(off.first()).or(on.first())?;
        (if beside.set == Set::OffBoundary { Set::OnBoundary } else { beside.set }, beside)
    };
    let across =
        faces.iter().filter_map(|f| f.tag.feature).find(|&f| Some(f) != beside.tag.feature);
    Some(Wire { set, colour: beside.colour, tag: beside.tag.clone(), across, points })
}

/// Gives the triangles at a cone's tip the normals of their other corners. The tip has a normal for
/// each line that runs to it, so a triangle of no area passes from one side's normal to the other's.
/// A silhouette, which is found from normals, then runs all the way to the tip.
fn spread_normals(facets: &mut Vec<Facet>, apex: Vec3, reach: f64) {
    for index in 0..facets.len() {
        let Facet { points, normals } = &mut facets[index];
        let Some(tip) = points.iter().position(|point| point.distance(apex) < reach) else {
            continue;
        };
        let [next, last] = [(tip + 1) % 3, (tip + 2) % 3];
        normals[tip] = normals[last];
        let sliver = Facet {
            points: [points[next], points[tip], points[tip]],
            normals: [normals[next], normals[last], normals[next]],
        };
        facets.push(sliver);
    }
}

impl Scene {
    /// An empty scene for something that fills `bounds`.
    pub(super) fn sized(bounds: Bounds, fineness: f64) -> Self {
        Self { chord: (bounds.diagonal() * fineness).max(tolerance::LENGTH), ..Self::default() }
    }

    pub(super) fn add(&mut self, shell: &Shell, faces: &[Shown]) -> Result<(), Refusal> {
        let copy = shell.clone();
        let numbers: Vec<usize> = faces.iter().map(|shown| shown.face).collect();
        let chord = self.chord;
        let mesh = interrupt::stoppable(move || copy.tessellate_faces(numbers, chord, TURN))
            .map_err(|error| match error {
                MeshError::Interrupted(reason) => reason.into(),
                error => Refusal::new(Kind::Geometry, error.to_string()),
            })?;
        let mut facets = vec![Vec::new(); shell.faces.len()];
        for triangle in &mesh.triangles {
            interrupt::check()?;
            let points = triangle.corners.map(|corner| mesh.points[corner as usize]);
            facets[triangle.face].push(Facet { points, normals: triangle.normals });
        }
        let mut at_edge = vec![SmallVec::<[&Shown; 4]>::new(); shell.edges.len()];
        for shown in faces {
            let face = &shell.faces[shown.face];
            let mut facets = std::mem::take(&mut facets[shown.face]);
            for Facet { points, normals } in facets.iter_mut().filter(|_| shown.turned) {
                points.reverse();
                *normals = [-normals[2], -normals[1], -normals[0]];
            }
            for apex in face.surface.apexes() {
                spread_normals(&mut facets, apex, tolerance::FILE_LENGTH.min(chord));
            }
            face.coedges().for_each(|coedge| at_edge[coedge.edge].push(shown));
            let Shown { set, colour, tag, .. } = shown.clone();
            let curved = !matches!(face.surface, Surface::Plane { .. });
            self.patches.push(SceneFace { set, colour, tag, curved, facets });
        }
        for (faces, points) in at_edge.iter().zip(&mesh.edges).filter(|pair| pair.1.len() > 1) {
            let points = points.iter().map(|&point| mesh.points[point as usize]).collect();
            self.wires.extend(wire(shell, faces, points));
        }
        Ok(())
    }

    /// Adds the whole of a shell in one colour.
    pub fn add_shell(&mut self, shell: &Shell, set: Set, colour: Colour) -> Result<(), Refusal> {
        let shown = |face| Shown { face, turned: false, set, colour, tag: Tag::default() };
        self.add(shell, &(0..shell.faces.len()).map(shown).collect::<Vec<_>>())
    }
}
