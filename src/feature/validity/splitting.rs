//! Splitting: what shows of a feature falls into parts.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::survey::Subject;
use crate::feature::{Kind, Violation};

pub fn check(subject: &Subject) -> Option<Violation> {
    let shown: Vec<_> = subject.patches.iter().filter(|patch| subject.shows(patch)).collect();
    let mut joined = UnionFind::<usize>::new(shown.len());
    let mut first_at = FxHashMap::default();
    for (i, patch) in shown.iter().enumerate() {
        for coedge in subject.overlay.complex.shell.faces[patch.cell_face].coedges() {
            joined.union(i, *first_at.entry(coedge.edge).or_insert(i));
        }
    }
    let parts = joined.into_labeling().into_iter().collect::<FxHashSet<_>>().len();
    (parts > 1).then(|| subject.violation(Kind::Splitting, &format!("is split into {parts} parts")))
}
