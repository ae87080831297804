//! Which faces of a shape play the parts of an example's faces, found by branch and bound.

use super::similarity::PairSignature;
use crate::analysis::description::Description;
use crate::analysis::limits::PAIRING_STEPS;
use crate::ordering::Orderable;

/// What a pairing loses for two faces whose relation it does not keep, for two whose edge it does
/// not keep, and for a face without a counterpart. Dimensions are relations, so those count double.
const LOST_RELATION: u32 = 2;
const LOST_JOINT: u32 = 1;
const LOST_FACE: u32 = 1;

/// For each face of an example, its counterpart in a shape.
pub(super) type Pairing = Vec<Option<usize>>;

/// The pairing that loses least. Among equals, which symmetry makes common, it is the one for which
/// `misfit` is least.
pub(super) fn best_pairing(
    example: &Description,
    shape: &Description,
    misfit: &dyn Fn(&Pairing) -> f64,
) -> Pairing {
    let mut search = PairingSearch {
        example,
        shape,
        misfit,
        partial: Vec::new(),
        steps: 0,
        best: vec![None; example.faces.len()],
        best_loss: u32::MAX,
        best_misfit: f64::INFINITY,
    };
    search.extend(0);
    search.best
}

struct PairingSearch<'a> {
    example: &'a Description,
    shape: &'a Description,
    misfit: &'a dyn Fn(&Pairing) -> f64,
    /// The counterparts of the example's first faces.
    partial: Pairing,
    steps: usize,
    best: Pairing,
    best_loss: u32,
    best_misfit: f64,
}

impl PairingSearch<'_> {
    /// Tries each counterpart for the next face. The partial pairing has `lost` so much already.
    fn extend(&mut self, lost: u32) {
        let face = self.partial.len();
        if face == self.example.faces.len() {
            let misfit = (self.misfit)(&self.partial);
            if (lost, misfit) < (self.best_loss, self.best_misfit) {
                self.best = self.partial.clone();
                self.best_loss = lost;
                self.best_misfit = misfit;
            }
            return;
        }
        let options = self.options(face);
        self.steps += options.len();
        for (loss, counterpart) in options {
            // The first pairing is always finished, however long that takes.
            let out_of_steps = self.steps > PAIRING_STEPS && self.best_loss < u32::MAX;
            if lost + loss > self.best_loss || out_of_steps {
                break;
            }
            self.partial.push(counterpart);
            self.extend(lost + loss);
            self.partial.pop();
        }
    }

    /// The free faces that are like one of the example's, and none; each with its loss, least first.
    fn options(&self, face: usize) -> Vec<(u32, Option<usize>)> {
        let ours = &self.example.faces[face];
        let mut options = Vec::new();
        for (other, theirs) in self.shape.faces.iter().enumerate() {
            if (theirs.own, theirs.surface, theirs.bend) == (ours.own, ours.surface, ours.bend)
                && !self.partial.contains(&Some(other))
            {
                options.push((self.loss(face, Some(other)), Some(other)));
            }
        }
        options.push((self.loss(face, None), None));
        options.order_by_key(|&(loss, _)| loss);
        options
    }

    /// What is lost between a face and those before it by giving it a counterpart, or none.
    fn loss(&self, face: usize, counterpart: Option<usize>) -> u32 {
        let mut loss = if counterpart.is_none() { LOST_FACE } else { 0 };
        for (earlier, earlier_counterpart) in self.partial.iter().enumerate() {
            let Some((a, b)) = earlier_counterpart.zip(counterpart) else {
                loss += LOST_RELATION;
                continue;
            };
            let ours = PairSignature::new(self.example, earlier, face);
            let theirs = PairSignature::new(self.shape, a, b);
            if ours.relation != theirs.relation || ours.facing != theirs.facing {
                loss += LOST_RELATION;
            }
            if ours.joint != theirs.joint {
                loss += LOST_JOINT;
            }
        }
        loss
    }
}
