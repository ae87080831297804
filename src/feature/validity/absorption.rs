//! Absorption: the product would be the same without the feature.

use super::survey::Subject;
use crate::feature::{Kind, Violation};

pub fn check(subject: &Subject) -> Option<Violation> {
    let Subject { overlay, feature, cells, .. } = subject;
    // Its copies would go with it, and one of them may lie on it.
    let is_own = |id| {
        id == feature.id
            || subject
                .model
                .get(id)
                .is_some_and(|other| subject.model.first_original(other).id == feature.id)
    };
    let decides = |&cell: &usize| {
        overlay.material(cell, 0) != overlay.material_among(cell, 0, |owner| !is_own(owner.id))
    };
    (!cells.is_empty() && !cells.iter().any(decides)).then(|| {
        subject
            .violation(Kind::Absorption, "does not show in the product")
            .advise(format!("move or resize {}, or remove it", feature.name))
    })
}
