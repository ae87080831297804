//! Cuts a scene with a plane, and closes the cut with hatched faces.
//!
//! The triangles are cut, not the solid, so a section costs no cells and can follow a slider. Each
//! triangle of the boundary that crosses the plane leaves a segment in it. Those of one solid form
//! closed loops, and the cap is what they wind round.

use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::fill::triangles_within;
use super::{Facet, Scene, SceneFace, Set, Tag, Wire};
use crate::geometry::{Bounds, Frame, Vec3};
use crate::picture::chains::chains;
use crate::picture::colour::{Colour, palette};

/// The cut goes this share of the mesh's error deeper than asked. A face that lies in the plane is
/// then wholly removed, and not torn by rounding.
const OVERCUT: f64 = 0.1;

/// A section plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SectionPlane {
    /// A unit vector towards the side that is removed.
    pub normal: Vec3,
    /// A point of the plane; by default the middle of what is shown.
    pub point: Option<Vec3>,
}

impl SectionPlane {
    /// The same with a point, which by default is the middle of `bounds`.
    pub fn through(self, bounds: Bounds) -> Self {
        Self { point: self.point.or((!bounds.is_empty()).then(|| bounds.centre())), ..self }
    }
}

/// The share of the way from a kept point to a removed one at which the plane `z = 0` is. Both
/// triangles at a mesh edge ask in this order, and so get the same point to the last bit.
fn share(plane: &Frame, kept: Vec3, removed: Vec3) -> f64 {
    let [below, above] = [kept, removed].map(|point| plane.local_point(point).z);
    below / (below - above)
}

fn is_kept(plane: &Frame, point: Vec3) -> bool {
    plane.local_point(point).z < 0.0
}

/// Adds what is left of a triangle to `kept`, and gives the side that the cut makes. That side runs
/// anticlockwise round the material, as seen from the removed half.
fn cut_facet(plane: &Frame, facet: &Facet, kept: &mut Vec<Facet>) -> Option<[Vec3; 2]> {
    let Facet { points, normals } = facet;
    let stays = points.map(|point| is_kept(plane, point));
    let mut corners = SmallVec::<[(Vec3, Vec3); 4]>::new();
    let mut side = [None; 2];
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        if stays[from] {
            corners.push((points[from], normals[from]));
        }
        if stays[from] != stays[to] {
            let [near, far] = if stays[from] { [from, to] } else { [to, from] };
            let share = share(plane, points[near], points[far]);
            let point = points[near].lerp(points[far], share);
            corners.push((point, normals[near].lerp(normals[far], share)));
            side[usize::from(stays[from])] = Some(point);
        }
    }
    for last in 2..corners.len() {
        let fan = [0, last - 1, last].map(|corner| corners[corner]);
        kept.push(Facet { points: fan.map(|c| c.0), normals: fan.map(|c| c.1) });
    }
    Some([side[0]?, side[1]?])
}

/// The pieces of a wire that are left.
fn cut_wire(plane: &Frame, wire: &Wire) -> Vec<Wire> {
    let mut pieces = vec![Vec::new()];
    let mut previous: Option<Vec3> = None;
    for &point in &wire.points {
        let stays = is_kept(plane, point);
        let crossing = previous.filter(|&other| is_kept(plane, other) != stays).map(|other| {
            let [near, far] = if stays { [point, other] } else { [other, point] };
            near.lerp(far, share(plane, near, far))
        });
        let last = pieces.len() - 1;
        pieces[last].extend(crossing.into_iter().chain(stays.then_some(point)));
        if crossing.is_some() && !stays {
            pieces.push(Vec::new());
        }
        previous = Some(point);
    }
    pieces.retain(|piece| piece.len() > 1);
    pieces.into_iter().map(|points| Wire { points, tag: wire.tag.clone(), ..*wire }).collect()
}

/// The lines along which a face is cut.
fn cut_edges(patch: &SceneFace, sides: &[[Vec3; 2]]) -> impl Iterator<Item = Wire> {
    let key = |point: Vec3| point.to_array().map(f64::to_bits);
    let lines = chains(sides.iter().map(|side| (key(side[0]), key(side[1]))));
    lines.into_iter().map(|line| Wire {
        set: patch.set,
        colour: patch.colour,
        tag: patch.tag.clone(),
        across: None,
        points: line.into_iter().map(|bits| Vec3::from_array(bits.map(f64::from_bits))).collect(),
    })
}

/// The outline of the cut through one solid.
struct CapOutline {
    set: Set,
    colour: Colour,
    sides: Vec<[Vec3; 2]>,
}

impl Scene {
    /// What is left behind a plane, with a hatched cap wherever the plane is in material. The scene
    /// must still have all its faces, so cut it before [`Scene::only`].
    pub fn cut(&self, section: SectionPlane) -> Self {
        let bounds = self.bounds();
        let SectionPlane { normal, point: Some(point) } = section.through(bounds) else {
            return self.clone();
        };
        let plane = Frame::along(point - normal * (OVERCUT * self.chord), normal);
        let cut_all = |wires: &[Wire]| wires.iter().flat_map(|w| cut_wire(&plane, w)).collect();
        let mut scene = Self {
            patches: Vec::new(),
            wires: cut_all(&self.wires),
            hatching: cut_all(&self.hatching),
            legend: self.legend.clone(),
            ..*self
        };

        // Each component has its own cap, and so has each kind of marked region.
        let mut caps = BTreeMap::<(Option<Arc<[String]>>, Option<Colour>), CapOutline>::new();
        for patch in &self.patches {
            let mut facets = Vec::new();
            let sides = patch.facets.iter().filter_map(|f| cut_facet(&plane, f, &mut facets));
            let sides = Vec::from_iter(sides);
            scene.wires.extend(cut_edges(patch, &sides));
            if !facets.is_empty() {
                scene.patches.push(SceneFace { facets, tag: patch.tag.clone(), ..*patch });
            }
            let is_marked = patch.set == Set::Marked;
            let component = patch.tag.component.clone();
            let usual = if is_marked || component.is_some() { patch.colour } else { palette::CUT };
            if patch.set != Set::OffBoundary {
                let cap = caps
                    .entry((component.clone(), is_marked.then_some(patch.colour)))
                    .or_insert(CapOutline { set: patch.set, colour: usual, sides: Vec::new() });
                // A cap is selected only with the whole of its component.
                if patch.set == Set::Model || (component.is_none() && !is_marked) {
                    cap.set = Set::Model;
                    cap.colour = usual;
                }
                cap.sides.extend(sides);
            }
        }

        caps.retain(|_, cap| !cap.sides.is_empty());
        for (number, ((component, _), cap)) in caps.into_iter().enumerate() {
            let flat = |side: &[Vec3; 2]| side.map(|end| plane.local_point(end).truncate());
            let facets =
                triangles_within(cap.sides.iter().map(flat)).into_iter().map(|corners| Facet {
                    points: corners.map(|at| plane.point(at.extend(0.0))),
                    normals: [normal; 3],
                });
            let face = SceneFace {
                set: cap.set,
                colour: cap.colour,
                tag: Tag { component, cap: true, ..Tag::default() },
                curved: false,
                facets: facets.collect(),
            };
            // As on a drawing, the hatching of successive components leans opposite ways.
            let lean = if number % 2 == 0 { plane.y } else { -plane.y };
            if cap.set != Set::Marked {
                scene.hatching.extend(face.hatching((plane.x + lean).normalize(), bounds));
            }
            scene.patches.push(face);
        }
        scene
    }
}
