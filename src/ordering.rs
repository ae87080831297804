//! A stable sort that is compiled once.
//!
//! The standard library compiles its sort anew for every closure, which made up a tenth of this
//! crate's build. Outside the kernel, lists are short or seldom sorted, so their positions are sorted
//! instead, through one comparison behind a pointer.

use std::cmp::Ordering;

/// The exchanges, one for each position in turn, that put `count` items in order.
#[inline(never)]
fn exchanges(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    for position in 0..count {
        // An item from an earlier position has been exchanged away from there, perhaps several times.
        while sources[position] < position {
            sources[position] = sources[sources[position]];
        }
    }
    sources
}

fn exchange<T>(items: &mut [T], exchanges: Vec<usize>) {
    for (position, source) in exchanges.into_iter().enumerate() {
        items.swap(position, source);
    }
}

pub trait Orderable<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_cached_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Orderable<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > 1 {
            let all = exchanges(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            exchange(self, all);
        }
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let mut keys = Vec::with_capacity(self.len());
            for item in &*self {
                keys.push(key(item));
            }
            exchange(self, exchanges(keys.len(), &mut |a, b| keys[a].cmp(&keys[b])));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_sort_and_keeps_ties_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let mut ours = Vec::from_iter((0..count).map(|place| (rng.u8(..9), place)));
            let mut standard = ours.clone();
            ours.order_by_key(|item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
