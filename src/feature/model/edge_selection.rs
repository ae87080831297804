//! The edges that a blend is on, by the names of their faces.

use std::sync::Arc;

use super::datum::Datum;
use crate::cells::Owner;
use crate::feature::blend::BlendSection;
use crate::geometry::{Bounds, Frame, Vec3};

/// The number in the names of the faces that a blend has on one edge.
#[derive(Clone, Debug, PartialEq)]
pub struct EdgeNumber {
    pub faces: [Datum; 2],
    pub number: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeSelection {
    /// Each is one face or whole feature, or a pair of those.
    pub items: Vec<Vec<Datum>>,
    /// Of every edge that has been blended. They are findings and not needs, and are kept so that
    /// an edge that comes back has its old number.
    pub numbers: Vec<EdgeNumber>,
    /// The highest number that an edge has ever had.
    pub last_number: u32,
}

/// All that a blend's form was made from. While it is the same, so is the form.
#[derive(Clone)]
pub struct BlendInputs {
    pub section: BlendSection,
    pub concave: bool,
    pub items: Vec<Vec<Datum>>,
    /// Where earlier features were looked for; everywhere if absent.
    pub within: Option<Bounds>,
    pub owners: Vec<Owner>,
}

impl BlendInputs {
    /// Boxes round the owners that differ in other inputs, if nothing else does.
    pub fn changed_places(&self, other: &Self) -> Option<Vec<Bounds>> {
        let is_same = |a: &Owner, b: &Owner| {
            a.id == b.id && a.nature == b.nature && Arc::ptr_eq(&a.shape, &b.shape)
        };
        // Without owners, these inputs have been moved and no longer say what the form was made from.
        if (&self.section, self.concave, &self.items)
            != (&other.section, other.concave, &other.items)
            || self.owners.is_empty()
        {
            return None;
        }
        // Those that are passed over have come, gone, changed, or taken another place in the order.
        let mut changed = Vec::new();
        let mut rest = &other.owners[..];
        for old in &self.owners {
            match rest.iter().position(|new| is_same(old, new)) {
                Some(place) => {
                    changed.extend(&rest[..place]);
                    rest = &rest[place + 1..];
                }
                None => changed.push(old),
            }
        }
        changed.extend(rest);
        Some(Bounds::merged(changed.iter().map(|owner| owner.shape.bounds().surroundings())))
    }
}

/// What a form remembers of the sweep that made it, or that found its plain shape to be right.
pub struct BlendRecord {
    pub inputs: BlendInputs,
    /// Whether the form is the sweep's, and not the one that the class's shape function gives.
    pub is_swept: bool,
    /// Points of the section on the first edge, for handles to sit on.
    pub grips: Vec<Vec3>,
}

impl BlendRecord {
    /// The record of a form that has been moved with its whole model. `owner` gives an owner as it is
    /// now. If one is unknown, the blend is swept again when it is next placed.
    pub fn moved(&self, to: &Frame, owner: &dyn Fn(&Owner) -> Option<Owner>) -> Self {
        let owners = self.inputs.owners.iter().map(owner).collect::<Option<_>>();
        Self {
            inputs: BlendInputs {
                within: None,
                owners: owners.unwrap_or_default(),
                ..self.inputs.clone()
            },
            is_swept: self.is_swept,
            grips: self.grips.iter().map(|&grip| to.point(grip)).collect(),
        }
    }
}
