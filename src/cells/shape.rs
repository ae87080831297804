//! Shapes: bodies added, cut and intersected in order.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::body::Body;
use crate::geometry::{Bounds, Bvh, Shell, Vec3, tolerance};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operation {
    Add,
    Cut,
    /// Keeps only what is inside the body.
    Keep,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub body: Body,
    pub operation: Operation,
    /// The shape's face number for each source face of the body.
    pub faces: Vec<u32>,
}

impl Part {
    /// A part whose face numbers are those of its source faces.
    pub fn new(body: Body, operation: Operation) -> Self {
        Self { faces: (0..body.source_count() as u32).collect(), body, operation }
    }

    /// The shape's number for a face of the body's shell.
    pub(super) fn face(&self, face: usize) -> u32 {
        let source = self.body.sources(face);
        self.faces.get(source as usize).copied().unwrap_or(source)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Part>", into = "Vec<Part>")]
pub struct Shape {
    parts: Vec<Part>,
    bounds: Bounds,
    index: Bvh,
    /// The parts that intersect, which matter even where they are far away.
    keeps: Vec<usize>,
}

impl Shape {
    pub fn new(parts: Vec<Part>) -> Self {
        let bounds = parts.iter().fold(Bounds::EMPTY, |all, part| match part.operation {
            Operation::Add => all.union(part.body.bounds()),
            Operation::Cut => all,
            Operation::Keep => Some(all.intersection(part.body.bounds()))
                .filter(|b| !b.is_empty())
                .unwrap_or_default(),
        });
        let keeps = (0..parts.len()).filter(|&i| parts[i].operation == Operation::Keep).collect();
        Self { bounds, index: Bvh::new(parts.iter().map(|part| part.body.bounds())), keeps, parts }
    }

    /// A closed shell, whose faces keep their numbers.
    pub fn solid(shell: Arc<Shell>) -> Self {
        Body::solid(shell).into()
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// A box round the shape that is never too small.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether the point is inside; `None` on the boundary.
    pub fn contains(&self, point: Vec3) -> Option<bool> {
        if !self.bounds.contains(point) {
            return Some(false);
        }
        if let [Part { body, operation: Operation::Add, .. }] = &self.parts[..] {
            return body.contains(point);
        }
        let near = self.parts_near(&Bounds::of([point]));
        if near.is_empty() {
            return Some(false);
        }
        let sides: SmallVec<[_; 8]> =
            near.iter().map(|&i| (i, self.parts[i].body.contains(point))).collect();
        let inside = |guess: &dyn Fn(usize) -> bool| {
            let parts = sides.iter().filter(|(i, side)| side.unwrap_or_else(|| guess(*i)));
            self.decide(&parts.map(|side| side.0).collect::<SmallVec<[_; 8]>>()).0
        };
        if sides.iter().filter(|side| side.1.is_none()).count() <= 1 {
            let answer = inside(&|_| true);
            return (answer == inside(&|_| false)).then_some(answer);
        }
        // The faces of several parts may cancel, so look at the corners of a tiny crooked cube.
        let crooked = crate::geometry::Frame::new(
            point,
            Vec3::new(0.31, 0.17, 0.93),
            Vec3::new(0.9, 0.37, 0.0),
        );
        let corners = Bounds::of([Vec3::ZERO]).grown(tolerance::SMALLEST_LENGTH / 4.0).corners();
        let answers =
            corners.map(|corner| inside(&|i| self.parts[i].body.encloses(crooked.point(corner))));
        answers.iter().all(|&answer| answer == answers[0]).then_some(answers[0])
    }

    /// Whether a point is inside, or so near that a cube round it has a corner inside.
    pub fn is_near(&self, point: Vec3, reach: f64) -> bool {
        let corners = Bounds::of([point]).grown(reach).corners();
        corners.into_iter().any(|corner| self.contains(corner) != Some(false))
    }

    /// The parts whose boxes overlap `place`, in order.
    pub(super) fn parts_near(&self, place: &Bounds) -> SmallVec<[usize; 8]> {
        let mut near: SmallVec<[usize; 8]> = self.index.near(place).collect();
        near.sort_unstable();
        near
    }

    /// Whether the shape holds a region that lies in just these (ascending) parts, and the last
    /// part that has a say in it.
    pub(super) fn decide(&self, inside: &[usize]) -> (bool, Option<usize>) {
        let last =
            inside.iter().rev().copied().find(|&i| self.parts[i].operation != Operation::Keep);
        let missed = self.keeps.iter().rev().copied().find(|keep| !inside.contains(keep));
        let decider = last.max(missed);
        (decider.is_some_and(|i| self.parts[i].operation == Operation::Add), decider)
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

impl From<Body> for Shape {
    fn from(body: Body) -> Self {
        Self::new(vec![Part::new(body, Operation::Add)])
    }
}

impl From<Vec<Part>> for Shape {
    fn from(parts: Vec<Part>) -> Self {
        Self::new(parts)
    }
}

impl From<Shape> for Vec<Part> {
    fn from(shape: Shape) -> Self {
        shape.parts
    }
}

/// A box round all the shapes.
pub(super) fn hull(shapes: &[&Shape]) -> Bounds {
    shapes.iter().fold(Bounds::EMPTY, |all, shape| all.union(shape.bounds()))
}
