//! Where a class belongs in a library, which lists specific classes before general ones.

use std::rc::Rc;

use super::derive::patterns_of;
use super::pattern::{MatchRole, Pattern};
use crate::cells::Nature;
use crate::feature::{Class, LocusKind};

/// The kinds of surface that an instance needs: its real faces, and any curved face that it is on.
fn needed_surfaces(pattern: &Pattern) -> Vec<(MatchRole, LocusKind, bool)> {
    let needed = pattern.faces.iter().filter(|face| match face.role {
        MatchRole::Real => true,
        MatchRole::Open => face.kind != LocusKind::Plane,
        _ => false,
    });
    needed.map(|face| (face.role, face.kind, face.hollow)).collect()
}

/// Whether a pattern could take faces from an instance of another: it needs fewer of the same
/// kinds, or needs them all and is no stricter about their sizes.
fn could_take_from(general: &Pattern, specific: &Pattern) -> bool {
    let mut spare = needed_surfaces(specific);
    for surface in needed_surfaces(general) {
        let Some(index) = spare.iter().position(|other| *other == surface) else { return false };
        spare.swap_remove(index);
    }
    !spare.is_empty() || general.unknowns.len() >= specific.unknowns.len()
}

/// Whether a class fits almost anywhere, because its profile or its faces may be anything.
fn is_catch_all(class: &Rc<Class>) -> bool {
    patterns_of(class).iter().all(|pattern| pattern.is_free())
}

fn is_more_general(other: &Rc<Class>, class: &Rc<Class>) -> bool {
    if class.is(&other.name) || is_catch_all(other) {
        return true;
    }
    let own = patterns_of(class);
    !is_catch_all(class)
        && !other.is(&class.name)
        && (patterns_of(other).iter())
            .any(|general| own.iter().any(|specific| could_take_from(general, specific)))
}

/// The index at which a class goes into a library: before the first of its nature that is more
/// general. A base goes first. Added material goes before the cuts, or it would be a late feature.
pub fn place_in_library(library: &[Rc<Class>], class: &Rc<Class>) -> usize {
    let comes_later = |other: &Rc<Class>| match (class.nature, other.nature) {
        _ if class.base || other.base => class.base,
        (Some(Nature::Additive), Some(Nature::Subtractive)) => true,
        (own, its) => own == its && is_more_general(other, class),
    };
    library.iter().position(comes_later).unwrap_or(library.len())
}
