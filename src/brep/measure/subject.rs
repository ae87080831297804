//! What can be measured, and its own sizes.

use std::sync::Arc;

use super::guide::Guide;
use crate::brep::solid::Brep;
use crate::geometry::{Curve, Surface, tolerance};

/// The lists are never empty.
#[derive(Clone)]
pub enum Measurable {
    Faces(Arc<Brep>, Vec<usize>),
    Edges(Arc<Brep>, Vec<usize>),
    /// A point, or an axis or a plane without ends.
    Reference(Guide),
}

/// The value that all the items have, if they agree.
fn common<T>(mut items: impl Iterator<Item = Option<T>>, agree: fn(&T, &T) -> bool) -> Option<T> {
    let first = items.next()??;
    items.all(|item| item.is_some_and(|item| agree(&first, &item))).then_some(first)
}

impl Measurable {
    fn surfaces(&self) -> Vec<&Surface> {
        let Self::Faces(brep, faces) = self else { return Vec::new() };
        faces.iter().map(|&face| &brep.faces()[face].surface).collect()
    }

    fn curves(&self) -> Vec<&Curve> {
        let Self::Edges(brep, edges) = self else { return Vec::new() };
        edges.iter().map(|&edge| &brep.shell().edges[edge].curve).collect()
    }

    pub fn guide(&self) -> Option<Guide> {
        if let Self::Reference(guide) = self {
            return Some(*guide);
        }
        let of_faces = self.surfaces().into_iter().map(Guide::of_surface);
        common(of_faces.chain(self.curves().into_iter().map(Guide::of_curve)), Guide::coincides)
    }

    pub fn area(&self) -> Option<f64> {
        let Self::Faces(brep, faces) = self else { return None };
        Some(faces.iter().map(|&face| brep.area(face)).sum())
    }

    pub fn length(&self) -> Option<f64> {
        let Self::Edges(brep, edges) = self else { return None };
        Some(edges.iter().map(|&edge| brep.shell().edges[edge].length()).sum())
    }

    /// That of a circle, a cylinder, a sphere or a torus's tube.
    pub fn radius(&self) -> Option<f64> {
        let of_faces = self.surfaces().into_iter().map(|surface| match *surface {
            Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => Some(radius),
            Surface::Torus { minor, .. } => Some(minor),
            _ => None,
        });
        let of_edges = self.curves().into_iter().map(|curve| match *curve {
            Curve::Circle { radius, .. } => Some(radius),
            _ => None,
        });
        common(of_faces.chain(of_edges), |a, b| (a - b).abs() < tolerance::FILE_LENGTH)
    }
}
