//! The states that undo and redo go to.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

/// How many steps can be undone.
const REMEMBERED: usize = 10_000;

#[derive(Clone, Copy)]
pub enum Way {
    Back,
    Forth,
}

/// What came before the present, and what was undone. Its owner keeps the present itself.
#[derive(Default)]
pub struct Timeline<T> {
    /// Indexed by [`Way`], with the nearest state last. Each has the moment when it was left.
    sides: [VecDeque<(T, u64)>; 2],
}

/// Counts the steps of all timelines together, so that their order is known.
fn moment() -> u64 {
    static NOW: AtomicU64 = AtomicU64::new(0);
    NOW.fetch_add(1, Ordering::Relaxed)
}

impl<T: Clone> Timeline<T> {
    /// Notes the state that a new step left. What was undone can no longer be redone.
    pub fn remember(&mut self, left: T) {
        let [past, future] = &mut self.sides;
        if past.len() == REMEMBERED {
            past.pop_front();
        }
        past.push_back((left, moment()));
        future.clear();
    }

    pub fn next(&self, way: Way) -> Option<T> {
        self.sides[way as usize].back().map(|next| next.0.clone())
    }

    /// When the next state was left. Among several timelines, the greatest is the latest.
    pub fn left_at(&self, way: Way) -> Option<u64> {
        self.sides[way as usize].back().map(|next| next.1)
    }

    /// Notes that the owner has gone to the next state, and which one it left.
    pub fn went(&mut self, way: Way, left: T) {
        self.sides[way as usize].pop_back();
        self.sides[1 - way as usize].push_back((left, moment()));
    }
}
