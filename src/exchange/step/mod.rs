//! STEP files (ISO 10303-21, with the geometry of AP203, AP214 and AP242).
//!
//! A file holds distinct solids and a tree that places them. Reading starts from that tree and
//! decodes only the entities that it reaches, so annotation costs nothing and can block nothing.
//! Everything comes out in millimetres and in the conventions of [`Shell`].
//!
//! A plate with four equal bolts is thus two solids, and a tree with five leaves that each give a
//! solid and its frame. `writing` takes the same form.

mod rational;
mod reading;
mod strings;
mod unseam;
mod writing;

use std::sync::Arc;

pub use reading::{face_names, read, read_bytes};
pub use writing::write;

use crate::geometry::{Frame, Shell};

/// The solids of a file and their arrangement.
#[derive(Clone, Debug)]
pub struct StepModel {
    /// Each distinct solid once, in its own coordinates. Never empty.
    pub solids: Vec<StepSolid>,
    pub root: StepNode,
    /// What the file holds that was left out.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct StepSolid {
    pub name: String,
    /// The outer boundary and any voids.
    pub shell: Arc<Shell>,
    /// The entity number of each of `shell.faces`, in the order of the file's shells.
    pub face_ids: Vec<u64>,
    /// What was mended or approximated.
    pub warnings: Vec<String>,
}

impl StepModel {
    /// The name that the file gives to a solid, or else to the whole. What a translator makes up
    /// for a shape without a name does not count.
    pub fn name_of(&self, solid: usize) -> Option<&str> {
        let is_given = |name: &&str| {
            !matches!(*name, "" | "NONE") && !name.starts_with("Open CASCADE STEP translator")
        };
        [&self.solids[solid].name[..], &self.root.name].into_iter().find(is_given)
    }
}

/// A component of an assembly.
#[derive(Clone, Debug, PartialEq)]
pub struct StepNode {
    /// The name of the part or subassembly, which all its occurrences share.
    pub name: String,
    /// The name of this occurrence; may be empty.
    pub occurrence: String,
    /// Where the component stands in its parent.
    pub placement: Frame,
    pub content: StepContent,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StepContent {
    /// An index into the solids.
    Solid(usize),
    Children(Vec<StepNode>),
}

impl StepNode {
    /// An unnamed occurrence at its parent's origin.
    pub fn new(name: impl Into<String>, content: StepContent) -> Self {
        Self { name: name.into(), occurrence: String::new(), placement: Frame::WORLD, content }
    }

    /// Whether two nodes are occurrences of one part or subassembly.
    pub fn is_same_product(&self, other: &Self) -> bool {
        self.name == other.name && self.content == other.content
    }

    /// Every occurrence of a solid at or below this node, placed in this node's parent.
    pub fn placed_solids(&self) -> Vec<(usize, Frame)> {
        match &self.content {
            StepContent::Solid(solid) => vec![(*solid, self.placement)],
            StepContent::Children(children) => children
                .iter()
                .flat_map(StepNode::placed_solids)
                .map(|(solid, frame)| (solid, self.placement.then(&frame)))
                .collect(),
        }
    }
}
