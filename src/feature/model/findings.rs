//! What has been worked out from a model's shapes, kept for as long as those stay.
//!
//! Every step of a drag asks the same questions about the model before the drag, and each answer
//! takes cells.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;

/// The oldest findings give way beyond this many, so that a long history holds little.
const MOST_FINDINGS: usize = 128;

/// Pairs of a question and its answer. The type of a question says what kind of question it is.
#[derive(Default)]
pub struct Findings(RefCell<VecDeque<Box<dyn Any>>>);

impl Findings {
    /// The answer to a question, if it has been asked before.
    pub fn known<Q: PartialEq + 'static, A: Clone + 'static>(&self, question: &Q) -> Option<A> {
        let all = self.0.borrow();
        let mut alike = all.iter().filter_map(|finding| finding.downcast_ref::<(Q, A)>());
        alike.find(|(asked, _)| asked == question).map(|(_, answer)| answer.clone())
    }

    /// The answer to a question, which `work` finds if it is not known. Work that was stopped may have
    /// found only half of it, and that is not kept.
    pub fn answer<Q: PartialEq + 'static, A: Clone + 'static>(
        &self,
        question: Q,
        work: impl FnOnce() -> A,
    ) -> A {
        self.known(&question).unwrap_or_else(|| {
            let answer = work();
            if crate::interrupt::check().is_ok() {
                let mut all = self.0.borrow_mut();
                all.truncate(MOST_FINDINGS - 1);
                all.push_front(Box::new((question, answer.clone())));
            }
            answer
        })
    }
}
