//! What a feature is placed by: attachments, positions and flush faces.

use std::rc::Rc;

use super::datum::Datum;
use super::edge_selection::EdgeSelection;
use crate::cells::FeatureId;
use crate::geometry::Frame;

/// One of the class's attachments, filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Attached {
    /// The index of the attachment in the class.
    pub slot: usize,
    pub datums: Vec<Datum>,
    /// Whether the face runs up to the next that it meets; `datums` then says which that is now.
    pub next: bool,
}

/// What a position parameter is measured from.
#[derive(Clone, Debug, PartialEq)]
pub struct Position {
    pub param: usize,
    pub datum: Datum,
    /// The feature's own face that it is measured to, in place of the centre.
    pub side: Option<Rc<str>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    /// In the order of the class's attachments.
    pub attached: Vec<Attached>,
    pub positions: Vec<Position>,
    /// Own faces that lie in the plane of another feature's face.
    pub flush: Vec<(Rc<str>, Datum)>,
    /// A feature that has any is placed by nothing else.
    pub edges: EdgeSelection,
    /// How far round the cylinder that it is on it stands, in degrees, unless its class has a turn.
    pub angle: f64,
    /// Of a pattern of one member of a list, the pattern whose pose it takes.
    pub leader: Option<FeatureId>,
    /// Settles whatever the rest leaves open.
    pub frame: Option<Frame>,
    /// Whether that frame was asked for, so that constraints may not move it.
    pub pinned: bool,
}

impl Placement {
    pub fn datums(&self) -> impl Iterator<Item = &Datum> {
        let attached = self.attached.iter().flat_map(|attached| &attached.datums);
        attached
            .chain(self.positions.iter().map(|p| &p.datum))
            .chain(self.flush.iter().map(|f| &f.1))
            .chain(self.edges.items.iter().flatten())
    }

    pub fn datums_mut(&mut self) -> impl Iterator<Item = &mut Datum> {
        let attached = self.attached.iter_mut().flat_map(|attached| &mut attached.datums);
        let positions = self.positions.iter_mut().map(|position| &mut position.datum);
        let flush = self.flush.iter_mut().map(|flush| &mut flush.1);
        attached.chain(positions).chain(flush).chain(self.edges.items.iter_mut().flatten())
    }

    pub fn position(&self, param: usize) -> Option<&Position> {
        self.positions.iter().find(|position| position.param == param)
    }
}
