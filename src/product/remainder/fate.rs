//! The shapes near an edit, and what becomes of each region among them.

use std::sync::Arc;

use crate::cells::{Nature, Owner, Shape};
use crate::feature::Model;
use crate::geometry::Shell;

/// The product and the view as they were before the first such edit. Every later edit is applied
/// to these afresh, so that moving a hole away and back gives the solid back.
pub struct Remainder {
    pub view: String,
    pub solid: Arc<Shell>,
    pub explained: Model,
}

/// What becomes of a region.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fate {
    Settled {
        material: bool,
    },
    /// A recognised cut has drawn back from it, or a recognised additive feature has grown into it.
    /// The view now has material there or not.
    Vacated {
        material: bool,
    },
}

/// A feature's shape near the edit.
pub struct NearShape<'a> {
    pub owner: &'a Owner,
    /// Whether it was there before, and whether it is there now.
    pub when: [bool; 2],
    /// Whether its feature was added after the view was recognised.
    pub added: bool,
}

impl NearShape<'_> {
    pub fn is_changed(&self) -> bool {
        self.when != [true; 2]
    }
}

/// The shapes that an edit is made of: the solid, and then the entries in order.
pub struct EditShapes<'a> {
    pub remainder: &'a Remainder,
    pub entries: Vec<NearShape<'a>>,
    pub shapes: Vec<&'a Shape>,
}

impl EditShapes<'_> {
    pub fn entry(&self, shape: u32) -> Option<&NearShape<'_>> {
        self.entries.get((shape as usize).checked_sub(1)?)
    }

    /// The fate of the region that lies in just these shapes.
    pub fn fate(&self, list: &[u32]) -> Fate {
        let given = list.first() == Some(&0);
        let entries = || list.iter().filter_map(|&shape| self.entry(shape));
        let [old, new] = [0, 1].map(|time| entries().rfind(|entry| entry.when[time]));
        let adds = |entry: &NearShape| entry.owner.nature == Nature::Additive;
        let [was, is] = [old, new].map(|entry| entry.is_some_and(adds));
        // Whether a cut is here at one time and not at the other.
        let cut_only = |time: usize| {
            let cuts = entries().filter(|entry| entry.is_changed() && !adds(entry));
            cuts.filter(|cut| cut.when[time])
                .any(|cut| entries().filter(|entry| entry.owner.id == cut.owner.id).count() == 1)
        };
        let still_cut = || entries().any(|entry| entry.when == [false, true] && !adds(entry));
        let has_grown = |entry: &NearShape| entry.when == [false, true] && adds(entry);
        let material = if new.is_some_and(|entry| entry.added) {
            is
        } else if !given && !was && cut_only(0) && (is || !still_cut()) {
            return Fate::Vacated { material: is };
        } else if !given && old.is_none() && new.is_some_and(has_grown) {
            return Fate::Vacated { material: true };
        } else if was == given || (!is && cut_only(1)) {
            is
        } else {
            given
        };
        Fate::Settled { material }
    }
}
