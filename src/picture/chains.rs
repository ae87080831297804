//! Joins segments into polylines.

use std::collections::BTreeMap;

use smallvec::SmallVec;

/// Joins directed segments into chains, the open ones first.
pub(super) fn chains<K: Ord + Copy>(segments: impl IntoIterator<Item = (K, K)>) -> Vec<Vec<K>> {
    let mut onward: BTreeMap<K, (SmallVec<[K; 2]>, usize)> = BTreeMap::new();
    for (from, to) in segments {
        onward.entry(from).or_default().0.push(to);
        onward.entry(to).or_default().1 += 1;
    }
    let mut starts: Vec<_> =
        onward.iter().map(|(&key, (out, arriving))| (out.len() <= *arriving, key)).collect();
    starts.sort_unstable();
    let mut chains = Vec::new();
    for (_, start) in starts {
        loop {
            let next = |key: &K| onward.get_mut(key)?.0.pop();
            let chain: Vec<_> = std::iter::successors(Some(start), next).collect();
            if chain.len() == 1 {
                break;
            }
            chains.push(chain);
        }
    }
    chains
}
